"""Everything about the search for whole routes that was chosen by measuring.

docs/internals/search.md says how they were chosen, and how to try others.
A *leg* is one route to find, and work is in the kernel's units.
"""

from dataclasses import dataclass, field

from trunkline.core.search.kernel.data import Moves
from trunkline.core.support.tunable import Count, Positive, Share, Tunable


@dataclass(frozen=True)
class TreeParameters(Tunable):
    """The search of trees. A *sweep* moves each site once; heat is a share of a link's price."""

    fewest_sites: int = 10
    busiest_site: float = 0.5  # of a trunk: if the median site has more traffic, trees do not suit
    least_share: Share = 0.1  # of the work; the more sites, the less that moving single routes does
    share_per_site: float = 1 / 150
    most_share: Share = 0.8
    setting_up: float = 150  # work for each pair of sites, with less than which trees get it all
    sites_to_set_up: int = 300  # but only past so many sites
    kept: Count = 6  # trees to go on from
    most_sites_to_compare: int = 100  # larger problems go on from the best tree alone
    most_demands_to_compare: int = 1000

    first_sweeps: Count = 5
    least_sweeps: Count = 32  # in each later cycle
    sweeps_per_site: float = 1 / 3
    growth: Positive = 1.015
    stale_cycles: Count = 40
    stages: Count = 16
    refine_every: Count = 4  # cycles; the others melt the backbone
    least_melting_heat: Positive = 0.15
    most_melting_heat: Positive = 0.45
    least_refining_heat: Positive = 0.03
    most_refining_heat: Positive = 0.08
    heat_per_sweep: Positive = 0.004  # the most for the second cycle, which may be the last
    cold: Positive = 0.008

    # Early in a cycle, prices are averaged over loads within a factor of e to this power.
    first_blur: float = 0.5  # in the first two cycles, which on a large problem are all
    least_melting_blur: float = 0.15
    most_melting_blur: float = 0.6
    least_refining_blur: float = 0.05
    most_refining_blur: float = 0.25
    sharp_from: Positive = 0.9  # the share of a cycle after which prices are true
    leeway: float = 0.25  # some cycles take loads as less by about this: loops may carry the rest
    leeway_from_demands: float = 4  # for each site: with fewer, loops gain little


@dataclass(frozen=True)
class ShortlistParameters(Tunable):
    """Which links the search keeps to, where nearly all are of no use."""

    few_links: int = 2000  # so many are all kept
    links_per_demand: float = 3  # and so are these, without shared backups
    first_links_per_site: float = 5  # first routes on more are found again, on the chosen links
    neighbours: Count = 12
    hubs_per_site: Count = 4
    neighbours_when_sharing: Count = 5  # each link then has a load for each other's failure
    hubs_per_site_when_sharing: Count = 2


@dataclass(frozen=True)
class StartParameters(Tunable):
    """The networks that cycles begin from. `kernel.moves.try_move` explains the weight."""

    most_sites_to_build: int = 100  # past this, a design that is given is the only start
    given_heat: Positive = 1.0  # of the usual
    given_weight: float = 1.0
    tree_heat: Positive = 0.45  # an annealed tree needs only a few routes moved off it
    fewest_legs_for_cool_trees: int = 150  # the best small meshes are far from any tree
    tree_weight: float = 0.8  # the most; trees and hubs live on detours, which weight punishes
    mesh_weight: float = 5.0
    hub_weight: float = 0.7
    hub_starts: int = 2
    hub_margin: float = 1.15  # times the best estimate, for hubs to be worth a try
    most_sites_to_estimate: int = 300  # past this it takes too long, and most hubs do best
    mesh_neighbours: Count = 4  # in the estimate of a mesh
    relaxation_from: float = 1e6  # work; until then the relaxation is far from settled
    relaxation_growth: float = 3.0  # it is a new start whenever the work has grown so much
    least_rounding: Share = 0.25  # of a trunk, from which the relaxation's capacity is rounded up
    most_rounding: Share = 0.35

    # While a network is built, a trunk costs a share of its price, since later demands fill it.
    legs_per_trunk_share: float = 15  # the share is this over the legs
    least_trunk_share: Share = 0.007
    most_trunk_share: Share = 0.02
    building_reach: Count = 12  # as in Moves
    disorder: float = 0.3  # short legs are placed first, but for a factor of e to about this power


@dataclass(frozen=True)
class PolicyParameters(Tunable):
    """Which cycle comes next, and how long it is."""

    first_work: Positive = 2500  # for each leg: short, so that there is soon a good design
    growth: Positive = 2.5  # of the cycles, from each round to the next
    survivors: Share = 0.5  # of the starts, likewise
    # Past the longest cycle, more cycles do better than longer ones.
    most_work_per_pair: Positive = 3000  # of legs
    least_work_per_pair: Positive = 500
    usual_longest: Positive = 25e6  # if it lies between those
    sharing_work: Positive = 20_000  # for each leg: with shared backups the start decides most
    least_sharing_work: Positive = 2e6
    favour: Share = 0.6  # the chance that a cycle after the race is the best start's
    go_on_from: Share = 0.6  # of all the work: later cycles go on from their start's best design
    stale_cycles: Positive = 40  # of the longest, without a better design, before a search stalls
    repeats: Positive = 12  # or so many that arrive at the best again
    patient_from: Count = 40  # legs: larger problems go on giving


@dataclass(frozen=True)
class CoolingParameters(Tunable):
    """One cycle. Temperatures are shares of what a link in use typically costs."""

    hot: Positive = 0.4
    cold: Positive = 0.012
    steps: Count = 40
    reheat_skips: Share = 0.3  # of the way down, when a cycle goes on from a design
    work_for_heat: Positive = 30_000  # for each leg: a cycle with less starts part of the way down
    haste_power: float = 0.3
    quench: Share = 0.04  # the end of a cycle, which minimises the cost alone
    legs_per_weight: Positive = 200
    least_weight: float = 0.2
    last_weight: float = 0.07  # of the first
    toll_per_weight: float = 0.7  # the least toll; `kernel.routes.search_route` explains tolls
    most_least_toll: float = 0.8
    toll_span: float = 2.0  # tolls range over e to this power, and more by the weight
    most_extra_span: float = 1.2
    stricter: Positive = 1.4  # penalties rise by this at a step that ends with an overload

    # Small problems get many cycles that differ from each other.
    small: int = 150  # legs
    weight_spread: float = 1.0  # by e to this power, either way
    cooler_spread: float = 1.0
    hotter_spread: float = 0.3


@dataclass(frozen=True)
class SearchParameters(Tunable):
    """One object for each part of the search."""

    trees: TreeParameters = field(default_factory=TreeParameters)
    shortlist: ShortlistParameters = field(default_factory=ShortlistParameters)
    starts: StartParameters = field(default_factory=StartParameters)
    policy: PolicyParameters = field(default_factory=PolicyParameters)
    cooling: CoolingParameters = field(default_factory=CoolingParameters)
    moves: Moves = field(default_factory=Moves)


USUAL = SearchParameters()
