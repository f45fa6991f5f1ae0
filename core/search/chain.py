"""One worker's search: trees first where they suit the problem, then ruin and recreate."""

import math
from collections.abc import Sequence
from types import ModuleType

from trunkline.core.problem import Problem
from trunkline.core.routing.feasibility import Routing, completed
from trunkline.core.routing.restrictions import has_limit
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.search.annealer import Annealer
from trunkline.core.search.parameters import USUAL, SearchParameters, TreeParameters
from trunkline.core.search.shortlist import Shortlist
from trunkline.core.search.survey import Survey
from trunkline.core.search.tree_search import TreeSearch
from trunkline.core.support.achieved import Achieved
from trunkline.core.support.arrays import Floats

NUMBA_SPEEDUP = 25.0
_MOST_SHARING_CELLS = 40_000_000  # links x links; past it backups are routed as if dedicated


class Chain:
    """`first` keeps every rule but need not fit. `earlier` is a design to go on from, or most of
    one. A `survey` of this very problem saves making one.
    """

    def __init__(
        self,
        problem: Problem,
        first: Routing,
        seed: Sequence[int],
        *,
        earlier: Routing | None = None,
        survey: Survey | None = None,
        parameters: SearchParameters = USUAL,
    ) -> None:
        self._problem, self._first, self._seed = problem, first, seed
        self._earlier, self._p = earlier, parameters
        self._survey = survey or Survey(problem, parameters.trees)
        self._compiled: ModuleType | None = None
        self._spent, self._reported, self._held = 0, math.inf, list[Routing]()
        self._stage: TreeSearch | Annealer
        if not problem.protected and self._survey.suits_trees:
            p = parameters.trees
            has_loops = len(problem.demands) >= p.leeway_from_demands * len(problem.sites)
            for_loops = has_loops and _trees_worth_trying(problem, p) > 1
            self._stage = TreeSearch(problem, self._survey.costs, seed, p, for_loops=for_loops)
        else:
            self._begin_annealing([])

    @property
    def work(self) -> int:
        """The work done so far."""
        return self._spent + self._stage.work

    @property
    def stalled(self) -> bool:
        """Whether more work is unlikely to find anything."""
        return isinstance(self._stage, Annealer) and self._stage.stalled

    @property
    def counts(self) -> dict[str, Achieved]:
        """What each move and start of ruin and recreate has done."""
        return self._stage.counts if isinstance(self._stage, Annealer) else {}

    @property
    def speedup(self) -> float:
        """About how much faster than plain Python the next work will be done."""
        return NUMBA_SPEEDUP if self._compiled and isinstance(self._stage, Annealer) else 1.0

    def use_compiled(self, compiled: ModuleType) -> None:
        """Go on under numba, from exactly where the chain is."""
        self._compiled = compiled
        if isinstance(self._stage, Annealer):
            self._stage.use_compiled(compiled)

    def guide(self, leased: Floats) -> None:
        """Take note of the capacity that the relaxation leases on each link."""
        if isinstance(self._stage, Annealer):
            self._stage.guide(leased[self._shortlist.links])

    def advance(self, work: float, work_left: float) -> None:
        """Spend about `work`, planning to have finished by the time `work_left` is spent."""
        stage = self._stage
        if isinstance(stage, Annealer):
            stage.advance(work, work_left)
            return
        whole = stage.work + work_left
        left = _tree_share(self._problem, whole, self._p.trees) * whole - stage.work
        stage.advance(min(work, max(left, 1.0)), max(left, 1.0))
        if (left <= work and left < work_left - 1) or stage.stalled:
            self._held, self._spent = self.news(), stage.work
            self._begin_annealing(stage.routings(_trees_worth_trying(self._problem, self._p.trees)))

    def wrap_up(self) -> None:
        """Make a design of whatever is under way."""
        if isinstance(self._stage, Annealer):
            self._stage.wrap_up()

    def news(self) -> list[Routing]:
        """The routings found since the last call that may be the best so far."""
        stage, (found, self._held) = self._stage, (self._held, [])
        if stage.cost < self._reported:
            self._reported = stage.cost
            if isinstance(stage, TreeSearch):
                found.append(completed(stage.routings(1)[0], self._first))
            elif best := stage.best_routing():
                found.append(self._shortlist.outward(best))
        return found

    def _begin_annealing(self, trees: list[Routing]) -> None:
        given = [self._earlier, *trees] if self._earlier else trees
        costs, p = self._survey.costs, self._p
        self._shortlist = short = Shortlist(self._problem, costs, self._first, given, p.shortlist)
        problem = short.problem
        sharing = scheme_of(problem).sized_by_failures
        self._stage = Annealer(
            problem,
            short.first,
            self._seed,
            given=[short.inward(routing) for routing in given],
            are_trees=bool(trees),
            sharing=sharing and len(problem.links) ** 2 <= _MOST_SHARING_CELLS,
            survey=self._survey if problem is self._problem else None,
            parameters=p,
        )
        self._reported = math.inf
        if self._compiled:
            self._stage.use_compiled(self._compiled)


def _tree_share(problem: Problem, work: float, p: TreeParameters) -> float:
    """The share of the work for trees: all of it, if ruin and recreate would hardly begin."""
    sites = len(problem.sites)
    is_short = sites > p.sites_to_set_up and work < p.setting_up * sites**2
    if is_short and not any(map(has_limit, problem.demands)):
        return 1.0
    return min(p.least_share + p.share_per_site * sites, p.most_share)


def _trees_worth_trying(problem: Problem, p: TreeParameters) -> int:
    has_few_demands = len(problem.demands) < p.most_demands_to_compare
    return p.kept if has_few_demands and len(problem.sites) < p.most_sites_to_compare else 1
