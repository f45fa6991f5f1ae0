"""Step 5: the result."""

from typing import ClassVar

from rich.text import Text
from textual import on
from textual.binding import Binding, BindingType

from trunkline.core.analysis.comparison import changes
from trunkline.core.formats.reports.listings import links_grid, routes_grid
from trunkline.core.formats.tables.sheet import Grid
from trunkline.core.result import Result
from trunkline.core.support.text import amount, counted, percent
from trunkline.tui.app.screens.explorer import Explorer, Focus
from trunkline.tui.app.screens.failures import FailuresScreen
from trunkline.tui.app.screens.saving import SaveDialog
from trunkline.tui.app.widgets.map import MapView
from trunkline.tui.app.workspace import same
from trunkline.tui.drawing.network import BACKUP, CHANGES, CHOSEN, ROUTE, Scene
from trunkline.tui.listings import (
    changes_grid,
    describe_saving,
    figures,
    sites_grid,
)


class ResultScreen(Explorer):
    """One run's design, and every run side by side."""

    NAME = "Result"
    ABOUT = (
        "Left and right change the tab. Choose a link to see the demands on it, a pair to see its "
        "route, or a site to see its links; clicking the map chooses too. The Runs tab lists every "
        "run, with > at the one on show, and what changes from the chosen one to it; enter shows "
        "the chosen one."
    )
    TABS = ("Links", "Routes", "Sites", "Runs")
    WIDE_TABS = ("Runs",)
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("s", "save", "Save", tooltip="Save as a report, an order list or JSON"),
        Binding("t", "try_again", "Try again", tooltip="Try other routes or parameters"),
        Binding("g", "go_on", "Go on", tooltip="Go on improving this design with auto"),
        Binding("e", "edit", "Edit", tooltip="Edit the problem and solve it again"),
        Binding("f", "failures", "Failures", tooltip="What each single failure would lose"),
        Binding("m", "full_map", "Map", tooltip="The map, full screen"),
        Binding(
            "p",
            "protection",
            "Price of protection",
            show=False,
            tooltip="Solve with and without backups, and compare",
        ),
        Binding("x", "explain", "Explain", show=False, tooltip="Explain the classic iterations"),
        Binding("enter", "choose", "Show the chosen run", show=False),
    ]

    def __init__(self, result: Result, previous: int | None = None) -> None:
        super().__init__(None if previous is None else "Runs")
        self.result, self._previous = result, previous

    def on_mount(self) -> None:
        self._present(self._previous)

    def _present(self, cursor: int | None) -> None:
        result, runs = self.result, self.workspace.runs
        self.say("subject", result.problem.name)
        number = next(n for n, run in enumerate(runs, 1) if run is result)
        which = f"  {result.method}" + f", run {number}" * (len(runs) > 1)
        self.say(
            "figures", figures(result.design, result.lower_bound, result.bound_scope) + Text(which)
        )
        earlier = None if cursor is None else runs[cursor]
        saving = describe_saving(
            result, earlier if earlier and same(earlier.problem, result.problem) else None
        )
        self.say("summary", "\n".join(filter(None, (result.guarantee, saving))))
        self.reload(cursor)

    def scene(self) -> Scene:
        return self.workspace.scene(self.result)

    def grid(self) -> Grid:
        if self.tab == "Runs":
            return self._runs_grid()
        make = {"Links": links_grid, "Routes": routes_grid, "Sites": sites_grid}[self.tab]
        return make(self.result.problem, self.result.design)

    def _runs_grid(self) -> Grid:
        rivals = [run for run in self.workspace.runs if same(run.problem, self.result.problem)]
        best = self.workspace.best(self.result.problem) if rivals[1:] else None
        rows = [
            (
                f"{'>' * (run is self.result)}{number}",
                run.problem.name,
                run.problem.traffic,
                run.method + f"+{run.problem.disjoint}" * run.problem.protected,
                run.settings.routes,
                f"{run.settings.initial_lambda:g}",
                run.cost,
                percent(run.gap, 2),
                "best" * (run is best),
            )
            for number, run in enumerate(self.workspace.runs, 1)
        ]
        return [
            ("run", "problem", "traffic", "method", "routes", "lambda", "cost", "gap", ""),
            *rows,
        ]

    def focus_on(self, row: int) -> Focus:
        return {"Links": self._link, "Routes": self._route, "Sites": self._site, "Runs": self._run}[
            self.tab
        ](row)

    def _link(self, row: int) -> Focus:
        problem, design = self.result.problem, self.result.design
        index = list(design.leases)[row]
        link, rows = problem.links[index], []
        for demand, route, backup in zip(
            problem.demands, design.routes, design.backups, strict=True
        ):
            if demand.volume and (index in route or index in backup):
                rows.append((problem.pair(demand), demand.volume, "backup" * (index in backup)))
        title = f"{problem.pair(link)}: {counted(len(rows), 'demand')}"
        return Focus({index: CHOSEN}, (link.a, link.b), title, [("demand", "traffic", ""), *rows])

    def _route(self, row: int) -> Focus:
        problem, design = self.result.problem, self.result.design
        demand, route, backup = problem.demands[row], design.routes[row], design.backups[row]
        marked = dict.fromkeys(route, ROUTE) | dict.fromkeys(backup, BACKUP)
        rows = [
            (
                problem.pair(problem.links[i]),
                design.leases[i].label if i in design.leases else "none",
                pen.name,
            )
            for i, pen in marked.items()
        ]
        title = f"{problem.pair(demand)}: traffic {amount(demand.volume)}"
        return Focus(marked, (demand.a, demand.b), title, [("link", "circuits", ""), *rows])

    def _site(self, site: int) -> Focus:
        problem, design = self.result.problem, self.result.design
        at = [i for i in design.leases if site in (problem.links[i].a, problem.links[i].b)]
        rows = [
            (
                problem.sites[problem.links[i].other_end(site)].name,
                design.leases[i].label,
                design.leases[i].load,
            )
            for i in at
        ]
        title = f"{problem.sites[site].name}: {counted(len(at), 'link')}"
        return Focus(dict.fromkeys(at, CHOSEN), (site,), title, [("to", "circuits", "load"), *rows])

    def _run(self, row: int) -> Focus:
        other = self.workspace.runs[row]
        if other is self.result:
            return Focus()
        found = changes(other, self.result)
        difference = self.result.cost - other.cost
        share = f" ({percent(difference / other.cost)})" if other.cost else ""
        title = (
            f"From run {row + 1} to the one shown: "
            f"{'+' * (difference > 0)}{amount(difference)}{share}, {counted(len(found), 'link')} "
            "changed"
        )
        marked = {
            c.index: CHANGES[c.kind] for c in found if c.index is not None and c.kind in CHANGES
        }
        return Focus(marked, (), title, changes_grid(found))

    def choose(self, row: int) -> None:
        if self.tab == "Runs":
            self.result = self.workspace.runs[row]
            if not same(self.result.problem, self.workspace.with_chosen_protection()):
                self.take_up(self.result.problem)
            self._present(row)

    @on(MapView.Picked)
    def _picked(self, event: MapView.Picked) -> None:
        leased = list(self.result.design.leases)
        if event.kind == "site":
            self.open_tab("Sites", event.index)
        elif event.index in leased:
            self.open_tab("Links", leased.index(event.index))

    def action_save(self) -> None:
        self.app.push_screen(SaveDialog(self.result, self.workspace))

    def action_try_again(self) -> None:
        self.shell.choose_routes()

    def action_go_on(self) -> None:
        self.shell.improve(self.result)

    def action_edit(self) -> None:
        self.shell.edit()

    def action_failures(self) -> None:
        self.app.push_screen(FailuresScreen(self.result))

    def action_protection(self) -> None:
        self.shell.price_protection(self.result)

    def action_explain(self) -> None:
        self.shell.explain(self.result.problem, self.result.settings, self.result.history, 0)
