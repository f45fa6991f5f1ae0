"""Circuits that do not join two sites: to a carrier's network, to the Internet, or with one end."""

import math
from collections.abc import Callable

from trunkline.core.formats.tables import vocabulary as words
from trunkline.core.formats.tables.cells.phrases import ends_in
from trunkline.core.formats.tables.cells.values import is_stated
from trunkline.core.formats.tables.layout.choices import flag
from trunkline.core.formats.tables.parts.charges import Prices
from trunkline.core.formats.tables.parts.records import Records
from trunkline.core.formats.tables.parts.sites import SiteList
from trunkline.core.formats.tables.shapes.ends import name_networks, service_of
from trunkline.core.formats.tables.table import Table
from trunkline.core.formats.tables.vocabulary import phrase
from trunkline.core.support.text import amount

_SAMPLE = 200


def settle_outside_ends(table: Table, sites: SiteList, has_traffic: Callable[[str], bool]) -> None:
    """Add the carriers' networks to the sites, and set aside what joins no two sites."""

    def is_a_place(name: str) -> bool:
        return sites.is_listed(name) or has_traffic(name)

    name_networks(table, is_a_place)
    if table.by_site:
        _ask_about_far_ends(table, is_a_place)
    _set_aside(table, is_a_place)
    ends = dict.fromkeys([*table.texts("from"), *table.texts("to")])
    for name in ends:
        if name in table.networks:
            sites.add_network(name, table.place)
            table.note(f"'{name}' stands for the carrier's own network, which joins these sites.")
        elif words.THE_INTERNET.fullmatch(phrase(name)) and sites.bar_transit(name, table.place):
            table.note(
                f"no traffic passes through '{name}'. To allow it, give it network = yes in the "
                "sites table."
            )


def _ask_about_far_ends(table: Table, is_a_place: Callable[[str], bool]) -> None:
    """A column of other sites shows that the prices may be by pair after all."""
    own = table.texts("from")[:_SAMPLE]
    for at in table.unused():
        pairs = zip(own, table.cells_at(at), strict=False)
        if 2 * sum(far != near and is_a_place(far) for near, far in pairs) > len(own):
            fix = (
                f"If it is the far end, give --column {table.address}.from=HEADING and "
                f"--column {table.address}.to=HEADING"
            )
            table.ask(at, "names other sites", fix)


def ask_about_sites(table: Table, sites: SiteList) -> None:
    """A price list holds everywhere, so a column of sites shows that a table is something else."""
    for at in table.unused():
        cells = table.cells_at(at)[:_SAMPLE]
        named = (any(map(sites.knows, (c, *(ends_in(c) or ())))) for c in cells if not c.isdigit())
        if 2 * sum(named) > len(cells):
            fix = f"If they are quotes, give {flag('table', f'quotes={table.sheet.name}')}"
            table.ask(at, "names sites, but a price list holds for every link", fix)


def _set_aside(table: Table, is_a_place: Callable[[str], bool]) -> None:
    ends = list(zip(table.texts("from"), table.texts("to"), strict=True))
    names = {name for pair in set(ends) for name in pair} - table.networks
    blank = {name for name in names if not is_stated(name) and not is_a_place(name)}
    strange = {name for name in names if not is_a_place(name)}
    public = {name for name in strange if words.INTERNET_END.search(phrase(name))}
    clouds = {name for name in strange if words.A_CLOUD.search(phrase(name))}
    products = {cell for at in table.product_columns for cell in set(table.cells_at(at))}
    sells_internet = any(words.INTERNET.search(phrase(p)) for p in (*products, table.title_words))
    if not (blank or public or clouds or sells_internet):
        return

    def reason(pair: tuple[str, str], cells: list[str]) -> str:
        is_internet = sells_internet and words.INTERNET.search(service_of(table, cells))
        if public.intersection(pair) or (is_internet and strange.intersection(pair)):
            return "to the Internet"
        if clouds.intersection(pair):
            return "to a cloud"
        may_be_given_once = not pair[0] and table.columns["from"] == 0
        has_one_end = table.role == "existing" and blank.intersection(pair)
        return "with one end" if has_one_end and not may_be_given_once else ""

    reasons = [reason(pair, cells) for pair, (_, cells) in zip(ends, table.rows, strict=True)]
    bill = (
        f" Their bill of {amount(_bill(table, reasons))} a month is in no total."
        if (table.role == "existing" and any(reasons))
        else ""
    )
    table.leave_out(reasons, "not between two sites", "circuit", bill)


def _bill(table: Table, reasons: list[str]) -> float:
    """What the rows that have a reason cost. A faulty cell there does no harm, and counts as 0."""
    records = Records(table)
    prices = Prices(records, records.values("capacity")).monthly("monthly")
    rows = zip(reasons, prices, records.values("quantity"), strict=True)
    return math.fsum((price or 0) * (count or 0) for why, price, count in rows if why)
