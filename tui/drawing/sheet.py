"""A map as it is inked: its lines, then its sites, and which of them each cell shows."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

import numpy as np

from trunkline.tui.drawing.canvas import Canvas, Cell, Pen
from trunkline.tui.drawing.crowding import Line
from trunkline.tui.drawing.labels import Ink, Label, write_labels
from trunkline.tui.drawing.strokes import crossed, strokes

_NAMED, _UNNAMED, _SPECK, ATTACHED = "@", "o", ".", "^"


class Tag(NamedTuple):
    """For a site on a carrier's network: what follows its name, and its dot's style."""

    suffix: str
    style: str


_UNTAGGED = Tag("", "")


class Sheet:
    """Draws on a canvas, with the sites at `cells`."""

    def __init__(self, canvas: Canvas, cells: Mapping[int, Cell]) -> None:
        self._canvas, self._cells = canvas, cells
        self.owners: dict[Cell, tuple[str, int]] = {}
        self.ink = Ink()

    def speckle(self, sites: Iterable[int]) -> None:
        """Faint dots, which anything may cover."""
        for site in sites:
            self._canvas.write(*self._cells[site], _SPECK, "dim")
            self.owners[self._cells[site]] = ("site", site)

    def draw_lines(self, lines: Iterable[Line], shade: str) -> None:
        """Pen by pen, from the bottom up."""
        layers: defaultdict[Pen, list[Line]] = defaultdict(list)
        for line in lines:
            layers[line.pen._replace(size=0, style=shade + line.pen.style)].append(line)
        stroke = self._in_braille if self._canvas.braille else self._in_ascii
        for pen, layer in layers.items():
            for cell, at in stroke([(self._cells[k.a], self._cells[k.b]) for k in layer], pen):
                self.owners[cell] = ("link", layer[at].link)
                self.ink.add(cell, layer[at].link)

    def _in_braille(self, ends: list[tuple[Cell, Cell]], pen: Pen) -> list[tuple[Cell, int]]:
        centres = np.array(ends) + 0.5
        return self._canvas.stroke(centres[:, 0], centres[:, 1], pen)

    def _in_ascii(self, ends: list[tuple[Cell, Cell]], pen: Pen) -> list[tuple[Cell, int]]:
        layer: dict[Cell, str] = {}
        inked = []
        for at, (a, b) in enumerate(ends):
            for cell, char in strokes(a, b, pen.char, self._canvas):
                layer[cell] = crossed(layer[cell], char) if cell in layer else char
                inked.append((cell, at))
        self._canvas.cells.update({cell: (char, pen.style) for cell, char in layer.items()})
        return inked

    def draw_sites(
        self,
        names: Mapping[int, str],
        tags: Mapping[int, Tag],
        chosen: Collection[int],
        share: float,
    ) -> int:
        """Dots, and names in their order on up to `share` of the canvas. Counts those without."""
        canvas = self._canvas
        labels = [
            Label(site, self._cells[site], name + tags.get(site, _UNTAGGED).suffix, site in chosen)
            for site, name in names.items()
        ]
        dots = {label.cell for label in labels}
        self.ink.cover(dots)
        spans = write_labels(canvas, labels, dots, share * canvas.width * canvas.height, self.ink)
        for site, cell, _, is_chosen in reversed(labels):
            span = spans.get(site, [])
            if cell not in span:
                dot = ATTACHED if site in tags else _NAMED if span else _UNNAMED
                style = f"bold {tags.get(site, _UNTAGGED).style}" + " reverse" * is_chosen
                canvas.write(*cell, dot, style)
            self.owners |= dict.fromkeys([cell, *span], ("site", site))
        return len(labels) - len(spans)
