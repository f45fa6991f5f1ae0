"""Running a study: skip the cells that are saved, and save each of the others as it ends."""

import contextlib
import time
from collections.abc import Generator, Sequence
from dataclasses import dataclass
from pathlib import Path

from trunkline.core.errors import InputError
from trunkline.core.formats.reading import load_result
from trunkline.core.formats.writing import check_targets, save
from trunkline.core.result import Result
from trunkline.core.running.cores import usable_cores
from trunkline.core.study.executors import run_locally, run_on_cluster
from trunkline.core.study.grid import Cell
from trunkline.core.study.summary import Outcomes


@dataclass(frozen=True)
class StudyProgress:
    """`cell` is the one that just ended, if any, and `fault` why it has no result."""

    done: int
    total: int
    reused: int
    seconds_left: float
    cell: Cell | None = None
    fault: str = ""


class Study:
    """Cells and their folder. `outcomes` fills in as `run` is iterated."""

    def __init__(self, cells: Sequence[Cell], folder: Path) -> None:
        if not cells:
            raise InputError("the study has no cells: one of its lists of values is empty")
        self.folder = folder
        self.outcomes: Outcomes = dict.fromkeys(cells)
        check_targets([folder / "cells" / "cell.json"], ())

    def _path(self, cell: Cell) -> Path:
        return self.folder / "cells" / cell.file_name

    def _saved(self, cell: Cell) -> Result | None:
        try:
            result = load_result(self._path(cell))
        except InputError:
            return None
        return result if cell.is_solved_by(result) else None

    def run(
        self, workers: int | None = None, scheduler: str | None = None
    ) -> Generator[StudyProgress, None, None]:
        """Work through the cells, with an event at least every few tenths of a second."""
        total, reused = len(self.outcomes), 0
        for cell in self.outcomes:
            self.outcomes[cell] = self._saved(cell)
            reused += self.outcomes[cell] is not None
        todo = [cell for cell, outcome in self.outcomes.items() if outcome is None]
        workers = workers or usable_cores()
        done, effort_done, effort_left = reused, 0.0, sum(cell.effort for cell in todo)
        began, left, estimated = time.monotonic(), effort_left / workers, 0.0
        yield StudyProgress(done, total, reused, left)
        if not todo:
            return
        finished = run_on_cluster(todo, scheduler) if scheduler else run_locally(todo, workers)
        with contextlib.closing(finished):
            for item in finished:
                spent = time.monotonic() - began
                if item is None:
                    yield StudyProgress(done, total, reused, max(left - (spent - estimated), 0.0))
                    continue
                cell, outcome = item
                self.outcomes[cell] = outcome
                if isinstance(outcome, Result):
                    save(outcome, self._path(cell))
                done, effort_done = done + 1, effort_done + cell.effort
                effort_left = max(effort_left - cell.effort, 0.0)
                # Trust the guesses at first, and the measured pace as the work goes on.
                prior = 0.2 * effort_left
                left, estimated = (
                    effort_left * (spent + prior / workers) / (effort_done + prior),
                    spent,
                )
                fault = outcome if isinstance(outcome, str) else ""
                yield StudyProgress(done, total, reused, left, cell, fault)
