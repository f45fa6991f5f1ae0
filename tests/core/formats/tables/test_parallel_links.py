"""What there is once is not granted again on each parallel link."""

import pytest
from three_sites import read, refusal, said

from trunkline.core import solve

PARALLEL = {
    "links": "from,to,distance\nAsh,Elm,100\nAsh,Elm,100\n",
    "demands": "from,to,traffic\nAsh,Elm,8\nAsh,Elm,8\n",
    "circuits": None,
}


def quoted(available, other=400, link="", **tables):
    rows = f"Ash,Elm,10,100,{available},{link}\nAsh,Elm,10,{other},,\n"
    return PARALLEL | {"quotes": "from,to,capacity,monthly,available,link\n" + rows} | tables


@pytest.mark.parametrize("tables", [quoted(1), quoted(5)])
def test_one_limit_for_several_links_is_refused(tables):
    assert "quotes.csv, row 2: parallel links cannot share" in refusal(tables)
    assert "1 or 2 in a 'link' column" in refusal(tables)


def test_the_link_column_settles_it(one_process):
    assert solve(read(quoted(1, link=2)), budget=1).cost == 500


@pytest.mark.parametrize(
    ("tables", "shares"),
    [
        (quoted(""), [None, None]),
        (quoted(0), [0, 0]),
        (quoted(1, links="from,to,km,allowed\nAsh,Elm,1,no\nAsh,Elm,1,\n"), [None, 1]),
    ],
)
def test_a_limit_that_no_two_links_could_use_is_read(tables, shares):
    assert [link.quotes[0].available for link in read(tables).links] == shares


def test_a_limited_quote_that_is_listed_both_ways_is_remarked():
    quotes = "from,to,capacity,monthly,available\nAsh,Elm,10,100,1\nElm,Ash,10,100,1\n"
    assert "quotes.csv: 1 pair listed in both directions" in said(read({"quotes": quotes}))


def test_one_cell_of_installed_capacity_is_not_given_to_each():
    tables = quoted("", installed="installed,Ash,Elm\nAsh,,10\nElm,10,\n")
    assert "installed.csv: links 1 and 2 are parallel" in refusal(tables)
