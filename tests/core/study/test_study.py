import contextlib
import csv
import socket
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from problems import network
from renewals import renewal

from trunkline.core import InputError, Result, Scenario, Settings, generate, run_study
from trunkline.core.study import executors
from trunkline.core.study.grid import scenario_grid, thesis_grid
from trunkline.core.study.report import write_study
from trunkline.core.study.run import Study
from trunkline.core.study.summary import summarise

BUDGET = Settings(budget=2, engine="python")


def finished(cells, folder="study"):
    study = Study(cells, Path(folder))
    return study, list(study.run(2))


def test_the_default_grid_is_the_thesis_experiment():
    cells = thesis_grid(Settings())
    assert len(cells) == 2 * 5 * 5 * (4 + 1)
    assert {cell.place.sites for cell in cells} == {6, 10, 15, 20, 25}


@pytest.mark.usefixtures("short_rounds")
def test_tables_stars_and_files():
    study, events = finished(thesis_grid(BUDGET, [6], 2, [4, 8, 12]))
    assert (events[-1].done, events[-1].total) == (16, 16)
    summary = summarise(study.outcomes)
    header, row, _ = summary.sections[0].grid
    assert header == ("sites", "problem", "Nc=4", "Nc=8", "Nc=12", "auto", "saving", "gap")
    costs = [result.cost for result in list(study.outcomes.values())[:4]]
    stars = [cost >= min(costs[:i], default=1e99) for i, cost in enumerate(costs[:3])]
    assert [cell == "*" for cell in row[2:5]] == stars != [False] * 3
    assert row[5] == f"{costs[3]:.0f}"
    write_study(study.outcomes, summary, study.folder)
    with open("study/study.csv") as file:
        assert [float(line["cost"]) for line in csv.DictReader(file)][:4] == costs
    assert "<polyline" in Path("study/study.html").read_text()


@pytest.mark.usefixtures("short_rounds")
def test_only_cells_of_the_same_data_and_settings_are_reused():
    problem = generate(5)

    def reused(problem, settings, growth):
        return finished(scenario_grid(problem, settings, growth))[1][0].reused

    assert reused(problem, BUDGET, [1]) == 0
    assert reused(problem, BUDGET, [1, 2]) == 1
    assert reused(problem, replace(BUDGET, budget=1), [1]) == 0
    assert reused(replace(generate(5, seed=2), name=problem.name), BUDGET, [1]) == 0
    for path in Path("study/cells").iterdir():
        path.write_text(path.read_text()[:500])
    assert reused(problem, BUDGET, [1]) == 0


def test_a_failed_cell_does_not_end_the_study():
    problem = network(["AB", "BC"], [("AC", 8)])
    study, events = finished(scenario_grid(problem, BUDGET, [1, 4], protections=["link", "none"]))
    assert [isinstance(outcome, Result) for outcome in study.outcomes.values()] == [
        False,
        False,
        True,
        True,
    ]
    assert sum("cannot be protected" in event.fault for event in events) == 2
    costs, links, failed = summarise(study.outcomes).sections
    assert [row[3:5] for row in costs.grid[3:]] == [(2, "0.0 %"), (5, "150.0 %")]
    assert links.grid[1] == ("1", "A - B", "2 of 2", "yes", 10, 40)
    assert len(failed.grid) == 3


@pytest.mark.usefixtures("short_rounds")
def test_caps_and_terms_as_scenarios():
    rules = {"growth": [1], "max_utilisation": [0.5, 1], "term_months": [1, 12]}
    found = run_study(renewal(), "study", BUDGET, budget=1, workers=1, **rules)
    assert [(r.problem.max_utilisation, r.problem.term_months) for r in found.values()] == [
        (s.max_utilisation, s.term_months) for s in found
    ]
    assert found[Scenario("own", "as-is", 1, 1, 1, 12)].cost == 1000
    assert found[Scenario("own", "as-is", 1, 1, 1, 1)].cost == 1200
    tables = Path("study/tables.csv").read_text()
    assert "cap,term,growth,cost,vs first,gap,links,monthly bill,one-off" in tables
    assert "Cost against cap" in Path("study/study.html").read_text()


def test_carriers_as_scenarios_want_the_same_links(short_rounds):
    rules = {"growth": [1], "carriers": ["pooled", "separate"]}
    found = run_study(renewal(), "study", BUDGET, budget=1, workers=1, **rules)
    assert [len(result.problem.links) for result in found.values()] == [3, 6]
    assert "2,B - C,2 of 2,yes,10,10" in Path("study/tables.csv").read_text()


def test_the_kind_of_backup_varies_only_where_there_are_backups():
    options = {"growth": [1], "backup": ["shared", "dedicated"]}
    cells = scenario_grid(renewal(), BUDGET, protections=["none", "link"], **options)
    kinds = [(cell.problem.protected, cell.place.backup) for cell in cells]
    assert kinds == [(False, None), (True, "shared"), (True, "dedicated")]
    with pytest.raises(InputError, match="no scenario has backups"):
        scenario_grid(renewal(), BUDGET, **options)


def test_a_scheduler_without_trunkline_is_explained_in_full():
    error = RuntimeError("Error during deserialization of the task graph. This\noften means more")
    assert "often means more (the scheduler and every worker need" in executors._cluster_fault(
        error
    )


@contextlib.contextmanager
def cluster(folder):
    """A real scheduler and two workers on loopback, each worker in a folder of its own."""
    from distributed import Client, LocalCluster

    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=0, **options) as local, contextlib.ExitStack() as stack:
        workers = []
        for name in ("first", "second"):
            (folder / name).mkdir()
            worker = subprocess.Popen(
                [sys.executable, "-m", "distributed.cli.dask_worker", local.scheduler_address,
                 "--nthreads=1", "--no-nanny", "--no-dashboard", "--host=127.0.0.1",
                 "--dashboard-address=127.0.0.1:0"],
                cwd=folder / name, stderr=subprocess.DEVNULL,
            )  # fmt: skip
            stack.callback(worker.wait)
            stack.callback(worker.kill)
            workers.append(worker)
        with Client(local.scheduler_address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
        yield local.scheduler_address, workers


def test_a_cluster_that_loses_a_worker_gives_the_local_results(tmp_path, one_process):
    pytest.importorskip("distributed")
    cells = thesis_grid(replace(BUDGET, budget=1), [6], 2, [8])
    remote = Study(cells, Path("remote"))
    with cluster(tmp_path) as (address, workers):
        for event in remote.run(scheduler=address):
            if event.done >= 2 and workers[0].poll() is None:
                workers[0].kill()
                workers[0].wait()
                assert event.done < event.total
    local, _ = finished(cells)
    for cell in cells:
        there, here = remote.outcomes[cell], local.outcomes[cell]
        assert (there.design, there.lower_bound) == (here.design, here.lower_bound)
    assert not list(tmp_path.glob("[fs][ie]*/**/*.json"))


def test_a_scheduler_that_is_not_there_is_named(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(executors, "_CONNECT_SECONDS", 0.5)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(InputError, match=f"no Dask scheduler answers at {address}"):
            list(Study(thesis_grid(BUDGET, [4], 1, [2]), Path("study")).run(scheduler=address))


def test_a_scenario_that_has_not_run_is_not_one_that_failed():
    waiting, failed = scenario_grid(generate(4), BUDGET, [1, 2])
    header, *rows = summarise({waiting: None, failed: "no design"}).sections[0].grid
    assert [row[header.index("cost")] for row in rows] == ["-", "failed"]
    assert [row[header.index("growth")] for row in rows] == [1, 2]
