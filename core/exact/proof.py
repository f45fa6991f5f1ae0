"""Which programmes HiGHS is given, in what order, and what is believed of its answers."""

import math
import time
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from trunkline.core.design import Design
from trunkline.core.exact.divisible import DivisibleDemands
from trunkline.core.exact.formulation import Formulation, Kind, column_count
from trunkline.core.exact.highs import TOLERANCE, WITH_A_GOOD_START, Highs, Outcome, Verdict
from trunkline.core.exact.separation import Separator
from trunkline.core.exact.whole import WholeDemands
from trunkline.core.problem import Problem
from trunkline.core.result import PROOF_TOLERANCE
from trunkline.core.routing.feasibility import Routing
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.running.record import Record
from trunkline.core.split.search import fewer_parts
from trunkline.core.support.arrays import Floats

_COLUMNS_PER_SECOND = 500  # of the time limit; with more, the first relaxation takes most of it
_ALWAYS_WORTH_TRYING, _LARGEST = 10_000, 400_000  # columns
_ROOT_SHARE, _NEARBY_SHARE = 0.1, 0.1  # of the time limit
_MOST_ROUNDS = 40
_SLACK_CUT = 0.3  # a cut that the root passes by more than this only slows the branching
_SMALL_IS_AS_STRONG = 1.3  # while it leaves at most this many times the full programme's gap
_SMALL_ENOUGH = 0.6  # of the full programme's columns
_ROUTING_NODES = 200
_QUICK = 1.0  # seconds
_SECOND_OPINION = {"presolve": "off", "mip_feasibility_tolerance": 1e-8}


class Brief(NamedTuple):
    """What to prove. Demands without traffic keep their routes in `idle`.

    `alone` gives HiGHS the exported programme and nothing else, for comparisons.
    """

    problem: Problem
    idle: Routing
    seed: int
    seconds: float
    alone: bool = False


def kinds_worth_building(problem: Problem, seconds: float, has_design: bool) -> list[Kind]:
    """The programmes that HiGHS could get somewhere with in this time, smallest first."""
    most = min(max(_COLUMNS_PER_SECOND * seconds, _ALWAYS_WORTH_TRYING), _LARGEST)
    kinds: list[Kind] = ["full"] if problem.protected else ["small", "full"]
    return [k for k in kinds if column_count(problem, k) <= (most if has_design else _LARGEST)]


class Proof:
    """`run` raises `bound` and improves `design`, calling `checkpoint` now and then."""

    def __init__(self, brief: Brief, checkpoint: Callable[[], None] = lambda: None) -> None:
        self.brief, self.checkpoint = brief, checkpoint
        self.bound = 0.0
        self._record = Record()

    @property
    def design(self) -> Design | None:
        """The best design."""
        return self._record.design

    @property
    def cost(self) -> float:
        """Its cost, infinite while there is none."""
        return self._record.cost

    def offer(self, design: Design | None) -> None:
        """Keep `design` if it is the best so far."""
        self._record.offer(design and fewer_parts(self.brief.problem, design))

    def raise_bound(self, bound: float) -> None:
        """A bound above a known design proves nothing; `settle` then asks again."""
        if bound <= self.cost:
            self.bound = max(self.bound, bound)

    def run(self) -> str:
        """Returns a Verdict, or else why it stopped."""
        problem, seconds = self.brief.problem, self.brief.seconds
        if self.brief.alone:
            return _Attempt(self, "export").settle()
        kinds = kinds_worth_building(problem, seconds, self.design is not None)
        attempts = [_Attempt(self, kind) for kind in kinds]
        if len(attempts) == 2 and attempts[0].size > _SMALL_ENOUGH * attempts[1].size:
            del attempts[0]
        roots = [each.cut_root(_ROOT_SHARE * seconds) for each in attempts]
        if len(roots) == 2 and not self._small_is_as_strong(*roots):
            del attempts[0]
        outcome = "the programme is too large"
        for number, attempt in enumerate(attempts):
            if number and attempts[0].best is not None:
                attempt.search_near(attempts[0].best, _NEARBY_SHARE * seconds)
            if self.bound >= self.cost * (1 - 2 * TOLERANCE) and attempts[0].met_by_design():
                return Verdict.OPTIMAL
            outcome = attempt.settle()
            if outcome in (Verdict.OPTIMAL, Verdict.INFEASIBLE, Verdict.UNSOUND):
                break
        return outcome

    def _small_is_as_strong(self, small: float, full: float) -> bool:
        if self.design is None:
            return scheme_of(self.brief.problem).splits
        return self.cost - small <= _SMALL_IS_AS_STRONG * (self.cost - full)


class _Attempt:
    """One programme, and HiGHS's listener while it branches. `best` is its best solution."""

    def __init__(self, proof: Proof, kind: Kind) -> None:
        self._proof, self._problem = proof, proof.brief.problem
        self._scheme = scheme_of(self._problem)
        self._formulation = Formulation(self._problem, kind)
        self._programme = self._formulation.programme
        self.size = len(self._programme.names)
        self._highs = self._new_highs()
        self._doubted_until = -math.inf
        self._suggested: Design | None = None
        self._restricted_until: float | None = None
        self._optimum = -math.inf
        self.best: Floats | None = None

    @cached_property
    def _separator(self) -> Separator:
        return Separator(self._formulation)

    def _new_highs(self, **changes: object) -> Highs:
        proof = self._proof
        options = (WITH_A_GOOD_START if proof.design and not proof.brief.alone else {}) | changes
        coarse, seed = not self._scheme.splits, proof.brief.seed % 2**31
        return Highs(self._programme, proof.cost, coarse=coarse, random_seed=seed, **options)

    def cut_root(self, seconds: float) -> float:
        """Add the cuts that the relaxation breaks, for about so long. Returns its bound."""
        rows, separator = self._programme.rows, self._separator
        first, end, root = len(rows), time.process_time() + seconds, None
        for _ in range(_MOST_ROUNDS):
            self._proof.checkpoint()
            outcome = self._highs.relax(max(end - time.process_time(), 0.1))
            if outcome.status != Verdict.OPTIMAL:
                break
            root = outcome
            self._proof.raise_bound(self._highs.trusted(root.cost))
            if time.process_time() > end or not separator.add_violated(root.values):
                break
        if root is None:
            return 0.0
        rows[first:] = [
            row
            for row in rows[first:]
            if sum(root.values[c] * factor for c, factor in row.terms) <= row.bound + _SLACK_CUT
        ]
        return root.cost

    def settle(self) -> str:
        """Branch to the end, and again while the answer cannot be believed but could be mended."""
        options: dict[str, object] = {}
        fractions = self._scheme.in_units
        while True:
            bound_before = self._proof.bound
            self._highs, self._suggested = self._new_highs(**options), None
            if fractions:  # whole units seldom cost more, and are far slower to branch on
                self._highs.allow_fractions(self._formulation.first_flow)
            # No rounding keeps split flows clear of the tolerance, so ask twice if that is cheap.
            in_doubt = self._scheme.splits and not options
            self._doubted_until = time.process_time() + _QUICK if in_doubt else -math.inf
            outcome, rows = self._highs.branch(self), len(self._programme.rows)
            if outcome.status not in tuple(Verdict):
                return outcome.status
            is_quick = time.process_time() < self._doubted_until
            if is_sound := outcome.status == Verdict.OPTIMAL:
                self.found(outcome.values)
                is_sound = self._highs.trusted(outcome.cost) <= self._proof.cost
            if not is_sound:  # so nor is what it claimed on the way
                self._proof.bound = bound_before
            if (is_quick or not is_sound) and not options:
                options = _SECOND_OPINION
                continue
            if not is_sound:
                is_disproved = self._proof.design and outcome.status != Verdict.SOLVE_ERROR
                return Verdict.UNSOUND if is_disproved else outcome.status
            if self._conclude(outcome):
                return Verdict.OPTIMAL
            if isinstance(demands := self._formulation.demands, WholeDemands):
                demands.forbid_near_misses(outcome.values)
            elif self._scheme.splits:
                self._separator.add_violated(outcome.values)
            rescale = self._proof.design and not self._highs.resolves(self._proof.cost)
            if not (rescale or fractions or len(self._programme.rows) > rows):
                return self._why_unproved()
            fractions = False

    def _conclude(self, outcome: Outcome) -> bool:
        self._proof.raise_bound(self._highs.trusted(outcome.cost))
        if self._highs.resolves(self._proof.cost):
            self._optimum = outcome.cost
        return self.met_by_design()

    def met_by_design(self) -> bool:
        """Whether the best design costs what this programme's optimum does, which proves it."""
        proof = self._proof
        if proof.cost and not math.isclose(self._optimum, proof.cost, rel_tol=TOLERANCE):
            return False
        proof.bound = proof.cost
        return True

    def _why_unproved(self) -> str:
        demands = self._formulation.demands
        if isinstance(demands, DivisibleDemands) and not self._scheme.splits:
            return "it has proved all that it can of a problem this large"
        if isinstance(demands, DivisibleDemands) and demands.loose:
            return f"{self._problem.describe(demands.loose[0])} has too many routes to list"
        return "its optimum holds only within its tolerances"

    def search_near(self, solution: Floats, seconds: float) -> None:
        """Look for designs on the links that another programme's solution has circuits on."""
        first = self._formulation.first_flow
        upper = np.array(self._programme.upper[:first], dtype=float)
        for link in self._formulation.links:
            columns = [count.column for count in link.counts]
            upper[columns] *= solution[columns].sum() > 0.5 or link.free > 0
        self._highs = Highs(self._programme, self._proof.cost)
        self._highs.restrict(np.zeros(first), upper)
        self._restricted_until = time.process_time() + seconds
        self._highs.branch(self)
        self._restricted_until = None

    def progressed(self, bound: float) -> bool:
        """See `Listener`. The bound of a restricted search is no bound on the problem."""
        proof = self._proof
        proof.checkpoint()
        if self._restricted_until is not None:
            return bound >= proof.cost or time.process_time() > self._restricted_until
        if time.process_time() > self._doubted_until:
            proof.raise_bound(self._highs.trusted(bound))
        return False

    def suggestion(self) -> Floats | None:
        """See `Listener`."""
        design = self._proof.design
        if design is None or design is self._suggested:
            return None
        self._suggested = design
        return self._formulation.encode(design)

    def found(self, values: Floats) -> None:
        """See `Listener`."""
        self.best, demands = values, self._formulation.demands
        cost = self._programme.offset + float(values @ np.array(self._programme.costs))
        if cost >= self._proof.cost * (1 - PROOF_TOLERANCE):
            return
        if self._scheme.splits:
            self._proof.offer(demands.decode(self._rerouted(values), self._proof.brief.idle))
        if self._proof.cost > cost * (1 + TOLERANCE):
            self._proof.offer(demands.decode(values, self._proof.brief.idle))

    def _rerouted(self, values: Floats) -> Floats:
        """The shortest flows in the same circuits: they have few parts, and fit to the digit."""
        first, programme = self._formulation.first_flow, self._programme
        highs = Highs(programme, self._proof.cost, primal_feasibility_tolerance=1e-10)
        highs.configure(mip_max_nodes=_ROUTING_NODES)
        highs.restrict(values[:first].round(), values[:first].round())
        if not any(programme.costs[first:]):
            highs.reprice(np.ones(len(values)))
        outcome = highs.branch()
        return outcome.values if len(outcome.values) == len(values) else values
