"""A design for one period as JSON data: its bill, its links and its routes."""

from collections.abc import Iterator
from dataclasses import fields

from trunkline.core.analysis.failures import hazard_id
from trunkline.core.analysis.renewal import BILL_FIGURES, PORT_FIGURES, bill_of
from trunkline.core.design import Design, Line, parts_of
from trunkline.core.formats.json_values import Data
from trunkline.core.formats.versions import has_contracts, is_detailed
from trunkline.core.problem import Problem
from trunkline.core.routing.rules import route_latency
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.support.text import plain

LINK_PORTS = ("port_monthly", "port_one_off")
LINE_FIELDS = tuple(field.name for field in fields(Line) if not field.kw_only)


def design_data(problem: Problem, design: Design) -> Data:
    """Its fields in a result file."""
    bill = figures(bill_of(problem, design), *BILL_FIGURES, *PORT_FIGURES * bool(problem.ports))
    return ({"bill": bill} if is_detailed(problem) else {}) | network_data(problem, design, problem)


def network_data(problem: Problem, design: Design, sized: Problem) -> Data:
    """The same without the bill. It carries the traffic of `sized`."""
    links = [_link_data(problem, design, index) for index in design.leases]
    return {"links": links, "routes": list(_route_data(sized, design, is_detailed(problem)))}


def _link_data(problem: Problem, design: Design, index: int) -> Data:
    link, lease = problem.links[index], design.leases[index]
    data: Data = {"id": link.id, "a": problem.sites[link.a].name, "b": problem.sites[link.b].name}
    data |= figures(lease, "load", "capacity", "cost") | {"circuits": lease.counts}
    data |= metric_data(design, index)
    if not is_detailed(problem):
        return data
    data |= figures(lease, "monthly", "one_off") | {"utilisation": lease.use}
    if problem.by_samples:
        data["busiest"] = problem.time_at(lease.time) or None
        if scheme_of(problem).shared:
            data["worst_time"] = problem.time_at(lease.worst_time) or None
    if scheme_of(problem).shared:
        cause = lease.worst_failure
        data["worst_load"] = plain(lease.worst_load)
        data["worst_failure"] = cause and {"kind": cause.kind, "id": hazard_id(problem, cause)}
    data["lines"] = [_line_data(problem, line) for line in lease.lines]
    return data | (figures(lease, *LINK_PORTS) if problem.ports else {})


def metric_data(design: Design, index: int) -> Data:
    """A link's `metric` if it is up, and its `reverse_metric` if that differs."""
    if index not in design.metrics:
        return {}
    there, back = design.metrics[index]
    return {"metric": there} | ({} if back in (there, None) else {"reverse_metric": back})


def _line_data(problem: Problem, line: Line) -> Data:
    data = {name: getattr(line, name) for name in LINE_FIELDS}
    data |= figures(line, "capacity", "monthly", "one_off")
    if has_contracts(problem):
        data |= {"reference": line.reference} | figures(line, "term", *LINK_PORTS)
    return data


def figures(item: object, *names: str) -> Data:
    """These of its attributes."""
    return {k: None if (value := getattr(item, k)) is None else plain(value) for k in names}


def _route_data(problem: Problem, design: Design, detailed: bool) -> Iterator[Data]:
    """A split demand has an entry for each of its parts. Shortest paths are too many to store."""
    if scheme_of(problem).by_metrics:
        return
    ids = [link.id for link in problem.links]
    for index, (demand, backup) in enumerate(zip(problem.demands, design.backups, strict=True)):
        for route, volume in parts_of(problem, design, index):
            data = {"demand": demand.id, "volume": plain(volume), "links": [ids[i] for i in route]}
            if backup:
                data["backup"] = [ids[i] for i in backup]
            if detailed:
                data["latency"] = plain(route_latency(problem, route))
            yield data
