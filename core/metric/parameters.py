"""Everything about the metric search that was chosen by measuring."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Parameters:
    """Temperatures and slack are shares of what a typical link costs."""

    hot: float = 0.2
    cold: float = 0.01
    reheat: float = 0.4
    blur: float = 0.2
    toll: float = 0.0
    sharp_from: float = 0.9
    trust: float = 0.9
    slack: float = 0.1
    memory: float = 0.9
    reach: float = 1.2
    step: float = 0.6
    shake: float = 0.2
    inherit: float = 0.5
    stages: int = 30
    moves_per_site: float = 3000
    stale_cycles: int = 30
    w_rescale: float = 0.3
    w_tie: float = 0.05
    w_open: float = 0.2
    w_close: float = 0.2
    w_rehome: float = 2
    w_swap: float = 2
    w_merge: float = 1
    w_split: float = 0.5
    w_relocate: float = 2
    w_insert: float = 1
    w_exchange: float = 1
    w_trade: float = 1
