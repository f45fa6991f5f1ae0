"""Adding links until every demand has a path, in every failure that it must survive."""

from collections.abc import Callable, Collection, Iterable, Iterator

from trunkline.core.metric.build import Root
from trunkline.core.metric.candidates import Candidates
from trunkline.core.routing.restrictions import has_limit
from trunkline.core.routing.rules import (
    Hazard,
    limits_of,
    link_latencies,
    planned_failures,
    risk_groups,
)
from trunkline.core.routing.walks import shortest_walks

_NEAREST = 12  # links of each site that a new path tries before it tries all


class Joiner:
    """Grows `links`. Only whether paths exist matters here, and not which of them routers take."""

    def __init__(self, candidates: Candidates, links: Iterable[int]) -> None:
        self._candidates, self._problem = candidates, candidates.problem
        self._transit = [site.transit for site in self._problem.sites]
        self._groups = risk_groups(self._problem)
        self.links: dict[int, None] = {}
        self._at: list[list[tuple[int, int]]] = [[] for _ in self._transit]
        self._add(links)

    def join(self) -> bool:
        """Give every demand its paths. Returns False if no choice of links could."""
        roots = self._candidates.roots
        wanted = [(root.site, {site for site, _ in root.demands}) for root in roots]
        if not self._join_in(wanted, (), -1):
            return False
        protected = [pair for pair, root in zip(wanted, roots, strict=True) if root.is_protected]
        # A link that is added from here on is one that the demands can do without.
        for failure in planned_failures(self._problem, self.links) if protected else ():
            site = int(failure.key) if failure.kind == "site" else -1
            if not self._join_in(protected, self._down_in(failure), site):
                return False
        return True

    def shorten(self) -> None:
        """Add the quickest or most direct path of each demand that has none within its limit."""
        latency = link_latencies(self._problem).tolist()
        for root in self._candidates.roots:
            limits = [(site, limits_of(d)) for site, d in root.demands if has_limit(d)]
            self._shorten(root, [(s, most.latency) for s, most in limits], latency.__getitem__)
            self._shorten(root, [(s, most.hops) for s, most in limits], lambda _: 1.0)

    def _shorten(
        self, root: Root, limits: list[tuple[int, float]], length: Callable[[int], float]
    ) -> None:
        def shortest(
            links_at: Callable[[int], Iterable[int]],
        ) -> dict[int, tuple[float, list[int]]]:
            def entries(site: int) -> Iterator[tuple[int, int, float]]:
                for link in links_at(site) if self._transit[site] or site == root.site else ():
                    if self._leads(link, other := self._candidates.other_end(link, site)):
                        yield other, link, length(link)

            return {site: (far, [*path]) for site, far, path in shortest_walks(root.site, entries)}

        if not (limits := [(site, most) for site, most in limits if most < float("inf")]):
            return
        now = shortest(lambda site: (link for link, _ in self._at[site]))
        if late := [site for site, most in limits if site in now and now[site][0] > most]:
            best = shortest(self._candidates.near.__getitem__)
            self._add(link for site in late for link in best[site][1])

    def _add(self, links: Iterable[int]) -> None:
        for link in links:
            if link not in self.links:
                self.links[link] = None
                a, b = self._candidates.a[link], self._candidates.b[link]
                self._at[a].append((link, b))
                self._at[b].append((link, a))

    def _leads(self, link: int, start: int) -> bool:
        return not self._candidates.one_way or self._candidates.a[link] == start

    def _down_in(self, failure: Hazard) -> Collection[int]:
        if isinstance(failure.key, str):
            return set(self._groups[failure.key])
        return set(self._candidates.near[failure.key]) if failure.kind == "site" else {failure.key}

    def _join_in(
        self, wanted: list[tuple[int, set[int]]], down: Collection[int], failed_site: int
    ) -> bool:
        """Join each root to its sites, while the links `down` are."""
        joined: set[int] = set()
        is_shared = False  # whether all transit sites in `joined` reach just those
        for root, sites in (pair for pair in wanted if pair[0] != failed_site):
            if not (is_shared and self._transit[root] and root in joined):
                joined = self._reaching(root, root, down, {root})
                is_shared = self._transit[root] and not self._candidates.one_way
            for site in sorted(sites - joined - {failed_site}, key=self._by_traffic):
                if site not in joined:
                    path = self._path(site, root, joined, down, _NEAREST)
                    if not (path := path or self._path(site, root, joined, down, None)):
                        return False
                    self._add(path[1])
                    self._reaching(path[0], root, down, joined)
        return True

    def _by_traffic(self, site: int) -> tuple[float, int]:
        return -self._candidates.traffic[site], site

    def _reaching(self, start: int, root: int, down: Collection[int], found: set[int]) -> set[int]:
        """Add to `found` the sites that reach the root through `start`."""
        waiting, transit, one_way = [start], self._transit, self._candidates.one_way
        for site in waiting:
            for link, other in self._at[site] if transit[site] or site == root else ():
                if other in found or link in down or (one_way and not self._leads(link, other)):
                    continue
                found.add(other)
                waiting.append(other)
        return found

    def _path(
        self, start: int, root: int, joined: set[int], down: Collection[int], most: int | None
    ) -> tuple[int, tuple[int, ...]] | None:
        """The cheapest links to add, from `start` to a site that reaches the root; and which."""
        candidates = self._candidates

        def exits(site: int) -> Iterator[tuple[int, int, float]]:
            for link in (*(link for link, _ in self._at[site]), *candidates.near[site][:most]):
                other = candidates.other_end(link, site)
                is_open = self._transit[other] or other == root
                if is_open and link not in down and self._leads(link, site):
                    yield other, link, 0.0 if link in self.links else candidates.entry[link]

        return next(((s, path) for s, _, path in shortest_walks(start, exits) if s in joined), None)
