"""`solve --routing metric`, and what the other commands make of its result."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import pytest
from oracle.search import true_cost

from trunkline.core import InputError, compare_protection, load, load_result, save, solve
from trunkline.core.routing.metrics import with_metrics

pytestmark = pytest.mark.usefixtures("short_rounds")

QUICK = ("--budget", 1, "--engine", "python", "-q")
# Today's 12 from A to C fit only because they are split evenly over the two ways round.
TABLES = {
    "about": "setting,value\ndirection,duplex",
    "links": "id,from,to,distance,metric,reverse_metric\n"
    "AB,A,B,10,5,9\nBC,B,C,10,7,\nCD,C,D,10,4,\nDA,D,A,10,8,\nAC,A,C,900,,",
    "circuits": "name,capacity,fixed_cost,distance_cost\n1G,1,300,1\n10G,10,1000,1",
    "existing": "from,to,circuit,capacity,monthly\nA,B,7G,7,50\nB,C,7G,7,50\nC,D,7G,7,50\n"
    "D,A,7G,7,50",
    "demands": "from,to,traffic\nA,C,12",
}


@pytest.fixture
def square():
    Path("square").mkdir()
    for name, text in TABLES.items():
        Path("square", f"{name}.csv").write_text(text + "\n")
    return replace(load("square"), routing="metric")


def quickly(problem, **changes):
    return solve(problem, budget=1, engine="python", **changes)


def test_todays_network_is_kept_with_its_metrics_in_every_file(square, command):
    outputs = [word for end in ("json", "csv", "html", "geojson") for word in ("-o", f"plan.{end}")]
    status, out, _ = command("solve", "square", "--routing", "metric", *QUICK, *outputs)
    assert status == 0
    assert "A - B  leave   5 and 9 back  5 and 9 back" in out
    assert "50 %  0.15  A > D > C" in out
    data = json.loads(Path("plan.json").read_text())
    assert (data["format"], data["cost"], data["routes"]) == (3, 200, [])
    metrics = [(k["metric"], k.get("reverse_metric")) for k in data["links"]]
    assert metrics == [(5, 9), (7, None), (4, None), (8, None)]
    for name, column, cells in (
        ("plan", "metric", "5748"),
        ("plan-metrics", "reverse_metric", "9748"),
    ):
        rows = csv.DictReader(Path(f"{name}.csv").read_text().splitlines())
        assert [row[column] for row in rows] == list(cells)
    assert "5 and 9 back" in Path("plan.html").read_text()
    assert json.loads(Path("plan.geojson").read_text())["features"][-1]["properties"]["metric"] == 8
    assert load_result("plan.json").paths(0) == (((0, 1), 6), ((3, 2), 6))
    assert "routed by the metrics of 4 links" in command("verify", "square", "plan.json")[1]
    assert command("verify", "square", "plan.json", "--routing", "single")[0] == 1
    assert "5 (41.7 %) to a link" in command("failures", "plan.json")[1]
    save(load_result("plan.json"), "square/plan.csv")
    assert replace(load("square"), routing="metric") == square


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"metric": 6}, "the cost is given as"),
        ({"metric": 0}, "its metric must be a whole number from 1"),
        ({"worst_failure": {"kind": "link", "id": "BC"}}, "its worst failure is link 'CD'"),
    ],
)
def test_verify_finds_a_changed_result(square, command, change, fault):
    kept = replace(square, keep_metrics=True)
    is_of_failure = "worst_failure" in change
    links = (*kept.links[:4], replace(kept.links[4], allowed=False))
    problem = replace(kept, links=links).with_protection() if is_of_failure else square
    save(quickly(problem), "plan.json")
    data = json.loads(Path("plan.json").read_text())
    data["links"][0] |= change
    Path("plan.json").write_text(json.dumps(data))
    status, _, err = command("verify", "square", "plan.json")
    assert status == 1
    assert fault in err


def test_growth_tells_where_today_falls_short_and_of_mixed_speeds(square):
    result = quickly(replace(square.scaled(1.25), keep_metrics=True))
    assert result.shortfall.startswith("Today's network cannot carry the traffic")
    assert result.lower_bound <= result.cost == true_cost(result.problem, result.design) == 1440
    assert any(note.startswith("Speeds are mixed on 4 links") for note in result.notes)


def test_metrics_that_overload_today_are_told(square):
    result = quickly(with_metrics(square, {1: (6, None)}))
    assert result.shortfall.startswith("With its present metrics, today's network does not keep")
    assert "A - B needs 12 and has 7" in result.shortfall
    assert result.cost == true_cost(result.problem, result.design)


def test_a_budget_repeats_and_a_run_goes_on_from_either_kind_of_result(square):
    problem = square.scaled(3).with_protection()
    first = quickly(problem)
    assert quickly(problem).design == first.design
    assert quickly(problem, start=first, seed=2).cost <= first.cost
    pinned = quickly(replace(square, routing="single"), start=quickly(square))
    assert quickly(square, start=pinned).cost == 200 < pinned.cost


def test_protection_has_no_dedicated_backups(square):
    results = compare_protection(square, budget=1, engine="python")
    assert list(results) == ["none", "shared"]
    assert results["none"].cost < results["shared"].cost


@pytest.mark.parametrize(
    "flags", ["--method classic", "--method exact", "-o x.lp", "-o x.mps", "-o x.sol", "-o x.xml"]
)
def test_what_cannot_work_is_refused_by_name(square, command, flags):
    status, _, err = command("solve", "square", "--routing", "metric", *flags.split())
    assert status == 2
    assert "by metrics" in err
    with pytest.raises(InputError, match="cannot hold routing by metrics"):
        save(square, "square.lp")
