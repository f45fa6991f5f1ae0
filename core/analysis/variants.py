"""Variants of one problem, solved in turn and held against each other.

Each starts from the best design so far that suits it, and in the end takes any other's that suits
it better. So a wider choice is never dearer than a narrower one, whatever the luck of the search.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from trunkline.core.analysis.over_time import compared_with
from trunkline.core.design import Design
from trunkline.core.errors import InputError, NoDesignError
from trunkline.core.problem import Problem
from trunkline.core.result import PROOF_TOLERANCE, Result, false_bound, with_bound_lowered
from trunkline.core.running.remarks import contract_notes
from trunkline.core.settings import Settings
from trunkline.core.solve import carried_design


@dataclass(frozen=True)
class Variant:
    """`wider` names the variants that allow each of this one's designs, at no more cost."""

    name: str
    problem: Problem
    wider: tuple[str, ...] = ()


@dataclass(frozen=True)
class Answer:
    """A variant's `result`, or the `reason` that it has none.

    `difference` is its cost less the first answer's, if both have one. It is `within_gaps` if the
    bounds leave open which of the two can be made the cheaper.
    """

    name: str
    problem: Problem = field(repr=False)
    result: Result | None = field(repr=False)
    reason: str = ""
    difference: float | None = None
    within_gaps: bool = False


def check_method(settings: Settings) -> None:
    """Refuse a method that cannot go on from a design, or bound the cost on all routes."""
    if settings.method == "classic":
        raise InputError("the classic method cannot compare variants; use auto or exact")


def solve_each(
    variants: Sequence[Variant], solver: Callable[[Variant, Result | None], Result]
) -> Iterator[tuple[str, Result | str]]:
    """Each variant's name and result, or the reason that it has none. `solver` takes a start."""
    known: list[Result] = []
    for variant in variants:
        try:
            known.append(solver(variant, best_start(variant.problem, known)))
        except NoDesignError as error:
            yield variant.name, str(error)
        else:
            yield variant.name, known[-1]


def best_start(problem: Problem, known: Sequence[Result]) -> Result | None:
    """The result whose design suits the problem best; or the first, of which a part may suit."""
    found = _best_design(problem, known)
    return found[0] if found else next(iter(known), None)


def _best_design(problem: Problem, known: Iterable[Result]) -> tuple[Result, Design] | None:
    suiting = ((r, design) for r in known if (design := carried_design(r, problem)))
    return min(suiting, key=lambda each: each[1].cost, default=None)


def answers_of(variants: Sequence[Variant], outcomes: Mapping[str, Result | str]) -> list[Answer]:
    """An answer for each variant, from its result or the reason that it has none."""
    known = {name: outcome for name, outcome in outcomes.items() if isinstance(outcome, Result)}
    best = {v.name: _with_best_design(v, known) for v in variants if v.name in outcomes}
    wider = {v.name: v.wider for v in variants}
    results = with_wider_bounds({name: r for name, r in best.items() if r}, wider)
    first = results.get(variants[0].name)

    def answer(variant: Variant) -> Answer:
        name, problem, result = variant.name, variant.problem, results.get(variant.name)
        if result is None:
            return Answer(name, problem, None, str(outcomes.get(name, "Not solved")))
        if first is None or result is first:
            return Answer(name, problem, result)
        return Answer(
            name, problem, result, "", _difference(first, result), _overlap(first, result)
        )

    return list(map(answer, variants))


def _with_best_design(variant: Variant, known: Mapping[str, Result]) -> Result | None:
    own = known.get(variant.name)
    found = _best_design(variant.problem, (r for r in known.values() if r is not own))
    if found is None:
        return own
    giver, design = found
    notes = tuple(contract_notes(variant.problem, design))
    if own is None:
        unproved = replace(giver, lower_bound=0.0, history=(), notes=notes, seconds=0.0)
        reason = "its design comes from another answer"
        return replace(unproved, problem=variant.problem, design=design, stop_reason=reason)
    if design.cost >= own.cost * (1 - PROOF_TOLERANCE):
        return own
    if calendar := own.design.calendar:
        design = compared_with(own.problem, design, calendar.day_one, calendar.unchanged)
    stale = set(contract_notes(own.problem, own.design))
    return replace(own, design=design, notes=(*(n for n in own.notes if n not in stale), *notes))


def with_wider_bounds(
    results: Mapping[str, Result], wider: Mapping[str, Sequence[str]]
) -> dict[str, Result]:
    """Each result with the best of its own bound and those of its `wider` variants."""
    carried = {}
    for name, result in results.items():
        others = (results[each] for each in wider[name] if each in results)
        bound = max(map(_general_bound, (result, *others)))
        if note := false_bound(bound, result.cost):
            return {k: with_bound_lowered(r, r.lower_bound, note) for k, r in results.items()}
        is_raised = result.bound_scope == "all-routes" and bound != result.lower_bound
        carried[name] = (
            replace(result, lower_bound=min(bound, result.cost)) if is_raised else result
        )
    return carried


def _general_bound(result: Result) -> float:
    return result.lower_bound if result.bound_scope == "all-routes" else 0.0


def _difference(first: Result, other: Result) -> float:
    is_same = math.isclose(first.cost, other.cost, rel_tol=PROOF_TOLERANCE)
    return 0.0 if is_same else other.cost - first.cost


def _overlap(one: Result, other: Result) -> bool:
    if one.status == other.status == "optimal":
        return False
    cheaper, dearer = sorted((one, other), key=lambda result: result.cost)
    return _general_bound(dearer) <= cheaper.cost * (1 + PROOF_TOLERANCE)
