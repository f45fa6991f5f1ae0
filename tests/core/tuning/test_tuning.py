"""Tuning, held to routing by listing every path."""

import random
from dataclasses import replace

import numpy as np
import pytest
from oracle import metrics as oracle
from routed import drawn_network, ring
from sweeping import SWEEP

from trunkline.core import Demand, InputError, NoDesignError, Site, Tuner, tune
from trunkline.core.routing.metrics import network_today, with_metrics
from trunkline.core.routing.shortest import Routers
from trunkline.core.tuning.annealer import Annealer
from trunkline.core.tuning.network import ArcNetwork
from trunkline.core.tuning.parameters import Parameters

QUICK = Parameters(slice_work=300, budget_work=9000, bound_steps=3, most_checks=3, most_cases=4)
SEEDS = range(16 * (SWEEP or 1))


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setattr(Tuner, "parameters", QUICK)


def tuned(problem, **options):
    return tune(problem, budget=1, engine="python", **options)


def metrics_of(problem):
    return {up.link: (up.metric, up.reverse_metric) for up in network_today(problem).links}


def meshed(seed):
    """A drawn network in which all traffic has a path, and most has a choice."""
    draw = random.Random(seed)
    while True:
        problem, metrics = drawn_network(draw)
        problem = with_metrics(problem, metrics)
        is_meshed = len(problem.links) > len(problem.sites) + 1
        if is_meshed and problem.traffic and not oracle.spread(problem, metrics_of(problem))[1]:
            return problem


def highest(problem, metrics, protect=False):
    """In any single failure too, for the demands that are protected."""

    def fullest(problem, down):
        loads = oracle.spread(problem, metrics, down)[0]
        return max((n / problem.links[k].installed for (k, _), n in loads.items()), default=0)

    links = dict(enumerate(problem.links))
    failures = [{index} for index in links]
    failures += ({n for n, k in links.items() if risk in k.risks} for risk in ("duct", "river"))
    sites = range(len(problem.sites)) if problem.disjoint == "site" else ()
    failures += ({n for n, k in links.items() if site in (k.a, k.b)} for site in sites)
    kept = replace(problem, demands=tuple(d for d in problem.demands if protect or d.protect))
    return float(max(fullest(problem, set()), *(fullest(kept, down) for down in failures)))


def undone(metrics, problem, change):
    there, back = metrics[change.link]
    is_there = change.source == problem.links[change.link].a
    return metrics | {change.link: (change.old, back) if is_there else (there, change.old)}


def test_the_figures_are_true_and_every_change_is_needed():
    improved = 0
    for seed in SEEDS:
        problem, protect, most = meshed(seed), seed % 4 == 1, (None, None, 1)[seed % 3]
        if seed % 4 == 3:
            demands = (replace(d, protect=n % 2 == 0) for n, d in enumerate(problem.demands))
            problem = replace(problem, demands=tuple(demands))
        tuning = tuned(problem, protect=protect, changes=most, seed=seed)
        metrics = today = metrics_of(tuning.problem)
        assert tuning.before == pytest.approx(highest(problem, metrics_of(problem), protect))
        assert tuning.max_utilisation == pytest.approx(highest(problem, metrics, protect))
        assert 0 < tuning.lower_bound <= tuning.max_utilisation <= tuning.before
        assert len(tuning.changes) <= (most or 99)
        for change in tuning.changes:
            without = highest(problem, undone(metrics, problem, change), protect)
            assert without > tuning.max_utilisation
            today = undone(today, problem, change)
        assert today == metrics_of(problem)
        improved += bool(tuning.changes)
    assert improved > len(SEEDS) / 3


def annealed(problem, compiled=None):
    """Hot, so that many moves are kept."""
    network = ArcNetwork(problem, network_today(problem), True)
    annealer = Annealer(network, None, 1, replace(QUICK, slice_work=5000, fee=0, blind=0.5))
    list(annealer.route(network.today, [None, *network.failures[-3:]]))
    annealer.anneal(4, 0.3)
    if compiled:
        annealer.use_compiled(compiled)
    annealer.anneal(4, 0.3)
    return network, annealer


@pytest.mark.parametrize("seed", SEEDS)
def test_the_kernels_loads_stay_those_of_routing_afresh(seed):
    network, annealer = annealed(meshed(seed))
    assert (annealer.metrics != network.today).any()
    routers = Routers(network.problem, network.by_link(annealer.metrics))
    loads = [routers.at(case).loads[:, : network.ways].ravel() for case in annealer.cases]
    assert annealer.utilisation == pytest.approx(np.array(loads) / network.capacity)


@pytest.mark.skipif(not SWEEP, reason="compiling takes ten seconds")
def test_both_engines_take_the_same_path():
    pytest.importorskip("numba")
    from trunkline.core.tuning import compiled

    for problem in map(meshed, range(20)):
        plain, fast = annealed(problem)[1], annealed(problem, compiled)[1]
        assert (plain.work, plain.metrics.tolist()) == (fast.work, fast.metrics.tolist())


def test_the_bound_is_what_split_routing_reaches():
    """A sends 13 over two links of 10. Routers cannot split it 6.5 and 6.5."""
    tuning = tuned(ring())
    assert (tuning.before, tuning.lower_bound) == pytest.approx((0.9, 0.65))
    assert tuning.max_utilisation == pytest.approx(0.8)
    assert len(tuning.changes) == 1


def test_the_bound_may_be_tighter_than_any_cut():
    """In K2,3 with a unit between each two sites of a side, cuts give 1, and the optimum is 4/3."""
    pairs = [(a, b) for a in (0, 1) for b in (2, 3, 4)]
    like = replace(ring().links[0], installed=1)
    links = tuple(replace(like, id=f"{a}{b}", a=a, b=b) for a, b in pairs)
    demands = tuple(Demand(f"{a}{b}", a, b, 1) for a, b in [(0, 1), (2, 3), (2, 4), (3, 4)])
    tuning = tuned(replace(ring(direction="sum"), links=links, demands=demands))
    assert tuning.lower_bound == pytest.approx(4 / 3)
    assert (tuning.changes, tuning.stop_reason) == ((), "no routing can do better")


def detour(**limits):
    """A sends 12 to B. Half should go round by D and C, which is three hops and 2.25 ms."""
    return replace(ring(), demands=(Demand("1", 0, 1, 12, **limits),))


@pytest.mark.parametrize(
    ("limits", "expected"),
    [
        ({"max_hops": 3, "max_latency": 2.25}, 0.6),
        ({"max_hops": 2}, 1.2),
        ({"max_latency": 2.2}, 1.2),
        ({"max_latency": 0.1}, 1.2),
    ],
)
def test_limits_are_kept(limits, expected):
    tuning = tuned(detour(**limits))
    assert tuning.max_utilisation == pytest.approx(expected)
    assert any("break the limits" in n for n in tuning.notes) == (limits == {"max_latency": 0.1})


def test_a_limit_on_one_demand_leaves_the_others_free():
    demands = Demand("1", 0, 1, 6, max_hops=1), Demand("2", 0, 2, 6)
    problem = with_metrics(replace(ring(), demands=demands), {0: (1, 1)})
    assert tuned(problem).max_utilisation == pytest.approx(0.6)


def test_a_drained_link_stays_drained():
    tuning = tuned(with_metrics(detour(), {3: (65_535, 65_535)}))
    assert tuning.problem.links[3].metric == 65_535
    assert "Left alone: 2 metrics" in tuning.notes[-1]


def test_no_metric_is_chosen_above_65534():
    tuning = tuned(with_metrics(detour(), dict.fromkeys(range(5), (100_000, None))))
    assert tuning.max_utilisation == pytest.approx(0.6)
    assert max(change.new for change in tuning.changes) <= 65_534


def test_it_can_be_stopped_at_any_event_and_asked_meanwhile(monkeypatch):
    monkeypatch.setattr("trunkline.core.tuning.run._SECONDS_BETWEEN_EVENTS", 0)
    with Tuner(ring(), budget=1, engine="python") as tuner:
        with pytest.raises(NoDesignError):
            tuner.result()
        event = next(event for event in tuner if event.max_utilisation < event.before)
        early = tuner.result()
        assert early.max_utilisation == pytest.approx(event.max_utilisation)
        assert early.stop_reason == "stopped before the end"
        list(tuner)
    assert tuner.result().changes == tuned(ring()).changes


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"links": ()}, "no network to tune"),
        ({"demands": ()}, "no traffic"),
        ({"links": ring().links[:4]}, r"demand 3 \(A - E\) has no path"),
        ({"sites": tuple(Site(n, transit=n != "C") for n in "ABCDE")}, "'E' cannot be reached"),
    ],
)
def test_what_cannot_be_tuned_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        tuned(replace(ring(), **change))
