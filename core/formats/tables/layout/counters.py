"""Telling interface counters from demands, which have the same columns and mean something else."""

from trunkline.core.formats.source import Reading
from trunkline.core.formats.tables.cells.counter_headings import (
    names_a_port,
    speaks_of_counters,
    way_named,
)
from trunkline.core.formats.tables.layout.finding import find_table
from trunkline.core.formats.tables.layout.headers import column_named
from trunkline.core.formats.tables.layout.samples import WIDEST
from trunkline.core.formats.tables.sheet import Sheet
from trunkline.core.formats.tables.table import Table

_HEADER_SEARCH = 30
_MOST_HEADINGS = 40


def are_counters(sheet: Sheet) -> bool:
    """Whether its name says so, or it has loads in and out of ports or between neighbours."""
    if speaks_of_counters(sheet.name):
        headers = (row for row in _top(sheet) if _names("counters", row) >= {"from", "to"})
        if header := next(headers, None):
            return "distance" not in _names("demands", header) and not _has_no_loads(header)
    header = _header_with_ways(sheet)
    are_neighbours = "to" in _names("counters", header) - _names("demands", header)
    return are_neighbours or any(map(names_a_port, header))


def _has_no_loads(header: list[str]) -> bool:
    """Whether no heading could be a counter's."""
    return "traffic" not in _names("counters", header) and not any(map(way_named, header))


def also_lists_links(sheet: Sheet) -> bool:
    """Whether the rows of counters have their links' speeds or metrics too."""
    columns = (heading for heading in _header_with_ways(sheet) if not way_named(heading))
    return bool(_names("links", list(columns)) & {"installed", "metric"})


def counters_beside(links: Table) -> Table | None:
    """The counters in further columns of a list of links."""
    if links.corner is not None or not _header_with_ways(links.sheet):
        return None
    table = find_table(links.sheet, "counters", links.reading)
    return table if table and table.columns["traffic"] not in links.columns.values() else None


def unusable_counters(sheet: Sheet, reading: Reading) -> str:
    """What an export of loads in and out lacks, if it is one and lacks something."""
    header = _header_with_ways(sheet)
    if not header or find_table(sheet, "counters", reading):
        return ""
    named = _names("counters", header)
    if "to" not in named and (any(map(names_a_port, header)) or speaks_of_counters(sheet.name)):
        return (
            f"{sheet.place}: these are the counters of ports, with no far end. Add a column 'to' "
            "with the site at the other end of each link, or name it with --column "
            "counters.to=HEADING. Ports that face customers add up to the sites' sent and received"
        )
    if "traffic" not in named and are_counters(sheet):
        return (
            f"{sheet.place}: these counters are percentages, and not rates. Export them in a "
            "unit such as Mbit/s"
        )
    return ""


def _top(sheet: Sheet) -> list[list[str]]:
    rows = sheet.rows[:_HEADER_SEARCH]
    return [cells[:_MOST_HEADINGS] for _, cells in rows if len(cells) <= WIDEST]


def _header_with_ways(sheet: Sheet) -> list[str]:
    both = {"traffic", "reverse_traffic"}
    return next((row for row in _top(sheet) if both <= set(map(way_named, row))), [])


def _names(role: str, header: list[str]) -> set[str]:
    return {fit[0] for heading in header if (fit := column_named(role, heading))}
