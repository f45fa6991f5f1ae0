"""One price that is spread over several rows by its parts, or over several columns by month."""

from dataclasses import replace

from trunkline.core.formats.tables import vocabulary as words
from trunkline.core.formats.tables.cells.charges import RENT, Charge, charge_in
from trunkline.core.formats.tables.cells.dates import (
    ORDERS,
    looks_like_date,
    proved_order,
    read_date,
)
from trunkline.core.formats.tables.cells.quantities import read_unit
from trunkline.core.formats.tables.shapes.periods import LONG_MONTH, ask_for_the_period, says_period
from trunkline.core.formats.tables.shapes.repeats import identities
from trunkline.core.formats.tables.table import Table
from trunkline.core.formats.tables.vocabulary import phrase

Rows = list[tuple[int, list[str]]]

_MOST_PARTS = 20


def keep_the_last_month(table: Table) -> None:
    """Of bills with their months across the top, the latest counts."""
    months = {name: text for name in table.charges if looks_like_date(text := table.heading(name))}
    if len(months) < 2:
        return
    order, settle = proved_order(months.values()), f"--column {table.address}.monthly"
    days, other_way = (
        {name: read_date(text, order or guess, settle, last=False) for name, text in months.items()}
        for guess in ORDERS
    )
    if (latest := max(days, key=days.__getitem__)) != max(other_way, key=other_way.__getitem__):
        table.reading.fault(
            table.header_place,
            f"the date '{months[latest]}' could have its day or its month first, so the latest "
            "bill is not known; write the headings as YYYY-MM-DD",
        )
    *_, before, last = sorted(days, key=days.__getitem__)
    if (days[last] - days[before]).days > LONG_MONTH and not says_period(table, last):
        ask_for_the_period(table, last, "a month or of its billing period")
    table.note(f"of the months across the top, only '{months[last]}' counts.")
    table.also_used.update(table.columns[name] for name in months)
    at, charge = table.columns[last], table.charges[last]
    for name in months:
        del table.columns[name], table.charges[name]
    table.columns[charge.column], table.charges[charge.column] = at, charge


def gather_parts(table: Table) -> None:
    """Where a column says which part of a price each row is, give each part a column instead."""
    if list(table.charges) != [RENT[table.role]] or table.charges[RENT[table.role]].key:
        return
    named = [at for at in table.product_columns if table.headings[at] not in ("name", "circuit")]
    for at in (*table.unused(), *named):
        parts = _parts_named(table, list(dict.fromkeys(table.cells_at(at))))
        if len(parts) > 1 and (rows := _by_circuit(table, at)):
            _spread(table, at, parts, rows)
            return


def _parts_named(table: Table, labels: list[str]) -> dict[str, Charge]:
    """The charge that each label names. Nothing, unless all are understood and none is a rival."""
    own = table.charges[RENT[table.role]]
    says_when = read_unit(own.measured, "monthly", heading=True).period
    parts = {}
    for label in labels if len(labels) <= _MOST_PARTS else ():
        part = charge_in(table.role, f"{label} charge")
        if not (part and words.A_PART.search(phrase(label))) or part.label or part.key:
            return {}
        if says_when and not part.recurs:
            return {}
        parts[label] = replace(part, measured=f"{label} {own.measured}")
    return parts


def _by_circuit(table: Table, at: int) -> list[Rows]:
    """Each circuit's rows. Nothing, unless they differ only in their parts and what those cost."""
    circuits: dict[tuple[str, ...], Rows] = {}
    but = [name for name, spot in table.columns.items() if spot == at]
    for key, row in zip(identities(table, but), table.rows, strict=True):
        circuits.setdefault(key, []).append(row)
    free = {at, table.columns[RENT[table.role]], table.columns.get("dated"), *table.ignored}
    free.update(n for n in table.unused() if words.A_ROW_NUMBER.search(phrase(table.headings[n])))
    shared = [spot for spot in range(len(table.headings)) if spot not in free]
    for rows in circuits.values():
        has_a_part_twice = len({cells[at] for _, cells in rows}) < len(rows)
        if has_a_part_twice or any(len({cells[n] for _, cells in rows} - {""}) > 1 for n in shared):
            return []
    return list(circuits.values()) if len(circuits) < len(table.rows) else []


def _spread(table: Table, at: int, parts: dict[str, Charge], circuits: list[Rows]) -> None:
    rent, spots = RENT[table.role], {}
    price = table.columns[rent]
    table.drop_column(rent)
    table.purposes[at] = "charge type"
    table.columns = {name: spot for name, spot in table.columns.items() if spot != at}
    for label, part in parts.items():
        if table.role == "existing" and part.column == "one_off":
            table.note(f"'{label}' is not used, since it has already been paid.")
            continue
        name = part.column if part.column not in table.columns else f"'{label}'"
        spots[label], table.charges[name] = table.column_for(name), part
        table.headings[spots[label]] = label
    for (_, first), *others in circuits:
        for cells in (first, *(cells for _, cells in others)):
            first[:] = [own or other for own, other in zip(first, cells, strict=True)]
            if cells[at] in spots:
                first[spots[cells[at]]] = cells[price]
    table.set_rows([rows[0] for rows in circuits])
    table.note(
        f"the rows of one circuit are the parts of its price, as '{table.headings[at]}' says."
    )
