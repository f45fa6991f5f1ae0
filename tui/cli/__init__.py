"""The `trunkline` command. Only the app's own entry imports Textual."""

import argparse
import os
import sys
from collections.abc import Sequence

from trunkline.core.errors import InputError, NoDesignError
from trunkline.core.support.text import nearest
from trunkline.core.version import VERSION
from trunkline.tui.cli import (
    auditing,
    checks,
    comparing,
    files,
    inspecting,
    launch,
    solving,
    studies,
    tuning,
)
from trunkline.tui.cli.interrupts import interruptible
from trunkline.tui.cli.options import EXIT_BAD_INPUT, EXIT_FAILED, EXIT_INTERRUPTED, Parser
from trunkline.tui.cli.output import complain, note
from trunkline.tui.cli.streams import SteadyStream, steady_streams

_EXAMPLES = """examples:
  trunkline                            the app
  trunkline network.xlsx               the app, on a problem or a saved result
  trunkline net.txt --model model.txt  the app takes solve's options for reading a problem
  trunkline solve network.xlsx -o order.html
  trunkline solve --help"""


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    with steady_streams() as out, interruptible():
        try:
            arguments = _parse(list(sys.argv[1:] if argv is None else argv))
        except SystemExit as stop:  # after the help, the version or a mistake
            raise SystemExit(_delivered(out) or stop.code) from None
        if out.was_closed and getattr(arguments, "json", False):
            out.fault = "it is closed"
        status, delivery = _run(arguments), _delivered(out)
        return status or delivery


def _delivered(out: SteadyStream) -> int:
    """The exit status for what became of the standard output."""
    out.flush()
    if out.fault:
        complain([f"standard output cannot be written: {out.fault}"])
    return EXIT_BAD_INPUT if out.fault else 0


def _run(arguments: argparse.Namespace) -> int:
    try:
        return int(arguments.run(arguments))
    except InputError as error:
        complain(error.messages)
        return EXIT_BAD_INPUT
    except NoDesignError as error:
        note(str(error))
        return EXIT_FAILED
    except KeyboardInterrupt:
        note("Interrupted.")
        return EXIT_INTERRUPTED


def _parse(argv: list[str]) -> argparse.Namespace:
    parser = Parser(
        prog="trunkline",
        usage="trunkline [FILE] [--ascii]\n       trunkline COMMAND ...",
        description="Which circuits to lease and how to route every demand at least cost, "
        "with a proof of\nhow far from optimal that can be.",
        epilog=_EXAMPLES,
    )
    parser.add_argument("--version", action="version", version=f"trunkline {VERSION}")
    launch.add_ascii_option(parser)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", prog="trunkline")
    for module in (
        solving,
        comparing,
        inspecting,
        files,
        checks,
        auditing,
        tuning,
        studies,
        launch,
    ):
        module.add_commands(commands)
    word = next((argument for argument in argv if not argument.startswith("-")), None)
    if word in commands.choices or {"-h", "--help", "--version"} & set(argv):
        return parser.parse_args(argv)
    if word and word.isalpha() and not os.path.exists(word):
        parser.error(f"'{word}' is neither a command nor a file{nearest(word, commands.choices)}")
    return launch.app_parser().parse_args(argv)
