"""Demands estimated from counters, so that routing by today's metrics gives the measured loads."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from trunkline.core.errors import InputError
from trunkline.core.problem import MOST_DEMANDS, Demand, Problem
from trunkline.core.routing.metrics import network_today
from trunkline.core.routing.shortest import Routers
from trunkline.core.routing.ways import ways_of
from trunkline.core.support.arrays import Floats
from trunkline.core.support.fitting import FitParameters, Sums, fitted


@dataclass(frozen=True)
class EstimateParameters:
    """Sites' totals have `trust_in_totals`, where a link's counter has 1.

    A pair below the `negligible` share of the mean pair gets no demand. Two figures disagree if
    they differ by more than `tolerance` of the larger, and `noise` of the mean counter.
    """

    fit: FitParameters = FitParameters()  # noqa: RUF009
    trust_in_totals: float = 0.7
    negligible: float = 1e-4
    digits: int = 6
    tolerance: float = 0.05
    noise: float = 0.01


PARAMETERS = EstimateParameters()


class Counter(NamedTuple):
    """A `measured` load from site `a` to site `b` on a `link`, and what the demands put there.

    What a site sends has only `a`, and what it receives only `b`.
    """

    link: int | None
    a: int | None
    b: int | None
    measured: float
    computed: float = 0.0


class Estimate(NamedTuple):
    """A demand for each way of each pair, and the counters with what those demands give them."""

    demands: tuple[Demand, ...]
    counters: tuple[Counter, ...]


def counters_on(problem: Problem, links: Iterable[int]) -> Iterator[Counter]:
    """The ways of these links that were measured."""
    for index in links:
        link = problem.links[index]
        if link.measured_load is not None:
            yield Counter(index, link.a, link.b, link.measured_load)
        if link.measured_reverse_load is not None and not ways_of(problem).one_way:
            yield Counter(index, link.b, link.a, link.measured_reverse_load)


def misfit(counters: Iterable[Counter]) -> float:
    """The differences between measured and computed, summed, as a share of the measured."""
    figures = [(counter.measured, counter.computed) for counter in counters]
    total = math.fsum(measured for measured, _ in figures)
    missed = math.fsum(abs(measured - computed) for measured, computed in figures)
    return missed / total if total else float(missed > 0)


def disagree(one: float, other: float, mean: float) -> bool:
    """Whether two figures for one load differ by more than counters do, given their `mean`."""
    return abs(one - other) > max(PARAMETERS.tolerance * max(one, other), PARAMETERS.noise * mean)


def unmet(counters: tuple[Counter, ...]) -> list[Counter]:
    """The counters that disagree with what was computed, the furthest first."""
    mean = math.fsum(counter.measured for counter in counters) / max(len(counters), 1)
    found = (each for each in counters if disagree(each.measured, each.computed, mean))
    return sorted(found, key=lambda each: -abs(each.measured - each.computed))


def estimate(
    problem: Problem,
    sent: Mapping[int, float],
    received: Mapping[int, float],
    parameters: EstimateParameters = PARAMETERS,
) -> Estimate:
    """From the links' measured loads, and from what is known of the sites' totals."""
    network = network_today(problem)
    counters = list(counters_on(problem, network.metrics))
    if not any(counter.measured for counter in counters):
        raise InputError("no link in service has a counter above 0, so there is no traffic")
    pairs = _pairs(problem, sent, received)
    each_way = replace(problem, direction="duplex") if ways_of(problem).pooled else problem
    routers = Routers(replace(each_way, demands=pairs), network.metrics)
    counters += (Counter(None, site, None, total) for site, total in sent.items())
    counters += (Counter(None, None, site, total) for site, total in received.items())
    sums, measured = _sums(routers, counters), np.array([each.measured for each in counters])
    on_links = np.array([each.link is not None for each in counters])
    guess = _gravity(routers, counters)
    if not (carried := sums.of(guess)[on_links].sum()):
        raise InputError("today's metrics send no site's traffic over a link that has a counter")
    guess *= measured[on_links].sum() / carried
    trust = np.where(on_links, 1.0, parameters.trust_in_totals)
    volumes = fitted(sums, measured, trust, guess, parameters.fit)
    volumes[volumes < parameters.negligible * volumes.mean()] = 0.0
    kept = ((pair, volume) for pair, volume in zip(pairs, volumes.tolist(), strict=True) if volume)
    demands = tuple(
        Demand(
            str(number),
            pair.a,
            pair.b,
            float(f"{volume:.{parameters.digits}g}"),
            read_for="duplex",
            from_counters=True,
        )
        for number, (pair, volume) in enumerate(kept, 1)
    )
    computed = zip(counters, sums.of(volumes).tolist(), strict=True)
    return Estimate(demands, tuple(each._replace(computed=load) for each, load in computed))


def _pairs(
    problem: Problem, sent: Mapping[int, float], received: Mapping[int, float]
) -> tuple[Demand, ...]:
    """A demand of 1 for each way of each pair that may have traffic."""
    places = [index for index, site in enumerate(problem.sites) if not site.network]
    sources, targets = ([s for s in places if totals.get(s, 1)] for totals in (sent, received))
    ends = [(a, b) for a in sources for b in targets if a != b]
    if len(ends) > MOST_DEMANDS:
        raise InputError(
            f"an estimate for {len(ends):,} pairs passes the limit of {MOST_DEMANDS:,} demands. "
            "Give sent and received of 0 to the sites that only pass traffic on"
        )
    return tuple(Demand(str(number), a, b, 1.0) for number, (a, b) in enumerate(ends))


def _sums(routers: Routers, counters: list[Counter]) -> Sums:
    """The share of each pair that each counter sees."""
    problem = routers.problem
    on_way = np.full((len(problem.links), 2), -1)
    at_site = np.full((2, len(problem.sites)), -1)
    for row, (link, a, b, _, _) in enumerate(counters):
        if link is not None:
            on_way[link, int(a != problem.links[link].a)] = row
        else:
            at_site[int(a is None), b if a is None else a] = row
    pair, links, is_back, share = routers.shares()
    sources, targets = np.array([(d.a, d.b) for d in problem.demands], dtype=int).reshape(-1, 2).T
    every = np.arange(len(sources))
    rows = np.concatenate([on_way[links, is_back], at_site[0, sources], at_site[1, targets]])
    columns, shares = (
        np.concatenate([pair, every, every]),
        np.append(share, np.ones(2 * len(every))),
    )
    seen = rows >= 0
    return Sums(rows[seen], columns[seen], shares[seen], (len(counters), len(every)))


def _gravity(routers: Routers, counters: list[Counter]) -> Floats:
    """For each pair with a path, what its first site sends times what its second receives."""
    size, demands = len(routers.problem.sites), routers.problem.demands
    sends = _weights(size, [(c.a, c.link, c.measured) for c in counters if c.a is not None])
    takes = _weights(size, [(c.b, c.link, c.measured) for c in counters if c.b is not None])
    guess = sends[[d.a for d in demands]] * takes[[d.b for d in demands]]
    guess[routers.normal.cut_off] = 0.0
    return np.asarray(guess)


def _weights(size: int, counters: list[tuple[int, int | None, float]]) -> Floats:
    """Each site's total. One that has none is given the mean of the others."""
    totals = {site: total for site, link, total in counters if link is None}
    known = [total for total in totals.values() if total]
    weights = np.full(size, np.mean(known) if known else 1.0)
    weights[list(totals)] = list(totals.values())
    return np.asarray(weights / weights.max())
