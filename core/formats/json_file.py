"""Trunkline's own JSON files: a result with its problem, or a problem alone."""

import json
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, fields
from typing import get_args

from trunkline.core.analysis.claimed_circuits import ClaimedLink
from trunkline.core.analysis.failures import Failure, hazard_id
from trunkline.core.analysis.renewal import ACTIONS, BILL_FIGURES, bill_of
from trunkline.core.analysis.verifier import Claim, ClaimedRoute, check_claim
from trunkline.core.design import Action, Design, Lease, Line, parts_of
from trunkline.core.errors import InputError
from trunkline.core.formats.json_problem import (
    Data,
    fingerprint,
    problem_from_data,
    problem_to_data,
    text,
    whole,
)
from trunkline.core.formats.source import blaming
from trunkline.core.formats.versions import NEWEST_FORMAT, format_of
from trunkline.core.problem import Link, Problem
from trunkline.core.result import BoundScope, Result, Row
from trunkline.core.routing.rules import route_latency
from trunkline.core.settings import Settings
from trunkline.core.support.text import plain

_FATES = ("hit", "saved", "rerouted", "lost", "local")
_MORE_FIGURES = {name: name for name in ("worst_load", "monthly", "one_off")} | {
    "utilisation": "use"
}
_ROW_FIELDS = tuple(field.name for field in fields(Row))


def write_problem(problem: Problem) -> str:
    """A problem file."""
    return dumps({"format": format_of(problem), "problem": problem_to_data(problem)})


def _link_data(problem: Problem, link: Link, lease: Lease) -> Data:
    data: Data = {"id": link.id, "a": problem.sites[link.a].name, "b": problem.sites[link.b].name}
    data |= _figures(lease, "load", "capacity", "cost") | {"circuits": lease.counts}
    if not problem.has_planning:
        return data
    data |= _figures(lease, "monthly", "one_off") | {"utilisation": lease.use}
    if problem.backup == "shared":
        cause = lease.worst_failure
        data["worst_load"] = plain(lease.worst_load)
        data["worst_failure"] = cause and {"kind": cause.kind, "id": hazard_id(problem, cause)}
    data["lines"] = [
        asdict(line) | _figures(line, "capacity", "monthly", "one_off") for line in lease.lines
    ]
    return data


def _figures(item: object, *names: str) -> Data:
    return {k: None if (value := getattr(item, k)) is None else plain(value) for k in names}


def _route_data(problem: Problem, design: Design) -> Iterator[Data]:
    """A split demand has an entry for each of its parts."""
    ids = [link.id for link in problem.links]
    for index, (demand, backup) in enumerate(zip(problem.demands, design.backups, strict=True)):
        for route, volume in parts_of(problem, design, index):
            data = {"demand": demand.id, "volume": plain(volume), "links": [ids[i] for i in route]}
            if backup:
                data["backup"] = [ids[i] for i in backup]
            if problem.has_planning:
                data["latency"] = plain(route_latency(problem, route))
            yield data


def write_result(result: Result) -> str:
    """A result file, which holds all that is needed to open it again."""
    problem, design = result.problem, result.design
    problem_data = problem_to_data(problem)
    links = [_link_data(problem, problem.links[i], lease) for i, lease in design.leases.items()]
    bill = {"bill": _figures(bill_of(problem, design), *BILL_FIGURES)}
    return dumps(
        {
            "format": format_of(problem),
            "method": result.method,
            "status": result.status,
            "cost": plain(result.cost),
            "lower_bound": plain(result.lower_bound),
            "bound_scope": result.bound_scope,
            "gap": result.gap,
            "seconds": result.seconds,
            "stop_reason": result.stop_reason,
            "engine": result.engine,
            "seed": result.settings.seed,
            "notes": list(result.notes),
            **(bill if problem.has_planning else {}),
            "links": links,
            "routes": list(_route_data(problem, design)),
            "settings": asdict(result.settings),
            "history": [
                {name.rstrip("_"): getattr(row, name) for name in _ROW_FIELDS}
                for row in result.history
            ],
            "problem": problem_data,
            "bound_check": _bound_check(problem_data, result.lower_bound, result.bound_scope),
        }
    )


def write_failures(
    problem: Problem, failures: Sequence[Failure], availability: dict[int, float] | None
) -> str:
    """The analysis of single failures, worst first."""
    ids = [demand.id for demand in problem.demands]
    records = [
        {
            "kind": f.kind,
            "id": hazard_id(problem, f.hazard),
            "name": f.name(problem),
            **{group: plain(getattr(f, f"{group}_traffic")) for group in _FATES},
            "demands": {group: [ids[i] for i in getattr(f, group)] for group in _FATES},
        }
        for f in failures
    ]
    data: Data = {"format": format_of(problem), "traffic": plain(problem.traffic)}
    data["failures"] = records
    if availability is not None:
        data["availability"] = [
            {"demand": ids[i], "availability": a} for i, a in availability.items()
        ]
    return dumps(data)


def _bound_check(problem_data: Data, bound: float, scope: str) -> str:
    """Ties a bound to its problem, since a bound cannot be re-derived as a cost can."""
    return fingerprint(problem_data | {"name": ""}, plain(bound), scope)


def dumps(data: object, indent: str = "") -> str:
    """JSON with one record to a line."""
    inner = indent + " "
    if isinstance(data, dict) and len(indent) < 2 and data:
        lines = (f"{inner}{json.dumps(key)}: {dumps(value, inner)}" for key, value in data.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}" + ("" if indent else "\n")
    if isinstance(data, list) and data and isinstance(data[0], dict):
        return "[\n" + ",\n".join(inner + json.dumps(item) for item in data) + f"\n{indent}]"
    return json.dumps(data)


def parse(content: str, name: str) -> Data:
    """The file's data, once its format number is known to be one that can be read."""
    try:
        data = json.loads(content)
    except json.JSONDecodeError as error:
        raise InputError(f"{name}, line {error.lineno}: broken JSON: {error.msg}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{name}: broken JSON: nested too deeply, or a huge number") from None
    if not isinstance(data, dict) or "format" not in data:
        raise InputError(f"{name}: not a Trunkline file; it has no 'format' number")
    if not isinstance(data["format"], int | float) or not data["format"] >= 1:
        raise InputError(f"{name}: 'format' must be a number from 1, not {data['format']!r:.20}")
    if data["format"] not in range(1, NEWEST_FORMAT + 1):
        raise InputError(f"{name}: format {data['format']!r:.20} needs a newer Trunkline")
    return data


@contextmanager
def _part(name: str, part: str) -> Iterator[None]:
    """Turn whatever damaged data raises into a message that names the file and its part."""
    with blaming(f"{name}, {part}"):
        try:
            yield
        except InputError:
            raise
        except KeyError as error:
            raise InputError(f"{error} is missing or unknown") from None
        except (LookupError, TypeError, ValueError, AttributeError, OverflowError) as error:
            raise InputError(f"damaged: {error}") from None


def read_problem(data: Data, name: str) -> Problem:
    """The problem in a problem file or a result file."""
    with _part(name, "problem"):
        return problem_from_data(data["problem"])


def _finite(value: object) -> float:
    if not isinstance(value, int | float) or not math.isfinite(value):
        raise ValueError(f"expected a finite number, found {value!r:.40}")
    return float(value)


def _optional(value: object) -> float | None:
    return None if value is None else _finite(value)


def read_claim(data: Data, name: str) -> Claim:
    """What a result file says about its design."""
    with _part(name, "summary"):
        claim = Claim(cost=_finite(data["cost"]), lower_bound=_optional(data.get("lower_bound")))
        claim.gap = _optional(data.get("gap"))
        claim.optimal = data.get("status") == "optimal"
        claim.all_routes = data.get("bound_scope") == "all-routes"
    with _part(name, "bill"):
        claim.bill = {k: _optional(v) for k, v in data.get("bill", {}).items() if k in BILL_FIGURES}
    with _part(name, "routes"):
        for route in data["routes"]:
            demand, volume = text(route["demand"]), _optional(route.get("volume"))
            links, latency = list(map(text, route["links"])), _optional(route.get("latency"))
            claim.routes.setdefault(demand, []).append(ClaimedRoute(links, volume, None, latency))
            if route.get("backup"):
                backup = ClaimedRoute(list(map(text, route["backup"])))
                claim.backups.setdefault(demand, []).append(backup)
    with _part(name, "links"):
        if "links" in data:
            claim.links = {text(link["id"]): _claimed_link(link) for link in data["links"]}
        for link in (link for link in data.get("links", ()) if "worst_failure" in link):
            cause = link["worst_failure"]
            named = None if cause is None else (text(cause["kind"]), text(cause["id"]))
            claim.worst_failures[text(link["id"])] = named
    return claim


def _action(value: object) -> Action:
    for action in ACTIONS:
        if value == action:
            return action
    raise ValueError(f"an action is {' or '.join(ACTIONS)}, not {value!r:.40}")


def _claimed_link(data: Data) -> ClaimedLink:
    figures = {name: _finite(data[name]) for name in ("load", "cost")}
    figures |= {name: _finite(data[key]) for key, name in _MORE_FIGURES.items() if key in data}
    lines = [
        Line(
            _action(line["action"]),
            text(line["circuit"]),
            _finite(line["capacity"]),
            whole(line["count"]),
            text(line["carrier"]),
            _finite(line["monthly"]),
            _finite(line["one_off"]),
        )
        for line in data.get("lines", ())
    ]
    stated = lines if "lines" in data else None
    return ClaimedLink(figures, _finite(data["capacity"]), dict(data["circuits"]), stated)


def read_result(data: Data, name: str) -> Result:
    """A saved result. Its design is checked and costed again from its routes."""
    problem = read_problem(data, name)
    claim = read_claim(data, name)
    with blaming(name):
        design = check_claim(problem, claim).design
    with _part(name, "settings"):
        settings = Settings(**data["settings"])
    with _part(name, "history"):
        history = tuple(
            Row(
                row["phase"],
                int(row["iteration"]),
                _finite(row["seconds"]),
                _finite(row["dual"]),
                _finite(row["lower_bound"]),
                _optional(row["upper_bound"]),
                _optional(row["lambda"]),
            )
            for row in data["history"]
        )
    with _part(name, "summary"):
        bound, scope = _finite(data["lower_bound"]), data["bound_scope"]
        if scope not in get_args(BoundScope):
            raise ValueError(f"unknown bound_scope {scope!r:.40}")
        notes = tuple(map(text, data["notes"]))
        if data.get("bound_check") != _bound_check(data["problem"], bound, scope):
            bound, notes = 0.0, (*notes, f"{name} was edited, so its lower bound is not trusted.")
        return Result(
            problem=problem,
            settings=settings,
            design=design,
            lower_bound=bound,
            bound_scope=scope,
            seconds=_finite(data["seconds"]),
            stop_reason=text(data["stop_reason"]),
            engine=text(data["engine"]),
            history=history,
            notes=notes,
        )
