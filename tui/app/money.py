"""Money as every screen words it. The monthly bill and the cost are never left to be confused."""

from trunkline.core.design import period_designs
from trunkline.core.formats.reports import wording
from trunkline.core.problem import Problem
from trunkline.core.result import Result
from trunkline.core.support.text import grouped


def has_one_offs(*results: Result) -> bool:
    """Whether any of them has a cost that is not its monthly bill."""
    designs = (own for result in results for own in period_designs(result.design))
    return any(map(wording.has_one_offs, designs))


def cost_name(result: Result) -> str:
    """What its cost is called."""
    if result.design.calendar:
        return "Average cost"
    return wording.SPREAD_COST.capitalize() if has_one_offs(result) else "Cost"


def monthly_unit(problem: Problem) -> str:
    """Such as "EUR a month"; nothing if the problem names no currency."""
    return problem.currency and f"{problem.currency} a month"


def change(before: float, after: float) -> str:
    """Such as "+1,320", or "0" if they differ only by rounding."""
    more = after - before
    more *= abs(more) > 1e-9 * abs(before)
    return "+" * (more > 0) + grouped(more)
