"""Counters are read as links' loads, and give demands that reproduce them."""

import json
import random
from dataclasses import replace
from itertools import permutations
from pathlib import Path

import pytest

from trunkline.core import Demand, InputError, Link, Problem, Site, audit, load, save
from trunkline.core.analysis.estimate import estimate, misfit, unmet
from trunkline.core.editing import edits
from trunkline.core.problem import ESTIMATED
from trunkline.core.tariff import NO_PRICES

LINKS = "from,to,capacity (Gbit/s),metric\nA,B,10,1\nB,C,10,1\n"
COUNTERS = "from,to,traffic,reverse_traffic\nA,B,5,3\nB,C,4,2\n"
LOADS = [5, 3, 4, 2]


def folder(**tables):
    Path("net").mkdir(exist_ok=True)
    for name, text in ({"links": LINKS} | tables).items():
        if text:
            Path(f"net/{name}.csv").write_text(text)
    return "net"


def loads(problem):
    uses = audit(problem, failures=False).links
    return pytest.approx([x for use in uses for x in (use.load, use.reverse_load)], rel=5e-3)


def measured(problem):
    return [x for k in problem.links for x in (k.measured_load, k.measured_reverse_load)]


def said(problem, words):
    return any(words in note for note in problem.notes)


def drawn(seed, size=9):
    """A ring with chords and tied paths: its true demands, and its counters and sites' totals."""
    chance = random.Random(seed)
    ends = [(a, (a + 1) % size) for a in range(size)] + [(a, a + 3) for a in range(0, size - 3, 2)]
    links = [
        Link(str(n), a, b, 1, NO_PRICES, installed=99, metric=chance.randint(2, 3))
        for n, (a, b) in enumerate(ends)
    ]
    weight = [chance.uniform(1, 3) for _ in range(size)]
    demands = tuple(
        Demand(f"{a}-{b}", a, b, weight[a] * weight[b] * chance.uniform(0.2, 1))
        for a, b in permutations(range(size), 2)
    )
    sites = tuple(Site(f"S{n}") for n in range(size))
    true = Problem(sites, tuple(links), demands, direction="duplex")
    counted = tuple(
        replace(link, measured_load=use.load, measured_reverse_load=use.reverse_load)
        for link, use in zip(links, audit(true, failures=False).links, strict=True)
    )
    sent, received = (
        {site: sum(d.volume for d in demands if getattr(d, end) == site) for site in range(size)}
        for end in "ab"
    )
    return replace(true, links=counted), sent, received


@pytest.mark.parametrize("seed", range(3))
def test_the_estimate_gives_the_loads_and_nearly_those_after_failures(seed):
    true, sent, received = drawn(seed)
    found = estimate(replace(true, demands=()), sent, received)
    again = audit(replace(true, demands=found.demands))
    assert misfit(again.counters) < 1e-3
    assert not unmet(found.counters)
    worst = [
        (a.worst_load, b.worst_load) for a, b in zip(audit(true).links, again.links, strict=True)
    ]
    assert sum(abs(a - b) for a, b in worst) < 0.05 * sum(a for a, _ in worst)


@pytest.mark.parametrize("factor", [0, 0.5, 3])
def test_one_wrong_counter_is_traced_to_its_link(factor):
    true, sent, received = drawn(1)
    wrong = replace(true.links[4], measured_load=true.links[4].measured_load * factor)
    found = estimate(edits.with_link(true, 4, wrong), sent, received)
    assert {each.link for each in unmet(found.counters)} == {4}


def test_sites_totals_settle_the_pairs_of_a_line():
    problem = load(folder(counters=COUNTERS, sites="name,sent,received\nA,5,3\nB,3,3\nC,2,4\n"))
    assert loads(problem) == LOADS
    assert problem.traffic == pytest.approx(10, rel=5e-3)
    assert said(problem, "not simultaneous")
    assert not said(problem, "contradict")
    assert said(load(folder(sites="name,sent,received\nA,9,3\nB,3,3\nC,2,4\n")), "sent by A (9 ")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("counters", "from,to,traffic\nA,B,5\nB,A,3\nB,C,4\nC,B,2\n"),
        ("link loads", "from,to,load\nA,B,5\nB,A,3\nB,C,4\nC,B,2\n"),
        ("export", "Router,Neighbor,In (Mbps),Out (Mbps)\nA,B,3000,5000\nC,B,4000,2000\n"),
        (
            "export",
            "from,to,Interface,Speed,Traffic In,Traffic Out\nA,B,e0,10,3,5\nB,C,e1,10,2,4\n",
        ),
        ("snmp", "from,to,Avg Rx,Max Rx,Avg Tx,Max Tx,In errors\nA,B,1,3,1,5,9\nB,C,1,2,1,4,9\n"),
        ("counters", "from,to,in_bps,out_bps\nA,B,3e9,5e9\nB,A,5e9,3e9\nB,C,2e9,4e9\nA,C,0,0\n"),
        (
            "counters",
            "time,from,to,out,in\n9:00,A,B,5,1\n9:05,A,B,2,3\n9:00,B,C,4,2\n9:05,B,C,,NaN\n",
        ),
        (
            "interfaces",
            "Node;Port;Remote device;Peak Receive;Peak Transmit\nA;e;B;3;5\nB;f;C;2;4\n",
        ),
        (
            "export",
            "hostname,ifName,peer,ifInOctets,ifOutOctets,ifInOctets_rate,ifOutOctets_rate\n"
            "A,e0,B,9e12,9e12,375e6,625e6\nB,e1,C,9e12,9e12,250e6,500e6\n",
        ),
        (
            "counters",
            "time,from,to,out_bytes,in_bytes\n9:00,A,B,187.5e9,1\n9:05,A,B,2,112.5e9\n"
            "9:00,B,C,150e9,75e9\n9:05,B,C,1,\n",
        ),
        ("counters", "from,to,Out (GB/h),In (GB/h)\nA,B,2250,1350\nB,C,1800,900\n"),
    ],
)
def test_the_usual_exports(name, text):
    problem = load(folder(**{name: text}))
    per_gigabit = problem.links[0].installed / 10
    assert loads(problem) == [load * per_gigabit for load in LOADS]
    assert problem.direction == "duplex"
    assert problem.is_estimated


def test_routers_stand_for_their_sites():
    rows = "a1,b1,5,3\nb1,b2,9,9\nb2,C,4,2\n"
    aliases = "alias,site\na1,A\nb1,B\nb2,B\n"
    problem = load(folder(counters=f"Router,Neighbor,Out,In\n{rows}", aliases=aliases))
    assert measured(problem) == LOADS
    assert said(problem, "within one site: 1 row")


def test_the_estimate_follows_the_rule_of_metrics_that_the_audit_does(command):
    links = "from,to,capacity (Gbit/s)\nA,B,100\nB,C,100\nA,C,10\n"
    net = folder(links=links, counters=f"{COUNTERS}A,C,1,1\n")
    found = json.loads(command("audit", net, "--metric-rule", "hops", "--json")[1])
    assert [link["load"] for link in found["links"]] == pytest.approx([5, 4, 1], rel=5e-3)


@pytest.mark.parametrize("target", ["net.lp", "net.mps"])
def test_a_programme_says_that_its_demands_are_estimates(target):
    links = "from,to,installed,distance\nA,B,10,1\nB,C,10,1\n"
    save(load(folder(links=links, counters=COUNTERS), tariff="ethernet"), target)
    assert Path(target).read_text().partition("\n")[0][2:] == ESTIMATED


def test_one_list_of_interfaces_is_the_network_and_its_counters():
    rows = "A,B,10,1,3,5\nB,A,10,1,5,3\nB,C,10,1,2,4\nC,B,10,1,4,3\n"
    Path("export.csv").write_text(f"Router,Neighbor,Speed,Metric,In,Out\n{rows}")
    problem = load("export.csv")
    assert measured(problem) == [5, 3, 4, 2.5]
    assert said(problem, "C to B (3 out, 2 in)")


def test_no_direction_counts_a_way_twice():
    pooled = load(folder(counters=COUNTERS, about="setting,value\ndirection,sum\n"))
    assert loads(pooled) == [5, 5, 4, 4]
    assert len(pooled.demands) == 3
    back = "B,A,10,1\nC,B,10,1\n"
    directed = load(folder(links=LINKS + back, about="setting,value\ndirection,directed\n"))
    assert loads(directed) == [5, 0, 4, 0, 3, 0, 2, 0]
    with pytest.raises(InputError, match="came from counters"):
        replace(directed, direction="sum")


def test_parallel_links_and_separate_carriers():
    links = "id,from,to,capacity,metric\np,A,B,10,1\nq,A,B,10,1\n"
    problem = load(folder(links=links, counters="from,to,link,out,in\nB,A,q,1,2\nA,B,p,2,1\n"))
    assert loads(problem) == [2, 1, 2, 1]
    Path("net/links.csv").unlink()
    held = "from,to,capacity,monthly,carrier\nA,B,10,5,North\nA,B,10,5,South\n"
    problem = load(folder(links="", existing=held, counters="from,to,out,in\nA,B,4,2\n"))
    apart = replace(problem, carriers="separate")
    assert [x for x in measured(apart) if x] == [2, 1, 2, 1]
    assert measured(replace(apart, carriers="pooled")) == [4, 2]


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"export": "Device,Interface,In,Out\nA,e0,1,2\nB,e1,2,1\n"}, "ports, with no far end"),
        ({"ports": "Device,Port,Rx,Tx\nA,e0,1,2\n"}, "ports, with no far end"),
        ({"traffic": "from,to,Interface,In,Out\nA,B,e0,1,2\n"}, "counters, not demands"),
        ({"counters": "from,to,In %,Out %\nA,B,10,20\n"}, "not rates"),
        ({"counters": "from,to,ifHCInOctets,ifHCOutOctets\nA,B,10,20\n"}, "interval is needed"),
        (
            {"counters": "time,from,to,ifHCInOctets,ifHCOutOctets\n9:00,A,B,1,2\n9:05,A,B,3,4\n"},
            "keeps rising, as a running total does",
        ),
        (
            {"counters": "time,from,to,out_bytes\n9:00,A,B,5\n9:05,A,B,3\n9:12,A,B,4\n"},
            "not evenly spaced. Give it as in --unit counters.traffic=B/5min",
        ),
        ({"counters": "from,to,traffic\nA,B,5000\n"}, "500 times its link's capacity"),
        ({"counters": "from,to,traffic\nA,C,5\n"}, "2: no link in service leads from 'A' to 'C'"),
        ({"counters": "from,to,traffic\nA,B,5\nA,B,4\n"}, "3: A to B is listed twice"),
        ({"counters": COUNTERS, "links": LINKS + "A,B,10,1\n"}, "give 1 or 3 in a 'link' column"),
        ({"counters": "from,to,traffic\nA,B,0\n"}, "no link in service has a counter above 0"),
        ({"counters": COUNTERS, "links": ""}, "need the network that they were measured on"),
    ],
)
def test_what_is_refused(tables, words):
    with pytest.raises(InputError, match=words):
        load(folder(**tables))


def test_counters_pass_for_demands_only_if_the_user_insists():
    Path("counters.csv").write_text("from,to,traffic\nA,B,5\n")
    with pytest.raises(InputError, match="counters, not demands"):
        load(folder(), demands="counters.csv")
    assert load("net", demands="counters.csv", tables={"demands": "counters"}).traffic == 5


@pytest.mark.parametrize("target", ["saved", "saved.json", "saved.xlsx"])
def test_estimates_and_counters_survive_saving(target):
    problem = load(folder(counters=COUNTERS))
    save(problem, target)
    again = load(target)
    assert again == problem
    assert measured(again) == LOADS
    assert again.notes.count(ESTIMATED) == 1
    assert (
        ESTIMATED in load(folder(about="setting,value\ndirection,duplex\n"), demands=target).notes
    )
    assert ESTIMATED not in load(target, gravity=5).notes


@pytest.mark.usefixtures("one_process")
def test_every_report_says_that_they_are_estimates(command):
    net = folder(counters=COUNTERS, circuits="name,capacity,fixed_cost\nten,10,100\n")
    quick = "--budget", 1, "--engine", "python"
    assert "6 estimated demands" in command("solve", net, *quick, "-o", "plan.json")[1]
    assert "estimated from counters" in command("tune", net, *quick)[1]
    assert "6 estimated demands" in command("audit", "plan.json", "-o", "audit.html")[1]
    assert json.loads(command("audit", "plan.json", "--json")[1])["estimated"]
    assert command("export", "plan.json", "-o", "plan.html")[0] == 0
    for page in ("plan.html", "audit.html"):
        assert "Single pairs are rough" in Path(page).read_text()


def test_with_demands_the_audit_shows_measured_beside_computed(command):
    net = folder(counters=COUNTERS, demands="from,to,traffic\nA,C,4\n")
    problem = load(net)
    assert not problem.is_estimated
    assert problem.traffic == 4
    assert measured(edits.without_sites(problem, {0})) == [4, 2]
    out = command("audit", net, "--direction", "duplex", "-o", "audit.html")[1]
    assert "42.9 % from the computed loads; 3 of 4 disagree" in out
    assert ["1", "B", "A", "3", "0", "-3"] in map(str.split, out.splitlines())
    assert "Measured beside computed" in Path("audit.html").read_text()
    first = json.loads(command("audit", net, "--json")[1])["links"][0]
    assert (first["load"], first["measured_load"], first["measured_reverse_load"]) == (4, 5, 3)
