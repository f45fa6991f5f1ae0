"""Excel's binary workbooks of 1995 to 2003, through xlrd."""

import io
from datetime import datetime
from typing import Any

from trunkline.core.formats.tables.workbook.cells import (
    error_cell,
    number_cell,
    serial_date_cell,
    uncalculated_cell,
)
from trunkline.core.formats.tables.workbook.number_formats import (
    NumberFormat,
    built_in,
    number_format,
)
from trunkline.core.formats.tables.workbook.page import Book, Merge

# That library works out no formula, and saves an empty text as the value of each.
_SIGNED_BY_XLWT = b"\x5c\x00\x70\x00None "
_EPOCHS = (datetime(1899, 12, 30), datetime(1904, 1, 1))


def read_xls(data: bytes, book: Book) -> None:
    """Add each sheet to `book`."""
    import xlrd

    source = xlrd.open_workbook(
        file_contents=_workbook_stream(data),
        logfile=io.StringIO(),
        formatting_info=True,
        ragged_rows=True,
        on_demand=True,
    )
    calculated = _SIGNED_BY_XLWT not in data
    formats = [_format(source, style.format_key) for style in source.xf_list]
    for index in range(source.nsheets):
        sheet = source.sheet_by_index(index)
        page = book.add_page(sheet.name, bool(sheet.visibility))
        for row in range(sheet.nrows):
            hidden = row in sheet.rowinfo_map and bool(sheet.rowinfo_map[row].hidden)
            cells = [
                _text(cell, formats, _EPOCHS[source.datemode], calculated)
                for cell in sheet.row(row)
            ]
            page.add_row(row + 1, cells, hidden)
        for top, bottom, left, right in sheet.merged_cells:
            page.merges.append(Merge(top + 1, bottom, left, max(left, right - 1)))
        columns = sheet.colinfo_map.items()
        page.hidden_columns = [range(at, at + 1) for at, column in columns if column.hidden]
        source.unload_sheet(index)


def _workbook_stream(data: bytes) -> bytes:
    """Taken from its container here, since xlrd follows a circular chain of sectors for ever."""
    from xlrd.compdoc import SIGNATURE, CompDoc

    class Container(CompDoc):  # type: ignore[misc]
        def _get_stream(self, mem: Any, base: int, following: Any, *rest: Any, **more: Any) -> Any:
            sector, seen = rest[1], set()
            while sector >= 0:
                if sector in seen:
                    raise ValueError("its sectors form a loop")
                seen.add(sector)
                sector = following[sector]
            return super()._get_stream(mem, base, following, *rest, **more)

    container = Container(data, logfile=io.StringIO())
    for name in ("Workbook", "Book"):
        memory, start, length = container.locate_named_stream(name)
        if memory and memory[start : start + 8] != SIGNATURE:
            return bytes(memory[start : start + length])
    raise ValueError("it has no sheets")


def _format(source: Any, number: int) -> NumberFormat:
    """Where the file does not spell out a built-in format, xlrd gives the American one."""
    from xlrd.formatting import std_format_strings

    code = source.format_map[number].format_str if number in source.format_map else None
    return (
        built_in(number) if code in (None, std_format_strings.get(number)) else number_format(code)
    )


def _text(cell: Any, formats: list[NumberFormat], epoch: datetime, calculated: bool) -> str:
    import xlrd

    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        look = formats[cell.xf_index].look_of(cell.value)
        return (
            serial_date_cell(cell.value, epoch) if look.is_date else number_cell(cell.value, look)
        )
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_cell(xlrd.error_text_from_code.get(cell.value, ""))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value))
    if cell.ctype == xlrd.XL_CELL_TEXT and not (cell.value or calculated):
        return uncalculated_cell("")
    return str(cell.value).strip()
