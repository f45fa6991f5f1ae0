from collections import Counter
from dataclasses import replace

import pytest
from problems import network
from renewals import result_of, split_result
from tiny_plans import solved_plans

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


def states(problem):
    """Every failure that the problem asks to survive, as the links down and the site down."""
    links = list(enumerate(problem.links))
    yield from (({i}, None) for i, _ in links)
    for name in {name for link in problem.links for name in link.risks}:
        yield {i for i, link in links if name in link.risks}, None
    for site in range(len(problem.sites)) if problem.disjoint == "site" else ():
        yield {i for i, link in links if site in (link.a, link.b)}, site


def assert_within_caps(problem, design, carried):
    loads = Counter()
    for demand, volume, route in carried:
        here = demand.a
        for index in route:
            loads[index, here if problem.direction != "sum" else None] += volume
            here = problem.links[index].a + problem.links[index].b - here
    for (index, _), load in loads.items():
        normal = problem.links[index].max_utilisation or problem.max_utilisation
        assert (
            load <= design.leases[index].capacity * (problem.failure_utilisation or normal) + 1e-8
        )


@pytest.mark.parametrize("kind", ["shared", "dedicated"])
def test_replaying_every_failure_loses_nothing_protected_and_breaks_no_cap(kind):
    switched = 0
    for problem, designs in solved_plans(kind, 25):
        for design in (designs[0], designs[-1]):
            for down, site in states(problem):
                carried = []
                for d, route, backup in zip(
                    problem.demands, design.routes, design.backups, strict=True
                ):
                    if d.volume and site not in (d.a, d.b):
                        cut = not down.isdisjoint(route)
                        assert not (cut and d.protect) or (backup and down.isdisjoint(backup))
                        carried.append((d, d.volume, backup if cut else route))
                        switched += cut and d.protect
                assert_within_caps(problem, design, carried)
            for failure in single_failures(problem, design):
                if failure.kind != "site" or problem.disjoint == "site":
                    unsaved = (*failure.lost, *failure.rerouted)
                    assert not any(problem.demands[k].protect for k in unsaved)
    assert switched > 100


@pytest.mark.parametrize("kind", ["single", "shared", "split"])
def test_what_is_said_to_survive_fits_together(kind):
    moved = 0
    for problem, designs in solved_plans(kind, 25):
        design = designs[-1]
        for failure in single_failures(problem, design):
            whole, cut = [], 0
            for k, demand in enumerate(problem.demands):
                for route, volume in design.splits.get(k, [(design.routes[k], demand.volume)]):
                    if failure.down.isdisjoint(route):
                        whole += [(demand, volume, route)] * bool(volume)
                    else:
                        cut += volume
            others = [(problem.demands[o.demand], o.volume, o.route) for o in failure.outcomes]
            assert all(failure.down.isdisjoint(route) for *_, route in others)
            assert failure.hit_traffic == pytest.approx(cut)
            assert_within_caps(problem, design, whole + others)
            moved += len(failure.rerouted)
    assert moved > 5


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
