"""What the bound asks of designs with backups. No design may break it."""

import math
import random
from dataclasses import replace
from itertools import combinations_with_replacement, product

import numpy as np
import pytest
from held_levels import bound_at, levels_of
from hypothesis import assume, given
from oracle.routes import ways
from oracle.search import cost_by_metrics, cost_of
from problems import network
from strategies import seeds
from sweeping import examples, exercises, tally
from tiny_plans import design_of

from trunkline.core import Circuit, Demand, Link, Problem, Site, Tariff
from trunkline.core.bounds.branching import BoundSearch
from trunkline.core.bounds.cuts import CutPool, Rewards
from trunkline.core.bounds.failures import after_a_failure
from trunkline.core.bounds.network import Network
from trunkline.core.bounds.orientations import reserve_of
from trunkline.core.bounds.parameters import Separation
from trunkline.core.bounds.separation import CutFinder
from trunkline.core.bounds.sides import Arcs
from trunkline.core.design import design_by_metrics

SCHEMES = ("shared", "dedicated", "metric")


def protected_plan(rng, scheme):
    """A ring with a few chords. Half have all their traffic at one site; half have no odd rules."""
    size, odd = rng.randint(3, 6), rng.choice([0, 0.25])
    circuits = rng.choice([(1,), (4,), (1, 4), (0.5, 4), (1, 4, 12), (2, 3, 7)])
    tariff = Tariff("t", tuple(Circuit(str(c), c, c**0.6) for c in circuits))

    def maybe(value, otherwise):
        return value if rng.random() < odd else otherwise

    direction = rng.choice(["sum", "sum", "duplex", maybe("directed", "sum")])
    ends = [(site, (site + 1) % size) for site in range(size)]
    ends += [(b, a) for a, b in ends] * (direction == "directed")
    ends += [rng.sample(range(size), 2) for _ in range(rng.randint(0, 3))]
    links = tuple(
        Link(
            str(n),
            *pair,
            1.0,
            tariff,
            installed=maybe(rng.choice([0.5, 2, 5]), 0),
            unit_cost=maybe(maybe(0.5, 0), 0),
            max_utilisation=maybe(maybe(0.5, None), None),
        )
        for n, pair in enumerate(ends)
    )
    pairs = [rng.sample([0, site], 2) for site in range(1, size)]
    if rng.random() < 0.5:
        pairs = [rng.sample(range(size), 2) for _ in pairs]
    demands = tuple(
        Demand(
            str(n),
            *pair,
            rng.choice([0.4, 1, 1, 1.5, 2, 2, 4, 9]),
            protect=maybe(False, True) or n == 0,
            max_hops=maybe(maybe(1, 2), None),
        )
        for n, pair in enumerate(pairs)
    )
    use = maybe(0.6, 1)
    return Problem(
        tuple(Site(str(n), transit=maybe(maybe(False, True), True)) for n in range(size)),
        links,
        demands,
        direction=direction,
        max_utilisation=use,
        failure_utilisation=rng.choice([None, 1]) if scheme != "dedicated" else None,
        backup="shared" if scheme == "shared" else "dedicated",
        routing="metric" if scheme == "metric" else "single",
    )


def good_design(seed, scheme):
    """A problem's network and a design that the oracle accepts, improved so that it is tight."""
    rng = random.Random(seed)
    problem = protected_plan(rng, scheme)
    if scheme == "metric":
        drawn = ([rng.choice([0, 1, 1, 1, 2, 3]) for _ in problem.links] for _ in range(6))
        options = [{i: (k, None) for i, k in enumerate(each) if k} for each in drawn]
        metrics = min(options, key=lambda each: cost_by_metrics(problem, each))
        assume(cost_by_metrics(problem, metrics) < math.inf)
        return Network(problem), design_by_metrics(problem, metrics)
    options = [ways(problem, demand) for demand in problem.demands]
    assume(all(options))
    routing = [min(own, key=lambda way: len(way[0].route + way[0].backup)) for own in options]
    for i, own in enumerate(options):
        tried = [
            [*routing[:i], way, *routing[i + 1 :]] for way in rng.sample(own, min(len(own), 3))
        ]
        routing = min([routing, *tried], key=lambda each: cost_of(problem, each))
    assume(design := design_of(problem, routing))
    return Network(problem), design


def arcs_of(net, level, share):
    column = net.levels.column[net.levels.kind, level]
    return Arcs(net.a, net.b, column, np.full(len(column), share))


@exercises(tight=10)
@examples(40)
@given(seeds)
def test_links_that_hold_the_traffic_without_their_largest_meet_the_rounded_cut(seed):
    rng = random.Random(seed)
    circuit, larger = rng.choice([(1, 4), (1, 2.5), (2, 7), (3, math.inf)])
    sizes = np.array([*rng.sample([0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 7, 8, 14], 4), circuit])
    traffic = np.array([rng.choice([0.5, 1, 2, 3, 4.5, 5, 6, 7.2, 8, 9, 12.5])])
    (need,), (worth,) = after_a_failure(traffic, circuit, larger, sizes)
    counts = np.array(list(product(range(7), repeat=len(sizes))))
    survives = counts @ sizes - ((counts > 0) * sizes).max(axis=1) >= traffic
    least = (counts[survives] @ worth).min()
    assert least >= need - 1e-9
    tally(tight=least < need + 1e-6)
    # Links are screened at their single circuits, so a sum may not be worth more than its parts.
    pairs = np.array(list(combinations_with_replacement(range(len(sizes)), 2)))
    joined = after_a_failure(traffic, circuit, larger, sizes[pairs].sum(axis=1))[1][0]
    assert (joined <= worth[pairs].sum(axis=1) + 1e-9).all()


@pytest.mark.parametrize("scheme", SCHEMES)
@exercises(tight=4)
@examples(12)
@given(seeds)
def test_no_protected_design_breaks_a_plain_cut(scheme, seed):
    net, design = good_design(seed, scheme)
    level, links, slacks = levels_of(net, design), np.arange(len(net.a)), [1.0]
    for share in (1.0, 0.9, 0.4):
        for cut in CutFinder(net, Separation()).plain_cuts(arcs_of(net, level, share)):
            rewards = Rewards(net, CutPool(net, [cut]), np.ones(1))
            slacks.append(rewards.of(links, arcs_of(net, level, 1).column).trace() - cut.need)
    assert min(slacks) > -1e-9
    tally(tight=min(slacks) < 1e-6)


@pytest.mark.parametrize("scheme", SCHEMES[:2])
@exercises(tight=2)
@examples(15)
@given(seeds)
def test_every_protected_design_can_be_pointed_to_keep_the_reserve_of_every_side(scheme, seed):
    highs = pytest.importorskip("highspy").Highs()
    net, design = good_design(seed, scheme)
    inside = np.arange(net.sites) > seed % 2
    assume(not net.directed and (way := reserve_of(net, inside)))
    sides = np.array([s for s in product([False, True], repeat=net.sites) if any(s)])
    sides = sides[~sides[:, ~inside].any(axis=1)]
    size = net.levels.sizes[arcs_of(net, levels_of(net, design), 1).column]
    need = way.needs(sides)
    unmet = need - (sides[:, net.a] != sides[:, net.b]) @ net.levels.free
    ((asked, worth),) = way.worths(need, unmet, size, net.levels.circuit_sizes)
    highs.silent()
    spare = highs.addVariable(-1e3, 1)
    forward = [highs.addVariable(0, 1) for _ in size]
    for side, own, least in zip(sides, worth.tolist(), asked.tolist(), strict=True):
        out = [
            own[i] * (1 if size[i] < way.pointed_from else share if side[net.a[i]] else 1 - share)
            for i, share in enumerate(forward)
            if side[net.a[i]] != side[net.b[i]]
        ]
        highs.addConstr(sum(out, -spare) >= least)
    highs.maximize(spare)
    assert highs.val(spare) > -1e-7
    tally(tight=highs.val(spare) < 1e-7)


@pytest.mark.parametrize("scheme", SCHEMES)
@exercises(refuted=2)
@examples(8)
@given(seeds)
def test_the_relaxation_accepts_the_levels_of_any_design_and_often_no_fewer(scheme, seed):
    net, design = good_design(seed, scheme)
    level = levels_of(net, design)
    assert bound_at(net, level, transit=seed % 2) <= design.cost + 1e-6
    tally(refuted=bound_at(net, level // 2) > design.cost)


@pytest.mark.parametrize("most_levels", [24, 128])
@exercises(close=2)
@examples(6)
@given(seeds)
def test_protected_bounds_hold_where_links_are_screened(most_levels, monkeypatch, seed):
    monkeypatch.setattr("trunkline.core.bounds.network.MOST_CELLS_UNSCREENED", 0)
    monkeypatch.setattr("trunkline.core.bounds.levels.MOST_LEVELS", most_levels)
    net, design = good_design(seed, SCHEMES[seed % 3])
    search = BoundSearch(net.problem)
    search.advance(math.inf)
    assert search.bound <= design.cost + 1e-6
    tally(close=search.bound > 0.6 * design.cost)


def bound_of(problem, **rules):
    search = BoundSearch(replace(problem.with_protection(), backup="shared", **rules))
    while not (search.branching or search.finished):
        search.advance(math.inf)
    return search.bound


def all_links(sites):
    return [(a + b, 1) for a, b in combinations_with_replacement(sites, 2) if a != b]


def test_chains_of_branches_pay_for_one_link_more_than_they_have_sites():
    # Two branches fill a circuit, so six need three chains of three links. Plain cuts ask for 7.
    tariff = Tariff("t", (Circuit("10", 10, 1),), mix=False)
    problem = network(all_links("HABCDEF"), [(site + "H", 5) for site in "ABCDEF"], tariff)
    assert 8.8 < bound_of(problem) <= 9


def test_a_demand_that_is_never_split_needs_two_links_that_hold_it():
    tariff = Tariff("t", (Circuit("1", 1, 1), Circuit("10", 10, 3)), mix=False)
    problem = network([("AB", 1)] * 6, [("AB", 2)], tariff)
    assert bound_of(problem) == pytest.approx(6, rel=0.01)
    assert bound_of(problem, routing="metric") == pytest.approx(3, rel=0.01)


@pytest.mark.parametrize(
    ("demand", "link", "rules"),
    [
        ({"protect": False}, {}, {}),
        ({"max_hops": 1}, {}, {}),
        ({}, {"unit_cost": 1}, {}),
        ({}, {}, {"max_utilisation": 0.5, "failure_utilisation": 1}),
        ({}, {}, {"backup": "dedicated"}),
    ],
)
def test_flows_are_held_to_a_failure_only_if_that_leaves_a_routing_like_any(demand, link, rules):
    problem = network(["AB", "BC", "AC"], [("AB", 1), ("BC", 1)]).with_protection()
    problem = replace(problem, backup="shared")
    assert Network(problem).reroutes_all
    demands = (replace(problem.demands[0], **demand), problem.demands[1])
    links = (replace(problem.links[0], **link), *problem.links[1:])
    assert not Network(replace(problem, demands=demands, links=links, **rules)).reroutes_all
