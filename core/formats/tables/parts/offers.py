"""Carriers' quotes and the circuits in service, each on its link."""

from collections.abc import Callable, Iterable
from itertools import repeat
from typing import Any

from trunkline.core.columns import TABLES
from trunkline.core.errors import InputError
from trunkline.core.formats.tables.cells.values import is_stated
from trunkline.core.formats.tables.parts.charges import Amount, Prices, sizes_of
from trunkline.core.formats.tables.parts.demands import note_both_directions
from trunkline.core.formats.tables.parts.links import LinkList
from trunkline.core.formats.tables.parts.outside import settle_outside_ends
from trunkline.core.formats.tables.parts.records import Records
from trunkline.core.formats.tables.table import Table, Taken
from trunkline.core.support.records import from_columns
from trunkline.core.tariff import LARGEST_NUMBER, InService, Quote

_KINDS: dict[str, type[Quote | InService]] = {"quotes": Quote, "existing": InService}
_TERMS = {role: TABLES[role].optional("circuit", "link", "one_off") for role in _KINDS}


def add_offers(table: Table, links: LinkList, has_traffic: Callable[[str], bool]) -> None:
    """Put each row on its link. A quote that names none goes on each of its pair's."""
    if not table.is_as_saved:
        settle_outside_ends(table, links.sites, has_traffic)
    records = Records(table)
    firsts, seconds = records.ends(links.sites)
    ends = list(zip(firsts, seconds, strict=True))
    terms = {name: records.values(name) for name in _TERMS[table.role]}
    found = _links_of(records, ends, links, terms.get("available"))
    known = {index: links.known_distance(index) for own in set(found) for index in own}
    if any(len({known[index] for index in own}) > 1 for own in set(found)):
        records, found, ends = _row_for_each_link(records, found, ends)
        terms = {name: records.values(name) for name in _TERMS[table.role]}
    columns = _priced(records, [known[own[0]] if own else None for own in found]) | terms
    if table.role == "existing":
        _give_metrics(records, ends, found, links)
        columns["cancel_share"] = _cancel_shares(table, columns)
    numbers = [number for number, _ in table.rows]
    numbers, ends, found, *values = records.sound(numbers, ends, found, *columns.values())
    offers = _made(table, numbers, dict(zip(columns, values, strict=True)))
    if table.reading.faults:
        return
    links.add_offers(zip(found, offers, strict=True))
    names = {pair: tuple(links.sites.sites[end].name for end in pair) for pair in set(ends)}
    table.taken = list(map(Taken, numbers, map(names.__getitem__, ends), offers))
    if not links.directed:
        rows = zip(ends, offers, strict=True)
        once = {pair for pair, offer in rows if isinstance(offer, InService) or offer.available}
        note_both_directions(table, once, links.sites)
    elif table.role == "quotes":
        table.note("links are directed, so each quote is for one way only.")


def _give_metrics(
    records: Records, ends: list[tuple[Any, Any]], found: list[tuple[int, ...]], links: LinkList
) -> None:
    rows = zip(ends, found, records.values("metric"), records.values("reverse_metric"), strict=True)
    for index, ((source, _), own, there, back) in enumerate(rows):
        try:
            if own and (there or back):
                links.give_metrics(own[0], source, there, back)
        except InputError as error:
            records.fault(index, str(error))


def _links_of(
    records: Records, ends: list[tuple[Any, Any]], links: LinkList, limits: list[Any] | None
) -> list[tuple[int, ...]]:
    """The positions of each row's links. A faulty row has none."""
    rows = list(zip(ends, records.values("link"), records.values("distance"), strict=True))
    known: dict[object, tuple[int, ...]] = {}
    found: list[tuple[int, ...]] = [()] * records.count
    for index, (row, available) in enumerate(zip(rows, limits or repeat(None), strict=False)):
        try:
            if row not in known and None not in row[0]:
                known[row] = tuple(links.between(*row, records.place(index)))
            own = known.get(row, ())
            if len(own) > 1 and records.table.role == "existing":
                ids = links.ids(own, "or")
                raise InputError(f"the pair has parallel links; give {ids} in a 'link' column")
            found[index] = _one_link(own, links, available) if available and own[1:] else own
        except InputError as error:
            records.fault(index, str(error))
    return found


def _one_link(found: tuple[int, ...], links: LinkList, available: int) -> tuple[int, ...]:
    """The model has no limit across links, and any division of one could bind as traffic grows."""
    allowed = tuple(index for index in found if links.links[index].allowed)
    if len(allowed) > 1:
        raise InputError(
            f"parallel links cannot share one 'available' of {available}. Give the quote a row for "
            f"each link, with {links.ids(allowed, 'or')} in a 'link' column and that link's part "
            "in 'available'"
        )
    return allowed or found[:1]


def _row_for_each_link(
    records: Records, found: list[tuple[int, ...]], ends: list[tuple[Any, Any]]
) -> tuple[Records, list[tuple[int, ...]], list[tuple[Any, Any]]]:
    """Parallel links of unlike lengths each need their own row, since a price may be by the km."""
    table = records.table
    records.sound()
    table.set_rows([row for row, own in zip(table.rows, found, strict=True) for _ in own])
    pairs = [pair for pair, own in zip(ends, found, strict=True) for _ in own]
    return Records(table), [(index,) for own in found for index in own], pairs


def _priced(records: Records, distances: Amount) -> dict[str, list[Any]]:
    """The columns of what each circuit is and costs."""
    sizes, names = sizes_of(records)
    prices = Prices(records, sizes, distances)
    monthly, one_off = prices.monthly("monthly"), prices.of("one_off")
    prices.check_contract_values(monthly, one_off)
    for index, least in enumerate(prices.of("minimum")):
        if least:
            monthly[index] = max(monthly[index] or 0.0, least)
    for index in (index for index, price in enumerate(monthly) if price is None):
        if not records.is_faulty(index):
            records.fault(index, "monthly is missing")
    columns: dict[str, list[Any]] = {"circuit": names, "capacity": sizes, "monthly": monthly}
    if records.table.role == "quotes":
        columns["one_off"] = [charge or 0.0 for charge in one_off]
    return columns


def _cancel_shares(table: Table, columns: dict[str, list[Any]]) -> list[float | None]:
    """To the model a fee of 0 is none, and the share would count. So a stated 0 is a share of 0."""
    cells: Iterable[str] = (
        table.texts("cancel_fee") if "cancel_fee" in table.columns else repeat("")
    )
    names = ("cancel_fee", "cancel_share", "months_left", "ends")
    return [
        0.0 if fee == 0 and is_stated(cell) and (left is not None or end) else share
        for cell, fee, share, left, end in zip(
            cells, *map(columns.__getitem__, names), strict=False
        )
    ]


def _made(table: Table, numbers: list[int], columns: dict[str, list[Any]]) -> list[Any]:
    """The offers. Sound values need no further check, which would take as long as all the rest."""
    kind = _KINDS[table.role]
    largest = max((max(columns.get(name) or [0]) for name in ("monthly", "one_off")), default=0)
    if all(columns["capacity"]) and largest <= LARGEST_NUMBER:
        return list(from_columns(kind, len(numbers), **columns))
    offers = []
    for number, *values in zip(numbers, *columns.values(), strict=True):
        with table.reading.at(table.sheet.row_place(number)):
            offers.append(kind(**dict(zip(columns, values, strict=True))))
    return offers
