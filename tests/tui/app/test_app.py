import json
import re
from dataclasses import replace
from pathlib import Path

import pytest
from driving import finish_work, press, see
from problems import network
from renewals import falling

from trunkline.core import Site, generate, load_result, save, solve
from trunkline.tui.app.application import TrunklineApp
from trunkline.tui.app.source import Source
from trunkline.tui.app.store import Preferences, state_folder
from trunkline.tui.app.widgets.map import MapView


def remember(**typed):
    Preferences(typed=typed).save()


async def run_to_result(pilot):
    await see(pilot, "candidate link")
    await press(pilot, "enter", "enter", "enter")
    await see(pilot, "Stopped:")
    await press(pilot, "enter")
    return await see(pilot, "Try again")


async def test_three_presses_of_enter_solve_and_a_run_can_begin_paused():
    app = TrunklineApp()
    async with app.run_test() as pilot:
        await press(pilot, "4", "enter", "enter", "enter")
        await see(pilot, "random-4-seed-1", "Stopped:")
        await press(pilot, "escape", "down", "right", "enter")
        await see(pilot, "upper bound", "Paused at iteration 1 ")
    assert app.workspace.runs[0].result.problem == generate(4)


async def test_escape_keeps_what_was_typed_and_fields_are_checked_as_typed():
    async with TrunklineApp(generate(3)).run_test() as pilot:
        await press(pilot, "enter", "1", "enter", "right", "down", "down", "3", "enter")
        shown = await see(pilot, "! must be above 0 and at most 2", "on 1 route a pair")
        assert shown.index("Lambda") < shown.index("Time limit")  # classic's fields come first
        assert "Workers" not in shown
        await press(pilot, "escape", "escape", "enter")
        await see(pilot, "1 candidate by")
        await press(pilot, "enter")
        await see(pilot, "! must be above 0")
        await press(pilot, "down", "down", "r", "q")
        await see(pilot, "rq", "f5 Defaults")  # a letter in a field is no key
        await press(pilot, "f5")
        shown = await see(pilot, "0.5", "Workers")
        assert "! must" not in shown
        assert shown.index("Time limit") < shown.index("Lambda")


async def test_choosing_rows_marks_the_map_and_tables_sort_and_filter(published):
    app = TrunklineApp(published)
    async with app.run_test() as pilot:
        await see(pilot, "274,700", "== T3", "1 x FT1-6")
        view = app.screen.query_one(MapView)
        await press(pilot, "down")
        await see(pilot, "1 - 2: 3 demands")
        await press(pilot, *[">"] * 5)
        await see(pilot, "1 - 5: 8 demands")
        await press(pilot, "right", "/", *"4 - 7", "enter")
        await see(pilot, "4 > 1 > 5 > 3 > 7", "1 of 21", "** route")
        assert list(view.scene.marked) == [2, 3, 12, 14]
        cell = next(at for at, owner in view._owners.items() if owner == ("site", 2))
        await pilot.click(view, offset=(cell[0] + 1, cell[1] + 1))
        await see(pilot, "3: 3 links")
        await press(pilot, "m", "+", "left", "c")
        await see(pilot, "zoom 1.5x, only T3")
        await press(pilot, "escape")
        await see(pilot, "zoom 1.5x ")
        await press(pilot, "escape", "tab", "left", "/", "7", "enter")
        await see(pilot, "esc clears")
        await press(pilot, "escape")
        assert "esc clears" not in await see(pilot, "Try again", "1 > 2")
        await press(pilot, "?", "end")
        await see(pilot, "cross-connect")


async def test_try_again_opens_the_run_just_made(thesis7):
    remember(method="classic", iteration_limit="600")
    app = TrunklineApp(thesis7)
    async with app.run_test() as pilot:
        await run_to_result(pilot)
        best = app.screen.result
        await press(pilot, "t", "1", "enter", "enter")
        await see(pilot, "Stopped:", "332,936")
        await press(pilot, "enter")
        await see(pilot, "332,936", "Against run 1, the best: cost +58,236 (21.2 %)")
        assert app.screen.result.cost > best.cost


async def test_saving_asks_before_replacing_and_never_replaces_an_input(published):
    save(published, "input.json")
    Path("thesis-7-design.json").write_text("mine")
    async with TrunklineApp(published, Source(Path("input.json"))).run_test() as pilot:
        await see(pilot, "Cost")
        await press(pilot, "s", *"input.json", "enter")
        await see(pilot, "is an input")
        await press(pilot, "escape", "s", "enter")
        await see(pilot, "Replace?")
        await press(pilot, "escape")
        assert Path("thesis-7-design.json").read_text() == "mine"
        await press(pilot, "enter")
        await see(pilot, "Replace?")
        await press(pilot, "enter")
        await finish_work(pilot)
        assert load_result("thesis-7-design.json") == published


async def test_editing_solving_again_and_seeing_what_changed():
    app = TrunklineApp(solve(network(["AB", "BC", "AC"], [("AB", 5), ("BC", 5)]), method="classic"))
    async with app.run_test() as pilot:
        await press(pilot, "e", "enter", "3", "0", "enter", "g", "2", "enter")
        await see(pilot, "more traffic on 2 demands", " 70 ")
        await press(pilot, "u", "a", "A", "down", "Q", "enter")
        await see(pilot, "unknown site 'Q'")
        await press(pilot, "escape", *["right"] * 3, "enter", *["down"] * 3, "2", "enter", "r")
        await see(pilot, "Stopped:")
        await press(pilot, "enter")
        await see(pilot, "more traffic on A - B", "changed, cost +2.5", "resized", "repriced")


async def test_a_problem_without_a_design_says_so():
    async with TrunklineApp(network(["AB", "CD"], [("AC", 1)])).run_test() as pilot:
        await see(pilot, "4 sites")
        await press(pilot, "enter", "enter")
        await see(pilot, "No design exists: demand 1 (A - C)")


async def test_names_stay_text_on_every_screen():
    sites = tuple(Site(name, n, n * n) for n, name in enumerate(["[/x]", "\x1b[2J", "[b]c"]))
    problem = replace(generate(3, seed=2), sites=sites, name="[/y]")
    app = TrunklineApp(solve(problem, method="classic"))
    async with app.run_test(size=(120, 24), notifications=True) as pilot:
        keys = (
            "down $ escape right down right down right down right x space escape f down right down "
            "escape e enter escape right enter escape escape t"
        )
        for key in [*keys.split(), "escape", "escape"]:
            await press(pilot, key)
            assert "\x1b" not in await see(pilot)
        await see(pilot, r"[/x] - \x1b[2J", "[/y]")


async def test_failures_and_the_price_of_protection():
    app = TrunklineApp(solve(network(["AB", "BC", "AC"], [("AB", 5)]), budget=1, workers=1))
    async with app.run_test() as pilot:
        await press(pilot, "f")
        await see(pilot, "Worst loss if a link", "5 (100.0 %)", "xx failed", "link A - B")
        await press(pilot, "a", *"0.9", "enter")
        await see(pilot, "90.00000 %")
        await press(pilot, "p")
        await see(pilot, "dedicated", "> Backups: shared", "200.0 %", "loss: link")
        await press(pilot, "enter", "down")
        await see(pilot, "shared backups", "worst failure")
        assert app.screen.result.cost == 3
        assert app.workspace.problem.backup == "shared"


async def test_an_unfinished_run_is_offered_more_time_and_is_no_price_of_protection():
    whole = solve(network(["AB", "BC", "AC"], [("AB", 5)]), budget=1, workers=1)
    app = TrunklineApp(falling(replace(whole, lower_bound=0.5), 2, 1.25, 1))
    async with app.run_test(size=(120, 40)) as pilot:
        await see(pilot, "the cost fell by 20.0 %", "g gives it 36 s more")
        await press(pilot, "p")
        await see(pilot, "not yet the price of protection", "backups, so far", "More time")
        await press(pilot, "g")
        await see(pilot, "Extra cost with shared backups ")
        assert app.workspace.runs[-1].result.settings.time_limit == 36


async def test_a_planners_file_is_solved_with_two_enters_under_the_rules_of_one_form():
    app = TrunklineApp(network(["AB", "BC", "AC"], [("AB", 8)]))
    async with app.run_test() as pilot:
        await press(
            pilot, "enter", "right", "down", "down", *"70", "down", "down", "right", "enter"
        )
        assert re.search(r"Routing .* ! split routing cannot be", await see(pilot, "! split"))
        await press(pilot, "left", "enter")
        await see(pilot, "Stopped:", " 6.00 ", "dedicated backups, cap 70 %")
        await press(pilot, "escape", "f3", "enter", "right", "enter")
        await see(pilot, "does not design backups")


async def test_a_study_from_the_app_and_a_scenario_as_a_result(monkeypatch):
    def here(cells, workers):
        quick = {"budget": 1, "engine": "python", "iteration_limit": 5}
        return ((cell, solve(cell.problem, cell.settings, **quick)) for cell in cells)

    monkeypatch.setattr("trunkline.core.study.run.run_locally", here)
    app = TrunklineApp(network(["AB", "BC", "AC"], [("AB", 8)]))
    async with app.run_test() as pilot:
        await press(pilot, "s", "down", "1", *["down"] * 3, *"50%,100%", "enter")
        await see(pilot, "Done. Saved", "Cost by scenario")
        await press(pilot, "down", "enter")
        await see(pilot, "Try again")
        assert app.screen.result.cost == 2
        assert app.workspace.problem.max_utilisation == 0.5
        await press(pilot, "escape", "escape")
        app.screen.set_focus(app.screen.query_one("#kind Choice"))
        await press(pilot, "left", "down", "5", "down", "1", "down", "4", "enter")
        await see(pilot, "Replace the report?")
        await press(pilot, "enter")
        await see(pilot, "Done. Saved", "Nc=4", "saving")
        await press(pilot, "right", "right")
        await see(pilot, "seconds against sites")


async def test_the_theme_and_settings_are_remembered_and_the_palette_has_the_screens_keys():
    app = TrunklineApp()
    async with app.run_test() as pilot:
        await press(pilot, "f2", "8", ":", *"demo")
        await see(pilot, "Step through the 1990 method")
        await press(pilot, "escape", "q")
    app.workspace.preferences.save()
    async with (again := TrunklineApp()).run_test() as pilot:
        await see(pilot, "8 sites")
        assert again.theme == "trunkline-light"


@pytest.mark.parametrize("content", ["{", '{"format": 1, "typed": 3}', '{"format": 2}'])
def test_damaged_preferences_are_ignored_and_newer_ones_are_left_alone(content):
    path = state_folder() / "preferences.json"
    path.parent.mkdir(parents=True)
    path.write_text(content)
    Preferences.load().save()
    assert json.loads(path.read_text())["format"] == (2 if "2" in content else 1)
