"""Saving a problem or a result in the format that the file's extension names."""

import os
import secrets
import shutil
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count, product
from pathlib import Path

from trunkline.core.analysis.audit import Audit
from trunkline.core.errors import InputError
from trunkline.core.formats import json_file, netdat
from trunkline.core.formats.folder import table_files
from trunkline.core.formats.options import PathLike
from trunkline.core.formats.programme_file import check_programme, write_lp, write_mps
from trunkline.core.formats.read_back import check_reads_back
from trunkline.core.formats.reading import open_file
from trunkline.core.formats.repetita.reading import demands_beside
from trunkline.core.formats.repetita.writing import graph_files, left_out
from trunkline.core.formats.reports.audit_data import audit_tables, link_table, write_audit
from trunkline.core.formats.reports.audit_page import write_audit_page
from trunkline.core.formats.reports.calendar_events import write_calendar_events
from trunkline.core.formats.reports.calendar_page import write_calendar_page
from trunkline.core.formats.reports.calendar_tables import (
    calendar_looks,
    calendar_tables,
    table_names,
)
from trunkline.core.formats.reports.geojson import write_geojson
from trunkline.core.formats.reports.page import write_report
from trunkline.core.formats.reports.tables import csv_tables, workbook_tables
from trunkline.core.formats.reports.tuning import changes_grid, write_tuning
from trunkline.core.formats.sndlib import solution as sndlib_solution
from trunkline.core.formats.source import blaming
from trunkline.core.formats.tables.csv_file import write_csv
from trunkline.core.formats.tables.layout.finding import is_result_table
from trunkline.core.formats.tables.problem_out import problem_tables, single_table
from trunkline.core.formats.tables.series.stored import fits_a_workbook
from trunkline.core.formats.tables.sheet import Grid, Sheet
from trunkline.core.formats.tables.workbook import write_workbook
from trunkline.core.formats.versions import is_detailed
from trunkline.core.periods import NO_CALENDAR
from trunkline.core.problem import Problem
from trunkline.core.result import Result
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.tuning.result import Tuning

Files = Mapping[Path, bytes]
Saveable = Problem | Result | Audit | Tuning

_RESULT_WRITERS: dict[str, Callable[[Result], str | bytes]] = {
    ".json": json_file.write_result,
    ".html": write_report,
    ".htm": write_report,
    ".xlsx": lambda result: write_workbook(workbook_tables(result)),
    ".geojson": write_geojson,
    ".sol": sndlib_solution.write_native_solution,
    ".txt": sndlib_solution.write_native_solution,
    ".xml": sndlib_solution.write_xml_solution,
    ".dat": lambda result: netdat.write_outdat(
        replace(result, problem=_for_thesis(result.problem))
    ),
    ".lp": lambda result: write_lp(result.problem),
    ".mps": lambda result: write_mps(result.problem),
}
_CALENDAR_WRITERS: dict[str, Callable[[Result], str | bytes]] = {
    ".json": json_file.write_result,
    ".html": write_calendar_page,
    ".htm": write_calendar_page,
    ".xlsx": lambda result: write_workbook(
        tables := calendar_tables(result), calendar_looks(result, tables)
    ),
    ".ics": write_calendar_events,
    ".geojson": write_geojson,
}
_PROBLEM_WRITERS: dict[str, Callable[[Problem], str | bytes]] = {
    ".json": json_file.write_problem,
    ".xlsx": lambda problem: write_workbook(_tables(problem)),
    ".csv": lambda problem: write_csv(_single_table(problem)),
    ".dat": lambda problem: netdat.write_netdat(_for_thesis(problem)),
    ".txt": lambda problem: netdat.write_netdat(_for_thesis(problem)),
    ".lp": write_lp,
    ".mps": write_mps,
}
_GRAPH = ".graph"
_NO_SAMPLES = (".csv", ".dat", ".txt", _GRAPH)
_KEEP_SAMPLES = "To keep them, save it as .json or a folder"
_AUDIT_WRITERS: dict[str, Callable[[Audit], str | bytes]] = {
    ".json": write_audit,
    ".html": write_audit_page,
    ".htm": write_audit_page,
    ".xlsx": lambda audit: write_workbook(audit_tables(audit)),
    ".csv": lambda audit: write_csv(link_table(audit)),
}
_TUNING_WRITERS: dict[str, Callable[[Tuning], str | bytes]] = {
    ".json": write_tuning,
    ".xlsx": lambda tuning: write_workbook({"changes": changes_grid(tuning)}),
    ".csv": lambda tuning: write_csv(changes_grid(tuning)),
}
_MOST_NAME_BYTES = 255


def save(item: Saveable, path: PathLike) -> list[Path]:
    """Write it, replacing what is there; of a tuning, its changes. Returns the files written."""
    files = render(item, Path(path))
    write_files(files)
    return list(files)


def save_elsewhere(result: Result, path: Path) -> list[Path]:
    """Keep a result that could not be saved at `path`, replacing nothing. Returns where it went.

    It goes beside `path`, or else into the working, home or temporary folder; as JSON if its
    format is what failed.
    """
    try:
        render(result, path)
    except InputError:
        path = path.with_suffix(".json")
    stem = path.stem[:50]
    for folder in (path.parent, Path(), Path(os.path.expanduser("~")), Path(tempfile.gettempdir())):
        names = (folder / f"{stem}-{number}{path.suffix}" for number in count(2))
        free = next(
            n for n in names if not any(map(os.path.lexists, result_targets(result.problem, n)))
        )
        if os.path.isdir(folder):
            with suppress(InputError):
                return save(result, free.absolute())
    return []


def _result_writers(problem: Problem) -> dict[str, Callable[[Result], str | bytes]]:
    return _CALENDAR_WRITERS if problem.is_calendar else _RESULT_WRITERS


def _csv_tables(problem: Problem) -> dict[str, str]:
    """Each table of a result, and what its file adds to the name."""
    if problem.is_calendar:
        return {"actions": ""} | {k: f"-{k}" for k in table_names(problem) if k != "actions"}
    tails = {"order": "", "loads": "-loads", "routes": "-routes"}
    tails |= {"metrics": "-metrics"} if scheme_of(problem).by_metrics else {}
    return tails | ({"summary": "-summary"} if is_detailed(problem) else {})


def render(item: Saveable, path: Path) -> Files:
    """The content of each file that saving `item` at `path` makes."""
    suffix = path.suffix.lower()
    if isinstance(item, Tuning):
        if suffix not in _TUNING_WRITERS:
            raise InputError(
                f"{path}: a tuning's changes are saved as {', '.join(_TUNING_WRITERS)}"
            )
        return {path: _encoded(_TUNING_WRITERS[suffix](item))}
    if isinstance(item, Audit):
        return {path: _encoded(_audit_writer(path)(item))}
    if isinstance(item, Result):
        targets = result_targets(item.problem, path)
        if suffix == ".csv":
            tables = (calendar_tables if item.problem.is_calendar else csv_tables)(item)
            return {
                target: write_csv(tables[name])
                for target, name in zip(targets, _csv_tables(item.problem), strict=True)
            }
        return {path: _encoded(_result_writers(item.problem)[suffix](item))}
    with blaming(path):
        if not suffix or os.path.isdir(path):
            return _folder(_tables(item), path)
        item = _with_what_fits(item, path)
        if suffix == _GRAPH:
            return {file: _encoded(text) for file, text in graph_files(item, path).items()}
        if suffix not in _PROBLEM_WRITERS:
            known = ", ".join([*_PROBLEM_WRITERS, _GRAPH])
            raise InputError(f"a problem is saved as {known} or a folder")
        return {path: _encoded(_PROBLEM_WRITERS[suffix](item))}


def saving_notes(problem: Problem, path: Path) -> list[str]:
    """What saving the problem at `path` leaves out. Other formats hold all of it, or refuse."""
    lost = left_out(problem) if path.suffix.lower() == _GRAPH else []
    notes = [f"{path} holds today's network, without {', '.join(lost)}."] if lost else []
    if _leaves_samples_out(problem, path):
        notes.append(f"{path} has each demand's traffic, but not its samples. {_KEEP_SAMPLES}.")
    return notes


def _leaves_samples_out(problem: Problem, path: Path) -> bool:
    suffix = "" if os.path.isdir(path) else path.suffix.lower()
    has_room = fits_a_workbook(problem) if suffix == ".xlsx" else suffix not in _NO_SAMPLES
    return bool(problem.times) and not has_room


def _with_what_fits(problem: Problem, path: Path) -> Problem:
    """Samples that the format has no room for are left out, unless links are sized by them."""
    if not _leaves_samples_out(problem, path):
        return problem
    if problem.by_samples:
        raise InputError(f"it has no room for the samples that links are sized by. {_KEEP_SAMPLES}")
    return problem.without_samples()


def render_template(problem: Problem, path: Path) -> Files:
    """As `render`, but a workbook or folder has every table, column and setting to fill in."""
    with blaming(path):
        if not path.suffix or os.path.isdir(path):
            return _folder(_tables(problem, every_column=True), path)
        if path.suffix.lower() == ".xlsx":
            problem = _with_what_fits(problem, path)
            return {path: write_workbook(_tables(problem, every_column=True))}
    return render(problem, path)


def _tables(problem: Problem, *, every_column: bool = False) -> dict[str, Grid]:
    tables = problem_tables(problem, every_column=every_column)
    check_reads_back(problem, tables)
    return tables


def _single_table(problem: Problem) -> Grid:
    table = single_table(problem)
    check_reads_back(problem, {"table": table})
    return table


def _folder(tables: Mapping[str, Grid], folder: Path) -> Files:
    optional = {"links", "circuits", "quotes", "existing", "ports", "counters", "samples"}
    for name in optional - tables.keys():
        if os.path.exists(folder / f"{name}.csv"):
            raise InputError(f"its {name}.csv would change this problem; choose another folder")
    return {folder / f"{name}.csv": write_csv(grid) for name, grid in tables.items()}


def _for_thesis(problem: Problem) -> Problem:
    """The thesis's files hold one demand for a pair, and know of no other direction."""
    if problem.times and not problem.by_samples:
        problem = problem.without_samples()
    if all(demand.read_for == "any" for demand in problem.demands):
        return problem
    return replace(problem, demands=tuple(replace(d, read_for="any") for d in problem.demands))


def _encoded(content: str | bytes) -> bytes:
    return content.encode("utf-8", "replace") if isinstance(content, str) else content


def result_targets(problem: Problem, path: Path) -> list[Path]:
    """The files that a result would go to. Call it before solving, to fail early."""
    suffix = path.suffix.lower()
    with blaming(path):
        if suffix == ".csv":
            return [path.with_stem(path.stem + tail) for tail in _csv_tables(problem).values()]
        if suffix not in (writers := _result_writers(problem)):
            what = "a calendar" if problem.is_calendar else "a result"
            hint = f"; {suffix} has dates to act on, and {NO_CALENDAR}" * (suffix == ".ics")
            raise InputError(f"{what} is saved as .csv, {', '.join(writers)}{hint}")
        if suffix == ".dat":
            netdat.check_outdat(_for_thesis(problem))
        if suffix in (".lp", ".mps"):
            check_programme(problem)
        if suffix in (".sol", ".txt", ".xml"):
            sndlib_solution.check_fits(problem)
    return [path]


def check_outputs(problem: Problem, paths: Iterable[Path], inputs: Sequence[PathLike]) -> None:
    """Refuse, before any time is spent on solving, each path that a result cannot be saved at."""
    for path in paths:
        targets = result_targets(problem, path)
        check_targets(targets, inputs)
        check_not_problems(targets)


def check_audit_outputs(paths: Sequence[Path], inputs: Sequence[PathLike]) -> None:
    """The same for an audit."""
    for path in paths:
        _audit_writer(path)
    check_targets(paths, inputs)
    check_not_problems(paths)


def _audit_writer(path: Path) -> Callable[[Audit], str | bytes]:
    if path.suffix.lower() not in _AUDIT_WRITERS:
        raise InputError(f"{path}: an audit is saved as {', '.join(_AUDIT_WRITERS)}")
    return _AUDIT_WRITERS[path.suffix.lower()]


def check_targets(targets: Iterable[Path], inputs: Iterable[PathLike]) -> None:
    """Refuse to write over any of `inputs`, or where nothing can be written."""
    sources = [Path(path) for path in inputs if os.path.exists(path)]
    sources += [
        file
        for folder in sources
        if folder.is_dir()
        for file in table_files(folder)
        if not _is_result_table(file)
    ]
    graphs = [path for path in sources if path.suffix.lower() == _GRAPH]
    sources += filter(os.path.exists, map(demands_beside, graphs))
    for target in targets:
        if os.path.exists(target) and any(target.samefile(source) for source in sources):
            raise InputError(f"{target}: this is an input, and is never replaced")
        if os.path.isdir(target):
            raise InputError(f"{target}: this is a folder")
        _try_writing(target)


def _try_writing(target: Path) -> None:
    """Permissions do not tell of a full disk, a lock or a read-only mount, so do write a byte."""
    real = Path(os.path.realpath(target))
    folder = next(parent for parent in real.parents if os.path.exists(parent))
    if any(len(os.fsencode(part)) > _MOST_NAME_BYTES for part in real.parts):
        raise InputError(f"{target}: cannot be written: the name is too long")
    if os.path.exists(real) and not real.is_file():
        raise InputError(f"{target}: cannot be written: it is not an ordinary file")
    try:
        with tempfile.TemporaryFile(dir=folder, buffering=0) as probe:
            probe.write(b"\n")
    except OSError as error:
        raise InputError(f"{target}: cannot be written in {folder}: {error.strerror}") from None
    try:
        if os.path.lexists(real):
            real.open("r+b").close()
    except OSError as error:
        hint = "is it read-only, or open in another program?"
        raise InputError(f"{target}: cannot be written: {error.strerror}; {hint}") from None


def check_not_problems(targets: Iterable[Path]) -> None:
    """Refuse to put a result where a problem is stored, which is always a slip."""
    for target, no_choices in product(filter(os.path.isfile, targets), (False, True)):
        try:
            found = open_file(target, no_choices=no_choices)
        except InputError:
            continue
        if isinstance(found, Problem):
            raise InputError(f"{target}: holds a problem, which a result never replaces")


def _is_result_table(file: Path) -> bool:
    with file.open(encoding="utf-8-sig", errors="replace") as content:
        header = content.readline(1000).strip().split(",")
    return is_result_table(Sheet(file.stem, str(file), [(1, header)]))


def write_files(files: Files) -> None:
    """Write each file beside its target and then rename it, so that none is left half written."""
    drafts: dict[Path, Path] = {}
    try:
        for path, content in files.items():
            target = Path(os.path.realpath(path))
            target.parent.mkdir(parents=True, exist_ok=True)
            drafts[target] = draft = target.with_name(f".trunkline-{secrets.token_hex(6)}.tmp")
            with draft.open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()
