"""The network map: a pure function from a design and a size to cells."""

from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from rich.cells import cell_len
from rich.text import Text

from trunkline.core.analysis.renewal import is_renewal, link_fates
from trunkline.core.design import Design
from trunkline.core.formats.reports.speeds import (
    Speed,
    speed_classes,
    speeds_in,
    speeds_today,
)
from trunkline.core.problem import Problem
from trunkline.core.routing.geometry import attachments, network_letters
from trunkline.core.routing.metrics import capacity_today
from trunkline.core.support.arrays import Floats
from trunkline.core.support.text import counted, printable
from trunkline.tui import palette
from trunkline.tui.drawing.canvas import Canvas, Cell, Pen, Point, cut, flowed
from trunkline.tui.drawing.crowding import Line, choose
from trunkline.tui.drawing.labels import SHORT
from trunkline.tui.drawing.placing import fitted, moved_apart
from trunkline.tui.drawing.sheet import ATTACHED, Sheet, Tag
from trunkline.tui.drawing.strokes import DOTTED, DOUBLE, SINGLE

# Red is kept for what has failed or is gone, and magenta is red in some themes.
HEAVY = Pen("", DOUBLE, "blue", "1", thick=True)
MEDIUM = Pen("", SINGLE, "green", "1")
LIGHT = Pen("", DOTTED, "", "100")
_WEIGHTS = (HEAVY, MEDIUM, LIGHT)
ROUTE = Pen("route", "*", "bold yellow", thick=True)
BACKUP = Pen("backup", "~", "bold cyan", "1100", thick=True)
CHOSEN = ROUTE._replace(name="chosen")
FAILED = Pen("failed", "x", "bold red", "1111000", thick=True)
CANDIDATE = LIGHT._replace(name="candidate", style="cyan")
CHANGES = {
    "added": ROUTE._replace(name="added"),
    "dropped": FAILED._replace(name="dropped"),
    "resized": BACKUP._replace(name="resized"),
}
_FATE_PENS = {  # from the bottom up
    "cancelled": Pen("cancelled", DOTTED, f"dim {palette.CANCEL}", "1000"),
    "kept": MEDIUM._replace(name="kept", style=palette.KEEP),
    **dict.fromkeys(("changed", "new"), HEAVY._replace(name="new or changed", style=palette.ORDER)),
}
_LABEL_SHARE, _LABEL_SHARE_WITHOUT_LINKS = 0.22, 0.4  # of the canvas

Pens = Mapping[int, Pen]
"""A pen for some links, by their positions. Later ones are drawn over earlier ones."""


@dataclass(frozen=True)
class Scene:
    """What to draw: the sites at `spots`, and each link that has a pen.

    `marked` links go on top, and `marked_sites` get their labels first. The legend lists the
    `key` too, so that maps side by side have the same one. If there are `views`, one of them
    stands in for `pens`: the first, unless the View names another.
    """

    problem: Problem
    spots: Floats
    pens: Pens = field(default_factory=dict)
    marked: Pens = field(default_factory=dict)
    marked_sites: frozenset[int] = frozenset()
    key: tuple[Pen, ...] = ()
    views: Mapping[str, Pens] = field(default_factory=dict)

    def view_name(self, view: "View") -> str:
        """Which of its `views` shows; nothing if it has none."""
        return view.name if view.name in self.views else next(iter(self.views), "")

    def pens_in(self, view: "View") -> Pens:
        """The pens of that one, with `view.only` not yet applied."""
        return self.views.get(self.view_name(view), self.pens)


@dataclass(frozen=True)
class View:
    """How to look at it. `centre` is a share of the whole map's width and height."""

    zoom: float = 1.0
    centre: Point = (0.5, 0.5)
    braille: bool = False
    only: str | None = None
    name: str = ""


class Picture(NamedTuple):
    """The drawn map, and for each cell the ("site" or "link", position) that it shows.

    `unlabelled` sites and `hidden` links are in view, but had no room.
    """

    lines: list[Text]
    owners: dict[Cell, tuple[str, int]]
    unlabelled: int
    hidden: int

    @property
    def omissions(self) -> list[str]:
        """What had no room, in words."""
        counts = {"link": self.hidden, "name": self.unlabelled}
        words = " and ".join(counted(count, noun) for noun, count in counts.items() if count)
        return [f"{words} left out"] * bool(words)


def design_pens(
    design: Design | None, beside: Sequence[Design] = (), unit: str = ""
) -> dict[int, Pen]:
    """A pen for each link by its speed in the problem's `unit`.

    A speed has the same pen in the designs that are shown `beside` this one.
    """
    if design is None:
        return {}
    others = [speed for other in beside for speed in speeds_in(other).values()]
    capacities = {index: lease.capacity for index, lease in design.leases.items()}
    return _speed_pens(speeds_in(design), capacities, others, unit)


def service_pens(problem: Problem, beside: Iterable[Speed] = ()) -> dict[int, Pen]:
    """A pen for each link of today's network, by its speed."""
    speeds = speeds_today(problem)
    capacities = {index: capacity_today(problem.links[index]) for index in speeds}
    return _speed_pens(speeds, capacities, beside, problem.unit)


def _speed_pens(
    speeds: Mapping[int, Speed], sizes: Mapping[int, float], beside: Iterable[Speed], unit: str
) -> dict[int, Pen]:
    classes = speed_classes([*speeds.values(), *beside], unit, len(_WEIGHTS))
    pens = {}
    for index in sorted(speeds, key=lambda index: speeds[index].capacity):
        rank, name = classes[speeds[index]]
        pens[index] = _WEIGHTS[rank]._replace(name=name, size=sizes[index])
    return pens


def _fate_pens(problem: Problem, design: Design) -> dict[int, Pen]:
    """A pen for each link by what becomes of it. Its size is the larger of before and after."""
    fates, pens = link_fates(problem, design), {}
    for wanted, pen in _FATE_PENS.items():
        for index in (index for index, fate in fates.items() if fate == wanted):
            size = max(design.leases[index].capacity, capacity_today(problem.links[index]))
            pens[index] = pen._replace(size=size)
    return pens


def renewal_views(problem: Problem, design: Design) -> dict[str, Pens]:
    """A Scene's views of a renewal: the changes, today's network and the new one. Else none."""
    if not is_renewal(problem):
        return {}
    new, today = speeds_in(design), speeds_today(problem)
    capacities = {index: lease.capacity for index, lease in design.leases.items()}
    return {
        "changes": _fate_pens(problem, design),
        "today": service_pens(problem, new.values()),
        "new": _speed_pens(new, capacities, today.values(), problem.unit),
    }


def legend(scene: Scene, view: View, width: int) -> list[Text]:
    """A sample of each pen on the map, and the carriers' networks, on as many lines as it takes."""
    key = sorted(scene.key, key=lambda pen: [each.char for each in _WEIGHTS].index(pen.char))
    pens = key if key and not scene.views else reversed(list(scene.pens_in(view).values()))
    shown = [pen for pen in pens if view.only in (None, pen.name)]
    named = {pen.name: pen for pen in (*shown, *scene.marked.values())}
    entries = [_sample(pen, view.braille).append(f" {printable(n)}") for n, pen in named.items()]
    drawn = [i for i, pen in scene.pens_in(view).items() if view.only in (None, pen.name)]
    attached = attachments(scene.problem, {*drawn, *scene.marked}).values()
    letters = network_letters(scene.problem)
    for site in sorted({network for links in attached for _, network in links}):
        letter = f"[{letters[site]}] " * (len(letters) > 1)
        words = f"{ATTACHED} {letter}joined to {printable(scene.problem.sites[site].name)}"
        entries.append(Text(cut(words, width)))
    return flowed(entries, width)


def _sample(pen: Pen, braille: bool) -> Text:
    sample = Canvas(4 if braille else 2, 1, braille)
    sample.stroke((0.25, 0.4), (sample.width - 0.25, 0.4), pen)
    return sample.lines()[0]


def draw(scene: Scene, width: int, height: int, view: View) -> Picture:
    """The map. If it is crowded it has the largest links, and the names of the busiest sites."""
    problem, canvas = scene.problem, Canvas(width, height, view.braille)
    pens = {i: pen for i, pen in scene.pens_in(view).items() if view.only in (None, pen.name)}
    networks = network_letters(problem)
    ends = {i: (problem.links[i].a, problem.links[i].b) for i in (*pens, *scene.marked)}
    lines = {i: pair for i, pair in ends.items() if networks.keys().isdisjoint(pair)}
    cells = fitted(problem, scene.spots, canvas, view.zoom, view.centre)
    cells = {site: cell for site, cell in cells.items() if site not in networks}
    plain = [Line(i, *lines[i], pens[i]) for i in pens if i in lines]
    marked = [Line(i, *lines[i], pen) for i, pen in scene.marked.items() if i in lines]
    choice = choose(plain, marked, scene.marked_sites, cells, canvas)

    names = {site: _name(problem, site, width) for site in choice.sites}
    ringed = {site for site, name in names.items() if cell_len(name) <= SHORT}
    sheet = Sheet(canvas, cells | moved_apart({s: cells[s] for s in names}, canvas, ringed))
    sheet.speckle(choice.specks)
    sheet.draw_lines(choice.lines, "dim " * bool(marked))
    sheet.draw_lines(marked, "")
    tags = _network_tags(problem, {**pens, **scene.marked}, ringed)
    share = _LABEL_SHARE if choice.lines else _LABEL_SHARE_WITHOUT_LINKS
    unlabelled = sheet.draw_sites(names, tags, scene.marked_sites, share) + len(choice.specks)
    hidden = len(choice.in_view - sheet.ink.showing)
    return Picture(canvas.lines(), sheet.owners, unlabelled, hidden)


def _name(problem: Problem, site: int, width: int) -> str:
    name = cut(printable(problem.sites[site].name), max(width // 2 - 2, 10))
    return name if cell_len(name) else "?"


def _network_tags(problem: Problem, pens: Pens, ringed: Container[int]) -> dict[int, Tag]:
    """A link to a carrier's network is no line. Its site has another dot, in the link's colour."""
    letters, order, tags = network_letters(problem), list(pens), {}
    for site, links in attachments(problem, pens).items():
        which = "".join(dict.fromkeys(letters[network] for _, network in links))
        suffix = f" [{which}]" if len(letters) > 1 else ATTACHED * (site in ringed)
        tags[site] = Tag(suffix, pens[max((index for index, _ in links), key=order.index)].style)
    return tags


def centre_of(scene: Scene, sites: frozenset[int]) -> Point:
    """The middle of these sites, as a View's centre."""
    spots = scene.spots * (1.0, -1.0)
    extent = np.ptp(spots, axis=0).clip(1e-12)
    share = (spots[list(sites)].mean(axis=0) - spots.min(axis=0)) / extent
    return float(share[0]), float(share[1])
