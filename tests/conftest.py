import gc
import importlib.util
import os
from pathlib import Path

import pytest
import sweeping
from brief import set_rounds

from trunkline.core import load, solve
from trunkline.core.running.worker import InProcess
from trunkline.tui.cli import main
from trunkline.tui.samples import sample_path

ROOT = Path(__file__).parent.parent

sweeping.load_profile()
# The core reports a contradiction in its own results as a RuntimeWarning. pyproject.toml makes
# that an error in this process, and this in every process that a test or fixture starts.
os.environ["PYTHONWARNINGS"] = "error::RuntimeWarning"


@pytest.fixture(autouse=True)
def private_state(tmp_path, monkeypatch):
    """Each test has its own working folder and state folder, and a capable terminal."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setenv("TERM", "xterm-256color")
    monkeypatch.setenv("LANG", "C.UTF-8")
    for name in ("NO_COLOR", "FORCE_COLOR", "LC_ALL", "LC_CTYPE"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def one_process(monkeypatch):
    """Auto's and studies' workers stay in the test's process, which is far quicker to start.

    With a budget the results are the same. Some tests of auto, of studies and of the release
    use real processes.
    """
    for module in ("auto.scheduler", "study.executors"):
        monkeypatch.setattr(f"trunkline.core.{module}.Worker", InProcess)


@pytest.fixture
def short_rounds(one_process, monkeypatch):
    """The same, with little work in a round: for tests of what is done with a design."""
    set_rounds(monkeypatch, short=True)


def pytest_sessionstart(session):
    """Fill numba's cache once, so that no test waits for the compiler."""
    if importlib.util.find_spec("numba") and not os.environ.get("PYTEST_XDIST_WORKER"):
        for room in ("auto", "metric", "bounds"):
            importlib.import_module(f"trunkline.core.{room}.compiled").compiled_kernel()


def pytest_make_parametrize_id(val, argname):
    """Bytes are left out of a test's name: archives hold the time, and workers must agree."""
    return argname if isinstance(val, bytes) else None


def pytest_collection_finish(session):
    """As in the app. Otherwise collecting garbage takes a large part of each test."""
    gc.freeze()
    gc.set_threshold(200_000, 10, 100)


@pytest.fixture(scope="session")
def thesis7():
    return load(sample_path("thesis-7.dat"))


@pytest.fixture(scope="session")
def published(thesis7):
    return solve(thesis7, method="classic", routes=15)


@pytest.fixture(scope="session")
def bench_data():
    """Benchmark files that cannot be shipped, if they are at hand."""
    folder = Path(os.environ.get("TRUNKLINE_BENCH_DATA", ROOT.parent / "shared" / "bench"))
    if not (folder / "sndlib").is_dir():
        pytest.skip("no benchmark data")
    return folder


@pytest.fixture
def command(capsys):
    """Runs a command, and returns its exit status, output and notes."""

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run
