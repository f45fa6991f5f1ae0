"""Giving a problem the demands that its counters imply, and saying what they are worth."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from trunkline.core.analysis.estimate import Counter, Estimate, estimate, misfit, unmet
from trunkline.core.problem import ESTIMATED, Demand, Problem
from trunkline.core.routing.metrics import network_today
from trunkline.core.routing.ways import ways_of
from trunkline.core.support.text import amount, counted, percent

_MOST_NAMED = 5


def with_estimate(
    problem: Problem, sent: Mapping[int, float], received: Mapping[int, float]
) -> tuple[Problem, list[str]]:
    """The problem with estimated demands, and notes on them."""
    found = estimate(problem, sent, received)
    demands = _larger_ways(found.demands) if ways_of(problem).pooled else found.demands
    return replace(problem, demands=demands), [ESTIMATED, *_notes(problem, found)]


def _larger_ways(demands: tuple[Demand, ...]) -> tuple[Demand, ...]:
    """As from a matrix: the two ways of a pair would add up on a circuit that carries both."""
    by_size = sorted(demands, key=lambda demand: demand.volume)
    larger = {(min(d.a, d.b), max(d.a, d.b)): d for d in by_size}
    return tuple(
        replace(larger[a, b], id=str(number), a=a, b=b, read_for="sum")
        for number, (a, b) in enumerate(sorted(larger), 1)
    )


def _notes(problem: Problem, found: Estimate) -> Iterator[str]:
    counters, network = found.counters, network_today(problem)
    yield (
        f"The estimate misses its {counted(len(counters), 'counter')} by "
        f"{percent(misfit(counters))} of their sum. Peaks or percentiles of different links are "
        "not simultaneous, so counters of one moment give the best estimate."
    )
    if wrong := unmet(counters):
        named = (
            f"{_named(problem, each)} ({amount(each.measured)} measured, "
            f"{amount(each.computed)} estimated)"
            for each in wrong[:_MOST_NAMED]
        )
        more = f"; and {len(wrong) - _MOST_NAMED} more" * (len(wrong) > _MOST_NAMED)
        yield f"These counters contradict the others, or the metrics: {'; '.join(named)}{more}."
    on_links = sum(each.link is not None for each in counters)
    ways = len(network.links) * (1 if ways_of(problem).one_way else 2)
    if on_links < ways:
        yield f"Only {on_links} of the links' {ways} ways have a counter; the rest are guesses."
    if len(counters) - on_links < 2 * sum(not site.network for site in problem.sites):
        yield "Give every site's sent and received to get better loads after a failure."
    if any(problem.links[up.link].metric is None for up in network.links):
        yield (
            f"The estimate rests on the metrics of metric_rule '{problem.metric_rule}'. If the "
            "routers have others, give those in the tables, or another --metric-rule with them."
        )
    if ways_of(problem).pooled:
        yield (
            "With direction 'sum' each pair has the larger of its two ways, which overstates "
            "loads. --direction duplex keeps both."
        )


def _named(problem: Problem, counter: Counter) -> str:
    a, b = ("" if end is None else problem.sites[end].name for end in (counter.a, counter.b))
    if counter.link is None:
        return f"sent by {a}" if a else f"received by {b}"
    return f"{a} to {b} on link {problem.links[counter.link].id}"
