"""The readable report of a result."""

from trunkline.core.formats.netdat import type_number
from trunkline.core.geometry import layout
from trunkline.core.result import Result
from trunkline.core.words import amount, percent
from trunkline.tui.cli.output import say, show_drawing, show_table, width
from trunkline.tui.drawing.network import Scene, View, design_pens, draw, legend
from trunkline.tui.tables import describe_problem, describe_saving, links_grid, routes_grid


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
    lines = draw(scene, width(), 16 if len(problem.sites) < 12 else width() // 3, View()).lines
    drawn = [row for row, line in enumerate(lines) if line] or [0]
    show_drawing([*lines[drawn[0] : drawn[-1] + 1], *legend(scene, View(), width())])
    ids = [link.id for link in problem.links]
    columns = [
        ("id", *(ids[index] for index in design.leases)),
        *zip(*links_grid(problem, design), strict=True),
    ]
    if problem.thesis and not problem.links[0].tariff.mix:
        types = (type_number(problem.links[i], lease) for i, lease in design.leases.items())
        columns.insert(2, ("type", *types))
    show_table("Links", list(zip(*columns, strict=True)), most)
    columns = [
        ("id", *(d.id for d in problem.demands)),
        *zip(*routes_grid(problem, design), strict=True),
    ]
    if problem.thesis:
        columns.append(("by link", *(" ".join(ids[i] for i in route) for route in design.routes)))
    show_table("Routes", list(zip(*columns, strict=True)), most)
