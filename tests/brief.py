"""Solving with little effort, for tests of what is done with a design or a bound."""

from trunkline.core.auto import solver_worker
from trunkline.core.auto.parameters import USUAL

_SCHEDULE = USUAL.bound.schedule
_WHOLE = solver_worker.ROUND_WORK, _SCHEDULE.steps


def set_rounds(monkeypatch, *, short):
    """How much the search and the bound do in a round of a budget, in this process."""
    work, steps = (30_000, 12) if short else _WHOLE
    monkeypatch.setattr(solver_worker, "ROUND_WORK", work)
    monkeypatch.setitem(vars(_SCHEDULE), "steps", steps)  # it is frozen
