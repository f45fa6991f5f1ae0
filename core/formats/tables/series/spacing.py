"""The interval between samples, as far as their times show it."""

from typing import NamedTuple

import numpy as np

from trunkline.core.formats.tables.cells.volumes import DAY, HOUR
from trunkline.core.formats.tables.series.gathering import Codes
from trunkline.core.support.arrays import Floats

_JITTER = 0.1  # of a step, by which a poll may be early or late
LEAST_STEP = 10.0  # times that are closer are those of single flows
LONGEST_ROUND = 60.0  # that a poller takes to ask for every series
_LONGEST_POLL = 16 * 60.0  # samples that are further apart do not stand for the time between
_STAGGERED = 1.5  # times in all, for each time of the fullest series


class Spacing(NamedTuple):
    """The `step` between samples, or 0 if they are uneven, and the `least` within any series.

    `at` has each entry's time. Where series were polled in turn, it is that of the whole round.
    """

    step: float
    least: float
    at: Floats


def spacing_of(series: Codes, at: Floats) -> Spacing:
    """How the entries of these series are spaced."""
    order = np.lexsort((at, series))
    goes_on = np.diff(series[order]) == 0
    pauses = np.diff(at[order]) * goes_on
    own, shared = pauses[pauses > 0], _even_step(np.diff(np.unique(at)))
    least = float(own.min(initial=np.inf))
    if shared and (shared >= LONGEST_ROUND or least < 2 * shared):
        # Series that take turns may each count a step, or the whole round.
        return Spacing(shared if least < 1.5 * shared or not own.size else 0.0, least, at)
    if not (step := _even_step(own)):
        return Spacing(0.0, least, at)
    firsts = np.flatnonzero(np.append(True, ~goes_on))
    rounds = np.append(0, np.cumsum(np.rint(pauses / step)))
    opening = np.rint((at[order[firsts]] - at.min()) / step) - rounds[firsts]
    rounds += np.repeat(opening, np.diff(firsts, append=len(at)))
    together = np.empty_like(at)
    together[order] = at.min() + rounds * step
    return Spacing(step, least, together)


def _even_step(pauses: Floats) -> float:
    """The usual pause, if the others are gaps of whole steps. Else 0."""
    if not pauses.size or pauses.min() < LEAST_STEP:
        return 0.0
    step = float(np.median(pauses[pauses < 1.5 * pauses.min()]))
    if abs(step - (minutes := 60.0 * round(step / 60))) <= 0.02 * step:
        step = minutes
    if abs(step - DAY) <= HOUR:  # a day on which the clocks change
        step = DAY
    if pauses.size == 1 and DAY % step and step % DAY:  # they may have changed in this one pause
        return 0.0
    steps = np.rint(pauses / step)
    # Old samples are often merged into longer ones, which must not pass for gaps.
    is_coarser = (steps[1:] > 1) & (steps[1:] == steps[:-1])
    is_even = np.abs(pauses / step - steps).max() <= _JITTER and not is_coarser.any()
    return step if is_even and 2 * np.count_nonzero(steps == 1) >= steps.size else 0.0


def rounds_of(series: Codes, at: Floats, most: int) -> Floats | None:
    """Where series were measured at times of their own: the time of each entry's round.

    A round is as long as a series' usual pause, or as gives at `most` so many rounds.
    """
    order = np.lexsort((at, series))
    pauses = np.diff(at[order]) * (np.diff(series[order]) == 0)
    count, is_new = len(np.unique(at)), pauses > 0
    own = np.bincount(series[order][1:][is_new], minlength=1).max() + 1
    step = float(np.median(pauses[is_new])) if is_new.any() else np.inf
    if count <= most and (count < _STAGGERED * own or step > _LONGEST_POLL):
        return None
    step = max(min(step, _LONGEST_POLL), float(np.ptp(at)) / max(most - 2, 1))
    return np.asarray(at.min() + np.floor((at - at.min()) / step + _JITTER) * step)


def sparser_series(amounts: Floats) -> int:
    """How many series have data only at every second time, or every third, and so on."""
    count = 0
    for row in amounts:
        pauses = np.diff(np.flatnonzero(row > 0))
        count += bool(pauses.size > 1 and pauses[0] > 1 and not np.ptp(pauses))
    return count


def month_lengths(times: Floats) -> Floats | None:
    """The seconds in each month, if these times are the starts of several."""
    days = np.rint(times / DAY).astype(np.int64).astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    if len(np.unique(months)) < max(len(times), 2) or (months != days).any():
        return None
    is_monthly = np.diff(months).astype(np.int64).min() == 1
    return ((months + 1) - days).astype(np.float64) * DAY if is_monthly else None
