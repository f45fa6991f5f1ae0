"""Counters, estimates and long exports, in the app."""

import threading
from dataclasses import replace
from pathlib import Path

import pytest
from driving import finish_work, press, see
from problems import network
from routed import ring

from trunkline.core import load
from trunkline.core.samples import Samples
from trunkline.tui.app.application import TrunklineApp
from trunkline.tui.app.screens.reading import ReadingScreen
from trunkline.tui.app.source import Source


def counted(*loads):
    links = [replace(k, measured_load=x) for k, x in zip(ring().links, loads, strict=True)]
    return replace(ring(), links=tuple(links))


async def test_an_audit_has_the_counters_beside_the_computed_loads():
    async with TrunklineApp(counted(9, 4, None, None, 7)).run_test() as pilot:
        await press(pilot, "h")
        assert "estimate" not in await see(pilot, "Off the counters", "25.0 %")
        await press(pilot, "left", "down")
        shown = await see(pilot, "measured", "computed", "These disagree")
        assert ["C", "E", "7", "2"] in [line.split()[1:5] for line in shown.splitlines()]
        await press(pilot, "down")
        await see(pilot, "These agree")


async def test_each_screen_says_that_traffic_is_estimated_and_how_well_it_fitted():
    problem = counted(9, 4, None, None, 7)
    demands = tuple(replace(demand, from_counters=True) for demand in problem.demands)
    async with TrunklineApp(replace(problem, demands=demands)).run_test() as pilot:
        for keys in ([], ["h"], ["g", "2", "enter"], ["e"]):
            await press(pilot, *keys)
            await see(pilot, "is an estimate: 25.0 % off the counters")


@pytest.mark.parametrize("inspecting", [False, True])
async def test_a_long_reading_tells_its_progress_and_ends_when_it_is_left(monkeypatch, inspecting):
    ended = threading.Event()

    def endless(draft):
        try:
            while not ended.wait(0.01):
                draft.reading.tell("Reading month.csv", 0.4)
        finally:
            ended.set()

    for module in ("reading", "inspection"):
        monkeypatch.setattr(f"trunkline.core.formats.{module}.read_draft", endless)
    app, source = TrunklineApp(), Source(Path("month.csv"))
    async with app.run_test() as pilot:
        await finish_work(pilot)
        app.push_screen(ReadingScreen(source)) if inspecting else app.open_origin(source)
        try:
            await see(pilot, "Reading month.csv: 40 %")
            await press(pilot, "escape")
            await see(pilot, "demo")
            assert ended.wait(10)
        finally:
            ended.set()


def sampled():
    """Two pairs share A - B, and peak at different times."""
    problem = network(["AB", "BC"], [("AB", 8), ("AC", 6)])
    times, rates = ("02:00", "08:00", "14:00"), ([8, 3, 1], [1, 2, 6])
    demands = (
        replace(d, samples=Samples(times, r)) for d, r in zip(problem.demands, rates, strict=True)
    )
    return replace(problem, demands=tuple(demands))


async def test_the_form_sizes_by_a_percentile_or_by_samples_and_the_result_says_when():
    app = TrunklineApp(sampled())
    async with app.run_test(size=(120, 40)) as pilot:
        await press(pilot, "enter")
        await see(pilot, "Sizing", "Percentile")
        await press(pilot, *["down"] * 4, *"50", "enter")
        await see(pilot, "Stopped", "percentile 50")
        assert [demand.volume for demand in app.workspace.problem.demands] == [3, 2]
        await press(pilot, "escape")
        await see(pilot, "Sizing")
        await press(pilot, "up", "right")
        assert "Percentile" not in await see(pilot, "< samples")
        await press(pilot, "enter")
        await see(pilot, "Stopped")
        await press(pilot, "enter", "right", "right")
        await see(pilot, "95th percentile of 3 samples", "02:00", "# load")
        assert app.screen.result.design.leases[0].load == 9
        await press(pilot, "e", "enter", *"16", "enter")
        await see(pilot, "more traffic on A - B")
    app.workspace.autosave.flush()
    edited = load(app.workspace.autosave.path).demands[0]
    assert edited.samples.at(edited.volume).tolist() == [16, 6, 2]
