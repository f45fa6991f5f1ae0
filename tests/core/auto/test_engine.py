import os
import subprocess
import sys
import threading

import pytest
from processes import descendants, wait_until_gone

from trunkline.core import Run, Settings, generate, solve

pytest.importorskip("numba")

WITHOUT_OWN_CACHE = """
import sys, tempfile
from numba.core import caching, config
real = caching._CacheLocator.ensure_cache_path
def refuse(self):
    if not (config.CACHE_DIR and self.get_cache_path().startswith(config.CACHE_DIR)):
        raise PermissionError(13, "Read-only")
    real(self)
caching._CacheLocator.ensure_cache_path = refuse
tempfile.tempdir = sys.argv[1]
from trunkline.core.auto.engine import Loader
from trunkline.core.auto import compiled
from trunkline.core.support import compiling
loader = Loader()
loader.wait(60)
print(loader.needs_compiling, config.CACHE_DIR, repr(loader.note))
tempfile.tempdir, config.CACHE_DIR = "/dev/null", ""
compiling.has_cache.cache_clear()
compiled.compiled_kernel = lambda: None
loader = Loader()
loader.wait(60)
print(loader.compiled is compiled, loader.note)
"""


@pytest.mark.skipif(os.name == "nt", reason="no user ids")
def test_where_numba_cannot_write_its_cache_it_is_still_used(tmp_path):
    command = [sys.executable, "-c", WITHOUT_OWN_CACHE, str(tmp_path)]
    private, nowhere = subprocess.check_output(command, text=True).splitlines()
    assert private == f"True {tmp_path}/trunkline-numba-{os.getuid()} ''"
    assert nowhere.startswith("True numba has no folder in which to keep its cache")


def test_a_numba_that_misreads_the_arrays_is_not_used(monkeypatch, one_process):
    from trunkline.core.auto import compiled
    from trunkline.core.support import compiling

    monkeypatch.setattr(compiling.Handle, "_convert", misplaced(compiling.Handle._convert))
    for remembered in (
        compiling._try_handles,
        compiled.compiled_kernel,
        compiled.search.compiled_kernel,
    ):
        remembered.cache_clear()
    result = solve(generate(6), budget=1, engine="numba", iteration_limit=1)
    assert result.engine == "python"
    assert "numba could not be used (RuntimeError: release " in " ".join(result.notes)


def test_a_search_waits_for_loading_but_not_for_compiling(monkeypatch):
    from trunkline.core.auto import compiled, engine

    monkeypatch.setattr(engine, "_LONGEST_LOADING", 60)
    loading = engine.Loader(may_compile=True)
    loading.give_way(60)
    assert loading.compiled is compiled
    done = threading.Event()
    monkeypatch.setattr(compiled, "compiled_kernel", lambda: done.wait(60))
    monkeypatch.setattr(engine, "_LONGEST_LOADING", 0)
    compiling = engine.Loader(may_compile=True)
    compiling.give_way(60)
    assert compiling.compiled is None
    done.set()
    compiling.wait()


def misplaced(convert):
    return lambda self, value, kind: convert(self, 0 if kind is int else value, kind)


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_first_run_searches_in_python_and_its_compiler_ends_with_an_interruption(monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", "empty")
    before = descendants(os.getpid())
    with Run(generate(12), Settings(time_limit=600, workers=1, iteration_limit=1)) as run:
        while len(started := descendants(os.getpid()) - before) < 2:
            next(run)
        result = run.result()
    wait_until_gone(started)
    assert result.engine == "python"
    assert result.cost < 0.8 * result.history[0].upper_bound
