import re
import signal
import sys
from pathlib import Path

import pytest
from processes import descendants, wait_until_gone

from trunkline.core import load_result
from trunkline.core.support.text import grouped
from trunkline.tui.app.store import Preferences, state_folder
from trunkline.tui.samples import sample_path

if sys.platform != "linux":
    pytest.skip("needs a pseudo-terminal and /proc", allow_module_level=True)

from pseudo_terminal import Terminal


@pytest.mark.parametrize("environment", [{"LC_ALL": "C"}, {"TERM": "vt100"}, {"LANG": "C"}])
def test_a_plain_terminal_gets_ascii_unasked(environment):
    with Terminal(sample_path("us-cities"), **environment) as terminal:
        terminal.see("16 sites", "+- Sites -")
    assert terminal.received.isascii()


def test_a_file_that_does_not_open_leads_to_its_first_rows_and_a_missing_one_to_an_error():
    Path("flows.csv").write_text("Von,Nach,Menge\nBonn,Kiel,500\n")
    with Terminal("flows.csv") as terminal:
        terminal.see("Reading", "Menge", "How it is read")
    with Terminal("absent.csv") as terminal:
        assert terminal.wait() == 2


def test_nothing_but_ascii_is_sent():
    Preferences(braille=True, typed={"method": "classic", "iteration_limit": "5"}).save()
    with Terminal(sample_path("europe.xlsx"), "--ascii") as terminal:
        terminal.start_run("candidate link")
        terminal.see("Utilisation cap")
        terminal.type("\x1b[A\x1b[C")  # up to the method, and on to classic
        terminal.start_run("classic  ", "Routes per pair", "Improvement limit")
        terminal.see("Stopped:")
        for keys, sign in [
            ("\r", "Try again"),
            ("m", "Zurich"),
            ("?", "Keys"),
            ("?", "Zoom in"),
            (":", "Search for"),
        ]:
            terminal.type(keys)
            terminal.see(sign)
        terminal.settle(0.2)
    assert terminal.received.isascii()


@pytest.mark.parametrize("ending", ["hang-up", "hang-up without a signal", "SIGTERM", "SIGKILL"])
def test_a_lost_session_is_saved_and_offered_again(ending):
    Preferences(
        typed={"time_limit": "500", "iteration_limit": "3", "engine": "python", "workers": "1"}
    ).save()
    with Terminal(sample_path("random-25.dat"), controlling="without" not in ending) as terminal:
        terminal.start_run()
        terminal.see("Searching")
        while ending == "SIGKILL" and not list(state_folder().glob("unfinished-*")):
            terminal.read(0.1)
        workers = descendants(terminal.process.pid)
        if ending.startswith("SIG"):
            terminal.process.send_signal(getattr(signal, ending))
        else:
            terminal.hang_up()
        assert terminal.wait() != 0
    assert len(workers) >= 2
    wait_until_gone(workers)
    (path,) = state_folder().glob("unfinished-*.json")
    cost = grouped(load_result(path).cost)
    if ending != "hang-up":
        return  # resuming is the same whatever cut it off
    with Terminal() as terminal:
        terminal.see("Resume?", "random-25")
        terminal.type("\r")
        terminal.see(cost, "Try again")
        terminal.type("q")
        assert terminal.wait() == 0
    assert not list(state_folder().glob("unfinished-*"))


def test_an_idle_app_sends_nothing_and_follows_a_resize():
    with Terminal() as terminal:
        terminal.see("10 sites")
        terminal.type("\t")
        terminal.see("The network today", "Paris")  # which is drawn in the background
        terminal.settle()
        assert terminal.read(1.5) == b""
        terminal.resize(120, 40)
        terminal.settle()
        terminal.see("Help")
        assert "Help" in terminal.screen.display[39]


@pytest.mark.parametrize("environment", [{"TERM": "xterm"}, {"NO_COLOR": "1"}])
def test_plain_terminals_get_only_the_colours_they_have(environment):
    with Terminal("demo", **environment) as terminal:
        terminal.see("The problem")
        terminal.type("n    ")
        terminal.see("Repair.")
        terminal.settle(0.2)
    codes = {
        int(code)
        for found in re.findall(rb"\x1b\[([\d;]+)m", terminal.received)
        for code in found.split(b";")
    }
    assert 7 in codes
    assert not codes & {38, 48}
    assert bool(codes & set(range(30, 38))) == ("NO_COLOR" not in environment)


def test_keys_that_arrive_together_keep_their_order():
    with Terminal() as terminal:
        terminal.see("10 sites")
        terminal.type("3\x7f\x7f12e")
        terminal.see("random-12-seed-1")
        terminal.type("\x1b[A\x7f7")
        terminal.see("random-12-seed-7")
        terminal.type("\x1b[Be\r\x7f\x7f9000\r")
        terminal.see("more traffic on 1 - 2", " 9,000")
