"""The `study` command."""

import contextlib
from pathlib import Path

from trunkline.core.columns import RULES, SETTINGS
from trunkline.core.errors import InputError
from trunkline.core.formats.writing import check_targets
from trunkline.core.study import grid
from trunkline.core.study.report import report_files, write_study
from trunkline.core.study.run import Study
from trunkline.core.study.summary import Summary, summarise
from trunkline.core.support.text import counted, duration
from trunkline.tui.cli import options, rules
from trunkline.tui.cli.interrupts import uninterrupted
from trunkline.tui.cli.options import EXIT_FAILED, EXIT_INTERRUPTED, Arguments, Commands, listed
from trunkline.tui.cli.output import note, note_saved, say, show_drawing, show_table, width
from trunkline.tui.cli.reading_flags import PAIR_FLAGS, TABLE_FLAGS
from trunkline.tui.drawing.plot import chart_plot

_THESIS_OPTIONS: tuple[str, ...] = ("nodes", "problems", "routes")
_SCENARIO_OPTIONS: tuple[str, ...] = ("growth", "tariffs", "protections", "seeds")
_RULE_LISTS = {f"{name}_list": name for name in grid.SCENARIO_RULES}


def add_commands(commands: Commands) -> None:
    """Add this module's command."""
    parser = options.add_command(
        commands,
        "study",
        _study,
        "repeat the thesis's experiment, or run scenarios for your own problem",
        "--nodes 6,10 --problems 2 --routes 8,12 --time-limit 1 -o experiment",
        "sample_data/us-cities --growth 1,2 --protection none,link --budget 10 -o scenarios",
    )
    parser.add_argument("file", nargs="?", metavar="FILE", help="your problem, for scenarios")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="FOLDER",
        help="for the report and the cells; cells already there are not run again",
    )
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="run the cells on this Dask scheduler"
    )
    group = parser.add_argument_group("the thesis's experiment (without FILE)")
    group.add_argument("--nodes", type=listed(int), metavar="6,10", help="default: 6,10,15,20,25")
    group.add_argument("--problems", type=int, metavar="N", help="per size (default: 5)")
    routes, seeds = (listed(options.setting(name)) for name in ("routes", "seed"))
    group.add_argument("--routes", type=routes, metavar="8,12", help="default: 8,12,16,20")
    group = parser.add_argument_group("scenarios (with FILE)")
    group.add_argument("--growth", type=listed(float), metavar="1,2", help="default: 1,1.25,1.5,2")
    group.add_argument("--tariffs", type=listed(str), metavar="A,B", help="names, files, or 'own'")
    group.add_argument(
        "--protection",
        dest="protections",
        type=listed(str),
        metavar="none,link",
        help="of as-is, none, link and site (default: as-is)",
    )
    group.add_argument("--seeds", type=seeds, metavar="1,2", help="default: 1")
    for dest, name in _RULE_LISTS.items():
        setting, rule = SETTINGS[name], RULES[name]
        example = ",".join(rule.offered or setting.choices) or f"{rules.metavar(setting)},..."
        kind = listed(rules.reader(setting))
        group.add_argument(rule.flag, dest=dest, type=kind, metavar=example, help=rule.help)
    rules.add_rule_options(parser, *grid.SCENARIO_RULES)
    options.add_settings(parser, "solving each cell", "time_limit", "budget", "workers", "engine")
    options.add_reading_options(parser, changes=False)


def _flag(name: str) -> str:
    odd = {plural: f"--{plural[:-1]}" for plural in ("protections", *PAIR_FLAGS)}
    odd |= {dest: RULES[rule].flag for dest, rule in _RULE_LISTS.items()}
    return (rules.FLAGS | odd | {"routing": "--split"}).get(name, f"--{name}")


def _cells(arguments: Arguments) -> list[grid.Cell]:
    settings = options.settings_from(arguments, "routes")
    own = _THESIS_OPTIONS
    foreign = (*_SCENARIO_OPTIONS, *_RULE_LISTS, *rules.FLAGS, "model", "tariff", *TABLE_FLAGS)
    if arguments.file:
        own, foreign = _SCENARIO_OPTIONS, _THESIS_OPTIONS
    given = {name: value for name, value in vars(arguments).items() if value is not None}
    for name in given.keys() & foreign:
        raise InputError(
            f"{_flag(name)} is for a study {'without' if arguments.file else 'of a'} FILE"
        )
    chosen = {name: given[name] for name in own if name in given}
    if arguments.file:
        chosen |= {rule: given[name] for name, rule in _RULE_LISTS.items() if name in given}
        return grid.scenario_grid(options.open_input(arguments)[0], settings, **chosen)
    return grid.thesis_grid(settings, **chosen)


def _study(arguments: Arguments) -> int:
    study = Study(_cells(arguments), arguments.output)
    check_targets(report_files(study.folder), options.input_paths(arguments))
    status = 0
    try:
        with contextlib.closing(study.run(arguments.workers, arguments.scheduler)) as events:
            first = next(events)
            note(f"{counted(first.total, 'cell')}, {first.reused} already done")
            for event in events:
                if event.cell:
                    ending = f" FAILED: {event.fault}" if event.fault else ""
                    left = f"about {duration(event.seconds_left)} left"
                    note(f"{event.done}/{event.total}, {left}: {event.cell.label}{ending}")
                    status = EXIT_FAILED if event.fault else status
    except KeyboardInterrupt:
        note("Interrupted. The finished cells are saved; run the same command to go on.")
        status = EXIT_INTERRUPTED
    summary = summarise(study.outcomes)
    try:
        with uninterrupted():
            write_study(study.outcomes, summary, study.folder)
        note_saved(report_files(study.folder))
    except InputError as error:
        kept = "the cells are saved, so the same command will write the report at once"
        raise InputError(*error.messages[:-1], f"{error.messages[-1]}; {kept}") from None
    finally:
        _show(summary)
    return status


def _show(summary: Summary) -> None:
    say(": ".join(filter(None, (summary.title, summary.subject))))
    for section in summary.sections:
        show_table(section.title, section.grid, None)
        say(section.note)
    for chart in summary.charts:
        say("", chart.title)
        show_drawing(chart_plot(chart, width(), 12, braille=False))
