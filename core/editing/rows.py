"""A problem's tables as an editor sees them: rows to read, change, add and remove.

The columns are the declared ones. Values are keyed by each column's `field`.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, TypeVar

from trunkline.core.columns import TABLES, Column
from trunkline.core.editing import edits
from trunkline.core.problem import Demand, Link, Problem, Site
from trunkline.core.support.text import amount, counted
from trunkline.core.tariff import Circuit, InService, Port, Quote, Tariff

Values = dict[str, Any]
Holder = TypeVar("Holder")

_NEIGHBOUR = Column("link_to", "site", "a site to link it to, if it has no coordinates")
_DISTANCE = Column("distance", "amount", "to that site", unit="length")
_PORT_SITE = replace(TABLES["ports"]["site"], kind="site", default=None)


class Place(NamedTuple):
    """The links and sites that a row is about."""

    links: tuple[int, ...] = ()
    sites: tuple[int, ...] = ()


def _by_holder(places: Iterable[tuple[Holder, int]]) -> dict[Holder, set[int]]:
    """Positions, grouped by the link or price list that they are in."""
    found: dict[Holder, set[int]] = {}
    for holder, at in places:
        found.setdefault(holder, set()).add(at)
    return found


class Rows(ABC):
    """One table of one problem. A `row` of None is one to add."""

    TABLE: ClassVar[str]
    NOUN: ClassVar[str]

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @property
    @abstractmethod
    def items(self) -> Sequence[Any]:
        """The model's object for each row."""

    @abstractmethod
    def put(self, row: int | None, values: Values) -> Problem:
        """The problem with that row changed or added."""

    @abstractmethod
    def remove(self, *rows: int) -> Problem:
        """The problem without those rows."""

    def place(self, row: int) -> Place:
        """Where the row is on the map."""
        return Place(sites=(self.value(row, "a"), self.value(row, "b")))

    def label(self, row: int) -> str:
        """What the row is called."""
        return self.problem.pair(self.items[row])

    def value(self, row: int, field: str) -> Any:
        """One cell."""
        return getattr(self.items[row], field)

    @property
    def count(self) -> int:
        """How many things the rows stand for."""
        return len(self.items)

    @classmethod
    def counted(cls, count: int) -> str:
        """Such as "3 quotes"."""
        return counted(count, cls.NOUN)

    def suggestion(self, column: Column) -> Any:
        """What the form of a new row begins with."""
        return column.default

    @property
    def columns(self) -> list[Column]:
        """The columns that the model keeps."""
        return [column for column in TABLES[self.TABLE].columns if column.stored]

    def asked(self, row: int | None) -> list[Column]:
        """The columns of the row's form."""
        return self.columns


class Demands(Rows):
    """The traffic."""

    TABLE, NOUN = "demands", "demand"

    @property
    def items(self) -> Sequence[Demand]:
        return self.problem.demands

    def suggestion(self, column: Column) -> Any:
        if column.name == "protect":
            return self.problem.protected and all(demand.protect for demand in self.items)
        return column.default

    def put(self, row: int | None, values: Values) -> Problem:
        values = values | {"id": values["id"] or edits.fresh_ids(self.problem.demands, 1)[0]}
        demand = Demand(**values) if row is None else replace(self.items[row], **values)
        return edits.with_demand(self.problem, row, demand)

    def remove(self, *rows: int) -> Problem:
        return edits.without_demands(self.problem, set(rows))


class Sites(Rows):
    """The sites. A new one also says which site to link it to, in case it has no coordinates."""

    TABLE, NOUN = "sites", "site"

    @property
    def items(self) -> Sequence[Site]:
        return self.problem.sites

    @property
    def columns(self) -> list[Column]:
        other_axes = ("x", "y") if self.problem.geographic else ("latitude", "longitude")
        return [column for column in super().columns if column.name not in other_axes]

    def asked(self, row: int | None) -> list[Column]:
        return self.columns + [_NEIGHBOUR, _DISTANCE] * (row is None)

    def place(self, row: int) -> Place:
        return Place(sites=(row,))

    def label(self, row: int) -> str:
        return self.items[row].name

    def put(self, row: int | None, values: Values) -> Problem:
        site = Site(**{column.field: values[column.field] for column in self.columns})
        if row is not None:
            return edits.with_site(self.problem, row, site)
        return edits.with_new_site(self.problem, site, values["link_to"], values["distance"])

    def remove(self, *rows: int) -> Problem:
        return edits.without_sites(self.problem, set(rows))


class Links(Rows):
    """The candidate links."""

    TABLE, NOUN = "links", "candidate link"

    @property
    def items(self) -> Sequence[Link]:
        return self.problem.links

    def asked(self, row: int | None) -> list[Column]:
        return [column for column in self.columns if row is None or column.kind != "site"]

    @property
    def columns(self) -> list[Column]:
        return [column for column in super().columns if column.name != "split_from"]

    def label(self, row: int) -> str:
        link = self.items[row]
        return self.problem.pair(link) + f" ({link.id})" * bool(link.split_from)

    def place(self, row: int) -> Place:
        return super().place(row)._replace(links=(row,))

    def put(self, row: int | None, values: Values) -> Problem:
        a, b = (values[end] if row is None else self.value(row, end) for end in "ab")
        blank = edits.new_link(self.problem, a, b, values["distance"])
        values = values | {"distance": blank.distance, "id": values["id"] or blank.id}
        link = replace(blank if row is None else self.items[row], **values)
        return edits.with_link(self.problem, row, link)

    def remove(self, *rows: int) -> Problem:
        return edits.without_links(self.problem, set(rows))


class Circuits(Rows):
    """The lines of every price list."""

    TABLE, NOUN = "circuits", "circuit"

    @cached_property
    def _users(self) -> dict[Tariff, int]:
        """Each price list, and the first link that has it."""
        users: dict[Tariff, int] = {}
        for index, link in enumerate(self.problem.links):
            users.setdefault(link.tariff, index)
        return users

    @cached_property
    def _lines(self) -> list[tuple[Tariff, int]]:
        return [(t, at) for t in self._users for at in range(len(edits.price_lines(t)))]

    @cached_property
    def items(self) -> Sequence[Circuit]:
        return [edits.price_lines(tariff)[at] for tariff, at in self._lines]

    def place(self, row: int) -> Place:
        return Place()

    def label(self, row: int) -> str:
        link = self.problem.links[self._users[self._lines[row][0]]]
        return self.items[row].name + f" on {self.problem.pair(link)}" * (len(self._users) > 1)

    def put(self, row: int | None, values: Values) -> Problem:
        circuit = Circuit(**values)
        circuit = replace(circuit, name=circuit.name or amount(circuit.capacity))
        tariff, at = (edits.usual_tariff(self.problem), None) if row is None else self._lines[row]
        return edits.with_circuit(self.problem, tariff, at, circuit)

    def remove(self, *rows: int) -> Problem:
        return edits.without_circuits(self.problem, _by_holder(self._lines[row] for row in rows))


class _Offers(Rows):
    """Rows that a link holds, in its field named like the table."""

    KIND: ClassVar[type[Quote] | type[InService]]

    @cached_property
    def _places(self) -> list[tuple[int, int]]:
        held = (getattr(link, self.TABLE) for link in self.problem.links)
        return [(index, at) for index, each in enumerate(held) for at in range(len(each))]

    @cached_property
    def items(self) -> Sequence[Quote | InService]:
        return [getattr(self.problem.links[index], self.TABLE)[at] for index, at in self._places]

    def _link(self, row: int) -> Link:
        return self.problem.links[self._places[row][0]]

    def asked(self, row: int | None) -> list[Column]:
        return [*self.columns, TABLES[self.TABLE]["distance"]]

    def place(self, row: int) -> Place:
        return super().place(row)._replace(links=(self._places[row][0],))

    def label(self, row: int) -> str:
        return self.problem.pair(self._link(row))

    def value(self, row: int, field: str) -> Any:
        if field in ("link", "distance"):  # asked only to find or make another link
            return None
        return getattr(self._link(row) if field in ("a", "b") else self.items[row], field)

    def put(self, row: int | None, values: Values) -> Problem:
        values = values | {"circuit": values["circuit"] or amount(values["capacity"])}
        a, b, name, distance = (values.pop(key) for key in ("a", "b", "link", "distance"))
        offer, problem = self.KIND(**values), self.problem
        if row is not None:
            (own, at), link = self._places[row], self._link(row)
            if edits.serves(problem, link, a, b) and name in ("", link.id):
                return edits.with_link(problem, own, self._holding(link, at, offer))
            problem = self.remove(row)
        index, link = edits.link_between(problem, a, b, name, distance, offer.carrier)
        link = self._holding(link, len(getattr(link, self.TABLE)), offer)
        return edits.with_link(problem, index, link)

    def remove(self, *rows: int) -> Problem:
        links = list(self.problem.links)
        for index, gone in _by_holder(self._places[row] for row in rows).items():
            changes: Values = {self.TABLE: edits.but_for(getattr(links[index], self.TABLE), gone)}
            links[index] = replace(links[index], **changes)
        return replace(self.problem, links=tuple(links))

    def _holding(self, link: Link, at: int, offer: Quote | InService) -> Link:
        held = getattr(link, self.TABLE)
        changes: Values = {self.TABLE: (*held[:at], offer, *held[at + 1 :])}
        return replace(link, **changes)


class Quotes(_Offers):
    """Carriers' prices for particular pairs."""

    TABLE, NOUN, KIND = "quotes", "quote", Quote


class Existing(_Offers):
    """The circuits in service."""

    TABLE, NOUN, KIND = "existing", "circuit in service", InService

    @classmethod
    def counted(cls, count: int) -> str:
        return f"{counted(count, 'circuit')} in service"

    @property
    def circuits(self) -> list[InService]:
        """The same as `items`, by their own type."""
        links = (self.problem.links[index] for index in self.problem.standing_links)
        return [held for link in links for held in link.existing]

    @property
    def count(self) -> int:
        return sum(held.quantity for held in self.circuits)

    @property
    def rent(self) -> float:
        """What the carriers charge for them all each month."""
        return sum(held.quantity * held.monthly for held in self.circuits)


class Ports(Rows):
    """What ports cost. The model names a row's site, and a form chooses it like any other."""

    TABLE, NOUN = "ports", "port price"

    @property
    def items(self) -> Sequence[Port]:
        return self.problem.ports

    @property
    def columns(self) -> list[Column]:
        return [_PORT_SITE if column.name == "site" else column for column in super().columns]

    def place(self, row: int) -> Place:
        site = self.value(row, "site")
        return Place(sites=() if site is None else (site,))

    def label(self, row: int) -> str:
        return self.items[row].site or "any site"

    def value(self, row: int, field: str) -> Any:
        if field == "site":
            name = self.items[row].site
            return edits.site_named(self.problem, name) if name else None
        return super().value(row, field)

    def put(self, row: int | None, values: Values) -> Problem:
        name = "" if values["site"] is None else self.problem.sites[values["site"]].name
        values = values | {"site": name}
        return edits.with_port(self.problem, row, Port(**values))

    def remove(self, *rows: int) -> Problem:
        return replace(self.problem, ports=edits.but_for(self.problem.ports, set(rows)))
