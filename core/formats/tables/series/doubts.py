"""Signs that an export's figures are not what their heading suggests."""

import re

import numpy as np

from trunkline.core.errors import InputError
from trunkline.core.formats.tables.layout.headers import letters
from trunkline.core.formats.tables.series.gathering import Gathered
from trunkline.core.formats.tables.table import Table
from trunkline.core.formats.tables.vocabulary import OF_A_VALUE, phrase
from trunkline.core.support.arrays import Floats

_LEAST_RISES = 5
_RISES_FOR_A_FALL = 9  # a counter wraps now and then
_RUNNING = re.compile(r"^if(hc)?(in|out)octets$|counter|cumulative|running")
_BARE_BITS = re.compile(r"bits|(volume|total|sum)[kmgt]?bits?|[kmgt]?bits?(total|transferred)")
_SAMPLING = re.compile(r"sampl(ing|e|er)(rate|interval|ratio)")


def check_columns(table: Table, found: Gathered) -> None:
    """Ask about each column that could make a rate another."""
    heading = table.heading("traffic")
    is_bare = _BARE_BITS.fullmatch(letters(heading)) and "/" not in heading
    if is_bare and not table.chosen_unit("traffic"):
        raise InputError(
            f"{table.place}: '{heading}' may be for each second or for each interval. Say which, "
            "as in --unit demands.traffic=bit/s or --unit demands.traffic=bit/5min"
        )
    for at in table.unused():
        name, cells = letters(table.headings[at]), set(table.cells_at(at)) - {""}
        if OF_A_VALUE.fullmatch(phrase(table.headings[at])) and len(cells) > 1:
            table.ask(at, "says that rows hold different things", "Keep the rows of one of them")
        elif found.counts and _SAMPLING.search(name) and cells - {"0", "1"}:
            fix = "Multiply the traffic by it, unless the collector has done so"
            table.ask(at, "says that only some packets were counted", fix)
        elif found.counts and name == "obyt" and cells - {"0"}:
            table.ask(at, "is the traffic of the way back", "Export each direction as a row")
        elif found.counts and name == "duration" and found.end is None and cells:
            table.ask(at, "has no unit", "Put it in the heading, as in 'duration (s)'")


def check_not_running(table: Table, amounts: Floats, name: str = "traffic") -> None:
    """A device's counter only rises until it wraps, and is far more than any interval adds."""
    heading = table.heading(name)
    if table.chosen_unit(name) or table.units[name].seconds:
        return
    changes = np.diff(amounts, axis=1)
    rises, falls = np.count_nonzero(changes > 0, axis=1), np.count_nonzero(changes < 0)
    if not rises.any() or rises.sum() < _RISES_FOR_A_FALL * falls:
        return
    doubt = f"'{heading}' keeps rising, as a running total does"
    if rises.max() >= _LEAST_RISES or _RUNNING.search(letters(heading)):
        raise InputError(
            f"{table.place}: {doubt}. Export what each interval adds, or, if it is that, say so "
            f"as in --unit {table.role}.{name}=B/5min"
        )
    if rises.max() > 1:
        table.note(f"{doubt}, but is taken for what each interval adds.")
