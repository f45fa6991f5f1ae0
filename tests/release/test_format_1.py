"""What users stored with 1.0.0 opens whole, and is still written as that release wrote it."""

import json
import shutil
from pathlib import Path

import pytest
from driving import see
from stored import content, keeps

from trunkline.core import InputError, load, load_result, save, verify
from trunkline.tui.app.application import TrunklineApp
from trunkline.tui.app.store import Preferences, state_folder, unfinished_work

RELEASE = Path(__file__).parent / "1.0.0"
RESULTS = ["result.json", "protected.json", "classic.json", "solution.json", "long-backup.json"]
CELLS = sorted(str(path.relative_to(RELEASE)) for path in RELEASE.glob("study/cells/*"))
STUDY = "study plan.json --growth 1,2 --protection none,link --budget 1 --engine python -o study"


def assert_written_as_before(item, name):
    written = save(item, name)
    assert len(written) == {"plan": 5, "result.csv": 3}.get(name, 1)
    for path in written:
        assert content(path) == content(RELEASE / path)


@pytest.mark.parametrize("name", ["plan.json", "plan.xlsx", "plan"])
def test_a_problem_opens_whole(name):
    problem = load(RELEASE / name)
    assert problem == load_result(RELEASE / "result.json").problem
    assert [site.name for site in problem.sites] == ["Genève", "Lyon", "Torino", "=Zürich"]
    assert (problem.geographic, problem.sites[1].x, problem.sites[1].y) == (True, 4.84, 45.76)
    extras = [(k.installed, k.installed_cost, k.setup_cost, k.unit_cost) for k in problem.links]
    assert extras[:3] == [(2, 80, 0, 0), (0, 0, 40, 0), (0, 0, 0, 1.25)]
    demands = [(d.id, d.volume, d.max_hops, d.max_backup_hops, d.protect) for d in problem.demands]
    assert demands == [
        ("office", 6.5, 2, None, False),
        ("storage", 3, None, None, True),
        ("idle", 0, None, None, False),
    ]


@pytest.mark.parametrize("name", RESULTS + CELLS)
def test_a_result_opens_whole(name):
    result, stored = load_result(RELEASE / name), json.loads((RELEASE / name).read_bytes())
    assert result.cost == pytest.approx(stored["cost"], rel=1e-12)
    assert (result.lower_bound, result.status) == (stored["lower_bound"], stored["status"])
    assert (len(result.history), list(result.notes)) == (len(stored["history"]), stored["notes"])
    assert verify(result.problem, RELEASE / name) == result.cost


def test_a_network_with_hop_limits_equals_its_saved_copy_until_backups_are_asked_for():
    network, saved = load(RELEASE / "network.txt"), load(RELEASE / "network.json")
    assert (network, hash(network)) == (saved, hash(saved))
    assert network.with_protection() != saved.with_protection()


def test_a_backup_saved_beyond_its_hop_limit_still_opens_but_is_no_sndlib_solution():
    assert len(load_result(RELEASE / "long-backup.json").design.backups[0]) == 3
    problem = load(RELEASE / "network.txt", model=RELEASE / "model.txt")
    with pytest.raises(InputError, match="its backup has 3 links, above its limit of 2"):
        verify(problem, RELEASE / "long-backup.json")


@pytest.mark.parametrize("name", ["solution.sol", "solution.xml", "solution.json"])
def test_an_sndlib_solution_holds(name):
    assert verify(load(RELEASE / "network.txt"), RELEASE / name) == 127


@pytest.mark.parametrize(
    ("source", "name"),
    [
        *[("plan.json", name) for name in ("plan.json", "plan.xlsx", "plan")],
        ("net.dat", "net.dat"),
        ("pairs.csv", "pairs.csv"),
        ("network.txt", "network.json"),
    ],
)
def test_a_problem_is_written_as_before(source, name):
    assert_written_as_before(load(RELEASE / source), name)


@pytest.mark.parametrize(
    ("source", "name"),
    [
        *[(name, name) for name in RESULTS],
        *[("result.json", f"result.{suffix}") for suffix in ("xlsx", "csv", "geojson")],
        ("solution.json", "solution.sol"),
        ("solution.json", "solution.xml"),
        ("classic.json", "out.dat"),
    ],
)
def test_a_result_is_written_as_before(source, name):
    assert_written_as_before(load_result(RELEASE / source), name)


def test_the_failures_keep_their_fields(command):
    out = command("failures", RELEASE / "result.json", "--json", "--availability", 0.9999)[1]
    assert keeps(json.loads(out), json.loads((RELEASE / "failures.json").read_bytes()))


def test_a_study_is_not_solved_again(command):
    shutil.copytree(RELEASE / "study", "study")
    shutil.copy(RELEASE / "plan.json", ".")
    status, _, err = command(*STUDY.split())
    assert status == 0
    assert "4 cells, 4 already done" in err
    assert [content(Path(name)) for name in CELLS] == [content(RELEASE / name) for name in CELLS]


async def test_the_app_takes_up_the_preferences_and_the_autosave():
    shutil.copytree(RELEASE / "state", state_folder())
    shutil.copy(RELEASE / "result.json", ".")
    preferences = Preferences.load()
    assert (preferences.theme, preferences.braille) == ("nord", True)
    assert (preferences.typed, len(preferences.recent)) == ({"nodes": "9"}, 1)
    assert load_result(unfinished_work()) == load_result(RELEASE / "protected.json")
    async with TrunklineApp().run_test() as pilot:
        await see(pilot, "Resume?", "plan")
        assert pilot.app.theme == "nord"
