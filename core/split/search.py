"""The search for split designs: the whole network at once, or a large one region by region."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from trunkline.core.design import Design, Part, build_design
from trunkline.core.pricing.offers import most_loads
from trunkline.core.problem import Problem, Route
from trunkline.core.split.choice_of_links import LinkChooser
from trunkline.core.split.first_loading import first_loading
from trunkline.core.split.loading import Loading
from trunkline.core.split.parameters import USUAL, SplitParameters
from trunkline.core.split.region import Region
from trunkline.core.split.region_search import RegionSearch
from trunkline.core.support.achieved import Achieved


class SplitSearch:
    """`cost` and `best` describe the cheapest design found, once there is one.

    It never reads the clock: about four million units of `work` take a second.
    """

    def __init__(
        self,
        problem: Problem,
        seed: Sequence[int],
        start: Design | None = None,
        parameters: SplitParameters = USUAL,
    ) -> None:
        self._problem, self._rng, self._p = problem, np.random.default_rng(seed), parameters
        self.counts: dict[str, Achieved] = defaultdict(Achieved)
        self.met_singular_basis = False
        self._loading = Loading.of(problem, start) if start else None
        self._finish = math.inf
        self._steps = self._run()
        self.work, self.stalled = 0, False

    @property
    def cost(self) -> float:
        """The whole cost of the best design; infinite if there is none."""
        return self._loading.cost if self._loading else math.inf

    @property
    def extra_parts(self) -> int:
        """How many more parts than demands the best design has."""
        return self._loading.extra_parts if self._loading else 0

    def best(self) -> tuple[list[Route], dict[int, list[Part]]]:
        """The best design's routes and splits, as `build_design` takes them."""
        assert self._loading
        return self._loading.routing()

    def adopt(self, design: Design) -> None:
        """Go on from a design found elsewhere, if it is cheaper."""
        if design.cost < self.cost * (1 - 1e-12):
            self._loading = Loading.of(self._problem, design)
            self._steps, self.stalled = self._run(), False

    def start_from(self, routes: Sequence[Route]) -> None:
        """Go on from whole routes that keep the rules but need not fit, if there is no design."""
        routed = list(zip(routes, self._problem.demands, strict=True))
        usable = most_loads(self._problem) > 0
        if self.cost == math.inf and all(usable[list(route)].all() for route, _ in routed):
            self._loading = Loading(self._problem, ({r: demand.volume} for r, demand in routed))
            self._steps, self.stalled = self._run(), False

    def advance(self, work: float, work_left: float) -> None:
        """Spend about `work`, planning to have merged parts by the time `work_left` is spent."""
        end, self._finish = self.work + work, self.work + work_left
        while self.work < end and not self.stalled:
            spent = next(self._steps, None)
            self.stalled = spent is None
            self.work += (spent or 0) + 1

    def wrap_up(self) -> None:
        """Merge the parts whose being apart saves nothing."""
        if self._loading and not self._loading.overload:
            self._loading.merge_parts(range(len(self._problem.demands)))

    def _run(self) -> Iterator[int]:
        """The whole search, which yields the work of each piece and ends when it has stalled."""
        p = self._p.regions
        chooser = LinkChooser(self._problem, self._rng, p)
        yield chooser.work
        if self._loading is None:
            self._loading = yield from first_loading(self._problem, chooser, p)
        if self._loading and self._loading.carried:
            if len(chooser.usable) <= p.most_links_at_once:
                links = chooser.usable.tolist()
                yield from self._search_region(self._loading, links, p.stalling * len(links) ** 2)
            else:
                yield from self._search_regions(self._loading, chooser)
        self.wrap_up()

    def _search_regions(self, loading: Loading, chooser: LinkChooser) -> Iterator[int]:
        p, fruitless = self._p.regions, 0
        while fruitless < p.fruitless_regions * len(loading.carried):
            before, chooser.work = (sum(loading.overload.values()), loading.cost), 0
            centres = sorted(loading.overload or loading.carried)
            sites = int(self._rng.integers(p.fewest_sites, p.most_sites + 1))
            sites += min(2 * fruitless, p.most_widening) if loading.overload else 0
            centre = centres[self._rng.integers(len(centres))]
            links = chooser.around(
                loading, centre, sites, spare=sites * (1 + bool(loading.overload))
            )
            yield chooser.work
            yield from self._search_region(loading, links, p.patience * len(links))
            gained = (sum(loading.overload.values()), loading.cost) < before
            fruitless = 0 if gained else fruitless + 1

    def _search_region(self, loading: Loading, links: list[int], patience: float) -> Iterator[int]:
        region = Region(loading, links)
        if not len(region.volume):
            return
        search = RegionSearch(loading, region, self._rng, self._p, self.counts)
        counted = loading.work

        def metered(steps: Iterator[None]) -> Iterator[int]:
            nonlocal counted
            for _ in chain(steps, [None]):
                before, counted = counted, search.work + loading.work
                self.met_singular_basis |= bool(search.singular_bases)
                yield counted - before

        began = gained_at = self.work
        tidying = self._p.regions.tidying * len(links)
        yield from metered(search.begin())
        while (cost := search.cost) < math.inf:
            yield from metered(search.outing())
            gained_at = self.work if search.cost < cost * (1 - 1e-9) else gained_at
            closing = self._finish - self.work < min(tidying, 0.1 * self._finish)
            stalled = self.work - gained_at > patience + (gained_at - began) / 2
            if (closing or stalled) and not search.is_tidy:
                yield from metered(search.tidy())
            if stalled:
                return


def searches_all_at_once(problem: Problem, p: SplitParameters = USUAL) -> bool:
    """Whether the network is small enough to be one region, where a start matters little."""
    return int(np.count_nonzero(most_loads(problem))) <= p.regions.most_links_at_once


def fewer_parts(problem: Problem, design: Design) -> Design:
    """The same design with parts joined wherever that costs nothing."""
    if not design.splits:
        return design
    loading = Loading.of(problem, design)
    loading.merge_parts(design.splits)
    routes, splits = loading.routing()
    return build_design(problem, routes, None, splits)
