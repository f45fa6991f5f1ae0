"""The `inspect` command: what was understood of a file, without solving."""

import argparse
import json
from dataclasses import asdict

from trunkline.core.formats.inspection import SHOWN_ROWS, Inspection, inspect, save_choices
from trunkline.core.formats.reports.wording import passing_of_time
from trunkline.core.formats.seen_table import ASKED, SeenTable
from trunkline.core.formats.summary import what_was_read
from trunkline.core.support.text import amount, counted, plain
from trunkline.tui.cli import options
from trunkline.tui.cli.options import EXIT_BAD_INPUT, Arguments, Commands
from trunkline.tui.cli.output import complain, note_lines, remark, say, show_table
from trunkline.tui.cli.reading_flags import reading_options, reading_progress

_FORMAT = 1


def add_commands(commands: Commands) -> None:
    """Add `inspect`."""
    parser = options.add_command(
        commands,
        "inspect",
        _inspect,
        "show what is understood of a file, and what it lacks",
        "sample_data/europe.xlsx",
        "sample_data/us-cities/sites.csv --gravity 400G --json",
        "sample_data/us-cities --unit demands.traffic=Mbit/s --save-choices",
    )
    parser.add_argument("file", metavar="FILE", help="a problem, or any part of one")
    parser.add_argument("--json", action="store_true", help="print JSON and not the text")
    parser.add_argument(
        "--rows",
        type=_count,
        default=SHOWN_ROWS,
        metavar="N",
        help=f"show this many rows of each sheet as understood (default: {SHOWN_ROWS})",
    )
    parser.add_argument(
        "--save-choices",
        action="store_true",
        help="keep the flags that say how to read FILE beside it, for every later command; "
        "rules, --growth and --today are not kept",
    )
    options.add_reading_options(parser)


def _count(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"'{text}' is not a number of rows")
    return int(text)


def _inspect(arguments: Arguments) -> int:
    found = inspect(
        arguments.file, reading_options(arguments), arguments.rows, reading_progress(arguments)
    )
    if found.problem:
        found = found.with_problem(options.with_changes(found.problem, arguments))
    if found.kind and arguments.json:
        print(json.dumps(_as_data(found), indent=1))
    elif found.kind:
        _show(arguments.file, found)
    complain(found.faults)
    if arguments.save_choices:
        remark([f"The choices are saved in {save_choices(found)}, and used from now on."])
    return EXIT_BAD_INPUT if found.faults else 0


def _as_data(found: Inspection) -> dict[str, object]:
    return {
        "format": _FORMAT,
        "kind": found.kind,
        "complete": found.problem is not None,
        "sites": found.sites,
        "links": found.links,
        "demands": found.demands,
        "traffic": plain(found.traffic),
        "unit": found.unit,
        "tables": [asdict(table) for table in found.tables],
        "notes": [*found.notes, *found.advice],
        "lacks": found.lacks,
        "faults": found.faults,
    }


def _show(path: str, found: Inspection) -> None:
    say(f"{path}: {found.kind}")
    if found.problem:
        say(what_was_read(found.problem))
        if calendar := passing_of_time(found.problem):
            say(f"A calendar from {found.problem.today}: {'; '.join(calendar)}.")
    elif not found.faults:
        sizes = {"site": found.sites, "candidate link": found.links, "demand": found.demands}
        traffic = f"traffic {amount(found.traffic)} {found.unit}".rstrip()
        say(", ".join([*(counted(size, noun) for noun, size in sizes.items()), traffic]))
    for table in found.tables:
        say("", *_described(table))
        if table.understood[1:]:
            show_table(table.understood_title(found.unit), table.understood, None)
    if found.notes:
        say("", *note_lines(found.notes))
    if found.advice:
        say("", "Not yet a whole problem:", *(f"  {text}" for text in found.advice))


def _described(table: SeenTable) -> list[str]:
    unused = "ignored" if table.is_ignored else "to be settled" if table.is_asked else "not used"
    what = f"{table.role}, {'a matrix of ' * table.is_matrix}" if table.role else f"{unused}, "
    lines = [f"{table.place}: {what}{counted(table.row_count, 'row')}"]
    if not table.role or table.missing:
        lines.append(f"  headings: {', '.join(filter(None, table.headings[:12]))}")
    headings: dict[str, list[str]] = {
        name: ["its cells"] for name in table.columns if table.is_matrix
    }
    for heading, use in zip(table.headings, table.uses, strict=True):
        if use and table.role != "about":
            headings.setdefault(use, []).append(repr(heading))
    for use, texts in headings.items():
        unit = [table.units[use]] if use in table.units else []
        name = "to be settled" if use == ASKED else use
        lines.append(f"  {name:<16}{', '.join(texts[:12] + unit)}")
    return lines + [f"  {name:<16}not found" for name in table.missing]
