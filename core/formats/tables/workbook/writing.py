"""Grids as an xlsx workbook. openpyxl is slow to import, so it is loaded on first use."""

import io
import re
from collections.abc import Mapping
from typing import Any

from trunkline.core.formats.tables.sheet import Grid

_TO_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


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
