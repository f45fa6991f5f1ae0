"""Whole-command times, memory at scale, the time to a proof, and how soon the app answers a key.

Linux only. Run nothing else meanwhile.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from trunkline.core import Settings, generate, load, save, solve
from trunkline.core.exact.method import branch
from trunkline.core.routing.feasibility import first_routes
from trunkline.core.running.record import Record
from trunkline.tui.app.store import Preferences
from trunkline.tui.samples import sample_path

sys.path.append(str(Path(__file__).parent.parent / "tests"))

from processes import descendants
from pseudo_terminal import Terminal

TRUNKLINE = str(Path(sys.executable).with_name("trunkline"))


def report(what: str, figure: str) -> None:
    """One row of the table."""
    print(f"| {what} | {figure} |", flush=True)


def problem_file(sites: int) -> str:
    """A generated net.dat."""
    return str(save(generate(sites), f"n{sites}.dat")[0])


def memory_of(pid: int) -> int:
    """Resident bytes."""
    try:
        return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE")
    except OSError:
        return 0


def command(*arguments: str, watch: bool = False) -> tuple[float, int]:
    """The seconds that a command takes and, if `watch`, the peak memory of all its processes."""
    began, peak = time.perf_counter(), 0
    with subprocess.Popen([TRUNKLINE, *arguments, "--quiet"], stdout=subprocess.DEVNULL) as process:
        while watch and process.poll() is None:
            peak = max(peak, sum(map(memory_of, {process.pid} | descendants(process.pid))))
            time.sleep(0.1)
    if process.returncode:
        sys.exit(f"failed: {arguments}")
    return time.perf_counter() - began, peak


def commands() -> None:
    """Classic's speed, and auto's time and memory at scale."""
    for sites in (25, 100):
        line = ("solve", problem_file(sites), "--method", "classic", "--routes", "20")
        seconds = statistics.median(command(*line)[0] for _ in range(3))
        report(f"classic, {sites} sites, 20 routes: whole command", f"{seconds:.2f} s")
    for sites, engine in ((100, "python"), (250, "python"), (250, "numba")):
        seconds, peak = command("solve", problem_file(sites), "--engine", engine, watch=True)
        what = f"auto ({engine}), {sites} sites, 10 s limit: whole command, peak memory"
        report(what, f"{seconds:.1f} s, {peak / 2**20:.0f} MiB")


def proofs() -> None:
    """Exact against HiGHS alone on the thesis's sample."""
    problem, ours, alone = load(sample_path("thesis-7.dat")), [], []
    for seed in (1, 2, 3):
        result, record = solve(problem, method="exact", seed=seed, engine="python"), Record()
        record.resume()
        list(branch(problem, Settings(seed=seed), record, first_routes(problem), 300, alone=True))
        if not result.lower_bound == result.cost == record.lower_bound:
            sys.exit("the two proofs disagree")
        ours.append(f"{result.seconds:.1f}")
        alone.append(f"{record.seconds:.1f}")
    report(f"exact proves {result.cost:.0f} on thesis-7, seeds 1 to 3", f"{', '.join(ours)} s")
    report("HiGHS alone proves it", f"{', '.join(alone)} s")


def keys(what: str, sites: int, **typed: str) -> None:
    """From typing a key to seeing its effect, in a pseudo-terminal, while the solver works.

    The keys change the speed between its two highest settings, so the run never slows.
    """
    os.environ["XDG_STATE_HOME"] = tempfile.mkdtemp(dir=Path.cwd())
    Preferences(typed=typed).save()
    waits = []
    with Terminal(problem_file(sites), TERM="xterm-256color") as terminal:
        terminal.start_run()
        terminal.see("Best design")
        terminal.type("++")
        terminal.see("full speed")
        end = time.monotonic() + 15
        while time.monotonic() < end and "Stopped" not in terminal.text:
            for key, sign in (("-", "200 rows/s"), ("+", "full speed")):
                began = time.perf_counter()
                terminal.type(key)
                while sign not in (text := terminal.text) and "Stopped" not in text:
                    terminal.read(1.0)
                waits.append(1000 * (time.perf_counter() - began))
            rest = time.monotonic() + 0.23
            while time.monotonic() < rest:
                terminal.read(0.02)
    middle, high = statistics.median(waits), statistics.quantiles(waits, n=20)[-1]
    figures = f"{middle:.0f}, {high:.0f}, {max(waits):.0f} ms of {len(waits)} keys"
    report(f"key to screen, {what}: median, 95th percentile, worst", figures)


def idle() -> None:
    """What the app sends and uses when it is left alone."""
    os.environ["XDG_STATE_HOME"] = tempfile.mkdtemp(dir=Path.cwd())
    with Terminal(TERM="xterm-256color") as terminal:
        terminal.see("10 sites")
        terminal.settle(1.0)
        stat = Path(f"/proc/{terminal.process.pid}/stat")
        before = sum(map(int, stat.read_text().split()[13:15]))
        sent = len(terminal.read(10))
        ticks = sum(map(int, stat.read_text().split()[13:15])) - before
    seconds = ticks / os.sysconf("SC_CLK_TCK")
    report("idle for 10 s: output, processor time", f"{sent} bytes, {seconds:.2f} s")


def app() -> None:
    """The app's measurements."""
    keys("auto at 100 sites", 100, time_limit="30")
    long_run = {"iteration_limit": "10000", "lambda_limit": "0", "step_limit": "0"}
    keys("10,000 classic iterations at 25 sites", 25, method="classic", **long_run)
    idle()


if __name__ == "__main__":
    parts = {"commands": commands, "proofs": proofs, "app": app}
    print("| measurement | result |\n|---|--:|")
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for name in sys.argv[1:] or parts:
            parts[name]()
