"""HiGHS, driven a slice at a time. This runs in a worker process, and needs the `exact` extra."""

import math
import threading
import time
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import numpy as np

from trunkline.core.design import Design
from trunkline.core.exact.formulation import Formulation
from trunkline.core.exact.programme import Programme
from trunkline.core.exact.strengthen import strengthen
from trunkline.core.problem import Problem, Route

# Starting from auto's design, HiGHS's own heuristics find nothing and only delay the proof.
_WITH_A_GOOD_START = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 2,
}


@dataclass(frozen=True)
class Standing:
    """Where HiGHS stands. `routes`, by demand, come only if they are news.

    `outcome` is empty while it runs, and then "optimal", "infeasible" or HiGHS's own words.
    """

    bound: float
    routes: dict[int, list[Route]] | None
    outcome: str


class Branching:
    """One HiGHS solve, which works only while `advance` is being called.

    `alone` leaves out Trunkline's own inequalities, for comparisons.
    """

    def __init__(self, problem: Problem, start: Design | None, seed: int, alone: bool) -> None:
        import highspy

        self._formulation = formulation = Formulation(problem)
        if not alone:
            strengthen(problem, formulation)
        self._highs: Any = highspy.Highs()
        options = {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0}
        for name, value in (options | {"random_seed": seed % 2**31}).items():
            self._highs.setOptionValue(name, value)
        _pass(formulation.programme, self._highs)
        if start:
            for name, value in _WITH_A_GOOD_START.items():
                self._highs.setOptionValue(name, value)
            solution = highspy.HighsSolution()
            solution.col_value = formulation.encode(start)
            self._highs.setSolution(solution)
        self._bound, self._outcome = -math.inf, ""
        self._solutions: list[list[float]] = []
        self._allowed_until = 0.0
        self._asked = threading.Condition()
        self._highs.cbMipInterrupt.subscribe(self._on_progress)
        self._highs.cbMipImprovingSolution.subscribe(self._on_solution)
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def advance(self, seconds: float) -> Standing:
        """Let HiGHS work for about `seconds`."""
        with self._asked:
            self._allowed_until = time.perf_counter() + 2 * seconds
            self._asked.notify()
        self._thread.join(seconds)
        outcome, routes = self._outcome, None
        if count := len(self._solutions):
            routes = self._formulation.decode(self._solutions[count - 1])
            del self._solutions[:count]
        return Standing(self._bound, routes, outcome)

    def _on_progress(self, event: Any) -> None:
        if math.isfinite(event.data_out.mip_dual_bound):
            self._bound = max(self._bound, event.data_out.mip_dual_bound)
        with self._asked:
            self._asked.wait_for(lambda: time.perf_counter() < self._allowed_until)

    def _on_solution(self, event: Any) -> None:
        self._solutions.append(list(event.data_out.mip_solution))

    def _run(self) -> None:
        highs = self._highs
        try:
            highs.run()
            outcome = highs.modelStatusToString(highs.getModelStatus()).lower()
            if outcome == "optimal":
                self._solutions.append(list(highs.getSolution().col_value))
                self._bound = highs.getInfo().objective_function_value
        except Exception as error:  # reported to the user by the caller, with the best so far
            outcome = str(error) or type(error).__name__
        self._outcome = outcome


def _pass(programme: Programme, highs: Any) -> None:
    count, rows = len(programme.names), programme.rows
    columns = np.arange(count, dtype=np.int32)
    highs.addVars(count, np.zeros(count), np.array(programme.upper, dtype=float))
    highs.changeColsCost(count, columns, np.array(programme.costs, dtype=float))
    highs.changeColsIntegrality(count, columns, np.ones(count, dtype=np.uint8))
    highs.changeObjectiveOffset(programme.offset)
    starts = [0, *accumulate(len(row.terms) for row in rows)]
    highs.addRows(
        len(rows),
        np.array([-math.inf if row.sense == "<=" else row.bound for row in rows], dtype=float),
        np.array([math.inf if row.sense == ">=" else row.bound for row in rows], dtype=float),
        starts[-1],
        np.array(starts[:-1], dtype=np.int32),
        np.array([column for row in rows for column, _ in row.terms], dtype=np.int32),
        np.array([value for row in rows for _, value in row.terms], dtype=float),
    )
