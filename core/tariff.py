"""Price lists: the circuits that a link may lease."""

from dataclasses import dataclass, field

from trunkline.core.errors import InputError

LARGEST_NUMBER = 1e15


def check_amount(value: float, place: str, *, positive: bool = False) -> None:
    """Refuse NaN, infinity, negative and absurdly large values."""
    if not (0 <= value <= LARGEST_NUMBER) or (positive and value == 0):
        low = "above 0" if positive else "0 or more"
        raise InputError(f"{place} must be {low} and at most {LARGEST_NUMBER:g}, not {value:g}")


@dataclass(frozen=True, slots=True)
class Circuit:
    """One line of a price list. A bundle, such as "1 T3 + 2 T1", lists its `parts`."""

    name: str
    capacity: float
    fixed_cost: float = 0.0
    distance_cost: float = 0.0
    parts: tuple[tuple["Circuit", int], ...] = ()

    def __post_init__(self) -> None:
        check_amount(self.capacity, f"circuit {self.name}: capacity", positive=True)
        check_amount(self.fixed_cost, f"circuit {self.name}: fixed cost")
        check_amount(self.distance_cost, f"circuit {self.name}: distance cost")

    def price(self, distance: float) -> float:
        """The cost of one such circuit over `distance`."""
        return self.fixed_cost + self.distance_cost * distance


@dataclass(frozen=True)
class Tariff:
    """A price list. A link leases any mix of its circuits, or at most one if `mix` is false."""

    name: str
    circuits: tuple[Circuit, ...]
    mix: bool = True
    note: str = field(default="", compare=False)

    def __hash__(self) -> int:
        # Tariffs key the cost caches once per link, and hashing 119 bundles each time is slow.
        return hash((self.name, len(self.circuits), self.circuits[:1], self.mix))
