"""Printing: results to standard output, notes to standard error, and users' text made harmless."""

import sys
import time
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from trunkline.core.formats.reports.wording import decimals_for
from trunkline.core.formats.source import SCREENFUL
from trunkline.core.formats.tables.sheet import Grid, numeric_columns
from trunkline.tui.listings import cell_text, shown

MOST_ROWS = 60


def note(text: str) -> None:
    """A line on standard error."""
    print(shown(text), file=sys.stderr, flush=True)


def now_and_then(seconds: float) -> Callable[[str], None]:
    """A `note` that is passed over unless that long has gone by since the last, or the start."""
    last = time.monotonic()

    def tell(text: str) -> None:
        nonlocal last
        if time.monotonic() - last > seconds:
            last = time.monotonic()
            note(text)

    return tell


def remark(texts: Iterable[str]) -> None:
    """Things worth knowing that are no faults."""
    for line in note_lines(texts):
        note(line)


def note_lines(texts: Iterable[str]) -> list[str]:
    """The notes. Where a sheet has several, they stand together under its name."""
    texts = list(texts)
    places = Counter(text.partition(": ")[0] for text in texts if ": " in text)
    crowded = [place for place, count in places.items() if count > 1 and ", sheet " in place]
    by_place: dict[str, list[str]] = {}
    for text in texts:
        place = next((p for p in crowded if text.startswith((f"{p}: ", f"{p} is "))), text)
        by_place.setdefault(place, []).append(text)
    lines = []
    for place, own in by_place.items():
        lead = next((text for text in own if text.startswith(f"{place} is ")), f"{place}:")
        rest = [text.removeprefix(f"{place}: ") for text in own if text != lead]
        rest.sort(key=lambda text: "left out" not in text)
        lines.append(f"note: {lead if own[1:] else own[0]}")
        lines += [f"  - {text}" for text in rest if own[1:]]
    return lines


def note_saved(files: Iterable[Path]) -> None:
    """Which files were written."""
    note(f"Saved {', '.join(map(str, files))}")


def complain(messages: Sequence[str], label: str = "error") -> None:
    """Up to a screenful of faults."""
    for message in messages[: SCREENFUL + 1]:
        note(f"{label}: {message}")
    if len(messages) > SCREENFUL + 1:
        note(f"... and {len(messages) - SCREENFUL - 1} more")


def say(*lines: str) -> None:
    """Lines on standard output."""
    print(*map(shown, lines), sep="\n")


def labelled(lines: Iterable[tuple[str, str]]) -> list[str]:
    """Words in a column, each line after its label."""
    return [f"{label:<13}{words}" for label, words in lines]


def width() -> int:
    """How wide to draw."""
    return min(Console().width, 120) if sys.stdout.isatty() else 79


def show_drawing(lines: Iterable[Text]) -> None:
    """A map or plot, in colour on a terminal."""
    console = Console(highlight=False, soft_wrap=True)
    with console.capture() as captured:
        for line in lines:
            console.print(line)
    print(captured.get(), end="")


def show_table(title: str, grid: Grid, most: int | None = MOST_ROWS, total: int = 0) -> None:
    """A titled table, cut after `most` rows. `total` counts the rows of one already cut."""
    visible = grid[: most and most + 1]
    decimals = list(map(decimals_for, zip(*visible, strict=True)))
    rows = [list(map(cell_text, row, decimals)) for row in visible]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * size for size in widths[:-1]] + ["-" * min(widths[-1], 24)])
    right = numeric_columns(grid)
    say("", title)
    for row in rows:
        gaps = (" " * (size - cell_len(cell)) for size, cell in zip(widths, row, strict=True))
        cells = (g + c if r else c + g for c, g, r in zip(row, gaps, right, strict=True))
        print("  ".join(cells).rstrip())
    if most and (hidden := max(len(grid) - 1, total) - most) > 0:
        say(f"... and {hidden} more; --all shows them")
