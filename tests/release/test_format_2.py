"""What users stored with 2.0.0 opens whole, and is still written as that release wrote it."""

import json
import shutil
from dataclasses import astuple
from pathlib import Path

import pytest
from driving import see
from stored import content

from trunkline.core import InService, Quote, load, load_result, save, verify
from trunkline.tui.app.application import TrunklineApp
from trunkline.tui.app.store import Preferences, shelved_files, state_folder, unfinished_work

RELEASE = Path(__file__).parent / "2.0.0"
PROBLEMS = ["plan.json", "plan.xlsx", "plan"]
RESULTS = ["result.json", "split.json", "classic.json", "solution.json"]
CELLS = sorted(str(path.relative_to(RELEASE)) for path in RELEASE.glob("study/cells/*"))
STUDY = (
    "study plan.json --growth 1 --term 12,24 --backup shared,dedicated "
    "--budget 1 --engine python -o study"
)
SETTINGS = {
    "disjoint": "site",
    "term_months": 24,
    "max_utilisation": 0.8,
    "direction": "duplex",
    "latency_per_km": 0.005,
    "backup": "shared",
    "failure_utilisation": 0.9,
    "currency": "EUR",
    "traffic_unit": "Gbit/s",
}


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_problem_opens_whole(name):
    problem = load(RELEASE / name)
    assert problem == load_result(RELEASE / "result.json").problem
    assert {setting: getattr(problem, setting) for setting in SETTINGS} == SETTINGS
    assert [site.transit for site in problem.sites] == [True, True, True, False]
    rules = [(k.allowed, k.latency, k.max_utilisation, k.min_capacity) for k in problem.links]
    assert rules[2:4] == [(True, 1.5, 0.5, 0), (True, None, None, 1)]
    assert (problem.links[1].risks, problem.links[5].allowed) == (("01", "tunnel"), False)
    assert problem.links[1].quotes == (
        Quote("Wave", 10, 700, one_off=480, available=1, carrier="North"),
        Quote("EPL", 2, 310, carrier="South"),
    )
    assert [held for link in problem.links for held in link.existing] == [
        InService("Lease", 2, 150, keep=True),
        InService("Old", 10, 2400, quantity=2, cancel_fee=1200, carrier="South"),
    ]
    bands = [(c.one_off, c.min_distance, c.max_distance) for c in problem.links[0].tariff.circuits]
    assert bands == [(240, 0, 300), (0, 300, None), (1200, 0, None)]
    assert [demand.max_latency for demand in problem.demands] == [9, None, None, None]


@pytest.mark.parametrize("name", RESULTS + CELLS)
def test_a_result_opens_whole(name):
    result, stored = load_result(RELEASE / name), json.loads((RELEASE / name).read_bytes())
    assert stored["format"] == 2
    assert result.cost == pytest.approx(stored["cost"], rel=1e-12)
    assert (result.lower_bound, result.status) == (stored["lower_bound"], stored["status"])
    assert (len(result.history), list(result.notes)) == (len(stored["history"]), stored["notes"])
    assert result.stop_reason == stored["stop_reason"]
    assert verify(result.problem, RELEASE / name) == result.cost


def test_a_result_keeps_its_note_on_todays_network():
    assert "cannot carry" in load_result(RELEASE / "result.json").shortfall


@pytest.mark.parametrize("name", ["solution.sol", "solution.xml", "solution.json"])
def test_a_split_sndlib_solution_holds(name):
    problem = load(RELEASE / "network.txt", model=RELEASE / "model.txt")
    assert verify(problem, RELEASE / name) == 405


@pytest.mark.parametrize(
    ("read", "source", "name"),
    [
        *[(load, "plan.json", name) for name in PROBLEMS],
        *[(load_result, name, name) for name in RESULTS],
        *[(load_result, "result.json", f"result.{end}") for end in ("xlsx", "csv", "geojson")],
        *[(load_result, "solution.json", f"solution.{end}") for end in ("sol", "xml")],
    ],
)
def test_it_is_written_as_before(read, source, name):
    written = save(read(RELEASE / source), name)
    assert len(written) == {"plan": 7, "result.csv": 4}.get(name, 1)
    for path in written:
        assert content(path) == content(RELEASE / path)


def test_a_study_is_not_solved_again(command):
    shutil.copytree(RELEASE / "study", "study")
    shutil.copy(RELEASE / "plan.json", ".")
    status, _, err = command(*STUDY.split())
    assert status == 0
    assert "4 cells, 4 already done" in err
    assert [content(Path(name)) for name in CELLS] == [content(RELEASE / name) for name in CELLS]


async def test_the_app_takes_up_the_preferences_the_autosave_and_shelved_work():
    shutil.copytree(RELEASE / "state", state_folder())
    shutil.copytree(RELEASE / "plan", "plan")
    preferences = Preferences.load()
    assert (preferences.typed, preferences.recent) == ({"nodes": "9"}, ["plan"])
    assert astuple(preferences.contents["plan"]) == ("plan", 4, None, 1790000000)
    assert preferences.readings["plan"]["units"] == {"demands.traffic": "Gbit/s"}
    assert load_result(unfinished_work()) == load_result(RELEASE / "result.json")
    assert list(map(load, shelved_files())) == [load(RELEASE / "plan.json")]
    async with TrunklineApp().run_test() as pilot:
        await see(pilot, "Resume?", "plan")
        assert pilot.app.theme == "nord"
