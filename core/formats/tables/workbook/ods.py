"""OpenDocument spreadsheets.

They are streamed here because the libraries that read them either load the whole document, or drop
merged cells and error values.
"""

import re
import zipfile
from bisect import bisect_right
from xml.etree.ElementTree import Element

from trunkline.core.formats.source import MOST_DEPTH, too_deep
from trunkline.core.formats.tables.workbook.cells import (
    date_cell,
    error_cell,
    number_cell,
    uncalculated_cell,
)
from trunkline.core.formats.tables.workbook.ods_numbers import ShownNumbers
from trunkline.core.formats.tables.workbook.ods_styles import Styles
from trunkline.core.formats.tables.workbook.page import Book, Merge, Page
from trunkline.core.formats.xml_file import local_name, stream_xml

_OFFICE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text")
)
_FRAMES = {
    *("document-content", "document-styles", "styles", "automatic-styles", "body", "spreadsheet"),
    *("table", "table-rows", "table-header-rows", "table-row-group"),
    *("table-columns", "table-header-columns", "table-column-group"),
}
_ROW, _COLUMN, _CELL, _PARAGRAPH = (
    _TABLE + "table-row",
    _TABLE + "table-column",
    _TABLE + "table-cell",
    _TEXT + "p",
)
_DEFAULT_STYLE = _TABLE + "default-cell-style-name"
_STYLE = _TABLE + "style-name"
_EXTENT_NAMES = ("number-columns-repeated", "number-rows-spanned", "number-columns-spanned")
_EXTENTS = {_TABLE + name for name in _EXTENT_NAMES}
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_ERROR = re.compile(r"#[A-Z/0]+[!?]?|Err:\d+")
_SPACES = {"s": " ", "tab": "\t", "line-break": "\n"}


def read_ods(package: zipfile.ZipFile, book: Book) -> None:
    """Add each sheet to `book`."""
    styles, unstyled, table = Styles(), ShownNumbers(), None
    if "styles.xml" in package.namelist():
        with package.open("styles.xml") as file:
            for _, item in stream_xml(file, book.place, _FRAMES):
                styles.add(item)
    with package.open("content.xml") as file:
        for around, item in stream_xml(file, book.place, _FRAMES):
            if item.tag not in (_ROW, _COLUMN):
                styles.add(item)
                continue
            if around[3] is not table:
                table = around[3]
                hidden = table.get(_STYLE) in styles.hidden_tables
                page = book.add_page(table.get(_TABLE + "name", ""), hidden)
                sheet = _Sheet(page, styles, unstyled)
            (sheet.add_rows if item.tag == _ROW else sheet.add_columns)(item)
    unstyled.settle(book.pages)


def _count(element: Element, name: str) -> int:
    count = int(element.get(_TABLE + name, 1))
    if count < 1:
        raise ValueError(f"{name} is {count}")
    return count


def _is_hidden(element: Element) -> bool:
    return element.get(_TABLE + "visibility", "visible") != "visible"


class _Sheet:
    """Fills a page. A cell without a style of its own has that of its row, or of its column."""

    def __init__(self, page: Page, styles: Styles, unstyled: ShownNumbers) -> None:
        self._page, self._styles, self._unstyled = page, styles, unstyled
        self._number = 1
        self._column_starts, self._column_styles = [0], list[str | None]([None])
        self._seen: dict[tuple[object, ...], tuple[str, int, int, int]] = {}

    def add_columns(self, column: Element) -> None:
        start = self._column_starts[-1]
        end = start + _count(column, "number-columns-repeated")
        self._column_starts.append(end)
        self._column_styles.insert(-1, column.get(_DEFAULT_STYLE))
        if _is_hidden(column):
            self._page.hidden_columns.append(range(start, end))

    def add_rows(self, row: Element) -> None:
        repeats, cells = _count(row, "number-rows-repeated"), self._cells(row)
        for copy in range(repeats if cells else 0):
            self._page.add_row(self._number + copy, list(cells), _is_hidden(row))
        self._number += repeats

    def _cells(self, row: Element) -> list[str]:
        """Blank cells are repeated to the edge of the sheet, so only those before a value count."""
        cells: list[str] = []
        column, top, row_style = 0, self._number, row.get(_DEFAULT_STYLE)
        seen = self._seen
        for cell in row:
            style = row_style or self._column_styles[bisect_right(self._column_starts, column) - 1]
            if len(cell) == 1 and not len(line := cell[0]):  # as most are, and many of them alike
                key = (style, cell.tag, line.tag, line.text, *cell.items())
                known = seen.get(key) or seen.setdefault(key, self._read(cell, style))
            else:
                known = self._read(cell, style)
            text, repeats, tall, wide = known
            if text:
                if more := column - len(cells) + repeats - 1:
                    self._page.spend(more)
                    cells += [""] * (column - len(cells)) + [text] * (repeats - 1)
                cells.append(text)
                if tall * wide > 1:
                    self._page.merges.append(Merge(top, top + tall - 1, column, column + wide - 1))
            column += repeats
        return cells

    def _read(self, cell: Element, style: str | None) -> tuple[str, int, int, int]:
        """A cell's text, how often it is repeated, and the rows and columns that it spans."""
        text = self._text(cell, cell.get(_STYLE, style)) if cell.tag == _CELL else ""
        if _EXTENTS.isdisjoint(cell.keys()):
            return text, 1, 1, 1
        repeats, tall, wide = (_count(cell, name) for name in _EXTENT_NAMES)
        return text, repeats, tall, wide

    def _text(self, cell: Element, style: str | None) -> str:
        kind, formula = cell.get(_OFFICE + "value-type"), cell.get(_TABLE + "formula")
        lines = [_line(child, self._page.place) for child in cell if child.tag == _PARAGRAPH]
        shown = "\n".join(lines).strip()
        if formula is not None:
            if _ERROR.fullmatch(shown):
                return error_cell(shown)
            saved = (cell.get(_OFFICE + name, "0") for name in ("value", "string-value"))
            if not lines and set(saved) <= {"0", "0.0"}:  # a spreadsheet also saves what it showed
                return uncalculated_cell(formula.partition("=")[2])
        if "error" in (kind, cell.get(_CALC_TYPE)):
            return error_cell(shown)
        if kind in ("float", "percentage", "currency") and (stored := cell.get(_OFFICE + "value")):
            value = float(stored)
            if shown_as := self._styles.format_of(style):
                return number_cell(value, shown_as.look_of(value))
            return self._unstyled.cell(
                value, shown or f"{stored} {cell.get(_OFFICE + 'currency', '')}"
            )
        if kind == "date":
            return date_cell(cell.get(_OFFICE + "date-value", shown))
        if kind == "boolean":
            return str(cell.get(_OFFICE + "boolean-value", "").lower() in ("true", "1"))
        return shown or cell.get(_OFFICE + "string-value", "").strip()


def _line(element: Element, place: str, depth: int = 0) -> str:
    if depth > MOST_DEPTH:
        raise too_deep(place)
    text = _SPACES.get(local_name(element.tag), "") + (element.text or "")
    if not len(element):
        return text
    return text + "".join(_line(child, place, depth + 1) + (child.tail or "") for child in element)
