"""The candidate links of a problem: listed, in a matrix, or every pair of its sites."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import combinations, count, repeat, starmap
from statistics import median
from typing import Any

from trunkline.core.columns import TABLES
from trunkline.core.errors import InputError
from trunkline.core.formats.source import SCREENFUL, Reading
from trunkline.core.formats.tables.parts.matrix import is_one_sided, larger_way, read_matrix
from trunkline.core.formats.tables.parts.records import Records, like, numbered_pairs
from trunkline.core.formats.tables.parts.risks import read_risks
from trunkline.core.formats.tables.parts.sites import SiteList
from trunkline.core.formats.tables.table import Table
from trunkline.core.formats.twins import Pair, returns_among, twins_among
from trunkline.core.problem import UNMEASURED, Link
from trunkline.core.routing.geometry import distance_between, pair_distances
from trunkline.core.support.text import counted
from trunkline.core.tariff import InService, Quote, Tariff, check_amount

_RULES = [c.name for c in TABLES["links"].columns if c.name not in ("from", "to", "distance", "id")]
# What a link has or pays once, and so must not be copied to another.
_ONCE = ("installed", "installed_cost", "setup_cost", "min_capacity")


class LinkList:
    """The links so far. One may have no distance, which is fine if nothing uses it.

    If they are `directed`, each serves only the way from its first site to its second.
    """

    def __init__(self, sites: SiteList, tariff: Tariff, reading: Reading, directed: bool) -> None:
        self.links: list[Link] = []
        self.sites, self.directed = sites, directed
        self._tariff, self._reading = tariff, reading
        self._unmeasured: dict[int, str] = {}
        self._by_coordinates = False

    def read(self, table: Table, *, from_demands: bool, sampled: bool = False) -> None:
        """Take the links of a list or matrix.

        Rows `from_demands` may join a site to itself, and `sampled` ones repeat their links.
        """
        if table.corner is None:
            self._read_list(table, from_demands, sampled)
        else:
            self._read_matrix(table)
        if not table.sheet.saved:
            self._check_against_coordinates(table)

    def _read_list(self, table: Table, from_demands: bool, sampled: bool) -> None:
        records, names = Records(table), [name for name in _RULES if name in table.columns]
        a, b = records.ends(self.sites)
        distances = records.values("distance")
        rules = [read_risks(records) if n == "risks" else records.values(n) for n in names]
        skipped = [index for index in range(records.count) if a[index] == b[index] is not None]
        for index in skipped if not from_demands else ():
            if distances[index] != 0 or names:  # as a matrix written out as a list has
                records.fault(index, f"a link from '{self.sites.sites[a[index]].name}' to itself")
        if sampled:
            first: dict[Pair, int] = {}
            skipped += (
                n for n, ends in enumerate(zip(a, b, strict=True)) if first.setdefault(ends, n) != n
            )
        rows, ids, a, b, distances, *rules = records.sound(
            list(range(records.count)), records.ids(), a, b, distances, *rules, skipped=skipped
        )
        for index in (index for index, far in enumerate(distances) if far is None):
            distances[index] = self._measure(
                index, (a[index], b[index]), records.place(rows[index])
            )
        if "distance" in table.columns and self._by_coordinates:
            self._reading.note(f"{table.place}: blank distances come from the coordinates.")
        given: dict[str, list[Any]] = dict(zip(names, rules, strict=True))
        if "forbidden" in given:
            flags = zip(given.get("allowed", repeat(True)), given.pop("forbidden"), strict=False)
            given["allowed"] = [allowed and not forbidden for allowed, forbidden in flags]
        self._make(len(ids), id=ids, a=a, b=b, distance=distances, **given)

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
        if self.directed and name != "installed" and not only_marks and is_one_sided(values):
            self.add_returns(table.place)

    def _matrix_values(self, table: Table) -> dict[Pair, float]:
        cells = read_matrix(table, self.sites)
        if self.directed:
            return {(a, b): value for (a, b), value in cells.items() if value and a != b}
        values, uneven = larger_way(cells)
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
            return UNMEASURED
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

    def _keep(self, kept: Sequence[int]) -> None:
        """Have only the links at these positions. One may be given twice."""
        unknown = self._unmeasured
        self._unmeasured = {new: unknown[old] for new, old in enumerate(kept) if old in unknown}
        self.links = [self.links[index] for index in kept]

    def add_returns(self, place: str) -> None:
        """Give each link that has none a link the other way, where the file knows no direction."""
        ways, size = {(k.a, k.b) for k in self.links}, len(self.links)
        lone = [index for index, k in enumerate(self.links) if (k.b, k.a) not in ways]
        for name in _ONCE:
            if any(getattr(self.links[index], name) for index in lone):
                raise InputError(
                    f"{place}: direction is directed, but these links have none, and their "
                    f"'{name}' would count once each way. List each way on its own"
                )
        ids = self._free_ids()
        self._keep([*range(size), *lone])
        self.links[size:] = [
            replace(
                k,
                id=next(ids),
                a=k.b,
                b=k.a,
                metric=k.reverse_metric or k.metric,
                measured_load=k.measured_reverse_load,
            )
            for k in self.links[size:]
        ]
        for index in (*lone, *range(size, len(self.links))):
            self.links[index] = replace(
                self.links[index], reverse_metric=None, measured_reverse_load=None
            )
        if lone:
            self._reading.note(f"{place} gives no directions, so each pair has a link each way.")

    def lists_ways(self) -> bool:
        """Whether most rows have a metric and a row the other way, as a list of interfaces has."""
        ends = [(k.a, k.b) for k in self.links if k.metric and not k.reverse_metric]
        return 4 * len(returns_among(ends)) > len(self.links)

    def drop_returns(self, table: Table) -> None:
        """Of a directed graph in which only some edges return, make one link of each such two."""
        ends = [(k.a, k.b) for k in self.links]
        if twins_among(ends):
            return
        twins = returns_among(ends, _kinds(self.links))
        pairs = {i: _aligned(self.links[i], self.links[j]) for i, j in twins}
        if any(_worse(one, other) != _worse(other, one) for one, other in pairs.values()):
            self._reading.note(
                f"{table.place}: these are one-way, and some differ from those that return, so "
                "each is a link of its own."
            )
            return
        for index, pair in pairs.items():
            self.links[index] = _worse(*pair)
        self._keep(sorted(set(range(len(ends))) - {j for _, j in twins}))
        if "id" not in table.columns:
            self.links = [replace(k, id=str(n)) for n, k in enumerate(self.links, 1)]
        self._reading.note(
            f"{table.place}: these are one-way. Each makes one link with any that returns."
            + " Where the two differ, the worse counts." * any(a != b for a, b in pairs.values())
        )

    def merge_both_ways(self, place: str) -> None:
        """If every link is listed both ways, make the two one link."""
        if not (twins := both_ways(self.links)):
            return
        pairs = [_aligned(self.links[i], self.links[j]) for i, j in twins]
        uneven = sum(link != twin for link, twin in pairs)
        self._keep([first for first, _ in twins])
        self.links = list(starmap(_worse, pairs))
        self._reading.note(
            f"{place}: every link is listed both ways, and is taken to be one link. "
            + f"Where the two differ ({counted(uneven, 'link')}), the worse counts. " * bool(uneven)
            + "The setting reverse_links = separate keeps both."
        )

    def join_every_pair(self, *, each_way: bool) -> None:
        """Make every pair of sites a link, or a link `each_way`. Networks are left out."""
        places = [index for index, site in enumerate(self.sites.sites) if not site.network]
        sites, pairs = [self.sites.sites[i] for i in places], list(combinations(places, 2))
        distances: Sequence[float | None]
        if all(site.x is not None for site in sites):
            distances = pair_distances(sites, self.sites.geographic)
            check_amount(max(distances, default=0.0), "the distance between two sites")
        else:
            distances = list(map(self._between, pairs))
        if each_way:
            pairs, distances = pairs + [(b, a) for a, b in pairs], [*distances, *distances]
        self._unmeasured = {index: "" for index, far in enumerate(distances) if far is None}
        known = (UNMEASURED if far is None else far for far in distances)
        self._make(len(pairs), **numbered_pairs(pairs), distance=known)
        self._by_coordinates = True

    def fill(self, name: str, table: Table) -> None:
        """Take one of the links' columns from a matrix or list of its own."""
        if table.corner is not None:
            values = self._matrix_values(table)
        else:
            other = LinkList(self.sites, self._tariff, self._reading, self.directed)
            other.read(table, from_demands=True)
            given = (k for index, k in enumerate(other.links) if index not in other._unmeasured)
            values = {self._way(k.a, k.b): k.distance for k in given}
        if self.directed and name not in _ONCE:
            values = {(b, a): value for (a, b), value in values.items()} | values
        for ends, value in values.items():
            found = self._by_way.get(ends, [])
            if name in _ONCE and len(found) > 1:
                self._reading.fault(
                    table.place,
                    f"links {self.ids(found, 'and')} are parallel, so one cell cannot give their "
                    f"capacity; give it in the links table's '{name}' column",
                )
            for index in found:
                change: dict[str, Any] = {name: value}
                self.links[index] = replace(self.links[index], **change)
                if name == "distance":
                    self._unmeasured.pop(index, None)

    def _way(self, a: int, b: int) -> Pair:
        return (a, b) if self.directed or a < b else (b, a)

    @cached_property
    def _by_way(self) -> dict[Pair, list[int]]:
        found = defaultdict(list)
        for index, link in enumerate(self.links):
            found[self._way(link.a, link.b)].append(index)
        return found

    def _free_ids(self) -> Iterator[str]:
        taken = {link.id for link in self.links}
        return (name for name in map(str, count(len(self.links) + 1)) if name not in taken)

    @cached_property
    def _offered_ids(self) -> Iterator[str]:
        return self._free_ids()

    def ids(self, positions: Sequence[int], word: str) -> str:
        """The first few of these links, such as "b or c"."""
        return f" {word} ".join(self.links[index].id for index in positions[:4])

    def between(self, ends: Pair, name: str, distance: float | None, place: str) -> list[int]:
        """The links from one site to another, or the pair's link with this id, or a new one."""
        a, b = ends
        if a == b:
            raise InputError(f"a circuit from '{self.sites.sites[a].name}' to itself")
        found, back = self._by_way[self._way(a, b)], self._by_way[self._way(b, a)]
        named = [index for index in {*found, *back} if self.links[index].id == name]
        if name and not named and len(found) > 1:
            raise InputError(
                f"no link '{name}' joins this pair; its links are {self.ids(found, 'and')}"
            )
        if not (named or found):
            far = self.known_distance(back[0]) if back and distance is None else distance
            far = self._measure(len(self.links), ends, place) if far is None else far
            self.links.append(Link(next(self._offered_ids), a, b, far, self._tariff))
            found.append(len(self.links) - 1)
        for index in (*found, *back):
            if distance is not None and index in self._unmeasured:
                del self._unmeasured[index]
                self.links[index] = replace(self.links[index], distance=distance)
        return named or found

    def known_distance(self, index: int) -> float | None:
        """A link's distance, if anything gives it."""
        return None if index in self._unmeasured else self.links[index].distance

    def add_offers(self, offers: Iterable[tuple[Sequence[int], Quote | InService]]) -> None:
        """Give the links at some positions one more quote or circuit in service, for each item."""
        by_link: dict[int, list[Any]] = defaultdict(list)
        for positions, offer in offers:
            for index in positions:
                by_link[index].append(offer)
        for index, more in by_link.items():
            link = self.links[index]
            if isinstance(more[0], Quote):
                self.links[index] = replace(link, quotes=(*link.quotes, *more))
            else:
                self.links[index] = replace(link, existing=(*link.existing, *more))

    def give_metrics(self, index: int, source: int, there: int | None, back: int | None) -> None:
        """Give a link the metrics of a circuit on it: from the site `source`, and back."""
        link = self.links[index]
        given = (there, back or there) if source == link.a else (back or there, there)
        own = link.metric, link.reverse_metric or link.metric
        for old, new in zip(own, given, strict=True):
            if old and new and old != new:
                raise InputError(
                    f"its link already has the metric {old}, not {new}. Circuits with metrics of "
                    "their own each need a row in the links table, and its id in a 'link' column"
                )
        self.links[index] = _with_metrics(link, own[0] or given[0], own[1] or given[1])

    def missing_distances(self, timed: bool) -> list[str]:
        """A message for each site whose lack of coordinates leaves a price or latency unknown."""
        sites, messages = self.sites, dict[int, str]()
        for index, place in self._unmeasured.items():
            if (link := self.links[index]).needs_distance(timed, sites.sites):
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


def _aligned(link: Link, twin: Link) -> tuple[Link, Link]:
    """A link, and its twin turned round to match. Each takes the metric and load it lacks."""
    twin = replace(twin, id=link.id, a=link.a, b=link.b)
    there = (link.measured_load, twin.measured_reverse_load)
    back = (twin.measured_load, link.measured_reverse_load)
    if {*there, *back} != {None}:
        out, returned = (next((x for x in two if x is not None), None) for two in (there, back))
        link, twin = (
            replace(k, measured_load=out, measured_reverse_load=returned) for k in (link, twin)
        )
    if not (link.metric or link.reverse_metric or twin.metric or twin.reverse_metric):
        return link, twin
    return (
        _with_metrics(link, link.metric or twin.reverse_metric, link.reverse_metric or twin.metric),
        _with_metrics(twin, twin.reverse_metric or link.metric, twin.metric or link.reverse_metric),
    )


def _with_metrics(link: Link, there: int | None, back: int | None) -> Link:
    return replace(link, metric=there, reverse_metric=None if back == there else back)


def _kinds(links: Sequence[Link]) -> list[float]:
    """Parallel interfaces need not be listed in one order at both ends, but their speeds match."""
    return [link.installed for link in links] if any(link.metric for link in links) else []


def _worse(link: Link, twin: Link) -> Link:
    """One link for its two ways: the longer, the slower, and the one with less installed."""
    latencies = [k.latency for k in (link, twin) if k.latency is not None]
    return replace(
        link,
        distance=max(link.distance, twin.distance, key=lambda far: (far is not UNMEASURED, far)),
        installed=min(link.installed, twin.installed),
        latency=max(latencies, default=None),
    )


def both_ways(links: Sequence[Link]) -> list[Pair]:
    """If every link has a twin that could be its way back: the positions of each two."""
    ends = [(link.a, link.b) for link in links]
    twins = twins_among(ends, _kinds(links))
    is_lone_pair = bool(twins) and len(set(ends)) == 2
    for one, other in (_aligned(links[i], links[j]) for i, j in twins):
        # Two unlike rows for a lone pair are more likely two links.
        if _worse(one, other) != _worse(other, one) or (is_lone_pair and one != other):
            return []
    return twins
