from dataclasses import replace

import pytest
from hypothesis import given
from oracle.routes import Flow, is_lawful, ways
from problems import network, random_problem
from strategies import seeds
from sweeping import examples, exercises, tally

from trunkline.core import (
    NoDesignError,
    Quote,
    compare_protection,
    generate,
    load_result,
    save,
    solve,
    verify,
)
from trunkline.core.analysis.failures import availabilities, single_failures, worst_loss
from trunkline.core.analysis.protection import with_bounds_carried
from trunkline.core.design import build_design
from trunkline.core.formats.reports.listings import protection_table
from trunkline.core.routing.feasibility import first_routes

pytestmark = pytest.mark.usefixtures("short_rounds")

# The shortest route, S-A-B-T, leaves no backup.
TRAP = ["SA", "AB", "BT", "SC", "CD", "DB", "AE", "EF", "FT"]
BOW_TIE = ["AB", "AM", "BM", "MC", "MD", "CD"]


@pytest.mark.parametrize("disjoint", ["link", "site"])
def test_no_single_failure_loses_protected_traffic(disjoint):
    problem = generate(9).with_protection(disjoint)
    result = solve(problem, budget=2)
    design = result.design
    for link in range(len(problem.links)):
        for demand, route, backup in zip(
            problem.demands, design.routes, design.backups, strict=True
        ):
            assert not demand.volume or (backup and not (link in route and link in backup))
    failures = [f for f in single_failures(problem, design) if f.kind in ("link", disjoint)]
    assert len(failures) >= len(design.leases)
    assert not any(failure.lost or failure.rerouted for failure in failures)
    for name in ("result.json", "result.sol", "result.xml"):
        save(result, name)
        assert verify(problem, name) == result.cost
    assert load_result("result.json") == result


@pytest.mark.parametrize("disjoint", ["link", "site"])
def test_the_two_routes_are_chosen_together(disjoint):
    result = solve(network(TRAP, [("ST", 5)]).with_protection(disjoint), budget=1)
    assert {result.design.routes[0], result.design.backups[0]} == {(0, 6, 7, 8), (3, 4, 5, 2)}


@exercises(refused=10, found=10)
@examples(200)
@given(seeds)
def test_a_pair_is_found_exactly_when_one_exists(seed):
    drawn = random_problem(seed, protect=True, sites=6, demands=1)
    problem = network(
        [f"{k.a}{k.b}" for k in drawn.links[1:]],
        [("03", 1, {"protect": True, "max_hops": drawn.demands[0].max_hops})],
        disjoint=drawn.disjoint,
    )
    try:
        (route,), (backup,) = first_routes(problem)
    except NoDesignError:
        assert not ways(problem, problem.demands[0])
        tally(refused=1)
    else:
        assert is_lawful(problem, problem.demands[0], [Flow(route, 1, backup)])
        tally(found=1)


def test_a_demand_that_cannot_be_protected_is_named_with_its_weak_point():
    with pytest.raises(NoDesignError, match=r"demand 1 \(A - E\) .* cross link 7 \(D - E\)"):
        solve(network([*BOW_TIE, "DE"], [("AE", 1)]).with_protection())
    with pytest.raises(NoDesignError, match=r"demand 1 \(A - C\) .* cross site M"):
        solve(network(BOW_TIE, [("AC", 1)]).with_protection("site"))
    assert first_routes(network(BOW_TIE, [("AC", 1)]).with_protection()).backups[0]


@pytest.fixture
def ring():
    """Four sites in a ring of 10s. AB carries 8, 4 and 2 (protected), in two circuits."""
    demands = [("AB", 8), ("AB", 4), ("AB", 2, {"protect": True}), ("BC", 1), ("AC", 1)]
    problem = network([("AB", 100), "BC", "CD", "DA"], demands)
    return problem, build_design(
        problem, [(0,), (0,), (0,), (1,), (3, 2)], [(), (), (3, 2, 1), (), ()]
    )


def test_each_demand_hit_has_one_fate(ring):
    failures = single_failures(*ring)
    worst = failures[0]
    assert (worst.name(ring[0]), worst.lost, worst.saved) == ("A - B", (0,), (2,))
    assert worst.rerouted == {1: (3, 2, 1)}
    assert (worst.hit_traffic, worst_loss(failures, "link")) == (14, 8)
    at_b = next(f for f in failures if f.kind == "site" and f.name(ring[0]) == "B")
    assert (at_b.local, at_b.lost) == ((0, 1, 2, 3), ())


def test_availability(ring):
    up = availabilities(*ring, 0.999)
    assert up[0] == pytest.approx(0.999**100)
    assert up[2] == pytest.approx(1 - (1 - 0.999**100) * (1 - 0.999**3))
    assert list(up.values()) == sorted(up.values())


def test_the_price_of_protection():
    """On a ring, the backups of opposite sides never take over at once, so they share."""
    ring = network(["AB", "BC", "CD", "DA"], [("AB", 8), ("CD", 8)], currency="EUR")
    results = compare_protection(ring, budget=1, engine="python", workers=1)
    assert {kind: r.cost for kind, r in results.items()} == {"none": 2, "shared": 6, "dedicated": 8}
    table = protection_table(*reversed(results.values()))
    assert table[:2] == [
        ("Backups", "None", "Shared", "Dedicated"),
        ("Cost (EUR)", "2", "6", "8"),
    ]
    assert ("Worst loss, link", "8 (50 %)", "0 (0 %)", "0 (0 %)") in table
    weak = {
        kind: replace(results[kind], lower_bound=low)
        for kind, low in zip(results, (2, 1, 7), strict=True)
    }
    assert [result.lower_bound for result in with_bounds_carried(weak).values()] == [2, 2, 7]


def test_shared_backups_are_compared_even_if_dedicated_ones_do_not_fit():
    problem = network(["AB", "BC", "CD", "DA"], [("AB", 4), ("CD", 4)])
    links = [
        replace(link, quotes=(Quote("Q", size, 1, available=1),))
        for link, size in zip(problem.links, (8, 4, 8, 4), strict=True)
    ]
    results = compare_protection(
        replace(problem, links=tuple(links)), budget=1, workers=1, engine="python"
    )
    assert {kind: result.cost for kind, result in results.items()} == {"none": 2, "shared": 4}
