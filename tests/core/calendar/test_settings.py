from datetime import date

import pytest
from carriers_sheets import opened

from trunkline.core import InputError
from trunkline.core.support.dates import date_after, months_between


def growth(cell, heading="yearly_growth"):
    tables = {
        "demands": f"from,to,traffic,{heading}\nAsh,Elm,4,{cell}\n",
        "quotes": "from,to,capacity,monthly\nAsh,Elm,10,100\n",
    }
    return opened(tables).demands[0].yearly_growth


@pytest.mark.parametrize(
    ("cell", "heading", "value"),
    [
        ("0.3", "yearly_growth", 0.3),
        ("-8%", "yearly_growth", -0.08),
        ("250 %", "CAGR", 2.5),
        ("0.5", "Annual growth (%)", 0.005),
        ("", "yearly_growth", None),
    ],
)
def test_growth_is_a_share_that_may_fall(cell, heading, value):
    assert growth(cell, heading) == value


@pytest.mark.parametrize(
    ("cell", "words"),
    [("30", "row 2.*would be 3000 %; write 30% or 0.3"), ("-100%", "must be above -100 %")],
)
def test_growth_that_cannot_be_meant_is_refused(cell, words):
    with pytest.raises(InputError, match=words):
        growth(cell)


@pytest.mark.parametrize(
    ("months", "day"), [(1, date(2027, 2, 28)), (-2, date(2026, 11, 30)), (1.5, date(2027, 3, 16))]
)
def test_a_date_is_so_many_months_on(months, day):
    assert date_after(date(2027, 1, 31), months) == day
    assert months_between(date(2027, 1, 31), day) == pytest.approx(max(months, 0), abs=0.02)
