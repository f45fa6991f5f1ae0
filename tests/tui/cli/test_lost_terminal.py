"""Whatever happens to the streams or the terminal, the result is saved and the status is true."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from trunkline.core import Run, load_result, save
from trunkline.tui.cli import main, solving, studies
from trunkline.tui.samples import sample_path

if sys.platform != "linux":
    pytest.skip("needs /dev/full, signals and a pseudo-terminal", allow_module_level=True)

from pseudo_terminal import Terminal

THESIS = str(sample_path("thesis-7.dat"))
SOLVE = ("solve", THESIS, "--method", "classic", "--routes", "15", "-o", "best.json")
FAILED_CHECK = ("verify", THESIS, "result.json", "--growth", "2")
QUICK = ("--budget", 1, "--engine", "python", "--workers", 1)
MAIN = "import sys; from trunkline.tui.cli import main; sys.exit(main())"


def stream_that_is(state):
    if state == "unread":
        reader, writer = os.pipe()
        os.close(reader)
        return open(writer, "w")
    return open("/dev/full" if state == "full" else os.devnull, "w")


@pytest.mark.parametrize(
    ("arguments", "out", "err", "status"),
    [
        (SOLVE, "unread", "unread", 0),
        (SOLVE, "fine", "full", 0),
        (SOLVE, "closed", "closed", 0),
        (SOLVE, "full", "fine", 2),
        ((*SOLVE, "--json"), "full", "full", 2),
        ((*SOLVE, "--json"), "closed", "fine", 2),
        (FAILED_CHECK, "unread", "unread", 1),
        (FAILED_CHECK, "full", "full", 1),
        (("failures", "result.json", "--json"), "full", "fine", 2),
        (("inspect", THESIS, "--json"), "full", "fine", 2),
        (("solve", "missing.dat"), "unread", "unread", 2),
        (("--version",), "full", "fine", 2),
        (("--help",), "unread", "fine", 0),
    ],
)
def test_a_broken_stream(monkeypatch, published, arguments, out, err, status):
    save(published, "result.json")
    with stream_that_is(out) as stdout, stream_that_is(err) as stderr, monkeypatch.context() as m:
        m.setattr(sys, "stdout", None if out == "closed" else stdout)
        m.setattr(sys, "stderr", None if err == "closed" else stderr)
        with pytest.raises(SystemExit) as stop:
            sys.exit(main(arguments))
    assert stop.value.code == status
    if "-o" in arguments:
        assert load_result("best.json").cost == published.cost


@pytest.mark.parametrize(
    ("redirection", "status", "last_line"),
    [
        ("<&- >&- 2>/dev/full", 0, []),
        (">/dev/full", 2, ["error: standard output cannot be written: No space left on device"]),
    ],
)
def test_python_adds_no_failure_of_its_own_as_it_exits(published, redirection, status, last_line):
    line = ["sh", "-c", f'"$@" {redirection}', "sh", sys.executable, "-c", MAIN, *SOLVE]
    done = subprocess.run(line, capture_output=True, text=True)
    assert (done.returncode, done.stderr.splitlines()[-1:]) == (status, last_line)
    assert load_result("best.json").cost == published.cost


@pytest.fixture
def signals():
    """As a terminal's user has them. A test run in the background inherits some ignored."""
    numbers = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
    before = {number: signal.signal(number, lambda *_: None) for number in numbers}
    yield
    for number, handler in before.items():
        signal.signal(number, handler)


def signal_during_run(monkeypatch, number, when=lambda problem: True):
    """Send the signal once there is a design, and again as the run closes."""

    class Signalled(Run):
        sent = False

        def __next__(self):
            event = super().__next__()
            if event.design and when(self.problem):
                self.sent = True
                signal.raise_signal(number)
            return event

        def close(self):
            if self.sent:
                signal.raise_signal(number)
            super().close()

    monkeypatch.setattr(solving, "Run", Signalled)


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_reports_and_saves_the_best_so_far(command, monkeypatch, signals, name):
    def save_while_signalled(result, path):
        with monkeypatch.context() as patch:
            patch.setattr(time, "monotonic", lambda: float("inf"))  # too late to be an echo
            signal.raise_signal(signal.Signals[name])
        return save(result, path)

    signal_during_run(monkeypatch, signal.Signals[name])
    monkeypatch.setattr(solving, "save", save_while_signalled)
    status, out, _ = command(*SOLVE)
    assert status == 130
    assert f"Cost         {load_result('best.json').cost:.0f}" in out


def test_under_nohup_a_hang_up_changes_nothing(command, monkeypatch, signals, published):
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    signal_during_run(monkeypatch, signal.SIGHUP)
    assert command(*SOLVE)[0] == 0
    assert load_result("best.json").cost == published.cost


def test_protection_compares_what_it_has_at_a_hang_up(command, monkeypatch, signals, short_rounds):
    signal_during_run(monkeypatch, signal.SIGHUP, lambda problem: problem.backup == "shared")
    status, out, _ = command("protection", THESIS, *QUICK)
    assert status == 130
    assert ["Backups", "Shared", "Dedicated"] in [line.split() for line in out.splitlines()]
    assert "Interrupted" in out


def test_a_study_keeps_its_finished_cells_at_a_hang_up(command, monkeypatch, signals, short_rounds):
    def note(text):
        if text.startswith("1/2"):
            signal.raise_signal(signal.SIGHUP)

    monkeypatch.setattr(studies, "note", note)
    assert command("study", THESIS, "--growth", "1,2", *QUICK, "-o", "study")[0] == 130
    assert len(list(Path("study/cells").iterdir())) == 1
    assert Path("study/study.html").exists()


def test_closing_the_terminal_saves_the_best_so_far(signals):
    slow = ("--time-limit", 200, "--engine", "python", "--workers", 1, "--iteration-limit", 3)
    with Terminal("solve", sample_path("random-25.dat"), *slow, "-o", "best.json") as terminal:
        terminal.see("search")
        terminal.hang_up()
        assert terminal.wait() == 130
    assert load_result("best.json").stop_reason == "stopped before the end"


def test_a_terminal_that_goes_without_a_signal_lets_the_run_finish(published):
    with Terminal(*SOLVE, controlling=False) as terminal:
        terminal.see("classic")
        terminal.hang_up()
        assert terminal.wait() == 0
    assert load_result("best.json").cost == published.cost
