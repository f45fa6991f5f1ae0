"""Plans over time, in the app."""

from dataclasses import replace
from datetime import date
from functools import cache
from pathlib import Path

import calendars
from driving import finish_work, press, see
from problems import network

from trunkline.core import Circuit, InService, Settings, Tariff, load_result, solve
from trunkline.tui.app.application import TrunklineApp
from trunkline.tui.app.screens.calendar import CalendarScreen

QUICK = Settings(budget=1, workers=1, engine="python")
PRICES = Tariff("list", (Circuit("10G", 10, 800, 0),))


def contract(cancel_share=1.0, **rules):
    """A circuit at 1000 has a year left, and a new one costs 800."""
    rules |= {"term_months": 36, "today": date(2027, 1, 1), "currency": "EUR"}
    problem = network(["AB"], [("AB", 4)], PRICES, **rules)
    held = InService("10G", 10, 1000, months_left=12, cancel_share=cancel_share, carrier="Old")
    return replace(problem, links=(replace(problem.links[0], existing=(held,)),))


@cache
def planned(**rules):
    return solve(contract(periods=3, **rules), QUICK)


async def test_the_form_asks_for_a_calendar_whose_periods_follow_the_term():
    app = TrunklineApp(contract())
    async with app.run_test(size=(80, 40)) as pilot:
        await press(pilot, "enter")
        assert "Lead time" not in await see(pilot, "1: all on day one")
        form = app.screen.form
        form.fields["periods"].editor.focus()
        await see(pilot, "With several periods")
        await press(pilot, "right", "right")
        await see(pilot, "3 of 12 months", "Price change", "Lead time")
        form.put("term_months", "20")
        await press(pilot, "down", "down", "down", "2", "enter")
        await see(pilot, "3, which do not fit", "! a term of 20 months")
        form.put("term_months", "36")
        await press(pilot, "enter")
        await see(pilot, "Stopped", "Average cost")
        await press(pilot, "enter")
        await see(pilot, "31,200", "36,000 (+15.4 %)", "36,000 (it holds)", "Year 3")
    app.workspace.autosave.flush()
    assert load_result(app.workspace.autosave.path).problem.lead_time == 2


async def test_left_and_right_step_the_tables_and_the_timeline():
    async with TrunklineApp(planned(lead_time=14, yearly_growth=0.2)).run_test() as pilot:
        shown = await see(pilot, "Period 1 of 3 >", "bill 1,000 EUR", "kept", "orders are late")
        assert "Year 2" in shown
        await press(pilot, "tab", "down")
        await see(pilot, "late order", "2026-11-01")
        await press(pilot, "end")
        shown = await see(pilot, "< Period 2 of 3 >", "bill 800 EUR", "with no fee")
        old, new = (line for line in shown.splitlines() if line.startswith("│ A - B"))
        assert (old.split()[-2], new.split()[-2]) == ("cancelled", "ordered")
        assert old.rindex("x") == new.index("+")
        await press(pilot, "tab")
        await see(pilot, "Period 2: links", "5.76")
        await press(pilot, "down", "right", "right")
        await see(pilot, "Period 3: links", "6.912", "A - B: 1 demand")
        await press(pilot, "l")
        assert "links" not in await see(pilot, "Period 3 of 3")
        await press(pilot, "escape", "left", "f")
        await see(pilot, "Failures", "period 2 of 3", "5.76")
        await press(pilot, "escape", "h")
        await see(pilot, "period 2 of 3", "57.6 %")


async def test_what_ifs_and_questions_count_the_whole_term_or_are_refused():
    app = TrunklineApp(planned())
    async with app.run_test(size=(120, 40)) as pilot:
        await press(pilot, "tab", "end", "k")
        await see(pilot, "against run 1", "spend in 36 months +4,800 EUR")
        await press(pilot, "u", "a", "left")
        await see(pilot, "Calendars cannot be compared by term")
        await press(pilot, "escape", "s", "enter")
        await finish_work(pilot)
        assert load_result(Path("problem-design.json")).cost == planned().cost
        await press(pilot, "s", "down", "left", "left", "enter")
        await finish_work(pilot)
        assert "20280101" in Path("problem-design.ics").read_text()
        await press(pilot, "shift+tab", "end", "enter")
        await see(pilot, "run 2:", "Spend in 36 months")
        assert isinstance(app.screen, CalendarScreen)
        assert app.screen.result.cost == 1000


async def test_a_short_timeline_has_like_circuits_each_and_those_in_service_first():
    problem = calendars.growing(yearly_growth=0)
    first, *others = problem.links
    old = InService("10G", 10, 1000, carrier="Gone")
    kept = [InService("5G", 5, 10, carrier="Twin", reference=name) for name in "xy"]
    spare = replace(others[1], existing=(old, old))
    problem = replace(problem, links=(replace(first, existing=tuple(kept)), others[0], spare))
    async with TrunklineApp(calendars.planned(problem)).run_test() as pilot:
        await press(pilot, "right")
        shown = await see(pilot, "Period 2 of 3", "l shows all")
        assert [shown.count(carrier) for carrier in ("Twin", "South", "Gone")] == [2, 1, 0]


async def test_several_circuits_are_spoken_of_as_several():
    async with TrunklineApp(calendars.planned()).run_test(size=(120, 30)) as pilot:
        await press(pilot, "tab", "end", "up")
        await see(pilot, "Order them by 2027-11-01: 1,600 EUR a month and 1,200 once")


async def test_one_key_leads_from_a_plan_that_pays_fees_to_a_calendar():
    app = TrunklineApp(solve(contract(cancel_share=0.5), QUICK))
    async with app.run_test(size=(120, 30)) as pilot:
        assert "--periods" not in await see(pilot, "pays 6,000 EUR in fees", "y Calendar")
        await press(pilot, "y")
        shown = await see(pilot, "Spend by year", "31,200", "spend in 36 months -3,600 EUR")
        assert "y Calendar" not in shown
        await press(pilot, "u")
        await see(pilot, "Order list", "y Calendar")
