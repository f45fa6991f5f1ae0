"""A calendar in the sentences that the command, the app, the workbook and the page all show."""

from collections import Counter
from collections.abc import Callable, Iterator

from trunkline.core.analysis.over_time import actions, calendar_of
from trunkline.core.calendar.actions import Action, spend_between
from trunkline.core.calendar.views import date_of
from trunkline.core.formats.reports.wording import months
from trunkline.core.periods import Unchanged
from trunkline.core.problem import Problem
from trunkline.core.result import PROOF_TOLERANCE, Result
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.support.text import counted, grouped, percent, series

SAFE_ORDER = (
    "On each date, new circuits come into service first, then traffic moves, and only then are "
    "the old ones cancelled."
)
DAY_ONE, UNCHANGED = "Deciding everything on day one", "Keeping today's network"
_WHOLE_FROM = 10_000  # over the term, from which cents would only be noise

Figure = Callable[[float], str]


def total_of(result: Result, cost: float | None = None) -> float:
    """All that is paid over the term: by the calendar, or by a plan of this `cost` a month."""
    return (result.cost if cost is None else cost) * result.problem.term_months


def in_round_figures(result: Result) -> Callable[[float], float]:
    """Rounds its sums of money for people to read."""
    decimals = 0 if total_of(result) >= _WHOLE_FROM else 6
    return lambda value: round(value, decimals) + 0.0


def sum_of_money(result: Result, value: float, figure: Figure = grouped) -> str:
    """Such as "1,718,460 EUR"."""
    return f"{figure(in_round_figures(result)(value))} {result.problem.currency}".rstrip()


def sentence(result: Result) -> str:
    """What to do, and what that comes to."""
    total = f"{sum_of_money(result, total_of(result))} over {months(result.problem.term_months)}"
    day_one = calendar_of(result.design).day_one
    if not day_one or _is_same(result, day_one):
        return f"{what_to_do(result)}: {total}."
    saving = percent(1 - result.cost / day_one)
    return f"{what_to_do(result)}: {total}, {saving} less than {DAY_ONE.lower()}."


def what_to_do(result: Result) -> str:
    """Such as "Order 9 circuits and cancel 7, on 3 dates"."""
    counts, days = Counter[str](), set[int]()
    for action in actions(result):
        if action.span:
            counts[action.kind] += action.span.count
            days.add(action.period)
    if not counts:
        return "Keep today's circuits" if calendar_of(result.design).spans else "Order nothing"
    first, *others = (kind for kind in ("order", "cancel") if counts[kind])
    parts = [f"{first} {counted(counts[first], 'circuit')}", *(f"{k} {counts[k]}" for k in others)]
    return f"{series(parts).capitalize()}, on {counted(len(days), 'date')}"


def answer_lines(result: Result, figure: Figure = grouped) -> list[tuple[str, str]]:
    """The plan, its spend, and the two plans beside it, with labels."""
    problem, calendar = result.problem, calendar_of(result.design)
    spend, rounded = spend_between(calendar, 0, problem.term_months), in_round_figures(result)
    total = f"{sum_of_money(result, total_of(result), figure)} over {months(problem.term_months)}"
    once = f", of which one-off {figure(rounded(spend.one_off))}" * bool(spend.one_off)
    lines = [("Calendar", what_to_do(result)), ("Spend", total + once)]

    def beside(cost: float) -> str:
        return f"{sum_of_money(result, total_of(result, cost), figure)}, {difference(result, cost)}"

    if calendar.day_one is not None:
        lines.append(("All at once", beside(calendar.day_one)))
    if kept := calendar.unchanged:
        lines.append(("No change", f"{beside(kept.cost)}; it {lifetime(problem, kept)}"))
    return lines


def _is_same(result: Result, cost: float) -> bool:
    return abs(cost - result.cost) <= PROOF_TOLERANCE * result.cost


def difference(result: Result, cost: float) -> str:
    """How a plan of this cost stands against the calendar, such as "20.2 % more"."""
    if _is_same(result, cost):
        return "the same"
    share = f"{percent(abs(cost / result.cost - 1))} " if result.cost else ""
    return share + ("more" if cost > result.cost else "less")


def lifetime(problem: Problem, kept: Unchanged) -> str:
    """How long today's network would do, such as "falls short by 2028-03-01"."""
    if kept.full_after is None:
        return "holds for the whole term"
    if not kept.full_after:
        return "falls short already"
    return f"falls short by {date_of(problem, kept.full_after)}"


def shortfall(result: Result) -> str:
    """Where today's network first falls short, and when; nothing if it never does."""
    kept = calendar_of(result.design).unchanged
    if not (kept and kept.shortfall):
        return ""
    if not kept.full_after:
        return kept.shortfall
    day = date_of(result.problem, kept.full_after)
    return f"By {day}, {kept.shortfall[0].lower()}{kept.shortfall[1:]}"


def late_warning(result: Result) -> str:
    """That some orders cannot arrive in time, and what follows; nothing if all can."""
    late = [(k, k.span) for k in actions(result) if k.late and k.span]
    if not late:
        return ""
    count = sum(span.count for _, span in late)
    last, them = ("it", "it until it is") if count == 1 else ("the last", "them until they are")
    arrival = date_of(result.problem, max(span.lead_time for _, span in late))
    return (
        f"Late: {counted(count, 'circuit')} should have been ordered before "
        f"{result.problem.today}. If ordered that day, {last} arrives on {arrival}. Move and "
        f"cancel nothing that depends on {them} in service. The costs do not count that delay."
    )


def commitments(result: Result, figure: Figure = grouped) -> str:
    """What the new contracts bind the buyer to after the term; nothing if they all end in it."""
    calendar, term = calendar_of(result.design), result.problem.term_months
    left = [
        (span, beyond)
        for span in calendar.spans
        if span.end == len(calendar.periods)
        and (beyond := calendar.periods[span.first].start + (span.term or term) - term) > 0
    ]
    if not left:
        return ""
    count = sum(span.count for span, _ in left)
    owed = sum(span.count * span.monthly * beyond for span, beyond in left)
    last = date_of(result.problem, term + max(beyond for _, beyond in left))
    assumed = sum(span.count for span, _ in left if not span.term)
    if count == 1:
        contracts, whose, which = f"contract of 1 new circuit, which runs until {last}", "Its", "it"
    else:
        contracts = f"contracts of {count:,} new circuits, which run until {last} at most"
        whose, which = "Their", f"{assumed:,} of them"
    return (
        f"The term ends before the {contracts}. {whose} rent after it comes to "
        f"{sum_of_money(result, owed, figure)}, and is not counted."
        + f" For {which} no term is given, so {months(term)} is assumed."
        * bool(assumed)
    )


def rerouting(problem: Problem, action: Action) -> str:
    """What a change of routes or metrics asks, such as "routes of 12 demands"."""
    if scheme_of(problem).by_metrics:
        return f"metrics of {counted(len(action.changed), 'link')}"
    return f"routes of {counted(len(action.changed), 'demand')}"


def assumptions(problem: Problem) -> Iterator[str]:
    """How time passes in the plan."""
    yield "Each period is sized for its last day, and circuits start and end only between periods."
    if problem.yearly_price_change and problem.periods > 1:
        yield "A circuit keeps the monthly price at which it was ordered."
    if problem.periods > 1:
        share, term = 100 * problem.cancel_share, months(problem.term_months)
        yield (
            f"Ending a new circuit early costs {share:g} % of the rent left in its term. One with "
            f"no term of its own is taken to have {term}."
        )
    yield "Nothing is discounted. Carriers' notice periods are not known, and are not in the dates."
