"""The candidate links of a problem: listed, in a matrix, or every pair of its sites."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import combinations, count, repeat
from statistics import median
from typing import Any

from trunkline.core.columns import TABLES
from trunkline.core.errors import InputError
from trunkline.core.formats.source import SCREENFUL, Reading
from trunkline.core.formats.tables.layout.headers import letters
from trunkline.core.formats.tables.parts.demands import note_both_directions
from trunkline.core.formats.tables.parts.matrix import larger_way, read_matrix
from trunkline.core.formats.tables.parts.records import Records, like, numbered_pairs
from trunkline.core.formats.tables.parts.sites import SiteList
from trunkline.core.formats.tables.table import Table
from trunkline.core.problem import Link
from trunkline.core.routing.geometry import distance_between, pair_distances
from trunkline.core.support.text import counted
from trunkline.core.tariff import InService, Quote, Tariff, check_amount

Pair = tuple[int, int]

_RULES = [c.name for c in TABLES["links"].columns if c.name not in ("from", "to", "distance", "id")]
_NO_DISTANCE = 1.0


class LinkList:
    """The links so far. One whose distance is not known has 1, which is fine if nothing uses it."""

    def __init__(self, sites: SiteList, tariff: Tariff, reading: Reading) -> None:
        self.links: list[Link] = []
        self.sites, self._tariff, self._reading = sites, tariff, reading
        self._unmeasured: dict[int, str] = {}
        self._by_coordinates = False

    def read(self, table: Table, *, from_demands: bool, merge: bool, sampled: bool = False) -> None:
        """Take the links of a list or matrix. With `merge`, both ways of each are one link.

        Rows `from_demands` may join a site to itself, and `sampled` ones repeat their links.
        """
        if table.corner is not None:
            self._read_matrix(table)
            return
        records, names = Records(table), [name for name in _RULES if name in table.columns]
        a, b = records.ends(self.sites)
        distances, rules = records.values("distance"), [records.values(name) for name in names]
        skipped = [index for index in range(records.count) if a[index] == b[index] is not None]
        for index in skipped if not from_demands else ():
            if distances[index] != 0 or names:  # as a matrix written out as a list has
                records.fault(index, f"a link from '{self.sites.sites[a[index]].name}' to itself")
        if sampled:
            first: dict[Pair, int] = {}
            skipped += (
                n for n, ends in enumerate(zip(a, b, strict=True)) if first.setdefault(ends, n) != n
            )
        columns: tuple[list[Any], ...] = (
            list(range(records.count)),
            records.ids(),
            a,
            b,
            distances,
            *rules,
        )
        rows, ids, a, b, distances, *rules = records.sound(*columns, skipped=skipped)
        for index in (index for index, far in enumerate(distances) if far is None):
            distances[index] = self._measure(
                index, (a[index], b[index]), records.place(rows[index])
            )
        if "distance" in table.columns and self._by_coordinates:
            self._reading.note(f"{table.place}: blank distances come from the coordinates.")
        given = dict(zip(names, rules, strict=True))
        self._note_odd_risks(table, {risk for risks in given.get("risks", ()) for risk in risks})
        if "forbidden" in given:
            flags = zip(given.get("allowed", repeat(True)), given.pop("forbidden"), strict=False)
            given["allowed"] = [allowed and not forbidden for allowed, forbidden in flags]
        self._make(len(ids), id=ids, a=a, b=b, distance=distances, **given)
        self._check_against_coordinates(table)
        if merge and not self._merge_both_ways(table.place) and not from_demands:
            note_both_directions(table, {(k.a, k.b) for k in self.links}, self.sites)

    def _note_odd_risks(self, table: Table, risks: set[str]) -> None:
        """A slip in a risk's name would let a backup share that risk."""
        first: dict[str, str] = {}
        for risk in sorted(risks)[:1000]:
            if (other := first.setdefault(letters(risk), risk)) != risk:
                self._reading.note(
                    f"{table.place}: '{other}' and '{risk}' are two different risks."
                )
        for risk in sorted(risk for risk in risks if "," in risk)[:1]:
            self._reading.note(f"{table.place}: '{risk}' is one risk; split several with ';'.")

    def _read_matrix(self, table: Table) -> None:
        name, values = next(iter(table.columns)), self._matrix_values(table)
        only_marks = name == "distance" and set(values.values()) == {1} and len(values) > 1
        if only_marks:
            self._reading.note(f"{table.place}: each 1 is taken to mark a link, not its distance.")
        columns: dict[str, Iterable[object]] = {} if only_marks else {name: values.values()}
        if "distance" not in columns:
            measured = (self._measure(n, ends, table.place) for n, ends in enumerate(values))
            columns["distance"] = list(measured)
        self._make(len(values), **numbered_pairs(values), **columns)
        self._check_against_coordinates(table)

    def _matrix_values(self, table: Table) -> dict[Pair, float]:
        values, uneven = larger_way(read_matrix(table, self.sites))
        if uneven:
            pairs = counted(uneven, "pair")
            self._reading.note(
                f"{table.place}: the two directions differ for {pairs}; the larger counts."
            )
        return values

    def _between(self, ends: Pair) -> float | None:
        a, b = (self.sites.sites[end] for end in ends)
        return distance_between(a, b, self.sites.geographic)

    def _measure(self, index: int, ends: Pair, place: str) -> float:
        """The distance of a link that gives none."""
        if (distance := self._between(ends)) is None:
            self._unmeasured[index] = place
            return _NO_DISTANCE
        check_amount(distance, f"{place}: the distance")
        self._by_coordinates = True
        return distance

    def _make(self, size: int, **columns: Iterable[object]) -> None:
        """Make all links at once, since there may be half a million. Their values are sound."""
        self.links = like(Link("", 0, 0, 0.0, self._tariff), size, **columns)

    def _check_against_coordinates(self, table: Table) -> None:
        """Lengths a thousand times those on the map are metres that do not say so."""
        sites = self.sites.sites
        if "distance" in table.columns and (self.sites.geographic or self.sites.looks_geographic):
            some = self.links[:200]
            straight = ((k.distance, distance_between(sites[k.a], sites[k.b], True)) for k in some)
            ratios = [given / direct for given, direct in straight if direct]
            named = "links.distance" in self._reading.options.units
            if ratios and 500 < median(ratios) < 5000 and not named:
                raise InputError(
                    f"{table.place}: distances are about {median(ratios):.0f} times the km between "
                    "the coordinates. If they are metres, give --unit links.distance=m"
                )

    def _merge_both_ways(self, place: str) -> bool:
        if not (twins := both_ways(self.links)):
            return False
        uneven = sum(
            a != b
            for a, b in ((self.links[i], _turned(self.links[j], self.links[i])) for i, j in twins)
        )
        self._unmeasured = {
            n: self._unmeasured[i] for n, (i, _) in enumerate(twins) if i in self._unmeasured
        }
        self.links = [_worse(self.links[i], self.links[j]) for i, j in twins]
        self._reading.note(
            f"{place}: every link is listed both ways, and is taken to be one link. "
            + f"Where the two differ ({counted(uneven, 'link')}), the worse counts. " * bool(uneven)
            + "The setting reverse_links = separate keeps both."
        )
        return True

    def join_every_pair(self) -> None:
        """Make every pair of sites a link."""
        sites, pairs = self.sites.sites, list(combinations(range(len(self.sites.sites)), 2))
        if all(site.x is not None for site in sites):
            distances = pair_distances(sites, self.sites.geographic)
            check_amount(max(distances, default=0.0), "the distance between two sites")
        else:
            known = list(map(self._between, pairs))
            distances = [_NO_DISTANCE if far is None else far for far in known]
            self._unmeasured = {index: "" for index, far in enumerate(known) if far is None}
        self._make(len(pairs), **numbered_pairs(pairs), distance=distances)
        self._by_coordinates = True

    def fill(self, name: str, table: Table) -> None:
        """Take one of the links' columns from a matrix or list of its own."""
        if table.corner is not None:
            values = self._matrix_values(table)
        else:
            other = LinkList(self.sites, self._tariff, self._reading)
            other.read(table, from_demands=True, merge=False)
            given = (k for index, k in enumerate(other.links) if index not in other._unmeasured)
            values = {_pair(k.a, k.b): k.distance for k in given}
        for pair, value in values.items():
            for index in self._by_pair.get(pair, ()):
                change: dict[str, Any] = {name: value}
                self.links[index] = replace(self.links[index], **change)
                if name == "distance":
                    self._unmeasured.pop(index, None)

    @cached_property
    def _by_pair(self) -> dict[Pair, list[int]]:
        found = defaultdict(list)
        for index, link in enumerate(self.links):
            found[_pair(link.a, link.b)].append(index)
        return found

    @cached_property
    def _free_ids(self) -> Iterator[str]:
        taken = {link.id for link in self.links}
        return (name for name in map(str, count(len(self.links) + 1)) if name not in taken)

    def between(self, ends: Pair, name: str, distance: float | None, place: str) -> list[int]:
        """The links of a pair, or the one with this id. A pair that has none gets one."""
        if ends[0] == ends[1]:
            raise InputError(f"a circuit from '{self.sites.sites[ends[0]].name}' to itself")
        found = self._by_pair[_pair(*ends)]
        if not found:
            far = self._measure(len(self.links), ends, place) if distance is None else distance
            self.links.append(Link(next(self._free_ids), *ends, far, self._tariff))
            found.append(len(self.links) - 1)
        for index in found if distance is not None else ():
            if self._unmeasured.pop(index, None) is not None:
                self.links[index] = replace(self.links[index], distance=distance or 0.0)
        named = [index for index in found if self.links[index].id == name]
        if name and not named and len(found) > 1:
            ids = ", ".join(self.links[index].id for index in found[:5])
            raise InputError(f"no link '{name}' joins this pair; its links are {ids}")
        return named or found

    def known_distance(self, index: int) -> float | None:
        """A link's distance, if anything gives it."""
        return None if index in self._unmeasured else self.links[index].distance

    def add_offer(self, index: int, offer: Quote | InService) -> None:
        """Give a link one more quote or circuit in service."""
        link = self.links[index]
        if isinstance(offer, Quote):
            self.links[index] = replace(link, quotes=(*link.quotes, offer))
        else:
            self.links[index] = replace(link, existing=(*link.existing, offer))

    def missing_distances(self, has_latency_limits: bool) -> list[str]:
        """A message for each site whose lack of coordinates leaves a price or latency unknown."""
        circuits, sites, messages = self._tariff.circuits, self.sites, dict[int, str]()
        priced = any(c.distance_cost or c.min_distance or c.max_distance for c in circuits)
        for index, place in self._unmeasured.items() if priced or has_latency_limits else ():
            link = self.links[index]
            timed = has_latency_limits and link.latency is None
            if link.allowed and (timed or (priced and not link.quotes)):
                for end in (link.a, link.b):
                    if end not in messages and sites.sites[end].x is None:
                        messages[end] = (
                            f"{place or sites.places[end]}: site '{sites.sites[end].name}' has no "
                            "coordinates; give them in a sites table (--sites), or give its "
                            "links' distances in a links table (--links)"
                        )
        return list(messages.values())[:SCREENFUL]

    def note_likely_degrees(self) -> None:
        """Plain x and y are never taken for degrees, so say if they look like them."""
        if self._by_coordinates and self.sites.looks_geographic:
            self._reading.note(
                "x and y look like degrees, but are taken as a flat map. If they are degrees, give "
                "--column sites.longitude=x --column sites.latitude=y."
            )


def _pair(a: int, b: int) -> Pair:
    return (a, b) if a < b else (b, a)


def _turned(link: Link, like: Link) -> Link:
    return replace(link, id=like.id, a=like.a, b=like.b)


def _worse(link: Link, twin: Link) -> Link:
    """One link for its two ways: the longer, the slower, and the one with less installed."""
    latencies = [k.latency for k in (link, twin) if k.latency is not None]
    return replace(
        link,
        distance=max(link.distance, twin.distance),
        installed=min(link.installed, twin.installed),
        latency=max(latencies, default=None),
    )


def both_ways(links: Sequence[Link]) -> list[Pair]:
    """If every link is also listed the other way: the positions of each one and its twin."""
    if not links or not any((k.b, k.a) == (links[0].a, links[0].b) for k in links):
        return []
    ways = Counter((link.a, link.b) for link in links)
    if any(ways.get((b, a)) != number for (a, b), number in ways.items()):
        return []
    waiting: dict[Pair, deque[int]] = defaultdict(deque)
    twins = []
    for index, link in enumerate(links):
        if waiting[link.b, link.a]:
            twins.append((waiting[link.b, link.a].popleft(), index))
        else:
            waiting[link.a, link.b].append(index)
    for one, other in ((links[i], _turned(links[j], links[i])) for i, j in twins):
        # Two unlike rows for a lone pair are more likely two links.
        if _worse(one, other) != _worse(other, one) or (len(ways) == 2 and one != other):
            return []
    return sorted(twins)
