"""Routing by metrics, against a listing of every path."""

import math
import random

import pytest
from oracle import loads as oracle_loads
from oracle import metrics as oracle
from routed import drawn_network

from trunkline.core.routing import shortest
from trunkline.core.routing.rules import Hazard, link_latency
from trunkline.core.routing.shortest import Routers, loads_by_link


def assert_same(problem, metrics, spread, down):
    loads, cut_off = oracle.spread(problem, metrics, down)
    expected = [
        float(loads[index, site])
        for index in sorted(metrics)
        for site in (problem.links[index].a, problem.links[index].b)
    ]
    assert spread.loads.ravel().tolist() == pytest.approx(expected, rel=1e-12, abs=0)
    assert sorted([*spread.cut_off, *spread.local]) == sorted(cut_off)


@pytest.mark.parametrize("steps_at_once", [1, 60, 10**6])
def test_loads_in_every_failure_are_those_of_all_shortest_paths(steps_at_once, monkeypatch):
    monkeypatch.setattr(shortest, "_STEPS_AT_ONCE", steps_at_once)
    draw, cut_off, local = random.Random(steps_at_once), 0, 0
    for _ in range(25):
        problem, metrics = drawn_network(draw)
        routers = Routers(problem, metrics)
        assert_same(problem, metrics, routers.normal, ())
        spreads = list(routers.after(routers.planned_failures()))
        wanted = {frozenset(each.down & metrics.keys()) for each in oracle_loads.failures(problem)}
        assert {frozenset(routers.down_with(s.failure)) for s in spreads} == wanted - {frozenset()}
        for spread in spreads:
            assert_same(problem, metrics, spread, routers.down_with(spread.failure))
            for number in (*spread.cut_off, *spread.local):
                demand = problem.demands[number]
                is_local = spread.failure in (Hazard("site", demand.a), Hazard("site", demand.b))
                assert is_local == (number in spread.local)
            cut_off, local = cut_off + len(spread.cut_off), local + len(spread.local)
    assert min(cut_off, local) > 20


def test_the_longest_of_the_shortest_paths():
    draw = random.Random(1)
    for _ in range(40):
        problem, metrics = drawn_network(draw)
        longest = Routers(problem, metrics).longest()
        for number, demand in enumerate(problem.demands):
            ways = oracle.ways(problem, demand)
            paths = [p for way in ways for p in oracle.shortest_paths(problem, metrics, *way)]
            delays = [sum(link_latency(problem, problem.links[s[0]]) for s in p) for p in paths]
            expected = max(map(len, paths), default=math.inf), max(delays, default=math.inf)
            found = longest.hops[number], longest.latency[number]
            assert found == pytest.approx(expected if demand.volume else (0, 0))


def test_a_links_worst_load_comes_with_its_failure():
    draw, raised = random.Random(2), 0
    for _ in range(15):
        problem, metrics = drawn_network(draw)
        routers = Routers(problem, metrics)
        failures = routers.planned_failures()
        loads = loads_by_link(routers, routers.after(failures))
        states = {each: routers.at(each).loads.max(axis=1) for each in (None, *failures)}
        for number, index in enumerate(routers.links):
            load = loads[index]
            assert load.worst == pytest.approx(max(each[number] for each in states.values()))
            assert load.worst == pytest.approx(states[load.failure][number])
            assert (load.failure is None) == (load.worst == load.normal)
            raised += load.failure is not None
    assert raised > 10
