"""The readable report of a result."""

from collections.abc import Iterable
from itertools import chain

from trunkline.core.design import Design
from trunkline.core.formats.netdat import type_number
from trunkline.core.formats.tables.sheet import Grid, Value
from trunkline.core.problem import Problem
from trunkline.core.result import Result
from trunkline.core.routing.geometry import layout
from trunkline.core.support.text import amount, percent
from trunkline.tui.cli.output import say, show_drawing, show_table, width
from trunkline.tui.drawing.network import Scene, View, design_pens, draw, legend
from trunkline.tui.listings import describe_problem, describe_saving, links_grid, routes_grid


def show_report(result: Result, most: int | None) -> None:
    """The figures, the map, and up to `most` rows each of links and routes."""
    problem, design = result.problem, result.design
    engine = "" if result.method == "classic" else f", {result.engine} engine"
    say(
        f"{problem.name}: {describe_problem(problem)}",
        "",
        f"Method       {result.method}{engine}, {result.seconds:.2f} s",
        f"Stopped      {result.stop_reason}",
        f"Cost         {amount(result.cost)} ({result.status})",
        f"Lower bound  {amount(result.lower_bound)} ({result.bound_scope.replace('-', ' ')})",
        f"Gap          {percent(result.gap, 4)}",
    )
    if result.method == "classic" and result.history:
        say(f"Lambda       {result.history[-1].lambda_:g}")
    say(*filter(None, (result.guarantee, describe_saving(result))), "")
    scene = Scene(problem, layout(problem), design_pens(design))
    picture = draw(scene, width(), 16 if len(problem.sites) < 12 else width() // 3, View())
    lines = picture.lines
    drawn = [row for row, line in enumerate(lines) if line] or [0]
    show_drawing([*lines[drawn[0] : drawn[-1] + 1], *legend(scene, View(), width())])
    if picture.omissions:
        say(f"({', '.join(picture.omissions)})")
    show_table("Links", _links(problem, design, most), most, len(design.leases))
    show_table("Routes", _routes(problem, design, most), most, len(design.routes))


def _with_column(grid: Grid, at: int, name: str, cells: Iterable[Value]) -> Grid:
    return [
        (*row[:at], cell, *row[at:]) for row, cell in zip(grid, chain([name], cells), strict=False)
    ]


def _links(problem: Problem, design: Design, most: int | None) -> Grid:
    """With their ids and, in a thesis problem, the thesis's type numbers."""
    grid = links_grid(problem, design, most)
    if problem.thesis and not any(link.tariff.mix for link in problem.links[:1]):
        types = (type_number(problem.links[i], lease) for i, lease in design.leases.items())
        grid = _with_column(grid, 1, "type", types)
    return _with_column(grid, 0, "id", (problem.links[index].id for index in design.leases))


def _routes(problem: Problem, design: Design, most: int | None) -> Grid:
    """With their ids and, in a thesis problem, as link numbers too."""
    grid = routes_grid(problem, design, most)
    if problem.thesis:
        numbers = (" ".join(problem.links[i].id for i in route) for route in design.routes)
        grid = _with_column(grid, 3, "by link", numbers)
    return _with_column(grid, 0, "id", (demand.id for demand in problem.demands))
