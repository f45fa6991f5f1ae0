"""Where a demand may go: the steps that its rules leave it, and its routes if they are few."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from trunkline.core.problem import Demand, Problem, Route
from trunkline.core.routing.distances import shorten_through
from trunkline.core.routing.restrictions import allowed_routes
from trunkline.core.routing.rules import Hazard, Limits, limits_of, link_latency
from trunkline.core.routing.ways import may_enter, ways_of

_TRIES_PER_ROUTE = 20
_ROUNDING = 1 + 1e-12  # latencies added in another order may differ in the last digit


class Step(NamedTuple):
    """A link crossed from the site `tail` to the site `head`."""

    link: int
    tail: int
    head: int


class Network:
    """The steps that any route may take."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.latency = [link_latency(problem, link) for link in problem.links]
        risks = dict.fromkeys(name for link in problem.links for name in problem.risks_of(link))
        self._risks = {name: number for number, name in enumerate(risks)}
        self.steps = [
            Step(index, tail, head)
            for index, link in enumerate(problem.links)
            for tail, head in ((link.a, link.b), (link.b, link.a))
            if may_enter(problem, link, tail)
        ]

    def is_reversed(self, step: Step) -> bool:
        """Whether it leaves its link's second site."""
        return step.tail != self.problem.links[step.link].a

    def lane(self, step: Step) -> tuple[int, str]:
        """The link that it loads, and "r" if that is the way back of a duplex."""
        return step.link, "r" * (ways_of(self.problem).duplex and self.is_reversed(step))

    def number(self, hazard: Hazard) -> int:
        """What names call a link, site or risk group. Groups count in order of appearance."""
        return 1 + (self._risks[hazard.key] if isinstance(hazard.key, str) else hazard.key)

    def steps_of(self, source: int, route: Route) -> list[Step]:
        """The steps of a route that starts at `source`."""
        steps = []
        for index in route:
            steps.append(Step(index, source, self.problem.links[index].other_end(source)))
            source = steps[-1].head
        return steps

    def between(self, source: int, sinks: Iterable[int]) -> list[Step]:
        """The steps that a route from `source` to one of `sinks` could take."""
        sites, ends = self.problem.sites, set(sinks)
        return [
            step
            for step in self.steps
            if step.head != source
            and (step.tail == source or (sites[step.tail].transit and ends != {step.tail}))
            and (step.head in ends or sites[step.head].transit)
        ]

    def binds(self, limits: Limits) -> bool:
        """Whether a route without loops could break these limits."""
        return limits.hops < len(self.problem.sites) - 1 or limits.latency < math.inf

    def within(self, demand: Demand, limits: Limits) -> list[Step]:
        """The demand's steps, less those on no route that is short enough."""
        steps = self.between(demand.a, [demand.b])
        if not self.binds(limits):
            return steps
        hops, latency = self._least
        return [
            step
            for step in steps
            if hops[demand.a][step.tail] + 1 + hops[step.head][demand.b] <= limits.hops
            and latency[demand.a][step.tail]
            + self.latency[step.link]
            + latency[step.head][demand.b]
            <= limits.latency * _ROUNDING
        ]

    def listed(self, demand: Demand, *, backup: bool = False) -> list[Route]:
        """Those of the demand's own list of routes that keep its other rules."""
        return list(dict.fromkeys(allowed_routes(self.problem, demand, backup=backup)))

    def routes(
        self, demand: Demand, steps: Sequence[Step], most: int, *, backup: bool = False
    ) -> list[Route] | None:
        """Every allowed route over `steps`, or None if there seem to be more than `most`."""
        limits, (hops, latency) = limits_of(demand, backup=backup), self._least
        leaving = defaultdict(list)
        for step in steps:
            leaving[step.tail].append(step)
        found: list[Route] = []
        begun: list[tuple[tuple[int, ...], Route, float]] = [((demand.a,), (), 0.0)]
        for _ in range(_TRIES_PER_ROUTE * most + 1):
            if not begun or len(found) > most:
                break
            stops, route, taken = begun.pop()
            for link, _tail, head in leaving[stops[-1]]:
                after = taken + self.latency[link]
                if head in stops or len(route) + 1 + hops[head][demand.b] > limits.hops:
                    continue
                if head == demand.b:
                    found += [(*route, link)] * (after <= limits.latency)
                elif after + latency[head][demand.b] <= limits.latency * _ROUNDING:
                    begun.append(((*stops, head), (*route, link), after))
        return None if begun or len(found) > most else sorted(found, key=len)

    @cached_property
    def _least(self) -> list[list[list[float]]]:
        """The fewest hops, and the least latency, from each site to each other."""
        size = len(self.problem.sites)
        least = np.full((2, size, size), np.inf)
        least[:, range(size), range(size)] = 0.0
        for link, tail, head in self.steps:
            least[:, tail, head] = 1.0, min(least[1, tail, head], self.latency[link])
        for table in least:
            shorten_through(table, (n for n, site in enumerate(self.problem.sites) if site.transit))
        return list(least.tolist())
