"""Choosing the engine that runs the search kernel, and loading numba without holding it up."""

import importlib
import importlib.util
import threading
import time
from types import ModuleType

from trunkline.core.errors import missing_extra

BOUND_KERNEL = "trunkline.core.bounds.compiled"
METRIC_KERNEL = "trunkline.core.metric.compiled"
SEARCH_KERNEL = "trunkline.core.auto.compiled"
"""A kernel is named by the module that has its `compiled_kernel`."""

_LONGEST_LOADING = 2.5  # seconds; after that it is compiling
_NO_CACHE = (
    "numba has no folder in which to keep its cache, so every run compiles again. "
    "Set NUMBA_CACHE_DIR to one that you can write to."
)


def wants_numba(engine: str | None) -> bool:
    """Whether to use numba: if asked to, or by default if it is installed."""
    installed = importlib.util.find_spec("numba") is not None
    if engine == "numba" and not installed:
        raise missing_extra("the numba engine", "fast")
    return installed and engine != "python"


class Loader:
    """Loads a kernel from numba's cache in the background.

    If the cache lacks it, `needs_compiling` is set, and the caller is to have a `Compiler` fill the
    cache and then make a new loader. One that `may_compile`, or has no cache, compiles by itself.
    """

    def __init__(self, kernel: str = SEARCH_KERNEL, *, may_compile: bool = False) -> None:
        self.compiled: ModuleType | None = None
        self.note, self.needs_compiling = "", False
        self._due = time.perf_counter() + _LONGEST_LOADING
        self._thread = threading.Thread(target=self._load, args=(kernel, may_compile), daemon=True)
        self._thread.start()

    def _load(self, kernel: str, may_compile: bool) -> None:
        try:
            compiling = importlib.import_module("trunkline.core.support.compiling")
            module = importlib.import_module(kernel)
            if not compiling.has_cache():
                self.note, may_compile = _NO_CACHE, True
            try:
                if may_compile:
                    module.compiled_kernel()
                else:
                    compiling.loaded(module.compiled_kernel)
                self.compiled = module
            except compiling.NotCached:
                self.needs_compiling = True
        except Exception as error:  # a broken numba must cost speed and nothing else
            fault = f"{type(error).__name__}: {error}".partition("\n")[0]
            self.note = f"numba could not be used ({fault})."

    def give_way(self, seconds: float) -> None:
        """Wait at most this long, unless loading is overdue.

        Beside a busy thread it takes many times as long, since it often gives up Python's lock.
        """
        self.wait(max(min(seconds, self._due - time.perf_counter()), 0.0))

    def wait(self, seconds: float | None = None) -> None:
        """Until loading has ended, or at most this long."""
        self._thread.join(seconds)
