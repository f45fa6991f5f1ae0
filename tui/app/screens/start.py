"""The first screen: what Trunkline does, and the ways in."""

import asyncio
from collections.abc import Callable
from functools import cache, partial
from typing import ClassVar

from rich.text import Text
from textual import events, on, work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical, VerticalGroup
from textual.widgets import Label

from trunkline.core.errors import InputError
from trunkline.core.formats.reading import load
from trunkline.core.problem import Problem
from trunkline.core.routing.geometry import layout
from trunkline.core.solve import solve
from trunkline.core.version import VERSION
from trunkline.tui import palette
from trunkline.tui.app.screens.opening import OpeningPage
from trunkline.tui.app.screens.recent import recent_files
from trunkline.tui.app.screens.source_form import NODES, remembered_network
from trunkline.tui.app.source import RandomNetwork, Source
from trunkline.tui.app.widgets.map import MapView
from trunkline.tui.app.widgets.ways import CountedWay, Way, Wordmark
from trunkline.tui.drawing.network import Scene, design_pens, service_pens
from trunkline.tui.listings import shown
from trunkline.tui.samples import PLANNERS_SAMPLE, THESIS_SAMPLE, sample_path

_PURPOSE = (
    "Trunkline says which circuits to lease, and how to route your traffic over them, at least "
    "cost. It proves how far from the best possible that can be."
)
_READS = {
    "Workbooks": "Excel and OpenDocument",
    "CSV": "one table, or a folder",
    "Topologies": "GraphML, GML, SNDlib",
    "Earlier work": "saved results, net.dat",
}
_MOST_SOLVED, _MOST_DRAWN = 12, 150  # sites in a preview, which must not hold up a key


class StartScreen(OpeningPage):
    """A few ways in, with a glimpse of where the chosen one leads."""

    NAME = "Start"
    RESTS_ON_TRAFFIC = False
    ABOUT = (
        f"{_PURPOSE} Up and down choose a way in, and Enter takes it. Type a number to size the "
        "random network; two more presses of Enter then solve it."
    )
    AUTO_FOCUS = "#random"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("c", "resume", "Continue", tooltip="Back to the problem that you had open"),
        Binding(
            "e", "random(False)", "Seed", tooltip="The random network's seed, tariff and traffic"
        ),
        Binding("a", f"sample('{THESIS_SAMPLE}')", "Samples", tooltip="The other samples"),
        Binding("n", "new", "New", tooltip="Make a problem from nothing"),
        Binding("s", "study", "Study", tooltip="Repeat the thesis's experiment"),
        Binding("d", "app.demo", "Demo", show=False, tooltip="Step through the 1990 method"),
        Binding("p", f"sample('{PLANNERS_SAMPLE}')", "Planner's sample", show=False),
        Binding("o", "open", "Open", show=False, tooltip="Open a file"),
        Binding("r", "recent", "Recent", show=False, tooltip="Files and designs of earlier days"),
    ]

    def body(self) -> ComposeResult:
        self._left = self.workspace.desk if self.workspace.revision else None
        nodes = remembered_network(self.workspace).nodes
        self._random = CountedWay("random", "A random network of", "sites", nodes, NODES.read)
        self._random.about = "Type its size, and watch it solved"
        with Vertical(id="welcome"):
            yield Wordmark(VERSION)
            yield Label(_PURPOSE, id="purpose")
            with Horizontal():
                with VerticalGroup(id="ways"):
                    yield Way(
                        "demo",
                        "d",
                        "Lagrangian relaxation, step by step",
                        "The demo: the 1990 method, explained",
                    )
                    yield self._random
                    yield Way(
                        "sample", "p", "A planner's sample", "Three bids against today's bill"
                    )
                    yield Way("file", "o", "Open a file", "Your own sites, traffic and prices")
                    yield Way("recent", "r", "Recent work", "Files, designs and edits")
                yield MapView()
                yield Label(id="glimpse", classes="panel")

    def on_mount(self) -> None:
        self.query_one(MapView).can_focus = False

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "resume":
            return self._left is not None
        return action not in ("back", "full_map")

    def on_key(self, event: events.Key) -> None:
        if event.key.isdecimal() and self.focused is not self._random:
            self.set_focus(self._random)
            self._random.type(event.key)

    @on(Way.Taken)
    async def _take(self, event: Way.Taken) -> None:
        way = event.way
        if way.key:
            await self.run_action(self.active_bindings[way.key].binding.action)
        else:
            self.action_random(True)

    @property
    def _network(self) -> RandomNetwork | None:
        """The random network, unless its size will not do."""
        return None if self._random.fault else remembered_network(self.workspace)

    @on(CountedWay.Changed)
    def _resized(self) -> None:
        if not self._random.fault:
            self.workspace.preferences.typed[NODES.name] = self._random.count
        self._preview()

    @on(events.DescendantFocus)
    def _preview(self) -> None:
        if self not in self.app.screen_stack:  # left already, and being taken apart
            return
        way = self.focused.id if self.focused else None
        if way == "file":
            self._tell("What it reads", _READS)
        elif way == "recent":
            files = recent_files(self.workspace)[: 5 if self.has_class("-tall") else 3]
            latest = {file.title: file.summary for file in files}
            self._tell("The latest", latest or {"Nothing yet": "Your work is kept as you go."})
        elif way == "demo":
            self._draw("The demo's network", partial(_sample_scene, THESIS_SAMPLE))
        elif way == "sample":
            self._tell("The network today", {})  # a workbook takes a moment to read
            self._draw("The network today", partial(_sample_scene, PLANNERS_SAMPLE))
        elif (network := self._network) and network.nodes <= _MOST_DRAWN:
            title = "A first design" if network.nodes <= _MOST_SOLVED else "Its sites"
            self._draw(title, lambda: _scene(network.open()))
        else:
            self._tell("Its sites", {"Too many to draw here": ""} if network else {})

    def _tell(self, title: str, entries: dict[str, str]) -> None:
        self.workers.cancel_node(self)
        lines = (
            Text.assemble(shown(name), "\n", (shown(words), palette.DIM))
            for name, words in entries.items()
        )
        self.say("glimpse", Text("\n\n").join(lines))
        self.query_one("#glimpse").border_title = title
        self.add_class("-telling")

    @work(exclusive=True)
    async def _draw(self, title: str, make: Callable[[], Scene]) -> None:
        try:
            scene = await asyncio.to_thread(make)
        except InputError as error:
            self.warn(error)
            return
        for view in self.query(MapView):  # none if the user has gone on
            view.border_title = title
            view.show(scene)
        self.remove_class("-telling")

    def action_random(self, onward: bool) -> None:
        if network := self._network:
            self.shell.open_origin(network, onward=onward)
        else:
            self._random.focus()

    def action_sample(self, name: str) -> None:
        self.shell.open_origin(Source(sample_path(name)))

    def action_study(self) -> None:
        self.shell.study(of_thesis=True)

    def action_resume(self) -> None:
        if self._left:
            self.workspace.turn_to(self._left)  # a study or the demo may have come between
            self.shell.show_problem()


@cache
def _sample_scene(name: str) -> Scene:
    return _scene(load(sample_path(name)))


def _scene(problem: Problem) -> Scene:
    """A small thesis problem with the classic method's design; any other as it stands today."""
    if problem.thesis and len(problem.sites) <= _MOST_SOLVED:
        return Scene(problem, layout(problem), design_pens(solve(problem, method="classic").design))
    return Scene(problem, layout(problem), service_pens(problem))
