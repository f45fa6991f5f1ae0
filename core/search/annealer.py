"""Ruin and recreate, in cycles: each begins a network from some start, and cools it."""

import math
from collections.abc import Sequence
from types import ModuleType

import numpy as np

from trunkline.core.problem import Problem
from trunkline.core.routing.feasibility import Routing
from trunkline.core.search.backbones import MESH, promising_hubs, rounded_backbone
from trunkline.core.search.cooling import Cooling
from trunkline.core.search.draft import Draft
from trunkline.core.search.parameters import USUAL, SearchParameters
from trunkline.core.search.policy import Policy, Start
from trunkline.core.search.survey import Survey
from trunkline.core.support.achieved import Achieved
from trunkline.core.support.arrays import Floats


class Annealer:
    """`cost` and `best_routing` describe the cheapest design that fits, once there is one.

    `first` keeps every rule but need not fit. The `given` routings are the first starts; a demand
    may lack its routes there. If `are_trees`, they are kept cool. Backups count as dedicated unless
    `sharing`. A `survey` of this very problem saves making one.

    Work is counted in the kernel's units, so a search repeats exactly on either engine.
    """

    def __init__(
        self,
        problem: Problem,
        first: Routing,
        seed: Sequence[int],
        *,
        given: Sequence[Routing] = (),
        are_trees: bool = False,
        sharing: bool = False,
        survey: Survey | None = None,
        parameters: SearchParameters = USUAL,
    ) -> None:
        self._p, self._sharing, self._rng = parameters, sharing, np.random.default_rng(seed)
        self._survey = survey = survey or Survey(problem, parameters.trees)
        self._draft = draft = Draft(
            problem, survey.costs, first, given, self._rng, parameters, sharing=sharing
        )
        starts = [self._given_start(routing, are_trees) for routing in given]
        self._builds = not given or len(problem.sites) <= parameters.starts.most_sites_to_build
        starts += self._built_starts(problem) if self._builds else []
        self._policy = Policy(parameters.policy, starts, draft.legs, self._rng, sharing=sharing)
        self._next_guide = parameters.starts.relaxation_from
        self.work, self._finish, self._has_cooled = 0, math.inf, False
        if not given:
            draft.mend(first)
        self._first_cost, self._first = draft.best_cost, first
        self._begin_cycle()

    def _given_start(self, routing: Routing, is_tree: bool) -> Start:
        p = self._p.starts
        if is_tree:
            is_small = self._draft.legs < p.fewest_legs_for_cool_trees
            return Start("tree", routing, p.tree_weight, 1.0 if is_small else p.tree_heat)
        return Start("given", routing, p.given_weight, p.given_heat)

    def _built_starts(self, problem: Problem) -> list[Start]:
        p = self._p.starts
        hubs = promising_hubs(problem, self._survey.costs, p)
        starts = [Start("hubs", backbone, p.hub_weight) for backbone in hubs]
        return [*starts, Start("mesh", MESH, p.mesh_weight)]

    def guide(self, leased: Floats) -> None:
        """Make a start of the relaxation's capacity on each link, unless that is too loose."""
        p, is_loose = self._p.starts, self._sharing or self._survey.suits_trees
        if self._builds and not is_loose and self.work >= self._next_guide:
            rounding = self._rng.uniform(p.least_rounding, p.most_rounding)
            backbone = rounded_backbone(self._survey.costs.trunk, leased, rounding)
            self._policy.enter(Start("relaxation", backbone, p.mesh_weight))
            self._next_guide = p.relaxation_growth * self.work

    def use_compiled(self, compiled: ModuleType) -> None:
        """Go on under numba, from exactly where the search is."""
        self._draft.use_compiled(compiled)

    @property
    def stalled(self) -> bool:
        """Whether more work is unlikely to find anything."""
        return self._policy.stalled

    @property
    def counts(self) -> dict[str, Achieved]:
        """What each move has done, and each kind of start in the cycles that have ended."""
        starts = {f"start: {kind}": count for kind, count in self._policy.counts.items()}
        return self._draft.counts | starts

    @property
    def cost(self) -> float:
        """The best design's cost as the kernel counts it, without the links' idle costs."""
        return min(self._first_cost, self._policy.leader.cost, self._draft.best_cost)

    def best_routing(self) -> Routing | None:
        """The routes of the best design."""
        if self.cost == self._policy.leader.cost:
            return self._policy.leader.best
        return self._first if self.cost == self._first_cost else self._draft.best_routing()

    def present_routing(self) -> Routing:
        """The routes as they are now, which need not fit."""
        return self._draft.routing()

    def advance(self, work: float, work_left: float) -> None:
        """Spend about `work`, planning to have cooled by the time `work_left` is spent."""
        end, self._finish, draft = self.work + work, self.work + work_left, self._draft
        while self.work < end:
            before = draft.work
            if draft.is_whole:
                self._cool(end - self.work, max(self._finish - self.work, 1.0))
            else:
                draft.place(end - self.work)
            self.work += max(draft.work - before, 1)
            if self._progress >= 1 - 1e-9:
                self._end_cycle()
                self._begin_cycle()

    def wrap_up(self) -> None:
        """Make a design of the network being built, though some demands are still to place."""
        if not self._draft.is_whole:
            self._draft.finish()

    def _begin_cycle(self) -> None:
        self._cycle = cycle = self._policy.choose(self.work, self._finish - self.work)
        self._began, self._progress = self.work, 0.0
        self._cooling: Cooling | None = None
        self._draft.forget_best()
        origin = cycle.goes_on_from or cycle.start.origin
        if isinstance(origin, Routing):
            self._draft.mend(origin)
        else:
            self._draft.build(origin)

    def _cool(self, work: float, left: float) -> None:
        p, cycle, rest = self._p.cooling, self._cycle, 1 - self._progress
        self._cooling = self._cooling or self._new_cooling()
        whole = cycle.work
        if left < rest * (whole + cycle.next_work * self._has_cooled):
            whole = left / rest  # no time for another: fit this one to the end
        work = max(1, int(min(work, whole / p.steps)))
        self._draft.anneal(work, self._cooling.at(self._progress, whole))
        step = int(self._progress * p.steps)
        self._progress += work / whole
        if step < int(self._progress * p.steps) < p.steps:
            self._draft.punish_overloads(p.stricter)

    def _new_cooling(self) -> Cooling:
        p, start, draft = self._p.cooling, self._cycle.start, self._draft
        is_reheat = isinstance(self._cycle.goes_on_from or start.origin, Routing)
        varied = self._rng if start.best else None
        scale = start.heat * draft.link_price()
        return Cooling(p, draft.legs, scale, start.most_weight, is_reheat, varied)

    def _end_cycle(self) -> None:
        draft, self._has_cooled = self._draft, True
        work = self.work - self._began
        self._policy.note(self._cycle.start, work, draft.best_cost, draft.best_routing())
        draft.relax_penalties(has_fitted=self._policy.leader.best is not None)
