"""The classic method explained: each part of each iteration, with that iteration's numbers."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from operator import add, mul, sub

import numpy as np

from trunkline.core.classic.candidates import Candidates
from trunkline.core.classic.relaxation import Relaxation
from trunkline.core.classic.subgradient import Iteration, iterate
from trunkline.core.design import Lease, design_if_feasible, lease_for
from trunkline.core.formats.reports.listings import route_words
from trunkline.core.formats.tables.sheet import Value
from trunkline.core.problem import Problem
from trunkline.core.settings import Settings
from trunkline.core.support.arrays import Floats
from trunkline.core.support.text import counted, grouped
from trunkline.tui.app.sums import Pinned, pinned_for, worked
from trunkline.tui.drawing.canvas import Pen
from trunkline.tui.drawing.network import FAILED, HEAVY, LIGHT, MEDIUM, ROUTE, design_pens

PARTS = ("Price", "Route", "Circuits", "Overloads", "Repair", "Step")

_LOADED = MEDIUM._replace(name="loaded")
_BOUGHT = HEAVY._replace(name="bought")
_RAISED = MEDIUM._replace(name="raised", style=HEAVY.style)
_LOWERED = LIGHT._replace(name="lowered")
_MOST_NUMBERS_KEPT = 20_000_000


@dataclass(frozen=True)
class Slide:
    """One part of one iteration, or one page before or after them.

    `links[i]` and `sites[i]` are what row i of the table is about, and `worked(i)` is its formula,
    which stands above the `formula` of the whole slide unless it `follows` from that.
    `bounds` are the lower and the upper.
    """

    title: str
    sentence: str
    formula: tuple[str, ...]
    header: Sequence[Value]
    rows: Sequence[Sequence[Value]]
    links: Sequence[Sequence[int]]
    pens: dict[int, Pen]
    marked: dict[int, Pen] = field(default_factory=dict)
    worked: Callable[[int], str] | None = None
    bounds: tuple[float, float] = (0.0, math.inf)
    sites: Sequence[Sequence[int]] = ()
    follows: bool = False

    def lines(self, row: int | None) -> list[str]:
        """The formulas, for the chosen row or else the first."""
        own = [self.worked(row or 0)] if self.worked and self.rows else []
        whole = list(filter(None, self.formula))
        return whole + own if self.follows else own + whole


class Lesson:
    """Replays a classic run, which always goes the same way, to explain any iteration of it."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        self.problem, self._settings = problem, settings
        candidates = [routes for _, routes in sorted(Candidates(problem, settings).of_all())]
        self._relaxation = Relaxation(problem, candidates)
        self._room = max(
            3, _MOST_NUMBERS_KEPT // (6 * len(problem.links) + 2 * len(problem.demands) + 1)
        )
        self._seen: dict[int, Iteration] = {}
        self._replay: Iterator[Iteration] = iter(())

    def iteration(self, number: int) -> Iteration:
        """That iteration, or the last if the run ends sooner."""
        if not self._seen or number < next(iter(self._seen)):
            self._seen, self._replay = {}, iterate(self._relaxation, self._settings)
        while number not in self._seen and (it := next(self._replay, None)):
            self._seen[it.number] = it
            self._seen.pop(it.number - self._room, None)
        return self._seen.get(number) or self._seen[max(self._seen)]

    def slide(self, number: int, part: int) -> Slide:
        """The explanation of one of the PARTS."""
        before = self.iteration(number - 1) if number > 1 else None
        it = self.iteration(number)
        if part < 2:
            slide = (self._price, self._route)[part](it, before)
        else:
            slide = (self._circuits, self._overloads, self._repair, self._step)[part - 2](it)
        # Each bound moves in the part that works it out.
        lower = it.lower if part >= PARTS.index("Circuits") else before.lower if before else 0.0
        upper = it.upper if part >= PARTS.index("Repair") else it.upper_before
        return replace(slide, bounds=(lower, upper))

    def _pair(self, link: int) -> str:
        return self.problem.pair(self.problem.links[link])

    def _link_slide(
        self,
        words: tuple[str, str],
        formula: tuple[str, ...],
        order: Floats,
        columns: dict[str, Sequence[Value]],
        pens: dict[int, Pen],
        of_link: Callable[[int], str],
    ) -> Slide:
        """A slide with a row for each link, the largest of `order` first."""
        links = np.argsort(-order, kind="stable").tolist()
        rows = [(self._pair(i), *(column[i] for column in columns.values())) for i in links]
        slide = Slide(*words, formula, ("link", *columns), rows, [(i,) for i in links], pens)
        return replace(slide, worked=lambda row: f"{rows[row][0]}: {of_link(links[row])}")

    def _price(self, it: Iteration, before: Iteration | None) -> Slide:
        prices = it.multipliers
        old = before.multipliers if before else np.zeros(len(prices))
        change = prices - old
        priced = f"U > 0 on {int((prices > 0).sum())} of {len(prices)} links"
        halved = (
            f", halved after {self._settings.improvement_limit} iterations without a better bound"
        )
        return self._link_slide(
            (
                "Price the links",
                "Loads need not fit for now. Instead each link has a price U per channel, paid by "
                "traffic and earned by capacity.",
            ),
            (
                priced if prices.any() else "U = 0 on every link: capacity is free",
                f"lambda = {it.lambda_:g}" + halved * bool(before and it.lambda_ < before.lambda_),
            ),
            prices,
            {"U": prices.tolist(), "change": change.tolist()},
            _pens(change < 0, _LOWERED) | _pens(change > 0, _RAISED),
            lambda k: "U = last U + change = " + worked("{} + {}", add, old[k], change[k]),
        )

    def _routing(self, it: Iteration) -> Pinned:
        return Pinned(float(self._relaxation.volume @ it.relaxed.route_price))

    def _route(self, it: Iteration, before: Iteration | None) -> Slide:
        problem, relaxed, volume = self.problem, it.relaxed, self._relaxation.volume
        routes = self._relaxation.routes(relaxed.choice)
        moved = relaxed.choice != (before.relaxed.choice if before else relaxed.choice)
        paid = volume * relaxed.route_price
        order = np.lexsort((-volume, -paid, ~moved)).tolist()
        rows = [
            (
                route_words(problem, d := problem.demands[k], routes[k]) or problem.pair(d),
                d.volume,
                float(relaxed.route_price[k]),
                float(paid[k]),
                "new" * int(moved[k]),
            )
            for k in order
        ]

        def of_row(row: int) -> str:
            prices = [it.multipliers[i] + problem.links[i].unit_cost for i in routes[order[row]]]
            terms = " + ".join(["{}"] * len(prices)) or "0"
            pays = worked(
                f"{{}} x ({terms})", lambda v, *u: v * sum(u), volume[order[row]], *prices
            )
            return f"{rows[row][0]} pays traffic x sum of U = {pays}"

        new = ROUTE._replace(name="new routes")
        return Slide(
            "Route each pair",
            "Each pair takes the cheapest of its candidate routes at these prices, ignoring the "
            f"others. {counted(int(moved.sum()), 'pair')} changed route.",
            (f"routing = what all pairs pay = {self._routing(it).text}",),
            ("route", "traffic", "price", "pays", ""),
            rows,
            [routes[k] for k in order],
            _pens(relaxed.load > 0, _LOADED)
            | {i: new for k in np.flatnonzero(moved) for i in routes[k]},
            worked=of_row,
        )

    def _circuits(self, it: Iteration) -> Slide:
        relaxed, prices = it.relaxed, it.multipliers
        value, capacity = relaxed.link_value, relaxed.capacity
        cost = value + prices * capacity

        def of_link(k: int) -> str:
            if not (capacity[k] or value[k]):
                return f"at U = {grouped(prices[k])} no circuit earns its cost, so value = 0"
            sum_ = worked(
                "{} - {} x {}", lambda c, u, n: c - u * n, cost[k], prices[k], capacity[k]
            )
            return f"value = cost - U x capacity = {sum_}"

        is_best = relaxed.dual >= it.lower
        return self._link_slide(
            (
                "Choose circuits",
                "Each link buys the circuit that earns most, or none. With the routing that gives "
                "the dual: no design on these routes costs less.",
            ),
            (
                "dual = routing + all values = " + _dual_sum(relaxed.dual, self._routing(it)),
                "The lower bound is the best dual so far: "
                + ("this one" if is_best else "an earlier one"),
            ),
            -value,
            {
                "U": prices.tolist(),
                "capacity": capacity.tolist(),
                "cost": cost.tolist(),
                "value": value.tolist(),
            },
            _pens(capacity > 0, _BOUGHT),
            of_link,
        )

    def _overloads(self, it: Iteration) -> Slide:
        slope, load, capacity = it.subgradient, it.relaxed.load, it.relaxed.capacity
        return self._link_slide(
            (
                "Find the overloads",
                "Routes and circuits were chosen apart, so they disagree; the difference is the "
                f"subgradient g. Overloaded: {counted(int((slope > 0).sum()), 'link')}.",
            ),
            (f"|g|^2 = the sum of every link's g x g = {grouped((slope**2).sum())}",),
            slope,
            {"load": load.tolist(), "capacity": capacity.tolist(), "g": slope.tolist()},
            _pens(slope < 0, _LOWERED._replace(name="spare"))
            | _pens(slope > 0, FAILED._replace(name="overloaded")),
            lambda k: "g = load - capacity = " + worked("{} - {}", sub, load[k], capacity[k]),
        )

    def _repair(self, it: Iteration) -> Slide:
        problem, load = self.problem, it.relaxed.load
        leases = [
            lease_for(problem, k, x) for k, x in zip(problem.links, load.tolist(), strict=True)
        ]
        design = design_if_feasible(problem, self._relaxation.routes(it.relaxed.choice))
        verdict = "a new best design" if it.upper < it.upper_before else "no gain"
        why = "Before any repair, upper was the cost of every pair's first route" * (it.number == 1)
        if it.upper < it.upper_before:
            why = "A run's table prints upper before the repair, so this shows a row later"
        slide = self._link_slide(
            (
                "Repair",
                "Keep these routes, and give each link the cheapest circuits that fit its load. "
                + (
                    f"That is a real design, and it costs {grouped(design.cost)}."
                    if design
                    else "A load is above the largest circuit, so there is no design."
                ),
            ),
            (
                f"upper = the lower of {_bound(it.upper_before)} so far and "
                f"{_bound(it.repair_cost)} now: {verdict}",
                why,
            ),
            load,
            {
                "load": load.tolist(),
                "circuits": [lease.description if lease else "too large" for lease in leases],
                "cost": [lease.cost if lease else None for lease in leases],
            },
            design_pens(design, unit=problem.unit) or _pens(load > 0, _LOADED),
            lambda k: lease_sum(leases[k]),
        )
        too_large = FAILED._replace(name="too large")
        return replace(slide, marked={i: too_large for i, lease in enumerate(leases) if not lease})

    def _step(self, it: Iteration) -> Slide:
        old, new, slope = it.multipliers, it.next_multipliers, it.subgradient
        sentence = (
            "Raise the price where a link is overloaded, and lower it, not below 0, where "
            "capacity is spare. The wider the gap, the longer the step."
        )
        norm, dual = (slope**2).sum(), it.relaxed.dual
        step = pinned_for(it.step, [partial(_moved, old[k], slope[k]) for k in np.flatnonzero(new)])
        formula: tuple[str, ...] = ()
        if it.stop_reason:
            sentence = f"No step is taken: {it.stop_reason}."
        else:
            figures = it.lambda_, it.step * norm / it.lambda_ + dual, dual, norm
            sum_ = worked("{} x ({} - {}) / {}", _step_size, *figures, decimals=step.decimals)
            formula = ("step = lambda x (upper - dual) / |g|^2", f"     = {sum_}")

        def of_link(k: int) -> str:
            if it.stop_reason:
                return f"U stays at {grouped(old[k])}"
            moved = worked("{0} + {2} x {1}", _moved, old[k], slope[k], step)
            return f"U + step x g = {moved}" + ", so U = 0" * bool(
                old[k] + it.step * slope[k] and not new[k]
            )

        slide = self._link_slide(
            ("Take the step", sentence),
            formula,
            np.abs(new - old),
            {"U": old.tolist(), "g": slope.tolist(), "new U": new.tolist()},
            _pens(new < old, _LOWERED) | _pens(new > old, _RAISED),
            of_link,
        )
        return replace(slide, follows=True)


def _step_size(lambda_: float, upper: float, dual: float, norm: float) -> float:
    return lambda_ * (upper - dual) / norm


def _moved(price: float, slope: float, step: float) -> float:
    return price + step * slope


def _dual_sum(dual: float, routing: Pinned) -> str:
    """The links' values take up the rounding, so that the routing stays as it was printed."""
    return worked("{} + {}", add, routing, Pinned(dual) - routing)


def lease_sum(lease: Lease | None) -> str:
    """How a link's cost follows from its circuits."""
    if lease is None:
        return "no circuit is large enough"
    counts, rates = [n for _, n in lease.circuits], [c.distance_cost for c, _ in lease.circuits]

    def cost(distance: float, *rates: float) -> float:
        return distance * sum(map(mul, counts, rates))

    if not counts or not math.isclose(cost(lease.distance, *rates), lease.cost):
        return f"a load of {grouped(lease.load)} costs {grouped(lease.cost)} in {lease.description}"
    terms = " + ".join(f"{count} x {{}}" for count in counts)
    return "cost = distance x rates = " + worked(f"{{}} x ({terms})", cost, lease.distance, *rates)


def _pens(where: np.ndarray, pen: Pen) -> dict[int, Pen]:
    return dict.fromkeys(np.flatnonzero(where).tolist(), pen)


def _bound(value: float) -> str:
    return grouped(value) if math.isfinite(value) else "none"
