"""A change being put together, and the random choices that moves are made of."""

import math
from random import Random

from trunkline.core.metric.candidates import Candidates, Chosen
from trunkline.core.metric.kernel.data import FAR
from trunkline.core.metric.layout import Layout
from trunkline.core.metric.parameters import Parameters
from trunkline.core.routing.metrics import whole_metric

LARGEST_COARSE = 4
"""The largest metric in a coarse cycle."""

_RANKS = 4  # about half of all new links are among this many cheapest of their site


class Impossible(Exception):
    """What a move has drawn cannot be done."""


class Draft:
    """`guess` is what the change adds to the prices of its own links, if other loads stay.

    `size` is the price of the dearest link that it closes. Moves often begin at `trouble`.
    """

    def __init__(
        self, candidates: Candidates, layout: Layout, parameters: Parameters, rng: Random
    ) -> None:
        self.candidates, self.layout, self.parameters = candidates, layout, parameters
        self.rng, self.random = rng, rng.random
        self.trouble: list[int] = []
        self._a, self._b = candidates.a, candidates.b
        self._least_links = [0] * len(candidates.near)
        for root in reversed(candidates.roots):
            for site in (root.site, *(site for site, _ in root.demands)):
                self._least_links[site] = 1 + root.is_protected
        self.clear()

    def clear(self) -> None:
        """Begin another change."""
        self._closed: list[int] = []
        self._opened: dict[int, tuple[float, int]] = {}
        self._metrics: Chosen = {}
        self.guess = self.size = 0.0
        self.must_save = False

    def any_link(self) -> tuple[int, int, int]:
        """A link that is up, and its ends in either order."""
        is_aimed = self.trouble and self.random() < self.parameters.focus
        links = self.trouble if is_aimed else self.layout.up
        at = int(self.random() * 2 * len(links))
        link = links[at >> 1]
        a, b = self._a[link], self._b[link]
        return (link, a, b) if at & 1 else (link, b, a)

    def link_at(self, site: int, but: int = -1) -> tuple[int, int]:
        """A link that is up at the site, if possible not `but`; and its other end."""
        if not (links := self.layout.at[site]):
            raise Impossible
        at = int(self.random() * len(links))
        link = links[at - 1] if links[at] == but else links[at]
        return link, self._a[link] + self._b[link] - site

    def link_near(self, site: int) -> tuple[int, int]:
        """Any link of the site, most often a cheap one; and its other end."""
        p, draw = self.parameters, self.random()
        if draw < p.second_neighbours:
            _, other = self.link_at(self.link_at(site)[1])
            return self.between(site, other), other
        if draw < p.second_neighbours + p.busy_sites:
            one, two = self.any_link(), self.any_link()
            _, other, _ = one if self.layout.need(one[0]) > self.layout.need(two[0]) else two
            return self.between(site, other), other
        links = self.candidates.near[site]
        link = links[int(_RANKS * ((1 - self.random()) ** (-1 / p.reach) - 1)) % len(links)]
        return link, self._a[link] + self._b[link] - site

    def between(self, a: int, b: int) -> int:
        """The cheapest link between two sites."""
        if (link := self.candidates.between[a][b]) < 0:
            raise Impossible
        return link

    def any_root(self) -> int:
        """The number of a root."""
        return int(self.random() * len(self.candidates.roots))

    def gap(self, a: int, b: int) -> int:
        """The metric at which a link between two sites would tie with a path to some root; or 0."""
        root = self.any_root()
        gap = abs(self.layout.distance(root, a) - self.layout.distance(root, b))
        return gap if gap < FAR // 2 else 0

    def close(self, link: int) -> float:
        """Take a link down. Returns its need, which will have to go elsewhere."""
        if link in self._closed:
            raise Impossible
        self._closed.append(link)
        self.guess -= (paid := self.layout.paid(link))
        if paid > self.size:
            self.size = paid
        return self.layout.need(link)

    def open(self, link: int, need: float, replacing: int = -1) -> None:
        """Bring a link up, for about this need."""
        if link in self.layout.metric or link in self._opened:
            raise Impossible
        self._opened[link] = need, replacing
        self.guess += self.candidates.price(link, need)

    def load(self, link: int, need: float, replacing: int) -> None:
        """The same, but the link may be up already."""
        if link not in self.layout.metric:
            self.open(link, need, replacing)
        elif need > self.layout.need(link):
            self.guess += self.candidates.price(link, need) - self.layout.paid(link)

    def set_metric(self, link: int, value: float) -> None:
        """Choose a link's metric. If it is down, that brings it up."""
        now = self.layout.metric.get(link)
        self._metrics[link] = whole_metric(value)
        if now and (self._metrics[link] == now or link in self.candidates.kept):
            raise Impossible

    @property
    def links(self) -> frozenset[int]:
        """The links that it opens or closes."""
        return frozenset((*self._closed, *self._opened))

    def strands_a_site(self) -> bool:
        """Whether it leaves a site with fewer links than its demands need."""
        a, b, at = self._a, self._b, self.layout.at
        lost = [end for link in self._closed for end in (a[link], b[link])]
        won = [end for link in self._opened for end in (a[link], b[link])]
        return any(len(at[s]) - lost.count(s) + won.count(s) < self._least_links[s] for s in lost)

    def change(self) -> Chosen:
        """The finished change."""
        opened = {link: self._new_metric(link, *how) for link, how in self._opened.items()}
        return dict.fromkeys(self._closed, 0) | opened | self._metrics

    def _new_metric(self, link: int, need: float, replacing: int) -> int:
        if self.parameters.is_coarse:
            return self.rng.randint(1, LARGEST_COARSE)
        by_gap = self.parameters.by_gap if replacing >= 0 else self.parameters.added_by_gap
        if self.random() < by_gap and (gap := self.gap(self._a[link], self._b[link])):
            return whole_metric(gap * (1 - self.random() ** 3))
        natural = self.candidates.natural_metric
        if replacing >= 0 and self.random() < self.parameters.inherit:
            factor = self.layout.metric[replacing] / natural(replacing, need)
        else:
            factor = math.exp(self.rng.gauss(0, self.parameters.shake))
        return whole_metric(natural(link, need) * factor)
