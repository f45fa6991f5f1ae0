"""A design as tables for people to read: in the terminal, in the app and on the page."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, starmap

from trunkline.core.analysis.failures import hazard_name, single_failures, worst_loss
from trunkline.core.analysis.metric_changes import metric_steps
from trunkline.core.analysis.over_time import each_period, links_leased
from trunkline.core.analysis.protection import KINDS, protection_of
from trunkline.core.analysis.renewal import ACTIONS, is_renewal, plan_steps
from trunkline.core.design import Design, Lease, Line, Part, parts_of
from trunkline.core.formats.reports.wording import unit_words
from trunkline.core.formats.tables.sheet import Grid, Value
from trunkline.core.problem import Demand, Problem, Route
from trunkline.core.result import Result, gap_text
from trunkline.core.routing.metric_rules import metric_words
from trunkline.core.routing.rules import link_latency, route_latency
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.support.text import amount, percent


def only(columns: dict[str, bool], rows: Iterable[Sequence[Value]]) -> Grid:
    """The rows under the names of `columns`, but for the columns that are not wanted."""
    wanted = [at for at, keep in enumerate(columns.values()) if keep]
    return [tuple(row[at] for at in wanted) for row in (tuple(columns), *rows)]


def route_words(problem: Problem, demand: Demand, route: Route) -> str:
    """A route by its sites, such as "Lyon > Dijon > Paris"."""
    return " > ".join(problem.sites[i].name for i in problem.stops(demand, route)) if route else ""


def part_words(problem: Problem, demand: Demand, part: Part) -> str:
    """The same for a part, which may stand for the shortest paths that are too many to list."""
    is_rest = part.volume and not part.route
    return "(other shortest paths)" if is_rest else route_words(problem, demand, part.route)


def part_latency(problem: Problem, part: Part, decimals: int) -> float | None:
    """Its milliseconds, unless it stands for several paths."""
    is_rest = part.volume and not part.route
    return None if is_rest else round(route_latency(problem, part.route), decimals)


def link_names(problem: Problem, design: Design) -> dict[int, str]:
    """Each link of the design by its sites, and by its id too if another joins the same two."""
    return names_of_links(problem, design.leases)


def names_of_links(problem: Problem, positions: Iterable[int]) -> dict[int, str]:
    """The same for any links."""
    links = {index: problem.links[index] for index in positions}
    joining = Counter(frozenset((link.a, link.b)) for link in links.values())
    return {
        index: problem.pair(link) + f" ({link.id})" * (joining[frozenset((link.a, link.b))] > 1)
        for index, link in links.items()
    }


def routed_parts(problem: Problem, design: Design) -> Iterator[tuple[int, Part]]:
    """Each demand's position with each of its parts: the rows of a table of routes."""
    for index in range(len(problem.demands)):
        for part in parts_of(problem, design, index):
            yield index, part


def line_money(line: Line) -> tuple[float, float, float]:
    """What the line adds to its carrier's bill today, to the new one and to the one-off cost."""
    return _money(line, line.monthly, line.one_off)


def port_money(line: Line) -> tuple[float, float, float]:
    """The same for its ports."""
    return _money(line, line.port_monthly, line.port_one_off)


def _money(line: Line, each_monthly: float, each_once: float) -> tuple[float, float, float]:
    monthly = line.count * each_monthly
    today, new = (0.0 if line.action == absent else monthly for absent in ("order", "cancel"))
    return today, new, line.count * each_once


def plan_grid(problem: Problem, design: Design, action: str | None = None) -> Grid:
    """What to keep, cancel and order, in the order of `plan_steps`; or one of the three."""
    steps = [step for step in plan_steps(design) if action in (None, step.line.action)]
    lines = [step.line for step in steps]
    columns = {
        "action": action is None,
        "carrier": any(line.carrier for line in lines),
        "link": True,
        "circuits": True,
        "reference": any(line.reference for line in lines),
        "term": any(line.term for line in lines),
        "today": action == "cancel" or (action is None and is_renewal(problem)),
        "new" if action is None and is_renewal(problem) else "monthly": action != "cancel",
        "one-off": any(line.one_off for line in lines),
        "ports": any(port_money(line)[1] for line in lines),
        "ports one-off": any(line.port_one_off for line in lines),
    }
    names = link_names(problem, design)

    def row(index: int, k: Line) -> tuple[Value, ...]:
        what = k.action, k.carrier or "-", names[index], f"{k.count} x {k.circuit}"
        contract = k.reference, f"{k.term:g} mo" if k.term else ""
        return *what, *contract, *line_money(k), *port_money(k)[1:]

    return only(columns, starmap(row, steps))


def carriers_grid(design: Design) -> Grid:
    """Each carrier's circuits and money, then the ports'. It has no rows if no carrier is named."""
    by_carrier: defaultdict[str, list[Line]] = defaultdict(list)
    for _, line in plan_steps(design):
        by_carrier[line.carrier].append(line)
    rows: list[Sequence[Value]] = [
        (
            carrier or "(not named)",
            *(sum(line.count for line in lines if line.action == action) for action in ACTIONS),
            *map(sum, zip(*map(line_money, lines), strict=True)),
        )
        for carrier, lines in sorted(by_carrier.items(), key=lambda c: (not c[0], c[0].casefold()))
    ]
    ports = [port_money(line) for lines in by_carrier.values() for line in lines]
    if any(map(any, ports)):
        rows.append(("(ports)", *[None] * len(ACTIONS), *map(sum, zip(*ports, strict=True))))
    return [("carrier", *ACTIONS, "today", "new", "one-off"), *(rows if any(by_carrier) else ())]


def metrics_grid(problem: Problem, design: Design) -> Grid:
    """The metrics to configure, beside today's. It has no rows unless routing is by metrics."""
    steps = metric_steps(problem, design) if scheme_of(problem).by_metrics else []
    names, is_running = link_names(problem, design), any(step.today for step in steps)
    columns = {"link": True, "action": any(step.action != "set" for step in steps)}
    rows = (
        (names[k.link], k.action, *(both and metric_words(both) for both in (k.today, k.new)))
        for k in steps
    )
    return only(columns | {"metric today": is_running, "metric": True}, rows)


def worst_failure_words(problem: Problem, lease: Lease) -> str:
    """Such as "risk river"; nothing if no failure raises the link's load."""
    cause = lease.worst_failure
    return f"{cause.kind} {hazard_name(problem, cause)}" if cause else ""


def links_grid(problem: Problem, design: Design, most: int | None = None) -> Grid:
    """The links in the order of `design.leases`; with shared backups, their worst loads too."""
    shared, names = scheme_of(problem).sized_by_failures, link_names(problem, design)
    columns = dict.fromkeys(("link", "circuits", "load", "use"), True)
    columns |= dict.fromkeys(("worst load", "worst use"), shared)
    rows = (
        (
            names[index],
            lease.description if lease.capacity or not lease.taken else "cancelled",
            lease.load,
            percent(lease.use, 0),
            lease.worst_load,
            percent(lease.worst_load / (lease.capacity or 1), 0),
            lease.cost,
            problem.time_at(lease.time),
            worst_failure_words(problem, lease),
        )
        for index, lease in islice(design.leases.items(), most)
    )
    columns |= {"cost": True, "busiest at": problem.by_samples, "worst failure": shared}
    return only(columns, rows)


def routes_grid(problem: Problem, design: Design, most: int | None = None) -> Grid:
    """A row for each of `routed_parts`, with latency, limits and backups where there are any."""
    parts = list(islice(routed_parts(problem, design), most))
    columns = {
        "demand": True,
        "traffic": True,
        "part": bool(design.splits) or any(p.volume < problem.demands[i].volume for i, p in parts),
        "ms": shows_latency(problem),
        "limit": any(demand.max_latency is not None for demand in problem.demands),
        "route": True,
        "backup": any(design.backups),
    }

    def row(index: int, part: Part) -> tuple[Value, ...]:
        demand = problem.demands[index]
        return (
            problem.pair(demand),
            part.volume,
            percent(part.volume / demand.volume, 0) if part.volume < demand.volume else "",
            part_latency(problem, part, 2),
            demand.max_latency,
            part_words(problem, demand, part),
            route_words(problem, demand, design.backups[index]),
        )

    return only(columns, starmap(row, parts))


def shows_latency(problem: Problem) -> bool:
    """Whether it means anything: not where distances are unknown, in no known unit, or all 0."""
    if not all(problem.links[index].has_latency for index in problem.unmeasured):
        return False
    return (problem.has_rules or problem.geographic) and any(
        link_latency(problem, link) or link.distance for link in problem.links
    )


def protection_table(*results: Result) -> list[tuple[str, ...]]:
    """Cost, gap and worst-case losses of each kind of protection, as a header and rows of text."""
    ranked = sorted(results, key=lambda result: KINDS.index(protection_of(result.problem)))
    hazards = {"link": "link", "risk": "risk group", "site": "site"}
    if not ranked[0].problem.has_risks:
        del hazards["risk"]

    def column(result: Result) -> list[str]:
        problem, cheapest = result.problem, ranked[0].cost
        tried = [(single_failures(*each), each[0].traffic or 1.0) for each in each_period(result)]
        losses = (max((worst_loss(f, kind), total) for f, total in tried) for kind in hazards)
        return [
            protection_of(problem).capitalize(),
            amount(result.cost),
            percent(result.cost / cheapest - 1) if cheapest and result is not ranked[0] else "-",
            gap_text(result.gap, result.method),
            str(len(links_leased(result))),
            *(f"{amount(loss)} ({percent(loss / total, 0)})" for loss, total in losses),
        ]

    given = ranked[0].problem
    currency, unit = (f" ({words})" * bool(words) for words in (given.currency, unit_words(given)))
    names = ("Backups", f"Cost{currency}", "Extra cost", "Gap", "Links")
    worst = (f"Worst loss, {words}{unit}" for words in hazards.values())
    return list(zip((*names, *worst), *map(column, ranked), strict=True))
