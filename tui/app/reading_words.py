"""What the Reading screen says of a file as a whole."""

import os
import re
from pathlib import Path

from trunkline.core.formats.inspection import Inspection
from trunkline.core.formats.seen_table import ASKED, SeenTable
from trunkline.core.support.text import counted, grouped
from trunkline.tui import palette
from trunkline.tui.app.widgets.headline import Figure

_HOW_TO_ADD = {
    "demands": "It has no traffic: d takes it from another file, and g makes some up.",
    "sites": "It has no sites' positions: s takes them from another file.",
    "links": "It has no distances: l takes links from another file, or s the sites' positions.",
    "circuits": "It has no prices: p takes them from another file.",
}
_KEYS_FOR = {
    "--decimal": "Press . or , to say which is the decimal mark.",
    "--unit": "Say which under 'its unit', below.",
}


def figures(found: Inspection) -> list[Figure]:
    """Whether the file opens, and how much of it has been read."""
    questions = sum(table.questions for table in found.tables)
    if found.problem:
        lead = Figure("This file", "Ready to open", style=palette.GOOD)
    elif found.faults and questions:
        lead = Figure("This file", counted(questions, "question"), style=palette.CAUTION)
    elif found.faults:
        lead = Figure("This file", "Cannot be opened", style=palette.OVER)
    else:
        lead = Figure("This file", "Not yet whole", style=palette.CAUTION)
    links = found.problem.links if found.problem else ()
    counts = {
        "Sites": found.sites,
        "Demands": found.demands,
        "Quotes": sum(len(link.quotes) for link in links),
        "In service": sum(len(link.existing) for link in links),
    }
    sizes = [Figure(label, grouped(count, 0)) for label, count in counts.items() if count]
    if found.demands:
        label = "Estimated traffic" if found.problem and found.problem.is_estimated else "Traffic"
        sizes.insert(2, Figure(label, grouped(found.traffic), found.unit))
    return [lead, *sizes]


def progress(doing: str, done: float, path: Path) -> str:
    """How far a long reading has come."""
    return f"{_shortened(doing, path)}: {100 * done:.0f} %"


def obstacles(found: Inspection) -> list[str]:
    """What keeps the file from opening."""
    lacks = (_HOW_TO_ADD.get(name, f"It has no {name} table.") for name in found.lacks)
    return [*found.faults, *lacks] if not found.problem else []


def remarks(found: Inspection, table: SeenTable | None, path: Path) -> list[str]:
    """The obstacles, or else the notes. Those that concern the sheet on show come first."""
    own = tuple(table.place + sign for sign in (",", ":", " is ")) if table else ()
    texts = sorted(obstacles(found) or found.notes, key=lambda text: not text.startswith(own))
    if found.problem and not found.tables:
        texts.append(f"This is a {found.kind} file, which has no sheets or columns to choose.")
    return [_shortened(text, path).replace("--no-choices", "the key r") for text in texts]


def first_obstacle(found: Inspection, table: SeenTable, path: Path) -> str:
    """The obstacle to deal with now, with advice on keys in place of that on flags."""
    if not obstacles(found):
        return ""
    whole = remarks(found, table, path)[0]
    text = re.sub(r"[.;] [^.;]*--[a-z].*", ".", whole)
    if advice := next((keys for flag, keys in _KEYS_FOR.items() if flag in whole), ""):
        return f"{text} {advice}"
    if table.is_asked or ASKED in table.uses:
        return f"{text} At the ?, right says what it is, and left ignores it."
    if ASKED in table.remarks.values():
        return f"{text} At the ?, left ignores it."
    return text + " Below, say which heading is which." * bool(table.missing)


def _shortened(text: str, path: Path) -> str:
    """A message without the path that the title already gives."""
    if text.startswith(f"{path}, "):
        text = text.removeprefix(f"{path}, ")
        return text[:1].upper() + text[1:]
    return text.replace(f"{path}{os.sep}", "").replace(str(path), path.name) if path.name else text
