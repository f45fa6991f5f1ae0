"""A buyer's questions: carriers, terms and closing a site, each with its answers side by side."""

import asyncio
import math
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import ClassVar

from rich.text import Text
from textual import on, work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.widgets import Label

from trunkline.core.analysis.comparison import changes
from trunkline.core.analysis.renewal import bill_for_the_term
from trunkline.core.analysis.variants import Answer, Variant, answers_of, best_start
from trunkline.core.errors import InputError, TrunklineError
from trunkline.core.formats.reports import calendar_listings
from trunkline.core.formats.reports.listings import carriers_grid
from trunkline.core.formats.reports.wording import SPREAD_COST, monthly_bill
from trunkline.core.formats.tables.sheet import Grid
from trunkline.core.result import Result, gap_text
from trunkline.core.running.worker import WorkerDied
from trunkline.core.study import questions
from trunkline.core.study.answers import answers_grid, reading_notes, verdict
from trunkline.core.study.questions import Question
from trunkline.core.support.text import grouped
from trunkline.tui import palette
from trunkline.tui.app.background_run import SolverLink
from trunkline.tui.app.periods import in_the_busiest, one_network
from trunkline.tui.app.screens.base import Page
from trunkline.tui.app.screens.edit_forms import closing_form
from trunkline.tui.app.widgets.headline import Figure, Headline
from trunkline.tui.app.widgets.map import MapView
from trunkline.tui.app.widgets.table import Table
from trunkline.tui.app.widgets.tabs import Tabs
from trunkline.tui.app.workspace import NamedRun
from trunkline.tui.drawing.network import renewal_views
from trunkline.tui.listings import shown

_CARRIERS, _TERMS, _CLOSING = "Each carrier", "Each term", "Close a site"
_OTHER_ROWS = 12  # about what the screen needs besides its answers and their details
_LEAST_ANSWERS = _LEAST_DETAILS = 5  # rows


@dataclass
class _Inquiry:
    """A question and its answers so far, which are those of its first variants."""

    question: Question
    outcomes: dict[str, Result | str] = field(default_factory=dict)
    answers: list[Answer] = field(default_factory=list)

    @property
    def waiting(self) -> tuple[Variant, ...]:
        return self.question.variants[len(self.answers) :]


class QuestionsScreen(Page):
    """The open tab's answers are solved one after another, and fill in as they come."""

    NAME = "Compare"
    ABOUT = (
        "Left and right change the question. Each answer is a design of its own, solved with the "
        "result's settings from the best design that suits it; enter opens it as a result. The "
        "difference is in cost, against the first row. It is in brackets if it is within the "
        "gaps, and so not proved. A closed site's circuits stay in today's bill, "
        "and their fees count."
    )
    AUTO_FOCUS = "#answers"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("right", "tab(1)", "Question", key_display="left/right", tooltip="Change it"),
        Binding("left", "tab(-1)", show=False),
        Binding("enter", "open", "Open", tooltip="Open the chosen answer as a result"),
        Binding("x", "close_site", "Close a site", tooltip="Choose a site to close"),
        Binding("v", "map('view')", "View", False, tooltip="Map the changes, today or the new"),
    ]

    def __init__(self, result: Result) -> None:
        super().__init__()
        self._result, problem = result, result.problem
        self._inquiries: dict[str, _Inquiry] = {}
        if questions.bidders(problem):
            self._inquiries[_CARRIERS] = _Inquiry(questions.of_carriers(problem))
        names, self._refusal = [*self._inquiries, _TERMS, _CLOSING], ""
        try:
            self._inquiries[_TERMS] = _Inquiry(questions.of_terms(problem))
        except InputError as error:
            self._refusal = f"{str(error)[:1].upper()}{str(error)[1:]}."
        self._tabs = Tabs(names, next(iter(self._inquiries), _CLOSING))
        self._table, self._map = Table("answers"), MapView()
        self._carriers, self._changes = Table("carriers"), Table("changes")
        self._table.style_of = self._style_of

    def body(self) -> ComposeResult:
        yield Headline(large=False)
        yield self._tabs
        yield self._table
        yield Label(id="verdict", classes="prose")
        yield Label(id="how-to-read", classes="prose muted")
        yield Horizontal(Vertical(self._carriers, self._changes), self._map)

    def on_mount(self) -> None:
        self.say("subject", self._result.problem.name)
        self._open_tab(self._tabs.active)

    def on_resize(self) -> None:
        self._show(self._table.current)

    @property
    def _inquiry(self) -> _Inquiry | None:
        return self._inquiries.get(self._tabs.active)

    @property
    def _answers(self) -> list[Answer]:
        return self._inquiry.answers if self._inquiry else []

    @property
    def _chosen(self) -> Answer | None:
        row = self._table.current
        return self._answers[row] if row is not None and row < len(self._answers) else None

    def _open_tab(self, tab: str) -> None:
        self._tabs.show(self._tabs.names, tab)
        self._show(1 if tab == _CLOSING else 0)
        self._solve_the_rest(self._inquiry)

    @work(exclusive=True)
    async def _solve_the_rest(self, inquiry: _Inquiry | None) -> None:
        if inquiry is None:
            return
        for count, variant in enumerate(inquiry.question.variants, 1):
            earlier = inquiry.outcomes.get(variant.name)
            outcome = earlier if isinstance(earlier, str) else await self._outcome(variant, inquiry)
            inquiry.outcomes[variant.name] = outcome
            if count >= len(inquiry.answers):
                variants = inquiry.question.variants[:count]
                inquiry.answers = await asyncio.to_thread(answers_of, variants, inquiry.outcomes)
                self._show(self._table.current)
        for answer in inquiry.answers:  # so that the next question knows of a design that improved
            if answer.result and self.workspace.position(answer.result) is None:
                self.workspace.add_run(NamedRun(answer.result, f"{answer.name}, once compared"))

    async def _outcome(self, variant: Variant, inquiry: _Inquiry) -> Result | str:
        workspace, problem, base = self.workspace, variant.problem, self._result
        if known := workspace.finished(problem):
            return known
        earlier = (base, workspace.best(problem), *inquiry.outcomes.values())
        others = [each for each in earlier if isinstance(each, Result)]
        start = await asyncio.to_thread(best_start, problem, others)
        settings = replace(base.settings, method="exact" if base.method == "exact" else "auto")
        try:
            with closing(SolverLink(problem, settings, start, None)) as link:
                while not link.stop_reason:
                    await link.advance(math.inf)
        except (TrunklineError, WorkerDied) as error:
            return str(error)
        if result := link.result():
            workspace.add_run(NamedRun(result, workspace.name_for(problem, settings, base)))
        return result or link.stop_reason

    def _show(self, cursor: int | None) -> None:
        inquiry, currency = self._inquiry, self._result.problem.currency
        title = inquiry.question.title if inquiry else self._tabs.active
        is_refused = inquiry is None and self._tabs.active == _TERMS
        self._table.empty = (
            "" if is_refused else "Enter chooses the site, and where its traffic moves."
        )
        grid = _grid(inquiry)
        hints = ["( ) within the gaps"] * any(answer.within_gaps for answer in self._answers)
        if not self.is_wide:
            grid = [["cost*" if name == SPREAD_COST else name for name in grid[0]], *grid[1:]]
            hints.append(f"* {SPREAD_COST}")
        self._table.hint = "   ".join(hints)
        self._table.show(grid, cursor, ", ".join(filter(None, (title, currency))))
        most = max(self.size.height // 2, _LEAST_ANSWERS)
        self._table.styles.height = min(self._table.natural_height, most)
        notes = reading_notes(inquiry.question, inquiry.answers, grouped) if inquiry else ()
        self.say("how-to-read", self._refusal if is_refused else " ".join(notes))
        self._show_chosen()

    def _style_of(self, row: int, column: int) -> str:
        if row >= len(self._answers) or not self._answers[row].result:
            return palette.DIM
        answer, is_difference = self._answers[row], column == len(self._table.columns) - 1
        if not (is_difference and answer.difference):
            return ""
        if answer.within_gaps:
            return palette.CAUTION
        return palette.GOOD if answer.difference < 0 else palette.CANCEL

    @on(Table.Moved, "#answers")
    def _moved(self, event: Table.Moved) -> None:
        self._show_chosen()
        if event.chose:
            self.action_open()

    def _show_chosen(self) -> None:
        answer = self._chosen
        result = answer.result if answer else None
        words = verdict(answer, self._answers[0], grouped) if answer else ""
        self.say("verdict", Text(shown(words), "bold"))
        self.query_one("#verdict").display = bool(words) or self.is_tall
        self.query_one(Headline).show(*_figures(result or self._result, answer))
        room = self.size.height - len(self._table.rows) - _OTHER_ROWS
        self.query_one(Horizontal).display = bool(result) and room >= _LEAST_DETAILS
        if answer and result:
            self._show_details(answer.name, result)

    def _show_details(self, name: str, result: Result) -> None:
        """Who supplies it, and where there is room its map and what differs from the first."""
        first = self._answers[0]
        network = one_network(result)
        self._map.border_title = Text(shown(name + in_the_busiest(result)))
        if result.design.calendar:
            views, carriers = {}, calendar_listings.carriers_grid(result)
        else:
            views = renewal_views(result.problem, result.design)
            carriers = carriers_grid(result.design)
        self._map.show(replace(self.workspace.scene(network), views=views))
        self._carriers.show(carriers, title="By carrier")
        found = changes(first.result, result) if first.result else []
        rows = ((change.pair, change.after.description, change.cost) for change in found)
        self._changes.show(
            [("link", "would have", "adds to cost"), *rows], title=f"Against {first.name}"
        )
        self._carriers.display = bool(self._carriers.rows)
        self._changes.display = bool(found) and (self.is_tall or not self._carriers.rows)
        own_height = self._carriers.natural_height
        self._carriers.styles.height = own_height if self._changes.display else "1fr"
        widths = [table.natural_width for table in (self._carriers, self._changes) if table.display]
        self._map.display = self.is_wide or not widths
        self.query_one(Vertical).styles.width = (
            max(widths, default=0) if self._map.display else "1fr"
        )

    async def action_map(self, action: str) -> None:
        await self._map.run_action(action)

    @on(Tabs.Clicked)
    def _tab_clicked(self, event: Tabs.Clicked) -> None:
        self._open_tab(event.name)

    def action_tab(self, step: int) -> None:
        self._open_tab(self._tabs.beside(step))

    def action_open(self) -> None:
        if self._inquiry is None and self._tabs.active == _CLOSING:
            self.action_close_site()
        elif (answer := self._chosen) and answer.result:
            self.shell.show_saved(answer.result, answer.name)

    def action_close_site(self) -> None:
        def ask(question: Question) -> None:
            self._inquiries[_CLOSING] = _Inquiry(question)
            self._open_tab(_CLOSING)

        self.ask(closing_form(self._result.problem, questions.of_closing, yes="Compare"), ask)


def _figures(result: Result, answer: Answer | None) -> list[Figure]:
    """The chosen answer's money; or, if it has none, that of the result that was asked about."""
    money, currency = bill_for_the_term(result), result.problem.currency
    name = answer.name if answer and answer.result else "as it stands"
    today = [] if money.today is None else [Figure("Today's bill", grouped(money.today), currency)]
    return [
        Figure(
            f"{monthly_bill(result.problem).capitalize()}, {name}", grouped(money.monthly), currency
        ),
        *today,
        Figure("One-off", grouped(money.one_off), currency),
        Figure("Gap", gap_text(result.gap, result.method)),
    ]


def _grid(inquiry: _Inquiry | None) -> Grid:
    """The answers, and the variants that are still waiting for theirs."""
    answers, waiting = (inquiry.answers, inquiry.waiting) if inquiry else ([], ())
    header, *rows = answers_grid([*answers, *(Answer(v.name, v.problem, None) for v in waiting)])
    last = [*map(_difference, answers), "solving", *["waiting"] * len(waiting)]
    width = max(map(len, (str(header[-1]), *last)))
    return [header, *((*r[:-1], words.rjust(width)) for r, words in zip(rows, last, strict=False))]


def _difference(answer: Answer) -> str:
    if answer.difference is None:
        return "" if answer.result else "no design"
    words = f"{'+' * (answer.difference > 0)}{grouped(answer.difference, 2)}"
    return f"({words})" if answer.within_gaps else words
