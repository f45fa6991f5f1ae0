"""Cooling one network after another, and keeping the best design that they pass through."""

import math
from random import Random
from statistics import median_high

from trunkline.core.metric.candidates import Candidates, Chosen
from trunkline.core.metric.draft import Draft, Impossible
from trunkline.core.metric.layout import Layout
from trunkline.core.metric.parameters import Parameters
from trunkline.core.metric.selection import Count, Selection

_DRAFT_WORK = 45
_BATCH, _BATCH_WORK = 24, 20_000  # the most drafts and work between looks at the schedule
_FULL_SIZE = 20  # sites: smaller networks need fewer drafts for each
_LEAST_SIZE = 0.3
_MOST_STRICTNESS = 1e6
_MOST_REMEMBERED = 200_000


class Annealer:
    """`best` is the cheapest feasible design so far, and `cost` its cost without idle costs."""

    def __init__(self, candidates: Candidates, parameters: Parameters, rng: Random) -> None:
        self._candidates, self._parameters, self._random = candidates, parameters, rng.random
        self.layout = Layout(candidates, parameters)
        self.selection = Selection(parameters)
        self._draft = Draft(candidates, self.layout, parameters, rng)
        self.best: Chosen = {}
        self.cost = self.cycle_cost = math.inf
        self._drafts = self._stage = 0
        self._progress = self._heat = self._strictness = self._scale = self._temperature = 1.0
        self._too_dear: dict[frozenset[int], float] = {}

    @property
    def work(self) -> int:
        """The work done so far."""
        return self.layout.work + _DRAFT_WORK * self._drafts

    @property
    def is_cold(self) -> bool:
        """Whether the cycle has ended."""
        return self._progress >= 1

    def cycle_work(self, style: Parameters) -> float:
        """About what a full cycle takes."""
        return self._length(style) * max(self.work / max(self._drafts, 100), _DRAFT_WORK)

    def _length(self, style: Parameters) -> float:
        sites = len(self._candidates.near)
        return style.drafts_per_site * sites * min(1.0, sites / _FULL_SIZE)

    def put(self, chosen: Chosen) -> float:
        """Go to a network in which all demands have their paths. Returns its score."""
        self.layout.begin(chosen)
        self._settle()
        return self.layout.score

    def begin_cycle(self, chosen: Chosen, style: Parameters, heat: float) -> None:
        """Go to a network, and heat it to this share of the style's temperature."""
        self._parameters = self._draft.parameters = style
        self._heat = heat
        self._progress, self._stage, self.cycle_cost = 0.0, -1, math.inf
        self._too_dear.clear()
        self.put(chosen)

    def cool(self, work: float, work_left: float) -> None:
        """Spend about `work`, unless the cycle ends, as it does once `work_left` is spent."""
        end, finish = self.work + work, self.work + work_left
        while (before := self.work) < end and not self.is_cold:
            left, rest = max(finish - before, 1.0), 1 - self._progress
            if int(self._progress * self._parameters.stages) != self._stage:
                self._begin_stage(min(1.0, left / rest / self.cycle_work(self._parameters)))
            drafts, routing = self._drafts, self.layout.work
            for _ in range(_BATCH):
                self._try_move()
                if self.layout.work > routing + _BATCH_WORK:
                    break
            by_drafts = (self._drafts - drafts) / self._length(self._parameters)
            self._progress += max(by_drafts, rest * (self.work - before) / left)

    def _begin_stage(self, share_of_full: float) -> None:
        """Set the temperature, the blur and the penalties, for a cycle of this length."""
        p, layout = self._parameters, self.layout
        self._stage = int(self._progress * p.stages)
        done = self._stage / p.stages
        self._strictness *= p.laxer if layout.is_feasible else p.stricter
        self._strictness = min(max(self._strictness, 1.0), _MOST_STRICTNESS)
        penalty = self._strictness * self._candidates.prices.overload[0]
        layout.rescore(p.blur * max(0.0, 1 - done / p.sharp_from), penalty)
        paid = list(filter(None, map(layout.paid, layout.up)))
        self._scale = median_high(paid) if paid else self._candidates.scale
        if self._strictness > p.desperate_from and self.cycle_cost == math.inf:
            self._scale = max(self._scale, penalty)  # or it would freeze before anything fits
        leisure = min(1.0, share_of_full * p.drafts_per_site / p.drafts_for_heat)
        hot = max(p.hot * self._heat * math.sqrt(leisure), p.cold)
        self._temperature = self._scale * hot ** (1 - done) * p.cold**done
        self.selection.reweigh(p)
        if len(self._too_dear) > _MOST_REMEMBERED:
            self._too_dear.clear()

    def _try_move(self) -> None:
        """The rise in score that will be allowed is drawn first, so most drafts need no routing."""
        p, draft, random = self._parameters, self._draft, self._random
        move, count = self.selection.choose(random())
        self._drafts += 1
        count.tried += 1
        count.work += _DRAFT_WORK
        draft.clear()
        try:
            move(draft)
        except Impossible:
            return
        size = max(draft.size / self._scale, _LEAST_SIZE) ** p.size_power
        allowed = -self._temperature * size * math.log(1 - random())
        if draft.guess > allowed - p.slack * self._scale * size * math.log(1 - random()):
            return
        links, allowed = draft.links, -1e-9 * self._scale if draft.must_save else allowed
        if self._too_dear.get(links, -math.inf) > allowed and random() < p.memory:
            return
        rise = math.inf if draft.strands_a_site() else self._route(draft.change(), allowed, count)
        if rise > allowed and links:
            self._too_dear[links] = rise

    def _route(self, change: Chosen, allowed: float, count: Count) -> float:
        """Make the change, unless it raises the score by more than is allowed. Returns the rise."""
        layout = self.layout
        before, score = layout.work, layout.score
        found = layout.attempt(change, score + allowed)
        layout.conclude(accept := found <= score + allowed)
        count.routed += 1
        if accept:
            count.accepted += 1
            count.improved += found < score * (1 - 1e-9)
            count.saved += min(max(score - found, 0.0), self._scale)  # or penalties would swamp it
            self._settle()
        count.work += layout.work - before
        return found - score

    def _settle(self) -> None:
        layout = self.layout
        if not self._parameters.is_coarse:  # there an idle link may yet become part of a tie
            layout.prune()
        self._draft.trouble = [] if layout.is_feasible else layout.trouble()
        if layout.is_feasible:
            self.cycle_cost = min(self.cycle_cost, layout.cost)
            if layout.cost < self.cost * (1 - 1e-12):
                self.cost, self.best = layout.cost, dict(layout.metric)
