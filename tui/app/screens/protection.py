"""The price of protection: no backups, shared ones and dedicated ones, side by side."""

import asyncio
from collections.abc import Iterable, Mapping, Sequence
from typing import ClassVar

from rich.text import Text
from textual import on, work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.widgets import Label

from trunkline.core.analysis.failures import single_failures
from trunkline.core.analysis.protection import protection_of, with_bounds_carried
from trunkline.core.analysis.renewal import bill_for_the_term
from trunkline.core.formats.reports.listings import only
from trunkline.core.formats.reports.wording import SPREAD_COST, monthly_bill, unit_words
from trunkline.core.formats.tables.sheet import Grid, Value
from trunkline.core.result import Result, gap_text
from trunkline.core.running.unfinished import unsettled_price
from trunkline.core.support.text import percent
from trunkline.tui import palette
from trunkline.tui.app.money import change, has_one_offs, monthly_unit
from trunkline.tui.app.periods import in_the_busiest, one_network
from trunkline.tui.app.screens.base import Page
from trunkline.tui.app.widgets.headline import Figure, Headline
from trunkline.tui.app.widgets.map import MapView
from trunkline.tui.app.widgets.table import Table
from trunkline.tui.listings import worst_losses


class ProtectionScreen(Page):
    """Cost, gap and worst-case loss for each kind of backup, and any of them as a result."""

    NAME = "The price of protection"
    ABOUT = (
        "The same problem without backups, with backups that share spare capacity, and with "
        "capacity of its own for each backup. A loss is what neither backups nor spare capacity "
        "could carry; a site's own traffic is not counted. Up and down choose a design, and "
        "enter opens it as a result."
    )
    AUTO_FOCUS = "#comparison"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("right", "turn(1)", "Choose", key_display="arrows", tooltip="Choose a design"),
        Binding("left", "turn(-1)", show=False),
        Binding("enter", "open", "Open", tooltip="Open the chosen design as a result"),
        Binding("g", "go_on", "More time", tooltip="Go on with the runs that were not finished"),
        Binding("m", "full_map", "Map", tooltip="The chosen design's map, full screen"),
    ]

    def __init__(self, results: Mapping[str, Result]) -> None:
        super().__init__()
        self._results = list(with_bounds_carried(dict(results)).values())
        self._doubt = unsettled_price(results)
        self._networks = [one_network(result) for result in self._results]
        self._maps = [MapView(self.workspace.scene(r, self._networks)) for r in self._networks]
        self._table = Table("comparison")

    @property
    def _chosen(self) -> int:
        return 1 if self._table.current is None else self._table.current

    def body(self) -> ComposeResult:
        yield Headline()
        if self._doubt:
            yield Label(id="doubt", classes="prose")
        yield self._table
        yield Horizontal(*self._maps)

    @work
    async def on_mount(self) -> None:
        problem = self._results[0].problem
        self.say("subject", problem.name)
        if self._doubt:
            self.say("doubt", Text(f"{self._doubt} g gives more time.", palette.CAUTION))
        self._table.styles.height = len(self._results) + 3
        self._table.style_of = self._style_of
        self._show_chosen()
        grid = await asyncio.to_thread(_comparison, self._results, self._networks)
        lost = f"worst loss if a link or a site fails{in_the_busiest(self._results[0])}"
        lost = f"{lost}, {unit_words(problem)}".rstrip(", ")
        self._table.show(grid, 1, f"Cost, {monthly_unit(problem)}".rstrip(", ") + f"; {lost}")

    def _style_of(self, row: int, column: int) -> str:
        if not str(self._table.header[column]).startswith("loss"):
            return ""
        return palette.OVER if self._table.rows[row][column] else palette.GOOD

    def on_resize(self) -> None:
        self._show_chosen()

    @on(Table.Moved)
    def _moved(self, event: Table.Moved) -> None:
        self._show_chosen()
        if event.chose:
            self.action_open()

    def action_turn(self, step: int) -> None:
        self._table.action_move(step)

    def _show_chosen(self) -> None:
        chosen = self._chosen
        price = _price(self._results[0], self._results[chosen or 1], ", so far" * bool(self._doubt))
        self.query_one(Headline).show(*price)
        for at, (view, result) in enumerate(zip(self._maps, self._results, strict=True)):
            view.border_title = f"{'> ' * (at == chosen)}Backups: {protection_of(result.problem)}"
            view.display = self.is_wide or at in (0, chosen or 1)  # or only two fit

    def action_full_map(self) -> None:
        self.show_full_map(self._maps[self._chosen])

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return bool(self._doubt) if action == "go_on" else super().check_action(action, parameters)

    def action_go_on(self) -> None:
        self.app.pop_screen()
        self.shell.price_protection(self._results[-1], more_time=True)

    def action_open(self) -> None:
        self.shell.show_saved(self._results[self._chosen])


def _price(bare: Result, protected: Result, caveat: str) -> list[Figure]:
    """What the backups add."""
    problem, old, new = protected.problem, bill_for_the_term(bare), bill_for_the_term(protected)
    share = percent(protected.cost / bare.cost - 1) if bare.cost else "-"
    label, more = f"with {protection_of(problem)} backups{caveat}", change(old.monthly, new.monthly)
    if not has_one_offs(bare, protected):
        return [
            Figure(f"Extra cost {label}", more, monthly_unit(problem)),
            Figure("Above no backups", share),
        ]
    return [
        Figure(f"{monthly_bill(problem).capitalize()} {label}", more, problem.currency),
        Figure("One-off", change(old.one_off, new.one_off)),
        Figure(SPREAD_COST.capitalize(), f"{change(bare.cost, protected.cost)} ({share})"),
    ]


def _comparison(results: Sequence[Result], networks: Sequence[Result]) -> Grid:
    losses = [worst_losses(single_failures(r.problem, r.design)) for r in networks]
    kinds = list(dict.fromkeys(kind for each in losses for kind in each))
    columns = {"backups": True, monthly_bill(results[0].problem): has_one_offs(*results)}
    columns |= {"cost": True, "gap": True}
    rows: Iterable[Sequence[Value]] = (
        (
            protection_of(result.problem),
            bill_for_the_term(result).monthly,
            result.cost,
            gap_text(result.gap, result.method),
            *(lost.get(kind, 0.0) for kind in kinds),
        )
        for result, lost in zip(results, losses, strict=True)
    )
    return only(columns | {f"loss: {kind}": True for kind in kinds}, rows)
