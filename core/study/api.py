"""Studies and comparisons in one call each, for programs."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from trunkline.core.analysis.variants import Answer, answers_of, check_method, solve_each
from trunkline.core.formats.options import PathLike
from trunkline.core.problem import Backup, Bundles, Carriers, Problem, Splitting
from trunkline.core.result import Result
from trunkline.core.settings import Settings
from trunkline.core.solve import solve
from trunkline.core.study import grid
from trunkline.core.study.grid import Cell, Protection, Scenario, Trial
from trunkline.core.study.questions import By, question_for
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
    bundles: Sequence[Bundles] = (),
    carriers: Sequence[Carriers] = (),
    scheduler: str | None = None,
    **changes: Any,
) -> dict[Scenario, Result | str]:
    """Each scenario's result, or the reason that it has none. The report goes into `folder`.

    Cells already in the folder are not solved again. Other keywords are fields of Settings.
    """
    changes |= {"max_utilisation": max_utilisation, "term_months": term_months}
    changes |= {"backup": backup, "routing": routing, "bundles": bundles, "carriers": carriers}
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


def compare(
    problem: Problem,
    settings: Settings | None = None,
    *,
    by: By | None = None,
    of: Sequence[str | float] = (),
    close: str | None = None,
    move_to: str | None = None,
    **changes: Any,
) -> list[Answer]:
    """The answers to one of a buyer's questions, with the problem as it stands first.

    Either `by` "carrier" or "term", perhaps only those `of` a list; or `close` a site and
    `move_to` another its traffic. Other keywords are fields of Settings.
    """
    chosen = replace(settings or Settings(), **changes)
    check_method(chosen)
    names = [of] if isinstance(of, str) else of
    variants = question_for(problem, by, names, close, move_to).variants
    outcomes = solve_each(variants, lambda each, start: solve(each.problem, chosen, start=start))
    return answers_of(variants, dict(outcomes))


def _finish(
    cells: list[Cell], folder: PathLike, settings: Settings, scheduler: str | None
) -> dict[Any, Result | str]:
    study = Study(cells, Path(folder))
    for _ in study.run(settings.workers, scheduler):
        pass
    write_study(study.outcomes, summarise(study.outcomes), study.folder)
    return {cell.place: outcome or "not run" for cell, outcome in study.outcomes.items()}
