"""The tuning of the search by samples."""

from dataclasses import dataclass, field

from trunkline.core.running.pacing import Length
from trunkline.core.support.tunable import Count, Positive, Share, Tunable


@dataclass(frozen=True)
class Parameters(Tunable):
    """The stages, the stand-ins, and the refitting."""

    peaks: Length = field(default_factory=lambda: Length(0.1, 8_000, 100_000))
    stand_in: Length = field(default_factory=lambda: Length(0.04, 5_000, 50_000))
    by_metrics: Length = field(default_factory=lambda: Length(0.12, 20_000, 200_000))
    refit: Length = field(default_factory=lambda: Length(0.06, 8_000, 100_000))
    exploring: Share = 0.85  # of the run, after which only the best design is worked on
    stale_stages: Count = 16  # for each 40 demands, that find nothing before it has stalled

    onward: Share = 0.5  # the chance that a stand-in's search goes on from the best design
    least_blend: Share = 0.15  # of the way from a demand's mean to its peak
    most_blend: Share = 0.6
    spread: Share = 0.2  # the most by which a fresh stand-in has too little traffic, for variety
    optimism: Share = 0.1  # the most by which any other has

    times: Count = 256  # that a refitting looks at
    looking: Share = 0.15  # of its work, spent on choosing those again
    near_links: Count = 4  # of each site, that it may add
    most_cells: Count = 8_000_000  # lanes x failures x times, past which backups are dedicated
    first_heat: Positive = 0.1  # shares of the mean price of a link in use
    last_heat: Positive = 0.003
    toll: Positive = 0.3  # on load, in a path's price, as a share of the best rate for capacity
    crowding: float = 0.05  # the same in the score of a routing
    most_lifted: Count = 12  # in a shuffle
    most_attracted: Count = 20  # demands that are tried for a promised link
    moves: dict[str, float] = field(
        default_factory=lambda: {"shuffle": 0.3, "shrink": 0.3, "close": 0.1, "swap": 0.3}
    )
