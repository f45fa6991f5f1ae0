"""From the gathered rows of an export to a rate for each pair and time."""

from datetime import UTC, datetime
from itertools import filterfalse

import numpy as np
from numpy.typing import NDArray

from trunkline.core.errors import InputError
from trunkline.core.formats.source import blaming
from trunkline.core.formats.tables.cells.times import is_time
from trunkline.core.formats.tables.cells.volumes import DAY, span_words
from trunkline.core.formats.tables.series.doubts import check_columns, check_not_running
from trunkline.core.formats.tables.series.gathering import NOMINAL, Gathered
from trunkline.core.formats.tables.series.instants import Instants, read_instants
from trunkline.core.formats.tables.series.repeats import without_repeats
from trunkline.core.formats.tables.series.spacing import (
    LEAST_STEP,
    LONGEST_ROUND,
    Spacing,
    month_lengths,
    rounds_of,
    spacing_of,
    sparser_series,
)
from trunkline.core.formats.tables.table import Table
from trunkline.core.formats.tables.vocabulary import A_SUMMARY, phrase
from trunkline.core.samples import MOST_SAMPLES, Samples, check_sample_count
from trunkline.core.support.arrays import Floats, twelve_digits
from trunkline.core.support.text import counted

_FLOW_STEP = 300.0


def samples_of(table: Table, found: Gathered) -> list[Samples]:
    """The rates of each gathered series. Raises InputError where they could be wrong."""
    instants = _instants(table, found)
    if instants and instants.zones[1:]:
        table.note(f"times in several zones ({', '.join(instants.zones[:4])}) are compared in UTC.")
    check_columns(table, found)
    times, rates = _by_time(table, found, instants) if instants else _by_label(table, found)
    if unmeasured := np.count_nonzero(np.isnan(rates)):
        table.note(
            f"{unmeasured:,} of the pairs' {rates.size:,} samples are missing. They are left out "
            "of a pair's percentile, and add nothing to a link's load at their times."
        )
    if blank := int(np.isnan(rates).all(axis=1).sum()):
        table.note(f"nothing was measured for {counted(blank, 'pair')}, whose traffic is then 0.")
    shared = tuple(times)
    with blaming(table.place):
        return [Samples(shared, twelve_digits(row)) for row in rates]


def _instants(table: Table, found: Gathered) -> Instants | None:
    """Rates need no interval, and their peaks are the same in any zone."""
    try:
        return read_instants(found.times)
    except InputError as error:
        if found.counts:
            raise InputError(f"{table.place}: {error}") from None
        table.note(f"{error}. Until then, only times that are written alike are simultaneous.")
        return None


def interval_needed(table: Table, why: str, name: str = "traffic") -> InputError:
    """The error for amounts of data that cannot be made rates."""
    return InputError(
        f"{table.place}: '{table.heading(name)}' is an amount of data, so its interval is "
        f"needed, and {why}. Give it as in --unit {table.role}.{name}=B/5min"
    )


def _by_label(table: Table, found: Gathered) -> tuple[list[str], Floats]:
    """Times such as "Jan" or "3" tell samples apart, but not how long they are."""
    for code, time in enumerate(found.times):
        if A_SUMMARY.match(phrase(time)) and any(map(is_time, found.times)):
            place = table.sheet.row_place(found.row[np.argmax(found.start == code)])
            raise InputError(f"{place}: '{time}' is no time. Take out the rows that sum up others")
    rates = _added_up(table, found, found.start, len(found.times), None)
    if found.counts:
        odd = next(filterfalse(is_time, found.times), found.times[0])
        why = f"a time such as '{odd}' does not show it"
        why = why if any(found.times) else "there are no times to show it"
        rates *= NOMINAL / _length(table, found, 0.0, why)
    return found.times, rates


def _by_time(table: Table, found: Gathered, instants: Instants) -> tuple[list[str], Floats]:
    start = instants.seconds[found.start]
    lengths = found.length if found.end is None else instants.seconds[found.end] - start
    spacing = spacing_of(found.series, start)
    if not (spacing.step or found.counts):  # the parts of a pair may be polled in turn too
        by_part = spacing_of(np.unique(found.kind, return_inverse=True)[1].astype(np.int32), start)
        spacing = by_part if np.abs(by_part.at - start).max() < LONGEST_ROUND else spacing
    if spacing.step and lengths is not None and not lengths.any():
        lengths = None  # as when a day is both the first and the last
    if found.counts and (step := _step_for_flows(table, found, spacing, lengths)):
        return _of_flows(table, found, start, start * 0 if lengths is None else lengths, step)
    local = start if instants.zones == ("",) else None
    most = MOST_SAMPLES // len(found.keys)
    is_uneven = not (spacing.step or found.counts)
    if is_uneven and (rounds := rounds_of(found.series, start, most)) is not None:
        return _by_round(table, found, rounds, local)
    times, firsts, column = np.unique(spacing.at, return_index=True, return_inverse=True)
    rates = _added_up(table, found, column, len(times), local)
    labels = [found.times[code] for code in found.start[firsts]]
    months = month_lengths(times)
    if spacing.step and months is None:
        _note_gaps(table, times, labels, spacing.step)
    if not found.counts:
        return labels, rates
    check_not_running(table, rates)
    if spacing.step == DAY and instants.zones[1:]:
        table.note("a day on which the clocks change is taken for 24 hours too, and is 4 % out.")
    if sparser := sparser_series(rates):
        table.note(
            f"{counted(sparser, 'pair')} sent only at regular, longer intervals. If a row counts "
            "all that time, its rate is too high: export all pairs at one interval."
        )
    if months is not None and not table.chosen_unit("traffic"):
        table.note(f"'{table.heading('traffic')}' is counted by the month, and made a mean rate.")
        return labels, rates * (NOMINAL / months)
    shown = spacing.step
    if lengths is not None and not 0 < abs(shown - lengths[0]) <= 1:  # it may end at 10:04:59
        shown = float(np.median(lengths))
    why = "the times are not evenly spaced" if times[1:].size else "one time does not show it"
    return labels, rates * (NOMINAL / _length(table, found, shown, why))


def _by_round(
    table: Table, found: Gathered, rounds: Floats, local: Floats | None
) -> tuple[list[str], Floats]:
    """Rates that were measured at times of their own. A pair has its largest of each round."""
    exact = found.series.astype(np.intp) * len(found.times) + found.start
    _, entries, cell = np.unique(exact, return_index=True, return_inverse=True)
    values = without_repeats(table, found, cell, local)
    sums = np.bincount(cell, np.nan_to_num(values)).astype(np.float64)
    sums[np.bincount(cell, ~np.isnan(values)) == 0] = np.nan
    times, firsts, column = np.unique(rounds, return_index=True, return_inverse=True)
    rates = np.full((len(found.keys), len(times)), np.nan)
    np.fmax.at(rates, (found.series[entries], column[entries]), sums)
    table.note(
        "pairs were measured at times of their own. Those within "
        f"{span_words(float(np.diff(times).min(initial=DAY)))} are taken to be simultaneous."
    )
    return [found.times[code] for code in found.start[firsts]], rates


def _step_for_flows(table: Table, found: Gathered, spacing: Spacing, spans: Floats | None) -> float:
    """The interval into which rows are to be sorted if they are single flows. Else 0."""
    stated = table.units["traffic"].seconds
    if spans is None:
        return stated if not spacing.step and spacing.least < stated / 2 else 0.0
    if not (spans >= 0).all():
        place = table.sheet.row_place(found.row[np.argmin(spans >= 0)])
        raise InputError(f"{place}: it ends before it starts, or does not say how long it lasts")
    is_uniform = np.ptp(spans) <= 0.02 * spans.min() and spacing.least >= 0.9 * spans[0] > 0
    return 0.0 if is_uniform and spans[0] >= LEAST_STEP else stated or _FLOW_STEP


def _length(table: Table, found: Gathered, shown: float, why: str) -> float:
    """The seconds over which each row was counted: as its unit says, or else as is `shown`."""
    heading, stated = table.heading("traffic"), table.units["traffic"].seconds
    if not shown and found.length is not None and np.ptp(found.length) == 0:
        shown = float(found.length[0])
    if not (stated or shown):
        raise interval_needed(table, why)
    if shown and stated > 1.1 * shown:
        raise InputError(
            f"{table.place}: its unit says that '{heading}' is counted over {span_words(stated)}, "
            f"but the times are {span_words(shown)} apart. Mend the unit, or leave its time out"
        )
    source = "its unit" if stated else "the times"
    differs = f", though the times are {span_words(shown)} apart" * (shown > 1.1 * stated > 0)
    note_interval(table, stated or shown, source + differs)
    return stated or shown


def note_interval(table: Table, seconds: float, source: str, name: str = "traffic") -> None:
    """Say how amounts of data were made rates."""
    table.note(
        f"'{table.heading(name)}' is counted over {span_words(seconds)}, by {source}, and "
        "made a mean rate. Bursts within that time do not show."
    )


def _added_up(
    table: Table,
    found: Gathered,
    column: NDArray[np.int32] | NDArray[np.intp],
    width: int,
    local: Floats | None,
) -> Floats:
    """The values by series and time. A collector writes no row for a pair that sent nothing."""
    shape = len(found.keys), width
    check_sample_count(table.place, *shape)
    cell = found.series.astype(np.intp) * width + column
    values = without_repeats(table, found, cell, local) if any(found.times) else found.value
    known = ~np.isnan(values)
    sums = np.bincount(cell[known], values[known], shape[0] * width).astype(np.float64)
    is_missing = np.full(sums.size, not found.counts)
    is_missing[cell] = True
    is_missing[cell[known]] = False
    sums[is_missing] = np.nan
    if found.counts and (idle := sums.size - np.count_nonzero(np.bincount(cell))):
        table.note(f"a pair with no row at some time sent nothing then ({idle:,} such samples).")
    return sums.reshape(shape)


def _of_flows(
    table: Table, found: Gathered, start: Floats, lengths: Floats, step: float
) -> tuple[list[str], Floats]:
    """Each flow's data is spread evenly over its time, and added up for each `step`."""
    origin = start.min() // step * step
    begins, ends = (start - origin) / step, (start + lengths - origin) / step
    first = begins.astype(np.intp)
    last = np.maximum(np.ceil(ends).astype(np.intp) - 1, first)
    shape = len(found.keys), int(last.max()) + 1
    check_sample_count(table.place, *shape)
    data, is_brief = np.nan_to_num(found.value), first == last
    per_step = np.where(is_brief, 0.0, data / np.where(is_brief, 1.0, ends - begins))
    sums = np.zeros(shape)
    np.add.at(sums, (found.series, np.minimum(first + 1, last)), per_step)
    np.add.at(sums, (found.series, last), -per_step)
    sums = np.maximum(sums.cumsum(axis=1), 0.0)  # the steps that a flow wholly covers
    np.add.at(sums, (found.series, first), data * is_brief + per_step * (first + 1 - begins))
    np.add.at(sums, (found.series, last), per_step * (ends - last))
    table.note(
        f"rows are flows, whose '{table.heading('traffic')}' is added up for every "
        f"{span_words(step)} and made a rate. Bursts within that time do not show."
    )
    times = origin + step * np.arange(shape[1])
    labels = [f"{datetime.fromtimestamp(time, UTC):%Y-%m-%d %H:%M:%S}" for time in times]
    has_flows = sums.any(axis=0) | (not sums.any())
    kept = [label for label, is_kept in zip(labels, has_flows, strict=True) if is_kept]
    _note_gaps(table, times[has_flows], kept, step)
    return kept, sums[:, has_flows] * (NOMINAL / step)


def _note_gaps(table: Table, times: Floats, labels: list[str], step: float) -> None:
    missing = np.rint(np.diff(times) / step) - 1
    if gaps := int(np.count_nonzero(missing > 0)):
        first, lost = labels[np.argmax(missing > 0)], counted(int(missing.sum()), "interval")
        table.note(
            f"the times have {counted(gaps, 'gap')}, the first after {first}. What was sent in "
            f"{lost} of {span_words(step)} is not known, and is left out."
        )
