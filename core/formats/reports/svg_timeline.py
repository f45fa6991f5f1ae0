"""A calendar's circuits as bars along the term, link by link."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from trunkline.core.analysis.over_time import calendar_of
from trunkline.core.calendar.views import date_of
from trunkline.core.formats.reports import html, svg
from trunkline.core.formats.reports.calendar_listings import link_names
from trunkline.core.formats.reports.svg import GRID, Stroke
from trunkline.core.periods import Span
from trunkline.core.result import Result

_WIDTH, _MOST_FOR_NAMES, _TOP, _ROW, _BAR = 760, 220, 26, 22, 18
_ROWS_IN_A_FIGURE, _MOST_ROWS, _MOST_DATES = 24, 480, 5
_TODAY, _NEW = Stroke("in service today", "#d5dbe4", 10), Stroke("ordered", "#b5dfc2", 10)
_CANCELLED = Stroke("cancelled", html.RED, 3)

_Lane = tuple[str, bool, list[Span]]
"""A row: its link's name, whether it is that link's first, and circuits that follow one another."""


def draw_timeline(result: Result) -> Iterator[str]:
    """In several figures if it is long, so that each fits a page and has its dates."""
    lanes = list(_lanes(result))
    shown = lanes[:_MOST_ROWS]
    left = min(svg.CHARACTER * max((len(name) for name, _, _ in shown), default=0), _MOST_FOR_NAMES)
    for start in range(0, len(shown), _ROWS_IN_A_FIGURE):
        yield _figure(result, shown[start : start + _ROWS_IN_A_FIGURE], left + 14)
    if hidden := len(lanes) - len(shown):
        yield html.paragraph(f"{hidden:,} more rows are not drawn. The workbook lists them all.")


def _lanes(result: Result) -> Iterator[_Lane]:
    """The links that change soonest come first."""
    calendar, names = calendar_of(result.design), link_names(result)
    by_link: defaultdict[int, list[list[Span]]] = defaultdict(list)
    for span in sorted(calendar.spans, key=lambda span: (span.first, not span.in_service)):
        lanes = by_link[span.link]
        if free := [lane for lane in lanes if 0 < lane[-1].end <= span.first]:
            free[0].append(span)
        else:
            lanes.append([span])

    def first_change(link: int) -> int:
        spans = (span for lane in by_link[link] for span in lane)
        return min(span.end if span.in_service else span.first for span in spans)

    for link in sorted(by_link, key=first_change):
        yield from ((names[link], not at, lane) for at, lane in enumerate(by_link[link]))


def _figure(result: Result, lanes: Sequence[_Lane], left: float) -> str:
    problem, bottom = result.problem, _TOP + _ROW * len(lanes)
    width = (_WIDTH - left) / problem.periods
    parts, months = [], problem.term_months / problem.periods
    for period in range(0, problem.periods, _periods_between_dates(problem.periods, months)):
        x = left + period * width
        parts.append(GRID.line((x, 4), (x, bottom)))
        day = str(date_of(problem, period * months))
        parts.append(svg.label(x + 4, 16, day * (_fitted(day, _WIDTH - x) == day), kind="minor"))
    for row, (name, is_first, spans) in enumerate(lanes):
        top = _TOP + row * _ROW
        if is_first or not row:
            parts.append(GRID.line((0, top - 2), (_WIDTH, top - 2)))
            parts.append(svg.label(0, top + 13.5, _fitted(name, _MOST_FOR_NAMES)))
        ends = (left + span.end * width for span in spans if span.end < problem.periods)
        parts += (_bar(span, left + span.first * width, top, width) for span in spans)
        parts += (_CANCELLED.line((x, top), (x, top + _BAR)) for x in ends)
    key = (stroke.key() for stroke in (_TODAY, _NEW, _CANCELLED))
    return svg.figure("Timeline of the circuits", (0, 0, _WIDTH, bottom), parts, key)


def _periods_between_dates(periods: int, months: float) -> int:
    """As few as leave the dates room; or up to twice that, if they are then a round part of a year.

    Dates are those on which periods begin, since bars begin and end on no others.
    """
    least = math.ceil(periods / _MOST_DATES)
    steps = range(least, 2 * least + 1)
    return next((n for n in steps if not (n * months % 12 and 12 % (n * months))), least)


def _bar(span: Span, x: float, top: float, period_width: float) -> str:
    words = f"{span.count} x {span.circuit}" + f", {span.carrier}" * bool(span.carrier)
    if not (length := (span.end - span.first) * period_width):
        words = _fitted(f"{words}: cancelled at once", _WIDTH - x)
        return svg.label(x + 6, top + 13.5, words, kind="minor")
    colour = (_TODAY if span.in_service else _NEW).colour
    place = f'x="{x:.1f}" y="{top}" width="{length:.1f}" height="{_BAR}"'
    tooltip = html.element("title", f"{words} {span.reference}".rstrip())
    inside = svg.label(x + 6, top + 13.5, _fitted(words, length - 8), kind="on-colour")
    return f'<g>{tooltip}<rect {place} fill="{colour}"/>{inside}</g>'


def _fitted(words: str, room: float) -> str:
    most = int(room / svg.CHARACTER)
    return words if len(words) <= most else f"{words[: most - 1]}…" * (most > 3)
