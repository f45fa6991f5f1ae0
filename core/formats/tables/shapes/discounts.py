"""List prices, their discounts, and the prices after them or after tax."""

from trunkline.core.formats.tables import vocabulary as words
from trunkline.core.formats.tables.cells.charges import CHARGES, Charge
from trunkline.core.formats.tables.cells.values import rough_size
from trunkline.core.formats.tables.layout.choices import flag
from trunkline.core.formats.tables.table import Table
from trunkline.core.formats.tables.vocabulary import phrase

_LIST, _PLAIN, _NET = range(3)


def drop_prices_with_tax(table: Table) -> None:
    """Of a price that is given with and without tax, the one without counts."""
    while name := _twin_with_tax(table):
        table.note(f"'{table.heading(name)}' is not used, since there is a price without tax.")
        table.drop_column(name)


def _twin_with_tax(table: Table) -> str:
    kinds = {name: (c.column, c.key, c.item) for name, c in table.charges.items()}
    taxed = [name for name in kinds if words.WITH_TAX.search(phrase(table.heading(name)))]
    bare = {kind for name, kind in kinds.items() if name not in taxed}
    return next((name for name in taxed if kinds[name] in bare), "")


def _stage(charge: Charge) -> int:
    if charge.says(words.BEFORE_DISCOUNT):
        return _LIST
    return _NET if charge.says(words.AFTER_DISCOUNT) else _PLAIN


def settle_discounts(table: Table) -> None:
    """A net price replaces its list price. A discount is taken off a list price alone.

    Any other price may already have had it taken off.
    """
    stages = {name: _stage(charge) for name, charge in table.charges.items()}
    kinds = {name: (c.column, c.key, c.item) for name, c in table.charges.items()}
    last = {kinds[name]: stages[name] for name in sorted(stages, key=stages.__getitem__)}
    replaced = [name for name, stage in stages.items() if stage < last[kinds[name]]]
    rents = {name: stage for name, stage in stages.items() if table.charges[name].recurs}
    listed = _LIST in rents.values()
    has_net = _NET in rents.values() or not rents.keys().isdisjoint(replaced)
    for name in ["discount"] * has_net + sorted(replaced, key=lambda name: name in CHARGES):
        if name in table.columns:
            table.note(f"'{table.heading(name)}' is not used, since there is a net price.")
            table.drop_column(name)
    if "discount" not in table.columns or not any(map(rough_size, table.cells("discount"))):
        return
    if listed or "discount" in table.chosen_columns:
        table.note(f"'{table.heading('discount')}' is taken off each monthly price.")
    else:
        use = flag("column", f"{table.address}.discount={table.heading('discount')}")
        fix = f"To take it off the monthly prices, give {use}"
        table.ask(table.columns["discount"], "may or may not be in the prices already", fix)
