"""The line that warns that a plan's routes must be pinned."""

from trunkline.core.analysis.over_time import busiest_period, in_period
from trunkline.core.analysis.unpinned import Unpinned, unpinned
from trunkline.core.errors import InputError
from trunkline.core.result import Result
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.support.text import counted

_NEEDS = "Pinned routes need traffic engineering"


def pinning_line(result: Result) -> str:
    """That, and what routers would do otherwise. The thesis's own runs go without."""
    problem = result.problem
    is_the_thesis = problem.thesis and result.method == "classic"
    if is_the_thesis or scheme_of(problem).by_metrics or not problem.traffic:
        return ""
    period = busiest_period(problem) if result.design.calendar else None
    try:
        found = unpinned(*in_period(problem, result.design, period))
    except InputError:  # metrics by distance, and a link without one
        return f"{_NEEDS}."
    untried = problem.protected and found.over_in_all is None
    loads = _outcome(found) + " with nothing failed" * untried
    joint = ";" if found.over or found.over_in_all else ", but"
    limits = f"{joint} {counted(found.detours, 'demand')} would break a limit" * bool(found.detours)
    when = "" if period is None else f" in period {period + 1}"
    return f"{_NEEDS}. Without it{when}, {loads}{limits}."


def _outcome(found: Unpinned) -> str:
    links, over, in_all, _ = found
    if not (count := over or in_all):
        return "this plan would still keep its caps"
    words = f"{count:,} of {links:,} links would pass {'its cap' if count == 1 else 'their caps'}"
    if not over:
        return f"{words}, but only in a failure"
    return (
        f"{words}, and {in_all - over:,} more in a failure" if in_all and in_all > over else words
    )
