"""OpenDocument spreadsheets.

They are streamed here because the libraries that read them either load the whole document, or drop
merged cells and error values.
"""

import re
import zipfile
from xml.etree.ElementTree import Element

from trunkline.core.formats.source import MOST_DEPTH, too_deep
from trunkline.core.formats.tables.workbook.cells import (
    NumberFormat,
    error_cell,
    number_cell,
    uncalculated_cell,
)
from trunkline.core.formats.tables.workbook.page import Book, Merge, Page
from trunkline.core.formats.xml_file import local_name, stream_xml

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_FRAMES = {
    *("document-content", "automatic-styles", "body", "spreadsheet"),
    *("table", "table-rows", "table-header-rows", "table-row-group"),
}
_ERROR = re.compile(r"#[A-Z/0]+[!?]?|Err:\d+")
_NUMBER_AND_UNIT = re.compile(r"([\d.,]+)\s*([^\W\d_]\D*)")
_SPACES = {"s": " ", "tab": "\t", "line-break": "\n"}


def read_ods(package: zipfile.ZipFile, book: Book) -> None:
    """Add each sheet to `book`."""
    hidden_styles, table, number = set(), None, 1
    with package.open("content.xml") as file:
        for around, item in stream_xml(file, book.place, _FRAMES):
            if item.tag == _STYLE + "style":
                if any(part.get(_TABLE + "display") == "false" for part in item):
                    hidden_styles.add(item.get(_STYLE + "name"))
            elif item.tag == _TABLE + "table-row":
                if around[3] is not table:
                    table, number = around[3], 1
                    hidden = table.get(_TABLE + "style-name") in hidden_styles
                    page = book.add_page(table.get(_TABLE + "name", ""), hidden)
                repeats = _count(item, "number-rows-repeated")
                cells = _row(item, number, page)
                hidden = item.get(_TABLE + "visibility", "visible") != "visible"
                for copy in range(repeats if cells else 0):
                    page.add_row(number + copy, list(cells), hidden)
                number += repeats


def _count(element: Element, name: str) -> int:
    count = int(element.get(_TABLE + name, 1))
    if count < 1:
        raise ValueError(f"{name} is {count}")
    return count


def _row(row: Element, number: int, page: Page) -> list[str]:
    """Blank cells are repeated to the edge of the sheet, so only those before a value count."""
    cells: list[str] = []
    column = 0
    for cell in row:
        repeats = _count(cell, "number-columns-repeated")
        if cell.tag == _TABLE + "table-cell" and (text := _cell(cell, page.place)):
            page.spend(column - len(cells) + repeats - 1)
            cells += [""] * (column - len(cells)) + [text] * repeats
            tall, wide = _count(cell, "number-rows-spanned"), _count(cell, "number-columns-spanned")
            if tall * wide > 1:
                page.merges.append(Merge(number, number + tall - 1, column, column + wide - 1))
        column += repeats
    return cells


def _cell(cell: Element, place: str) -> str:
    kind, formula = cell.get(_OFFICE + "value-type"), cell.get(_TABLE + "formula")
    lines = [_line(child, place) for child in cell if child.tag == _TEXT + "p"]
    shown = "\n".join(lines).strip()
    if formula is not None:
        if _ERROR.fullmatch(shown):
            return error_cell(shown)
        saved = (cell.get(_OFFICE + name, "0") for name in ("value", "string-value"))
        if not lines and set(saved) <= {"0", "0.0"}:  # a spreadsheet also saves what it showed
            return uncalculated_cell(formula.partition("=")[2])
    if any(value == "error" and local_name(key) == "value-type" for key, value in cell.items()):
        return error_cell(shown)
    if kind in ("float", "percentage", "currency") and (value := cell.get(_OFFICE + "value")):
        return _number(float(value), shown if kind == "float" else "")
    if kind == "date":
        return cell.get(_OFFICE + "date-value", shown).replace("T", " ")
    if kind == "boolean":
        return str(cell.get(_OFFICE + "boolean-value", "").lower() in ("true", "1"))
    return shown or cell.get(_OFFICE + "string-value", "").strip()


def _number(value: float, shown: str) -> str:
    """The format is not looked up; the text beside the value shows its zeros or its unit."""
    if re.fullmatch(r"[0-9]+(\.[0-9]+)?", shown) and float(shown) == value:
        whole, _, part = shown.partition(".")
        return number_cell(value, NumberFormat(digits=len(whole), decimals=len(part)))
    if found := _NUMBER_AND_UNIT.fullmatch(re.sub(r"(?<=\d)\s(?=\d)", "", shown)):
        return number_cell(value, NumberFormat(unit=found[2], scale=_scale(value, found[1])))
    return number_cell(value, NumberFormat())


def _scale(value: float, figure: str) -> float:
    """The power of 1000 by which a format divided the value, as in 2500000 shown as 2.5 Mbps."""
    digits = float(re.sub(r"\D", "", figure) or 0)
    decimals = len(re.split("[.,]", figure)[-1]) if re.search("[.,]", figure) else 0
    for scale in (1.0, 1e3, 1e6, 1e9, 1e12):
        # Three digits after a mark may be thousands.
        for places in (decimals, 0) if decimals == 3 else (min(decimals, 20),):
            if abs(value / scale * 10**places - digits) <= 0.5001:
                return scale
    return 1.0


def _line(element: Element, place: str, depth: int = 0) -> str:
    if depth > MOST_DEPTH:
        raise too_deep(place)
    text = _SPACES.get(local_name(element.tag), "") + (element.text or "")
    return text + "".join(_line(child, place, depth + 1) + (child.tail or "") for child in element)
