"""Everything about the search for split routes that was chosen by measuring."""

from dataclasses import dataclass, field

from trunkline.core.support.tunable import Count, Positive, Share, Tunable

_WHEN_SPARSE = {"kick": 0.14, "long": 0.08, "fewer": 0.06}
_WHEN_MESHED = {"kick": 0.04, "long": 0.38, "fewer": 0.48}


@dataclass(frozen=True)
class RegionParameters(Tunable):
    """Which links are searched together, and for how long."""

    most_links_at_once: int = 180
    stalling: float = 20_000  # work without a gain, for each pair of links, before it has stalled
    patience: float = 8000  # the same for each link of a region
    tidying: float = 40_000  # work set aside for each link, to merge parts
    fewest_sites: Count = 8
    most_sites: Count = 23
    most_widening: int = 40  # sites added to a region while an overload will not go
    fruitless_regions: float = 2  # for each loaded link, before the search has stalled
    by_distance: Share = 0.6  # the most of a region's sites that are there for being near
    first_neighbours: Count = 6  # the links at each site that first routes may take
    first_rounds: Count = 3


@dataclass(frozen=True)
class HomeParameters(Tunable):
    """When walks start from the home design, and when the home moves to a dearer one."""

    returns: Share = 0.1  # the chance that a walk which finds nothing goes back home
    care: float = 0.3  # walking, as a share of the work of judging
    most_care: int = 8  # the most steps that this adds
    weight_kept: Share = 0.5  # of the cuts' weights, by a kick
    patience: Positive = 14  # steps of walks that propose nothing, for each link, before it moves
    refuted: Count = 3  # walks whose proposals fail still teach something, so count this much less
    kicks: int = 3  # for each unit of a move's strength
    dearer: float = 0.008  # and the share by which it may then cost more than the best


@dataclass(frozen=True)
class StyleParameters(Tunable):
    """`styles` describes them. An *aim* is the share of the cost that a walk tries to save."""

    # The styles in use, and each one's share of the work whatever it has gained
    when_sparse: dict[str, float] = field(default_factory=_WHEN_SPARSE.copy)
    when_meshed: dict[str, float] = field(default_factory=_WHEN_MESHED.copy)
    meshed_from: float = 1.5  # leased links for each site
    shortest_memory: Positive = 1e6  # in work
    most_aim: Share = 0.02
    usual_aim: Share = 0.001
    no_aim: Share = 1e-5
    after_success: Positive = 1.3  # what the aim is multiplied by
    after_failure: Share = 0.985
    after_nothing: Share = 0.6
    renewals: Share = 0.02  # the chance that a walk with no aim left aims far again


@dataclass(frozen=True)
class WalkParameters(Tunable):
    """One step of the tabu search over capacities."""

    most_watched: Count = 400  # cuts that it looks at
    negligible: Positive = 3.0  # the logarithm of how much less than the greatest such a strain is
    weight_added: float = 0.3  # to each cut that fails, when it is stuck
    weight_kept: Share = 0.995
    tabu_steps: Count = 5
    upward_kicks: Share = 0.3


@dataclass(frozen=True)
class CutParameters(Tunable):
    """Finding cuts, and weighing them."""

    most_cuts: Count = 3000
    softness: Positive = 0.2  # a cut's unit of slack, as a share of a typical step of its links
    narrow: Positive = 4  # a cut of more links has a larger unit: it is less sure to hold
    broadening: float = 0.4  # by this power
    groups_per_look: int = 12
    lean: float = 0.3  # of a link's spare capacity: how far chance sways the growth of a group
    ascent_steps: int = 30  # of the tolls, before each guess but the last
    last_ascent_steps: int = 50
    guesses: int = 3
    mean_toll: Positive = 16.0  # the higher, the more traffic keeps to its cheapest path
    most_toll: Positive = 200.0
    stride: Positive = 2.0
    momentum: Share = 0.9


@dataclass(frozen=True)
class RoutingParameters(Tunable):
    """Routing on given capacities."""

    tries: Count = 3  # on the same capacities: rounding to units may succeed where it once failed
    depth: float = 0.1  # the overflow, in steps, at which routing is given up for a cut
    shallower: Share = 0.7  # of a cut's depth, that paths not yet known may take away
    most_rounds: Count = 60  # of adding paths
    paths_per_round: Count = 150
    paths_per_flow: float = 3.5  # that are kept


@dataclass(frozen=True)
class TurnParameters(Tunable):
    """How a timed run is shared between whole routes and parts: when each turn ends."""

    first_whole: Share = 0.08
    first_parts: Share = 0.25
    last_whole: Share = 0.9
    fair_trial: float = 5e6  # a first turn of parts with less work than this is made longer
    clear_gain: Share = 0.005  # the saving by which parts earn the rest of the time
    shaping: Share = 0.3  # for whole routes, where some demand must be split
    trimmed_to: Share = 0.4  # of the largest link at its sites: such a demand's size meanwhile


@dataclass(frozen=True)
class SplitParameters(Tunable):
    """One object for each part of the search."""

    regions: RegionParameters = field(default_factory=RegionParameters)
    home: HomeParameters = field(default_factory=HomeParameters)
    styles: StyleParameters = field(default_factory=StyleParameters)
    walk: WalkParameters = field(default_factory=WalkParameters)
    cuts: CutParameters = field(default_factory=CutParameters)
    routing: RoutingParameters = field(default_factory=RoutingParameters)
    turns: TurnParameters = field(default_factory=TurnParameters)


USUAL = SplitParameters()
