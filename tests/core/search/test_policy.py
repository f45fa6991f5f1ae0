import math

import numpy as np

from trunkline.core import Circuit, Tariff, generate
from trunkline.core.pricing.cost_table import CostTable
from trunkline.core.routing.feasibility import Routing, first_routes
from trunkline.core.search import build
from trunkline.core.search.annealer import Annealer
from trunkline.core.search.backbones import MESH
from trunkline.core.search.parameters import USUAL, PolicyParameters
from trunkline.core.search.policy import Policy, Start

FOUND = Routing([(0,)], [()])
DOUBLING = PolicyParameters(first_work=1000, growth=2, survivors=0.5, stale_cycles=5, repeats=3)


def policy_of(costs):
    starts = [Start(kind, MESH, 1.0) for kind in costs]
    return Policy(DOUBLING, starts, 10, np.random.default_rng(0), sharing=False)


def cycles(policy, costs, count, work_left=math.inf):
    for _ in range(count):
        cycle = policy.choose(0, work_left)
        policy.note(cycle.start, cycle.work, costs[cycle.start.kind], FOUND)
        yield cycle.start.kind, cycle.work


def test_the_better_half_of_the_starts_goes_on_to_longer_cycles():
    costs = {"a": 4, "b": 2, "c": 1, "d": 3}
    policy = policy_of(costs)
    first_round = [(kind, 10_000) for kind in "abcd"]
    later = [("c", 20_000), ("b", 20_000), ("c", 40_000)]
    assert list(cycles(policy, costs, 7)) == first_round + later
    assert [(count.tried, count.saved) for count in policy.counts.values()] == [
        (1, 0),
        (2, 2),
        (3, 1),
        (1, 0),
    ]


def test_the_last_cycle_is_the_leaders():
    costs = {"a": 1, "b": 2, "c": 3}
    policy = policy_of(costs)
    assert [kind for kind, _ in cycles(policy, costs, 2, work_left=15_000)] == ["a", "a"]


def test_only_the_longest_cycles_make_a_search_stall():
    policy, works = policy_of("a"), []
    while not policy.stalled:
        works += [work for _, work in cycles(policy, {"a": 1}, 1)]
    assert works == [10_000, 20_000, 40_000, 80_000, 160_000, 300_000, 300_000, 300_000]


def test_the_counts_show_each_move_and_none_that_is_switched_off():
    problem = generate(8)
    parameters = USUAL.varied({"moves.around": 0})
    search = Annealer(problem, first_routes(problem), (1, 0), parameters=parameters)
    search.advance(200_000, 200_000)
    moves = {name: count for name, count in search.counts.items() if "start" not in name}
    assert moves["around"].tried == 0
    assert moves["move_trunk"].tried > moves["move_trunk"].accepted > moves["move_trunk"].improved
    assert 0.8 * search.work < sum(count.work for count in moves.values()) <= search.work


def test_a_links_own_circuit_is_the_best_value_one_that_it_has():
    tariff = Tariff("tenfold", tuple(Circuit(f"{10**n}", 10**n, 3.5**n, 0) for n in range(3)))
    problem = generate(4).with_tariff(tariff)
    table = CostTable(problem, 200.0)
    net = build.build_net(problem, table, build.build_prices(problem, table), 3, sharing=False)
    circuit = dict(zip(table.capacity.tolist(), net.circuit, strict=True))
    assert [circuit[size] for size in (3, 10, 12, 30, 100)] == [1, 10, 10, 10, 100]
