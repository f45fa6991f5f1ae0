"""The currency and the period of prices."""

from collections.abc import Mapping

from trunkline.core.errors import InputError
from trunkline.core.formats.tables.cells.quantities import MONEY, ONCE, read_unit
from trunkline.core.formats.tables.table import Table
from trunkline.core.formats.tables.units.amounts import amounts_in

_SAME_SIGN: dict[str, tuple[str, ...]] = {
    "$": ("USD", "CAD", "AUD", "NZD", "SGD", "HKD", "MXN"),
    "¥": ("JPY", "CNY"),
}
_SAME_SIGN |= {"kr": ("SEK", "NOK", "DKK", "ISK")}


def check_money(tables: Mapping[str, Table], currency: str) -> None:
    """Refuse prices in several currencies, and say where a month is only assumed."""
    prices = amounts_in(tables, *MONEY)
    recurring = [column for column in prices if column.measure != "charge"]
    if {period for column in recurring for period in column.named("period")} - {"month", ONCE}:
        for column in (column for column in recurring if column.lacks("period")):
            column.note("is taken to be per month.")
    signs = {read_unit(currency, "charge").currency} - {""}
    for column in prices:
        signs.update(column.named("currency"))
        distinct = sorted(sign for sign in signs if signs.isdisjoint(_SAME_SIGN.get(sign, ())))
        if len(distinct) > 1:
            listed = " and ".join(distinct)
            raise InputError(f"{column.table.place}: prices are in {listed}; use one currency")
