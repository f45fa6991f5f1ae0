"""Office Open XML workbooks, transitional and strict.

openpyxl finds the sheets and knows the number formats and dates. The cells are streamed here,
since its own loop gives a cell's formula or its value but not both, leaves out merged cells, and
takes several times as long.
"""

import io
import re
import sys
import zipfile
from collections.abc import Iterator
from functools import cached_property
from typing import Any
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from openpyxl.reader.excel import ExcelReader
from openpyxl.utils.cell import column_index_from_string, range_boundaries

from trunkline.core.formats.source import Reading
from trunkline.core.formats.tables.workbook.cells import (
    date_cell,
    error_cell,
    number_cell,
    serial_date_cell,
    uncalculated_cell,
)
from trunkline.core.formats.tables.workbook.number_formats import (
    GENERAL,
    NumberFormat,
    built_in,
    number_format,
)
from trunkline.core.formats.tables.workbook.page import Book, Merge, Page
from trunkline.core.formats.xml_file import local_name, parse_xml, stream_xml

_ESCAPED = re.compile("_x([0-9A-Fa-f]{4})_")
_FRAMES = ("worksheet", "cols", "sheetData", "mergeCells")
_TRUE = ("1", "true")
_STRICT = {
    b"purl.oclc.org/ooxml/spreadsheetml": b"schemas.openxmlformats.org/spreadsheetml/2006",
    b"purl.oclc.org/ooxml/officeDocument": b"schemas.openxmlformats.org/officeDocument/2006",
}


class _Package(zipfile.ZipFile):
    """Gives openpyxl each part once it is checked, and in the namespaces that it knows."""

    place = ""

    @cached_property
    def _by_name(self) -> dict[str, zipfile.ZipInfo]:
        return {unquote(item.filename).replace("\\", "/").lower(): item for item in self.filelist}

    def has(self, name: str) -> bool:
        return unquote(name).lower() in self._by_name

    def getinfo(self, name: str) -> zipfile.ZipInfo:
        """The names of parts have no case, and may be written as in a URL."""
        return self._by_name.get(unquote(name).lower()) or super().getinfo(name)

    def read(self, name: str | zipfile.ZipInfo, pwd: bytes | None = None) -> bytes:
        content = super().read(name)
        parse_xml(content, f"{self.place}, part {name}")
        for strict, transitional in _STRICT.items():
            content = content.replace(strict, transitional)
        return re.sub(rb"""\s(conformance|dateCompatibility)=["']\w+["']""", b"", content)

    def tree(self, name: str) -> Element:
        return parse_xml(super().read(name), f"{self.place}, part {name}")


def read_xlsx(data: bytes, book: Book, reading: Reading) -> None:
    """Add each sheet to `book`, with the values that its formulas last gave."""
    reader: Any = ExcelReader(io.BytesIO(data), read_only=True, keep_links=False)
    reader.archive = package = _Package(io.BytesIO(data))
    package.place = book.place
    reader.read_manifest()
    reader.read_workbook()
    parts = {
        part.ContentType.rpartition(".")[2]: part.PartName[1:] for part in reader.package.Override
    }
    calculation = next(package.tree(reader.parser.workbook_part_name).iter("calcPr"), Element(""))
    if calculation.get("calcMode") == "manual":
        reading.note(f"{book.place} is calculated by hand, so its formulas may be out of date.")
    part = parts.get("styles+xml", "xl/styles.xml")
    styles = package.tree(part) if package.has(part) else Element("")
    cells = _Cells(
        list(_shared_strings(package, parts.get("sharedStrings+xml"))),
        styles,
        reader.wb.epoch,
        calculated=calculation.get("fullCalcOnLoad") not in _TRUE,
    )
    for sheet, relation in reader.parser.find_sheets():
        if relation.Type.endswith("/worksheet"):
            page = book.add_page(sheet.name, sheet.state not in (None, "visible"))
            _read_sheet(package, relation.target, page, cells)


def _shared_strings(package: _Package, part: str | None) -> Iterator[str]:
    if part:
        with package.open(part) as file:
            for _, item in stream_xml(file, f"{package.place}, part {part}", ("sst",)):
                yield _rich_text(item)


def _rich_text(item: Element) -> str:
    """The runs of a string, without its phonetic guide."""
    if len(item) == 1 and not len(only := item[0]):
        text = only.text or ""
        return _unescaped(text) if "_x" in text else sys.intern(text.strip())
    runs = (run for run in item if local_name(run.tag) in ("t", "r"))
    return _unescaped("".join(t.text or "" for r in runs for t in r.iter() if t.tag.endswith("}t")))


def _unescaped(text: str) -> str:
    if "_x" in text:
        halves = _ESCAPED.sub(lambda found: chr(int(found[1], 16)), text)
        text = halves.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return text.strip()


def _formats(styles: Element) -> dict[str | None, NumberFormat]:
    """The number format of each cell style, by the style's number."""
    codes = {f.get("numFmtId"): f.get("formatCode", "") for f in styles.iterfind("numFmts/*")}
    used = (style.get("numFmtId", "0") for style in styles.iterfind("cellXfs/xf"))
    return {
        str(style): number_format(codes[number]) if number in codes else built_in(int(number))
        for style, number in enumerate(used)
    }


def _struck_styles(styles: Element) -> set[str]:
    """The numbers of the cell styles whose text is struck through."""
    marks = enumerate(font.find("strike") for font in styles.iterfind("fonts/font"))
    fonts = {str(n) for n, mark in marks if mark is not None and mark.get("val", "1") in _TRUE}
    used = enumerate(styles.iterfind("cellXfs/xf"))
    return {str(n) for n, style in used if style.get("fontId") in fonts}


class _Cells:
    """Turns a workbook's cell elements into text.

    Programs that write formulas without working them out save no value, or else save 0 and ask
    for a calculation on opening. In such a workbook `calculated` is false.
    """

    def __init__(
        self,
        strings: list[str],
        styles: Element,
        epoch: Any,
        *,
        calculated: bool,
    ) -> None:
        self._strings, self._formats, self._epoch = strings, _formats(styles), epoch
        self._struck = _struck_styles(styles)
        self._calculated = calculated
        self._seen: dict[tuple[str | None, ...], str] = {}

    def row(self, row: Element) -> list[str]:
        """The texts up to the last that is not blank."""
        texts = list(map(self._text, row))
        if texts and _column_of(row[-1], 0) != len(texts):  # blank cells may be left out
            by_column, column = {}, 0
            for cell, text in zip(row, texts, strict=True):
                column = _column_of(cell, column + 1)
                if text:
                    by_column[column] = text
            texts = [by_column.get(n, "") for n in range(1, max(by_column, default=0) + 1)]
        while texts and not texts[-1]:
            texts.pop()
        return texts

    def struck(self, row: Element) -> set[str]:
        """The texts that are struck through."""
        marked = (cell for cell in row if cell.get("s") in self._struck) if self._struck else ()
        return set(filter(None, map(self._text, marked)))

    def _text(self, cell: Element) -> str:
        if len(cell) == 1:  # as most are, and many of them alike
            only = cell[0]
            if len(only):
                return _rich_text(only)
            if only.tag[-1] == "v":
                key = cell.get("t"), only.text, cell.get("s")
                return self._seen.get(key) or self._seen.setdefault(key, self._value(*key))
        parts = {local_name(child.tag): child for child in cell}
        kind, stored = cell.get("t"), parts["v"].text if "v" in parts else None
        if "is" in parts:
            return _rich_text(parts["is"])
        if "f" in parts and not self._has_value(kind, stored):
            return uncalculated_cell(parts["f"].text or "")
        return self._value(kind, stored, cell.get("s"))

    def _value(self, kind: str | None, stored: str | None, style: str | None) -> str:
        if not stored:
            return ""
        if kind in (None, "n"):
            return self._number(stored, style)
        if kind == "s":
            return self._strings[int(stored)]
        if kind == "e":
            return error_cell(stored)
        if kind == "d":
            return date_cell(stored)
        return str(stored in _TRUE) if kind == "b" else _unescaped(stored)

    def _has_value(self, kind: str | None, stored: str | None) -> bool:
        if self._calculated:
            return bool(stored) or kind == "str"
        return stored not in (None, "0", "0.0")

    def _number(self, stored: str, style: str | None) -> str:
        value = float(stored)
        look = self._formats.get(style or "0", GENERAL).look_of(value)
        return serial_date_cell(value, self._epoch) if look.is_date else number_cell(value, look)


def _column_of(cell: Element, otherwise: int) -> int:
    """From 1. A cell need not say where it is."""
    name = cell.get("r")
    return column_index_from_string(name.rstrip("0123456789")) if name else otherwise


def _read_sheet(package: _Package, part: str, page: Page, cells: _Cells) -> None:
    number = 0
    with package.open(part) as file:
        for _, item in stream_xml(file, page.place, _FRAMES):
            tag = local_name(item.tag)
            if tag == "row":
                number = int(float(item.get("r", number + 1)))
                page.add_row(number, cells.row(item), item.get("hidden") in _TRUE)
                if struck := cells.struck(item):
                    page.struck[number] = struck
            elif tag == "col" and (item.get("hidden") in _TRUE or item.get("width") == "0"):
                page.hidden_columns.append(
                    range(int(item.get("min", 1)) - 1, int(item.get("max", 0)))
                )
            elif tag == "mergeCell":
                left, top, right, bottom = range_boundaries(item.get("ref", ""))
                if left and top and right and bottom:
                    page.merges.append(Merge(top, bottom, left - 1, max(left, right) - 1))
