"""What circuits cost: price lists, carriers' quotes, circuits in service, and ports."""

import math
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, field
from datetime import date, datetime
from functools import cached_property

from trunkline.core.errors import InputError

LARGEST_NUMBER = 1e15


def check_amount(value: float, place: str, *, positive: bool = False) -> None:
    """Refuse NaN, infinity, negative and absurdly large values."""
    if not (0 <= value <= LARGEST_NUMBER) or (positive and value == 0):
        low = "above 0" if positive else "0 or more"
        raise InputError(f"{place} must be {low} and at most {LARGEST_NUMBER:g}, not {value:g}")


def check_share(value: float, place: str, *, may_be_zero: bool = False) -> None:
    """Refuse what is not a share of a whole."""
    if not 0 <= value <= 1 or not (value or may_be_zero):
        low = "0 % or more" if may_be_zero else "above 0 %"
        raise InputError(f"{place} must be {low} and at most 100 %, not {100 * value:g} %")


def check_change(value: float, place: str) -> None:
    """Refuse a fall that leaves nothing, and a rise that cannot be meant."""
    if not -1 < value <= 10:
        raise InputError(
            f"{place} must be above -100 % and at most 1000 %, not {100 * value:g} %".lstrip()
        )


def read_change(place: str, number: float, *, is_percent: bool) -> float:
    """A change that was written as 30% or 0.3. A bare 30 is refused, as it may mean either."""
    if not is_percent and not -1 <= number < 2 and math.isfinite(number):
        ways = f"{number:g}% or {number / 100:g}"
        raise InputError(f"{place} {number:g} would be {100 * number:g} %; write {ways}".lstrip())
    change = float(f"{number / 100:.12g}") if is_percent else number
    check_change(change, place)
    return change


def check_date(value: object, place: str) -> None:
    """Refuse text, and a date with a time of day."""
    if not isinstance(value, date) or isinstance(value, datetime):
        raise InputError(f"{place} must be a date, not {value!r}")


def check_count(value: int, place: str) -> None:
    """Refuse anything but a whole number of circuits."""
    if not isinstance(value, int) or not 0 <= value <= LARGEST_NUMBER:
        raise InputError(f"{place} must be a whole number, 0 or more, not {value}")


@dataclass(frozen=True, slots=True)
class Circuit:
    """One line of a price list. A bundle, such as "1 T3 + 2 T1", lists its `parts`.

    It is offered where `min_distance` <= distance < `max_distance`. `one_off` is paid on ordering.
    `term` is the least months that it must be kept, by default the plan's.
    """

    name: str
    capacity: float
    fixed_cost: float = 0.0
    distance_cost: float = 0.0
    parts: tuple[tuple["Circuit", int], ...] = ()
    _: KW_ONLY
    one_off: float = 0.0
    min_distance: float = 0.0
    max_distance: float | None = None
    term: float | None = None

    def __post_init__(self) -> None:
        place = f"circuit {self.name}:"
        check_amount(self.capacity, f"{place} capacity", positive=True)
        check_amount(self.fixed_cost, f"{place} fixed cost")
        check_amount(self.distance_cost, f"{place} distance cost")
        check_amount(self.one_off, f"{place} one_off")
        check_amount(self.term or 0.0, f"{place} term")
        check_amount(self.min_distance, f"{place} min_distance")
        if self.max_distance is not None:
            check_amount(self.max_distance, f"{place} max_distance")
            if self.max_distance <= self.min_distance:
                raise InputError(
                    f"{place} max_distance {self.max_distance:g} must be above "
                    f"min_distance {self.min_distance:g}"
                )

    def price(self, distance: float) -> float:
        """The monthly cost of one such circuit over `distance`."""
        return self.fixed_cost + self.distance_cost * distance

    def reaches(self, distance: float) -> bool:
        """Whether it is offered on a link of this length."""
        return self.min_distance <= distance < (self.max_distance or float("inf"))


@dataclass(frozen=True)
class Tariff:
    """A price list. A link leases any mix of its circuits, or at most one if `mix` is false.

    `unit` is what its capacities count, if that is known, such as "Gbit/s".
    """

    name: str
    circuits: tuple[Circuit, ...]
    mix: bool = True
    note: str = field(default="", compare=False)
    unit: str = field(default="", compare=False, kw_only=True)

    def __hash__(self) -> int:
        return self._hash

    def __getstate__(self) -> dict[str, object]:
        return {k: v for k, v in vars(self).items() if k != "_hash"}  # hashes differ by process

    @cached_property
    def _hash(self) -> int:
        # Tariffs key the cost caches once per link, and hashing 119 bundles each time is slow.
        return hash((self.name, self.circuits, self.mix))

    @cached_property
    def is_flat(self) -> bool:
        """Whether it has no distance bands, one-off charges or terms."""
        return not any(
            c.one_off or c.min_distance or c.max_distance or c.term for c in self.circuits
        )


NO_PRICES = Tariff("no prices", ())
"""For a network of which only the capacities are known. Nothing can be designed with it."""


@dataclass(frozen=True, slots=True)
class Quote:
    """A carrier's price for one circuit on one link. `available` is the most that it can supply.

    `term` is the least months that it must be kept, and `latency` is in ms, one way. `lead_time`,
    the months from order to service, defaults to the problem's.
    """

    circuit: str
    capacity: float
    monthly: float
    _: KW_ONLY
    one_off: float = 0.0
    available: int | None = None
    carrier: str = ""
    term: float | None = None
    latency: float | None = None
    lead_time: float | None = None

    def __post_init__(self) -> None:
        place = f"quote for {self.circuit}:"
        check_amount(self.capacity, f"{place} capacity", positive=True)
        check_amount(self.monthly, f"{place} monthly")
        check_amount(self.one_off, f"{place} one_off")
        check_amount(self.term or 0.0, f"{place} term")
        check_amount(self.latency or 0.0, f"{place} latency")
        check_amount(self.lead_time or 0.0, f"{place} lead_time")
        if self.available is not None:
            check_count(self.available, f"{place} available")


@dataclass(frozen=True, slots=True)
class InService:
    """Circuits leased today. Each is kept or cancelled for `cancel_fee`; `keep` pins them all.

    The contract has `months_left`, or else `ends` on a date; after that, cancelling is free. Until
    then, without a fee, it costs `cancel_share` of the rent left. `reference` is the carrier's id.
    """

    circuit: str
    capacity: float
    monthly: float
    _: KW_ONLY
    quantity: int = 1
    cancel_fee: float = 0.0
    keep: bool = False
    carrier: str = ""
    months_left: float | None = None
    ends: date | None = None
    cancel_share: float | None = None
    reference: str = ""

    def __post_init__(self) -> None:
        place = f"{self.circuit} in service:"
        check_amount(self.capacity, f"{place} capacity", positive=True)
        check_amount(self.monthly, f"{place} monthly")
        check_amount(self.cancel_fee, f"{place} cancel_fee")
        check_count(self.quantity, f"{place} quantity")
        check_amount(self.months_left or 0.0, f"{place} months_left")
        check_share(self.cancel_share or 0.0, f"{place} cancel_share", may_be_zero=True)
        if self.ends is not None:
            check_date(self.ends, f"{place} ends")


@dataclass(frozen=True, slots=True)
class Port:
    """What each end of a circuit pays, at the `site` of that name and for that `capacity`, or any.

    The most specific row counts, a site's before a capacity's. `one_off` is for new circuits only.
    """

    monthly: float
    _: KW_ONLY
    one_off: float = 0.0
    site: str = ""
    capacity: float | None = None

    def __post_init__(self) -> None:
        check_amount(self.monthly, "port: monthly")
        check_amount(self.one_off, "port: one_off")
        if self.capacity is not None:
            check_amount(self.capacity, "port: capacity", positive=True)


def check_ports(ports: Iterable[Port]) -> None:
    """Refuse two prices for one port."""
    first: dict[tuple[str, float | None], Port] = {}
    for port in ports:
        if first.setdefault((port.site, port.capacity), port) != port:
            size = "any capacity" if port.capacity is None else f"capacity {port.capacity:g}"
            raise InputError(f"ports of {size} at {port.site or 'any site'} have two prices")
