"""The result of a plan over time."""

from dataclasses import replace
from functools import lru_cache
from typing import ClassVar

from rich.text import Text
from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from trunkline.core.formats.tables.sheet import Grid
from trunkline.core.result import Result
from trunkline.tui import palette
from trunkline.tui.app.periods import one_network
from trunkline.tui.app.screens import calendar_tabs, result_heading
from trunkline.tui.app.screens.calendar_tabs import ActionsTab, PeriodMetricsTab, SpendTab, TermTab
from trunkline.tui.app.screens.explorer import Focus
from trunkline.tui.app.screens.result import ResultScreen
from trunkline.tui.app.screens.result_tabs import (
    MetricsTab,
    PlanTab,
    ResultTab,
    RunsTab,
    UnleasedTab,
    tabs_for,
)
from trunkline.tui.app.widgets.headline import Figure
from trunkline.tui.app.widgets.timeline import TimelineView
from trunkline.tui.drawing.network import Scene, renewal_views

_PERIODS_KEPT = 12  # each holds a copy of the problem
_FRAME_ROWS = 3  # of the timeline, with its ruler
_VIEWS = {"today": "before", "new": "after"}


class CalendarScreen(ResultScreen):
    """Left and right step through the periods, so the tabs have other keys than a result's."""

    NAME = "Result"
    ABOUT = (
        "Left and right step the map, the tables and the timeline through the periods; with shift, "
        "a year at a time. Tab changes the tab. On each date, order first, then move the traffic, "
        "and only then cancel. A late order should have been placed before today.\n\n"
        "Failures and the audit are of the period on view. What-ifs with d, k and $ change the "
        "chosen link for the whole term."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("right", "step(1)", "Period", key_display="left/right", tooltip="Step in time"),
        Binding("left", "step(-1)", show=False),
        Binding("shift+right", "step_a_year(1)", show=False),
        Binding("shift+left", "step_a_year(-1)", show=False),
        Binding("tab", "tab(1)", "Next tab", priority=True),
        Binding("shift+tab", "tab(-1)", show=False, priority=True),
        *ResultScreen.BINDINGS,
        Binding("l", "timeline", "Timeline", tooltip="The whole timeline, or the tables again"),
        Binding("o", "app.focus_next", "Other panel", show=False),
    ]

    def __init__(self, result: Result, base: Result | None = None, tab: str = "") -> None:
        self.period, self._on_pinning = 0, ""
        self._in = lru_cache(_PERIODS_KEPT)(self._period_tabs)
        self._of_the_term: dict[str, ResultTab] = {}
        super().__init__(result, base, tab)
        self._timeline = TimelineView(result)
        self._rows_on_view: range | None = None
        self.table.colours = {**self.table.colours, calendar_tabs.LATE_ORDER: palette.OVER}
        self.table.style_of = self._style_of

    def _period_tabs(self, period: int) -> tuple[Result, dict[str, ResultTab]]:
        view = one_network(self.result, period)
        tabs = tabs_for(view, self.workspace)
        tabs.pop(PlanTab.NAME, None)
        if MetricsTab.NAME in tabs:
            tabs[MetricsTab.NAME] = PeriodMetricsTab(self.result, period, self.workspace)
        return view, tabs | {RunsTab.NAME: RunsTab(self.result, self.workspace)}

    @property
    def period_on_view(self) -> int:
        return self.period

    @property
    def on_view(self) -> Result:
        return self._in(self.period)[0]

    def make_tabs(self) -> dict[str, ResultTab]:
        for kind in (SpendTab, ActionsTab):
            self._of_the_term.setdefault(kind.NAME, kind(self.result, self.workspace))
        return self._of_the_term | self._in(self.period)[1]

    def body(self) -> ComposeResult:
        yield from super().body()
        yield self._timeline

    def figures(self) -> list[Figure]:
        return calendar_tabs.figures(self.result)

    def lines(self, roomy: bool) -> dict[str, Text]:
        remarks = calendar_tabs.remarks(self.result, self._on_pinning, roomy=roomy)
        return {"proof": result_heading.proof(self.result, roomy=roomy), "remarks": remarks}

    def show_pinning(self, words: str) -> None:
        self._on_pinning = words
        self._said.cache_clear()

    def particulars(self) -> dict[str, str]:
        own = calendar_tabs.particulars(self.result) | {"Routes": self._on_pinning}
        return own | {name: words for name, words in super().particulars().items() if words}

    def on_resize(self) -> None:
        if isinstance(self._open, SpendTab):
            self.reload(self.table.current)
        self._arrange_timeline()

    def _arrange_timeline(self) -> None:
        timeline, (width, height) = self._timeline, self.app.size
        most = height // 4 + self.is_tall
        own = min(len(timeline.rows) + _FRAME_ROWS, most)
        timeline.styles.height = "1fr" if timeline.can_focus else own
        timeline.border_title = calendar_tabs.period_title(self.result, self.period, width)

    def scene(self) -> Scene:
        view = self.on_view
        scene = self.workspace.scene(view)
        self._map.border_title = f"Period {self.period + 1}"
        if not isinstance(self._open, TermTab):
            return scene
        views = renewal_views(view.problem, view.design)
        return replace(scene, views={_VIEWS.get(name, name): pens for name, pens in views.items()})

    def grid(self) -> Grid:
        tab, self._rows_on_view = self._open, None
        self.table.empty = "Nothing changes." * isinstance(tab, ActionsTab | PeriodMetricsTab)
        if isinstance(tab, SpendTab):
            tab.width = 0 if self.panes.is_overruled else self.app.size.width * 3 // 5
        if isinstance(tab, TermTab):
            self._rows_on_view = tab.rows_in(self.period)
        return tab.grid()

    def title_of(self, grid: Grid) -> str:
        title = self._open.title()
        if isinstance(self._open, TermTab | RunsTab):
            return title
        return f"Period {self.period + 1}: {title[0].lower()}{title[1:]}"

    def reload(self, cursor: int | None = None) -> None:
        super().reload(cursor)
        if cursor is None and isinstance(self._open, ActionsTab) and self._rows_on_view is not None:
            self.table.reveal(self._rows_on_view.start)

    def _style_of(self, row: int, column: int) -> str:
        """The year on view is bold. Other periods' orders are dim, unless they are late."""
        if self._rows_on_view is None:
            return ""
        if isinstance(self._open, SpendTab):
            return palette.LEAD * (row in self._rows_on_view)
        is_late = self.table.rows[row][column] == calendar_tabs.LATE_ORDER
        return palette.DIM * (row not in self._rows_on_view and not is_late)

    def overview(self) -> Focus:
        tab = self._open
        return tab.overview() if isinstance(tab, SpendTab) and self.is_tall else Focus()

    def focus_on(self, row: int) -> Focus:
        focus = self._open.focus(row)
        if isinstance(self._open, UnleasedTab) and self.result.problem.yearly_price_change:
            return replace(focus, title=f"{focus.title}; today's prices")
        return focus

    def show_focus(self) -> None:
        tab, row = self._open, self.table.current
        if isinstance(tab, ActionsTab) and row is not None and row not in tab.rows_in(self.period):
            self._turn_to(tab.actions[row].period)
            self._scene, self._rows_on_view = self.scene(), tab.rows_in(self.period)
            self.table.refresh()
        super().show_focus()
        self._timeline.show(self.period, self._link)

    def show_remark(self) -> None:
        tab, row = self._open, self.table.current
        words = ""
        if isinstance(tab, ActionsTab) and row is not None:
            words = tab.sentence(row)
        elif isinstance(tab, UnleasedTab) and row is not None:
            words = "What a link is worth is not worked out for a calendar. k tries it."
        self.say("worth", words)
        self.query_one("#worth").display = bool(words)

    def _turn_to(self, period: int) -> None:
        self.period = period
        self._tabs = self.make_tabs()
        self._arrange_timeline()

    def go_to(self, period: int) -> None:
        """Show another period, with the same link, demand or site chosen if it is there too."""
        period = min(max(period, 0), self.result.problem.periods - 1)
        if period == self.period:
            return
        row, link = self.table.current, self._link
        self._turn_to(period)
        if isinstance(self._open, ActionsTab) or self._open.links:
            links = [] if isinstance(self._open, ActionsTab) else self._open.links
            row = links.index(link) if link in links else None
        self.open_tab(self.tab, row)

    @on(TimelineView.Picked)
    def _period_picked(self, event: TimelineView.Picked) -> None:
        self.go_to(event.period)

    def action_step(self, step: int) -> None:
        self.go_to(self.period + step)

    def action_step_a_year(self, years: int) -> None:
        problem = self.result.problem
        self.action_step(years * max(round(12 * problem.periods / problem.term_months), 1))

    def action_timeline(self) -> None:
        timeline = self._timeline
        timeline.can_focus = not timeline.can_focus
        self.set_class(timeline.can_focus, "-timeline")
        self._arrange_timeline()
        self.set_focus(timeline if timeline.can_focus else self.table)

    def action_tab(self, step: int) -> None:
        if self._timeline.can_focus:
            self.action_timeline()
        else:
            super().action_tab(step)

    def action_widen(self) -> None:
        super().action_widen()
        self.reload(self.table.current)

    def action_back(self) -> None:
        if self._timeline.can_focus:
            self.action_timeline()
        else:
            super().action_back()
