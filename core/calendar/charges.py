"""What a circuit costs from one period until another. This is the home of those rules.

Tables of spans are indexed by the first period and the last. Costs are all that is paid, over the
months of the term.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from trunkline.core.calendar.timeline import Timeline
from trunkline.core.pricing.contracts import exit_fee
from trunkline.core.pricing.offers import Offer
from trunkline.core.support.arrays import Floats
from trunkline.core.tariff import InService


def held_fees(timeline: Timeline, offer: Offer) -> Floats:
    """The fee for cancelling a circuit in service as each period begins, and 0 for never."""
    held, months = offer.source, timeline.edges[:-1].tolist()
    assert isinstance(held, InService)
    return np.array([*(exit_fee(timeline.problem, held, month) for month in months), 0.0])


def held_costs(timeline: Timeline, offer: Offer) -> Floats:
    """The whole cost of keeping it until then; infinite where it may not be cancelled."""
    rent = (offer.monthly + offer.ports.monthly) * timeline.edges
    costs = (rent + held_fees(timeline, offer)) / timeline.problem.term_months
    costs[:-1] += np.inf if offer.pinned else 0.0
    return costs


def least_term(timeline: Timeline, offer: Offer) -> float:
    """The months that a new circuit must be kept. One that gives none is for the plan's term."""
    assert not isinstance(offer.source, InService)
    return timeline.problem.term_months if offer.source.term is None else offer.source.term


def new_fees(timeline: Timeline, offer: Offer) -> Floats:
    """The fee at the end of each span of a new circuit. Nothing is charged past the last period."""
    left = (least_term(timeline, offer) - _months(timeline)).clip(0)
    left[:, -1] = 0.0
    return np.asarray(timeline.problem.cancel_share * _monthly(timeline, offer) * left)


def new_costs(timeline: Timeline, offer: Offer) -> Floats:
    """The whole cost of each span; infinite where the last period is before the first."""
    months = _months(timeline)
    paid = (_monthly(timeline, offer) + offer.ports.monthly) * months + new_fees(timeline, offer)
    paid += offer.one_off + offer.ports.one_off
    return np.where(months > 0, paid / timeline.problem.term_months, np.inf)


def _months(timeline: Timeline) -> Floats:
    return timeline.edges[1:] - timeline.edges[:-1, None]


def _monthly(timeline: Timeline, offer: Offer) -> Floats:
    return offer.monthly * timeline.price_factors[:, None]


def covering(costs: Floats) -> Floats:
    """For each span, the least cost of one that begins no later and ends no sooner."""
    longer = np.minimum.accumulate(costs[..., ::-1], axis=-1)[..., ::-1]
    least = np.minimum.accumulate(longer, axis=-2)
    return np.where(np.isfinite(costs), least, np.inf)


def shares(costs: Floats, cuts: Sequence[int]) -> Floats:
    """A price for each period, none below 0, whose sum over any span is at most its cost.

    The periods between two `cuts` have one price. From the last back, each takes all that it can.
    `costs` may be a stack of tables.
    """
    costs, count = covering(costs), costs.shape[-1]
    found, later = np.zeros((2, *costs.shape[:-1]))
    for first, end in reversed(list(pairwise(cuts))):
        inside = np.minimum(np.arange(first, count) + 1, end) - np.arange(first, end)[:, None]
        each = (costs[..., first:end, first:] - later[..., None, first:]) / np.maximum(inside, 1)
        found[..., first:end] = price = np.maximum(each.min(axis=(-2, -1)), 0.0)[..., None]
        later[..., first:] += price * inside[0]
    return np.asarray(found)


def shares_in_order(costs: Floats, order: Sequence[int]) -> Floats:
    """The same with a price for each period, where they take all that they can in this order."""
    left, found = covering(costs), np.zeros(costs.shape[:-1])
    for period in order:
        spans = left[..., : period + 1, period:]
        found[..., period] = price = np.maximum(spans.min(axis=(-2, -1)), 0.0)
        spans -= price[..., None, None]
    return found


def held_shares(costs: Floats, cuts: Sequence[int]) -> Floats:
    """The same for what a circuit in service costs above its least, from the first period on."""
    least = np.minimum.accumulate(costs[::-1])[::-1]
    found, paid = np.zeros(len(costs) - 1), float(least[0])
    for first, end in pairwise(cuts):
        each = (least[first + 1 : end + 1] - paid) / np.arange(1, end - first + 1)
        found[first:end] = max(float(each.min()), 0.0)
        paid += found[first] * (end - first)
    return found
