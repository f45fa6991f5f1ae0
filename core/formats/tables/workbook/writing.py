"""Grids as an xlsx workbook. openpyxl is slow to import, so it is loaded on first use."""

import io
import re
from collections.abc import Container, Mapping
from datetime import date
from typing import Any, NamedTuple

from trunkline.core.formats.tables.sheet import Grid, Value

_TO_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_FIRST_DATE = "1900-03-01"  # before which spreadsheets disagree, or have none
_MONEY = "#,##0.00_W"  # with room after it, since words may follow
_COLOURS = ("1D4F9C", "E0A030")


class Chart(NamedTuple):
    """Columns of the sheet `stacked` on one another, for each entry of the column `along`."""

    title: str
    along: str
    stacked: tuple[str, ...]


class Look(NamedTuple):
    """The columns of a sheet that hold `money` and `dates`, year first; and a chart under it."""

    money: Container[Value] = ()
    dates: Container[Value] = ()
    chart: Chart | None = None


def write_workbook(grids: Mapping[str, Grid], looks: Mapping[str, Look] | None = None) -> bytes:
    """One sheet per grid. Text is stored as text, whatever it starts with."""
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    for title, grid in grids.items():
        sheet, look = book.create_sheet(title), (looks or {}).get(title, Look())
        _fill(sheet, grid, look)
        if look.chart:
            _add_chart(sheet, grid, look.chart)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _fill(sheet: Any, grid: Grid, look: Look) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    sheet.freeze_panes, over_figures = "A2", []
    for column, sample in enumerate(zip(*grid[:200], strict=True), 1):
        has_figures = any(isinstance(value, int | float) for value in sample)
        has_words = any(isinstance(value, str) for value in sample[1:])
        over_figures.append(sample[0] in look.dates or (has_figures and not has_words))
        figure = 14 if sample[0] in look.money else 10
        widest = max(len(value) if isinstance(value, str) else figure for value in sample)
        sheet.column_dimensions[get_column_letter(column)].width = min(widest + 3, 70)
    for number, row in enumerate(grid):
        cells: list[Any] = list(row)
        for column, value in enumerate(row):
            if not isinstance(value, str):
                # A small figure keeps its digits: it may be a gap, or a price for each unit.
                if (
                    isinstance(value, float)
                    and grid[0][column] in look.money
                    and not 0 < abs(value) < 1
                ):
                    cells[column] = WriteOnlyCell(sheet, value)
                    cells[column].number_format = _MONEY
            elif number and grid[0][column] in look.dates and value >= _FIRST_DATE:
                cells[column] = date.fromisoformat(value)
            else:
                cell = cells[column] = WriteOnlyCell(sheet, _escaped(value))
                cell.data_type = "s"
                if number == 0:
                    cell.font = Font(name="Calibri", size=11, bold=True)
                    cell.alignment = Alignment("right" if over_figures[column] else "left")
        sheet.append(cells)


def _escaped(text: str) -> str:
    return _TO_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def _add_chart(sheet: Any, grid: Grid, chart: Chart) -> None:
    from openpyxl.chart import BarChart, Reference

    def cells(name: str, first_row: int) -> Any:
        return Reference(sheet, grid[0].index(name) + 1, first_row, max_row=len(grid))

    bars: Any = BarChart(grouping="stacked", overlap=100, gapWidth=60)
    for name, colour in zip(chart.stacked, _COLOURS, strict=True):
        bars.add_data(cells(name, 1), titles_from_data=True)
        bars.series[-1].graphicalProperties.solidFill = colour
    bars.set_categories(cells(chart.along, 2))
    bars.title, bars.x_axis.title = _escaped(chart.title), chart.along
    bars.title.overlay = bars.x_axis.title.overlay = False
    bars.x_axis.delete = bars.y_axis.delete = False
    bars.y_axis.number_format, bars.y_axis.scaling.min = "#,##0", 0
    bars.width, bars.height = 20, 10
    sheet.add_chart(bars, f"A{len(grid) + 2}")
