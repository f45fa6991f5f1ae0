"""Several rows for one circuit: its prices or invoices over time, or the parts of its price."""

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
        keys = _identities(table)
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


def _identities(table: Table, but: Collection[str] = ()) -> list[tuple[str, ...]]:
    """What tells each row's circuit from the others."""
    names = [name for name in _WHAT_IT_IS if name in table.columns and name not in but]
    described = list(zip(*map(table.texts, names), strict=True))
    if "reference" not in table.columns:
        return described
    ends = (
        table.texts(name) for name in ("reference", "from", "to", "site") if name in table.columns
    )
    referred = zip(*ends, strict=True)
    return [
        key if is_stated(key[0]) else other for key, other in zip(referred, described, strict=True)
    ]


def refuse_repeats(table: Table) -> None:
    """A circuit that is listed twice would be counted twice, in the bill and in the capacity."""
    if "reference" not in table.columns or table.heading("reference") == "reference":
        return
    seen: Counter[tuple[str, ...]] = Counter()
    rows = zip(table.rows, table.texts("reference"), _identities(table), strict=True)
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
        else:
            doubt = "gives the parts of a circuit's price in rows of their own"
            fix = "Give each circuit one row, with a column for each part"
            short = (cell for cell in set(cells) if cell.count(" ") < 3 and cell[-1:].isalpha())
            telling = {cell for cell in short if words.A_PART.search(phrase(cell))}
        if telling and _tells_rows_apart(table, cells, telling):
            table.ask(at, doubt, fix)


def _tells_rows_apart(table: Table, cells: list[str], telling: set[str]) -> bool:
    found: dict[tuple[str, ...], set[str]] = defaultdict(set)
    for key, cell in zip(_identities(table, but=("name", "circuit")), cells, strict=True):
        found[key].add(cell)
    return any(len(own) > 1 and own & telling for own in found.values())
