"""The demands of a spreadsheet problem, from a list or a traffic matrix."""

from trunkline.core.errors import InputError
from trunkline.core.formats.source import Reading
from trunkline.core.formats.tables.sites import SiteList
from trunkline.core.formats.tables.table import Table, is_total
from trunkline.core.problem import Demand
from trunkline.core.support.text import counted

_BLANK = ("", "-", "\u2013", "\u2014", "x", "X")


def read_demands(table: Table, sites: SiteList, directed: bool, reading: Reading) -> list[Demand]:
    """Every row of a list counts. A matrix gives each pair the larger of its two cells."""
    if table.corner is not None:
        return _from_matrix(table, table.corner, sites, directed, reading)
    demands = []
    for number, (place, row) in enumerate(table.records(reading), 1):
        ends, volume = find_ends(row, place, sites, reading), None
        with reading.at(place):
            volume = table.number(row["traffic"], "traffic")
        with reading.at(place):
            rules = table.values(row, "max_hops", "protect", "max_latency")
            if ends and ends[0] == ends[1]:
                if volume:
                    raise InputError(f"traffic from '{row['from']}' to itself")
            elif ends and volume is not None:
                name = str(row.get("id") or number)
                demands.append(Demand(name, *ends, volume, **rules))
    if not directed:
        note_both_directions(table, {(d.a, d.b) for d in demands if d.volume}, sites, reading)
    return demands


def note_both_directions(
    table: Table, pairs: set[tuple[int, int]], sites: SiteList, reading: Reading
) -> None:
    """Someone who lists A to B and B to A may mean one thing and not two."""
    if both := sorted((a, b) for a, b in pairs if a < b and (b, a) in pairs):
        first = " - ".join(sites.sites[end].name for end in both[0])
        reading.note(
            f"{table.sheet.place}: {counted(len(both), 'pair')} listed in both directions "
            f"(first: {first}). Both rows count."
        )


def find_ends(
    row: dict[str, str], place: str, sites: SiteList, reading: Reading
) -> tuple[int, int] | None:
    """The two sites that a row names, or None after recording why not."""
    ends = []
    for column in ("from", "to"):
        with reading.at(place):
            ends.append(sites.find(row[column], place))
    return (ends[0], ends[1]) if len(ends) == 2 else None


def _from_matrix(
    table: Table, corner: int, sites: SiteList, directed: bool, reading: Reading
) -> list[Demand]:
    def is_remark(column: int) -> bool:
        texts = [
            row[column] for _, row in table.body if column < len(row) and row[column] not in _BLANK
        ]
        return bool(texts) and not any(text[0].isdigit() or text[0] in "-=." for text in texts)

    def site(name: str, place: str, column: int | None = None) -> int | None:
        if sites.knows(name) or not (
            is_total(name) or (column and is_remark(column) and name not in down)
        ):
            with reading.at(place):
                return sites.find(name, place)
        return None

    down = {row[corner] for _, row in table.body if corner < len(row)}
    header_place = table.sheet.row_place(table.sheet.rows[table.header][0])
    across = {i: site(h, header_place, i) for i, h in enumerate(table.headings) if h and i > corner}
    cells: dict[tuple[int, int], float] = {}
    for number, row in table.body:
        place = table.sheet.row_place(number)
        a = site(row[corner], place) if any(row[corner + 1 :]) else None
        for column, text in enumerate(row):
            if a is None or column <= corner or text in _BLANK:
                continue
            if column not in across:
                reading.fault(place, f"'{text}' is in a column that has no site name")
            elif (b := across[column]) is not None:
                with reading.at(f"{place}, column {table.headings[column]}"):
                    if (a, b) in cells:
                        raise InputError("this pair has a second cell; a site is listed twice")
                    cells[a, b] = table.number(text, "traffic")
    if any(volume for (a, b), volume in cells.items() if a == b):
        reading.note(f"{table.sheet.place}: traffic within a site needs no link and is left out.")
    if directed:
        flows = sorted((a, b, volume) for (a, b), volume in cells.items() if volume and a != b)
        return [Demand(str(number), *flow) for number, flow in enumerate(flows, 1)]
    pairs = sorted(
        {(min(pair), max(pair)) for pair, v in cells.items() if v and len(set(pair)) > 1}
    )
    volumes = [[cells[p] for p in ((a, b), (b, a)) if p in cells] for a, b in pairs]
    if uneven := sum(min(both) != max(both) for both in volumes):
        reading.note(
            f"{table.sheet.place}: the two directions differ for {counted(uneven, 'pair')}. "
            "Circuits are duplex, so the larger counts."
        )
    numbered = enumerate(zip(pairs, volumes, strict=True), 1)
    return [Demand(str(number), a, b, max(both)) for number, ((a, b), both) in numbered]
