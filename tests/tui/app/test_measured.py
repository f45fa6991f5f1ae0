"""Counters, estimates and long exports, in the app."""

import threading
from dataclasses import replace
from pathlib import Path

import pytest
from driving import finish_work, press, see
from routed import ring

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
