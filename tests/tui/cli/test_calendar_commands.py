"""The commands and the library take a whole calendar, or say which period they show."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from calendars import TOTAL, YEARS, growing, planned
from renewals import made

from trunkline.core import (
    InputError,
    Samples,
    actions,
    audit,
    bill,
    changes,
    failures,
    load_result,
    loads_over_time,
    save,
    spend,
)
from trunkline.core.analysis.variants import Variant, answers_of
from trunkline.core.analysis.worth import worth_having
from trunkline.core.formats.reports.listings import protection_table
from trunkline.core.routing.feasibility import Routing

QUICK = ("--budget", 1, "--engine", "python", "--workers", 1)


@pytest.fixture(autouse=True)
def files(one_process, monkeypatch):
    monkeypatch.setattr("trunkline.core.auto.solver_worker.ROUND_WORK", 10_000)
    save(growing(), "problem.json")
    save(planned(), "plan.json")


def detoured():
    """In its first period alone, A - B's traffic goes round by C."""
    direct = Routing([(0,), (1,)], [(), ()])
    return planned(routes=[Routing([(2, 1), (1,)], [(), ()]), direct, direct])


def test_going_on_from_a_saved_calendar(command):
    status, out, _ = command("solve", "plan.json", *QUICK, "-o", "again.json", "-o", "dates.ics")
    assert status == 0
    assert f"Spend        {TOTAL} EUR over 36 months, of which one-off 1250" in out
    assert "order    2026-11-01 LATE  South" in out
    assert command("verify", "problem.json", "again.json")[0] == 0
    status, _, err = command("verify", "problem.json", "again.json", "--yearly-growth", "30%")
    assert (status, "add --yearly-growth 20%" in err) == (1, True)


@pytest.mark.parametrize("name", ["failures", "audit"])
def test_one_period_is_examined_and_named(command, name):
    def shown(*flags):
        data = json.loads(command(name, "plan.json", "--json", *flags)[1])
        return data["period"], round(data["traffic"], 6)

    assert (shown(), shown("--period", 1)) == ((3, 15.552), (1, 10.8))
    assert (
        "period 2 of 3 (2028-01-01 to 2028-12-31)" in command(name, "plan.json", "--period", 2)[1]
    )
    assert "no period 4; the calendar has 3" in command(name, "plan.json", "--period", 4)[2]
    save(planned(growing(yearly_growth=-0.2)), "plan.json")
    assert shown() == (1, 7.2)
    save(made(), "plan.json")
    assert "this is not a calendar" in command(name, "plan.json", "--period", 1)[2]


def test_todays_network_is_audited_under_a_periods_traffic():
    problem = replace(growing(), demands=growing().demands[:1])
    assert audit(problem).max_utilisation == 0.8
    assert "The traffic is today's" in audit(problem).notes[-1]
    assert audit(problem, period=1).max_utilisation == pytest.approx(1.152)


def test_the_library_never_takes_one_period_for_the_plan():
    result = planned()
    for ask in (bill, failures, audit, loads_over_time, lambda result: result.paths(0)):
        with pytest.raises(InputError, match="a calendar needs a period, from 0 to 2"):
            ask(result)
    with pytest.raises(InputError, match="calendar"):
        worth_having(result.problem, result.design, 2)
    second = bill(result, period=1)
    assert (second.today, second.monthly, second.one_off, second.term_months) == (
        1100,
        1700,
        1200,
        12,
    )
    assert result.paths(0, period=1) == (((0,), pytest.approx(11.52)),)
    assert [year.total for year in spend(result)] == YEARS
    assert [action.kind for action in actions(result)] == ["order", "reroute", "order", "cancel"]


def test_a_calendar_sized_by_samples():
    first, second = growing().demands
    timed = replace(first, samples=Samples(("01:00", "02:00"), (8, 4)))
    result = planned(replace(growing(), demands=(timed, second), sizing="samples"))
    for name in ("plan.html", "plan.xlsx", "plan.json"):
        save(result, name)
    assert load_result("plan.json") == result
    assert loads_over_time(result, period=1)[0].load.tolist() == pytest.approx([11.52, 5.76])


def test_changes_and_losses_count_every_period():
    before, after = planned(), detoured()
    found = changes(before, after)
    assert (found[0].kind, found[0].pair) == ("added", "A - C")
    assert sum(change.cost for change in found) == pytest.approx(after.cost - before.cost)
    table = dict(protection_table(after))
    assert (table["Links"], table["Worst loss, link"]) == ("3", "13.82 (89 %)")


def test_an_answer_that_takes_anothers_calendar_keeps_its_comparisons():
    variants = [Variant(name, growing()) for name in "ab"]
    first, _ = answers_of(variants, {"a": replace(detoured(), lower_bound=0), "b": planned()})
    assert first.result.cost == planned().cost
    assert first.result.design.calendar.day_one == detoured().design.calendar.day_one


def test_comparing_calendars(command):
    out = command("compare", "plan.json", "--close", "C", "--json", *QUICK)[1]
    spent = [[year["total"] for year in k["spend"]] for k in json.loads(out)["answers"]]
    assert spent == [YEARS, [12_000, 20_400, 19_200]]
    status, _, err = command("compare", "plan.json", "--by", "term")
    assert (status, "calendars cannot be compared by term" in err) == (2, True)


def test_a_study_of_a_calendar(command):
    out = command("study", "problem.json", "--growth", 1, *QUICK, "-o", "study")[1]
    assert "average bill" in out
    assert " ".join(out.split()).count("A - B 1 of 1 yes 20 20") == 1


@pytest.mark.parametrize(
    ("table", "content"),
    [
        ("about", "setting,value\nperiods,3\ntoday,03/04/2027\n"),
        ("existing", "from,to,capacity,monthly,ends\nA,B,10,1000,03/04/2027\n"),
        ("existing", "from,to,capacity,monthly,ends\nA,B,10,1000,03.04.27\n"),
        ("existing", "from,to,capacity,monthly,starts,term\nA,B,10,1000,03/04/2026,24\n"),
        ("existing", "from,to,capacity,01/03/2026,02/01/2026\nA,B,10,1000,900\n"),
        ("quotes", "from,to,capacity,monthly,valid until\nA,B,10,800,03/04/2027\n"),
    ],
)
def test_a_date_that_could_be_read_two_ways(command, table, content):
    save(growing(), "folder")
    Path("folder/about.csv").unlink()  # as typed, and not as saved
    Path(f"folder/{table}.csv").write_text(content)
    status, _, err = command("inspect", "folder")
    assert (status, f"{table}.csv" in err) == (2, True)
    assert ("a date such as 2027-01-31" if table == "about" else "day or its month first") in err
    assert "a date such as 2027-01-31" in command("solve", "plan.json", "--today", "03/04/2027")[2]
