"""The header of a table of prices, in which any number of columns may be charges."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest
from statistics import median

from trunkline.core.columns import TABLES
from trunkline.core.formats.tables import vocabulary as words
from trunkline.core.formats.tables.cells.bands import band_in, looks_like_band
from trunkline.core.formats.tables.cells.charges import CHARGES, RENT, Charge, charge_in
from trunkline.core.formats.tables.cells.dates import looks_like_date
from trunkline.core.formats.tables.cells.phrases import USUAL_TERMS, speed_in, term_in
from trunkline.core.formats.tables.cells.quantities import looks_like_amount, read_unit
from trunkline.core.formats.tables.cells.values import is_broken, rough_size
from trunkline.core.formats.tables.layout.headers import (
    AS_WRITTEN,
    BY_ITS_WORDS,
    Rank,
    column_named,
    letters,
)
from trunkline.core.formats.tables.layout.samples import mostly
from trunkline.core.formats.tables.sheet import Sheet
from trunkline.core.formats.tables.vocabulary import phrase

Samples = Mapping[int, Sequence[str]]
"""Some cells of each column, by its position."""

_FIRST_COUNTS = ("starts", "dated", "reference")
_MOST_APART = 3.0
"""Rival bids for one circuit are mostly within this factor. The parts of one price need not be."""


def priced_column(
    role: str, heading: str, at: int, cells: Sequence[str]
) -> tuple[str, Rank] | None:
    """The column that a heading over these cells names, unless that is a charge."""
    said, fit = phrase(heading), column_named(role, heading)
    if fit and (fit[0] in CHARGES or _is_lookalike(fit[0], heading, cells)):
        fit = None
    is_exact = bool(fit and fit[1][0] == AS_WRITTEN)
    is_an_end = fit and fit[0] in ("from", "to") and said not in ("start", "end")
    is_a_name = fit and is_exact and TABLES[role][fit[0]].kind == "text"
    if _are_dates(cells) and not (is_an_end or is_a_name):
        if words.BILLED_UNTIL.fullmatch(said) and role == "existing":
            return None
        is_date = fit and is_exact and TABLES[role][fit[0]].kind == "date"
        return fit if is_date else _by_pattern(words.DATE_HEADINGS[role], said, at)
    if role == "circuits" and not fit and mostly(lambda cell: bool(band_in(cell)), cells):
        return "band", (BY_ITS_WORDS, 9, 0)
    charge = charge_in(role, heading, sized=False)
    if charge and (charge.sure or charge.key) and _pays(charge, cells):
        return None
    if role == "existing" and said in words.SIDE_HEADINGS and cells and {*cells} <= {*"ABZabz"}:
        return "side", (AS_WRITTEN, 0, 0)
    if not fit and said in ("contract", "period", "contract type") and are_terms(cells):
        fit = "term", (BY_ITS_WORDS, 9, 0)
    if "rate" in said.split() and not fit and _says_speeds(heading, cells):
        fit = "capacity", (BY_ITS_WORDS, 9, 0)
    return fit if is_exact else _by_pattern(words.HEADINGS[role], said, at) or fit


def _is_lookalike(name: str, heading: str, cells: Sequence[str]) -> bool:
    """As "From (km)" and "Termination %" name no site, and "Agreement length" no distance."""
    if name in ("from", "to", "site"):
        has_unit = "%" in heading or read_unit(heading, "length", heading=True).length
        return bool(has_unit) and mostly(looks_like_amount, cells)
    return name == "distance" and bool(words.A_TERM.search(phrase(heading)))


def _by_pattern(
    patterns: Mapping[str, re.Pattern[str]], said: str, at: int
) -> tuple[str, Rank] | None:
    name = next((name for name, pattern in patterns.items() if pattern.search(said)), None)
    if name is None:
        return None
    return name, (BY_ITS_WORDS, "contract" not in said, at if name in _FIRST_COUNTS else 0)


def _are_dates(cells: Sequence[str]) -> bool:
    dates = sum(map(looks_like_date, cells))
    return bool(dates) and 2 * dates > sum(bool(re.search(r"\d", cell)) for cell in cells)


def _says_speeds(heading: str, cells: Sequence[str]) -> bool:
    is_bare = letters(re.sub(r"[(\[].*", "", heading)) == "rate" and "/" not in heading[:5]
    return is_bare and (
        bool(read_unit(heading, "traffic", heading=True).speed) or are_speeds(cells)
    )


def are_speeds(cells: Sequence[str]) -> bool:
    """Whether most of these cells name a speed."""
    return 2 * sum(bool(speed_in(cell).cell) for cell in cells) > len(cells)


def _pays(charge: Charge, cells: Sequence[str]) -> bool:
    """Whether these cells bear out that their heading is a charge's."""
    if not charge.sure and (not cells or are_speeds(cells) or any(map(looks_like_band, cells))):
        return False
    return are_prices(cells)


def are_terms(cells: Sequence[str]) -> bool:
    """Whether these cells are all the usual lengths of contracts."""
    found = (term_in(cell, short=True) for cell in cells)
    return bool(cells) and all(term and not rest for term, rest in found)


def are_prices(cells: Sequence[str]) -> bool:
    """Whether these cells could be a column of prices, which may all be declined."""
    figures = (re.match(r"\W*(\w{1,3}\W*)?\d", cell) or is_broken(cell) for cell in cells)
    no_prices = (words.NO_BID, words.FREE, words.NOTHING)
    declined = (any(kind.fullmatch(phrase(cell)) for kind in no_prices) for cell in cells)
    return (any(figures) and not _are_dates(cells)) or all(declined)


def find_charges(
    role: str, row: Sequence[str], samples: Samples, found: Mapping[str, object]
) -> dict[int, Charge]:
    """The charges among the columns that have `samples`, beside the columns already `found`.

    One whose meaning is in doubt is left out, and is asked about later.
    """
    sized = "capacity" in found
    charges = {
        at: charge
        for at, cells in samples.items()
        if (charge := charge_in(role, row[at], sized=sized))
        and _pays(charge, cells)
        and charge.column in TABLES[role].by_name
    }
    may_compare = role != "existing" and "carrier" not in found
    if may_compare and sized and "to" in found and not any(c.recurs for c in charges.values()):
        charges |= _bare_carriers(role, row, samples, charges)
    if role == "existing" and not any(charge.recurs for charge in charges.values()):
        months = (at for at, cells in samples.items() if cells and are_prices(cells))
        charges |= {at: Charge("monthly", "") for at in months if looks_like_date(row[at])}
    if sum(c.column == "fixed_cost" for c in charges.values()) > 1:
        for at in (at for at in charges if letters(row[at]) == "rate"):
            charges[at] = replace(charges[at], column="distance_cost")  # as in "fixed, rate"
    return _settle_labels(charges, samples, may_compare)


def _bare_carriers(
    role: str, row: Sequence[str], samples: Samples, charges: Mapping[int, Charge]
) -> dict[int, Charge]:
    """Where no heading speaks of a price, unknown names over like amounts are carriers."""
    named = {
        at: charge
        for at, cells in samples.items()
        if at not in charges and cells and are_prices(cells) and not are_speeds(cells)
        if any(map(_is_a_bid, cells)) and not column_named("links", row[at])
        if (charge := charge_in(role, f"{row[at]} price")) and charge.label
        if charge.label == row[at] or charge.key
    }
    return named if len(named) > 1 and _are_rivals(named, samples) else {}


def _is_a_bid(cell: str) -> bool:
    return looks_like_amount(cell) or phrase(cell) == "no bid"


def _settle_labels(
    charges: dict[int, Charge], samples: Samples, may_compare: bool
) -> dict[int, Charge]:
    """Unknown words are carriers if they tell rival prices apart, and of no account if alone."""
    rents = {at: c for at, c in charges.items() if c.column in RENT.values()}
    labels = {charge.label for charge in rents.values()}
    if len(labels) > 1 and len({charge.key for charge in rents.values()}) < len(rents):
        if may_compare and "" not in labels and _are_rivals(rents, samples):
            return {
                at: charge.of_carrier() if charge.label else charge
                for at, charge in charges.items()
                if charge.label in ("", *labels)
            }
        charges = {at: c for at, c in charges.items() if not (at in rents and c.label)} or charges
    return {
        at: replace(c, item=f"{c.item} {c.label}".strip()) if c.column == "one_off" else c
        for at, c in charges.items()
    }


def _are_rivals(rents: Mapping[int, Charge], samples: Samples) -> bool:
    if any(c.says(words.SURCHARGE) and not c.says(words.RECURRING) for c in rents.values()):
        return False
    if sum(bool(words.A_CLASS.search(phrase(charge.label))) for charge in rents.values()) > 1:
        return False
    typical: dict[tuple[object, str], list[float]] = {}
    for at, charge in rents.items():
        if sizes := list(filter(None, map(rough_size, samples[at]))):
            period = read_unit(charge.measured, "monthly", heading=True).period
            typical.setdefault((charge.key, period), []).append(median(sizes))
    return all(max(sizes) <= _MOST_APART * min(sizes) for sizes in typical.values())


def chosen_charge(role: str, column: str, heading: str, sized: bool) -> Charge:
    """A charge that the user named. It adds to any others that were named with it."""
    charge = charge_in(role, heading, sized=sized) or Charge(column, heading)
    return replace(charge, column=column, item=heading, is_total=False, sure=True)


def with_two_rows_joined(sheet: Sheet, upper: int, role: str) -> Sheet | None:
    """The sheet with one header made of two rows, if the upper one groups the charges below it."""
    if not 0 <= upper < len(sheet.rows) - 2:
        return None
    (_, above), (number, below) = sheet.rows[upper : upper + 2]
    if not any(above[1:]):
        return None
    headings, group, spans = [], "", False
    for top, bottom in zip_longest(above, below, fillvalue=""):
        group = top or (group if bottom else "")
        joined = f"{group} {bottom}".strip()
        own = column_named(role, bottom)
        if not (group and bottom) or (own and own[0] not in CHARGES):
            headings.append(bottom or top)
        elif _is_a_charge(role, bottom) or _is_a_charge(role, group):
            headings.append(joined)
            spans |= _is_a_charge(role, joined) or _is_a_charge(role, f"{joined} price")
        else:
            headings.append(joined if top else bottom)
    if not spans or any(map(_is_a_price, below)):
        return None
    return replace(sheet, rows=[*sheet.rows[:upper], (number, headings), *sheet.rows[upper + 2 :]])


def _is_a_charge(role: str, heading: str) -> bool:
    return bool(charge_in(role, heading, sized=False) or charge_in(role, heading))


def _is_a_price(cell: str) -> bool:
    return bool(re.fullmatch(r"\W*[\d.,]+\W*", cell)) and cell not in USUAL_TERMS
