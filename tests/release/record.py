"""Writes a release's folder of stored files, and what its API and commands accept.

    python record.py 2.0.0

Run it only with that release installed. The folders are evidence, and are never edited. Before
a release with a new format, give `plan` that format's columns.
"""

import inspect
import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

from trunkline import core
from trunkline.core import (
    Circuit,
    Demand,
    InService,
    Link,
    Problem,
    Quote,
    Site,
    Tariff,
    load,
    save,
    solve,
)
from trunkline.core.version import VERSION

COMMANDS = "solve protection inspect generate template export verify failures study demo"
STUDY = (
    "study plan.json --growth 1 --term 12,24 --backup shared,dedicated "
    "--budget 1 --engine python -o study"
)
MADE_BY_TRUNKLINE = "Result Design Lease Line Part Bill Failure Change Scenario Trial Progress Row"
NETWORK = """?SNDlib native format; type: network; version: 1.0
NODES (
  A ( 0 0 )
  B ( 1 0 )
  C ( 3 0 )
)
LINKS (
  AB ( A B ) 0 0 0 0 ( 10 100 )
  AC ( A C ) 10 5 0 0 ( 10 900 )
  BC ( B C ) 0 0 0 0 ( 10 100 )
)
DEMANDS (
  D1 ( A C ) 2 14 UNLIMITED
)
"""


def plan():
    """A problem that uses every column and setting of the tables."""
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


def trunkline(line):
    call = "import sys; from trunkline.tui.cli import main; sys.exit(main())"
    return subprocess.check_output([sys.executable, "-c", call, *line.split()], text=True)


def record_problems_and_results():
    quick = {"budget": 1, "workers": 1, "engine": "python"}
    for name in ("plan.json", "plan.xlsx", "plan"):
        save(plan(), name)
    result = solve(plan(), **quick)
    for suffix in (".json", ".xlsx", ".csv", ".geojson"):
        save(result, f"result{suffix}")
    unprotected = plan().with_protection(None)
    save(solve(replace(unprotected, routing="split"), **quick), "split.json")
    one_way = replace(unprotected, direction="directed", demands=unprotected.demands[1:2])
    save(solve(one_way, method="classic", iteration_limit=3), "classic.json")
    Path("network.txt").write_text(NETWORK)
    Path("model.txt").write_text("ROUTING_MODEL = INTEGER\n")
    in_units = solve(load("network.txt", model="model.txt"), **quick)
    for suffix in (".json", ".sol", ".xml"):
        save(in_units, f"solution{suffix}")
    Path("failures.json").write_text(trunkline("failures result.json --json --availability 0.9999"))
    Path("inspection.json").write_text(trunkline("inspect plan --json"))
    trunkline(STUDY)


def record_the_apps_state():
    os.environ["XDG_STATE_HOME"] = str(Path("xdg").absolute())
    from trunkline.tui.app.store import Autosave, Contents, Preferences, state_folder

    contents = {"plan": Contents("plan", 4, None, 1790000000.0)}
    readings = {"plan": {"decimal": "point", "units": {"demands.traffic": "Gbit/s"}}}
    Preferences("nord", True, {"nodes": "9"}, ["plan"], contents=contents, readings=readings).save()
    autosave = Autosave(state_folder() / "unfinished-1790000000-999999999.json")
    autosave.offer(core.load_result("result.json"), soon=False)
    autosave.offer(plan(), state_folder() / "session-20260921-141320-000.json", soon=False)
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
