"""A problem or a result as tables, for CSV files, workbooks and reports."""

from collections.abc import Sequence

from trunkline.core.design import Design
from trunkline.core.errors import InputError
from trunkline.core.formats.tables.problem_in import TABLES_FORMAT
from trunkline.core.formats.tables.sheet import Grid, Value
from trunkline.core.pricing.builtin import TARIFFS
from trunkline.core.problem import Demand, Link, Problem, Route
from trunkline.core.result import Result
from trunkline.core.routing.geometry import distance_between


def problem_tables(problem: Problem) -> dict[str, Grid]:
    """The tables that read back as `problem`. Raises InputError if they cannot hold all of it."""
    tariffs = {link.tariff for link in problem.links}
    tariff = next(iter(tariffs), TARIFFS["listing"])
    by_name = not tariff.mix and TARIFFS.get(tariff.name) == tariff
    if len(tariffs) > 1 or not (by_name or tariff.mix) or any(d.routes for d in problem.demands):
        raise InputError("tables cannot hold this problem's prices or routes; save it as .json")
    axes = ("longitude", "latitude") if problem.geographic else ("x", "y")
    sites: list[Sequence[Value]] = [("name", *axes), *((s.name, s.x, s.y) for s in problem.sites)]
    tables: dict[str, Grid] = {"sites": sites, "demands": _demand_table(problem)}
    about: list[Sequence[Value]] = [("setting", "value"), ("format", TABLES_FORMAT)]
    if by_name:
        about.append(("tariff", tariff.name))
    else:
        tables["circuits"] = [
            ("name", "capacity", "fixed_cost", "distance_cost"),
            *((c.name, c.capacity, c.fixed_cost, c.distance_cost) for c in tariff.circuits),
        ]
    if not links_are_implied(problem):
        tables["links"] = _link_table(problem)
    if problem.disjoint != "link":
        about.append(("disjoint", problem.disjoint))
    return tables | {"about": about}


def single_table(problem: Problem) -> Grid:
    """The thesis's one table, for a problem whose demands are its links."""
    pairs = [(item.a, item.b) for item in problem.links]
    plain = all(d == Demand(d.id, d.a, d.b, d.volume) for d in problem.demands) and all(
        k == Link(k.id, k.a, k.b, k.distance, TARIFFS["listing"]) for k in problem.links
    )
    if not plain or pairs != [(item.a, item.b) for item in problem.demands]:
        raise InputError("one table cannot hold this problem; save it as .xlsx, .json or a folder")
    rows = zip(problem.links, problem.demands, strict=True)
    return [
        ("source", "destination", "distance", "traffic"),
        *((*_ends(problem, link), link.distance, demand.volume) for link, demand in rows),
    ]


def links_are_implied(problem: Problem) -> bool:
    """Whether the links are just every pair of sites, at the distance between them."""
    sites, size = problem.sites, len(problem.sites)
    pairs = ((a, b) for a in range(size) for b in range(a + 1, size))
    return len(problem.links) == size * (size - 1) // 2 and all(
        link.distance == distance_between(sites[a], sites[b], problem.geographic)
        and link == Link(str(number), a, b, link.distance, link.tariff)
        for number, (link, (a, b)) in enumerate(zip(problem.links, pairs, strict=True), 1)
    )


def _ends(problem: Problem, item: Link | Demand) -> tuple[str, str]:
    return problem.sites[item.a].name, problem.sites[item.b].name


def _with_ids(grid: Grid, items: Sequence[Link | Demand]) -> Grid:
    """Add an id column, unless the ids are the row numbers."""
    if all(item.id == str(number) for number, item in enumerate(items, 1)):
        return grid
    ids = ("id", *(item.id for item in items))
    return [(*row, name) for row, name in zip(grid, ids, strict=True)]


def _demand_table(problem: Problem) -> Grid:
    rows = (
        (*_ends(problem, d), d.volume, d.max_hops, "yes" if d.protect else None)
        for d in problem.demands
    )
    return _with_ids([("from", "to", "traffic", "max_hops", "protect"), *rows], problem.demands)


def _link_table(problem: Problem) -> Grid:
    columns = ["distance", "installed", "setup_cost"]
    columns += [
        c for c in ("installed_cost", "unit_cost") if any(getattr(k, c) for k in problem.links)
    ]
    rows = ((*_ends(problem, k), *(getattr(k, c) for c in columns)) for k in problem.links)
    return _with_ids([("from", "to", *columns), *rows], problem.links)


def order_table(problem: Problem, design: Design) -> Grid:
    """What to order. Other charges have lines too, so that the table sums to the cost."""
    rows: list[Sequence[Value]] = [
        ("link", "from", "to", "distance", "circuit", "quantity", "unit_price", "cost")
    ]
    for index, lease in design.leases.items():
        link = problem.links[index]
        lines = [(c.name, float(count), c.price(link.distance)) for c, count in lease.circuits]
        charges = (
            ("(setup)", float(bool(lease.capacity)), link.setup_cost),
            ("(installed capacity)", 1.0, link.installed_cost),
            ("(traffic carried)", lease.load, link.unit_cost),
        )
        lines += [line for line in charges if line[1] and line[2]]
        start = (link.id, *_ends(problem, link), link.distance)
        rows += [(*start, name, count, price, count * price) for name, count, price in lines]
    return rows


def load_table(problem: Problem, design: Design) -> Grid:
    """Each link's circuits, load and cost."""
    rows: list[Sequence[Value]] = [
        ("link", "from", "to", "circuits", "load", "capacity", "use", "cost")
    ]
    for index, lease in design.leases.items():
        link = problem.links[index]
        figures = (lease.load, lease.capacity, round(lease.use, 4), lease.cost)
        rows.append((link.id, *_ends(problem, link), lease.label, *figures))
    return rows


def route_words(problem: Problem, demand: Demand, route: Route) -> str:
    """A route by its sites, such as "Lyon > Dijon > Paris"."""
    return " > ".join(problem.sites[i].name for i in problem.stops(demand, route)) if route else ""


def route_table(problem: Problem, design: Design) -> Grid:
    """Each demand's route, by sites and by link ids, and its backup if any demand has one."""
    header = ("demand", "from", "to", "traffic", "route", "links", "backup", "backup_links")
    rows: list[Sequence[Value]] = [header]
    for demand, *paths in zip(problem.demands, design.routes, design.backups, strict=True):
        row: list[Value] = [demand.id, *_ends(problem, demand), demand.volume]
        for path in paths:
            row += [route_words(problem, demand, path), " ".join(problem.links[i].id for i in path)]
        rows.append(row)
    return rows if any(design.backups) else [row[:6] for row in rows]


def result_tables(result: Result) -> dict[str, Grid]:
    """The order list, link loads, routes and a summary."""
    problem, design = result.problem, result.design
    summary = ("method", "status", "cost", "lower_bound", "bound_scope", "gap", "seconds")
    return {
        "order": order_table(problem, design),
        "loads": load_table(problem, design),
        "routes": route_table(problem, design),
        "summary": [
            ("item", "value"),
            ("problem", problem.name),
            *((name, getattr(result, name)) for name in summary),
            ("format", TABLES_FORMAT),
        ],
    }
