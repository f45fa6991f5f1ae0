"""Telling a table of the sites' addresses or routers, whatever its sheet is called."""

from trunkline.core.formats.source import Reading
from trunkline.core.formats.tables.layout.finding import match_columns
from trunkline.core.formats.tables.layout.headers import role_hinted
from trunkline.core.formats.tables.layout.samples import cells_below, mostly
from trunkline.core.formats.tables.series.aliases import is_like_an_address
from trunkline.core.formats.tables.sheet import Sheet

_HEADER_SEARCH = 5


def are_aliases(sheet: Sheet, reading: Reading) -> bool:
    """Whether it has sites beside addresses or routers, and nothing that another table needs."""
    for header, (_, row) in enumerate(sheet.rows[:_HEADER_SEARCH]):
        found = match_columns(sheet, header, "aliases", reading)
        if found.keys() != {"alias", "site"}:
            continue
        if "to" in match_columns(sheet, header, "links", reading):
            return False
        if match_columns(sheet, header, "sites", reading).keys() - {"name", "id", "code"}:
            return False
        columns = (cells_below(sheet, header, at) for at in found["alias"])
        if any(mostly(is_like_an_address, cells) for cells in columns):
            return role_hinted(sheet.name) in (None, "sites")
        is_postal = all("address" in row[at].casefold() for at in found["alias"])
        is_a_map = "map" in sheet.name.casefold() or role_hinted(sheet.name) is None
        return is_a_map and not is_postal and sum(map(bool, row)) <= len(found["alias"]) + 2
    return False
