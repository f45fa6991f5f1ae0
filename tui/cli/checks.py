"""The commands that examine a result: `verify` and `failures`."""

from contextlib import suppress

from trunkline.core.analysis.failures import availabilities, single_failures
from trunkline.core.analysis.over_time import in_period
from trunkline.core.analysis.verifier import Claim, as_claimed, check_claim
from trunkline.core.design import Design
from trunkline.core.errors import InputError
from trunkline.core.formats.json_file import write_failures
from trunkline.core.formats.reading import load_claim, load_result
from trunkline.core.formats.reports.wording import money, titled
from trunkline.core.problem import Problem
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.support.text import counted
from trunkline.tui.cli import options, rules
from trunkline.tui.cli.options import EXIT_FAILED, Arguments, Commands
from trunkline.tui.cli.output import MOST_ROWS, complain, note, remark, say, show_table
from trunkline.tui.cli.report import show_heading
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
        "show what each single failure of a link, risk group or site would lose",
        "protected.json --availability 0.999997",
    )
    parser.add_argument("result", metavar="RESULT", help="a result saved as JSON")
    parser.add_argument("--json", action="store_true", help="print JSON and not the tables")
    parser.add_argument("--all", action="store_true", help="print every row")
    options.add_period(parser, "the one with most traffic")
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
        if arguments.routing == "single" and claim.has_metrics:
            raise InputError("it is routed by metrics, and not on single routes")
        design, cost = check_claim(problem, claim)
    except InputError as error:
        say(f"{arguments.result} does not hold.")
        complain(error.messages, "fault")
        if hint := _other_data(problem, claim):
            note(f"note: {hint}")
        return EXIT_FAILED
    held = _held(as_claimed(problem, claim), design)
    say(f"{arguments.result} holds: cost {money(problem, cost)}, {held}.")
    return 0


def _held(problem: Problem, design: Design) -> str:
    """What was checked."""
    scheme = scheme_of(problem)
    if calendar := design.calendar:
        circuits = counted(sum(span.count for span in calendar.spans), "circuit")
        routes_by = "metrics" if scheme.by_metrics else "routes"
        return f"with the {routes_by} of {counted(problem.periods, 'period')} and {circuits}"
    if scheme.by_metrics:
        protected = counted(sum(demand.protect for demand in problem.demands), "protected demand")
        return f"routed by the metrics of {counted(len(design.metrics), 'link')}, with {protected}"
    routes = sum(map(bool, design.routes)) + sum(len(p) - 1 for p in design.splits.values())
    backups = counted(sum(map(bool, design.backups)), "shared " * scheme.shared + "backup")
    links = sum(bool(lease.capacity) for lease in design.leases.values())
    return f"{counted(routes, 'route')} and {backups} over {counted(links, 'link')}"


def _other_data(problem: Problem, claim: Claim) -> str:
    """How the problem that the result was made for differs from the one given, if it does."""
    if claim.problem is None:
        return ""
    if claim.has_metrics:
        with suppress(InputError):  # which has been told as a fault
            problem = as_claimed(problem, claim)
    if flags := rules.flags_between(problem, claim.problem):
        return f"it was made under other rules. To verify it under those, add {' '.join(flags)}"
    if claim.problem.with_protection(None) != problem.with_protection(None):
        return "it was made for other data. Did it have --tariff, --model or --growth?"
    return ""


def _failures(arguments: Arguments) -> int:
    result = load_result(arguments.result)
    remark(result.problem.notes)
    period, rate = options.chosen_period(result.problem, arguments), arguments.availability
    problem, design = in_period(result.problem, result.design, period)
    availability = None if rate is None else availabilities(problem, design, rate)
    failures = single_failures(problem, design)
    if arguments.json:
        print(write_failures(problem, failures, availability, period), end="")
        return 0
    most = None if arguments.all else MOST_ROWS
    show_heading(problem)
    say("", describe_losses(problem, failures))
    grid = failures_grid(problem, failures)
    show_table(titled(problem, "Traffic in single failures, worst first", grid), grid, most)
    say("", *FAILURE_KEY)
    if availability is not None:
        grid = availability_grid(problem, availability)
        show_table(titled(problem, "Availability, worst first", grid), grid, most)
    return 0
