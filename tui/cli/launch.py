"""Starting the app: `trunkline [FILE]` and `trunkline demo`."""

import os
import sys
from argparse import SUPPRESS
from functools import partial
from pathlib import Path

from trunkline.core.errors import InputError
from trunkline.core.formats.inspection import inspect
from trunkline.tui.app.terminal import is_utf8
from trunkline.tui.cli import options
from trunkline.tui.cli.options import EXIT_BAD_INPUT, Arguments, Commands, Parser
from trunkline.tui.cli.output import note
from trunkline.tui.cli.reading_flags import reading_options, reading_progress


def add_ascii_option(parser: Parser) -> None:
    """The app's one display option. It may come before a command or after it."""
    parser.add_argument(
        "--ascii", action="store_true", default=SUPPRESS, help="draw the app in ASCII only"
    )


def add_commands(commands: Commands) -> None:
    """Add `demo`."""
    summary = "Lagrangian relaxation, step by step, on the 1990 thesis's sample"
    parser = options.add_command(commands, "demo", _launch, summary, "--ascii")
    parser.set_defaults(file=None, demo=True)
    add_ascii_option(parser)


def app_parser() -> Parser:
    """The parser for a command line that names no command."""
    parser = Parser(prog="trunkline")
    parser.add_argument("file", nargs="?", metavar="FILE")
    add_ascii_option(parser)
    options.add_reading_options(parser)
    parser.set_defaults(run=_launch, demo=False)
    return parser


def _launch(arguments: Arguments) -> int:
    streams = (sys.stdin, sys.stdout, sys.stderr)  # Textual draws on the last
    if not all(each and each.isatty() for each in streams) or os.environ.get("TERM") == "dumb":
        note("The app needs a terminal. Without one, use 'trunkline solve FILE'; see --help.")
        return EXIT_BAD_INPUT
    from trunkline.tui.app.session import run_app
    from trunkline.tui.app.source import Source

    source, opened = None, None
    if arguments.file:
        adjust = partial(options.with_changes, arguments=arguments)
        source = Source(Path(arguments.file), reading_options(arguments), adjust)
        try:
            opened = source.open(reading_progress(arguments))
        except InputError:
            seen = inspect(source.path, source.options, watcher=reading_progress(arguments))
            if seen.problem or not (seen.tables or seen.lacks):
                raise  # nothing that could be said in the app would open it
    ascii_only = "ascii" in arguments or not is_utf8()
    return run_app(opened, source, ascii_only=ascii_only, demo=arguments.demo)
