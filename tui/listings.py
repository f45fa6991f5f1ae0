"""The tables that both the app and the commands show, as plain values."""

import re
from collections.abc import Callable, Sequence

from trunkline.core.analysis.comparison import Change
from trunkline.core.analysis.failures import Failure, worst_loss
from trunkline.core.design import Design
from trunkline.core.formats.reports.listings import only
from trunkline.core.formats.reports.wording import in_column, traffic, unit_words
from trunkline.core.formats.summary import counted_sites, demand_noun
from trunkline.core.formats.tables.sheet import Grid, Value
from trunkline.core.problem import Problem
from trunkline.core.result import Result, Row
from trunkline.core.routing.loads import Flow, link_loads
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.routing.shortest import Routers, loads_by_link
from trunkline.core.routing.ways import ways_of
from trunkline.core.support.text import amount, counted, grouped, percent, printable

_FIGURES = re.compile(r"((?:^-)?[0-9]+(?:,[0-9]{3})*(?:\.[0-9]+)?)")

ROW_HEADER = ("phase", "iteration", "dual", "upper bound", "lambda")
FAILURE_KEY = (
    "Lost has either no path left, or no room on the paths that are.",
    "On spare could be rerouted over unused capacity.",
    "On backup switches at once. Ends there starts or ends at the failed site.",
)


def shown(value: Value) -> str:
    """A cell or message as harmless text."""
    return amount(value) if isinstance(value, int | float) else printable(value or "")


def cell_text(value: Value, decimals: int) -> str:
    """The same, with a figure's point in line with its column's."""
    return in_column(value, decimals) if isinstance(value, int | float) else shown(value)


def sort_key(value: Value) -> tuple[object, ...]:
    """Orders figures by size, also where they stand in text, as in "9 %" or "site 10"."""
    if isinstance(value, int | float):
        return ("", value)
    parts = _FIGURES.split((value or "").casefold())
    return tuple(float(part.replace(",", "")) if i % 2 else part for i, part in enumerate(parts))


def describe_saving(result: Result, figure: Callable[[float], str] = amount) -> str:
    """What the result saves on its own classic opening."""
    opening = [row.upper_bound for row in result.history if row.phase == "classic"]
    before = opening[-1] if opening and result.method != "classic" else None
    if not before or result.cost >= before:
        return ""
    saved = f"{figure(before - result.cost)} {result.problem.currency}".rstrip()
    share = percent(1 - result.cost / before)
    return f"Saves {saved} ({share}) on the classic method's {figure(before)}."


def describe_problem(problem: Problem) -> str:
    """Its size, in a line."""
    protected = sum(demand.protect for demand in problem.demands)
    return (
        f"{counted_sites(problem)}, {counted(len(problem.links), 'candidate link')}, "
        f"{counted(len(problem.demands), demand_noun(problem))}"
        + (f" ({protected} protected)" if protected else "")
        + f", traffic {grouped(problem.traffic)} {unit_words(problem, problem.traffic)}".rstrip()
    )


def worst_losses(failures: Sequence[Failure]) -> dict[str, float]:
    """The most that a link, a risk group if there is one, and a site could lose."""
    has_risks = any(failure.kind == "risk" for failure in failures)
    kinds = ("link", "risk", "site") if has_risks else ("link", "site")
    return {kind: worst_loss(failures, kind) for kind in kinds}


def describe_losses(problem: Problem, failures: Sequence[Failure]) -> str:
    """The worst cases, in a line."""
    causes = {"link": "to a link", "risk": "to a risk group", "site": "in transit to a site"}
    words = (
        f"{traffic(problem, loss)} ({percent(loss / (problem.traffic or 1))}) {causes[kind]}"
        for kind, loss in worst_losses(failures).items()
    )
    return f"Worst loss: {', '.join(words)}."


def history_row(row: Row) -> tuple[str, ...]:
    """One line of the live table."""
    upper = "-" if row.upper_bound is None else amount(row.upper_bound)
    lambda_ = "-" if row.lambda_ is None else f"{row.lambda_:.4g}"
    return row.phase, str(row.iteration), f"{row.dual:.2f}", upper, lambda_


def demands_grid(problem: Problem) -> Grid:
    """The traffic, with limits and protection if any demand has them."""
    demands = problem.demands
    columns = {
        "demand": True,
        "traffic": True,
        "hops": any(demand.max_hops for demand in demands),
        "max ms": any(demand.max_latency is not None for demand in demands),
        "protect": problem.protected,
    }
    rows = (
        (problem.pair(d), d.volume, d.max_hops, d.max_latency, "yes" * d.protect) for d in demands
    )
    return only(columns, rows)


def sites_grid(problem: Problem, design: Design) -> Grid:
    """Each site's links, its own traffic, and the traffic that only passes through."""
    links, own, load = ([0.0] * len(problem.sites) for _ in range(3))
    carried = {index: lease.carried for index, lease in design.leases.items()}
    if problem.by_samples:  # the sites' own traffic is at its peaks, and so must the links' be
        problem = problem.without_samples()
        carried = _carried_at_peaks(problem, design)
    if design.metrics and ways_of(problem).pooled:  # a lease has the larger way, and not the mean
        ways = Routers(problem, design.metrics).normal.loads
        carried |= zip(sorted(design.metrics), ways.mean(axis=1).tolist(), strict=True)
    for index, lease in design.leases.items():
        for site in (problem.links[index].a, problem.links[index].b):
            links[site] += lease.capacity > 0
            load[site] += carried[index]
    shared = scheme_of(problem).shared
    for demand, backup in zip(problem.demands, design.backups, strict=True):
        for site in (demand.a, demand.b):
            own[site] += demand.volume
            load[site] -= demand.volume * (1 + (bool(backup) and not shared))
    transit = (round(rest / 2, 6) for rest in load)
    rows = zip((site.name for site in problem.sites), links, own, transit, strict=True)
    return [("site", "links", "traffic", "transit"), *rows]


def _carried_at_peaks(problem: Problem, design: Design) -> dict[int, float]:
    if design.metrics:
        loads = loads_by_link(Routers(problem, design.metrics))
    else:
        routed = zip(problem.demands, design.routes, design.backups, strict=True)
        loads = link_loads(problem, [Flow(d, d.volume, *routes) for d, *routes in routed])
    return {index: loads[index].carried if index in loads else 0.0 for index in design.leases}


def failures_grid(problem: Problem, failures: Sequence[Failure]) -> Grid:
    """The traffic that each failure costs."""
    rows = (
        (
            f"{f.kind} {f.name(problem)}",
            len(f.hit),
            f.lost_traffic,
            f.no_path_traffic,
            f.no_room_traffic,
            f.rerouted_traffic,
            f.saved_traffic,
            f.local_traffic,
        )
        for f in failures
    )
    fates = ("lost", "no path", "no room", "on spare", "on backup", "ends there")
    return [("failure", "demands", *fates), *rows]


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


def changes_grid(changes: Sequence[Change], *, bills: bool = True) -> Grid:
    """What changed on each link, and what that adds to the monthly bill and to the cost."""
    one_offs = any(c.before.one_off or c.after.one_off for c in changes)
    columns = dict.fromkeys(("link", "change", "before", "after"), True)
    rows = (
        (
            c.pair,
            c.kind,
            c.before.description,
            c.after.description,
            c.after.monthly - c.before.monthly,
            c.cost,
        )
        for c in changes
    )
    return only(columns | {"monthly bill": one_offs and bills, "cost": True}, rows)
