"""Everything about the metric search that was chosen by measuring."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from trunkline.core.support.tunable import Tunable


def _usual_weights() -> dict[str, float]:
    return {
        "rescale": 0.6,
        "divert": 0.8,
        "tie": 0.3,
        "open_link": 2.0,
        "close_link": 0.2,
        "rehome": 2.0,
        "swap": 2.0,
        "merge": 0.6,
        "split": 0.4,
        "relocate": 1.5,
        "insert": 1.0,
        "exchange": 1.0,
        "trade": 0.8,
    }


@dataclass(frozen=True)
class Parameters(Tunable):
    """Temperatures and slack are shares of the median price of the links that are up."""

    # Cycles
    tree_share: float = 0.7  # of the work, at most, for trees without protection or limits
    tree_work_per_site: float = 60_000  # with either, when a tree is only a suggestion
    trial_share: float = 0.25  # of the work, at most, for trying each kind of start once
    drafts_per_site: float = 3000  # in a full cycle
    reheat_every: int = 3  # cycles
    favour: float = 0.7  # the chance that a fresh cycle takes the best kind of start so far
    thorough_share: float = 0.8  # of the cycles that follow one which found nothing better
    stale_cycles: float = 24  # without a better design, before a tiny problem's search stalls

    # Cooling
    is_coarse: bool = False  # whether metrics are tiny, so that ties and even splits are common
    hot: float = 0.1
    cold: float = 0.01
    reheat: float = 0.6  # of `hot`, for going on from a design or a mesh
    heat_spread: float = 1.1  # once every start has been tried, heat varies by e to this power
    drafts_for_heat: float = 1500  # for each site: a cycle with fewer starts cooler
    size_power: float = 0.5  # a move of dearer links is hotter, by this power of their price
    stages: int = 30
    blur: float = 0.2  # the share of a step's spare capacity that is not charged at first
    sharp_from: float = 0.9  # the share of a cycle after which prices are true
    stricter: float = 1.5  # penalties rise by this at a stage that begins with a broken rule
    laxer: float = 0.9  # and otherwise fall by this
    desperate_from: float = 30  # times the usual penalty: prices then no longer set the temperature

    # Saving work
    slack: float = 0.2  # the mean by which a draft's guess may be too high, and it is still routed
    memory: float = 0.8  # the chance that a change that was too dear is not routed again
    near_trust: float = 0.8  # the share of a link's price that a change near it probably leaves
    far_trust: float = 0.995

    # Moves
    weights: Mapping[str, float] = field(default_factory=_usual_weights)
    recall: float = 0.9  # the share of each move's record that is kept at each stage
    least_weight: float = 0.6  # of the usual, for a move that saves nothing
    reach: float = 1.2  # the smaller, the more often a new link is a long one
    second_neighbours: float = 0.2  # the chance that it leads to a neighbour's neighbour
    busy_sites: float = 0.15  # or to an end of a busy link
    step: float = 0.6  # the largest deviation of the logarithm of a metric, in `rescale`
    shake: float = 0.2  # and that of a new link's, from the natural one
    inherit: float = 0.5  # the chance that it is instead as unusual as the link that it replaces
    by_gap: float = 0.15  # the chance that it is just low enough to draw some traffic
    added_by_gap: float = 0.5  # the same, for a link that replaces none
    focus: float = 0.5  # the chance that a move begins at a broken rule, if there is one

    def thorough(self) -> "Parameters":
        """For when the usual cycles find no more: bolder metrics, and fewer drafts passed over."""
        more = {"rescale": 2.0, "divert": 2.0, "open_link": 6.0, "close_link": 1.0}
        return replace(
            self,
            drafts_per_site=self.drafts_per_site / 3,
            drafts_for_heat=self.drafts_for_heat / 3,
            weights={**self.weights, **more},
            least_weight=1.0,
            hot=1.5 * self.hot,
            cold=3 * self.cold,
            blur=0.0,
            slack=0.5,
            memory=0.2,
            step=2.0,
            shake=0.8,
            by_gap=0.35,
        )

    def coarse(self) -> "Parameters":
        """For tiny networks, whose best designs may need several ties at once."""
        return replace(
            self,
            is_coarse=True,
            hot=4 * self.hot,
            cold=10 * self.cold,
            drafts_per_site=self.drafts_per_site / 3,
            drafts_for_heat=self.drafts_for_heat / 3,
            weights={"redraw": 4.0, "tie": 0.5, "close_link": 1.0, "rehome": 0.5, "exchange": 0.5},
            memory=0.0,
        )
