from dataclasses import replace
from datetime import date

import pytest
from driving import finish_work, press, see
from problems import network
from renewals import renewal

from trunkline.core import InService, Port, Quote, load
from trunkline.core.columns import SETTINGS
from trunkline.core.editing.closing import closing
from trunkline.core.editing.rows import Circuits, Demands, Existing, Links, Ports, Quotes, Sites
from trunkline.core.editing.what_if import forbidding
from trunkline.tui.app.application import TrunklineApp
from trunkline.tui.app.screens.edit_forms import column_field


@pytest.mark.parametrize("kind", [Demands, Sites, Links, Circuits, Quotes, Existing, Ports])
def test_a_form_that_is_sent_untouched_changes_nothing(kind):
    problem = renewal(ports=(Port(5), Port(7, one_off=1, site="B", capacity=10)))
    held = InService("1G", 1, 9, ends=date(2030, 1, 31), cancel_share=0.0, reference="X/1")
    odd = replace(problem.links[0], risks=("a", "b"), max_utilisation=1 / 3, latency=0.0)
    odd = replace(odd, existing=(held,), quotes=(Quote("1G", 1, 8, term=24, latency=1.5),))
    rows = kind(replace(problem, links=(odd, *problem.links[1:])))
    for row in range(len(rows.items)):
        fields = [column_field(problem, c, rows.value(row, c.field)) for c in rows.asked(row)]
        edited = rows.put(row, {field.name: field.read(field.text) for field in fields})
        assert edited.with_tariff(odd.tariff) == rows.problem
        assert edited.links[0].tariff.circuits == odd.tariff.circuits


async def test_a_problem_from_nothing_is_solved_and_saved():
    app = TrunklineApp(network(["AB"], []))
    async with app.run_test() as pilot:
        await press(pilot, "n", *"uk", "down", *"Leeds", "down", *"53.8, -1.5", "down", *"York")
        await press(pilot, "enter")
        await see(pilot, "give the distance, since York has no coordinates")
        await press(pilot, "down", *"54,-1.1", "enter", "a", *"Hull", "enter")
        await see(pilot, "give its coordinates, or a site to link it to")
        await press(pilot, "down", *"53.7", "down", *"-0.3", "enter")
        await see(pilot, "Edited: add Hull.")
        await press(pilot, "left", "a", "h")
        await see(pilot, "hull")
        await press(pilot, "down", "y", "down", "4", "enter", "s", "enter")
        await finish_work(pilot)
        await press(pilot, "r", "enter")
        await see(pilot, "Stopped:")
    assert load("uk-edited.xlsx").demands == app.workspace.problem.demands
    assert app.workspace.problem.links[0].distance == pytest.approx(34.4, abs=0.1)


async def test_quotes_circuits_in_service_and_settings():
    app = TrunklineApp(renewal())
    async with app.run_test() as pilot:
        await press(pilot, "e", "left")
        await see(pilot, "the months over which")
        listed = {name.replace(" ", "_") for name, _ in app.screen.table.rows}
        assert listed > {name for name, setting in SETTINGS.items() if setting.stored}
        await press(pilot, "down", "enter", *"150", "enter")
        await see(pilot, "at most 100 %")
        await press(pilot, "ctrl+u", *"80", "enter", "left", "left", "enter", *"55", "enter")
        await press(pilot, "left", "a", "c", "down", "a", "down", "down", "1", "down", "enter")
        await see(pilot, "this is needed")
        await press(pilot, "9", "enter")
        await see(pilot, "A - C", "North")
    problem = app.workspace.problem
    assert problem.max_utilisation == 0.8
    assert problem.links[0].existing == (InService("10G", 10, 55, keep=True, carrier="Old"),)
    assert problem.links[2].quotes == (Quote("1", 1, 9),)


@pytest.mark.parametrize(
    ("name", "typed", "value"),
    [
        ("today", "2027-01-31", date(2027, 1, 31)),
        ("today", "", None),
        ("cancel_share", "0", 0),
        ("only_carriers", "North; South", ("North", "South")),
        ("only_carriers", "", ()),
    ],
)
def test_the_settings_of_contracts_are_typed(name, typed, value):
    assert column_field(renewal(), SETTINGS[name], SETTINGS[name].default).read(typed) == value


async def test_deleting_offers_to_close_a_site_to_forbid_a_link_or_to_take_all_that_are_shown():
    app = TrunklineApp(renewal())
    async with app.run_test(size=(100, 30)) as pilot:
        await press(pilot, "e", "right", "end", "d")
        await see(pilot, "Delete C?", "2 quotes, 3 circuits", "900 EUR")
        await press(pilot, "enter", "b", "enter")
        assert app.workspace.problem == closing(renewal(), 2, 1)
        await press(pilot, "u", "d", "d")
        assert len(app.workspace.problem.sites) == 2
        await press(pilot, "u", "right", "d", "enter")
        assert app.workspace.problem == forbidding(renewal(), 0)
        await press(pilot, "u", "right", "right", "right", "/", *"old", "enter", "d")
        await see(pilot, "The filter shows 2 rows")
        await press(pilot, "enter")
    assert [len(link.existing) for link in app.workspace.problem.links] == [0, 0, 1]
