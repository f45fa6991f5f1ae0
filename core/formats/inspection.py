"""What the reader makes of a file, even one that is faulty or not yet a whole problem."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

from trunkline.core.errors import InputError
from trunkline.core.formats.choices import choices_in
from trunkline.core.formats.choices_file import SAVED, Choices, choices_text
from trunkline.core.formats.options import PathLike, ReadOptions
from trunkline.core.formats.reading import read_draft
from trunkline.core.formats.seen_table import SeenTable, described
from trunkline.core.formats.source import Reading, Watcher
from trunkline.core.formats.tables.problem_in import Draft, IncompleteError
from trunkline.core.formats.writing import write_files
from trunkline.core.problem import Problem
from trunkline.core.result import Result

SHOWN_ROWS = 8


@dataclass(frozen=True)
class Inspection:
    """What was understood of a file. `problem` is None if anything is faulty or lacking.

    `kind` is empty if the file could not be read at all. `lacks` names the tables that it still
    needs, and `advice` says how to give them. `choices` are those that it was read with, unless
    it is faulty.
    """

    kind: str
    problem: Problem | None
    sites: int
    links: int
    demands: int
    traffic: float
    unit: str
    tables: tuple[SeenTable, ...]
    notes: tuple[str, ...]
    faults: tuple[str, ...]
    lacks: tuple[str, ...]
    advice: tuple[str, ...]
    choices: Choices | None

    def with_problem(self, problem: Problem) -> "Inspection":
        """The same, for its problem after a change of traffic or rules."""
        return replace(self, problem=problem, traffic=problem.traffic)


def inspect(
    path: PathLike,
    options: ReadOptions | None = None,
    most_rows: int = SHOWN_ROWS,
    watcher: Watcher | None = None,
) -> Inspection:
    """Read as much of a file as can be read. What is wrong with it is reported, not raised."""
    draft = Draft(str(Path(path)), Reading(options or ReadOptions(), watcher=watcher))
    problem, faults = None, tuple[str, ...]()
    try:
        found = read_draft(draft)
        problem = found.problem if isinstance(found, Result) else found
    except InputError as error:
        faults = () if isinstance(error, IncompleteError) else error.messages
    parts = problem or draft
    return Inspection(
        kind=draft.kind,
        problem=problem,
        sites=sum(not site.network for site in (problem.sites if problem else draft.sites.sites)),
        links=len(parts.links),
        demands=len(parts.demands),
        traffic=math.fsum(demand.volume for demand in parts.demands),
        unit=problem.unit if problem else draft.scale.traffic * bool(draft.demands),
        tables=tuple(described(seen, draft, most_rows) for seen in draft.seen),
        notes=tuple(draft.reading.notes),
        faults=faults,
        lacks=tuple(draft.lacks),
        advice=draft.advice,
        choices=None if faults else choices_in(draft),
    )


def save_choices(found: Inspection) -> Path:
    """Keep the choices that a file was read with beside it, and return where they went."""
    if found.choices is None:
        raise InputError("the choices are not saved, since the file cannot be read with them")
    if not any(getattr(found.choices.options, name) for name in SAVED):
        raise InputError("there are no choices to save: the file is read as it stands")
    write_files({found.choices.path: choices_text(found.choices).encode("utf-8", "replace")})
    return found.choices.path
