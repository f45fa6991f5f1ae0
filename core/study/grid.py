"""The cells of a study: the thesis's experiment, or scenarios for one problem."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any, Literal, NamedTuple, get_args

from trunkline.core.columns import RULES
from trunkline.core.errors import InputError
from trunkline.core.formats.json_problem import fingerprint, problem_to_data
from trunkline.core.formats.json_values import Data
from trunkline.core.formats.reading import with_prices
from trunkline.core.generate import generate
from trunkline.core.problem import Backup, Problem
from trunkline.core.result import Result
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.settings import Settings, seconds_allowed

THESIS_NODES = (6, 10, 15, 20, 25)
THESIS_PROBLEMS = 5
THESIS_ROUTES = (8, 12, 16, 20)
THESIS_CASES = {"A": "case-a", "B": "case-b"}
DEFAULT_GROWTH = (1.0, 1.25, 1.5, 2.0)

# Part of every cell's name. Change it only if the cells saved so far must all be solved again.
_CELL_EDITION = "1.0.0"

Protection = Literal["as-is", "none", "link", "site"]


class Trial(NamedTuple):
    """A cell's place in the thesis's experiment. `routes` is None for auto."""

    case: str
    sites: int
    problem: int
    routes: int | None


class Scenario(NamedTuple):
    """A cell's place in a planner's study. A rule that the study does not vary is None."""

    tariff: str
    protection: str
    growth: float
    seed: int
    max_utilisation: float | None = None
    term_months: float | None = None
    backup: str | None = None
    routing: str | None = None
    bundles: str | None = None
    carriers: str | None = None


SCENARIO_RULES = tuple(name for name in Scenario._fields if name in RULES)
"""The rules that a study can vary. Their flags, fields and columns follow from `columns`."""


@dataclass(frozen=True, eq=False)
class Cell:
    """One solve."""

    place: Trial | Scenario
    problem: Problem
    settings: Settings

    @property
    def label(self) -> str:
        """The cell's place in words."""
        parts = self.place._asdict().items()
        return ", ".join(f"{name} {value}" for name, value in parts if value is not None)

    def is_solved_by(self, result: Result) -> bool:
        """Whether a saved result is for this cell, as far as a file can say."""
        saved, own = (_stored(problem) for problem in (result.problem, self.problem))
        return result.settings == self.settings and saved == own

    @cached_property
    def file_name(self) -> str:
        """A name that changes with the data or the settings."""
        data = _stored(self.problem)
        words = re.sub(r"[^a-z0-9.]+", "-", self.label.lower())[:80]
        return f"{words}-{fingerprint(data, asdict(self.settings), _CELL_EDITION)[:16]}.json"

    @property
    def effort(self) -> float:
        """A guess at the seconds that it takes, for the estimate of the time left."""
        if self.settings.method == "classic":
            return 0.05 + 5e-4 * len(self.problem.demands)
        small = min(1.0, len(self.problem.demands) / 50)
        return (
            small * min(seconds_allowed(self.settings), 0.1 * (self.settings.budget or 1e9)) + 0.5
        )


def _stored(problem: Problem) -> Data:
    if problem.times and not problem.by_samples:
        problem = problem.without_samples()
    return problem_to_data(problem, hints=False) | {"name": ""}


def thesis_grid(
    settings: Settings,
    nodes: Sequence[int] = THESIS_NODES,
    problems: int = THESIS_PROBLEMS,
    routes: Sequence[int] = THESIS_ROUTES,
) -> list[Cell]:
    """Classic with each number of routes, and auto, on problems seeded 1, 2, 3 and so on."""
    if not 1 <= problems <= 1000:
        raise InputError(f"problems must be from 1 to 1000, not {problems}")
    cells = []
    for case, sites, number in product(THESIS_CASES, sorted(set(nodes)), range(1, problems + 1)):
        problem = generate(sites, seed=number, tariff=THESIS_CASES[case])
        for count in sorted(set(routes)):
            classic = Settings(method="classic", routes=count)
            cells.append(Cell(Trial(case, sites, number, count), problem, classic))
        cells.append(Cell(Trial(case, sites, number, None), problem, replace(settings, workers=1)))
    return cells


def scenario_grid(
    problem: Problem,
    settings: Settings,
    growth: Sequence[float] = DEFAULT_GROWTH,
    tariffs: Sequence[str] = ("own",),
    protections: Sequence[Protection] = ("as-is",),
    seeds: Sequence[int] = (1,),
    **rules: Sequence[Any],
) -> list[Cell]:
    """Auto on every combination. A tariff is a built-in name, a file, or "own".

    `rules` gives values for any of `SCENARIO_RULES`; the problem's own stands where there are none.
    """
    for unknown in set(protections) - set(get_args(Protection)):
        hint = "; give it as the kind of backup" * (unknown in get_args(Backup))
        choices = ", ".join(get_args(Protection))
        raise InputError(f"protection '{unknown}' is not one of {choices}{hint}")
    for rule in rules.keys() - SCENARIO_RULES:
        raise InputError(f"a study can vary {', '.join(SCENARIO_RULES)}, but not {rule}")
    cells = []
    for name in dict.fromkeys(tariffs):
        priced = problem if name == "own" else with_prices(problem, name)
        for protection in dict.fromkeys(protections):
            guarded = priced
            if protection != "as-is":
                guarded = priced.with_protection(None if protection == "none" else protection)
            for chosen, factor in product(_rule_sets(guarded, rules), sorted(set(growth))):
                variant = replace(guarded, **chosen).scaled(factor)
                for seed in dict.fromkeys(seeds):
                    place = Scenario(name, protection, factor, seed, **chosen)
                    cells.append(Cell(place, variant, replace(settings, seed=seed, workers=1)))
    if rules.get("backup") and not any(cell.problem.protected for cell in cells):
        raise InputError("no scenario has backups to share or dedicate; add the protection 'link'")
    return cells


def _rule_sets(problem: Problem, rules: dict[str, Sequence[Any]]) -> Iterator[dict[str, Any]]:
    """Each combination of the rules. Without backups, their kind would only repeat a scenario.

    So it would by metrics, where they are always shared.
    """
    names = [k for k in SCENARIO_RULES if rules.get(k) and (k != "backup" or problem.protected)]
    for values in product(*(dict.fromkeys(rules[name]) for name in names)):
        chosen = dict(zip(names, values, strict=True))
        if "backup" in chosen and scheme_of(replace(problem, **chosen)).by_metrics:
            if chosen["backup"] != rules["backup"][0]:
                continue
            chosen["backup"] = "shared"
        yield chosen
