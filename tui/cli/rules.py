"""The flags that replace a problem's own rules, made from the settings' declarations."""

import argparse
import shlex
from collections.abc import Callable, Container
from dataclasses import replace
from datetime import date
from typing import Any

from trunkline.core.columns import RULES, SETTINGS, Column
from trunkline.core.errors import InputError
from trunkline.core.problem import Problem, check_value
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.routing.ways import ways_of
from trunkline.core.tariff import read_change

FLAGS = {name: rule.flag for name, rule in RULES.items()}


def metavar(setting: Column) -> str:
    """What the help calls a number for this setting, such as MONTHS."""
    if setting.kind == "names":
        return "NAME"
    return (setting.unit or setting.kind).upper()


def reader(setting: Column) -> Callable[[str], Any]:
    """Reads and checks a value of the setting. A share is written as 70% or 0.7."""
    number = int if setting.kind == "count" else float

    def read(text: str) -> object:
        digits = text.strip()
        if setting.kind == "change":
            return _change(digits)
        if setting.kind == "share" and digits.endswith("%"):
            digits = f"{digits[:-1].strip()}e-2"
        try:
            value: object = number(digits) if setting.is_number else text
            if setting.kind == "date":
                value = date.fromisoformat(digits)
            check_value(setting, value, "")
        except ValueError:
            raise argparse.ArgumentTypeError(f"must be {_wanted(setting)}, not '{text}'") from None
        return value

    return read


def _change(text: str) -> float:
    try:
        return read_change("", float(text.removesuffix("%")), is_percent=text.endswith("%"))
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    except ValueError:
        raise argparse.ArgumentTypeError(f"must be such as 30% or -0.1, not '{text}'") from None


def _wanted(setting: Column) -> str:
    if setting.choices:
        return " or ".join(setting.choices)
    if setting.kind == "date":
        return "a date such as 2027-01-31"
    if setting.kind == "share":
        return "above 0 and at most 100 %, written as 70% or 0.7"
    if setting.most:
        return f"a whole number from {setting.positive:d} to {setting.most:,}"
    number = "a whole number" if setting.kind == "count" else "a number"
    number += " of months" * (setting.unit == "months")
    return number + (" above 0" if setting.positive else ", 0 or more")


def add_rule_options(parser: argparse.ArgumentParser, *skipped: str) -> None:
    """A flag for each rule but the `skipped` ones, and --split."""
    group = add_flags_for(parser, RULES.keys() - skipped)
    help = "short for --routing split"
    group.add_argument("--split", dest="routing", action="store_const", const="split", help=help)


def add_flags_for(
    parser: argparse.ArgumentParser, names: Container[str]
) -> argparse._ArgumentGroup:
    """A group with a flag for each of these rules."""
    group = parser.add_argument_group("rules, in place of the problem's own")
    for name, rule in RULES.items():
        setting = SETTINGS[name]
        usual = "" if setting.default is None else f" (default: {setting.shown(setting.default)})"
        how: dict[str, Any] = {"help": (rule.help + usual).replace("%", "%%")}
        if setting.kind == "flag":
            how = {"action": "store_const", "const": True, "help": rule.help}
        elif setting.kind == "names":
            help = f"{rule.help}; may be repeated, and '' lifts the problem's own"
            how = {"action": "append", "metavar": metavar(setting), "help": help}
        elif setting.choices:
            how["choices"] = rule.offered or setting.choices
        else:
            how |= {"type": reader(setting), "metavar": metavar(setting)}
        if name in names:
            group.add_argument(FLAGS[name], dest=name, **how)
    return group


def with_rules(problem: Problem, arguments: argparse.Namespace) -> Problem:
    """The problem with the rules that the flags give."""
    given = {k: value for k in FLAGS if (value := getattr(arguments, k, None)) is not None}
    given |= {k: _names(v) for k, v in given.items() if isinstance(v, list)}
    if scheme_of(problem).in_units and given.get("routing") == "split":  # and whole units stay
        del given["routing"]
    return replace(problem, **given) if given else problem


def _names(given: list[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, map(str.strip, given))))


def idle_flags(problem: Problem, arguments: argparse.Namespace) -> list[str]:
    """Notes on the flags that change nothing for this problem, or perhaps not what was meant."""
    notes, by_metrics = [], scheme_of(problem).by_metrics
    if problem.keep_metrics and not by_metrics:
        notes.append("--keep-metrics changes nothing without --routing metric")
    if arguments.backup and by_metrics:
        notes.append("routers share spare capacity among failures, so --backup changes nothing")
    elif arguments.backup and not problem.protected:
        notes.append("no demand is protected, so --backup changes nothing; add --protect")
    if arguments.failure_utilisation and not scheme_of(problem).shared:
        notes.append("--failure-utilisation shapes a design only with --backup shared")
    if arguments.carriers not in (None, "pooled") and not problem.carrier_names:
        notes.append(
            "no quote or circuit in service names a carrier, so --carriers changes nothing"
        )
    if arguments.yearly_price_change and problem.periods == 1:
        notes.append("--yearly-price-change changes nothing without --periods")
    if arguments.lead_time and not problem.is_calendar:
        notes.append("--lead-time changes nothing without --periods")
    if arguments.direction and ways_of(problem).duplex:
        ways = {(d.a, d.b) for d in problem.demands if d.volume}
        if ways and ways.isdisjoint((b, a) for a, b in ways):
            notes.append(
                "each demand flows one way only, and nothing returns. If they were saved from a "
                "matrix, give --direction duplex to the matrix itself"
            )
    return notes


def flags_between(problem: Problem, other: Problem) -> list[str]:
    """The flags that would give `problem` the rules of `other`."""
    flags = []
    for name, flag in FLAGS.items():
        if (value := getattr(other, name)) in (getattr(problem, name), None):
            continue
        if isinstance(value, bool):
            flags += [flag] * value
        elif name == "routing" and value in ("split", "units"):
            flags.append("--split")
        else:
            for each in value if isinstance(value, tuple) else (value,):
                if SETTINGS[name].kind == "change":
                    each = f"{100 * each:g}%"
                words = f"{each:g}" if isinstance(each, int | float) else shlex.quote(str(each))
                flags.append(f"{flag} {words}")
    return flags
