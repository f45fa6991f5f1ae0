"""The simplex method of split routing beside warm-started HiGHS, on the very same programmes.

A search runs as usual. Each programme that it solves is also given to one HiGHS model, which keeps
its basis, gets the same new paths and the same limit, and goes back to the same marked bases.
"""

import argparse
import math
import time
from collections import Counter
from dataclasses import replace
from typing import Any
from unittest import mock

import highspy
import numpy as np
from trials import generated

from trunkline.core.split import router
from trunkline.core.split.flow_programme import FlowProgramme
from trunkline.core.split.search import SplitSearch
from trunkline.core.support.arrays import Floats

PROBLEMS = ("listing 10", "case-a 15", "listing 18", "mesh 12", "renewal 15", "listing 30")
BASIC, AT_ZERO = highspy.HighsBasisStatus.kBasic, highspy.HighsBasisStatus.kLower

totals: Counter[str] = Counter()


class Shadowed(FlowProgramme):
    """HiGHS has a row for each lane and then each flow. Only its `run` is timed."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._highs = highs = highspy.Highs()
        for option, value in ("output_flag", False), ("presolve", "off"), ("threads", 1):
            highs.setOptionValue(option, value)
        rows = self.lanes + self.flows
        highs.addRows(rows, np.zeros(rows), np.zeros(rows), 0, [], [], [])
        self._columns: list[tuple[int, tuple[int, ...]]] = []
        self._marked: tuple[set[Any], list[Any]] | None = None

    def _mirror(self, room: Floats) -> None:
        highs, lanes = self._highs, self.lanes
        now = list(zip(self.owner.tolist(), self.paths, strict=True))
        if forgotten := set(self._columns).difference(now):
            status = highs.getBasis().col_status
            kept = self._marked[0] if self._marked else set()
            gone = {c for c, s in zip(self._columns, status, strict=True) if s != BASIC} - kept
            places = [at for at, c in enumerate(self._columns) if c in gone and c in forgotten]
            highs.deleteCols(len(places), np.array(places, np.int32))
            self._columns = [c for c in self._columns if not (c in gone and c in forgotten)]
        known = set(self._columns)
        for at, (flow, path) in enumerate(now):
            if at > lanes and (flow, path) not in known:
                is_path = at >= self.first_path
                rows = [*path, lanes + flow] if is_path else [entry - lanes for entry in path]
                signs = np.full(len(rows), 1.0 if is_path else -1.0)
                highs.addCol(
                    self._cost[at], 0, math.inf, len(rows), np.array(rows, np.int32), signs
                )
                self._columns.append((flow, path))
        for lane, most in enumerate(room.tolist()):
            highs.changeRowBounds(lane, -math.inf, most)
        for flow, volume in enumerate(self.volume[:-1].tolist()):
            highs.changeRowBounds(lanes + flow, volume, volume)

    def solve(self, room: Floats, limit: float = math.inf) -> float:
        began = time.process_time()
        value = super().solve(room, limit)
        totals["own"] += time.process_time() - began
        self._mirror(room)
        self._highs.setOptionValue("objective_bound", limit)
        began = time.process_time()
        self._highs.run()
        totals["highs"] += time.process_time() - began
        totals["solves"] += 1
        if self.solved and self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            scale = float(self._cost.max() * self.volume.sum())
            totals["differ"] += abs(value - self._highs.getObjectiveValue()) > 1e-6 * scale
        return value

    def mark(self) -> None:
        super().mark()
        basis = self._highs.getBasis()
        basic = {c for c, s in zip(self._columns, basis.col_status, strict=True) if s == BASIC}
        self._marked = basic, list(basis.row_status)

    def return_to_mark(self) -> None:
        super().return_to_mark()
        if self._marked:
            basis, (basic, rows) = self._highs.getBasis(), self._marked
            basis.col_status = [BASIC if c in basic else AT_ZERO for c in self._columns]
            basis.row_status = rows
            self._highs.setBasis(basis)


def main() -> None:
    """Print a Markdown table of processor seconds."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--work", type=float, default=8e6, help="for each search")
    work = parser.parse_args().work
    print("| problem | solves | own, s | HiGHS, s | optima that differ | a singular basis |")
    print("|---|" + "--:|" * 5)
    for name in PROBLEMS:
        totals.clear()
        search = SplitSearch(replace(generated(name, 1), routing="split"), (1, 0))
        with mock.patch.object(router, "FlowProgramme", Shadowed):
            search.advance(work, work)
        seconds = f"{totals['own']:.2f} | {totals['highs']:.2f}"
        singular = "yes" if search.met_singular_basis else "no"
        print(f"| {name} | {totals['solves']} | {seconds} | {totals['differ']} | {singular} |")


if __name__ == "__main__":
    main()
