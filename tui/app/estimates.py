"""What every screen says of traffic that was estimated from counters."""

from trunkline.core.analysis.audit import audit_of
from trunkline.core.analysis.estimate import misfit
from trunkline.core.errors import InputError
from trunkline.core.problem import Problem
from trunkline.core.support.text import percent


def misfit_of(problem: Problem) -> float | None:
    """How far its demands are from its links' counters, if it has those. This routes them all."""
    try:
        counters = audit_of(problem, None, failures=False).counters
    except InputError:
        return None
    return misfit(counters) if counters else None


def caveat(missed: float | None) -> str:
    """One line of a narrow screen."""
    fit = " from counters" if missed is None else f": {percent(missed)} off the counters"
    return f"Traffic is an estimate{fit}, and rough for single pairs."
