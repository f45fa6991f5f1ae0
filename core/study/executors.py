"""Where cells run: in local processes, or on a Dask cluster.

An executor yields each cell with its result or the reason it has none, and None while it waits.
"""

import contextlib
import importlib.util
import time
from collections.abc import Generator, Sequence
from typing import Any

from trunkline.core.errors import InputError, TrunklineError, missing_extra
from trunkline.core.problem import Problem
from trunkline.core.result import Result
from trunkline.core.running.worker import Worker, WorkerDied
from trunkline.core.settings import Settings
from trunkline.core.solve import solve
from trunkline.core.study.grid import Cell
from trunkline.core.version import VERSION

Finished = Generator[tuple[Cell, Result | str] | None, None, None]

_POLL = 0.02
_CONNECT_SECONDS = 10
_SECONDS_WITHOUT_WORKERS = 60


def run_cell(problem: Problem, settings: Settings, version: str) -> Result | str:
    """Solve one cell. All that it needs arrives as arguments, so no disk is shared."""
    if version != VERSION:
        return f"the worker has Trunkline {VERSION}, not {version}"
    try:
        return solve(problem, settings)
    except TrunklineError as error:
        return str(error)
    except Exception as error:  # one cell must not end the study
        return f"{type(error).__name__}: {error}"


class _Runner:
    run = staticmethod(run_cell)


def run_locally(cells: Sequence[Cell], workers: int) -> Finished:
    """One cell at a time in each of `workers` processes."""
    waiting = sorted(cells, key=lambda cell: cell.effort)
    idle: list[Worker] = []
    busy: dict[Worker, Cell] = {}
    try:
        while waiting or busy:
            while waiting and len(busy) < workers:
                worker = idle.pop() if idle else Worker(_Runner)
                busy[worker] = cell = waiting.pop(0)
                worker.send("run", cell.problem, cell.settings, VERSION)
            for worker in list(busy):
                try:
                    outcome = worker.receive(_POLL)
                    idle.append(worker)
                except TimeoutError:
                    continue
                except WorkerDied as error:
                    outcome = str(error)
                    worker.close()
                yield busy.pop(worker), outcome
            yield None
    finally:
        for worker in (*idle, *busy):
            worker.close()


def run_on_cluster(cells: Sequence[Cell], address: str) -> Finished:
    """Hand the cells to a Dask scheduler, which runs again those of a worker that is lost."""
    with contextlib.closing(_connect(address)) as client:
        running = {
            client.submit(run_cell, cell.problem, cell.settings, VERSION, pure=False): cell
            for cell in cells
        }
        staffed = checked = time.monotonic()
        while running:
            for future in [future for future in running if future.done()]:
                try:
                    outcome = future.result(_CONNECT_SECONDS)
                except TimeoutError:  # its worker was lost with the result, which is made again
                    continue
                except Exception as error:
                    outcome = _cluster_fault(error)
                yield running.pop(future), outcome
            if time.monotonic() > checked + 2:
                checked = time.monotonic()
                staffed = checked if _has_workers(client) else staffed
            if checked > staffed + _SECONDS_WITHOUT_WORKERS:
                yield from ((cell, f"{address} has no workers") for cell in running.values())
                return
            time.sleep(5 * _POLL)
            yield None


def _cluster_fault(error: Exception) -> str:
    """The whole error on one line. The scheduler unpacks each task, so it must import Trunkline."""
    words = " ".join(f"{type(error).__name__}: {error}".split())
    if isinstance(error, ImportError) or "deserializ" in words.lower():
        return f"{words} (the scheduler and every worker need Trunkline {VERSION} installed)"
    return words


def _connect(address: str) -> Any:
    if importlib.util.find_spec("distributed") is None:
        raise missing_extra("--scheduler", "cluster")
    from distributed import Client

    client: Any = Client
    try:
        return client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None


def _has_workers(client: Any) -> bool:
    try:
        return bool(client.status == "running" and client.nthreads())
    except OSError:
        return False
