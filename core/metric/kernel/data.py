"""The flat data that the metric kernel works on.

A link that is up has a *slot*. Slot s has the *arcs* 2s, from the link's first site, and 2s + 1.

Each demand belongs to a *root*, which is one of its ends, and each root has a tree of shortest
paths. Where metrics are the same both ways so are the paths, and a tree carries both: an amount is
then a complex number, real towards the root and imaginary away from it. So a network of branches
needs only the trees of its data centres.

Failures are numbered: the risk groups, then the sites if they fail, and then the slots.
"""

from typing import NamedTuple

from trunkline.core.search.kernel.data import Floats, Ints

Amounts = list[complex]
IntRows = list[Ints]
FloatRows = list[Floats]
AmountRows = list[Amounts]

FAR = 1 << 40  # the distance of a site that has no path
DOWN = 1 << 41  # the metric of an arc that is down
SITE_BITS = 10  # a key in the heap is a distance, and then a site in this many bits
SITE_MASK = (1 << SITE_BITS) - 1

TALLIES, VALUES = 10, 9
# State.tally. WIDTH counts the slots ever used, and CHANGED and FAILED the arcs in those lists.
# OVERLOADED and IDLE count settled links. TIED says whether the last search for paths met a tie.
WORK, STAMP, WIDTH, SIDE, CHANGED, FAILED, TIED, OVERLOADED, TRIAL, IDLE = range(TALLIES)
# State.value. CALM is the blurred price of the normal loads alone, and COST the true cost.
# Each unit of BREACH pays PENALTY.
SCORE, CALM, BREACH, COST, TRIAL_CALM, TRIAL_SCORE, PENDING, BLUR, PENALTY = range(VALUES)


class Net(NamedTuple):
    """What never changes. The first `guarded` roots have the protected demands."""

    sites: int
    roots: int
    guarded: int
    risk_groups: int
    groups: int  # the failures that are not of one link
    pooled: bool  # whether unit costs are paid on the larger way, and not on both
    noise: float  # by how much rounding may have raised a load
    near_trust: float  # as in Parameters
    far_trust: float
    transit: Ints
    root: Ints  # its site
    volume: AmountRows  # by root and site
    limit_start: Ints  # root r's limits are numbers limit_start[r] to limit_start[r + 1]
    limit_site: Ints
    hop_limit: Floats
    latency_limit: Floats
    latency: Floats  # by link of the problem, as are the rest
    failure_ratio: Floats  # as in CostTable
    unit: Floats
    risk_start: Ints  # link i's risk groups are risks[risk_start[i] : risk_start[i + 1]]
    risks: Ints


class State(NamedTuple):
    """The settled network, and a change on trial.

    Root r has the rows 2r and 2r + 1: one settled and one for trials. The last row is for failures.
    The loads and prices likewise have two *sides*. So a trial is accepted or dropped at no cost.
    """

    tally: Ints
    value: Floats
    link: Ints  # by slot: its position in the problem
    tail: Ints  # by arc
    head: Ints
    first: Ints  # the arcs into a site, as a linked list that ends with -1
    after: Ints
    settled: Ints  # by arc: its metric, the metric on trial, and that during a failure
    metric: Ints
    in_failure: Ints
    changed: Ints  # the arcs of the slots on trial
    failed: Ints  # and of those that have failed
    row: Ints  # by root: its settled row, and the row that holds on trial
    trial_row: Ints
    distance: IntRows  # by row and site
    via: IntRows  # an arc towards the root
    flow: AmountRows  # what the tree carries on that arc
    is_tied: IntRows  # whether it has several paths, if the row has ties
    has_ties: Ints  # by row
    breach: Floats  # by row: how far its paths pass their limits
    delta: Amounts  # by arc: the change in load, which is zero between uses
    unused: Amounts  # takes its place where a tree's loads do not count
    normal: FloatRows  # by side and arc: the load while nothing has failed
    protected: FloatRows  # the protected demands' part of that
    calm_need: FloatRows  # by side and slot: the larger normal load, and its blurred price
    calm_price: FloatRows
    need: FloatRows  # the normal load that needs as much capacity as the worst state does
    price: FloatRows
    witness: IntRows  # the failure that is worst, or -1
    no_witness: Ints
    priced: Floats  # by slot: the need that `cost` is the true price of
    cost: Floats
    is_over: Ints
    order: Ints  # the failures, those that cost most first
    urgent: Ints
    trust: Floats  # by slot: the share of its settled price that is pending
    stake: Floats  # by failure: the price of the capacity that only it is known to need
    done: Ints  # by failure: the last trial that it was routed for
    mark: Ints  # by site: the last stamp that it was among the `moved`
    moved: Ints
    crossing: Ints
    heap: Ints
    reached: Ints  # the moved sites, nearest first
    outward_ways: Ints  # by site; the rest is room for splitting one demand
    inward: Floats
    outward: Floats
    hops: Floats
    delay: Floats
