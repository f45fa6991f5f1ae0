"""The tables that both the app and the commands show, as plain values."""

import re
from collections.abc import Sequence
from itertools import islice

from rich.text import Text

from trunkline.core.analysis.comparison import Change
from trunkline.core.analysis.failures import Failure, worst_loss
from trunkline.core.design import Design
from trunkline.core.formats.reports.tables import route_words
from trunkline.core.formats.tables.sheet import Grid, Value
from trunkline.core.problem import Problem
from trunkline.core.result import Result, Row, relative_gap
from trunkline.core.support.text import amount, counted, percent, printable

_FIGURES = re.compile(r"((?:^-)?[0-9]+(?:\.[0-9]+)?)")

ROW_HEADER = ("phase", "iteration", "dual", "upper bound", "lambda")
FAILURE_KEY = (
    "Lost has no way round. On spare could be rerouted over unused capacity.",
    "On backup switches at once. Ends there starts or ends at the failed site.",
)


def shown(value: Value) -> str:
    """A cell or message as harmless text."""
    return amount(value) if isinstance(value, int | float) else printable(value or "")


def sort_key(value: Value) -> tuple[object, ...]:
    """Orders figures by size, also where they stand in text, as in "9 %" or "site 10"."""
    if isinstance(value, int | float):
        return ("", value)
    parts = _FIGURES.split((value or "").casefold())
    return tuple(float(part) if i % 2 else part for i, part in enumerate(parts))


def figures(design: Design | None, bound: float, scope: str) -> Text:
    """Cost, bound and gap in a line."""
    cost, gap = (
        (amount(design.cost), percent(relative_gap(design.cost, bound), 2)) if design else "--"
    )
    limited = " (candidates)" * (scope != "all-routes")
    return Text.assemble(
        "Cost ",
        (cost, "bold"),
        "  Bound ",
        (amount(bound), "bold"),
        limited,
        "  Gap ",
        (gap, "bold"),
    )


def describe_saving(result: Result, earlier: Result | None = None) -> str:
    """What the result saves on an earlier run or, without one, on its own classic opening."""
    opening = [row.upper_bound for row in result.history if row.phase == "classic"]
    before, what = (earlier.cost, f"the {earlier.method} run's") if earlier else (None, "")
    if opening and not earlier and result.method != "classic":
        before, what = opening[-1], "the classic method's"
    if not before or result.cost >= before:
        return ""
    saved = before - result.cost
    return f"Saves {amount(saved)} ({percent(saved / before)}) on {what} {amount(before)}."


def describe_problem(problem: Problem) -> str:
    """Its size, in a line."""
    protected = sum(demand.protect for demand in problem.demands)
    return (
        f"{counted(len(problem.sites), 'site')}, {counted(len(problem.links), 'candidate link')}, "
        f"{counted(len(problem.demands), 'demand')}"
        + (f" ({protected} protected)" if protected else "")
        + f", traffic {amount(problem.traffic)}"
    )


def describe_losses(problem: Problem, failures: Sequence[Failure]) -> str:
    """The worst cases, in a line."""
    link, site = (worst_loss(failures, kind) for kind in ("link", "site"))
    total = problem.traffic or 1.0
    return (
        f"Worst loss: {amount(link)} ({percent(link / total)}) to a link, "
        f"{amount(site)} ({percent(site / total)}) in transit to a site."
    )


def history_row(row: Row) -> tuple[str, ...]:
    """One line of the live table."""
    upper = "-" if row.upper_bound is None else amount(row.upper_bound)
    lambda_ = "-" if row.lambda_ is None else f"{row.lambda_:.4g}"
    return row.phase, str(row.iteration), f"{row.dual:.2f}", upper, lambda_


def demands_grid(problem: Problem) -> Grid:
    """The traffic, with hop limits and protection if any demand has them."""
    demands = problem.demands
    width = 4 if problem.protected or any(demand.max_hops for demand in demands) else 2
    rows = ((problem.pair(d), d.volume, d.max_hops, "yes" * d.protect) for d in demands)
    return [("demand", "traffic", "hops", "protect")[:width], *(row[:width] for row in rows)]


def sites_grid(problem: Problem, design: Design) -> Grid:
    """Each site's links, its own traffic, and the traffic that only passes through."""
    links, own, load = ([0.0] * len(problem.sites) for _ in range(3))
    for index, lease in design.leases.items():
        for site in (problem.links[index].a, problem.links[index].b):
            links[site], load[site] = links[site] + 1, load[site] + lease.load
    for demand, backup in zip(problem.demands, design.backups, strict=True):
        for site in (demand.a, demand.b):
            own[site] += demand.volume
            load[site] -= demand.volume * (1 + bool(backup))
    transit = (round(rest / 2, 6) for rest in load)
    rows = zip((site.name for site in problem.sites), links, own, transit, strict=True)
    return [("site", "links", "traffic", "transit"), *rows]


def links_grid(problem: Problem, design: Design, most: int | None = None) -> Grid:
    """The leased links, in the order of `design.leases`."""
    rows = (
        (problem.pair(problem.links[i]), lease.label, lease.load, percent(lease.use, 0), lease.cost)
        for i, lease in islice(design.leases.items(), most)
    )
    return [("link", "circuits", "load", "use", "cost"), *rows]


def routes_grid(problem: Problem, design: Design, most: int | None = None) -> Grid:
    """Every demand's route, and its backup if any demand has one."""
    width = 4 if any(design.backups) else 3
    rows = (
        (problem.pair(d), d.volume, route_words(problem, d, route), route_words(problem, d, backup))
        for d, route, backup in zip(problem.demands, design.routes, design.backups, strict=True)
    )
    return [
        ("demand", "traffic", "route", "backup")[:width],
        *(row[:width] for row in islice(rows, most)),
    ]


def failures_grid(problem: Problem, failures: Sequence[Failure]) -> Grid:
    """The traffic that each failure costs."""
    rows = (
        (
            f"{f.kind} {f.name(problem)}",
            len(f.hit),
            f.lost_traffic,
            f.rerouted_traffic,
            f.saved_traffic,
            f.local_traffic,
        )
        for f in failures
    )
    return [("failure", "demands", "lost", "on spare", "on backup", "ends there"), *rows]


def availability_grid(problem: Problem, availability: dict[int, float]) -> Grid:
    """Each demand's availability, in the order given."""
    rows = (
        (
            problem.pair(problem.demands[i]),
            problem.demands[i].volume,
            percent(up, 5),
            (1 - up) * 8766,
        )
        for i, up in availability.items()
    )
    return [("demand", "traffic", "availability", "hours down/yr"), *rows]


def changes_grid(changes: Sequence[Change]) -> Grid:
    """What changed on each link, and what that costs."""
    rows = ((c.pair, c.kind, c.before.label, c.after.label, c.cost) for c in changes)
    return [("link", "change", "before", "after", "cost"), *rows]
