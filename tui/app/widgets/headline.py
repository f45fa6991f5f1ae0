"""The figure that leads a screen, with a few labelled ones beside it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from rich.text import Text
from textual.geometry import Size
from textual.renderables.digits import DIGITS, DIGITS3X3_BOLD
from textual.widget import Widget

from trunkline.tui import palette
from trunkline.tui.app.output_filters import AsciiOnly
from trunkline.tui.listings import shown

_TALL_SCREEN = 36  # rows from which the lead is three rows high
_GAPS = (5, 4, 3)  # between figures, as room allows
_LARGE = frozenset("0123456789+-,.")

Block = list[Text]


@dataclass(frozen=True)
class Figure:
    """Such as "Monthly bill", "10,243", "EUR". The style is one of `palette`'s."""

    label: str
    value: str
    unit: str = ""
    style: str = ""


class Headline(Widget):
    """It takes the rows that it needs, and so never cuts a figure.

    If it may be `large`, a lead that is a number is drawn in tall digits where there is room.
    """

    ALLOW_SELECT = False

    def __init__(self, id: str | None = None, *, large: bool = True) -> None:
        super().__init__(id=id)
        self.figures: Sequence[Figure] = ()
        self._large = large

    def show(self, lead: Figure, *others: Figure) -> None:
        """Show these. The screen is laid out again only if the height changes."""
        if (lead, *others) != self.figures:
            self.figures = (lead, *others)
            self.refresh(layout=len(self._lines(self.size.width)) != self.size.height)

    def _lines(self, width: int) -> Block:
        if not self.figures:
            return []
        lead, *others = self.figures
        cards = [_card(figure, figure.style) for figure in others]
        if self._has_tall_digits and set(lead.value) <= _LARGE:
            tall = _tall_card(lead)
            beside = _flowed(cards, width - _width(tall) - _GAPS[0], spare_row=True)
            if len(beside) <= len(tall) and _width(tall) + _GAPS[0] + _width(beside) <= width:
                return _side_by_side([tall, beside], _GAPS[0])
        return _flowed([_card(lead, lead.style or palette.LEAD, leads=True), *cards], width)

    @property
    def _has_tall_digits(self) -> bool:
        is_ascii = any(isinstance(each, AsciiOnly) for each in self.app.get_line_filters())
        return self._large and self.app.size.height >= _TALL_SCREEN and not is_ascii

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(self._lines(width))

    def render(self) -> Text:
        return Text("\n", no_wrap=True).join(self._lines(self.size.width))


def _card(figure: Figure, style: str, *, leads: bool = False) -> Block:
    label = Text.assemble((shown(figure.label), "bold" if leads else palette.DIM))
    unit = f" {shown(figure.unit)}".rstrip()
    return [label, Text.assemble((shown(figure.value), f"bold {style}" if leads else style), unit)]


def _tall_card(figure: Figure) -> Block:
    rows = ["", "", ""]
    for char in figure.value:
        at = 3 * DIGITS.find(char)
        mark = char.replace(".", "•")  # beside digits of this size a full stop is lost
        parts = (" ", " ", mark) if at < 0 else (p.ljust(3) for p in DIGITS3X3_BOLD[at : at + 3])
        rows = [row + part for row, part in zip(rows, parts, strict=True)]
    lines = [Text.assemble((row, figure.style or palette.LEAD)) for row in rows]
    lines[-1].append(f" {shown(figure.unit)}".rstrip())
    return [Text.assemble((shown(figure.label), "bold")), *lines]


def _width(block: Block) -> int:
    return max((line.cell_len for line in block), default=0)


def _side_by_side(blocks: Sequence[Block], gap: int) -> Block:
    widths, lines = [_width(block) + gap for block in blocks], []
    for parts in zip_longest(*blocks, fillvalue=Text()):
        line = Text()
        for part, width in zip(parts, widths, strict=True):
            line.append(part).append(" " * (width - part.cell_len))
        line.rstrip()
        lines.append(line)
    return lines


def _flowed(cards: Sequence[Block], width: int, *, spare_row: bool = False) -> Block:
    """The cards in columns, on as few rows as fit. A single row may have a spare one above it."""
    for across in range(len(cards), 0, -1):
        columns = [[line for card in cards[i::across] for line in card] for i in range(across)]
        for gap in _GAPS:
            if _width(lines := _side_by_side(columns, gap)) <= width:
                return [Text(), Text()] * (spare_row and across == len(cards)) + lines
    return [line for card in cards for line in card]
