"""An audit for programs and spreadsheets: as JSON, and as tables of unrounded figures."""

import math

from trunkline.core.analysis.audit import Audit, Finding, LinkUse
from trunkline.core.analysis.failures import hazard_id, hazard_name
from trunkline.core.formats.json_values import Data, dumps
from trunkline.core.formats.reports import audit_words
from trunkline.core.formats.tables.sheet import Grid, Value
from trunkline.core.formats.versions import NEWEST_FORMAT
from trunkline.core.problem import Problem
from trunkline.core.routing.rules import Hazard
from trunkline.core.support.text import plain

_LINK_FIGURES = ("capacity", "metric", "reverse_metric", "load", "reverse_load", "utilisation")
_MEASURED = ("measured_load", "measured_reverse_load")


def write_audit(audit: Audit) -> str:
    """Its figures, its links in the problem's order, and its failures, worst first."""
    problem = audit.problem
    links = [
        _link(audit, use) | {"worst_failure": _hazard(problem, use.worst_failure)}
        for use in audit.links
    ]
    data: Data = {"format": NEWEST_FORMAT, "name": problem.name, "unit": problem.unit}
    data |= {} if audit.period is None else {"period": audit.period + 1}
    data |= {"traffic": plain(problem.traffic), "holds": audit.holds} | _figures(audit)
    data |= {"sizing": problem.sizing} if problem.times else {}
    data |= {"estimated": problem.is_estimated} | _harm(problem, audit.normal) | {"links": links}
    data["failures"] = [
        (_hazard(problem, each.failure) or {})
        | {"max_utilisation": each.utilisation, "local": plain(each.local)}
        | _harm(problem, each)
        for each in audit.failures
    ]
    data["over_limits"] = [
        {"demand": problem.demands[number].id, "hops": hops, "latency": latency}
        for number, hops, latency in audit.detours
    ]
    return dumps(data | {"notes": [*problem.notes, *audit.notes]})


def audit_tables(audit: Audit) -> dict[str, Grid]:
    """A summary, the links with the fullest first, the failures, and demands over their limits."""
    tables = {"summary": _summary(audit), "loads": link_table(audit)}
    if audit.failures:
        tables["failures"] = _failure_table(audit)
    if audit.counters:
        tables["measured"] = audit_words.counters_grid(audit)
    if audit.detours:
        tables["over limits"] = audit_words.detours_grid(audit)
    return tables


def link_table(audit: Audit) -> Grid:
    """A row for each link."""
    names, classes = audit_words.link_names(audit), audit_words.fullness(audit)
    records = [
        _link(audit, use)
        | {"worst_failure": audit_words.failure_name(audit, use.worst_failure, names)}
        | {"finding": str(classes[use.link]), "unit": audit.problem.unit}
        | ({"demands": "estimated"} if audit.problem.is_estimated else {})
        | ({} if audit.period is None else {"period": audit.period + 1})
        for use in audit_words.fullest_first(audit)
    ]
    header = ("link", "from", "to", *list(records[0])[3:])
    return [header, *(tuple(record.values()) for record in records)]


def _figures(audit: Audit) -> dict[str, float | None]:
    """What was not worked out, and a headroom without end, are None."""
    figures = {
        "max_utilisation": audit.max_utilisation,
        "worst_utilisation": audit.worst_utilisation if audit.failures else None,
        "headroom": audit.headroom,
        "normal_headroom": audit.normal_headroom,
    }
    return {name: None if value == math.inf else value for name, value in figures.items()}


def _link(audit: Audit, use: LinkUse) -> Data:
    sites, link = audit.problem.sites, audit.problem.links[use.link]
    figures = {name: getattr(use, name) for name in (*_LINK_FIGURES, "cap", "failure_cap")}
    figures["worst_utilisation"] = use.worst_utilisation if audit.failures else None
    if audit.counters:
        figures |= {name: getattr(link, name) for name in _MEASURED}
    ends: Data = {"id": link.id, "a": sites[link.a].name, "b": sites[link.b].name}
    data = ends | {name: None if v is None else plain(v) for name, v in figures.items()}
    if series := audit.over_time.get(use.link):
        data |= {"peak": plain(series.peak), "peak_time": series.peak_time or None}
        data |= {"percentile_95": plain(series.percentile_95)}
    return data


def _hazard(problem: Problem, hazard: Hazard | None) -> Data | None:
    if hazard is None:
        return None
    names = {"id": hazard_id(problem, hazard), "name": hazard_name(problem, hazard)}
    return {"kind": hazard.kind} | names


def _harm(problem: Problem, finding: Finding) -> Data:
    return {
        "cut_off": plain(finding.no_path),
        "sites_cut_off": [problem.sites[site].name for site in finding.isolated],
        "no_room": plain(finding.no_room),
        "overloaded": [problem.links[index].id for index in finding.overloaded],
    }


def _summary(audit: Audit) -> Grid:
    notes = (*audit_words.assumptions(audit), *audit.notes, *audit.problem.notes)
    return [
        ("item", "value"),
        ("problem", audit.problem.name),
        ("audited", audit_words.subject(audit)),
        ("verdict", audit_words.verdict(audit)),
        *((label.lower(), words) for label, words in audit_words.findings(audit)),
        *(row for row in _figures(audit).items() if row[1] is not None),
        *(("note", text) for text in notes),
    ]


def _failure_table(audit: Audit) -> Grid:
    problem, names = audit.problem, audit_words.link_names(audit)

    def row(each: Finding) -> tuple[Value, ...]:
        sites = "; ".join(problem.sites[site].name for site in each.isolated)
        harm = each.no_path, each.no_room, len(each.overloaded), each.utilisation
        busiest = "" if each.busiest is None else names[each.busiest]
        return (
            audit_words.failure_name(audit, each.failure, names),
            *harm,
            busiest,
            sites,
            problem.unit,
        )

    header = ("failure", "no_path", "no_room", "links_over_cap", "max_utilisation", "busiest_link")
    return [(*header, "sites_cut_off", "unit"), *map(row, audit.failures)]
