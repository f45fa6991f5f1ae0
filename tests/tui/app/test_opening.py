import json
import shlex
from pathlib import Path

import pytest
from driving import finish_work, press, see
from problems import network
from renewals import made

from trunkline.core import save
from trunkline.tui.app.application import TrunklineApp
from trunkline.tui.app.screens.picker import may_open
from trunkline.tui.app.source import Source
from trunkline.tui.app.store import Preferences, state_folder


async def test_the_picker_opens_a_folder_and_a_broken_file_is_explained():
    save(network(["AB"], [("AB", 5)]), "plan")
    Path("bad.csv").write_text("from,to,distance,traffic\nA,B,1,lots\n")
    async with TrunklineApp(network(["XY"], [])).run_test() as pilot:
        await press(pilot, "o", *"bad.csv", "enter")
        await see(pilot, "Reading", "Cannot be opened", "'lots'")
        await press(pilot, "a")
        await see(pilot, "In the way (1)", "trunkline solve bad.csv")
        await press(pilot, "escape", "escape")
        await see(pilot, "cannot be opened", "'lots'")
        await press(pilot, "o", *"plan", "enter", "enter")
        await see(pilot, "2 sites, 1 candidate link", "Utilisation cap")
    assert Preferences.load().recent == [str(Path("plan").absolute())]


async def test_columns_units_and_a_missing_table_are_given_in_the_app_and_remembered(command):
    Path("flows.csv").write_text("Von,Nach,Menge\nBonn,Kiel,500\nKiel,Ulm,1500\n")
    Path("places.csv").write_text("name,lat,lon\nBonn,50.7,7.1\nKiel,54.3,10.1\nUlm,48.4,10\n")
    app = TrunklineApp(None, Source(Path("flows.csv")).with_options(tariff="ethernet"))
    async with app.run_test() as pilot:
        await see(pilot, "Von", "Menge", "1500", "3 questions")
        for keys in (["right"], ["down", "right"], ["down", "right"]):
            await press(pilot, *keys)
            await finish_work(pilot)
        await press(pilot, "down", *["right"] * 3)
        await see(pilot, "< Mbit/s", "It has no distances")
        await press(pilot, "s", *"places.csv", "enter")
        await see(pilot, "Ready to open", "2 Gbit/s")
        _, _, *arguments = shlex.split(str(app.screen.query_one("#command").content))
        await press(pilot, "enter")
        await see(pilot, "Bonn - Kiel", "Source")
        await press(pilot, "enter")
    status, output, _ = command("inspect", *arguments, "--json")
    assert (status, json.loads(output)["traffic"]) == (0, 2)
    async with (again := TrunklineApp(network(["XY"], []))).run_test() as pilot:
        await press(pilot, "r", "enter")
        await see(pilot, "Bonn - Kiel", "traffic 2 Gbit/s")
        assert Path("places.csv").absolute() in again.workspace.inputs


async def test_recent_files_that_were_listed_by_path_alone_say_what_they_are():
    state_folder().mkdir(parents=True)
    (shelved,) = save(made(), state_folder() / "session-20260101-120000-000.json")
    old = {"theme": "", "braille": False, "typed": {}, "format": 1}
    (state_folder() / "preferences.json").write_text(json.dumps(old | {"recent": [str(shelved)]}))
    async with TrunklineApp(network(["XY"], [])).run_test() as pilot:
        await press(pilot, "r")
        await see(pilot, "problem", " 3 ", "1,000  today")
        await press(pilot, "enter")
        await see(pilot, "Saved result: 3 sites")


@pytest.mark.parametrize("stored", [3, {"columns": 3}, {"tables": {"x": "y"}}, {"new": 1}])
def test_damaged_reading_options_are_ignored(stored):
    assert Source.remembered(Path("a"), stored).options == Source(Path("a")).options


def test_the_picker_lists_only_what_can_be_opened(published):
    for name in ("a.json", "a.xlsx", "a.dat", "a.csv"):
        save(published.problem, name)
    for name in ("b.json", "b.html", "b.csv", "b.sol", "b.txt", "b.xml", "b.dat"):
        save(published, name)
    Path("notes.txt").write_text("Ring the carrier, then the bank.\nLunch.\n")
    Path("package.json").write_text('{"name": "x"}')
    listed = sorted(path.name for path in Path().iterdir() if may_open(path))
    assert listed == ["a.csv", "a.dat", "a.json", "a.xlsx", "b.json"]
