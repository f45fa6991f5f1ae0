"""Where a sites table puts its sites: on the Earth or on a flat map, in two columns or one."""

import re

from trunkline.core.errors import InputError
from trunkline.core.formats.tables.cells.positions import (
    read_degrees,
    signed_number,
    split_position,
)
from trunkline.core.formats.tables.cells.quantities import NO_UNIT
from trunkline.core.formats.tables.cells.values import check_cell
from trunkline.core.formats.tables.layout.headers import letters
from trunkline.core.formats.tables.table import Row, Table

Spot = tuple[float | None, float | None]


def in_degrees(table: Table) -> bool:
    """Whether the table says that its coordinates are degrees, or has positions that may be."""
    if table.columns.keys() & {"latitude", "longitude"}:
        return True
    if axes := [axis for axis in "xy" if axis in table.columns]:
        marked = any(
            re.search("°|\\d ?[NSEW]$", cell) for axis in axes for cell in table.cells(axis)
        )
        return marked or any(table.units.get(axis, NO_UNIT).degrees for axis in axes)
    return "position" in table.columns and letters(table.heading("position")) != "xy"


class Coordinates:
    """Reads each row's x and y, which are longitude and latitude if the table is `geographic`."""

    def __init__(self, table: Table, rows: list[Row]) -> None:
        self._table, self.geographic = table, in_degrees(table)
        self._one_cell = not table.columns.keys() & {"latitude", "longitude", "x", "y"}
        self._x_first = False
        if self._one_cell and "position" in table.columns:
            self._settle_order(rows)

    def _settle_order(self, rows: list[Row]) -> None:
        table, heading = self._table, self._table.heading("position").casefold()
        pairs = [pair for row in rows if (pair := split_position(row["position"])) and not pair[2]]
        first, second = (max((_size(pair[:2][at]) for pair in pairs), default=0) for at in (0, 1))
        named = re.search(r"(lat)|lon|lng", heading)
        if named:
            self._x_first = not named[1]
        elif not self.geographic or max(first, second) > 180 or min(first, second) > 90:
            self.geographic, self._x_first = False, True
            table.reading.note(f"{table.place}: positions are taken to be x and y on a flat map.")
        elif pairs:
            self._x_first = first > 90 or bool(re.search(r"\bx\W*y\b", heading))
            order = ("latitude, then longitude", "longitude, then latitude")[self._x_first]
            table.reading.note(
                f"{table.place}: positions are taken to be {order}. A heading such as "
                f"'{'lat lon' if self._x_first else 'lon lat'}' says otherwise."
            )

    def of(self, row: Row) -> Spot:
        """A row's x and y."""
        spot = self._spot(row)
        if self.geographic and spot == (0, 0):
            self._table.reading.note(
                f"{self._table.place}: '{row.get('name', '')}' is at latitude 0 and longitude 0. "
                "If its position is not known, leave it blank."
            )
        return spot

    def _spot(self, row: Row) -> Spot:
        if self._one_cell:
            return self._from_one_cell(row.get("position", ""))
        if not self.geographic:
            return self._table.get(row, "x"), self._table.get(row, "y")
        return _degrees(
            row.get("longitude", row.get("x", "")), row.get("latitude", row.get("y", ""))
        )

    def _from_one_cell(self, text: str) -> Spot:
        check_cell(text, "position")
        if text in ("", "-"):
            return None, None
        if not (pair := split_position(text)):
            raise InputError(f"position '{text[:40]}' is not two coordinates")
        x, y = pair[:2] if self._x_first and not pair[2] else (pair[1], pair[0])
        return _degrees(x, y) if self.geographic else (signed_number(x, "x"), signed_number(y, "y"))


def _degrees(longitude: str, latitude: str) -> Spot:
    check_cell(longitude, "longitude")
    check_cell(latitude, "latitude")
    return read_degrees(longitude, "longitude"), read_degrees(latitude, "latitude")


def _size(text: str) -> float:
    try:
        return abs(signed_number(text, "position"))
    except InputError:  # which its row will report
        return 0.0
