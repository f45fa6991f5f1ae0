"""The metric kernel under numba. Importing this module needs the `fast` extra."""

from functools import cache
from typing import Any

from trunkline.core.metric.kernel import entry
from trunkline.core.support.compiling import Handle, compile_entries

__all__ = ["Handle", "compiled_kernel"]

_ENTRY_POINTS = ("stage", "attempt", "conclude", "rescore")


@cache
def compiled_kernel() -> Any:
    """The kernel's entry points, compiled or loaded from the cache."""
    return compile_entries(entry, _ENTRY_POINTS)
