"""With `direction` directed, each link, quote, circuit and cell serves one way."""

import json

import pytest
from three_sites import folder, read, said, written

from trunkline.core import InputError, solve
from trunkline.core.formats.options import ReadOptions
from trunkline.core.formats.reading import open_with

TWO_SITES = {
    "sites": "name,x,y\nAsh,0,0\nElm,100,0\n",
    "links": None,
    "demands": "from,to,traffic\nAsh,Elm,4\nElm,Ash,4\n",
}
UNPLACED = {"sites": "name\nAsh\nElm\n"}
BOTH_WAYS = "from,to\nAsh,Elm\nElm,Ash\n"
BACK = "from,to,capacity,monthly\nElm,Ash,10,7\n"


@pytest.fixture(params=["about", "option"])
def directed(request):
    def read(tables=None, **options):
        tables = TWO_SITES | (tables or {})
        if request.param == "about":
            tables["about"] = "setting,value\ndirection,directed\n"
        else:
            options["direction"] = "directed"
        return open_with(folder(tables), ReadOptions(**options))

    return read


def by_way(problem, field="distance"):
    return sorted((k.a, k.b, getattr(k, field)) for k in problem.links)


def graph(*edges, directed):
    edges = [{"source": a, "target": b, **more} for a, b, more in edges]
    nodes = [{"id": "Ash"}, {"id": "Elm"}, {"id": "Oak"}]
    return written("net.json", json.dumps({"directed": directed, "nodes": nodes, "edges": edges}))


def test_every_pair_is_a_link_each_way(directed, one_process):
    problem = directed()
    assert by_way(problem) == [(0, 1, 100), (1, 0, 100)]
    assert solve(problem, budget=1).cost == 400


@pytest.mark.parametrize("role", ["quotes", "existing"])
@pytest.mark.parametrize(
    "tables", [{}, {"links": BOTH_WAYS}, UNPLACED | {"links": "from,to,km\nAsh,Elm,100\n"}]
)
def test_an_offer_is_on_its_own_way(directed, role, tables):
    problem = directed(tables | {role: BACK})
    assert [(a, b, len(offers)) for a, b, offers in by_way(problem, role)] == [(0, 1, 0), (1, 0, 1)]
    assert by_way(problem) == [(0, 1, 100), (1, 0, 100)]


@pytest.mark.parametrize(
    ("text", "there", "back"),
    [
        (",Ash,Elm\nAsh,,5\nElm,8,\n", 5, 8),
        (",Ash,Elm\nAsh,0,5\nElm,0,0\n", 5, 5),
        ("from,to,km\nAsh,Elm,5\nElm,Ash,8\n", 5, 8),
        ("from,to,km\nElm,Ash,8\n", 8, 8),
    ],
)
@pytest.mark.parametrize("links", [None, BOTH_WAYS])
def test_a_distance_holds_both_ways_unless_each_has_its_own(directed, links, text, there, back):
    problem = directed(UNPLACED | {"links": links, "distances": text})
    assert by_way(problem) == [(0, 1, there), (1, 0, back)]


def test_a_matrix_may_give_a_one_way_ring(directed):
    ring = ",Ash,Elm,Oak\nAsh,,5,\nElm,,,6\nOak,7,,\n"
    assert by_way(directed({"sites": None, "links": ring})) == [(0, 1, 5), (1, 2, 6), (2, 0, 7)]


def test_installed_capacity_is_not_copied_to_the_way_back(directed):
    problem = directed({"links": BOTH_WAYS, "installed": "installed,Ash,Elm\nAsh,,\nElm,10,\n"})
    assert by_way(problem, "installed") == [(0, 1, 0), (1, 0, 10)]


def test_a_directed_graph_keeps_every_edge(directed):
    edges = ("Ash", "Elm", {"km": 5}), ("Elm", "Ash", {"km": 8}), ("Oak", "Elm", {"km": 9})
    problem = directed({"sites": None}, links=graph(*edges, directed=True))
    assert by_way(problem) == [(0, 1, 5), (1, 0, 8), (2, 1, 9)]
    assert "one link" not in said(problem)


def test_an_undirected_edge_is_a_link_each_way_unless_that_doubles_something(directed):
    problem = directed({"sites": None}, links=graph(("Ash", "Elm", {"km": 5}), directed=False))
    assert by_way(problem) == [(0, 1, 5), (1, 0, 5)]
    with pytest.raises(InputError, match="'installed' would count once each way"):
        directed(links=graph(("Ash", "Elm", {"installed": 5}), directed=False))


def test_a_graph_that_is_directed_in_part_is_refused(directed):
    edge = '<edge source="Ash" target="Elm" directed="{}"/>'
    body = '<node id="Ash"/><node id="Elm"/>' + edge.format("true") + edge.format("false")
    with pytest.raises(InputError, match="only some are directed"):
        directed(links=written("net.xml", f"<graphml><graph>{body}</graph></graphml>"))


def test_traffic_listed_both_ways_points_to_duplex_unless_it_is_that_already():
    tables = {"demands": "from,to,traffic\nAsh,Elm,8\nElm,Ash,5\n"}
    assert "use --direction duplex" in said(read(tables))
    assert "duplex" not in said(read(tables | {"about": "setting,value\ndirection,duplex\n"}))
