"""Stopping to ask about what nothing reads, if it could change the answer."""

import re
from collections.abc import Iterable, Sequence

from trunkline.core.formats.tables import vocabulary as words
from trunkline.core.formats.tables.cells.charges import CHARGES, RENT, charge_in
from trunkline.core.formats.tables.cells.dates import looks_like_date
from trunkline.core.formats.tables.cells.metric_headings import speaks_of_a_metric
from trunkline.core.formats.tables.cells.phrases import speed_in, term_in
from trunkline.core.formats.tables.cells.quantities import looks_like_amount, read_unit, tokens
from trunkline.core.formats.tables.cells.values import flag_said, is_stated, rough_size, take_apart
from trunkline.core.formats.tables.layout.choices import flag
from trunkline.core.formats.tables.layout.headers import column_named, role_hinted
from trunkline.core.formats.tables.layout.priced import are_speeds, are_terms
from trunkline.core.formats.tables.layout.samples import mostly
from trunkline.core.formats.tables.sheet import Numeric, Sheet
from trunkline.core.formats.tables.table import Table
from trunkline.core.formats.tables.vocabulary import phrase

_SAMPLE = 40
_BITS = ("kbit/s", "Mbit/s", "Gbit/s")
_DIGITS = str.maketrans("23456789", "11111111")
_CODE = re.compile(r"(?![A-Za-z]{3}\d)[\w/.#-]*\d")
_AN_AMOUNT = re.compile(
    r"[$€£¥₹] ?\d|\d ?[$€£¥₹]|\b(usd|eur|gbp|chf) ?\d"
    r"|\d ?(usd|eur|gbp|chf|euros?|dollars|pounds)\b",
    re.IGNORECASE,
)
_LIKE_A_PRICE = re.compile(r"[1-9]\d{0,4}[05]|[1-9][\d,. ]*[.,]\d\d|[1-9]\d{0,2}([, ]\d{3})+")
_MONEY_WORDS = words.PRICE | words.RECURRING | words.ONE_OFF | words.ONE_OFF_ITEMS


def guard_columns(table: Table, unused: Iterable[int]) -> None:
    """Ask about each of these columns whose heading or cells speak of what decides a cost."""
    is_listed = table.role == "links" and table.corner is None and table.sheet.edges is None
    role = "quotes" if table.role == "ports" else table.role
    if role not in RENT and not is_listed:
        return
    for at in unused:
        heading = table.headings[at] if at < len(table.headings) else ""
        cells = list(filter(_says_something, _unlike(table.cells_at(at))))
        if not cells:
            continue
        is_after = words.AFTER_THE_TERM.search(phrase(heading)) and not any(map(_is_money, cells))
        if is_after and table.columns.keys() & {"ends", "term"} and not _names_a_price(heading):
            continue
        if is_listed:
            _guard_link_column(table, at, heading, cells)
        elif _is_sunk(table.role, heading):
            table.also_used.add(at)
            table.note(f"'{heading}' is not used, since it has already been paid.")
        elif words.FORMER_PRICE.fullmatch(phrase(heading)):
            table.also_used.add(at)
            table.note(f"'{heading}' is not used, since it no longer holds.")
        elif not _is_passed_over(table, heading) and (
            what := _column_speaks_of(role, heading, cells)
        ):
            table.ask(at, f"speaks of {what}, and is not understood", _how_to_use(table, at, what))


def _unlike(cells: list[str]) -> Iterable[str]:
    """One of each kind of cell. Those that differ only in their digits speak of the same."""
    return {
        (c.translate(_DIGITS), getattr(c, "unit", "")): c for c in dict.fromkeys(cells)
    }.values()


def _says_something(cell: str) -> bool:
    return is_stated(cell) and not re.fullmatch(r"\W*0[0.,]*\W*", cell)


def _is_passed_over(table: Table, heading: str) -> bool:
    """Whether the user chose another heading, or none, for the very thing that this one gives."""
    chosen = table.chosen_columns
    if (
        table.role in RENT
        and (charge := charge_in(table.role, heading))
        and charge.column in chosen
    ):
        return not (chosen[charge.column] and (charge.item or charge.label))
    fit = column_named(table.role, heading)
    return fit is not None and fit[0] in chosen and fit[0] not in CHARGES


def _names_a_price(heading: str) -> bool:
    return not words.PRICE.isdisjoint(phrase(heading).split())


def _is_sunk(role: str, heading: str) -> bool:
    charge = charge_in(role, heading) if role == "existing" else None
    return charge is not None and charge.column == "one_off" and charge.sure


def _how_to_use(table: Table, at: int, what: str) -> str:
    heading = table.headings[at]
    if (
        what in ("money", "an amount")
        and heading
        and table.charges
        and not any(charge.key for charge in table.charges.values())
        and any(map(looks_like_amount, table.cells_at(at)[:_SAMPLE]))
    ):
        rent = RENT[table.role]
        parts = [table.heading(n) for n, c in table.charges.items() if c.column == rent]
        use = flag("column", f"{table.address}.{rent}={'+'.join([*parts, heading])}")
        parts = [table.heading(n) for n, c in table.charges.items() if c.column == "one_off"]
        once = flag("column", f"{table.address}.one_off={'+'.join([*parts, heading])}")
        if_once = f"; if it is paid once, {once}" * (table.role != "existing")
        return f"To add it to the monthly price, give {use}{if_once}"
    return f"Say which column it is with --column {table.address}.COLUMN=HEADING"


def _guard_link_column(table: Table, at: int, heading: str, cells: list[str]) -> None:
    """Prices or statuses among links show that these are circuits, and not free capacity."""
    what = _column_speaks_of("existing", heading, cells)
    is_metric = phrase(heading) in words.METRICS and not any(map(_is_money, cells))
    matters = what == "money" or (what == "a status" and any(map(_is_out_of_use, cells)))
    if matters and not (is_metric and "installed" not in table.columns):
        tables = (flag("table", f"{role}={table.sheet.name}") for role in ("quotes", "existing"))
        fix = f"If these are circuits, give {' or '.join(tables)}"
        as_metric = flag("column", f"links.metric={heading}")
        fix += f". If it is the routers' metric, give {as_metric}" * is_metric
        table.ask(at, f"speaks of {what}, which is not read in a table of links", fix)


def _is_out_of_use(cell: str) -> bool:
    return bool(words.OUT_OF_USE["existing"].search(phrase(cell)))


def _column_speaks_of(role: str, heading: str, cells: Sequence[str]) -> str:
    said, some = phrase(heading), cells[:_SAMPLE]
    for what, pattern in words.CHANGES_THE_ANSWER.items():
        if pattern.search(said):
            return what
    if 2 * sum(map(looks_like_date, some)) > len(some):
        return "" if words.HARMLESS_DATE.search(said) else "a date"
    has_figures = any(looks_like_amount(cell) for cell in some)
    is_a_port = words.PORT_SPEED.search(said) and all(cell[-1:] not in "kK" for cell in some)
    if has_figures and _is_money_heading(heading) and not (is_a_port and are_speeds(some)):
        return "money"
    if words.MAY_COST_MORE.search(said) and any(map(flag_said, cells)):
        return "a further charge"
    if any(cell.endswith("%") for cell in some) and not words.HARMLESS_SHARE.search(said):
        return "a percentage"
    is_described = words.PORT_SPEED.search(said) or words.PRODUCT.search(said)
    in_bits = are_speeds(some) or read_unit(heading, "traffic", heading=True).speed in _BITS
    if has_figures and in_bits and not (is_described or words.MEASURED.search(said)):
        return "a speed"
    if are_terms(some) and not (
        words.LEAD_TIME.search(said) or words.NOT_AN_AMOUNT & {*said.split()}
    ):
        return "a term"
    found = (cell_speaks_of(role, cell, said) for cell in cells if _is_worth_a_look(cell))
    return next(filter(None, found), "") or "an amount" * _are_unknown_amounts(heading, some)


def _are_unknown_amounts(heading: str, cells: Sequence[str]) -> bool:
    """Whether figures look more like prices than like codes, and nothing says what they count."""
    found = {token.word for token in tokens(heading) if token.word != "per"}
    if found & (words.NOT_AN_AMOUNT | words.HARMLESS_FIGURES):
        return False
    if any(token.is_unit for token in tokens(heading) if token.word in found):
        return False
    return mostly(lambda c: bool(_LIKE_A_PRICE.fullmatch(c)) and not take_apart(c).unit, cells)


def changes_prices(remark: str) -> bool:
    """Whether a title or a footnote gives a charge or a discount that the rows do not have."""
    said = phrase(remark)
    has_figure = _AN_AMOUNT.search(remark) or re.search(r"\d %|\bfree\b", said)
    return bool(has_figure and words.ADDS_A_CHARGE.search(said) and not words.A_SUM.search(said))


def _is_worth_a_look(cell: str) -> bool:
    """Plain numbers and codes say nothing, and there may be one in each of many rows."""
    return bool(cell.unit) if isinstance(cell, Numeric) else not _CODE.fullmatch(cell)


def _is_money_heading(heading: str) -> bool:
    if words.LIKE_A_CHARGE.fullmatch(phrase(heading)):
        return False
    found = {token.word for token in tokens(heading)}
    if read_unit(heading, "monthly", heading=True).currency:
        return True
    if found & words.NOT_AN_AMOUNT or speaks_of_a_metric(heading):
        return False
    is_named = found & (_MONEY_WORDS | words.WEAK_PRICE) or words.OTHER_MONEY.search(
        phrase(heading)
    )
    is_keyed = term_in(heading).cell or speed_in(heading).cell
    return bool(is_named or is_keyed or found & words.PRICED_ITEMS)


def _is_money(cell: str) -> bool:
    unit = read_unit(take_apart(cell).unit, "charge")
    return bool(_AN_AMOUNT.search(cell) or (unit.currency and not unit.unknown))


def cell_speaks_of(role: str, cell: str, heading: str = "") -> str:
    """What a cell under this heading speaks of that could change the answer, if anything."""
    said = phrase(cell)
    if _is_money(cell) or words.SAYS_A_CHARGE.search(said):
        return "money"
    if words.BILLED.fullmatch(said) and not words.HARMLESS_PERIOD.search(heading):
        return "a billing period"
    term, rest = term_in(cell)
    if term and (words.SAYS_A_TERM.search(said) or not (rest or words.LEAD_TIME.search(heading))):
        return "a term"
    if words.TERM_IN_A_CODE.fullmatch(said):
        return "a term"
    if words.SAYS_A_CONDITION.search(said):
        return "a condition"
    if words.SAYS_AN_END.search(said):
        return "an end date"
    if (words.SAYS_A_RATE.search(said) and speed_in(cell).cell) or words.ON_A_BEARER.search(said):
        return "a committed rate"
    return "a status" if words.SAYS_A_STATUS[role].search(said) else ""


def looks_priced(sheet: Sheet) -> bool:
    """Whether a sheet that holds no known table looks like prices or an inventory."""
    rows = [cells for _, cells in sheet.rows[:_SAMPLE] if len(set(cells) - {""}) > 1]
    if len(rows) < 2:
        return False
    cells = [cell for row in rows for cell in row[:_SAMPLE] if cell]
    if looks_like_inventory(sheet):
        return True
    is_discount = words.CHANGES_THE_ANSWER["a discount"].search
    if any(map(is_discount, map(phrase, cells))) and any(cell.endswith("%") for cell in cells):
        return True
    if any(words.A_TERM.search(phrase(row[0][:30])) and term_in(row[1]).cell for row in rows):
        return True
    is_titled = role_hinted(sheet.name) in RENT
    charges = (charge_in("quotes", cell) for cell in cells if len(cell) < 60)
    has_money = any(map(_is_money, cells)) or any(charge and charge.sure for charge in charges)
    has_circuits = any(speed_in(cell).cell or _names_a_circuit(cell) for cell in cells)
    has_circuits |= any({row[0] for row in rows[1:]}.intersection(row[1:]) for row in rows[:3])
    has_circuits |= any(words.A_PART.search(phrase(row[0])) for row in rows[1:])
    has_figures = sum(bool(rough_size(cell)) for cell in cells) > 1
    return has_figures and is_titled + has_money + has_circuits > 1


def _names_a_circuit(heading: str) -> bool:
    fit = column_named("quotes", heading) if len(heading) > 1 else None
    return fit is not None and fit[0] in ("from", "to", "capacity", "carrier", "site")


def looks_like_inventory(sheet: Sheet) -> bool:
    """Whether a sheet lists circuits by their ids, with or without prices."""
    for _, row in sheet.rows[:_SAMPLE][:-1]:
        found = {fit[0] for cell in row[:_SAMPLE] if (fit := column_named("existing", cell))}
        if "reference" in found and len(found & {"carrier", "capacity", "committed", "to"}) > 1:
            return True
    return False
