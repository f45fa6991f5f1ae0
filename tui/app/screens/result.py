"""The last step: the result, and the questions that can be asked of it."""

import asyncio
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from typing import ClassVar

from rich.text import Text
from textual import on, work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Label

from trunkline.core.analysis.worth import Worth, worth_having
from trunkline.core.editing import what_if
from trunkline.core.errors import InputError
from trunkline.core.formats.reports.listings import carriers_grid
from trunkline.core.formats.reports.pinning import pinning_line
from trunkline.core.formats.tables.sheet import Grid
from trunkline.core.problem import Problem
from trunkline.core.result import Result
from trunkline.core.running.calendar_hint import calendar_hint
from trunkline.tui import palette
from trunkline.tui.app.desk import same
from trunkline.tui.app.money import monthly_unit
from trunkline.tui.app.screens import over_time
from trunkline.tui.app.screens import result_heading as headings
from trunkline.tui.app.screens.dialogs import TextDialog
from trunkline.tui.app.screens.explorer import Explorer, Focus
from trunkline.tui.app.screens.failures import FailuresScreen
from trunkline.tui.app.screens.help import Leaflet
from trunkline.tui.app.screens.questions import QuestionsScreen
from trunkline.tui.app.screens.result_tabs import PlanTab, ResultTab, RunsTab, SitesTab, tabs_for
from trunkline.tui.app.screens.saving import SaveDialog
from trunkline.tui.app.screens.what_if import price_form, worth_words
from trunkline.tui.app.widgets.headline import Figure, Headline
from trunkline.tui.app.widgets.map import MapView
from trunkline.tui.drawing.network import Scene, renewal_views
from trunkline.tui.listings import shown

_SETTLE_SECONDS = 0.15  # a cursor that is passing through starts no estimate


class ResultScreen(Explorer):
    """One run's design, and every run side by side. It opens on what changed since `base`."""

    NAME = "Result"
    ABOUT = (
        "Left and right change the tab. Choose a link to see the demands on it, a pair to see its "
        "route, or a site to see its links. Clicking the map chooses too.\n\n"
        "With a link chosen, d, k and $ ask what if it were forbidden, pinned or priced otherwise; "
        "u takes that back. A link that is not leased says what price would make it worth having."
        "\n\nThe Runs tab marks the run on show with >, and says what changes from the chosen one."
    )
    TABS = ("Links",)
    MAP_TITLE = "The design"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("u", "undo", "Undo", tooltip="Take back the last what-if or edit"),
        Binding("s", "save", "Save", tooltip="Save as a report, an order list or JSON"),
        Binding("y", "calendar", "Calendar", tooltip="Plan when to order and cancel, by periods"),
        Binding("t", "try_again", "Try again", tooltip="Try other rules or parameters"),
        Binding("a", "ask", "Ask", tooltip="Compare carriers, terms, or closing a site"),
        Binding("m", "full_map", "Map", tooltip="The map, full screen"),
        Binding("f", "failures", "Failures", tooltip="What each single failure would lose"),
        Binding("e", "edit", "Edit", tooltip="Edit the problem and solve it again"),
        Binding("h", "audit", "Audit", tooltip="How this design holds on OSPF or IS-IS"),
        Binding("g", "go_on", "Go on", tooltip="Go on improving this design with auto"),
        Binding(
            "p", "protection", "Protection", tooltip="Compare no, shared and dedicated backups"
        ),
        Binding("i", "particulars", "About", tooltip="What was read, the bound, and the notes"),
        Binding("d", "forbid", "Forbid", tooltip="What if the chosen link were not allowed?"),
        Binding("k", "pin", "Pin", tooltip="What if the chosen link or circuit had to stay?"),
        Binding("dollar_sign", "price", "Price", tooltip="What if it had another price?"),
        Binding("x", "explain", "Explain", show=False, tooltip="Explain the classic iterations"),
        Binding("n", "rename", "Rename", show=False, tooltip="Give a run a name of your own"),
        Binding("enter", "choose", "Show the chosen run", show=False),
    ]

    def __init__(self, result: Result, base: Result | None = None, tab: str = "") -> None:
        super().__init__()
        self.result, self._base = result, base
        self._heading: dict[str, Text] = {}
        self.table.colours = palette.ACTIONS | palette.METRIC_ACTIONS | {"best": palette.GOOD}
        self._tabs = self.make_tabs()
        self._said = lru_cache(self.lines)
        self._against = headings.against(result, base, self.workspace) if base else []
        self._worths: dict[int, Worth | None] = {}
        self._pinning = Text()
        self._calendar_hint = calendar_hint(result.problem, result.design)
        is_alike = base and base.problem.is_calendar == result.problem.is_calendar
        self.tabs.show(list(self._tabs), RunsTab.NAME if is_alike else tab)

    @property
    def period_on_view(self) -> int | None:
        """Of a calendar, the period that the map and the tables show."""
        return None

    @property
    def on_view(self) -> Result:
        """The one network that they show."""
        return self.result

    def make_tabs(self) -> dict[str, ResultTab]:
        """The tabs by name."""
        return tabs_for(self.result, self.workspace)

    def figures(self) -> list[Figure]:
        """The answer."""
        return headings.answer(self.result)

    def lines(self, roomy: bool) -> dict[str, Text]:
        """What is said under it, by the labels' ids."""
        return {
            "proof": headings.proof(self.result, roomy=roomy),
            "remarks": headings.remarks(self.result, roomy=roomy),
        }

    def particulars(self) -> dict[str, str]:
        """All that is known of the run, by heading."""
        return headings.particulars(self.result)

    @property
    def _open(self) -> ResultTab:
        return self._tabs[self.tab]

    def heading(self) -> ComposeResult:
        yield Headline()
        yield Label(id="summary")
        yield Label(id="proof", classes="prose")
        yield Label(id="remarks", classes="prose")
        yield Label(id="pinning", classes="prose")

    def body(self) -> ComposeResult:
        yield from super().body()
        yield Label(id="worth")

    def on_mount(self) -> None:
        chosen = self._base or self.result
        self._present(self.workspace.position(chosen) if self.tab == RunsTab.NAME else None)

    def on_screen_resume(self) -> None:
        if isinstance(self._open, RunsTab):  # there may be more of them
            self.reload(self.table.current)

    def show_problem(self) -> None:
        self._show_heading()
        self.refresh_bindings()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "undo":
            return self.workspace.edited
        if action == "calendar":
            return self._calendar_hint is not None
        return super().check_action(action, parameters)

    def on_resize(self) -> None:
        self.show_focus()

    def _show_heading(self) -> None:
        """The lines under the answer. On a low screen a chosen row's details take their room."""
        roomy = self.is_tall
        is_current = same(self.result.problem, self.workspace.problem)
        against = Text("\n" if roomy else " ").join(self._against)
        lines = {"summary": against if is_current else Text(headings.EDITED, palette.CAUTION)}
        for name, text in (self._said(roomy) | {"pinning": self._pinning}).items():
            lines[name] = text if roomy or self.table.current is None else Text()
        for name, text in lines.items():
            if text != self._heading.get(name):
                self.say(name, text)
                self.query_one(f"#{name}").display = bool(text)
        self._heading = lines

    def _present(self, cursor: int | None) -> None:
        result, runs = self.result, self.workspace.runs
        at = self.workspace.position(result) or 0
        self.say(
            "subject", result.problem.name + f", run {at + 1}: {runs[at].name}" * (len(runs) > 1)
        )
        self.query_one(Headline).show(*self.figures())
        self.reload(cursor)
        self._tell_of_pinning()

    @work(group="pinning", exclusive=True)
    async def _tell_of_pinning(self) -> None:
        if words := await asyncio.to_thread(pinning_line, self.result):
            self.show_pinning(words)
            self._show_heading()

    def show_pinning(self, words: str) -> None:
        """Take in what routers would do to pinned routes."""
        self._pinning = Text.assemble(words, (" h shows that.", palette.DIM))

    def open_tab(self, tab: str, cursor: int | None = None) -> None:
        super().open_tab(tab, 0 if cursor is None and tab == over_time.NAME else cursor)

    def scene(self) -> Scene:
        scene = self.workspace.scene(self.result)
        if isinstance(self._open, PlanTab):
            return replace(scene, views=renewal_views(self.result.problem, self.result.design))
        return scene

    def grid(self) -> Grid:
        return self._open.grid()

    def title_of(self, grid: Grid) -> str:
        return self._open.title()

    def focus_on(self, row: int) -> Focus:
        return self._open.focus(row)

    def overview(self) -> Focus:
        has_room = isinstance(self._open, PlanTab) and self.is_tall
        carriers = carriers_grid(self.result.design) if has_room else []
        title = f"By carrier, {monthly_unit(self.result.problem)}".rstrip(", ")
        return Focus(title=title, details=carriers) if carriers[1:] else Focus()

    @property
    def _link(self) -> int | None:
        """The chosen link."""
        row = self.table.current
        return self._open.links[row] if row is not None and self._open.links else None

    def show_focus(self) -> None:
        super().show_focus()
        self._show_heading()
        self.show_remark()

    def show_remark(self) -> None:
        """Fill the line under the tables."""
        index, leases = self._link, self.result.design.leases
        unleased = index is not None and not (index in leases and leases[index].capacity)
        self.query_one("#worth").display = unleased
        self.workers.cancel_group(self, "worth")
        if index is not None and unleased:
            self._tell_worth(index)

    @work(group="worth")
    async def _tell_worth(self, index: int) -> None:
        problem, worths = self.result.problem, self._worths
        if index not in worths:
            self.say("worth", "Working out what it would be worth...")
            await asyncio.sleep(_SETTLE_SECONDS)
            worths[index] = await asyncio.to_thread(
                worth_having, problem, self.result.design, index
            )
        self.say("worth", worth_words(problem, worths[index]))

    def choose(self, row: int) -> None:
        if isinstance(self._open, RunsTab):
            self.shell.switch_to_run(self.workspace.runs[row].result)
        elif self._link is not None:
            self.action_price()

    @on(MapView.Picked)
    def _picked(self, event: MapView.Picked) -> None:
        if event.kind == "site":
            self.open_tab(SitesTab.NAME, event.index)
            return
        for tab in (self._open, *self._tabs.values()):
            if event.index in tab.links:
                self.open_tab(tab.NAME, tab.links.index(event.index))
                return

    def _what_if(self, question: Callable[[Problem, int], Problem | None]) -> None:
        """Solve the problem that `question` makes of this one and the chosen link."""
        if (index := self._link) is None:
            self.warn("Choose a link first, with up and down in a table of links.")
            return
        try:
            if changed := question(self.result.problem, index):
                self.shell.what_if(self.result, changed)
        except InputError as error:
            self.warn(error)

    def action_forbid(self) -> None:
        def forbidden(problem: Problem, index: int) -> Problem:
            link = problem.links[index]
            if link.allowed and any(held.keep for held in link.existing):
                self.warn("Its pinned circuits are still paid for. k on the Plan tab unpins them.")
            return what_if.forbidding(problem, index)

        self._what_if(forbidden)

    def action_pin(self) -> None:
        def pinned(problem: Problem, index: int) -> Problem:
            if held := self._open.in_service(self.table.current or 0):
                return what_if.keeping(problem, index, held)
            lease = self.on_view.design.leases.get(index)
            return what_if.pinning(problem, index, lease.capacity if lease else 0.0)

        self._what_if(pinned)

    def action_price(self) -> None:
        def ask(problem: Problem, index: int) -> None:
            lease, worth = self.on_view.design.leases.get(index), self._worths.get(index)
            self.ask(
                price_form(problem, index, lease, worth), partial(self.shell.what_if, self.result)
            )

        self._what_if(ask)

    def action_rename(self) -> None:
        row = self.table.current if isinstance(self._open, RunsTab) else None
        run = self.workspace.runs[self.workspace.position(self.result) or 0 if row is None else row]

        def rename(name: str) -> None:
            if name.strip():
                self.workspace.rename(run, name.strip())
                self._present(self.table.current)

        self.ask(TextDialog("The run's name", shown(run.name)), rename)

    def action_undo(self) -> None:
        self.shell.take_back()

    def action_particulars(self) -> None:
        entries = {heading: words for heading, words in self.particulars().items() if words}
        self.app.push_screen(Leaflet("About this result", entries))

    def action_save(self) -> None:
        self.app.push_screen(SaveDialog(self.result, self.workspace))

    def action_try_again(self) -> None:
        self.shell.prepare()

    def action_calendar(self) -> None:
        problem, periods = self.result.problem, self._calendar_hint and self._calendar_hint.periods
        if not periods:
            self.warn("The term does not divide into a few periods of whole months. t changes it.")
            return
        try:
            self.shell.what_if(self.result, replace(problem, periods=periods))
        except InputError as error:
            self.warn(error)

    def action_go_on(self) -> None:
        self.shell.improve(self.result)

    def action_edit(self) -> None:
        self.shell.edit()

    def action_failures(self) -> None:
        self.app.push_screen(FailuresScreen(self.result, self.period_on_view))

    def action_audit(self) -> None:
        self.shell.audit(self.result, self.period_on_view)

    def action_ask(self) -> None:
        self.app.push_screen(QuestionsScreen(self.result))

    def action_protection(self) -> None:
        self.shell.price_protection(self.result)

    def action_explain(self) -> None:
        self.shell.explain(self.result.problem, self.result.settings, self.result.history, 0)
