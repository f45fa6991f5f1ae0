"""The tab of links' loads over time, which an audit and a result both have."""

from collections.abc import Mapping
from functools import partial

from trunkline.core.analysis.busy_times import LoadOverTime
from trunkline.core.formats.reports import audit_words
from trunkline.core.formats.reports.listings import names_of_links
from trunkline.core.formats.reports.wording import unit_words
from trunkline.core.formats.tables.sheet import Grid
from trunkline.core.pricing.offers import utilisation_cap
from trunkline.core.problem import Problem
from trunkline.tui.app.screens.explorer import Focus, Graph
from trunkline.tui.drawing.canvas import Pen
from trunkline.tui.drawing.load_plot import Clock, load_plot

NAME = "Over time"


class OverTime:
    """The links that have capacity, the busiest first. Making it is slow, so do it on a thread."""

    def __init__(
        self, problem: Problem, loads: Mapping[int, LoadOverTime], capacities: Mapping[int, float]
    ) -> None:
        self._problem, self._loads, self._capacities = problem, loads, capacities
        self.links = audit_words.busiest_first(loads, capacities)
        self._names, self._clock = names_of_links(problem, self.links), Clock.of(problem)
        header, *rows = audit_words.over_time_grid(problem, loads, capacities)
        self.grid: Grid = [[str(name).removesuffix(" percentile") for name in header], *rows]
        words = f"Peak and 95th percentile of {len(problem.times):,} samples"
        self.title = f"{words}, {unit_words(problem)}".removesuffix(", ")

    def focus(self, row: int, pen: Pen) -> Focus:
        """The link on the map, and its load against its capacity."""
        problem, index = self._problem, self.links[row]
        link, load = problem.links[index], self._loads[index]
        capacity, cap = self._capacities[index], utilisation_cap(problem, link)
        way = ", the busier way" * bool(load.reverse_load.any())
        title = f"{self._names[index]}{way}, {unit_words(problem)}".removesuffix(", ")
        graph = Graph(title, partial(load_plot, self._clock, load.busier, capacity, cap))
        return Focus({index: pen}, (link.a, link.b), graph=graph)
