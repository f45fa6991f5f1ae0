"""Writes a release's folder of stored files, and what its API and commands accept.

    python record.py 3.0.0

Run it only with that release installed. The folders are evidence, and are never edited. Before
a release with a new format, add problems with that format's columns.
"""

import inspect
import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np

from trunkline import core
from trunkline.core import (
    Circuit,
    Demand,
    InService,
    Link,
    Port,
    Problem,
    Quote,
    Samples,
    Site,
    Tariff,
    save,
    solve,
)
from trunkline.core.version import VERSION

COMMANDS = (
    "solve protection compare inspect generate template export verify failures audit tune "
    "study demo"
)
QUICK = {"budget": 1, "workers": 1, "engine": "python"}
REPORTS = {
    "audit.json": "audit metrics-result.json --json",
    "tuning.json": "tune metrics.json --json --budget 1 --engine python",
    "calendar-inspection.json": "inspect calendar.json --json",
}
STUDY = (
    "study contracts.json --growth 1 --bundles mixed,same-speed --budget 1 --engine python -o study"
)
MADE_BY_TRUNKLINE = (
    "Result Design Lease Line Part Bill Failure Change Scenario Trial Progress Row Action Answer "
    "Audit Calendar MetricChange Period Span Spend Tuning TuningProgress Unchanged"
)


def plan():
    """A problem that uses every column and setting of format 2."""
    circuits = (
        Circuit("1G", 1, 200, 0.5, one_off=240, max_distance=300),
        Circuit("1G", 1, 260, 0.25, min_distance=300),
        Circuit("10G", 10, 900, 1.5, one_off=1200),
    )
    tariff = Tariff("circuits", circuits)
    sites = (
        Site("Genève", 6.14, 46.2),
        Site("Lyon", 4.84, 45.76),
        Site("Torino", 7.69, 45.07),
        Site("=Zürich", 8.54, 47.38, transit=False),
    )
    quotes = (
        Quote("Wave", 10, 700, one_off=480, available=1, carrier="North"),
        Quote("EPL", 2, 310, carrier="South"),
    )
    held = InService("Old", 10, 2400, quantity=2, cancel_fee=1200, carrier="South")
    pinned = InService("Lease", 2, 150, keep=True)
    links = (
        Link("ge-ly", 0, 1, 150, tariff, installed=2, installed_cost=80, existing=(pinned,)),
        Link("ge-to", 0, 2, 250, tariff, setup_cost=40, quotes=quotes, risks=("01", "tunnel")),
        Link("ge-zh", 0, 3, 280, tariff, unit_cost=1.25, latency=1.5, max_utilisation=0.5),
        Link("ly-to", 1, 2, 310, tariff, existing=(held,), min_capacity=1),
        Link("to-zh", 2, 3, 400, tariff, risks=("tunnel",)),
        Link("ly-zh", 1, 3, 420, tariff, allowed=False),
    )
    demands = (
        Demand("office", 1, 3, 6.5, max_hops=2, max_latency=9),
        Demand("storage", 0, 2, 3, protect=True),
        Demand("replies", 2, 0, 1, protect=True),
        Demand("idle", 1, 2, 0),
    )
    return Problem(
        sites,
        links,
        demands,
        name="plan",
        geographic=True,
        disjoint="site",
        term_months=24,
        max_utilisation=0.8,
        direction="duplex",
        latency_per_km=0.005,
        backup="shared",
        failure_utilisation=0.9,
        currency="EUR",
        traffic_unit="Gbit/s",
    )


def contracts():
    """The same with terms, ends, ports and rules on carriers."""
    problem = plan()
    one, two, three, four, *others = problem.links
    wave, line = two.quotes
    quotes = (
        replace(wave, term=24, latency=2.5, lead_time=2),
        replace(line, term=12, carrier="West"),
    )
    held = replace(four.existing[0], cancel_fee=0, ends=date(2027, 9, 30), cancel_share=0.5)
    pinned = replace(one.existing[0], months_left=7, reference="=L/01", carrier="North")
    return replace(
        problem,
        links=(
            replace(one, existing=(pinned,)),
            replace(two, quotes=quotes),
            three,
            replace(four, existing=(held,)),
            *others,
        ),
        ports=(Port(20, one_off=120), Port(45, site="Lyon", capacity=10)),
        today=date(2027, 1, 1),
        cancel_share=0.75,
        bundles="same-speed",
        without_carriers=("West",),
    )


def calendar():
    problem = contracts()
    first, *others = problem.demands
    demands = replace(first, yearly_growth=0.1), *others
    changes = {"yearly_growth": 0.3, "yearly_price_change": -0.05, "lead_time": 1}
    return replace(problem, demands=demands, periods=2, **changes)


def metrics():
    problem = plan()
    wide = (InService("10G", 10, 900, quantity=2),)
    links = [
        replace(link, existing=wide, metric=10 + n, reverse_metric=12, measured_load=1.5)
        for n, link in enumerate(problem.links[:5])
    ]
    demands = tuple(replace(demand, max_hops=None) for demand in problem.demands)
    return replace(problem, links=tuple(links), demands=demands, routing="metric")


def samples():
    problem, times = plan(), ("2027-01-04 02:00", "2027-01-04 10:00", "2027-01-04 18:00")
    shapes = [1, 0.5, 0.25], [0.25, 1, 0.5], [0.5, 0.25, 1]
    demands = [
        replace(demand, samples=Samples(times, demand.volume * np.array(shape)))
        for demand, shape in zip(problem.demands, shapes, strict=False)
    ]
    return replace(problem, demands=tuple(demands), sizing="samples")


def trunkline(line):
    call = "import sys; from trunkline.tui.cli import main; sys.exit(main())"
    done = subprocess.run(
        [sys.executable, "-c", call, *line.split()], stdout=subprocess.PIPE, check=False
    )
    assert done.returncode == 0 or line.startswith("audit")  # which says so if it finds a fault
    return done.stdout.decode()


def record_problems_and_results():
    """Those that need only an earlier format are still written as its release wrote them."""
    for make in (contracts, calendar, metrics, samples):
        name, problem = make.__name__, make()
        for suffix in (".json", ".xlsx"):
            save(problem, name + suffix)
        save(solve(problem, **QUICK), f"{name}-result.json")
    save(calendar(), "calendar")
    for name, line in REPORTS.items():
        Path(name).write_text(trunkline(line))
    trunkline(STUDY)


def record_the_apps_state():
    os.environ["XDG_STATE_HOME"] = str(Path("xdg").absolute())
    from trunkline.tui.app.store import Autosave, Contents, Preferences, state_folder

    contents = {"calendar": Contents("plan", 4, None, 1790000000.0)}
    readings = {"calendar": {"decimal": "point", "units": {"demands.traffic": "Gbit/s"}}}
    Preferences(
        "nord", True, {"nodes": "9"}, ["calendar"], contents=contents, readings=readings
    ).save()
    autosave = Autosave(state_folder() / "unfinished-1790000000-999999999.json")
    autosave.offer(core.load_result("calendar-result.json"), soon=False)
    autosave.offer(samples(), state_folder() / "session-20260921-141320-000.json", soon=False)
    autosave.flush()
    shutil.move(state_folder(), "state")
    Path("xdg").rmdir()


def record_the_interface():
    """Each callable's parameters, and each command's flags."""
    made_by_users = [
        name
        for name in core.__all__
        if name not in MADE_BY_TRUNKLINE.split() and "Error" not in name
    ]
    parameters = {
        name: [
            [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
            for p in inspect.signature(getattr(core, name)).parameters.values()
        ]
        for name in made_by_users
    }
    flags = {
        command: sorted(set(re.findall(r"(?<![\w-])(--?[a-z][\w-]*)", options)))
        for command in COMMANDS.split()
        for options in [trunkline(f"{command} --help").partition("examples:")[0]]
    }
    found = {
        "modules": {name: getattr(core, name).__module__ for name in core.__all__},
        "parameters": {k: [" ".join(filter(None, p)) for p in v] for k, v in parameters.items()},
        "flags": {command: " ".join(names) for command, names in flags.items()},
    }
    Path("interface.json").write_text(json.dumps(found, indent=1) + "\n")


if __name__ == "__main__":
    if sys.argv[1:] != [VERSION]:
        sys.exit(f"The installed release is {VERSION}.")
    folder = Path(__file__).parent / VERSION
    folder.mkdir()
    os.chdir(folder)
    record_problems_and_results()
    record_the_apps_state()
    record_the_interface()
