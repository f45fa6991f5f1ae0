"""Everything about the search with backups that was chosen by measuring."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from trunkline.core.backups.chains.kernel.data import Tuning
from trunkline.core.support.tunable import Count, Positive, Share, Tunable


@dataclass(frozen=True)
class Schedule(Tunable):
    """How one kind of sketch is cooled and routed. Heat is a share of a typical link's price."""

    hot: Positive
    cold: Positive
    work_per_site: Positive  # the most, for the first round's trials and the cooling after them
    growth: Positive  # of that, from each round to the next
    # The shares of all the work by which each step ends at the latest. A design that came in the
    # last third of a run would mark it as unfinished.
    trials_end: Share
    cooling_ends: Share
    routing_ends: Share
    rounds_end: Share  # a further round is begun only if it should be over by then
    polish_heat: Positive  # of the usual, for ruin and recreate
    melting_heat: Positive  # instead, where there is much work left
    polish_weight: float


_CHAINS = Schedule(
    hot=0.3,
    cold=0.025,
    work_per_site=250_000,
    growth=2.5,
    trials_end=0.04,
    cooling_ends=0.43,
    routing_ends=0.47,
    rounds_end=0.3,
    polish_heat=0.4,
    melting_heat=1.2,
    polish_weight=0.3,
)
_MESH = Schedule(
    hot=0.2,
    cold=0.03,
    work_per_site=300_000,
    growth=2,
    trials_end=0.12,
    cooling_ends=0.37,
    routing_ends=0.47,
    rounds_end=0.47,
    polish_heat=0.17,
    melting_heat=0.34,
    polish_weight=0.3,
)
_CHAIN_WEIGHTS = {"relocate": 3, "swap": 2, "cross": 3, "rehome": 2, "detach": 0.7}
_MESH_WEIGHTS = {"drop": 0.7, "add": 0.5, "resize": 0.5, "rehome": 4, "swap": 2}
_MESH_WEIGHTS |= {"split": 0.3, "insert": 0.5, "trade": 0.4}


@dataclass(frozen=True)
class ChainParameters(Tunable):
    """Sketches of chains."""

    schedule: Schedule = field(default_factory=lambda: _CHAINS)
    weights: Mapping[str, float] = field(default_factory=_CHAIN_WEIGHTS.copy)  # of the moves
    tuning: Tuning = field(default_factory=Tuning)
    core_traffic: float = 25  # a site is in the core if it has so many times the median's traffic
    most_core_sites: Count = 8
    core_share: Share = 0.85  # of all traffic must begin or end in the core, for chains to suit
    blur: Share = 0.35  # the share of a step's spare capacity that is not charged at first
    routing_passes: Count = 4
    crowding_power: Positive = 8  # a link's toll grows by this power of how full it is
    overflow_toll: float = 30  # times the usual, on what does not fit


@dataclass(frozen=True)
class RouterParameters(Tunable):
    """Routing a mesh. A *toll* is a multiple of what a unit of the link's capacity costs."""

    batch: Count = 64  # demands whose routes are looked for at once
    batches: Count = 4  # between two changes of the tolls
    passes: Positive = 80  # over all the demands, at most
    sharpness: Positive = 15  # a toll grows e-fold with a load of the capacity over this
    least_toll: Positive = 0.1
    backup_toll: Positive = 0.1  # of that, for a shared backup
    most_toll: Positive = 3
    noise: float = 0.2
    aim: Positive = (
        0.98  # of a link's capacity: above it a toll rises with time, and below it falls
    )
    pace: Positive = 5
    most_rise: float = 0.5  # these and the next are logarithms of tolls
    most_fall: float = 0.1
    first_discount: float = 3
    most_discount: float = 5
    most_surcharge: float = 3


@dataclass(frozen=True)
class MeshParameters(Tunable):
    """Sketches of meshes. Their *usual* circuit is the one nearest in size to a site's traffic."""

    schedule: Schedule = field(default_factory=lambda: _MESH)
    weights: Mapping[str, float] = field(default_factory=_MESH_WEIGHTS.copy)  # of the moves
    router: RouterParameters = field(default_factory=RouterParameters)
    most_sites: int = 130
    most_circuits: Positive = 4  # usual ones for the mean site's traffic: with more, steps are moot
    most_price_spread: float = 3  # of the median link over a short one: the flow counts links
    trials: Count = 4
    most_hubs: Share = 0.25  # of the sites, on a ring of larger circuits at the start
    first_fill: Positive = 0.85  # of a site's links at the start, without the one to spare
    reach: Positive = 5  # the mean rank of the neighbour that a move picks
    near_chance: Share = 0.6  # that the other end of a new link is such a neighbour
    busy_chance: Share = 0.2  # or any site, by its traffic. Otherwise it is two links away
    slack: float = 0.3  # of a link's price: what a move may hope to save in overloads

    # The flow
    hop_weight: Positive = 0.01  # a walk with one more link gets this much of the traffic
    balancings: int = 2
    balancing_aim: Positive = 0.85
    balancing_power: float = 1.6
    least_factor: Positive = 0.15
    most_factor: Positive = 2
    fill: Positive = 0.98  # of what a link has left after its reserve for failures
    fill_when_sites_fail: Positive = 0.94
    dedicated_fill: Positive = 0.8
    softness: Positive = 0.04  # overloads are charged from about this much below the fill
    overload_toll: Positive = 3

    # The cuts
    cut_margin: float = 0.03
    cut_toll: Positive = 3
    cut_fee: float = 0.5  # of a link's price, for each cut that is short
    cuts_per_site: Count = 6  # kept from one stage to the next


@dataclass(frozen=True)
class BackupParameters(Tunable):
    """Which problems are sketched, and what follows."""

    chains: ChainParameters = field(default_factory=ChainParameters)
    mesh: MeshParameters = field(default_factory=MeshParameters)
    fewest_sites: int = 14
    least_protected: Share = 0.3  # of the traffic
    least_links: float = 3  # candidates for each site: with fewer there is little to choose
    most_at_risk: Share = 0.2  # of the links, in risk groups, which sketches know nothing of
    most_rounds: Count = 8
    most_unrouted: Share = 0.2  # of the demands: a sketch that leaves more is of no use
    work_to_rebuild: float = 300_000  # for each demand: with more left, it also builds anew
    work_to_melt: Positive = 700_000  # likewise, for more heat, and on large networks long cycles
