"""Routing by metrics: traffic takes the shortest paths, and each site splits it evenly.

Parallel links are next hops of their own. Under `direction` "sum" a demand flows both ways in full.
After a failure, only the traffic that had a path through it is routed again.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from trunkline.core.problem import Problem
from trunkline.core.routing.loads import Load
from trunkline.core.routing.next_hops import Arcs, Lists, NextHops
from trunkline.core.routing.over_time import peaks_of, series_of
from trunkline.core.routing.rules import Hazard, link_latency, planned_failures
from trunkline.core.routing.ways import ways_of
from trunkline.core.support.arrays import Bools, Floats, Ints, groups_of

Metrics = Mapping[int, tuple[int, int | None]]
"""The links that are up, by position: the metric from the first site, and back if that differs."""

ROUNDING = 1e-11
"""Loads that differ by less than this share are the same."""

_STEPS_AT_ONCE = 2_000_000


class Spread(NamedTuple):
    """Where the traffic goes while `failure` lasts, or with nothing failed.

    `loads` has a row for each of `Routers.links`: the load from its first site, and the load back.
    `cut_off` are the positions of the demands with no path, apart from the `local` ones, which end
    at a failed site. Sized by samples, each load is that of its own busiest one, at its `times`.
    """

    failure: Hazard | None
    loads: Floats
    cut_off: Ints
    local: Ints
    times: Ints | None = None


class Longest(NamedTuple):
    """For each demand, the most links and milliseconds on any of its shortest paths.

    They are infinite for a demand with no path, and 0 for one without traffic.
    """

    hops: Floats
    latency: Floats


class Routers:
    """The links in `metrics`, carrying the problem's demands, or other `volumes` of them."""

    def __init__(
        self, problem: Problem, metrics: Metrics, volumes: ArrayLike | None = None
    ) -> None:
        self.problem = problem
        self.links, self._metrics = sorted(metrics), metrics
        self._ways = 1 if ways_of(problem).one_way else 2
        self._arcs = self._arcs_with(metrics)
        self._owners, sources, targets, amounts = flows_of(problem, volumes)
        self._volumes = np.zeros(len(problem.demands))
        self._volumes[self._owners] = amounts
        self._targets, rows = np.unique(targets, return_inverse=True)
        self._cells = rows * self._arcs.sites + sources
        shape = len(self._targets), self._arcs.sites
        self._sent = np.zeros(shape)
        np.add.at(self._sent, (rows, sources), amounts)
        self._rows_at_once = max(1, _STEPS_AT_ONCE // max(self._arcs.count, self._arcs.sites, 1))

    @property
    def arcs(self) -> Arcs:
        """The ways of the `links`, each link's in turn."""
        return self._arcs

    @cached_property
    def normal(self) -> Spread:
        """With nothing failed."""
        cut_off = self._owners[np.isinf(self._far.reshape(-1)[self._cells])]
        return self._spread(None, self._normal_loads, np.unique(cut_off))

    def at(self, failure: Hazard | None) -> Spread:
        """In one failure, or in none."""
        return next(self.after([failure])) if failure else self.normal

    def after(self, failures: Iterable[Hazard]) -> Iterator[Spread]:
        """In each of these failures, in order. That is far quicker than one at a time."""
        batch: list[tuple[Hazard, Ints, Ints]] = []
        rows = 0
        for failure in failures:
            down = self._arcs_down.get(failure, np.zeros(0, dtype=np.int64))
            is_used = self._is_next_hop(down) & self._has_traffic[:, self._arcs.tail[down]]
            touched = np.flatnonzero(is_used.any(axis=1))
            batch.append((failure, down, touched))
            if (rows := rows + len(touched) + 1) >= self._rows_at_once:
                yield from self._after_batch(batch)
                batch, rows = [], 0
        if batch:
            yield from self._after_batch(batch)

    def planned_failures(self) -> list[Hazard]:
        """The links that are up, their risk groups, and their sites if the problem says so."""
        return planned_failures(self.problem, self.links)

    def down_with(self, failure: Hazard) -> list[int]:
        """The positions of the links that a failure takes down."""
        arcs = self._arcs_down.get(failure, ())
        return [self.links[arc // self._ways] for arc in arcs[:: self._ways]]

    def longest(self) -> Longest:
        """With nothing failed."""
        problem = self.problem
        latencies = [link_latency(problem, problem.links[index]) for index in self.links]
        found = []
        for lengths in (np.ones(self._arcs.count), np.repeat(latencies, self._ways)):
            by_cell = np.concatenate([[], *(hops.longest(lengths) for _, hops in self._blocks)])
            found.append(most := np.zeros(len(problem.demands)))
            np.maximum.at(most, self._owners, by_cell[self._cells])
        return Longest(*found)

    def shares(self) -> tuple[Ints, Ints, Ints, Floats]:
        """With nothing failed: demands, their links, 1 for a link's way back, and their shares."""
        found = [(self._owners[:0], self._owners[:0], np.zeros(0))]
        for rows, hops in self._blocks:
            cells = self._cells - rows.start * self._arcs.sites
            flows = np.flatnonzero((cells >= 0) & (cells < len(hops.far)))
            which, arcs, parts = hops.shares(cells[flows])
            found.append((self._owners[flows[which]], arcs, parts))
        owners, arcs, parts = map(np.concatenate, zip(*found, strict=True))
        numbers, is_back = np.divmod(arcs, self._ways)
        return owners, np.array(self.links, dtype=np.int64)[numbers], is_back, parts

    def over_time(self, failure: Hazard | None = None) -> Floats:
        """As `Spread.loads`, with each load at each of the problem's times."""
        if not (down := self.down_with(failure) if failure else []):
            return self._normal_series
        owners, links, *_ = shares = self._normal_shares
        volumes = np.zeros(len(self._volumes))
        moved = owners[np.isin(links, down)]
        volumes[moved] = self._volumes[moved]
        up = {index: both for index, both in self._metrics.items() if index not in down}
        left = self._normal_series - self._carried([each[volumes[owners] > 0] for each in shares])
        left[left < ROUNDING * self._normal_series] = 0.0
        return left + self._carried(Routers(self.problem, up, volumes).shares())

    def onward(self, target: int) -> dict[int, list[tuple[int, int]]]:
        """Each site's next hops, as a link and its far site, to a site that traffic is sent to."""
        arcs, row = self._arcs, int(np.searchsorted(self._targets, target))
        taken = np.flatnonzero(self._is_next_hop(np.arange(arcs.count), slice(row, row + 1)))
        found: dict[int, list[tuple[int, int]]] = {}
        ends = arcs.tail[taken].tolist(), arcs.head[taken].tolist()
        for arc, tail, head in zip(taken.tolist(), *ends, strict=True):
            found.setdefault(tail, []).append((self.links[arc // self._ways], head))
        return found

    def _arcs_with(self, metrics: Metrics) -> Arcs:
        """Each link's ways in turn."""
        problem, links = self.problem, [self.problem.links[index] for index in self.links]
        ends = np.array([(link.a, link.b) for link in links], dtype=np.int64).reshape(-1, 2)
        both = [(there, back or there) for there, back in map(metrics.__getitem__, self.links)]
        metric = np.array(both, dtype=float).reshape(-1, 2)[:, : self._ways].ravel()
        tail, head = (each[:, : self._ways].ravel() for each in (ends, ends[:, ::-1]))
        return Arcs(tail, head, metric, np.array([s.transit for s in problem.sites], dtype=bool))

    def _in_blocks(self, rows: int) -> Iterator[slice]:
        step = self._rows_at_once
        return (slice(first, first + step) for first in range(0, rows, step))

    @cached_property
    def _blocks(self) -> list[tuple[slice, NextHops]]:
        blocks = self._in_blocks(len(self._targets))
        return [(rows, NextHops.towards(self._arcs, self._targets[rows])) for rows in blocks]

    @cached_property
    def _far(self) -> Floats:
        """The distance to each target from each site."""
        far = np.concatenate([[], *(hops.far for _, hops in self._blocks)])
        return far.reshape(self._sent.shape)

    @cached_property
    def _has_traffic(self) -> Bools:
        """For each target, whether any of its traffic starts at or passes each site."""
        found = np.zeros(self._sent.shape, dtype=bool)
        for rows, hops in self._blocks:
            found[rows].flat[hops.downstream(np.flatnonzero(self._sent[rows]))] = True
        return found

    @cached_property
    def _normal_loads(self) -> Floats:
        loads = np.zeros(self._arcs.count)
        for rows, hops in self._blocks:
            loads += hops.carry(np.arange(len(hops.far)), self._sent[rows].ravel(), 1)[0]
        return loads

    @cached_property
    def _normal_shares(self) -> Sequence[NDArray[Any]]:
        return self.shares()

    @cached_property
    def _normal_series(self) -> Floats:
        return self._carried(self._normal_shares)

    @cached_property
    def _series(self) -> Floats:
        """A row for each demand."""
        pairs = zip(self.problem.demands, self._volumes.tolist(), strict=True)
        return np.array([series_of(self.problem, demand, volume) for demand, volume in pairs])

    def _carried(self, shares: Sequence[NDArray[Any]]) -> Floats:
        """What these `shares` put on each way of each link, at each time."""
        owners, links, is_back, parts = shares
        lanes = 2 * np.searchsorted(self.links, links) + is_back
        loads = np.zeros((2 * len(self.links), len(self.problem.times)))
        for on_it in groups_of(lanes) if len(lanes) else ():
            loads[lanes[on_it[0]]] = parts[on_it] @ self._series[owners[on_it]]
        return loads.reshape(len(self.links), 2, len(self.problem.times))

    @cached_property
    def _arcs_down(self) -> dict[Hazard, Ints]:
        problem, down = self.problem, dict[Hazard, list[int]]()
        for number, index in enumerate(self.links):
            link, arcs = problem.links[index], range(self._ways * number, self._ways * (number + 1))
            causes = {Hazard("link", index), Hazard("site", link.a), Hazard("site", link.b)}
            for cause in causes | {Hazard("risk", name) for name in problem.risks_of(link)}:
                down.setdefault(cause, []).extend(arcs)
        return {cause: np.array(arcs, dtype=np.int64) for cause, arcs in down.items()}

    @cached_property
    def _flows_from(self) -> Lists:
        return Lists(self._cells, self._sent.size)

    def _is_next_hop(self, some: Ints, rows: slice = slice(None)) -> Bools:
        """For each target, whether each of these arcs is on a shortest path to it."""
        arcs, head, far = self._arcs, self._arcs.head[some], self._far[rows]
        through = far[:, head] + arcs.metric[some]
        is_open = (arcs.transit[head] | (head == self._targets[rows, None])) & np.isfinite(through)
        return np.asarray(is_open & (through == far[:, arcs.tail[some]]))

    def _after_batch(self, batch: Sequence[tuple[Hazard, Ints, Ints]]) -> Iterator[Spread]:
        """Each failure comes with its arcs, and with the targets whose traffic takes those."""
        is_up = np.ones((len(batch), self._arcs.count), dtype=bool)
        tails = []
        for state, (_, down, touched) in enumerate(batch):
            is_up[state, down] = False
            row, which = np.nonzero(self._is_next_hop(down)[touched])
            tails.append(np.zeros((len(touched), self._arcs.sites), dtype=bool))
            tails[-1][row, self._arcs.tail[down[which]]] = True
        is_tail, rows = np.concatenate(tails), np.concatenate([each[2] for each in batch])
        states = np.repeat(np.arange(len(batch)), [len(each) for each in tails])
        left, arrived = np.tile(self._normal_loads, (len(batch), 1)), np.zeros(is_up.shape)
        cut_off = [[self.normal.cut_off] for _ in batch]
        for block in self._in_blocks(len(rows)):
            row, state_of = rows[block], states[block]
            hops = NextHops(self._arcs, self._targets[row], self._far[row], state_of)
            cells = hops.upstream(np.flatnonzero(is_tail[block]))
            at, site = np.divmod(cells, self._arcs.sites)
            left -= hops.carry(cells, amounts := self._sent[row[at], site], len(batch))
            hops.reroute(cells, is_up)
            arrived += hops.carry(cells, amounts, len(batch))
            lost = np.isinf(hops.far[cells])
            which, flows = self._flows_from.of(row[at[lost]] * self._arcs.sites + site[lost])
            lost_in = state_of[at[lost]][which]
            for state in np.unique(lost_in).tolist():
                cut_off[state].append(self._owners[flows[lost_in == state]])
        left[left < ROUNDING * self._normal_loads] = 0.0
        for (failure, _, _), loads, parts in zip(batch, left + arrived, cut_off, strict=True):
            yield self._spread(failure, loads, np.unique(np.concatenate(parts)))

    def _spread(self, failure: Hazard | None, by_arc: Floats, cut_off: Ints) -> Spread:
        loads = np.zeros((len(self.links), 2))
        loads[:, : self._ways] = by_arc.reshape(-1, self._ways)
        is_local = np.zeros(len(cut_off), dtype=bool)
        if failure and failure.kind == "site":
            demands = map(self.problem.demands.__getitem__, cut_off.tolist())
            is_local[:] = [failure.key in (demand.a, demand.b) for demand in demands]
        times = None
        if self.problem.by_samples:
            loads, times = peaks_of(self.over_time(failure))
        return Spread(failure, loads, cut_off[~is_local], cut_off[is_local], times)


def loads_by_link(routers: Routers, failed: Iterable[Spread] = ()) -> dict[int, Load]:
    """The load of each link that is up: with nothing failed, and at its worst in these failures.

    Under "sum" the traffic back is the same traffic, so only the larger way counts as `carried`.
    """
    ways = routers.normal.loads
    normal = ways.max(axis=1)
    carried = normal if ways_of(routers.problem).pooled else ways.sum(axis=1)
    worst, causes = normal.copy(), dict[int, Hazard | None]()
    times = _busiest_times(routers.normal, np.arange(len(normal)))
    worst_times = dict(times)
    for spread in failed:
        then = spread.loads.max(axis=1)
        raised = np.flatnonzero(then > worst * (1 + ROUNDING))
        worst[raised] = then[raised]
        causes |= dict.fromkeys(raised.tolist(), spread.failure)
        worst_times |= _busiest_times(spread, raised)
    figures = zip(routers.links, normal.tolist(), carried.tolist(), worst.tolist(), strict=True)
    return {
        index: Load(now, both, most, causes.get(number), times.get(number), worst_times.get(number))
        for number, (index, now, both, most) in enumerate(figures)
    }


def _busiest_times(spread: Spread, rows: Ints) -> dict[int, int]:
    """Sized by samples, when the busier way of each of these links has its load."""
    if spread.times is None:
        return {}
    times = spread.times[rows, spread.loads[rows].argmax(axis=1)]
    return dict(zip(rows.tolist(), times.tolist(), strict=True))


def flows_of(problem: Problem, volumes: ArrayLike | None) -> tuple[Ints, Ints, Ints, Floats]:
    """Each way of each demand with traffic: the demand, where from, where to, and how much."""
    demands = problem.demands
    amounts = np.array([d.volume for d in demands] if volumes is None else volumes, dtype=float)
    owners = np.flatnonzero(amounts > 0)
    a = np.array([demand.a for demand in demands], dtype=np.int64)[owners]
    b = np.array([demand.b for demand in demands], dtype=np.int64)[owners]
    if ways_of(problem).pooled:
        owners, a, b = np.tile(owners, 2), np.concatenate([a, b]), np.concatenate([b, a])
    return owners, a, b, amounts[owners]
