"""What one move, or one kind of start, of a search has done."""

from dataclasses import dataclass


@dataclass(slots=True)
class Achieved:
    """`saved` is the sum of the falls in cost: for a move its own, for a start the best known."""

    tried: int = 0
    accepted: int = 0
    improved: int = 0
    saved: float = 0.0
    work: int = 0
