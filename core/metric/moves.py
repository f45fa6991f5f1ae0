"""The changes that the search tries.

To add one, write a `Move`, list it in `MOVES`, and give it a weight in `parameters`.
"""

import math
from typing import Protocol

from trunkline.core.metric.draft import LARGEST_COARSE, Draft, Impossible

_TRIES = 4


class Move(Protocol):
    """Draws one change into an empty draft, or raises `Impossible`."""

    @property
    def __name__(self) -> str: ...

    def __call__(self, draft: Draft) -> None: ...


def rescale(draft: Draft) -> None:
    """Raise or lower a metric."""
    link, _, _ = draft.any_link()
    factor = math.exp(draft.rng.gauss(0, draft.parameters.step * draft.random()))
    draft.set_metric(link, draft.layout.metric[link] * factor)


def divert(draft: Draft) -> None:
    """Change a metric just enough that a site's path to a root goes the other way round a ring."""
    layout, root = draft.layout, draft.any_root()
    for _ in range(_TRIES):
        link, site, onward = draft.any_link()
        longer = layout.metric[link] + layout.distance(root, onward) - layout.distance(root, site)
        if 0 < longer < 2 * layout.metric[link]:
            break
    else:
        raise Impossible
    longer += 1 + int(draft.random() ** 3 * 0.2 * layout.metric[link])
    now, then = {*layout.path(root, site)}, {link, *layout.path(root, onward)}
    changed = draft.rng.choice(sorted(now ^ then))
    draft.set_metric(changed, layout.metric[changed] + (longer if changed in now else -longer))


def redraw(draft: Draft) -> None:
    """Give a few links small metrics afresh, whether or not they are up."""
    for _ in range(draft.rng.randint(1, 3)):
        link, _ = draft.link_near(draft.any_link()[1])
        if link not in draft.candidates.kept or link not in draft.layout.metric:
            draft.set_metric(link, draft.rng.randint(1, LARGEST_COARSE))


def tie(draft: Draft) -> None:
    """Make a link as short as another path, so that they share its traffic."""
    link, a, b = draft.any_link()
    if not (gap := draft.gap(a, b)):
        raise Impossible
    draft.set_metric(link, gap)
    draft.must_save = not draft.parameters.is_coarse  # ties are slow to route


def open_link(draft: Draft) -> None:
    """Add a link."""
    beside, a, _ = draft.any_link()
    link, _ = draft.link_near(a)
    draft.open(link, draft.layout.need(beside) * draft.random())
    draft.guess *= 0.1 * draft.random()  # it must pay by relieving others, which is not guessed


def close_link(draft: Draft) -> None:
    """Do without a link."""
    draft.close(draft.any_link()[0])


def rehome(draft: Draft) -> None:
    """Move one end of a link."""
    old, a, _ = draft.any_link()
    draft.open(draft.link_near(a)[0], draft.close(old), old)


def swap(draft: Draft) -> None:
    """Two links exchange an end."""
    one, a, b = draft.any_link()
    first, c = draft.link_near(a)
    other, d = draft.link_at(c)
    second = draft.between(b, d)
    if draft.random() < 0.5:
        one, other = other, one
    draft.open(first, draft.close(one), one)
    draft.open(second, draft.close(other), other)


def merge(draft: Draft) -> None:
    """Two sites each give up a link, and join each other: two chains become one."""
    one, a, _ = draft.any_link()
    new, b = draft.link_near(a)
    other, _ = draft.link_at(b)
    draft.open(new, max(draft.close(one), draft.close(other)), one)


def split(draft: Draft) -> None:
    """Both ends of a link go elsewhere: one chain becomes two."""
    old, a, b = draft.any_link()
    need = draft.close(old) * draft.random()
    draft.open(draft.link_near(a)[0], need, old)
    draft.open(draft.link_near(b)[0], need, old)


def relocate(draft: Draft) -> None:
    """Take a site out of its chain, and put it into another link."""
    one, site, a = draft.any_link()
    other, b = draft.link_at(site, but=one)
    bypass = draft.between(a, b)
    first, c = draft.link_near(site)
    old, d = draft.link_at(c)
    second = draft.between(site, d)
    need = min(draft.close(one), draft.close(other))
    if bypass not in draft.layout.metric:
        draft.open(bypass, need, one)
    need = draft.close(old)
    draft.open(first, need, old)
    draft.open(second, need, old)


def insert(draft: Draft) -> None:
    """Pass a link through a third site. If that gains two links, it gives one up."""
    old, a, b = draft.any_link()
    first, site = draft.link_near(a)
    second, need = draft.between(site, b), draft.close(old)
    draft.load(first, need, old)
    draft.load(second, need, old)
    up = draft.layout.metric
    if first not in up and second not in up and draft.layout.at[site]:
        draft.close(draft.link_at(site)[0])


def exchange(draft: Draft) -> None:
    """Open a link, and close another on the ring that it makes."""
    _, a, _ = draft.any_link()
    new, b = draft.link_near(a)
    root, path = draft.any_root(), draft.layout.path
    if new in draft.layout.metric or not (ring := {*path(root, a)} ^ {*path(root, b)}):
        raise Impossible
    old = draft.rng.choice(sorted(ring))
    draft.open(new, draft.close(old), old)


def trade(draft: Draft) -> None:
    """Two sites take each other's places. A site that hangs from one of them stays with it."""
    _, a, _ = draft.any_link()
    _, b = draft.link_near(a)
    layout, candidates = draft.layout, draft.candidates
    for site, other in ((a, b), (b, a)):
        for old in layout.at[site]:
            far = candidates.other_end(old, site)
            is_joined = far == other or candidates.between[other][far] in layout.metric
            if not is_joined and len(layout.at[far]) > 1:
                draft.open(draft.between(other, far), draft.close(old), old)
    if not draft.links:
        raise Impossible


MOVES: tuple[Move, ...] = (
    *(rescale, divert, redraw, tie, open_link, close_link),
    *(rehome, swap, merge, split, relocate, insert, exchange, trade),
)
