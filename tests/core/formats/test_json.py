import json
from dataclasses import replace

import pytest
from renewals import made, renewal, split_result

from trunkline.core import InputError, load, load_result, save, verify
from trunkline.core.formats.json_file import read_result


def test_every_rule_survives_a_round_trip():
    problem = renewal(direction="duplex", backup="shared", failure_utilisation=0.9)
    sites = (replace(problem.sites[0], transit=False), *problem.sites[1:])
    odd = {"allowed": False, "latency": 0.0, "max_utilisation": 0.5, "risks": ("river", "duct")}
    links = (replace(problem.links[0], min_capacity=3, **odd), *problem.links[1:])
    demands = (replace(problem.demands[0], protect=True, max_backup_hops=3), *problem.demands[1:])
    problem = replace(problem, sites=sites, links=links, demands=demands, latency_per_km=0.01)
    path = save(problem, "plan.json")[0]
    assert load(path) == problem
    assert json.loads(path.read_text())["format"] == 2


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


def test_any_value_of_the_wrong_kind_loads_or_gets_a_message():
    data = json.loads(save(made(backup="shared"), "plan.json")[0].read_text())

    def places(node):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield node, key
            if isinstance(node[key], dict | list):
                yield from places(node[key])

    refused = 0
    for node, key in list(places(data)):
        right = node[key]
        for node[key] in (None, "x", -1, [[]], 1e999):
            try:
                read_result(data, "plan.json")
            except InputError:
                refused += 1
        node[key] = right
    assert refused > 500
