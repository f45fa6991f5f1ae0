"""Interface counters that are amounts of data, and the interval that makes them rates."""

from dataclasses import replace

import numpy as np

from trunkline.core.formats.source import blaming
from trunkline.core.formats.tables.cells.counter_headings import is_per_second
from trunkline.core.formats.tables.series.doubts import check_not_running
from trunkline.core.formats.tables.series.gathering import Codes
from trunkline.core.formats.tables.series.instants import read_instants
from trunkline.core.formats.tables.series.rates import interval_needed, note_interval
from trunkline.core.formats.tables.series.spacing import spacing_of
from trunkline.core.formats.tables.table import Table
from trunkline.core.formats.tables.units.amounts import Amounts
from trunkline.core.support.arrays import Floats


def row_times(table: Table) -> list[str]:
    """When each row was measured, from one column or from a date's and an hour's."""
    spots = (
        [table.columns["time"], *table.repeats.get("time", ())] if "time" in table.columns else []
    )
    return [" ".join(cells[at] for at in spots) for _, cells in table.rows]


def settle_intervals(table: Table) -> None:
    """Give each column of bytes the interval that its heading or the times show."""
    for name in ("traffic", "reverse_traffic"):
        unit = table.units.get(name)
        if unit is None or not unit.bits or unit.seconds:
            continue
        if is_per_second(table.heading(name)):
            seconds = 1.0
            table.note(f"'{table.heading(name)}' is taken to be for each second.")
        else:
            seconds = _interval(table, name)
            note_interval(table, seconds, "the times", name)
        table.units[name] = replace(unit, seconds=seconds)


def _interval(table: Table, name: str) -> float:
    times, at = np.unique(row_times(table), return_inverse=True)
    with blaming(table.place):
        instants = read_instants(times.tolist()) if len(times) > 1 else None
    if instants is None:
        raise interval_needed(table, "no times show it", name)
    ends = zip(*(table.texts(c) for c in ("from", "to", "link") if c in table.columns), strict=True)
    series = np.unique(["\n".join(end) for end in ends], return_inverse=True)[1].astype(np.int32)
    spacing = spacing_of(series, instants.seconds[at])
    if not spacing.step:
        raise interval_needed(table, "the times are not evenly spaced", name)
    check_not_running(table, _by_series(Amounts(table, name), series, spacing.at), name)
    return spacing.step


def _by_series(amounts: Amounts, series: Codes, seconds: Floats) -> Floats:
    times, column = np.unique(seconds, return_inverse=True)
    found = np.full((series.max() + 1, len(times)), np.nan)
    found[series, column] = [amounts.size(c) or np.nan for c in amounts.table.texts(amounts.name)]
    return found
