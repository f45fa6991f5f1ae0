"""Price lists with bands, terms and least charges."""

import pytest
from carriers_sheets import asked, opened, sheet

LINKS = "from,to,km\nAsh,Elm,100\n"
DISTANCES = (0.5, 100, 100.5, 101, 200, 201)


def prices(text, distances=DISTANCES, name="circuits"):
    tariff = opened({name: sheet(text), "links": LINKS}).links[0].tariff
    return [[c.price(far) for c in tariff.circuits if c.reaches(far)] for far in distances]


@pytest.mark.parametrize(
    ("bands", "wanted"),
    [
        ("0-100;101-200", "11122 "),
        ("1 to 100 km;101 to 200 km;201 km and above", "111223"),
        ("0-100;100-200;200+", "122233"),
        ("Up to 100km;Over 100km up to 200km;Over 200km", "112223"),
        ("≤100;100 < d ≤ 200;>200", "112223"),
        ("<100;100-200;>200", "122223"),
        ("less than 100 km;between 100 and 200 km;more than 200 km", "122223"),
        ("100 km or less;>100 and <=200;>200", "112223"),
        ("<100;>100", "122222"),
    ],
)
def test_bands_leave_no_gap(bands, wanted):
    rows = "|".join(f"10G,{band},{n}" for n, band in enumerate(bands.split(";"), 1))
    assert prices(f"Speed,Distance,MRC|{rows}") == [[int(n)] if n != " " else [] for n in wanted]


@pytest.mark.parametrize(
    "text",
    [
        "Speed,From (km),To (km),MRC|10G,0,100,1|,101,200,2",
        "Speed,Min km,Max km,MRC|10G,0,100,1|10G,101,200,2",
        "Speed;Distance;Annual rental;NRC|10G;0-100\xa0km;12,00;1 000|10G;101-200 km;24,00;1 000",
        "Speed,0-100 km,101-200 km|10G,1,2",
        "Band,1G,10G|0-100 km,No bid,1|101-200 km,,2",
        "From km,To km,10G|0,100,1|101,200,2",
        "Speed,Lower km,Upper km,MRC|10G,0,100,1|10G,101,200,2",
        "Speed,Zone,MRC|10G,Metro (0-100 km),1|10G,Regional (101-200 km),2",
        "Speed,Band A (0-100km),Band B (101-200km)|10G,1,2",
    ],
)
def test_bands_in_any_layout(text):
    for name in ("circuits", "rate card"):
        assert prices(text, name=name) == [[1], [1], [1], [2], [2], []]


def test_a_rate_that_starts_after_some_distance_is_asked_about():
    tables = {"circuits": sheet("Speed,MRC,Per km after 50 km|10G,300,2"), "links": LINKS}
    assert "'Per km after 50 km'" in asked(tables)


def test_a_least_charge_holds_until_the_distance_pays_more():
    text = "Speed,Base price,Per km,Min. charge|10G,50,1.5,200"
    assert prices(text, (0, 99, 100, 200)) == [[200], [200], [200], [350]]


def test_a_rate_is_for_each_km_only_beside_a_fixed_price():
    assert prices("Speed,basecost,costperkm|10G,50,2", [100]) == [[250]]
    assert prices("Speed,Rate|10G,2", [100]) == [[2]]
    assert prices("Speed,Fixed,Rate|10G,50,2", [100]) == [[250]]


def test_a_price_with_no_term_stands_beside_those_with_one():
    text = "Speed,Connection,Rental,Rental (3 year minimum period)|10G,7,300,200"
    circuits = opened({"circuits": sheet(text), "links": LINKS}).links[0].tariff.circuits
    assert [(c.fixed_cost, c.one_off, c.term) for c in circuits] == [(300, 7, None), (200, 7, 36)]


def test_a_price_list_has_no_sites():
    tables = {"circuits": sheet("Router,Speed,Cost|Ash,10G,10|Elm,1G,20"), "links": LINKS}
    assert "'Router' names sites" in asked(tables)
