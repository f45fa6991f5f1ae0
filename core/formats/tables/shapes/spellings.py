"""Speeds, terms and cancellation charges, from their many spellings to one."""

import re

from trunkline.core.errors import InputError
from trunkline.core.formats.tables import vocabulary as words
from trunkline.core.formats.tables.cells.phrases import speed_in, term_in
from trunkline.core.formats.tables.cells.quantities import Unit, read_unit, split_amount
from trunkline.core.formats.tables.cells.values import rough_size, take_apart
from trunkline.core.formats.tables.layout.choices import flag
from trunkline.core.formats.tables.layout.headers import letters
from trunkline.core.formats.tables.table import Table
from trunkline.core.formats.tables.vocabulary import phrase

SPEEDS = ("capacity", "committed", "upstream")
_ONE_WAY = r"(?P<{0}>\d[\d.,]*) ?(?P<{0}_unit>[kmgt][a-z]*(?:/s)?)? ?(?:down|up|dl|ul)?"
_TWO_WAYS = re.compile(
    rf"(?i){_ONE_WAY.format('down')} ?(?P<sign>[/x\u00d7:]|, |on|over) ?{_ONE_WAY.format('up')}"
    r"(?: (?:bearer|port|access))?"
)
_MOST_BUNDLED = 16
_MOST_YEARS = 10


def plain_speeds(table: Table) -> None:
    """Write each speed as a number and a unit. Of two in one cell, the slower counts."""
    if any(table.columns.get(name) == table.columns["capacity"] for name in ("name", "circuit")):
        names = table.texts("capacity")
        table.note(f"each speed is taken from '{table.heading('capacity')}'.")
        del table.columns["capacity"]
        at = table.column_for("capacity")
        for (_, cells), name in zip(table.rows, names, strict=True):
            cells[at] = name
    for name in (name for name in SPEEDS if name in table.columns):
        table.rewrite(name, lambda cell: _plain_speed(cell, table))
        _settle_bare_speeds(table, name)


def _plain_speed(cell: str, table: Table) -> str:
    if (ways := _TWO_WAYS.fullmatch(cell)) and (slower := _slower(ways)):
        table.note("where a cell has two speeds, such as down and up, the slower counts.")
        return slower
    unit = read_unit(split_amount(cell).unit, "traffic")
    if unit.speed and not unit.unknown:
        return cell
    speed, rest = speed_in(cell)
    if unit.unknown == "bytes":
        table.note("speeds such as 10 GB are taken to be in bits a second.")
    is_all = not re.search(r"(?i)^\d|\d ?x|x ?\d|dual|pair|per\b|/", rest)
    return speed if speed and is_all and not term_in(rest).cell else cell


def _slower(ways: re.Match[str]) -> str:
    """The slower of two speeds. Empty if the first is a count, as in "2 x 10G"."""
    down, up = rough_size(ways["down"]), rough_size(ways["up"])
    unit = ways["up_unit"] or ways["down_unit"] or ""
    if ways["sign"].casefold() in "x\u00d7" and not ways["down_unit"]:
        if down <= 4 or down < up or unit[:1].casefold() in ("g", "t"):
            return ""
        if down <= _MOST_BUNDLED or up <= 2:
            raise InputError(
                f"'{ways[0]}' may be so many circuits, or speeds down and up. Write the whole "
                f"capacity, or {ways['down']}/{ways['up']}{unit}"
            )
        return ways["up"] + unit
    if ways["down_unit"] and not ways["up_unit"] and ways["sign"].casefold() in "x\u00d7":
        return f"{ways['up']} x {ways['down']}{unit}"  # "10G x 2"
    both = [(ways[way], ways[f"{way}_unit"] or unit) for way in ("down", "up")]
    return "".join(
        min(both, key=lambda way: rough_size(way[0]) * 1e3 ** " kmgt".find(way[1][:1].lower()))
    )


def _settle_bare_speeds(table: Table, name: str) -> None:
    """NetBox's speeds are in kbit/s, though its headings do not say so."""
    heading = table.heading(name)
    if letters(heading) not in words.NETBOX_SPEEDS or table.chosen_unit(name):
        return
    if all(take_apart(cell).unit or not rough_size(cell) for cell in set(table.cells(name))):
        return
    if len(words.NETBOX_HEADINGS.intersection(map(letters, table.headings))) >= 3:
        table.units[name] = Unit(speed="kbit/s")
        table.note(f"'{heading}' is taken to be in kbit/s, as NetBox has it.")
    elif letters(heading) == "commitrate" and not table.units_row:
        unit = flag("unit", f"{table.address}.{name}=kbit/s")
        table.reading.fault(
            table.header_place, f"'{heading}' has no unit. If it is from NetBox, give {unit}"
        )


def plain_terms(table: Table) -> None:
    """Write each term in months. A bare number keeps the unit of its heading."""
    if "term" not in table.columns:
        return
    table.rewrite("term", _plain_term)
    heading = table.heading("term")
    bare = [rough_size(cell) for cell in set(table.cells("term")) if not take_apart(cell).unit]
    has_unit = read_unit(heading, "months", heading=True).period or table.chosen_unit("term")
    if 0 < max(bare, default=0) <= _MOST_YEARS and not (has_unit or heading == "term"):
        unit = flag("unit", f"{table.address}.term=years")
        table.reading.fault(
            table.header_place,
            f"'{heading}' may be in months or in years. Say which in its heading, or as in {unit}",
        )


def _plain_term(cell: str) -> str:
    if words.NO_TERM.fullmatch(phrase(cell)):
        return "0 months"
    term, rest = term_in(cell, short=not cell.isdigit())
    return term if term and not re.search(r"\d", rest) else cell


def one_way_latency(table: Table) -> None:
    """Half of a round trip is the latency."""
    if "latency" in table.columns and words.ROUND_TRIP.search(phrase(table.heading("latency"))):
        table.units["latency"] = Unit(scale=0.5)


def split_cancellation(table: Table) -> None:
    """Under a heading such as "Early termination", a percentage is a share and not a fee."""
    for name in table.columns.keys() & {"cancel_fee", "cancel_share"}:
        if table.heading(name) != name:
            table.rewrite(name, lambda cell: "0" if words.NO_FEE.fullmatch(phrase(cell)) else cell)
    if "cancel_fee" not in table.columns or "cancel_share" in table.columns:
        return
    heading, cells = table.heading("cancel_fee"), set(table.cells("cancel_fee"))
    bare = {rough_size(cell) for cell in cells if not take_apart(cell).unit} - {0}
    says_share = re.search("(?i)%|percent|pct|share", heading)
    are_fractions = bare and max(map(rough_size, cells)) <= 1 and heading != "cancel_fee"
    if are_fractions or says_share:
        table.columns["cancel_share"] = table.columns.pop("cancel_fee")
    elif bare and (min(bare) <= 1 or max(bare) <= 100) and not _names_a_fee(table):
        as_fees = flag("column", f"{table.address}.cancel_fee={heading}")
        fix = f"Write a share as in 50%, or give {as_fees} for fees"
        table.ask(table.columns["cancel_fee"], "may hold fees or shares of the rent left", fix)
        return
    elif any("%" in cell for cell in cells):
        fee, share = table.columns["cancel_fee"], table.column_for("cancel_share")
        for _, row in table.rows:
            if "%" in row[fee]:
                row[share], row[fee] = row[fee], ""
    else:
        return
    table.rewrite("cancel_share", lambda cell: words.OF_THE_REST.sub("%", cell))
    table.note(f"a percentage in '{heading}' is taken to be a share of the rent that is left.")


def _names_a_fee(table: Table) -> bool:
    heading = table.heading("cancel_fee")
    return bool(
        "cancel_fee" in table.chosen_columns
        or words.PRICE.intersection(phrase(heading).split())
        or read_unit(heading, "charge", heading=True).currency
    )
