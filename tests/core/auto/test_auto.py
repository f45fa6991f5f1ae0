import contextlib
import os
import signal
import subprocess
import sys
from dataclasses import replace

import pytest
from problems import network, true_cost
from processes import descendants, wait_until_gone

from trunkline.core import Circuit, NoDesignError, Run, Settings, Tariff, generate, solve
from trunkline.core.auto.scheduler import Scheduler
from trunkline.core.auto.solver_worker import Task
from trunkline.core.routing.feasibility import first_routes
from trunkline.core.running.record import Record

K23 = [a + b for a in "AB" for b in "XYZ"]  # every cut has room, yet the routes are too long
ONE_SIZE = Tariff("one size", (Circuit("C", 10, 1),), mix=False)


def test_auto_shows_the_thesis_and_then_beats_it(thesis7, published, one_process):
    result = solve(thesis7, budget=12)
    opening = [replace(row, seconds=0) for row in result.history[:100]]
    assert opening == [replace(row, seconds=0) for row in published.history]
    assert {row.phase for row in result.history[100:]} == {"search"}
    assert result.cost == true_cost(thesis7, result.design) == 268541
    assert result.bound_scope == "all-routes"
    assert 228872 < result.lower_bound < result.cost
    assert result.status == "feasible"


def test_a_budget_repeats_exactly_with_one_worker_or_two():
    problem = generate(11)
    one, two, other = (
        solve(problem, budget=3, seed=seed, workers=workers, engine="python")
        for seed, workers in [(5, 1), (5, 2), (6, 2)]
    )
    assert (one.design, one.lower_bound) == (two.design, two.lower_bound)
    assert other.design != one.design


def test_it_stops_at_the_gap_tolerance():
    result = solve(generate(15), gap_tolerance=0.35, time_limit=120, engine="python")
    assert result.stop_reason == "the gap is within the tolerance"
    assert result.gap <= 0.35


def test_a_small_problem_stops_early(one_process):
    result = solve(generate(5), time_limit=120)
    assert result.stop_reason in ("the search has stalled", "the design is proved optimal")


def test_it_stops_at_the_time_limit_with_a_design():
    problem = generate(40)
    result = solve(problem, time_limit=0.5)
    assert result.stop_reason == "reached the time limit"
    assert result.cost == true_cost(problem, result.design)


@pytest.mark.usefixtures("one_process")
def test_it_goes_on_from_an_earlier_result():
    problem = generate(20)
    first = solve(problem, budget=4)
    second = solve(problem, budget=1, seed=2, start=first)
    assert second.cost <= first.cost
    assert second.lower_bound >= first.lower_bound
    assert {row.phase for row in second.history} == {"search"}


@pytest.mark.usefixtures("one_process")
def test_a_bound_is_not_carried_to_another_problem(thesis7):
    first = solve(thesis7, budget=4)
    smaller = solve(thesis7.scaled(0.1), budget=1, start=first)
    assert smaller.lower_bound < smaller.cost < first.lower_bound


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_dead_workers_lose_nothing():
    before = descendants(os.getpid())
    with Run(generate(15), Settings(time_limit=2.5, workers=2, engine="python")) as run:
        while next(run).activity != "Searching":
            pass
        cost = run.result().cost
        for pid in descendants(os.getpid()) - before:
            os.kill(pid, signal.SIGKILL)
        list(run)
    assert run.result().cost < cost
    assert "worker process died" in run.result().notes[0]


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_plain_script_is_safe_and_its_workers_die_with_it(tmp_path):
    (tmp_path / "script.py").write_text(
        "from trunkline.core import Run, Settings, generate\n"
        "print('started', flush=True)\n"
        "for event in Run(generate(20), Settings(time_limit=100, workers=2)):\n"
        "    if event.activity == 'Searching':\n"
        "        print('searching', flush=True)\n"
    )
    with subprocess.Popen(
        [sys.executable, "script.py"], stdout=subprocess.PIPE, text=True
    ) as script:
        assert [script.stdout.readline() for _ in range(2)] == ["started\n", "searching\n"]
        workers = descendants(script.pid)
        script.kill()
    assert len(workers) == 2
    wait_until_gone(workers)


@pytest.mark.usefixtures("one_process")
def test_a_design_is_found_when_direct_routes_overflow():
    problem = network(["AB", "AC", "CB"], [("AB", 6), ("AB", 7)], ONE_SIZE)
    assert solve(problem, budget=1).cost == 3


@pytest.mark.parametrize(
    ("links", "demands", "words"),
    [
        (["AB", "CD"], [("AC", 1)], r"exists: demand 1 \(A - C\) cannot be carried: no candidate"),
        (["AB"], [("AB", 11)], r"exists: demand 1 .* more than any one route"),
        (["AB", "BC"], [("AC", 1, {"max_hops": 1})], "needs 2 links, above its hop limit of 1"),
        (["AB", "BC", "CD"], [("AC", 5), ("BD", 6)], r"exists: demand 2 \(B - D\) .* needs 11"),
        (
            K23,
            [("AB", 10), ("XY", 10), ("YZ", 10), ("XZ", 10)],
            "exists: the demands cannot all fit",
        ),
        (["AB"] * 5, [("AB", 4)] * 11, r"was found: .* no room for demand 1"),
    ],
)
@pytest.mark.usefixtures("one_process")
def test_a_problem_without_a_design_names_the_demand(links, demands, words):
    with pytest.raises(NoDesignError, match=words):
        solve(network(links, demands, ONE_SIZE), budget=4)


def test_the_classic_opening_is_cut_short_at_its_share_of_the_time(thesis7):
    endless = {"iteration_limit": 1_000_000, "lambda_limit": 0, "step_limit": 0}
    result = solve(thesis7, time_limit=1, **endless)
    phases = [row.phase for row in result.history]
    assert 0 < phases.count("classic") < 100_000
    assert phases[-1] == "search"


def test_both_engines_give_the_same_result_and_say_which_ran():
    pytest.importorskip("numba")
    plain, fast = (solve(generate(12), budget=2, engine=name) for name in ("python", "numba"))
    assert (plain.engine, fast.engine) == ("python", "numba")
    assert (plain.design, plain.lower_bound) == (fast.design, fast.lower_bound)


def test_a_lone_worker_searches_before_it_raises_the_bound(thesis7):
    record, start = Record(), first_routes(thesis7)
    record.resume()
    scheduler = Scheduler(
        Task(thesis7, start, None), record, settings=Settings(workers=1), numba=False
    )
    with contextlib.closing(scheduler):
        for bounded in (False, True):
            scheduler.assign_slices(100)
            while scheduler.busy:
                scheduler.collect()
            assert record.design
            assert (record.lower_bound > 0) == bounded
