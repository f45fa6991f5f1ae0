"""The price of protection: the same problem with dedicated backups, shared ones, and none."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from trunkline.core.analysis.variants import with_wider_bounds
from trunkline.core.errors import InputError, NoDesignError
from trunkline.core.problem import Problem
from trunkline.core.result import Result
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.settings import Settings
from trunkline.core.solve import solve

KINDS = ("none", "shared", "dedicated")


def protection_of(problem: Problem) -> str:
    """Which of `KINDS` the problem asks for."""
    if not problem.protected:
        return "none"
    return "shared" if scheme_of(problem).shared else "dedicated"


def protection_variants(problem: Problem) -> dict[str, Problem]:
    """The three problems, dearest first. If no demand is protected, all are.

    Each one's design suits the next, so one that starts from it is never dearer. Routers
    have no dedicated backups, so by metrics there are only two.
    """
    protected = problem if problem.protected else problem.with_protection(problem.disjoint)
    if scheme_of(problem).by_metrics:
        return {"shared": protected, "none": problem.with_protection(None)}
    return {
        "dedicated": replace(protected, backup="dedicated"),
        "shared": replace(protected, backup="shared"),
        "none": problem.with_protection(None),
    }


def solve_variants(
    problem: Problem, solver: Callable[[Problem, Result | None], Result]
) -> dict[str, Result]:
    """Each variant's result, in the order of `KINDS`. `solver` takes a problem and a start.

    Dedicated is left out if only shared backups fit what is on offer.
    """
    results: dict[str, Result] = {}
    start = None
    for kind, variant in protection_variants(problem).items():
        try:
            results[kind] = start = solver(variant, start)
        except NoDesignError:
            if kind != "dedicated":
                raise
    return with_bounds_carried(results)


def with_bounds_carried(results: dict[str, Result]) -> dict[str, Result]:
    """The variants' results in the order of `KINDS`, each with the best bound of those before.

    No kind of protection can cost less than the one before it, so that one's bound holds too.
    """
    ordered = {kind: results[kind] for kind in KINDS if kind in results}
    return with_wider_bounds(ordered, {kind: KINDS[:at] for at, kind in enumerate(KINDS)})


def check_method(settings: Settings) -> None:
    """Refuse a method that cannot design backups."""
    if settings.method == "classic":
        raise InputError("the classic method does not design backups; use auto or exact")


def compare_protection(
    problem: Problem, settings: Settings | None = None, **changes: Any
) -> dict[str, Result]:
    """The results for "none", "shared" and "dedicated". Keywords are fields of Settings."""
    chosen = replace(settings or Settings(), **changes)
    check_method(chosen)
    return solve_variants(problem, lambda variant, start: solve(variant, chosen, start=start))
