import math
import random
from dataclasses import replace

import pytest
from oracle import loads as oracle_loads
from oracle import metrics as oracle
from routed import drawn_network, ring

from trunkline.core import InputError, audit
from trunkline.core.routing.metrics import with_metrics
from trunkline.core.routing.rules import Hazard


def test_every_figure_is_that_of_a_listing_of_all_paths():
    draw, verdicts = random.Random(3), []
    for _ in range(40):
        problem, metrics = drawn_network(draw)
        metrics = {index: metrics.get(index, (2, None)) for index in range(len(problem.links))}
        caps = {"max_utilisation": 0.3, "failure_utilisation": draw.choice([None, 0.45])}
        problem = replace(with_metrics(problem, metrics), **caps)
        found, shares, worst = audit(problem), [0], dict.fromkeys(metrics, 0)
        for state in (oracle_loads.NOTHING_FAILED, *oracle_loads.failures(problem)):
            cap = problem.failure_utilisation if state.down else None
            for (index, _), load in oracle.spread(problem, metrics, state.down)[0].items():
                worst[index] = max(worst[index], load / problem.links[index].installed)
                shares.append(load / problem.links[index].installed / (cap or 0.3))
        assert [k.worst_utilisation for k in found.links] == pytest.approx(list(worst.values()))
        assert 1 / found.headroom == pytest.approx(max(shares))
        assert found.holds == (max(shares) < 1 + 1e-9 and not oracle.spread(problem, metrics)[1])
        for finding in found.failures:
            _, cut_off = oracle.spread(problem, metrics, found.at(finding.failure).down)
            lost = sum(problem.demands[number].volume for number in cut_off)
            assert finding.no_path + finding.local == pytest.approx(lost)
        verdicts.append(found.holds)
    assert 4 < sum(verdicts) < 36


def test_a_ring_with_a_spur():
    found = audit(ring())
    assert (found.max_utilisation, found.worst_utilisation) == (0.9, 1.3)
    assert (found.normal_headroom, found.headroom) == pytest.approx((1 / 0.9, 1 / 1.3))
    assert (found.normal.overloaded, found.holds) == ((), False)
    by_link = {finding.failure.key: finding for finding in found.failures}
    assert (by_link[3].overloaded, by_link[3].no_room, by_link[3].no_path) == ((0,), 3, 0)
    assert (by_link[4].isolated, by_link[4].no_path, by_link[4].no_room) == ((4,), 2, 0)
    then = found.at(Hazard("link", 3))
    assert (then.loads, then.down) == ({0: (13, 0), 1: (8, 0), 2: (0, 0), 4: (2, 0)}, (3,))


def test_a_load_that_fills_its_cap_exactly_is_within_it():
    assert audit(ring(max_utilisation=0.9), failures=False).holds
    assert not audit(ring(max_utilisation=0.8999), failures=False).holds


def test_progress_counts_the_failures():
    told = []
    audit(ring(), progress=lambda *counts: told.append(counts))
    assert told == [(done, 5) for done in range(1, 6)]


def test_a_shortest_path_over_a_limit_is_found():
    problem = ring()
    demands = (replace(problem.demands[0], max_hops=2), replace(problem.demands[2], max_hops=2))
    (detour,) = audit(replace(problem, demands=demands)).detours
    assert (detour.demand, detour.hops) == (1, 3)


def test_a_link_with_a_metric_but_no_capacity_is_named():
    problem = ring()
    links = (replace(problem.links[0], installed=0, metric=5), *problem.links[1:])
    assert (
        "no capacity, the first of them link L0" in audit(replace(problem, links=links)).notes[-1]
    )


def test_no_traffic_leaves_endless_headroom_and_no_capacity_is_refused():
    problem = ring()
    assert audit(replace(problem, demands=())).headroom == math.inf
    bare = replace(problem, links=tuple(replace(k, installed=0) for k in problem.links))
    with pytest.raises(InputError, match="no link has any capacity"):
        audit(bare)
