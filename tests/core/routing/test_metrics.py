"""Which links are up, and what metrics they have."""

from dataclasses import replace

import pytest
from problems import network

from trunkline.core import InputError, InService, Tariff
from trunkline.core.problem import UNMEASURED
from trunkline.core.routing.metrics import network_today, network_with, with_metrics


def chain(*changes, **settings):
    """The links A-B, B-C and C-D, of 20.4, 30 and 0.2 km, each with its own changes."""
    problem = network([("AB", 20.4), ("BC", 30), ("CD", 0.2)], [("AD", 1)], Tariff("none", ()))
    links = (replace(link, **change) for link, change in zip(problem.links, changes, strict=True))
    return replace(problem, links=tuple(links), **settings)


def metrics(problem):
    return [(up.metric, up.reverse_metric) for up in network_today(problem).links]


def test_a_link_is_up_if_it_has_capacity_and_is_allowed():
    held = (InService("10G", 10, 5, quantity=2),)
    problem = chain({"installed": 1, "existing": held}, {}, {"installed": 4, "allowed": False})
    links, notes = network_today(problem)
    assert [(up.link, up.capacity) for up in links] == [(0, 21)]
    assert notes[-1] == "Taken to be down: 1 link with capacity but not allowed."
    assert [up.link for up in network_with(problem, {0: 0, 1: 5}).links] == [1]


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"traffic_unit": "Gbit/s"}, [10, 2, 1]),
        ({"traffic_unit": "mbps"}, [10_000, 2500, 250]),
        ({"traffic_unit": "kbit/s"}, [65_534] * 3),
        ({"traffic_unit": "pallets"}, [4000, 1000, 100]),
        ({}, [4000, 1000, 100]),
        ({"metric_rule": "distance"}, [20, 30, 1]),
        ({"metric_rule": "hops"}, [1, 1, 1]),
    ],
)
def test_the_rule_gives_the_metrics_that_are_missing(settings, expected):
    problem = chain(*({"installed": size} for size in (10, 40, 400)), **settings)
    assert metrics(problem) == [(metric, metric) for metric in expected]
    assert f"metric_rule '{problem.metric_rule}'" in network_today(problem).notes[0]


def test_the_way_back_has_the_same_metric_unless_it_has_its_own():
    given = [{"metric": 7}, {"metric": 7, "reverse_metric": 9}, {"reverse_metric": 9}]
    problem = chain(*(each | {"installed": 1} for each in given), metric_rule="hops")
    assert metrics(problem) == [(7, 7), (7, 9), (1, 9)]
    assert "1 of the 3 links" in network_today(problem).notes[0]
    assert metrics(replace(problem, direction="directed")) == [(7, None), (7, None), (1, None)]
    changed = with_metrics(problem, {0: (3, 7), 1: (4, 4), 2: (5, 5)})
    assert metrics(changed) == [(3, 7), (4, 4), (5, 5)]
    assert network_today(changed).notes == ()


def test_metrics_by_distance_need_distances():
    problem = chain({"installed": 1, "distance": UNMEASURED}, {}, {}, metric_rule="distance")
    with pytest.raises(InputError, match="no distance, and metric_rule 'distance' needs one"):
        network_today(problem)


@pytest.mark.parametrize("metric", [0, 2.5, 16_777_215])
def test_a_metric_is_whole_and_in_range(metric):
    with pytest.raises(InputError, match="metric must be a whole number from 1 to 16,777,214"):
        chain({"metric": metric}, {}, {})
