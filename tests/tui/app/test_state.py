"""Settings, runs and forms follow their problem, and never the user."""

from dataclasses import replace
from datetime import date

import pytest
from driving import press, see
from problems import network
from renewals import result_of

from trunkline.core import Settings, generate, save, solve
from trunkline.tui.app.application import TrunklineApp
from trunkline.tui.app.screens.recent import recent_files
from trunkline.tui.app.source import RandomNetwork, Source
from trunkline.tui.app.store import Preferences
from trunkline.tui.app.typed_settings import settings_from, texts_of
from trunkline.tui.app.workspace import NamedRun, Workspace

PLAN = network(["AB", "BC", "AC"], [("AB", 5), ("BC", 6)])


def test_classroom_settings_pass_to_random_problems_but_not_to_a_planners():
    workspace, typed = Workspace(), {"method": "classic", "routes": "3", "time_limit": "2"}
    workspace.take_up(generate(3))
    for name, text in typed.items():
        workspace.type_setting(name, text)
    workspace.take_up(PLAN)
    assert workspace.settings == Settings()
    workspace.type_setting("seed", "7")
    workspace.type_setting("time_limit", "60")
    workspace.take_up(generate(4))
    assert workspace.settings == Settings(method="classic", routes=3, time_limit=2)
    workspace.take_up(PLAN)
    assert workspace.settings == Settings(seed=7, time_limit=60)
    workspace.preferences.save()
    (later := Workspace()).take_up(PLAN)
    assert later.settings == Settings(time_limit=60)


def test_the_fields_that_earlier_releases_stored_are_taken_up():
    typed = {"time_limit": "30", "gap_tolerance": "0.0", "route_rule": "default", "seed": "x"}
    Preferences(typed=typed | {"initial_lambda": "1.5", "reset_multipliers": "yes"}).save()
    workspace = Workspace()
    workspace.take_up(generate(2))
    assert workspace.settings == Settings(time_limit=30, initial_lambda=1.5, reset_multipliers=True)
    workspace.take_up(PLAN)
    assert workspace.settings == Settings(time_limit=30)


@pytest.mark.parametrize(
    "settings",
    [Settings(), Settings(time_limit=1 / 3, seed=2**62, engine="python", reset_multipliers=True)],
)
def test_settings_come_back_from_their_fields(settings):
    assert settings_from(texts_of(settings)) == settings


def test_runs_and_the_study_form_stay_with_their_network():
    workspace, result = Workspace(), result_of(PLAN, [(0,), (1,)])
    workspace.take_up(PLAN)
    workspace.add_run(NamedRun(result, "first"))
    workspace.study_form["growth"] = "3"
    workspace.take_up(network(["XY"], [("XY", 1)]))  # it has the same name
    assert (workspace.runs, workspace.study_form) == ([], {})
    workspace.take_up(replace(PLAN, max_utilisation=0.5))  # as if read with other options
    assert (workspace.position(result), workspace.study_form) == (0, {"growth": "3"})


def test_two_edits_of_one_problem_have_two_names_among_the_recent_files():
    workspace = Workspace()
    workspace.take_up(PLAN)
    for volume in (1, 8, 9):
        first, other = PLAN.demands
        workspace.edit(replace(PLAN, demands=(replace(first, volume=volume), other)))
        workspace.shelve_edits()
    assert [file.title for file in recent_files(workspace)] == [
        "problem: more traffic on A - B (2)",
        "problem: more traffic on A - B",
        "problem: less traffic on A - B",
    ]


async def test_forms_show_what_is_in_force_after_escape():
    app, network = TrunklineApp(generate(2)), RandomNetwork(3, 1, "listing")
    async with app.run_test() as pilot:
        app.open_origin(network, onward=True)
        app.show_saved(solve(network.open(), method="classic", routes=2, iteration_limit=1))
        await see(pilot, "Try again")
        await press(pilot, "t")
        assert app.screen.form.text("routes") == "2"
        await press(pilot, "1", "escape", "escape")
        await see(pilot, "1 candidate by")
        app.show_saved(result_of(PLAN, [(0,), (1,)]))  # as a study does
        await press(pilot, "escape", "escape")
        await see(pilot, "random-3-seed-1", "3 sites, 3 candidate links, 3 demands")
        assert (app.workspace.problem, app.workspace.settings.routes) == (network.open(), 1)


async def test_solve_and_parameters_agree_on_the_fields_that_both_have():
    app = TrunklineApp(PLAN)
    async with app.run_test() as pilot:
        await press(pilot, "enter", "f3", "enter", "left", "down", "down", "7", "down", "right")
        await press(pilot, "down", "down", "5", "escape", "escape")
        await see(pilot, "Also in force: seed 5", "Backup capacity")
        shown = [app.screen.form.text(name) for name in ("method", "time_limit", "protection")]
        assert shown == ["exact", "7", "link"]


def test_a_file_is_remembered_with_its_options_but_not_with_its_day():
    source = Source(*save(PLAN, "plan.json")).with_options(decimal="comma", today=date(2027, 1, 1))
    workspace = Workspace()
    workspace.take_up(PLAN, source)
    workspace.remember_file()
    assert list(Preferences.load().readings.values()) == [{"decimal": "comma"}]
