"""The sites of a problem, and looking them up by the names, ids and codes that other tables use."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from functools import cache, partial

from trunkline.core.columns import TABLES
from trunkline.core.errors import InputError
from trunkline.core.formats.source import Reading, blaming, check_site_count
from trunkline.core.formats.tables.cells.quantities import tokens
from trunkline.core.formats.tables.cells.values import check_cell, is_broken, name_key, stored_as
from trunkline.core.formats.tables.layout.headers import column_named, letters
from trunkline.core.formats.tables.parts.coordinates import Coordinates
from trunkline.core.formats.tables.table import Row, Table
from trunkline.core.problem import MOST_SITES, Site
from trunkline.core.support.text import nearest

_RULES = TABLES["sites"].optional("latitude", "longitude", "x", "y")
_ID_WORDS = {"id", "code", "no", "number", "index", "key", "ref", "abbr", "abbreviation", "short"}
_ID_WORDS |= {"clli", "iata", "locode", "alias", "hostname", "name", "nr", "num"}
_MOST_SPELLINGS = 4


class _Key:
    """One way of referring to sites: by name, or by one of their table's other columns."""

    def __init__(self, heading: str = "name", on_use: Callable[[], None] = lambda: None) -> None:
        self.heading, self.on_use = heading, on_use
        self.is_id = _is_id_heading(heading)
        self.texts: dict[int, str] = {}
        self.exact: dict[str, list[int]] = defaultdict(list)
        self.loose: dict[str, list[int]] = defaultdict(list)

    def add(self, text: str, index: int) -> None:
        self.texts[index] = text
        self.exact[unicodedata.normalize("NFC", text)].append(index)
        self.loose[_loosely(text)].append(index)

    def get(self, text: str) -> list[int]:
        exact = self.exact.get(unicodedata.normalize("NFC", text))
        return exact or self.loose.get(_loosely(text), [])


def _loosely(text: str) -> str:
    return re.sub(r"^(\d+)\.0$", r"\1", name_key(text))


class SiteList:
    """The sites so far. Until it is `closed`, other tables may add to them."""

    def __init__(self, sites: Iterable[Site] = (), geographic: bool = False) -> None:
        self.sites: list[Site] = []
        self.places: list[str] = []
        self.weights: dict[int, float] = {}
        self.totals: dict[str, dict[int, float]] = {"sent": {}, "received": {}}
        self.geographic = geographic
        self.closed = False
        self._names = _Key()
        self._keys = [self._names]
        self._listed = 0
        self._says_transit = False
        for site in sites:
            self._add(site, f"site {site.name}")
            self.closed = True

    def read(self, table: Table) -> None:
        """Take the sites from their own table."""
        check_site_count(len(table.rows), table.place)
        records = [
            (*record, row[1]) for record, row in zip(table.records(), table.rows, strict=True)
        ]
        coordinates = Coordinates(table, [row for _, row, _ in records])
        self.geographic = coordinates.geographic
        self._says_transit = "transit" in table.columns or table.sheet.saved
        aliases = _alias_columns(table)
        ids = next((at for at in aliases if _are_distinct(records, at) and aliases[at].is_id), None)
        if ids is not None:
            table.also_used.add(ids)
        repeated = Counter(row["name"] for _, row, _ in records)
        shared_names = _Key()
        table.also_used.update(at for at in aliases if letters(table.headings[at]) == "id")
        for place, row, cells in records:
            name = row["name"]
            if ids is not None and (repeated[name] > 1 or not name):
                shared_names.add(name, len(self.sites))
                if name:
                    table.reading.note(
                        f"{table.place}: several sites are called '{name}'; their ids are added."
                    )
                name = f"{name} ({cells[ids]})" if name else cells[ids]
            if self._read_site(table, name, place, row, coordinates):
                for at, key in aliases.items():
                    key.add(cells[at], len(self.sites) - 1)
        self._keys += [*aliases.values(), shared_names]
        self.closed = True

    def _read_site(self, table: Table, name: str, place: str, row: Row, where: Coordinates) -> bool:
        with table.reading.at(place):
            check_cell(row["name"], "the site's name")
            name = unicodedata.normalize("NFC", str(name))
            if not name or name in self._names.exact:
                raise InputError(f"site '{name}' is listed twice" if name else "no site name")
            index = self._add(Site(name), place)
            with table.reading.at(place):
                self.sites[index] = Site(name, *where.of(row), **table.values(row, *_RULES))
                if (weight := table.get(row, "weight")) is not None:
                    self.weights[index] = weight
                for way, totals in self.totals.items():
                    if (total := table.get(row, way)) is not None:
                        totals[index] = total
            return True
        return False

    def update(self, other: "SiteList", table: Table) -> None:
        """Take what `other`, read from `table`, says of these sites, and add those that are new."""
        placed = any(site.x is not None for site in other.sites)
        if placed and other.geographic != self.geographic:
            self.sites = [replace(site, x=None, y=None) for site in self.sites]
            self.geographic = other.geographic
        moved = {}
        for index, (site, place) in enumerate(zip(other.sites, other.places, strict=True)):
            fits = [key.get(site.name) for key in self._keys]
            fits += [self._names.get(key.texts[index]) for key in other._keys if index in key.texts]
            same = [at[0] for at in fits if len(at) == 1]
            moved[index] = here = same[0] if same else self._add(site, place)
            known = self.sites[here]
            x, y = (known.x, known.y) if site.x is None else (site.x, site.y)
            rules = {name: getattr(site, name) for name in _RULES if name in table.columns}
            self.sites[here], self.places[here] = replace(known, x=x, y=y, **rules), place
            if index in other.weights:
                self.weights[here] = other.weights[index]
        for way, totals in other.totals.items():
            self.totals[way] |= {moved[index]: total for index, total in totals.items()}
        for key in other._keys:
            self._keys.append(copy := _Key(key.heading, key.on_use))
            for index, text in key.texts.items():
                copy.add(text, moved[index])
        self.closed = True

    def _add(self, site: Site, place: str) -> int:
        check_site_count(len(self.sites) + 1, f"site '{site.name}'")
        self._names.add(site.name, len(self.sites))
        self.sites.append(site)
        self.places.append(place)
        return len(self.sites) - 1

    @property
    def looks_geographic(self) -> bool:
        """Whether they are on a flat map, but with an x and y that could be degrees."""
        placed = [(s.x, s.y) for s in self.sites if s.x is not None and s.y is not None]
        in_range = all(abs(x) <= 180 and abs(y) <= 90 for x, y in placed)
        return not self.geographic and in_range and any(x % 1 or y % 1 for x, y in placed)

    def knows(self, name: str) -> bool:
        """Whether `name` refers to a site already."""
        return any(key.get(name) for key in self._keys)

    def mark_listed(self) -> None:
        """Take the sites so far as those that the user has listed, in sites or links."""
        self._listed = len(self.sites)

    def is_listed(self, name: str) -> bool:
        """Whether `name` refers to one of the sites that the user has listed."""
        return any(index < self._listed for key in self._keys for index in key.get(name))

    def add_network(self, name: str, place: str) -> None:
        """Have a carrier's network of this name, even if the sites are closed."""
        if not self.knows(name):
            self._add(Site(name, network=True), place)

    def bar_transit(self, name: str, place: str) -> bool:
        """Let no route pass through a site, unless its table says otherwise. True if barred."""
        self.add_new([(name, place)])
        found = [index for index in self._names.get(name) if not self.sites[index].network]
        for index in found if not self._says_transit else ():
            self.sites[index] = replace(self.sites[index], transit=False)
        return bool(found) and not self._says_transit

    def add_new(self, names: Iterable[tuple[str, str]]) -> None:
        """Make a site of each name, given with its place, that is none yet."""
        for name, place in () if self.closed else names:
            if name and not (is_broken(name) or self.knows(name)):
                with blaming(place):
                    self._add(Site(unicodedata.normalize("NFC", str(name))), place)

    def finder(self, references: Collection[str], heading: str = "") -> Callable[[str], int]:
        """Looks up the `references` under a heading, first by the key that most of them fit."""
        keys, sample = self._keys, list(references)[: 2 * MOST_SITES]
        if len(keys) > 1:
            by_id = bool(heading) and _is_id_heading(heading)
            fit = {key: sum(len(key.get(text)) == 1 for text in sample if text) for key in keys}
            words = _words(heading) & _ID_WORDS
            keys = sorted(
                keys,
                key=lambda k: (-fit[k], words.isdisjoint(_words(k.heading)), by_id and not k.is_id),
            )
        return cache(partial(self._find, keys))

    def _find(self, keys: list[_Key], name: str) -> int:
        if not name:
            raise InputError("a site name is missing")
        check_cell(name, "a site's name")
        for key in keys:
            if len(alike := key.get(name)) == 1:
                key.on_use()
                return alike[0]
        if alike := next(filter(None, (key.get(name) for key in keys)), []):
            raise InputError(
                f"'{name}' could be {' or '.join(self.sites[i].name for i in alike[:3])}"
            )
        raise InputError(f"unknown site '{name}'{nearest(name, keys[0].exact)}")

    def note_near_names(self, reading: Reading, listed: int) -> None:
        """Warn of names that differ by a stray character. The first `listed` came from a table."""
        first: dict[str, int] = {}
        pairs: dict[int, int] = {}
        for index, site in enumerate(self.sites):
            for spelling in _slips(site.name, index >= listed):
                if (other := first.setdefault(spelling, index)) != index:
                    pairs.setdefault(index, other)
        for index, other in list(pairs.items())[:5]:
            reading.note(
                f"{self.places[index]}: '{self.sites[index].name}' is nearly the same as "
                f"'{self.sites[other].name}'. They are taken to be two sites."
            )


def _slips(name: str, by_letter: bool) -> set[str]:
    """A name as a number, without punctuation and accents and, `by_letter`, without any letter."""
    words = re.findall(r"[^\W\d_]+|\d+", re.sub(r"[\u0300-\u036f]", "", _decomposed(name)))
    bare = "".join(f"<{word}>" if word.isdigit() else word for word in words) or name
    spellings, start = {bare, f"={stored_as(name)}"}, 0
    for word in words if by_letter else ():
        start = bare.index(word, start)
        if len(word) > 4 and not word.isdigit():  # "Hub A" and "Hub B" differ on purpose
            spellings |= {bare[:at] + bare[at + 1 :] for at in range(start, start + len(word))}
        start += len(word)
    return spellings


def _decomposed(name: str) -> str:
    return unicodedata.normalize("NFKD", name[:60]).casefold()


def _words(heading: str) -> set[str]:
    return {token.word for token in tokens(heading)}


def _is_id_heading(heading: str) -> bool:
    words = _words(heading) - {"name"}
    return bool(words & _ID_WORDS) or letters(heading) in ("siteid", "nodeid", "") or heading == "#"


def _alias_columns(table: Table) -> dict[int, _Key]:
    """The other columns that may name a site: its id, code, city and so on."""
    keys = {}
    for at, heading in enumerate(table.headings):
        fit, is_id = column_named("sites", heading), _is_id_heading(heading)
        named = (fit and fit[0] == "name") or "name" in heading.casefold()
        if at not in table.columns.values() and (is_id or named):
            keys[at] = _Key(heading, partial(table.also_used.add, at))
    return keys


def _are_distinct(records: list[tuple[str, Row, list[str]]], at: int) -> bool:
    return len({cells[at] for _, _, cells in records} - {""}) == len(records)


def refuse_far_too_many(table: Table) -> None:
    """Refuse, before any slow work, more names than all the ways to call each site explain."""
    ends = ("name",) if table.role == "sites" else ("from", "to")
    spots = [at for name, at in table.columns.items() if name in ends or table.corner is not None]
    names = {cells[at] for at in spots for _, cells in table.body if at < len(cells)}
    names.update(table.headings if table.corner is not None else ())
    check_site_count(len(names) // _MOST_SPELLINGS, table.place)
