"""Traffic that was measured over time."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from trunkline.core.errors import InputError

MOST_SAMPLES = 20_000_000


def check_sample_count(place: str, pairs: int, times: int) -> None:
    """Refuse more samples than are held."""
    if pairs * times > MOST_SAMPLES:
        raise InputError(
            f"{place}: {pairs:,} pairs at {times:,} times are over the limit of "
            f"{MOST_SAMPLES:,} samples"
        )


@dataclass(frozen=True, eq=False)
class Samples:
    """A row of `rates` for each of the directed `pairs` of sites, with a column for each time.

    Rates are in the problem's unit, and NaN where nothing was measured. A pair has a row for each
    of its demands. `times` are as the file spells them, and in order if they could be read.
    """

    times: tuple[str, ...]
    pairs: tuple[tuple[int, int], ...]
    rates: NDArray[np.float64]

    def __post_init__(self) -> None:
        if self.rates.shape != (len(self.pairs), len(self.times)):
            raise ValueError("the rates need a row for each pair and a column for each time")
        self.rates.flags.writeable = False

    def volumes(self, percentile: float = 100.0) -> list[float]:
        """For each row, its least sample that this percentage of its samples do not exceed.

        That is the nearest rank, by which carriers bill. A row with no samples gives 0.
        """
        measured = np.count_nonzero(~np.isnan(self.rates), axis=1)
        ranks = np.ceil(np.round(measured * percentile / 100, 9)).astype(np.intp)
        chosen = np.sort(self.rates, axis=1)[np.arange(len(ranks)), np.maximum(ranks, 1) - 1]
        return [float(rate) for rate in np.nan_to_num(chosen)]
