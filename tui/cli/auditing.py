"""The command `audit`."""

from contextlib import suppress

from trunkline.core.analysis.audit import Audit, Watcher, audit_of
from trunkline.core.design import Design
from trunkline.core.errors import InputError
from trunkline.core.formats.reading import load_result
from trunkline.core.formats.reports import audit_words, wording
from trunkline.core.formats.reports.audit_data import write_audit
from trunkline.core.formats.writing import check_audit_outputs, save
from trunkline.core.problem import Problem
from trunkline.core.result import Result
from trunkline.tui.cli import options, rules
from trunkline.tui.cli.options import EXIT_FAILED, Arguments, Commands
from trunkline.tui.cli.output import labelled, note_saved, now_and_then, remark, say, show_table
from trunkline.tui.cli.reading_flags import reading_options

_RULES = {"max_utilisation", "failure_utilisation", "direction", "carriers", "metric_rule"}
_RULES |= {"today", "sizing"}
_MOST_ROWS = 20
_SECONDS_BETWEEN_NEWS = 1.0


def add_commands(commands: Commands) -> None:
    """Add this module's command."""
    parser = options.add_command(
        commands,
        "audit",
        _audit,
        "route a network by its metrics, as OSPF and IS-IS do, and find its overloads",
        "sample_data/renewal -o audit.html -o audit.xlsx",
        "sample_data/tender.xlsx --growth 1.2 --disjoint site",
    )
    parser.add_argument(
        "file", metavar="FILE", help="a problem with a network in service, or a saved result"
    )
    options.add_outputs(
        parser,
        "save as .html, .xlsx, .csv or .json; may be given several times",
    )
    parser.add_argument("--json", action="store_true", help="print JSON and not the report")
    parser.add_argument("--all", action="store_true", help="print every row")
    parser.add_argument("-q", "--quiet", action="store_true", help="show no progress")
    parser.add_argument("--no-failures", action="store_true", help="only with nothing failed")
    parser.add_argument(
        "--disjoint",
        dest="fails",
        choices=("link", "site"),
        help="with 'site', sites fail too (default: the problem's own setting)",
    )
    options.add_period(parser, "a result's busiest; for a problem, today's traffic")
    parser.add_argument("--growth", type=float, metavar="X", help="multiply all traffic")
    options.add_reading_options(parser, changes=False)
    rules.add_flags_for(parser, _RULES)


def _audit(arguments: Arguments) -> int:
    problem, design = _network(arguments)
    check_audit_outputs(arguments.output, options.input_paths(arguments))
    progress = None if arguments.quiet else _progress()
    period = options.chosen_period(problem, arguments) if design else arguments.period
    failures = not arguments.no_failures
    audit = audit_of(problem, design, failures=failures, progress=progress, period=period)
    remark(audit.notes)
    for path in arguments.output:
        note_saved(save(audit, path))
    if arguments.json:
        print(write_audit(audit), end="")
    else:
        _show(audit, None if arguments.all else _MOST_ROWS)
    return 0 if audit.holds else EXIT_FAILED


def _network(arguments: Arguments) -> tuple[Problem, Design | None]:
    """The problem as the options change it, and the design if FILE is a result."""
    problem, result = options.open_input(arguments)
    problem = options.under_stress(problem, arguments)
    result = result or _result_before_changes(arguments)
    if result and _frame(problem) != _frame(result.problem):
        raise InputError(f"{arguments.file}: the options change the links or unit of its design")
    return problem, result.design if result else None


def _result_before_changes(arguments: Arguments) -> Result | None:
    """With other traffic, say, a saved result opens as a problem. Its design is still wanted."""
    if reading_options(arguments).changes_problem:
        with suppress(InputError):
            return load_result(arguments.file)
    return None


def _frame(problem: Problem) -> tuple[object, ...]:
    """What a design's capacities rest on."""
    return problem.unit, problem.periods, [(link.id, problem.pair(link)) for link in problem.links]


def _progress() -> Watcher:
    tell = now_and_then(_SECONDS_BETWEEN_NEWS)
    return lambda done, total: tell(f"Tried {done:,} of {total:,} failures")


def _show(audit: Audit, most: int | None) -> None:
    say(f"{audit.problem.name}: {audit_words.subject(audit)}")
    say("", audit_words.verdict(audit), "", *labelled(audit_words.findings(audit)))
    harmful = audit_words.harmful(audit)
    for title, grid in audit_words.sections(audit).items():
        show_table(wording.titled(audit.problem, title, grid), grid, most)
    say("", *(audit_words.FAILURE_KEY if harmful else ()), *audit_words.assumptions(audit))
