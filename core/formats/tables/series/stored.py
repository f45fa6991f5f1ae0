"""The `samples` table that goes with a saved problem's demands: a row for each, by its id."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from trunkline.core.errors import InputError
from trunkline.core.formats.source import Reading
from trunkline.core.formats.tables.layout.choices import is_ignored
from trunkline.core.formats.tables.sheet import Broken, Grid, Numeric, Sheet, Value
from trunkline.core.problem import Demand, Problem
from trunkline.core.samples import Samples, check_sample_count, rates_in
from trunkline.core.support.text import counted

_FIRST_HEADINGS = ["demand", "percentile"]
_HEADER_SEARCH = 10
_MOST_IN_A_WORKBOOK, _MOST_COLUMNS = 1_000_000, 16_384


def samples_grid(problem: Problem) -> Grid:
    """The samples as they are at the demands' volumes."""
    rows: list[Sequence[Value]] = [(*_FIRST_HEADINGS, *problem.times)]
    for demand in problem.demands:
        if samples := demand.scaled_samples:
            rates = (None if math.isnan(rate) else rate for rate in samples.rates.tolist())
            rows.append((demand.id, samples.percentile, *rates))
    return rows


def fits_a_workbook(problem: Problem) -> bool:
    """Whether a sheet has room for the samples, and would open again in reasonable time."""
    width = len(_FIRST_HEADINGS) + len(problem.times)
    return width <= _MOST_COLUMNS and len(problem.demands) * width <= _MOST_IN_A_WORKBOOK


def samples_apart(sheets: Sequence[Sheet], reading: Reading) -> tuple[list[Sheet], Sheet | None]:
    """The other sheets, and the one of samples if it is there."""
    for sheet in sheets:
        for top, (_, cells) in enumerate(sheet.rows[:_HEADER_SEARCH]):
            is_it = [cell.casefold() for cell in cells[: len(_FIRST_HEADINGS)]] == _FIRST_HEADINGS
            if is_it and not is_ignored(sheet.name, reading.options):
                others = [other for other in sheets if other is not sheet]
                return others, replace(sheet, rows=sheet.rows[top:])
    return list(sheets), None


def with_samples(demands: list[Demand], sheet: Sheet, reading: Reading) -> list[Demand]:
    """The demands with their rows of the sheet. Those that have none are steady."""
    if any(demand.samples for demand in demands):
        reading.note(f"{sheet.place} is not used, since the demands have times of their own.")
        return demands
    found = _by_id(sheet, reading)
    if unknown := found.keys() - {demand.id for demand in demands}:
        reading.note(
            f"{sheet.place}: the samples of {counted(len(unknown), 'demand')} are not used, since "
            f"none has their id (first: '{min(unknown)}')."
        )
    if scaled := [d.id for d in demands if d.id in found and found[d.id].level != d.volume]:
        reading.note(
            f"{sheet.place}: the samples of {counted(len(scaled), 'demand')} are scaled to the "
            f"traffic in the demands table (first: '{scaled[0]}')."
        )
    return [replace(d, samples=found[d.id]) if d.id in found else d for d in demands]


def _by_id(sheet: Sheet, reading: Reading) -> dict[str, Samples]:
    (_, header), *body = sheet.rows
    while not header[-1]:
        header = header[:-1]
    times, found = tuple(map(str, header[len(_FIRST_HEADINGS) :])), dict[str, Samples]()
    later = (row for batch in sheet.more() for row in batch.rows) if sheet.more else ()
    for number, (name, *cells) in chain(body, later):
        check_sample_count(sheet.place, len(found) + 1, len(times))
        with reading.at(sheet.row_place(number)):
            if name in found:
                raise InputError(f"demand '{name}' is listed twice")
            if any(cells[len(times) + 1 :]):
                raise InputError("it has more samples than there are times")
            cells = (cells + [""] * len(header))[: len(times) + 1]
            percentile, *rates = cells if sheet.delimiter == "," else map(_with_a_point, cells)
            found[name] = Samples(times, rates_in(rates), float(rates_in([percentile or "100"])[0]))
    return found


def _with_a_point(cell: str) -> str:
    """A spreadsheet may have saved the table again, with decimal commas."""
    if isinstance(cell, Broken):
        raise InputError(f"a sample is {cell.reason}")
    return repr(cell.value) if isinstance(cell, Numeric) else cell.replace(",", ".")
