"""The price of any load between any two sites, as one small table."""

import numpy as np

from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.problem import Problem
from trunkline.core.routing.rules import allowed_links
from trunkline.core.support.arrays import Floats, Ints

_MOST_STEP_LEVELS, _MOST_CELLS = 160, 1_500_000
_LEVEL_RATIO, _SCALE_RATIO = 1.12, 1.01


class TreePrices:
    """A load costs `price[level, kind[a, b]]` on `link[a, b]`, at the first level that holds it.

    Levels are the commonest steps and some loads between them, so a rarer step may be priced as
    the next. A load that does not fit, or has no link, costs more than any network that does.
    """

    def __init__(self, problem: Problem, costs: CostTable) -> None:
        usable = np.flatnonzero(allowed_links(problem))
        examples, kind = _kinds(costs, usable)
        least = min(demand.volume for demand in problem.demands if demand.volume)
        self.loads: Floats = _levels(costs, examples, least, problem.traffic)
        load, links = np.repeat(self.loads, len(examples)), np.tile(examples, len(self.loads))
        price = (costs.step(load, links)[0] + costs.unit[links] * load).reshape(-1, len(examples))
        price = np.column_stack([price, np.full(len(price), np.inf)])
        dearest = price[np.isfinite(price)].max(initial=0.0) or 1.0
        refusal = 4 * dearest * (1 + np.linspace(0, 4, len(price)))
        self.price: Floats = np.where(np.isfinite(price), price, refusal[:, None])
        self.price[0] = 0.0
        self.loads += 1e-11 * problem.traffic  # loads drift as subtrees move

        size = len(problem.sites)
        order = np.argsort(-self.price.sum(axis=0)[kind], kind="stable")  # of parallels, cheapest
        a, b = (end[usable[order]] for end in problem.ends)
        pairs = np.minimum(a, b), np.maximum(a, b)
        self.link: Ints = np.full((size, size), -1)
        self.kind: Ints = np.full((size, size), len(examples))
        self.link[pairs], self.kind[pairs] = usable[order], kind[order]
        self.link, self.kind = (
            np.maximum(self.link, self.link.T),
            np.minimum(self.kind, self.kind.T),
        )

    def blurred(self, width: float, leeway: float = 0.0) -> Floats:
        """The prices averaged over loads within about a factor of exp(`width`).

        Steps give no hint that a link is nearly full, or nearly empty enough to shrink. This does.
        Loads count as less by a factor of exp(`leeway`), which is no more than `width`.
        """
        if not width:
            return self.price
        edges = np.log(np.append(self.loads[1] / _LEVEL_RATIO, self.loads[1:]))
        edges = np.concatenate([[-np.inf], edges[1:-1], [np.inf]])
        middle = np.log(self.loads[1:]) - np.log(_LEVEL_RATIO) / 4 - leeway
        below = np.clip((edges - middle[:, None]) / (2 * width) + 0.5, 0.0, 1.0)
        return np.vstack([self.price[:1], np.einsum("ij,jk", np.diff(below), self.price[1:])])


def _kinds(costs: CostTable, links: Ints) -> tuple[Ints, Ints]:
    """A link of each kind of price, and the kind of each of `links`."""
    scale = np.round(np.log(costs.scale[links].clip(1e-300)) / np.log(_SCALE_RATIO))
    key = costs.first[links] + np.pi * scale
    for root, column in ((2, costs.free), (3, costs.opening), (5, costs.unit)):
        key += np.sqrt(root) * column[links] / (column.max() or 1.0)
    _, firsts, kind = np.unique(key, return_index=True, return_inverse=True)
    return links[firsts], kind


def _levels(costs: CostTable, links: Ints, least: float, most: float) -> Floats:
    """Nothing, the commonest sizes of step, and loads at even ratios from `least` to `most`."""
    room = max(_MOST_CELLS // len(links), 24)
    count = min(int(np.log(most / least) / np.log(_LEVEL_RATIO)) + 2, room // 2, 200)
    sample, tried = links[:: len(links) // 30 + 1], np.geomspace(least, most, 6 * count)
    sizes = costs.step(np.repeat(tried, len(sample)), np.tile(sample, len(tried)))[1]
    sizes, seen = np.unique(sizes[(sizes > 0) & (sizes < most)], return_counts=True)
    common = sizes[np.argsort(-seen, kind="stable")[: min(_MOST_STEP_LEVELS, room // 2)]]
    return np.unique(np.concatenate([[0.0], common, np.geomspace(least, most, count)]))
