"""The problem that every method sees: sites, candidate links and demands."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from functools import cached_property
from itertools import repeat
from operator import attrgetter
from typing import Any, Literal, get_args

import numpy as np

from trunkline.core.errors import InputError
from trunkline.core.support.arrays import Floats, Ints
from trunkline.core.support.records import from_columns
from trunkline.core.tariff import LARGEST_NUMBER, InService, Quote, Tariff, check_amount

MOST_SITES = 1000
MOST_LINKS = MOST_DEMANDS = 500_000
_MANY_LINKS = 5000

Route = tuple[int, ...]
"""Positions in `Problem.links`, in order from a demand's first site to its second."""

Disjoint = Literal["link", "site"]
Direction = Literal["sum", "duplex", "directed"]
Backup = Literal["dedicated", "shared"]
Splitting = Literal["single", "split", "units"]

PLANNING_SETTINGS = (
    "term_months",
    "max_utilisation",
    "direction",
    "latency_per_km",
    "backup",
    "failure_utilisation",
    "routing",
    "currency",
    "traffic_unit",
)
_PLANNING_LINK_FIELDS = (
    "quotes",
    "existing",
    "allowed",
    "latency",
    "max_utilisation",
    "min_capacity",
    "risks",
)
_LINK_AMOUNTS = (
    "installed",
    "installed_cost",
    "setup_cost",
    "unit_cost",
    "latency",
    "min_capacity",
)
_link_amounts = attrgetter(*_LINK_AMOUNTS)


@dataclass(frozen=True, slots=True)
class Site:
    """A place. In a geographic problem x is its longitude and y its latitude.

    Without `transit`, routes may only start or end there.
    """

    name: str
    x: float | None = None
    y: float | None = None
    _: KW_ONLY
    transit: bool = True

    def __post_init__(self) -> None:
        given = [value for value in (self.x, self.y) if value is not None]
        if len(given) == 1 or not all(map(math.isfinite, given)):
            raise InputError(f"site {self.name}: give two finite coordinates, or none")


@dataclass(frozen=True, slots=True)
class Link:
    """A candidate link between the sites at positions `a` and `b`.

    `installed` capacity is always kept and `installed_cost` always paid. `setup_cost` is paid once
    if the link has any capacity, and `unit_cost` for each unit of load.

    A link with `quotes` is offered those and not its tariff. Each `existing` circuit is kept
    or cancelled. Unless it is `allowed`, nothing is routed or ordered there. `latency` (ms) and
    `max_utilisation` default to the problem's. Links that share one of their `risks` fail together.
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
    quotes: tuple[Quote, ...] = ()
    existing: tuple[InService, ...] = ()
    allowed: bool = True
    latency: float | None = None
    max_utilisation: float | None = None
    min_capacity: float = 0.0
    risks: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not 0 <= self.distance <= LARGEST_NUMBER:
            check_amount(self.distance, f"link {self.id}: distance")
        if any(amounts := _link_amounts(self)):
            for name, value in zip(_LINK_AMOUNTS, amounts, strict=True):
                check_amount(value or 0.0, f"link {self.id}: {name}")
        if self.max_utilisation is not None:
            check_share(self.max_utilisation, f"link {self.id}: max_utilisation")

    def other_end(self, site: int) -> int:
        """The end that is not `site`."""
        return self.b if site == self.a else self.a


_LINK_TERMS = tuple(f.name for f in fields(Link) if f.name not in ("id", "a", "b", "distance"))
_link_terms = attrgetter(*_LINK_TERMS)


@dataclass(frozen=True, slots=True)
class Demand:
    """Traffic between the sites at positions `a` and `b`. It flows from a to b.

    A demand to `protect` also gets a disjoint backup. `max_hops` and `max_latency` (ms) limit the
    working route, and `max_backup_hops` the backup. If `routes` is not empty, both must be among
    them. `routing_unit` is the size of the units in which an SNDlib solution counts `volume`.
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
    max_latency: float | None = None
    max_backup_hops: int | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        check_amount(self.volume, f"demand {self.id}: traffic")
        if self.routing_unit != 1:
            check_amount(self.routing_unit, f"demand {self.id}: routing unit", positive=True)
        for name in ("max_hops", "max_backup_hops"):
            if (hops := getattr(self, name)) is not None and hops < 1:
                raise InputError(f"demand {self.id}: {name} must be 1 or more, not {hops}")
        if self.max_latency is not None:
            check_amount(self.max_latency, f"demand {self.id}: max_latency")

    def __eq__(self, other: object) -> bool:
        """A limit on the backup counts only where there is one, as in a saved problem."""
        if not isinstance(other, Demand):
            return NotImplemented
        same_limit = not self.protect or self.max_backup_hops == other.max_backup_hops
        return same_limit and _demand_fields(self) == _demand_fields(other)


_demand_fields = attrgetter(*(f.name for f in fields(Demand) if f.compare))


@dataclass(frozen=True)
class Problem:
    """A network design problem.

    `disjoint` says what a backup may not share with its working route. `thesis` marks a problem
    from net.dat or the generator, for which the classic method defaults to the listing's routes.
    `notes` are what its reader assumed or noticed.

    Costs are per month, and a one-off charge counts as its amount / `term_months`. With `direction`
    "sum" both ways share a link's capacity, with "duplex" it needs the larger of the two, and with
    "directed" it is crossed only from its first site. `failure_utilisation` is the cap while
    something has failed, if `backup` is "shared". With `routing` "split" a demand may take several
    routes, and with "units" each part is a whole number of its routing units.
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
    term_months: float = 36.0
    max_utilisation: float = 1.0
    direction: Direction = "sum"
    latency_per_km: float = 0.0075
    backup: Backup = "dedicated"
    failure_utilisation: float | None = None
    routing: Splitting = "single"
    currency: str = ""
    traffic_unit: str = ""

    def __post_init__(self) -> None:
        _check_names("site", [site.name for site in self.sites], MOST_SITES)
        _check_names("link", [link.id for link in self.links], MOST_LINKS)
        _check_names("demand", [demand.id for demand in self.demands], MOST_DEMANDS)
        self._check_rules()
        self._check_ends("link", self.links)
        self._check_ends("demand", self.demands)
        for demand in self.demands:
            for route in demand.routes:
                if fault := self.walk_fault(demand, route):
                    raise InputError(f"{self.describe(demand)}: an allowed route {fault}")

    def _check_rules(self) -> None:
        kinds = {"disjoint": Disjoint, "direction": Direction, "backup": Backup}
        for name, kind in (kinds | {"routing": Splitting}).items():
            if (value := getattr(self, name)) not in get_args(kind):
                wanted = " or ".join(f"'{choice}'" for choice in get_args(kind))
                raise InputError(f"{name} must be {wanted}, not '{value}'")
        check_amount(self.term_months, "term_months", positive=True)
        check_amount(self.latency_per_km, "latency_per_km")
        check_share(self.max_utilisation, "max_utilisation")
        if (cap := self.failure_utilisation) is not None:
            check_share(cap, "failure_utilisation")
            caps = {"": self.max_utilisation}
            caps |= {f"link {k.id}'s ": k.max_utilisation for k in self.links if k.max_utilisation}
            for whose in (whose for whose, normal in caps.items() if normal > cap):
                raise InputError(
                    f"failure_utilisation {cap:g} is below {whose}max_utilisation {caps[whose]:g}"
                )
        if self.routing != "single" and self.protected:
            raise InputError("split routing cannot be combined with backups; choose one of them")
        for demand in self.demands if self.routing == "units" else ():
            if not is_whole(demand.volume / demand.routing_unit):
                raise InputError(
                    f"demand {demand.id}: {demand.volume:g} is not a whole number of "
                    f"routing units of {demand.routing_unit:g}"
                )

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

    @cached_property
    def has_planning(self) -> bool:
        """Whether it says more than price lists, whole routes and dedicated backups can."""
        links = [self.links[index] for index in self.link_kinds[0].tolist()]
        return (
            _any_set([self], PLANNING_SETTINGS)
            or _any_set(links, _PLANNING_LINK_FIELDS)
            or not all(site.transit for site in self.sites)
            or any(d.max_latency is not None for d in self.demands)
            or any(d.protect and d.max_backup_hops for d in self.demands)
            or not all(link.tariff.is_flat for link in links)
        )

    @cached_property
    def standing_links(self) -> tuple[int, ...]:
        """The positions of the links that have a capacity or a cost even if they carry nothing."""
        standing = self.by_link(
            lambda k: bool(k.installed or k.installed_cost or k.existing or k.min_capacity)
        )
        return tuple(np.flatnonzero(standing).tolist())

    @cached_property
    def link_kinds(self) -> tuple[Ints, Ints]:
        """The first link of each kind, and each link's kind.

        Links of one kind differ only in id, ends and distance. All pairs of 1,000 sites are half
        a million links but one kind.
        """
        kinds: dict[tuple[object, ...], int] = {}
        kind, last, number = [], None, 0
        for terms in map(_link_terms, self.links):
            if terms != last:
                last, number = terms, kinds.setdefault(terms, len(kinds))
            kind.append(number)
        numbers = np.array(kind, dtype=np.int64)
        return np.unique(numbers, return_index=True)[1], numbers

    def by_link(self, value: Callable[[Link], float]) -> Floats:
        """For each link, a `value` that does not depend on its id, ends or distance."""
        firsts, kind = self.link_kinds
        return np.array([value(self.links[index]) for index in firsts.tolist()], dtype=float)[kind]

    def __getstate__(self) -> dict[str, Any]:
        # Workers get the problem pickled, and link by link that takes seconds on a large one.
        firsts, _ = self.link_kinds
        if len(self.links) < _MANY_LINKS:
            return vars(self)
        ids, terms = [k.id for k in self.links], [_link_terms(self.links[i]) for i in firsts]
        return vars(self) | {"ends": self.ends, "distances": self.distances, "links": [ids, terms]}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if isinstance(state["links"], list) and len(self.distances) >= _MANY_LINKS:
            (ids, terms), kind = state["links"], self.link_kinds[1].tolist()
            columns = {
                name: repeat(values[0]) if len(set(values)) == 1 else map(values.__getitem__, kind)
                for name, values in zip(_LINK_TERMS, zip(*terms, strict=True), strict=True)
            }
            a, b, distance = (array.tolist() for array in (*self.ends, self.distances))
            links = from_columns(Link, len(ids), id=ids, a=a, b=b, distance=distance, **columns)
            vars(self)["links"] = links

    @cached_property
    def distances(self) -> Floats:
        """Each link's distance."""
        return np.array([link.distance for link in self.links], dtype=float)

    @cached_property
    def ends(self) -> tuple[Ints, Ints]:
        """Each link's first site, and each link's second."""
        a, b = (np.array(list(map(attrgetter(end), self.links)), dtype=np.int64) for end in "ab")
        return a, b

    @property
    def unit(self) -> str:
        """What traffic and capacity count, if that is known."""
        return self.traffic_unit or (self.links[0].tariff.unit if self.links else "")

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


def check_share(value: float, place: str) -> None:
    """Refuse a utilisation cap that is not a share of the capacity."""
    if not 0 < value <= 1:
        raise InputError(f"{place} must be above 0 % and at most 100 %, not {100 * value:g} %")


def is_whole(value: float) -> bool:
    """Whether it is a whole number but for rounding."""
    return math.isclose(value, round(value), rel_tol=1e-9, abs_tol=1e-9)


def _any_set(items: Sequence[Any], names: tuple[str, ...]) -> bool:
    """Whether any item has other than the default in one of these fields."""
    defaults = {f.name: f.default for f in fields(items[0])} if items else {}
    usual = tuple(map(defaults.get, names))
    return any(map(usual.__ne__, map(attrgetter(*names), items)))


def _check_names(kind: str, names: list[str], most: int) -> None:
    if len(names) > most:
        raise InputError(f"{len(names):,} {kind}s are more than the limit of {most:,}")
    seen: set[str] = set()
    for name in names if len(set(names)) < len(names) else ():
        if name in seen:
            raise InputError(f"{kind} {name} is defined twice")
        seen.add(name)
