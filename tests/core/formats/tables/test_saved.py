"""Tables that Trunkline wrote are read as they were written."""

from dataclasses import replace
from itertools import combinations
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from hypothesis import given
from hypothesis import strategies as st
from three_sites import read, said, written

from trunkline.core import (
    Circuit,
    Demand,
    InService,
    Link,
    Problem,
    Quote,
    Site,
    Tariff,
    load,
    save,
)
from trunkline.core.formats.options import ReadOptions
from trunkline.core.formats.reading import open_with
from trunkline.core.pricing.builtin import TARIFFS
from trunkline.core.routing.geometry import distance_between

DATA = Path(__file__).parents[3] / "data"
# Each could pass for a number, a date, a total, a remark, a heading, a unit or a formula.
NAMES = (
    *("1", "01", "1.0", "1e3", "1.10", "1.1", "true", "True", "2024-01-02", "12:00", "May", "NA"),
    *("Total", "sum", "# 1", "* see the note", "Source: us", "name", "from", "to", "traffic", "x"),
    *("sites", "Demands", "links", "capacity", "a", "A", "10G", "T1", "km", "=1", "---", "'@a"),
    *("a,b", "51.5, 2.5", 'a"b', "a|b|c", "Zürich"),
)
names = st.sampled_from(NAMES)
amounts = st.sampled_from([0, 1e-5, 0.125, 1, 1.234, 10, 2027, 100_000])
sizes = amounts.filter(bool)
shares = st.sampled_from([0.7, 0.1234567890123, 1])
circuits = st.builds(Circuit, names, sizes, amounts, amounts, one_off=amounts)
tariffs = st.just(TARIFFS["listing"]) | st.builds(
    Tariff,
    st.just("circuits"),
    st.lists(circuits, min_size=1, max_size=3, unique_by=lambda c: c.name).map(tuple),
)
quotes = st.builds(
    Quote, names, sizes, amounts, available=st.none() | st.integers(0, 2), carrier=names
)
held = st.builds(InService, names, sizes, amounts, cancel_fee=amounts, keep=st.booleans())


def some(strategy):
    return st.lists(strategy, max_size=2, unique=True).map(tuple)


def optional(**strategies):
    return st.fixed_dictionaries({}, optional=strategies)


offers = optional(quotes=some(quotes), existing=some(held))
link_terms = optional(
    installed=amounts,
    setup_cost=amounts,
    latency=amounts,
    allowed=st.booleans(),
    max_utilisation=shares,
    risks=some(names),
)
demand_terms = optional(protect=st.booleans(), max_hops=st.integers(1, 3), max_latency=amounts)
rules = optional(
    direction=st.sampled_from(["duplex", "directed"]),
    traffic_unit=st.sampled_from(["Gbit/s", "mbps", "erlangs"]),
    currency=st.sampled_from(["EUR", "k$"]),
    term_months=sizes,
    max_utilisation=shares,
)


@st.composite
def problems(draw):
    called = draw(st.lists(names, min_size=2, max_size=4, unique=True))
    degrees, tariff, geographic = st.integers(-3, 3), draw(tariffs), draw(st.booleans())
    pairs = list(combinations(range(len(called)), 2))
    ways = st.lists(st.sampled_from(pairs + [(b, a) for a, b in pairs]), min_size=1, max_size=4)
    shape = draw(st.sampled_from(["every pair", "twins", "any"]))
    is_placed = shape == "every pair" or draw(st.booleans())
    sites = [Site(name, *(draw(degrees) / 4 for _ in "xy" * is_placed)) for name in called]

    def ids(count):
        own = st.lists(names, min_size=count, max_size=count, unique=True)
        return draw(st.just([str(n + 1) for n in range(count)]) | own)

    if shape == "every pair":
        rows = [(a, b, distance_between(sites[a], sites[b], geographic), {}) for a, b in pairs]
    else:
        rows = [(a, b, draw(amounts), draw(link_terms)) for a, b in draw(ways)]
    rows += [(b, a, far, terms) for a, b, far, terms in rows if shape == "twins"]
    links = [
        Link(name, a, b, far, tariff, **terms, **draw(offers))
        for name, (a, b, far, terms) in zip(ids(len(rows)), rows, strict=True)
    ]
    ends = draw(ways)
    demands = [
        Demand(name, a, b, draw(amounts), **draw(demand_terms))
        for name, (a, b) in zip(ids(len(ends)), ends, strict=True)
    ]
    return Problem(tuple(sites), tuple(links), tuple(demands), geographic=geographic, **draw(rules))


def rounded(problem):
    """A workbook keeps 16 digits of a distance that came from coordinates."""
    links = (replace(k, distance=float(f"{k.distance:.12g}")) for k in problem.links)
    return replace(problem, links=tuple(links))


@pytest.mark.parametrize("name", ["plan", "plan.xlsx"])
@given(problem=problems())
def test_a_problem_comes_back_as_it_was_saved(name, problem):
    with TemporaryDirectory() as folder:
        save(problem, Path(folder, name))
        assert rounded(load(Path(folder, name))) == rounded(problem)


def test_a_workbook_of_release_1_keeps_its_twins_and_its_odd_names():
    problem = load(DATA / "twins-1.0.0.xlsx")
    assert [site.name for site in problem.sites] == ["name", "01", "# hub"]
    assert [(k.a, k.b, k.distance) for k in problem.links] == [
        (0, 1, 100),
        (1, 0, 100),
        (1, 2, 200),
        (2, 1, 250),
    ]


def test_a_single_table_keeps_its_twins_but_no_backup_runs_on_one():
    rows = "\nA,B,5,1\nB,A,5,2\n"
    path = written("pairs.csv", "source,destination,distance,traffic" + rows)
    assert len(load(path).links) == 2
    assert "with --protect a pair is one link" in said(load(path))
    assert len(open_with(path, ReadOptions(protect=True)).links) == 1
    assert len(load(written("own.csv", "from,to,distance,traffic" + rows)).links) == 1


def test_what_people_put_into_saved_tables_is_read_as_theirs():
    problem = read({"sites": "name,x,y\nAsh,0,0\nElm,3,4\nOak,6,8\n", "links": None})
    save(problem, "saved")
    for table, row in (("sites", "Source: the atlas"), ("demands", "Total,,9")):
        with open(f"saved/{table}.csv", "a") as file:
            file.write(row)
    assert load("saved") == problem
    with open("saved/about.csv", "a") as file:
        file.write("direction,directed")
    assert len(load("saved").links) == 6
    written("saved/about.csv", "setting,value\nformat,1\n")
    written("saved/links.csv", "from,to\nAsh,Elm\nElm,Ash\nAsh,Oak\nOak,Ash\n")
    assert len(load("saved").links) == 2
