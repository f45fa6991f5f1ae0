"""The flat data that the search kernel works on: lists in CPython, arrays under numba.

A *leg* is one route to find: a demand with traffic has one, or two if it is protected.
Route k's links are `route[k * stride : k * stride + length[k]]`, and such a position is a *slot*.

Where direction matters, each link of the problem is two of the kernel's, one for each way. Such
*twins* have a load each, and are opened, priced and closed together. The first is their *owner*.

With shared backups a backup leg is *spare*. Each link then has a row of `extra`: first its normal
load, then what each failure would add to that. Risk groups and sites have fixed columns, and a
link has one while it is open.
"""

from typing import NamedTuple

Ints = list[int]
Floats = list[float]

INF = 1e300

# State.tally. The first is the seed.
WORK, REMOVED, TOUCHED, FROZEN, UNSAVED, OVERLOADED, WIDTH, FREE, MOVE, CUT = range(1, 11)
# State.value
COST, BEST = range(2)
MOVES = "around", "drop_trunk", "move_trunk", "rewire"
AROUND, DROP_TRUNK, MOVE_TRUNK, REWIRE = range(len(MOVES))


class Moves(NamedTuple):
    """The kernel's tuning, as a tuple since numba takes no dataclass. `ruin` has the moves."""

    # The chance of a move that suits only rings, and the weights of the others
    rewire: float = 0.4
    around: float = 0.30
    drop_trunk: float = 0.18
    move_trunk: float = 0.34

    # A move draws each of these from 1 up
    links_compared: int = 5  # it takes the most wasteful
    legs_around: int = 13
    legs_beside: int = 4  # one more than go from around a link that shrinks
    legs_attracted: int = 35  # one more than are looked at for a new trunk

    freeze: float = 0.5  # the chance that a link that shrinks may not grow again in that move
    own_circuit: float = 0.9  # the chance that a link's best-value circuit stands for a trunk
    small_promise: float = 0.8  # the chance of less than a trunk, where links are far smaller
    shuffle: float = 0.25  # the chance that legs go back in any order, and not largest first
    reach: int = 5  # how many of a site's nearest unused links a route may open
    any_link: float = 0.05  # the chance that it may open any


class Prices(NamedTuple):
    """Each link's step cost, as in CostTable. `trunk` is the size of its best-value circuit."""

    first: Ints
    last: Ints
    scale: Floats
    period: Floats
    period_cost: Floats
    capacity: Floats
    cost: Floats
    installed: Floats
    opening: Floats
    entry: Floats  # the least that opening the link costs
    trunk: Floats
    overload: Floats  # the penalty for passing the largest step: at once, and per unit


class Net(NamedTuple):
    """What never changes. Tables by pair of sites are indexed `a * sites + b`."""

    sites: int
    links: int
    legs: int
    stride: int
    site_disjoint: bool
    two_way: bool  # whether links have twins
    row: int  # the length of a row of `extra`; 0 without shared backups
    site_column: int  # the column of site 0, and of the first link
    link_column: int
    has_backups: bool
    weighs_reserve: bool  # whether shared backups pay toll on the reserve that they add
    a: Ints
    b: Ints
    twin: Ints  # itself, if it has none
    owner: Ints
    latency: Floats
    failure_ratio: Floats  # a load during a failure needs what this times as much needs normally
    risk_start: Ints  # link i's risk groups are risks[risk_start[i] : risk_start[i + 1]]
    risks: Ints
    member_start: Ints  # group g's links are members[member_start[g] : member_start[g + 1]]
    members: Ints
    own_traffic: Floats  # by site
    blank: Floats  # by site: its label between searches, below 0 if it carries no transit
    rate: Floats  # the least cost per unit of capacity
    unit: Floats
    circuit: Floats  # by step of the true prices: the size of the best-value step up to there
    start: Ints  # site i's links are near[start[i] : start[i + 1]], cheapest to open first
    near: Ints
    between: Ints  # by pair: the cheapest direct link, or -1
    to_go: Floats  # by pair: the least sum of rates
    hops: Ints  # by pair: the fewest links
    fastest: Floats  # by pair: the least latency
    source: Ints
    target: Ints
    volume: Floats
    worth: Floats  # the volume on which a leg pays tolls
    billed: Floats  # and unit costs
    hop_limit: Ints
    latency_limit: Floats
    is_spare: Ints
    partner: Ints  # the other leg of a protected demand, or -1
    list_start: Ints  # leg k's allowed routes are numbers list_start[k] to list_start[k + 1]
    listed_start: Ints  # allowed route r is listed[listed_start[r] : listed_start[r + 1]]
    listed: Ints


class State(NamedTuple):
    """The current design, the move under trial, and the best design."""

    tally: Ints  # counters, named in the kernel
    value: Floats  # totals, named in the kernel
    counts: Floats  # what each move has achieved
    load: Floats  # with shared backups, the normal load that needs as much capacity as the worst
    users: Ints
    paid: Floats
    room: Floats
    route: Ints
    length: Ints
    head: Ints  # the slots on each link, as a doubly linked list
    after: Ints
    before: Ints
    is_open: Ints
    open_count: Ints  # site i's links in use are open_link[start[i] :][: open_count[i]]
    open_link: Ints
    open_site: Ints
    removed: Ints  # the legs of this move
    place: Ints  # each leg's position in `removed`, or -1
    trial: Ints
    trial_length: Ints
    touched: Ints  # the links of this move, and what to restore on them
    is_touched: Ints
    old_load: Floats
    old_users: Ints
    old_paid: Floats
    old_room: Floats
    promised: Floats  # the load that a link's circuits are bought for in advance
    barred: Ints  # how many reasons there are to keep off the link
    label: Floats
    via: Ints
    depth: Ints
    delay: Floats
    seen: Ints
    frontier: Ints
    key: Floats
    best_route: Ints
    best_length: Ints
    unsaved: Ints  # the legs that differ from the best design
    is_unsaved: Ints
    extra: Floats
    old_extra: Floats  # `extra` as it was before this move
    column: Ints
    free_columns: Ints
    cut: Ints  # the columns of the failures that cut one route
    order: Ints  # room to rearrange `removed`
