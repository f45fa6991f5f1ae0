from datetime import date

import pytest

from trunkline.tui.drawing.timeline import Bar, Scale


def scale(periods, months, on_view, width):
    days = [date(2027 + k * months // 12, 1 + k * months % 12, 1) for k in range(periods)]
    return Scale(days, on_view, width)


def test_a_bar_shows_where_it_begins_and_ends_and_says_what_becomes_of_it():
    rows = [scale(3, 12, at, 12).row("", Bar(1, 2, new=True)).plain for at in range(3)]
    assert rows == ["....+###x    ", "    +###x    ordered", "    +###x... cancelled"]


def test_with_more_periods_than_cells_no_order_or_cancellation_is_lost():
    narrow = scale(60, 1, 30, 26)
    for first in range(58):
        bar = narrow.draw(Bar(first, first + 1, new=True)).plain
        assert (len(bar), "+" in bar, "x" in bar) == (26, True, True)


@pytest.mark.parametrize(
    ("periods", "months", "labels"),
    [(60, 1, "2027-01 2028-01 2029-01 2030-01 2031-01"), (3, 9, "2027-01 2027-10 2028-07")],
)
def test_the_ruler_has_years_where_it_can(periods, months, labels):
    assert scale(periods, months, 0, 60).ruler().plain.replace("|", "").split() == labels.split()
