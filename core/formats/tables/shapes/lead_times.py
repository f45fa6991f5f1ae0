"""Lead times as carriers write them. They only date orders, so none is worth a refusal."""

import math
import re

from trunkline.core.formats.tables.cells.quantities import Unit
from trunkline.core.formats.tables.cells.values import is_stated
from trunkline.core.formats.tables.table import Table

_UNIT = re.compile(
    r"(?i)(?<![a-z])(?:(?P<working>(?:working|business|work) ?days?|[wb]d)|(?P<days>days?|d)"
    r"|(?P<weeks>weeks?|wks?|w)|(?P<months>months?|mths?|mos?))(?![a-z])"
)
_NUMBER = re.compile(r"\d{1,3}(?:[.,]\d{1,2})?")
_SPAN = re.compile(rf"\D*?(?:{_NUMBER.pattern} ?(?:-|\u2013|to) ?)?({_NUMBER.pattern})([^\d]*)")
_DAYS = {"working": 7 / 5, "days": 1, "weeks": 7}


def plain_lead_times(table: Table) -> None:
    """Write each in days or months; of a range, the longest. One that is not clear is left out."""
    if "lead_time" not in table.columns or table.chosen_unit("lead_time"):
        return
    heading, at = table.heading("lead_time"), table.columns["lead_time"]
    if heading == "lead_time":
        return
    plain = {cell: _plain(cell, heading) for cell in table.cells_at(at) if is_stated(cell)}
    if not any(plain.values()):
        table.drop_column("lead_time")
        if plain:
            table.note(f"columns not used: {heading}, as it gives no days, weeks or months.")
        return
    if unclear := [cell for cell, own in plain.items() if not own]:
        table.note(f"a lead time that is not clear, such as '{unclear[0][:40]}', is left out.")
    table.rewrite("lead_time", lambda cell: plain.get(cell, ""), numbers_too=True)
    table.units["lead_time"] = Unit()


def _plain(cell: str, heading: str) -> str:
    if not (found := _SPAN.fullmatch(cell)) or cell.lstrip().startswith("-"):
        return ""
    if not (unit := _UNIT.search(found[2]) or (not found[2].strip() and _UNIT.search(heading))):
        return ""
    if unit.lastgroup not in _DAYS:
        return f"{found[1]} months"
    return f"{math.ceil(float(found[1].replace(',', '.')) * _DAYS[unit.lastgroup])} days"
