"""`trunkline audit`, its files, and the warning on plans with pinned routes."""

import json
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from problems import network
from renewals import result_of
from routed import ring

from trunkline.core import Demand, Site, audit, load, save, solve
from trunkline.core.formats.reports import audit_words
from trunkline.core.formats.reports.pinning import pinning_line
from trunkline.tui.cli import auditing

pytestmark = pytest.mark.usefixtures("short_rounds")


def audited(command, item, *flags):
    save(item, "given.json")
    status, out, _ = command("audit", "given.json", "--json", *flags)
    return status, json.loads(out)


def test_the_json_of_a_network_that_a_failure_overloads(command):
    status, data = audited(command, ring())
    assert (status, data["max_utilisation"], data["worst_utilisation"]) == (1, 0.9, 1.3)
    assert data["headroom"] == pytest.approx(1 / 1.3)
    assert data["links"][0] == {
        "id": "L0",
        "a": "A",
        "b": "B",
        "capacity": 10,
        "metric": 100,
        "reverse_metric": 100,
        "load": 9,
        "reverse_load": 0,
        "utilisation": 0.9,
        "cap": 1,
        "failure_cap": 1,
        "worst_utilisation": 1.3,
        "worst_failure": {"kind": "link", "id": "L2", "name": "C - D"},
    }
    cut = {f["id"]: (f["cut_off"], f["sites_cut_off"]) for f in data["failures"] if f["cut_off"]}
    assert cut == {"L4": (2, ["E"])}


@pytest.mark.parametrize(
    ("flags", "status", "worst", "failures"),
    [
        ("--no-failures", 0, None, 0),
        ("--no-failures --max-utilisation 80%", 1, None, 0),
        ("--growth 0.5", 0, 0.65, 5),
        ("--growth 0.5 --max-utilisation 50%", 1, 0.65, 5),
        ("--growth 0.5 --max-utilisation 50% --failure-utilisation 65%", 0, 0.65, 5),
        ("--disjoint site", 1, 1.3, 10),
    ],
)
def test_the_flags(command, flags, status, worst, failures):
    found, data = audited(command, ring(), *flags.split())
    assert (found, data["worst_utilisation"], len(data["failures"])) == (status, worst, failures)


def test_capacities_and_traffic_are_enough(command):
    Path("net").mkdir()
    Path("net/links.csv").write_text("from,to,capacity,metric\nA,B,10G,1\nB,C,1G,1\n")
    Path("net/demands.csv").write_text("from,to,traffic (Mbit/s)\nA,C,400\n")
    status, data = audited(command, load("net"))
    assert (status, [k["utilisation"] for k in data["links"]]) == (0, [0.04, 0.4])
    assert data["unit"].endswith("bit/s")
    assert "no prices" in command("solve", "net")[2]


def test_a_site_that_nothing_reaches_is_a_finding(command):
    problem = ring().scaled(0.1)
    sites, demands = (*problem.sites, Site("Far")), (*problem.demands, Demand("9", 0, 5, 3))
    save(replace(problem, sites=sites, demands=demands), "given.json")
    status, out, _ = command("audit", "given.json")
    assert status == 1
    assert "With nothing failed, 3 of traffic has no path." in out
    assert "for demand 9 (A - Far): no links that are up join Far to the rest" in out


@pytest.mark.parametrize(
    ("growth", "verdict", "left"),
    [
        (0.5, "stays within its cap in any single failure, but 1 of 5", "122.2 % with nothing"),
        (1, "within its cap, but 3 of 5 failures", "failed; none in the worst failure"),
        (2, "1 link is over its cap", "must fall by 44.5 %, and by 61.6 %"),
    ],
)
def test_the_verdict_and_the_growth_left(growth, verdict, left):
    found = audit(ring().scaled(growth))
    assert verdict in audit_words.verdict(found)
    assert left in dict(audit_words.findings(found))["Growth left"]


def test_names_stay_text_in_every_file(command):
    names = ["<script>A", "=B1+1", "C\x1b[31m", "D", "E"]
    save(ring(names), "given.json")
    outputs = [word for end in ("html", "xlsx", "csv", "json") for word in ("-o", f"out.{end}")]
    for _ in range(2):  # an audit's files may be replaced
        status, out, _ = command("audit", "given.json", *outputs)
        assert status == 1
    page = Path("out.html").read_text()
    assert "\x1b" not in out + page
    assert "<script" not in page
    assert "&lt;script&gt;A - =B1+1: 90.0 %, at worst 130.0 %" in page
    book = openpyxl.load_workbook("out.xlsx")
    assert book.sheetnames == ["summary", "loads", "failures"]
    first = {head.value: cell for head, cell in zip(*book["loads"][1:2], strict=True)}
    assert (first["to"].data_type, first["worst_utilisation"].value) == ("s", 1.3)


@pytest.mark.parametrize(
    ("output", "words"), [("given.json", "never replaced"), ("out.lp", "an audit is saved as")]
)
def test_a_bad_output_is_refused(command, output, words):
    save(ring(), "given.json")
    status, out, err = command("audit", "given.json", "-o", output)
    assert (status, out, words in err) == (2, "", True)


def test_progress_goes_to_standard_error(command, monkeypatch):
    monkeypatch.setattr(auditing, "_SECONDS_BETWEEN_NEWS", -1)
    save(ring(), "given.json")
    assert "Tried 5 of 5 failures" in command("audit", "given.json")[2]
    assert "Tried" not in command("audit", "given.json", "--quiet")[2]


def detouring_plan():
    """A - C is full, so 8 more go round by B, which routers would not do."""
    problem = network(["AB", "BC", "AC"], [("AC", 9), ("AC", 8)])
    return result_of(problem, [(2,), (0, 1)])


def test_a_result_is_audited_with_the_circuits_that_it_orders(command):
    status, data = audited(command, detouring_plan())
    assert (status, [k["utilisation"] for k in data["links"]]) == (1, [0, 0, 1.7])


def test_a_result_is_audited_with_other_traffic(command):
    Path("later.csv").write_text("from,to,traffic\nA,B,4\n")
    status, data = audited(command, detouring_plan(), "--demands", "later.csv")
    assert (status, [k["utilisation"] for k in data["links"]]) == (0, [0.4, 0, 0])


def test_a_design_by_metrics_is_audited_with_its_own():
    problem = network(["AB", "BC", "AC"], [("AC", 9), ("AB", 1), ("BC", 1)], routing="metric")
    result = solve(problem.with_protection(), budget=1, engine="python")
    found = audit(result)
    assert {k.link: k.metric for k in found.links} == {
        index: there for index, (there, _) in result.design.metrics.items()
    }
    assert (found.holds, found.notes, pinning_line(result)) == (True, (), "")


def test_an_audit_in_the_problems_folder_is_not_read_as_a_table(command):
    problem = replace(ring(), links=tuple(replace(k, metric=1) for k in ring().links))
    save(problem.with_tariff(network(["AB"], []).links[0].tariff), "net")
    first = command("audit", "net", "-o", "net/now.csv", "-o", "net/now.xlsx", "-o", "now.json")
    assert command("audit", "net", "-o", "net/now.csv")[:2] == first[:2]
    assert "an audit, which holds no problem" in command("audit", "now.json")[2]
    assert command("audit", "net/now.xlsx")[0] == 2


def test_the_line_counts_the_demands_that_would_break_a_limit():
    problem = network(["AB", "BC", "AC"], [("AC", 1), ("AB", 1), ("BC", 1)], metric_rule="hops")
    links = (*problem.links[:2], replace(problem.links[2], metric=3))
    demands = (replace(problem.demands[0], max_hops=1), *problem.demands[1:])
    result = result_of(replace(problem, links=links, demands=demands), [(2,), (0,), (1,)])
    assert pinning_line(result).endswith("keep its caps, but 1 demand would break a limit.")


def test_a_plan_with_pinned_routes_says_what_routers_would_do():
    result = detouring_plan()
    line = pinning_line(result)
    assert line.endswith("traffic engineering. Without it, 1 of 3 links would pass its cap.")
    save(result, "plan.html")
    save(result, "plan.xlsx")
    assert "1 of 3 links would pass" in Path("plan.html").read_text()
    assert ("routers", line) in [
        row[:2] for row in openpyxl.load_workbook("plan.xlsx")["summary"].values
    ]


def test_the_line_counts_what_protected_traffic_would_overload_in_a_failure():
    links = ["AB", "AC", "CB", "AD", "DE", "EB"]
    problem = network(links, [("AB", 8), ("AC", 5), ("CB", 1)], metric_rule="hops")
    demands = (replace(problem.demands[0], protect=True), *problem.demands[1:])
    routes, backups = [(0,), (1,), (2,)], [(3, 4, 5), (), ()]
    result = result_of(replace(problem, demands=demands), routes, backups)
    assert pinning_line(result).endswith("would still keep its caps.")
    demands = (replace(demands[0], volume=18), *demands[1:])
    result = result_of(replace(problem, demands=demands), routes, backups)
    assert pinning_line(result).endswith(
        "2 of 6 links would pass their caps, but only in a failure."
    )


def test_the_thesis_run_goes_without_the_line(command):
    sample = Path(__file__).parents[3] / "sample_data" / "thesis-6.dat"
    assert pinning_line(solve(load(sample), method="classic", iteration_limit=2)) == ""
    assert "traffic engineering" in command("solve", sample, "--budget", 1, "--engine", "python")[1]
