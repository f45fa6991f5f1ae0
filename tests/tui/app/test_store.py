"""The state folder when it cannot be written, and when several apps share it."""

import os
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from driving import press, see
from problems import network

from trunkline.core import InputError, Run, load, load_result
from trunkline.tui.app import background_run, store
from trunkline.tui.app.application import TrunklineApp
from trunkline.tui.app.store import Autosave, Contents, Preferences, state_folder

TRIANGLE = network(["AB", "BC", "AC"], [("AB", 5), ("BC", 6), ("AC", 7)])
WARNING, QUESTION = "Your work is not being saved", "Save elsewhere?"


@pytest.fixture
def full_disk(monkeypatch):
    def refuse(work, path):
        raise InputError(f"{path}: cannot be written: No space left on device")

    monkeypatch.setattr(store, "save", refuse)


async def test_a_failed_save_warns_at_once_and_quitting_offers_another_folder(full_disk):
    Path("problem-edited.json").write_text("someone's")
    app = TrunklineApp(TRIANGLE)
    async with app.run_test(notifications=True) as pilot:
        await press(pilot, "e", "g", "3", "enter")
        await see(pilot, WARNING)
        await press(pilot, "r", "enter")
        await see(pilot, "Stopped:")
        await press(pilot, "enter", "e", "d", "q")
        await see(pilot, QUESTION, "1 design and 1 edited problem")
        await press(pilot, "escape")
        assert QUESTION not in await see(pilot, "The traffic to carry")
        await press(pilot, "q", *"absent", "enter")
        await see(pilot, "there is no folder")
        await press(pilot, "ctrl+u", ".", "enter")
        assert len(app.return_value) == 2
    assert app.workspace.close() == []
    assert load_result("problem-design.json").cost == app.workspace.runs[0].result.cost
    assert load("problem-edited-2.json") == app.workspace.problem
    assert Path("problem-edited.json").read_text() == "someone's"


async def test_a_run_under_way_warns_too_and_may_be_given_up(full_disk, monkeypatch):
    class Endless(Run):
        def __next__(self):
            time.sleep(0.01)
            self.event = getattr(self, "event", None)
            if not (self.event and self.event.design):
                self.event = super().__next__()
            return self.event

    monkeypatch.setattr(background_run, "Run", Endless)
    app = TrunklineApp(TRIANGLE)
    async with app.run_test(notifications=True) as pilot:
        await press(pilot, "enter", "enter")
        await see(pilot, WARNING)
        assert not app.workspace.runs
        await press(pilot, "q")
        await see(pilot, QUESTION, "1 design.")
        await press(pilot, "ctrl+q")
        assert app.return_code == 0
    assert [lost.problem for lost in app.workspace.close()] == [TRIANGLE]


async def test_work_that_the_user_saved_is_not_asked_about():
    state_folder().parent.write_text("a file where the folder should be")
    app = TrunklineApp(TRIANGLE)
    async with app.run_test(notifications=True) as pilot:
        await press(pilot, "e", "d")
        await see(pilot, WARNING)
        assert app.workspace.put_away() == [app.workspace.problem]
        await press(pilot, "s", "enter")
        await see(pilot, "Saved problem-edited.xlsx")
        await press(pilot, "q")
        assert app.return_code == 0


def test_two_apps_keep_each_others_preferences():
    Preferences("nord", typed={"nodes": "5", "seed": "1"}).save()
    one, other = Preferences.load(), Preferences.load()
    one.theme, one.typed["nodes"] = "gruvbox", "6"
    one.remember(Path("a.csv"), Contents.of(TRIANGLE), {"decimal": "comma"})
    other.braille, other.typed["seed"] = True, "2"
    other.remember(Path("b.csv"), Contents.of(TRIANGLE))
    one.save()
    other.save()
    both, a, b = Preferences.load(), os.path.abspath("a.csv"), os.path.abspath("b.csv")
    assert (both.theme, both.braille, both.typed) == ("gruvbox", True, {"nodes": "6", "seed": "2"})
    assert (both.recent, set(both.contents)) == ([b, a], {a, b})
    assert both.readings == {a: {"decimal": "comma"}}
    other.remember(Path("a.csv"), Contents.of(TRIANGLE, "read plainly"))
    one.save()
    assert (one.recent, one.readings) == ([a, b], {})
    (state_folder() / "preferences.json").unlink()
    one.save()
    assert Preferences.load() == one


def test_files_remembered_at_the_same_moment_are_all_kept():
    def remember(number):
        Preferences.load().remember(Path(f"{number}.csv"), Contents.of(TRIANGLE))

    with ThreadPoolExecutor(6) as apps:
        list(apps.map(remember, range(6)))
    assert len(Preferences.load().recent) == 6


def test_a_running_apps_work_is_neither_resumed_nor_tidied_away(monkeypatch):
    monkeypatch.setattr(store, "_MOST_SHELVED", 1)
    running = Autosave()
    running.offer(TRIANGLE)
    running.flush()
    shelves = [state_folder() / f"session-{number}.json" for number in range(3)]
    for number, path in enumerate(shelves):
        path.touch()
        os.utime(path, (0, time.time() + 1 if number else 0))
    store.tidy(set())
    assert (store.unfinished_work(), store.shelved_files()) == (None, shelves[1:])
    running._claim.release()  # as the system does when the process dies
    assert store.unfinished_work() == running.path
