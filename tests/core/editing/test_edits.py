from dataclasses import replace

import pytest
from problems import SIMPLE, network

from trunkline.core import Circuit, InputError, Site, generate, load, save, solve
from trunkline.core.analysis.comparison import changes
from trunkline.core.editing import edits


def test_distances_follow_a_moved_site_but_not_a_renamed_one():
    problem = generate(3)
    first, second = problem.sites[:2]
    assert edits.with_site(problem, 0, replace(first, name="Here")).links == problem.links
    moved = edits.with_site(problem, 0, Site("1", second.x + 3, second.y + 4))
    assert (moved.links[0].distance, moved.links[2]) == (5, problem.links[2])


def test_adding_and_removing_a_site():
    problem = generate(4)
    larger = edits.with_new_site(problem, Site("New", 0, 0))
    assert [link.id for link in larger.links[6:]] == ["7", "8", "9", "10"]
    assert edits.without_sites(larger, {4}) == problem
    smaller = edits.without_sites(problem, {0})
    assert [smaller.pair(demand) for demand in smaller.demands] == ["2 - 3", "2 - 4", "3 - 4"]


def test_removing_a_link_keeps_the_allowed_routes_right():
    problem = network(["AB", "BC", "AC"], [("AC", 1, {"routes": ((0, 1), (2,))})])
    assert edits.without_links(problem, {0}).demands[0].routes == ((1,),)
    with pytest.raises(InputError, match="no allowed route left"):
        edits.without_links(problem, {0, 2})


def test_repricing_a_thesis_tariff_keeps_its_form(thesis7):
    tariff = thesis7.links[0].tariff
    t3 = edits.price_lines(tariff)[0]
    edited = edits.with_circuit(thesis7, tariff, 0, replace(t3, distance_cost=105))
    save(edited, "net.dat")
    assert load("net.dat") == thesis7.with_tariff(generate(2, tariff="case-b").links[0].tariff)
    with pytest.raises(InputError, match="only the costs per distance"):
        edits.with_circuit(thesis7, tariff, 0, replace(t3, capacity=700))


def test_circuits_need_names_of_their_own():
    with pytest.raises(InputError, match="name of its own"):
        edits.with_circuit(network(["AB"], []), SIMPLE, None, Circuit("S", 5))


def test_changes_sum_to_the_difference(published):
    grown = solve(published.problem.scaled(0.3), method="classic")
    found = changes(published, grown)
    assert sum(change.cost for change in found) == grown.cost - published.cost
    assert {change.kind for change in found} == {"added", "dropped", "resized"}
    assert changes(published, published) == []
