import contextlib
from dataclasses import replace

import pytest
from problems import SIMPLE, random_problem
from sweeping import SWEEP
from wide_problems import branches, mesh, with_rules

from trunkline.core import Link, NoDesignError, solve
from trunkline.core.auto.parameters import USUAL
from trunkline.core.auto.solver_worker import Task, searcher_for
from trunkline.core.backups.search import BackupSearch
from trunkline.core.design import build_design, design_if_feasible
from trunkline.core.routing.feasibility import Routing, first_routes

NO_SKETCHES = USUAL.varied({"backups.fewest_sites": 10**6})


def searcher(problem, earlier=None, parameters=USUAL):
    return searcher_for(
        Task(problem, first_routes(problem), earlier, parameters=parameters), (1, 0)
    )


def designs(problem, search, work):
    """Every one that is reported. `build_design` refuses any that breaks a rule."""
    found = []
    while search.work < work:
        search.advance(work / 10, work - search.work)
        found += search.news()
    search.wrap_up()
    return [build_design(problem, *routing) for routing in found + search.news()]


@pytest.mark.parametrize("problem", [branches(70, 1), mesh(16, 1)], ids=["branches", "mesh"])
def test_sketching_beats_ruin_and_recreate_alone(problem):
    sketched, alone = (
        min(design.cost for design in designs(problem, searcher(problem, parameters=p), 6e5))
        for p in (USUAL, NO_SKETCHES)
    )
    assert sketched < 0.99 * alone


@pytest.mark.parametrize("draw", [branches, mesh])
@pytest.mark.parametrize("seed", range(3))
def test_designs_keep_every_rule_and_repeat(draw, seed):
    problem = with_rules(draw(15, seed), seed)
    one, other = searcher(problem), searcher(problem)
    found = designs(problem, one, 2e5)
    assert isinstance(one, BackupSearch)
    assert found
    assert seed or found == designs(problem, other, 2e5)


def test_a_budget_gives_the_same_design_on_both_engines(one_process):
    pytest.importorskip("numba")
    plain, fast = (solve(branches(20, 2), budget=1, engine=name) for name in ("python", "numba"))
    assert (plain.design, fast.engine) == (fast.design, "numba")


def test_it_stands_aside_where_a_sketch_would_mislead():
    problem = branches(16, 0)
    first = first_routes(problem)
    risky = tuple(replace(link, risks=(link.id,)) for link in problem.links)
    few = tuple(replace(d, protect=d.id == "0") for d in problem.demands)
    nearly_whole = Routing([(), *first.routes[1:]], [(), *first.backups[1:]])
    assert isinstance(searcher(problem, first), BackupSearch)
    assert not isinstance(searcher(problem, nearly_whole), BackupSearch)
    assert not isinstance(searcher(replace(problem, links=risky)), BackupSearch)
    assert not isinstance(searcher(replace(problem, demands=few)), BackupSearch)
    assert not isinstance(searcher(branches(8, 0)), BackupSearch)


def test_a_search_that_is_cut_short_still_makes_a_design():
    search = searcher(problem := mesh(14, 0))
    search.advance(1, 1e9)
    search.wrap_up()
    assert build_design(problem, *search.news()[-1]).cost > 0


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("sites", "demands"), [(4, 2), (12, 12)], ids=["meshes", "chains"])
def test_odd_little_problems_break_no_sketch(sites, demands):
    bold = {"fewest_sites": 0, "least_links": 0, "least_protected": 0, "most_rounds": 1}
    bold |= {"mesh.most_circuits": 1e9, "mesh.most_price_spread": 1e9, "mesh.router.passes": 2}
    bold["chains.core_share"] = 0
    parameters, sketched = USUAL.varied({f"backups.{k}": v for k, v in bold.items()}), 0
    for seed in range(8 * (SWEEP or 1)):
        problem = random_problem(
            seed, protect=True, sites=sites + seed % 7, demands=demands + seed % 9
        )
        chords = (
            Link(f"{a}-{b}", a, b, 9, SIMPLE)
            for b in range(len(problem.sites))
            for a in range(b)[:2]
        )
        problem = replace(problem, links=(*problem.links, *chords))
        free = (replace(d, routes=(), max_hops=None) for d in problem.demands)
        problem = replace(
            problem, demands=tuple(free), backup=("shared", "dedicated")[seed % 3 // 2]
        )
        with contextlib.suppress(NoDesignError):
            if problem.traffic and problem.protected:
                first, search = first_routes(problem), searcher(problem, parameters=parameters)
                sketched += isinstance(search, BackupSearch)
                assert designs(problem, search, 2e4) or not design_if_feasible(problem, *first)
    assert sketched > 3


def test_it_gives_up_sketches_that_break_most_demands_limits():
    problem = branches(30, 0)
    problem = replace(problem, demands=tuple(replace(d, max_hops=1) for d in problem.demands))
    search = searcher(problem)
    assert designs(problem, search, 4e5)
    assert 0 < sum(c.work for name, c in search.counts.items() if "sketch" in name) < 4e4


def test_an_earlier_design_that_no_sketch_beats_is_the_one_polished():
    problem = branches(16, 0)
    best = designs(problem, searcher(problem), 5e5)[-1]
    search = searcher(problem, Routing(list(best.routes), list(best.backups)))
    assert all(design.cost <= best.cost for design in designs(problem, search, 3e4))
