"""Asking for a link's new price, and saying what price would make it worth having."""

import math

from trunkline.core.analysis.worth import Worth
from trunkline.core.design import Lease
from trunkline.core.editing import what_if
from trunkline.core.errors import InputError
from trunkline.core.formats.reports.wording import grouped_money
from trunkline.core.problem import Link, Problem
from trunkline.core.support.text import amount, grouped, percent
from trunkline.core.tariff import Circuit, InService
from trunkline.tui.app.screens.dialogs import FormDialog
from trunkline.tui.app.widgets.fields import number_field
from trunkline.tui.app.widgets.form import Field

_EVERY = "all on offer"


def worth_words(problem: Problem, worth: Worth | None) -> str:
    """What a link that is not leased would have to cost."""
    if worth is None:
        return "A quick look finds no saving from this link, even if it were free. k tries it."
    lease = worth.lease
    if worth.share > 1:
        saving = grouped_money(problem, worth.price - lease.monthly)
        return (
            f"At today's price, {lease.description} here would save {saving} a month. k tries it."
        )
    price = grouped_money(problem, _rounded_down(worth.price))
    return (
        f"Worth having below about {price} a month for "
        f"{lease.description}: {percent(1 - worth.share, 0)} off today's {grouped(lease.monthly)}."
    )


def _rounded_down(price: float) -> float:
    if price <= 0:
        return 0.0
    unit = 10.0 ** (math.floor(math.log10(price)) - 2)
    return float(f"{math.floor(price / unit * (1 - 1e-9)) * unit:.3g}")


def _label(link: Link, priced: what_if.Priced) -> str:
    name = priced.name if isinstance(priced, Circuit) else f"{priced.circuit} {priced.carrier}"
    state = " in service" * isinstance(priced, InService)
    return f"{name.strip()}{state} at {grouped(what_if.monthly_price(link, priced))}"


def _read_price(text: str) -> tuple[float, bool]:
    """An amount, or a factor if the text is a percentage."""
    text = text.replace(" ", "")
    if not text.endswith("%"):
        return number_field("", "", "", 0).read(text), False
    change = number_field("", "", "", 0, signed=True).read(text[:-1])
    if text[0] not in "+-" or change < -100:
        raise InputError("give a change with its sign, such as -20 %")
    return 1 + change / 100, True


def _suggestion(
    link: Link, offers: dict[str, what_if.Priced], lease: Lease | None, worth: Worth | None
) -> tuple[str, str]:
    """The link's largest circuit at its price, or a price at which it would be worth having."""
    lease = worth.lease if worth else lease
    counts = {offer.source: count for offer, count in lease.taken if count} if lease else {}
    own = [name for name, each in offers.items() if each in counts]
    discount = max(worth.lease.monthly - worth.price, 0.0) if worth else 0.0
    if worth and discount and len(own) != 1:
        return _EVERY, f"-{min(math.floor(100 * (1 - worth.share)) + 1, 100)} %"
    if not own:
        return _EVERY, ""
    chosen = max(own, key=lambda name: offers[name].capacity)
    price = what_if.monthly_price(link, offers[chosen])
    return chosen, amount(
        _rounded_down(price - discount / counts[offers[chosen]]) if discount else price
    )


def price_form(
    problem: Problem, index: int, lease: Lease | None, worth: Worth | None
) -> FormDialog[Problem]:
    """The link's new price. It starts at the circuit that it has, or that is worth having."""
    link = problem.links[index]
    offers = {_label(link, each): each for each in what_if.priced_on(problem, index)}
    chosen, text = _suggestion(link, offers, lease, worth)

    def make(circuit: str, price: tuple[float, bool]) -> Problem:
        figure, is_factor = price
        if circuit != _EVERY:
            figure *= what_if.monthly_price(link, offers[circuit]) if is_factor else 1
            return what_if.repricing(problem, index, offers[circuit], figure)
        if not is_factor:
            raise InputError("for all circuits at once give a change, such as -20 %")
        return what_if.scaling_prices(problem, index, figure)

    return FormDialog(
        f"What if {problem.pair(link)} had another price?",
        make,
        Field("price", "Monthly price", "an amount, or such as -20 %", text, _read_price),
        Field("circuit", "Of", "on this link only", chosen, choices=[*offers, _EVERY]),
        yes="Solve",
    )
