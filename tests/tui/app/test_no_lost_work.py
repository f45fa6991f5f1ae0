"""There is one current problem, every screen shows it, and no edit or design vanishes."""

import os
import random
from pathlib import Path

import pytest
from driving import finish_work, press, see
from problems import network
from renewals import made

from trunkline.core import Result, generate, load, save
from trunkline.core.formats.reading import open_file
from trunkline.tui.app.application import TrunklineApp
from trunkline.tui.app.screens.editor import EditorScreen
from trunkline.tui.app.screens.problem import ProblemScreen
from trunkline.tui.app.screens.recent import RecentScreen
from trunkline.tui.app.screens.result import ResultScreen
from trunkline.tui.app.screens.run import RunScreen
from trunkline.tui.app.screens.start import StartScreen
from trunkline.tui.app.source import Source
from trunkline.tui.app.store import Preferences, shelved_files, state_folder, tidy
from trunkline.tui.app.workspace import Workspace
from trunkline.tui.listings import demands_grid


def triangle():
    return network(["AB", "BC", "AC"], [("AB", 5), ("BC", 6), ("AC", 7)])


def recent_work():
    return [open_file(path) for path in Preferences.load().recent]


async def test_an_earlier_editor_follows_later_edits_and_quitting_keeps_everything():
    app = TrunklineApp(triangle())
    async with app.run_test() as pilot:
        await press(pilot, "e", "enter", "9", "enter", "r", "enter")
        await see(pilot, "Stopped:")
        await press(pilot, "enter")
        design = app.screen.result
        await press(pilot, "e", "d", "escape")
        await see(pilot, "edited since this run")
        await press(pilot, "escape", "escape")
        assert "│ A - B" not in await see(pilot, "Edited: drop traffic of A - B", "B - C")
        await press(pilot, "end", "enter")
        await see(pilot, "A - C", "Max hops")
        await press(pilot, "escape", "d")
        assert [app.workspace.problem.pair(d) for d in app.workspace.problem.demands] == ["B - C"]
        await press(pilot, "q")
    app.workspace.close()
    assert recent_work() == [app.workspace.problem, design]
    assert not list(state_folder().glob("unfinished-*"))


async def test_edits_come_back_with_their_problem_and_can_be_undone():
    app, original = TrunklineApp(), generate(4)
    async with app.run_test(notifications=True) as pilot:
        await press(pilot, "4", "e")
        await see(pilot, "4 sites, 6 candidate links")
        await press(pilot, "e", "g", "3", "enter", "escape", "right")
        await see(pilot, "'case-a' prices", "Your edits are kept")
        await press(pilot, "left")
        await see(pilot, "Edited: 4 sites", "traffic x 3")
        assert app.workspace.problem == original.scaled(3)
        await press(pilot, "u")
        assert app.workspace.problem == original
        await press(pilot, "r")
        await see(pilot, "random-4-seed-1: traffic x 3", "today")
        await press(pilot, "enter")
        await see(pilot, f"traffic {original.scaled(3).traffic:g}")


async def test_saving_asks_before_making_a_folder():
    async with TrunklineApp(triangle()).run_test() as pilot:
        await press(pilot, "e", "s", *"tpyo/a.json", "enter")
        await see(pilot, "Make the folder?", "There is no folder")
        await press(pilot, "escape")
        assert not Path("tpyo").exists()
        await press(pilot, "enter")
        await see(pilot, "Make the folder?")
        await press(pilot, "enter")
        await finish_work(pilot)
        assert load("tpyo/a.json") == triangle()


def test_a_sitting_keeps_all_of_its_work_and_the_next_start_the_latest():
    workspace = Workspace()
    workspace.preferences.save = lambda: None
    workspace.take_up(triangle())
    for growth in range(2, 55):
        workspace.edit(triangle().scaled(growth))
        assert workspace.shelve_edits()
    assert len(workspace.preferences.recent) == 53
    state_folder().mkdir(parents=True, exist_ok=True)
    workspace.close()
    oldest, *_ = files = shelved_files()
    tidy(in_use={oldest})
    assert shelved_files() == [oldest, *files[3:]]


_ANY_KEY = "enter escape up down left right end tab backspace space a e f g k m r t u w 2 A $ / > ?"
# Keys at random seldom get far, so most of the time it is something that a user would do there.
_LIKELY = {
    ProblemScreen: "e, e, e, u, left right, right, r enter",
    StartScreen: "c, c, 3 e, r enter",
    EditorScreen: "enter 7 enter, g 2 enter, d, end d, u, right, r enter enter, escape, escape",
    ResultScreen: "e, e d escape, right down d, right down k, left up enter, escape, escape",
    RunScreen: "enter, enter, escape",
}


def random_keys(rng, screen):
    if rng.random() < 0.25:
        return [rng.choice(_ANY_KEY.split())]
    return rng.choice(_LIKELY.get(type(screen), "enter, escape, escape").split(",")).split()


def check_what_is_shown(app):
    screen, problem = app.screen, app.workspace.problem
    if isinstance(screen, EditorScreen):
        assert screen.table.rows == list(screen.grid()[1:])
        assert screen.query_one("MapView").scene.problem is problem
    elif isinstance(screen, ProblemScreen) and not screen.has_class("-failed"):
        assert screen.query_one("Table").rows == demands_grid(problem)[1:]
    elif isinstance(screen, ResultScreen):
        warned = "edited since" in str(screen.query_one("#summary").content)
        assert warned == (screen.result.problem != problem)


@pytest.mark.parametrize("seed", range(1, 1 + int(os.environ.get("TRUNKLINE_KEY_SEEDS", 2))))
async def test_random_keys_never_crash_show_a_stale_problem_or_lose_work(seed):
    rng, opened = random.Random(seed), [triangle(), made()][seed % 2]
    save(opened, "opened.json")
    Preferences(typed={"nodes": "3"}).save()
    app = TrunklineApp(opened, Source(Path("opened.json")))
    workspace, left_behind, pressed = app.workspace, [], []
    async with app.run_test() as pilot:
        await finish_work(pilot)
        while len(pressed) < 40 or workspace.revision < 8:
            for key in random_keys(rng, app.screen):
                screen, before, was_edited = app.screen, workspace.problem, workspace.edited
                if key == "d" and isinstance(screen, ProblemScreen | StartScreen):
                    break  # the demo has a problem of its own, and takes long
                pressed.append(key)
                await press(pilot, key)
                await finish_work(pilot)
                await see(pilot)
                check_what_is_shown(app)
                asked = key == "u" or not isinstance(
                    screen, StartScreen | ProblemScreen | ResultScreen | RecentScreen
                )
                if was_edited and workspace.problem != before and not asked:
                    left_behind.append(before)
    workspace.close()
    kept = [opened, *map(open_file, shelved_files())]
    problems = [work.problem if isinstance(work, Result) else work for work in kept]
    for problem in [*left_behind, *[workspace.problem] * workspace.edited]:
        assert problem in problems, pressed
    for run in workspace.runs:
        costs = [w.cost for w in kept if isinstance(w, Result) and w.problem == run.result.problem]
        assert min(costs) <= run.result.cost, pressed
