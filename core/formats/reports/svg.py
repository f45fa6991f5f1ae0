"""The parts of the pages' drawings, in inline SVG."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from trunkline.core.formats.reports import html

CHARACTER = 7.6
"""About the width of one, in a drawing's units."""

Box = tuple[float, float, float, float]
"""Left, top, right and bottom."""


class Stroke(NamedTuple):
    """How a line is drawn, and what the key calls it."""

    name: str
    colour: str
    width: float
    dashes: str = "none"

    def line(self, *points: tuple[float, float], title: str = "") -> str:
        """A line through the points, with a tooltip."""
        path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
        return (
            f'<polyline points="{path}" fill="none" stroke="{self.colour}" '
            f'stroke-width="{self.width:g}" stroke-dasharray="{self.dashes}">'
            f"{html.element('title', title or self.name)}</polyline>"
        )

    def key(self) -> str:
        """Its entry in a key."""
        sample = self.line((0, 5), (36, 5))
        return f'<svg viewBox="0 0 36 10" aria-hidden="true">{sample}</svg>{html.text(self.name)}'


GRID = Stroke("", html.RULE, 1)


def label(
    x: float,
    y: float,
    words: str,
    anchor: Literal["start", "middle", "end"] = "start",
    kind: Literal["", "minor", "major", "on-colour"] = "",
) -> str:
    """Words whose base line is at `y`."""
    more = f' text-anchor="{anchor}"' * (anchor != "start") + f' class="{kind}"' * bool(kind)
    return f'<text x="{x:.1f}" y="{y:.1f}"{more}>{html.text(words)}</text>'


def dot(x: float, y: float, radius: float, colour: str, title: str = "") -> str:
    """A disc with a tooltip."""
    place = f'cx="{x:.1f}" cy="{y:.1f}" r="{radius:g}"'
    return f'<circle {place} fill="{colour}">{html.element("title", title)}</circle>'


def figure(
    name: str,
    box: Box,
    parts: Iterable[str],
    key: Iterable[str] = (),
    caption: str = "",
) -> str:
    """A drawing with its key and caption. Its `name` is for those who cannot see it."""
    left, top, right, bottom = box
    view = f"{left:.0f} {top:.0f} {right - left:.0f} {bottom - top:.0f}"
    opening = (
        f'<svg viewBox="{view}" style="max-width:{1.2 * (right - left):.0f}px" role="img" '
        f'aria-label="{html.text(name)}">'
    )
    drawing = "\n".join([opening, *parts, "</svg>"])
    entries = "".join(f"<span>{entry}</span>" for entry in key)
    under = f'<div class="key">{entries}</div>' * bool(entries) + html.text(caption)
    under = under and f"<figcaption>{under}</figcaption>"
    return f"<figure>{drawing}{under}</figure>"
