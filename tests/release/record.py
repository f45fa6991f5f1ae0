"""Writes a release's folder of stored files, and what its API and commands accept.

    python record.py 1.0.0

Run it only with that release installed. The folders are evidence, and are never edited.
"""

import inspect
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from trunkline import core
from trunkline.core import Circuit, Demand, Link, Problem, Site, Tariff, load, save, solve
from trunkline.core.version import VERSION

COMMANDS = "solve protection generate template export verify failures study demo"
STUDY = "study plan.json --growth 1,2 --protection none,link --budget 1 --engine python -o study"
NETWORK = """?SNDlib native format; type: network; version: 1.0
NODES (
  A ( 0 0 )
  B ( 1 0 )
  C ( 3 0 )
  D ( 2 1 )
)
LINKS (
  AB ( A B ) 2 5 0.5 20 ( 10 100 40 250 )
  AC ( A C ) 0 0 0 0 ( 10 900 )
  BC ( B C ) 0 0 0 0 ( 10 100 )
  AD ( A D ) 0 0 0 0 ( 10 100 )
  DC ( D C ) 0 0 0 0 ( 10 100 )
)
DEMANDS (
  D1 ( A B ) 2 2 2
)
"""


def plan():
    """A problem that uses every column of the tables."""
    tariff = Tariff("circuits", (Circuit("1G", 1, 200, 0.5), Circuit("10G", 10, 900, 1.5)))
    sites = (
        Site("Genève", 6.14, 46.2),
        Site("Lyon", 4.84, 45.76),
        Site("Torino", 7.69, 45.07),
        Site("=Zürich", 8.54, 47.38),
    )
    links = (
        Link("ge-ly", 0, 1, 150, tariff, installed=2, installed_cost=80),
        Link("ge-to", 0, 2, 250, tariff, setup_cost=40),
        Link("ge-zh", 0, 3, 280, tariff, unit_cost=1.25),
        Link("ly-to", 1, 2, 310, tariff),
        Link("to-zh", 2, 3, 400, tariff),
    )
    demands = (
        Demand("office", 1, 3, 6.5, max_hops=2),
        Demand("storage", 0, 2, 3, protect=True),
        Demand("idle", 1, 2, 0),
    )
    return Problem(sites, links, demands, name="plan", geographic=True)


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
    save(solve(plan().with_protection("site"), **quick), "protected.json")
    thesis = core.generate(4, seed=2)
    save(thesis, "net.dat")
    save(thesis, "pairs.csv")
    classic = solve(load("net.dat"), method="classic", iteration_limit=3)
    save(classic, "classic.json")
    save(classic, "out.dat")
    Path("network.txt").write_text(NETWORK)
    Path("model.txt").write_text("SURVIVABILITY_MODEL = ONE_PLUS_ONE_PROTECTION\n")
    save(load("network.txt"), "network.json")
    for name, model in (("solution", None), ("long-backup", "model.txt")):
        found = solve(load("network.txt", model=model), **quick)
        for suffix in (".json", ".sol", ".xml") if model is None else (".json",):
            save(found, name + suffix)
    Path("failures.json").write_text(trunkline("failures result.json --json --availability 0.9999"))
    trunkline(STUDY)


def record_the_apps_state():
    os.environ["XDG_STATE_HOME"] = str(Path("xdg").absolute())
    from trunkline.tui.store import Autosave, Preferences, state_folder

    Preferences("nord", True, {"nodes": "9"}, ["result.json"]).save()
    autosave = Autosave(state_folder() / "unfinished-1790000000-999999999.json")
    autosave.offer(core.load_result("protected.json"), soon=False)
    autosave.flush()
    shutil.move(state_folder(), "state")
    Path("xdg").rmdir()


def record_the_interface():
    """Each callable's parameters, and each command's flags."""
    made_by_users = [
        name
        for name in core.__all__
        if name not in ("Result", "Design", "Lease", "Progress", "Row") and "Error" not in name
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
