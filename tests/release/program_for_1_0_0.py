"""A user's program for release 1.0.0, with every public name, command, flag and exit status.

It writes into the working folder. It must go on passing as it is.
"""

import contextlib
import io
import json
import shlex
from pathlib import Path

from trunkline.core import (
    Circuit,
    Demand,
    Design,
    InputError,
    Lease,
    Link,
    NoDesignError,
    Problem,
    Progress,
    Result,
    Row,
    Run,
    Settings,
    Site,
    Tariff,
    TrunklineError,
    generate,
    load,
    load_result,
    save,
    solve,
    verify,
)
from trunkline.tui.cli import main

QUICK = Settings(budget=1, workers=1, engine="python")
SOLVING = "--budget 1 --workers 1 --engine python --time-limit 30"
READING = "--model model.txt --tariff sonet --encoding utf-8 --decimal point"
CHANGES = "--growth 2 --protect --disjoint site"
CLASSIC = (
    "--routes 4 --hop-limit 3 --route-rule shortest --lambda 1 --improvement-limit 5 "
    "--iteration-limit 6 --lambda-limit 0.001 --step-limit 0.001 --tolerance 0.01 "
    "--reset-multipliers"
)
RING = """NODES (
  A
  B
  C
)
LINKS (
  AB ( A B ) 0 0 0 0 ( 10 100 )
  BC ( B C ) 0 0 0 0 ( 10 100 )
  AC ( A C ) 0 0 0 0 ( 10 500 )
)
DEMANDS (
  D ( A C ) 1 4 UNLIMITED
)
"""


def fields(item, names):
    return [getattr(item, name) for name in names.split()]


def raised(call, *arguments):
    try:
        call(*arguments)
    except TrunklineError as error:
        return error
    raise AssertionError("nothing was raised")


def triangle():
    ten = Circuit("10G", 10, 900, 2)
    tariff = Tariff("mine", (ten, Circuit("pair", 20, 1700, 4, ((ten, 2),))), True, "list prices")
    extras = {"installed": 1, "installed_cost": 7, "setup_cost": 3, "unit_cost": 2}
    links = (
        Link("ab", 0, 1, 50, tariff, **extras),
        Link("bc", 1, 2, 50, tariff),
        Link("ac", 0, 2, 900, tariff),
    )
    demand = Demand("d", 0, 2, 12, max_hops=2, routes=((0, 1), (2,)), protect=False, routing_unit=4)
    sites = (Site("A", 0, 0), Site("B", x=1, y=0), Site("C"))
    rules = {"name": "three", "geographic": False, "disjoint": "link", "thesis": False}
    return Problem(sites, links, (demand,), notes=("made by hand",), **rules)


def use_the_problem():
    problem = triangle()
    link, tariff = problem.links[0], problem.links[0].tariff
    names = "name geographic disjoint thesis notes traffic protected"
    assert fields(problem, names) == ["three", False, "link", False, ("made by hand",), 12, False]
    assert fields(problem.sites[1], "name x y") == ["B", 1, 0]
    assert fields(link, "id a b distance") == ["ab", 0, 1, 50]
    assert fields(link, "installed installed_cost setup_cost unit_cost") == [1, 7, 3, 2]
    names = "id a b volume max_hops routes protect routing_unit"
    assert fields(problem.demands[0], names) == ["d", 0, 2, 12, 2, ((0, 1), (2,)), False, 4]
    assert fields(tariff, "name mix note") == ["mine", True, "list prices"]
    names = "name capacity fixed_cost distance_cost parts"
    assert fields(tariff.circuits[0], names) == ["10G", 10, 900, 2, ()]
    assert problem.scaled(growth=2).traffic == 24
    assert problem.with_protection(disjoint="site").protected
    assert problem.with_tariff(tariff=Tariff("none", ())).links[2].tariff.name == "none"


def use_a_result():
    result = solve(triangle(), QUICK, seed=2)
    design, lease = result.design, result.design.leases[0]
    assert (type(result), type(design), type(lease)) == (Result, Design, Lease)
    assert fields(result, "cost method engine problem") == [3834, "auto", "python", triangle()]
    assert 0 < result.lower_bound <= result.cost
    assert abs(result.gap - (1 - result.lower_bound / result.cost)) < 1e-9
    assert result.status == ("optimal" if result.gap <= 1e-9 else "feasible")
    assert (result.bound_scope, result.settings.seed) == ("all-routes", 2)
    kinds = [type(value) for value in fields(result, "seconds stop_reason history notes")]
    assert kinds == [float, str, tuple, tuple]
    assert fields(design, "cost routes backups") == [3834, ((0, 1),), ((),)]
    assert fields(lease, "load capacity use cost label") == [12, 21, 12 / 21, 1934, "2 10G"]
    assert [(circuit.name, count) for circuit, count in lease.circuits] == [("10G", 2)]
    assert save(item=result, path="three.json") == [Path("three.json")]
    assert load_result(path="three.json").design == design
    assert verify(problem=triangle(), path="three.json") == 3834
    assert solve(problem=triangle(), settings=QUICK, start=result).cost == 3834


def use_a_run():
    settings = Settings(method="classic", routes=4, initial_lambda=1, iteration_limit=5)
    with Run(generate(nodes=5, seed=3, tariff="case-a"), settings) as run:
        last = [progress for progress in run if progress.row][-1]
    assert (type(last), type(last.row)) == (Progress, Row)
    names = "activity fraction seconds lower_bound gap"
    assert [type(value) for value in fields(last, names)] == [str, float, float, float, float]
    assert (last.bound_scope, last.design.cost) == ("candidate-routes", run.result().cost)
    assert fields(last.row, "phase iteration lambda_") == ["classic", 5, 1]
    assert last.row.dual <= last.row.lower_bound <= last.row.upper_bound
    assert last.row.seconds >= 0


def meet_the_errors():
    error = raised(load, "absent.json")
    assert isinstance(error, InputError)
    assert "absent.json" in error.messages[0]
    error = raised(solve, triangle().with_tariff(Tariff("none", ())), QUICK)
    assert isinstance(error, NoDesignError)
    assert error.proved


def trunkline(line, status=0):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            got = main(shlex.split(line))
        except SystemExit as stop:
            got = stop.code
    assert got == status, f"{line}\n{err.getvalue()}"
    return out.getvalue() if status == 0 else err.getvalue()


def write_the_ring():
    Path("ring.txt").write_text(RING)
    Path("model.txt").write_text("FIXED_CHARGE_MODEL = NO")
    hints = {"model": "model.txt", "tariff": None, "encoding": "utf-8", "decimal": "point"}
    assert load(path="ring.txt", **hints).traffic == 4


def use_the_commands():
    write_the_ring()
    auto = f"--method auto --seed 2 --gap-tolerance 0.01 {SOLVING} {READING} {CHANGES}"
    result = json.loads(trunkline(f"solve ring.txt {auto} --json -q -o a.json --output a.html"))
    assert result["routes"][0]["volume"] == 8
    assert result["routes"][0]["backup"]
    assert "holds" in trunkline(f"verify ring.txt a.json {READING} {CHANGES}")
    assert "fault" in trunkline("verify ring.txt a.json", 1)
    trunkline(f"solve a.json --start a.json {SOLVING} --quiet --all")
    trunkline(f"solve ring.txt --method classic {CLASSIC} -o a.sol -o a.xml -o a.csv -o a.xlsx")
    assert "cost 200" in trunkline("verify ring.txt a.sol")
    assert json.loads(trunkline("failures a.json --json --availability 0.999"))["traffic"] == 8
    trunkline("failures a.json --all")
    trunkline(f"protection ring.txt {auto} -q --quiet")
    trunkline(f"export ring.txt {READING} {CHANGES} -o a.lp")
    trunkline("export ring.txt --output a.mps")
    trunkline("generate --nodes 4 --seed 3 --tariff case-b -o net.dat")
    trunkline("generate --nodes 4 --output net.xlsx")
    trunkline("template -o plan")
    trunkline("template --output plan", 2)
    trunkline("solve absent.dat", 2)
    assert trunkline("--version").startswith("trunkline ")
    assert trunkline("-h") == trunkline("--help")
    for app in (f"ring.txt --ascii {READING} {CHANGES}", "demo --ascii"):
        assert "needs a terminal" in trunkline(app, 2)


def run_studies():
    write_the_ring()
    grid = "--growth 1 --tariffs own --protection link --seeds 3"
    scenarios = f"study ring.txt {grid} {SOLVING} {READING} -o plans"
    # Nothing is left for the scheduler to do.
    assert trunkline(scenarios) == trunkline(f"{scenarios} --scheduler inproc://unused")
    trunkline(f"study --nodes 3 --problems 1 --routes 2 {SOLVING} --output experiment")
    for folder, cells in (("plans", 1), ("experiment", 4)):
        names = {path.name for path in Path(folder).iterdir()}
        assert names >= {"study.html", "tables.csv", "study.csv", "cells"}
        assert len([load_result(path) for path in Path(folder, "cells").iterdir()]) == cells


STEPS = (use_the_problem, use_a_result, use_a_run, meet_the_errors, use_the_commands, run_studies)

if __name__ == "__main__":
    for step in STEPS:
        step()
