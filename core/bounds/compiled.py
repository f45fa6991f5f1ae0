"""The loops of the bound's steps under numba. Importing this module needs the `fast` extra."""

from functools import cache
from types import SimpleNamespace
from typing import Any

import numba
import numpy as np
from numba import extending

from trunkline.core.bounds.steps import cells
from trunkline.core.support.compiling import has_cache

for helper in (cells.taken, cells.leaning, cells.untangle):
    extending.register_jitable(fastmath=True, error_model="numpy")(helper)


@cache
def compiled_kernel() -> Any:
    """The loops, compiled or loaded from the cache.

    They sum in whichever order is quickest, which is sound because no step is trusted.
    """
    whole, line, table = (
        np.zeros(1, np.int64),
        np.zeros(1, np.float32),
        np.zeros((1, 1), np.float32),
    )
    rows = cells.Cells(whole, whole, whole, table, table, table, whole, line[0])
    values = cells.Values(table, table, line, line, line)
    examples = {
        cells.fill_cells: (rows, values, line, line, line),
        cells.add_entries: (whole, whole, *np.zeros((3, 1))),
        cells.spread_cells: (rows, line, table, table),
    }
    found = {}
    for loop, arguments in examples.items():
        signature = tuple(map(numba.typeof, arguments))
        found[loop.__name__] = numba.njit(signature, cache=has_cache(), fastmath=True)(loop)
    return SimpleNamespace(**found)
