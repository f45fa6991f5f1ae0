"""The search for metrics: rounds of annealing, held to the truth by verdicts, and then tidying.

With failures, only the few worst are annealed. Each verdict may add others.
"""

import math
from collections import deque
from collections.abc import Callable, Generator, Iterator

import numpy as np

from trunkline.core.routing.metrics import LARGEST_CHOSEN
from trunkline.core.support.arrays import Ints
from trunkline.core.tuning.annealer import Annealer
from trunkline.core.tuning.bound import CaseBound
from trunkline.core.tuning.judge import Case, Verdict, judged, keeps_limits
from trunkline.core.tuning.kernel.trials import SAME
from trunkline.core.tuning.network import ArcNetwork
from trunkline.core.tuning.parameters import Parameters, Round, Start
from trunkline.core.tuning.starts import fresh_metrics, pressed_metrics

Steps = Iterator[None]
"""Work that yields every few milliseconds, so that it can be paused and stopped."""


class Search:
    """`spent` tells the share of the run that is over, given the work that has been done.

    `best` is the best verdict. `hopeful` are metrics that may be better, with their utilisation.
    """

    def __init__(
        self,
        network: ArcNetwork,
        today: Verdict,
        annealer: Annealer,
        spent: Callable[[int], float],
        parameters: Parameters,
    ) -> None:
        self.best, self.annealer, self.is_tidy = today, annealer, True
        self.hopeful: tuple[float, Ints] = math.inf, today.metrics
        self._network, self._parameters = network, parameters
        self._spent_after = spent
        self._bounds: dict[Case, CaseBound] = {}
        self._is_large = len(network.targets) * len(network.today) > parameters.large_size
        self._may_change_all = annealer.most_changes >= len(network.today)
        self._verdict_share = self._routing_share = self._annealing_share = 0.0

    def _spent(self) -> float:
        return self._spent_after(self.annealer.work)

    @property
    def lower_bound(self) -> float:
        """The best of any case."""
        return max((bound.value for bound in self._bounds.values()), default=0.0)

    def is_optimal(self, utilisation: float) -> bool:
        """Whether it is down to the bound."""
        return utilisation <= self.lower_bound * (1 + SAME)

    def run(self, verdict_share: float) -> Steps:
        """Search until the run is spent. A verdict takes about `verdict_share` of it."""
        self._verdict_share = verdict_share
        yield from self.raise_bound()
        if not self.annealer.most_changes:
            return
        if self._may_change_all and not self.is_optimal(self.best.utilisation):
            yield from self._press(self._network.today)
            is_far = self.best.utilisation > self._parameters.far * self.lower_bound
            if self._is_large and is_far and not self._network.failures:
                yield from self._press(self._start(Start.FRESH))
        for planned in self._parameters.rounds:
            if not self.is_optimal(self.best.utilisation) and self._spent() < self._end_of(planned):
                yield from self._cool(self._affordable(planned))
                if planned is not self._parameters.rounds[-1]:
                    yield from self.raise_bound()

    def _press(self, start: Ints) -> Steps:
        """One metric at a time is a slow way to begin."""
        parameters, end = self._parameters, self._spent() + self._parameters.pressing_share
        pressed = yield from pressed_metrics(
            self._network, start, self.lower_bound, lambda: self._spent() > end, parameters
        )
        yield from self.weigh(pressed)

    def _end_of(self, planned: Round) -> float:
        """Time is left for its verdict, and for tidying, which tries each change several times."""
        each = self._annealing_share / max(self.annealer.moves, 1)
        undoing = self._parameters.undoings * self.best.changed * each
        tidying = min(self._routing_share + undoing, self._parameters.tidying_share)
        return min(planned.until, 1 - tidying - 2 * self._verdict_share)

    def _affordable(self, planned: Round) -> Round:
        """Heat only does harm to a network so large that most arcs will never be tried."""
        if np.median(self.best.metrics) > LARGEST_CHOSEN:  # few moves are allowed from there
            return planned._replace(start=Start.FRESH)
        moves, cold = self.annealer.moves, self._parameters.rounds[0].heat
        enough = self._parameters.moves_to_heat * len(self._network.today) * self._annealing_share
        if moves < enough or (self._is_large and not moves):
            return Round(Start.BEST, cold, planned.until)
        return planned._replace(start=Start.BEST) if self._is_large else planned

    def _cool(self, planned: Round) -> Steps:
        parameters, annealer = self._parameters, self.annealer
        before = self._spent()
        yield from annealer.route(self._start(planned.start), self._cases_after(self.best))
        self._routing_share = (began := self._spent()) - before
        end = self._end_of(planned)
        checks, checked = self._checks_within(end - began), 0
        while (spent := self._spent()) < end:
            done = (spent - began) / (end - began)
            power = _between(parameters.first_power, parameters.last_power, done)
            annealer.anneal(power, _between(planned.heat, parameters.last_heat, done))
            if not self._network.failures and annealer.best[0] < self.hopeful[0]:
                self.hopeful = annealer.best
            yield
            if int(done * checks) > checked or self.is_optimal(annealer.best[0]):
                checked = int(done * checks)
                verdict = yield from self.weigh(annealer.best[1])
                if self.is_optimal(verdict.utilisation):
                    return
                yield from annealer.route(annealer.metrics, self._cases_after(verdict))
        self._annealing_share += self._spent() - began
        yield from self.weigh(annealer.best[1])

    def _checks_within(self, share: float) -> int:
        if not self._network.failures:
            return 1
        affordable = share * self._parameters.check_share / max(self._verdict_share, 1e-9)
        return int(min(max(affordable, 1), self._parameters.most_checks))

    def _start(self, start: Start) -> Ints:
        network = self._network
        if start is Start.FRESH and self._may_change_all:
            fresh = fresh_metrics(network, self._parameters)
            if keeps_limits(network, fresh):
                return fresh
        return self.best.metrics if start is Start.BEST else network.today

    def weigh(self, metrics: Ints) -> Generator[None, None, Verdict]:
        """The verdict on these metrics, which becomes the best if it is."""
        if np.array_equal(metrics, self.best.metrics):
            return self.best
        verdict = yield from judged(self._network, metrics, self._parameters.most_cases)
        fee = self._parameters.least_gain * (verdict.changed - self.best.changed)
        is_better = verdict.utilisation * (1 + fee) < self.best.utilisation
        if is_better and keeps_limits(self._network, metrics):
            self.best, self.is_tidy = verdict, False
        return verdict

    def _cases_after(self, verdict: Verdict) -> list[Case]:
        """The annealer's cases and the verdict's worst, which may replace the mildest."""
        parameters, cases = self._parameters, self.annealer.cases.copy() or [None]
        near = parameters.near_worst * verdict.utilisation
        worst = [case for case, used in verdict.cases.items() if used.max() >= near]
        mildest = iter(self.annealer.mildest_first())
        for case in [case for case in worst if case not in cases][: parameters.cases_at_once]:
            if len(cases) < self.annealer.room:
                cases.append(case)
            elif (place := next(mildest, None)) is not None:
                cases[place] = case
        return cases

    def raise_bound(self) -> Steps:
        """Take steps in the cases that are worst under the best metrics, while they could gain."""
        parameters, end = self._parameters, self._spent() + self._parameters.bound_share
        bounds = []
        for case, used in list(self.best.cases.items())[: parameters.bound_cases]:
            if case not in self._bounds:
                self._bounds[case] = CaseBound(self._network, case, parameters)
            bounds.append(self._bounds[case])
            bounds[-1].offer(used)
        for _ in range(parameters.bound_steps):
            for bound in bounds:
                if self.lower_bound and self._spent() > min(end, 1.0):
                    return
                if bound.ceiling > self.lower_bound * (1 + parameters.bound_gap):
                    bound.step()
                    yield

    def tidy(self, is_late: Callable[[], bool]) -> Steps:
        """Undo each of the best's changes that is not needed, until it `is_late`."""
        verdict, ceiling = self.best, self.best.utilisation * (1 + SAME)
        for _ in range(self.annealer.room + 1):  # an attempt that fails adds a failure
            if self.is_tidy:
                return
            for _ in self.annealer.route(self.best.metrics, self._cases_after(verdict)):
                if is_late():
                    return
                yield
            is_whole = yield from self._undo_needless(ceiling, is_late)
            if np.array_equal(self.annealer.metrics, self.best.metrics):
                self.is_tidy = is_whole
                return
            verdict = yield from judged(self._network, self.annealer.metrics, self.annealer.room)
            is_as_good = verdict.utilisation <= ceiling * (1 + SAME)
            if is_as_good and keeps_limits(self._network, verdict.metrics):
                self.best, self.is_tidy = verdict, is_whole

    def _undo_needless(
        self, ceiling: float, is_late: Callable[[], bool]
    ) -> Generator[None, None, bool]:
        """Returns whether all that are left are needed. The least changes are tried first."""
        annealer, today = self.annealer, self._network.today
        size = np.abs(np.log(annealer.metrics / today))
        changed = deque(np.argsort(size, kind="stable")[(size == 0).sum() :].tolist())
        needed = 0
        while needed < len(changed):
            if is_late():
                return False
            if annealer.undo_if_needless(arc := changed.popleft(), ceiling):
                needed = 0
            else:
                changed.append(arc)
                needed += 1
            yield
        return True


def _between(first: float, last: float, done: float) -> float:
    return float(first * (last / first) ** done)
