import csv
import json
import os
import random
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import openpyxl
import pytest
from hypothesis import given
from problems import SIMPLE, network, random_problem
from strategies import seeds
from sweeping import examples

from trunkline.core import (
    Circuit,
    InputError,
    Site,
    Tariff,
    TrunklineError,
    generate,
    load,
    load_result,
    save,
    solve,
    verify,
)
from trunkline.tui.samples import SAMPLES, sample_path

DATA = Path(__file__).parents[2] / "data"
HOSTILE = [
    "=1+1",
    "<script>alert(1)</script>",
    "[/x]",
    "\x1b[31mred",
    'a,"b";c',
    "'+1",
    "_x0041_",
    "007",
]


def renamed(problem):
    sites = (Site(name, site.x, site.y) for name, site in zip(HOSTILE, problem.sites, strict=False))
    return replace(problem, sites=tuple(sites))


@pytest.fixture(scope="module")
def hostile():
    return solve(renamed(generate(8, tariff="sonet")), method="classic")


@examples(15)
@given(seeds)
def test_problems_survive_a_round_trip(seed):
    problem = renamed(random_problem(seed, protect=True, sites=3 + seed % 6))
    assert load(save(problem, "plan.json")[0]) == problem
    demands = tuple(replace(demand, routes=()) for demand in problem.demands)
    tabular = replace(problem, demands=demands).with_tariff(replace(SIMPLE, name="circuits"))
    with TemporaryDirectory() as folder:
        for path in (Path(folder, "plan.xlsx"), Path(folder, "plan")):
            save(tabular, path)
            assert load(path) == tabular


def test_net_dat_is_written_as_the_listing_wrote_it(thesis7):
    assert save(thesis7, "net.dat")[0].read_bytes() == sample_path("thesis-7.dat").read_bytes()


@pytest.mark.parametrize("name", ["plan.dat", "plan.csv", "plan.xlsx"])
def test_a_format_that_would_lose_something_is_refused(name):
    with pytest.raises(InputError, match="cannot hold"):
        save(load(DATA / "coast.txt"), name)
    assert not os.path.exists(name)


def called(*names):
    return replace(generate(2), sites=tuple(map(Site, names)))


def with_risk(name):
    problem = generate(2)
    return replace(problem, links=(replace(problem.links[0], risks=(name,)),))


@pytest.mark.parametrize(
    ("problem", "name", "words"),
    [
        (called(" A", "B"), "plan", "site ' A' would be read as site 'A'"),
        (called("#N/A", "B"), "plan.xlsx", "#N/A"),
        (called("a", "A"), "plan.csv", "site 'a' would be lost"),
        (with_risk("none"), "plan", "risk 'none' would be read as link '1'"),
        (with_risk("a;b"), "plan.xlsx", "risk 'a;b' would be read as link '1', risk 'a', risk 'b'"),
        (network(["AB"], [], replace(SIMPLE, circuits=SIMPLE.circuits * 2)), "plan", "not open"),
        (replace(generate(3), links=()), "plan", "link '1' would be added"),
    ],
)
def test_tables_that_would_not_read_back_are_refused(problem, name, words):
    with pytest.raises(InputError, match=rf"{words}.*save it as \.json"):
        save(problem, name)
    assert not os.path.exists(name)
    assert load(save(problem, "plan.json")[0]) == problem


def test_a_circuit_without_a_name_is_saved_and_called_by_its_size():
    problem = generate(2).with_tariff(Tariff("own", (Circuit("", 10, 1),)))
    assert load(save(problem, "plan.xlsx")[0]).links[0].tariff.circuits == (Circuit("10", 10, 1),)


@pytest.mark.parametrize("name", SAMPLES)
def test_results_survive_a_round_trip(name, one_process):
    problem = load(sample_path(name))
    how = {"method": "classic"} if problem.direction == "sum" else {"budget": 1, "engine": "python"}
    result = solve(problem, iteration_limit=10, **how)
    assert load_result(save(result, "result.json")[0]) == result
    assert verify(result.problem, "result.json") == result.cost


def test_the_json_contract(published):
    data = json.loads(save(published, "result.json")[0].read_text())
    expected = {"format": 1, "method": "classic", "status": "feasible", "cost": 274700}
    assert expected.items() < data.items()
    assert (round(data["lower_bound"], 2), round(data["gap"], 6)) == (100152.66, 0.635411)
    first = {"id": "1", "a": "1", "b": "2", "load": 72, "capacity": 72, "cost": 24885}
    assert data["links"][0] == first | {"circuits": {"T1": 3}}
    assert data["routes"][1] == {"demand": "2", "volume": 98, "links": ["4", "13"]}


def test_files_of_format_1_still_open():
    result = load_result(DATA / "result-format-1.json")
    assert (result.cost, result.status, result.problem.disjoint) == (202.5, "optimal", "site")
    assert len(result.problem.demands) == 2
    assert load(sample_path("template")).traffic == 2065


@pytest.mark.parametrize(
    ("tamper", "words"),
    [
        (lambda data: data.update(cost=274000), "the routes cost 274700"),
        (lambda data: data.update(lower_bound=300000), "above the cost"),
        (lambda data: data.update(gap=0.1), "the gap is given as"),
        (lambda data: data.update(status="optimal"), "does not prove it"),
        (lambda data: data.update(format=99), "needs a newer Trunkline"),
        (lambda data: data["routes"].pop(1), r"demand 2 \(1 - 3\): it has no route"),
        (lambda data: data["routes"][1]["links"].reverse(), "breaks at 1"),
        (lambda data: data["routes"][1].update(volume=9), "carries 9, not its 98"),
        (lambda data: data["links"][0].update(load=1), "its load is 72"),
        (lambda data: data["links"][0].update(circuits={"T1": 2}), "circuits do not match"),
        (lambda data: data["links"].pop(), r"link 21 \(6 - 7\)"),
    ],
)
def test_the_verifier_finds_each_false_claim(published, tamper, words):
    path = save(published, "result.json")[0]
    data = json.loads(path.read_text())
    tamper(data)
    path.write_text(json.dumps(data))
    with pytest.raises(InputError, match=words):
        verify(published.problem, path)


def test_a_bound_is_dropped_when_its_problem_was_edited(published):
    path = save(published, "result.json")[0]
    path.write_text(path.read_text().replace('"distance": 877', '"distance": 1'))
    assert (load_result(path).cost, load_result(path).lower_bound) == (274700, 0)


def test_the_order_list_sums_to_the_cost():
    result = solve(load(DATA / "coast.txt"), method="classic")
    assert [path.name for path in save(result, "x.csv")] == ["x.csv", "x-loads.csv", "x-routes.csv"]
    with open("x.csv") as file:
        assert sum(float(row["cost"]) for row in csv.DictReader(file)) == result.cost


def test_names_stay_text_in_spreadsheets_and_pages(hostile):
    for path in save(hostile, "x.csv"):
        with path.open(encoding="utf-8-sig") as file:
            cells = {cell for row in csv.reader(file) for cell in row}
        assert "'=1+1" in cells
        assert not any(cell.startswith(("=", "+", "@")) for cell in cells)
    cells = [
        c
        for sheet in openpyxl.load_workbook(save(hostile, "x.xlsx")[0])
        for row in sheet
        for c in row
    ]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}
    page = save(hostile, "x.html")[0].read_text()
    assert "&lt;script&gt;" in page
    assert not any(text in page for text in ("<script", "\x1b", "://"))


def test_geojson_has_longitude_first():
    result = solve(load(sample_path("template")), method="classic")
    features = json.loads(save(result, "x.geojson")[0].read_text())["features"]
    assert features[0]["geometry"] == {"type": "Point", "coordinates": [2.35, 48.86]}
    assert sum(f["properties"].get("cost", 0) for f in features) == result.cost


def test_a_failed_write_leaves_the_old_file_and_no_litter(published, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    Path("result.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match=r"result\.json: cannot be written: No space"):
        save(published, "result.json")
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("result.json", "old")]


def mangle(data, rng):
    at = rng.randrange(len(data))
    junk = rng.choice(
        [
            b"-",
            b"nan",
            b"1e999",
            b'"',
            b"(",
            b")",
            b",",
            b"\n",
            b"\xff",
            b"\0",
            b"9" * 400,
            b"[]",
            b"null",
        ]
    )
    words = data.split(b" ")
    words[rng.randrange(len(words))] = junk
    return rng.choice(
        [
            data[:at],
            data[:at] + junk + data[at:],
            data[:at] + data[at + rng.randint(1, 30) :],
            b" ".join(words),
        ]
    )


@pytest.mark.parametrize(
    "name",
    [
        "net.dat",
        "one.csv",
        "plan.xlsx",
        "plan/demands.csv",
        "plan/sites.csv",
        "coast.txt",
        "coast.xml",
        "result.json",
        "design.sol",
    ],
)
def test_mangled_files_load_or_get_a_message(name):
    coast = load(DATA / "coast.txt")
    for path in ("result.json", "design.sol"):
        save(solve(coast, method="classic", iteration_limit=2), path)
    for path in ("plan", "plan.xlsx"):
        save(load(sample_path("template")), path)
    for path in ("net.dat", "one.csv"):
        save(generate(4), path)
    original, rng, refused = (
        (DATA / name if "coast" in name else Path(name)).read_bytes(),
        random.Random(1),
        0,
    )
    for _ in range(120):
        Path(name).write_bytes(mangle(original, rng))
        try:
            if name == "design.sol":
                verify(coast, name)
            else:
                solve(load(name.partition("/")[0]), method="classic", iteration_limit=2)
        except TrunklineError:
            refused += 1
    assert refused > 20
