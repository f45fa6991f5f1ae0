"""The dialogs that change or add one row of a problem. A `row` of None adds."""

from dataclasses import replace
from functools import partial

from trunkline.core.editing import edits
from trunkline.core.pricing.builtin import TARIFFS
from trunkline.core.problem import Demand, Link, Problem, Site
from trunkline.core.tariff import Circuit, Tariff
from trunkline.tui.app.screens.dialogs import FormDialog
from trunkline.tui.app.widgets.fields import number_field, whole
from trunkline.tui.app.widgets.form import Field
from trunkline.tui.listings import shown


def axes(problem: Problem) -> tuple[str, str]:
    """What the coordinates are called."""
    return ("longitude", "latitude") if problem.geographic else ("x", "y")


def _ends(problem: Problem, row: int | None) -> list[Field]:
    read = partial(edits.site_named, problem)
    labels = {"a": "From", "b": "To"} if row is None else {}
    return [
        Field(end, label, "a site's name", "", read, wordy=True) for end, label in labels.items()
    ]


def _name_field(name: str) -> Field:
    """A name with control characters is shown spelled out, and kept unless it is changed."""
    visible = shown(name)
    return Field(
        "name", "Name", "", visible, lambda t: name if t == visible else t.strip(), wordy=True
    )


def demand_form(problem: Problem, row: int | None) -> FormDialog[Problem]:
    """A demand's traffic, hop limit and protection."""
    old = (
        Demand(edits.fresh_ids(problem.demands, 1)[0], 0, 0, 0)
        if row is None
        else problem.demands[row]
    )
    return FormDialog(
        "New demand" if row is None else problem.pair(old),
        lambda **values: edits.with_demand(problem, row, replace(old, **values)),
        *_ends(problem, row),
        number_field("volume", "Traffic", "in the circuits' units", old.volume),
        Field(
            "max_hops",
            "Hop limit",
            "blank for none",
            str(old.max_hops or ""),
            whole(1, 1000, optional=True),
        ),
        Field(
            "protect",
            "Protect",
            "give it a backup",
            "yes" * old.protect,
            "yes".__eq__,
            ("no", "yes"),
        ),
    )


def site_form(problem: Problem, row: int | None) -> FormDialog[Problem]:
    """A site's name and place."""
    old = Site("") if row is None else problem.sites[row]
    return FormDialog(
        "New site" if row is None else old.name,
        lambda **values: edits.with_site(problem, row, Site(**values)),
        _name_field(old.name),
        *(
            number_field(
                axis,
                label.capitalize(),
                "may be blank",
                getattr(old, axis),
                optional=True,
                signed=True,
            )
            for axis, label in zip("xy", axes(problem), strict=True)
        ),
    )


def link_form(problem: Problem, row: int | None) -> FormDialog[Problem]:
    """A candidate link's distance, installed capacity and setup cost."""
    tariff = problem.links[0].tariff if problem.links else TARIFFS["listing"]
    old = (
        Link(edits.fresh_ids(problem.links, 1)[0], 0, 0, 0, tariff)
        if row is None
        else problem.links[row]
    )
    return FormDialog(
        "New candidate link" if row is None else problem.pair(old),
        lambda **values: edits.with_link(problem, row, replace(old, **values)),
        *_ends(problem, row),
        number_field("distance", "Distance", "as the carrier charges it", old.distance),
        number_field("installed", "Installed", "capacity already there", old.installed),
        number_field("setup_cost", "Setup cost", "paid once if it is used", old.setup_cost),
    )


def circuit_form(problem: Problem, tariff: Tariff, row: int | None) -> FormDialog[Problem]:
    """One line of a price list."""
    old = Circuit("", 1) if row is None else edits.price_lines(tariff)[row]
    return FormDialog(
        "New circuit" if row is None else old.name,
        lambda **values: edits.with_circuit(problem, tariff, row, Circuit(**values)),
        _name_field(old.name),
        number_field("capacity", "Capacity", "in the traffic's units", old.capacity),
        number_field("fixed_cost", "Fixed cost", "for each circuit", old.fixed_cost),
        number_field(
            "distance_cost", "Distance cost", "for each unit of distance", old.distance_cost
        ),
    )
