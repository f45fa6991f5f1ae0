"""The steps are not trusted, but they must see what the dual sees, on either engine."""

from dataclasses import replace

import numpy as np
import pytest

from trunkline.core import generate
from trunkline.core.bounds.branching import BoundSearch
from trunkline.core.bounds.commodities import Commodities
from trunkline.core.bounds.cuts import Rewards
from trunkline.core.bounds.network import Network
from trunkline.core.bounds.parameters import BoundParameters, Steps
from trunkline.core.bounds.relaxation import Relaxation
from trunkline.core.bounds.steps import cells
from trunkline.core.bounds.steps import cuts as row_cuts


@pytest.fixture(params=["python", "numba"])
def kernel(request):
    if request.param == "python":
        return cells
    pytest.importorskip("numba")
    from trunkline.core.bounds.compiled import compiled_kernel

    return compiled_kernel()


@pytest.mark.parametrize(("tolled", "families"), [(False, []), (True, []), (False, [0, 1, 4, 21])])
def test_the_plain_loops_do_what_numpy_does(kernel, tolled, families):
    rng, (rows, sites, groups) = np.random.default_rng(0), (9, 5, 21)

    def drawn(*shape):
        return rng.random(shape, np.float32)

    a = rng.integers(sites, size=rows)
    b, limits = (a + rng.integers(1, sites, size=rows)) % sites, rng.integers(3, size=rows)
    most, flow = (drawn(3, groups), -drawn(3, groups)), drawn(rows, groups)
    given = cells.Cells(a, b, limits, *most, flow, np.array(families, np.int64), np.float32(2))
    tolls, mass = drawn(sites * tolled, groups), drawn(rows) * (np.arange(rows) > 0)
    values = cells.Values(5 * drawn(sites, groups), tolls, drawn(rows), -drawn(rows), drawn(groups))
    found = []
    for loops in (cells.BlockLoops(given, sites), cells.PlainLoops(given, kernel)):
        sums, arriving, passing = drawn(3, rows), drawn(sites, groups), drawn(*tolls.shape)
        given.flow[:] = 0
        loops.fill(values, *sums)
        loops.spread(mass, arriving, passing)
        found.append(np.concatenate([each.ravel() for each in (sums, arriving, passing)]))
    assert found[1] == pytest.approx(found[0], abs=1e-4)
    assert np.abs(found[0]).max() > 1


@pytest.mark.parametrize("direction", ["sum", "directed"])
@pytest.mark.parametrize("sparse", [1, 50])
def test_the_cuts_pay_the_rows_what_they_pay_in_the_dual(kernel, direction, sparse, monkeypatch):
    problem = generate(6, seed=1)
    back = tuple(replace(k, id=f"{k.id}'", a=k.b, b=k.a) for k in problem.links)
    search = BoundSearch(replace(problem, links=problem.links + back, direction=direction))
    search.advance(np.inf)
    net, (point, rows, _) = search._root.network, search._root.solution
    monkeypatch.setattr(row_cuts, "_SITES_PER_SPARSE_MEMBER", sparse)
    prices = np.random.default_rng(0).random(len(point.prices), np.float32)
    column = net.levels.column[net.levels.kind[rows.link], rows.level]
    due = Rewards(net, point.pool, prices).of(rows.link, column).diagonal()
    for engine in (None, kernel):
        paid = row_cuts.RowCuts(net, point.pool, rows, engine).rewards(prices, np.ones(len(due)))
        assert paid == pytest.approx(due, abs=1e-4)
    assert due.max() > 0.5


def test_both_engines_prove_about_the_same(thesis7):
    pytest.importorskip("numba")
    from trunkline.core.bounds import compiled

    plain, fast = BoundSearch(thesis7), BoundSearch(thesis7)
    fast.use_compiled(compiled)
    for search in (plain, fast) * 3:
        search.advance(274700)
    assert fast.bound == pytest.approx(plain.bound, rel=0.01)
    assert 1.05 * 228872 < fast.bound < 268541


@pytest.mark.parametrize(("most_excused", "recovers"), [(Steps.most_excused, True), (1e9, False)])
def test_flows_after_a_failure_recover_from_potentials_that_deliver_nothing(most_excused, recovers):
    net = Network(replace(generate(6, seed=1).with_protection(), backup="shared"))
    parameters = BoundParameters(steps=Steps(most_excused=most_excused))
    relaxation = Relaxation(net, Commodities.coarse(net, 8), parameters)
    relaxation._change(potentials=-relaxation.solution.point.potentials)
    list(relaxation.first_cuts())
    for _ in range(3):
        list(relaxation.round(0.04, 60, np.inf, cuts=False))
    assert (relaxation.solution.point.delivered > 0) == recovers
