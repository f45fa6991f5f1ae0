"""The reshapings, in their order. Each row keeps the number that it has in its sheet."""

from datetime import date

from trunkline.core.formats.tables.shapes.across import unfold
from trunkline.core.formats.tables.shapes.bids import drop_no_bids
from trunkline.core.formats.tables.shapes.contracts import date_the_contracts
from trunkline.core.formats.tables.shapes.discounts import drop_prices_with_tax, settle_discounts
from trunkline.core.formats.tables.shapes.ends import give_both_ends, split_routes
from trunkline.core.formats.tables.shapes.filling import (
    fill_down,
    follow_dittos,
    follow_subheadings,
    follow_titles,
)
from trunkline.core.formats.tables.shapes.gathering import gather_parts, keep_the_last_month
from trunkline.core.formats.tables.shapes.lead_times import plain_lead_times
from trunkline.core.formats.tables.shapes.periods import check_billing, plain_periods
from trunkline.core.formats.tables.shapes.repeats import (
    ask_about_parts,
    keep_the_last_version,
    keep_the_latest,
    note_rivals,
    refuse_repeats,
)
from trunkline.core.formats.tables.shapes.spellings import (
    one_way_latency,
    plain_speeds,
    plain_terms,
    split_cancellation,
)
from trunkline.core.formats.tables.shapes.standing import (
    drop_by_date,
    drop_by_status,
    drop_struck_rows,
)
from trunkline.core.formats.tables.shapes.ways import join_both_ways
from trunkline.core.formats.tables.table import Table


def reshape(table: Table, today: date) -> None:
    """Give a table of prices or circuits one plain row for each that stands `today`."""
    if table.is_as_saved:
        return
    table.detach()
    for reshaping in (
        follow_subheadings,
        follow_dittos,
        split_routes,
        fill_down,
        drop_struck_rows,
        drop_by_status,
        lambda table: drop_by_date(table, today),
        plain_terms,
        plain_lead_times,
        plain_periods,
        check_billing,
        keep_the_latest,  # before the no-bids go, since one may supersede a price
        keep_the_last_version,
        keep_the_last_month,
        gather_parts,
        drop_prices_with_tax,
        settle_discounts,
        unfold,
        drop_no_bids,
        follow_titles,
        ask_about_parts,
        give_both_ends,
        join_both_ways,
        refuse_repeats,
        note_rivals,
        plain_speeds,
        one_way_latency,
        split_cancellation,
        lambda table: date_the_contracts(table, today),
    ):
        reshaping(table)
        table.set_rows(table.rows)
