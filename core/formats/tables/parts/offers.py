"""Carriers' quotes and the circuits in service, each on its link."""

import math
from dataclasses import replace
from typing import NamedTuple

from trunkline.core.columns import TABLES
from trunkline.core.errors import InputError
from trunkline.core.formats.source import Reading
from trunkline.core.formats.tables.parts.demands import note_both_directions
from trunkline.core.formats.tables.parts.links import LinkList
from trunkline.core.formats.tables.parts.prices import name_by_size
from trunkline.core.formats.tables.parts.records import Records
from trunkline.core.formats.tables.table import Row, Table
from trunkline.core.problem import Link
from trunkline.core.tariff import LARGEST_NUMBER, InService, Quote

_TERMS = {role: TABLES[role].optional("circuit", "link") for role in ("quotes", "existing")}


class SharedLimit(NamedTuple):
    """A quote with one limit for several parallel links, and its position among each one's."""

    place: str
    available: int
    positions: dict[int, int]


def add_offers(table: Table, links: LinkList) -> list[SharedLimit]:
    """Put each row on its link. Limits that several links got are still to be shared out."""
    records = Records(table)
    rows = list(table.records())
    firsts, seconds, rows = records.sound(*records.ends(links.sites), rows)
    shared, counted_once = [], set()
    for a, b, (place, row) in zip(firsts, seconds, rows, strict=True):
        with table.reading.at(place):
            found = links.between((a, b), table.get(row, "link"), table.get(row, "distance"), place)
            if len(found) > 1 and table.role == "existing":
                ids = links.ids(found, "or")
                raise InputError(f"the pair has parallel links; give {ids} in a 'link' column")
            positions = {index: len(links.links[index].quotes) for index in found}
            for index in found:
                links.add_offer(index, _offer(table, row, links.known_distance(index)))
            available = table.get(row, "available") if table.role == "quotes" else None
            if available and len(found) > 1:
                shared.append(SharedLimit(place, available, positions))
            if available or table.role == "existing":
                counted_once.add((a, b))
    if not links.directed:
        note_both_directions(table, counted_once, links.sites)
    elif table.role == "quotes":
        table.reading.note(f"{table.place}: links are directed, so each quote is for one way only.")
    return shared


def _offer(table: Table, row: Row, distance: float | None) -> Quote | InService:
    name = table.get(row, "circuit") or name_by_size(table, row)
    capacity = table.get(row, "capacity")
    monthly = table.price(row, "monthly", capacity, distance)
    kind = Quote if table.role == "quotes" else InService
    return kind(name, capacity, monthly, **table.values(row, *_TERMS[table.role]))


def share_out(
    limit: SharedLimit, links: LinkList, traffic: float, usual_cap: float, reading: Reading
) -> None:
    """Divide a limit among its links, if each can have all that it could use. Else refuse it.

    The model has no limit across links. Divided, no later growth can order more than there is.
    """
    allowed = [index for index in limit.positions if links.links[index].allowed]
    shares = dict.fromkeys(limit.positions, 0)
    for index in allowed if len(allowed) > 1 else ():
        link = links.links[index]
        shares[index] = _most_used(link, link.quotes[limit.positions[index]], traffic, usual_cap)
    spare = limit.available - sum(shares.values())
    if spare < 0:
        reading.fault(
            limit.place,
            f"parallel links cannot share one 'available' of {limit.available}. Give the quote a "
            f"row for each link, with {links.ids(allowed, 'or')} in a 'link' column and that "
            "link's part in 'available'",
        )
        return
    if len(allowed) > 1:
        reading.note(
            "A quote's 'available' is divided among its pair's parallel links, with "
            "enough for today's traffic on each. A 'link' column divides it otherwise."
        )
    for turn, index in enumerate(allowed):
        shares[index] += spare // len(allowed) + (turn < spare % len(allowed))
    for index, at in limit.positions.items():
        quotes = list(links.links[index].quotes)
        quotes[at] = replace(quotes[at], available=shares[index])
        links.links[index] = replace(links.links[index], quotes=tuple(quotes))


def _most_used(link: Link, quote: Quote, traffic: float, usual_cap: float) -> int:
    """How many would carry all traffic. A route and its backup never cross the same link."""
    if any(other.available is None and _is_as_good(other, quote) for other in link.quotes):
        return 0
    needed = max(traffic / (link.max_utilisation or usual_cap), link.min_capacity) - link.installed
    return math.ceil(min(max(needed, 0.0) / quote.capacity, LARGEST_NUMBER))


def _is_as_good(quote: Quote, other: Quote) -> bool:
    is_as_cheap = quote.monthly <= other.monthly and quote.one_off <= other.one_off
    return is_as_cheap and quote.capacity >= other.capacity
