from dataclasses import replace

import pytest
from calendars import DIRECT, growing, planned
from tiny_calendars import one_link

from trunkline.core import InputError, solve
from trunkline.core.calendar.costing import build_calendar
from trunkline.core.design import build_design
from trunkline.core.routing.feasibility import Routing
from trunkline.core.running.calendar_hint import calendar_hint, saving_by_waiting


def steady(held=None, **rules):
    """1,000 a month with a year left, against a quote of 800 and 600 once."""
    problem = growing(periods=1, yearly_growth=0, **rules)
    first, *others = problem.links
    existing = (replace(first.existing[0], **held or {}),)
    return replace(problem, links=(replace(first, existing=existing), *others))


def hint_for(problem):
    return calendar_hint(problem, build_design(problem, *DIRECT))


def test_fees_on_contracts_that_would_soon_end_are_pointed_out(short_rounds):
    notes = solve(steady(cancel_share=0.25), budget=1, engine="python").notes
    assert any("3,000 EUR in fees on 1 circuit" in n and "--periods 12" in n for n in notes)


@pytest.mark.parametrize(("left", "saving"), [(12, 24 * 200 - 600), (13, 21 * 200 - 600)])
def test_a_circuit_that_is_kept_for_its_contract_is_pointed_out(left, saving):
    problem = steady({"months_left": left})
    hint, at_once = hint_for(problem), build_design(problem, *DIRECT)
    assert "keeps 1 circuit whose contract ends" in hint.words
    assert f"at least {saving:,} EUR" in hint.words
    calendar = planned(replace(problem, periods=hint.periods))
    assert 36 * (at_once.cost - calendar.cost) == pytest.approx(saving)
    assert calendar_hint(calendar.problem, calendar.design) is None


@pytest.mark.parametrize(
    "problem",
    [
        steady({"months_left": 33}),  # three months do not earn the one-off charge
        steady({"months_left": None, "cancel_fee": 20_000}),
        steady({"keep": True}),
        steady({"monthly": 800}),
        steady(routing="split"),
    ],
)
def test_there_is_no_hint_where_waiting_gains_nothing(problem):
    assert hint_for(problem) is None


def test_a_calendar_saves_at_least_what_is_promised():
    routes, promises = Routing([(0,)], [()]), 0
    for seed in range(400):
        over_time = replace(one_link(seed)[0], yearly_price_change=0)
        problem = replace(over_time, periods=1)
        try:
            design = build_design(problem, *routes)
        except InputError:
            continue
        if saving := saving_by_waiting(problem, design, over_time.periods)[0]:
            calendar = build_calendar(over_time, [routes] * over_time.periods)
            assert 24 * (design.cost - calendar.cost) >= saving - 1e-6, seed
            promises += 1
    assert promises >= 5
