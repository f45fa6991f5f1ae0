"""Reading and writing metrics: in tables, lists of interfaces, graphs and REPETITA's files."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from routed import ring

from trunkline.core import InputError, Site, audit, load, save, solve
from trunkline.core.formats.reading import open_file
from trunkline.core.routing.metrics import network_today, with_metrics


def opened(**tables):
    Path("net").mkdir(exist_ok=True)
    for name, text in ({"demands": "from,to,traffic\nA,C,4\n"} | tables).items():
        Path("net", f"{name}.csv").write_text(text)
    return load("net")


def ways(problem):
    """The capacity and metric of each way."""
    found = []
    for index, capacity, there, back in network_today(problem).links:
        a, b = (problem.sites[end].name for end in (problem.links[index].a, problem.links[index].b))
        found += [(a + b, capacity, there), (b + a, capacity, back)]
    return sorted(way for way in found if way[2])


CHAIN = [("AB", 10, 5), ("BA", 10, 7), ("BC", 40, 2), ("CB", 40, 2)]


@pytest.mark.parametrize(
    "headings",
    [
        "metric,reverse_metric",
        "OSPF cost,Reverse OSPF cost",
        "IS-IS metric (A to Z),IS-IS metric (Z to A)",
        "IGP weight,IGP weight B-A",
        "Cost (OSPF) A-end,Cost (OSPF) Z-end",
        "ospfCost,reverseMetric",
    ],
)
def test_a_metric_is_read_under_its_usual_headings_and_is_never_money(headings):
    links = opened(links=f"from,to,capacity,{headings}\nA,B,10,5,7\nB,C,40,2,\n")
    assert ways(links) == CHAIN
    Path("net/links.csv").unlink()
    held = opened(existing=f"from,to,capacity,{headings},cost\nA,B,10,5,7,300\nB,C,40,2,,900\n")
    assert ways(held) == CHAIN
    assert [link.existing[0].monthly for link in held.links] == [300, 900]


def test_a_metric_among_quotes_is_no_price():
    problem = opened(quotes="from,to,capacity,OSPF cost,cost\nA,C,10,5,300\n")
    assert problem.links[0].quotes[0].monthly == 300


ROWS = "A,e1,B,10,5\nB,e1,A,10,7\nB,e2,C,40,2\nC,e1,B,40,2\n"


@pytest.mark.parametrize(
    "tables",
    [
        {"links": "from,interface,to,capacity,metric\n" + ROWS},
        {"interfaces": "Router,Interface,Neighbor,Speed,Cost\n" + ROWS},
        {"export": "from,port,to,bandwidth,OSPF cost\n" + ROWS},
        {"existing": "from,port,to,capacity,OSPF cost\n" + ROWS},
        {"existing": "from,port,to,capacity,OSPF cost,MRC\n" + ROWS.replace("\n", ",100\n")},
        {"links": "from,interface,to,capacity,metric\n" + ROWS.removesuffix("C,e1,B,40,2\n")},
        {
            "existing": "circuit id,site,speed,OSPF cost,MRC\n"
            "x,A,10,5,100\nx,B,10,7,\ny,B,40,2,100\ny,C,40,2,100\n"
        },
    ],
)
def test_a_list_of_interfaces_gives_each_way_a_row(tables):
    assert ways(opened(**tables)) == CHAIN


def test_parallel_interfaces_are_paired_by_their_speed():
    rows = "A,C,10,5\nA,C,40,2\nC,A,40,3\nC,A,10,6\nA,B,1,1\nB,A,1,1\n"
    found = ways(opened(links="from,to,capacity,metric\n" + rows))
    assert found[1:3] + found[4:] == [("AC", 10, 5), ("AC", 40, 2), ("CA", 10, 6), ("CA", 40, 3)]


@pytest.mark.parametrize(
    ("directed", "direction"), [(False, "duplex"), (True, "duplex"), (True, "directed")]
)
def test_a_graph_has_metrics(directed, direction):
    edges = [
        {"source": way[0], "target": way[1], "capacity": size, "igp_metric": metric}
        for way, size, metric in CHAIN[:: 1 if directed else 2]
    ]
    edges[0] |= {} if directed else {"reverse_metric": 7}
    nodes = [{"id": name} for name in "ABC"]
    Path("g.json").write_text(json.dumps({"directed": directed, "nodes": nodes, "links": edges}))
    assert ways(open_file("g.json", gravity=5, direction=direction)) == CHAIN


@pytest.mark.parametrize("table", ["links", "existing"])
@pytest.mark.parametrize("metric", ["0", "2.5", "-1", "16777215", "auto"])
def test_a_bad_metric_is_refused_with_its_row(table, metric):
    with pytest.raises(InputError, match=rf"{table}.csv, row 3: .*metric"):
        opened(**{table: f"from,to,capacity,OSPF cost\nA,B,10,5\nB,C,10,{metric}\n"})


def test_circuits_on_one_link_must_agree():
    with pytest.raises(InputError, match="row 3: its link already has the metric 5, not 6"):
        opened(existing="from,to,capacity,metric,monthly\nA,C,10,5,1\nA,C,10,6,1\n")


def test_a_site_that_cannot_be_reached_is_named_with_its_row():
    problem = opened(sites="name\nA\nB\nC\n", links="from,to,capacity,metric\nA,B,10,5\n")
    assert "sites.csv, row 4: 'C' cannot be reached from 'A'" in problem.notes[-1]


@pytest.mark.parametrize("target", ["again.json", "again.xlsx", "again"])
@pytest.mark.parametrize("table", ["links", "existing"])
def test_a_network_without_prices_is_saved_and_audited_but_not_solved(table, target):
    problem = opened(**{table: "from,to,capacity (Gbit/s),metric\nA,B,10,5\nB,C,40,2\n"})
    save(problem, target)
    again = load(target)
    assert (again, again.unit) == (problem, "Gbit/s")
    assert audit(again).max_utilisation == 0.4
    with pytest.raises(InputError, match="capacities but no prices"):
        solve(again)


def test_beside_prices_circuits_in_service_need_theirs():
    with pytest.raises(InputError, match="no column called 'monthly'"):
        opened(existing="from,to,capacity\nA,C,10\n", quotes="from,to,capacity,cost\nA,C,10,5\n")


GRAPH = """NODES 3
label x y
A 2.35 48.85
B 4.83 45.76
C 0.0 0.0

EDGES 4
label src dest weight bw delay
west 0 1 5 10 2000
up 2 1 2 40 500
east 1 0 7 10 2100
down 1 2 2 40 500
"""
DEMANDS = "DEMANDS 3\nlabel src dest bw\nd0 0 2 4\nd1 2 0 8\nd2 1 1 3\n"


def repetita(graph=GRAPH, demands=DEMANDS):
    Path("net.graph").write_text(graph)
    Path("net.demands").write_text(demands)
    return load("net.graph")


def test_repetitas_edges_are_ways_in_kilobits_and_microseconds():
    problem = repetita()
    assert ways(problem) == CHAIN
    assert (problem.unit, problem.direction, problem.is_priced) == ("kbit/s", "duplex", False)
    assert [link.latency for link in problem.links] == [2.1, 0.5]
    assert audit(problem).max_utilisation == 0.8
    Path("other.txt").write_text("DEMANDS 1\nlabel src dest bw\nd 1 2 30\n")
    assert audit(load("net.graph", demands="other.txt")).max_utilisation == 0.75


def test_a_graph_is_written_as_it_was_read_but_for_its_metrics():
    save(with_metrics(repetita(), {0: (5, 9), 1: (3, 2)}), "out.graph")
    expected = GRAPH.replace("1 0 7", "1 0 9").replace("2 1 2", "2 1 3")
    assert Path("out.graph").read_text() == expected
    assert load("out.graph").traffic == 12


def test_ways_of_unlike_capacity_are_directed_links_that_fail_together():
    problem = repetita(GRAPH.replace("7 10", "7 16"))
    assert audit(problem).max_utilisation == 0.5
    assert problem.links[0].risks == problem.links[2].risks != problem.links[1].risks
    save(problem, "out.graph")
    assert Path("out.graph").read_text() == GRAPH.replace("7 10", "7 16")


def test_any_network_in_service_can_be_a_graph(command):
    problem = ring(direction="sum", traffic_unit="Gbit/s", max_utilisation=0.8)
    save(problem, "ring.json")
    assert "without prices, caps" in command("export", "ring.json", "-o", "ring.graph")[2]
    again = load("ring.graph")
    assert (again.links[0].installed, again.traffic) == (10e6, 26e6)
    assert audit(again).max_utilisation == audit(problem).max_utilisation
    with pytest.raises(InputError, match="cannot hold 'transit'"):
        save(replace(problem, sites=(Site("A", transit=False), *problem.sites[1:])), "ring.graph")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0 1 5", "0 1 0", "graph, line 9: its weight, the metric, must be a whole number"),
        ("0 1 5", "0 1 2.5", "line 9: .* not 2.5"),
        ("0 1 5", "0 3 5", "line 9: there is no node '3'"),
        ("5 10 2000", "5 0 2000", "line 9: bw"),
        ("5 10 2000", "5 10", "line 9: expected"),
        ("EDGES 4", "EDGES 6", "line 7: it announces 6 edges, but lists 4"),
        ("d1 2 0 8", "d1 2 0 -8", "demands, line 4: bw -8 is negative"),
    ],
)
def test_a_fault_in_repetitas_files_is_named_with_its_line(old, new, message):
    with pytest.raises(InputError, match=message):
        repetita(GRAPH.replace(old, new), DEMANDS.replace(old, new))


def test_a_node_that_no_edge_enters_is_named_with_its_line():
    problem = repetita(GRAPH.replace("down 1 2", "down 2 1"))
    assert "net.graph, line 5: 'C' cannot be reached from 'A'" in problem.notes[-1]
