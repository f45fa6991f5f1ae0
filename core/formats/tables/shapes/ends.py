"""Rows that name one site: an end of a circuit, or its access to a carrier's network."""

from collections import defaultdict
from collections.abc import Callable
from itertools import filterfalse

from trunkline.core.formats.tables import vocabulary as words
from trunkline.core.formats.tables.cells.phrases import ends_in
from trunkline.core.formats.tables.cells.values import rough_size
from trunkline.core.formats.tables.table import Table
from trunkline.core.formats.tables.vocabulary import phrase

Row = tuple[int, list[str]]


def split_routes(table: Table) -> None:
    """Give a table whose rows name both ends in one cell the columns `from` and `to`."""
    if "pair" not in table.columns:
        return
    at, near, far = table.columns["pair"], table.column_for("from"), table.column_for("to")
    for number, cells in table.rows:
        if ends := ends_in(cells[at]):
            cells[near], cells[far] = ends
        elif cells[at]:
            table.reading.fault(
                table.sheet.row_place(number), f"'{cells[at][:40]}' is not two sites, as in A - B"
            )


def give_both_ends(table: Table) -> None:
    """Give a table by site the columns `from` and `to`. A circuit with one end has a blank `to`."""
    if "site" not in table.columns:
        return
    table.columns["from"] = table.columns.pop("site")
    far = table.column_for("to")
    count = len(table.rows)
    if table.role == "existing":
        _join_ends(table)
    for _, cells in table.rows:
        service = service_of(table, cells)
        if cells[far] or words.INTERNET.search(service):
            continue
        if table.role == "quotes" or words.PRIVATE_NETWORK.search(service):
            cells[far] = _network_of(table, cells)
    table.by_site = len(table.rows) == count


def service_of(table: Table, cells: list[str]) -> str:
    """What a row's product, or else its sheet, says that it is."""
    own = phrase(" ".join(cells[at] for at in table.product_columns))
    is_said = words.INTERNET.search(own) or words.PRIVATE_NETWORK.search(own)
    return own if is_said else table.title_words


def _network_of(table: Table, cells: list[str]) -> str:
    carrier = cells[table.columns["carrier"]] if "carrier" in table.columns else ""
    is_said = carrier.casefold().endswith((" network", " networks"))
    name = carrier if is_said else f"{carrier or 'Carrier'} network"
    table.networks.add(name)
    return name


def _join_ends(table: Table) -> None:
    """Two rows of one circuit are its ends."""
    ids = ("reference", "circuit") if "side" in table.columns else ("reference",)
    name = next((name for name in ids if name in table.columns), None)
    if name is None:
        if "side" in table.columns:
            fix = f"Name the circuits' ids with --column {table.address}.reference=HEADING"
            table.ask(table.columns["side"], "gives ends, but not whose they are", fix)
        return
    if "metric" in table.columns:
        table.column_for("reverse_metric")
    circuits: dict[str | int, list[Row]] = defaultdict(list)
    for row, reference in zip(table.rows, table.texts(name), strict=True):
        circuits[reference or row[0]].append(row)
    if name == "circuit":
        table.columns["reference"] = table.columns.pop("circuit")
    rows = []
    for circuit, ends in circuits.items():
        if len(ends) > 2 and "side" in table.columns:
            place = table.sheet.row_place(ends[2][0])
            table.reading.fault(place, f"circuit '{circuit}' has more than two ends")
        is_private = words.PRIVATE_NETWORK.search(service_of(table, ends[0][1]))
        is_pair = len(ends) == 2 and ("side" in table.columns or not is_private)
        rows += [joined_ends(table, *ends)] if is_pair else ends
    if len(rows) < len(table.rows):
        table.note("the two rows of a circuit are its ends. A price on both is paid once.")
    table.set_rows(rows)


def joined_ends(table: Table, first: Row, second: Row) -> Row:
    """One row for a circuit, from the row of each end."""
    (number, near), (other, far) = first, second
    cells = [one or two for one, two in zip(near, far, strict=True)]
    site, speed = table.columns["from"], table.columns["capacity"]
    cells[site], cells[table.columns["to"]] = near[site], far[site]
    if {"metric", "reverse_metric"} <= table.columns.keys():
        there, back = table.columns["metric"], table.columns["reverse_metric"]
        cells[there], cells[back] = near[there] or far[back], near[back] or far[there]
    if near[speed] and far[speed] and near[speed] != far[speed]:
        cells[speed] = f"{near[speed]}/{far[speed]}"
    for at in map(table.columns.__getitem__, table.charges):
        prices = {cell for cell in (near[at], far[at]) if rough_size(cell)}
        if len(prices) > 1:
            table.reading.fault(
                table.sheet.row_place(other),
                f"'{table.headings[at]}' differs from that of the circuit's other end, in row "
                f"{number}. Put the circuit's whole price on one of its rows",
            )
        cells[at] = min(prices, default=cells[at])
    return number, cells


def name_networks(table: Table, places: Callable[[str], bool]) -> None:
    """An end such as "MPLS cloud" is its carrier's network, unless it is one of the `places`."""
    for at in (table.columns["from"], table.columns["to"]):
        ends = set(table.cells_at(at)) - table.networks
        clouds = {e for e in ends if words.ANY_NETWORK.fullmatch(phrase(e)) and not places(e)}
        named = (e for e in ends - clouds if words.A_NAMED_NETWORK.fullmatch(phrase(e)))
        table.networks.update(filterfalse(places, named))
        for _, cells in table.rows if clouds else ():
            if cells[at] in clouds:
                cells[at] = _network_of(table, cells)
    table.set_rows(table.rows)
