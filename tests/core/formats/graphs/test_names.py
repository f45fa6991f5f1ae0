"""A name that looks like a number stays the name that it is, in graphs and in workbooks."""

import json
from pathlib import Path

import pytest
from three_sites import said, written
from workbooks import ods_number, ods_parts, xlsx_parts, zipped

from trunkline.core import InputError, load

NAMES = ["01", "1.0", "1e3", "1.10", "true", "12345678901234567890"]


def gml(name):
    return f"""graph [ node [ id 0 label "A" code {name} ] node [ id {name} ]
        edge [ source 0 target {name} km 1 srlg "{name};x" ]
        edge [ source 0 target {name} km 1 srlg {name} ] ]"""


def graphml(name):
    edge = '<edge source="A" target="{}"><data key="km">1</data><data key="srlg">{}</data></edge>'
    edges = edge.format(name, f"{name};x") + edge.format(name, name)
    return f'<graphml><graph><node id="A"/><node id="{name}"/>{edges}</graph></graphml>'


def node_link(name):
    edges = [{"source": "A", "target": name, "km": 1, "srlg": r} for r in (f"{name};x", name)]
    return json.dumps({"nodes": [{"id": "A"}, {"id": name}], "edges": edges})


def risks(problem):
    return [link.risks for link in problem.links]


def workbook(*cells, parts=xlsx_parts, **more):
    rows = [["from", "to", "km", "risks"], *(["A", "B", 1, cell] for cell in cells)]
    Path("book").write_bytes(zipped(parts({"links": rows}, **more)))
    return load("book", gravity=1)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("text", [gml, graphml, node_link])
def test_a_graph_keeps_the_spelling_of_risks_and_ids(text, name):
    problem = load(written("net", text(name)), gravity=1)
    assert (risks(problem), problem.sites[1].name) == ([(name, "x"), (name,)], name)


@pytest.mark.parametrize("name", NAMES[1:])
def test_so_does_json_without_quotes(name):
    text = node_link(name).replace(f'"{name}"', name)
    assert risks(load(written("net", text), gravity=1)) == [(name, "x"), (name,)]


def test_risks_that_are_typed_differently_stay_apart_with_a_note():
    problem = load(written("net", graphml("1").replace("1;x", "01")), gravity=1)
    assert risks(problem) == [("01",), ("1",)]
    assert "'01' and '1' are two different risks" in said(problem)


def test_ids_with_a_decimal_point_are_not_taken_for_places_in_the_list():
    nodes = [{"id": n / 1, "name": name} for n, name in enumerate("ABC", 1)]
    text = json.dumps({"nodes": nodes, "edges": [{"source": 1, "target": 2, "km": 1}]})
    problem = load(written("net", text), gravity=1)
    assert problem.pair(problem.links[0]) == "A - B"


@pytest.mark.parametrize("parts", [xlsx_parts, ods_parts])
@pytest.mark.parametrize("name", NAMES[:4])
def test_a_risk_that_a_spreadsheet_made_a_number_is_the_one_in_a_list(parts, name):
    problem = workbook(f"{name};x", float(name), parts=parts)
    assert risks(problem) == [(name, "x"), (name,)]
    assert f"taken to be '{name}'" in said(problem)


def test_so_is_one_that_it_made_a_truth_value():
    assert risks(workbook("true;x", '<c t="b"><v>1</v></c>')) == [("true", "x"), ("true",)]


def test_a_number_that_could_be_either_of_two_risks_is_refused():
    with pytest.raises(InputError, match=r"row 3: risk 1.1 .* could be '1.1' or '1.10'"):
        workbook("1.1;1.10", 1.1)


def test_a_cell_keeps_the_last_zero_that_it_shows():
    in_xlsx = workbook('<c s="1"><v>1.1</v></c>', 1.1, formats=["0.00"])
    in_ods = workbook(ods_number(1.1, "1.10"), 1.1, parts=ods_parts)
    assert risks(in_xlsx) == risks(in_ods) == [("1.10",), ("1.1",)]
