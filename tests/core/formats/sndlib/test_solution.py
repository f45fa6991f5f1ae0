import contextlib
from dataclasses import replace
from pathlib import Path

import pytest
from damage import assert_refusals_are_clear

from trunkline.core import InputError, Result, Settings, generate, load, save, verify
from trunkline.core.design import Part, build_design
from trunkline.core.formats.reading import load_claim
from trunkline.core.tariff import InService, Quote

NETWORK = """NODES ( A B C )
LINKS (
  AB ( A B ) 10 0 0 0 ( 10 100 )
  AC ( A C ) 0 0 0 0 ( 10 30 )
  CB ( C B ) 0 0 1 0 ( 10 30 )
)
DEMANDS (
  there ( A B ) 2 15 UNLIMITED
)"""
MODULES = "LINK-CONFIGURATIONS (\n AB ( 10 2 )\n AC ( 10 1 )\n CB ( 10 1 )\n)\n"


def network(*rules, text=NETWORK):
    Path("net.txt").write_text(text)
    Path("model.txt").write_text("\n".join(rules or ["ROUTING_MODEL = CONTINUOUS"]))
    return load("net.txt", model="model.txt")


def result_of(problem, *routes, **more):
    design = build_design(problem, routes, **more)
    bound = {"lower_bound": 0, "bound_scope": "all-routes"}
    return Result(
        problem=problem, settings=Settings(), design=design, seconds=0, stop_reason="", **bound
    )


def split_result(*rules):
    return result_of(network(*rules), (0,), splits={0: [Part((0,), 20), Part((1, 2), 10)]})


def cost_of(problem, text):
    Path("theirs.sol").write_text(text)
    return verify(problem, "theirs.sol")


@pytest.mark.parametrize("routing", ["CONTINUOUS", "INTEGER"])
@pytest.mark.parametrize("links", ["UNDIRECTED", "BIDIRECTED", "DIRECTED"])
def test_parts_are_written_in_routing_units_and_each_capacity_once(routing, links):
    result = split_result(f"ROUTING_MODEL = {routing}", f"LINK_MODEL = {links}")
    for name in ("ours.sol", "ours.xml"):
        save(result, name)
        assert verify(result.problem, name) == result.cost == 170
        assert load_claim(name).modules["AB"] == [(10, 2)]
    assert "  there (\n    10 ( AB )\n    5 ( AC CB )\n  )" in Path("ours.sol").read_text()


@pytest.mark.parametrize(
    "routings",
    [
        "ROUTINGS (\n there ( 10 ( AB ) 5 ( AC CB ) )\n)",
        "ROUTINGS NOS (\n there (\n 10.00 ( AB )\n 5.0e0 ( CB AC )\n -1e-12 ( AC )\n )\n)",
        "ROUTINGS NOS (\n there ( 4 ( AB ) 6 ( AB ) )\n there ( 5.000001 ( AC CB ) )\n)",
    ],
)
def test_other_programs_ways_of_writing_a_routing(routings):
    assert cost_of(network(), MODULES + routings) == pytest.approx(170)


@pytest.mark.parametrize("capacities", ["MODULAR", "EXPLICIT"])
def test_rounded_flows_may_seem_to_overfill_a_link_but_only_by_their_rounding(capacities):
    text = NETWORK.replace("2 15 ", "3 10 ")
    rules = "ROUTING_MODEL = CONTINUOUS", f"LINK_CAPACITY_MODEL = {capacities}_LINK_CAPACITIES"
    problem, routing = network(*rules, text=text), "ROUTINGS ( there ( {} ( AB ) {} ( AC CB ) ) )"
    assert cost_of(problem, MODULES + routing.format(6.67, 3.33)) == pytest.approx(170, abs=0.02)
    for flows, words in (((6.64, 3.36), "load 10.08"), ((6.6, 3.33), "carries 29.79")):
        with pytest.raises(InputError, match=words):
            cost_of(problem, MODULES + routing.format(*flows))


@pytest.mark.parametrize(
    ("rule", "flows", "words"),
    [
        ("ROUTING_MODEL = SINGLE_PATH", "10 ( AB ) 5 ( AC CB )", "does not allow split routing"),
        ("ROUTING_MODEL = INTEGER", "10.5 ( AB ) 4.5 ( AC CB )", "not a whole number"),
        ("ROUTING_MODEL = CONTINUOUS", "9 ( AB ) 6 ( AC CB )", "load 12 is above its capacity 10"),
    ],
)
def test_a_split_that_breaks_the_model_is_refused(rule, flows, words):
    with pytest.raises(InputError, match=words):
        cost_of(network(rule), f"{MODULES}ROUTINGS ( there ( {flows} ) )")


def test_each_link_model_loads_a_link_in_its_own_way():
    text = NETWORK.replace("2 15 UNLIMITED", "1 8 UNLIMITED\n back ( B A ) 1 9 UNLIMITED")
    solution = (
        "LINK-CONFIGURATIONS ( AB ( 10 1 ) )\nROUTINGS (\nthere ( 8 ( AB ) )\nback ( 9 ( AB ) )\n)"
    )
    assert cost_of(network("LINK_MODEL = BIDIRECTED", text=text), solution) == 0
    assert cost_of(network("LINK_MODEL = UNDIRECTED", text=text), solution) == 100
    with pytest.raises(InputError, match="against its direction"):
        cost_of(network("LINK_MODEL = DIRECTED", text=text), solution)


def test_a_backup_may_be_given_for_each_failure_but_must_be_the_same():
    text = NETWORK.replace("2 15", "1 4")
    problem = network("SURVIVABILITY_MODEL = ONE_PLUS_ONE_PROTECTION", text=text)
    states = "".join(f"ROUTINGS {state} ( there ( 4 ( AB ) ) )\n" for state in ("AC", "CB"))
    solution = f"{MODULES}ROUTINGS NOS ( there ( 4 ( AC CB ) ) )\n{states}"
    assert cost_of(problem, solution) == 164
    with pytest.raises(InputError, match="2 backups"):
        cost_of(problem, solution + "ROUTINGS AB ( there ( 4 ( AC CB ) ) )")


def with_link(problem, **changes):
    return replace(problem, links=(replace(problem.links[0], **changes), *problem.links[1:]))


@pytest.mark.parametrize(
    ("change", "name", "words"),
    [
        (lambda p: with_link(p, quotes=(Quote("x", 999, 1),)), "a.sol", "carriers' quotes"),
        (lambda p: with_link(p, existing=(InService("x", 9, 1),)), "a.xml", "circuits in service"),
        (lambda p: replace(p.with_protection(), backup="shared"), "a.sol", "shared backups"),
        (lambda p: replace(p, routing="split"), "out.dat", "without routing"),
        (lambda p: with_link(p, min_capacity=1), "out.dat", "without min_capacity"),
    ],
)
def test_a_result_format_names_what_it_cannot_hold(change, name, words):
    problem = change(generate(3))
    with pytest.raises(InputError, match=words):
        save(result_of(problem, (0,), (1,), (2,), backups=[(1, 2), (0, 2), (0, 1)]), name)


@pytest.mark.parametrize(
    "change", [{"max_utilisation": 0.7}, {"direction": "duplex"}, {"currency": "EUR"}]
)
def test_net_dat_names_what_it_cannot_hold(change):
    with pytest.raises(InputError, match=rf"cannot hold this problem \({next(iter(change))}\)"):
        save(replace(generate(3), **change), "net.dat")


@pytest.mark.parametrize("name", ["ours.sol", "ours.xml"])
def test_a_damaged_solution_is_read_or_clearly_refused(name):
    result = split_result()

    def read(path):
        load_claim(path)
        with contextlib.suppress(InputError):  # what does not hold is named by its link or demand
            verify(result.problem, path)

    assert_refusals_are_clear(save(result, name)[0].read_bytes(), read)


def test_a_damaged_net_dat_is_read_or_clearly_refused():
    assert_refusals_are_clear(b"1 2 100 30\n1 3 150 8\n2 3 90 12.5\n24 35\n672 219\n", load)
