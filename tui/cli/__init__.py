"""The `trunkline` command. Only the app's own entry imports Textual."""

import argparse
import io
import os
import signal
import sys
from collections.abc import Sequence

from trunkline.core.errors import InputError, NoDesignError
from trunkline.core.support.text import nearest
from trunkline.core.version import VERSION
from trunkline.tui.cli import checks, files, inspecting, launch, solving, studies
from trunkline.tui.cli.options import EXIT_BAD_INPUT, EXIT_FAILED, EXIT_INTERRUPTED, Parser
from trunkline.tui.cli.output import complain, note

_EXAMPLES = """examples:
  trunkline                            the app
  trunkline network.xlsx               the app, on a problem or a saved result
  trunkline net.txt --model model.txt  the app takes solve's options for reading a problem
  trunkline solve network.xlsx -o order.html
  trunkline solve --help"""


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    arguments = _parse(list(sys.argv[1:] if argv is None else argv))
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        status = int(arguments.run(arguments))
        sys.stdout.flush()
    except InputError as error:
        complain(error.messages)
        return EXIT_BAD_INPUT
    except NoDesignError as error:
        note(str(error))
        return EXIT_FAILED
    except KeyboardInterrupt:
        note("Interrupted.")
        return EXIT_INTERRUPTED
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    finally:
        signal.signal(signal.SIGTERM, before)
    return status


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
    for module in (solving, inspecting, files, checks, studies, launch):
        module.add_commands(commands)
    word = next((argument for argument in argv if not argument.startswith("-")), None)
    if word in commands.choices or {"-h", "--help", "--version"} & set(argv):
        return parser.parse_args(argv)
    if word and word.isalpha() and not os.path.exists(word):
        parser.error(f"'{word}' is neither a command nor a file{nearest(word, commands.choices)}")
    return launch.app_parser().parse_args(argv)
