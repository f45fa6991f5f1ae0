from dataclasses import replace

import pytest
from hypothesis import given
from oracle import loads as oracle
from oracle.metrics import shortest_paths
from oracle.search import routing_of
from problems import network
from renewals import result_of, split_result
from strategies import designed_plans
from sweeping import examples, exercises, tally

from trunkline.core import Part, failures
from trunkline.core.analysis.failures import availabilities, single_failures

pytestmark = pytest.mark.usefixtures("one_process")


def with_links(problem, **changes):
    """Such as `L0={"risks": ("river",)}` for the link at position 0."""
    links = (replace(k, **changes.get(f"L{i}", {})) for i, k in enumerate(problem.links))
    return replace(problem, links=tuple(links))


def fates(result, name):
    failure = next(f for f in failures(result) if f.name(result.problem) == name)
    return [(each.demand, each.fate, each.volume) for each in failure.outcomes]


def assert_within_caps(problem, design, carried):
    for index, load in oracle.loads(problem, carried).items():
        normal = problem.links[index].max_utilisation or problem.max_utilisation
        cap = problem.failure_utilisation or normal
        assert load <= design.leases[index].capacity * cap + 1e-8


@exercises(switched=50)
@examples(40)
@given(designed_plans("shared", "dedicated", count=2))
def test_replaying_every_failure_loses_nothing_protected_and_breaks_no_cap(plan):
    problem, designs = plan
    for design in designs:
        routing = routing_of(problem, design)
        for state in oracle.failures(problem):
            assert_within_caps(problem, design, oracle.traffic(problem, routing, state))
        for failure in single_failures(problem, design):
            if failure.kind != "site" or problem.disjoint == "site":
                unsaved = (*failure.lost, *failure.rerouted)
                assert not any(problem.demands[k].protect for k in unsaved)
                tally(switched=len(failure.saved))


@exercises(moved=5)
@examples(90)
@given(designed_plans("single", "shared", "split"))
def test_what_is_said_to_survive_fits_together(plan):
    problem, (design,) = plan
    for failure in single_failures(problem, design):
        whole, cut = [], 0
        for demand, way in zip(problem.demands, routing_of(problem, design), strict=True):
            for route, volume, _ in way:
                if failure.down.isdisjoint(route):
                    whole.append((demand, volume, route))
                else:
                    cut += volume
        others = [(problem.demands[o.demand], o.volume, o.route) for o in failure.outcomes]
        assert all(failure.down.isdisjoint(route) for *_, route in others)
        assert failure.hit_traffic == pytest.approx(cut)
        assert_within_caps(problem, design, whole + others)
        tally(moved=len(failure.rerouted))


def test_a_risk_group_fails_as_one():
    river = {"risks": ("river",)}
    problem = network(["AB", "BC", "AC"], [("AB", 2), ("BC", 3), ("AC", 4)])
    result = result_of(with_links(problem, L0=river, L1=river), [(0,), (1,), (2,)])
    worst = failures(result)[0]
    assert (worst.kind, worst.risk, worst.down, worst.lost_traffic) == ("risk", "river", {0, 1}, 5)
    assert fates(result, "A - B") == [(0, "rerouted", 2)]


@pytest.mark.parametrize(
    ("rules", "fate"),
    [
        ({}, "lost"),
        ({"direction": "duplex"}, "rerouted"),
        ({"direction": "duplex", "max_utilisation": 0.7}, "lost"),
        ({"direction": "directed"}, "lost"),
    ],
)
def test_spare_capacity_has_a_direction_and_a_cap(rules, fate):
    problem = network(["AB", "BC", "CA"], [("AB", 8), ("BC", 7), ("CA", 7)], **rules)
    assert fates(result_of(problem, [(0,), (1,), (2,)]), "A - B") == [(0, fate, 8)]


def test_nothing_is_rerouted_through_a_site_without_transit():
    problem = network(["AB", "BC", "CA"], [("AB", 1), ("BC", 1), ("CA", 1)])
    problem = replace(problem, sites=(*problem.sites[:2], replace(problem.sites[2], transit=False)))
    assert fates(result_of(problem, [(0,), (1,), (2,)]), "A - B") == [(0, "lost", 1)]


def test_shared_backups_do_not_stretch_to_a_failure_that_they_were_not_sized_for():
    """Two routes cross site M but share no link, so their backups share one circuit on X-Y."""
    links = ["AM", "MB", "CM", "MD", "AX", "CX", "XY", "YB", "YD"]
    problem = network(links, [("AB", 8), ("CD", 8)], backup="shared").with_protection("link")
    result = result_of(problem, [(0, 1), (2, 3)], [(4, 6, 7), (5, 6, 8)])
    assert fates(result, "A - M") == [(0, "saved", 8)]
    assert fates(result, "M") == [(0, "saved", 8), (1, "lost", 8)]


def test_a_split_demand_loses_only_the_part_that_is_cut():
    assert fates(split_result(), "B - C") == [(0, "lost", 2)]
    problem = network(["AB", "BC", "AC"], [("AC", 12), ("AB", 5)], routing="split")
    result = result_of(problem, [(2,), (0,)], splits={0: [Part((2,), 10), Part((0, 1), 2)]})
    assert fates(result, "A - C") == [(0, "rerouted", 3), (0, "lost", 7)]
    assert availabilities(problem, result.design, 0.9)[0] == pytest.approx(0.9**3)


@exercises(no_path=10, no_room=5)
@examples(40)
@given(designed_plans("single", "shared", "split"))
def test_lost_traffic_has_no_path_only_if_no_capacity_would_help(plan):
    problem, (design,) = plan
    for failure in single_failures(problem, design):
        up = {
            i: (1, None) for i, k in design.leases.items() if k.capacity and i not in failure.down
        }
        up = {index: both for index, both in up.items() if problem.links[index].allowed}
        for number in failure.lost:
            demand = problem.demands[number]
            paths = shortest_paths(problem, up, demand.a, demand.b)
            routes = {tuple(step[0] for step in path) for path in paths}
            if demand.routes:
                routes = {route for route in demand.routes if up.keys() >= set(route)}
                assert routes or number in failure.no_path
            else:
                assert number in (failure.no_room if routes else failure.no_path)
        assert sorted(failure.no_path + failure.no_room) == sorted(failure.lost)
        parts = failure.no_path_traffic + failure.no_room_traffic
        assert parts == pytest.approx(failure.lost_traffic)
        tally(no_path=len(failure.no_path), no_room=len(failure.no_room))
