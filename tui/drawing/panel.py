"""A map with all that stands under it: the legend, the choice of views, and what is left out."""

from textwrap import wrap

from rich.text import Text

from trunkline.core.support.text import printable
from trunkline.tui.drawing.canvas import flowed
from trunkline.tui.drawing.network import Picture, Scene, View, draw, legend

_FEW_SITES = 20  # a map of more will likely leave something out


def map_panel(scene: Scene, width: int, height: int, view: View) -> Picture:
    """The map in the rows that its captions leave. It keeps its size from one view to the next."""
    key = legend(scene, view, width)
    rows = max(len(legend(scene, View(name=name), width)) for name in ("", *scene.views))
    key = [*[Text()] * (rows - len(key)), *key]
    state = [f"zoom {view.zoom:.2g}x"] * (view.zoom > 1) + [f"only {view.only}"] * bool(view.only)

    def captions(omissions: list[str]) -> list[Text]:
        parts = (wrap(printable(words), max(width, 1)) for words in (", ".join(state), *omissions))
        notes = [Text(line, "dim") for lines in parts for line in lines]
        return flowed([*_view_tabs(scene, view), *notes], width)

    spare = len(captions(["100 links and 10 names left out"] * (len(scene.spots) > _FEW_SITES)))
    while True:
        picture = draw(scene, width, max(height - len(key) - spare, 1), view)
        under = captions(picture.omissions)
        if len(under) <= spare:
            return picture._replace(lines=[*picture.lines, *key, *under])
        spare = len(under)


def _view_tabs(scene: Scene, view: View) -> list[Text]:
    """Such as "v [changes] today new"."""
    shown = scene.view_name(view)
    tabs = [Text(f"[{n}]", "bold") if n == shown else Text(n, "dim") for n in scene.views]
    return [Text(" ").join([Text("v", "bold"), *tabs])] if tabs else []
