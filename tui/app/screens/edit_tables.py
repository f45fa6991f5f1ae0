"""What the editor shows: the problem's figures, and each of its tables."""

from operator import attrgetter

from trunkline.core import columns
from trunkline.core.columns import TABLES, Column
from trunkline.core.editing import edits
from trunkline.core.editing.closing import closed_sites
from trunkline.core.editing.rows import Existing, Quotes, Rows, Sites
from trunkline.core.formats.reports.wording import unit_words
from trunkline.core.formats.tables.problem_out import as_cell
from trunkline.core.formats.tables.sheet import Grid, Value
from trunkline.core.pricing.contracts import exit_fee
from trunkline.core.problem import Problem, Unmeasured
from trunkline.core.support.text import grouped
from trunkline.tui.app.screens.edit_forms import heading, unit_of
from trunkline.tui.app.widgets.headline import Figure

LISTED_SETTINGS = [s for s in columns.SETTINGS.values() if s.stored] + [columns.SETTINGS["tariff"]]
_ALWAYS_SHOWN = ("latitude", "longitude", "x", "y", "distance", "fixed_cost", "distance_cost")
_IN_THE_LABEL = ("name", "id", "link")


def figures(problem: Problem) -> list[Figure]:
    """Its size, and the rent of its circuits in service."""
    sites = sum(not site.network for site in problem.sites)
    found = [
        Figure("Traffic", grouped(problem.traffic), unit_words(problem)),
        Figure("Sites", grouped(sites)),
        Figure("Demands", grouped(len(problem.demands))),
        Figure("Candidate links", grouped(len(problem.links))),
    ]
    if quotes := Quotes(problem).count:
        found.append(Figure("Quotes", grouped(quotes)))
    if rent := Existing(problem).rent:
        found.append(Figure("Rent today", grouped(rent), problem.currency))
    return found


def title(rows: Rows, grid: Grid) -> str:
    """Such as "The traffic to carry, Gbit/s"."""
    shown = (column for column in rows.columns if heading(column) in grid[0])
    units = (unit_of(rows.problem, column).removesuffix("a month").strip() for column in shown)
    words = TABLES[rows.TABLE].help
    return ", ".join([words[0].upper() + words[1:], *dict.fromkeys(filter(None, units))])


def _cell(column: Column, value: object) -> Value:
    if column.kind == "flag" and value == column.default:
        return None
    if column.kind in ("share", "change") and value is not None:
        return column.shown(value)
    return None if type(value) is Unmeasured else as_cell(column, value)


def table_grid(rows: Rows) -> Grid:
    """Each row's label, and the columns that are needed or that some row uses."""
    cells: dict[str, list[Value]] = {rows.NOUN: list(map(rows.label, range(len(rows.items))))}
    for column in rows.columns:
        if column.kind != "site" and column.name not in _IN_THE_LABEL:
            values = list(map(attrgetter(column.field), rows.items))
            used = values.count(column.default) < len(values)
            if used or column.required or column.name in _ALWAYS_SHOWN:
                cells[heading(column)] = [_cell(column, value) for value in values]
    cells |= _derived(rows)
    return [tuple(cells), *zip(*cells.values(), strict=True)]


def _derived(rows: Rows) -> dict[str, list[Value]]:
    """What follows from the rows, and is not plain to see."""
    problem = rows.problem
    if isinstance(rows, Sites) and (closed := closed_sites(problem)):
        return {"closed": ["yes" * (at in closed) for at in range(len(rows.items))]}
    if isinstance(rows, Existing):
        fees: list[Value] = [exit_fee(problem, held) for held in rows.circuits]
        if fees != [held.cancel_fee for held in rows.circuits]:
            return {"fee today": fees}
    return {}


def settings_grid(problem: Problem) -> Grid:
    """Each of `LISTED_SETTINGS` with its value."""

    def text(setting: Column) -> str:
        if not setting.stored:
            return edits.usual_tariff(problem).name
        value = getattr(problem, setting.field)
        return "" if value in (None, ()) else setting.shown(value)

    return [("setting", "value"), *((heading(each), text(each)) for each in LISTED_SETTINGS)]
