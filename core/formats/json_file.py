"""Trunkline's own JSON files: a result with its problem, or a problem alone."""

import json
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, fields
from typing import get_args

from trunkline.core.analysis.failures import Failure
from trunkline.core.analysis.verifier import Claim, ClaimedLink, ClaimedRoute, check_claim
from trunkline.core.errors import InputError
from trunkline.core.formats.json_problem import (
    Data,
    fingerprint,
    problem_from_data,
    problem_to_data,
    text,
)
from trunkline.core.formats.source import blaming
from trunkline.core.problem import Problem
from trunkline.core.result import BoundScope, Result, Row
from trunkline.core.settings import Settings
from trunkline.core.support.text import plain

FORMAT = 1
_FATES = ("hit", "saved", "rerouted", "lost", "local")
_ROW_FIELDS = tuple(field.name for field in fields(Row))


def write_problem(problem: Problem) -> str:
    """A problem file."""
    return dumps({"format": FORMAT, "problem": problem_to_data(problem)})


def write_result(result: Result) -> str:
    """A result file, which holds all that is needed to open it again."""
    problem, design = result.problem, result.design
    ids = [link.id for link in problem.links]
    problem_data = problem_to_data(problem)
    links = [
        {
            "id": ids[index],
            "a": problem.sites[problem.links[index].a].name,
            "b": problem.sites[problem.links[index].b].name,
            **{name: plain(getattr(lease, name)) for name in ("load", "capacity", "cost")},
            "circuits": {circuit.name: count for circuit, count in lease.circuits},
        }
        for index, lease in design.leases.items()
    ]
    routes = [
        {"demand": demand.id, "volume": plain(demand.volume), "links": [ids[i] for i in route]}
        | ({"backup": [ids[i] for i in backup]} if backup else {})
        for demand, route, backup in zip(
            problem.demands, design.routes, design.backups, strict=True
        )
    ]
    return dumps(
        {
            "format": FORMAT,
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
            "links": links,
            "routes": routes,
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
            "id": problem.links[f.index].id if f.kind == "link" else f.name(problem),
            "name": f.name(problem),
            **{group: plain(getattr(f, f"{group}_traffic")) for group in _FATES},
            "demands": {group: [ids[i] for i in getattr(f, group)] for group in _FATES},
        }
        for f in failures
    ]
    data: Data = {"format": FORMAT, "traffic": plain(problem.traffic), "failures": records}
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
    if data["format"] != FORMAT:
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
    with _part(name, "routes"):
        for route in data["routes"]:
            demand, volume = text(route["demand"]), _optional(route.get("volume"))
            if demand in claim.routes:
                raise InputError(f"demand {demand} has two routes")
            claim.routes[demand] = ClaimedRoute(list(map(text, route["links"])), volume)
            if route.get("backup"):
                claim.backups[demand] = ClaimedRoute(list(map(text, route["backup"])))
    with _part(name, "links"):
        if "links" in data:
            claim.links = {
                text(link["id"]): ClaimedLink(
                    _finite(link["load"]),
                    _finite(link["capacity"]),
                    _finite(link["cost"]),
                    dict(link["circuits"]),
                )
                for link in data["links"]
            }
    return claim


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
