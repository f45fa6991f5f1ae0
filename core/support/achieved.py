"""What one move, or one kind of start, of a search has done."""

from dataclasses import dataclass


@dataclass(slots=True)
class Achieved:
    """`saved` is the sum of the falls in cost: for a move in its design, else in the best one."""

    tried: int = 0
    accepted: int = 0
    improved: int = 0
    saved: float = 0.0
    work: int = 0

    def add(self, work: int, is_accepted: bool, saved: float) -> None:
        """Count one more try."""
        self.tried += 1
        self.work += work
        self.accepted += is_accepted
        if saved > 0:
            self.improved += 1
            self.saved += saved
