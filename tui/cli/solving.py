"""The commands that solve: `solve` and `protection`."""

import math
from pathlib import Path

from trunkline.core.analysis.protection import (
    check_method,
    protection_of,
    solve_variants,
    with_bounds_carried,
)
from trunkline.core.errors import InputError, NoDesignError
from trunkline.core.formats.json_file import write_result
from trunkline.core.formats.reading import load_result
from trunkline.core.formats.reports.listings import protection_table
from trunkline.core.formats.reports.wording import protection_words
from trunkline.core.formats.summary import what_was_read
from trunkline.core.formats.writing import check_outputs, save, save_elsewhere
from trunkline.core.problem import Problem
from trunkline.core.result import Result, Row
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.running.unfinished import longer_limit, unsettled_price
from trunkline.core.solve import Run
from trunkline.tui.cli import options, rules
from trunkline.tui.cli.interrupts import uninterrupted
from trunkline.tui.cli.options import EXIT_INTERRUPTED, Arguments, Commands, Parser
from trunkline.tui.cli.output import MOST_ROWS, note, note_saved, remark, say, show_table
from trunkline.tui.cli.report import show_report
from trunkline.tui.listings import ROW_HEADER, history_row
from trunkline.tui.parameters import CLASSIC, ROUTES, SOLVING

_LINE = "{:<8}{:>9}{:>17}{:>16}{:>10}"


def add_commands(commands: Commands) -> None:
    """Add this module's commands."""
    solve = options.add_command(
        commands,
        "solve",
        _solve,
        "design a network and bound its cost",
        "sample_data/thesis-7.dat --method classic --routes 15",
        "sample_data/us-cities --time-limit 5 -o order.xlsx -o report.html",
        "sample_data/europe.xlsx --protect --time-limit 5 -o protected.json",
        "protected.json --time-limit 5 -o better.json",
    )
    _add_common(solve, "a problem, or a saved result to go on from")
    options.add_outputs(
        solve,
        "save as .json, .html, .xlsx, .csv, .geojson, .sol or .xml (SNDlib), or .dat "
        "(out.dat), and a calendar as .ics too; may be given several times",
    )
    solve.add_argument("--json", action="store_true", help="print JSON and not the report")
    solve.add_argument("--all", action="store_true", help="print every link and route")
    solve.add_argument("--start", metavar="RESULT", help="go on from this result's design")
    options.add_settings(solve, "the classic method, which also opens auto", *ROUTES, *CLASSIC)
    protection = options.add_command(
        commands,
        "protection",
        _protection,
        "compare no backups, shared ones and dedicated ones: cost, gap and worst loss",
        "sample_data/us-cities --time-limit 3 --disjoint site",
    )
    _add_common(protection, "a problem")
    protection.set_defaults(with_backups=True)


def _add_common(parser: Parser, what: str) -> None:
    parser.add_argument("file", metavar="FILE", help=what)
    parser.add_argument("-q", "--quiet", action="store_true", help="no live table")
    options.add_settings(parser, "solving", *SOLVING)
    options.add_reading_options(parser)


def _solve(arguments: Arguments) -> int:
    settings = options.settings_from(arguments)
    problem, start = options.open_input(arguments)
    remark(rules.idle_flags(problem, arguments))
    if arguments.start:
        if settings.method == "classic":
            raise InputError("--start needs the auto or exact method")
        start = load_result(arguments.start)
    check_outputs(problem, arguments.output, options.input_paths(arguments))
    run = Run(problem, settings, start=start)
    interrupted = follow(run, arguments.quiet)
    with uninterrupted():  # and nothing is printed first, since a stalled terminal would wait
        result = best_of(run, interrupted)
        saves = [save_somewhere(result, path) for path in arguments.output]
    _tell_notes(result)
    for files, _ in saves:
        if files:
            note_saved(files)
    if arguments.json:
        print(write_result(result), end="")
    else:
        show_report(result, None if arguments.all else MOST_ROWS)
    if faults := [fault for _, faults in saves for fault in faults]:
        raise InputError(*faults)
    return EXIT_INTERRUPTED if interrupted else 0


def save_somewhere(result: Result, path: Path) -> tuple[list[Path], list[str]]:
    """The files saved at `path`, or else what went wrong and where the result is instead."""
    try:
        return save(result, path), []
    except InputError as error:
        instead = ", ".join(map(str, save_elsewhere(result, path)))
        where = f"saved as {instead} instead" if instead else "nowhere else would take it either"
        return [], [*error.messages[:-1], f"{error.messages[-1]}; {where}"]


def _protection(arguments: Arguments) -> int:
    settings = options.settings_from(arguments)
    check_method(settings)
    problem, _ = options.open_input(arguments)
    results: dict[str, Result] = {}
    missing: list[str] = []

    def solver(variant: Problem, start: Result | None) -> Result:
        kind, run = protection_of(variant), Run(variant, settings, start=start)
        note(f"Solving with {kind if variant.protected else 'no'} backups")
        try:
            interrupted = follow(run, arguments.quiet)
            results[kind] = best_of(run, interrupted)
        except NoDesignError as error:
            missing.append(f"With {kind} backups: {error}")
            raise
        _tell_notes(results[kind])
        if interrupted:
            raise KeyboardInterrupt
        return results[kind]

    status = 0
    try:
        solve_variants(problem, solver)
    except KeyboardInterrupt:
        if not results:
            raise
        missing.append("Interrupted: these are the best designs so far.")
        status = EXIT_INTERRUPTED
    say(f"{problem.name}: {what_was_read(problem)}")
    title = f"The price of protection, with {problem.disjoint}-disjoint backups"
    if scheme_of(problem).by_metrics:
        title = f"The price of protection: {protection_words(problem)}"
        missing.append("Routers share spare capacity, so there are no dedicated backups to price.")
    ranked = with_bounds_carried(results)
    if doubt := unsettled_price(ranked):
        title = title.replace("The price of protection", "Unfinished runs")
        missing += [doubt, f"Try --time-limit {max(map(longer_limit, results.values())):g}."]
    if problem.is_calendar:
        missing.append("The cost is the spend a month. Links and losses are those of any period.")
    show_table(title, protection_table(*ranked.values()))
    if missing:
        say("", *missing)
    return status


def follow(run: Run, quiet: bool) -> bool:
    """Make the run work, under a live table. Returns whether it was interrupted."""
    printed = None
    try:
        with run:
            for event in run:
                if event.row and not quiet and _is_news(event.row, printed):
                    if printed is None:
                        note(_LINE.format(*ROW_HEADER))
                    note(_LINE.format(*history_row(printed := event.row)))
    except KeyboardInterrupt:
        return True
    return False


def best_of(run: Run, interrupted: bool) -> Result:
    try:
        return run.result()
    except NoDesignError:
        if interrupted:
            raise KeyboardInterrupt from None
        raise


def _tell_notes(result: Result) -> None:
    remark(text for text in result.notes if text != result.shortfall)  # that is in the answer


def _is_news(row: Row, last: Row | None) -> bool:
    """Every classic row; after that, changes now and then, and a sign of life."""
    if last is None or row.phase == "classic" or row.phase != last.phase:
        return True
    changed = row.upper_bound != last.upper_bound or not math.isclose(row.dual, last.dual)
    return row.seconds - last.seconds > (0.5 if changed else 5)
