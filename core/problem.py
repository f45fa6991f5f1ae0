"""The problem that every method sees: sites, candidate links and demands."""

import math
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Literal

from trunkline.core.errors import InputError
from trunkline.core.pricing.staircase import largest_capacity
from trunkline.core.tariff import Tariff, check_amount

MOST_SITES = 1000
MOST_LINKS = MOST_DEMANDS = 500_000

Route = tuple[int, ...]
"""Positions in `Problem.links`, in order from a demand's first site to its second."""

Disjoint = Literal["link", "site"]


@dataclass(frozen=True, slots=True)
class Site:
    """A place. In a geographic problem x is its longitude and y its latitude."""

    name: str
    x: float | None = None
    y: float | None = None

    def __post_init__(self) -> None:
        given = [value for value in (self.x, self.y) if value is not None]
        if len(given) == 1 or not all(map(math.isfinite, given)):
            raise InputError(f"site {self.name}: give two finite coordinates, or none")


@dataclass(frozen=True, slots=True)
class Link:
    """A candidate link between the sites at positions `a` and `b`.

    `installed` capacity is always kept and `installed_cost` always paid. `setup_cost` is paid once
    if the link has any capacity, and `unit_cost` for each unit of load.
    """

    id: str
    a: int
    b: int
    distance: float
    tariff: Tariff
    _: KW_ONLY
    installed: float = 0.0
    installed_cost: float = 0.0
    setup_cost: float = 0.0
    unit_cost: float = 0.0

    def __post_init__(self) -> None:
        for name in ("distance", "installed", "installed_cost", "setup_cost", "unit_cost"):
            if value := getattr(self, name):
                check_amount(value, f"link {self.id}: {name}")

    @property
    def most_capacity(self) -> float:
        """The largest load that the link could be made to carry."""
        return self.installed + largest_capacity(self.tariff)

    @property
    def idle_cost(self) -> float:
        """What the link costs when it carries nothing."""
        return self.installed_cost + (self.setup_cost if self.installed else 0.0)

    def other_end(self, site: int) -> int:
        """The end that is not `site`."""
        return self.b if site == self.a else self.a


@dataclass(frozen=True, slots=True)
class Demand:
    """Traffic between the sites at positions `a` and `b`. It takes one route, never split.

    `max_hops` limits the working route only. If `routes` is not empty, the working route and the
    backup must be among them. A demand to `protect` also gets a disjoint backup. `routing_unit`
    is the size of the units in which an SNDlib solution counts `volume`.
    """

    id: str
    a: int
    b: int
    volume: float
    _: KW_ONLY
    max_hops: int | None = None
    routes: tuple[Route, ...] = ()
    protect: bool = False
    routing_unit: float = 1.0

    def __post_init__(self) -> None:
        check_amount(self.volume, f"demand {self.id}: traffic")
        if self.routing_unit != 1:
            check_amount(self.routing_unit, f"demand {self.id}: routing unit", positive=True)
        if self.max_hops is not None and self.max_hops < 1:
            raise InputError(f"demand {self.id}: max_hops must be 1 or more, not {self.max_hops}")


@dataclass(frozen=True)
class Problem:
    """A network design problem.

    `disjoint` says what a backup may not share with its working route. `thesis` marks a problem
    from net.dat or the generator, for which the classic method defaults to the listing's routes.
    `notes` are what its reader assumed or noticed.
    """

    sites: tuple[Site, ...]
    links: tuple[Link, ...] = field(repr=False)
    demands: tuple[Demand, ...] = field(repr=False)
    _: KW_ONLY
    name: str = field(default="problem", compare=False)
    geographic: bool = False
    disjoint: Disjoint = "link"
    thesis: bool = False
    notes: tuple[str, ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        _check_names("site", [site.name for site in self.sites], MOST_SITES)
        _check_names("link", [link.id for link in self.links], MOST_LINKS)
        _check_names("demand", [demand.id for demand in self.demands], MOST_DEMANDS)
        if self.disjoint not in ("link", "site"):
            raise InputError(f"disjoint must be 'link' or 'site', not '{self.disjoint}'")
        self._check_ends("link", self.links)
        self._check_ends("demand", self.demands)
        for demand in self.demands:
            for route in demand.routes:
                if fault := self.walk_fault(demand, route):
                    raise InputError(f"{self.describe(demand)}: an allowed route {fault}")

    def _check_ends(self, kind: str, items: Iterable[Link | Demand]) -> None:
        count = len(self.sites)
        for item in items:
            if not (0 <= item.a < count and 0 <= item.b < count):
                raise InputError(f"{kind} {item.id} ends at a site that the problem does not have")
            if item.a == item.b:
                raise InputError(f"{kind} {item.id} joins {self.sites[item.a].name} to itself")

    @cached_property
    def traffic(self) -> float:
        """The sum of all demands."""
        return math.fsum(demand.volume for demand in self.demands)

    @cached_property
    def protected(self) -> bool:
        """Whether any demand needs a backup."""
        return any(demand.protect for demand in self.demands)

    def pair(self, item: Link | Demand) -> str:
        """The names of the two ends, such as "Lyon - Paris"."""
        return f"{self.sites[item.a].name} - {self.sites[item.b].name}"

    def describe(self, item: Link | Demand) -> str:
        """How messages name a link or demand, such as "demand 7 (Lyon - Paris)"."""
        return f"{'link' if isinstance(item, Link) else 'demand'} {item.id} ({self.pair(item)})"

    def stops(self, demand: Demand, route: Route) -> list[int]:
        """The sites that `route` visits, both ends included."""
        stops = [demand.a]
        for index in route:
            stops.append(self.links[index].other_end(stops[-1]))
        return stops

    def walk_fault(self, demand: Demand, route: Route) -> str | None:
        """Why `route` does not lead from the demand's first site to its second, if it does not."""
        here = demand.a
        for index in route:
            if not 0 <= index < len(self.links):
                return "uses a link that the problem does not have"
            link = self.links[index]
            if here != link.a and here != link.b:
                return f"breaks at {self.sites[here].name}: {self.describe(link)} is elsewhere"
            here = link.other_end(here)
        if here != demand.b:
            return f"ends at {self.sites[here].name}, not {self.sites[demand.b].name}"
        return "uses a link twice" if len(set(route)) < len(route) else None

    def scaled(self, growth: float) -> "Problem":
        """The same problem with all traffic multiplied by `growth`."""
        check_amount(growth, "the growth factor", positive=True)
        # Twelve digits keep 100 x 1.1 at 110 and not a hair above a circuit's capacity.
        grown = (replace(d, volume=float(f"{d.volume * growth:.12g}")) for d in self.demands)
        return replace(self, demands=tuple(grown))

    def with_tariff(self, tariff: Tariff) -> "Problem":
        """The same problem with every link priced by `tariff`."""
        return replace(self, links=tuple(replace(link, tariff=tariff) for link in self.links))

    def with_protection(self, disjoint: Disjoint | None = "link") -> "Problem":
        """The same problem with a backup for every demand, or for none if `disjoint` is None."""
        demands = tuple(replace(d, protect=disjoint is not None) for d in self.demands)
        return replace(self, demands=demands, disjoint=disjoint or "link")


def _check_names(kind: str, names: list[str], most: int) -> None:
    if len(names) > most:
        raise InputError(f"{len(names):,} {kind}s are more than the limit of {most:,}")
    seen: set[str] = set()
    for name in names:
        if name in seen:
            raise InputError(f"{kind} {name} is defined twice")
        seen.add(name)
