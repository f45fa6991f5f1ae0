"""The sites of each row of traffic, and the rows that are set aside for having none."""

from collections import defaultdict
from collections.abc import Sequence
from enum import Enum, auto
from typing import Any

from trunkline.core.errors import InputError
from trunkline.core.formats.tables.parts.records import Records
from trunkline.core.formats.tables.parts.sites import SiteList
from trunkline.core.formats.tables.series.aliases import Aliases, is_like_an_address
from trunkline.core.formats.tables.table import Table, is_total
from trunkline.core.formats.tables.vocabulary import THE_REST, phrase


class _Aside(Enum):
    """Why a name stands for no site."""

    TOTAL = auto()
    REST = auto()
    UNMAPPED = auto()


class Ends:
    """Finds the sites of a table's rows, batch by batch, and keeps count of what has none."""

    def __init__(self, table: Table, sites: SiteList, aliases: Aliases | None) -> None:
        self._table, self._sites, self._aliases = table, sites, aliases
        self._first: dict[_Aside, str] = {}
        self._traffic: defaultdict[_Aside | None, float] = defaultdict(float)

    def of(
        self, records: Records, traffic: Sequence[float | None]
    ) -> tuple[list[Any], list[Any], list[int]]:
        """The positions of each row's two sites, and the rows that are set aside."""
        written = [records.table.texts(end) for end in ("from", "to")]
        names = dict.fromkeys(written[0]) | dict.fromkeys(written[1])
        meant = {name: other for name in names if (other := self._meant(name)) != name}
        if not meant:
            self._traffic[None] += sum(filter(None, traffic))
            return *records.ends(self._sites), []
        near: list[Any] = [meant.get(name, name) for name in written[0]]
        far: list[Any] = [meant.get(name, name) for name in written[1]]
        aside = []
        for index, ends in enumerate(zip(near, far, strict=True)):
            why = next((end for end in ends if isinstance(end, _Aside)), None)
            self._traffic[why] += traffic[index] or 0.0
            if why:
                name, row = written[ends.index(why)][index], records.table.rows[index][0]
                self._first.setdefault(why, f"'{name}' (first in row {row})")
                near[index] = far[index] = None
                aside.append(index)
        return *records.ends(self._sites, (near, far)), aside

    def _meant(self, name: str) -> str | _Aside:
        if not name or self._table.sheet.saved or self._sites.knows(name):
            return name
        if self._aliases and (site := self._aliases.site_of(name)):
            return site
        if is_like_an_address(name) and self._aliases:
            return _Aside.UNMAPPED
        if is_like_an_address(name) and self._sites.closed:
            raise InputError(
                f"{self._table.place}: '{name}' is an address, and no site. Add a table "
                "aliases.csv, with the columns prefix and site"
            )
        if is_total(name) and self._sites.closed:
            return _Aside.TOTAL
        return _Aside.REST if THE_REST.fullmatch(phrase(name)) else name

    def note(self) -> None:
        """Say how much of the traffic was set aside. Raises InputError if no address is known."""
        if rest := self._first.get(_Aside.REST):
            self._table.note(f"{rest} is no site, so its traffic is {self._set_aside(_Aside.REST)}")
        if self._aliases and (address := self._first.get(_Aside.UNMAPPED)):
            lack = f"addresses such as {address} are not in {self._aliases.place}"
            if not self._traffic[None]:
                raise InputError(f"{self._table.place}: no traffic has a site at both ends: {lack}")
            self._table.note(f"{lack}, so their traffic is {self._set_aside(_Aside.UNMAPPED)}")

    def _set_aside(self, why: _Aside) -> str:
        whole = sum(part for kind, part in self._traffic.items() if kind is not _Aside.TOTAL)
        share = 100 * self._traffic[why] / (whole or 1)
        shown = f"{share:.3g}" if share >= 1 else f"{share:.2f}"
        return f"set aside: {shown} % of the total. No link is sized for it."
