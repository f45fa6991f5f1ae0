"""List prices, their discounts, and the prices after them or after tax."""

from collections.abc import Mapping

from trunkline.core.formats.tables import vocabulary as words
from trunkline.core.formats.tables.cells.charges import CHARGES, Charge
from trunkline.core.formats.tables.cells.values import rough_size
from trunkline.core.formats.tables.layout.choices import flag
from trunkline.core.formats.tables.table import Table
from trunkline.core.formats.tables.vocabulary import phrase

_LIST, _PLAIN, _NET = range(3)


def drop_prices_with_tax(table: Table) -> None:
    """Of a price that is given with and without tax, the one without counts."""
    bare = {name: not words.WITH_TAX.search(phrase(table.heading(name))) for name in table.charges}
    _drop(table, _outranked(table, bare), "a price without tax")


def _outranked(table: Table, ranks: Mapping[str, int]) -> list[str]:
    """The charges that a higher one for the same thing replaces, in every row that has them."""
    kinds = {name: (c.column, c.key, c.item) for name, c in table.charges.items()}
    top = {kinds[name]: name for name in sorted(ranks, key=ranks.__getitem__)}

    def is_replaced(name: str, by: str) -> bool:
        rows = zip(table.texts(name), table.texts(by), strict=True)
        return ranks[name] < ranks[by] and all(other or not own for own, other in rows)

    return [name for name in ranks if is_replaced(name, top[kinds[name]])]


def _drop(table: Table, names: list[str], instead: str) -> None:
    for name in sorted(names, key=lambda name: name in CHARGES):  # such a name passes to another
        table.note(f"'{table.heading(name)}' is not used, since there is {instead}.")
        table.drop_column(name)


def _stage(charge: Charge) -> int:
    if charge.says(words.BEFORE_DISCOUNT):
        return _LIST
    return _NET if charge.says(words.AFTER_DISCOUNT) else _PLAIN


def settle_discounts(table: Table) -> None:
    """A net price replaces its list price. A discount is taken off a list price alone.

    Any other price may already have had it taken off.
    """
    stages = {name: _stage(charge) for name, charge in table.charges.items()}
    replaced = _outranked(table, stages)
    rents = {name: stage for name, stage in stages.items() if table.charges[name].recurs}
    listed = _LIST in rents.values()
    has_net = _NET in rents.values() or not rents.keys().isdisjoint(replaced)
    _drop(table, replaced + ["discount"] * (has_net and "discount" in table.columns), "a net price")
    if "discount" not in table.columns or not any(map(rough_size, table.cells("discount"))):
        return
    if listed or "discount" in table.chosen_columns:
        table.note(f"'{table.heading('discount')}' is taken off each monthly price.")
    else:
        use = flag("column", f"{table.address}.discount={table.heading('discount')}")
        fix = f"To take it off the monthly prices, give {use}"
        table.ask(table.columns["discount"], "may or may not be in the prices already", fix)
