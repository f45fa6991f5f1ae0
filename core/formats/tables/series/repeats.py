"""Several rows for one pair and time, which may be parts of its traffic or the same one again."""

import numpy as np
from numpy.typing import NDArray

from trunkline.core.errors import InputError
from trunkline.core.formats.tables.cells.volumes import DAY, HOUR
from trunkline.core.formats.tables.series.gathering import Gathered
from trunkline.core.formats.tables.table import Table
from trunkline.core.support.arrays import Floats
from trunkline.core.support.text import counted

_LAST_CLOCK_CHANGE = 4 * HOUR


def without_repeats(
    table: Table, found: Gathered, cell: NDArray[np.intp], local: Floats | None
) -> Floats:
    """Each entry's value, or NaN if another in its `cell` stands for it. The rest add up.

    `local` has the entries' times, if those have days and no zones.
    """
    crowded = np.flatnonzero((np.bincount(cell)[cell] > 1) & ~np.isnan(found.value))
    order = crowded[np.lexsort((found.value[crowded], found.kind[crowded], cell[crowded]))]
    is_twin = (np.diff(cell[order]) == 0) & (np.diff(found.kind[order]) == 0)
    lesser, greater = order[:-1][is_twin], order[1:][is_twin]
    if not lesser.size:
        if np.any(np.diff(cell[order]) == 0):
            table.note("a pair's rows of one time differ in other columns, and are added up.")
        return found.value
    differs = found.value[lesser] != found.value[greater]
    first = differs.argmax()
    one, other = sorted(found.row[[lesser[first], greater[first]]])
    rows = f"rows {one} and {other}" if one != other else f"two columns of row {one}"
    when = found.times[found.start[lesser[first]]]
    repeat = f"{counted(lesser.size, 'sample')} with the pair and time of another (first: {rows})"
    if not differs.any():
        table.note(f"{repeat}. The traffic is the same too, so it counts once.")
    elif local is not None and _is_clock_change(local[lesser], lesser, greater):
        table.note(f"{repeat}, as when the clocks go back. The larger counts.")
    elif ":" not in when or 2 * len(np.unique(found.start[lesser])) > len(found.times):
        table.note(f"{repeat}. They are taken for parts of its traffic, and added up.")
        return found.value
    else:
        raise InputError(
            f"{table.place}: {rows} give different traffic for one pair at {when}. Keep one, or, "
            "if they add up, tell them apart in a column such as 'class'"
        )
    values = found.value.copy()
    values[lesser] = np.nan
    return values


def _is_clock_change(times: Floats, lesser: NDArray[np.intp], greater: NDArray[np.intp]) -> bool:
    """Whether all are twice within one small hour of a Sunday."""
    is_sunday = times[0] // DAY % 7 == 3  # 1970 began on a Thursday
    is_night = is_sunday and times[0] % DAY < _LAST_CLOCK_CHANGE
    return bool(is_night and np.ptp(times) < HOUR and not np.intersect1d(lesser, greater).size)
