import pickle
from dataclasses import replace

import numpy as np
import pytest

from trunkline.core import generate
from trunkline.core.auto.solver_worker import SolverWorker, Task
from trunkline.core.routing.feasibility import first_routes
from trunkline.core.split import flow_programme
from trunkline.core.split.flow_programme import FlowProgramme

ROOM = np.array([4.0, 5.0, 9.0])


def solved():
    """12 units over three parallel links, of which the cheaper two fill up."""
    rng, costs = np.random.default_rng(0), np.array([1.0, 2.0, 3.0])
    programme = FlowProgramme(np.array([12.0]), np.arange(3), costs, np.full(3, 99.0), rng)
    programme.add((0, (lane,)) for lane in range(3))
    assert programme.solve(ROOM) == pytest.approx(23)
    return programme


def test_a_sound_basis_is_not_counted_as_singular():
    (programme := solved()).mark()
    assert programme.singular_bases == 0


@pytest.mark.parametrize("rounding", [0.0, 1e-15])
def test_a_singular_basis_is_counted_and_the_routing_is_worked_out_again(rounding):
    programme = solved()
    programme._matrix[:, 0] = programme._matrix[:, 1] + rounding * programme._matrix[:, 0]
    programme.mark()
    assert (programme.singular_bases, programme.solved) == (1, True)
    assert programme.loads(*programme.shares()) == pytest.approx([4, 5, 3])


@pytest.mark.parametrize("is_singular", [False, True])
def test_a_worker_tells_of_a_singular_basis(monkeypatch, is_singular):
    if is_singular:
        monkeypatch.setattr(flow_programme, "_inverse_of", lambda matrix: None)
    problem = replace(generate(6, seed=2), routing="split")
    task = Task(problem, first_routes(problem), by_rounds=True)
    found = SolverWorker(pickle.dumps(task), (1, 0), False).search_round(1, False, None)
    assert found.routings
    assert any("Rounding errors" in note for note in found.notes) == is_singular
