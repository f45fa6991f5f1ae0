"""xlsx workbooks to and from grids. openpyxl is slow to import, so it is loaded on first use."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping
from itertools import repeat
from typing import Any

from trunkline.core.errors import InputError
from trunkline.core.formats.tables.sheet import Grid, Numeric, Sheet, check_size
from trunkline.core.support.text import plain

MOST_UNPACKED_BYTES = 128 * 2**20

_ESCAPED = re.compile("_x([0-9A-Fa-f]{4})_")
_TO_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def read_workbook(data: bytes, place: str) -> list[Sheet]:
    """Every sheet of the workbook, with the values that its formulas last gave."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return list(_sheets(data, place))
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        reason = str(error.__cause__ or error).partition("\n")[0][:100]
        raise InputError(f"{place}: not a readable xlsx workbook ({reason})") from None


def _sheets(data: bytes, place: str) -> Iterator[Sheet]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(item.file_size for item in archive.infolist()) > MOST_UNPACKED_BYTES:
            limit = MOST_UNPACKED_BYTES // 2**20
            raise InputError(f"{place}: unpacks to more than the limit of {limit} MiB")
        has_formulas = any(re.search(b"<f[ >]", archive.read(n)) for n in archive.namelist())
    values = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True) if has_formulas else None
    cells_seen = 0
    for sheet in values.worksheets:
        where = f"{place}, sheet {sheet.title}"
        typed = _rows(formulas[sheet.title]) if formulas else repeat(())
        rows: list[tuple[int, list[str]]] = []
        for number, (row, as_typed) in enumerate(zip(_rows(sheet), typed, strict=False), 1):
            cells_seen += len(row)
            check_size(where, len(rows), cells_seen + number)
            cells = [_text(*pair) for pair in zip(row, as_typed or row, strict=True)]
            if any(cells):
                rows.append((number, cells))
        yield Sheet(sheet.title, where, rows)


def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # the size that a sheet declares is often wrong
    yield from sheet.iter_rows()


def _text(cell: Any, as_typed: Any) -> str:
    value = cell.value
    if value is None:
        # A formula that was never calculated must not pass for a blank.
        return str(as_typed.value) if as_typed.data_type == "f" and cell.data_type == "n" else ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return _ESCAPED.sub(lambda found: chr(int(found[1], 16)), str(value)).strip()
    padded = re.fullmatch("0+", cell.number_format or "")
    number = Numeric(str(plain(value)).zfill(len(padded[0]) if padded else 0))
    number.value = float(value)
    return number


def write_workbook(grids: Mapping[str, Grid]) -> bytes:
    """One sheet per grid. Text is stored as text, whatever it starts with."""
    import openpyxl
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = openpyxl.Workbook(write_only=True)
    for title, grid in grids.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for column, sample in enumerate(zip(*grid[:200], strict=True), 1):
            widest = max(len(value) if isinstance(value, str) else 10 for value in sample)
            sheet.column_dimensions[get_column_letter(column)].width = min(widest + 3, 70)
        for number, row in enumerate(grid):
            cells: list[Any] = list(row)
            for column, value in enumerate(row):
                if isinstance(value, str):
                    text = _TO_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", value)
                    cell = cells[column] = WriteOnlyCell(sheet, text)
                    cell.data_type = "s"
                    if number == 0:
                        cell.font = Font(bold=True)
            sheet.append(cells)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()
