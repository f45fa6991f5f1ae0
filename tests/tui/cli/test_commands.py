import json
from pathlib import Path

import pytest
from problems import network

from trunkline.core import generate, load, save
from trunkline.tui.samples import sample_path

THESIS = sample_path("thesis-7.dat")


def test_the_report_has_the_published_figures_and_the_table_goes_to_standard_error(command):
    status, out, err = command("solve", THESIS, "--method", "classic", "--routes", 15)
    assert status == 0
    for text in (
        "274700",
        "63.5411 %",
        "Lambda       0.25",
        "candidate routes",
        "3 4 13 15",
        "== T3",
    ):
        assert text in out
    assert err.splitlines()[2].split() == ["classic", "2", "-1151414.86", "332936", "0.5"]


def test_generate_solve_verify(command, short_rounds):
    assert (
        command("generate", "--nodes", 6, "--seed", 3, "--tariff", "case-b", "-o", "net.dat")[0]
        == 0
    )
    assert load("net.dat").links == generate(6, seed=3, tariff="case-b").links
    status, out, _ = command("solve", "net.dat", "--budget", 1, "--json", "-o", "result.json")
    assert (status, json.loads(out)) == (0, json.loads(Path("result.json").read_text()))
    assert command("verify", "net.dat", "result.json")[0] == 0
    status, _, err = command("verify", "net.dat", "result.json", "--growth", 2)
    assert status == 1
    assert "made for other data" in err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("solve", "missing.dat"), "missing.dat: cannot be read"),
        (("solve", "broken.dat"), "broken.dat, line 2: distance 'x'"),
        (("solve", THESIS, "--lambda", 3), "--lambda: must be above 0 and at most 2"),
        (("solve", THESIS, "--time-limit", "nan"), "--time-limit: must be"),
        (("solve", THESIS, "--routes", "many"), "--routes: must be a whole number"),
        (("solve", THESIS, "--tariff", "cheap"), "neither a file nor one of listing"),
        (("solve", THESIS, "-o", "result.pdf"), "result.pdf: a result is saved as"),
        (("solve", THESIS, "--method", "classic", "--protect"), "does not design backups"),
        (("failures", THESIS), "a problem, not a result"),
        (("generate", "--nodes", 1, "-o", "net.dat"), "nodes must be from 2"),
        (("study", "--growth", 2, "-o", "study"), "--growth is for a study of a FILE"),
        (("slove", THESIS), "did you mean 'solve'"),
        ((), "trunkline solve"),
    ],
)
def test_bad_input_gets_one_message_and_status_2(command, arguments, words):
    Path("broken.dat").write_text("1 2 10 5\n1 3 x 5\n2 3 10 5\n24 21\n")
    status, out, err = command(*arguments)
    assert (status, out) == (2, "")
    assert words in err
    assert len(err.splitlines()) <= 2


def test_no_design_is_status_1(command):
    save(network(["AB", "CD"], [("AC", 1)]), "apart.json")
    status, _, err = command("solve", "apart.json")
    assert status == 1
    assert err.startswith("No design exists: demand 1 (A - C)")


def test_an_input_is_never_replaced(command):
    assert command("template", "-o", "plan")[0] == 0
    before = Path("plan/demands.csv").read_bytes()
    Path("alias.csv").symlink_to("plan/demands.csv")
    for target in ("plan/demands.csv", "alias.csv"):
        assert "is an input" in command("solve", "plan", "-o", target)[2]
    Path("plan/spare.csv").write_text("link,from,to\n")
    assert "is an input" in command("solve", "plan", "-o", "plan/spare.csv")[2]
    Path("plan/spare.csv").unlink()
    assert command("template", "-o", "plan")[0] == 2
    assert command("template", "-o", "other.xlsx")[0] == 0
    assert "holds a problem" in command("solve", "plan", "-o", "other.xlsx")[2]
    assert Path("plan/demands.csv").read_bytes() == before
    problem = load("plan")
    for _ in range(2):
        assert command("solve", "plan", "--method", "classic", "-o", "plan/order.csv")[0] == 0
    assert load("plan") == problem


def test_names_cannot_act_on_the_terminal(command):
    Path("one.csv").write_text("from,to,distance,traffic\n[/x],\x1b[2Jb,10,5\n")
    _, out, _ = command("solve", "one.csv", "--method", "classic")
    assert r"[/x] - \x1b[2Jb" in out
    assert "\x1b" not in out


def test_failures_as_tables_and_json(command, published):
    save(published, "result.json")
    assert "Worst loss: 457 channels (58.9 %) to a link" in command("failures", "result.json")[1]
    data = json.loads(command("failures", "result.json", "--json", "--availability", 0.9999)[1])
    losses = [failure["lost"] for failure in data["failures"]]
    assert losses == sorted(losses, reverse=True)
    assert len(data["availability"]) == 16
