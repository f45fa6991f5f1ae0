"""The classic method explained: each part of each iteration, with that iteration's numbers."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from trunkline.core.classic.candidates import Candidates
from trunkline.core.classic.relaxation import Relaxation
from trunkline.core.classic.subgradient import Iteration, iterate
from trunkline.core.design import design_if_feasible, lease_for
from trunkline.core.formats.reports.listings import links_grid, route_words
from trunkline.core.formats.tables.sheet import Value
from trunkline.core.problem import Problem
from trunkline.core.result import Result
from trunkline.core.settings import Settings
from trunkline.core.support.arrays import Floats
from trunkline.core.support.text import amount, counted, percent
from trunkline.tui.drawing.canvas import Pen
from trunkline.tui.drawing.network import FAILED, ROUTE, design_pens

PARTS = ("Price", "Route", "Circuits", "Overloads", "Repair", "Step")

_LOADED = Pen("loaded", "+", "green", "11100")
_BOUGHT = Pen("bought", "#", "cyan")
_RAISED = Pen("raised", "#", "cyan")
_LOWERED = Pen("lowered", ".", "magenta", "100")
_MOST_NUMBERS_KEPT = 20_000_000


@dataclass(frozen=True)
class Slide:
    """One part of one iteration. `links[i]` are the links that row i of the table is about."""

    title: str
    sentence: str
    formula: tuple[str, ...]
    header: Sequence[Value]
    rows: Sequence[Sequence[Value]]
    links: Sequence[Sequence[int]]
    pens: dict[int, Pen]
    marked: dict[int, Pen] = field(default_factory=dict)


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
            return (self._price, self._route)[part](it, before)
        return (self._circuits, self._overloads, self._repair, self._step)[part - 2](it)

    def _pair(self, link: int) -> str:
        return self.problem.pair(self.problem.links[link])

    def _by_link(
        self, order: Floats, *columns: Sequence[Value]
    ) -> tuple[list[tuple[Value, ...]], list[tuple[int]]]:
        """Rows of links, with the largest of `order` first."""
        links = np.argsort(-order, kind="stable").tolist()
        return [(self._pair(i), *(c[i] for c in columns)) for i in links], [(i,) for i in links]

    def _price(self, it: Iteration, before: Iteration | None) -> Slide:
        prices = it.multipliers
        change = prices - (before.multipliers if before else 0.0)
        if prices.any():
            dearest = int(prices.argmax())
            formula = (
                f"U > 0 on {int((prices > 0).sum())} of {len(prices)} links; the dearest is "
                f"U({self._pair(dearest)}) = {amount(prices[dearest])}"
            )
        else:
            formula = "U = 0 on every link: capacity is free"
        halved = (
            f", halved after {self._settings.improvement_limit} iterations without a better bound"
            if before and it.lambda_ < before.lambda_
            else ""
        )
        return Slide(
            "Price the links",
            "Loads need not fit for now. Instead each link has a price U per channel, paid by "
            "traffic and earned by capacity.",
            (formula, f"lambda = {it.lambda_:g}{halved}"),
            ("link", "U", "change"),
            *self._by_link(prices, prices.tolist(), change.tolist()),
            _pens(change < 0, _LOWERED) | _pens(change > 0, _RAISED),
        )

    def _route(self, it: Iteration, before: Iteration | None) -> Slide:
        problem, relaxed = self.problem, it.relaxed
        routes = self._relaxation.routes(relaxed.choice)
        moved = relaxed.choice != (before.relaxed.choice if before else relaxed.choice)
        paid = self._relaxation.volume * relaxed.route_price
        order = np.lexsort((-self._relaxation.volume, -paid, ~moved)).tolist()
        rows = [
            (
                problem.pair(d := problem.demands[k]),
                d.volume,
                route_words(problem, d, routes[k]),
                float(relaxed.route_price[k]),
                "new" * int(moved[k]),
            )
            for k in order
        ]
        example = "There are no pairs to route"
        if order:
            terms = (
                amount(it.multipliers[i] + problem.links[i].unit_cost) for i in routes[order[0]]
            )
            example = f"price({rows[0][2]}) = sum of U = {' + '.join(terms) or 0}"
            example += f" = {amount(rows[0][3])}" * (len(routes[order[0]]) > 1)
        return Slide(
            "Route each pair",
            "Each pair takes the cheapest of its candidate routes at these prices, ignoring the "
            f"others. {counted(int(moved.sum()), 'pair')} changed route.",
            (example, f"routing = sum of traffic x price = {amount(paid.sum())}"),
            ("pair", "traffic", "route", "price", ""),
            rows,
            [routes[k] for k in order],
            _pens(relaxed.load > 0, _LOADED)
            | {
                i: ROUTE._replace(name="new routes")
                for k in np.flatnonzero(moved)
                for i in routes[k]
            },
        )

    def _circuits(self, it: Iteration) -> Slide:
        relaxed, prices = it.relaxed, it.multipliers
        value, capacity = relaxed.link_value, relaxed.capacity
        cost = value + prices * capacity
        example = "cost - U x capacity is below 0 nowhere, so no link buys a circuit"
        if (value < 0).any():
            k = int(value.argmin())
            example = (
                f"{self._pair(k)}: cost - U x capacity = {amount(cost[k])} - {amount(prices[k])} "
                f"x {amount(capacity[k])} = {amount(value[k])}"
            )
        total = float(value.sum())
        return Slide(
            "Choose circuits",
            "Each link buys the circuit that earns most, or none. With the routing that gives "
            "the dual: no design on these routes costs less.",
            (
                example,
                f"dual = routing + links = {amount(relaxed.dual - total)} {'+-'[total < 0]} "
                f"{amount(abs(total))} = {amount(relaxed.dual)}; best so far {amount(it.lower)}",
            ),
            ("link", "U", "capacity", "cost", "value"),
            *self._by_link(
                -value, prices.tolist(), capacity.tolist(), cost.tolist(), value.tolist()
            ),
            _pens(capacity > 0, _BOUGHT),
        )

    def _overloads(self, it: Iteration) -> Slide:
        slope, load, capacity = it.subgradient, it.relaxed.load, it.relaxed.capacity
        example = "g = load - capacity = 0 on every link"
        if slope.any():
            k = int(slope.argmax() if (slope > 0).any() else slope.argmin())
            example = (
                f"g({self._pair(k)}) = load - capacity = {amount(load[k])} - "
                f"{amount(capacity[k])} = {amount(slope[k])}"
            )
        return Slide(
            "Find the overloads",
            "Routes and circuits were chosen apart, so they disagree; the difference is the "
            f"subgradient g. Overloaded: {counted(int((slope > 0).sum()), 'link')}.",
            (example, f"|g|^2 = sum of g x g = {amount((slope**2).sum())}"),
            ("link", "load", "capacity", "g"),
            *self._by_link(slope, load.tolist(), capacity.tolist(), slope.tolist()),
            _pens(slope < 0, _LOWERED._replace(name="spare"))
            | _pens(slope > 0, FAILED._replace(name="overloaded")),
        )

    def _repair(self, it: Iteration) -> Slide:
        load = it.relaxed.load
        leases = [
            lease_for(self.problem, link, x)
            for link, x in zip(self.problem.links, load.tolist(), strict=True)
        ]
        labels = [lease.label if lease else "too large" for lease in leases]
        costs = [lease.cost if lease else None for lease in leases]
        design = design_if_feasible(self.problem, self._relaxation.routes(it.relaxed.choice))
        verdict = "a new best design" if it.upper < it.upper_before else "no gain"
        return Slide(
            "Repair",
            "Keep these routes, and give each link the cheapest circuits that fit its load. That "
            "is a real design, so its cost is an upper bound.",
            (
                f"cost = sum of the links' costs = {amount(design.cost)}"
                if design
                else "A load is above the largest circuit, so this gives no design",
                f"upper = min({_bound(it.upper_before)}, {_bound(it.repair_cost)}) = "
                f"{_bound(it.upper)}: {verdict}",
                "The upper bound started as the cost of every pair's first route"
                * (it.number == 1),
            ),
            ("link", "load", "circuits", "cost"),
            *self._by_link(load, load.tolist(), labels, costs),
            design_pens(design) or _pens(load > 0, _LOADED),
            {i: FAILED._replace(name="too large") for i, lease in enumerate(leases) if not lease},
        )

    def _step(self, it: Iteration) -> Slide:
        old, new, slope = it.multipliers, it.next_multipliers, it.subgradient
        sentence = (
            "Raise the price where a link is overloaded, and lower it, not below 0, where "
            "capacity is spare. The wider the gap, the longer the step."
        )
        formula: tuple[str, ...] = (f"upper = {_bound(it.upper)}, lower = {amount(it.lower)}",)
        if it.stop_reason:
            sentence = f"No step is taken: {it.stop_reason}."
        else:
            k, norm, dual = int(np.abs(new - old).argmax()), (slope**2).sum(), it.relaxed.dual
            target = it.step * norm / it.lambda_ + dual
            formula = (
                "step = lambda x (upper - dual) / |g|^2",
                f"     = {it.lambda_:g} x ({amount(target)} {'-+'[dual < 0]} {amount(abs(dual))}) "
                f"/ {amount(norm)} = {it.step:.4g}",
                f"U({self._pair(k)}) = max(0, U + step x g) = max(0, {amount(old[k])} + "
                f"{it.step:.4g} x {amount(slope[k])}) = {amount(new[k])}",
            )
        return Slide(
            "Take the step",
            sentence,
            formula,
            ("link", "U", "g", "new U"),
            *self._by_link(np.abs(new - old), old.tolist(), slope.tolist(), new.tolist()),
            _pens(new < old, _LOWERED) | _pens(new > old, _RAISED),
        )


def closing_slide(result: Result) -> Slide:
    """The end of the demo."""
    header, *rows = links_grid(result.problem, result.design)
    return Slide(
        "The published result",
        "This is the design that the thesis printed in 1990. Its gap is wide: either the bound "
        "is weak or money is left on the table. Press enter to improve it.",
        (
            f"cost = {amount(result.cost)}, lambda = {result.history[-1].lambda_:g}",
            f"error bound = (upper - lower) / upper = ({amount(result.cost)} - "
            f"{amount(result.lower_bound)}) / {amount(result.cost)}",
            f"            = {percent(result.gap, 4)}",
        ),
        header,
        rows,
        [(index,) for index in result.design.leases],
        design_pens(result.design),
    )


def _pens(where: np.ndarray, pen: Pen) -> dict[int, Pen]:
    return dict.fromkeys(np.flatnonzero(where).tolist(), pen)


def _bound(value: float) -> str:
    return amount(value) if math.isfinite(value) else "none"
