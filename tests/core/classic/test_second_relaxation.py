import math
from dataclasses import replace

import numpy as np
import pytest
from problems import optimum, random_problem
from tiny_plans import KINDS, solved_plans

from trunkline.core import generate
from trunkline.core.bounds.flow import flow_bound
from trunkline.core.classic import second_relaxation
from trunkline.core.classic.second_relaxation import second_bound


@pytest.fixture
def hurried(monkeypatch):
    monkeypatch.setattr(second_relaxation, "_PACES", [0.04, 0.015, 0.004])
    monkeypatch.setattr(second_relaxation, "_STEPS", 25)


def test_on_the_thesis_problem_it_is_the_knapsack_dual_without_cuts(thesis7):
    # Another program's knapsack dual reaches 228872. Cuts would add more than 5 %.
    assert 228872 <= second_bound(thesis7) < 1.01 * 228872


def test_it_never_passes_the_optimum_that_brute_force_finds(hurried):
    problems = [generate(3, seed=seed) for seed in range(5)] + list(map(random_problem, range(8)))
    solved = [(p, best) for p in problems if 0 < (best := optimum(p)) < math.inf]
    solved += [(p, designs[0].cost) for kind in KINDS for p, designs in solved_plans(kind, 1)]
    bounds = np.array([(flow_bound(p), second_bound(p), best) for p, best in solved])
    by_flow, second, best = bounds.T
    assert (second <= best + 1e-9).all()
    assert (second > 0.95 * best).sum() >= 4  # near enough for an error to show
    assert (second > by_flow).sum() > len(solved) / 2


def test_without_traffic_it_is_nothing():
    assert second_bound(replace(generate(3), demands=())) == 0
