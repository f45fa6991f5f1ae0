"""Opening any file that Trunkline reads. The format is told from the content."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Literal

from trunkline.core.analysis.verifier import Claim, check_claim
from trunkline.core.errors import InputError
from trunkline.core.formats import json_file
from trunkline.core.formats.netdat import looks_like_netdat, read_netdat
from trunkline.core.formats.sndlib.model import ASSUMED, Model, read_model
from trunkline.core.formats.sndlib.network import looks_like_sndlib, read_network
from trunkline.core.formats.sndlib.solution import read_solution
from trunkline.core.formats.source import Reading, decode, read_bytes
from trunkline.core.formats.tables.csv_file import read_csv
from trunkline.core.formats.tables.headers import role_named
from trunkline.core.formats.tables.problem_in import read_price_list, read_tables
from trunkline.core.formats.tables.sheet import Sheet
from trunkline.core.formats.tables.table import identify
from trunkline.core.formats.tables.workbook import is_workbook, read_workbook
from trunkline.core.pricing.builtin import TARIFFS
from trunkline.core.problem import Problem
from trunkline.core.result import Result
from trunkline.core.tariff import Tariff

PathLike = str | os.PathLike[str]
DecimalMark = Literal["point", "comma"]

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt")


def load(
    path: PathLike,
    *,
    model: PathLike | None = None,
    tariff: PathLike | Tariff | None = None,
    encoding: str | None = None,
    decimal: DecimalMark | None = None,
) -> Problem:
    """The problem in a file or a folder of CSV files.

    `model` is an SNDlib model file. `tariff` replaces the file's prices: a built-in name, a file
    with a circuits table, or a Tariff. `encoding` and `decimal` settle files that are ambiguous.
    """
    found = open_file(path, model=model, tariff=tariff, encoding=encoding, decimal=decimal)
    return found.problem if isinstance(found, Result) else found


def load_result(path: PathLike) -> Result:
    """A result saved as JSON. Its design is checked and costed again."""
    found = open_file(path)
    if not isinstance(found, Result):
        raise InputError(f"{path}: a problem, not a result; solve it first")
    return found


def open_file(
    path: PathLike,
    *,
    model: PathLike | None = None,
    tariff: PathLike | Tariff | None = None,
    encoding: str | None = None,
    decimal: DecimalMark | None = None,
) -> Problem | Result:
    """As `load`, but a saved result stays a result unless `tariff` changes its problem."""
    if decimal not in (None, "point", "comma"):
        raise InputError(f"decimal must be 'point' or 'comma', not {decimal!r}")
    path, name = Path(path), str(path)
    reading = Reading(encoding, decimal and {"point": ".", "comma": ","}[decimal])
    prices = None if tariff is None else find_tariff(tariff, reading)
    content = _content(path, reading)
    is_sndlib = isinstance(content, str) and looks_like_sndlib(content)
    if model is not None and not is_sndlib:
        raise InputError(f"{name}: not an SNDlib network, so a model file does not apply to it")
    if not isinstance(content, str):
        problem = read_tables(content, name, prices, reading)
    elif _is_json(content):
        data = json_file.parse(content, name)
        if "routes" in data and prices is None:
            return json_file.read_result(data, name)
        problem = json_file.read_problem(data, name)
        return problem.with_tariff(prices) if prices else problem
    elif is_sndlib:
        problem = read_network(content, name, _model(model, reading), reading)
        problem = problem.with_tariff(prices) if prices else problem
    else:
        problem = _read_rows(content, path, prices, reading)
    return replace(problem, name=path.resolve().stem, notes=tuple(reading.notes))


def find_tariff(tariff: PathLike | Tariff, reading: Reading | None = None) -> Tariff:
    """A built-in tariff by its name, or the circuits table in a file."""
    if isinstance(tariff, Tariff):
        return tariff
    if str(tariff) in TARIFFS:
        return TARIFFS[str(tariff)]
    path, reading = Path(tariff), reading or Reading()
    if not os.path.exists(path):
        raise InputError(f"tariff '{tariff}' is neither a file nor one of {', '.join(TARIFFS)}")
    content = _content(path, reading)
    sheets = [read_csv(content, path.stem, str(path))] if isinstance(content, str) else content
    return replace(read_price_list(sheets, str(path), reading), name=path.stem)


def load_claim(path: PathLike) -> Claim:
    """What a result file or an SNDlib solution says, not yet checked."""
    name, reading = str(path), Reading()
    content = _content(Path(path), reading)
    if isinstance(content, str) and _is_json(content):
        data = json_file.parse(content, name)
        claim = json_file.read_claim(data, name)
        claim.problem = json_file.read_problem(data, name) if "problem" in data else None
        return claim
    if isinstance(content, str) and looks_like_sndlib(content):
        return read_solution(content, name, reading)
    raise InputError(f"{name}: not a result in JSON, nor an SNDlib solution")


def verify(problem: Problem, path: PathLike) -> float:
    """Check a result file or SNDlib solution against `problem`, and return its true cost.

    Raises InputError naming everything that does not hold.
    """
    return check_claim(problem, load_claim(path)).cost


def table_files(folder: Path) -> list[Path]:
    """The files of a folder that may hold a table."""
    try:
        files = sorted(file for file in folder.iterdir() if file.suffix.lower() in _TABLE_SUFFIXES)
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {error.strerror}") from None
    return [file for file in files if not file.name.startswith((".", "~"))]


def _content(path: Path, reading: Reading) -> str | list[Sheet]:
    """The sheets of a folder or a workbook, or else the file's text."""
    if os.path.isdir(path):
        files = [(file, read_bytes(file)) for file in table_files(path)]
        return [
            read_csv(decode(data, str(file), reading), file.stem, str(file))
            for file, data in files
            if data.strip() or role_named(file.stem)
        ]
    data = read_bytes(path)
    if is_workbook(data):
        return read_workbook(data, str(path), reading)
    return decode(data, str(path), reading)


def _is_json(content: str) -> bool:
    return content.lstrip().startswith("{")


def _model(path: PathLike | None, reading: Reading) -> Model:
    if path is None:
        reading.note(ASSUMED)
        return Model()
    return read_model(decode(read_bytes(Path(path)), str(path), reading), str(path), reading)


def _read_rows(content: str, path: Path, prices: Tariff | None, reading: Reading) -> Problem:
    """A table with headings, or the bare numbers of a net.dat."""
    top = read_csv(content[:50_000], path.stem, str(path))
    if not identify(top) and (looks_like_netdat(content) or path.suffix.lower() == ".dat"):
        return read_netdat(content, str(path), prices, reading)
    return read_tables([read_csv(content, path.stem, str(path))], str(path), prices, reading)
