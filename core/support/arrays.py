"""Names for the arrays that the methods work on."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def groups_of(values: Floats | Ints) -> list[Ints]:
    """The positions of each distinct value."""
    order = np.argsort(values, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(values[order])) + 1) if len(order) else []


def twelve_digits(values: Floats) -> Floats:
    """Rounded to twelve digits, so that 0.1 + 0.2 does not pass a capacity of 0.3. NaN stays."""
    with np.errstate(divide="ignore", invalid="ignore"):
        places = np.clip(11 - np.floor(np.log10(np.abs(values))), -22, 22)
        up, down = 10.0 ** np.maximum(places, 0), 10.0 ** np.maximum(-places, 0)
        return np.where(places < 22, np.rint(values * up / down) * down / up, values)
