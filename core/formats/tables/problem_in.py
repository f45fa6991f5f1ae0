"""A problem from its tables, wherever each of them came from."""

from dataclasses import dataclass, field, replace
from statistics import median
from typing import Any

from trunkline.core.columns import SETTINGS
from trunkline.core.errors import InputError
from trunkline.core.formats.source import Reading, blaming
from trunkline.core.formats.tables.cells.numbers import read_number
from trunkline.core.formats.tables.cells.quantities import (
    CHANNELS,
    SPEEDS,
    read_unit,
    speed_name,
    split_amount,
)
from trunkline.core.formats.tables.cells.values import Scale
from trunkline.core.formats.tables.layout.conventions import (
    check_headings,
    note_unused_columns,
    settle_decimal_marks,
)
from trunkline.core.formats.tables.layout.finding import is_result_table, missing_header
from trunkline.core.formats.tables.layout.roles import (
    LINK_FILLS,
    Seen,
    Tables,
    check_choices,
    links_in,
)
from trunkline.core.formats.tables.parts.about import read_settings
from trunkline.core.formats.tables.parts.demands import gravity_demands, read_demands
from trunkline.core.formats.tables.parts.links import LinkList
from trunkline.core.formats.tables.parts.prices import add_offers, read_price_list
from trunkline.core.formats.tables.parts.sites import SiteList
from trunkline.core.formats.tables.table import Table
from trunkline.core.formats.tables.units.lengths import settle_lengths
from trunkline.core.formats.tables.units.money import check_money
from trunkline.core.formats.tables.units.tariffs import in_unit, stated_unit
from trunkline.core.formats.tables.units.traffic import Given, settle_traffic, speeds_named
from trunkline.core.formats.tables.units.written import convert_to, read_units
from trunkline.core.pricing.builtin import TARIFFS
from trunkline.core.problem import Demand, Link, Problem
from trunkline.core.support.text import amount
from trunkline.core.tariff import Tariff, check_amount

_OFFERS = ("quotes", "existing")
_PER_KM = ("sonet", "ethernet")


@dataclass
class Draft:
    """A problem as far as it has been read. What it holds after a fault is what `inspect` shows.

    `tables` may also have the price list that is "replaced", and "more sites" that add to its own.
    A `base` is a problem that the tables change. It may be a network that `needs_demands`, and one
    whose every demand is to `protect`. `lacks` says why the draft is not yet a problem.
    """

    place: str
    reading: Reading
    kind: str = ""
    base: Problem | None = None
    needs_demands: bool = False
    protect: bool = False
    tariff: Tariff | None = None
    tariff_name: str = "circuits"
    tables: Tables = field(default_factory=dict)
    seen: list[Seen] = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)
    scale: Scale = field(default_factory=Scale)
    sites: SiteList = field(default_factory=SiteList)
    links: list[Link] = field(default_factory=list)
    demands: list[Demand] = field(default_factory=list)
    lacks: dict[str, list[str]] = field(default_factory=dict)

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
        self._settle_conventions()
        self._read_sites()
        listed = len(self.sites.sites)
        links = self._read_links()
        self._read_demands()
        self.reading.stop_on_faults()
        if self.protect:
            self.demands = [d if d.protect else replace(d, protect=True) for d in self.demands]
        has_limits = any(demand.max_latency is not None for demand in self.demands)
        if missing := links.missing_distances(has_limits):
            self.lacks["sites"] = missing
        links.note_likely_degrees()
        self.sites.note_near_names(self.reading, listed)
        self._note_odd_sizes()
        for table in self.tables.values():
            note_unused_columns(table, list(self.tables.values()))

    def problem(self, name: str) -> Problem:
        """The whole problem. Raises InputError naming what it lacks."""
        if self.lacks:
            raise InputError(*(message for messages in self.lacks.values() for message in messages))
        if not self.sites.sites:
            raise InputError(f"{self.place}: the tables have headings but no rows")
        settings = {key: value for key, value in self.settings.items() if SETTINGS[key].stored}
        with blaming(self.place):
            return Problem(
                tuple(self.sites.sites),
                tuple(self.links),
                tuple(self.demands),
                name=name,
                geographic=self.sites.geographic,
                thesis=bool(self.base and self.base.thesis and self._keeps_its_rows()),
                notes=tuple(self.reading.notes),
                **settings,
            )

    def _keeps_its_rows(self) -> bool:
        replaced = self.tables.keys() & {"links", "demands"}
        return self.reading.options.gravity is None and not replaced

    def _settle_conventions(self, per_km: bool = False) -> None:
        """Settle the settings, the prices that apply, and what every number means."""
        tables, reading, demands = self.tables, self.reading, self.tables.get("demands")
        if demands and "distance" in demands.columns and "links" not in tables and not self.base:
            tables["links"] = links_in(demands)
        for table in tables.values():
            read_units(table)
        settle_decimal_marks(list(tables.values()), reading)
        if self.base:
            stored = (name for name, setting in SETTINGS.items() if setting.stored)
            self.settings = {name: getattr(self.base, name) for name in stored}
        if "about" in tables:
            self.settings |= read_settings(tables["about"])
        if reading.options.direction:
            self.settings["direction"] = reading.options.direction
        check_choices(self.seen, tables, reading)
        reading.stop_on_faults()
        self._settle_units(per_km)
        for table in tables.values():
            check_headings(table, list(tables.values()))
        reading.stop_on_faults()
        if "circuits" in tables:
            self.tariff = read_price_list(tables["circuits"], self.tariff_name)
            if tables.keys() & _OFFERS and reading.options.tariff is None:
                self.tariff = replace(self.tariff, note=self.settings.get("note", ""))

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
        return any(timed) or bool(self.tables.keys() & _OFFERS) or "latency_per_km" in self.settings

    def _usual_tariff(self, in_bits: bool) -> Tariff:
        """The prices of a problem that has no circuits table."""
        if "tariff" in self.settings:
            return TARIFFS[self.settings["tariff"]]
        if any(self.tables[role].body for role in _OFFERS if role in self.tables):
            self.reading.note("No circuits table: only what is quoted or in service can be leased.")
            return Tariff("circuits", ())
        name = "ethernet" if in_bits else "listing"
        self.reading.note(
            f"No circuits table: priced by the '{name}' tariff. --tariff names another."
        )
        return TARIFFS[name]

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
        links = LinkList(self.sites, self._one_tariff(), self.reading)
        offers = [tables[role] for role in _OFFERS if role in tables and tables[role].body]
        demands = [s.table for s in self.seen if s.table and s.table.role == "demands"]
        single = next((table for table in demands if own and table.sheet is own.sheet), None)
        from_demands = single is not None
        if own:
            merge = self.settings.get("reverse_links") != "separate"
            merge &= self.settings.get("direction") != "directed"
            sampled = single is not None and "time" in single.columns
            links.read(own, from_demands=from_demands, merge=merge, sampled=sampled)
        elif self.base:
            kept = self.base.with_tariff(self.tariff) if self.tariff else self.base
            links.links = list(kept.links)
        elif self.sites.closed and (self._one_tariff().circuits or not offers):
            links.join_every_pair()
        elif not offers:
            self.lacks["links"] = [
                f"{self.place}: no distances. Add a distance column, give --sites or --links, or "
                "open the folder or workbook that also has the sites or links table"
            ]
        self.sites.closed |= bool(own) and not from_demands
        for name in LINK_FILLS:
            if name in tables:
                links.fill(name, tables[name])
        for table in offers:
            add_offers(table, links)
        self.sites.closed |= bool(offers) and not own
        self.links = links.links
        return links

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
            self.demands = read_demands(self.tables["demands"], self.sites, each_way)
            if not (self.demands or self.reading.faults):
                self.reading.note(f"{self.tables['demands'].place} lists no traffic.")
        elif self.base and not self.needs_demands:
            self.demands = list(self.base.demands)
            if "links" in self.tables and any(demand.routes for demand in self.demands):
                raise InputError(f"{self.place}: its demands list routes, so --links cannot apply")
        elif not total:
            self.lacks = {"demands": [self._why_no_demands()]} | self.lacks

    def _why_no_demands(self) -> str:
        sheets = [seen.sheet for seen in self.seen]
        if sheets and is_result_table(sheets[0]):
            return f"{self.place}: an order list, not a problem; only JSON results open again"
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
