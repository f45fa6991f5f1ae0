"""What a workbook's cell stands for, in whichever format it was stored."""

import math
import re
from datetime import datetime

from trunkline.core.formats.tables.cells.shortened import Shortened
from trunkline.core.formats.tables.sheet import Broken, numeric
from trunkline.core.formats.tables.workbook.number_formats import PLAIN, Look
from trunkline.core.support.text import plain

_MIDNIGHT = re.compile(r" 00:00(:00(\.0+)?)?(Z|[-+]\d\d:\d\d)?$")


def number_cell(value: float, look: Look) -> str:
    """A number, with the zeros or the unit that the user sees beside it."""
    if not math.isfinite(value):
        return error_cell("#NUM!")
    if look is PLAIN:
        return numeric(value)
    if look.display_only:
        cell = Shortened(plain(value))
        cell.value, cell.unit, cell.as_typed = value, look.unit, False
        cell.divisor, cell.marked = look.scale, look.marked
        return cell
    if look.scale != 1:
        value = float(f"{value / look.scale:.15g}")  # or 7 % would be 7.000000000000001
    whole, point, part = str(plain(value)).partition(".")
    text = whole.zfill(look.digits) + point + part.ljust(look.decimals * part.isdigit(), "0")
    return numeric(value, text + "%" * (look.unit == "%"), look.unit)


def date_cell(iso: str) -> str:
    """A date in ISO order, however it is shown. Its time follows, unless that is midnight."""
    return _MIDNIGHT.sub("", iso.strip().replace("T", " "))


def serial_date_cell(days: float, epoch: datetime) -> str:
    """A date or a time of day that is stored as the days since the workbook's `epoch`."""
    from openpyxl.utils.datetime import from_excel

    try:
        return date_cell(str(from_excel(days, epoch)))
    except (OverflowError, ValueError):
        return error_cell("#VALUE!")


def error_cell(code: str) -> Broken:
    """A cell that shows an error, such as #N/A."""
    cell = Broken(code or "#VALUE!")
    cell.reason = f"the spreadsheet's error value {cell}; mend that cell"
    return cell


def uncalculated_cell(formula: str) -> Broken:
    """A formula that a program wrote, and no spreadsheet has worked out."""
    cell = Broken(f"={formula[:40] or '...'}")
    cell.reason = (
        f"a formula ({cell}) that was never calculated; "
        "open the workbook in a spreadsheet, recalculate it and save it"
    )
    return cell
