"""A problem from its tables, wherever each of them came from."""

from dataclasses import dataclass, field, replace
from statistics import median
from typing import Any

from trunkline.core.columns import SETTINGS
from trunkline.core.errors import InputError
from trunkline.core.formats.distances import measured
from trunkline.core.formats.estimated import with_estimate
from trunkline.core.formats.source import Reading, blaming
from trunkline.core.formats.tables.cells.charges import RENT
from trunkline.core.formats.tables.cells.numbers import read_number
from trunkline.core.formats.tables.cells.quantities import (
    CHANNELS,
    SPEEDS,
    read_unit,
    speed_name,
    split_amount,
)
from trunkline.core.formats.tables.cells.values import Scale, name_key
from trunkline.core.formats.tables.layout.checking import check_choices
from trunkline.core.formats.tables.layout.conventions import (
    check_headings,
    note_unused_columns,
    settle_decimal_marks,
)
from trunkline.core.formats.tables.layout.counters import counters_beside, unusable_counters
from trunkline.core.formats.tables.layout.finding import is_result_table, missing_header
from trunkline.core.formats.tables.layout.headers import role_hinted
from trunkline.core.formats.tables.layout.roles import (
    LINK_FILLS,
    OFFERS,
    Seen,
    Tables,
    links_in,
)
from trunkline.core.formats.tables.parts.about import read_settings, stated_today
from trunkline.core.formats.tables.parts.counters import add_counters
from trunkline.core.formats.tables.parts.demands import (
    at_percentile,
    gravity_demands,
    note_both_directions,
    read_demands,
    refuse_too_long,
)
from trunkline.core.formats.tables.parts.links import LinkList, both_ways
from trunkline.core.formats.tables.parts.offers import add_offers
from trunkline.core.formats.tables.parts.outside import ask_about_sites
from trunkline.core.formats.tables.parts.ports import read_ports
from trunkline.core.formats.tables.parts.prices import read_price_list
from trunkline.core.formats.tables.parts.sites import SiteList, refuse_far_too_many
from trunkline.core.formats.tables.series.aliases import Aliases
from trunkline.core.formats.tables.series.stored import with_samples
from trunkline.core.formats.tables.shapes.reshaping import reshape
from trunkline.core.formats.tables.sheet import Edges, Sheet
from trunkline.core.formats.tables.table import Table
from trunkline.core.formats.tables.units.lengths import settle_lengths
from trunkline.core.formats.tables.units.money import check_money
from trunkline.core.formats.tables.units.tariffs import in_unit, stated_unit
from trunkline.core.formats.tables.units.traffic import Given, settle_traffic, speeds_named
from trunkline.core.formats.tables.units.written import convert_to, read_units
from trunkline.core.formats.unreached import note_unreached
from trunkline.core.pricing.builtin import TARIFFS
from trunkline.core.problem import Demand, Link, Problem, is_timed
from trunkline.core.routing.metrics import capacity_today
from trunkline.core.support.dates import ClockDate
from trunkline.core.support.text import amount
from trunkline.core.tariff import NO_PRICES, Port, Tariff, check_amount

_PER_KM = ("sonet", "ethernet")


class IncompleteError(InputError):
    """Nothing is wrong with the tables, but they are not yet a whole problem."""


@dataclass
class Draft:
    """A problem as far as it has been read. What it holds after a fault is what `inspect` shows.

    `tables` may also have the price list that is "replaced", and "more sites" that add to its own.
    A `base` is a problem that the tables change. It may be a network that `needs_demands`, and one
    whose every demand is to `protect`. `lacks` says why the draft is not yet a problem. It
    `was_directed` if the file says so, whatever the options do. The base `has_given_demands` if
    those of --demands are already in it, and `site_places` say where its file has its sites.
    `samples` is the sheet that was saved with the demands.
    """

    place: str
    reading: Reading
    kind: str = ""
    base: Problem | None = None
    needs_demands: bool = False
    has_given_demands: bool = False
    site_places: list[str] = field(default_factory=list)
    protect: bool = False
    was_directed: bool = False
    tariff: Tariff | None = None
    tariff_name: str = "circuits"
    tables: Tables = field(default_factory=dict)
    samples: Sheet | None = None
    seen: list[Seen] = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)
    scale: Scale = field(default_factory=Scale)
    sites: SiteList = field(default_factory=SiteList)
    links: list[Link] = field(default_factory=list)
    demands: list[Demand] = field(default_factory=list)
    ports: tuple[Port, ...] = ()
    lacks: dict[str, list[str]] = field(default_factory=dict)
    _aliases: Aliases | None = field(default=None, init=False)
    _saved_settings: dict[str, Any] = field(default_factory=dict, init=False)
    _estimates: bool = field(default=False, init=False)

    @property
    def advice(self) -> tuple[str, ...]:
        """How to give what it lacks."""
        return tuple(message for messages in self.lacks.values() for message in messages)

    @property
    def is_changed(self) -> bool:
        """Whether the options change a whole problem any further."""
        options = self.reading.options
        rest = replace(options, demands=None) if self.has_given_demands else options
        return rest.changes_problem

    def drop(self, role: str) -> Table | None:
        """Set one of the file's own tables aside, since it comes from elsewhere."""
        table = self.tables.pop(role, None)
        if table and role == "demands" and "distance" in table.columns:
            self.tables.setdefault("links", links_in(table))
        self.seen[:] = [
            s._replace(role=None) if table and s.table is table else s for s in self.seen
        ]
        return table

    def take_price_list(self, tables: Tables, name: str) -> None:
        """Use the circuits among another file's tables, in the unit that its settings give."""
        self.tables["circuits"], self.tariff_name = tables["circuits"], name
        about = tables["about"].records() if "about" in tables else ()
        for unit in (row["value"] for _, row in about if row["setting"] == "traffic_unit"):
            tables["circuits"].units["capacity"] = read_unit(unit, "traffic")

    def read_prices(self, per_km: bool) -> Tariff:
        """The price list, in a draft that has nothing else."""
        self._settle_conventions(per_km)
        self.reading.stop_on_faults()
        return self._one_tariff()

    def read_tables(self) -> None:
        """Read everything that the tables hold. Raises InputError for faults, not for lacks."""
        for table in self.tables.values():
            if table.role != "demands" or "aliases" not in self.tables:
                refuse_far_too_many(table)
        self._settle_conventions()
        if "aliases" in self.tables and self.tables["aliases"].body:
            self._aliases = Aliases(self.tables["aliases"])
            self.reading.stop_on_faults()
        self._read_sites()
        listed = len(self.sites.sites)
        links = self._read_links()
        self._read_demands()
        self._settle_samples()
        self._read_ports()
        if "circuits" in self.tables:
            ask_about_sites(self.tables["circuits"], self.sites)
        self.reading.stop_on_faults()
        if self.protect:
            self.demands = [d if d.protect else replace(d, protect=True) for d in self.demands]
        if missing := links.missing_distances(is_timed(self.demands)):
            self.lacks["sites"] = missing
        links.note_likely_degrees()
        self.sites.note_near_names(self.reading, listed)
        self._note_odd_sizes()
        for table in self.tables.values():
            note_unused_columns(table, list(self.tables.values()))

    def problem(self, name: str) -> Problem:
        """The whole problem. Raises InputError naming what it lacks."""
        if self.lacks:
            raise IncompleteError(*self.advice)
        if not self.sites.sites:
            raise InputError(f"{self.place}: the tables have headings but no rows")
        settings = {key: value for key, value in self.settings.items() if SETTINGS[key].stored}
        with blaming(self.place):
            problem = Problem(
                tuple(self.sites.sites),
                measured(self.sites.sites, self.links, self.sites.geographic),
                tuple(self.demands),
                name=name,
                geographic=self.sites.geographic,
                thesis=bool(self.base and self.base.thesis and self._keeps_its_rows()),
                notes=tuple(self.reading.notes),
                ports=self.ports,
                graph_text=self.base.graph_text if self.base else "",
                **settings,
            )
            noted = len(self.reading.notes)
            if self._estimates:
                problem, notes = with_estimate(problem, **self.sites.totals)
                self.reading.notes += notes
        note_unreached(problem, self.site_places or self.sites.places, self.reading)
        more = self.reading.notes[noted:]
        return (
            replace(problem, notes=tuple(dict.fromkeys((*problem.notes, *more))))
            if more
            else problem
        )

    def _keeps_its_rows(self) -> bool:
        replaced = self.tables.keys() & {"links", "demands"}
        return self.reading.options.gravity is None and not replaced

    def _settle_conventions(self, per_km: bool = False) -> None:
        """Settle the settings, the prices that apply, and what every number means."""
        tables, reading, demands = self.tables, self.reading, self.tables.get("demands")
        if demands and "distance" in demands.columns and "links" not in tables and not self.base:
            tables["links"] = links_in(demands)
        self._find_counters()
        for table in tables.values():
            refuse_too_long(table)
        check_choices(self.seen, tables, reading)
        self._reshape()
        for table in tables.values():
            read_units(table)
        settle_decimal_marks(list(tables.values()), reading)
        if self.base:
            stored = (name for name, setting in SETTINGS.items() if setting.stored)
            self.settings = {name: getattr(self.base, name) for name in stored}
        if "about" in tables:
            self.settings |= (given := read_settings(tables["about"]))
            if tables["about"].sheet.saved and given.get("format") != 1:
                self._saved_settings = given  # format 1 had few, so others there are someone's own
        self.was_directed = self.settings.get("direction") == "directed"
        for name in ("direction", "metric_rule", "today"):
            if value := getattr(reading.options, name):
                self.settings[name] = value
        reading.stop_on_faults()
        self._settle_units(per_km)
        for table in tables.values():
            check_headings(table, list(tables.values()))
        reading.stop_on_faults()
        if "circuits" in tables:
            self.tariff = read_price_list(tables["circuits"], self.tariff_name)
            if tables.keys() & OFFERS and reading.options.tariff is None:
                self.tariff = replace(self.tariff, note=self.settings.get("note", ""))

    def _find_counters(self) -> None:
        """An empty table has none. Where there is no other traffic, a list of links may have."""
        tables = self.tables
        if "counters" in tables and not tables["counters"].body:
            del tables["counters"]
        if "counters" in tables and "demands" in tables and not tables["demands"].body:
            self.drop("demands")
        is_whole = self.base and not self.needs_demands
        if "demands" in tables or self.reading.options.gravity or is_whole:
            for table in (table for table in tables.values() if table.role == "sites"):
                for name in self.sites.totals:  # they only help an estimate
                    table.columns.pop(name, None)
        elif "links" in tables and "counters" not in tables:
            beside = counters_beside(tables["links"])
            tables |= {"counters": beside} if beside else {}

    def _reshape(self) -> None:
        """Give each table of prices plain rows, as of the day that the user or the clock gives."""
        stated = stated_today(self.tables["about"]) if "about" in self.tables else None
        today = self.reading.options.today or stated or (self.base and self.base.today)
        for key, table in self.tables.items():
            if table.role in RENT and key != "replaced":
                reshape(table, today or ClockDate.today())

    def _settle_units(self, per_km: bool) -> None:
        tables, base, total = self.tables, self.base, self._gravity()[1]
        stated = stated_unit(base) if base else speed_name(self.settings.get("traffic_unit", ""))
        named = list(filter(None, (stated, total, *speeds_named(tables))))
        if base and not base.unit and named and tables.keys() & {"demands", "links"}:
            stated = named[0]
            self.reading.note(f"{self.place} names no unit, and is taken to be in {stated} too.")
        in_bits = bool(SPEEDS.keys() & (set(named) - {CHANNELS}))
        if not (self.tariff or base or "circuits" in tables):
            self.tariff = self._usual_tariff(in_bits)
        priced = None if "circuits" in tables else self.tariff or base
        traffic = settle_traffic(tables, Given(stated, priced.unit if priced else "", total))
        tables.pop("replaced", None)
        self.scale = Scale(traffic, settle_lengths(tables, per_km or self._needs_km()))
        for table in tables.values():
            convert_to(table, self.scale)
        check_money(tables, self.settings.get("currency", ""))
        if self.tariff:
            with blaming(self.place):
                self.tariff = in_unit(self.tariff, traffic)
            if not self.tariff.circuits:
                self.tariff = replace(self.tariff, unit=traffic)
        if traffic == CHANNELS and in_bits and not stated:
            self.settings["traffic_unit"] = CHANNELS  # so that another tariff is converted too

    def _needs_km(self) -> bool:
        """Whether latency, a built-in tariff or a problem on the globe rules out miles."""
        if self.tariff and self.tariff.name in _PER_KM:
            return True
        if self.base:
            return self.base.geographic
        timed = (
            {"max_latency", "latency"} & table.columns.keys() for table in self.tables.values()
        )
        return any(timed) or bool(self.tables.keys() & OFFERS) or "latency_per_km" in self.settings

    def _usual_tariff(self, in_bits: bool) -> Tariff:
        """The prices of a problem that has no circuits table."""
        if self.settings.get("tariff") == NO_PRICES.name:
            return NO_PRICES
        if any(table.price_faults for table in self._offers()):
            self.reading.note(
                "The circuits in service have no prices: this can be audited and tuned, not "
                "solved. If a column holds them, name it with --column existing.monthly=HEADING."
            )
            return NO_PRICES
        if "tariff" in self.settings:
            tariff, unit = (
                TARIFFS[self.settings["tariff"]],
                self._saved_settings.get("traffic_unit"),
            )
            # The thesis's tariffs are saved by name only while their capacities are unconverted.
            return replace(tariff, unit=speed_name(unit)) if unit and not tariff.mix else tariff
        if self._offers():
            self.reading.note("No circuits table: only what is quoted or in service can be leased.")
            return Tariff("circuits", ())
        if self._has_only_capacities():
            self.reading.note("No prices or distances: this can be audited and tuned, not solved.")
            return NO_PRICES
        name = "ethernet" if in_bits else "listing"
        self.reading.note(
            f"No circuits table: priced by the '{name}' tariff. --tariff names another."
        )
        return TARIFFS[name]

    def _has_only_capacities(self) -> bool:
        """Whether its links have capacity, but nothing that a built-in tariff could price."""
        columns = {name for table in self.tables.values() for name in table.columns}
        return "installed" in columns and columns.isdisjoint(("distance", "x", "latitude"))

    def _gravity(self) -> tuple[float, str]:
        """The total of --gravity, and its unit."""
        given = self.reading.options.gravity
        if given is None:
            return 0.0, ""
        number, text, times = split_amount(given if isinstance(given, str) else repr(float(given)))
        total, unit = times * read_number(number, "--gravity", "."), read_unit(text, "traffic")
        check_amount(total, "--gravity", positive=True)
        if unit.unknown:
            raise InputError(f"--gravity: the unit '{unit.unknown}' is not known")
        return total, unit.speed

    def _read_sites(self) -> None:
        if self.base:
            self.sites = SiteList(self.base.sites, self.base.geographic)
        elif "sites" in self.tables:
            self.sites.read(self.tables["sites"])
        if table := self.tables.get("more sites"):
            more = SiteList()
            more.read(table)
            self.sites.update(more, table)

    def _read_links(self) -> LinkList:
        tables, own = self.tables, self.tables.get("links")
        directed = self.settings.get("direction") == "directed"
        links = LinkList(self.sites, self._one_tariff(), self.reading, directed)
        offers = self._offers()
        if own:
            self._read_listed_links(own, links)
        elif self.base:
            kept = self.base.links
            links.links = [replace(k, tariff=self.tariff) for k in kept] if self.tariff else [*kept]
        elif self.sites.closed and (self._one_tariff().circuits or not offers):
            one_way = directed and self._saved_settings.get("direction") == "directed"
            links.join_every_pair(each_way=directed and not one_way)
            if one_way:
                self.reading.note(
                    f"{self.place} is as Trunkline saved it, with links only from each site to the "
                    "later ones. Take 'format' out of its about table to have a link each way."
                )
        elif not offers:
            self.lacks["links"] = [
                f"{self.place}: no distances. Add a distance column, give --sites or --links, or "
                "open the folder or workbook that also has the sites or links table"
            ]
        for name in LINK_FILLS:
            if name in tables:
                links.fill(name, tables[name])
        if offers:
            self._read_offers(offers, links)
        self.sites.closed |= bool(offers) and not own
        if "counters" in tables:
            self._read_counters(tables["counters"], links)
        if directed and any(link.measured_reverse_load for link in links.links):
            self.reading.note("Links are directed, so measured_reverse_load is not used.")
        self.links = links.links
        return links

    def _read_counters(self, table: Table, links: LinkList) -> None:
        self.reading.stop_on_faults()  # the counters of a faulty link would be faulty too
        if any(map(capacity_today, links.links)):
            add_counters(table, links, self._aliases)
        else:
            self.lacks["links"] = [
                f"{table.place}: these are links' counters, and need the network that they were "
                "measured on: a links table with capacities and metrics (--links), or the "
                "circuits in service"
            ]

    def _read_offers(self, offers: list[Table], links: LinkList) -> None:
        self.sites.mark_listed()
        with_traffic = self._names_in_demands()
        for table in offers:
            add_offers(table, links, lambda name: name_key(name) in with_traffic)
        for table in offers:  # so that a site with no offer left is cut off, and not unknown
            lost = (name for name in sorted(table.sites_left_out) if name_key(name) in with_traffic)
            self.sites.add_new((name, table.place) for name in lost)

    def _offers(self) -> list[Table]:
        """The tables of quotes, and then those of circuits in service, that have rows."""
        tables = self.tables.values()
        return [table for role in OFFERS for table in tables if table.role == role and table.body]

    def _names_in_demands(self) -> set[str]:
        if (table := self.tables.get("demands")) is None:
            return set()
        if table.corner is None:
            names: set[str] = set()
            spots = table.columns["from"], table.columns["to"]
            for rows in table.all_rows("Finding the sites in"):
                own = {cells[at] for at in spots for _, cells in rows if at < len(cells)}
                names.update(map(self._aliases.site_or_same, own) if self._aliases else own)
        else:
            names = {*table.headings, *(cells[table.corner] for _, cells in table.rows)}
        return set(map(name_key, names)) - {""}

    def _read_listed_links(self, table: Table, links: LinkList) -> None:
        sheet = table.sheet
        demands = (s.table for s in self.seen if s.table and s.table.role == "demands")
        single = next((other for other in demands if other.sheet is sheet), None)
        sampled = single is not None and "time" in single.columns
        links.read(table, from_demands=single is not None, sampled=sampled)
        self.sites.closed |= single is None
        if table.corner is not None:
            return
        if links.directed:
            if sheet.edges is Edges.MIXED:
                raise InputError(f"{sheet.place}: only some are directed; give each a direction")
            is_distances = role_hinted(sheet.name) == "distances" and single is None
            if sheet.edges is Edges.UNDIRECTED or is_distances:
                links.add_returns(sheet.place)
            return
        lists_ways = not (sheet.saved or "reverse_links" in self.settings) and links.lists_ways()
        if lists_ways or sheet.edges in (Edges.DIRECTED, Edges.MIXED):
            links.drop_returns(table)
        # People write single tables under the saved headings too, and a twin is no backup.
        as_saved = sheet.saved and not (single and self.reading.options.protect)
        if self.settings.get("reverse_links", "separate" if as_saved else "same") == "same":
            links.merge_both_ways(sheet.place)
        elif single and as_saved and both_ways(links.links):
            self.reading.note(
                f"{sheet.place}: every link is listed both ways. Each counts, but with --protect a "
                "pair is one link."
            )
        if not single and "reverse_links" not in self.settings:
            note_both_directions(table, {(k.a, k.b) for k in links.links}, self.sites)

    def _one_tariff(self) -> Tariff:
        """The price list of new links."""
        if self.tariff or not self.base:
            return self.tariff or Tariff("circuits", ())
        tariffs = {link.tariff for link in self.base.links}
        if "links" in self.tables and len(tariffs) != 1:
            raise InputError(
                f"{self.place}: each link has its own prices, so --links needs --tariff"
            )
        return next(iter(tariffs), TARIFFS["listing"])

    def _read_demands(self) -> None:
        each_way = self.settings.get("direction", "sum") != "sum"
        total, unit = self._gravity()
        if total and self.sites.sites:
            if unit and self.scale.traffic not in SPEEDS:
                raise InputError(
                    f"--gravity is in {unit}, but the traffic is in {self.scale.traffic}"
                )
            total *= SPEEDS[unit] / SPEEDS[self.scale.traffic] if unit else 1
            self.demands = gravity_demands(total, self.sites, each_way, self.reading)
        elif "demands" in self.tables:
            self.demands = read_demands(self.tables["demands"], self.sites, each_way, self._aliases)
            if not (self.demands or self.reading.faults):
                self.reading.note(f"{self.tables['demands'].place} lists no traffic.")
        elif self.base and not self.needs_demands:
            self.demands = list(self.base.demands)
            if "links" in self.tables and any(demand.routes for demand in self.demands):
                raise InputError(f"{self.place}: its demands list routes, so --links cannot apply")
        elif "counters" in self.tables or any(link.measured_load for link in self.links):
            self._estimates = True
            if "direction" not in self.settings:
                self.settings["direction"] = "duplex"
                self.reading.note("Counters measure each way, so direction is taken to be duplex.")
        elif not total:
            self.lacks = {"demands": [self._why_no_demands()]} | self.lacks

    def _settle_samples(self) -> None:
        if self.samples:
            self.demands = with_samples(self.demands, self.samples, self.reading)
        if not self.reading.faults:
            place = self.tables["demands"].place if "demands" in self.tables else self.place
            self.demands = at_percentile(self.demands, place, self.reading)

    def _read_ports(self) -> None:
        if "ports" in self.tables:
            self.ports = read_ports(self.tables["ports"], self.sites)
        elif self.base:
            self.ports = self.base.ports

    def _why_no_demands(self) -> str:
        sheets = [seen.sheet for seen in self.seen]
        if sheets and is_result_table(sheets[0]):
            return f"{self.place}: an order list, not a problem; only JSON results open again"
        for lack in filter(None, (unusable_counters(sheet, self.reading) for sheet in sheets)):
            return lack
        how = "Give the traffic with --demands FILE, or make some with --gravity TOTAL"
        table = self.seen[0].table if len(sheets) == 1 else None
        is_list = table and table.role == "links" and table.corner is None
        if len(sheets) == 1 and (not table or is_list):
            why = missing_header(sheets[0], "demands", self.reading)
            return f"{why}. {how}" if table else str(why)
        return f"{self.place}: no demands table. {how}; 'trunkline template' writes an example"

    def _note_odd_sizes(self) -> None:
        """Demands that dwarf every circuit are mostly in another unit."""
        volumes = [demand.volume for demand in self.demands[:2000] if demand.volume]
        circuits = self.tariff.circuits if self.tariff else ()
        largest = max((circuit.capacity for circuit in circuits), default=0.0)
        if volumes and 0 < 8 * largest < median(volumes) and "demands" in self.tables:
            self.reading.note(
                f"A typical demand, {amount(median(volumes))}, fills many of the largest circuit, "
                f"{amount(largest)}. If their units differ, give --unit demands.traffic=UNIT "
                "and --unit circuits.capacity=UNIT."
            )
