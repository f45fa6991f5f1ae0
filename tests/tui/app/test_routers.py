"""Auditing, tuning and designing for routers, in the app."""

import json
from dataclasses import replace
from pathlib import Path

from driving import finish_work, press, see
from problems import network
from routed import ring

from trunkline.core import save
from trunkline.tui.app.application import TrunklineApp
from trunkline.tui.app.source import Source


async def test_an_audit_shows_where_the_traffic_goes_and_follows_the_edits():
    app = TrunklineApp(ring())
    async with app.run_test(size=(120, 30)) as pilot:
        await press(pilot, "h")
        await see(pilot, "90.0 %", "130.0 %", "11.1 % (none in a failure)")
        await press(pilot, "down", "enter")
        await see(pilot, "Where the traffic goes", "xx failed", "## over cap", "no room.")
        await press(pilot, "/", *"C - E", "enter")
        await see(pilot, "If link C - E fails, 2 of traffic has no path", "A - E")
        await press(pilot, "g", *"0.5", "enter")
        await see(pilot, "45.0 %", "Every link stays within its cap")
        await press(pilot, "s", "down", "left", "enter")
        await finish_work(pilot)
        assert json.loads(Path("ring-audit.json").read_text())["max_utilisation"] == 0.45
        await press(pilot, "u")
        await see(pilot, "90.0 %")


async def test_tuned_metrics_are_listed_saved_applied_and_taken_back():
    app = TrunklineApp(ring())
    async with app.run_test() as pilot:
        await press(pilot, "h")
        await see(pilot, "90.0 %")
        await press(pilot, "t", "1", "enter")
        await see(pilot, "Changing 1 metric takes the highest utilisation from 90.0 % to 80.0 %")
        await press(pilot, "s", "enter")
        await finish_work(pilot)
        header, _ = Path("ring-metrics.csv").read_text("utf-8-sig").splitlines()
        assert (header, app.workspace.edited) == ("link,from,to,old,new", False)
        await press(pilot, "enter")
        await see(pilot, "Audit", "ring, edited", "25.0 % (none in a failure)")
        await press(pilot, "u")
        await see(pilot, "11.1 % (none in a failure)")


async def test_a_network_without_prices_goes_on_to_its_audit():
    source = Source(save(ring(), "ring.graph")[0])
    async with TrunklineApp(None, source).run_test() as pilot:
        await press(pilot, "enter")
        await see(pilot, "Highest use", "90.0 %")


async def test_a_pinned_plan_says_so_and_is_solved_again_by_metrics():
    problem = network(["AB", "BC", "AC"], [("AC", 4), ("AB", 3), ("BC", 3)])
    app = TrunklineApp(problem)
    async with app.run_test(size=(120, 30)) as pilot:
        assert "Audit" not in await see(pilot, "Next")
        await press(pilot, "enter", "enter")
        await see(pilot, "Stopped")
        await press(pilot, "enter")
        await see(pilot, "need traffic engineering")
        await press(pilot, "h")
        await see(pilot, "as planned", "Highest use")
        await press(pilot, "t")
        shown = await see(pilot, "Metric routing, against run 1", "links to configure")
        assert "traffic engineering" not in shown
        await press(pilot, "left", "left", "left", "left", "down")
        await see(pilot, "Metrics to configure")
        forbidden = next(iter(app.screen.result.design.metrics))
        await press(pilot, "d")
        await see(pilot, "against run 2")
        assert forbidden not in app.screen.result.design.metrics
        await press(pilot, "f")
        await see(pilot, "no path", "demands hit")


async def test_the_form_asks_about_metrics_only_where_the_network_routes_by_them():
    problem = replace(network(["AB"], [("AB", 1)]), routing="metric", keep_metrics=True)
    app = TrunklineApp(problem)
    async with app.run_test() as pilot:
        await press(pilot, "enter")
        await see(pilot, "How the network routes", "Keep metrics", "Metric rule")
        form = app.screen.form
        form.put("method", "exact")
        await press(pilot, "enter")
        await see(pilot, "only auto routes by metrics")
        await press(pilot, "left", *["up"] * 6, "left")
        assert "Keep metrics" not in await see(pilot, "< split")
