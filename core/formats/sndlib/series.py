"""A folder's SNDlib traffic matrices, as one table of traffic by time."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path

import numpy as np

from trunkline.core.errors import InputError
from trunkline.core.formats.sndlib.demands import stated_demands
from trunkline.core.formats.source import Reading, decode, read_bytes
from trunkline.core.formats.tables.sheet import BATCH, Batch, Rows, Sheet, numeric
from trunkline.core.samples import check_sample_count
from trunkline.core.support.text import counted

_SUFFIXES = (".xml", ".txt")
_TOP = 200_000
_SIGN = re.compile(rb"\?SNDlib native format; type: network|<network\b[^>]*sndlib")
_A_LINK = re.compile(rb"<link\b|^\s*LINKS\s*\((\s|#.*)*+[^\s)]", re.MULTILINE)
_TIME = re.compile(r"<time>\s*([^<]+?)\s*</time>|^\s*time\s*=\s*(\S+)", re.MULTILINE)
_TIME_IN_A_NAME = re.compile(r"\d{8}(-\d{4})?$")


def matrices_among(files: Sequence[Path]) -> list[Path]:
    """The SNDlib files that have no links, if there are several."""
    found = [file for file in files if file.suffix.lower() in _SUFFIXES and _is_a_matrix(file)]
    return found if found[1:] else []


def _is_a_matrix(file: Path) -> bool:
    try:
        with file.open("rb") as opened:
            top = opened.read(_TOP)
    except OSError:
        return False
    return bool(_SIGN.search(top[:2000])) and not _A_LINK.search(top)


def read_series(files: Sequence[Path], reading: Reading) -> Sheet:
    """A row for each matrix and pair. SNDlib leaves out a demand of 0."""
    place = str(files[0].parent)
    pairs: defaultdict[tuple[str, str], int] = defaultdict(count().__next__)
    matrices, units, empty = [], {}, []
    for done, file in enumerate(files):
        reading.tell(f"Reading the matrices in {place}", done / len(files))
        text = decode(read_bytes(file), str(file), reading)
        stated, unit = stated_demands(text, str(file), reading)
        if any(demand.max_hops is not None for demand in stated):
            raise InputError(f"{file}: it has hop limits, which a series of matrices cannot keep")
        if not stated:
            empty.append(file.name)
            continue
        units[unit] = file.name
        spots = [pairs[demand.source, demand.target] for demand in stated]
        matrices.append((_time_of(text, file), np.bincount(spots, [d.volume for d in stated])))
        check_sample_count(place, len(pairs), len(matrices))
    if len(units) != 1:
        said = " and ".join(f"{name} is in {unit or 'no unit'}" for unit, name in units.items())
        raise InputError(f"{place}: {said or 'its SNDlib matrices have no demands'}")
    reading.note(f"{place}: {len(matrices):,} SNDlib matrices are read as one series.")
    if empty:
        reading.note(f"{place}: {counted(len(empty), 'file')} with no demands, such as {empty[0]}.")
    size = max(BATCH // len(pairs), 1)

    def rows(start: int) -> Rows:
        cells = (
            [time, a, b, numeric(float(volumes[at]) if at < len(volumes) else 0.0)]
            for time, volumes in matrices[start : start + size]
            for (a, b), at in pairs.items()
        )
        return list(enumerate(cells, 2 + start * len(pairs)))

    def more() -> Iterator[Batch]:
        return (Batch(rows(at), at / len(matrices)) for at in range(size, len(matrices), size))

    header = ["time", "from", "to", f"traffic ({unit})" if (unit := min(units)) else "traffic"]
    return Sheet("demands", place, [(1, header), *rows(0)], more=more if matrices[size:] else None)


def _time_of(text: str, file: Path) -> str:
    if said := _TIME.search(text[:20_000]):
        return said[1] or said[2]
    return named[0] if (named := _TIME_IN_A_NAME.search(file.stem)) else file.stem
