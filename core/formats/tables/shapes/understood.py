"""A table of prices or circuits as it was understood, to show beside its sheet."""

from heapq import merge
from itertools import islice
from operator import itemgetter

from trunkline.core.columns import TABLES
from trunkline.core.formats.tables.sheet import Grid, Value
from trunkline.core.formats.tables.table import Table, Taken


def understood(table: Table | None, most: int = 200) -> Grid:
    """The first rows, each under its number in the sheet, in the problem's units.

    A row that was left out says why in the last column. Other tables give an empty grid.
    """
    if table is None or not (table.taken or table.left_out):
        return []
    taken = table.taken[:most]
    ends = ("from", "to") if table.role != "circuits" else ()
    columns = [
        column
        for column in TABLES[table.role].columns
        if column.stored and column.name not in ("from", "to", "link")
        if any(getattr(row.record, column.field) != column.default for row in taken)
    ]

    def cells(row: Taken) -> list[Value]:
        values = ((column, getattr(row.record, column.field)) for column in columns)
        shown = (v if v is None or c.kind == "amount" else c.shown(v) for c, v in values)
        return [row.number, *row.ends, *shown, ""]

    blanks: list[Value] = [None] * (len(ends) + len(columns))
    left_out = ([number, *blanks, why] for number, why in sorted(table.left_out))
    rows = merge(map(cells, taken), left_out, key=itemgetter(0))
    return [("row", *ends, *(column.name for column in columns), "left out"), *islice(rows, most)]
