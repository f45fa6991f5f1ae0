import math
import pickle
from dataclasses import replace

import pytest
from hypothesis import given
from problems import network, optimum
from strategies import seeds
from sweeping import examples, exercises, tally
from tiny_plans import KINDS, random_plan

from trunkline.core import Circuit, NoDesignError, Tariff, generate, solve
from trunkline.core.routing import route_finder
from trunkline.core.routing.feasibility import first_routes
from trunkline.core.routing.rules import route_faults

RING = ["AB", "BC", "CD", "DA"]
ONE_SIZE = Tariff("one size", (Circuit("C", 10, 1),), mix=False)


def changed(problem, links=None, sites=None, **settings):
    """`links` and `sites` map positions to new fields."""

    def each(items, changes):
        return tuple(replace(item, **(changes or {}).get(i, {})) for i, item in enumerate(items))

    return replace(
        problem, links=each(problem.links, links), sites=each(problem.sites, sites), **settings
    )


def refusal(problem):
    with pytest.raises(NoDesignError) as caught:
        first_routes(problem)
    return str(caught.value)


@pytest.mark.parametrize("kind", KINDS)
@exercises(routed=15, refused=15)
@examples(80)
@given(seeds)
def test_first_routes_keep_every_rule_and_no_refusal_is_false(kind, seed):
    problem = random_plan(seed, kind)
    try:
        routing = first_routes(problem)
    except NoDesignError as error:
        tally(refused=error.proved)
        assert optimum(problem) == math.inf
        return
    tally(routed=1)
    for row in zip(problem.demands, *routing, strict=True):
        assert list(route_faults(problem, *row)) == []


def test_a_latency_limit_names_the_fastest_route():
    problem = network([("AB", 20), ("AC", 7), ("CB", 7.2)], [("AB", 1, {"max_latency": 12})])
    assert refusal(replace(problem, latency_per_km=1)) == (
        "No design exists: demand 1 (A - B) cannot be carried: "
        "its fastest route takes 14.2 ms, over its limit of 12"
    )
    assert first_routes(replace(problem, latency_per_km=0.8)).routes == [(1, 2)]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"sites": {1: {"transit": False}}}, "passes through B, which carries no transit"),
        ({"links": {1: {"allowed": False}}}, "crosses link 2 (C - B), which is not allowed"),
        ({"direction": "directed"}, "crosses link 2 (C - B), against its direction"),
        ({"links": {0: {"min_capacity": 11}}}, "must have a capacity of 11, and can have at most"),
        ({"max_utilisation": 0.5}, "its 6 is more than any one route can hold"),
    ],
)
def test_a_refusal_names_the_rule(changes, words):
    assert words in refusal(changed(network(["AB", "CB"], [("AC", 6)], ONE_SIZE), **changes))


@pytest.mark.parametrize(
    ("bare", "words"),
    [
        ([2], "no link of D has a quote, a list price for its length or a circuit in service"),
        ([1], "has a link without a quote, a list price for its length or a circuit in service, "),
    ],
)
@pytest.mark.parametrize("routing", ["single", "split"])
def test_a_link_without_prices_is_not_called_too_small(bare, words, routing):
    nothing = {index: {"tariff": Tariff("none", ())} for index in bare}
    assert words in refusal(changed(network(RING[:3], [("AD", 120)]), nothing, routing=routing))


def test_links_that_are_too_small_are_blamed_for_a_missing_backup():
    ring = network(RING, [("AB", 6, {"protect": True})], ONE_SIZE)
    problem = changed(ring, {2: {"max_utilisation": 0.5}})
    assert "all its routes that can hold it cross link 1 (A - B)" in refusal(problem)


@pytest.mark.parametrize("listed", [(), ((0,), (3, 2, 1))])
@pytest.mark.parametrize("risks", [(), ("river",)])
def test_a_shared_backup_is_held_only_to_the_cap_during_a_failure(listed, risks, short_rounds):
    ring = network(RING, [("AB", 6, {"protect": True, "routes": listed})], ONE_SIZE)
    tight = {2: {"max_utilisation": 0.5}, 0: {"risks": risks}}
    problem = changed(ring, tight, backup="shared", failure_utilisation=1)
    assert first_routes(problem) == ([(0,)], [(3, 2, 1)])
    assert solve(problem, budget=1, workers=1, engine="python").cost == 4
    assert "cannot be protected" in refusal(replace(problem, backup="dedicated"))
    assert "cannot be protected" in refusal(replace(problem, failure_utilisation=None))


def test_a_duplex_cut_is_judged_one_way_at_a_time():
    both_ways = network(["AB"], [("AB", 6), ("BA", 6)], ONE_SIZE)
    assert "in and out of A needs 12" in refusal(both_ways)
    assert first_routes(replace(both_ways, direction="duplex")).routes == [(0,), (0,)]
    one_way = network(["AB"], [("AB", 6), ("AB", 6)], ONE_SIZE, direction="duplex")
    assert "out of A needs 12" in refusal(one_way)


def test_the_risk_group_that_every_route_crosses_is_named():
    river = {"risks": ("river",)}
    problem = changed(network(RING, [("AC", 1, {"protect": True})]), {1: river, 2: river})
    assert refusal(problem).endswith(
        "exists: demand 1 (A - C) cannot be protected: all its routes cross risk group river"
    )


def test_no_pair_exists_is_kept_apart_from_none_found(monkeypatch):
    pairs = {0: {"risks": ("x", "y")}, 1: {"risks": ("y", "z")}, 2: {"risks": ("z", "x")}}
    problem = changed(network(["AB"] * 3, [("AB", 1, {"protect": True})]), pairs)
    assert refusal(problem).startswith("No design exists")
    monkeypatch.setattr(route_finder, "_WORKING_ROUTES_TRIED", 2)
    assert refusal(problem).startswith("No design was found")


def test_a_large_problem_survives_pickling_by_columns():
    problem = generate(110)
    problem = changed(problem, {7: {"installed": 3.0, "risks": ("duct",)}, 9: {"latency": 0.0}})
    copy = pickle.loads(pickle.dumps(problem))
    assert copy == problem
    assert copy.standing_links == (7,)
