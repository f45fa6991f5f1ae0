"""The command `tune`."""

from dataclasses import replace
from pathlib import Path

from trunkline.core.errors import InputError, NoDesignError
from trunkline.core.formats.reports.tuning import changes_grid, tuning_lines, write_tuning
from trunkline.core.formats.writing import check_targets, render, save, saving_notes
from trunkline.core.problem import Problem
from trunkline.core.support.text import percent
from trunkline.core.tuning.result import Tuning
from trunkline.core.tuning.run import Tuner
from trunkline.tui.cli import options, rules
from trunkline.tui.cli.interrupts import uninterrupted
from trunkline.tui.cli.options import EXIT_INTERRUPTED, Arguments, Commands
from trunkline.tui.cli.output import note, note_saved, remark, say, show_table

_RULES = ("direction", "carriers", "metric_rule", "today", "sizing")
_SETTINGS = ("time_limit", "budget", "seed", "engine")
_LINE = "{:>8}{:>14}{:>14}{:>10}"
_SECONDS_BETWEEN_NEWS = 1.0


def add_commands(commands: Commands) -> None:
    """Add this module's command."""
    parser = options.add_command(
        commands,
        "tune",
        _tune,
        "choose metrics that make the fullest link in service least full",
        "sample_data/renewal --changes 5 -o tuned.xlsx",
        "sample_data/tender.xlsx --protect --time-limit 5",
    )
    parser.add_argument("file", metavar="FILE", help="a problem with a network in service")
    options.add_outputs(
        parser,
        "save the problem with its new metrics, as .json, .xlsx, .graph or a folder",
    )
    parser.add_argument(
        "--changes", type=int, metavar="N", help="change at most N metrics; each way has its own"
    )
    parser.add_argument(
        "--protect", dest="in_failures", action="store_true", help="in every single failure too"
    )
    parser.add_argument(
        "--disjoint",
        dest="fails",
        choices=("link", "site"),
        help="as --protect; with 'site', sites fail too",
    )
    parser.add_argument("--growth", type=float, metavar="X", help="tune for this much more traffic")
    parser.add_argument("--json", action="store_true", help="print JSON and not the report")
    parser.add_argument("-q", "--quiet", action="store_true", help="no live table")
    options.add_settings(parser, "searching", *_SETTINGS)
    options.add_reading_options(parser, changes=False)
    rules.add_flags_for(parser, _RULES)


def _tune(arguments: Arguments) -> int:
    problem, result = options.open_input(arguments)
    if result:
        raise InputError(
            f"{arguments.file}: this is a result, and tune works on a problem's network in "
            "service. For a design together with its metrics, use solve --routing metric"
        )
    for path in arguments.output:
        check_targets(render(problem, path), options.input_paths(arguments))
    if problem.is_calendar:
        remark(
            ["The metrics are tuned for today's traffic, and not for the calendar's. See --growth."]
        )
    tuner = _tuner(problem, arguments)
    interrupted = _follow(tuner, arguments.quiet)
    with uninterrupted():
        try:
            tuning = tuner.result()
        except NoDesignError:
            raise KeyboardInterrupt from None
        faults = _save(replace(problem, links=tuning.problem.links), arguments.output)
    remark(tuning.notes)
    if arguments.json:
        print(write_tuning(tuning), end="")
    else:
        _show(tuning)
    if faults:
        raise InputError(*faults)
    return EXIT_INTERRUPTED if interrupted else 0


def _tuner(problem: Problem, arguments: Arguments) -> Tuner:
    problem = options.under_stress(problem, arguments)
    protect = arguments.in_failures or bool(arguments.fails and not problem.protected)
    settings = options.settings_from(arguments)
    searching = {name: getattr(settings, name) for name in _SETTINGS}
    return Tuner(problem, changes=arguments.changes, protect=protect, **searching)


def _follow(tuner: Tuner, quiet: bool) -> bool:
    """Make it work, under a live table. Returns whether it was interrupted."""
    last = 0.0
    try:
        with tuner:
            for seconds, before, utilisation, bound, changes in tuner:
                if not quiet and seconds > last + _SECONDS_BETWEEN_NEWS:
                    if not last:
                        note(_LINE.format("seconds", "utilisation", "lower bound", "changes"))
                    figures = map(percent, (utilisation, bound)) if before else ("...", "...")
                    note(_LINE.format(f"{(last := seconds):.1f}", *figures, changes))
    except KeyboardInterrupt:
        return True
    return False


def _save(problem: Problem, paths: list[Path]) -> list[str]:
    """Returns what went wrong, which can wait until the changes are printed."""
    faults: list[str] = []
    for path in paths:
        try:
            note_saved(save(problem, path))
            remark(saving_notes(problem, path))
        except InputError as error:
            faults += error.messages
    return faults


def _show(tuning: Tuning) -> None:
    ended = f"tuned for {tuning.seconds:.1f} s; {tuning.stop_reason}"
    say(f"{tuning.problem.name}: {ended}", "", *tuning_lines(tuning))
    if tuning.changes:
        show_table("Metrics to change", changes_grid(tuning), None)
