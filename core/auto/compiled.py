"""The kernels of a search for whole routes under numba. Importing this needs the `fast` extra.

They are compiled together, so that once any run has filled the cache, all runs are quick.
"""

from functools import cache
from types import SimpleNamespace
from typing import Any

from trunkline.core.backups.chains.kernel import entry as chains
from trunkline.core.search import compiled as search
from trunkline.core.support.compiling import Handle, compile_entries

__all__ = ["Handle", "compiled_kernel"]


@cache
def compiled_kernel() -> Any:
    """The entry points of ruin and recreate, and as `chains` those of the sketch."""
    routes = search.compiled_kernel()
    return SimpleNamespace(**vars(routes), chains=compile_entries(chains, ("anneal", "blur")))
