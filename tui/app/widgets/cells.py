"""Fitting a table's cells to their columns."""

from rich.cells import cell_len

from trunkline.tui.drawing.canvas import cut


def fit(text: str, width: int, right: bool) -> str:
    """The text in exactly `width` cells."""
    for joint in (" > ", " - "):
        if cell_len(text) > width and len(names := text.split(joint)) > 1:
            text = joint.strip().join(_shared_out(names, width - len(names) + 1))
    text = cut(text, width)
    spare = " " * (width - cell_len(text))
    return spare + text if right else text + spare


def _shared_out(names: list[str], room: int) -> list[str]:
    """Shorten the longest names first, so that every site of a pair or a route still shows."""
    sizes = list(map(cell_len, names))
    while sum(sizes) > room and max(sizes) > 3:
        sizes[sizes.index(max(sizes))] -= 1
    return list(map(cut, names, sizes))
