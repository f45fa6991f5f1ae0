"""A column of amounts, as far as settling its unit goes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

from trunkline.core.columns import Measure
from trunkline.core.errors import InputError
from trunkline.core.formats.tables.cells.numbers import read_number
from trunkline.core.formats.tables.cells.quantities import Unit, split_amount, unit_of
from trunkline.core.formats.tables.cells.values import take_apart
from trunkline.core.formats.tables.cells.volumes import volume_in
from trunkline.core.formats.tables.layout.choices import flag
from trunkline.core.formats.tables.sheet import Numeric
from trunkline.core.formats.tables.table import Table

Part = Literal["speed", "length", "period", "currency"]
_SAMPLE = 2000


@dataclass(frozen=True, eq=False)
class Amounts:
    """The column `name` of a table."""

    table: Table
    name: str

    @property
    def measure(self) -> Measure:
        """What it counts."""
        return self.table.kind[self.name].unit

    @property
    def unit(self) -> Unit:
        """The unit of its bare numbers, as far as that is settled."""
        return self.table.units[self.name]

    @property
    def flag(self) -> str:
        """The flag that would give its unit."""
        charge = self.table.charges.get(self.name)
        return flag("unit", f"{self.table.address}.{charge.column if charge else self.name}")

    def note(self, text: str) -> None:
        """Tell the user something of it."""
        self.table.reading.note(f"{self.table.place}: {self.name} {text}")

    def named(self, part: Part) -> list[str]:
        """The speeds, lengths, periods or currencies that it names: its own, then its cells'."""
        texts = dict.fromkeys(written.unit for written in self.table.written[self.name])
        units = (self.unit, *(unit_of(text, self.table.kind[self.name]) for text in texts))
        return list(filter(None, dict.fromkeys(getattr(unit, part) for unit in units)))

    def lacks(self, part: Part) -> bool:
        """Whether it has amounts other than 0, and none of them has a unit."""
        return not self.named(part) and bool(self.sample())

    def settle(self, part: Part, unit: str) -> None:
        """Say what its bare numbers count."""
        said: dict[str, Any] = {part: unit}
        self.table.units[self.name] = replace(self.unit, **said)

    def assume(self, part: Part, unit: str) -> None:
        """Give its bare numbers a unit if they have none: its other cells', or else this one."""
        if getattr(self.unit, part):
            return
        own = self.named(part)
        data = [volume_in(written.unit) for written in self.table.written[self.name]]
        if part == "speed" and any(amount and not amount.seconds for amount in data):
            self.settle(part, "bit/s")  # a bare number among them is refused where it is read
            return
        cells = self.table.cells(self.name) if own else ()
        if set(map(type, cells)) == {str}:
            cells = list(dict.fromkeys(cells))
        if bare := next((c for c in cells if not take_apart(c).unit and self.size(c)), None):
            if len(own) > 1 or any(data):
                self.table.reading.fault(
                    self.table.place,
                    f"{self.name} '{bare}' has no unit, and others are in {' and '.join(own)}; "
                    f"give it one, or say which with {self.flag}=UNIT",
                )
            self.note(f"'{bare}' is taken to be in {own[0]} too.")
        self.settle(part, own[0] if own else unit)

    def size(self, cell: str) -> float:
        """A cell's number without its unit, or 0 if it has none that can be read."""
        if isinstance(cell, Numeric):
            return abs(cell.value)
        try:
            return abs(
                read_number(split_amount(cell).number, "", self.table.reader.mark, signed=True)
            )
        except InputError:
            return 0.0

    def sample(self) -> list[tuple[float, str]]:
        """The first amounts that are not 0: each one's size, and the unit in its cell."""
        cells = self.table.cells(self.name)[:_SAMPLE]
        return [(size, take_apart(cell).unit) for cell in cells if (size := self.size(cell))]


def amounts_in(tables: Mapping[str, Table], *measures: str) -> list[Amounts]:
    """Every column of these measures."""
    tabular = (table for table in tables.values() if table.role != "about")
    columns = (Amounts(table, name) for table in tabular for name in table.units)
    return [column for column in columns if column.measure in measures]
