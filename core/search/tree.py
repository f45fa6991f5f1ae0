"""A spanning tree that carries all traffic, and the moves that change it.

Every site but the root has a link to its parent, and arrays by site describe that link. `order`
lists the sites depth first, so the subtree of site u is `order[start[u] : end[u]]`.
"""

import numpy as np

from trunkline.core.problem import Problem, Route
from trunkline.core.routing.pairs import traffic_sent
from trunkline.core.routing.ways import ways_of
from trunkline.core.search.tree_prices import TreePrices
from trunkline.core.support.arrays import Floats, Ints

MOST_NEW_ROOTS = 6


class Tree:
    """`load` is both ways together, and `outflow` what leaves a subtree less what enters it."""

    def __init__(self, problem: Problem, prices: TreePrices) -> None:
        self._prices, self._is_duplex = prices, ways_of(problem).duplex
        self.sites = len(problem.sites)
        sent = traffic_sent(problem)
        self._surplus = sent.sum(axis=1) - sent.sum(axis=0)
        self._total = sent.sum(axis=1) + sent.sum(axis=0)
        # With each site's total taken off the diagonal, a subtree's rows sum to the traffic that
        # crosses its link: above 0 at the sites outside, and below 0 at those inside.
        self._traffic = sent + sent.T - np.diag(self._total)
        self._closed = np.array([0.0 if site.transit else np.inf for site in problem.sites])
        self._sums, self._places = np.zeros(self.sites + 1), np.arange(self.sites)
        self._table = prices.price
        self.set_parents(self._grown())

    def _grown(self) -> list[int]:
        """From the busiest site, each next joins where it is cheapest (Prim), detours charged."""
        prices, waiting = self._prices, np.ones(self.sites, dtype=bool)
        level = self._level(np.full(1, np.median(self._total[self._total > 0])), 0.0)[0]
        price = prices.price[level]
        site = int((self._total - self._closed).argmax())
        least, parent = np.full(self.sites, np.inf), np.full(self.sites, site)
        depth = np.zeros(self.sites)
        for _ in range(self.sites - 1):
            waiting[site] = False
            offered = price[prices.kind[site]] + depth[site] + self._closed[site]
            better = waiting & (offered < least)
            least[better], parent[better] = offered[better], site
            site = int(np.flatnonzero(waiting)[least[waiting].argmin()])
            depth[site] = depth[parent[site]] + 0.1 * price[prices.kind[site, parent[site]]]
        return [-1 if site == above else above for site, above in enumerate(parent.tolist())]

    def set_parents(self, parents: list[int]) -> None:
        """Become this tree. The root's parent is -1."""
        self.parent, self._children = list(parents), [list[int]() for _ in parents]
        for site, above in enumerate(parents):
            if above >= 0:
                self._children[above].append(site)
        self.root = parents.index(-1)
        self._order: Ints = np.array(self._depth_first(self.root))
        self._size, rows, self._outflow = (
            np.ones(self.sites, int),
            self._traffic.copy(),
            self._surplus.copy(),
        )
        for site in self._order[:0:-1].tolist():
            self._size[parents[site]] += self._size[site]
            self._outflow[parents[site]] += self._outflow[site]
            rows[parents[site]] += rows[site]
        self._start: Ints = np.zeros(self.sites, dtype=np.int64)
        self._index()
        self._load: Floats = rows.clip(0.0).sum(axis=1)
        self._kind: Ints = self._prices.kind[self._places, parents]
        self.use_prices(self._table)

    def use_prices(self, table: Floats) -> None:
        """Make later moves by these prices."""
        self._table, self._flat, self._width = table, table.ravel(), table.shape[1]
        self._paid = self._price(self._load, self._outflow)

    def link_costs(self, table: Floats | None = None) -> Floats:
        """What each link costs: truly, or by these prices."""
        table = self._prices.price if table is None else table
        return np.asarray(table[self._level(self._load, self._outflow), self._kind])

    def move_subtree(self, site: int, noise: Floats, picks: Ints) -> None:
        """Cut the site's link, and join the two parts where the cost less `noise` is least.

        With Gumbel noise this draws among all ways to join them by their Boltzmann weights.
        `picks` are random numbers that choose the ends to try inside a large subtree.
        """
        first, size, above = self._start[site], self._size[site], self.parent[site]
        inside = self._order[first : first + size]
        load, outflow, detour = self._detours(site, inside)
        price = self._table[self._level(self._load[site], self._outflow[site])]
        outer = detour + self._closed
        outer[inside] = np.inf
        if size == 1:
            ends, cost = inside, price.take(self._prices.kind[site]) + outer
        else:
            ends = inside
            if size > MOST_NEW_ROOTS:
                ends = inside[picks % size]
                ends[0] = site
            cost = price.take(self._prices.kind[ends]) + outer
            cost += (detour[ends] + self._closed[ends])[:, None]
        end, other = divmod(int((cost.ravel() - noise[: cost.size]).argmin()), self.sites)
        if other != above or end:
            self._rejoin(site, int(ends[end]), other, load, outflow)

    def _detours(self, site: int, inside: Ints) -> tuple[Floats, Floats | float, Floats]:
        """What happens if the traffic over the site's link takes another way.

        Returns each link's load and outflow if that way crosses it, and by site, but for a
        constant on each side, what the links up to there would then cost more.
        """
        crossing = self._traffic[site] if len(inside) == 1 else self._traffic[inside].sum(axis=0)
        crossing.take(self._order).cumsum(out=self._sums[1:])
        load = np.abs(self._sums.take(self._end) - self._sums.take(self._start))
        self._load[site] = load[site]  # afresh, or rounding errors would feed on each other
        load *= -2
        load += self._load + self._load[site]
        ancestors = self._up_from(self.parent[site])
        outflow: Floats | float = 0.0
        if self._is_duplex:
            self._outflow[site] = self._surplus[inside].sum()
            outflow = self._outflow + self._outflow[site]
            outflow[ancestors] -= 2 * self._outflow[site]
            outflow[inside] -= 2 * self._outflow[site]
        change = self._price(load, outflow) - self._paid
        for above in ancestors:
            change[above] = -change[above]  # the way leaves these for the sites not under them
        steps = change.take(self._order) - np.bincount(self._end, change)[:-1]
        return load, outflow, steps.cumsum().take(self._start)

    def _rejoin(
        self, top: int, end: int, other: int, load: Floats, outflow: Floats | float
    ) -> None:
        """Hang the subtree of `top`, by its site `end`, from `other`."""
        size, first = int(self._size[top]), int(self._start[top])
        left, joined = self._up_from(self.parent[top]), self._up_from(other)
        while left and joined and left[-1] == joined[-1]:
            del left[-1], joined[-1]
        self._size[left] -= size
        self._size[joined] += size
        outer = left + joined
        self._load[outer] = load[outer]
        if not isinstance(outflow, float):
            self._outflow[outer] = outflow[outer]
        self._children[self.parent[top]].remove(top)
        inside = self._order[first : first + size]
        if end != top:
            self._turn_over(top, end, load, outflow)
            inside = np.array(self._depth_first(end))
        self._attach(end, other)
        order, at = self._order, int(self._start[other]) + 1
        if at <= first:
            order[at : first + size] = np.concatenate((inside, order[at:first]))
        else:
            order[first:at] = np.concatenate((order[first + size : at], inside))
        self._index()
        self._paid = self._price(self._load, self._outflow)

    def _turn_over(self, top: int, end: int, load: Floats, outflow: Floats | float) -> None:
        """Make `end` the top of the subtree, so that the links between them point the other way."""
        chain = self._up_from(end)
        chain = chain[: chain.index(top) + 1]
        lower, upper = chain[:-1], chain[1:]
        whole = self._size[top], self._load[top], self._outflow[top]
        self._size[upper], self._load[upper] = whole[0] - self._size[lower], load[lower]
        if not isinstance(outflow, float):
            self._outflow[upper] = -outflow[lower]
        self._size[end], self._load[end], self._outflow[end] = whole
        for below, above in zip(lower, upper, strict=True):
            self._children[above].remove(below)
            self._attach(above, below)

    def _attach(self, site: int, above: int) -> None:
        self.parent[site], self._kind[site] = above, self._prices.kind[site, above]
        self._children[above].append(site)

    def _index(self) -> None:
        self._start[self._order] = self._places
        self._end = self._start + self._size

    def _up_from(self, site: int) -> list[int]:
        chain, parent = [], self.parent
        while site >= 0:
            chain.append(site)
            site = parent[site]
        return chain

    def _depth_first(self, top: int) -> list[int]:
        order, stack = [], [top]
        while stack:
            order.append(stack.pop())
            stack += self._children[order[-1]]
        return order

    def _level(self, load: Floats, outflow: Floats | float) -> Ints:
        larger_way = (load + np.abs(outflow)) / 2 if self._is_duplex else load
        return self._prices.loads[:-1].searchsorted(larger_way)

    def _price(self, load: Floats, outflow: Floats | float) -> Floats:
        price: Floats = self._flat.take(self._level(load, outflow) * self._width + self._kind)
        return price


def tree_routes(problem: Problem, prices: TreePrices, parents: list[int]) -> list[Route]:
    """Each demand's route through the tree; none where the tree has no link for it."""
    link = prices.link[np.arange(len(parents)), parents].tolist()
    upwards = []
    for site in range(len(parents)):
        upwards.append(links := list[int]())
        while parents[site] >= 0:
            links.append(link[site] if link[site] >= 0 else -1 - site)
            site = parents[site]
    routes = []
    for demand in problem.demands:
        up, down, shared = upwards[demand.a], upwards[demand.b], 0
        while shared < len(up) and shared < len(down) and up[-1 - shared] == down[-1 - shared]:
            shared += 1
        route = (*up[: len(up) - shared], *reversed(down[: len(down) - shared]))
        routes.append(route if min(route) >= 0 else ())
    return routes
