"""The flags that replace a problem's own rules: the term, the caps, direction, backups, splits."""

import argparse
import math
from dataclasses import replace
from typing import Any

from trunkline.core.problem import Problem
from trunkline.core.tariff import LARGEST_NUMBER

FLAGS = {
    "term_months": "--term",
    "max_utilisation": "--max-utilisation",
    "direction": "--direction",
    "backup": "--backup",
    "failure_utilisation": "--failure-utilisation",
    "routing": "--split",
}
"""The flag for each of these fields of a Problem."""


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def share(text: str) -> float:
    """Reads a cap, such as "70%" or "0.7"."""
    digits = text.strip().removesuffix("%").strip()
    value = _number(f"{digits}e-2" if "%" in text else digits)
    if not 0 < value <= 1:
        raise argparse.ArgumentTypeError(
            f"must be above 0 and at most 100 %, written as 70% or 0.7, not '{text}'"
        )
    return value


def months(text: str) -> float:
    """Reads a term."""
    if not 0 < (value := _number(text)) <= LARGEST_NUMBER:
        raise argparse.ArgumentTypeError(f"must be a number of months above 0, not '{text}'")
    return value


_OPTIONS: dict[str, dict[str, Any]] = {
    "term_months": {
        "type": months,
        "metavar": "MONTHS",
        "help": "spread one-off charges and cancellation fees over this term (default: 36)",
    },
    "max_utilisation": {
        "type": share,
        "metavar": "SHARE",
        "help": "the most load on a link without a cap of its own, such as 70%% (default: 100%%)",
    },
    "direction": {
        "choices": ("sum", "duplex"),
        "help": "a link needs the sum of its two ways, or the larger (default: sum)",
    },
    "backup": {
        "choices": ("dedicated", "shared"),
        "help": "capacity for every backup at once, or for the worst failure (default: dedicated)",
    },
    "failure_utilisation": {
        "type": share,
        "metavar": "SHARE",
        "help": "with shared backups, the cap while something has failed (default: the normal cap)",
    },
    "routing": {
        "action": "store_const",
        "const": "split",
        "help": "let demands take several routes",
    },
}


def add_rule_options(parser: argparse.ArgumentParser, *skipped: str) -> None:
    """A flag for each rule but the `skipped` ones."""
    group = parser.add_argument_group("rules, in place of the problem's own")
    for name, flag in FLAGS.items():
        if name not in skipped:
            group.add_argument(flag, dest=name, **_OPTIONS[name])


def with_rules(problem: Problem, arguments: argparse.Namespace) -> Problem:
    """The problem with the rules that the flags give."""
    given = {k: value for k in FLAGS if (value := getattr(arguments, k, None)) is not None}
    if problem.routing == "units":  # it splits already, in its own way
        given.pop("routing", None)
    return replace(problem, **given) if given else problem


def idle_flags(problem: Problem, arguments: argparse.Namespace) -> list[str]:
    """Notes on the flags that change nothing for this problem."""
    notes = []
    if arguments.backup and not problem.protected:
        notes.append("no demand is protected, so --backup changes nothing; add --protect")
    if arguments.failure_utilisation and problem.backup != "shared":
        notes.append("--failure-utilisation shapes a design only with --backup shared")
    return notes


def flags_between(problem: Problem, other: Problem) -> list[str]:
    """The flags that would give `problem` the rules of `other`."""
    flags = []
    for name, flag in FLAGS.items():
        if (value := getattr(other, name)) not in (getattr(problem, name), None, "single"):
            words = f"{value:g}" if isinstance(value, int | float) else value
            flags.append(flag if name == "routing" else f"{flag} {words}")
    return flags
