"""Whether a run's time limit cut its search short, and the words for that."""

import math
from collections.abc import Mapping

from trunkline.core.result import Result, Stop
from trunkline.core.settings import seconds_allowed
from trunkline.core.support.text import percent, series

NOT_BEGUN = "The time ran out before the search began. Give it a longer limit."

_QUICK = 0.01  # of the cost, in the last third of a run
_MORE_TIME = 4  # times the limit


def late_saving(result: Result) -> float:
    """The share of its cost that the design shed in the last third of the run.

    A first design that came only then is counted from there.
    """
    rows = [row for row in result.history if row.upper_bound is not None]
    early = [row for row in rows if row.seconds <= result.seconds * 2 / 3]
    if not rows or not (before := (early[-1] if early else rows[0]).upper_bound):
        return 0.0
    return max(0.0, 1 - (rows[-1].upper_bound or 0.0) / before)


def _is_improving(result: Result) -> bool:
    is_cut = result.method != "classic" and result.stop_reason == Stop.TIME_LIMIT
    return is_cut and result.gap >= _QUICK and late_saving(result) >= _QUICK


def is_unfinished(result: Result) -> bool:
    """Whether more time is likely to give a clearly cheaper design."""
    return NOT_BEGUN in result.notes or _is_improving(result)


def longer_limit(result: Result) -> float:
    """The seconds to offer for going on with an unfinished run."""
    allowed = seconds_allowed(result.settings)
    return float(math.ceil(_MORE_TIME * (allowed if math.isfinite(allowed) else result.seconds)))


def unfinished_words(result: Result) -> str:
    """By how much the design was still improving at the limit, if it was doing so quickly."""
    if not _is_improving(result):
        return ""
    return (
        f"The search was not finished: the cost fell by {percent(late_saving(result))} in the "
        "last third of the run."
    )


def unfinished_notes(result: Result) -> tuple[str, ...]:
    """The same as a result's note, which offers more time."""
    words = unfinished_words(result)
    return (f"{words} Try a time limit of {longer_limit(result):g} s.",) if words else ()


def unsettled_price(results: Mapping[str, Result]) -> str:
    """Why these results, by kind of backup, are not yet the price of protection; or nothing."""
    late = [kind for kind, result in results.items() if is_unfinished(result)]
    if not late:
        return ""
    kinds = series([kind.replace("none", "no") for kind in late])
    most = max(late_saving(results[kind]) for kind in late)
    fell = f", and a cost fell by {percent(most)} in the last third of its run" * (most >= _QUICK)
    return f"This is not yet the price of protection: time ran out with {kinds} backups{fell}."
