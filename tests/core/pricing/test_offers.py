import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from problems import network
from tiny_plans import random_plan

from trunkline.core import Quote
from trunkline.core.design import lease_for
from trunkline.core.pricing.cost_table import CostTable

LOADS = [0, 0.1, 1, 2.5, 3.5, 6, 9, 14]


def by_counting(problem, link, load):
    """Every count of every circuit, straight from the model's description."""
    term, need = problem.term_months, load / (link.max_utilisation or problem.max_utilisation)
    need = max(need, link.min_capacity) - link.installed
    ways = [
        [
            (n * held.capacity, n * held.monthly + (held.quantity - n) * held.cancel_fee / term)
            for n in range(held.quantity * held.keep, held.quantity + 1)
        ]
        for held in link.existing
    ]
    offered = [(q.capacity, q.monthly + q.one_off / term, q.available) for q in link.quotes] or [
        (c.capacity, c.fixed_cost + c.distance_cost * link.distance + c.one_off / term, None)
        for c in link.tariff.circuits
        if c.min_distance <= link.distance < (c.max_distance or math.inf)
    ]
    if link.allowed and (link.quotes or link.tariff.mix):
        for size, price, most in offered:
            ways.append([(n * size, n * price) for n in range(1 + (most or int(28 / size + 1)))])
    elif link.allowed:
        ways.append([(0, 0), *(offer[:2] for offer in offered)])
    totals = ((sum(q for q, _ in mix), sum(c for _, c in mix)) for mix in product(*ways))
    return (
        link.installed_cost
        + link.unit_cost * load
        + min(
            (
                cost + link.setup_cost * bool(load or capacity or link.installed)
                for capacity, cost in totals
                if capacity >= need - 1e-9
            ),
            default=math.inf,
        )
    )


@given(st.integers(0, 10**6))
@example(29)
@example(33)
@example(145)
def test_a_lease_and_the_step_table_both_give_the_cheapest_mix(seed):
    problem = random_plan(seed, "single")
    table = CostTable(problem, max(LOADS))
    for load in LOADS:
        expected = [by_counting(problem, link, load) for link in problem.links]
        leases = [lease_for(problem, link, load) for link in problem.links]
        assert [lease.cost if lease else math.inf for lease in leases] == pytest.approx(expected)
        assert table.price(np.full(len(expected), float(load))) == pytest.approx(expected)


@pytest.mark.parametrize("available", [1, None])
def test_an_idle_link_orders_no_free_circuit_and_pays_no_set_up(available):
    problem = network(["AB"], [("AB", 1)])
    link = replace(problem.links[0], setup_cost=4, quotes=(Quote("Q", 5, 0, available=available),))
    problem = replace(problem, links=(link,))
    assert [lease_for(problem, link, load).cost for load in (0, 1)] == [0, 4]
    assert CostTable(problem, 1).price(np.array([0.0, 1.0]), np.zeros(2, int)).tolist() == [0, 4]
