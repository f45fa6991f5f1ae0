"""The reshapings, in their order. Each row keeps the number that it has in its sheet."""

from datetime import date

from trunkline.core.formats.tables.shapes.across import unfold
from trunkline.core.formats.tables.shapes.bids import drop_no_bids
from trunkline.core.formats.tables.shapes.contracts import date_the_contracts
from trunkline.core.formats.tables.shapes.discounts import settle_discounts
from trunkline.core.formats.tables.shapes.ends import give_both_ends, split_routes
from trunkline.core.formats.tables.shapes.filling import (
    fill_down,
    follow_subheadings,
    follow_titles,
)
from trunkline.core.formats.tables.shapes.repeats import (
    ask_about_parts,
    keep_the_latest,
    refuse_repeats,
)
from trunkline.core.formats.tables.shapes.spellings import (
    one_way_latency,
    plain_speeds,
    plain_terms,
    split_cancellation,
)
from trunkline.core.formats.tables.shapes.standing import drop_by_date, drop_by_status
from trunkline.core.formats.tables.table import Table


def reshape(table: Table, today: date) -> None:
    """Give a table of prices or circuits one plain row for each that stands `today`."""
    if table.is_as_saved:
        return
    table.detach()
    for reshaping in (
        follow_subheadings,
        split_routes,
        fill_down,
        drop_by_status,
        lambda table: drop_by_date(table, today),
        plain_terms,
        keep_the_latest,  # before the no-bids go, since one may supersede a price
        settle_discounts,
        unfold,
        drop_no_bids,
        follow_titles,
        ask_about_parts,
        give_both_ends,
        refuse_repeats,
        plain_speeds,
        one_way_latency,
        split_cancellation,
        date_the_contracts,
    ):
        reshaping(table)
        table.set_rows(table.rows)
