"""The styles of walk over capacities, and how the work is shared among them.

Where links are many circuits wide, a long walk that is only nudged towards the best design does
best. Where a few large circuits make a sparse network, most walks break it in ways that no known
cut shows, and short ones from the best design do. So each gets work by what it has gained lately.
"""

import math
from dataclasses import dataclass

import numpy as np

from trunkline.core.support.arrays import Ints

# Each style's share of the work whatever it has gained: in a sparse network, and in a mesh.
_SURE_SHARES = np.array([[0.14, 0.12, 0.08, 0.06, 0.06], [0.04, 0.02, 0.38, 0.48, 0.02]])
_MESH = 1.5  # leased links for each site
_SHORTEST_MEMORY = 1e6  # in work
_MOST_AIM, _USUAL_AIM, _NO_AIM = 0.02, 0.001, 1e-5
_AFTER_SUCCESS, _AFTER_FAILURE, _AFTER_NOTHING = 1.3, 0.985, 0.6
_RENEWALS = 0.02


@dataclass
class Style:
    """An outing has `steps`, and proposes the best levels of at least `dwell` of them.

    Each link that differs from the home design multiplies the strain by exp(`pull`). An outing
    that `kicks` starts from that design with a random move; any other goes on from `position`.
    With a `focus`, only the links at so many sites may change. The budget is `aim` below its cost.
    One that `saves_a_circuit` is at least a typical circuit below it, and so must do with fewer.
    """

    steps: int
    dwell: int
    pull: float
    aim: float
    kicks: bool = False
    focus: int = 0
    saves_a_circuit: bool = False
    position: Ints | None = None
    gain: float = 0.0
    work: float = 0.0

    def learn(self, *, succeeded: bool) -> None:
        """Aim further after a proposal that was cheaper, and a little nearer after any other."""
        further = min(max(self.aim * _AFTER_SUCCESS, _USUAL_AIM), _MOST_AIM)
        self.aim = further if succeeded else self.aim * _AFTER_FAILURE

    def found_nothing(self, rng: np.random.Generator) -> None:
        """Aim much nearer, after an outing without a proposal; or now and then, far again."""
        is_renewed = self.aim < _NO_AIM and rng.random() < _RENEWALS
        self.aim = _MOST_AIM / 2 if is_renewed else self.aim * _AFTER_NOTHING


def home_moving_style() -> Style:
    """The style that moves home: a kick, mended in the first way that is found."""
    return Style(steps=20, dwell=0, pull=0.3, aim=0.0, kicks=True)


class Styles:
    """The styles that one region's search takes turns with."""

    def __init__(self) -> None:
        self._styles = [
            Style(steps=20, dwell=0, pull=0.3, aim=_USUAL_AIM, kicks=True),
            Style(steps=60, dwell=0, pull=0.05, aim=_USUAL_AIM, kicks=True, focus=8),
            Style(steps=60, dwell=5, pull=0.05, aim=_MOST_AIM / 2),
            Style(steps=60, dwell=5, pull=0.05, aim=_USUAL_AIM, saves_a_circuit=True),
            Style(steps=60, dwell=10, pull=0.0, aim=_MOST_AIM / 2),
        ]
        self._work = 0.0

    def choose(self, links_per_site: float) -> Style:
        """The style that is furthest behind its share."""
        rates = np.array([(style.gain + 1e-5) / (style.work + 1.0) for style in self._styles])
        sure = _SURE_SHARES[int(links_per_site >= _MESH)]
        shares = sure + (1 - sure.sum()) * rates / rates.sum()
        return self._styles[int(([style.work for style in self._styles] / shares).argmin())]

    def start_from_home(self) -> None:
        """Forget where the long walks have got to."""
        for style in self._styles:
            style.position, style.aim = None, max(style.aim, _USUAL_AIM)

    def credit(self, style: Style, gain: float, work: float) -> None:
        """Note an outing's work, and the share of the cost that it saved."""
        self._work += work
        kept = math.exp(-work / max(self._work / 3, _SHORTEST_MEMORY))
        for each in self._styles:
            each.gain, each.work = each.gain * kept, each.work * kept
        style.gain, style.work = style.gain + gain, style.work + work
