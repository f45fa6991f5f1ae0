import gzip
import json
from pathlib import Path

import pytest
from damage import assert_refusals_are_clear
from three_sites import CLEAN, SITES, read, written

from trunkline.core import InputError, load, save, solve
from trunkline.core.formats.inspection import inspect
from trunkline.core.formats.options import ReadOptions
from trunkline.core.formats.summary import what_was_read
from trunkline.tui.samples import sample_path

COAST = Path(__file__).parents[2] / "data" / "coast.txt"
GRAPH = {
    "nodes": [
        {"id": 0, "name": "Ash", "lat": 50.5, "lon": -1.25},
        {"id": 1, "name": "Elm", "lat": 51.5, "lon": 2.5},
        {"id": 2, "name": "Oak"},
    ],
    "edges": [{"source": 0, "target": 1}, {"source": 1, "target": 2}],
}


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b"%PDF-1.7\n\x00", "a PDF document"),
        (b"\x89PNG\r\n\x1a\n\x00", "a picture"),
        (gzip.compress(b"from,to"), "a gzip archive"),
        (b"SQLite format 3\x00", "an SQLite database"),
        (b"<!DOCTYPE html>\n<html><body>", "a web page"),
        (b'<?xml version="1.0"?>\n<kml xmlns="x"/>', "a KML map"),
        (b'<?xml version="1.0"?>\n<gexf/>', "a GEXF graph"),
        (b'{"type": "FeatureCollection", "features": []}', "GeoJSON"),
        (b'[{"from": "A"}]', "a JSON list"),
        (b"graph net {\n a -- b\n}", "a Graphviz graph"),
        (b"*Vertices 3\n1 a", "a Pajek graph"),
        (b"nodes:\n  - name: a", "YAML"),
    ],
)
def test_a_kind_that_is_not_read_is_named(content, kind):
    Path("plan.csv").write_bytes(content)
    with pytest.raises(InputError, match=f"plan.csv: this is {kind}"):
        load("plan.csv")


@pytest.mark.parametrize(("name", "kind"), [("x.lp", "LP"), ("x.mps", "MPS"), ("x.html", "web")])
def test_its_own_exports_are_named(published, name, kind):
    with pytest.raises(InputError, match=f"this is an? {kind}"):
        load(save(published, name)[0])


def test_results_saved_into_a_folder_do_not_change_its_problem():
    problem = read({"existing": "from,to,capacity,monthly\nAsh,Elm,10,150\n"})
    save(solve(problem, method="classic", iteration_limit=2), "plan/quotes and orders.csv")
    assert load("plan") == problem


def test_a_graph_takes_its_traffic_and_positions_from_other_files():
    written("net.json", json.dumps(GRAPH))
    demands = written("traffic.csv", "from,to,Mbps\n0,Oak,500\n")
    sites = written("sites.csv", "city,lat,lon\nOak,52.25,4.75\n")
    for problem in (
        load("net.json", demands=demands, sites=sites),
        load(demands, links="net.json", sites=sites),
    ):
        assert [round(link.distance) for link in problem.links] == [285, 176]
        assert (problem.pair(problem.demands[0]), problem.traffic) == ("Ash - Oak", 0.5)


def test_a_whole_problem_takes_other_demands_and_keeps_the_rest(published):
    coast = load(COAST)
    first, second, *_ = (site.name for site in coast.sites)
    demands = written("d.csv", f"from,to,traffic\n{first},{second},7\n")
    model = written("model.txt", "SURVIVABILITY_MODEL = ONE_PLUS_ONE_PROTECTION\n")
    changed = load(COAST, demands=demands, model=model)
    assert (changed.links, changed.traffic, changed.protected) == (coast.links, 7, True)
    assert load(COAST, demands=COAST).traffic == coast.traffic
    with pytest.raises(InputError, match="--links needs --tariff"):
        load(COAST, links=written("l.csv", f"from,to\n{first},{second}\n"))
    again = load(save(published, "result.json")[0], gravity=21)
    assert (again.links, again.thesis) == (published.problem.links, False)
    assert [demand.volume for demand in again.demands] == [1] * 21
    assert load(sample_path("thesis-7.dat"), tariff="sonet").thesis


def test_a_network_without_demands_is_not_solved_for_nothing():
    written("net.txt", COAST.read_text().partition("DEMANDS")[0])
    assert (inspect("net.txt").lacks, inspect("net.txt").links) == (
        ("demands",),
        len(load(COAST).links),
    )
    with pytest.raises(InputError, match="--demands"):
        load("net.txt")


@pytest.mark.parametrize(
    ("text", "counts", "lacks"),
    [
        (SITES, (3, 3, 0, 0), ("demands",)),
        (CLEAN["links"], (3, 3, 0, 0), ("demands",)),
        (CLEAN["demands"], (3, 0, 2, 9), ("links",)),
        (CLEAN["circuits"], (0, 0, 0, 0), ("demands", "links")),
        ("from,to\nAsh,Elm\n", (2, 1, 0, 0), ("demands", "sites")),
    ],
)
def test_a_part_of_a_problem_can_be_inspected(text, counts, lacks):
    found = inspect(written("part.csv", text))
    assert (found.sites, found.links, found.demands, found.traffic) == counts
    assert (found.lacks, found.faults, found.problem) == (lacks, (), None)


def test_an_inspection_shows_the_table_that_is_not_understood():
    read()
    written("plan/demands.csv", "Bedarf 2027\nVon,to,Menge\nAsh,Elm,4\n")
    (table,) = (table for table in inspect("plan").tables if table.role == "demands")
    assert (table.headings, table.rows) == (("Von", "to", "Menge"), (("Ash", "Elm", "4"),))
    assert (table.columns, table.missing) == ({"to": "to"}, ("from", "traffic"))
    options = ReadOptions(columns={"demands.from": "Von", "demands.traffic": "Menge"})
    assert inspect("plan", options).problem.traffic == 4
    assert options.command_line("my plan") == (
        "trunkline solve 'my plan' --column demands.from=Von --column demands.traffic=Menge"
    )


def test_the_line_on_what_was_read():
    quotes = "from,to,capacity,monthly,carrier\nAsh,Elm,1G,5,North\nAsh,Elm,1G,6,South\n"
    assert what_was_read(read({"quotes": quotes}, tariff="ethernet")) == (
        "3 sites, 3 candidate links, 2 demands, traffic 9 Gbit/s; "
        "built-in 'ethernet' prices (illustrative), 2 quotes from North and South"
    )


@pytest.mark.parametrize(
    "text",
    [
        'Sites\nid,name,position,weight\n1,Ash,"50.5, 1.25",3\n2,Elm,51°30\'N 2°E,4\n\n'
        "Distances (m)\n,1,2\n1,0,9000\n2,9000,0\n\n"
        "time,from,to,traffic,unit,Protection type\n"
        "09:00,1,Elm,4,Gbps,1+1\n10:00,1,2,5,Mbps,None\n\n"
        "Speed,Annual price (EUR),Price per km,max_distance\n10G,1200,1,500 km\n",
        "About\nsetting,value\nterm,2 years\nmax_utilisation,70%\ntraffic_unit,Mbps\n\n"
        "Links\nfrom,to,km,capacity,risks,id\nAsh,Elm,100,1G,duct,a\nElm,Ash,100,1G,duct,b\n\n"
        "Quotes\nfrom,to,capacity,monthly,available\nAsh,Elm,10G,0.1 per Mbps,2\n\n"
        "Existing\nfrom,to,capacity,monthly,quantity\nAsh,Elm,T1,70,2\n\n"
        "Traffic\nGbps,Ash,Elm\nAsh,,4\nElm,2,\n",
    ],
    ids=["samples", "renewal"],
)
def test_damaged_tables_are_read_or_clearly_refused(text):
    assert load(written("whole.csv", text)).traffic
    assert_refusals_are_clear(text.encode(), lambda path: (inspect(path), load(path)))
