from dataclasses import replace
from pathlib import Path

import pytest
from three_sites import CLEAN, SITES, read, refusal

from trunkline.core import InputError, InService, Quote, load, save

QUOTES = (
    "from,to,circuit,capacity,monthly,one_off,available,carrier\nElm,Ash,10G,10,150,900,2,North\n"
)
EXISTING = "from,to,circuit,capacity,monthly,quantity,cancel_fee,keep\nAsh,Oak,1G,1,70,2,300,yes\n"
QUOTE = Quote("10G", 10, 150, one_off=900, available=2, carrier="North")
HELD = InService("1G", 1, 70, quantity=2, cancel_fee=300, keep=True)
PARALLEL = "from,to,distance,id\nAsh,Elm,100,a\nAsh,Oak,400,b\nAsh,Oak,450,c\n"
RENEWAL = {
    "about": "setting,value\nTerm (years),2\nmax_utilisation,70%\ndirection,Duplex\ncurrency,EUR\n",
    "sites": "name,transit\nAsh,\nElm,no\nOak,yes\n",
    "links": "from,to,distance,allowed,latency,max_utilisation,min_capacity,risks\n"
    "Ash,Elm,100,,0,0.5,10,river; duct\nElm,Oak,200,no,,,,\nAsh,Oak,400,,,,,\n",
    "demands": "from,to,traffic,max_latency\nAsh,Elm,4,12\nAsh,Oak,5,\n",
    "circuits": "name,capacity,fixed_cost,one_off,min_distance,max_distance\n"
    "10G,10,100,500,,300\n10G,10,200,,300,\n",
    "quotes": QUOTES,
    "existing": EXISTING,
}


def test_every_column_of_the_planners_model():
    problem = read(RENEWAL)
    first, second, third = problem.links
    assert (problem.term_months, problem.max_utilisation, problem.direction) == (24, 0.7, "duplex")
    assert [site.transit for site in problem.sites] == [True, False, True]
    assert (first.latency, first.max_utilisation, first.min_capacity) == (0, 0.5, 10)
    assert (first.risks, first.quotes, third.existing) == (("river", "duct"), (QUOTE,), (HELD,))
    assert (second.allowed, second.latency) == (False, None)
    assert [demand.max_latency for demand in problem.demands] == [12, None]
    bands = [(c.one_off, c.min_distance, c.max_distance) for c in first.tariff.circuits]
    assert bands == [(500, 0, 300), (0, 300, None)]


@pytest.mark.parametrize(
    "tables",
    [
        RENEWAL,
        {"quotes": QUOTES, "existing": EXISTING, "circuits": None, "links": None},
        {"quotes": QUOTES, "sites": SITES, "links": None},
        {
            "links": PARALLEL,
            "existing": EXISTING.replace("keep", "keep,link").replace("s\n", "s,c\n"),
        },
    ],
)
@pytest.mark.parametrize("name", ["again", "again.xlsx"])
def test_it_is_written_back_as_format_2(tables, name):
    problem = read(tables)
    save(problem, name)
    assert load(name) == problem
    assert name != "again" or "format,2" in Path("again/about.csv").read_text()
    with pytest.raises(InputError, match="cannot hold"):
        save(problem, "one.csv")


def test_a_problem_without_it_is_format_1_and_no_old_table_changes_it():
    assert "format,1" in save(read(), "plain")[-1].read_text()
    save(read(RENEWAL), "renewal")
    with pytest.raises(InputError, match="would change this problem"):
        save(read(), "renewal")


def test_a_quoted_pair_is_always_a_candidate():
    tables = {"sites": SITES, "links": "from,to,id\nAsh,Oak,2\n", "quotes": QUOTES}
    added = read(tables).links[1]
    assert (added.id, round(added.distance), added.quotes) == ("3", 285, (QUOTE,))
    alone = read({"quotes": QUOTES, "circuits": None})
    assert alone.links[1].tariff.circuits == ()


def test_a_carriers_own_spelling():
    quotes = (
        "Supplier,A End,B End,Bandwidth,Annual rental (EUR),Install fee,Max qty\n"
        "North,Elm,Ash,10G,1800,900,2\n"
    )
    existing = (
        "From,To,Type,Speed (Mbps),MRC,Qty,Early termination fee,Pinned\nAsh,Oak,1G,1000,70,2,300,x"
    )
    demands = CLEAN["demands"].replace("traffic", "Gbps")
    problem = read({"RFP answers": quotes, "Sheet3": existing, "demands": demands})
    assert (problem.links[0].quotes, problem.links[2].existing) == ((QUOTE,), (HELD,))


def test_a_quote_may_be_for_each_km():
    quotes = QUOTES.replace("monthly", "price per km").replace("150", "1.5")
    assert read({"quotes": quotes}).links[0].quotes == (QUOTE,)


def test_prices_by_pair_are_not_taken_for_a_price_list():
    rows = "from,to,circuit,capacity,monthly\nAsh,Elm,10G,10,150\n"
    for name in ("circuits", "Sheet3"):
        assert f"--table quotes={name}" in refusal({name: rows})
        quoted = read({name: rows}, tables={"quotes": name}).links[0].quotes
        assert quoted == (replace(QUOTE, one_off=0, available=None, carrier=""),)


def test_a_duplex_matrix_gives_a_demand_each_way():
    matrix = {"demands": ",Ash,Elm,Oak\nAsh,,4,5\nElm,3,,\nOak,0,,\n"}
    problem = read(matrix | {"about": "setting,value\ndirection,duplex"})
    assert [(d.a, d.b, d.volume) for d in problem.demands] == [(0, 1, 4), (0, 2, 5), (1, 0, 3)]


@pytest.mark.parametrize(
    ("table", "old", "new", "words"),
    [
        ("quotes", "Elm,", "Elms,", "row 2: unknown site 'Elms'; did you mean 'Elm'?"),
        ("quotes", "Elm,", "Ash,", "row 2: a circuit from 'Ash' to itself"),
        ("quotes", ",2,", ",1.5,", "row 2: available must be a whole number"),
        ("existing", "70", "", "row 2: monthly is missing"),
        ("existing", "yes", "maybe", "row 2: keep must be yes or no"),
        ("existing", ",1,", ",0,", "row 2: 1G in service: capacity must be above 0"),
        ("links", "0.5", "120%", "row 2: max_utilisation must be above 0 % and at most 100 %"),
        ("links", "0.5", "70", "row 2: max_utilisation 70 is above 100 %"),
        ("circuits", "300,\n", "300,200\n", "row 3: circuit 10G: max_distance 200 must be above"),
        ("about", "direction", "directoin", "row 4: unknown setting 'directoin'; did you mean"),
        ("about", "Duplex", "both", "row 4: direction must be sum or duplex"),
        ("about", "70%", "1.2", "row 3: max_utilisation 1.2 is above 100 %"),
        ("about", ",2", ",0", "row 2: term_months must be above 0"),
        ("about", "currency,EUR", "term,12", "row 5: term_months is set twice"),
        (
            "about",
            "currency,EUR",
            "failure_utilisation,50%",
            "row 5: failure_utilisation 0.5 is below",
        ),
    ],
)
def test_a_bad_row_is_named(table, old, new, words):
    assert f"{table}.csv, {words}" in refusal(RENEWAL | {table: RENEWAL[table].replace(old, new)})


def test_a_circuit_in_service_is_on_one_link():
    assert "row 2: the pair has parallel links; give b or c" in refusal(
        {"links": PARALLEL, "existing": EXISTING}
    )


def test_a_newer_format_is_refused_before_its_settings():
    assert "needs a newer" in refusal({"about": "setting,value\nwarp,9\nformat,99\n"})


def test_a_band_may_be_in_one_cell():
    circuits = "Speed,Distance (km),MRC\n10G,up to 150,1\n10G,151 - 300,2\n10G,300+,3\n"
    bands = [
        (c.min_distance, c.max_distance)
        for c in read({"circuits": circuits}).links[0].tariff.circuits
    ]
    assert bands == [(0, 151), (151, 300), (300, None)]
    assert "row 3: band 'metro'" in refusal({"circuits": circuits.replace("151 - 300", "metro")})


def test_two_prices_for_one_size_need_two_carriers():
    assert "listed twice" in refusal({"circuits": "Speed,Term,MRC\n10G,12,9\n10G,12,7\n"})
    problem = read({"circuits": "Speed,Supplier,MRC\n10G,North,9\n10G,South,7\n"})
    assert [c.name for c in problem.links[0].tariff.circuits] == ["10G (North)", "10G (South)"]


def test_forbidden_is_the_opposite_of_allowed():
    problem = read({"links": "from,to,km,Forbidden\nAsh,Elm,1,\nElm,Oak,1,yes\n"})
    assert [link.allowed for link in problem.links] == [True, False]


def test_a_slip_in_a_risks_name_is_remarked():
    links = 'from,to,km,SRLG\nAsh,Elm,1,Duct 7\nElm,Oak,1,duct7\nAsh,Oak,1,"a, b"\n'
    notes = "".join(read({"links": links}).notes)
    assert "'Duct 7' and 'duct7' are two different risks" in notes
    assert "'a, b' is one risk" in notes
