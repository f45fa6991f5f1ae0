"""Starting the app: `trunkline [FILE]` and `trunkline demo`."""

import os
import sys
from argparse import SUPPRESS

from trunkline.core.problem import Problem
from trunkline.core.result import Result
from trunkline.tui.app.terminal import is_utf8
from trunkline.tui.cli import options
from trunkline.tui.cli.options import EXIT_BAD_INPUT, Arguments, Commands, Parser
from trunkline.tui.cli.output import note


def add_ascii_option(parser: Parser) -> None:
    """The app's one display option. It may come before a command or after it."""
    parser.add_argument(
        "--ascii", action="store_true", default=SUPPRESS, help="draw the app in ASCII only"
    )


def add_commands(commands: Commands) -> None:
    """Add `demo`."""
    summary = "step through the 1990 method on the thesis's sample"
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
    if (
        not (sys.stdin and sys.stdin.isatty() and sys.stdout.isatty())
        or os.environ.get("TERM") == "dumb"
    ):
        note("The app needs a terminal. Without one, use 'trunkline solve FILE'; see --help.")
        return EXIT_BAD_INPUT
    opened: Problem | Result | None = None
    if arguments.file:
        problem, result = options.open_input(arguments)
        opened = result if result and result.problem == problem else problem
    from trunkline.tui.app.session import run_app

    ascii_only = "ascii" in arguments or not is_utf8()
    return run_app(
        opened, options.input_paths(arguments), ascii_only=ascii_only, demo=arguments.demo
    )
