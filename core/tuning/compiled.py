"""Tuning's kernel under numba. Importing this module needs the `fast` extra."""

from functools import cache
from typing import Any

from trunkline.core.support.compiling import Handle, compile_entries
from trunkline.core.tuning.kernel import entry

__all__ = ["Handle", "compiled_kernel"]


@cache
def compiled_kernel() -> Any:
    """The kernel's entry points, compiled or loaded from the cache."""
    return compile_entries(entry, ("route_row", "recost", "anneal", "undo_if_needless"))
