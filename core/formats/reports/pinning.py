"""The line that warns that a plan's routes must be pinned."""

from trunkline.core.analysis.unpinned import unpinned
from trunkline.core.errors import InputError
from trunkline.core.result import Result
from trunkline.core.routing.scheme import scheme_of

_NEEDS = "This plan's routes need traffic engineering"


def pinning_line(result: Result) -> str:
    """That, and what routers would do otherwise. The thesis's own runs go without."""
    problem = result.problem
    is_the_thesis = problem.thesis and result.method == "classic"
    if is_the_thesis or scheme_of(problem).by_metrics or not problem.traffic:
        return ""
    try:
        links, over, in_all = unpinned(problem, result.design)
    except InputError:  # metrics by distance, and a link without one
        return f"{_NEEDS}."
    if not (over or in_all):
        return f"{_NEEDS}. On shortest paths, no link would pass its cap" + (
            " while nothing fails." if problem.protected and in_all is None else "."
        )
    failing = f", and {in_all:,} counting failures" if in_all and in_all > over else ""
    caps = "its cap" if over == 1 else "their caps"
    return f"{_NEEDS}. On shortest paths, {over:,} of {links:,} links would pass {caps}{failing}."
