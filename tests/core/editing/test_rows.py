from dataclasses import replace

import pytest
from problems import network
from renewals import renewal

from trunkline.core import InputError, Port, Site, generate
from trunkline.core.columns import TABLES
from trunkline.core.editing import edits
from trunkline.core.editing.rows import Circuits, Demands, Existing, Links, Ports, Quotes, Sites
from trunkline.core.routing.geometry import distance_between


def added(rows, **values):
    return rows.put(None, {column.field: column.default for column in rows.asked(None)} | values)


def test_a_new_link_takes_its_distance_from_the_coordinates_or_must_be_given_one():
    placed = generate(3)
    assert added(Links(placed), a=0, b=2).links[-1].distance == distance_between(
        placed.sites[0], placed.sites[2], geographic=False
    )
    unplaced = Links(network(["AB", "BC"], []))
    with pytest.raises(InputError, match="give the distance, since A has no coordinates"):
        added(unplaced, a=0, b=2)
    assert added(unplaced, a=0, b=2, distance=7).links[-1].distance == 7


def test_a_new_site_is_never_left_without_a_link():
    sites = Sites(network(["AB", "BC"], []))
    for place in ({}, {"x": 1, "y": 2}, {"distance": 4}):
        with pytest.raises(InputError, match="a site to link it to"):
            added(sites, name="D", **place)
    larger = added(sites, name="D", link_to=1, distance=4)
    assert (larger.sites[-1], larger.pair(larger.links[-1])) == (Site("D"), "B - D")
    one_way = Sites(replace(sites.problem, direction="directed"))
    assert len(added(one_way, name="D", link_to=1, distance=4).links) == 4


def test_a_quote_finds_its_link_or_makes_one():
    problem = network(["AB", "BC", "BC"], [])
    offer = {"capacity": 1, "monthly": 2}
    assert added(Quotes(problem), a=1, b=0, **offer).links[0].quotes
    assert added(Quotes(problem), a=0, b=2, distance=3, **offer).links[3].quotes
    with pytest.raises(InputError, match="joined by 2 and 3"):
        added(Quotes(problem), a=1, b=2, **offer)
    quoted = Quotes(added(Quotes(problem), a=1, b=2, link="3", **offer))
    assert quoted.place(0).links == (2,)
    assert quoted.remove(0) == problem


def test_a_circuits_name_may_repeat_only_in_another_band():
    circuits = Circuits(renewal())
    with pytest.raises(InputError, match="name of its own"):
        added(circuits, name="10G", capacity=10, min_distance=900)
    assert len(added(circuits, name="1G", capacity=1).links[0].tariff.circuits) == 3


def test_the_last_link_stays_since_it_holds_the_prices():
    with pytest.raises(InputError, match="at least one candidate link"):
        Links(network(["AB"], [])).remove(0)


def test_an_offer_that_is_turned_round_moves_to_the_way_back():
    offer = {"capacity": 1, "monthly": 2}
    one_way = replace(network(["AB"], []), direction="directed")
    quotes = Quotes(added(Quotes(one_way), a=0, b=1, **offer))
    values = {column.field: quotes.value(0, column.field) for column in quotes.asked(0)}
    there, back = quotes.put(0, values | {"a": 1, "b": 0, "link": ""}).links
    assert (len(there.quotes), len(back.quotes)) == (0, 1)
    assert (back.a, back.b, back.distance) == (1, 0, there.distance)


@pytest.mark.parametrize("kind", [Demands, Links, Circuits, Quotes, Existing])
def test_rows_are_removed_together_as_they_are_one_by_one(kind):
    rows = kind(renewal())
    assert rows.remove(0, 1) == kind(rows.remove(1)).remove(0)
    assert len(kind(rows.remove(0, 1)).items) == len(rows.items) - 2


def test_several_sites_are_removed_at_once():
    smaller = Sites(generate(5)).remove(0, 2)
    assert list(map(smaller.pair, smaller.links)) == ["2 - 4", "2 - 5", "4 - 5"]


def test_a_new_demand_is_protected_if_all_others_are():
    protect, problem = TABLES["demands"]["protect"], renewal().with_protection()
    some = replace(problem, demands=(problem.demands[0], renewal().demands[1]))
    problems = (problem, some, renewal(), replace(problem, demands=()))
    assert [Demands(each).suggestion(protect) for each in problems] == [True, False, False, False]


def test_ports_follow_their_site():
    problem = added(Ports(renewal(ports=(Port(5),))), monthly=9, site=2)
    assert problem.ports == (Port(5), Port(9, site="C"))
    assert edits.with_site(problem, 2, Site("Z")).ports[1].site == "Z"
    assert Sites(problem).remove(2).ports == Ports(problem).remove(1).ports == (Port(5),)


def test_a_network_needs_no_place_and_its_quotes_no_distance():
    problem = added(Sites(renewal()), name="VPN", network=True)
    assert problem.links == renewal().links
    quoted = added(Quotes(problem), a=0, b=3, capacity=1, monthly=2, latency=1)
    assert (quoted.pair(quoted.links[3]), list(quoted.unmeasured)) == ("A - VPN", [3])


@pytest.mark.parametrize(("carrier", "link"), [("south", "2/South"), ("West", "2/West")])
def test_a_quote_goes_to_its_carriers_link_where_those_are_separate(carrier, link):
    quotes = Quotes(renewal(carriers="separate"))
    problem = added(quotes, a=1, b=2, capacity=1, monthly=2, carrier=carrier)
    assert [k.id for k in problem.links for quote in k.quotes if quote.monthly == 2] == [link]


def test_a_circuits_name_may_repeat_for_another_term():
    problem = added(Circuits(renewal()), name="10G", capacity=10, term=60)
    assert [circuit.term for circuit in problem.links[0].tariff.circuits] == [None, None, 60]
