"""Reading a problem's tables before they are saved, so that none is saved that would not open.

The reader trims cells, splits lists and takes some words for blanks or errors. Asking it is surer
than repeating its rules.
"""

from collections.abc import Iterator, Mapping
from itertools import zip_longest

from trunkline.core.errors import InputError
from trunkline.core.formats.content import Content, Kind
from trunkline.core.formats.reading import read_found
from trunkline.core.formats.source import Reading
from trunkline.core.formats.tables.csv_file import read_csv, write_csv
from trunkline.core.formats.tables.layout.saved import mark_saved
from trunkline.core.formats.tables.problem_in import Draft
from trunkline.core.formats.tables.sheet import Grid
from trunkline.core.problem import Problem
from trunkline.core.support.records import collector_paused
from trunkline.core.support.text import plain


@collector_paused()
def check_reads_back(problem: Problem, tables: Mapping[str, Grid]) -> None:
    """Refuse tables that would not open, or would open with other names than the problem's."""
    try:
        again = _read(tables)
    except InputError as error:
        raise _refusal(f"they would not open again ({error.messages[0]})") from None
    # A single table keeps only the sites that its rows name, and no ids.
    names = _names if len(tables) > 1 else _link_ends
    for own, read in zip_longest(names(problem), names(again)):
        if own is None or read is None:
            raise _refusal(f"{own} would be lost" if own else f"{read} would be added")
        if own != read:
            raise _refusal(f"{own} would be read as {read}")


def _refusal(reason: str) -> InputError:
    return InputError(f"tables cannot hold this problem, since {reason}; save it as .json")


def _read(tables: Mapping[str, Grid]) -> Problem:
    named = ((name, grid) for name, grid in tables.items() if name != "samples")  # only figures
    sheets = [read_csv(write_csv(grid).decode("utf-8-sig"), n, n) for n, grid in named]
    found = read_found(Content(Kind.FOLDER, mark_saved(sheets)), Draft("tables", Reading()))
    assert isinstance(found, Problem)
    return found


def _link_ends(problem: Problem) -> Iterator[str]:
    return (f"site '{problem.sites[end].name}'" for k in problem.links for end in (k.a, k.b))


def _names(problem: Problem) -> Iterator[str]:
    """All that a design depends on or refers to by name, in words."""
    yield from (f"site '{site.name}'" for site in problem.sites)
    yield from (f"demand '{demand.id}'" for demand in problem.demands)
    for link in problem.links:
        yield f"link '{link.id}'" + "".join(f", risk '{risk}'" for risk in link.risks)
    for link in problem.links[:1]:  # they all have one price list
        yield from (f"circuit '{c.name or plain(c.capacity)}'" for c in link.tariff.circuits)
