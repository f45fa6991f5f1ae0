"""What can be tuned in the calendar."""

from dataclasses import dataclass, field

from trunkline.core.running.pacing import Length
from trunkline.core.support.tunable import Count, Positive, Share, Tunable


@dataclass(frozen=True)
class Effort(Tunable):
    """How hard to look for a link's schedule.

    Beams from `first_width` to `last_width` are tried until one proves its schedule the best. Where
    the need is above `most_trunks` of the circuit with the best rate, all but `spare_trunks` of
    those are leased outright.
    """

    first_width: Count
    last_width: Count
    most_trunks: Count
    spare_trunks: int


@dataclass(frozen=True)
class BeamParameters(Tunable):
    """None of these changes what a calendar costs, if its schedules are proved."""

    exact: Effort = field(default_factory=lambda: Effort(6, 12_000, 60, 4))
    rough: Effort = field(default_factory=lambda: Effort(2, 2, 3, 1))
    widening: Count = 14
    most_peaks: int = 3  # for each of which a wider beam has a lower bound of its own
    most_circuits_placed: Count = 400  # one by one
    most_held_singly: Count = 16  # circuits of one row in service; more are cancelled in lots
    most_cells: Count = 1_200_000  # drafts x ways to lease x periods x lower bounds
    most_floor_levels: Count = 800
    most_remembered: Count = 50_000


@dataclass(frozen=True)
class Parameters(Tunable):
    """The search's stages and prices, and the bound's blocks."""

    day_one: Length = field(default_factory=lambda: Length(0.12, 4_000, 100_000))
    whole_term: Length = field(default_factory=lambda: Length(0.12, 4_000, 50_000))
    block: Length = field(default_factory=lambda: Length(0.015, 2_000, 10_000))
    by_metrics: Count = 4  # times as much work for each demand
    first_periods: Count = 3  # of the coarsest timeline
    most_periods: Count = 12  # of the finest
    wanted_periods: Count = 8  # up to which it is made finer even if the search has not settled,
    refine_after: Share = 0.45  # after this share of what is left of the run
    shakes_before_refining: int = 2  # that find nothing
    least_gain: Share = 0.0005  # of the cost, that makes the other blocks worth another try
    leeway: Share = 0.003  # by which a calendar may be dearer than the best, and be gone on from
    stale_shakes: Count = 2  # for each demand, that find nothing before it has stalled
    least_shakes: Count = 12
    shakes_at_shared_prices: Share = 0.3
    forgotten: Share = 0.4  # of the links, whose needs in other periods the other shakes leave out
    noise: float = 0.12  # and the spread of their links' prices
    costing: float = 3e-5  # seconds for each link in service and demand, in each period,
    most_first_costing: float = 0.4  # until that has been measured
    tidying_share: Share = 0.04  # for putting back metrics
    most_tidying_tries: int = 200

    most_levels: Count = 48  # of a link's step prices
    most_periods_levelled: Count = 3
    reach: Positive = 1.2  # times the largest need so far, and then rounded up
    most_links_priced_apart: Count = 400
    length_ratio: Positive = 1.02  # within which further links share their prices

    links_in_all_blocks: Count = 2000
    fewest_blocks: Count = 3
    most_blocks: Count = 12


SCHEDULES, USUAL = BeamParameters(), Parameters()
