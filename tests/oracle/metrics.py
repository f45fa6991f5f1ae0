"""Routing by metrics, by listing every path and working in exact fractions."""

from collections import Counter
from fractions import Fraction

from oracle.routes import may_work


def steps(problem, metrics):
    """Each way of each link that is up, as (link, from, to, metric)."""
    for index, (there, back) in metrics.items():
        link = problem.links[index]
        yield index, link.a, link.b, there
        if problem.direction != "directed":
            yield index, link.b, link.a, back or there


def shortest_paths(problem, metrics, source, target):
    def paths(here, seen):
        if here == target:
            yield ()
        elif here == source or problem.sites[here].transit:
            for step in steps(problem, metrics):
                if step[1] == here and step[2] not in seen:
                    yield from ((step, *rest) for rest in paths(step[2], seen | {step[2]}))

    lengths = {path: sum(step[3] for step in path) for path in paths(source, {source})}
    return [path for path, length in lengths.items() if length == min(lengths.values())]


def share(path, paths):
    """The part of the traffic that takes one of the shortest paths."""
    part = Fraction(1)
    for taken in range(len(path)):
        part /= len({other[taken] for other in paths if other[:taken] == path[:taken]})
    return part


def ways(problem, demand):
    return [(demand.a, demand.b), (demand.b, demand.a)][: 2 if problem.direction == "sum" else 1]


def keeps_limits(problem, metrics):
    """Whether each shortest path is one that its demand could be pinned to."""
    return all(
        may_work(
            problem, demand, tuple(step[0] for step in path)[:: 1 if way[0] == demand.a else -1]
        )
        for demand in problem.demands
        for way in (ways(problem, demand) if demand.volume else ())
        for path in shortest_paths(problem, metrics, *way)
    )


def spread(problem, metrics, down=frozenset()):
    """The loads by (link, from), and the positions of the demands that have no path."""
    up = {index: both for index, both in metrics.items() if index not in down}
    loads, cut_off = Counter(), set()
    for number, demand in enumerate(problem.demands):
        for source, target in ways(problem, demand) if demand.volume else ():
            paths = shortest_paths(problem, up, source, target)
            if not paths:
                cut_off.add(number)
            for path in paths:
                for index, site, _, _ in path:
                    loads[index, site] += Fraction(demand.volume) * share(path, paths)
    return loads, cut_off
