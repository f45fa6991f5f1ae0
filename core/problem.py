"""The problem that every method sees: sites, candidate links and demands."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from datetime import date
from functools import cached_property
from itertools import chain, repeat
from operator import attrgetter
from typing import Any, Literal

import numpy as np

from trunkline.core.carriers import carrier_key, carriers_on, check_known, pooled, separated
from trunkline.core.columns import FIELDS, Column
from trunkline.core.errors import InputError
from trunkline.core.samples import Samples, check_sample_count
from trunkline.core.support.arrays import Floats, Ints
from trunkline.core.support.dates import ClockDate, with_clock_note
from trunkline.core.support.records import from_columns
from trunkline.core.support.text import series
from trunkline.core.tariff import (
    LARGEST_NUMBER,
    NO_PRICES,
    InService,
    Port,
    Quote,
    Tariff,
    check_amount,
    check_change,
    check_date,
    check_ports,
    check_share,
)

MOST_SITES = 1000
MOST_LINKS = MOST_DEMANDS = 500_000
_MANY_LINKS = 5000
_LONGEST_CALENDAR = 600  # months
ESTIMATED = (
    "The demands are estimates from the links' counters. Single pairs are rough even when the "
    "loads are right, and so are the loads of a very different network."
)

Route = tuple[int, ...]
"""Positions in `Problem.links`, in order from a demand's first site to its second."""

Disjoint = Literal["link", "site"]
Direction = Literal["sum", "duplex", "directed"]
Backup = Literal["dedicated", "shared"]
Splitting = Literal["single", "split", "units", "metric"]
Bundles = Literal["mixed", "same-speed"]
Carriers = Literal["pooled", "separate", "risk"]
Sizing = Literal["peaks", "samples"]
MetricRule = Literal["bandwidth", "distance", "hops"]


class Unmeasured(float):
    """Stands in for the distance of a link that has none. No price or limit may rest on it."""

    lack, remedy = "has no distance", "Give its distance, or its sites' coordinates"


class Doubtful(Unmeasured):
    """A distance of 1 in a saved problem, which may be a true one or may stand in for none."""

    lack = "may have no distance, since one that is not known is saved as exactly 1"
    remedy = "Give its distance; 1.001 if it is truly 1"


UNMEASURED, DOUBTFUL = Unmeasured(1), Doubtful(1)


def check_value(column: Column, value: Any, place: str) -> None:
    """Refuse a value that the field's declaration rules out."""
    if value is None and column.default is None:
        return
    if column.kind == "amount":
        check_amount(value, place, positive=column.positive)
    elif column.kind == "share":
        check_share(value, place, may_be_zero=column.may_be_zero)
    elif column.kind == "change":
        check_change(value, place)
    elif column.kind == "date":
        check_date(value, place)
    elif column.kind == "names" and not isinstance(value, tuple):
        raise InputError(f"{place} must be a tuple of names, not {value!r}")
    elif column.most and not (isinstance(value, int) and column.positive <= value <= column.most):
        wanted = f"a whole number from {column.positive:d} to {column.most:,}"
        raise InputError(f"{place} must be {wanted}, not {value}")
    elif column.kind == "count" and not value >= column.positive:
        raise InputError(f"{place} must be {column.positive:d} or more, not {value}")
    elif column.kind == "choice" and value not in column.choices:
        wanted = " or ".join(f"'{choice}'" for choice in column.choices)
        raise InputError(f"{place} must be {wanted}, not '{value}'")


def _checker(role: str, *skipped: str) -> Callable[[Any], None]:
    """Checks the optional fields of a link or demand, at once if all have their defaults."""
    columns = [c for c in FIELDS[role].values() if c.is_number or c.choices]
    columns = [c for c in columns if c.field not in skipped]
    values, usual = attrgetter(*(c.field for c in columns)), tuple(c.default for c in columns)

    def check(item: Any) -> None:
        if (given := values(item)) != usual:
            for column, value in zip(columns, given, strict=True):
                if value != column.default:
                    check_value(column, value, f"{role[:-1]} {item.id}: {column.name}")

    return check


_check_link, _check_demand = _checker("links", "distance"), _checker("demands", "volume")


@dataclass(frozen=True, slots=True)
class Site:
    """A place. In a geographic problem x is its longitude and y its latitude.

    Without `transit`, routes may only start or end there. A `network` is a carrier's own, such as
    an IP-VPN: only quotes and circuits in service reach it, and it has no ports.
    """

    name: str
    x: float | None = None
    y: float | None = None
    _: KW_ONLY
    transit: bool = True
    network: bool = False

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
    Where carriers are separate, one carrier's part of a link has that link's id in `split_from`.
    Routers give the way from `a` its `metric`, and the way back its `reverse_metric`, or the same.
    Its counters gave `measured_load` from `a`, and `measured_reverse_load` back.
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
    split_from: str = ""
    metric: int | None = None
    reverse_metric: int | None = None
    measured_load: float | None = None
    measured_reverse_load: float | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.distance <= LARGEST_NUMBER:
            check_amount(self.distance, f"link {self.id}: distance")
        _check_link(self)

    @property
    def is_priced_by_distance(self) -> bool:
        """Whether what can be ordered on it, or the price of that, depends on its distance."""
        listed = () if self.quotes or self.split_from else self.tariff.circuits
        return any(c.distance_cost or c.min_distance or c.max_distance for c in listed)

    @property
    def has_latency(self) -> bool:
        """Whether it or a quote gives its latency, which otherwise follows from its distance."""
        return self.latency is not None or any(q.latency is not None for q in self.quotes)

    def needs_distance(self, timed: bool, sites: Sequence[Site] = ()) -> bool:
        """Whether its distance bears on a design. In a `timed` problem latency is limited.

        The problem's `sites` tell whether it ends at a network, where the price list does not hold.
        """
        is_priced = self.is_priced_by_distance and not (sites and self.reaches_network(sites))
        return self.allowed and ((timed and not self.has_latency) or is_priced)

    def reaches_network(self, sites: Sequence[Site]) -> bool:
        """Whether either end is a carrier's network."""
        return sites[self.a].network or sites[self.b].network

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

    A matrix gives one demand for a pair under `direction` "sum", and otherwise one for each way.
    `read_for` says which this is, so that the problem can refuse the other. One `from_counters` is
    an estimate. `yearly_growth` defaults to the problem's. One that was measured over time has its
    `samples`, which grow with its volume.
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
    read_for: Literal["any", "sum", "duplex"] = field(default="any", compare=False, repr=False)
    from_counters: bool = False
    yearly_growth: float | None = None
    samples: Samples | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        if not 0 <= self.volume <= LARGEST_NUMBER:
            check_amount(self.volume, f"demand {self.id}: traffic")
        _check_demand(self)

    def scaled(self, growth: float) -> "Demand":
        """The same demand with its traffic multiplied by `growth`."""
        if self.samples and not (self.volume or self.samples.level):  # a percentile that is 0
            return replace(self, samples=self.samples.scaled(growth))
        # Twelve digits keep 100 x 1.1 at 110 and not a hair above a circuit's capacity.
        return replace(self, volume=float(f"{self.volume * growth:.12g}"))

    def __eq__(self, other: object) -> bool:
        """A limit on the backup counts only where there is one, as in a saved problem."""
        if not isinstance(other, Demand):
            return NotImplemented
        same_limit = not self.protect or self.max_backup_hops == other.max_backup_hops
        return same_limit and _demand_fields(self) == _demand_fields(other)

    @property
    def scaled_samples(self) -> Samples | None:
        """Its samples, with the rates that they have at its volume. None if it is steady."""
        if self.samples is None or self.samples.level == self.volume:
            return self.samples
        return self.samples.scaled(self.volume / self.samples.level) if self.samples.level else None

    def at_percentile(self, percentile: float) -> "Demand":
        """With that percentile of its samples as its volume. A steady one stays as it is."""
        if not (self.samples and self.samples.percentile != percentile and self.scaled_samples):
            return self
        samples = replace(self.scaled_samples, percentile=percentile)
        return replace(self, volume=samples.level, samples=samples)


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
    routes, and with "units" each part is a whole number of its routing units. With "metric" it
    takes the shortest paths by metrics, which a design chooses unless it is to `keep_metrics`.

    Contracts' months count from `today`. With `bundles` "same-speed" a link's circuits have one
    capacity. With `carriers` "separate" `links` has a link for each carrier on a pair, whatever was
    given, and with "risk" each carrier also fails as a whole. `only_carriers` and
    `without_carriers` limit what may be ordered. `metric_rule` gives a metric to a link with none.
    `graph_text` is the REPETITA file that it came from, which saving it as one follows.

    A calendar cuts the term into `periods`. Traffic changes by `yearly_growth`, and the monthly
    price of new orders by `yearly_price_change`. An order takes `lead_time` months.

    With `sizing` "samples" a link holds its own busiest sample, and not the sum of the demands'
    volumes. Only then do samples bear on designs, and on whether two problems are equal.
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
    latency_per_km: float = 0.0075
    failure_utilisation: float | None = None
    direction: Direction = "sum"
    backup: Backup = "dedicated"
    routing: Splitting = "single"
    currency: str = ""
    traffic_unit: str = ""
    ports: tuple[Port, ...] = field(default=(), repr=False)
    today: date | None = None
    cancel_share: float = 1.0
    bundles: Bundles = "mixed"
    carriers: Carriers = "pooled"
    only_carriers: tuple[str, ...] = ()
    without_carriers: tuple[str, ...] = ()
    metric_rule: MetricRule = "bandwidth"
    keep_metrics: bool = False
    periods: int = 1
    yearly_growth: float = 0.0
    yearly_price_change: float = 0.0
    lead_time: float = 0.0
    sizing: Sizing = "peaks"
    graph_text: str = field(default="", compare=False, repr=False)

    def __post_init__(self) -> None:
        _check_names("site", [site.name for site in self.sites], MOST_SITES)
        _check_names("link", [link.id for link in self.links], MOST_LINKS)
        _check_names("demand", [demand.id for demand in self.demands], MOST_DEMANDS)
        self._check_rules()
        self._check_ends("link", self.links)
        self._check_ends("demand", self.demands)
        self._settle_links()
        self._check_calendar()
        self._settle_today()
        self._note_estimates()
        self._check_contracts()
        self._check_direction()
        self._check_samples()
        self._check_distances()
        for demand in self.demands:
            for route in demand.routes:
                if fault := self.walk_fault(demand, route):
                    raise InputError(f"{self.describe(demand)}: an allowed route {fault}")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Problem):
            return NotImplemented
        if _problem_fields(self) != _problem_fields(other):
            return False
        pairs = zip(self.demands, other.demands, strict=True) if self.sizing == "samples" else ()
        return all(a.samples == b.samples or a.scaled_samples == b.scaled_samples for a, b in pairs)

    def _settle_links(self) -> None:
        """Give each carrier its own links, or pool them again, as `carriers` says."""
        if self.carriers != "pooled":
            links = separated(self.links, self.is_listed)
        elif any(map(attrgetter("split_from"), self.links)):
            links = pooled(self.links)
        else:
            return
        if [link.id for link in links] != [link.id for link in self.links]:
            _check_names("link", [link.id for link in links], MOST_LINKS)
            for demand in (demand for demand in self.demands if demand.routes):
                raise InputError(
                    f"{self.describe(demand)} lists its routes, so its links cannot change to "
                    f"those of carriers '{self.carriers}'"
                )
        object.__setattr__(self, "links", links)

    def _check_calendar(self) -> None:
        if not self.is_calendar:
            return
        term = self.term_months
        if term > _LONGEST_CALENDAR:
            raise InputError(f"a calendar has at most {_LONGEST_CALENDAR} months, not {term:g}")
        if self.periods > 1 and (term < self.periods or not is_whole(term / self.periods)):
            most = min(int(term), FIELDS["about"]["periods"].most or 0)
            fitting = [str(n) for n in range(2, most + 1) if is_whole(term / n)]
            raise InputError(
                f"a term of {term:g} months does not divide into {self.periods} periods of whole "
                "months" + (f"; it divides into {series(fitting, 'or')}" if fitting else "")
            )
        for demand in self.demands:
            if demand.volume * self.growth_at(demand, term) > LARGEST_NUMBER:
                raise InputError(f"demand {demand.id}: its traffic grows past {LARGEST_NUMBER:g}")

    @cached_property
    def is_calendar(self) -> bool:
        """Whether time passes in it: it has several periods, or its traffic changes."""
        grows = self.yearly_growth or any(map(attrgetter("yearly_growth"), self.demands))
        return self.periods > 1 or bool(grows)

    def growth_at(self, demand: Demand, month: float) -> float:
        """What the demand's traffic is multiplied by, so many months from today."""
        yearly = self.yearly_growth if demand.yearly_growth is None else demand.yearly_growth
        return float((1 + yearly) ** (month / 12))

    def _settle_today(self) -> None:
        """Read the clock if a calendar or an end date needs it."""
        if self.today is None:
            held = chain.from_iterable(map(attrgetter("existing"), self.links))
            if self.is_calendar or any(c.ends and c.months_left is None for c in held):
                object.__setattr__(self, "today", ClockDate.today())
        object.__setattr__(self, "notes", with_clock_note(self.notes, self.today))

    def _note_estimates(self) -> None:
        """Reports repeat the notes, so this one follows the demands wherever they go."""
        if self.is_estimated != (ESTIMATED in self.notes):
            others = tuple(note for note in self.notes if note != ESTIMATED)
            object.__setattr__(self, "notes", others + (ESTIMATED,) * self.is_estimated)

    def _check_contracts(self) -> None:
        check_ports(self.ports)
        for name in {port.site for port in self.ports} - {"", *(s.name for s in self.sites)}:
            raise InputError(f"ports are priced at '{name}', which is not one of the sites")
        if self.links and (chosen := (*self.only_carriers, *self.without_carriers)):
            check_known(chosen, self.carrier_names)

    def _check_rules(self) -> None:
        for name, column in FIELDS["about"].items():
            check_value(column, getattr(self, name), name)
        if (cap := self.failure_utilisation) is not None:
            caps = {"": self.max_utilisation}
            caps |= {f"link {k.id}'s ": k.max_utilisation for k in self.links if k.max_utilisation}
            for whose in (whose for whose, normal in caps.items() if normal > cap):
                raise InputError(
                    f"failure_utilisation {cap:g} is below {whose}max_utilisation {caps[whose]:g}"
                )
        for demand in self.demands if self.routing == "metric" else ():
            if demand.routes or (demand.protect and demand.max_backup_hops):
                what = "listed routes" if demand.routes else "a backup's hop limit"
                raise InputError(f"demand {demand.id}: routing by metrics cannot keep to {what}")
        if self.routing in ("split", "units") and self.protected:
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

    def _check_direction(self) -> None:
        other = "duplex" if self.direction == "sum" else "sum"
        if other in map(attrgetter("read_for"), self.demands):
            source = "counters" if self.is_estimated else "a matrix or --gravity"
            raise InputError(
                f"the demands came from {source} for direction '{other}', and are "
                f"wrong for '{self.direction}'. Read that again with --direction {self.direction}, "
                "or with the direction in its about table"
            )

    def _check_samples(self) -> None:
        if not (times := self.times):
            return
        check_sample_count("the demands", len(self.demands), len(times))
        for demand, samples in ((d, d.samples) for d in self.demands if d.samples):
            if samples.times is not times and samples.times != times:
                raise InputError(f"{self.describe(demand)} has samples at other times than others")
            if self.by_samples and samples.percentile < 100:
                raise InputError(
                    "sizing by samples holds every sample, so it cannot go with --percentile. "
                    "Choose one of them; --percentile 100 gives a saved problem its peaks again"
                )
        if self.by_samples and self.routing in ("split", "units"):
            raise InputError("split routing cannot be sized by samples; choose one of them")

    def _check_distances(self) -> None:
        if self.unmeasured:
            timed = is_timed(self.demands)
            needed = np.flatnonzero(self.by_link(lambda k: k.needs_distance(timed))).tolist()
            needed = [i for i in needed if self.links[i].needs_distance(timed, self.sites)]
            self.check_measured(needed, "its price or a latency limit")

    def check_measured(self, links: Iterable[int], needed_by: str) -> None:
        """Refuse if any of these links has no distance."""
        for index in filter(self.unmeasured.__contains__, links):
            link, mark = self.describe(self.links[index]), self.unmeasured[index]
            raise InputError(f"{link} {mark.lack}, and {needed_by} needs one. {mark.remedy}")

    @cached_property
    def unmeasured(self) -> dict[int, Unmeasured]:
        """The links that have no distance, by position, and what stands in for it."""
        distances = list(map(attrgetter("distance"), self.links))
        if set(map(type, distances)).isdisjoint((Unmeasured, Doubtful)):
            return {}
        return {index: far for index, far in enumerate(distances) if isinstance(far, Unmeasured)}

    @cached_property
    def traffic(self) -> float:
        """The sum of all demands."""
        return math.fsum(demand.volume for demand in self.demands)

    @cached_property
    def times(self) -> tuple[str, ...]:
        """When its samples were measured. Empty if no demand has any."""
        sampled = filter(None, map(attrgetter("samples"), self.demands))
        return next((samples.times for samples in sampled), ())

    def time_at(self, position: int | None) -> str:
        """One of `times`, or nothing."""
        return "" if position is None else self.times[position]

    @property
    def by_samples(self) -> bool:
        """Whether it has samples, and sizes each link for its own busiest one."""
        return self.sizing == "samples" and bool(self.times)

    @cached_property
    def protected(self) -> bool:
        """Whether any demand needs a backup."""
        return any(demand.protect for demand in self.demands)

    @cached_property
    def is_estimated(self) -> bool:
        """Whether any demand was estimated from counters."""
        return any(map(attrgetter("from_counters"), self.demands))

    @property
    def is_priced(self) -> bool:
        """Whether it has prices, and not only capacities."""
        return not self.links or any(k.tariff != NO_PRICES or k.quotes for k in self.links)

    def check_priced(self) -> None:
        """Refuse to design a network that has no prices."""
        if not self.is_priced:
            raise InputError(
                "this network has capacities but no prices, so it can be audited and tuned, but "
                "not solved. Give prices with --tariff, or in a circuits or quotes table"
            )

    @cached_property
    def carrier_names(self) -> tuple[str, ...]:
        """The carriers that quote or have circuits in service, in alphabetical order."""
        return tuple(name for _, name in sorted(self._carriers.items()))

    @cached_property
    def _carriers(self) -> dict[str, str]:
        return carriers_on(self.links)

    @cached_property
    def has_networks(self) -> bool:
        """Whether any of `sites` is a carrier's network."""
        return any(site.network for site in self.sites)

    @cached_property
    def ports_at(self) -> tuple[tuple[Port, ...], ...]:
        """For each site, the rows of `ports` that apply there, most specific first."""
        rows: dict[str, list[Port]] = {}
        for port in sorted(self.ports, key=lambda port: port.capacity is None):
            rows.setdefault(port.site, []).append(port)
        return tuple(
            () if site.network else (*rows.get(site.name, ()), *rows.get("", ()))
            for site in self.sites
        )

    @cached_property
    def has_risks(self) -> bool:
        """Whether any link is in a risk group."""
        return bool(self.by_link(lambda link: len(self.risks_of(link))).any())

    def risks_of(self, link: Link) -> tuple[str, ...]:
        """The link's risk groups. Where carriers fail as a whole, its carrier is one."""
        if self.carriers != "risk":
            return link.risks
        return *link.risks, *(f"carrier {self._carriers[key]}" for key in carriers_on([link]))

    def is_listed(self, link: Link) -> bool:
        """Whether the price list holds on a link. Quotes replace it, even if none is on offer."""
        return not (link.quotes or link.split_from or link.reaches_network(self.sites))

    def may_order(self, term: float | None, carrier: str = "") -> bool:
        """Whether a price is on offer. One that names no carrier is not of `only_carriers`."""
        term = term or 0.0
        if not (self.only_carriers or self.without_carriers):
            return term <= self.term_months
        key = carrier_key(carrier)
        is_wanted = not self.only_carriers or key in map(carrier_key, self.only_carriers)
        is_barred = key in map(carrier_key, self.without_carriers)
        return term <= self.term_months and is_wanted and not is_barred

    def quotes_on_offer(self, link: Link) -> list[Quote]:
        """The link's quotes that the term and the choice of carriers leave."""
        return [quote for quote in link.quotes if self.may_order(quote.term, quote.carrier)]

    @cached_property
    def later_fields(self) -> tuple[Column, ...]:
        """The declarations of the fields from after format 1 that it uses."""
        links = [self.links[index] for index in self.link_kinds[0].tolist()]
        circuits = [c for tariff in {link.tariff for link in links} for c in tariff.circuits]
        used = [*_later("about", [self]), *_later("sites", self.sites), *_later("links", links)]
        used += [*_later("circuits", circuits), *_later("demands", self.demands)]
        if not any(demand.max_backup_hops for demand in self.demands if demand.protect):
            used = [column for column in used if column.name != "max_backup_hops"]
        return tuple(used)

    @property
    def has_rules(self) -> bool:
        """Whether it says more than format 1 can, other than by a label such as its currency."""
        return not all(column.label for column in self.later_fields)

    @property
    def contract_fields(self) -> list[str]:
        """The names, in quotes, of the fields from format 3 that bear on its designs."""
        used = (column for column in self.later_fields if column.since == 3 and not column.label)
        return list(dict.fromkeys(f"'{column.name}'" for column in used))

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
            for index, stand_in in self.unmeasured.items():
                distance[index] = stand_in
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
        return replace(self, demands=tuple(demand.scaled(growth) for demand in self.demands))

    def without_samples(self) -> "Problem":
        """The same problem with only its demands' volumes, and so sized for the peaks."""
        demands = tuple(replace(d, samples=None) if d.samples else d for d in self.demands)
        return replace(self, demands=demands, sizing="peaks")

    def with_tariff(self, tariff: Tariff) -> "Problem":
        """The same problem with every link priced by `tariff`."""
        return replace(self, links=tuple(replace(link, tariff=tariff) for link in self.links))

    def with_protection(self, disjoint: Disjoint | None = "link") -> "Problem":
        """The same problem with a backup for every demand, or for none if `disjoint` is None."""
        demands = tuple(replace(d, protect=disjoint is not None) for d in self.demands)
        return replace(self, demands=demands, disjoint=disjoint or "link")


_problem_fields = attrgetter(*(f.name for f in fields(Problem) if f.compare))


def is_timed(demands: Iterable[Demand]) -> bool:
    """Whether any of them has a limit on its latency."""
    return any(demand.max_latency is not None for demand in demands)


def is_whole(value: float) -> bool:
    """Whether it is a whole number but for rounding."""
    return math.isclose(value, round(value), rel_tol=1e-9, abs_tol=1e-9)


def _later(role: str, items: Sequence[Any]) -> Iterator[Column]:
    """The fields from after format 1 in which any of the items has other than the default."""
    for name, column in FIELDS[role].items():
        values = list(map(attrgetter(name), items)) if column.since > 1 else []
        if values.count(column.default) < len(values):
            later = (since for choice, since in column.later_choices if choice in values)
            yield replace(column, since=max(later, default=column.since))
            if column.kind == "rows":
                yield from _later(name, [row for rows in values for row in rows])


def _check_names(kind: str, names: list[str], most: int) -> None:
    if len(names) > most:
        raise InputError(f"{len(names):,} {kind}s are more than the limit of {most:,}")
    seen: set[str] = set()
    for name in names if len(set(names)) < len(names) else ():
        if name in seen:
            raise InputError(f"{kind} {name} is defined twice")
        seen.add(name)
