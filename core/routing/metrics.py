"""The network as routers see it: the links that are up, their capacities and their metrics.

Whatever routes today's network by metrics starts from `network_today`.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple, assert_never

from trunkline.core.problem import Link, Problem
from trunkline.core.routing.ways import ways_of
from trunkline.core.support.speeds import CHANNELS, bits_in
from trunkline.core.support.text import amount, counted

LARGEST_CHOSEN = 65_534
"""The largest metric that Trunkline chooses. To OSPF, one more means "avoid this link"."""

NONE_IN_SERVICE = (
    "no link has any capacity. Give the links their installed capacity, or list the circuits in "
    "service in a table named 'existing'"
)

_REFERENCE_BITS = 100e9
_METRIC_OF_THE_LARGEST = 100


class UpLink(NamedTuple):
    """A link that is up, by its position. It has its `capacity` each way.

    `metric` is for the way from its first site. A directed link has no `reverse_metric`.
    """

    link: int
    capacity: float
    metric: int
    reverse_metric: int | None


class Network(NamedTuple):
    """The links that are up, in the problem's order, and notes on what was assumed of them."""

    links: tuple[UpLink, ...]
    notes: tuple[str, ...]

    @property
    def metrics(self) -> dict[int, tuple[int, int | None]]:
        """Each link's metric and reverse metric, by its position."""
        return {up.link: (up.metric, up.reverse_metric) for up in self.links}


def capacity_today(link: Link) -> float:
    """What is installed or in service."""
    return link.installed + sum(held.quantity * held.capacity for held in link.existing)


def has_network_today(problem: Problem) -> bool:
    """Whether any link has capacity installed or in service."""
    return any(capacity_today(problem.links[index]) for index in problem.standing_links)


def network_today(problem: Problem) -> Network:
    """The links that have capacity installed or in service, and are allowed."""
    standing = {index: capacity_today(problem.links[index]) for index in problem.standing_links}
    return network_with(problem, standing)


def network_with(problem: Problem, capacities: Mapping[int, float]) -> Network:
    """As `network_today`, if the links at these positions had these capacities, as in a design.

    A link with no `reverse_metric` has the same metric both ways.
    """
    having = [index for index in sorted(capacities) if capacities[index] > 0]
    up = {index: capacities[index] for index in having if problem.links[index].allowed}
    lacking = [index for index in up if problem.links[index].metric is None]
    ruled, rule = _by_rule(problem, lacking, up) if lacking else ({}, "")
    links, one_way = [], ways_of(problem).one_way
    for index, capacity in up.items():
        link = problem.links[index]
        metric = link.metric or ruled[index]
        reverse = None if one_way else link.reverse_metric or metric
        links.append(UpLink(index, capacity, metric, reverse))
    notes = []
    if ruled:
        whose = "any link" if len(ruled) == len(up) else f"{len(ruled)} of the {len(up)} links"
        notes.append(
            f"No metric is given for {whose}, so metric_rule '{problem.metric_rule}' gives one: "
            f"{rule}."
        )
    if one_way and any(problem.links[index].reverse_metric for index in up):
        notes.append("Links are directed, so reverse_metric is not used.")
    if barred := len(having) - len(up):
        notes.append(f"Taken to be down: {counted(barred, 'link')} with capacity but not allowed.")
    return Network(tuple(links), tuple(notes))


def with_metrics(problem: Problem, metrics: Mapping[int, tuple[int, int | None]]) -> Problem:
    """The problem in which the links at these positions have a metric and a reverse metric."""
    links = list(problem.links)
    for index, (metric, reverse) in metrics.items():
        if reverse == metric and links[index].reverse_metric is None:
            reverse = None
        links[index] = replace(links[index], metric=metric, reverse_metric=reverse)
    return replace(problem, links=tuple(links))


def unheeded(problem: Problem) -> Iterator[str]:
    """Notes on what the problem asks that routers cannot do."""
    if listing := sum(bool(demand.routes) for demand in problem.demands):
        yield f"Routers do not keep to the routes that are listed for {counted(listing, 'demand')}."


def _by_rule(
    problem: Problem, links: list[int], capacities: Mapping[int, float]
) -> tuple[dict[int, int], str]:
    """The metrics of these links, and the rule in words."""
    match problem.metric_rule:
        case "bandwidth":
            reference, words = _reference_bandwidth(problem, max(capacities.values()))
            return {index: whole_metric(reference / capacities[index]) for index in links}, words
        case "distance":
            problem.check_measured(links, "metric_rule 'distance'")
            return {
                index: whole_metric(problem.links[index].distance) for index in links
            }, "its distance"
        case "hops":
            return dict.fromkeys(links, 1), "1"
        case unknown:
            assert_never(unknown)


def _reference_bandwidth(problem: Problem, largest: float) -> tuple[float, str]:
    """The capacity whose metric is 1, and the rule in words.

    Without a unit only the capacities' ratios are known, so the metrics keep those. Channels that
    only a tariff implies are just numbers.
    """
    is_implied = problem.unit == CHANNELS and not problem.traffic_unit
    if not is_implied and (bits := bits_in(problem.unit)):
        return _REFERENCE_BITS / bits, "100 Gbit/s divided by its capacity"
    reference = _METRIC_OF_THE_LARGEST * largest
    return reference, f"{amount(reference)} divided by its capacity, whose unit is not known"


def whole_metric(value: float) -> int:
    """The nearest metric that may be chosen."""
    return 1 if value < 1 else LARGEST_CHOSEN if value > LARGEST_CHOSEN else round(value)
