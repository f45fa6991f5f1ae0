"""The changes that the search tries. To add one, write a `Move` and list it in `MOVES`."""

import math
from collections.abc import Callable
from random import Random

from trunkline.core.metric.candidates import Candidates, Chosen, whole_metric
from trunkline.core.metric.kernel.data import FAR
from trunkline.core.metric.layout import Layout
from trunkline.core.metric.parameters import Parameters


class Impossible(Exception):
    """The move has drawn a link that there is not."""


class Draft:
    """A change being put together. `guess` is what it adds to the price of its own links."""

    def __init__(
        self, candidates: Candidates, layout: Layout, parameters: Parameters, rng: Random
    ) -> None:
        self.candidates, self.layout, self.parameters = candidates, layout, parameters
        self.random, self.rng = rng.random, rng
        self.is_coarse = False
        self.clear()

    def clear(self) -> None:
        self.closed: list[int] = []
        self.opened: list[tuple[int, float, int]] = []
        self.metrics: dict[int, float] = {}
        self.guess = 0.0

    def pick(self, items: list[int]) -> int:
        if not items:
            raise Impossible
        return items[int(self.random() * len(items))]

    def any_link(self) -> tuple[int, int, int]:
        link = self.pick(self.layout.up)
        a, b = self.candidates.a[link], self.candidates.b[link]
        return (link, a, b) if self.random() < 0.5 else (link, b, a)

    def link_at(self, site: int, but: int = -1) -> tuple[int, int]:
        links = self.layout.at[site]
        link = self.pick(links)
        if link == but:
            link = links[links.index(link) - 1]
        return link, self.candidates.other_end(link, site)

    def near(self, site: int) -> tuple[int, int]:
        """A link from the site that is down, most often a cheap one; and its other end."""
        links, draw = self.candidates.near[site], self.random()
        if draw < 0.2:
            _, other = self.link_at(self.link_at(site)[1])
            return self.between(site, other), other
        if draw < 0.35:
            other = max(
                self.any_link(),
                self.any_link(),
                self.any_link(),
                key=lambda k: self.layout.need(k[0]),
            )[1]
            return self.between(site, other), other
        if not links:
            raise Impossible
        link = links[int(4 * (1 - self.random()) ** (-1 / self.parameters.reach) - 4) % len(links)]
        return link, self.candidates.other_end(link, site)

    def between(self, a: int, b: int) -> int:
        if (link := self.candidates.between[a][b]) < 0:
            raise Impossible
        return link

    def close(self, link: int) -> float:
        if link in self.closed:
            raise Impossible
        self.closed.append(link)
        self.guess -= self.layout.paid(link)
        return self.layout.need(link)

    def open(self, link: int, need: float, like: int = -1) -> None:
        if link in self.layout.metric:
            raise Impossible
        self.opened.append((link, need, like))
        self.guess += self.candidates.price(link, need)

    def change(self) -> Chosen:
        natural, layout = self.candidates.natural_metric, self.layout
        change = dict.fromkeys(self.closed, 0)
        for link, need, like in self.opened:
            metric = natural(link, need) * math.exp(self.rng.gauss(0, self.parameters.shake))
            if like >= 0 and self.random() < self.parameters.inherit:
                metric = natural(link, need) * layout.metric[like] / natural(like, need)
            change[link] = self.rng.randint(1, 3) if self.is_coarse else whole_metric(metric)
        return change | {link: whole_metric(metric) for link, metric in self.metrics.items()}


Move = Callable[[Draft], None]


def rescale(draft: Draft) -> None:
    link, _, _ = draft.any_link()
    metric = draft.layout.metric[link] * math.exp(draft.rng.gauss(0, draft.parameters.step))
    draft.metrics[link] = draft.rng.randint(1, 4) if draft.is_coarse else metric
    if (
        link in draft.candidates.kept
        or whole_metric(draft.metrics[link]) == draft.layout.metric[link]
    ):
        raise Impossible


def _gap(draft: Draft, a: int, b: int) -> int:
    root = int(draft.random() * len(draft.candidates.roots))
    gap = abs(draft.layout.distance(root, a) - draft.layout.distance(root, b))
    if not 0 < gap < FAR // 2:
        raise Impossible
    return gap


def tie(draft: Draft) -> None:
    link, a, b = draft.any_link()
    draft.metrics[link] = gap = _gap(draft, a, b)
    if link in draft.candidates.kept or gap == draft.layout.metric[link]:
        raise Impossible


def open_link(draft: Draft) -> None:
    _, a, _ = draft.any_link()
    link, b = draft.near(a)
    draft.open(link, draft.candidates.typical * math.exp(3 * draft.random()))
    draft.guess = draft.candidates.entry[link] * 0.1
    if draft.random() < 0.6:
        draft.metrics[link] = _gap(draft, a, b) * (1 - draft.random() ** 2)


def close_link(draft: Draft) -> None:
    draft.close(draft.any_link()[0])


def rehome(draft: Draft) -> None:
    old, a, _ = draft.any_link()
    draft.open(draft.near(a)[0], draft.close(old), old)


def swap(draft: Draft) -> None:
    one, a, b = draft.any_link()
    new, c = draft.near(a)
    other, d = draft.link_at(c)
    last = draft.between(b, d)
    needs = sorted((draft.close(one), draft.close(other)), key=lambda _: draft.random())
    draft.open(new, needs[0], one)
    draft.open(last, needs[1], other)


def merge(draft: Draft) -> None:
    one, a, _ = draft.any_link()
    new, c = draft.near(a)
    other, _ = draft.link_at(c)
    draft.open(new, max(draft.close(one), draft.close(other)), one)


def split(draft: Draft) -> None:
    old, a, b = draft.any_link()
    need = draft.close(old) * draft.random()
    draft.open(draft.near(a)[0], need, old)
    draft.open(draft.near(b)[0], need, old)


def relocate(draft: Draft) -> None:
    one, site, a = draft.any_link()
    other, b = draft.link_at(site, one)
    new, c = draft.near(site)
    old, d = draft.link_at(c)
    bypass, last = draft.between(a, b), draft.between(site, d)
    need = min(draft.close(one), draft.close(other))
    if bypass not in draft.layout.metric:
        draft.open(bypass, need, one)
    need = draft.close(old)
    draft.open(new, need, old)
    draft.open(last, need, old)


def insert(draft: Draft) -> None:
    """Pass a link through a third site, which gives up one of its own."""
    old, a, b = draft.any_link()
    one, site = draft.near(a)
    other, need = draft.between(site, b), draft.close(old)
    for link in (one, other):
        if link not in draft.layout.metric:
            draft.open(link, need, old)
        else:
            draft.guess += draft.candidates.price(
                link, max(need, draft.layout.need(link))
            ) - draft.layout.paid(link)
    own, _ = draft.link_at(site)
    if own not in (one, other) and len(draft.opened) == 2:
        draft.close(own)


def exchange(draft: Draft) -> None:
    """Open a link, and close another on the ring that it makes."""
    _, a, _ = draft.any_link()
    new, b = draft.near(a)
    root = int(draft.random() * len(draft.candidates.roots))
    old = draft.pick(sorted({*draft.layout.path(root, a)} ^ {*draft.layout.path(root, b)}))
    draft.open(new, draft.close(old), old)


def trade(draft: Draft) -> None:
    """Two sites take each other's places."""
    _, a, _ = draft.any_link()
    _, b = draft.near(a)
    layout, other_end = draft.layout, draft.candidates.other_end
    for site, other in ((a, b), (b, a)):
        for old in layout.at[site]:
            far = other_end(old, site)
            is_up = far == other or draft.candidates.between[other][far] in layout.metric
            if not is_up and len(layout.at[far]) > 1:
                draft.open(draft.between(other, far), draft.close(old), old)
    if not draft.closed:
        raise Impossible


MOVES: dict[str, Move] = {
    "rescale": rescale,
    "tie": tie,
    "open": open_link,
    "close": close_link,
    "rehome": rehome,
    "swap": swap,
    "merge": merge,
    "split": split,
    "relocate": relocate,
    "insert": insert,
    "exchange": exchange,
    "trade": trade,
}
