import csv
import json
from dataclasses import replace

import openpyxl
import pytest
from problems import network
from renewals import made, renewal, result_of, split_result

from trunkline.core import Bill, Settings, Site, load, save
from trunkline.core.formats.reports import listings, wording


def test_the_answer():
    assert wording.answer_lines(made()) == [
        ("Today's bill", "1400 EUR a month"),
        ("Monthly bill", "800 EUR with this plan, 600 less (42.9 %)"),
        ("One-off cost", "2400 EUR"),
        ("Payback", "4.0 months; saves 4800 EUR over 12 months"),
    ]
    assert wording.answer_lines(split_result()) == []


@pytest.mark.parametrize(
    ("paid", "change", "payback"),
    [
        (Bill(100, 120, 50, 12), "20 more (20.0 %)", "none, as the bill does not fall"),
        (Bill(100, 100, 0, 12), "the same", "nothing to repay"),
        (Bill(100, 80, 0, 12), "20 less (20.0 %)", "at once"),
        (Bill(0, 80, 0, 12), "80 more", "none, as the bill does not fall"),
    ],
)
def test_a_bill_that_does_not_pay_back_in_months(paid, change, payback):
    assert (wording.change_of_bill(paid), wording.payback(paid)) == (change, payback)


def test_only_a_wide_gap_is_explained_and_with_what_would_help():
    narrow, wide = (replace(made(), lower_bound=bound) for bound in (950, 600))
    assert wording.gap_advice(narrow) == ""
    assert "time limit, the 'fast' extra or the exact method" in wording.gap_advice(wide)
    assert "fast" not in wording.gap_advice(replace(wide, engine="numba"))
    classic = replace(wide, settings=Settings(method="classic"))
    assert "The auto method would" in wording.gap_advice(classic)


def test_the_workbook_leads_with_the_answer():
    book = openpyxl.load_workbook(save(made(), "plan.xlsx")[0])
    assert book.sheetnames == ["summary", "order", "loads", "routes"]
    assert list(book["summary"].values)[3:7] == [
        ("today's bill", 1400, "EUR a month"),
        ("new bill", 800, "EUR a month"),
        ("one-off cost", 2400, "EUR"),
        ("payback", 4, "months"),
    ]
    assert [row[0] for row in book["order"].values][1:] == ["keep", "cancel", "cancel", "order"]
    route = dict(zip(*list(book["routes"].values)[:2], strict=True))
    assert (route["latency_ms"], route["max_latency"], route["unit"]) == (2.25, 3, "Gbit/s")


def test_result_tables_in_the_problems_folder_are_not_read_as_its_tables(command):
    save(renewal(), "plan")
    problem = load("plan")
    for name in ("plan/order.csv", "plan/order.csv", "order.xlsx", "order.xlsx"):
        assert command("solve", "plan", "--method", "classic", "-o", name)[0] == 0
    assert load("plan") == problem


def test_carriers_and_currencies_stay_text():
    problem = renewal(currency="<i>", traffic_unit="=1+1")
    link = problem.links[0]
    held = replace(link.existing[0], carrier="<script>", circuit="=2+2")
    problem = replace(problem, links=(replace(link, existing=(held,)), *problem.links[1:]))
    result = result_of(problem, [(0, 1), (0,)])
    page = save(result, "plan.html")[0].read_text()
    assert "<script" not in page
    assert "<i>" not in page
    for path in save(result, "plan.csv"):
        with path.open() as file:
            assert not any(cell.startswith("=") for row in csv.reader(file) for cell in row)


def test_each_part_of_a_split_demand_has_a_row():
    result = split_result()
    assert [row[1:3] + row[4:] for row in listings.routes_grid(result.problem, result.design)] == [
        ("traffic", "part", "route"),
        (10, "83 %", "A > C"),
        (2, "17 %", "A > B > C"),
        (8, "", "A > B"),
    ]
    with save(result, "plan.csv")[2].open() as file:
        assert [row["traffic"] for row in csv.DictReader(file)] == ["10", "2", "8"]


def test_a_link_shows_its_worst_load_and_the_failure_that_causes_it():
    problem = network(["AB", "BC", "AC"], [("AB", 6), ("BC", 3)], backup="shared").with_protection()
    result = result_of(problem, [(0,), (1,)], [(2, 1), (0, 2)])
    row = ("B - C", "1 x S", 3, "30 %", 9, "90 %", 1, "link A - B")
    assert listings.links_grid(problem, result.design)[2] == row
    link = json.loads(save(result, "plan.json")[0].read_text())["links"][1]
    assert (link["worst_load"], link["worst_failure"]) == (9, {"kind": "link", "id": "1"})
    for name in ("plan.html", "plan.geojson", "plan.csv"):
        assert "link A - B" in "".join(path.read_text() for path in save(result, name))


@pytest.mark.parametrize(
    ("a", "b", "coordinates"),
    [
        ((170, 10), (-170, 20), [[[170, 10], [180, 15]], [[-180, 15], [-170, 20]]]),
        ((-175, 0), (165, 8), [[[-175, 0], [-180, 2]], [[180, 2], [165, 8]]]),
        ((170, 10), (190, 20), [[[170, 10], [180, 15]], [[-180, 15], [-170, 20]]]),
        ((180, 10), (-170, 20), [[-180, 10], [-170, 20]]),
        ((170, 10), (-180, 20), [[170, 10], [180, 20]]),
        ((-80, 10), (90, 20), [[-80, 10], [90, 20]]),
    ],
)
def test_geojson_lines_are_cut_at_the_antimeridian(a, b, coordinates):
    problem = replace(network(["AB"], [("AB", 1)]), sites=(Site("A", *a), Site("B", *b)))

    def geometry(geographic):
        result = result_of(replace(problem, geographic=geographic), [(0,)])
        return json.loads(save(result, "map.geojson")[0].read_text())["features"][2]["geometry"]

    kind = "MultiLineString" if isinstance(coordinates[0][0], list) else "LineString"
    assert geometry(True) == {"type": kind, "coordinates": coordinates}
    assert geometry(False)["coordinates"] == [list(a), list(b)]
