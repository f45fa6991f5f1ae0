"""Choosing the engine that runs the search kernel, and loading numba without holding it up."""

import importlib
import importlib.util
import threading
from types import ModuleType

from trunkline.core.errors import missing_extra


def wants_numba(engine: str | None) -> bool:
    """Whether to use numba: if asked to, or by default if it is installed."""
    installed = importlib.util.find_spec("numba") is not None
    if engine == "numba" and not installed:
        raise missing_extra("the numba engine", "fast")
    return installed and engine != "python"


class Loader:
    """Compiles the kernel, or loads it from numba's cache, in the background."""

    def __init__(self) -> None:
        self.compiled: ModuleType | None = None
        self.fault = ""
        self._thread = threading.Thread(target=self._load, daemon=True)
        self._thread.start()

    def _load(self) -> None:
        try:
            module = importlib.import_module("trunkline.core.search.compiled")
            module.compiled_kernel()
            self.compiled = module
        except Exception as error:  # a broken numba must cost speed and nothing else
            self.fault = f"{type(error).__name__}: {error}".partition("\n")[0]

    def wait(self, seconds: float) -> bool:
        """Whether loading has ended, after waiting at most this long."""
        self._thread.join(seconds)
        return not self._thread.is_alive()
