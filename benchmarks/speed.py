"""Whole-command times, memory at scale, the time to a proof, and how soon the app answers a key.

Linux only. Run nothing else meanwhile.
"""

import json
import math
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from itertools import combinations, product
from pathlib import Path

import openpyxl
from openpyxl.cell import WriteOnlyCell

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


def wan_folder(sites: int, *, mesh: bool) -> str:
    """Ethernet prices, and traffic between all pairs or from each site to two of three centres."""
    rng, folder = random.Random(sites), Path(f"wan-{sites}")
    places = [(n, rng.randrange(3000), rng.randrange(2000)) for n in range(sites)]
    pairs = [
        (a, b) for b in range(3, sites) for a in (range(b) if mesh else rng.sample(range(3), 2))
    ]
    sizes = [(0.1, 150, 0.2), (1, 420, 0.55), (10, 1300, 1.7), (100, 4800, 6)]
    tables = {
        "sites": ["name,x,y", *(f"S{n},{x},{y}" for n, x, y in places)],
        "demands": [
            "from,to,traffic",
            *(f"S{a},S{b},{0.001 + rng.lognormvariate(-2, 1):.3f}" for a, b in pairs),
        ],
        "circuits": [
            "name,capacity,fixed_cost,distance_cost",
            *(f"{size}G,{size},{fixed},{per_km}" for size, fixed, per_km in sizes),
        ],
    }
    folder.mkdir(exist_ok=True)
    for name, rows in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(rows))
    return str(folder)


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


def scale() -> None:
    """Today's networks at their largest: time, memory, the gap, and how soon a design is good."""
    shared = ("--protect", "--backup", "shared", "--time-limit", "60")
    for what, folder, more in (
        ("1,000 branch sites, 10 s", wan_folder(1000, mesh=False), ()),
        ("mesh of 120 sites, shared backups, 60 s", wan_folder(120, mesh=True), shared),
    ):
        line = ("solve", folder, "--engine", "python", "-o", "result.json", *more)
        seconds, peak = command(*line, watch=True)
        result = json.loads(Path("result.json").read_text())
        figures = f"{seconds:.1f} s, {result['seconds']:.1f} s, {peak / 2**20:.0f} MiB"
        what += " limit: whole command, solving, peak memory, gap"
        report(what, f"{figures}, {100 * result['gap']:.0f} %")
    result = solve(load(wan_folder(600, mesh=False)), engine="python")
    early = min(row.upper_bound or math.inf for row in result.history if row.seconds <= 2)
    report(
        "600 branch sites: the design at 2 s, above that at 10 s",
        f"{100 * (early / result.cost - 1):.1f} %",
    )


def tender_workbook(quotes: int) -> str:
    """Quotes for five speeds from five carriers, each with a reference and a remark."""
    rng, book = random.Random(quotes), openpyxl.Workbook(write_only=True)
    pairs = rng.sample(list(combinations(range(200), 2)), quotes // 25)
    demands, offers = book.create_sheet("demands"), book.create_sheet("quotes")
    demands.append(["from", "to", "traffic (Mbit/s)"])
    offers.append(["Quote no", "A end", "B end", "Carrier", "Speed", "MRC", "NRC", "Term", "Notes"])
    for a, b in pairs:
        demands.append([f"S{a}", f"S{b}", rng.randrange(10, 900)])
        for carrier, speed in product("ABCDE", ("100M", "500M", "1G", "10G", "100G")):
            monthly = WriteOnlyCell(offers, round(rng.uniform(100, 5000), 2))
            monthly.number_format = "#,##0.00 [$EUR]"
            ends = (f"Q-{rng.getrandbits(32)}", f"S{a}", f"S{b}", f"Carrier {carrier}")
            offers.append([*ends, speed, monthly, 100 * rng.randrange(30), 12, "On net"])
    book.save("tender.xlsx")
    return "tender.xlsx"


def reading() -> None:
    """Opening large workbooks."""
    save(load(wan_folder(500, mesh=True)), "large.xlsx")
    began = time.perf_counter()
    problem = load("large.xlsx")
    what = f"opening a workbook of 500 sites and {len(problem.demands):,} demands"
    report(what, f"{time.perf_counter() - began:.1f} s")
    path = tender_workbook(50_000)
    began = time.perf_counter()
    quotes = sum(len(link.quotes) for link in load(path).links)
    report(f"opening a workbook of {quotes:,} quotes", f"{time.perf_counter() - began:.1f} s")


def month_of_samples(pairs: int) -> str:
    """The bytes of each pair in every five minutes of 30 days."""
    folder, rng = wan_folder(23, mesh=False), random.Random(pairs)
    ends = [f"S{a},S{b}" for a, b in product(range(23), repeat=2) if a != b][:pairs]
    with Path(folder, "demands.csv").open("w") as file:
        file.write("time,source,destination,bytes\n")
        for day, hour, minute in product(range(1, 31), range(24), range(0, 60, 5)):
            when = f"2026-04-{day:02}T{hour:02}:{minute:02}:00Z"
            file.writelines(f"{when},{pair},{rng.randrange(10**11)}\n" for pair in ends)
    return folder


def samples() -> None:
    """Opening a long export."""
    arguments = [TRUNKLINE, "inspect", month_of_samples(500), "--percentile", "95"]
    with subprocess.Popen(arguments, stdout=subprocess.DEVNULL) as process:
        _, status, used = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {arguments}")
    figure = f"{used.ru_utime + used.ru_stime:.0f} s of CPU, {used.ru_maxrss / 1024:.0f} MiB"
    report("opening a month of five-minute samples for 500 pairs", figure)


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


def answer_time(terminal: Terminal, key: str, sign: str) -> list[float]:
    """The milliseconds until the bytes that show `sign` arrived; none if the run ended first.

    They are emulated only afterwards, since the emulator is as slow as the app.
    """
    began, waits = time.perf_counter(), []
    terminal.type(key)
    while not waits and "Stopped" not in terminal.text:
        arrivals, end = [], time.perf_counter() + 0.25
        while (left := end - time.perf_counter()) > 0:
            arrivals.append((terminal.receive(left), time.perf_counter() - began))
        for data, seconds in arrivals:
            terminal.show(data)
            if not waits and sign in terminal.text:
                waits.append(1000 * seconds)
        if end > began + 20:
            sys.exit(f"{key} did not bring '{sign}':\n{terminal.text}")
    return waits


def keys(what: str, sites: int, opening: str, signs: list[tuple[str, str]], **typed: str) -> None:
    """From typing a key to seeing its sign, in a pseudo-terminal, while the solver works.

    The run is begun with the `opening` keys. In a sign, {} is a number that the key raises by one.
    """
    os.environ["XDG_STATE_HOME"] = tempfile.mkdtemp(dir=Path.cwd())
    Preferences(typed=typed).save()
    waits = []
    with Terminal(problem_file(sites), TERM="xterm-256color") as terminal:
        terminal.start_run()
        terminal.see("Cost by", "Lower bound", " 0.5000" * (opening != "\r"))
        terminal.type(opening)
        terminal.see("Paused" * (opening == " "))
        end = time.monotonic() + 15
        while time.monotonic() < end and "Stopped" not in terminal.text:
            for key, pattern in signs:
                number = (
                    re.search(pattern.format(r"(\d+)"), terminal.text) if "{}" in pattern else None
                )
                sign = pattern.format(int(number[1]) + 1) if number else pattern
                waits += answer_time(terminal, key, sign)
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
    keys("stepping at 25 sites", 25, " ", [("n", "Paused at iteration {} of")], method="classic")
    map_and_plot = [("g", "Best design"), ("g", "Cost by")]
    keys("map and plot in auto at 100 sites", 100, "\r", map_and_plot, time_limit="30")
    long_run = {"iteration_limit": "10000", "lambda_limit": "0", "step_limit": "0"}
    speeds = [("-", "100 a second"), ("+", "full speed")]
    keys("10,000 classic iterations at 100 sites", 100, "", speeds, method="classic", **long_run)
    idle()


if __name__ == "__main__":
    parts = {"commands": commands, "scale": scale, "reading": reading, "samples": samples}
    parts |= {"proofs": proofs, "app": app}
    print("| measurement | result |\n|---|--:|")
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for name in sys.argv[1:] or parts:
            parts[name]()
