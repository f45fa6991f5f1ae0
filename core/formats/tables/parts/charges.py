"""Each row's capacity and prices, from however many columns give them."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import reduce
from itertools import filterfalse

from trunkline.core.errors import InputError
from trunkline.core.formats.tables.cells.values import is_stated, rounded
from trunkline.core.formats.tables.layout.choices import flag
from trunkline.core.formats.tables.parts.records import Records
from trunkline.core.formats.tables.table import Table
from trunkline.core.formats.tables.units.amounts import Amounts
from trunkline.core.support.text import amount

Amount = list[float | None]
"""A column of amounts. None is a blank, or a fault that has been recorded."""

_ROUNDING = 0.01
"""Two columns that give one price may differ by this share, as a twelfth that is rounded does."""


def sizes_of(records: Records) -> tuple[Amount, list[str]]:
    """Each row's capacity and name. The least of its speed, committed rate and other way counts."""
    table = records.table
    sizes, cells = _stated(records, "capacity"), table.texts("capacity")
    names = _names_by_size(table, "capacity", cells)
    for name in (name for name in ("committed", "upstream") if name in table.columns):
        others = _names_by_size(table, name, table.texts(name))
        for index, rate in enumerate(_stated(records, name)):
            size = sizes[index]
            if rate and (size is None or rate < size):
                sizes[index], names[index] = rate, others[index]
            elif rate and size and rate > size and name == "committed":
                unit = flag("unit", f"{table.address}.committed=Mbit/s")
                records.fault(
                    index,
                    f"'{table.heading(name)}' is above '{table.heading('capacity')}'. If their "
                    f"units differ, say so as in {unit}",
                )
        table.note(f"'{table.heading(name)}' is the capacity, where it is the lower.")
    for index in (index for index, size in enumerate(sizes) if size is None):
        if not is_stated(cells[index]):
            records.fault(index, "capacity is missing")
    return sizes, _names(records, sizes, names)


def _names(records: Records, sizes: Amount, by_size: list[str]) -> list[str]:
    """A product that comes in several speeds, such as "IP-VPN", is named with its speed."""
    table, column = records.table, "name" if records.table.role == "circuits" else "circuit"
    if column not in table.columns:
        return by_size
    own = records.values(column)
    speeds = Counter(name for name, _ in set(zip(own, sizes, strict=True)))
    is_exact = table.heading(column) == column
    return [
        f"{name} {size}" if name and speeds[name] > 1 and not is_exact else name or size
        for name, size in zip(own, by_size, strict=True)
    ]


def _names_by_size(table: Table, name: str, cells: Sequence[str]) -> list[str]:
    unit = table.units[name].speed
    names = {
        cell: f"{cell} {unit}".strip() if cell[-1:].isdigit() and cell[0].isdigit() else str(cell)
        for cell in set(cells)
    }
    return list(map(names.__getitem__, cells))


def _stated(records: Records, name: str) -> Amount:
    """A column's amounts, with None for each blank."""
    table = records.table
    column, cells = table.kind[name], table.texts(name)
    blanks = {cell for cell in set(cells) if not is_stated(cell)}
    if not blanks:
        return records.values(name)
    filled = list(filterfalse(blanks.__contains__, cells))
    if plain := filled and table.reader.plain_amounts(column, filled):
        values = iter(plain)
        return [None if cell in blanks else next(values) for cell in cells]
    value = table.reader.value
    return records.each(cells, lambda cell: None if cell in blanks else value(column, cell))


class Prices:
    """Adds up a table's charges. Some may be for each unit of a row's capacity or distance."""

    def __init__(self, records: Records, sizes: Amount, distances: Amount | None = None) -> None:
        self._records, self._table = records, records.table
        self._sizes, self._distances = sizes, distances or [None] * records.count
        self._counts = [count or 1 for count in self._optional("quantity")]

    def _optional(self, name: str) -> Amount:
        has = name in self._table.columns
        return _stated(self._records, name) if has else [None] * self._records.count

    def of(self, column: str) -> Amount:
        """What one circuit pays towards this column of the table."""
        table = self._table
        mine = {name: c for name, c in table.charges.items() if c.column == column}
        items: dict[str, list[str]] = {}
        for name, charge in mine.items():
            items.setdefault("total" if charge.is_total else charge.item, []).append(name)
        parts = {item: self._agreed(names) for item, names in items.items()}
        if len(parts) < 2:
            return next(iter(parts.values()), [None] * self._records.count)
        if "total" not in parts and "" in parts and _is_the_sum(parts, ""):
            if len(parts) == 2:
                one, other = (names[0] for names in items.values())
                doubt = f"is the same as '{table.heading(one)}', and may repeat it or add to it"
                table.ask(table.columns[other], doubt, self._how_to_choose(other))
            parts["total"], items["total"] = parts.pop(""), items.pop("")
        totals = [(items.pop(item)[0], parts.pop(item)) for item in list(parts) if item == "total"]
        label = " + ".join(f"'{table.heading(names[0])}'" for names in items.values())
        if len(parts) > 1:
            table.note(f"{column} is {label}.")
        summed = reduce(_added, parts.values())
        for name, total in totals:
            summed = self._either(name, total, label, summed)
        return summed

    def monthly(self, column: str) -> Amount:
        """As `of`, less any discount."""
        prices = self.of(column)
        if "discount" not in self._table.columns:
            return prices
        shares = self._optional("discount")
        return [p and rounded(p * (1 - (s or 0))) for p, s in zip(prices, shares, strict=True)]

    def _agreed(self, names: list[str]) -> Amount:
        """One price that several columns may give, as a monthly and a yearly one do."""
        prices = self._column(names[0])
        for name in names[1:]:
            table = self._table
            if table.charges[name].item and table.heading(name) == table.heading(names[0]):
                fix = "If it is paid at each end, write A and Z before the two"
                table.ask(table.columns[name], "stands twice", fix)
                continue
            label = f"'{table.heading(names[0])}'"
            prices = self._either(name, self._column(name), label, prices)
        return prices

    def _either(self, name: str, prices: Amount, label: str, others: Amount) -> Amount:
        for index, (price, other) in enumerate(zip(prices, others, strict=True)):
            if price and other and not math.isclose(price, other, rel_tol=_ROUNDING):
                self._table.ask(
                    self._table.columns[name],
                    f"comes to {amount(price)} in row {self._table.rows[index][0]}, and {label} "
                    f"to {amount(other)}",
                    self._how_to_choose(name),
                )
                break
        return [
            other if other or price is None else price
            for price, other in zip(prices, others, strict=True)
        ]

    def _how_to_choose(self, name: str) -> str:
        table = self._table
        key = f"{table.address}.{table.charges[name].column}"
        return f"Name the price with --column {key}=HEADING, or its parts with HEADING+HEADING"

    def _column(self, name: str) -> Amount:
        table, column = self._table, self._table.kind[name]
        named = Amounts(table, name).named
        if column.unit == "per_traffic" or named("speed") or named("length"):
            prices = self._by_rate(name)
        else:
            prices = _stated(self._records, name)
        if not table.charges[name].is_total or set(self._counts) <= {1}:
            return prices
        table.note(f"'{table.heading(name)}' is divided by the quantity.")
        return [price and price / count for price, count in zip(prices, self._counts, strict=True)]

    def _by_rate(self, name: str) -> Amount:
        column, reader = self._table.kind[name], self._table.reader
        prices: Amount = [None] * self._records.count
        rows = zip(self._table.texts(name), self._sizes, self._distances, strict=True)
        for index, (cell, size, far) in enumerate(rows):
            try:
                if is_stated(cell) and size is not None:
                    prices[index] = reader.price(column, cell, size, far)
            except InputError as error:
                self._records.fault(index, str(error))
        return prices

    def check_contract_values(self, monthly: Amount, one_off: Amount) -> None:
        """The value of a whole contract is not needed, but must follow from its other charges."""
        table = self._table
        names = [name for name, c in table.charges.items() if c.column == "contract_value"]
        for name in names:
            rows = zip(_stated(self._records, name), monthly, one_off, strict=True)
            terms = self._optional("term")
            for index, (value, rent, once) in enumerate(rows):
                rents = (rent or 0) * (terms[index] or 0)
                sums = (
                    s * n for s in (rents, rents + (once or 0)) for n in (1, self._counts[index])
                )
                if value and not any(math.isclose(value, s, rel_tol=_ROUNDING) for s in sums):
                    why = f"does not follow from the charges and term of row {table.rows[index][0]}"
                    table.ask(table.columns[name], why, "Give every charge and the term a column")
                    break


def _added(one: Amount, other: Amount) -> Amount:
    return [a if b is None else b + (a or 0) for a, b in zip(one, other, strict=True)]


def _is_the_sum(parts: dict[str, Amount], item: str) -> bool:
    others = reduce(_added, (prices for name, prices in parts.items() if name != item))
    pairs = [(a, b) for a, b in zip(parts[item], others, strict=True) if a and b]
    return bool(pairs) and all(math.isclose(a, b, rel_tol=_ROUNDING) for a, b in pairs)
