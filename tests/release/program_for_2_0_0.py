"""A user's program for release 2.0.0, with every name, command and flag that it added to 1.0.0.

It writes into the working folder. It must go on passing as it is.
"""

import contextlib
import io
import json
import shlex
from dataclasses import replace
from pathlib import Path

from trunkline.core import (
    Bill,
    Change,
    Circuit,
    Demand,
    Failure,
    InService,
    Line,
    Link,
    Part,
    Problem,
    Quote,
    Scenario,
    Settings,
    Site,
    Tariff,
    Trial,
    bill,
    changes,
    compare_protection,
    failures,
    load,
    run_experiment,
    run_study,
    solve,
)
from trunkline.tui.cli import main

QUICK = Settings(budget=1, workers=1, engine="python")
SOLVING = "--budget 1 --workers 1 --engine python"
READING = (
    "--sites places.csv --links spans.csv --table circuits=rates "
    "--column demands.traffic=Busy --unit demands.traffic=Mbit/s"
)
RULES = "--term 12 --max-utilisation 50% --direction duplex"
SHARED = "--backup shared --failure-utilisation 100%"
FILES = {
    "places.csv": "name,x,y\nA,0,0\nB,3,0\nC,0,4\n",
    "spans.csv": "from,to\nA,B\nB,C\nA,C\n",
    "flows.csv": "from,to,Busy\nA,B,8000\n",
    "mine/demands.csv": "from,to,Busy\nA,B,4000\nB,A,3000\n",
    "mine/rates.csv": "name,capacity (Gbit/s),fixed_cost,one_off\n10G,10,100,120\n",
}


def fields(item, names):
    return [getattr(item, name) for name in names.split()]


def renewal():
    ten = Circuit("10G", 10, 900, 2, one_off=120, min_distance=1, max_distance=1000)
    tariff = Tariff("mine", (ten,), unit="Gbit/s")
    quote = Quote("Wave", 10, 300, one_off=240, available=1, carrier="North")
    held = InService("Old", 10, 800, quantity=2, cancel_fee=120, keep=False, carrier="South")
    rules = {"latency": 2, "max_utilisation": 0.8, "min_capacity": 1, "risks": ("river",)}
    links = (
        Link("ab", 0, 1, 50, tariff, quotes=(quote,), existing=(held,), allowed=True, **rules),
        Link("bc", 1, 2, 50, tariff),
        Link("ac", 0, 2, 50, tariff),
    )
    return Problem(
        (Site("A", transit=False), Site("B"), Site("C")),
        links,
        (Demand("d", 0, 1, 6, max_latency=5, max_backup_hops=2),),
        term_months=12,
        max_utilisation=0.75,
        direction="duplex",
        latency_per_km=0.01,
        backup="shared",
        failure_utilisation=1,
        routing="single",
        currency="EUR",
        traffic_unit="Gbit/s",
    )


def use_the_planners_problem():
    problem = renewal()
    link, demand = problem.links[0], problem.demands[0]
    names = "term_months max_utilisation direction latency_per_km backup failure_utilisation"
    assert fields(problem, names) == [12, 0.75, "duplex", 0.01, "shared", 1]
    assert fields(problem, "routing currency traffic_unit") == ["single", "EUR", "Gbit/s"]
    assert [type(problem.direction), type(problem.backup), type(problem.routing)] == [str] * 3
    assert (problem.sites[0].transit, problem.pair(link)) == (False, "A - B")
    names = "allowed latency max_utilisation min_capacity risks"
    assert fields(link, names) == [True, 2, 0.8, 1, ("river",)]
    assert fields(demand, "max_latency max_backup_hops") == [5, 2]
    assert link.tariff.unit == "Gbit/s"
    assert fields(link.tariff.circuits[0], "one_off min_distance max_distance") == [120, 1, 1000]
    names = "circuit capacity monthly one_off available carrier"
    assert fields(link.quotes[0], names) == ["Wave", 10, 300, 240, 1, "North"]
    names = "circuit capacity monthly quantity cancel_fee keep carrier"
    assert fields(link.existing[0], names) == ["Old", 10, 800, 2, 120, False, "South"]


def use_a_renewal():
    result = solve(renewal(), QUICK)
    lease, money = result.design.leases[0], bill(result=result)
    assert (result.cost, result.shortfall, result.design.splits) == (340, "", {})
    assert fields(lease, "monthly one_off description") == [300, 480, "1 x Wave"]
    assert fields(lease, "worst_load worst_failure") == [6, None]
    names = "action circuit capacity count carrier monthly one_off"
    assert [fields(line, names) for line in lease.lines] == [
        ["cancel", "Old", 10, 2, "South", 800, 120],
        ["order", "Wave", 10, 1, "North", 300, 240],
    ]
    names = "today monthly one_off term_months saving term_saving payback_months"
    assert fields(money, names) == [1600, 300, 480, 12, 1300, 15120, 480 / 1300]
    assert (type(money), type(lease.lines[0])) == (Bill, Line)
    assert "A - B" in solve(renewal().scaled(3), QUICK).shortfall


def use_parts():
    links = tuple(replace(link, existing=()) for link in renewal().links)
    problem = replace(renewal(), links=links, demands=(Demand("d", 0, 1, 15.5),), routing="split")
    parts = solve(problem, QUICK).design.splits[0]
    assert [type(part) for part in parts] == [Part, Part]
    assert [fields(part, "route volume") for part in parts] == [[(0,), 8], [(2, 1), 7.5]]


def use_the_analyses():
    direct = replace(renewal(), demands=(Demand("d", 0, 1, 6, max_hops=1),))
    results = compare_protection(problem=direct, settings=QUICK, seed=2)
    assert {kind: r.cost for kind, r in results.items()} == {
        "none": 340,
        "shared": 2360,
        "dedicated": 2360,
    }
    cause = results["shared"].design.leases[1].worst_failure
    assert fields(cause, "kind key") == ["link", 0]
    found = {(f.kind, f.name(renewal())): f for f in failures(result=results["shared"])}
    river, site = found["risk", "river"], found["site", "A"]
    assert fields(river, "risk down hit saved lost local") == ["river", {0}, (0,), (0,), (), ()]
    names = "hit_traffic saved_traffic rerouted_traffic lost_traffic local_traffic"
    assert fields(site, f"index rerouted {names}") == [0, {}, 6, 0, 0, 0, 6]
    added = changes(before=results["none"], after=results["shared"])
    assert sorted(fields(change, "kind pair index cost") for change in added) == [
        ["added", "A - C", 2, 1010],
        ["added", "B - C", 1, 1010],
    ]
    assert (added[0].before.capacity, added[0].after.capacity) == (0, 10)
    assert (type(river), type(added[0]), added[0].after.label) == (Failure, Change, "1 10G")


def use_studies():
    lists = {"growth": [1], "tariffs": ["own"], "protections": ["none"], "seeds": [3]}
    rules = {"max_utilisation": [0.5], "term_months": [24], "backup": [], "routing": ["single"]}
    found = run_study(renewal(), "plans", QUICK, **lists, **rules, scheduler=None, seed=3)
    ((scenario, result),) = found.items()
    names = "tariff protection growth seed max_utilisation term_months backup routing"
    assert fields(scenario, names) == ["own", "none", 1, 3, 0.5, 24, None, "single"]
    assert (type(scenario), result.cost) == (Scenario, 320)
    trials = run_experiment("trials", QUICK, nodes=[3], problems=1, routes=[2], scheduler=None)
    assert {type(trial) for trial in trials} == {Trial}
    assert {tuple(fields(t, "sites problem routes")) for t in trials} == {(3, 1, 2), (3, 1, None)}
    assert len({trial.case for trial in trials}) == 2


def trunkline(line, status=0):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            got = main(shlex.split(line))
        except SystemExit as stop:
            got = stop.code
    assert got == status, f"{line}\n{err.getvalue()}"
    return out.getvalue() if status == 0 else err.getvalue()


def write_the_files():
    Path("mine").mkdir(exist_ok=True)
    for name, content in FILES.items():
        Path(name).write_text(content)


def use_the_reader():
    write_the_files()
    said = {"columns": {"demands.traffic": "Busy"}, "units": {"demands.traffic": "Mbit/s"}}
    said |= {"sites": "places.csv", "links": "spans.csv", "tables": {"circuits": "rates"}}
    assert load("mine", **said).traffic == 7000
    assert load("mine", demands="flows.csv", **said).traffic == 8000
    assert round(load("places.csv", gravity=12, tariff="ethernet").traffic) == 12


def use_the_commands():
    write_the_files()
    problem = f"mine {READING} {RULES}"
    result = json.loads(trunkline(f"solve {problem} --protect {SHARED} {SOLVING} --json -o a.json"))
    assert (result["format"], result["cost"], result["bill"]["one_off"]) == (2, 330, 360)
    assert {"lines", "utilisation", "worst_load", "worst_failure"} < set(result["links"][0])
    assert "latency" in result["routes"][0]
    assert "holds" in trunkline(f"verify {problem} a.json --protect {SHARED}")
    assert "fault" in trunkline(f"verify mine {READING} a.json", 1)
    split = trunkline(f"solve {problem} --demands flows.csv --split {SOLVING} --json")
    assert json.loads(split)["problem"]["routing"] == "split"
    trunkline(f"protection {problem} {SOLVING} -q")
    trunkline(f"export {problem} --split -o a.lp")
    assert json.loads(trunkline(f"inspect {problem} --json"))
    trunkline("inspect places.csv --gravity 12 --tariff ethernet")
    trunkline(f"study mine {READING} --growth 1 --term 12 --routing split {SOLVING} -o plans")


STEPS = (
    use_the_planners_problem,
    use_a_renewal,
    use_parts,
    use_the_analyses,
    use_studies,
    use_the_reader,
    use_the_commands,
)

if __name__ == "__main__":
    for step in STEPS:
        step()
