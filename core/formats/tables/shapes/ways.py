"""Inventories that list interfaces, and so give each way of a circuit a row with its metric."""

from trunkline.core.formats.tables.cells.values import name_key
from trunkline.core.formats.tables.shapes.ends import joined_ends
from trunkline.core.formats.tables.table import Table
from trunkline.core.formats.twins import returns_among

_ALIKE = ("capacity", "carrier", "reference", "quantity")


def join_both_ways(table: Table) -> None:
    """Where most rows have a like row the other way, each such two are one circuit."""
    if "metric" not in table.columns or "reverse_metric" in table.columns:
        return
    numbers: dict[str, int] = {}
    near, far = (
        [numbers.setdefault(name_key(name), len(numbers)) for name in table.texts(end)]
        for end in ("from", "to")
    )
    kinds = list(zip(*(table.texts(name) for name in _ALIKE if name in table.columns), strict=True))
    found = returns_among(list(zip(near, far, strict=True)), kinds)
    twins = {one: other for one, other in found if kinds[one] == kinds[other]}
    if 4 * len(twins) <= len(table.rows):
        return
    table.column_for("reverse_metric")
    rows, returns = table.rows, set(twins.values())
    table.set_rows(
        [
            joined_ends(table, row, rows[twins[at]]) if at in twins else row
            for at, row in enumerate(rows)
            if at not in returns
        ]
    )
    table.note("a row and its like the other way are one circuit. A price on both is paid once.")
