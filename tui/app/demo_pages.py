"""The pages of the demo that come before its iterations and after them."""

import math
from dataclasses import replace

from trunkline.core.classic.candidates import Candidates
from trunkline.core.design import Design, build_design
from trunkline.core.problem import Problem
from trunkline.core.result import Result, gap_text
from trunkline.core.support.text import counted, grouped
from trunkline.tui.app.lesson import Slide, lease_sum
from trunkline.tui.drawing.network import design_pens


def opening_slides(result: Result) -> list[Slide]:
    """The problem, why it is hard, and what a bound is. Each pair of `result` has a direct link."""
    problem = result.problem
    candidates = [routes for _, routes in sorted(Candidates(problem, result.settings).of_all())]
    direct = build_design(problem, [routes[0] if routes else () for routes in candidates])
    ways = math.prod(
        len(routes) for d, routes in zip(problem.demands, candidates, strict=True) if d.volume
    )
    return [
        _the_problem(problem),
        _why_hard(problem, result.design, ways),
        _bounds(problem, direct),
    ]


def _the_problem(problem: Problem) -> Slide:
    demands = sorted(problem.demands, key=lambda demand: -demand.volume)
    return Slide(
        "The problem",
        f"A company has {counted(len(problem.sites), 'site')}, and each pair needs some telephone "
        "channels. A carrier leases circuits between any two sites, priced by distance. "
        "Which circuits should it lease, and which way should each pair's traffic go, so that "
        "the monthly bill is least?",
        ("Space goes on, left goes back, and up and down choose a row.",),
        ("pair", "channels"),
        [(problem.pair(demand), demand.volume) for demand in demands],
        [[i for i, k in enumerate(problem.links) if {k.a, k.b} == {d.a, d.b}] for d in demands],
        {},
        sites=[(demand.a, demand.b) for demand in demands],
    )


def _why_hard(problem: Problem, design: Design, ways: int) -> Slide:
    parts = {part for circuit in problem.links[0].tariff.circuits for part, _ in circuit.parts}
    rows = [
        (c.name, c.capacity, c.distance_cost, c.distance_cost / c.capacity)
        for c in sorted(parts, key=lambda circuit: circuit.capacity)
    ]
    power = math.floor(math.log10(ways))
    return Slide(
        "Why it is hard",
        "Circuits come in a few sizes, and a large one is far cheaper per channel. So it pays to "
        "send traffic the long way round and fill large circuits together, as on this map. But "
        "then the best route for one pair depends on the routes of all the others.",
        (
            f"A few candidate routes each give {ways / 10**power:.1f} x 10^{power} "
            "ways to route the pairs:",
            f"at a billion a second, trying them all takes {ways / 1e9 / 31_557_600:,.0f} years.",
        ),
        ("circuit", "channels", "per distance", "per channel"),
        rows,
        [()] * len(rows),
        design_pens(design, unit=problem.unit),
    )


def _design_slide(
    problem: Problem, design: Design, title: str, sentence: str, *formula: str
) -> Slide:
    leases = list(design.leases.values())
    pairs = [problem.pair(problem.links[index]) for index in design.leases]
    return Slide(
        title,
        sentence,
        formula,
        ("link", "load", "circuits", "cost"),
        [(pair, k.load, k.description, k.cost) for pair, k in zip(pairs, leases, strict=True)],
        [(index,) for index in design.leases],
        design_pens(design, unit=problem.unit),
        worked=lambda row: f"{pairs[row]}: {lease_sum(leases[row])}",
    )


def _bounds(problem: Problem, direct: Design) -> Slide:
    slide = _design_slide(
        problem,
        direct,
        "What a bound is",
        "Any design that works is an upper bound: the best one costs no more. Linking each pair "
        f"directly, as here, costs {grouped(direct.cost)}. A lower bound is a cost that no design "
        "can beat; so far we know only 0. The method pushes the two together. The best cost lies "
        "in the gap between them, so the gap says how much could still be saved.",
    )
    return replace(slide, bounds=(0.0, direct.cost))


def closing_slide(result: Result) -> Slide:
    """Where the iterations end."""
    upper, lower = grouped(result.cost), grouped(result.lower_bound)
    slide = _design_slide(
        result.problem,
        result.design,
        "The published result",
        "This is the design that the thesis printed in 1990. Its gap is wide: either the bound "
        "is weak or money is left on the table. The next page finds out which.",
        "gap = (upper - lower) / upper",
        f"    = ({upper} - {lower}) / {upper} = {gap_text(result.gap, result.method)}",
    )
    return replace(slide, bounds=(result.lower_bound, result.cost))
