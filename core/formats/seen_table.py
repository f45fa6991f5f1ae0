"""One sheet as `inspect` shows it: its first rows, what each column is taken for, and the rest."""

import re
from dataclasses import dataclass

from trunkline.core.columns import TABLES
from trunkline.core.formats.tables.layout.choices import ignored_in, is_ignored
from trunkline.core.formats.tables.layout.finding import likely_header, match_columns
from trunkline.core.formats.tables.layout.roles import OFFERS, Seen
from trunkline.core.formats.tables.problem_in import Draft
from trunkline.core.formats.tables.shapes.understood import understood
from trunkline.core.formats.tables.sheet import Grid, Numeric
from trunkline.core.formats.tables.table import Table
from trunkline.core.formats.tables.units.amounts import Amounts
from trunkline.core.problem import Unmeasured

ASKED, IGNORED, CONSULTED = "asked", "ignored", "also read"
"""What may become of a column, beside being one of its table's or being of no use."""
LEFT_OUT = "left out"


@dataclass(frozen=True)
class SeenTable:
    """A sheet: the table that it is taken for, if any, and its first rows.

    `columns` gives the heading of each column found, `units` the unit of its bare numbers, and
    `missing` the columns that the table needs and has not. `uses` says what became of each
    heading, and is empty for one that is not used. `address` stands for the sheet in --column,
    --unit and --ignore. `understood` is a header, and the first rows that were made of it.
    `remarks` are the titles and footnotes, such as "row 4", that are asked about or ignored.
    """

    name: str
    place: str
    role: str | None
    headings: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    row_count: int
    is_matrix: bool
    columns: dict[str, str]
    units: dict[str, str]
    missing: tuple[str, ...]
    row_numbers: tuple[int, ...]
    uses: tuple[str, ...]
    address: str
    is_asked: bool
    is_ignored: bool
    understood: Grid
    remarks: dict[str, str]

    @property
    def questions(self) -> int:
        """How many things the user has to settle: the whole sheet, or some of its columns."""
        return self.is_asked or (*self.uses, *self.remarks.values()).count(ASKED) + len(
            self.missing
        )

    def understood_title(self, unit: str) -> str:
        """A title for the `understood` rows, given the problem's unit of traffic."""
        header = self.understood[0] if self.understood else ()
        sizes = [name for name in header if name in ("traffic", "capacity", "installed")]
        return f"As understood, {sizes[0]} in {unit}" if sizes and unit else "As understood"


def described(seen: Seen, draft: Draft, most_rows: int) -> SeenTable:
    """What the draft's reading made of a sheet."""
    role, table, reading = seen.role, seen.table, draft.reading
    sheet = table.sheet if table else seen.sheet
    header = table.header if table else likely_header(sheet, role, reading)
    top = sheet.rows[header : header + 1 + most_rows]
    width = max((len(cells) for _, cells in top), default=0)
    headings, *rows = [_as_seen(cells, width) for _, cells in top] or [()]
    is_matrix = bool(table and table.corner is not None)
    has_columns = role is not None and bool(top) and not is_matrix
    named = match_columns(sheet, header, role, reading) if role and has_columns else {}
    found = table.columns if table else {name: at[0] for name, at in named.items() if not at[1:]}
    uses = {at: name for name, spots in named.items() for at in spots}
    if table and has_columns:
        uses = _uses(table, uses)
    if role and has_columns:
        uses |= dict.fromkeys(ignored_in(list(headings), role, sheet, reading.options), IGNORED)
    required = TABLES[role].required if role and not (table or seen.doubtful) else ()
    has_siblings = role in OFFERS and sum(other.role == role for other in draft.seen) > 1
    return SeenTable(
        name=sheet.name,
        place=sheet.place,
        role=role,
        headings=headings,
        rows=tuple(rows),
        row_count=max(len(sheet.rows) - header - 1, 0),
        is_matrix=is_matrix,
        columns={name: headings[at] for name, at in found.items() if role and at < width},
        units=_unit_labels(table) if table and role else {},
        missing=tuple(name for name in required if name not in found),
        row_numbers=tuple(number for number, _ in top[1:]),
        uses=tuple(uses.get(at, "") for at in range(width)),
        address=sheet.name if has_siblings or role is None else role,
        is_asked=seen.doubtful,
        is_ignored=is_ignored(sheet.name, reading.options),
        understood=_understood(table, draft, most_rows) if table and role else (),
        remarks=_remarks(table) if table else {},
    )


def _remarks(table: Table) -> dict[str, str]:
    asked = dict.fromkeys((text for text in table.doubts if text not in table.headings), ASKED)
    rows = (text for text in (*table.ignored_names, *asked) if re.fullmatch(r"row \d+", text))
    return {row: asked.get(row, IGNORED) for row in rows}


def _as_seen(cells: list[str], width: int) -> tuple[str, ...]:
    """A row at full width, with the units that a workbook's formats show."""
    texts = (
        f"{cell} {cell.unit}" if isinstance(cell, Numeric) and cell.unit.strip("%") else str(cell)
        for cell in cells
    )
    return (*texts, *[""] * (width - len(cells)))


def _uses(table: Table, named: dict[int, str]) -> dict[int, str]:
    """Reshaping replaces columns, such as prices by term. Those are still what they were named."""
    unused = table.unused()
    uses = {at: named.get(at, CONSULTED) for at in range(len(table.headings)) if at not in unused}
    uses |= {at: purpose for at, purpose in table.purposes.items() if at not in named}
    uses |= {at: "unit" for spots in table.unit_columns.values() for at in spots}
    for name, at in table.columns.items():
        uses[at] = named.get(at) or (table.charges[name].column if name in table.charges else name)
    if "cancel_share" in table.columns and "cancel_fee" in uses.values():
        are_fees = "cancel_fee" in table.columns and table.cells("cancel_fee")
        uses |= {at: "cancel_share" for at in uses if uses[at] == "cancel_fee" and not are_fees}
    called = (heading or str(at) for at, heading in enumerate(table.headings, 1))
    return uses | {at: ASKED for at, heading in enumerate(called) if heading in table.doubts}


def _unit_labels(table: Table) -> dict[str, str]:
    columns = table.kind.by_name
    labels = {n: unit.label(columns[n].unit) for n, unit in table.units.items() if n in columns}
    for name in (n for n in labels.keys() & table.written.keys() if columns[n].unit == "traffic"):
        in_cells = [unit for _, unit in Amounts(table, name).sample()]
        labels[name] *= not (in_cells and all(in_cells))
    labels |= {n: table.chosen_unit(n) for n in table.columns if columns[n].kind == "date"}
    return {name: label for name, label in labels.items() if label}


def _understood(table: Table, draft: Draft, most: int) -> Grid:
    """Prices go row by row. The rows of other tables may merge, so those show what came of them."""
    sites = draft.sites.sites
    if table is draft.tables.get("demands") and draft.demands:
        flows = ((sites[d.a].name, sites[d.b].name, d.volume) for d in draft.demands[:most])
        return [("from", "to", "traffic"), *flows]
    if table is draft.tables.get("links") and draft.links:
        links = (
            (
                sites[k.a].name,
                sites[k.b].name,
                None if isinstance(k.distance, Unmeasured) else k.distance,
                k.installed,
            )
            for k in draft.links[:most]
        )
        return [("from", "to", "distance", "installed"), *links]
    if table is draft.tables.get("sites") and sites:
        axes = ("longitude", "latitude") if draft.sites.geographic else ("x", "y")
        return [("name", *axes), *((site.name, site.x, site.y) for site in sites[:most])]
    return (
        _figures_first(understood(table, most)) if table.taken or not draft.reading.faults else ()
    )


def _figures_first(grid: Grid) -> Grid:
    """The grid without its empty columns, and with long names where a narrow screen loses least."""
    header, *rows = grid or [()]
    filled = [at for at in range(len(header)) if any(row[at] not in (None, "") for row in rows)]
    order = sorted(
        filled, key=lambda at: header[at] in ("circuit", "carrier", "reference", LEFT_OUT)
    )
    return [tuple(row[at] for at in order) for row in grid]
