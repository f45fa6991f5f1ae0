"""What a result file says of a calendar, and whether that follows from its routes and schedule."""

import json
import sys
from collections.abc import Iterator
from dataclasses import fields
from itertools import islice
from typing import Any

from trunkline.core.analysis.claimed_circuits import close
from trunkline.core.analysis.over_time import calendar_of, days_of, period_traffic
from trunkline.core.analysis.verifier import ClaimedSpan
from trunkline.core.calendar.actions import Action, Spend, actions_of, spend_between, yearly_spend
from trunkline.core.calendar.timeline import Timeline
from trunkline.core.calendar.views import date_of
from trunkline.core.design import Design
from trunkline.core.formats.json_design import LINK_PORTS, figures, network_data
from trunkline.core.formats.json_problem import fingerprint
from trunkline.core.formats.json_values import (
    Data,
    Read,
    Section,
    as_object,
    flag,
    list_of,
    number,
    object_of,
    optional,
    text,
    whole,
)
from trunkline.core.periods import Calendar, Span, Unchanged
from trunkline.core.problem import Problem
from trunkline.core.support.text import plain

_CHARGES = ("monthly", "one_off", "exit_fee", *LINK_PORTS)
_SPAN_FIGURES = ("capacity", *_CHARGES, "term", "lead_time")
_SPAN = {
    **dict.fromkeys(("link", "circuit", "carrier", "reference"), text),
    **dict.fromkeys(("count", "first_period", "last_period"), whole),
    "in_service": flag,
    **dict.fromkeys(_SPAN_FIGURES, number),
}
READERS: dict[str, Read] = {
    "day_one": optional(number),
    "unchanged": optional(object_of({"full_after": optional(number), "shortfall": text})),
    **dict.fromkeys(("spend", "actions"), list_of(as_object)),
    "schedule": list_of(object_of(_SPAN)),
    "unproved": list_of(text),
    "comparison_check": text,
}
_CHECKED_APART = ("schedule", "routes", "worst_failure", "busiest", "worst_time")
_MOST_FAULTS = 10


def calendar_data(problem: Problem, design: Design) -> Data:
    """Its fields in a result file, where periods count from 1."""
    calendar = calendar_of(design)
    return {
        "day_one": calendar.day_one and plain(calendar.day_one),
        "unchanged": calendar.unchanged and _unchanged_data(problem, calendar.unchanged),
        "spend": spend_data(problem, calendar),
        "actions": [_action_data(problem, calendar, k) for k in actions_of(problem, calendar)],
        "schedule": [_span_data(problem, span) for span in calendar.spans],
        "unproved": [problem.links[index].id for index in calendar.unproved],
        "periods": list(_periods_data(problem, calendar)),
    }


def spend_data(problem: Problem, calendar: Calendar) -> list[Data]:
    """The spend in each year."""
    years = enumerate(yearly_spend(calendar), 1)
    return [{"year": year} | _paid_data(problem, spend) for year, spend in years]


def _unchanged_data(problem: Problem, unchanged: Unchanged) -> Data:
    month = unchanged.full_after
    day = None if month is None else str(date_of(problem, month))
    return figures(unchanged, "cost", "full_after") | {
        "full_on": day,
        "shortfall": unchanged.shortfall,
    }


def _paid_data(problem: Problem, spend: Spend) -> Data:
    first, last = days_of(problem, spend.start, spend.end)
    paid = figures(spend, *(field.name for field in fields(Spend)), "total")
    return {"first_day": str(first), "last_day": str(last)} | paid


def _circuit_data(problem: Problem, span: Span) -> Data:
    link = problem.links[span.link]
    data: Data = {"link": link.id, "a": problem.sites[link.a].name, "b": problem.sites[link.b].name}
    return data | {k: getattr(span, k) for k in ("circuit", "count", "carrier", "reference")}


def _span_data(problem: Problem, span: Span) -> Data:
    held = {"in_service": span.in_service, "first_period": span.first + 1, "last_period": span.end}
    return _circuit_data(problem, span) | held | figures(span, *_SPAN_FIGURES)


def _action_data(problem: Problem, calendar: Calendar, action: Action) -> Data:
    data: Data = {"action": action.kind, "period": action.period + 1, "date": str(action.day)}
    data |= {"due": str(action.due), "late": action.late}
    if span := action.span:
        once = span.one_off if action.kind == "order" else span.exit_fee
        data |= _circuit_data(problem, span) | figures(span, "term", "monthly")
        return data | {"one_off": plain(once)}
    if calendar.periods[action.period].design.metrics:
        return data | {"links": [problem.links[index].id for index in action.changed]}
    return data | {"demands": [problem.demands[index].id for index in action.changed]}


def _periods_data(problem: Problem, calendar: Calendar) -> Iterator[Data]:
    timeline = Timeline(problem)
    for at, period in enumerate(calendar.periods):
        spend = _paid_data(problem, spend_between(calendar, period.start, period.end))
        yield Section(
            period=at + 1,
            traffic=plain(period_traffic(problem, period.end)),
            cost=plain(period.design.cost),
            spend=spend,
            **network_data(problem, period.design, timeline.sized(at)),
        )


def comparison_check(problem_data: Data, day_one: float | None, kept: Unchanged | None) -> str:
    """Ties to their problem the plans beside a calendar, which only a search could find again."""
    lifetime = kept and [kept.full_after, kept.shortfall]
    parts = json.dumps([problem_data | {"name": ""}, day_one, lifetime])
    return fingerprint(json.loads(parts, parse_int=float))  # another program may write 1 for 1.0


def claimed_unchanged(data: Data | None) -> Unchanged | None:
    """Today's network as the file has it. Its cost is worked out again."""
    return None if data is None else Unchanged(0.0, data["full_after"], data["shortfall"])


def claimed_span(data: Data) -> ClaimedSpan:
    """An entry of `schedule`."""
    named = {k: data[k] for k in ("circuit", "count", "in_service", "carrier", "reference")}
    periods = {"first": data["first_period"] - 1, "end": data["last_period"]}
    return data["link"], Span(link=0, **named, **periods, **{k: data[k] for k in _SPAN_FIGURES})


def misstatements(stated: Data, problem: Problem, design: Design) -> Iterator[str]:
    """Where the file's figures, dates and actions are not those of the design."""
    return islice(_differences(stated, calendar_data(problem, design), ""), _MOST_FAULTS)


def _differences(stated: Any, true: Any, place: str) -> Iterator[str]:
    """A field that is left out claims nothing."""
    if isinstance(true, dict) and isinstance(stated, dict) and not place.endswith(".circuits"):
        for key in (key for key in true if key in stated and key not in _CHECKED_APART):
            yield from _differences(stated[key], true[key], f"{place}.{key}".lstrip("."))
    elif isinstance(true, list) and isinstance(stated, list | tuple):
        if len(stated) != len(true):
            yield f"{place} has {len(stated)} entries, and should have {len(true)}"
            return
        for at, pair in enumerate(zip(stated, true, strict=True)):
            yield from _differences(*pair, f"{place}[{at}]")
    elif not _is_same(stated, true):
        yield f"{place} is {json.dumps(true):.60}, not {json.dumps(stated):.60}"


def _is_same(stated: Any, true: Any) -> bool:
    if type(stated) in (int, float) and type(true) in (int, float):
        return abs(stated) <= sys.float_info.max and close(stated, true)
    return bool(stated == true)
