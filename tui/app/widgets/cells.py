"""Fitting a table's columns to its width, and its cells to their columns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from rich.cells import cell_len, set_cell_size

_LEAST_NAME = 16  # cells. Rather than cut text shorter than this, columns are left out
_NUMBER = re.compile(r"[0-9]+(?:[.,][0-9]+)*[kMGT]?")


@dataclass(frozen=True)
class Column:
    """The width at which nothing in it is cut, and whether it holds figures."""

    width: int
    figures: bool

    @property
    def least(self) -> int:
        return self.width if self.figures else min(self.width, _LEAST_NAME)


@dataclass(frozen=True)
class Fitting:
    """The width of each column that shows, by its position, and the gap between them."""

    widths: dict[int, int]
    gap: int


def fitted(columns: Sequence[Column], room: int, skipped: int = 0) -> Fitting:
    """The first column, and as many as fit of those after the `skipped` ones.

    The gaps narrow first, then the longest text is cut, and then whole columns are left out.
    """
    chosen = [i for i in range(len(columns)) if not 0 < i <= skipped]
    while chosen[1:] and sum(columns[i].least + 1 for i in chosen) - 1 > room:
        del chosen[0 if skipped and len(chosen) == 2 else -1]
    widths = {i: columns[i].width for i in chosen}
    gap = 2 if sum(widths.values()) + 2 * (len(chosen) - 1) <= room else 1
    texts = [i for i in chosen if not columns[i].figures] or chosen
    for _ in range(sum(widths.values()) + gap * (len(chosen) - 1) - max(room, 0)):
        widths[max(texts, key=widths.__getitem__)] -= 1
    return Fitting(widths, gap)


def shortened(text: str, width: int) -> str:
    """The text in at most `width` cells. A cut is marked, and never falls within a number."""
    if cell_len(text) <= width:
        return text
    if width <= 0:
        return ""
    end = len(set_cell_size(text, width - 1).rstrip())
    for number in _NUMBER.finditer(text):
        if number.start() < end < number.end():
            end = number.start()
    return text[:end].rstrip() + "…"


def fit(text: str, width: int, right: bool) -> str:
    """The text in exactly `width` cells."""
    for joint in (" > ", " - "):
        if cell_len(text) > width and len(names := text.split(joint)) > 1:
            text = joint.strip().join(_shared_out(names, width - len(names) + 1))
    text = shortened(text, width)
    spare = " " * (width - cell_len(text))
    return spare + text if right else text + spare


def _shared_out(names: list[str], room: int) -> list[str]:
    """Shorten the longest names first, so that every site of a pair or a route still shows."""
    sizes = list(map(cell_len, names))
    while sum(sizes) > room and max(sizes) > 3:
        sizes[sizes.index(max(sizes))] -= 1
    return list(map(shortened, names, sizes))
