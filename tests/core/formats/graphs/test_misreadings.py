import json
import math
from pathlib import Path

import pytest

from trunkline.core import InputError, load


def opened(text, **options):
    Path("graph").write_text(text)
    return load("graph", tariff="ethernet", gravity=10, **options)


def node_link(node=(), **edge):
    nodes = [{"id": "A", "x": 0, "y": 0, **dict(node)}, {"id": "B", "x": 300, "y": 400}]
    return json.dumps({"nodes": nodes, "edges": [{"source": "A", "target": "B", **edge}]})


def test_gml_may_be_all_on_one_line():
    graph = "graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 distance 3 ] ]"
    assert opened(f'Creator "x" Version 2.2 {graph}').links[0].distance == 3


@pytest.mark.parametrize("key", ["capacity", "distance"])
def test_an_infinite_amount_is_refused(key):
    with pytest.raises(InputError, match="Infinity"):
        opened(node_link(**{key: math.inf}))


@pytest.mark.parametrize("marks", [{"r": 0, "g": 0, "b": 0}, {"vx": 0.1, "vy": 0}])
def test_places_in_a_drawing_are_not_kilometres_unless_the_user_says_so(marks):
    problem = opened(node_link(marks, distance=7))
    assert problem.sites[0].x is None
    assert any("places in a drawing" in note for note in problem.notes)
    chosen = opened(node_link(marks), columns={"sites.x": "x", "sites.y": "y"})
    assert chosen.links[0].distance == 500


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ('<?xml version="1.0"?>\n<network description="" name="" version="5"/>', "Net2Plan"),
        ('<network version="3"><node id="0" xCoord="1" yCoord="2"/></network>', "Net2Plan"),
        ('<?xml version="1.0"?><!-- x --><domain ASID="1"><topology/></domain>', "TOTEM topology"),
        ('<TrafficMatrixFile><IntraTM ASID="1"/></TrafficMatrixFile>', "TOTEM traffic"),
    ],
)
def test_another_planning_tools_file_is_named(text, kind):
    with pytest.raises(InputError, match=f"this is a {kind}"):
        opened(text)


def test_an_edge_and_its_return_count_as_the_worse_of_the_two():
    ways = [("A", "B", 10, 1000), ("B", "A", 500, 10), ("B", "C", 20, 0)]
    edges = [
        dict(zip(("source", "target", "distance", "capacity"), way, strict=True)) for way in ways
    ]
    graph = {"directed": True, "nodes": [{"id": name} for name in "ABC"], "edges": edges}
    links = opened(json.dumps(graph)).links
    assert [(link.distance, link.installed) for link in links] == [(500, 10), (20, 0)]
