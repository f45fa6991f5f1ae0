"""The sites of a spreadsheet problem, and looking them up by the names that other tables use."""

import re
import unicodedata

from trunkline.core.errors import InputError
from trunkline.core.formats.source import Reading, strict_number
from trunkline.core.formats.tables.numbers import read_number
from trunkline.core.formats.tables.sheet import Numeric
from trunkline.core.formats.tables.table import Table, name_key
from trunkline.core.problem import MOST_SITES, Site
from trunkline.core.support.text import nearest


class SiteList:
    """The sites so far. Until it is `closed`, a name that it has not seen becomes a new site."""

    def __init__(self) -> None:
        self.sites: list[Site] = []
        self.places: list[str] = []
        self.geographic = False
        self.closed = False
        self._exact: dict[str, int] = {}
        self._loose: dict[str, list[int]] = {}

    def read(self, table: Table, reading: Reading) -> None:
        """Take the sites from their own table."""
        self.geographic = bool({"latitude", "longitude"} & table.columns.keys())
        if len(table.body) > MOST_SITES:
            raise _too_many(table.sheet.place)
        for place, row in table.records(reading):
            name = unicodedata.normalize("NFC", str(row["name"]))
            if not name or name in self._exact:
                reading.fault(place, f"site '{name}' is listed twice" if name else "no site name")
                continue
            site = Site(name)
            with reading.at(place):
                site = Site(name, *self._coordinates(table, row), **table.values(row, "transit"))
            self._add(site, place)
        self.closed = True

    def _coordinates(self, table: Table, row: dict[str, str]) -> tuple[float | None, float | None]:
        if self.geographic:
            return _degrees(row, "longitude", "EW", 180), _degrees(row, "latitude", "NS", 90)
        x, y = (_signed(row.get(axis, ""), axis, table.mark) for axis in "xy")
        return x, y

    def _add(self, site: Site, place: str) -> int:
        self._exact[site.name] = index = len(self.sites)
        self._loose.setdefault(name_key(site.name), []).append(index)
        self.sites.append(site)
        self.places.append(place)
        return index

    def knows(self, name: str) -> bool:
        """Whether `name` is a site already."""
        return name_key(name) in self._loose

    def find(self, name: str, place: str) -> int:
        """The position of the site called `name`; case and spacing may differ."""
        if name in self._exact:
            return self._exact[name]
        if not name:
            raise InputError("a site name is missing (merged cells count in their first row only)")
        name = unicodedata.normalize("NFC", str(name))
        alike = [self._exact[name]] if name in self._exact else self._loose.get(name_key(name), [])
        if len(alike) == 1:
            return alike[0]
        if self.closed:
            raise InputError(f"unknown site '{name}'{nearest(name, self._exact)}")
        if len(self.sites) >= MOST_SITES:
            raise _too_many(f"site '{name}'")
        return self._add(Site(name), place)


def _too_many(place: str) -> InputError:
    return InputError(f"{place}: more sites than the limit of {MOST_SITES:,}")


def _signed(text: str, what: str, mark: str | None) -> float | None:
    if isinstance(text, Numeric):
        return strict_number(repr(text.value), what, signed=True)
    return read_number(text, what, mark, signed=True) if text else None


def _degrees(row: dict[str, str], what: str, compass: str, most: int) -> float | None:
    text, sign = row.get(what, ""), 1
    if marked := re.fullmatch(rf"([^°]*\d)\s*(?=[°{compass}])°?\s*([{compass}]?)", text):
        text, sign = marked[1], -1 if marked[2] == compass[1] else 1
    value = _signed(text, what, "," if "," in text else ".")
    if value is not None and abs(value) > most:
        raise InputError(f"{what} {text} is outside -{most} to {most}")
    return value and sign * value
