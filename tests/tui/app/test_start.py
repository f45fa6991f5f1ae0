"""The first screen, and the forms between it and a run."""

from dataclasses import replace
from datetime import date

import pytest
from driving import finish_work, press, see
from problems import network
from renewals import renewal

from trunkline.core import generate, load, save
from trunkline.core.columns import RULES
from trunkline.tui.app.application import TrunklineApp
from trunkline.tui.app.screens import rules
from trunkline.tui.app.source import Source
from trunkline.tui.app.widgets.form import Field
from trunkline.tui.samples import PLANNERS_SAMPLE, sample_path


async def test_the_first_screen_says_what_this_is_and_leads_each_way():
    app = TrunklineApp()
    async with app.run_test() as pilot:
        await press(pilot, "up", "1", "enter")  # digits go to the size, wherever the focus is
        await see(pilot, "circuits to lease", "Lagrangian relaxation, step by step", "! must be")
        await press(pilot, "left", "right", "right", "down", "enter")
        await see(pilot, "Source: a sample", "Assumed or left out")
        assert app.workspace.problem == load(sample_path(PLANNERS_SAMPLE))
        await press(pilot, "escape")
        await see(pilot, "A random network of 3 sites")
        await press(pilot, "s", "escape", "c")
        await see(pilot, "Source: a sample")
        assert app.workspace.problem == load(sample_path(PLANNERS_SAMPLE))
    assert app.workspace.preferences.recent == []


async def test_what_the_reader_assumed_is_counted_shown_whole_and_outlives_an_edit():
    notes = tuple(f"assumption {number}: {'word ' * 10}end" for number in range(12))
    app = TrunklineApp(replace(network(["AB"], [("AB", 5)]), notes=notes))
    async with app.run_test() as pilot:
        app.workspace.edit(app.workspace.problem.scaled(2))
        shown = await see(
            pilot, "Assumed or left out (12)", "assumption 0:", "more below", "Changed:"
        )
        assert "assumption 11" not in shown
        await press(pilot, "a")
        assert "more below" not in await see(pilot, *notes)
        await press(pilot, "escape")
        await see(pilot, "A - B", "more below")


async def test_the_solve_form_sets_the_failure_cap_the_direction_and_the_contracts():
    app = TrunklineApp(renewal())
    async with app.run_test() as pilot:
        app.solve_current = lambda: None
        await press(pilot, "enter")
        assert "Backup capacity" not in await see(pilot, "Direction", "Bundles")
        await press(pilot, "right", "down")
        assert "Failure cap" not in await see(pilot, "Backup capacity")
        await press(pilot, "right", "down", *"90", "down", "down", "right", "down", "down", "down")
        await press(pilot, "right", "down", "down", "down", *"Zed", "enter")
        await see(pilot, "! there is no carrier 'Zed'")
        assert app.screen.form.fields["without_carriers"].fault
        await press(pilot, "ctrl+u", *"Nor", "enter")
    wanted = {"backup": "shared", "failure_utilisation": 0.9, "direction": "duplex"}
    wanted |= {"bundles": "same-speed", "without_carriers": ("North",)}
    assert app.workspace.problem == replace(renewal().with_protection("link"), **wanted)


def test_a_rule_of_contracts_is_asked_only_where_it_can_matter_or_is_set():
    idle = {"term_months", "today", "bundles", "carriers", "only_carriers", "without_carriers"}
    of_samples = {"sizing", "percentile"}
    idle |= of_samples
    assert rules.idle_rules(generate(3)) == idle
    assert rules.idle_rules(replace(generate(3), bundles="same-speed")) == idle - {"bundles"}
    assert rules.idle_rules(renewal()) == {"today", *of_samples}


def test_every_rule_has_a_field_that_reads_back_what_it_holds():
    problem = replace(renewal(), today=date(2027, 1, 31), only_carriers=("North",))
    fields = {part.name: part for part in rules.grouped_rules(problem) if isinstance(part, Field)}
    for name in RULES:
        assert fields[name].read(fields[name].text) == getattr(problem, name)


@pytest.mark.parametrize("file", ["flows.csv", "saved.json"])
async def test_a_matrix_is_read_again_for_another_direction_or_refused(file, tmp_path):
    (tmp_path / "flows.csv").write_text(",A,B\nA,0,5\nB,3,0\n")
    (tmp_path / "sites.csv").write_text("name,x,y\nA,0,0\nB,1,1\n")
    source = Source(tmp_path / "flows.csv").with_options(sites="sites.csv", tariff="listing")
    if file == "saved.json":
        source = Source(*save(source.open(), file))
    app = TrunklineApp(source.open(), source)
    async with app.run_test() as pilot:
        await see(pilot, "Direction")
        await press(pilot, "down", "left")
        await finish_work(pilot)
        if file == "saved.json":
            await see(pilot, "What is wrong", "wrong for 'duplex'")
        else:
            assert app.workspace.problem.direction == "duplex"
            assert [demand.volume for demand in app.workspace.problem.demands] == [5, 3]


async def test_another_day_reads_the_dated_prices_again(tmp_path):
    tables = {
        "sites": "name,x,y\nA,0,0\nB,1,1\n",
        "demands": "from,to,traffic\nA,B,5\n",
        "quotes": "from,to,capacity,monthly,valid until\nA,B,10,100,2090-01-31\nA,B,10,150,\n",
    }
    (tmp_path / "bids").mkdir()
    for name, rows in tables.items():
        (tmp_path / "bids" / f"{name}.csv").write_text(rows)
    source = Source(tmp_path / "bids")
    app = TrunklineApp(source.open(), source)
    async with app.run_test() as pilot:
        await see(pilot, "Today")
        assert len(app.workspace.problem.links[0].quotes) == 2
        await press(pilot, "down", *"2090-02-01")
        await finish_work(pilot)
        assert [quote.monthly for quote in app.workspace.problem.links[0].quotes] == [150]
        await press(pilot, "enter")
        assert "Today" not in await see(pilot, "Time limit")
