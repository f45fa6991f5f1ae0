"""Traffic that was measured over time."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from trunkline.core.errors import InputError
from trunkline.core.support.arrays import Floats, twelve_digits
from trunkline.core.tariff import LARGEST_NUMBER

MOST_SAMPLES = 20_000_000


def check_sample_count(place: str, pairs: int, times: int) -> None:
    """Refuse more samples than are held."""
    if pairs * times > MOST_SAMPLES:
        raise InputError(
            f"{place}: {pairs:,} pairs at {times:,} times are over the limit of "
            f"{MOST_SAMPLES:,} samples"
        )


def percentile_of(rates: Floats, percentile: float) -> float:
    """The least of the rates that this percentage of them do not exceed; 0 if all are NaN.

    That is the nearest rank, by which carriers bill.
    """
    measured = np.sort(rates[~np.isnan(rates)])
    rank = int(np.ceil(round(len(measured) * percentile / 100, 9)))
    return float(measured[max(rank, 1) - 1]) if len(measured) else 0.0


@dataclass(frozen=True, eq=False, repr=False)
class Samples:
    """One demand's `rates` at each of the `times`, with NaN where nothing was measured.

    They go with a volume of `level`, which is their `percentile`. A demand with another volume has
    them in proportion, so they grow with it. `times` are as the file spells them.
    """

    times: tuple[str, ...]
    rates: Floats
    percentile: float = 100.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "rates", rates := np.array(self.rates, dtype=float))
        rates.flags.writeable = False
        if not self.times or rates.shape != (len(self.times),):
            raise InputError(f"there are {rates.size:,} samples for {len(self.times):,} times")
        if (rates < 0).any() or (rates > LARGEST_NUMBER).any():
            raise InputError(f"a sample must be from 0 to {LARGEST_NUMBER:g}")
        if not 1 <= self.percentile <= 100:
            raise InputError(f"the percentile must be from 1 to 100, not {self.percentile:g}")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Samples):
            return NotImplemented
        is_alike = self.percentile == other.percentile and self.times == other.times
        return is_alike and np.array_equal(self.rates, other.rates, equal_nan=True)

    def __hash__(self) -> int:
        return hash((self.level, len(self.times)))

    def __repr__(self) -> str:
        return f"Samples({len(self.times)} times, level {self.level:g})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Samples, (self.times, self.rates, self.percentile)

    @cached_property
    def level(self) -> float:
        """The volume that they go with."""
        return percentile_of(self.rates, self.percentile)

    @cached_property
    def filled(self) -> Floats:
        """The rates with 0 for NaN, since what was not measured adds nothing to a link's load."""
        return np.nan_to_num(self.rates) if np.isnan(self.rates).any() else self.rates

    @cached_property
    def text(self) -> str:
        """The rates between commas, with a blank for NaN. It is kept, as autosaves ask again."""
        words = ",".join(map(repr, self.rates.tolist())) + ","
        return words.replace(".0,", ",").replace("nan", "")[:-1]

    def at(self, volume: float) -> Floats:
        """The traffic at each time, for a demand of this volume. A level of 0 cannot be scaled."""
        if volume == self.level:
            return self.filled
        if not self.level:
            return np.full(len(self.times), volume)
        return self.filled * (volume / self.level)

    def scaled(self, factor: float) -> "Samples":
        """With every rate multiplied."""
        return Samples(self.times, twelve_digits(self.rates * factor), self.percentile)


def rates_in(cells: Sequence[str]) -> Floats:
    """Saved rates, of which a blank one was not measured."""
    try:
        return np.array([float(cell) if cell else np.nan for cell in cells])
    except ValueError as error:
        raise InputError(f"the sample {str(error).partition(': ')[2]:.40} is no number") from None
