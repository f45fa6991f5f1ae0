import json
import shutil
from pathlib import Path

import pytest

from trunkline.core import InputError, load, save
from trunkline.core.formats.choices import spelt_out
from trunkline.core.formats.choices_file import SAVED, Choices, choices_text, read_choices
from trunkline.core.formats.options import ReadOptions

FLOWS = "Von,Nach,Menge\nBonn,Kiel,500\n"
CHOICES = Path("in/flows.csv.trunkline.toml")
FLAGS = (
    *("--column", "demands.from=Von", "--column", "demands.to=Nach"),
    *("--column", "demands.traffic=3", "--unit", "demands.traffic=Mbit/s"),
    *("--sites", "places.csv", "--tariff", "ethernet"),
)


@pytest.fixture(autouse=True)
def chosen(command):
    Path("in").mkdir()
    Path("in/flows.csv").write_text(FLOWS)
    Path("places.csv").write_text("name,lat,lon\nBonn,50.7,7.1\nKiel,54.3,10.1\n")
    once = ("--today", "2026-01-01", "--protect", "--direction", "duplex")
    assert command("inspect", "in/flows.csv", *FLAGS, *once, "--save-choices")[0] == 0


def edit(old, new):
    assert old in CHOICES.read_text()
    CHOICES.write_text(CHOICES.read_text().replace(old, new))


def test_next_months_export_needs_no_flags_wherever_the_files_are_moved(command):
    Path("moved").mkdir()
    for name in ("in", "places.csv"):
        shutil.move(name, "moved")
    Path("moved/in/flows.csv").write_text(FLOWS.replace("500", "700"))
    problem = load("moved/in/flows.csv")
    assert (problem.traffic, problem.unit) == (0.7, "Gbit/s")
    assert f"choices saved in moved/{CHOICES}" in problem.notes[0]
    status, _, err = command("solve", "moved/in/flows.csv", "-o", "moved/places.csv")
    assert (status, "choices saved in" in err, "is an input" in err) == (2, True, True)


def test_what_belongs_to_one_run_is_not_saved():
    options = read_choices(CHOICES).options
    assert (options.today, options.protect, options.direction) == (None, False, None)


def test_every_other_option_is_saved_and_read_back():
    odd = 'a "b" \\ \x7f\n é'
    options = ReadOptions(
        **dict.fromkeys(("model", "tariff", "sites", "links", "demands"), "places.csv"),
        encoding="cp1250",
        decimal="comma",
        percentile=99.5,
        tables={"quotes": odd},
        columns={"demands.from": odd},
        units={"demands.traffic": "Mbit/s"},
        ignore=(odd, "quotes.Discount"),
    )
    assert [name for name in SAVED if not getattr(options, name)] == ["gravity"]
    for each in (options, ReadOptions(gravity=2.5)):
        choices = Choices(
            Path("a.trunkline.toml"), each, "workbook", {"demands.from": odd}, ("b*",)
        )
        choices.path.write_text(choices_text(choices))
        assert read_choices(choices.path) == choices


def test_a_flag_wins_and_is_added_when_saved(command):
    assert load("in/flows.csv", units={"demands.traffic": "Gbit/s"}).traffic == 500
    command("inspect", "in/flows.csv", "--unit", "demands.traffic=Gbit/s", "--save-choices")
    assert load("in/flows.csv").traffic == 500
    assert command("inspect", "in/flows.csv", "--no-choices")[0] == 2


def test_choices_for_a_table_do_not_pass_to_the_one_that_replaces_it():
    Path("other.csv").write_text("from,to,traffic (Gbit/s)\nBonn,Kiel,3\n")
    edit("[columns]", 'demands = "flows.csv"\n[columns]')
    Path("in/links.csv").write_text("from,to,distance\nBonn,Kiel,400\n")
    CHOICES.rename("in/links.csv.trunkline.toml")
    assert load("in/links.csv").traffic == 0.5
    assert load("in/links.csv", demands="other.csv").traffic == 3


def test_they_serve_another_file_only_if_they_name_it():
    Path("in/flows-2.csv").write_text(FLOWS)
    with pytest.raises(InputError) as refusal:
        load("in/flows-2.csv")
    assert "toml" not in str(refusal.value)
    edit("also_for = []", 'also_for = ["flows-*.csv"]')
    assert load("in/flows-2.csv").traffic == 0.5
    edit("format = 1", "format = ")
    with pytest.raises(InputError, match="damaged"):
        load("in/flows-2.csv")
    Path("in/plain.csv").write_text("from,to,distance,traffic\nA,B,1,2\n")
    assert load("in/plain.csv").traffic == 2


@pytest.mark.parametrize(
    ("flows", "words"),
    [
        (FLOWS.replace("Von", "Ab"), "may no longer fit"),
        (FLOWS.replace("Menge", "Kosten"), "'Menge', which is now 'Kosten'"),
    ],
)
def test_a_choice_that_no_longer_fits_is_refused(flows, words):
    Path("in/flows.csv").write_text(flows)
    with pytest.raises(InputError, match=f"{CHOICES}: .*{words}"):
        load("in/flows.csv")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("format = 1", "format = 2", "upgrade"),
        ("format = 1", "", "must begin with"),
        ("[units]", "[units", "damaged"),
        ("[units]", "[unit]", "did you mean 'units'"),
        ('"ethernet"', "true", "'tariff' must be a text"),
        ("../places", "gone", "gone.csv, which is not there"),
        ("tariff =", "today =", "belongs to one run"),
        ('"demands.to"', '"demands.too"', "too"),
    ],
)
def test_a_faulty_file_of_choices_is_named(old, new, words):
    edit(old, new)
    with pytest.raises(InputError, match=f"{CHOICES}: .*{words}.*--no-choices"):
        load("in/flows.csv")


def test_a_folders_choices_are_inside_it_and_are_no_table(command):
    Path("plan").mkdir()
    Path("plan/demands.csv").write_text("from,to,traffic\nBonn,Kiel,500\n")
    shutil.copy("places.csv", "plan/sites.csv")
    command("inspect", "plan", "--tariff", "ethernet", *FLAGS[6:8], "--save-choices")
    shutil.copy("plan/trunkline.toml", "plan/copy.txt")
    found = json.loads(command("inspect", "plan", "--json")[1])
    assert (found["traffic"], len(found["tables"])) == (0.5, 2)
    for name in ("plan/trunkline.toml", "plan/copy.txt"):
        with pytest.raises(InputError, match="these are saved choices"):
            load(name)
    save(load("plan"), "new")
    shutil.copy("plan/trunkline.toml", "new")
    with pytest.raises(InputError, match="made for a folder of tables, but new is"):
        load("new")


def test_a_flag_that_uses_a_heading_wins_over_a_choice_that_ignores_it():
    edit("[columns]", 'ignore = ["demands.Spitze", "demands.Kunde"]\n[columns]')
    options = spelt_out("in/flows.csv", ReadOptions(columns={"demands.traffic": "Spitze"}))
    assert options.ignore == ("demands.Kunde",)
    options = spelt_out("in/flows.csv", ReadOptions(ignore=("demands.Von",)))
    assert "demands.from" not in options.columns


def test_choices_that_do_not_work_are_not_saved(command):
    before = CHOICES.read_text()
    status, _, err = command("inspect", "in/flows.csv", "--no-choices", "--save-choices")
    assert (status, "not saved" in err, CHOICES.read_text()) == (2, True, before)
