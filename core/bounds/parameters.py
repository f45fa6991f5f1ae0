"""Everything about the bound that was chosen by measuring. No value can make a bound false."""

from dataclasses import dataclass, field

from trunkline.core.support.tunable import Count, Positive, Share, Tunable


@dataclass(frozen=True)
class Schedule(Tunable):
    """The order of rounds. A *pace* is about the share of a link's price that a step may move.

    A *cycle* is a run of rounds at a falling pace. A *cell* is one row for one group of demands.
    """

    steps: Count = 60  # in a round
    cooling: Share = 0.65  # the pace of a round, over that of the one before
    first_pace: Positive = 0.04
    changed_pace: Positive = 0.015  # begins a cycle once the relaxation has been strengthened
    refined_pace: Positive = 0.008  # or once groups of demands have been split
    repeated_pace: Positive = 0.007  # begins any other
    last_pace: Positive = 0.0025

    # Groups of demands are split until a step has so many cells:
    first_cells: Count = 300_000  # at the start,
    quick_cells: Count = 3_000_000  # in the first cycle,
    most_cells: Count = 25_000_000  # and in the end
    priced_per_cell: Count = 12  # and while links x groups is at most so many times that

    # Shares of the bound that a cycle must gain
    gain_to_keep: Share = 0.003  # for a strengthening to stay
    gain_to_repeat: Share = 0.005  # for another cycle, in place of branching
    gain_to_go_on: Share = 0.0002  # for another cycle, where there is no branching

    most_whole_demands: int = 150  # with more, knapsacks take parts, and may be untangled
    most_transit_sites: int = 150  # with more, the sites' needs for transit are left out


@dataclass(frozen=True)
class Branching(Tunable):
    """The rounds of a branch, and the choice of how to split it."""

    most_cells: int = 600_000  # a larger relaxation is not split
    steps: Count = 30  # in a round
    splitting_pace: Positive = 0.0015  # of the round before a branch is split
    first_pace: Positive = 0.0055  # of each half's two rounds
    second_pace: Positive = 0.002
    count_bonus: float = 1.2  # how much a split by a count is preferred to one by a link's level
    least_undecided: Share = 0.1  # a count nearer to a whole number, by f x (1 - f), is not split


@dataclass(frozen=True)
class Steps(Tunable):
    """Adam's rule on the smoothed dual. Softness and speeds are multiples of the pace."""

    momentum: Share = 0.8
    memory: Share = 0.98  # of the slopes' squares
    least_slope: Positive = 0.01  # a multiplier with less moves more slowly
    warm_up: Share = 0.7  # the share of a round's steps that are left out of its mean

    level_softness: Positive = 6.0  # in a link's choice of its level
    pointing_softness: Positive = 4.0  # and of the way that it points
    leaning: Share = 0.08  # how quickly those choices come to favour the last ones
    least_leaning: Positive = 0.01
    decisiveness: Positive = 20.0  # a family goes all one way once that leads by 1 over this

    most_excused: float = 0.7  # of the supply, in the slope of the flows after a failure

    price_speed: float = 1.0  # of cuts' prices
    toll_speed: float = 0.5
    range_speed: float = 1.5  # of potentials, for each unit that they are already apart
    volume_power: float = 0.3  # small groups' potentials move faster, by this power

    # A knapsack's threshold speeds up while it lags, and slows down when it swings.
    speed_up: Positive = 1.2
    slow_down: Share = 0.7
    least_speed: Positive = 0.6
    most_speed: Positive = 12.0


@dataclass(frozen=True)
class RowChoice(Tunable):
    """Which levels of links the steps are taken on."""

    first_links_per_site: Count = 12
    new_per_site: Count = 10  # in a round
    least_mass: Share = 0.001  # a row with less is dropped


@dataclass(frozen=True)
class Separation(Tunable):
    """The search for cuts. A *side* is the group of sites that a cut surrounds."""

    new_plain_cuts: Count = 40  # in a round
    new_protected_cuts_per_site: float = 0.4  # if that is more: each protected site needs some
    least_violation: Positive = 0.005
    size_penalty: float = 0.1  # a power of the side's size, since dense cuts slow the steps
    most_overlap: Share = 0.85  # between the sides of two new cuts
    sides_combined: int = 50  # into three-way partitions

    plain_scales: Count = 4  # of capacity, at which sides are grown
    pointed_scales: Count = 2
    largest_side: Count = 40
    fewest_seeds: Count = 40
    most_cells: Count = 1_500_000  # sides x sites, at one scale


@dataclass(frozen=True)
class Pointing(Tunable):
    """Which orientations are tried, and every how many rounds their cuts are searched for."""

    most_regions: int = 3  # a mesh is cut in two, in three, and so on up to this
    fewer_sites: Share = 0.7  # a region's lesser sites have less traffic than this quantile
    more_sites: Share = 0.85  # or than this one

    local_rounds: Count = 3  # for one with under half of the sites; others have every round
    idle_rounds: Count = 5  # for one that pays nothing


@dataclass(frozen=True)
class BoundParameters(Tunable):
    """One object for each part of the bound."""

    schedule: Schedule = field(default_factory=Schedule)
    branching: Branching = field(default_factory=Branching)
    steps: Steps = field(default_factory=Steps)
    rows: RowChoice = field(default_factory=RowChoice)
    separation: Separation = field(default_factory=Separation)
    pointing: Pointing = field(default_factory=Pointing)
