"""How to solve: the method and its parameters."""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, Literal

from trunkline.core.errors import InputError

Method = Literal["auto", "classic", "exact"]

DEFAULT_SECONDS = {"auto": 10.0, "exact": 60.0}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Every setting of a solve. A bad value raises InputError.

    `time_limit` None means 10 s for auto and 60 s for exact, and no limit for classic or when
    `budget` is given. `budget` counts rounds of search and makes a run repeatable. `workers` None
    means one per core. `engine` None means numba if it is installed. `route_rule` None means
    `listing` for a thesis problem with a hop limit of 4, otherwise `shortest`. `hop_limit` None
    means 4, stretched for pairs that lie far apart in a sparse network.
    """

    method: Method = "auto"
    time_limit: float | None = None
    gap_tolerance: float = 0.0
    budget: int | None = None
    seed: int = 1
    workers: int | None = None
    engine: Literal["python", "numba"] | None = None

    # The classic method, which also opens an auto run.
    routes: int = 15
    hop_limit: int | None = None
    route_rule: Literal["listing", "shortest"] | None = None
    initial_lambda: float = 0.5
    improvement_limit: int = 25
    iteration_limit: int = 100
    lambda_limit: float = 0.0001
    step_limit: float = 0.0001
    tolerance: float = 0.005
    reset_multipliers: bool = False

    def __post_init__(self) -> None:
        faults = [
            f"{field.name.replace('_', ' ')} {fault}"
            for field in fields(self)
            if (fault := setting_fault(field.name, getattr(self, field.name)))
        ]
        if self.route_rule == "listing" and self.hop_limit not in (None, 4):
            faults.append("the listing route rule has a hop limit of 4; use the shortest rule")
        if faults:
            raise InputError(*faults)


def seconds_allowed(settings: Settings) -> float:
    """The time limit in force, which may be infinite."""
    if settings.time_limit is not None:
        return settings.time_limit
    if settings.budget is not None and settings.method == "auto":
        return math.inf
    return DEFAULT_SECONDS.get(settings.method, math.inf)


def setting_fault(name: str, value: object) -> str | None:
    """Why `value` will not do for the setting `name`, such as "must be above 0, not -1"."""
    if value is None and getattr(Settings, name) is None:
        return None
    accepts, wanted = _RULES[name]
    return None if accepts(value) else f"must be {wanted}, not {value!r}"


_Rule = tuple[Callable[[Any], bool], str]


def _whole(low: int, high: int) -> _Rule:
    return (
        lambda v: isinstance(v, int) and not isinstance(v, bool) and low <= v <= high,
        f"a whole number from {low} to {high:,}",
    )


def _number(accepts: Callable[[float], bool], wanted: str) -> _Rule:
    return (lambda v: isinstance(v, int | float) and math.isfinite(v) and accepts(v), wanted)


def _one_of(*choices: object) -> _Rule:
    return (lambda v: v in choices, " or ".join(map(str, choices)))


_NOT_NEGATIVE = _number(lambda v: v >= 0, "a number, 0 or more")
_RULES: dict[str, _Rule] = {
    "method": _one_of("auto", "classic", "exact"),
    "time_limit": _number(lambda v: v > 0, "a number of seconds above 0"),
    "gap_tolerance": _number(lambda v: 0 <= v < 1, "a fraction from 0 to below 1"),
    "budget": _whole(1, 1_000_000),
    "seed": _whole(0, 2**63 - 1),
    "workers": _whole(1, 256),
    "engine": _one_of("python", "numba"),
    "routes": _whole(1, 1000),
    "hop_limit": _whole(1, 1000),
    "route_rule": _one_of("listing", "shortest"),
    "initial_lambda": _number(lambda v: 0 < v <= 2, "above 0 and at most 2"),
    "improvement_limit": _whole(1, 1_000_000),
    "iteration_limit": _whole(1, 1_000_000),
    "lambda_limit": _NOT_NEGATIVE,
    "step_limit": _NOT_NEGATIVE,
    "tolerance": _NOT_NEGATIVE,
    "reset_multipliers": _one_of(True, False),
}
