"""Getting the compiled kernel while the search goes on without it."""

import contextlib
from types import ModuleType

from trunkline.core.auto.compiler import Compiler
from trunkline.core.auto.engine import Loader

_KERNEL = "trunkline.core.tuning.compiled"
_PATIENCE = 0.1  # seconds, between two steps of the search


class Upgrade:
    """Loads it from numba's cache, after having another process fill that if need be."""

    def __init__(self) -> None:
        self._loader = Loader(_KERNEL)
        self._compiler: Compiler | None = None
        self._may_reload = True

    @property
    def note(self) -> str:
        """What is amiss with numba, if anything."""
        return self._loader.note

    def ready(self) -> ModuleType | None:
        """The kernel's module, once it is loaded."""
        if self._loader.needs_compiling and self._may_reload:
            if self._compiler is None:
                self._may_reload = False
                with contextlib.suppress(OSError):
                    self._compiler, self._may_reload = Compiler(_KERNEL, urgent=True), True
            elif self._compiler.has_ended:
                self._loader, self._may_reload = Loader(_KERNEL), False
        self._loader.give_way(_PATIENCE)
        return self._loader.compiled

    def close(self) -> None:
        """End any compiling. What it has done so far stays in the cache."""
        if self._compiler:
            self._compiler.close()
