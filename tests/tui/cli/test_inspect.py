import json
from pathlib import Path

import pytest
from three_sites import CLEAN, SITES, folder, written

from trunkline.core import load
from trunkline.core.columns import SETTINGS, TABLES
from trunkline.tui.samples import sample_path

QUICK = ("--method", "classic", "--quiet")


def test_inspect_says_which_column_is_which(command):
    status, out, _ = command("inspect", folder({"demands": "src,dst,Mbps,owner\nAsh,Elm,400,IT\n"}))
    assert status == 0
    assert "3 sites, 3 candidate links, 1 demand, traffic 400 Mbit/s; its own prices" in out
    assert "traffic         'Mbps', Mbit/s" in out
    assert "columns not used: owner" in out


def test_inspect_shows_the_rows_as_understood_and_what_is_to_be_settled(command):
    quotes = "from,to,speed,MRC 12 mo,MRC 36 mo\nAsh,Elm,10G,200,150\n"
    plan = folder({"demands": "from,to,Gbps\nAsh,Elm,4\n", "quotes": quotes})
    lines = map(str.split, command("inspect", plan)[1].splitlines())
    assert ["2", "Ash", "Elm", "10", "150", "36", "10G"] in lines
    tables = json.loads(command("inspect", plan, "--json", "--rows", 1)[1])["tables"]
    (table,) = (table for table in tables if table["role"] == "quotes")
    assert table["uses"] == ["from", "to", "capacity", "monthly", "monthly"]
    assert table["understood"][1:] == [[2, "Ash", "Elm", 10, 200, 12, "10G"]]
    Path(plan, "quotes.csv").write_text("from,to,speed,MRC,Zuschlag EUR\nAsh,Elm,10G,200,40\n")
    assert "to be settled   'Zuschlag EUR'" in command("inspect", plan)[1]


def test_inspect_works_on_a_part_and_says_what_it_lacks(command):
    status, out, _ = command("inspect", written("sites.csv", SITES), "--json")
    found = json.loads(out)
    assert (status, found["lacks"], found["complete"]) == (0, ["demands"], False)
    assert [found[key] for key in ("sites", "links", "demands", "traffic")] == [3, 3, 0, 0]
    assert "--demands" in found["notes"][-1]
    found = json.loads(command("inspect", "sites.csv", "--json", "--gravity", 6, "--growth", 2)[1])
    assert (found["demands"], found["traffic"], found["complete"]) == (3, 12, True)


def test_inspect_shows_what_it_can_of_a_faulty_file(command):
    status, out, err = command("inspect", folder({"demands": "Von,Nach,Bedarf\nAsh,Elm,4\n"}))
    assert status == 2
    assert "headings: Von, Nach, Bedarf" in out
    assert "--column demands.from=" in err
    assert command("inspect", "nowhere.csv", "--json")[:2] == (2, "")


def test_the_flags_work_wherever_a_problem_is_read(command):
    links, prices = written("l.csv", CLEAN["links"]), written("p.csv", CLEAN["circuits"])
    written("d.csv", "Von,Nach,Bedarf\nAsh,Elm,4000\nAsh,Oak,5000\n")
    flags = ["--demands", "d.csv", "--tariff", prices, "--unit", "demands.traffic=Mbps"]
    for choice in ("from=Von", "to=Nach", "traffic=Bedarf"):
        flags += ["--column", f"demands.{choice}"]
    assert command("solve", links, *flags, *QUICK, "-o", "result.json")[0] == 0
    assert "holds" in command("verify", links, "result.json", *flags)[1]
    assert command("export", links, *flags, "-o", "whole")[0] == 0
    assert load("whole").traffic == 9000
    assert "is an input" in command("solve", links, *flags, *QUICK, "-o", "d.csv")[2]


def test_a_matrix_follows_the_direction_that_the_flag_gives(command):
    plan = folder({"demands": ",Ash,Elm\nAsh,,4\nElm,3,\n"})
    assert json.loads(command("inspect", plan, "--json")[1])["demands"] == 1
    assert (
        json.loads(command("inspect", plan, "--json", "--direction", "duplex")[1])["demands"] == 2
    )


@pytest.mark.parametrize("name", ["plan", "plan.xlsx"])
def test_the_template_has_every_table_and_reads_as_its_example(command, name):
    assert command("template", "-o", name)[0] == 0
    assert load(name) == load(sample_path("template"))
    tables = json.loads(command("inspect", name, "--json")[1])["tables"]
    assert {table["role"] for table in tables} == TABLES.keys()
    for table in tables:
        stored = {column.name for column in TABLES[table["role"]].columns if column.stored}
        assert stored - {"x", "y"} <= set(table["headings"])


def test_the_manual_describes_every_column_and_setting_as_declared():
    page = (Path(__file__).parents[3] / "docs/tables.md").read_text()
    declared = [
        column for kind in TABLES.values() if kind.name != "about" for column in kind.columns
    ]
    for column in (*declared, *SETTINGS.values()):
        assert any(f"`{column.name}`" in line and column.help in line for line in page.splitlines())
