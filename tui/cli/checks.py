"""The commands that examine a result: `verify` and `failures`."""

from trunkline.core.analysis.failures import availabilities, single_failures
from trunkline.core.analysis.verifier import check_claim
from trunkline.core.errors import InputError
from trunkline.core.formats.json_file import write_failures
from trunkline.core.formats.reading import load_claim, load_result
from trunkline.core.support.text import amount, counted
from trunkline.tui.cli import options
from trunkline.tui.cli.options import EXIT_FAILED, Arguments, Commands
from trunkline.tui.cli.output import MOST_ROWS, complain, note, say, show_table
from trunkline.tui.listings import FAILURE_KEY, availability_grid, describe_losses, failures_grid


def add_commands(commands: Commands) -> None:
    """Add this module's commands."""
    parser = options.add_command(
        commands,
        "verify",
        _verify,
        "walk a result's routes and cost them again",
        "sample_data/europe.xlsx protected.json",
    )
    parser.add_argument("file", metavar="FILE", help="the problem")
    parser.add_argument("result", metavar="RESULT", help="a JSON result or an SNDlib solution")
    options.add_reading_options(parser)
    parser = options.add_command(
        commands,
        "failures",
        _failures,
        "show what each single link or site failure would lose",
        "protected.json --availability 0.999997",
    )
    parser.add_argument("result", metavar="RESULT", help="a result saved as JSON")
    parser.add_argument("--json", action="store_true", help="print JSON and not the tables")
    parser.add_argument("--all", action="store_true", help="print every row")
    parser.add_argument(
        "--availability",
        type=float,
        metavar="X",
        help="the availability of one unit of distance; adds each demand's availability",
    )


def _verify(arguments: Arguments) -> int:
    problem, _ = options.open_input(arguments)
    claim = load_claim(arguments.result)
    try:
        design, cost = check_claim(problem, claim)
    except InputError as error:
        say(f"{arguments.result} does not hold.")
        complain(error.messages, "fault")
        if claim.problem and claim.problem.with_protection(None) != problem.with_protection(None):
            note("note: it was made for other data. Did it have --tariff, --model or --growth?")
        return EXIT_FAILED
    routes, backups = (sum(map(bool, paths)) for paths in (design.routes, design.backups))
    say(
        f"{arguments.result} holds: cost {amount(cost)}, "
        f"{counted(routes, 'route')} and {counted(backups, 'backup')} "
        f"over {counted(len(design.leases), 'link')}."
    )
    return 0


def _failures(arguments: Arguments) -> int:
    result = load_result(arguments.result)
    problem, rate = result.problem, arguments.availability
    availability = None if rate is None else availabilities(problem, result.design, rate)
    failures = single_failures(problem, result.design)
    if arguments.json:
        print(write_failures(problem, failures, availability), end="")
        return 0
    most = None if arguments.all else MOST_ROWS
    say(describe_losses(problem, failures))
    show_table("Traffic in single failures, worst first", failures_grid(problem, failures), most)
    say("", *FAILURE_KEY)
    if availability is not None:
        show_table("Availability, worst first", availability_grid(problem, availability), most)
    return 0
