"""The `about` table: a problem's settings."""

from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Any

from trunkline.core.columns import FIELDS, SETTINGS
from trunkline.core.errors import InputError
from trunkline.core.formats.source import Reading
from trunkline.core.formats.tables.cells.quantities import read_unit
from trunkline.core.formats.tables.layout.finding import find_table
from trunkline.core.formats.tables.layout.headers import letters
from trunkline.core.formats.tables.sheet import Sheet
from trunkline.core.formats.tables.table import Table
from trunkline.core.formats.versions import NEWEST_FORMAT
from trunkline.core.pricing.builtin import builtin_tariff
from trunkline.core.problem import Problem
from trunkline.core.support.text import nearest
from trunkline.core.tariff import NO_PRICES

_BY_SPELLING = {
    spelling: setting
    for setting in SETTINGS.values()
    for spelling in (letters(setting.name), *setting.synonyms.split())
}


def find_settings(sheet: Sheet, reading: Reading) -> Table | None:
    """The settings in a sheet, with or without a header. A page of prose has none."""
    if table := find_table(sheet, "about", reading):
        return table
    for at, (_, cells) in enumerate(sheet.rows):
        setting = _BY_SPELLING.get(letters(cells[0]))
        if setting and setting.name != "note" and len(cells) > 1:
            header = (0, ["setting", "value", *[""] * (len(cells) - 2)])
            above = [
                row
                for row in sheet.rows[:at]
                if any(row[1][1:]) and row[1][1].casefold() != "value"
            ]
            headed = replace(sheet, rows=[header, *above, *sheet.rows[at:]])
            return Table("about", headed, 0, {"setting": 0, "value": 1}, reading)
    return None


def stated_today(table: Table) -> date | None:
    """The setting `today`, which is needed early. A faulty one is reported with the others."""
    for setting, value in zip(table.texts("setting"), table.texts("value"), strict=True):
        if _BY_SPELLING.get(letters(setting)) is SETTINGS["today"]:
            with suppress(InputError):
                today: date | None = table.reader.value(SETTINGS["today"], value)
                return today
    return None


def read_settings(table: Table) -> dict[str, Any]:
    """The value of each setting that is given."""
    reading, rows = table.reading, list(table.records())
    for _, row in rows:
        version = row["value"].removesuffix(".0")
        if letters(row["setting"]) == "format" and version not in map(
            str, range(1, NEWEST_FORMAT + 1)
        ):
            raise InputError(f"{table.place}: format {row['value']} needs a newer Trunkline")
    settings: dict[str, Any] = {}
    places: dict[str, str] = {}
    for place, row in rows:
        with reading.at(place):
            name, _, unit = row["setting"].partition("(")
            if not (setting := _BY_SPELLING.get(letters(name))):
                raise InputError(f"unknown setting '{row['setting']}'{nearest(name, SETTINGS)}")
            if setting.name == "note":
                if letters(name) == "note":
                    settings.setdefault("note", str(row["value"]))
            elif row["value"]:
                table.units[setting.name] = read_unit(unit * setting.is_number, setting.unit)
                value = table.reader.value(setting, row["value"])
                if setting.name == "tariff" and value != NO_PRICES.name:
                    builtin_tariff(value)
                if settings.setdefault(setting.name, value) != value:
                    raise InputError(f"{setting.name} is set twice")
                places[setting.name] = place
    # The model checks each in turn, so a clash is blamed on the row of the one declared later.
    stored: dict[str, Any] = {}
    for name in (name for name in FIELDS["about"] if name in places):
        with reading.at(places[name]):
            Problem((), (), (), **stored, **{name: settings[name]})
            stored[name] = settings[name]
    return settings
