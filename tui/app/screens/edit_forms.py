"""The editor's dialogs, made from the declarations of the columns."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from trunkline.core.columns import Column
from trunkline.core.editing import edits
from trunkline.core.editing.rows import Rows
from trunkline.core.errors import InputError
from trunkline.core.formats.distances import measured
from trunkline.core.formats.reading import with_prices
from trunkline.core.formats.tables.problem_out import as_cell
from trunkline.core.pricing.builtin import TARIFFS
from trunkline.core.problem import Problem, Site, Unmeasured
from trunkline.core.tariff import Tariff
from trunkline.tui.app.screens.dialogs import Answer, FormDialog
from trunkline.tui.app.widgets.fields import (
    change_field,
    date_field,
    names_field,
    number_field,
    share_field,
    whole,
)
from trunkline.tui.app.widgets.form import Field
from trunkline.tui.listings import shown

_LABEL_ROOM = 17  # cells
_OWN_LIST = "my own"
_FIRST_ASKED = ("volume", "monthly")
_TO_CLOSE = Column("site", "site", "its fees still count", required=True)
_HEIR = Column("move_to", "site", "blank: its traffic ends")


def heading(column: Column) -> str:
    """A column's name as screens show it."""
    return column.name.replace("_", " ")


def unit_of(problem: Problem, column: Column) -> str:
    """What the column's amounts count, if that is known."""
    money, traffic = problem.currency, problem.unit
    monthly = f"{money} a month".strip()
    units = {
        "months": "months",
        "traffic": traffic,
        "time": "ms",
        "charge": money,
        "length": "km" * problem.geographic,
    }
    return units.get(
        column.unit, monthly * (column.unit in ("monthly", "per_length", "per_traffic"))
    )


def _label_and_hint(problem: Problem, column: Column) -> tuple[str, str]:
    """The unit is in the label if there is room, since a long hint shows only with the focus."""
    label = heading(column).capitalize()
    unit = problem.currency if column.name == "monthly" else unit_of(problem, column)
    if not unit or unit in label.casefold():
        return label, column.help
    if len(f"{label}, {unit}") <= _LABEL_ROOM:
        return f"{label}, {unit}", column.help
    return label, f"{unit}: {column.help}"


def column_field(problem: Problem, column: Column, value: Any) -> Field:
    """The field for a column or a setting, holding `value`. A blank reads as the default."""
    words = column.field, *_label_and_hint(problem, column)
    if column.kind == "flag":
        return Field(*words, str(as_cell(column, value)), "yes".__eq__, ("no", "yes"))
    if column.kind == "choice":
        return Field(*words, value, choices=column.choices)
    unknown = type(value) is Unmeasured
    field = _typed_field(problem, column, words, None if unknown else value)

    def read(text: str) -> Any:
        if value is not None and text == field.text and (text or unknown):
            return value  # exactly, though it was shown rounded or spelled out
        if column.required and not text.strip():
            raise InputError("this is needed")
        return field.read(text.strip()) if text.strip() else column.default

    return replace(field, read=read)


def _typed_field(
    problem: Problem, column: Column, words: tuple[str, str, str], value: Any
) -> Field:
    if column.kind == "site":
        names = [shown(site.name) for site in problem.sites]

        def find(name: str) -> int:
            return names.index(name) if name in names else edits.site_named(problem, name)

        return Field(*words, "" if value is None else names[value], find, completions=names)
    if column.kind == "count":
        return Field(*words, "" if value is None else str(value), whole(0, 10**9))
    if column.kind == "share":
        return share_field(*words, value, may_be_zero=column.may_be_zero)
    if column.kind == "change":
        return change_field(*words, value)
    if column.kind == "date":
        return date_field(*words, value)
    if column.kind == "names":
        return names_field(*words, value)
    if column.is_number:
        rounded = None if value is None else float(f"{value:.9g}")
        return number_field(*words, rounded, signed=column.kind == "coordinate")
    return Field(*words, shown(value))


def row_form(rows: Rows, row: int | None) -> FormDialog[Problem]:
    """Change a row, or add one if `row` is None."""

    def value(column: Column) -> Any:
        return rows.suggestion(column) if row is None else rows.value(row, column.field)

    fields = [column_field(rows.problem, column, value(column)) for column in rows.asked(row)]
    likeliest = (field.name for field in fields if field.name in _FIRST_ASKED and row is not None)
    return FormDialog(
        f"New {rows.NOUN}" if row is None else rows.label(row),
        lambda **values: _measured(rows.put(row, values)),
        *fields,
        first=next(likeliest, ""),
    )


def _measured(problem: Problem) -> Problem:
    """Coordinates that were just typed may give links the distance that they lacked."""
    if not problem.unmeasured:
        return problem
    return replace(problem, links=measured(problem.sites, problem.links, problem.geographic))


def setting_form(problem: Problem, setting: Column) -> FormDialog[Problem]:
    """Change one setting."""
    field = column_field(problem, setting, getattr(problem, setting.field))
    return FormDialog(field.label, lambda **values: replace(problem, **values), field)


def tariff_form(problem: Problem) -> FormDialog[Problem]:
    """Put a built-in price list in place of the problem's."""
    now = edits.usual_tariff(problem).name
    field = Field("tariff", "Tariff", "replaces the price list", now, choices=list(TARIFFS))
    return FormDialog("Tariff", lambda tariff: with_prices(problem, tariff), field)


def growth_form(problem: Problem) -> FormDialog[Problem]:
    """Multiply all traffic."""
    field = number_field("growth", "Growth factor", "1.2 is 20 % more traffic", 1.0)
    return FormDialog("Scale all traffic", problem.scaled, field)


def closing_form(
    problem: Problem,
    make: Callable[[Problem, int, int | None], Answer],
    site: int | None = None,
    *,
    yes: str,
) -> FormDialog[Answer]:
    """Which site closes, and which takes its traffic."""
    return FormDialog(
        "Close a site",
        lambda site, move_to: make(problem, site, move_to),
        column_field(problem, _TO_CLOSE, site),
        column_field(problem, _HEIR, None),
        yes=yes,
        first="" if site is None else _HEIR.name,
    )


def _position(text: str) -> tuple[float | None, float | None]:
    parts = text.replace(";", " ").replace(", ", " ").split()
    parts = parts[0].split(",") if len(parts) == 1 else parts
    if len(parts) not in (0, 2):
        raise InputError("give two numbers, such as 48.86, 2.35")
    north, east = (
        map(number_field("", "", "", 0, signed=True).read, parts) if parts else (None, None)
    )
    return east, north


def new_problem_form() -> FormDialog[Problem]:
    """The first two sites and the prices; the editor does the rest."""

    def make(name: str, prices: str, distance: float | None, **ends: Any) -> Problem:
        a, b = (Site(ends[end].strip(), *ends[f"{end}_at"]) for end in ("first", "second"))
        tariff = TARIFFS.get(prices, Tariff("circuits", ()))
        return edits.new_problem(name.strip() or "new", (a, b), distance, tariff)

    sites = (
        field
        for end in ("first", "second")
        for field in (
            Field(end, f"{end.capitalize()} site", "its name"),
            Field(
                f"{end}_at", "  its position", "latitude, longitude; may be blank", read=_position
            ),
        )
    )
    return FormDialog(
        "A new problem begins with two sites",
        make,
        Field("name", "Name", "of the problem", placeholder="new"),
        *sites,
        number_field("distance", "Distance", "km; blank: from the positions", None, optional=True),
        Field(
            "prices",
            "Price list",
            "built in, or to type in",
            "ethernet",
            choices=[*TARIFFS, _OWN_LIST],
        ),
        yes="Make it",
    )
