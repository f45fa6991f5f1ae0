"""Lists too long for every step: thinned steps and the search for one mix, against enumeration."""

import math
import random
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from problems import network

from trunkline.core import Circuit, InService, Quote, Tariff
from trunkline.core.bounds.levels import MOST_LEVELS
from trunkline.core.bounds.network import Network
from trunkline.core.classic.relaxation import Relaxation
from trunkline.core.design import lease_for
from trunkline.core.pricing import cost_table, mixes, thinning
from trunkline.core.pricing.cost_table import CostTable

MOST = 12
LOADS = np.arange(0, MOST + 0.01, 0.25)
SDH = [0.001544, 0.002048, 0.01, 0.034368, 0.044736, 0.1, 0.15552, 0.3, 0.62208, 1, 2.48832, 5, 10]


def random_links(seed):
    """Three links with sizes in quarters. Prices tie, are linear or are free now and then."""
    rng = random.Random(seed)
    power, noise = rng.choice([0.5, 0.95, 1]), rng.choice([0, 0.3])

    def circuits(most):
        for _ in range(rng.randint(0, most)):
            size = rng.choice([1, 2, 3, 5, 8, 13, 20, 40, 70]) / 4
            price = round(8 * size**power * (1 + rng.uniform(-noise, noise)), rng.choice([0, 3]))
            yield size, price * (rng.random() > 0.03)

    def priced(link):
        listed = tuple(Circuit(f"L{i}", q, c / 2, c / 4) for i, (q, c) in enumerate(circuits(6)))
        quotes = tuple(
            Quote("Q", q, c, one_off=rng.choice([0, 36]), available=rng.choice([None, 0, 1, 2, 9]))
            for q, c in circuits(rng.choice([0, 9]))
        )
        held = tuple(
            InService(
                "E",
                q,
                c,
                quantity=rng.randint(0, 3),
                cancel_fee=36 * c * rng.choice([0, 0.5, 1, 1.2]),
                keep=rng.random() < 0.1,
            )
            for q, c in circuits(rng.choice([0, 3]))
        )
        return replace(
            link,
            distance=rng.choice([1, 2, 2.5]),
            tariff=Tariff("list", listed, mix=rng.random() < 0.8),
            quotes=quotes,
            existing=held,
            setup_cost=rng.choice([0, 3, 50]),
            installed=rng.choice([0, 0, 0, 0, 1]),
            min_capacity=rng.choice([0, 0, 0, 0, 2.5]),
        )

    problem = network(["AB", "BC", "AC"], [("AB", 1)])
    return replace(problem, links=tuple(map(priced, problem.links)))


def true_prices(link):
    """The cost of each of LOADS, from the cheapest way to have every exact capacity."""
    choices = [
        [
            (n * k.capacity, n * k.monthly + (k.quantity - n) * k.cancel_fee / 36)
            for n in range(k.quantity * k.keep, k.quantity + 1)
        ]
        for k in link.existing
    ]
    quoted = [(q.capacity, q.monthly + q.one_off / 36, q.available) for q in link.quotes]
    listed = [
        (c.capacity, c.fixed_cost + c.distance_cost * link.distance, None)
        for c in link.tariff.circuits
    ]
    if quoted or link.tariff.mix:
        for size, price, most in quoted or listed:
            most = math.ceil(MOST / size) if most is None else most
            choices.append([(n * size, n * price) for n in range(most + 1)])
    else:
        choices.append([(0, 0), *(circuit[:2] for circuit in listed)])
    costs = {link.installed: 0}
    for choice in choices:
        before, costs = costs, {}
        for has, paid in before.items():
            for size, price in choice:
                total = min(has + size, MOST)
                costs[total] = min(costs.get(total, math.inf), paid + price)
    ways = [(has, paid + link.setup_cost * bool(has)) for has, paid in costs.items()]
    needs = np.maximum(LOADS, link.min_capacity)
    return np.array([min((c for has, c in ways if has >= x), default=math.inf) for x in needs])


@contextmanager
def nothing_listed(bands=1024):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(mixes, "_FEW_OFFERS", -1)
        patch.setattr(mixes, "_LEASE_WORK", 0)
        patch.setattr(cost_table, "_MOST_TOO_LONG", 0)
        patch.setattr(thinning, "_MOST_BANDS", bands)
        thinning._thinned.cache_clear()
        yield
    thinning._thinned.cache_clear()


def assert_leases_are_cheapest(problem):
    for link in problem.links:
        leases = [lease_for(problem, link, load) for load in LOADS.tolist()]
        assert [k.cost if k else math.inf for k in leases] == pytest.approx(true_prices(link))
        assert all(k.capacity >= max(k.load, link.min_capacity) for k in leases if k)
        assert all(o.pinned <= n <= o.most for k in leases if k for o, n in k.taken)


@given(st.integers(0, 10**6))
def test_listing_and_branching_both_find_the_cheapest_mix(seed):
    problem = random_links(seed)
    assert_leases_are_cheapest(problem)
    with nothing_listed():
        assert_leases_are_cheapest(problem)


@given(st.integers(0, 10**6), st.sampled_from([4, 20, 1024]))
def test_a_thinned_price_is_never_above_the_true_one(seed, bands):
    problem = random_links(seed)
    with nothing_listed(bands):
        table = CostTable(problem, MOST)
    assert table.is_thinned
    for index, link in enumerate(problem.links):
        true, thinned = true_prices(link), table.price(LOADS, np.full(len(LOADS), index))
        fits = np.isfinite(true)
        assert np.isfinite(thinned).tolist() == fits.tolist()
        assert (thinned[fits] <= true[fits] + 1e-9).all()
        assert (np.diff(thinned[fits]) >= -1e-9).all()
        at_least = table.idle[index] + table.rate[index] * (LOADS - table.free[index]).clip(0)
        assert (at_least[fits] <= true[fits] + 1e-9).all()
        assert bands < 1024 or (thinned[fits] >= 0.95 * true[fits] - 1e-9).all()


@given(st.integers(0, 10**6))
def test_steps_that_are_not_thinned_are_exact(seed):
    problem = random_links(seed)
    table = CostTable(problem, MOST)
    for index, link in enumerate(() if table.is_thinned else problem.links):
        assert table.price(LOADS, np.full(len(LOADS), index)) == pytest.approx(true_prices(link))


def test_branching_keeps_what_is_in_service_where_that_costs_no_more():
    problem = network(["AB"], [("AB", 1)])
    link = replace(problem.links[0], quotes=(Quote("Q", 2, 7),), existing=(InService("E", 1, 7),))
    with nothing_listed():
        assert [line.action for line in lease_for(problem, link, 1).lines] == ["keep"]


def sdh_problem(power):
    tariff = Tariff("sdh", tuple(Circuit(f"{q}", q, 400 * q**power) for q in SDH))
    return network(["AB"], [("AB", 137.77)], tariff)


@pytest.mark.parametrize("power", [0.97, 1])
def test_a_list_with_nearly_one_price_per_unit_is_priced_and_not_refused(power):
    problem = sdh_problem(power)
    table, lease = CostTable(problem, 150), lease_for(problem, problem.links[0], 137.77)
    assert table.is_thinned
    assert lease.capacity >= 137.77 - 1e-9
    assert 0.95 * lease.cost < table.price(np.array([137.77]))[0] <= lease.cost * (1 + 1e-12)
    assert power < 1 or lease.cost == pytest.approx(400 * 137.77)


def test_the_classic_method_has_the_true_cost_of_a_thinned_load():
    problem, load = sdh_problem(0.97), np.array([137.77])
    relaxation, lease = Relaxation(problem, [[(0,)]]), lease_for(problem, problem.links[0], 137.77)
    assert relaxation.costs.price(load)[0] < relaxation.price(load) == lease.cost


def test_the_bounds_levels_are_never_dear_and_its_circuits_are_near_the_loads():
    problem = network(
        ["AB", "BC"], [("AB", 0.9), ("AC", 0.4), ("BC", 40)], sdh_problem(0.97).links[0].tariff
    )
    levels = Network(problem).levels
    sizes, costs = levels.size[levels.kind[0]], levels.cost(np.array([0]))[0]
    assert len(sizes) <= MOST_LEVELS
    for load in np.geomspace(0.01, 41, 30).tolist():
        true = lease_for(problem, problem.links[0], load).cost
        assert costs[np.searchsorted(sizes, load - 1e-9)] <= true * (1 + 1e-12)
    assert levels.circuit_sizes.min() > 0.1
