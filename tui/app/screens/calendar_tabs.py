"""What a calendar's screen shows: its figures, and the tabs that are about all of its periods."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property

from rich.text import Text

from trunkline.core.analysis.over_time import actions, calendar_of, days_of, period_traffic
from trunkline.core.calendar.actions import Action
from trunkline.core.calendar.views import date_of
from trunkline.core.formats.reports import calendar_listings, calendar_words, wording
from trunkline.core.formats.reports.calendar_words import in_round_figures, sum_of_money, total_of
from trunkline.core.formats.tables.sheet import Grid, Value
from trunkline.core.result import Result
from trunkline.core.running.unfinished import longer_limit, unfinished_notes
from trunkline.core.support.text import counted, grouped, percent
from trunkline.core.tariff import InService
from trunkline.tui import palette
from trunkline.tui.app.money import monthly_unit
from trunkline.tui.app.screens.explorer import Focus, fitting_in, with_columns
from trunkline.tui.app.screens.result_tabs import MetricsTab, ResultTab
from trunkline.tui.app.widgets.headline import Figure
from trunkline.tui.app.workspace import Workspace
from trunkline.tui.drawing.network import CHOSEN

LATE_ORDER = "late order"
_FIRST = ("date", "action", "link", "circuits", "carrier", "order by", "monthly", "one-off")
_SUMS = ("year", "monthly charges", "one-off", "total")


def figures(result: Result) -> list[Figure]:
    """All that is paid over the term, beside the two plans that need no calendar."""
    problem, calendar = result.problem, calendar_of(result.design)
    rounded = in_round_figures(result)

    def total(cost: float) -> str:
        return grouped(rounded(total_of(result, cost)))

    label = f"Spend in {wording.months(problem.term_months)}"
    found = [Figure(label, total(result.cost), problem.currency)]
    if calendar.day_one is not None:
        more = calendar.day_one / result.cost - 1 if result.cost else 0.0
        found.append(
            Figure("All on day one", total(calendar.day_one), f"(+{percent(max(more, 0))})")
        )
    if (kept := calendar.unchanged) and kept.full_after is None:
        found.append(Figure("Today's network", total(kept.cost), "(it holds)"))
    elif kept:
        when = f"by {date_of(problem, kept.full_after)}" if kept.full_after else "already"
        found.append(
            Figure("Today's network", total(kept.cost), f"(fails {when})", palette.CAUTION)
        )
    return found


def remarks(result: Result, pinning: str, *, roomy: bool) -> Text:
    """Briefly, what the particulars tell in full, so that the timeline has room."""
    notes = sum(note not in (result.shortfall, *unfinished_notes(result)) for note in result.notes)
    more_time = f"Still improving: g gives it {longer_limit(result):g} s more."
    parts = [
        ("Some orders are late." * bool(calendar_words.late_warning(result)), palette.OVER),
        (more_time * bool(unfinished_notes(result)), palette.CAUTION),
        ("Contracts outlast the term." * (roomy and bool(calendar_words.commitments(result))), ""),
        ("Pinned routes need traffic engineering." * bool(pinning), ""),
        (f"{counted(notes, 'note')}." * bool(notes), palette.CAUTION),
        ("i says more.", palette.DIM),
    ]
    return Text(" ").join(Text(words, style) for words, style in parts if words)


def particulars(result: Result) -> dict[str, str]:
    """What a calendar adds to all that is known of a run, by heading."""
    lines = " ".join(f"{label}: {words}." for label, words in calendar_words.answer_lines(result))
    return {
        "Money": f"{lines.removeprefix('Calendar: ')} {calendar_words.commitments(result)}",
        "Late": calendar_words.late_warning(result).removeprefix("Late: "),
        "Today": calendar_words.shortfall(result),
        "Assumed": " ".join(
            [*calendar_words.assumptions(result.problem), calendar_words.SAFE_ORDER]
        ),
    }


def period_title(result: Result, period: int, width: int) -> Text:
    """Which period it is, and where there is room its bill and its traffic."""
    problem, periods = result.problem, calendar_of(result.design).periods
    own = periods[period]
    first, last = days_of(problem, own.start, own.end)
    arrows = "< " * (period > 0), " >" * (period + 1 < len(periods))
    title = Text.assemble(
        (f"{arrows[0]}Period {period + 1} of {len(periods)}{arrows[1]}", palette.LEAD),
        f"  {first} to {last}",
    )
    bill = sum(lease.monthly for lease in own.design.leases.values())
    traffic = period_traffic(problem, own.end)
    for words in (
        f"bill {sum_of_money(result, bill)} a month",
        f"traffic {grouped(traffic)} {wording.unit_words(problem, traffic)}".rstrip(),
    ):
        if title.cell_len + len(words) + 8 <= width:
            title.append(f", {words}")
    return title


class TermTab(ResultTab):
    """A tab that is the same in every period."""

    @abstractmethod
    def rows_in(self, period: int) -> range:
        """The rows that are about a period; or where they would be."""


class ActionsTab(TermTab):
    """What to order, reroute and cancel, by date and then in a safe order."""

    NAME = "Orders"

    @cached_property
    def actions(self) -> list[Action]:
        return actions(self.result)

    @cached_property
    def links(self) -> Sequence[int | None]:
        return [action.span.link if action.span else None for action in self.actions]

    def grid(self) -> Grid:
        return self._grid

    @cached_property
    def _grid(self) -> Grid:
        header, *rows = calendar_listings.actions_grid(self.result)
        names = [name for name in _FIRST if name in header]
        names += (str(name) for name in header if name not in names)

        def row(action: Action, cells: dict[Value, Value]) -> list[Value]:
            if action.late:
                cells |= {"action": LATE_ORDER, "order by": str(action.due)}
            return [cells[name] for name in names]

        records = (dict(zip(header, cells, strict=True)) for cells in rows)
        return [names, *map(row, self.actions, records)]

    def rows_in(self, period: int) -> range:
        before = sum(action.period < period for action in self.actions)
        return range(before, before + sum(action.period == period for action in self.actions))

    def title(self) -> str:
        words = calendar_words.what_to_do(self.result)
        return f"{words}; {self.problem.currency}" if self.problem.currency else words

    def focus(self, row: int) -> Focus:
        action = self.actions[row]
        if action.span:
            link = self.problem.links[action.span.link]
            return Focus({action.span.link: CHOSEN}, (link.a, link.b))
        by_metrics = bool(self.design.metrics)
        return Focus(dict.fromkeys(action.changed if by_metrics else (), CHOSEN))

    def in_service(self, row: int) -> InService | None:
        span = self.actions[row].span
        if not (span and span.in_service):
            return None
        wanted = span.circuit, span.carrier, span.reference, span.monthly
        held = self.problem.links[span.link].existing
        return next(
            (k for k in held if (k.circuit, k.carrier, k.reference, k.monthly) == wanted), None
        )

    def sentence(self, row: int) -> str:
        """What the table may have had no room for."""
        action, problem = self.actions[row], self.problem
        if not (span := action.span):
            tab = "Metrics" if self.design.metrics else "Routes"
            what = calendar_words.rerouting(problem, action)
            return f"Change the {what}, as the {tab} tab says."
        monthly, once = calendar_listings.action_money(action)
        price = f"{_in_full(abs(monthly))} {monthly_unit(problem) or 'a month'}"
        them, they_were = ("it", "It was") if span.count == 1 else ("them", "They were")
        if action.kind == "cancel":
            fee = f"for a fee of {_in_full(once)}" if once else "with no fee"
            return f"Cancel {span.reference or them} on {action.day}, {fee}: {price} less."
        due = f"{they_were} due by {action.due}" if action.late else f"Order {them} by {action.due}"
        term = f", for {wording.months(span.term)}" * bool(span.term)
        return f"{due}: {price}{f' and {_in_full(once)} once' * bool(once)}{term}."


def _in_full(money: float) -> str:
    return grouped(money, 2 * bool(money % 1))


class SpendTab(TermTab):
    """The spend in each year, over the plans that stand beside it or each carrier's share."""

    NAME = "Spend"
    width = 0  # that it should keep to, if it can, for the map's sake

    @cached_property
    def _grid(self) -> Grid:
        return calendar_listings.spend_grid(self.result)

    @cached_property
    def _carriers(self) -> Grid:
        return calendar_listings.carriers_grid(self.result)

    def grid(self) -> Grid:
        return fitting_in(self._grid, self.width, ("from", *_SUMS), _SUMS) or self._grid

    def rows_in(self, period: int) -> range:
        own = calendar_of(self.design).periods[period]
        return range(int(own.start // 12), math.ceil(own.end / 12))

    def title(self) -> str:
        return f"Spend by year, {self.problem.currency}".removesuffix(", ")

    def overview(self) -> Focus:
        """What to show while no year is chosen."""
        plans = calendar_listings.comparison_grid(self.result)
        details = with_columns(plans, ("plan", "total", "its network"))
        return Focus(title="Beside other plans", details=details) if plans[1:] else self.focus(0)

    def focus(self, row: int) -> Focus:
        return Focus(title="By carrier", details=self._carriers) if self._carriers[1:] else Focus()


class PeriodMetricsTab(MetricsTab):
    """The metrics that change as a period begins."""

    def __init__(self, result: Result, period: int, workspace: Workspace) -> None:
        super().__init__(result, workspace)
        self._period = period

    @cached_property
    def links(self) -> list[int]:
        changes = calendar_listings.metric_changes(self.result)
        return [index for action, index, _, _ in changes if action.period == self._period]

    def grid(self) -> Grid:
        return calendar_listings.metrics_grid(self.result, self._period)
