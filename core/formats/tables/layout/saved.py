"""Telling the tables that Trunkline saved, which are read as they stand, from those people make.

No release has signed its tables, so they are known by the way that every release begins them.
"""

from dataclasses import replace

from trunkline.core.formats.tables.sheet import Sheet

_FIRST_HEADINGS = {
    "about": ("setting value",),
    "sites": ("name x y", "name longitude latitude"),
    "demands": ("from to traffic max_hops protect",),
    "links": ("from to distance installed setup_cost",),
    "circuits": ("name capacity fixed_cost distance_cost",),
    "quotes": ("from to",),
    "existing": ("from to",),
    "ports": ("monthly",),
}
_SINGLE = ["source", "destination", "distance", "traffic"]
_SINGLE_TABLES = (_SINGLE, [*_SINGLE, "read_for"])


def mark_saved(sheets: list[Sheet]) -> list[Sheet]:
    """The sheets of one file or folder, with those that Trunkline wrote marked as `saved`."""
    if len(sheets) == 1 and sheets[0].rows and sheets[0].rows[0][1] in _SINGLE_TABLES:
        return [replace(sheets[0], saved=True)]
    own = {sheet.name: sheet for sheet in sheets if _begins_as_saved(sheet)}
    if not (own.keys() >= {"about", "sites", "demands"} and _has_only_settings(own["about"])):
        return sheets
    if "links" not in own and not all(any(cells[1:]) for _, cells in own["sites"].rows):
        del own["sites"]  # sites without coordinates come with links, so someone added a remark
    return [replace(sheet, saved=own.get(sheet.name) is sheet) for sheet in sheets]


def _header(sheet: Sheet) -> list[str]:
    """The headings without their units."""
    return [heading.partition(" (")[0] for heading in sheet.rows[0][1]] if sheet.rows else []


def _begins_as_saved(sheet: Sheet) -> bool:
    headings = _header(sheet)
    starts = map(str.split, _FIRST_HEADINGS.get(sheet.name, ()))
    return any(headings[: len(start)] == start for start in starts)


def _has_only_settings(about: Sheet) -> bool:
    """The format comes first. A template, which is for people to fill in, also has meanings."""
    return not any(_header(about)[2:]) and any(row[0] == "format" for _, row in about.rows[1:2])
