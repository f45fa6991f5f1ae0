import csv
import subprocess
import sys
from pathlib import Path

import pytest
from damage import assert_refusals_are_clear

from trunkline.core import InputError, load, save, solve, verify
from trunkline.core.formats.options import ReadOptions
from trunkline.core.formats.sndlib.demands import read_demand_sheet
from trunkline.core.formats.sndlib.model import Model
from trunkline.core.formats.sndlib.network import read_network
from trunkline.core.formats.source import Reading

pytestmark = pytest.mark.usefixtures("one_process")

DATA = Path(__file__).parents[3] / "data"


def model(text):
    Path("model.txt").write_text(text)
    return "model.txt"


@pytest.mark.parametrize("text", [None, "ADMISSIBLE_PATH_MODEL = EXPLICIT_LIST"])
def test_native_and_xml_give_equal_problems(text):
    native, xml = (
        load(DATA / name, model=text and model(text)) for name in ("coast.txt", "coast.xml")
    )
    assert native == xml
    assert native.demands[0].routes == (((0, 1), (2,)) if text else ())
    assert ("No model file" in native.notes[0]) == (text is None)


@pytest.mark.parametrize(
    ("text", "cost"), [("FIXED_CHARGE_MODEL = YES", 112.5), ("FIXED_CHARGE_MODEL = NO", 72.5)]
)
def test_the_model_sets_the_cost_and_solutions_verify(text, cost):
    problem = load(DATA / "coast.txt", model=model(text))
    result = solve(problem, budget=1)
    assert result.cost == cost
    for name in ("design.sol", "design.xml"):
        save(result, name)
        assert verify(problem, name) == cost
    assert "1.5 ( a b )" in Path("design.sol").read_text()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("a ( 8 1 10 1 )", "a ( 8 1 )", "load 15 is above its capacity 8"),
        ("a ( 8 1 10 1 )", "a ( 8 1 11 1 )", "cannot lease 1 of capacity 11"),
        ("1.5 ( a b )", "1 ( a b )", "carries 4, not its 6"),
        ("1.5 ( a b )", "1 ( a b ) 0.5 ( c )", "does not allow split"),
        ("1.5 ( a b )", "1.5 ( a z )", "no link 'z'"),
    ],
)
def test_a_wrong_solution_is_refused(old, new, words):
    problem = load(DATA / "coast.txt")
    path = save(solve(problem, budget=1), "design.sol")[0]
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=words):
        verify(problem, path)


@pytest.mark.parametrize(
    ("text", "direction", "routing"),
    [
        ("LINK_MODEL = BIDIRECTED\nDEMAND_MODEL = DIRECTED", "duplex", "single"),
        ("LINK_MODEL = DIRECTED\nROUTING_MODEL = CONTINUOUS", "directed", "split"),
        ("<model><routingModel>CONTINUOUS</routingModel></model>", "sum", "split"),
    ],
)
def test_the_model_sets_direction_and_routing(text, direction, routing):
    problem = load(DATA / "coast.txt", model=model(text))
    assert (problem.direction, problem.routing) == (direction, routing)


def test_integer_routing_needs_whole_units():
    integer = model("ROUTING_MODEL = INTEGER")
    with pytest.raises(InputError, match="demand d1: 6 is not a whole number of routing units"):
        load(DATA / "coast.txt", model=integer)
    Path("net.txt").write_text((DATA / "coast.txt").read_text().replace("4 1.5", "4 2"))
    assert load("net.txt", model=integer).routing == "units"


@pytest.mark.parametrize(("text", "limit"), [("INDIVIDUAL", 1), ("IGNORE", None)])
def test_a_hop_limit_binds_the_backup_too(text, limit):
    demand = load(DATA / "coast.txt", model=model(f"HOP_LIMIT_MODEL = {text}_HOP_LIMITS")).demands[
        1
    ]
    assert demand.max_hops == demand.max_backup_hops == limit


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("\nROUTING_MODEL = OSPF_SINGLE_PATH", "line 2: ROUTING_MODEL = OSPF_SINGLE_PATH is not"),
        ("SURVIVABILITY_MODEL = SHARED_PATH_PROTECTION", "SHARED_PATH_PROTECTION is not"),
        (
            "LINK_MODEL = BIDIRECTED\nDEMAND_MODEL = UNDIRECTED",
            "DEMAND_MODEL = UNDIRECTED is not supported with LINK_MODEL = BIDIRECTED",
        ),
        (
            "ROUTING_MODEL = INTEGER\nSURVIVABILITY_MODEL = ONE_PLUS_ONE_PROTECTION",
            "INTEGER is not supported with SURVIVABILITY_MODEL = ONE_PLUS_ONE_PROTECTION",
        ),
    ],
)
def test_an_unsupported_model_is_refused_by_name(text, words):
    with pytest.raises(InputError, match=words):
        load(DATA / "coast.txt", model=model(text))


def test_an_unknown_node_is_placed_and_matched():
    Path("net.txt").write_text((DATA / "coast.txt").read_text().replace("b ( n.2", "b ( n.22"))
    with pytest.raises(
        InputError, match=r"net.txt, line 12: unknown node 'n.22'; did you mean 'n.2'"
    ):
        load("net.txt")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("( 400 80 )", "( 400 80 ) hub", "line 7: 'hub' is out of place"),
        ("n.2 ( 400", "n.2 north ( 400", "line 7: 'north' is out of place"),
        ("  n.3\n", "  n.3 hub\n", "line 8: 'hub' is out of place"),
        ("DEMANDS", "DEMAND", "unknown section 'DEMAND'; did you mean 'DEMANDS'"),
        ("n.3\n", "n.3 " + "(" * 200, "nested deeper than the limit"),
    ],
)
def test_a_stray_word_is_never_a_site(old, new, words):
    Path("net.txt").write_text((DATA / "coast.txt").read_text().replace(old, new, 1))
    with pytest.raises(InputError, match=words):
        load("net.txt")


@pytest.mark.parametrize(
    ("links", "protect", "given", "kept"),
    [
        ("AB BA BC CB CA AC", True, False, "AB BC CA"),
        ("AB BA BC CB CA AC", False, False, "AB BA BC CB CA AC"),
        ("AB BA BC CB CA AC", True, True, "AB BA BC CB CA AC"),
        ("AB BA BC CA", True, False, "AB BA BC CA"),
    ],
)
def test_a_backup_does_not_use_the_other_way_of_its_own_link(links, protect, given, kept):
    rows = "".join(f"{k} ( {k[0]} {k[1]} ) 0 0 0 0 ( 10 1 )\n" for k in links.split())
    text = f"NODES ( A B C )\nLINKS (\n{rows})\nDEMANDS ( D ( A B ) 1 4 UNLIMITED )"
    problem = read_network(
        text, "net", Model(assumed=not given), Reading(ReadOptions(protect=protect))
    )
    assert " ".join(link.id for link in problem.links) == kept


@pytest.mark.parametrize(
    "text",
    [
        "META (\n unit = MBITPERSEC\n)\nNODES ( A B )\nLINKS ( )\n"
        "DEMANDS (\n AB ( A B ) 2 1.125 UNLIMITED\n)",
        "<network><meta><unit>MBITPERSEC</unit></meta><nodes><node id='A'/><node id='B'/></nodes>"
        "<demand id='AB'><source>A</source><target>B</target><demandValue> 2.25 </demandValue>"
        "</demand></network>",
    ],
)
def test_a_traffic_matrix_is_a_table_of_demands(text):
    Path("matrix").write_text(text)
    Path("sites.csv").write_text("name,x,y\nB,0,0\nA,300,400\n")
    (demand,) = load("sites.csv", demands="matrix", tariff="ethernet").demands
    assert (demand.id, demand.a, demand.b, demand.volume) == ("AB", 1, 0, 0.00225)
    assert_refusals_are_clear(
        text.encode(), lambda path: read_demand_sheet(path.read_text(), path.name, Reading())
    )
    with pytest.raises(InputError, match=r"a traffic matrix.*--demands"):
        load("matrix")


@pytest.mark.parametrize("name", ["coast.txt", "coast.xml", "model"])
def test_a_damaged_network_or_model_is_read_or_clearly_refused(name):
    rules = b"ADMISSIBLE_PATH_MODEL = EXPLICIT_LIST\nLINK_MODEL = BIDIRECTED"
    network, paths = DATA / "coast.txt", model(rules.decode())
    if name == "model":
        assert_refusals_are_clear(rules, lambda path: load(network, model=path))
    else:
        assert_refusals_are_clear((DATA / name).read_bytes(), lambda path: load(path, model=paths))


def test_xml_entities_are_refused():
    Path("net.xml").write_text(
        '<!DOCTYPE n [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><network>&b;</network>'
    )
    with pytest.raises(InputError, match="entities"):
        load("net.xml")


@pytest.mark.parametrize("kind", ["txt", "xml"])
def test_the_formats_own_example(bench_data, kind):
    example = bench_data / "sndlib" / "example"
    problem = load(example / f"network.{kind}", model=example / f"model.{kind}")
    assert verify(problem, example / f"solution.{kind}") == 14090


def test_real_networks_load_alike_and_get_a_design(bench_data):
    folder = bench_data / "sndlib"
    for path in folder.glob("xml/*.xml"):
        assert load(path) == load(folder / f"{path.stem}.txt")
    results = [
        solve(load(p), method="classic", routes=4, iteration_limit=5)
        for p in folder.glob("[a-z]*.txt")
    ]
    assert len(results) > 10
    for result in results:
        assert verify(result.problem, save(result, "design.sol")[0]) == pytest.approx(result.cost)


def test_an_independent_checker_accepts_real_designs(bench_data, one_process):
    folder = bench_data / "sndlib"
    with (folder / "reference.csv").open() as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        files = folder / f"{row['network']}.txt", folder / "models" / f"{row['model']}.txt"
        problem = load(files[0], model=files[1])
        result = solve(problem, method="auto" if problem.protected else "classic", budget=2)
        assert result.lower_bound <= float(row["highs_cost"])
        save(result, "result.json")
        subprocess.run([sys.executable, bench_data / "judge.py", "result.json", *files], check=True)
