import json
from pathlib import Path

import pytest
from damage import assert_refusals_are_clear

from trunkline.core import InputError, load

GML = """Creator "a tool"
graph [
  # a comment [
  node [ id 0 label "Z&#252;rich&nbsp;&amp; AT&T " Longitude 0.0 Latitude 0.0 graphics [ x 9 y 9 ] ]
  node [ id 1 label "Birch" Longitude 1.0 Latitude 0.0 ]
  node [
    id 2
    label "Cedar"
    Longitude 3.0E0
    Latitude 0
  ]
  edge [ source 0 target 1 ]
  edge [ source 1 target 2 ]
  edge [ source 0 target 1 ]
]"""
GRAPHML = """<?xml version="1.0"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="d0" for="node" attr.name="label"/><key id="d1" for="node" attr.name="lon"/>
<key id="d2" for="node" attr.name="lat"><default>0</default></key><key id="d3" for="node"/>
<graph edgedefault="undirected">
<node id="n0"><data key="d0">Zürich &amp; AT&amp;T</data><data key="d1">0</data></node>
<node id="group"><graph>
<node id="Birch"><data key="d1">1.000</data></node>
<node id="n2"><data key="d3"><s><NodeLabel>Cedar</NodeLabel></s></data>
<data key="d1">3</data></node>
</graph></node>
<edge source="n0" target="Birch"/><edge source="Birch" target="n2"/>
<edge source="n0" target="Birch"/>
</graph></graphml>"""
NODES = [
    {"id": 2, "name": "Zürich & AT&T", "longitude": 0, "latitude": 0},
    {"id": 0, "name": "Birch", "longitude": 1, "latitude": 0},
    {"id": 1, "name": "Cedar", "longitude": 3, "latitude": 0},
]
ZOO = """graph [
  node [ id 0 label "Alder" Longitude 179 Latitude 0 Internal 1 ]
  node [ id 1 label "None" hyperedge 1 ]
  node [ id 2 label "None" Longitude NAN Latitude NAN ]
  node [ id 3 label "Birch" Longitude -178 Latitude 0 ]
  edge [ source 0 target 1 id "e0" LinkSpeed "10" LinkSpeedUnits "G" LinkSpeedRaw 1.0E10 ]
  edge [ source 1 target 2 LinkLabel "OC-48" ]
  edge [ source 2 target 3 ]
  edge [ source 3 target 3 ]
]"""


def node_link(nodes=NODES, pairs=((2, 0), (0, 1), (2, 0)), key="edges", each=(), **more):
    edges = [{"source": a, "target": b, "key": 0, **dict(each)} for a, b in pairs]
    return json.dumps({"nodes": nodes, key: edges, **more}, indent=1)


def opened(text, **options):
    Path("net").write_text(text, encoding="utf-8")
    return load("net", **{"gravity": 3, "tariff": "ethernet"} | options)


def links(problem):
    return [(link.a, link.b, round(link.distance)) for link in problem.links]


def noted(problem, words):
    return any(words in note for note in problem.notes)


@pytest.mark.parametrize("text", [GML, GRAPHML, node_link(), node_link(key="links")], ids=len)
def test_every_format_gives_the_same_problem_with_its_parallel_edges(text):
    problem = opened(text)
    assert problem == opened(GML)
    assert [site.name for site in problem.sites] == ["Zürich & AT&T", "Birch", "Cedar"]
    assert (problem.geographic, links(problem)) == (True, [(0, 1, 111), (1, 2, 222), (0, 1, 111)])
    assert noted(problem, "1 pair with parallel edges")
    assert not noted(problem, "not used")


def test_demands_may_name_a_node_by_its_label_or_its_id():
    for ends in ("Birch,Cedar", "0,1"):
        Path("traffic.csv").write_text(f"from,to,traffic\n{ends},4\n")
        problem = opened(node_link(), gravity=None, demands="traffic.csv")
        assert [(d.a, d.b, d.volume) for d in problem.demands] == [(1, 2, 4)]


@pytest.mark.parametrize(("km", "geographic"), [(111.2, True), (1, False)])
@pytest.mark.parametrize(
    "demands", [{"1": {"0": 1.125, "1": 7}}, [{"source": 1, "target": 0, "value": 1.125}]]
)
def test_topohub_brings_its_demands_and_its_lengths_tell_what_pos_is(km, geographic, demands):
    nodes = [{"id": 0, "name": "1", "pos": [0, 50]}, {"id": 1, "name": "0", "pos": [0, 51]}]
    each = {"dist": km, "ecmp_fwd": {"uni": 100}}
    text = node_link(nodes, [(0, 1)], each=each, graph={"demands": demands, "stats": {"nodes": 2}})
    problem = opened(text, gravity=None)
    assert (problem.geographic, problem.links[0].distance) == (geographic, km)
    assert (problem.sites[1].x, problem.sites[1].y) == (0, 51)
    assert [(d.a, d.b, d.volume) for d in problem.demands] == [(1, 0, 1.125)]


def test_the_zoos_junctions_are_told_apart_and_put_between_their_neighbours():
    problem = opened(ZOO)
    assert [site.name for site in problem.sites] == ["Alder", "None (1)", "None (2)", "Birch"]
    assert links(problem) == [(0, 1, 111), (1, 2, 111), (2, 3, 111)]
    assert noted(problem, "no coordinates for 'None (1)', 'None (2)'")
    assert noted(problem, "1 edge from a node to itself")
    Path("sites.csv").write_text("name,latitude,longitude\nNone (2),0,-178.5\n")
    assert links(opened(ZOO, sites="sites.csv"))[2] == (2, 3, 56)


def test_the_zoos_speeds_count_only_when_asked_for():
    assert opened(ZOO).links[0].installed == 0
    assert noted(opened(ZOO), "--column 'links.installed=LinkSpeedRaw (bit/s)'")
    assert opened(ZOO, columns={"links.installed": "LinkSpeedRaw (bit/s)"}).links[0].installed == 10


def test_without_coordinates_lengths_are_asked_for_and_never_made_up():
    grid = node_link([{"id": [0, 0]}, {"id": [0, 1]}], [([0, 0], [0, 1])], each={"weight": 5})
    with pytest.raises(InputError, match=r"no coordinates.*--sites"):
        opened(grid)
    assert links(opened(grid, columns={"links.distance": "weight"})) == [(0, 1, 5)]


def test_attributes_are_columns_with_their_units():
    more = 'length "2500 m" capacity "10G" risks "_networkx_list_start" risks "river" ]'
    link = opened(GML.replace("target 2 ]", f"target 2 {more}")).links[1]
    assert (link.distance, link.installed, link.risks) == (2.5, 10, ("river",))


@pytest.mark.parametrize("pairs", [[(2, 0), (0, 2), (0, 1), (1, 0)], [(2, 0), (0, 2), (0, 1)]])
def test_an_edge_and_its_return_are_one_link(pairs):
    problem = opened(node_link(pairs=pairs, directed=True))
    assert [{link.a, link.b} for link in problem.links] == [{0, 1}, {1, 2}]


@pytest.mark.parametrize("key", ["id", "name"])
def test_older_files_give_a_nodes_place_in_the_list(key):
    nodes = [{key: name, "pos": [x, 1000]} for name, x in (("A", 0), ("B", 30), ("C", 70))]
    assert links(opened(node_link(nodes, [(0, 1), (2, 1)]))) == [(0, 1, 30), (2, 1, 40)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (GML[:-1], r"line 2: 'graph \[' is never closed"),
        (GML.replace("target 2", "target 7"), "edge 2: no node has the id '7'"),
        (GML.replace("id 2", "id 1"), "node 3: id 1 is used twice"),
        (GML.replace("id 2", "id"), "line 8: expected a key"),
        (GML + "\n" + GML, "2 graphs"),
        (GML.replace("Latitude 0\n", "Latitude 91\n"), "nodes, row 3: latitude 91"),
        ("graph [" + "a [ " * 9999, "nested deeper"),
        ("graph [" + "node [ ] " * 1001 + "]", "limit of 1,000"),
        (GRAPHML.replace("<graphml", '<!DOCTYPE g [<!ENTITY a "b">]><graphml'), "entities"),
        (GRAPHML.replace("</graph></g", "<a>" * 200 + "</a>" * 200 + "</graph></g"), "nested"),
        (GRAPHML.replace("</graph></g", "<hyperedge/></graph></g"), "hyperedges"),
        (node_link(NODES[:2]), "edge 2: no node has the id '1'"),
        ("// by hand\n" + node_link(), "line 1: broken JSON"),
        (node_link(adjacency=[]), "not in node-link form"),
        ('{"nodes": ' + "[" * 200 + "]" * 200 + "}", "nested deeper"),
        ('{"nodes": ' + "[" * 99_999, "nested deeper"),
    ],
    ids=lambda text: text[-20:],
)
def test_a_bad_graph_is_refused_at_its_place(text, words):
    with pytest.raises(InputError, match=words):
        opened(text)


@pytest.mark.parametrize(
    "text",
    [GML, ZOO, GRAPHML, node_link(each={"dist": 5}, graph={"demands": {"1": {"0": 4}}})],
    ids=len,
)
def test_a_damaged_graph_is_read_or_clearly_refused(text):
    assert_refusals_are_clear(text.encode(), lambda path: load(path, gravity=3))
