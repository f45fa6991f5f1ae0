import json
import os
from pathlib import Path

import pytest
from problems import network
from renewals import made, renewal, result_of

from trunkline.core import InputError, load, load_result, save
from trunkline.tui.cli import solving, studies
from trunkline.tui.cli.report import show_report

pytestmark = pytest.mark.usefixtures("short_rounds")

CLASSIC = ("--method", "classic", "-q")


@pytest.fixture(autouse=True)
def plan():
    save(renewal(), "plan.json")


def test_the_report_leads_with_what_was_read_and_the_answer(capsys):
    show_report(made(), 60)
    out = capsys.readouterr().out
    assert out.startswith("problem: 3 sites")
    order = ["7 Gbit/s", "Today's bill 1400 EUR", "Payback", "Keep (EUR)", "Cancel", "Order", "Gap"]
    assert sorted(order, key=out.index) == order
    assert "cancelled" in out[out.index("Gap") : out.index("Links")]  # the map's legend
    assert "North    B - C  1 x 10G       300     1200" in out


def test_decimals_are_in_line(capsys):
    show_report(result_of(network([("AB", 2.25), ("BC", 10)], [("AC", 1)]), [(0, 1)]), 60)
    rows = [row for row in capsys.readouterr().out.splitlines() if "1 x S" in row]
    assert [row[-5:] for row in rows] == [" 2.25", "10.00"]


def test_flags_replace_the_rules(command):
    flags = "--term 24 --max-utilisation 57% --direction duplex --backup shared --split"
    assert (
        command(
            "export", "plan.json", *flags.split(), "--failure-utilisation", 0.9, "-o", "b.json"
        )[0]
        == 0
    )
    rules = {"term_months": 24, "max_utilisation": 0.57, "direction": "duplex", "routing": "split"}
    assert load("b.json") == renewal(**rules, backup="shared", failure_utilisation=0.9)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--max-utilisation 70", "written as 70% or 0.7, not '70'"),
        ("--max-utilisation nan", "written as 70% or 0.7"),
        ("--term 0", "--term: must be a number of months above 0"),
        ("--failure-utilisation 50%", "failure_utilisation 0.5 is below max_utilisation 0.7"),
        ("--split --protect", "split routing cannot be combined with backups"),
    ],
)
def test_a_bad_rule_is_named(command, flags, words):
    status, _, err = command("solve", "plan.json", *flags.split())
    assert (status, words in err) == (2, True)


def test_verify_names_the_flags_that_the_result_was_made_with(command):
    save(made(term_months=24), "result.json")
    status, _, err = command("verify", "plan.json", "result.json")
    assert (status, "add --term 24" in err) == (1, True)
    assert "holds: cost 900 EUR" in command("verify", "plan.json", "result.json", "--term", 24)[1]


def test_shared_backups_do_not_pass_for_the_dedicated_ones_that_a_problem_asks_for(command):
    ring = network(["AB", "BC", "CD", "DA"], [("AB", 8), ("CD", 8)])
    save(ring, "ring.json")
    shared = network(["AB", "BC", "CD", "DA"], [("AB", 8), ("CD", 8)], backup="shared")
    save(result_of(shared.with_protection(), [(0,), (2,)], [(3, 2, 1), (1, 0, 3)]), "result.json")
    assert "2 shared backups" in command("verify", "ring.json", "result.json")[1]
    status, _, err = command("verify", "ring.json", "result.json", "--protect")
    assert (status, "add --backup shared" in err) == (1, True)


def test_failures_name_risk_groups_and_units(command):
    data = json.loads(save(made(), "result.json")[0].read_text())
    data["problem"]["links"][0]["risks"] = ["river"]
    Path("result.json").write_text(json.dumps(data))
    assert "7 Gbit/s (100.0 %) to a risk group" in command("failures", "result.json")[1]
    found = json.loads(command("failures", "result.json", "--json")[1])["failures"]
    assert ("risk", "river", 7) in [(f["kind"], f["id"], f["lost"]) for f in found]


@pytest.mark.skipif(os.name != "posix", reason="makes a pipe and a link")
@pytest.mark.parametrize(
    "name", ["plan.json/a.html", "x" * 300 + ".html", "pipe.html", "loop.html"]
)
def test_an_output_that_cannot_be_written_is_refused_before_the_solve(command, monkeypatch, name):
    os.mkfifo("pipe.html")
    os.symlink("loop.html", "loop.html")
    monkeypatch.delattr(solving, "follow")
    status, _, err = command("solve", "plan.json", "-o", name)
    assert (status, "cannot be written" in err) == (2, True)


@pytest.mark.parametrize(
    ("blocked", "instead"), [("out/a.json", "out/a-3.json"), ("out", "a-2.json")]
)
def test_a_result_is_saved_elsewhere_if_its_place_is_taken_meanwhile(
    command, monkeypatch, blocked, instead
):
    run = solving.follow

    def run_and_block(*arguments):
        if blocked == "out":
            Path("out").write_text("theirs")
        else:
            Path(blocked).mkdir(parents=True)
            Path("out/a-2.json").write_text("theirs")
        return run(*arguments)

    monkeypatch.setattr(solving, "follow", run_and_block)
    status, out, err = command("solve", "plan.json", *CLASSIC, "-o", "out/a.json")
    assert (status, "Today's bill" in out) == (2, True)
    assert f"saved as {Path(instead).absolute()} instead" in err
    assert load_result(instead).problem == renewal()
    assert Path("out" if blocked == "out" else "out/a-2.json").read_text() == "theirs"


def test_where_todays_network_falls_short_is_part_of_the_answer(command):
    quick = ("--budget", 1, "--workers", 1, "--engine", "python")
    assert "today's network" not in command("solve", "plan.json", *quick)[1].lower()
    _, out, _ = command("solve", "plan.json", "--growth", 2, *quick, "-o", "a.html")
    words = "cannot carry the traffic within the rules"
    assert out.index("Payback") < out.index(words) < out.index("By carrier")
    assert Path("a.html").read_text().count(words) == 1


def test_a_study_takes_lists_of_rules_and_shows_its_findings_if_the_report_fails(
    command, monkeypatch
):
    def locked(*_):
        raise InputError("study.csv: cannot be written")

    monkeypatch.setattr(studies, "write_study", locked)
    flags = "--growth 1 --max-utilisation 80% --term 24 --direction duplex --budget 1 --workers 1"
    status, out, err = command(
        "study", "plan.json", *flags.split(), "--engine", "python", "-o", "s"
    )
    assert (status, "the cells are saved" in err, "80 %    24" in out) == (2, True, True)
    (cell,) = Path("s/cells").iterdir()
    assert load(cell) == renewal(max_utilisation=0.8, term_months=24, direction="duplex")


def test_export_says_when_it_leaves_the_design_out(command):
    save(made(), "plan.json")
    assert (
        "without the saved design" in command("export", "plan.json", "--term", 6, "-o", "a.json")[2]
    )
    assert "without" not in command("export", "plan.json", "-o", "b.json")[2]
