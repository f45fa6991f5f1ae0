import json
import math
import re
from dataclasses import replace

import pytest
from renewals import made, renewal, result_of, split_result

from trunkline.core import Circuit, Demand, InputError, load, load_result, save, verify
from trunkline.core.formats.json_file import read_result, write_result


def test_a_renewal_states_its_bill_and_lines():
    result = made()
    data = json.loads(save(result, "plan.json")[0].read_text())
    assert (data["format"], data["cost"]) == (2, 1000)
    bill = {"today": 1400, "monthly": 800, "one_off": 2400, "saving": 600, "payback_months": 4}
    assert data["bill"] == bill
    assert [(line["action"], line["carrier"]) for line in data["links"][1]["lines"]] == [
        ("cancel", "Old"),
        ("order", "North"),
    ]
    assert data["routes"][0] == {"demand": "1", "volume": 4, "links": ["1", "2"], "latency": 2.25}
    assert load_result("plan.json") == result


def test_a_split_demand_is_repeated_with_each_volume():
    result = split_result()
    data = json.loads(save(result, "plan.json")[0].read_text())
    assert [(r["demand"], r["volume"]) for r in data["routes"]] == [("1", 10), ("1", 2), ("2", 8)]
    assert load_result("plan.json") == result
    with pytest.raises(InputError, match="does not allow split routing"):
        verify(replace(result.problem, routing="single"), "plan.json")


def line(data, link, at):
    return data["links"][link]["lines"][at]


@pytest.mark.parametrize(
    ("tamper", "words"),
    [
        (lambda data: data["bill"].update(saving=700), "saving is 600"),
        (lambda data: data["bill"].update(payback_months=None), "payback_months is 4"),
        (lambda data: data["routes"][0].update(latency=1), "takes 2.25 ms"),
        (lambda data: data["routes"].append(data["routes"][0]), "carries 8, not its 4"),
        (lambda data: line(data, 1, 1).update(carrier="South"), "circuits do not match"),
        (lambda data: line(data, 1, 1).update(count=2), "circuits do not match"),
        (lambda data: line(data, 1, 0).update(one_off=0), "circuits do not match"),
        (lambda data: data["links"][1]["lines"].pop(0), "circuits do not match"),
        (lambda data: data["links"][1].update(monthly=1), "its monthly is 300, not 1"),
        (lambda data: data["links"][1].update(utilisation=0.1), "its use is 0.4, not 0.1"),
        (lambda data: data["links"].pop(), r"link 3 \(A - C\)"),
    ],
)
def test_the_verifier_finds_each_false_claim_of_a_renewal(tamper, words):
    result = made()
    path = save(result, "plan.json")[0]
    data = json.loads(path.read_text())
    tamper(data)
    path.write_text(json.dumps(data))
    with pytest.raises(InputError, match=words):
        verify(result.problem, path)


@pytest.mark.parametrize(
    ("carrier", "monthly", "one_off"), [("North", 300, 1200), ("South", 400, 0)]
)
def test_either_of_two_equally_cheap_quotes_holds(carrier, monthly, one_off):
    result = made(south=400)
    path = save(result, "plan.json")[0]
    data = json.loads(path.read_text())
    line(data, 1, 1).update(carrier=carrier, monthly=monthly, one_off=one_off)
    data["links"][1].update(monthly=monthly, one_off=1200 + one_off)
    data["bill"] = {"today": 1400, "monthly": 500 + monthly, "one_off": 1200 + one_off}
    path.write_text(json.dumps(data))
    assert verify(result.problem, path) == 1000


def places(node, path=()):
    """Each value in the data, as what holds it, its key there, and the keys that lead to it."""
    for key in node if isinstance(node, dict) else range(len(node)):
        yield node, key, (*path, key)
        if isinstance(node[key], dict | list):
            yield from places(node[key], (*path, key))


@pytest.fixture
def saved(published):
    """A result's data with every kind of record: bundles, listed routes, risks and a history."""
    problem = renewal(backup="shared")
    listed = problem.links[0].tariff
    bundle = Circuit("2 x 10G", 20, 5000, parts=((listed.circuits[0], 2),))
    problem = problem.with_tariff(replace(listed, circuits=(*listed.circuits, bundle)))
    links = (replace(problem.links[0], risks=("duct",)), *problem.links[1:])
    demands = (problem.demands[0], replace(problem.demands[1], routes=((0,),), max_hops=2))
    result = result_of(replace(problem, links=links, demands=demands), [(0, 1), (0,)])
    result = replace(result, history=published.history[:1], notes=("a note",))
    return json.loads(write_result(result))


def test_every_value_of_another_type_is_refused_by_its_name(saved):
    read_result(saved, "plan.json")
    for node, key, path in list(places(saved))[1:]:  # the format is checked as the text is parsed
        right, name = node[key], [step for step in path if isinstance(step, str)][-1]
        others = {
            bool: ["false", 2, [True]],
            str: [12, True, [right]],
            list: ["x", {}, 0],
            dict: ["x", [], 0],
        }.get(type(right), [str(right), True, math.nan, math.inf, [1]])
        for node[key] in others:
            with pytest.raises(InputError, match=name.replace("_", "[_ ]")):
                read_result(saved, "plan.json")
        node[key] = right


def test_any_value_that_is_missing_or_out_of_range_loads_or_gets_a_message(saved):
    refused = 0
    for node, key, _ in list(places(saved)):
        whole = node.copy()
        for odd in (None, -1, 10**400, "absent"):
            node[key] = odd
            if odd == "absent":
                del node[key]
            try:
                read_result(saved, "plan.json")
            except InputError:
                refused += 1
        node.clear()
        node.update(whole) if isinstance(node, dict) else node.extend(whole)
    assert refused > 500


def test_an_unknown_key_is_refused_at_every_level_of_the_problem(saved):
    records = [node[key] for node, key, _ in places({"problem": saved["problem"]})]
    for record in (record for record in records if isinstance(record, dict)):
        known = max(record, key=len)
        record[f"{known}x"] = 1
        with pytest.raises(InputError, match=f"unknown key '{known}x'; did you mean '{known}'"):
            read_result(saved, "plan.json")
        del record[f"{known}x"]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"max_utilisation"', '"max_utilization"', "problem: unknown key 'max_utilization'; did"),
        ('"volume": 3', '"volume": 3, "max_hops": 2.9', "demands[1]: max_hops: must be a whole"),
        ('"volume": 3', '"volume": 3, "protect": "false"', 'true or false, not "false"'),
        ('"volume": 3', '"volume": 3, "volume": 4', "'volume' is given twice, in the object {\"id"),
        ('"volume": 3', '"volume": NaN', "demands[1]: volume: must be a number, not NaN"),
        (', "volume": 3', "", "demands[1]: 'volume' is missing"),
        ('"monthly": 450', '"monthly": "450"', "links[1]: quotes[1]: monthly: must be a number"),
        ('"b": "B", "volume"', '"b": "b", "volume"', "there is no site 'b'; did you mean 'B'?"),
        ('"tariff": 0', '"tariff": -1', "links[0]: tariff: must be a position in tariffs"),
        ('"format": 2', '"format": true', "'format' must be a number from 1, not true"),
        ('"format": 2', '"format": 2, "routing": "split"', "'routing' belongs inside 'problem'"),
        ('"format": 2', '"format": 2, "term": 12', "unknown key 'term'"),
    ],
)
def test_a_slip_in_a_problem_is_named_with_its_place(old, new, words):
    path = save(renewal(), "plan.json")[0]
    path.write_text(path.read_text().replace(old, new, 1))
    with pytest.raises(InputError, match=re.escape(words)):
        load(path)


def test_what_a_release_saved_from_loosely_typed_values_opens():
    path = save(renewal(), "plan.json")[0]
    loose = '"volume": 3, "protect": 1, "max_hops": 2.0, "max_latency": null'
    path.write_text(path.read_text().replace('"volume": 3', loose))
    assert load(path).demands[1] == Demand("2", 0, 1, 3, protect=True, max_hops=2)
