"""Contracts: terms, ends, ports, networks, same-speed bundles and carriers, from end to end."""

import json
from dataclasses import replace
from datetime import date
from pathlib import Path
from zipfile import ZipFile

import numpy as np
import pytest
from hypothesis import given
from oracle.prices import link_price, terms_of
from strategies import plans
from sweeping import examples

from trunkline.core import (
    Circuit,
    Demand,
    InputError,
    InService,
    Link,
    NoDesignError,
    Problem,
    Quote,
    Settings,
    Site,
    Tariff,
    bill,
    failures,
    load,
    load_result,
    save,
    solve,
    verify,
)
from trunkline.core.design import build_design, lease_for
from trunkline.core.pricing.builtin import TARIFFS
from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.routing.rules import link_latency
from trunkline.core.support.dates import ClockDate, months_between
from trunkline.core.tariff import Port

QUICK = Settings(budget=1, workers=1, engine="python")
NO_LIST = Tariff("circuits", ())
SPEEDS = Tariff("circuits", (Circuit("1G", 1, 20), Circuit("10G", 10, 100)))
NORTH = Quote("10G", 10, 100, carrier="North", term=12, latency=2)
SOUTH = Quote("10G", 10, 80, carrier="South", term=36, latency=9)


@pytest.fixture(autouse=True)
def short_rounds(one_process, monkeypatch):
    monkeypatch.setattr("trunkline.core.auto.solver_worker.ROUND_WORK", 10_000)


def pair(traffic=4, tariff=NO_LIST, quotes=(), existing=(), **rules):
    link = Link("1", 0, 1, 50, tariff, quotes=quotes, existing=existing)
    return Problem((Site("A"), Site("B")), (link,), (Demand("1", 0, 1, traffic),), **rules)


def cost(problem):
    return build_design(problem, [(0,)]).cost


def refusal(problem):
    with pytest.raises(NoDesignError) as caught:
        solve(problem, QUICK)
    return str(caught.value)


@pytest.mark.parametrize("target", ["plan.json", "plan.xlsx", "plan"])
def test_a_saved_problem_takes_another_term_or_carrier(target):
    rules = {"term_months": 12, "without_carriers": ("South",)}
    save(pair(quotes=(NORTH, SOUTH), **rules), target)
    again = load(target)
    assert cost(again) == cost(replace(again, term_months=36)) == 100
    assert cost(replace(again, term_months=36, without_carriers=())) == 80


def test_a_refusal_names_the_term_or_the_carriers_that_cause_it():
    short = pair(tariff=SPEEDS, quotes=(SOUTH,), term_months=24)
    assert "Prices for 36 months are not on offer, since the plan's term is 24" in refusal(short)
    assert "--without-carrier" in refusal(pair(quotes=(SOUTH,), without_carriers=("south",)))
    assert "--carriers separate" in refusal(pair(quotes=(NORTH, SOUTH)).with_protection())
    assert "--term" not in refusal(short.with_protection())  # no term would give it a backup


def test_an_unknown_carrier_is_refused_with_the_known_ones():
    with pytest.raises(InputError, match="no carrier 'East'; the carriers are North, South"):
        pair(quotes=(SOUTH, NORTH), only_carriers=("East",))


def test_a_link_is_as_slow_as_the_worst_quote_on_offer():
    def latencies(**rules):
        problem = pair(quotes=(NORTH, SOUTH), **rules)
        return [link_latency(problem, link) for link in problem.links]

    assert latencies() == [9]
    assert latencies(term_months=12) == latencies(only_carriers=("North",)) == [2]
    assert latencies(carriers="separate") == [2, 9]


def test_todays_network_keeps_its_quoted_latency():
    problem = pair(quotes=(SOUTH,), existing=(InService("10G", 10, 1),), only_carriers=("South",))
    direct = replace(problem.links[0], id="2", quotes=(NORTH,), existing=())
    timed = replace(problem.demands[0], max_latency=5)
    problem = replace(problem, links=(*problem.links, direct), demands=(timed,))
    result = solve(replace(problem, only_carriers=("North", "South")), QUICK)
    assert "takes 9 ms" in result.shortfall


@pytest.mark.parametrize(
    ("contract", "fee"),
    [
        ({"months_left": 10}, 3000),
        ({"months_left": 10, "cancel_share": 0.5}, 1500),
        ({"months_left": 10, "cancel_share": 0}, 0),
        ({"months_left": 10, "cancel_fee": 72}, 72),
        ({"months_left": 0, "cancel_fee": 72}, 0),
        ({"ends": date(2027, 7, 1)}, 1800),
        ({"ends": date(2026, 7, 1), "cancel_fee": 72}, 0),
        ({"cancel_share": 0.5}, 0),
    ],
)
def test_the_fee_for_cancelling(contract, fee):
    held = InService("1G", 1, 300, **contract)
    problem = pair(quotes=(NORTH,), existing=(held,), today=date(2027, 1, 1))
    assert cost(problem) == pytest.approx(100 + fee / 36)


@pytest.mark.parametrize(
    ("start", "end", "months"),
    [
        ("2027-01-31", "2027-02-28", 1),
        ("2027-01-01", "2027-04-16", 3.5),
        ("2027-03-20", "2027-03-19", 0),
        ("9999-11-01", "9999-12-31", 1 + 30 / 31),
    ],
)
def test_months_between(start, end, months):
    assert months_between(*map(date.fromisoformat, (start, end))) == pytest.approx(months)


def test_a_result_keeps_the_clocks_date_and_a_problem_does_not(monkeypatch):
    def on(day):
        monkeypatch.setattr(ClockDate, "today", lambda: ClockDate(2027, 1, day), raising=False)

    on(1)
    problem = pair(quotes=(NORTH,), existing=(InService("1G", 1, 300, ends=date(2027, 7, 1)),))
    save(solve(problem, QUICK), "result.json")
    targets = [save(problem, name) and name for name in ("plan.json", "plan")]
    on(20)
    again = load_result("result.json").problem
    assert (again.today, again.notes) == (date(2027, 1, 1), problem.notes)
    assert "2027-01-01" in problem.notes[0]
    assert replace(problem, today=date(2027, 2, 2)).notes == ()
    for later in map(load, targets):
        assert later.today == date(2027, 1, 20)
        assert verify(later, "result.json") == 150


def ported():
    held = InService("10G", 10, 90, carrier="South", reference="S-17", keep=True)
    ports = (Port(1), Port(2, capacity=10, one_off=36), Port(4, site="A"))
    return pair(14, quotes=(NORTH,), existing=(held,), ports=ports)


def test_ports_are_in_the_cost_and_apart_from_the_carriers_bills():
    result = solve(ported(), QUICK)
    money = bill(result)
    assert result.cost == 90 + 100 + 2 * (4 + 2) + 1
    assert (money.today, money.port_today) == (96, 6)
    assert (money.monthly, money.port_monthly, money.port_one_off) == (202, 12, 36)
    save(result, "order.csv")
    header, *rows = (row.split(",") for row in Path("order.csv").read_text("utf-8-sig").split("\n"))
    order = [dict(zip(header, row, strict=True)) for row in rows if row[1:]]
    named = [(row["action"], row["reference"], row["term"]) for row in order]
    assert named[:3] == [("keep", "S-17", ""), ("order", "", "12"), ("ports", "S-17", "")]
    assert sum(float(row["cost"]) for row in order) == result.cost


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"reference": "S-17"', '"reference": "S-18"'),
        ('"term": 12, "port', '"term": 1, "port'),
        ('"port_monthly": 6', '"port_monthly": 5'),
        ('"port_today": 6', '"port_today": 5'),
    ],
)
def test_the_verifier_checks_what_a_result_says_of_contracts(old, new):
    (path,) = save(solve(ported(), QUICK), "result.json")
    assert verify(ported(), path) == 203
    path.write_text(path.read_text().replace(old, new, 1))
    with pytest.raises(InputError):
        verify(ported(), path)


def test_a_bundle_pays_for_the_ports_of_each_part():
    bare = pair(24 * 30, TARIFFS["listing"])
    circuits = sum(build_design(bare, [(0,)]).leases[0].counts.values())
    assert circuits > 1
    assert cost(replace(bare, ports=(Port(0.001),))) == pytest.approx(cost(bare) + circuits * 0.002)
    assert len(build_design(replace(bare, bundles="same-speed"), [(0,)]).leases[0].counts) == 1


def test_a_pinned_circuit_of_another_speed_is_paid_and_carries_nothing():
    problem = pair(21, SPEEDS, existing=(InService("1G", 1, 7, keep=True),), bundles="same-speed")
    result = solve(problem, QUICK)
    assert (result.cost, result.design.leases[0].capacity) == (307, 30)
    assert cost(replace(problem, bundles="mixed")) == 207
    assert any("carry nothing" in note for note in result.notes)


@examples(20)
@given(plans("single", contracts=[True]))
def test_steps_and_leases_cost_what_the_oracle_says(problem):
    table = CostTable(problem, 40.0)
    for load_ in (0, 0.5, 5, 10.5, 17, 40):
        prices = table.price(np.full(len(problem.links), float(load_)))
        for link, price in zip(problem.links, prices, strict=True):
            need = load_ / (link.max_utilisation or problem.max_utilisation)
            true = link_price(link, terms_of(problem, link), need, load_)
            lease = lease_for(problem, link, load_)
            assert [price, lease.cost if lease else np.inf] == pytest.approx([true, true])


@pytest.mark.parametrize(("dearer", "is_thinned"), [(1.0, True), (1.2, False)])
def test_same_speed_steps_are_never_too_dear(dearer, is_thinned):
    tariff = Tariff("close rates", (Circuit("a", 1, 10 * dearer), Circuit("b", 7.5, 75)))
    problem = pair(1e6, tariff, bundles="same-speed")
    table = CostTable(problem, 1e6)
    assert table.is_thinned == is_thinned
    for load_ in np.geomspace(0.3, 1e6, 60):
        true = lease_for(problem, problem.links[0], load_).cost
        least = 0.97 if is_thinned else 1 - 1e-9
        assert least * true <= table.price(np.array([load_]))[0] <= true * (1 + 1e-9)


def test_a_network_is_reached_only_by_its_quotes_and_has_no_ports():
    Path("vpn").mkdir()
    for name, text in {
        "sites": "name,x,y,network\nA,0,0,\nB,900,0,\nC,900,10,\nVPN,,,yes\n",
        "circuits": "name,capacity,distance_cost\n10G,10,1\n",
        "quotes": "from,to,capacity,monthly\nA,VPN,10,50\nB,VPN,10,60\n",
        "ports": "monthly\n1\n",
        "demands": "from,to,traffic\nA,C,4\n",
    }.items():
        Path("vpn", f"{name}.csv").write_text(text)
    result = solve(load("vpn"), QUICK)
    assert result.cost == 51 + 61 + 12
    assert load(save(result.problem, "again.xlsx")[0]) == result.problem
    features = json.loads(save(result, "map.geojson")[0].read_text())["features"]
    assert (features[3]["properties"]["kind"], features[3]["geometry"]) == ("network", None)


@pytest.mark.parametrize("target", ["plan.json", "plan.xlsx", "plan"])
def test_separate_carriers_are_the_same_twice_and_reopened_and_can_be_pooled(target):
    pooled = pair(quotes=(NORTH, replace(NORTH, carrier="north", monthly=120), SOUTH))
    apart = replace(pooled, carriers="separate")
    assert [link.id for link in apart.links] == ["1/North", "1/South"]
    save(apart, target)
    assert replace(load(target), carriers="separate") == apart
    assert replace(load(target), carriers="pooled") == pooled


def test_a_carriers_own_link_is_not_offered_the_price_list():
    held = InService("1G", 1, 5, carrier="North")
    problem = pair(tariff=SPEEDS, existing=(held,), carriers="separate")
    assert [lease_for(problem, link, 4) is not None for link in problem.links] == [True, False]


def test_a_least_capacity_is_not_shared_out_among_carriers():
    problem = pair(quotes=(NORTH, SOUTH))
    with pytest.raises(InputError, match="min_capacity cannot be shared"):
        replace(problem, links=(replace(problem.links[0], min_capacity=5),), carriers="separate")


def test_a_carrier_that_is_a_risk_cannot_back_itself_up():
    problem = pair(quotes=(NORTH, replace(SOUTH, monthly=500)))
    twin = replace(problem.links[0], id="2", quotes=(NORTH,))
    problem = replace(problem, links=(*problem.links, twin)).with_protection()
    assert solve(replace(problem, carriers="separate"), QUICK).cost == 200
    result = solve(replace(problem, carriers="risk"), QUICK)
    assert result.cost == 600
    lost = {f.hazard.key: f.lost_traffic for f in failures(result) if f.kind == "risk"}
    assert lost == {"carrier North": 0, "carrier South": 0}


@pytest.mark.parametrize("target", ["x.sol", "x.dat"])
def test_older_formats_refuse_contracts_by_name(target):
    result = solve(pair(tariff=SPEEDS, ports=(Port(1),)), QUICK)
    with pytest.raises(InputError, match="ports"):
        save(result, target)


@pytest.mark.parametrize("term", [36, 12])
@pytest.mark.parametrize("target", ["r.json", "r.xlsx", "r.csv", "r.geojson"])
def test_the_readers_notes_go_with_a_result(target, term):
    note = "Column Postcode is not used."
    result = solve(pair(tariff=SPEEDS, notes=(note,), term_months=term), QUICK)
    again = load_result(save(result, "first.json")[0])
    assert (again.problem.notes, again.notes) == ((note,), result.notes)
    contents = [path.read_bytes() for path in save(again, target)]
    if target.endswith("xlsx"):
        with ZipFile(target) as book:
            contents = list(map(book.read, book.namelist()))
    assert any(note.encode() in content for content in contents)
