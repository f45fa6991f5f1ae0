"""The questions that the Reading screen asks of a sheet, and the options that the answers make."""

from dataclasses import replace

from rich.cells import cell_len

from trunkline.core.columns import TABLES
from trunkline.core.formats.options import ReadOptions
from trunkline.core.formats.seen_table import ASKED, IGNORED, SeenTable
from trunkline.core.formats.tables.layout.choices import is_called
from trunkline.core.formats.tables.layout.roles import OFFERS
from trunkline.core.formats.tables.units.written import unit_choices
from trunkline.tui.app.widgets.form import Field
from trunkline.tui.listings import shown

ROLE = "role"
_AS_FOUND, _NOT_USED, _OPEN, _ADDED = "as found", "not used", "?", "add to "
_CHARGES = ("monthly", "one_off", "fixed_cost")
_MOST_HEADINGS = 60
_MATRIX_UNIT = "unit"
_MOST_HINT = 30  # cells, which fit beside the longest label at 80 columns


def blank_fields(table: SeenTable) -> list[Field]:
    """Every field that the sheet may need, whatever it is taken for. The hints show its cells."""
    fields = [
        Field(ROLE, "This sheet", "left and right choose", choices=[""]),
        Field(_MATRIX_UNIT, "Its cells are in", "", choices=[""]),
    ]
    for name, row in _remarks(table).items():
        fields.append(Field(name, row, "a title or footnote", choices=[""]))
    for at in range(min(len(table.headings), _MOST_HEADINGS)):
        called = _called(table, at)
        label = f"column {called}" if called.isdecimal() else shown(called)
        fields.append(Field(f"column-{at}", label, _examples(table, at), choices=[""]))
        fields.append(Field(f"unit-{at}", "  its unit", "where a cell shows none", choices=[""]))
    return fields


def _remarks(table: SeenTable) -> dict[str, str]:
    """The rows that are in question, by the names of their fields."""
    return {row.replace(" ", "_"): row for row in table.remarks}


def _examples(table: SeenTable, at: int) -> str:
    cells = list(dict.fromkeys(shown(row[at]) for row in table.rows if row[at]))[:3]
    while cell_len(text := "; ".join(cells)) > _MOST_HINT:
        cells.pop()
    return text


def questions_of(table: SeenTable) -> dict[str, list[str]]:
    """The choices of each field that applies: what the sheet holds, what each heading is, its unit.

    The present answer is first, and "ignored" is last, which is one step to the left.
    """
    role = IGNORED if table.is_ignored else _OPEN if table.is_asked else table.role or _NOT_USED
    asked = {ROLE: [role, *OFFERS * table.is_asked, *TABLES, _AS_FOUND, IGNORED]}
    if table.role and table.is_matrix:
        asked[_MATRIX_UNIT] = _units_for(table, next(iter(table.columns)))
    elif table.role not in (None, "about") and not table.is_asked:
        for at, use in enumerate(table.uses[:_MOST_HEADINGS]):
            now = {ASKED: _OPEN, "": _NOT_USED}.get(use, use)
            asked[f"column-{at}"] = [now, *_uses_for(table, use), _AS_FOUND, IGNORED]
            if use not in table.uses[:at]:
                asked[f"unit-{at}"] = _units_for(table, use)
    for name, row in _remarks(table).items():
        asked[name] = [_OPEN, IGNORED] if table.remarks[row] == ASKED else [IGNORED, _AS_FOUND]
    return {name: list(dict.fromkeys(choices)) for name, choices in asked.items() if choices}


def _units_for(table: SeenTable, name: str) -> list[str]:
    column = TABLES[table.role or ""].by_name.get(name)
    if column and column.kind == "date":
        return [table.units.get(name, _AS_FOUND), "dmy", "mdy", _AS_FOUND]
    units = unit_choices(column) if column else ()
    return [table.units.get(name, "not said"), *units, _AS_FOUND] if units else []


def _uses_for(table: SeenTable, use: str) -> list[str]:
    """The likeliest first: what the table lacks, a further charge, and then what is not taken."""
    names = [column.name for column in TABLES[table.role or ""].columns]
    further = [_ADDED + name for name in _CHARGES if name in table.uses and name != use]
    return [*table.missing, *further, *sorted(names, key=table.uses.__contains__)]


def _called(table: SeenTable, at: int) -> str:
    """A heading, or the column's number where the heading would not tell it from the others."""
    heading = table.headings[at]
    is_clear = heading.strip() and table.headings.count(heading) == 1 and not heading.isdecimal()
    is_data = any(cell.replace(".", "", 1).isdecimal() for cell in table.headings) and table.missing
    is_made_up = heading == f"column {at + 1}"
    return heading if is_clear and not (is_data or is_made_up) else str(at + 1)


def first_question(table: SeenTable) -> str:
    """The name of the field that most needs an answer."""
    for use in (ASKED, *[""] * bool(table.missing)):
        if use in table.uses and (name := f"column-{table.uses.index(use)}") in questions_of(table):
            return name
    return next((n for n, row in _remarks(table).items() if table.remarks[row] == ASKED), ROLE)


def position_of(name: str) -> int | None:
    """Which of the sheet's columns a field is about."""
    at = name.partition("-")[2]
    return int(at) if at else None


def answered(options: ReadOptions, table: SeenTable, name: str, answer: str) -> ReadOptions:
    """The options with this answer in the field called `name`."""
    if answer == questions_of(table).get(name, [answer])[0]:
        return options
    if name == ROLE:
        return _with_role(options, table, answer)
    if row := _remarks(table).get(name):
        return _ignoring(options, table, row, answer == IGNORED)
    at = position_of(name)
    if at is not None and name.startswith("column"):
        return _with_use(options, table, at, answer)
    key = _key(table, next(iter(table.columns)) if at is None else table.uses[at])
    units = {other: unit for other, unit in options.units.items() if other != key}
    return replace(options, units=units | ({} if answer == _AS_FOUND else {key: answer}))


def _key(table: SeenTable, column: str) -> str:
    return f"{table.address}.{column}".casefold()


def _is_about(table: SeenTable, owner: str) -> bool:
    return owner.casefold() == table.address.casefold() or is_called(table.name, owner)


def _with_role(options: ReadOptions, table: SeenTable, role: str) -> ReadOptions:
    """What was said of the sheet's columns goes with its old role."""
    tables = {
        other: rest
        for other, names in options.tables.items()
        if not is_called(table.name, names) and (rest := _without(names, table.name))
    }
    if role in TABLES:
        beside = [tables[role]] if role in OFFERS and role in tables else []
        tables[role] = "+".join([*beside, table.name])
    owners = (f"{table.address}.".casefold(), f"{table.name}.".casefold())
    ignore = [
        entry
        for entry in options.ignore
        if not (is_called(table.name, entry) or entry.casefold().startswith(owners))
    ]
    return replace(
        options,
        tables=tables,
        columns={k: v for k, v in options.columns.items() if not k.startswith(owners)},
        units={k: v for k, v in options.units.items() if not k.startswith(owners)},
        ignore=(*ignore, *[table.name] * (role == IGNORED)),
    )


def _without(joined: str, name: str) -> str:
    """Of names that are joined by plus signs, those other than this one."""
    parts = (part for part in joined.split("+") if part.strip().casefold() != name.casefold())
    return "" if joined == name else "+".join(parts)


def _with_use(options: ReadOptions, table: SeenTable, at: int, use: str) -> ReadOptions:
    heading = _called(table, at)
    columns, units = dict(options.columns), dict(options.units)
    for key, chosen in options.columns.items():
        if chosen and _is_about(table, key.rpartition(".")[0]):
            columns[key] = _without(_without(chosen, heading), str(at + 1))
            if not columns[key]:
                del columns[key]
    if table.uses.count(table.uses[at]) == 1:
        units.pop(_key(table, table.uses[at]), None)
    if use.startswith(_ADDED):
        name = use.removeprefix(_ADDED)
        parts = (_called(table, other) for other, its in enumerate(table.uses) if its == name)
        columns[_key(table, name)] = "+".join([*parts, heading])
    elif use not in (_AS_FOUND, IGNORED):
        columns[_key(table, use)] = heading
    return _ignoring(replace(options, columns=columns, units=units), table, heading, use == IGNORED)


def _ignoring(options: ReadOptions, table: SeenTable, name: str, is_ignored: bool) -> ReadOptions:
    entries = [f"{owner}.{name}" for owner in (table.address, table.name, table.role)]
    others = [e for e in options.ignore if e.casefold() not in map(str.casefold, entries)]
    return replace(options, ignore=(*others, *entries[:is_ignored]))
