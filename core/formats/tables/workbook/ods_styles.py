"""The number formats of an OpenDocument spreadsheet, which it keeps as data styles."""

import math
import re
from xml.etree.ElementTree import Element

from trunkline.core.formats.tables.workbook.number_formats import NumberFormat, number_format
from trunkline.core.formats.xml_file import local_name

_NUMBER_STYLES = ("number-style", "currency-style", "percentage-style")
_FIGURES = ("number", "scientific-number", "fraction")
_COMPARISON = re.compile(r"value\(\) *(<=|>=|!=|<|>|=) *(\S+)")


def _attributes(element: Element) -> dict[str, str]:
    return {local_name(key): value for key, value in element.items()}


class Styles:
    """The styles met so far. A data style is spelt as Excel's format code, and read as one."""

    def __init__(self) -> None:
        self.hidden_tables: set[str | None] = set()
        self._data: dict[str, Element] = {}
        self._cells: dict[str, dict[str, str]] = {}
        self._formats: dict[str | None, NumberFormat | None] = {}

    def add(self, style: Element) -> None:
        """Keep an element if it is a style of a kind that matters."""
        kind = local_name(style.tag)
        if kind in _NUMBER_STYLES:
            self._data[_attributes(style).get("name", "")] = style
        elif kind == "style":
            said = _attributes(style)
            if said.get("family") == "table-cell":
                self._cells[said.get("name", "")] = said
            elif any(_attributes(part).get("display") == "false" for part in style):
                self.hidden_tables.add(said.get("name"))

    def format_of(self, cell_style: str | None) -> NumberFormat | None:
        """The format that a cell style has or inherits, if any."""
        if cell_style not in self._formats:
            data = self._data.get(self._data_style(cell_style))
            self._formats[cell_style] = None if data is None else number_format(self._code(data))
        return self._formats[cell_style]

    def _data_style(self, name: str | None) -> str:
        seen = set()
        while name in self._cells and name not in seen:
            seen.add(name)
            if "data-style-name" in (said := self._cells[name]):
                return said["data-style-name"]
            name = said.get("parent-style-name")
        return ""

    def _code(self, style: Element) -> str:
        """A style's own look is for the numbers that none of its maps sends to another style."""
        sections = []
        for said in (_attributes(part) for part in style if local_name(part.tag) == "map"):
            test = _COMPARISON.fullmatch(said.get("condition", ""))
            other = self._data.get(said.get("apply-style-name", ""))
            if test and other is not None:
                sections.append(f"[{test[1].replace('!=', '<>')}{test[2]}]{_section(other)}")
        if sections and sections[0].startswith(("[>0]", "[>=0]")):  # the usual split by sign
            return sections[0].partition("]")[2]
        return ";".join([*sections, _section(style)])


def _section(style: Element) -> str:
    code = ""
    for part in style:
        kind, text = local_name(part.tag), (part.text or "").replace('"', "")
        if kind in _FIGURES:
            code += _figure(_attributes(part))
        elif kind == "currency-symbol":
            code += f'" {text} "'
        elif kind == "text" and local_name(style.tag) == "percentage-style":
            code += '"' + text.replace("%", '"%"') + '"'
        elif kind == "text":
            code += f'"{text}"'
    return code


def _figure(said: dict[str, str]) -> str:
    digits, decimals = (
        min(int(said.get(name, 0)), 30) for name in ("min-integer-digits", "decimal-places")
    )
    thousands = round(math.log(float(said.get("display-factor", 1)), 1000))
    whole = "#," * (said.get("grouping") == "true") + "0" * max(digits, 1)
    return whole + ("." + "0" * decimals) * bool(decimals) + "," * thousands
