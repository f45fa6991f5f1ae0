import re
from dataclasses import replace

import pytest
from problems import network

from trunkline.core import InService, solve
from trunkline.core.search.today import route_today

HELD = (InService("S", 10, 1.0, cancel_fee=360),)


def in_service(demands, held="AB AC CB", **options):
    problem = network([("AB", 9), ("AC", 9), ("CB", 9), ("CD", 9)], demands, **options)
    names = [problem.pair(link).replace(" - ", "") for link in problem.links]
    links = (
        replace(k, existing=HELD * (n in held)) for k, n in zip(problem.links, names, strict=True)
    )
    return replace(problem, links=tuple(links))


def test_traffic_is_moved_round_until_it_fits_what_is_in_service():
    today = route_today(in_service([("AB", 6), ("AB", 7)]))
    assert sorted(today.routing.routes) == [(0,), (1, 2)]


@pytest.mark.parametrize(
    ("demands", "proved", "words"),
    [
        ([("AD", 1)], True, "no circuits in service join its sites"),
        ([("AB", 8), ("AB", 8), ("AB", 8)], True, "needs 24, and the links there hold at most 20"),
        ([("AB", 6), ("AB", 6), ("AB", 6)], False, "A - B needs 12 and has 10"),
    ],
)
def test_it_says_where_today_falls_short(demands, proved, words):
    today = route_today(in_service(demands))
    assert (today.routing, today.proved) == (None, proved)
    assert words in today.verdict


def test_a_plan_is_never_dearer_than_today_however_short_the_run():
    assert solve(in_service([("AB", 6), ("AB", 7)]), time_limit=0.001, workers=1).cost == 3


def test_a_shared_backup_in_service_may_fill_the_cap_during_a_failure():
    problem = in_service([("AB", 7, {"protect": True})], backup="shared", failure_utilisation=1)
    tight = (replace(link, max_utilisation=0.5) for link in problem.links[1:])
    problem = replace(problem, links=(problem.links[0], *tight))
    assert route_today(problem).routing == ([(0,)], [(1, 2)])
    assert "cannot be protected" in route_today(replace(problem, backup="dedicated")).verdict


def test_the_failure_that_today_cannot_stand_is_named():
    today = route_today(in_service([("AB", 6, {"protect": True})] * 2, backup="shared"))
    assert re.search(r"needs 12 when link \d \(. - .\) fails, and has 10", today.verdict)


def test_an_idle_demand_whose_listed_route_is_not_in_service_goes_without():
    problem = in_service([("AB", 1), ("AB", 0, {"routes": ((1, 2),)})], held="AB")
    assert route_today(problem).routing.routes == [(0,), ()]
