"""Terms, speeds, bands or carriers across the top: a row for each, with its own charges alone."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import product
from statistics import median

from trunkline.core.formats.tables import vocabulary as words
from trunkline.core.formats.tables.cells.charges import Charge, Key
from trunkline.core.formats.tables.cells.values import rough_size
from trunkline.core.formats.tables.shapes.periods import ask_for_the_period, says_period
from trunkline.core.formats.tables.sheet import check_size
from trunkline.core.formats.tables.table import Table

_CALLED = {"term": "terms", "capacity": "speeds", "band": "bands", "carrier": "carriers"}
_SAMPLE = 200
_PERIODS = "a month, a year or the whole term"
_OF_THE_TERM = re.compile(r"(?i)\d ?-?y|years?\b|\b(for|over) \d|^\d")


def unfold(table: Table) -> None:
    """Give each offer that the headings tell apart a row of its own."""
    charges = table.charges
    _check_lone_total(table)
    if table.role == "existing" or not any(charge.key for charge in charges.values()):
        return
    _check_not_for_the_whole_term(table)
    if "term" in table.columns and table.cells("term"):
        _keep_own_terms(table)
    offers = _offers(charges)
    for name in sorted({name for key in offers for name, _ in key}):
        table.column_for(name)
        heads = dict.fromkeys(dict(key)[name] for key in offers if name in dict(key))
        table.note(f"{_CALLED[name]} are taken from the headings: {', '.join(heads)}.")
    count = len(table.rows) * len(offers)
    check_size(table.place, count, count * len(table.headings))
    changes = [
        [(table.columns[name], "") for name in charges if name not in own]
        + [(table.columns[name], cell) for name, cell in key]
        for key, own in offers.items()
    ]
    rows = []
    for (number, cells), change in product(table.rows, changes):
        row = cells.copy()
        for at, cell in change:
            row[at] = cell
        rows.append((number, row))
    table.set_rows(rows)


def _keep_own_terms(table: Table) -> None:
    """A term in a heading may not overrule the one that a row gives."""
    own = {rough_size(cell) for cell in set(table.cells("term"))}
    for name, charge in table.charges.items():
        term = dict(charge.key).get("term")
        if term and charge.column == "contract_value":
            table.charges[name] = replace(charge, key=charge.key - {("term", term)})
        elif term and max(own) > rough_size(term):
            doubt = f"names a shorter term than '{table.heading('term')}' does"
            table.ask(table.columns[name], doubt, "Give the term in one of the two")


def _offers(charges: Mapping[str, Charge]) -> dict[Key, list[str]]:
    """Each offer's key and the charges that it pays: those whose keys fit it most closely."""
    keys = list(dict.fromkeys(charge.key for charge in charges.values()))
    for key, other in product(keys.copy(), repeat=2):
        both = key | other
        if len(dict(both)) == len(both) and both not in keys:
            keys.append(both)

    def paid(key: Key) -> list[str]:
        fitting = {name: charge for name, charge in charges.items() if charge.key <= key}
        return [
            name
            for name, charge in fitting.items()
            if not any(_replaces(other, charge) for other in fitting.values())
        ]

    def is_offer(key: Key) -> bool:
        """A price with no term, beside the same price for a term, is an offer of its own."""
        own = [c for c in charges.values() if c.key == key and c.recurs]
        replaced = any(_replaces(other, c) for c in own for other in charges.values())
        return replaced or not any(key < other for other in keys)

    return {key: paid(key) for key in keys if is_offer(key)}


def _replaces(charge: Charge, other: Charge) -> bool:
    return other.key < charge.key and (charge.column, charge.item) == (other.column, other.item)


def _check_not_for_the_whole_term(table: Table) -> None:
    """A price that names a term and no period is monthly, unless there is room for doubt."""
    sizes: dict[tuple[Key, str], list[tuple[float, float]]] = {}
    for name, charge in table.charges.items():
        term, heading = dict(charge.key).get("term"), table.heading(name)
        if not (term and charge.recurs) or charge.says(words.RECURRING) or says_period(table, name):
            continue
        amounts = list(filter(None, map(rough_size, table.cells(name)[:_SAMPLE]))) or [0.0]
        others = sizes.setdefault((charge.key - {("term", term)}, charge.item), [])
        others.append((rough_size(term), median(amounts)))
        is_alone = len({dict(c.key).get("term") for c in table.charges.values() if c.recurs}) == 1
        rises = max(others)[1] > 1.2 * min(others)[1] > 0
        if rises or (is_alone and _OF_THE_TERM.search(heading)):
            ask_for_the_period(table, name, _PERIODS)
            return
        table.note("prices by term are taken to be per month, and not for the whole term.")


def _check_lone_total(table: Table) -> None:
    """A total of no period is a month's only where it is clearly of a quantity or an invoice."""
    rents = [name for name, charge in table.charges.items() if charge.recurs]
    if len(rents) != 1 or not table.charges[rents[0]].is_total:
        return
    is_clear = table.columns.keys() & {"quantity", "dated"} and "term" not in table.columns
    if not (is_clear or says_period(table, rents[0])):
        ask_for_the_period(table, rents[0], _PERIODS)
