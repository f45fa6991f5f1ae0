"""The dates on which to act, as an iCalendar file."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from trunkline.core.analysis.over_time import actions, days_of
from trunkline.core.calendar.actions import Action
from trunkline.core.carriers import carrier_key
from trunkline.core.formats.icalendar import Event, write_events
from trunkline.core.formats.reports import calendar_words
from trunkline.core.formats.reports.calendar_listings import action_money, link_names
from trunkline.core.formats.reports.wording import grouped_money, months
from trunkline.core.result import Result
from trunkline.core.support.text import counted

_CAUTIONS = {
    "order": "To be in service on {}.",
    "reroute": "On {}, once the new circuits are in service. The workbook lists the changes.",
    "cancel": "To end on {}, once the new circuits are in service and traffic has moved. "
    "Give the notice that the contracts ask for.",
}


def write_calendar_events(result: Result) -> str:
    """An event for what is due with each carrier on each day, and one for the end of the plan."""
    problem, names = result.problem, link_names(result)
    alike: defaultdict[tuple[str, str, date, date], list[Action]] = defaultdict(list)
    for action in actions(result):
        carrier = carrier_key(action.span.carrier) if action.span else ""
        alike[action.kind, carrier, action.day, action.due].append(action)
    first, last = days_of(problem, 0, problem.term_months)
    events = [
        Event(
            "/".join(map(str, (problem.name, *key))),
            max(each[0].due, first),
            f"{'LATE: ' * each[0].late}{_title(result, each)} ({problem.name})",
            _details(result, each, names),
        )
        for key, each in alike.items()
    ]
    ending = [calendar_words.sentence(result), *problem.notes]
    end = Event(f"{problem.name}/end", last, f"The network plan ends ({problem.name})", ending)
    return write_events([*events, end])


def _title(result: Result, alike: Sequence[Action]) -> str:
    if not (span := alike[0].span):
        return f"Set the {calendar_words.rerouting(result.problem, alike[0])}"
    circuits = counted(sum(action.span.count for action in alike if action.span), "circuit")
    verb, preposition = ("Order", "from") if alike[0].kind == "order" else ("Cancel", "with")
    return f"{verb} {circuits}" + f" {preposition} {span.carrier}" * bool(span.carrier)


def _details(result: Result, alike: Sequence[Action], names: dict[int, str]) -> list[str]:
    problem, first = result.problem, alike[0]
    lines = [_CAUTIONS[first.kind].format(first.day)]
    lines += [f"That needed an order by {first.due}."] * first.late
    for action in alike:
        if span := action.span:
            monthly, once = action_money(action)
            parts = (
                f"{names[span.link]}: {span.count} x {span.circuit}",
                span.reference,
                f"for at least {months(span.term)}" * bool(span.term and action.kind == "order"),
                f"{grouped_money(problem, abs(monthly))} a month",
                f"{grouped_money(problem, once)} once" * bool(once),
            )
            lines.append(", ".join(filter(None, parts)))
    return lines
