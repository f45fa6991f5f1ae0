"""The options that several commands share."""

import argparse
import re
from collections.abc import Callable
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn, TypeVar, cast

from trunkline.core.analysis.over_time import busiest_period
from trunkline.core.formats.choices import files_read
from trunkline.core.formats.options import SEPARATE_TABLES
from trunkline.core.formats.reading import open_with
from trunkline.core.problem import Problem
from trunkline.core.result import Result
from trunkline.core.settings import Settings, setting_fault
from trunkline.core.support.text import printable
from trunkline.tui.cli.output import remark
from trunkline.tui.cli.reading_flags import add_reading_flags, reading_options, reading_progress
from trunkline.tui.cli.rules import add_rule_options, with_rules
from trunkline.tui.parameters import PARAMETERS

EXIT_FAILED, EXIT_BAD_INPUT, EXIT_INTERRUPTED = 1, 2, 130

Item = TypeVar("Item")
Arguments = argparse.Namespace


class Parser(argparse.ArgumentParser):
    """Keeps examples as they are written, and says what is wrong in one line."""

    def __init__(self, **options: Any) -> None:
        formatter = argparse.RawDescriptionHelpFormatter
        # An abbreviation that works today could be ambiguous once an option is added.
        super().__init__(formatter_class=formatter, allow_abbrev=False, **options)
        self._negative_number_matcher = re.compile(r"-\.?\d")  # so that -8% is no option

    def error(self, message: str) -> NoReturn:
        self.exit(EXIT_BAD_INPUT, f"error: {printable(message)}\nSee '{self.prog} --help'.\n")


if TYPE_CHECKING:
    Commands = argparse._SubParsersAction[Parser]
else:
    Commands = argparse._SubParsersAction


def add_command(
    commands: Commands, name: str, run: Callable[[Arguments], int], summary: str, *examples: str
) -> Parser:
    """A command's parser."""
    epilog = "examples:\n" + "\n".join(f"  trunkline {name} {example}" for example in examples)
    description = f"{summary[0].upper()}{summary[1:]}."
    parser = commands.add_parser(name, help=summary, description=description, epilog=epilog)
    parser.set_defaults(run=run)
    return parser


def listed(kind: Callable[[str], Item]) -> Callable[[str], list[Item]]:
    """Reads values separated by commas."""

    def comma_list(text: str) -> list[Item]:
        return [kind(part.strip()) for part in text.split(",")]

    return comma_list


def setting(name: str) -> Callable[[str], Any]:
    """Reads and checks a value of one of the Settings."""

    def convert(text: str) -> Any:
        value = PARAMETERS[name].read(text)
        if fault := setting_fault(name, value):
            raise argparse.ArgumentTypeError(fault)
        return value

    return convert


def add_settings(parser: Parser, title: str, *names: str) -> None:
    """An option for each of these settings."""
    group = parser.add_argument_group(title)
    for name in names:
        parameter, default = PARAMETERS[name], getattr(Settings, name)
        flag = "--lambda" if name == "initial_lambda" else f"--{name.replace('_', '-')}"
        if default is False:
            group.add_argument(flag, action="store_true", default=None, help=parameter.help)
            continue
        words = parameter.help + ("" if default is None else f" (default: {default})")
        metavar = "|".join(parameter.choices) or ("N" if parameter.whole else "X")
        metavar = "SECONDS" if name == "time_limit" else metavar
        group.add_argument(flag, dest=name, type=setting(name), metavar=metavar, help=words)


def settings_from(arguments: Arguments, *skipped: str) -> Settings:
    """The settings that the options give."""
    given = {field.name: getattr(arguments, field.name, None) for field in fields(Settings)}
    return Settings(**{k: v for k, v in given.items() if v is not None and k not in skipped})


def add_outputs(parser: Parser, what: str) -> None:
    """Add -o, which may be given several times."""
    parser.add_argument(
        "-o", "--output", type=Path, action="append", default=[], metavar="FILE", help=what
    )


def add_period(parser: Parser, usual: str) -> None:
    """Add --period, which gives a position among a calendar's periods."""

    def position(text: str) -> int:
        if not (text.isdecimal() and len(text) < 10):
            raise argparse.ArgumentTypeError(f"must be a period's number, from 1, not '{text}'")
        return int(text) - 1

    help = f"of a calendar, from 1 (default: {usual})"
    parser.add_argument("--period", type=position, metavar="N", help=help)


def chosen_period(problem: Problem, arguments: Arguments) -> int | None:
    """The period that --period names; or else a calendar's busiest, with a note."""
    if arguments.period is not None or not problem.is_calendar:
        return cast(int | None, arguments.period)
    period = busiest_period(problem)
    if problem.periods > 1:
        remark([f"This is period {period + 1}, which has most traffic. --period shows another."])
    return period


def add_reading_options(parser: Parser, *, changes: bool = True) -> None:
    """How to read FILE and, if `changes`, what to change in it."""
    group = parser.add_argument_group("reading the problem")
    add_reading_flags(group)
    group.add_argument(
        "--no-choices", action="store_true", help="leave aside the choices saved beside FILE"
    )
    if changes:
        group.add_argument("--growth", type=float, metavar="X", help="multiply all traffic")
        group.add_argument("--protect", action="store_true", help="give every demand a backup")
        group.add_argument(
            "--disjoint",
            choices=("link", "site"),
            help="what a backup may not share with its route (default: link)",
        )
        add_rule_options(parser)


def open_input(arguments: Arguments) -> tuple[Problem, Result | None]:
    """FILE's problem as the options change it, and FILE itself if it is a saved result."""
    found = open_with(arguments.file, reading_options(arguments), reading_progress(arguments))
    problem, result = (found.problem, found) if isinstance(found, Result) else (found, None)
    remark(problem.notes)
    return with_changes(problem, arguments), result


def with_changes(problem: Problem, arguments: Arguments) -> Problem:
    """The problem with the growth, backups and rules that the options ask for."""
    problem = with_rules(problem, arguments)
    if "protect" in arguments:
        if arguments.growth is not None:
            problem = problem.scaled(arguments.growth)
        if arguments.protect or (arguments.disjoint and not problem.protected):
            problem = problem.with_protection(arguments.disjoint or problem.disjoint)
        elif arguments.disjoint:
            problem = replace(problem, disjoint=arguments.disjoint)
    return problem


def under_stress(problem: Problem, arguments: Arguments) -> Problem:
    """With the growth and the failures that `audit` and `tune` ask for. No demand gets a backup."""
    if arguments.growth is not None:
        problem = problem.scaled(arguments.growth)
    if arguments.fails:
        problem = replace(problem, disjoint=arguments.fails)
    return problem


def input_paths(arguments: Arguments) -> list[Path]:
    """The files that the command reads, which it must not replace."""
    names = ("file", "model", "tariff", "start", *SEPARATE_TABLES)
    paths = [getattr(arguments, name, None) for name in names]
    file = getattr(arguments, "file", None)
    chosen = files_read(file, reading_options(arguments)) if file else []
    return [Path(path) for path in paths if path] + chosen
