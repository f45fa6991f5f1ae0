"""A calendar is stored whole, and nothing in its file is taken on trust."""

import json
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import reduce
from operator import getitem
from pathlib import Path

import pytest
from calendars import DIRECT, TOTAL, YEARS, growing, planned
from tiny_plans import KINDS, random_plan

from trunkline.core import InputError, NoDesignError, Port, load, load_result, save, verify
from trunkline.core.calendar.timeline import Timeline
from trunkline.core.formats.reports.calendar_tables import calendar_tables
from trunkline.core.formats.writing import saving_notes
from trunkline.core.routing.feasibility import Routing, first_routes


def stored(result=None):
    return json.loads(save(result or planned(), "plan.json")[0].read_text())


def rewritten(data):
    Path("plan.json").write_text(json.dumps(data))
    return "plan.json"


def test_what_the_file_says():
    data = stored()
    assert (data["format"], data["cost"]) == (3, pytest.approx(TOTAL / 36))
    assert data.keys().isdisjoint(("links", "routes", "bill"))
    assert [year["total"] for year in data["spend"]] == YEARS
    assert [p["routes"][0]["volume"] for p in data["periods"]] == [9.6, 11.52, 13.824]
    assert [p["links"][0]["circuits"] for p in data["periods"]] == [{"10G": n} for n in (1, 2, 2)]
    assert [(k["action"], k["due"], k["date"], k["late"]) for k in data["actions"]] == [
        ("order", "2026-11-01", "2027-01-01", True),
        ("reroute", "2027-01-01", "2027-01-01", False),
        ("order", "2027-11-01", "2028-01-01", False),
        ("cancel", "2028-01-01", "2028-01-01", False),
    ]
    assert (data["unchanged"]["cost"], data["unchanged"]["full_on"]) == (1000, "2028-04-01")


@pytest.mark.parametrize(
    "result",
    [
        planned,
        lambda: planned(growing(periods=1)),
        lambda: planned(routes=[DIRECT, DIRECT, Routing([(2, 1), (1,)], [(), ()])]),
        lambda: planned(growing(routing="metric"), [{0: (n, None), 1: (5, 7)} for n in (1, 1, 2)]),
    ],
    ids=["plain", "one period", "rerouted", "metrics"],
)
def test_it_opens_as_it_was(result):
    stored(result := result())
    assert load_result("plan.json") == result
    assert verify(result.problem, "plan.json") == pytest.approx(result.cost)


def test_random_calendars_open_as_they_were_and_their_tables_add_up():
    tried = 0
    for seed in range(24):
        plan = random_plan(seed, KINDS[seed % len(KINDS)])
        rules = {"periods": 3, "term_months": 24, "yearly_growth": 0.2, "yearly_price_change": -0.2}
        problem = replace(plan, routing="single", ports=(Port(1, one_off=5),) * (seed % 2), **rules)
        routes = None
        with suppress(NoDesignError):
            routes = [first_routes(Timeline(problem).sized(period)) for period in range(3)]
        if not routes:
            continue
        stored(result := planned(problem, routes))
        assert load_result("plan.json").design == result.design
        tables, tried = calendar_tables(result), tried + 1

        def total(table, *names, tables=tables):
            header, *rows = tables[table]
            return sum(row[header.index(k)] or 0 for row in rows for k in names if k in header)

        totals = [total(name, "total") for name in ("spend", "periods", "carriers")]
        assert totals == pytest.approx([24 * result.cost] * 3)
        assert total("actions", "one_off", "port_one_off") == pytest.approx(
            total("spend", "one_off")
        )
    assert tried >= 12


def figures_in(data, path=()):
    if isinstance(data, dict | list):
        for key, value in data.items() if isinstance(data, dict) else enumerate(data):
            yield from figures_in(value, (*path, key))
    elif isinstance(data, int | float):
        yield path


def test_no_figure_of_the_plan_can_be_changed():
    problem, data = growing(), stored()
    parts = ("cost", "day_one", "unchanged", "spend", "actions", "schedule", "periods")
    paths = figures_in({key: data[key] for key in parts})
    one_of_each = {tuple(key for key in path if isinstance(key, str)): path for path in paths}
    assert len(one_of_each) > 50
    for *path, key in one_of_each.values():
        place = reduce(getitem, path, data)
        true = place[key]
        place[key] = not true if isinstance(true, bool) else true + 1
        with pytest.raises(InputError):
            verify(problem, rewritten(data))
        place[key] = true


@pytest.mark.parametrize(
    ("entry", "change", "fault"),
    [
        (1, {"count": 1}, "in period 2 it needs 11.52, and has 10"),
        (1, {"count": 3}, "3 x 10G from North is more than there is"),
        (1, {"monthly": 700}, "2 x 10G from North is not on offer on those terms"),
        (1, {"last_period": 9}, "has a count or periods that cannot be"),
        (0, {"last_period": 0}, "1 x 10G from Old is not in service on those terms"),
        (0, {"last_period": 0, "exit_fee": 12000}, "in period 1 it needs 9.6, and has 0"),
        (0, {"link": "2"}, "in service is neither kept nor cancelled"),
        (0, {"link": "9"}, "the problem has no link '9'"),
        (0, {"count": "1"}, r"schedule\[0\]: count: must be a whole number"),
    ],
)
def test_a_schedule_that_does_not_hold(entry, change, fault):
    data = stored()
    data["schedule"][entry] |= change
    with pytest.raises(InputError, match=fault):
        load_result(rewritten(data))


def test_a_circuit_that_must_be_kept_is_not_cancelled():
    stored()
    first, *others = growing().links
    pinned = replace(first, existing=(replace(first.existing[0], keep=True),))
    with pytest.raises(InputError, match="may not be cancelled"):
        verify(replace(growing(), links=(pinned, *others)), "plan.json")


def test_routes_alone_are_held_to_their_best_schedule():
    periods = [{"routes": period["routes"]} for period in stored()["periods"]]
    data = {"format": 3, "cost": TOTAL / 36, "periods": periods}
    assert verify(growing(), rewritten(data)) == pytest.approx(TOTAL / 36)
    periods[1]["routes"][0]["links"] = ["2"]
    with pytest.raises(InputError, match=r"period 2: demand 1 \(A - B\)"):
        verify(growing(), rewritten(data))


def test_it_is_held_to_the_problems_periods():
    stored()
    for problem, wanted in (
        (growing(periods=6), "a calendar of 6 periods"),
        (growing(periods=1, yearly_growth=0), "a plan without a calendar"),
    ):
        with pytest.raises(InputError, match=f"of 3 periods, but the problem asks for {wanted}"):
            verify(problem, "plan.json")


def test_a_schedule_that_was_not_proved_stays_so():
    assert load_result(rewritten(stored() | {"unproved": ["2"]})).design.calendar.unproved == (1,)


def test_a_huge_figure_is_a_fault():
    data = stored()
    data["spend"][0]["total"] = 10**400
    with pytest.raises(InputError, match=r"spend\[0\].total is 13250, not 1000"):
        load_result(rewritten(data))


def test_numbers_may_be_written_another_way():
    data = json.loads(json.dumps(stored()), parse_int=float)
    assert verify(growing(), rewritten(data)) == pytest.approx(TOTAL / 36)


def test_edited_comparisons_are_left_out():
    result = load_result(rewritten(stored() | {"day_one": 9999}))
    assert result.design.calendar.day_one is result.design.calendar.unchanged is None
    assert "plans beside the calendar are left out" in result.notes[-1]


def test_a_calendar_made_by_the_clock_holds_on_a_later_day():
    stored(planned(growing(today=date(2020, 5, 5))))
    assert verify(growing(today=None), "plan.json") == pytest.approx(TOTAL / 36)


@pytest.mark.parametrize("path", ["p.json", "p.xlsx", "folder"])
def test_its_problem_is_stored_whole(path):
    problem = growing(yearly_price_change=-0.08)
    first, *others = problem.links
    slow = replace(first, quotes=(replace(first.quotes[0], lead_time=4.5),))
    demands = (
        replace(problem.demands[0], yearly_growth=k, id=str(k)) for k in (0, -0.3, 2.5, None)
    )
    problem = replace(problem, links=(slow, *others), demands=tuple(demands))
    save(problem, path)
    again = load(path)
    assert (again.demands, again.links[0].quotes) == (problem.demands, slow.quotes)
    assert replace(again, links=problem.links) == problem


def test_other_formats_refuse_it_or_say_what_they_lack(thesis7):
    problem = replace(thesis7, periods=3)
    for path, words in {"p.dat": "periods", "p.lp": "calendar", "p.csv": "one table"}.items():
        with pytest.raises(InputError, match=words):
            save(problem, path)
    for path in ("r.sol", "r.xml", "r.dat", "r.mps"):
        with pytest.raises(InputError, match="a calendar is saved as"):
            save(planned(), path)
    assert "its calendar and growth" in saving_notes(growing(), Path("p.graph"))[0]
