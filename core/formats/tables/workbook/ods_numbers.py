"""Numbers that have no data style, as programs write them: only the text shows their look."""

import re
from collections import defaultdict

from trunkline.core.formats.tables.sheet import Broken
from trunkline.core.formats.tables.workbook.cells import number_cell
from trunkline.core.formats.tables.workbook.number_formats import PLAIN, Look, look_between
from trunkline.core.formats.tables.workbook.page import Page

_SHOWN = re.compile(r"(\D*?)(\d(?:[\d.,']|\s(?=\d))*)(\D*)")
_SCALES = (1.0, 1e3, 1e6, 1e9, 1e12)


class _Doubtful(Broken):
    """2500 shown as "2.500 Gbps": the point may be a decimal one, or part the thousands."""

    value: float
    sides: tuple[str, str]


class ShownNumbers:
    """Reads such numbers, and remembers the scale that each unit was shown with."""

    def __init__(self) -> None:
        self._scales: dict[tuple[str, str], set[float]] = defaultdict(set)
        self._has_doubts = False

    def cell(self, value: float, shown: str) -> str:
        """The cell for a number that is shown as this text."""
        if re.fullmatch(r"[0-9]+(\.[0-9]+)?", shown) and float(shown) == value:
            whole, _, part = shown.partition(".")
            return number_cell(value, Look(digits=len(whole), decimals=len(part)))
        found = _SHOWN.fullmatch(shown[:200])
        if not found or look_between(found[1], found[3], 1.0) == PLAIN:
            return number_cell(value, PLAIN)
        sides, figure = (found[1], found[3]), found[2]
        scales = _fitting_scales(abs(value), figure, (0.01, 1.0) if "%" in shown else _SCALES)
        if len(scales) > 1 and "." in figure and value:
            return self._doubtful(value, shown, sides)
        if len(scales) == 1:
            self._scales[sides].update(scales)
        return number_cell(value, look_between(*sides, scales[0] if scales else 1.0))

    def _doubtful(self, value: float, shown: str, sides: tuple[str, str]) -> _Doubtful:
        cell, self._has_doubts = _Doubtful(shown), True
        cell.value, cell.sides = value, sides
        cell.reason = f"shown as {shown}, which has two readings; give the cell a plain format"
        return cell

    def settle(self, pages: list[Page]) -> None:
        """Give each doubtful number the scale that the others with its unit prove, if they do."""
        rows = (cells for page in pages for cells in page.rows.values())
        for cells in rows if self._has_doubts else ():
            for at, cell in enumerate(cells):
                if isinstance(cell, _Doubtful) and len(scales := self._scales[cell.sides]) == 1:
                    cells[at] = number_cell(cell.value, look_between(*cell.sides, *scales))


def _fitting_scales(value: float, figure: str, scales: tuple[float, ...]) -> list[float]:
    """What the value may have been divided by, as 2500000 is to show 2.5."""
    digits = float(re.sub(r"\D", "", figure))
    decimals = len(re.split("[.,]", figure)[-1]) if re.search("[.,]", figure) else 0
    may_be_thousands = decimals == 3 and not figure.startswith("0")
    places = (decimals, 0) if may_be_thousands else (min(decimals, 20),)
    if len(re.findall("[.,]", figure)) > len(set(re.findall("[.,]", figure))) == 1:
        places = (0,)  # a mark that stands twice is no decimal mark
    return [
        scale
        for scale in scales
        if any(abs(value / scale * 10**count - digits) <= 0.5001 for count in places)
    ]
