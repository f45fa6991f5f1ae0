"""Studies in one call each, for programs."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from trunkline.core.formats.options import PathLike
from trunkline.core.problem import Backup, Problem, Splitting
from trunkline.core.result import Result
from trunkline.core.settings import Settings
from trunkline.core.study import grid
from trunkline.core.study.grid import Cell, Protection, Scenario, Trial
from trunkline.core.study.report import write_study
from trunkline.core.study.run import Study
from trunkline.core.study.summary import summarise


def run_study(
    problem: Problem,
    folder: PathLike,
    settings: Settings | None = None,
    *,
    growth: Sequence[float] = grid.DEFAULT_GROWTH,
    tariffs: Sequence[str] = ("own",),
    protections: Sequence[Protection] = ("as-is",),
    seeds: Sequence[int] = (1,),
    max_utilisation: Sequence[float] = (),
    term_months: Sequence[float] = (),
    backup: Sequence[Backup] = (),
    routing: Sequence[Splitting] = (),
    scheduler: str | None = None,
    **changes: Any,
) -> dict[Scenario, Result | str]:
    """Each scenario's result, or the reason that it has none. The report goes into `folder`.

    Cells already in the folder are not solved again. Other keywords are fields of Settings.
    """
    changes |= {"max_utilisation": max_utilisation, "term_months": term_months}
    changes |= {"backup": backup, "routing": routing}
    rules = {name: changes.pop(name, ()) for name in grid.SCENARIO_RULES}
    chosen = replace(settings or Settings(), **changes)
    cells = grid.scenario_grid(problem, chosen, growth, tariffs, protections, seeds, **rules)
    return _finish(cells, folder, chosen, scheduler)


def run_experiment(
    folder: PathLike,
    settings: Settings | None = None,
    *,
    nodes: Sequence[int] = grid.THESIS_NODES,
    problems: int = grid.THESIS_PROBLEMS,
    routes: Sequence[int] = grid.THESIS_ROUTES,
    scheduler: str | None = None,
    **changes: Any,
) -> dict[Trial, Result | str]:
    """The same for the thesis's experiment."""
    chosen = replace(settings or Settings(), **changes)
    return _finish(grid.thesis_grid(chosen, nodes, problems, routes), folder, chosen, scheduler)


def _finish(
    cells: list[Cell], folder: PathLike, settings: Settings, scheduler: str | None
) -> dict[Any, Result | str]:
    study = Study(cells, Path(folder))
    for _ in study.run(settings.workers, scheduler):
        pass
    write_study(study.outcomes, summarise(study.outcomes), study.folder)
    return {cell.place: outcome or "not run" for cell, outcome in study.outcomes.items()}
