"""The unit of distances, coordinates and prices by distance."""

from collections.abc import Mapping
from statistics import median

from trunkline.core.formats.tables.cells.quantities import MONEY
from trunkline.core.formats.tables.parts.coordinates import in_degrees
from trunkline.core.formats.tables.table import Table
from trunkline.core.formats.tables.units.amounts import Amounts, amounts_in

_LONGEST_KM = 45_000
_LEAST_GRID_METRES = 10_000


def settle_lengths(tables: Mapping[str, Table], needs_km: bool) -> str:
    """Give all distances and prices by distance a unit, and return the problem's.

    That is km, unless everything is in miles and nothing `needs_km`.
    """
    on_earth = "sites" in tables and in_degrees(tables["sites"])
    lengths = [c for c in amounts_in(tables, "length") if not (on_earth and c.name in "xy")]
    distances = [column for column in lengths if column.name == "distance"]
    _find_metres([column for column in lengths if column.name in "xy"], distances)
    named = {u for column in lengths + amounts_in(tables, *MONEY) for u in column.named("length")}
    if on_earth and all(column.named("length") for column in distances):
        named.add("km")
    usual = "miles" if named == {"miles"} else "km"
    for column in lengths + amounts_in(tables, "per_length"):
        is_doubtful = named - {usual} or (usual != "km" and column.name == "distance")
        if is_doubtful and column.lacks("length"):
            per = "in" if column.measure == "length" else "per"
            column.note(f"has no unit, and is taken to be {per} {usual}.")
        column.assume("length", usual)
    has_blanks = any(len(c.table.cells(c.name)) < len(c.table.rows) for c in distances)
    return "km" if needs_km or (on_earth and has_blanks) else usual


def _find_metres(axes: list[Amounts], distances: list[Amounts]) -> None:
    """Map grids count in metres, and so may lengths that would go round the Earth in km."""
    grid = [
        axis
        for axis in axes
        if axis.table.heading(axis.name).casefold().startswith(("easting", "northing"))
        and not axis.named("length")
    ]
    if any(size >= _LEAST_GRID_METRES for axis in grid for size, _ in axis.sample()):
        for axis in grid:
            axis.settle("length", "m")
    for column in distances:
        if column.lacks("length") and median(size for size, _ in column.sample()) > _LONGEST_KM:
            column.note(f"is very long for km. If it is in metres, give {column.flag}=m.")
