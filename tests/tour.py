"""A tour of every screen in one app, for the test that nothing is cut and for pictures.

Each leg yields a name whenever there is something to look at. A new Page needs a stop.
"""

from dataclasses import replace
from datetime import date
from functools import cache
from pathlib import Path

import numpy as np
from driving import come_to_rest, finish_work, press, see, settle
from renewals import falling, made

from trunkline.core import Settings, audit, load, solve
from trunkline.core.analysis.protection import protection_variants
from trunkline.core.editing.what_if import forbidding
from trunkline.core.samples import Samples
from trunkline.core.study.grid import scenario_grid
from trunkline.core.study.run import Study
from trunkline.tui.app.pace import Pace
from trunkline.tui.app.screens.protection import ProtectionScreen
from trunkline.tui.app.screens.reading import ReadingScreen
from trunkline.tui.app.screens.recent import RecentScreen
from trunkline.tui.app.screens.result import ResultScreen
from trunkline.tui.app.screens.run import RunScreen
from trunkline.tui.app.screens.study_run import StudyRunScreen
from trunkline.tui.app.source import Source
from trunkline.tui.samples import sample_path

QUICK = Settings(budget=1, workers=1, engine="python", iteration_limit=5)


@cache
def renewal():
    return solve(load(sample_path("renewal")), QUICK)


@cache
def what_if():
    """The renewal without the dearest link that it orders."""
    leases = renewal().design.leases
    ordered = (i for i, lease in leases.items() if not renewal().problem.links[i].existing)
    changed = forbidding(renewal().problem, max(ordered, key=lambda i: leases[i].cost))
    return solve(changed, QUICK, start=renewal())


@cache
def meshed():
    """The renewal with a few more links in service, so that traffic has ways round."""
    problem = load(sample_path("renewal"))
    more = ("Hamburg - Hanover", "Berlin - Leipzig", "Munich - Stuttgart", "Munich - Nuremberg")
    links = (replace(k, installed=2) if problem.pair(k) in more else k for k in problem.links)
    return replace(problem, links=tuple(links), metric_rule="distance", name="network")


@cache
def counted():
    """That network with estimated traffic, two days of samples, and one counter that is wrong."""
    links = list(meshed().links)
    for count, use in enumerate(audit(meshed(), failures=False).links):
        load = use.load * (1.5 if count == 3 else 1.01)
        links[use.link] = replace(links[use.link], measured_load=load)
    hours = np.delete(np.arange(48), [30, 31, 32])
    times = tuple(f"2026-03-{2 + hour // 24:02} {hour % 24:02}:00" for hour in hours)
    demands = (
        replace(d, from_counters=True, samples=Samples(times, 1.2 - np.cos((hours - k % 5) / 3.8)))
        for k, d in enumerate(meshed().demands)
    )
    return replace(meshed(), links=tuple(links), demands=tuple(demands), name="counted")


@cache
def by_metrics():
    return solve(replace(meshed(), routing="metric"), QUICK)


@cache
def calendar():
    """The renewal over three years of growth."""
    time = {"periods": 3, "yearly_growth": 0.4, "yearly_price_change": -0.08, "lead_time": 2}
    return solve(replace(renewal().problem, today=date(2027, 1, 1), **time), QUICK)


@cache
def protections():
    variants = protection_variants(load(sample_path("thesis-6.dat")))
    return {kind: solve(problem, QUICK) for kind, problem in variants.items()}


async def visit(pilot, screen, *signs):
    """Open a screen, and wait until it has done its work."""
    await pilot.app.push_screen(screen)
    await finish_work(pilot)
    await see(pilot, *signs)


async def go_home(pilot):
    while len(pilot.app.screen_stack) > 2:
        await pilot.app.pop_screen()
    await settle(pilot)


async def classroom(pilot):
    app, problem = pilot.app, load(sample_path("thesis-7.dat"))
    await finish_work(pilot)
    yield "start"
    app.workspace.take_up(problem)
    app.choose_routes()
    await finish_work(pilot)
    yield "routes"
    app.choose_parameters()
    yield "parameters"
    run = RunScreen(problem, Settings(method="classic", iteration_limit=12), None, "classic")
    await app.push_screen(run)
    await press(pilot, *"++++++")
    await see(pilot, "Stopped")
    yield "run"
    app.show_saved(app.workspace.runs[-1].result)
    yield "thesis-result"
    await visit(pilot, RunScreen(problem, QUICK, None, "auto", pace=Pace.FULL_SPEED), "Stopped")
    yield "search"
    await go_home(pilot)
    app.action_demo()
    yield "demo"
    await press(pilot, "space", "space", "space")
    await see(pilot, "The integer programme")
    yield "demo-programme"
    await press(pilot, *["n"] * 4, "left")
    await see(pilot, "Take the step")
    yield "demo-step"


async def planning(pilot):
    app, problem = pilot.app, renewal().problem
    app.open_work(problem, Source(sample_path("renewal")))
    yield "problem"
    await press(pilot, "o")
    await see(pilot, "type a path")
    yield "picker"
    await go_home(pilot)
    await visit(pilot, ReadingScreen(Source(sample_path("tender.xlsx"))))
    yield "reading"
    await go_home(pilot)
    app.prepare()
    yield "solve"
    app.edit()
    yield "editor"
    await press(pilot, "/", *"Berlin")
    yield "filter"
    await press(pilot, "enter", "d")
    yield "confirm"
    await press(pilot, "escape", "enter")
    yield "edit-row"
    await go_home(pilot)
    app.show_saved(renewal(), "as opened")
    await finish_work(pilot)
    yield "result"
    for name, keys in {"map": "m", "help": "?", "about": "i", "save": "s"}.items():
        await press(pilot, keys)
        yield name
        await press(pilot, "escape")
    await press(pilot, "right", "down")
    yield "result-links"
    await press(pilot, "$")
    yield "price"
    await press(pilot, "escape", "right", "down")
    yield "result-routes"
    await press(pilot, "f")
    await finish_work(pilot)
    yield "failures"
    await go_home(pilot)
    app.workspace.edit(what_if().problem)
    name = app.workspace.name_for(what_if().problem, QUICK, renewal())
    await visit(pilot, ResultScreen(app.workspace.add_stored(what_if(), name), renewal()))
    yield "what-if"
    await visit(pilot, RecentScreen())
    yield "recent"


async def buying(pilot):
    pilot.app.show_saved(made(), "as opened")
    await press(pilot, "a")
    await finish_work(pilot)
    await press(pilot, "down", "down")
    yield "compare"
    await press(pilot, "x")
    yield "close-site"


async def timing(pilot):
    pilot.app.open_work(calendar(), None)
    await finish_work(pilot)
    yield "calendar"
    await press(pilot, "right", "tab", "down")
    yield "calendar-orders"


async def routing(pilot):
    app = pilot.app
    app.open_work(meshed(), None)
    await press(pilot, "h")
    await finish_work(pilot)
    yield "audit"
    await press(pilot, "down")
    yield "audit-link"
    await press(pilot, "enter")
    yield "audit-failure"
    await press(pilot, "r")
    yield "audit-rules"
    await press(pilot, "escape", "t", "3", "down", "right")
    yield "tune-form"
    await press(pilot, "down", "1", "enter")
    await see(pilot, "Metrics to change")
    await press(pilot, "down")
    yield "tune"
    await go_home(pilot)
    app.show_saved(by_metrics(), "as opened")
    app.prepare()
    yield "metric-solve"
    await press(pilot, "escape", "right", "right")
    yield "metric-result"
    app.open_work(counted(), None)
    app.audit()
    await finish_work(pilot)
    await press(pilot, "left", "down")
    yield "counters"
    await press(pilot, "left")
    yield "over-time"


async def studying(pilot):
    app = pilot.app
    await visit(pilot, ProtectionScreen(protections()))
    yield "protection"
    unfinished = {kind: falling(result, 2, 1.25, 1) for kind, result in protections().items()}
    await visit(pilot, ProtectionScreen(unfinished))
    yield "protection-unfinished"
    app.study()
    yield "study"
    cells = scenario_grid(made().problem, QUICK, growth=(1, 1.5))
    await visit(pilot, StudyRunScreen(Study(cells, Path("study")), None), "Done")
    yield "study-findings"


async def tour(pilot):
    """Every stop, from an app that was opened with nothing."""
    for leg in (classroom, planning, buying, timing, routing, studying):
        async for name in leg(pilot):
            await come_to_rest(pilot)
            yield name
        await go_home(pilot)
