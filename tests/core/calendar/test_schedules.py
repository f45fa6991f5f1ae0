import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from oracle.calendars import schedule_price
from problems import network
from sweeping import examples, exercises, tally
from tiny_calendars import TODAY, one_link

from trunkline.core import Circuit, InService, Quote, Tariff, solve
from trunkline.core.calendar import charges
from trunkline.core.calendar.costing import Costing, build_calendar
from trunkline.core.calendar.parameters import SCHEDULES
from trunkline.core.calendar.schedule import best_schedule, cost_of, schedule_costs
from trunkline.core.calendar.timeline import Timeline, even_cuts
from trunkline.core.routing.feasibility import Routing

DIRECT = Routing([(0,)], [()])
ETHERNET = Tariff(
    "ethernet",
    tuple(
        Circuit(f"{size}G", size, price * dearer, one_off=900, term=term)
        for size, price in ((0.1, 200), (1, 600), (10, 1900))
        for term, dearer in ((12, 1.2), (36, 1))
    ),
)


def pair(traffic, tariff=ETHERNET, quotes=(), existing=(), **rules):
    problem = network(["AB"], [("AB", traffic)], tariff, today=TODAY, **rules)
    return replace(problem, links=(replace(problem.links[0], quotes=quotes, existing=existing),))


def planned(problem):
    return build_calendar(problem, [DIRECT] * problem.periods)


@exercises(changes=8)
@examples(40)
@example(57)  # rising prices, and one circuit of the list at a time
@given(st.integers(0, 10**6))
def test_a_schedule_is_the_cheapest_that_there_is(seed):
    problem, need = one_link(seed)
    least, need = schedule_price(problem, problem.links[0], need), np.array(need, dtype=float)
    market = Costing(Timeline(problem)).market(0, may_idle=not need.all())
    found = best_schedule(market, need, SCHEDULES.exact)
    assert (found.cost if found else math.inf) == pytest.approx(least)
    assert schedule_costs(market, need[None], SCHEDULES.rough)[0] >= least - 1e-9
    if found:
        tally(changes=any(k.first or 0 < k.end < len(need) for k in found.leased))
        assert found.proved
        assert cost_of(market, found.leased, need) == pytest.approx(least)


@given(st.integers(0, 10**6), st.sampled_from([1, 2, 5, 12]))
def test_shared_charges_overprice_no_span(seed, blocks):
    timeline = Timeline(replace(one_link(seed)[0], periods=12))
    cuts = even_cuts(12, blocks)
    for offer in Costing(timeline).market(0, may_idle=False).offers.items:
        if offer.in_service:
            costs = charges.held_costs(timeline, offer)
            shares = charges.held_shares(costs, cuts)
            priced = costs.min() + np.append(0, shares.cumsum())
        else:
            shares = charges.shares(costs := charges.new_costs(timeline, offer), cuts)
            priced = shares.cumsum() - (shares.cumsum() - shares)[:, None]
        assert (shares >= 0).all()
        assert (priced <= costs + 1e-9).all()
        assert np.isclose(priced, costs).any()


def test_a_circuit_is_replaced_when_its_contract_ends():
    held = InService("10G", 10, 1000, months_left=12)
    design = planned(pair(4, quotes=(Quote("10G", 10, 800),), existing=(held,), periods=3))
    assert [(s.in_service, s.first, s.end) for s in design.calendar.spans] == [
        (True, 0, 1),
        (False, 1, 3),
    ]
    assert 36 * design.cost == pytest.approx(36 * 1000 - 4800)


@pytest.mark.parametrize(("term", "paid"), [(None, 3 * 1200), (0, 1200 + 600 + 300)])
def test_a_price_without_a_term_is_for_the_plans_and_a_term_of_0_binds_nobody(term, paid):
    quotes = (Quote("10G", 10, 100, term=term),)
    design = planned(pair(4, quotes=quotes, periods=3, yearly_price_change=-0.5))
    assert 36 * design.cost == pytest.approx(paid)


def test_sixty_periods_are_proved_and_no_dearer_than_fewer():
    held = InService("1G", 1, 700, quantity=2, months_left=17)
    rules = {"term_months": 60, "yearly_growth": 0.4, "yearly_price_change": -0.1}
    designs = [planned(pair(2.3, existing=(held,), periods=n, **rules)) for n in (5, 20, 60)]
    assert designs[0].cost > designs[1].cost > designs[2].cost
    assert not any(design.calendar.unproved for design in designs)


def test_a_schedule_of_hundreds_of_circuits_holds_and_says_that_it_is_not_proved(one_process):
    problem = pair(3000.5, periods=3, yearly_growth=-0.3)
    result = solve(problem, budget=1, engine="python")
    calendar = result.design.calendar
    for period in calendar.periods:
        assert period.design.leases[0].capacity - period.design.leases[0].load >= 0
    assert result.lower_bound <= result.cost < calendar.day_one
    assert calendar.unproved == (0,)
    assert any("too many schedules" in note for note in result.notes)
