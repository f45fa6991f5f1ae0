"""Lines in ASCII, by characters that follow their direction.

A pen whose character is one of the three weights is drawn so. Any other keeps its character.
"""

from collections.abc import Iterator

from trunkline.tui.drawing.canvas import Canvas, Cell

DOUBLE, SINGLE, DOTTED = "=", "-", "."

_UPRIGHT = 0.6  # columns a row, below which a line is mostly "|"
_FLAT = 2.5  # columns a row, above which a double line is "="
_CROSSINGS = {"-|": "+", "|-": "+", "/\\": "X", "\\/": "X"}

Stroke = tuple[Cell, str]


def strokes(a: Cell, b: Cell, char: str, canvas: Canvas) -> list[Stroke]:
    """The cells on the canvas between two cells, each with its character."""
    lower, upper = (a, b) if a[1] >= b[1] else (b, a)
    across, up = abs(upper[0] - lower[0]), lower[1] - upper[1]
    if across <= (_FLAT if char == DOUBLE else 1) * up:
        found = _row_by_row(lower, upper, char, canvas.height)
    elif char == SINGLE and up:
        found = _stairs(lower, upper, canvas.width)
    else:
        found = _column_by_column(lower, upper, char, canvas.width)
    return [stroke for stroke in found if canvas.holds(*stroke[0])]


def crossed(under: str, over: str) -> str:
    """What shows where two lines of one pen meet. A steep stroke shows over a flat one."""
    return _CROSSINGS.get(under + over) or (under if over in "_-=" else over)


def _between(one: int, other: int, size: int) -> range:
    return range(max(min(one, other) + 1, 0), min(max(one, other), size))


def _row_by_row(lower: Cell, upper: Cell, char: str, height: int) -> Iterator[Stroke]:
    lean = (upper[0] - lower[0]) / (lower[1] - upper[1] or 1)
    slash = "/" if lean > 0 else "\\"

    def column_at(row: int, shift: float = 0.5) -> int:
        return int((lower[0] + lean * (lower[1] - row) + shift) // 1)

    for row in _between(lower[1], upper[1], height):
        column = column_at(row)
        slants = abs(lean) >= _UPRIGHT or column != column_at(row + 1)
        if char == DOUBLE:
            left = column_at(row, 0.0) if abs(lean) >= _UPRIGHT else column
            yield from (((left + side, row), slash if slants else "|") for side in (0, 1))
        elif char == SINGLE:
            yield (column, row), slash if slants else "|"
        else:
            yield (column, row), ":" if char == DOTTED and abs(lean) < _UPRIGHT else char
    if lower[1] - upper[1] == 1 and abs(lean) == 2:  # the rows touch, but a column lies between
        yield (column_at(lower[1]) + int(lean) // 2, lower[1]), slash


def _stairs(lower: Cell, upper: Cell, width: int) -> Iterator[Stroke]:
    """A slash climbs from the foot of one row to the foot of the next, where "_" goes on."""
    columns, up = abs(upper[0] - lower[0]) - 1, lower[1] - upper[1]
    slash = "/" if upper[0] > lower[0] else "\\"
    for column in _between(lower[0], upper[0], width):
        step = abs(column - lower[0])
        before, after = (-(-each * up // columns) for each in (step - 1, step))
        yield (column, lower[1] - before), slash if after > before else "_"


def _column_by_column(lower: Cell, upper: Cell, char: str, width: int) -> Iterator[Stroke]:
    slope = (upper[1] - lower[1]) / (upper[0] - lower[0])
    for column in _between(lower[0], upper[0], width):
        row, depth = divmod(lower[1] + 0.5 + slope * (column - lower[0]), 1)
        yield (column, int(row)), "'" if char == DOTTED and depth < 0.4 else char
