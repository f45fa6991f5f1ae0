"""The network map: a pure function from a design and a size to cells."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from rich.cells import cell_len
from rich.text import Text

from trunkline.core.design import Design, circuit_classes
from trunkline.core.problem import Problem
from trunkline.core.support.arrays import Floats
from trunkline.core.support.text import counted, printable
from trunkline.tui.drawing.canvas import Canvas, Cell, Pen, Point, flowed
from trunkline.tui.drawing.labels import Ink, label_sites

# Red is kept for what has failed or is gone, and magenta is red in some themes.
_CLASS_PENS = (
    Pen("", "#", "cyan", "1"),
    Pen("", "+", "green", "11100"),
    Pen("", ".", "", "100"),
    Pen("", ":", "blue", "1111110100"),
    Pen("", "~", "yellow", "10"),
    Pen("", "'", "green", "10000"),
)
_THESIS_PENS = {"T3": 0, "T1": 1, "fractional": 2}
ROUTE = Pen("route", "*", "bold yellow", thick=True)
BACKUP = Pen("backup", "=", "bold blue", "1100", thick=True)
CHOSEN = ROUTE._replace(name="chosen")
FAILED = Pen("failed", "X", "bold red", "1111000", thick=True)
CANDIDATE = Pen("candidate", ".", "cyan", "100")
CHANGES = {
    "added": ROUTE._replace(name="added"),
    "dropped": FAILED._replace(name="dropped"),
    "resized": BACKUP._replace(name="resized"),
}
_FATE_PENS = (  # from the bottom up
    Pen("cancelled", "x", "red", "1000"),
    Pen("kept", ".", "cyan", "1"),
    Pen("changed", "~", "blue", "11100"),
    Pen("new", "#", "green", "1", thick=True),
)
_SITE = "@"
_MOST_LINKS, _INK_SHARE = 150, 0.6
_LABEL_SHARE = 0.17  # of the map, past which names give way to initials so that links show


@dataclass(frozen=True)
class Scene:
    """What to draw: the sites at `spots`, and each link that has a pen.

    `marked` links go on top, and `marked_sites` get their labels first. The legend lists the
    `key` too, so that maps side by side have the same one.
    """

    problem: Problem
    spots: Floats
    pens: Mapping[int, Pen] = field(default_factory=dict)
    marked: Mapping[int, Pen] = field(default_factory=dict)
    marked_sites: frozenset[int] = frozenset()
    key: tuple[Pen, ...] = ()


@dataclass(frozen=True)
class View:
    """How to look at it. `centre` is a share of the whole map's width and height."""

    zoom: float = 1.0
    centre: Point = (0.5, 0.5)
    braille: bool = False
    only: str | None = None


class Picture(NamedTuple):
    """The drawn map, and for each cell the ("site" or "link", position) that it shows."""

    lines: list[Text]
    owners: dict[Cell, tuple[str, int]]
    unlabelled: int
    hidden: int

    @property
    def omissions(self) -> list[str]:
        """What had no room, in words."""
        hidden = f"{counted(self.hidden, 'link')} hidden"
        return [hidden] * bool(self.hidden) + [f"{self.unlabelled} unlabelled"] * bool(
            self.unlabelled
        )


def design_pens(design: Design | None, beside: Sequence[Design] = ()) -> dict[int, Pen]:
    """A pen for each link by its class of circuit, smallest class first.

    A class has the same pen in the designs that are shown `beside` this one.
    """
    if design is None:
        return {}
    classes = [(each, *circuit_classes(each)) for each in (design, *beside)]
    size = {
        names[rank]: max((c.capacity for c, _ in each.leases[index].circuits), default=0.0)
        for each, names, class_of in classes
        for index, rank in class_of.items()
    }
    order = {name: at for at, name in enumerate(sorted(size, key=lambda n: (-size[n], n)))}
    order = _THESIS_PENS if _THESIS_PENS.keys() >= size.keys() else order
    _, names, class_of = classes[0]
    pens = [_CLASS_PENS[min(order[n], len(_CLASS_PENS) - 1)]._replace(name=n) for n in names]
    return {index: pens[rank] for index, rank in sorted(class_of.items(), key=lambda it: -it[1])}


def service_pens(problem: Problem) -> dict[int, Pen]:
    """A pen for each link that has circuits in service."""
    pen = _CLASS_PENS[1]._replace(name="in service")
    return {index: pen for index in problem.standing_links if problem.links[index].existing}


def fate_pens(fates: Mapping[int, str]) -> dict[int, Pen]:
    """A pen for each link by what becomes of it in a renewal."""
    return {index: pen for pen in _FATE_PENS for index, fate in fates.items() if fate == pen.name}


def legend(scene: Scene, view: View, width: int) -> list[Text]:
    """A sample of each pen on the map, on as many lines as that takes."""
    entries = []
    key = sorted(scene.key, key=lambda pen: _CLASS_PENS.index(pen._replace(name="")))
    pens = key or reversed(list(scene.pens.values()))
    shown = [pen for pen in pens if view.only in (None, pen.name)]
    for pen in dict.fromkeys([*shown, *scene.marked.values()]):
        sample = Canvas(4 if view.braille else 2, 1, view.braille)
        sample.stroke((0.25, 0.4), (sample.width - 0.25, 0.4), pen)
        entries.append(sample.lines()[0].append(f" {printable(pen.name)}"))
    return flowed(entries, width)


def draw(scene: Scene, width: int, height: int, view: View) -> Picture:
    """The map at its true aspect ratio. Labels never overlap; one with no room is left out.

    A link in view that shows in no cell, because it was left out or is covered, counts as hidden.
    """
    canvas, problem = Canvas(width, height, view.braille), scene.problem
    cells = _site_cells(_place(scene, width, height, view), canvas)
    owners: dict[Cell, tuple[str, int]] = {}
    centres, ink = np.reshape(cells, (-1, 2)) + 0.5, Ink()
    wanted = [i for i, pen in scene.pens.items() if view.only in (None, pen.name)]
    drawn = _readable(problem, wanted, centres, canvas)
    for pen, links in _layers(scene, drawn):
        a, b = ([getattr(problem.links[i], end) for i in links] for end in "ab")
        for cell, line in canvas.stroke(centres[a], centres[b], pen):
            owners[cell] = ("link", links[line])
            ink.add(cell, links[line])
    in_view = {site for site, cell in enumerate(cells) if canvas.holds(*cell)}
    for site in sorted(in_view):
        canvas.write(*cells[site], _SITE, "bold reverse" if site in scene.marked_sites else "bold")
        owners[cells[site]] = ("site", site)
    ink.cover(cells)
    share = _LABEL_SHARE if scene.pens else 0.5
    labels = label_sites(canvas, problem.sites, cells, scene.marked_sites, share, ink)
    owners |= {cell: ("site", site) for site, span in labels.items() for cell in span}
    near = {i for i in drawn if in_view & {problem.links[i].a, problem.links[i].b}}
    expected = set(wanted).difference(drawn) | near | ink.links.intersection(wanted)
    hidden = len(expected - ink.showing)
    return Picture(canvas.lines(), owners, sum(not span for span in labels.values()), hidden)


def _readable(problem: Problem, links: list[int], centres: Floats, canvas: Canvas) -> list[int]:
    """Hundreds of links would fill the map. Of those with an end in view, keep the shortest."""
    if len(links) <= _MOST_LINKS:
        return links
    in_view = np.array([canvas.holds(*centre) for centre in np.floor(centres)])
    a, b = np.array([(problem.links[i].a, problem.links[i].b) for i in links]).T
    length = np.where(in_view[a] | in_view[b], np.abs(centres[a] - centres[b]).max(axis=1), np.inf)
    area = np.minimum(np.ptp(centres, axis=0), (canvas.width, canvas.height)).prod()
    order = np.argsort(length, kind="stable")
    return [links[i] for i in np.sort(order[np.cumsum(length[order]) <= _INK_SHARE * area])]


def _layers(scene: Scene, drawn: list[int]) -> Iterator[tuple[Pen, list[int]]]:
    """The links by pen, from the bottom up. Under marked links the others are dimmed."""
    dim = "dim " * bool(scene.marked)
    for pens, links, shade in ((scene.pens, drawn, dim), (scene.marked, scene.marked, "")):
        layers: defaultdict[Pen, list[int]] = defaultdict(list)
        for index in links:
            layers[pens[index]].append(index)
        yield from ((pen._replace(style=shade + pen.style), at) for pen, at in layers.items())


def centre_of(scene: Scene, sites: frozenset[int]) -> Point:
    """The middle of these sites, as a View's centre."""
    spots = scene.spots * (1.0, -1.0)
    share = (spots[list(sites)].mean(axis=0) - spots.min(axis=0)) / np.ptp(spots, axis=0).clip(
        1e-12
    )
    return float(share[0]), float(share[1])


def _place(scene: Scene, width: int, height: int, view: View) -> list[Point]:
    spots = scene.spots * (2.0, -1.0)  # cells are twice as tall as wide, and rows run downwards
    low, extent = spots.min(axis=0), np.ptp(spots, axis=0)
    margin = min(max(cell_len(site.name) for site in scene.problem.sites) // 2, width // 12) + 1
    room = np.array([max(width - 2 * margin, 1), max(height - 1.01, 1)])
    scale = view.zoom * float((room / np.maximum(extent, 1e-9 * extent.max() or 1.0)).min())
    points = (spots - low - extent * view.centre) * scale + (width / 2, height / 2)
    return [(x, y) for x, y in points.tolist()]


def _site_cells(points: list[Point], canvas: Canvas) -> list[Cell]:
    """Each site's cell, or one close by if that would crowd another site."""
    nudges = sorted(
        ((c, r) for c in range(-6, 7) for r in (-1, 0, 1)),
        key=lambda n: n[0] ** 2 + 5 * n[1] ** 2,
    )
    cells: list[Cell] = []
    taken: set[Cell] = set()
    close: set[Cell] = set()  # so near another site that a link to it would have no cell
    for x, y in points:
        own = (int(x // 1), int(y // 1))
        near = [(own[0] + c, own[1] + r) for c, r in nudges if canvas.holds(*own)]
        free = [cell for cell in near if cell not in taken and canvas.holds(*cell)]
        cells.append(next((cell for cell in free[:8] if cell not in close), [*free, own][0]))
        column, row = cells[-1]
        taken.update((column + step, row) for step in range(-2, 3))
        close.update((column + c, row + r) for c in (-1, 0, 1) for r in (-1, 1))
    return cells
