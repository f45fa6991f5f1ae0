"""Trunkline's own JSON files: a result with its problem, or a problem alone."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, fields
from functools import partial
from typing import get_args

from trunkline.core.analysis.claimed_circuits import ClaimedLink
from trunkline.core.analysis.failures import Failure, hazard_id
from trunkline.core.analysis.idle_links import corrected, overcharges
from trunkline.core.analysis.over_time import compared_with
from trunkline.core.analysis.renewal import ACTIONS, BILL_FIGURES, PORT_FIGURES
from trunkline.core.analysis.verifier import Claim, ClaimedRoute, check_claim
from trunkline.core.columns import SETTINGS
from trunkline.core.design import Line
from trunkline.core.errors import InputError
from trunkline.core.formats import json_calendar
from trunkline.core.formats.json_design import LINE_FIELDS, LINK_PORTS, design_data
from trunkline.core.formats.json_problem import fingerprint, problem_from_data, problem_to_data
from trunkline.core.formats.json_values import (
    Data,
    Read,
    check_keys,
    dumps,
    flag,
    list_of,
    number,
    object_of,
    one_of,
    optional,
    take,
    text,
    whole,
    without_repeats,
    wrong,
)
from trunkline.core.formats.source import blaming
from trunkline.core.formats.versions import (
    NEWEST_FORMAT,
    format_of,
    report_format,
)
from trunkline.core.problem import Problem
from trunkline.core.result import BoundScope, Result, Row
from trunkline.core.settings import Settings
from trunkline.core.support.dates import ClockDate
from trunkline.core.support.text import plain

_FATES = ("hit", "saved", "rerouted", "lost", "local", "no_path", "no_room")
_BILL = (*BILL_FIGURES, *PORT_FIGURES)
_MORE_FIGURES = {name: name for name in ("worst_load", "monthly", "one_off", *LINK_PORTS)}
_MORE_FIGURES["utilisation"] = "use"
_CONTRACT_FIELDS = tuple(field.name for field in fields(Line) if field.kw_only)
_ROW_FIELDS = tuple(field.name for field in fields(Row))


def write_problem(problem: Problem) -> str:
    """A problem file."""
    data = problem_to_data(problem)
    if isinstance(problem.today, ClockDate):
        del data["today"]
    return dumps({"format": format_of(problem), "problem": data})


def write_result(result: Result) -> str:
    """A result file, which holds all that is needed to open it again."""
    problem, design = result.problem, result.design
    problem_data = problem_to_data(problem)
    if calendar := design.calendar:
        check = json_calendar.comparison_check(problem_data, calendar.day_one, calendar.unchanged)
        plan = json_calendar.calendar_data(problem, design) | {"comparison_check": check}
    else:
        plan = design_data(problem, design)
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
            "notes": [*problem.notes, *result.notes],
            **({"reading_notes": len(problem.notes)} if problem.notes else {}),
            **plan,
            "settings": asdict(result.settings),
            "history": [
                {name.rstrip("_"): getattr(row, name) for name in _ROW_FIELDS}
                for row in result.history
            ],
            "problem": problem_data,
            "bound_check": _bound_check(
                problem_data, result.lower_bound, result.bound_scope, bool(overcharges(problem))
            ),
        }
    )


def write_failures(
    problem: Problem,
    failures: Sequence[Failure],
    availability: dict[int, float] | None,
    period: int | None = None,
) -> str:
    """The analysis of single failures, worst first; of a calendar, in one `period`."""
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
    data: Data = {"format": report_format(problem), "traffic": plain(problem.traffic)}
    data |= {} if period is None else {"period": period + 1}
    data["failures"] = records
    if availability is not None:
        data["availability"] = [
            {"demand": ids[i], "availability": a} for i, a in availability.items()
        ]
    return dumps(data)


def _bound_check(problem_data: Data, bound: float, scope: str, closes_links: bool) -> str:
    """Ties a bound to its problem, since a bound cannot be re-derived as a cost can.

    Where idle links may close, it also tells the bound from one of 2.0.0, which left them open.
    """
    covers = f"{scope}, closing idle links" if closes_links else scope
    return fingerprint(problem_data | {"name": ""}, plain(bound), covers)


def parse(content: str, name: str) -> Data:
    """The file's data, once its format number is known to be one that can be read."""
    try:
        data = json.loads(content, object_pairs_hook=without_repeats)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except json.JSONDecodeError as error:
        raise InputError(f"{name}, line {error.lineno}: broken JSON: {error.msg}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{name}: broken JSON: nested too deeply, or a huge number") from None
    if not isinstance(data, dict) or "format" not in data:
        raise InputError(f"{name}: not a Trunkline file; it has no 'format' number")
    if type(data["format"]) not in (int, float) or not data["format"] >= 1:
        raise InputError(f"{name}: 'format' {wrong('a number from 1', data['format'])}")
    if data["format"] not in range(1, NEWEST_FORMAT + 1):
        raise InputError(f"{name}: format {data['format']!r:.20} needs a newer Trunkline")
    if "headroom" in data:
        raise InputError(
            f"{name}: an audit, which holds no problem; open the file that was audited"
        )
    return data


def _setting(value: object) -> object:
    """Settings check their own values, but would take true for the number 1."""
    if isinstance(value, bool):
        raise wrong("a number or a word", value)
    return value


def _each(read: Read, *keys: str) -> dict[str, Read]:
    return dict.fromkeys(keys, read)


_SETTINGS = {field.name: flag if field.default is False else _setting for field in fields(Settings)}
_LINE = {"action": one_of(*ACTIONS), "count": whole}
_LINE |= _each(text, "circuit", "carrier", "reference")
_LINE |= _each(number, "capacity", "monthly", "one_off", "term", *LINK_PORTS)
_LINK = {
    **_each(text, "id", "a", "b"),
    **_each(number, "load", "capacity", "cost", *_MORE_FIGURES),
    **_each(optional(whole), "metric", "reverse_metric"),
    **_each(optional(text), "busiest", "worst_time"),
    "circuits": object_of({}, whole),
    "worst_failure": optional(object_of(_each(text, "kind", "id"))),
    "lines": list_of(object_of(_LINE)),
}
_ROUTE = {"demand": text, "links": list_of(text), "backup": optional(list_of(text))}
_ROW = {
    "phase": text,
    "iteration": whole,
    **_each(number, "seconds", "dual", "lower_bound"),
    **_each(optional(number), "upper_bound", "lambda"),
}
_NETWORK = {
    "links": list_of(object_of(_LINK)),
    "routes": list_of(object_of(_ROUTE | _each(optional(number), "volume", "latency"))),
}
# Other programs write results for `verify`, so most keys may be absent, and others may be there.
_RESULT = {
    **_each(text, "method", "status", "stop_reason", "engine", "bound_check"),
    **_each(number, "cost", "seconds"),
    **_each(optional(number), "lower_bound", "gap"),
    "bound_scope": optional(one_of(*get_args(BoundScope))),
    **_each(whole, "seed", "reading_notes"),
    "notes": list_of(text),
    "bill": object_of(_each(optional(number), *_BILL)),
    **_NETWORK,
    **json_calendar.READERS,
    "periods": list_of(object_of(_NETWORK)),
    "settings": object_of(_SETTINGS),
    "history": list_of(object_of(_ROW)),
}


@contextmanager
def _part(place: str) -> Iterator[None]:
    """Turn what incomplete or outsized data raises into a message that names its place."""
    with blaming(place):
        try:
            yield
        except KeyError as error:
            raise InputError(f"{error} is missing") from None
        except (RecursionError, OverflowError):
            raise InputError("nested too deeply, or a huge number") from None


def is_result(data: Data) -> bool:
    """Whether the file holds a design or a calendar."""
    return "routes" in data or isinstance(data.get("periods"), list)


def read_problem(data: Data, name: str) -> Problem:
    """The problem in a problem file or a result file."""
    with _part(name):
        own = {"format", "note", *["periods"] * isinstance(data.get("periods"), list)}
        for key in data.keys() & SETTINGS.keys() - own:
            raise InputError(f"'{key}' belongs inside 'problem'")
        if not is_result(data):
            check_keys(data, ["format", "problem", *_RESULT])
        return take(data, "problem", partial(problem_from_data, notes=_reading_notes(data)))


def _reading_notes(data: Data) -> tuple[str, ...]:
    """The first few of a result's notes, which say what was assumed in reading its problem."""
    if "reading_notes" not in data:
        return ()
    notes: tuple[str, ...] = take(data, "notes", list_of(text))
    return notes[: take(data, "reading_notes", whole)]


def read_claim(data: Data, name: str) -> Claim:
    """What a result file says about its design."""
    claim = _claim(typed := _typed(data, name), name)
    claim.is_comparison_edited = "comparison_check" in typed and _is_comparison_edited(typed, claim)
    return claim


def _is_comparison_edited(data: Data, claim: Claim) -> bool:
    if not (claim.periods and isinstance(data.get("problem"), dict)):
        return False
    check = json_calendar.comparison_check(data["problem"], claim.day_one, claim.unchanged)
    return data.get("comparison_check") != check


def _typed(data: Data, name: str) -> Data:
    with blaming(name):
        typed: Data = object_of(_RESULT)(data)
    return typed


def _claim(data: Data, name: str) -> Claim:
    with _part(name):
        claim = Claim(cost=data["cost"], lower_bound=data.get("lower_bound"), gap=data.get("gap"))
        claim.optimal = data.get("status") == "optimal"
        claim.all_routes = data.get("bound_scope") == "all-routes"
        claim.bill = {k: v for k, v in data.get("bill", {}).items() if k in _BILL}
    if "periods" not in data:
        return _with_network(claim, data, name)
    with _part(name):
        for key in data.keys() & {"bill", *_NETWORK}:
            raise InputError(f"in a calendar, '{key}' belongs inside 'periods'")
        if not data["periods"]:
            raise InputError("'periods' is empty")
    for at, period in enumerate(data["periods"]):
        claim.periods.append(_with_network(Claim(), period, f"{name}: periods[{at}]"))
    with _part(f"{name}: schedule"):
        if "schedule" in data:
            claim.schedule = list(map(json_calendar.claimed_span, data["schedule"]))
    with _part(f"{name}: unchanged"):
        claim.unchanged = json_calendar.claimed_unchanged(data.get("unchanged"))
    claim.day_one, claim.unproved = data.get("day_one"), data.get("unproved", ())
    claim.misstatements = partial(json_calendar.misstatements, data)
    return claim


def _with_network(claim: Claim, data: Data, name: str) -> Claim:
    """Add the routes and links of a design, or of one period."""
    with _part(name):
        up = [link for link in data.get("links", ()) if link.get("metric") is not None]
        routes = data.get("routes", ()) if up else data["routes"]
    with _part(f"{name}: routes"):
        for route in routes:
            part = ClaimedRoute(
                list(route["links"]), route.get("volume"), None, route.get("latency")
            )
            claim.routes.setdefault(route["demand"], []).append(part)
            if backup := route.get("backup"):
                claim.backups.setdefault(route["demand"], []).append(ClaimedRoute(list(backup)))
    with _part(f"{name}: links"):
        if "links" in data:
            claim.links = {link["id"]: _claimed_link(link) for link in data["links"]}
        claim.metrics = {link["id"]: (link["metric"], link.get("reverse_metric")) for link in up}
        claim.busiest = {k["id"]: k["busiest"] for k in data.get("links", ()) if k.get("busiest")}
        for link in (link for link in data.get("links", ()) if "worst_failure" in link):
            cause = link["worst_failure"]
            claim.worst_failures[link["id"]] = (
                None if cause is None else (cause["kind"], cause["id"])
            )
    return claim


def _claimed_link(data: Data) -> ClaimedLink:
    figures = {name: data[name] for name in ("load", "cost")}
    figures |= {name: data[key] for key, name in _MORE_FIGURES.items() if key in data}
    stated = list(map(_claimed_line, data["lines"])) if "lines" in data else None
    return ClaimedLink(figures, data["capacity"], data["circuits"], stated)


def _claimed_line(data: Data) -> Line:
    contract = {name: data[name] for name in _CONTRACT_FIELDS if name in data}
    return Line(*(data[name] for name in LINE_FIELDS), **contract)


def read_result(data: Data, name: str) -> Result:
    """A saved result. Its design is checked and costed again from its routes or metrics."""
    problem, data = read_problem(data, name), _typed(data, name)
    claim, closes_links = _claim(data, name), bool(overcharges(problem))
    if closes_links:  # a bound that the routes refute is corrected below, and the file still opens
        claim.lower_bound, claim.optimal = None, False
    with blaming(name):
        design, stored_cost = check_claim(problem, claim)
    with _part(name):
        given, rows = data["settings"], data["history"]
    with _part(f"{name}: settings"):
        check_keys(given, _SETTINGS)
        settings = Settings(**given)
    with _part(f"{name}: history"):
        history = tuple(Row(*(row[key.rstrip("_")] for key in _ROW_FIELDS)) for row in rows)
    with _part(name):
        bound = take(data, "lower_bound", number)
        scope, notes = take(data, "bound_scope", one_of(*get_args(BoundScope))), data["notes"]
        notes = notes[data.get("reading_notes", 0) :]
        check = data.get("bound_check")
        is_sound = check == _bound_check(data["problem"], bound, scope, closes_links)
        is_old = not is_sound and check == _bound_check(data["problem"], bound, scope, False)
        if not (is_sound or is_old):
            bound, notes = 0.0, (*notes, f"{name} was edited, so its lower bound is not trusted.")
        if _is_comparison_edited(data, claim):
            design = compared_with(problem, design, None, None)
            notes = (*notes, f"{name} was edited, so the plans beside the calendar are left out.")
        result = Result(
            problem=problem,
            settings=settings,
            design=design,
            lower_bound=bound,
            bound_scope=scope,
            seconds=data["seconds"],
            stop_reason=data["stop_reason"],
            engine=data["engine"],
            history=history,
            notes=notes,
        )
    return corrected(result, stored_cost) if is_old else result
