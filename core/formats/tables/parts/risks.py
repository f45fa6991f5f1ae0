"""The names of the links' risks. One risk under two names would let a backup share it."""

from collections import defaultdict

from trunkline.core.formats.tables.cells.values import stored_as
from trunkline.core.formats.tables.layout.headers import letters
from trunkline.core.formats.tables.parts.records import Records
from trunkline.core.formats.tables.sheet import Numeric

Risks = tuple[str, ...]


def read_risks(records: Records) -> list[Risks]:
    """Each row's risks. A spreadsheet stores a lone `01` as 1, but leaves `01;02` as it is."""
    table, cells = records.table, records.table.texts("risks")
    risks = [names or () for names in records.values("risks")]
    is_workbook = not (table.sheet.delimiter or table.sheet.saved)
    converted = {
        index
        for index, cell in enumerate(cells)
        if (isinstance(cell, Numeric) and not cell.as_typed)
        or (is_workbook and cell in ("True", "False"))
    }
    typed = defaultdict(list)
    for name in sorted({n for at, names in enumerate(risks) if at not in converted for n in names}):
        typed[stored_as(name)].append(name)
    for index in sorted(converted):
        cell = cells[index]
        meant = typed.get(stored_as(cell), [])
        if len(meant) > 1:
            records.fault(
                index,
                f"risk {cell} is not stored as text, and could be '{meant[0]}' or '{meant[1]}'; "
                "type it again as text",
            )
        elif meant and meant != [cell]:
            risks[index] = (meant[0],)
            table.reading.note(
                f"{table.place}: risk {cell} is not stored as text, and is taken to be "
                f"'{meant[0]}'."
            )
    _note_slips(records, sorted({name for names in risks for name in names}))
    return risks


def _note_slips(records: Records, names: list[str]) -> None:
    place, reading = records.table.place, records.table.reading
    first: dict[str, str] = {}
    for name in names[:1000]:
        if (other := first.setdefault(letters(stored_as(name)), name)) != name:
            reading.note(f"{place}: '{other}' and '{name}' are two different risks.")
    if listed := next((name for name in names if "," in name), None):
        reading.note(f"{place}: '{listed}' is one risk; split several with ';'.")
