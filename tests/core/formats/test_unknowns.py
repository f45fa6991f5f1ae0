"""What a file did not say is never made up later: a distance, or the traffic of the other way."""

import json
import pickle
from dataclasses import replace
from pathlib import Path

import pytest
from problems import SIMPLE, network

from trunkline.core import Circuit, InputError, Site, Tariff, generate, load, run_study, save, solve
from trunkline.core.columns import SETTINGS
from trunkline.core.editing import what_if
from trunkline.core.editing.rows import Links, Sites
from trunkline.core.problem import UNMEASURED
from trunkline.tui.app.screens import edit_forms

FLAT = Tariff("circuits", (Circuit("C", 100, 50),))
MATRIX = ",A,B,C\nA,,40,12\nB,40,,75\nC,10,75,\n"
COPIES = ["saved.json", "saved.xlsx", "saved"]


def typed(demands="from,to,traffic\nA,C,5\n", links="from,to\nA,B\nB,C\n", **how):
    Path("typed").mkdir(exist_ok=True)
    tables = {"demands": demands, "links": links, "circuits": "capacity,fixed_cost\n100,50\n"}
    for name, text in tables.items():
        Path("typed", f"{name}.csv").write_text(text)
    return load("typed", **how)


@pytest.mark.parametrize("name", COPIES)
@pytest.mark.parametrize("how", [{"demands": MATRIX}, {"gravity": 60}], ids=["matrix", "gravity"])
def test_a_saved_matrix_refuses_another_direction(command, how, name):
    save(typed(**how), name)
    status, _, err = command("solve", name, "--direction", "duplex")
    assert (status, "Read that again with --direction duplex" in err) == (2, True)
    with pytest.raises(InputError, match="came from a matrix"):
        replace(load(name).scaled(2).with_protection(), direction="duplex")


def test_a_matrix_that_was_read_for_duplex_refuses_the_sum(command):
    typed(MATRIX)
    assert command("export", "typed", "--direction", "duplex", "-o", "saved.json")[0] == 0
    assert load("saved.json").traffic == 252
    assert command("solve", "saved.json", "--direction", "sum")[0] == 2


def test_half_a_matrix_is_the_same_in_any_direction():
    assert replace(typed(",A,B,C\nA,,40,12\nB,,,75\nC,,,\n"), direction="duplex").traffic == 127


def test_a_matrix_keeps_its_format_and_fits_the_thesis_files():
    demands = "traffic,1,2,3\n1,,40,12\n2,40,,75\n3,10,75,\n"
    problem = typed(demands, "from,to,distance\n1,2,5\n1,3,6\n2,3,7\n", tariff="listing")
    assert json.loads(save(problem, "plan.json")[0].read_text())["format"] == 1
    assert load(save(problem, "net.dat")[0]).demands == problem.demands
    assert load(save(problem, "pairs.csv")[0]).demands[0].read_for == "sum"


def test_duplex_on_demands_of_one_way_gets_a_note(command, short_rounds):
    """An earlier release saved a matrix as just such a list."""
    save(network(["AB", "BC"], [("AB", 4), ("AC", 3)]), "plan.json")
    quick = ("--budget", 1, "--workers", 1, "--engine", "python")
    assert "flows one way only" in command("solve", "plan.json", "--direction", "duplex", *quick)[2]


@pytest.mark.parametrize("name", ["typed", *COPIES])
def test_an_unknown_distance_is_never_priced_or_timed(name):
    save(typed(), name.replace("typed", "unused.json"))
    problem = load(name)
    timed = (replace(problem.demands[0], max_latency=5),)
    for change in (
        lambda: problem.with_tariff(SIMPLE),
        lambda: replace(problem, demands=timed),
        lambda: run_study(problem, "study", tariffs=["ethernet"]),
    ):
        with pytest.raises(InputError, match=r"link 1 \(A - B\) has no distance"):
            change()
    with pytest.raises(InputError, match=r"no distance|no coordinates"):
        load(name, tariff="ethernet")


@pytest.mark.parametrize("name", COPIES)
@pytest.mark.parametrize(("other", "words"), [(1, "has no"), (80, "may have no")])
def test_the_distance_of_1_that_a_release_saved_is_not_priced(name, other, words):
    problem = network([("AB", 1), ("BC", other)], [("AC", 5)], FLAT)
    save(problem, name)
    assert load(name) == problem
    with pytest.raises(InputError, match=f"{words} distance"):
        load(name, tariff="ethernet")
    Path("places.csv").write_text("name,x,y\nA,0,0\nB,30,0\nC,30,40\n")
    assert load(name, sites="places.csv").links[0].distance == (30 if other == 1 else 1)


@pytest.mark.parametrize("name", COPIES)
def test_a_distance_of_1_that_had_a_price_is_a_true_one(name):
    save(network(["AB", "BC"], [("AC", 5)]), name)
    assert load(name, tariff="ethernet").links[0].distance == 1


def test_tables_leave_an_unknown_distance_blank():
    save(typed(links="from,to,distance\nA,B,\nB,C,1\n"), "saved")
    rows = Path("saved/links.csv").read_text().splitlines()
    assert [row.split(",")[2] for row in rows[1:]] == ["", "1"]


def test_a_distance_stays_unknown_if_a_program_places_the_sites():
    problem = replace(typed(), sites=tuple(Site(name, at, 0) for at, name in enumerate("ABC")))
    assert len(load(save(problem, "plan.json")[0]).unmeasured) == 2


def test_a_what_if_does_not_price_a_forbidden_link_without_a_distance():
    problem = typed(links="from,to,distance,allowed\nA,B,,no\nA,C,5,\n", tariff="ethernet")
    for change in (what_if.forbidding, lambda *link: what_if.scaling_prices(*link, 0.5)):
        with pytest.raises(InputError, match="has no distance"):
            change(problem, 0)


def submitted(monkeypatch, form, *arguments, **texts):
    """What a dialog gives if these texts are typed, and the others are left as they are."""

    def dialog(title, make, *fields, **_):
        return make(**{f.name: f.read(texts.get(f.name, f.text)) for f in fields})

    monkeypatch.setattr(edit_forms, "FormDialog", dialog)
    return form(*arguments)


def test_the_forms_refuse_or_supply_what_is_unknown(monkeypatch):
    problem = typed(MATRIX)
    with pytest.raises(InputError, match="came from a matrix"):
        submitted(
            monkeypatch, edit_forms.setting_form, problem, SETTINGS["direction"], direction="duplex"
        )
    with pytest.raises(InputError, match="has no distance"):
        submitted(monkeypatch, edit_forms.tariff_form, problem, tariff="ethernet")
    for texts, unknown in (({"installed": "5"}, [0, 1]), ({"distance": "1"}, [1])):
        edited = submitted(monkeypatch, edit_forms.row_form, Links(problem), 0, **texts)
        assert list(edited.unmeasured) == unknown
    for row, x in enumerate(["0", "30"]):
        problem = submitted(monkeypatch, edit_forms.row_form, Sites(problem), row, x=x, y="0")
    assert (problem.links[0].distance, list(problem.unmeasured)) == (30, [1])


def test_a_large_problem_keeps_its_unknowns_on_its_way_to_a_worker():
    problem = generate(101).with_tariff(FLAT)
    links = (replace(problem.links[0], distance=UNMEASURED), *problem.links[1:])
    with pytest.raises(InputError, match="has no distance"):
        pickle.loads(pickle.dumps(replace(problem, links=links))).with_tariff(SIMPLE)


def test_availability_is_not_worked_out_from_unknown_distances(command):
    save(solve(typed(), method="classic"), "result.json")
    status, _, err = command("failures", "result.json", "--availability", 0.999)
    assert (status, "has no distance, and availability needs one" in err) == (2, True)


def test_a_tariff_on_an_sndlib_network_without_coordinates_says_what_it_assumes():
    Path("two.txt").write_text(
        "NODES (\nA\nB\n)\nLINKS (\nAB ( A B ) 0 0 0 0 ( 10 100 )\n)\n"
        "DEMANDS (\nD ( A B ) 1 4 UNLIMITED\n)\n"
    )
    assert "prices each as if it were 1 km" in " ".join(load("two.txt", tariff="sonet").notes)
