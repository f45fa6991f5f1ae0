"""An integer programme as plain lists, whoever is to solve it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Terms = list[tuple[int, float]]
"""Columns and their coefficients."""


class Constraint(NamedTuple):
    """One row."""

    name: str
    terms: Terms
    sense: Literal["<=", ">=", "="]
    bound: float


@dataclass
class Programme:
    """Minimise `offset` plus the columns' costs. Each is a whole number from 0 to `upper`."""

    names: list[str] = field(default_factory=list)
    costs: list[float] = field(default_factory=list)
    upper: list[float] = field(default_factory=list)
    rows: list[Constraint] = field(default_factory=list)
    offset: float = 0.0

    def column(self, name: str, cost: float = 0.0, upper: float = 1.0) -> int:
        """Add a column and return its number."""
        self.names.append(name)
        self.costs.append(cost)
        self.upper.append(upper)
        return len(self.names) - 1

    def require(
        self,
        name: str,
        terms: Iterable[tuple[int, float]],
        sense: Literal["<=", ">=", "="],
        bound: float,
    ) -> None:
        """Add a row, unless it has no terms."""
        if kept := [term for term in terms if term[1]]:
            self.rows.append(Constraint(name, kept, sense, bound))
