"""Carriers' quotes and the circuits in service, each on its link."""

from trunkline.core.columns import TABLES
from trunkline.core.errors import InputError
from trunkline.core.formats.tables.cells.values import is_stated
from trunkline.core.formats.tables.parts.demands import note_both_directions
from trunkline.core.formats.tables.parts.links import LinkList
from trunkline.core.formats.tables.parts.prices import name_by_size
from trunkline.core.formats.tables.parts.records import Records
from trunkline.core.formats.tables.table import Row, Table
from trunkline.core.tariff import InService, Quote

_TERMS = {role: TABLES[role].optional("circuit", "link") for role in ("quotes", "existing")}


def add_offers(table: Table, links: LinkList) -> None:
    """Put each row on its link. A quote that names none goes on each of its pair's."""
    records = Records(table)
    rows = list(table.records())
    firsts, seconds, rows = records.sound(*records.ends(links.sites), rows)
    counted_once = set()
    for a, b, (place, row) in zip(firsts, seconds, rows, strict=True):
        with table.reading.at(place):
            found = links.between((a, b), table.get(row, "link"), table.get(row, "distance"), place)
            if len(found) > 1 and table.role == "existing":
                ids = links.ids(found, "or")
                raise InputError(f"the pair has parallel links; give {ids} in a 'link' column")
            if table.role == "existing":
                counted_once.add((a, b))
            elif available := table.get(row, "available"):
                counted_once.add((a, b))
                found = _one_link(found, links, available)
            for index in found:
                links.add_offer(index, _offer(table, row, links.known_distance(index)))
    if not links.directed:
        note_both_directions(table, counted_once, links.sites)
    elif table.role == "quotes":
        table.reading.note(f"{table.place}: links are directed, so each quote is for one way only.")


def _one_link(found: list[int], links: LinkList, available: int) -> list[int]:
    """The model has no limit across links, and any division of one could bind as traffic grows."""
    allowed = [index for index in found if links.links[index].allowed]
    if len(allowed) > 1:
        raise InputError(
            f"parallel links cannot share one 'available' of {available}. Give the quote a row for "
            f"each link, with {links.ids(allowed, 'or')} in a 'link' column and that link's part "
            "in 'available'"
        )
    return allowed or found[:1]


def _offer(table: Table, row: Row, distance: float | None) -> Quote | InService:
    name = table.get(row, "circuit") or name_by_size(table, row)
    capacity = table.get(row, "capacity")
    monthly = table.price(row, "monthly", capacity, distance)
    kind = Quote if table.role == "quotes" else InService
    terms = table.values(row, *_TERMS[table.role])
    has_end = terms.get("months_left") is not None or terms.get("ends")
    if has_end and terms.get("cancel_fee") == 0 and is_stated(row["cancel_fee"]):
        terms["cancel_share"] = 0.0  # to the model a fee of 0 is none, and the share would count
    return kind(name, capacity, monthly, **terms)
