import math
import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from problems import SIMPLE, link_cost, network, random_problem, random_tariff
from strategies import seeds
from sweeping import examples

from trunkline.core import Circuit, Demand, InputError, Link, Settings, Site, generate
from trunkline.core.design import build_design, lease_for
from trunkline.core.pricing.builtin import TARIFFS
from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.routing.geometry import distance_between, layout


def test_thesis_types_are_numbered_and_priced_as_published():
    circuits = TARIFFS["listing"].circuits
    assert len(circuits) == 119
    for i, j, k in [(0, 0, 1), (0, 3, 0), (1, 0, 0), (1, 2, 3), (2, 9, 3)]:
        circuit = circuits[40 * i + 4 * j + k - 1]
        assert circuit.capacity == 672 * i + 24 * j + 6 * k
        assert circuit.distance_cost == 219 * i + 21 * j + (0, 10, 15, 19)[k]


def leased(tariff, load):
    problem = network(["AB"], [], tariff)
    return lease_for(problem, problem.links[0], load)


def test_a_lease_is_the_cheapest_that_fits_and_not_the_first():
    assert leased(TARIFFS["case-b"], 150).label == "1 T3"
    assert leased(TARIFFS["listing"], 720).label == "1 T3 + 2 T1"
    assert leased(TARIFFS["listing"], 1579) is None


@examples(40)
@given(seeds)
def test_leases_and_cost_tables_agree_with_enumeration(seed):
    rng = random.Random(seed)
    links = [replace(link, tariff=random_tariff(rng)) for link in random_problem(seed).links]
    problem = replace(random_problem(seed), links=tuple(links))
    table = CostTable(problem, 150.0)
    for load in [0, 0.1 + 0.2, 2.5, 16, *(rng.randint(1, 300) / 2 for _ in range(12))]:
        expected = [link_cost(link, load) for link in links]
        leases = [lease_for(problem, link, load) for link in links]
        assert [lease.cost if lease else math.inf for lease in leases] == pytest.approx(expected)
        assert all(lease.capacity >= load - 1e-9 for lease in leases if lease)
        assert table.price(np.full(len(links), load)).tolist() == pytest.approx(expected)


def test_a_huge_load_is_priced_without_listing_every_step():
    lease = leased(SIMPLE, 4e12 + 10)
    assert lease.label == "100000000000 L + 1 S"


def test_the_generator_is_seeded_and_in_range():
    problem = generate(30, seed=4)
    assert problem == generate(30, seed=4) != generate(30, seed=5)
    assert all(50 <= site.x <= 1000 and 30 <= site.y <= 800 for site in problem.sites)
    assert [(k.id, k.a, k.b) for k in problem.links[28:30]] == [("29", 0, 29), ("30", 1, 2)]
    volumes = [demand.volume for demand in problem.demands]
    assert max(volumes) <= 100
    assert 0.15 < volumes.count(0) / len(volumes) < 0.32


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Demand("d", 0, 1, math.nan), "demand d: traffic"),
        (lambda: Circuit("c", 0), "circuit c: capacity"),
        (lambda: Link("k", 0, 1, -1, SIMPLE), "link k: distance"),
        (lambda: Site("s", 1.0), "site s"),
        (lambda: network(["AA"], []), "joins A to itself"),
        (lambda: network(["AB", "BC"], [("AC", 1, {"routes": ((0,),)})]), "ends at B, not C"),
        (lambda: Settings(initial_lambda=2.5), "lambda must be above 0 and at most 2"),
        (lambda: Settings(routes=True), "routes must be a whole number"),
        (lambda: Settings(route_rule="listing", hop_limit=3), "hop limit of 4"),
        (lambda: generate(1), "nodes must be"),
    ],
)
def test_bad_values_are_named(make, words):
    with pytest.raises(InputError, match=words):
        make()


@pytest.mark.parametrize(
    ("route", "backup", "words"),
    [
        ((), (), "no route"),
        ((1,), (2,), "breaks at A"),
        ((0, 1), (2,), "above its limit of 1"),
        ((2,), (), "no backup"),
        ((2,), (2,), "share link 3"),
    ],
)
def test_a_faulty_design_cannot_be_built(route, backup, words):
    problem = network(["AB", "BC", "AC"], [("AC", 5, {"max_hops": 1, "protect": True})])
    assert build_design(problem, [(2,)], [(0, 1)]).cost == 3
    with pytest.raises(InputError, match=words):
        build_design(problem, [route], [backup])


def test_growth_does_not_creep_past_a_capacity():
    assert network(["AB"], [("AB", 100)]).scaled(1.1).demands[0].volume == 110


def test_great_circle_distance():
    paris, new_york = Site("Paris", 2.35, 48.86), Site("New York", -74.01, 40.71)
    assert distance_between(paris, new_york, True) == pytest.approx(5837, abs=3)


@pytest.mark.parametrize("known", [0, 5])
def test_sites_without_coordinates_are_laid_out_from_their_distances(known):
    problem = generate(9)
    sites = (*problem.sites[:known], *(Site(site.name) for site in problem.sites[known:]))
    spots = layout(replace(problem, sites=sites))
    for link in problem.links:
        assert math.dist(spots[link.a], spots[link.b]) == pytest.approx(link.distance, abs=3)
