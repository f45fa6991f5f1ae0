"""One period of a calendar, for the screens that show a network at one time."""

from dataclasses import replace

from trunkline.core.analysis.over_time import busiest_period, in_period
from trunkline.core.result import Result


def one_network(result: Result, period: int | None = None) -> Result:
    """A period, by default the busiest, with no bound of its own. Any other result as it is."""
    if not result.design.calendar:
        return result
    chosen = busiest_period(result.problem) if period is None else period
    problem, design = in_period(result.problem, result.design, chosen)
    return replace(result, problem=problem, design=design, lower_bound=0.0, history=())


def in_the_busiest(result: Result) -> str:
    """Such as " in period 3", to follow what is said of `one_network`; or else nothing."""
    return f" in period {busiest_period(result.problem) + 1}" if result.design.calendar else ""
