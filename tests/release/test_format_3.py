"""What users stored with 3.0.0 opens whole, and is still written as that release wrote it."""

import json
import shutil
from datetime import date
from pathlib import Path

import pytest
from stored import content

from trunkline.core import Port, load, load_result, save, verify
from trunkline.tui.app.store import Preferences, shelved_files, state_folder, unfinished_work

RELEASE = Path(__file__).parent / "3.0.0"
PLANS = ["contracts", "calendar", "metrics", "samples"]
CELLS = sorted(str(path.relative_to(RELEASE)) for path in RELEASE.glob("study/cells/*"))
STUDY = "study contracts.json --growth 1 --bundles mixed,same-speed --budget 1 --engine python"


@pytest.mark.parametrize("name", PLANS)
def test_a_problem_is_the_same_in_each_of_its_files(name):
    problem = load_result(RELEASE / f"{name}-result.json").problem
    assert load(RELEASE / f"{name}.json") == problem == load(RELEASE / f"{name}.xlsx")


def test_contracts_and_a_calendar_open_whole():
    problem = load(RELEASE / "calendar")
    assert problem == load(RELEASE / "calendar.json")
    assert (problem.today, problem.periods, problem.lead_time) == (date(2027, 1, 1), 2, 1)
    assert (problem.yearly_growth, problem.yearly_price_change) == (0.3, -0.05)
    assert (problem.cancel_share, problem.bundles) == (0.75, "same-speed")
    assert (problem.without_carriers, problem.demands[0].yearly_growth) == (("West",), 0.1)
    assert problem.ports == (Port(20, one_off=120), Port(45, site="Lyon", capacity=10))
    quotes = [(q.term, q.latency, q.lead_time) for q in problem.links[1].quotes]
    assert quotes == [(24, 2.5, 2), (12, None, None)]
    held = [(c.months_left, c.ends, c.cancel_share) for k in problem.links for c in k.existing]
    assert held == [(7, None, None), (None, date(2027, 9, 30), 0.5)]
    assert problem.links[0].existing[0].reference == "=L/01"


def test_metrics_and_samples_open_whole():
    routed, sampled = load(RELEASE / "metrics.xlsx"), load(RELEASE / "samples.xlsx")
    assert (routed.routing, sampled.sizing) == ("metric", "samples")
    links = [(k.metric, k.reverse_metric, k.measured_load) for k in routed.links]
    assert links == [(metric, 12, 1.5) for metric in range(10, 15)]
    assert sampled.demands[1].samples.rates.tolist() == [0.75, 3, 1.5]


@pytest.mark.parametrize("name", [f"{plan}-result.json" for plan in PLANS] + CELLS)
def test_a_result_opens_whole(name):
    result, stored = load_result(RELEASE / name), json.loads((RELEASE / name).read_bytes())
    assert stored["format"] == 3
    assert (result.lower_bound, result.status) == (stored["lower_bound"], stored["status"])
    assert verify(result.problem, RELEASE / name) == pytest.approx(stored["cost"], rel=1e-12)


@pytest.mark.parametrize("plan", PLANS)
def test_it_is_written_as_before(plan):
    problem, result = load(RELEASE / f"{plan}.json"), load_result(RELEASE / f"{plan}-result.json")
    files = {f"{plan}.json": problem, f"{plan}.xlsx": problem, f"{plan}-result.json": result}
    for name, item in files.items():
        save(item, name)
        assert content(Path(name)) == content(RELEASE / name)


def test_tuning_keeps_its_fields(command):
    found = command(
        "tune", RELEASE / "metrics.json", "--json", "--budget", "1", "--engine", "python"
    )
    assert json.loads(found[1]).keys() >= json.loads((RELEASE / "tuning.json").read_bytes()).keys()


def test_a_study_is_not_solved_again(command):
    shutil.copytree(RELEASE / "study", "study")
    shutil.copy(RELEASE / "contracts.json", ".")
    status, _, err = command(*STUDY.split(), "-o", "study")
    assert status == 0
    assert "2 cells, 2 already done" in err


def test_the_preferences_the_autosave_and_shelved_work_open():
    shutil.copytree(RELEASE / "state", state_folder())
    assert Preferences.load().recent == ["calendar"]
    assert load_result(unfinished_work()) == load_result(RELEASE / "calendar-result.json")
    assert list(map(load, shelved_files())) == [load(RELEASE / "samples.json")]
