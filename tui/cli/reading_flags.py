"""The flags that say how to read a problem."""

import argparse
from dataclasses import fields

from trunkline.core.formats.options import SEPARATE_TABLES, ReadOptions
from trunkline.core.formats.source import Watcher
from trunkline.core.pricing.builtin import TARIFFS
from trunkline.tui.cli.output import now_and_then

_SECONDS_BETWEEN_NEWS = 2.0
_PAIRS = {
    "table": ("TABLE=SHEET", "say which sheet or file of a folder holds a table"),
    "column": ("TABLE.COLUMN=HEADING", "say which column is which, by its heading or number"),
    "unit": ("TABLE.COLUMN=UNIT", "say what a column's numbers count, such as Mbit/s"),
}
PAIR_FLAGS = tuple(f"{name}s" for name in _PAIRS)
TABLE_FLAGS = (*SEPARATE_TABLES, "gravity", "percentile", *PAIR_FLAGS, "ignore")
"""Where the flags that apply only to a FILE are kept among the arguments."""


def add_reading_flags(group: argparse._ArgumentGroup) -> None:
    """A flag for each of the ReadOptions."""
    group.add_argument("--model", metavar="FILE", help="an SNDlib model file")
    group.add_argument(
        "--tariff", metavar="NAME_OR_FILE", help=f"other prices: {', '.join(TARIFFS)}, or a table"
    )
    for table in SEPARATE_TABLES:
        group.add_argument(f"--{table}", metavar="FILE", help=f"take the {table} from this file")
    group.add_argument(
        "--gravity",
        metavar="TOTAL",
        help="make this much traffic between all pairs, by the sites' weight or population",
    )
    group.add_argument(
        "--percentile",
        metavar="N",
        help="of traffic by time, take each pair's Nth percentile and not its peak",
    )
    for name, (form, text) in _PAIRS.items():
        group.add_argument(
            f"--{name}",
            dest=f"{name}s",
            action="append",
            type=_pair,
            metavar=form,
            help=f"{text}; may be repeated",
        )
    group.add_argument(
        "--ignore",
        action="append",
        metavar="TABLE.HEADING",
        help="leave out a column, or a whole sheet or file by its name; may be repeated. "
        "Here, and in --column and --unit, one sheet's name may stand for TABLE",
    )
    group.add_argument("--encoding", metavar="NAME", help="the text encoding, such as cp1250")
    group.add_argument("--decimal", choices=("point", "comma"), help="the decimal mark")


def _pair(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"'{text}' needs an = between the name and its value")
    return key.strip().casefold(), value


def reading_progress(arguments: argparse.Namespace) -> Watcher | None:
    """What tells of a long reading now and then, unless the command is to be quiet."""
    if getattr(arguments, "quiet", False):
        return None
    tell = now_and_then(_SECONDS_BETWEEN_NEWS)
    return lambda doing, done: tell(f"{doing}: {100 * done:.0f} %")


def reading_options(arguments: argparse.Namespace) -> ReadOptions:
    """The options that the flags give."""
    given = {field.name: getattr(arguments, field.name, None) for field in fields(ReadOptions)}
    given |= {f"{name}s": dict(given[f"{name}s"] or ()) for name in _PAIRS}
    for role in ("quotes", "existing"):  # each may have several sheets
        if sheets := [
            name for table, name in getattr(arguments, "tables", None) or () if table == role
        ]:
            given["tables"] = {**dict(given["tables"] or ()), role: "+".join(sheets)}
    asking = (getattr(arguments, name, None) for name in ("protect", "disjoint", "with_backups"))
    studied = set(getattr(arguments, "protections", None) or ()) - {"as-is", "none"}
    given["protect"] = any(asking) or bool(studied)
    return ReadOptions(**{name: value for name, value in given.items() if value is not None})
