"""The distances at which each row of a price list is offered, with no gap between its bands."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from trunkline.core.formats.tables.cells.bands import Band, split_band
from trunkline.core.formats.tables.cells.quantities import LENGTHS, unit_in_title
from trunkline.core.formats.tables.cells.values import rounded
from trunkline.core.formats.tables.parts.records import Records
from trunkline.core.formats.tables.table import Table
from trunkline.core.formats.tables.vocabulary import phrase

_ENDS = ("min_distance", "max_distance")
_GAP = LENGTHS["miles"] + 1e-6
"""Bands are written in whole km or miles, so "0-50" and "51-200" leave nothing out."""


class _Span(NamedTuple):
    low: float
    high: float | None
    signs: Band = Band()


def bands_of(records: Records, products: Sequence[Hashable]) -> list[tuple[float, float | None]]:
    """Each row's least distance, and the one that it stays below.

    A band meets the others of its product, which is whatever the caller tells them apart by.
    """
    table = records.table
    if "band" in table.columns and not table.columns.keys() & _ENDS:
        spans = records.each(table.texts("band"), lambda cell: _span(table, cell))
    else:
        lows, highs = map(records.values, _ENDS)
        if all(
            table.heading(name).partition(" (")[0] == name
            for name in _ENDS
            if name in table.columns
        ):
            return list(zip(lows, highs, strict=True))
        signs = _signs_in_headings(table)
        spans = [_Span(low or 0.0, high, signs) for low, high in zip(lows, highs, strict=True)]
    spans = [span or _Span(0.0, None) for span in spans]
    table.note(
        "a band includes its upper end, unless the next one starts there, and leaves no gap."
    )
    families: dict[Hashable, set[_Span]] = defaultdict(set)
    for product, span in zip(products, spans, strict=True):
        families[product].add(span)
    return [
        (_start(span, families[product]), _end(span, families[product]))
        for product, span in zip(products, spans, strict=True)
    ]


def _span(table: Table, cell: str) -> _Span:
    band = split_band(table.reader.value(table.kind["band"], cell))
    in_heading = unit_in_title(table.heading("band"), "length").length
    unit = band.unit or in_heading or table.reader.scale.length
    low, high = (
        table.reader.value(table.kind[name], f"{end} {unit}" * bool(end))
        for name, end in zip(_ENDS, (band.low, band.high), strict=True)
    )
    return _Span(low, high, band)


def _signs_in_headings(table: Table) -> Band:
    low, high = (phrase(table.heading(name)) if name in table.columns else "" for name in _ENDS)
    return Band(above=low.startswith(("over", "above")), up_to="up to" in high)


def _just_above(distance: float) -> float:
    return rounded(distance * (1 + 1e-10))


def _start(span: _Span, family: set[_Span]) -> float:
    """Where two bands name one distance, it is the later one's unless a sign says otherwise."""
    before = [other for other in family if other.high == span.low]
    if span.low <= _GAP and not any(other.low < span.low for other in family):
        return 0.0
    if any(other.signs.below for other in before):
        return span.low
    is_taken = span.signs.above or any(other.signs.up_to for other in before)
    return _just_above(span.low) if is_taken else span.low


def _end(span: _Span, family: set[_Span]) -> float | None:
    if not (high := span.high):
        return high
    following = [_start(other, family) for other in family if high <= other.low <= high + _GAP]
    return min(following, default=high if span.signs.below else _just_above(high))
