"""The search kernel under numba. Importing this module needs the `fast` extra."""

from functools import cache
from typing import Any

from trunkline.core.search.kernel import entry
from trunkline.core.support.compiling import Handle, _HandleType, compile_entries

# A cache that an earlier release filled names the type here, and could not be renewed without it.
__all__ = ["Handle", "_HandleType", "compiled_kernel"]

_ENTRY_POINTS = ("anneal", "clear", "construct", "finish_construction", "keep_routes", "rebuild")


@cache
def compiled_kernel() -> Any:
    """The kernel's entry points, compiled or loaded from the cache."""
    return compile_entries(entry, _ENTRY_POINTS)
