"""Several rows for one circuit: its prices or invoices over time, or the parts of its price."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection
from datetime import date
from operator import itemgetter

from trunkline.core.formats.tables import vocabulary as words
from trunkline.core.formats.tables.cells.values import is_stated
from trunkline.core.formats.tables.layout.choices import flag
from trunkline.core.formats.tables.shapes.standing import dates_of
from trunkline.core.formats.tables.table import Table
from trunkline.core.formats.tables.vocabulary import phrase

_WHAT_IT_IS = (
    *("from", "to", "site", "name", "circuit", "capacity", "committed", "carrier", "term"),
    *("band", "min_distance", "max_distance", "link"),
)


def keep_the_latest(table: Table) -> None:
    """Of one circuit's prices or invoices, only those with the latest date count."""
    for name in (name for name in ("valid_from", "dated") if name in table.columns):
        keys = identities(table)
        if len(set(keys)) == len(set(zip(keys, table.texts(name), strict=True))):
            continue
        days = [day or date.min for day in dates_of(table, name)]
        if table.role == "existing":
            days = [day.replace(day=1) for day in days]
        latest = dict(sorted(zip(keys, days, strict=True), key=itemgetter(1)))
        why = "an earlier invoice" if table.role == "existing" else "an earlier price"
        reasons = [why * (day < latest[key]) for key, day in zip(keys, days, strict=True)]
        table.leave_out(reasons, "superseded")
        if table.role == "existing" and len(set(latest.values())) > 1:
            table.note("some circuits are not on the last invoice, and are taken to be in service.")


def keep_the_last_version(table: Table) -> None:
    """Of one circuit's prices, only those of the last version or round of bidding count."""
    for at in table.unused() if table.role != "existing" else ():
        if not words.VERSION.fullmatch(phrase(table.headings[at])):
            continue
        cells, keys = table.cells_at(at), identities(table)
        if not _tells_rows_apart(table, cells, set(cells)):
            continue
        ranks = list(map(_version, cells))
        if () in ranks:
            table.ask(at, "has several versions of a price", "Number them, as in 1 and 2")
            continue
        last = dict(sorted(zip(keys, ranks, strict=True), key=itemgetter(1)))
        earlier = (rank < last[key] for key, rank in zip(keys, ranks, strict=True))
        table.purposes[at] = "version"
        table.leave_out(["an earlier version" * is_earlier for is_earlier in earlier], "superseded")


def _version(cell: str) -> tuple[int, ...]:
    """What orders the versions. Empty if the cell does not say."""
    said = phrase(cell)
    if found := re.fullmatch(r"(?:v|ver|version|r|rev|round)? ?([\d ]{1,12})", said):
        return (0, *map(int, found[1].split()))
    return next(((rank,) for rank, names in words.VERSIONS.items() if names.fullmatch(said)), ())


def identities(table: Table, but: Collection[str] = ()) -> list[tuple[str, ...]]:
    """What tells each row's circuit from the others."""
    names = [name for name in _WHAT_IT_IS if name in table.columns and name not in but]
    described = list(zip(*map(table.texts, names), strict=True))
    if "reference" not in table.columns:
        return described
    ends = (table.texts(name) for name in ("from", "to", "site") if name in table.columns)
    rows = zip(table.texts("reference"), described, *ends, strict=True)
    return [(ref, *sorted(sites)) if is_stated(ref) else other for ref, other, *sites in rows]


def note_rivals(table: Table) -> None:
    """Two prices for what looks like one circuit are both offers, which may not be meant."""
    if table.role != "quotes" or table.sheet.saved:
        return
    first: dict[tuple[str, ...], int] = {}
    for (number, _), key in zip(table.rows, identities(table), strict=True):
        if first.setdefault(key, number) != number:
            table.note(f"rows {first[key]} and {number} price the same circuit; each is an offer.")
            return


def refuse_repeats(table: Table) -> None:
    """A circuit that is listed twice would be counted twice, in the bill and in the capacity."""
    if "reference" not in table.columns or table.heading("reference") == "reference":
        return
    seen: Counter[tuple[str, ...]] = Counter()
    rows = zip(table.rows, table.texts("reference"), identities(table), strict=True)
    for (number, _), reference, key in rows:
        seen[key] += is_stated(reference) and not words.NO_BID.fullmatch(phrase(reference))
        if seen[key] == 2:
            ignore = flag("ignore", f"{table.address}.{table.heading('reference')}")
            table.reading.fault(
                table.sheet.row_place(number),
                f"circuit '{reference}' is listed twice. Give it one row with its whole price, "
                f"or, if these are two circuits, give {ignore}",
            )


def ask_about_parts(table: Table) -> None:
    """Rows that are parts of one price, or months of one bill, would pass for rival circuits."""
    named = [table.columns[name] for name in ("name", "circuit") if name in table.columns]
    for at in (*table.unused(), *(at for at in named if table.headings[at] not in _WHAT_IT_IS)):
        cells = table.cells_at(at)
        if table.role == "existing" and words.OF_AN_INVOICE.search(phrase(table.headings[at])):
            doubt, fix = "may repeat circuits by month", "Write each month as in 2027-01"
            telling = set(cells)
        elif table.role != "existing" and words.A_CONDITION.search(phrase(table.headings[at])):
            doubt, fix = "may say when each price holds", "Keep the rows whose prices do"
            telling = set(cells)
        else:
            doubt = "gives the parts of a circuit's price in rows of their own"
            fix = "Give each circuit one row, with a column for each part"
            short = (cell for cell in set(cells) if cell.count(" ") < 3 and cell[-1:].isalpha())
            telling = {cell for cell in short if words.A_PART.search(phrase(cell))}
        are_parts = len(telling) > 1 and words.OF_A_PART.fullmatch(phrase(table.headings[at]))
        if are_parts or (telling and _tells_rows_apart(table, cells, telling)):
            table.ask(at, doubt, fix)


def _tells_rows_apart(table: Table, cells: list[str], telling: set[str]) -> bool:
    found: dict[tuple[str, ...], set[str]] = defaultdict(set)
    for key, cell in zip(identities(table, but=("name", "circuit")), cells, strict=True):
        found[key].add(cell)
    return any(len(own) > 1 and own & telling for own in found.values())
