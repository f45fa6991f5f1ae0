"""A table of samples as a few arrays, read batch by batch so that its rows need not be kept."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trunkline.core.columns import TABLES
from trunkline.core.formats.tables.cells.values import is_stated, rough_size, take_apart
from trunkline.core.formats.tables.cells.volumes import seconds_in, volume_in
from trunkline.core.formats.tables.parts.records import Records
from trunkline.core.formats.tables.series.ends import Ends
from trunkline.core.formats.tables.series.instants import is_full_time
from trunkline.core.formats.tables.table import Table, lone_text
from trunkline.core.formats.tables.vocabulary import A_ZONE, NOT_MEASURED, phrase
from trunkline.core.support.arrays import Floats

Codes = NDArray[np.int32]

RULES = TABLES["demands"].optional("id")
NOMINAL = 1e6
"""Amounts of data are first read as if counted over these seconds, which moves only their point."""

_AN_END = re.compile(r"\bte\b|\b(end|stop)|last(?! ?updat)|until|^to\b|flowend")
_A_LENGTH = re.compile(r"\b(td|duration|interval|period|step|elapsed|seconds|secs)\b")
_A_MEASURE = re.compile(
    r"pkt|packet|byt|octet|flows|bps|bit|pps|rate|av(era)?ge?|mean|max|min|peak|%|util|"
    r"^(id|no|row|index|)$"
)


@dataclass(frozen=True)
class Gathered:
    """An entry for each sample: its `series`, the time of its `start`, its `value` and its `row`.

    `keys` has each series' two sites and rules, and `ids` its first id. `start` and `end` count in
    `times`. Entries of one `kind` have the same text in all that tells rows apart. The values of
    one that `counts` data are rates only over NOMINAL seconds.
    """

    keys: list[tuple[Any, ...]]
    ids: list[str]
    times: list[str]
    counts: bool
    series: Codes
    start: Codes
    kind: NDArray[np.int64]
    row: Codes
    value: Floats
    end: Codes | None = None
    length: Floats | None = None

    @property
    def has_two_times(self) -> bool:
        """Whether any series has samples of different times."""
        one = np.zeros(len(self.keys), np.int32)
        one[self.series] = self.start
        return bool((one[self.series] != self.start).any())


class _Clock(NamedTuple):
    """The positions of the columns that say when a row starts and ends, and how long it lasts."""

    start: list[int]
    end: list[int]
    length: int | None


def counts_data(table: Table) -> bool:
    """Whether a table's traffic is in amounts of data, but for those that say their own time."""
    in_cells = (volume_in(written.unit) for written in table.written["traffic"])
    return bool(table.units["traffic"].bits) or any(v and not v.seconds for v in in_cells)


def gather(table: Table, ends: Ends) -> Gathered:
    """All the samples of a table. Faulty rows are reported, and left out."""
    counts = counts_data(table)
    gatherer = _Gatherer(table, ends, _clock_of(table, counts))
    for batch in table.batches("Reading the samples in"):
        _drop_summary(batch)
        if counts:
            batch.units["traffic"] = replace(batch.units["traffic"], seconds=NOMINAL)
        gatherer.add(batch)
    arrays: dict[str, Any] = {}
    while gatherer.parts:
        name, parts = gatherer.parts.popitem()
        arrays[name] = np.concatenate(parts)
    keys, times = list(gatherer.keys), list(gatherer.times)
    return Gathered(keys, gatherer.ids, times, counts, **arrays)


def _drop_summary(batch: Table) -> None:
    """nfdump ends with the word Summary, and two rows of totals."""
    for back, (number, cells) in enumerate(batch.body[:-4:-1], 1):
        if lone_text(cells) == "Summary":
            batch.body = batch.body[:-back]
            batch.note(f"the summary from row {number} on is left out.")


def _clock_of(table: Table, counts: bool) -> _Clock:
    if "time" not in table.columns or not table.rows:
        return _Clock([], [], None)
    first, said = table.rows[0][1], [phrase(heading) for heading in table.headings]
    spots = [table.columns["time"], *table.repeats.get("time", ())]
    lengths = (at for at in (*spots[1:], *table.unused(), spots[0]) if _A_LENGTH.search(said[at]))
    length = next((at for at in lengths if counts and _length_unit(table, at)), None)
    spots = [at for at in spots if at != length]
    full = [at for at in spots if is_full_time(first[at])]
    ending = [at for at in full or spots if _AN_END.search(said[at])][:1]
    starting = [at for at in full or spots if at not in ending]
    if not starting or (not full and len(starting) > 1):
        starting, ending = full or spots, []
    table.also_used.update({length} if length is not None else ())
    zone = [at for at in table.unused() if A_ZONE.fullmatch(said[at]) and _is_zone(first[at])][:1]
    table.also_used.update(zone)
    start = starting[:1] if full else starting
    return _Clock(start + zone, ending + zone if ending else [], length)


def _is_zone(cell: str) -> bool:
    return bool(re.fullmatch(r"Z|[A-Z]{2,4}T|(UTC|GMT)?([-+][\d:]+)?|\w+/\w+", cell) and cell)


def _length_unit(table: Table, at: int) -> float:
    """The seconds in a bare number of a column of lengths of time, or 0 if it is no such column."""
    cell, heading = table.rows[0][1][at], table.headings[at]
    if re.fullmatch(r"[\d.]+ ?[a-z]+", cell) and seconds_in(cell):
        return 1.0
    is_bare = re.fullmatch(r"\d{1,7}(\.\d*)?", cell)
    return (1.0 if heading == "td" else seconds_in(heading)) if is_bare else 0.0


def _codes(known: defaultdict[Any, int], keys: Iterable[Hashable]) -> Codes:
    return np.fromiter(map(known.__getitem__, keys), np.int32)


class _Gatherer:
    """Numbers the series and the times as they first appear."""

    def __init__(self, table: Table, ends: Ends, clock: _Clock) -> None:
        self.keys: defaultdict[tuple[Any, ...], int] = defaultdict(count().__next__)
        self.times: defaultdict[str, int] = defaultdict(count().__next__)
        self.ids: list[str] = []
        self.parts: defaultdict[str, list[NDArray[Any]]] = defaultdict(list)
        self._table, self._ends, self._clock = table, ends, clock
        in_cells = {written.unit for written in table.written["traffic"]} - {""}
        self._has_several_units = bool(table.sheet.more) and len(in_cells) > 1
        labels = (at for at in table.unused() if not _A_MEASURE.search(phrase(table.headings[at])))
        self._labels = [table.columns["from"], table.columns["to"], *labels]

    def add(self, batch: Table) -> None:
        """Take the rows of one batch. Where its samples are columns, a row has several."""
        records = Records(batch)
        spots = [batch.columns["traffic"], *batch.repeats.get("traffic", ())]
        cells = map(batch.cells_at, spots) if spots[1:] else [batch.texts("traffic")]
        self._check_bare(records)
        values = np.array([_values(records, column) for column in cells])
        a, b, aside = self._ends.of(records, np.nansum(values, axis=0).tolist())
        rules = [records.values(name) for name in RULES if name in batch.columns]
        when, spans = _times_in(records, self._clock.start), self._spans(records)
        (kept,) = records.sound(list(range(records.count)), skipped=aside)
        keys = list(zip(a, b, *rules, strict=True))
        series = _codes(self.keys, map(keys.__getitem__, kept))
        self._keep_ids(records, series, kept)
        labels = zip(*map(batch.cells_at, self._labels), strict=True)
        shared: dict[str, NDArray[Any]] = spans | {
            "kind": np.fromiter(map(hash, labels), np.int64),
            "row": np.array([number for number, _ in batch.rows], np.int32),
        }
        for at, column in zip(spots, values, strict=True):
            heading = batch.headings[at]
            times = [f"{time} {heading}".strip() for time in when] if spots[1:] else when
            self.parts["start"].append(_codes(self.times, map(times.__getitem__, kept)))
            self.parts["series"].append(series)
            for name, array in (shared | {"value": column}).items():
                self.parts[name].append(array[kept])

    def _check_bare(self, records: Records) -> None:
        """Where the first rows have several units, a later number without one may be in any."""
        if self._has_several_units:
            for index, cell in enumerate(records.table.texts("traffic")):
                if not take_apart(cell).unit and rough_size(cell):
                    records.fault(index, f"traffic '{cell}' has no unit, unlike the others")

    def _keep_ids(self, records: Records, series: Codes, kept: list[int]) -> None:
        if "id" in records.table.columns:
            ids = records.ids()
            codes, firsts = np.unique(series, return_index=True)
            self.ids += [ids[kept[first]] for first in firsts[codes >= len(self.ids)]]

    def _spans(self, records: Records) -> dict[str, NDArray[Any]]:
        """Each row's end or length, if the table gives them."""
        batch, (_, end, length) = records.table, self._clock
        if end:
            return {"end": _codes(self.times, _times_in(records, end))}
        if length is None:
            return {}
        unit, cells = _length_unit(self._table, length), batch.cells_at(length)
        seconds = {cell: _seconds(cell, unit) for cell in set(cells)}
        return {"length": np.array([seconds[cell] for cell in cells], np.float64)}


def _times_in(records: Records, spots: list[int]) -> list[str]:
    """Each row's time, which may be spread over these columns."""
    batch, columns = records.table, []
    for at in spots:
        cells = batch.cells_at(at)
        if "hour" in phrase(batch.headings[at]).split():
            cells = [f"{c}:00" if len(c) < 3 and c.isdigit() else c for c in cells]
        columns.append(cells)
    if len(columns) == 1:
        return columns[0]
    return list(map(" ".join, zip(*columns, strict=True))) or [""] * records.count


def _seconds(cell: str, unit: float) -> float:
    is_bare = re.fullmatch(r"\d{1,12}(\.\d*)?", cell)
    return float(cell) * unit if is_bare else seconds_in(cell) or np.nan


def _is_measured(cell: str) -> bool:
    return cell[:1].isdigit() or (is_stated(cell) and cell.casefold() not in NOT_MEASURED)


def _values(records: Records, cells: Sequence[str]) -> Floats:
    """The traffic in these cells, with NaN for those that hold no measurement."""
    blank = [index for index, cell in enumerate(cells) if not _is_measured(cell)]
    if blank:
        cells = list(cells)
        for index in blank:
            cells[index] = "0"
    values = np.array(records.values("traffic", cells), np.float64)
    values[blank] = np.nan
    return values
