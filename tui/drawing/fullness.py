"""Pens for a map that is coloured by how full each link is."""

from collections.abc import Mapping

from trunkline.core.formats.reports.audit_words import Fullness
from trunkline.tui import palette
from trunkline.tui.drawing.canvas import Pen
from trunkline.tui.drawing.network import FAILED, HEAVY, LIGHT, MEDIUM, ROUTE

OVER = Pen("over cap", "#", palette.OVER, thick=True)
DOWN = FAILED._replace(style="bold")  # here red is for what is over its cap,
PICKED = ROUTE._replace(name="chosen", style="bold cyan")  # and yellow for what is near it
TAKES_MORE = PICKED._replace(name="takes more")
_PENS = {
    Fullness.OVER: OVER,
    Fullness.OVER_IN_A_FAILURE: HEAVY._replace(name="over in a failure", style="bold magenta"),
    Fullness.BUSY: MEDIUM._replace(name="near cap", style=palette.CAUTION),
    Fullness.FINE: LIGHT._replace(name="has room", style=palette.GOOD),
}


def fullness_pens(classes: Mapping[int, Fullness], uses: Mapping[int, float]) -> dict[int, Pen]:
    """A pen for each link. The gravest are on top, and a crowded map keeps the fullest."""
    ranks = {kind: rank for rank, kind in enumerate(reversed(Fullness))}
    return {
        index: _PENS[classes[index]]._replace(size=ranks[classes[index]] + min(uses[index], 1))
        for index in sorted(classes, key=lambda index: ranks[classes[index]])
    }
