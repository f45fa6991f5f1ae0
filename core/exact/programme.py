"""A mixed-integer programme as plain lists, whoever is to solve it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Terms = list[tuple[int, float]]
"""Columns and their coefficients."""

Sense = Literal["<=", ">=", "="]


class Constraint(NamedTuple):
    """One row. If it is `fine`, its last digits matter."""

    name: str
    terms: Terms
    sense: Sense
    bound: float
    fine: bool = False


@dataclass
class Programme:
    """Minimise `offset` plus the columns' costs. No cost is negative.

    Each column runs from 0 to its `upper`, in steps of one if it is `whole`.
    """

    names: list[str] = field(default_factory=list)
    costs: list[float] = field(default_factory=list)
    upper: list[float] = field(default_factory=list)
    whole: list[bool] = field(default_factory=list)
    rows: list[Constraint] = field(default_factory=list)
    offset: float = 0.0

    def column(self, name: str, cost: float = 0.0, upper: float = 1.0, whole: bool = True) -> int:
        """Add a column and return its number."""
        self.names.append(name)
        self.costs.append(cost)
        self.upper.append(upper)
        self.whole.append(whole)
        return len(self.names) - 1

    def require(
        self,
        name: str,
        terms: Iterable[tuple[int, float]],
        sense: Sense,
        bound: float,
        *,
        fine: bool = False,
    ) -> None:
        """Add a row, unless it has no terms and holds. A column may be in several terms."""
        summed: dict[int, float] = {}
        for column, factor in terms:
            summed[column] = summed.get(column, 0.0) + factor
        kept = [term for term in summed.items() if term[1]]
        if not kept and not {"<=": bound >= 0, ">=": bound <= 0, "=": bound == 0}[sense]:
            # Files cannot hold an empty row, so a column fixed at 0 stands in it.
            kept = [(self.column(f"no_{name}", upper=0.0), 1.0)]
        if kept:
            self.rows.append(Constraint(name, kept, sense, bound, fine))


def times(factor: float, columns: Iterable[int]) -> Terms:
    """The columns, each with the same coefficient."""
    return [(column, factor) for column in columns]
