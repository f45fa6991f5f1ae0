"""The levels of links on which steps are taken, and how they are chosen."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trunkline.core.bounds.dual import Options
from trunkline.core.bounds.network import Network
from trunkline.core.bounds.parameters import RowChoice
from trunkline.core.routing.paths import ranks_at_sites
from trunkline.core.support.arrays import Bools, Floats, Ints

Singles = NDArray[Any]
"""Floats, mostly of single precision."""


class Rows(NamedTuple):
    """Levels of links, in order of link. `mass` is each one's share in the relaxation's solution.

    `threshold` is, by lane, the least worth that the row's knapsack takes; NaN if not yet known.
    """

    link: Ints
    level: Ints
    mass: Floats
    threshold: Floats

    def where(self, chosen: Bools | Ints) -> "Rows":
        """Only these."""
        return Rows(*(column[chosen] for column in self))  # type: ignore[arg-type]


def first_rows(network: Network, tuning: RowChoice) -> Rows:
    """Each site's cheapest links, and the one that joins it to its main partner."""
    a, b = network.a, network.b
    order = np.argsort(network.price, kind="stable")
    partner = network.pair_traffic.argmax(axis=1)
    links = np.union1d(
        order[ranks_at_sites(network.sites, a[order], b[order]) < tuning.first_links_per_site],
        np.flatnonzero((partner[a] == b) | (partner[b] == a)),
    )
    return _tidied(network, [_basic(network, links)], None)


def renewed_rows(
    network: Network, rows: Rows, near: Options, banned: Bools | None, tuning: RowChoice
) -> Rows:
    """The rows in use, and at each site the few options that come nearest to paying."""
    near = near.where(np.argsort(-near.earns / (near.cost + 1e-100), kind="stable"))
    rank = ranks_at_sites(network.sites, network.a[near.link], network.b[near.link])
    near = near.where(rank < tuning.new_per_site)
    parts = [rows.where(rows.mass > tuning.least_mass), _new(network, near.link, near.level)]
    return _tidied(network, parts, banned)


def allowed_rows(network: Network, rows: Rows, banned: Bools) -> Rows:
    """The rows that are not banned, with a level for each link that must take one."""
    links = np.flatnonzero(banned[:, 0])
    return _tidied(network, [rows, _new(network, links, banned[links].argmin(axis=1))], banned)


def _basic(network: Network, links: Ints) -> Rows:
    level = network.levels.basic_level[network.levels.kind[links]]
    return _new(network, np.repeat(links, level.shape[1]), level.ravel())


def _new(network: Network, link: Ints, level: Ints) -> Rows:
    return Rows(link, level, np.zeros(len(link)), np.full((len(link), 1 + network.duplex), np.nan))


def _tidied(network: Network, parts: list[Rows], banned: Bools | None) -> Rows:
    """In order and without repeats. Level 0 is a row just where it has capacity."""
    levels = network.levels
    free = np.flatnonzero(levels.free > 0)
    rows = Rows(*map(np.concatenate, zip(*parts, _new(network, free, 0 * free), strict=True)))
    code = rows.link * levels.size.shape[1] + rows.level
    rows = rows.where(np.unique(code, return_index=True)[1])
    kept = (rows.level > 0) | (levels.free[rows.link] > 0)
    return rows.where(kept if banned is None else kept & ~banned[rows.link, rows.level])
