"""A result as tables, for CSV files, workbooks and pages."""

from collections.abc import Sequence

from trunkline.core.design import Design
from trunkline.core.formats.tables.sheet import Grid, Value
from trunkline.core.formats.versions import format_of
from trunkline.core.problem import Demand, Link, Problem, Route
from trunkline.core.result import Result


def _ends(problem: Problem, item: Link | Demand) -> tuple[str, str]:
    return problem.sites[item.a].name, problem.sites[item.b].name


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
            ("format", format_of(problem)),
        ],
    }
