import time
from dataclasses import replace
from types import SimpleNamespace

import pytest
from driving import finish_work, press, see
from problems import network

from trunkline.core import Settings, solve
from trunkline.core.result import Row
from trunkline.tui.app import background_run, pace
from trunkline.tui.app.application import TrunklineApp
from trunkline.tui.app.pace import Pace
from trunkline.tui.app.screens.run import RunScreen

CLASSIC = Settings(method="classic")


@pytest.fixture(autouse=True)
def real_pace(quick_solver, monkeypatch):
    monkeypatch.setattr(pace, "READABLE", 4)


async def start(pilot, problem, settings, **options):
    screen = RunScreen(problem, settings, None, "test", **options)
    await pilot.app.push_screen(screen)
    return screen


def untimed(result):
    history = tuple(replace(row, seconds=0) for row in result.history)
    return replace(result, seconds=0, history=history, settings=CLASSIC)


async def test_pausing_stepping_and_skipping_change_nothing_and_cost_no_time(
    published, monkeypatch
):
    clock = SimpleNamespace(skipped=0, perf_counter=lambda: time.perf_counter() + clock.skipped)
    monkeypatch.setattr("trunkline.core.running.clock.time", clock)
    monkeypatch.setattr(background_run, "_BATCH_SECONDS", 0.004)  # so that work is left to do
    async with TrunklineApp().run_test() as pilot:
        settings = replace(CLASSIC, time_limit=600)
        screen = await start(pilot, published.problem, settings, pace=Pace.PAUSED)
        await see(pilot, "Paused at iteration 1 of 100 (4 a second)", "enter Skip")
        await press(pilot, "n", "n", "-")
        await see(pilot, "Paused at iteration 3 of 100 (2 a second)", "-1,151,414.86")
        clock.skipped = settings.time_limit
        await press(pilot, "x")
        await see(pilot, "Iteration 3 of 3", "Price the links")
        await press(pilot, "escape", "space")
        await see(pilot, "enter Skip", "space Pause")
        await press(pilot, "enter")
        shown = await see(pilot, "Stopped: reached the iteration limit", "63.5411 %")
        assert "100,152 on the candidate routes" in shown
        assert "Search" not in shown
        assert untimed(screen.workspace.runs[-1].result) == untimed(published)


async def test_stopping_keeps_what_was_shown_and_nothing_later(published):
    async with TrunklineApp().run_test() as pilot:
        screen = await start(pilot, published.problem, CLASSIC, pace=Pace.PAUSED)
        await press(pilot, *"n" * 9)
        await see(pilot, "Paused at iteration 10 of")
        await press(pilot, "s")
        result = screen.workspace.runs[-1].result
        tenth, eleventh = published.history[9:11]
        assert len(result.history) == 10
        assert (result.lower_bound, result.cost) == (tenth.lower_bound, eleventh.upper_bound)


async def test_the_search_is_shown_apart_and_the_iterations_stay(thesis7):
    async with TrunklineApp().run_test() as pilot:
        screen = await start(pilot, thesis7, Settings(), pace=Pace.PAUSED)
        assert "Search" not in await see(pilot, "Paused at iteration 1 ")
        await press(pilot, "enter")
        shown = await see(pilot, "Stopped:", "Lagrangian relaxation", "Search, on all routes")
        assert "26,183.67" in shown  # the fifth and last iteration
        assert "Cost by time" in shown
        same = solve(thesis7, budget=1, workers=1, engine="python", iteration_limit=5)
        assert untimed(screen.workspace.runs[-1].result) == untimed(same)
        await press(pilot, "shift+tab")
        await see(pilot, "Cost by iteration")
        await press(pilot, "g")
        await see(pilot, "Best design")


async def test_the_search_has_a_line_only_for_what_is_visibly_better():
    async with TrunklineApp().run_test() as pilot:
        screen = await start(pilot, network(["AB"], [("AB", 1)]), CLASSIC)
        await finish_work(pilot)
        bounds = [(0, None), (1000, 9000), (1000, 9000), (1000.2, 9000), (3000, 9000)]
        bounds += [(3000, 8000), (3001, 8000), (4000, 4000)]  # a slight gain gives way
        table = screen.query_one("#search")
        table.add([Row("search", 1, at, low, low, high) for at, (low, high) in enumerate(bounds)])
        assert table.rows == [
            ("1.0", "9,000", "1,000", "88.8889 %", "start"),
            ("4.0", "9,000", "3,000", "66.6667 %", "bound"),
            ("5.0", "8,000", "3,000", "62.5000 %", "design"),
            ("7.0", "4,000", "4,000", "0.0000 %", "both"),
        ]


@pytest.mark.parametrize("kind", ["watched", "unattended", "a planner's"])
async def test_only_a_watched_thesis_problem_is_paced(thesis7, kind, monkeypatch):
    waits = []

    async def rest(self, seconds):
        waits.append(seconds)

    monkeypatch.setattr(RunScreen, "_rest", rest)
    planners = network(["AB", "BC", "AC"], [("AB", 5), ("AC", 7)])
    problem = planners if kind == "a planner's" else thesis7
    async with TrunklineApp().run_test() as pilot:
        settings = replace(CLASSIC, iteration_limit=8)
        await start(pilot, problem, settings, unattended=kind == "unattended")
        await finish_work(pilot)
        assert len(pilot.app.workspace.runs[-1].result.history) > 1
        assert any(wait > 0 for wait in waits) == (kind == "watched")


def test_a_long_run_plays_faster():
    speeds = [pace.first_speed(Pace.PLAY, count) for count in (5, 100, 500, 5000, 10**6)]
    assert speeds == [4, 4, 10, 100, float("inf")]
