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
    assert sorted(today.design.routes) == [(0,), (1, 2)]
    assert today.design.cost == 3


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
    assert (today.design, today.proved) == (None, proved)
    assert words in today.verdict


def test_a_plan_is_never_dearer_than_today_however_short_the_run():
    assert solve(in_service([("AB", 6), ("AB", 7)]), time_limit=0.001, workers=1).cost == 3
