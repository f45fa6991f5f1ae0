"""The period that a price is for, where a column or the dates of invoices say so."""

from collections import defaultdict
from datetime import date
from itertools import pairwise

from trunkline.core.formats.tables import vocabulary as words
from trunkline.core.formats.tables.cells.quantities import read_unit, unit_in_title
from trunkline.core.formats.tables.cells.values import take_apart
from trunkline.core.formats.tables.layout.choices import flag
from trunkline.core.formats.tables.shapes.repeats import identities
from trunkline.core.formats.tables.shapes.standing import dates_of
from trunkline.core.formats.tables.table import Table
from trunkline.core.formats.tables.vocabulary import phrase

LONG_MONTH = 45
"""Days. An invoice that covers more, or follows the last by more, is not a month's."""


def plain_periods(table: Table) -> None:
    """Write out the billing periods that are a letter, or a number of months."""
    for at in table.unused():
        if words.BILLING_HEADING.search(said := phrase(table.headings[at])):
            counts = words.PERIODS_IN_MONTHS if words.COUNTS_MONTHS.search(said) else {}
            periods = words.SHORT_PERIODS | counts
            for _, cells in table.rows:
                cells[at] = periods.get(cells[at].casefold(), cells[at])


def check_billing(table: Table) -> None:
    """An amount of no period is a month's, unless the invoices or a remark suggest otherwise."""
    is_long = table.role == "existing" and _has_long_invoices(table)
    is_long |= any(words.BILLED_IN_A_REMARK.search(phrase(title)) for title in table.titles)
    if is_long and not any(words.BILLING_HEADING.search(phrase(h)) for h in table.headings):
        bare = (n for n, c in table.charges.items() if c.recurs and not says_period(table, n))
        if name := next(bare, ""):
            ask_for_the_period(table, name, "a month or of its billing period")


def _has_long_invoices(table: Table) -> bool:
    if "dated" not in table.columns:
        return False
    for at in table.unused():
        if words.BILLED_UNTIL.fullmatch(phrase(table.headings[at])):
            table.columns["billed_until"] = at
            spans = zip(dates_of(table, "dated"), dates_of(table, "billed_until"), strict=True)
            table.also_used.add(table.columns.pop("billed_until"))
            return any(a and b and (b - a).days > LONG_MONTH for a, b in spans)
    keys = identities(table)
    if len(set(keys)) == len(keys):
        return False
    days: dict[object, set[date]] = defaultdict(set)
    for key, day in zip(keys, dates_of(table, "dated"), strict=True):
        days[key].update(filter(None, [day]))
    gaps = ([(b - a).days for a, b in pairwise(sorted(own))] for own in days.values())
    return any(min(own) > LONG_MONTH for own in gaps if own)


def says_period(table: Table, name: str) -> bool:
    """Whether the user, a charge's heading, its cells or a title say what period it is for."""
    charge = table.charges[name]
    own = (take_apart(cell).unit for cell in table.cells(name)[:1])
    return bool(
        table.chosen_unit(name)
        or charge.says(words.RECURRING - words.OF_ANY_PERIOD)
        or any(read_unit(text, "monthly", heading=True).period for text in (charge.measured, *own))
        or any(unit_in_title(title, "monthly").period for title in table.titles)
    )


def ask_for_the_period(table: Table, name: str, periods: str) -> None:
    """Stop at a charge that may be the price of any of these `periods`."""
    unit = flag("unit", f"{table.address}.{table.charges[name].column}=per month")
    table.reading.fault(
        table.header_place,
        f"'{table.heading(name)}' may be the price of {periods}. Say which in its heading, or as "
        f"in {unit}",
    )
