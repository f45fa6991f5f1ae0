"""The flat data that tuning works on.

An *arc* is one way of a link. A *case* is the network with nothing failed, which is case 0, or in
one failure. A *row* holds the paths and flows towards one target in one case. Each row has two
*slots*, so that a trial is kept by changing slots, and dropped by not doing so.
"""

from typing import NamedTuple

Ints = list[int]
Floats = list[float]

FAR = 1 << 40
"""The distance of a node that has no path."""
DOWN = 2 * FAR
"""The metric of an arc that has failed."""
NODE_BITS = 11
NODE_MASK = (1 << NODE_BITS) - 1
MOST_AT_ONCE = 16
"""The most metrics that one move changes."""

# State.tally. The first is the seed.
WORK, STAMP, CASES, CHANGED, FEWEST, PENDING, TRIED, QUEUED, SETTLING, MOVES = range(1, 11)
# State.value
POWER, HEAT, FEE, SCALE, COST, BEST = range(6)


class Net(NamedTuple):
    """The network. Each node's arcs are chained from `first_out` and `first_in`, and end at -1.

    `sibling` leads round the arcs that are parallel. `today` are the metrics to be changed, of
    which `most_changes` may be, but none that `is_drained`. The limits are by target and node, and
    only hold for a target that `is_limited`.
    Flows that differ by less than `dust` are the same.
    """

    nodes: int
    arcs: int
    targets: int
    tail: Ints
    head: Ints
    first_out: Ints
    next_out: Ints
    first_in: Ints
    next_in: Ints
    sibling: Ints
    capacity: Floats
    latency: Floats
    today: Ints
    is_drained: Ints
    target: Ints
    is_limited: Ints
    most_hops: list[Floats]
    most_latency: list[Floats]
    most_changes: int
    largest: int
    dust: float


class Policy(NamedTuple):
    """How moves are drawn. `Parameters` says what each field means."""

    climb: float
    draws: int
    tries: int
    lower: float
    anywhere: float
    together: float
    undo: float
    blind: float
    wild: float
    stretch: float
    veto: float


class State(NamedTuple):
    """All that changes.

    By case: each arc's `metric`, `load`, `trial` load and `strain`, which add up to its `cost`.
    By slot: each node's distance `far` and the traffic `held` there, and each arc's `flow`.
    A move gives the `pending` arcs the metrics `wanted`, and has `tried` some rows.
    """

    tally: Ints
    value: Floats
    best: Ints
    metric: list[Ints]
    load: list[Floats]
    trial: list[Floats]
    strain: list[Floats]
    cost: Floats
    slot: Ints
    far: list[Ints]
    held: list[Floats]
    flow: list[Floats]
    pending: Ints
    wanted: Ints
    was: Ints
    tried: Ints
    is_tried: Ints
    mark: Ints
    is_queued: Ints
    queue: Ints
    behind: Ints
    doubtful: Ints
    nearest: Ints
    farthest: Ints
    users: Ints
    old_path: Ints
    new_path: Ints
    hops: Floats
    delay: Floats
