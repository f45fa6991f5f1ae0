import json
from dataclasses import replace
from pathlib import Path

import pytest
from driving import screen_text, see
from problems import network

from trunkline.core import Site, generate, load, load_result, save, solve
from trunkline.tui.app.application import TrunklineApp
from trunkline.tui.app.store import Preferences, state_folder
from trunkline.tui.app.widgets.map import MapView


def remember(**typed):
    Preferences(typed=typed).save()


async def run_to_result(pilot):
    await see(pilot, "candidate link")
    await pilot.press("enter", "enter", "enter")
    await see(pilot, "Stopped:")
    await pilot.press("enter")
    return await see(pilot, "Try again")


@pytest.mark.parametrize("size", [(80, 24), (160, 48)])
async def test_enter_on_the_defaults_reaches_a_running_solve(size):
    async with TrunklineApp().run_test(size=size) as pilot:
        await pilot.press("enter")
        await see(pilot, "15 candidates by the listing rule")
        await pilot.press("enter", "enter")
        await see(pilot, "upper bound", "classic", "Best design", "T1")
        await pilot.press("s")
        await see(pilot, "Stopped: you stopped it")
        await pilot.press("enter")
        await see(pilot, "Cost", "Gap", "circuits")


async def test_escape_keeps_what_was_typed_and_fields_are_checked_as_typed():
    async with TrunklineApp().run_test() as pilot:
        await pilot.press("down", "6")
        await see(pilot, "6 sites")
        await pilot.press("enter", "4")
        await see(pilot, "4 candidates")
        await pilot.press("enter", *["down"] * 8, "3")
        await see(pilot, "! must be above 0 and at most 2")
        await pilot.press("enter")
        await see(pilot, "Improvement limit")
        await pilot.press("escape", "escape")
        await see(pilot, "6 sites")
        await pilot.press("enter")
        await see(pilot, "4 candidates")
        await pilot.press("enter")
        await see(pilot, "! must be above 0")
        await pilot.press("r")
        assert "! must" not in await see(pilot, "0.5")


async def test_pause_step_speed_and_explain(thesis7):
    remember(method="classic", iteration_limit="500", improvement_limit="500")
    app = TrunklineApp(thesis7)
    async with app.run_test() as pilot:
        await see(pilot, "7 sites")
        await pilot.press("enter", "enter", "enter", "minus", "minus", "minus")
        await see(pilot, "1 rows/s")
        await pilot.press("space")
        await see(pilot, "PAUSED")
        await pilot.pause(0.5)
        table = app.screen.query_one("#history")
        rows = len(table.rows)
        await pilot.press("n", "n")
        while len(table.rows) < rows + 2:
            await pilot.pause(0.05)
        await pilot.pause(0.3)
        assert len(table.rows) == rows + 2
        await pilot.press("x")
        await see(pilot, f"Iteration {rows + 2} of", "Price the links")
        await pilot.press("escape", *["plus"] * 5, "space")
        await see(pilot, "Stopped: reached the iteration limit", "classic  500")


async def test_choosing_rows_marks_the_map_and_tables_sort_and_filter(published):
    app = TrunklineApp(published)
    async with app.run_test() as pilot:
        await see(pilot, "Cost 274700", "## T3", "1 FT1-6")
        view = app.screen.query_one(MapView)
        await pilot.press("down")
        await see(pilot, "1 - 2: 3 demands")
        await pilot.press(*["greater_than_sign"] * 5)
        await see(pilot, "1 - 5: 8 demands")
        await pilot.press("right", "slash", *"4 - 7", "enter")
        await see(pilot, "4 > 1 > 5 > 3 > 7", "1 of 21", "** route")
        assert list(view.scene.marked) == [2, 3, 12, 14]
        cell = next(at for at, owner in view._owners.items() if owner == ("site", 2))
        await pilot.click(view, offset=(cell[0] + 1, cell[1] + 1))
        await see(pilot, "3: 3 links")
        await pilot.press("m", "plus", "left", "c")
        await see(pilot, "zoom 1.5x, only T3")
        await pilot.press("escape", "question_mark", "end")
        await see(pilot, "cross-connect")


async def test_try_again_lists_the_runs_and_keeps_the_best(thesis7):
    remember(method="classic", iteration_limit="600")
    app = TrunklineApp(thesis7)
    async with app.run_test() as pilot:
        await run_to_result(pilot)
        best = app.screen.result
        await pilot.press("t", "1", "enter", "enter")
        await see(pilot, "Stopped:", "332936")
        await pilot.press("enter")
        await see(pilot, "332936", "best", "From run 2 to the one shown")
        assert app.screen.result is best


async def test_saving_asks_before_replacing_and_never_replaces_an_input(published):
    save(published, "input.json")
    Path("thesis-7-design.json").write_text("mine")
    async with TrunklineApp(published, [Path("input.json")]).run_test() as pilot:
        await see(pilot, "Cost")
        await pilot.press("s", *"input.json", "enter")
        await see(pilot, "is an input")
        await pilot.press("escape", "s", "enter")
        await see(pilot, "Replace?")
        await pilot.press("escape")
        assert Path("thesis-7-design.json").read_text() == "mine"
        await pilot.press("enter")
        await see(pilot, "Replace?")
        await pilot.press("enter")
        await see(pilot, "Try again")
        await pilot.app.workers.wait_for_complete()
        assert load_result("thesis-7-design.json") == published


async def test_editing_solving_again_and_seeing_what_changed():
    remember(budget="1")
    app = TrunklineApp(network(["AB", "BC", "AC"], [("AB", 5), ("BC", 5)]))
    async with app.run_test() as pilot:
        await run_to_result(pilot)
        await pilot.press("e", "enter", "3", "0", "enter")
        await see(pilot, "traffic 35")
        await pilot.press("g", "2", "enter")
        await see(pilot, "traffic 70")
        await pilot.press("u", "a", "A", "down", "Q", "enter")
        await see(pilot, "unknown site 'Q'")
        await pilot.press("escape", "left", "enter", *["down"] * 3, "2", "enter", "s", "enter")
        await pilot.app.workers.wait_for_complete()
        assert load("problem-edited.xlsx").links[0].tariff.circuits[0].distance_cost == 2
        await pilot.press("r")
        await see(pilot, "Stopped:")
        await pilot.press("enter")
        await see(pilot, "From run 1 to the one shown: +2.5", "resized", "repriced")


async def test_the_picker_opens_a_folder_and_a_broken_file_is_explained():
    save(network(["AB"], [("AB", 5)]), "plan")
    Path("bad.csv").write_text("from,to,distance,traffic\nA,B,1,lots\n")
    async with TrunklineApp().run_test() as pilot:
        await pilot.press("o", *"bad.csv", "enter")
        await see(pilot, "cannot be opened", "'lots'")
        await pilot.press("o", *"plan", "enter")
        await see(pilot, "2 sites, 1 candidate link")
        await pilot.press("enter")
        await see(pilot, "Routes per pair")
    assert Preferences.load().recent == [str(Path("plan").absolute())]


async def test_a_problem_without_a_design_says_so():
    async with TrunklineApp(network(["AB", "CD"], [("AC", 1)])).run_test() as pilot:
        await see(pilot, "4 sites")
        await pilot.press("enter", "enter", "enter")
        await see(pilot, "No design exists: demand 1 (A - C)")


async def test_names_stay_text_on_every_screen():
    sites = tuple(Site(name, n, n * n) for n, name in enumerate(["[/x]", "\x1b[2J", "[b]c"]))
    problem = replace(generate(3, seed=2), sites=sites, name="[/y]")
    app = TrunklineApp(solve(problem, method="classic"))
    async with app.run_test(size=(160, 48), notifications=True) as pilot:
        keys = (
            "down right down right down right x space escape f down right down escape e enter "
            "escape right enter escape escape t"
        )
        for key in [*keys.split(), "escape", "escape"]:
            await pilot.press(key)
            await pilot.pause()
            assert "\x1b" not in screen_text(app)
        await see(pilot, r"[/x] - \x1b[2J", "[/y]")


async def test_failures_and_the_price_of_protection():
    result = solve(network(["AB", "BC", "AC"], [("AB", 5)]), budget=1)
    async with TrunklineApp(result).run_test() as pilot:
        await pilot.press("f")
        await see(pilot, "Worst loss: 5 (100.0 %)", "XX failed", "link A - B")
        await pilot.press("a", *"0.9", "enter")
        await see(pilot, "90.00000 %")
        await pilot.press("p")
        await see(pilot, "Link-disjoint backups", "200.0 %", "0 (0.0 %)")


async def test_the_protection_switch():
    remember(budget="1")
    app = TrunklineApp(network(["AB", "BC", "AC"], [("AB", 5)]))
    async with app.run_test() as pilot:
        await see(pilot, "3 sites")
        await pilot.press("enter", "enter", "right", "down", "down", "right", "enter")
        await see(pilot, "does not design backups")
        await pilot.press("up", "up", "left", "enter")
        await see(pilot, "Stopped:", "Cost 3 ")


async def test_a_study_from_the_app():
    async with TrunklineApp().run_test() as pilot:
        await see(pilot, "10 sites")
        await pilot.press("s", "down", "5", "down", "1", "down", "4", "down", "down", "1", "enter")
        await see(pilot, "Done. Saved", "Nc=4", "saving")
        await pilot.press("right", "right")
        await see(pilot, "seconds against sites")
        await pilot.press("escape", "enter")
        await see(pilot, "Replace the report?")
    assert len(list(Path("study/cells").iterdir())) == 4


async def test_the_theme_and_settings_are_remembered_and_the_palette_has_the_screens_keys():
    app = TrunklineApp()
    async with app.run_test() as pilot:
        await pilot.press("f2", "down", "8", "colon", *"demo")
        await see(pilot, "Step through the 1990 method")
        await pilot.press("escape", "q")
    app.workspace.preferences.save()
    async with (again := TrunklineApp()).run_test() as pilot:
        await see(pilot, "8 sites")
        assert again.theme == "textual-light"


@pytest.mark.parametrize("content", ["{", '{"format": 1, "typed": 3}', '{"format": 2}'])
def test_damaged_preferences_are_ignored_and_newer_ones_are_left_alone(content):
    path = state_folder() / "preferences.json"
    path.parent.mkdir(parents=True)
    path.write_text(content)
    Preferences.load().save()
    assert json.loads(path.read_text())["format"] == (2 if "2" in content else 1)
