"""An audit in the sentences and tables that the command, the app and the page all show."""

import math
from collections.abc import Iterator, Mapping, Sequence
from enum import StrEnum

from trunkline.core.analysis.audit import Audit, Finding, LinkUse, Snapshot
from trunkline.core.analysis.busy_times import LoadOverTime
from trunkline.core.analysis.estimate import Counter, misfit, unmet
from trunkline.core.analysis.failures import hazard_name
from trunkline.core.formats.reports.listings import names_of_links, only
from trunkline.core.formats.reports.wording import unit_words
from trunkline.core.formats.summary import counted_sites, demand_noun
from trunkline.core.formats.tables.sheet import Grid, Value
from trunkline.core.problem import Problem
from trunkline.core.routing.rules import Hazard, limits_of, over_latency
from trunkline.core.routing.shortest import ROUNDING
from trunkline.core.routing.ways import ways_of
from trunkline.core.support.text import grouped, percent

FAILURE_KEY = (
    "No path is the traffic that is cut off, which only another link would help.",
    "No room is the most by which one link passes its cap.",
)
_MOST_NAMED = 4
_WHOLE_FROM = 10_000  # loads, whose fractions would only widen a column
_BUSY = 0.8  # of the cap


class Fullness(StrEnum):
    """The classes of links on a map, the gravest first."""

    OVER = "over its cap"
    OVER_IN_A_FAILURE = "over its cap in a failure"
    BUSY = "near its cap"
    FINE = "well within its cap"


def fullness(audit: Audit) -> dict[int, Fullness]:
    """The class of each link, by its position."""
    in_a_failure = {index for finding in audit.failures for index in finding.overloaded}
    found = {k.link: Fullness.BUSY if k.pressure > _BUSY else Fullness.FINE for k in audit.links}
    found |= dict.fromkeys(in_a_failure, Fullness.OVER_IN_A_FAILURE)
    return found | dict.fromkeys(audit.normal.overloaded, Fullness.OVER)


def fullness_in(audit: Audit, state: Snapshot) -> dict[int, Fullness]:
    """The same in one state, for the links that are then up."""
    caps = {k.link: k.failure_cap if state.finding.failure else k.cap for k in audit.links}
    found = {
        index: Fullness.BUSY if use > _BUSY * caps[index] else Fullness.FINE
        for index, use in state.utilisation.items()
    }
    return found | dict.fromkeys(state.finding.overloaded, Fullness.OVER)


def subject(audit: Audit) -> str:
    """What was audited, in a line."""
    problem, links = audit.problem, _many(len(audit.links), "link")
    return (
        f"{counted_sites(problem)}, {links} {'as planned' if audit.design else 'in service'}, "
        f"{_many(len(problem.demands), demand_noun(problem))}, "
        f"traffic {_traffic(audit, problem.traffic)}"
    )


def verdict(audit: Audit) -> str:
    """The answer, in a sentence."""
    normal, tried = audit.normal, len(audit.failures)
    overloading = sum(bool(each.overloaded) for each in audit.failures)
    cutting = len(_cutting(audit))
    faults = [f"{_traffic(audit, normal.no_path)} of traffic has no path"] * bool(normal.no_path)
    if over := len(normal.overloaded):
        faults.append(
            "1 link is over its cap" if over == 1 else f"{over:,} links are over their caps"
        )
    if faults:
        return f"With nothing failed, {' and '.join(faults)}."
    if not tried:
        return "With nothing failed, every link is within its cap."
    if overloading:
        which = _some_of(overloading, tried)
        return f"Every link is within its cap, but {which} would put one over it."
    but = f", but {_some_of(cutting, tried)} would cut traffic off" * bool(cutting)
    return f"Every link stays within its cap in any single failure{but}."


def findings(audit: Audit) -> list[tuple[str, str]]:
    """The figures behind the verdict, each with a label."""
    names, normal = link_names(audit), audit.normal
    found = [("Highest use", f"{_highest(audit, normal, names)}, with nothing failed")]
    if audit.failures:
        worst = max(audit.failures, key=lambda finding: finding.utilisation)
        when = (
            f"{_highest(audit, worst, names)}, if {failure_name(audit, worst.failure, names)} fails"
        )
        is_raised = worst.utilisation > normal.utilisation * (1 + ROUNDING)
        found.append(("In a failure", when if is_raised else "no higher"))
    if normal.no_path:
        found.append(("No path", _unreached(audit)))
    if cutting := _cutting(audit):
        worst = max(cutting, key=lambda finding: finding.no_path)
        whose = f", which isolates {_listed(audit, worst.isolated)}" * bool(worst.isolated)
        cause = failure_name(audit, worst.failure, names)
        found.append(("Cut off", f"{_traffic(audit, worst.no_path)} if {cause} fails{whose}"))
    if audit.detours:
        broken = _many(len(audit.detours), "demand")
        found.append(("Limits", f"on hops or latency are broken for {broken}"))
    if counters := audit.counters:
        far = f"; {len(unmet(counters)):,} of {len(counters):,} disagree" * bool(unmet(counters))
        found.append(("Counters", f"{percent(misfit(counters))} from the computed loads{far}"))
    if audit.over_time:
        found.append(("Busiest time", _busiest_sample(audit, names)))
    return [*found, ("Growth left", _growth(audit))]


def assumptions(audit: Audit) -> Iterator[str]:
    """How the traffic was routed, what failed, and the caps."""
    problem = audit.problem
    yield "Traffic takes the shortest paths by metric, and each site splits it evenly among them."
    yield "A link's load is from its first site to its second."
    if problem.by_samples:
        yield f"Each load is that of its own busiest sample, of {len(problem.times):,}."
    elif problem.times:
        yield (
            "Loads add up each demand's own peak or percentile, whenever it comes. With --sizing "
            "samples they are each link's busiest sample."
        )
    if ways_of(problem).pooled:
        yield "Each demand flows both ways in full, and each way has the link's whole capacity."
    if audit.failures:
        kinds = {finding.failure.kind for finding in audit.failures if finding.failure}
        tried = "link" + " and each risk group" * ("risk" in kinds)
        if "site" in kinds:
            yield f"Each site fails in turn, as does each {tried}. Its own traffic is not counted."
        else:
            yield f"Each {tried} fails in turn. Sites do not, unless 'disjoint' is 'site'."
    else:
        yield "No failures were tried."
    caps = f"A link's cap is {100 * problem.max_utilisation:g} % of its capacity"
    caps += ", unless it has its own" * any(k.cap != problem.max_utilisation for k in audit.links)
    if problem.failure_utilisation:
        caps += f", and {100 * problem.failure_utilisation:g} % in a failure"
    yield f"{caps}."


def link_names(audit: Audit) -> dict[int, str]:
    """Each link by its sites, and by its id too if another joins the same two."""
    return names_of_links(audit.problem, (use.link for use in audit.links))


def failure_name(audit: Audit, failure: Hazard | None, names: dict[int, str]) -> str:
    """Such as "link Lyon - Paris" or "risk group river"; nothing if nothing has failed."""
    if failure is None:
        return ""
    if failure.kind == "link":
        return f"link {names[int(failure.key)]}"
    kind = "risk group" if failure.kind == "risk" else "site"
    return f"{kind} {hazard_name(audit.problem, failure)}"


def fullest_first(audit: Audit) -> list[LinkUse]:
    """The links in the order of `links_grid`."""
    classes, ranks = fullness(audit), list(Fullness)
    return sorted(audit.links, key=lambda use: (ranks.index(classes[use.link]), -use.pressure))


def links_grid(audit: Audit) -> Grid:
    """Each link's loads, from its first site and back, and its worst failure."""
    names, classes, tried = link_names(audit), fullness(audit), bool(audit.failures)
    marks = {Fullness.OVER: "yes", Fullness.OVER_IN_A_FAILURE: "in a failure"}
    columns = {
        "link": True,
        "capacity": True,
        "metric": True,
        "metric back": any(use.reverse_metric not in (None, use.metric) for use in audit.links),
        "load": True,
        "load back": not ways_of(audit.problem).one_way,
        "use": True,
        "worst use": tried,
        "over cap": not marks.keys().isdisjoint(classes.values()),
        "worst failure": tried,
    }

    def row(use: LinkUse) -> tuple[Value, ...]:
        given = names[use.link], use.capacity, use.metric, use.reverse_metric
        shares = percent(use.utilisation), percent(use.worst_utilisation)
        words = marks.get(classes[use.link], ""), failure_name(audit, use.worst_failure, names)
        return *given, _rounded(use.load), _rounded(use.reverse_load), *shares, *words

    return only(columns, map(row, fullest_first(audit)))


def samples_grid(audit: Audit) -> Grid:
    """Each link's busiest sample and 95th percentile, with nothing failed."""
    return over_time_grid(audit.problem, audit.over_time, capacities_of(audit))


def capacities_of(audit: Audit) -> dict[int, float]:
    """Each link's capacity, by its position."""
    return {use.link: use.capacity for use in audit.links}


def over_time_grid(
    problem: Problem, loads: Mapping[int, LoadOverTime], capacities: Mapping[int, float]
) -> Grid:
    """The same for any links that have these capacities."""
    names = names_of_links(problem, capacities)
    rows: list[Sequence[Value]] = [("link", "peak", "use", "at", "95th percentile", "95th use")]
    for index in busiest_first(loads, capacities):
        series = loads[index]
        peak, usual = (
            (_rounded(load), percent(load / capacities[index]))
            for load in (series.peak, series.percentile_95)
        )
        rows.append((names[index], *peak, series.peak_time, *usual))
    return rows


def busiest_first(loads: Mapping[int, LoadOverTime], capacities: Mapping[int, float]) -> list[int]:
    """The links in the order of `over_time_grid`."""
    return sorted(capacities if loads else (), key=lambda i: -loads[i].peak / capacities[i])


def _busiest_sample(audit: Audit, names: dict[int, str]) -> str:
    capacities = capacities_of(audit)
    index = busiest_first(audit.over_time, capacities)[0]
    if not (series := audit.over_time[index]).peak:
        return "no link has a load"
    return f"{percent(series.peak / capacities[index])} on {names[index]}, at {series.peak_time}"


def failures_grid(audit: Audit, failures: Sequence[Finding]) -> Grid:
    """What each of these failures cuts off and overloads."""
    names = link_names(audit)
    columns = dict.fromkeys(("failure", "no path", "no room", "links over", "highest use"), True)
    columns |= {"on": True, "sites cut off": any(each.isolated for each in failures)}
    rows = (
        (
            failure_name(audit, each.failure, names),
            _rounded(each.no_path),
            _rounded(each.no_room),
            len(each.overloaded),
            percent(each.utilisation),
            "" if each.busiest is None else names[each.busiest],
            _listed(audit, each.isolated),
        )
        for each in failures
    )
    return only(columns, rows)


def harmful(audit: Audit) -> list[Finding]:
    """The failures that cut traffic off, or bring an overload or worsen the largest."""
    normal, over = audit.normal, set(audit.normal.overloaded)
    return [
        each
        for each in audit.failures
        if each.no_path > normal.no_path
        or not over.issuperset(each.overloaded)
        or each.no_room > normal.no_room + ROUNDING * audit.problem.traffic
    ]


def detours_grid(audit: Audit) -> Grid:
    """The demands with a shortest path that breaks a limit."""
    rows: list[Sequence[Value]] = [("demand", "traffic", "its longest path")]
    for number, hops, latency in audit.detours:
        demand = audit.problem.demands[number]
        limits = limits_of(demand)
        faults = [f"has {hops} links, over its limit of {limits.hops}"] * (hops > limits.hops)
        faults += [f"takes {over_latency(latency, demand)}"] * (latency > limits.latency)
        rows.append((audit.problem.pair(demand), demand.volume, " and ".join(faults)))
    return rows


def furthest_first(audit: Audit) -> list[Counter]:
    """The counters in the order of `counters_grid`."""
    return sorted(audit.counters, key=lambda each: -abs(each.measured - each.computed))


def counters_grid(audit: Audit) -> Grid:
    """Each measured load beside the computed one, the furthest apart first."""
    problem = audit.problem
    rows: list[Sequence[Value]] = [("link", "from", "to", "measured", "computed", "difference")]
    for link, a, b, measured, computed in furthest_first(audit):
        if link is not None and a is not None and b is not None:
            names = problem.links[link].id, problem.sites[a].name, problem.sites[b].name
            rows.append((*names, measured, computed, computed - measured))
    return rows


def sections(audit: Audit) -> dict[str, Grid]:
    """The tables that have any rows, by their titles."""
    grids = {
        "Links, the fullest first": links_grid(audit),
        "Loads over time, the busiest first": samples_grid(audit),
        "Demands over their limits": detours_grid(audit),
        "Failures that do harm, the worst first": failures_grid(audit, harmful(audit)),
    }
    if not audit.problem.is_estimated or unmet(audit.counters):
        grids["Measured beside computed, the furthest first"] = counters_grid(audit)
    return {title: grid for title, grid in grids.items() if grid[1:]}


def _cutting(audit: Audit) -> list[Finding]:
    return [each for each in audit.failures if each.no_path > audit.normal.no_path]


def _highest(audit: Audit, finding: Finding, names: dict[int, str]) -> str:
    """Such as "90.0 % on Lyon - Paris (cap 70 %)"."""
    for use in (use for use in audit.links if use.link == finding.busiest):
        cap = use.failure_cap if finding.failure else use.cap
        where = f"{percent(finding.utilisation)} on {names[use.link]}"
        return where + f" (cap {100 * cap:g} %)" * (cap < 1)
    return percent(0)


def _unreached(audit: Audit) -> str:
    problem, cut_off = audit.problem, audit.at().cut_off
    first = problem.describe(problem.demands[cut_off[0]])
    which = first + f" and {len(cut_off) - 1:,} more" * (len(cut_off) > 1)
    if isolated := audit.normal.isolated:
        return f"for {which}: no links that are up join {_listed(audit, isolated)} to the rest"
    return f"for {which}: every way goes against a link or through a site without transit"


def _growth(audit: Audit) -> str:
    if audit.headroom == math.inf:
        return "no link has a load"
    normal, worst = map(_change_allowed, (audit.normal_headroom, audit.headroom))
    if audit.normal.overloaded:
        further = f", and by {percent(-worst)} for the worst failure" * (worst < normal)
        return f"none: traffic must fall by {percent(-normal)}{further}"
    then = f"; {percent(worst) if worst >= 0 else 'none'} in the worst failure"
    return f"{percent(normal)} with nothing failed" + then * bool(audit.failures)


def _change_allowed(headroom: float) -> float:
    """The share by which traffic may grow, rounded down to what a report shows."""
    return math.floor(1000 * (headroom - 1) + 1e-8) / 1000


def _listed(audit: Audit, sites: Sequence[int]) -> str:
    shown = sites if len(sites) <= _MOST_NAMED else sites[: _MOST_NAMED - 1]
    more = f" and {len(sites) - len(shown):,} more" * (len(shown) < len(sites))
    return ", ".join(audit.problem.sites[site].name for site in shown) + more


def _rounded(load: float) -> float:
    return round(load) if load >= _WHOLE_FROM else load


def _some_of(count: int, tried: int) -> str:
    return f"{count:,} of {_many(tried, 'failure')}"


def _many(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _traffic(audit: Audit, value: float) -> str:
    return f"{grouped(value)} {unit_words(audit.problem, value)}".rstrip()
