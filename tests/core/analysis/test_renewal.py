import pytest
from problems import network
from renewals import made, renewal, result_of
from tiny_plans import solved_plans

from trunkline.core import Bill, bill
from trunkline.core.analysis.renewal import bill_of, link_fates, plan_steps
from trunkline.core.formats.reports.tables import plan_table


def test_the_bill():
    paid = bill(made())
    assert paid == Bill(today=1400, monthly=800, one_off=2400, term_months=12)
    assert (paid.saving, paid.payback_months, paid.term_saving) == (600, 4, 4800)


def test_there_is_no_payback_without_a_saving_and_no_saving_without_a_today():
    assert Bill(100, 120, 50, 12).payback_months is None
    new = bill(result_of(network(["AB"], [("AB", 1)]), [(0,)]))
    assert (new.today, new.saving, new.payback_months, new.monthly) == (None, None, None, 1)


def test_steps_and_fates():
    result = made()
    steps = [(link, k.action, k.count, k.carrier) for link, k in plan_steps(result.design)]
    assert steps == [
        (0, "keep", 1, "Old"),
        (1, "cancel", 1, "Old"),
        (2, "cancel", 2, ""),
        (1, "order", 1, "North"),
    ]
    assert link_fates(result.problem, result.design) == {0: "kept", 1: "changed", 2: "cancelled"}
    direct = result_of(renewal(), [(2,), (0,)])
    assert link_fates(direct.problem, direct.design) == {0: "kept", 1: "cancelled", 2: "changed"}


def test_the_plan_sums_to_the_bills_and_the_cost():
    renewals = 0
    for problem, designs in solved_plans("single", 25):
        for design in (designs[0], designs[-1]):
            paid, (header, *rows) = bill_of(problem, design), plan_table(problem, design)
            sums = {"monthly": paid.monthly, "one_off": paid.one_off, "cost": design.cost}
            sums |= {} if paid.today is None else {"today": paid.today}
            for name, total in sums.items():
                assert sum(row[header.index(name)] for row in rows) == pytest.approx(total)
            renewals += "today" in sums
    assert renewals > 10
