"""The shared searches and the group grower, each against brute force."""

import math
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from trunkline.core.routing.distances import all_distances, distances_from
from trunkline.core.routing.groups import grow_groups
from trunkline.core.routing.pairs import least_by_pair
from trunkline.core.routing.paths import ranks_at_sites
from trunkline.core.routing.walks import FewestSteps, shortest_walks

SIZE = 6
SITES = st.integers(0, SIZE - 1)
ARCS = st.lists(
    st.tuples(SITES, SITES, st.integers(0, 3)).filter(lambda arc: arc[0] != arc[1]),
    min_size=6,
    max_size=16,
)


def exits_of(arcs):
    return lambda site: [(b, step, far) for step, (a, b, far) in enumerate(arcs) if a == site]


def every_walk(arcs, site, goal, seen=()):
    if site == goal:
        return [()]
    onward = [(after, step) for after, step, _ in exits_of(arcs)(site) if after not in seen]
    return [(n, *rest) for at, n in onward for rest in every_walk(arcs, at, goal, (*seen, site))]


@given(ARCS, st.none() | SITES)
def test_breadth_first_takes_the_first_of_the_walks_of_fewest_steps(arcs, goal):
    exits = exits_of(arcs)
    found = FewestSteps(0, lambda site: [way[:2] for way in exits(site)], goal, lambda n: n != 2)
    for site in range(SIZE) if goal is None else [goal]:
        walks = [walk for walk in every_walk(arcs, 0, site) if 2 not in walk]
        assert (site in found) == bool(walks)
        assert found.steps_to(site) == min(walks, key=lambda w: (len(w), w), default=())
        assert all(arcs[step][0] == left for left, step in found.walk_to(site))


@given(ARCS)
def test_of_the_shortest_walks_that_of_fewest_and_lowest_steps_is_taken(arcs):
    found = {site: (far, len(w), w) for site, far, w in shortest_walks(0, exits_of(arcs))}
    for site in range(SIZE):
        walks = [(sum(arcs[n][2] for n in w), len(w), w) for w in every_walk(arcs, 0, site)]
        assert found.get(site) == min(walks, default=None)


@given(ARCS)
def test_a_walk_may_be_measured_by_its_worst_step(arcs):
    found = {site: far for site, far, _ in shortest_walks(0, exits_of(arcs), first=1, extend=max)}
    for site in range(SIZE):
        worst = [max([1, *(arcs[n][2] for n in walk)]) for walk in every_walk(arcs, 0, site)]
        assert found.get(site) == min(worst, default=None)


@given(ARCS)
def test_the_tables_of_distances_agree_with_the_walks(arcs):
    a, b, length = np.array(arcs).T
    exits = exits_of(arcs + [(b, a, far) for a, b, far in arcs])
    found = {site: far for site, far, _ in shortest_walks(0, exits)}
    expected = [found.get(site, math.inf) for site in range(SIZE)]
    assert all_distances(SIZE, a, b, length)[0].tolist() == expected
    assert distances_from(least_by_pair(SIZE, a, b, length), np.array([0]))[0].tolist() == expected


@given(st.integers(0, 10**6))
def test_a_group_grows_by_the_site_that_leaves_it_least_to_spare(seed):
    spare = np.random.default_rng(seed).normal(size=(SIZE, SIZE)) * (1 - np.eye(SIZE))

    def left(group):
        return sum(
            spare[a, b] for a, b in permutations(range(SIZE), 2) if a in group and b not in group
        )

    alone = np.tile(spare.sum(axis=1), (SIZE, 1))
    order, added = grow_groups(np.arange(SIZE), alone, spare + spare.T, 4)
    for start, sites in enumerate(order.T.tolist()):
        group = [start]
        while len(group) < 4:
            group.append(min(set(range(SIZE)) - set(group), key=lambda site: left([*group, site])))
        assert sites == group
        assert added[:, start].sum() == pytest.approx(left(group))


def test_a_link_ranks_by_the_end_that_has_had_fewer():
    a, b = np.array([(0, 1), (0, 299), (1, 299), (0, 1), (0, 2)]).T
    assert ranks_at_sites(300, a, b).tolist() == [0, 0, 1, 2, 0]
