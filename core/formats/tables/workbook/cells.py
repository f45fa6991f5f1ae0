"""What a workbook's cell stands for, in whichever format it was stored."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from trunkline.core.formats.tables.sheet import Broken, numeric
from trunkline.core.support.text import plain

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')


class NumberFormat(NamedTuple):
    """What a format adds to a number: zeros, or a unit of `scale` times the stored one."""

    digits: int = 0
    decimals: int = 0
    unit: str = ""
    scale: float = 1.0
    is_date: bool = False


@lru_cache(maxsize=256)
def number_format(code: str) -> NumberFormat:
    """The meaning of a format code such as `0000`, `yyyy-mm-dd` or `0.0,, "Mbps"`."""
    from openpyxl.styles.numbers import is_date_format

    if zeros := re.fullmatch(r"(0{1,30})(?:\.(0{1,30}))?", code):
        return NumberFormat(digits=len(zeros[1]), decimals=len(zeros[2] or ""))
    positive = code[:255].partition(";")[0]
    # The literal text is blanked, so that the last digit is found outside it.
    bare = _LITERAL.sub(lambda found: " " * len(found[0]), positive)
    digits = re.search(r"(?i)(?:[0#?]|general)(,*)[^0#?]*$", bare)
    if re.search(r"\[[<>=]", code):  # the unit depends on the size of the number
        return NumberFormat()
    if digits is None or is_date_format(bare):
        return NumberFormat(is_date=is_date_format(code))
    unit = _LITERAL.sub(lambda found: found[1] or found[2] or "", positive[digits.end(1) :]).strip()
    if not any(map(str.isalpha, unit)):
        return NumberFormat()
    return NumberFormat(unit=unit, scale=1000.0 ** min(len(digits[1]), 5))


def number_cell(value: float, shown: NumberFormat) -> str:
    """A number, with the zeros or the unit that the user sees beside it."""
    if not math.isfinite(value):
        return error_cell("#NUM!")
    value /= shown.scale
    whole, point, part = str(plain(value)).partition(".")
    text = whole.zfill(shown.digits) + point + part.ljust(shown.decimals * part.isdigit(), "0")
    return numeric(value, text, shown.unit)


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
