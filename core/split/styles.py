"""The styles of walk over capacities, and how the work is shared among them.

Where links are many circuits wide, a long walk that is only nudged towards the best design does
best. Where a few large circuits make a sparse network, most walks break it in ways that no known
cut shows, and short ones from the best design do. So each gets work by what it has gained lately.
"""

import math
from dataclasses import dataclass

import numpy as np

from trunkline.core.split.parameters import StyleParameters
from trunkline.core.support.arrays import Ints


@dataclass
class Style:
    """An outing has `steps`, and proposes the best levels of at least `dwell` of them.

    Each link that differs from the home design multiplies the strain by exp(`pull`). An outing
    that `kicks` starts from that design with a random move; any other goes on from `position`.
    The budget is `aim` below its cost.
    One that `saves_a_circuit` is at least a typical circuit below it, and so must do with fewer.
    """

    name: str
    steps: int
    dwell: int
    pull: float
    aim: float
    kicks: bool = False
    saves_a_circuit: bool = False
    position: Ints | None = None
    gain: float = 0.0
    work: float = 0.0

    def learn(self, p: StyleParameters, *, succeeded: bool) -> None:
        """Aim further after a proposal that was cheaper, and a little nearer after any other."""
        further = min(max(self.aim * p.after_success, p.usual_aim), p.most_aim)
        self.aim = further if succeeded else self.aim * p.after_failure

    def found_nothing(self, p: StyleParameters, rng: np.random.Generator) -> None:
        """Aim much nearer, after an outing without a proposal; or now and then, far again."""
        is_renewed = self.aim < p.no_aim and rng.random() < p.renewals
        self.aim = p.most_aim / 2 if is_renewed else self.aim * p.after_nothing


def home_moving_style() -> Style:
    """The style that moves home: a kick, mended in the first way that is found."""
    return Style("move home", steps=20, dwell=0, pull=0.3, aim=0.0, kicks=True)


class Styles:
    """The styles that one region's search takes turns with."""

    def __init__(self, p: StyleParameters) -> None:
        near, far = p.usual_aim, p.most_aim / 2
        styles = [
            Style("kick", steps=20, dwell=0, pull=0.3, aim=near, kicks=True),
            Style("long", steps=60, dwell=5, pull=0.05, aim=far),
            Style("fewer", steps=60, dwell=5, pull=0.05, aim=near, saves_a_circuit=True),
        ]
        self._styles = [s for s in styles if p.when_sparse[s.name] or p.when_meshed[s.name]]
        self._p, self._work = p, 0.0

    def choose(self, links_per_site: float) -> Style:
        """The style that is furthest behind its share."""
        rates = np.array([(style.gain + 1e-5) / (style.work + 1.0) for style in self._styles])
        by_name = (
            self._p.when_meshed if links_per_site >= self._p.meshed_from else self._p.when_sparse
        )
        sure = np.array([by_name[style.name] for style in self._styles])
        shares = sure + (1 - sure.sum()) * rates / rates.sum()
        return self._styles[int(([style.work for style in self._styles] / shares).argmin())]

    def start_from_home(self) -> None:
        """Forget where the long walks have got to."""
        for style in self._styles:
            style.position, style.aim = None, max(style.aim, self._p.usual_aim)

    def credit(self, style: Style, gain: float, work: float) -> None:
        """Note an outing's work, and the share of the cost that it saved."""
        self._work += work
        kept = math.exp(-work / max(self._work / 3, self._p.shortest_memory))
        for each in self._styles:
            each.gain, each.work = each.gain * kept, each.work * kept
        style.gain, style.work = style.gain + gain, style.work + work
