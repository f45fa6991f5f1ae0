"""What a record does once it no longer trusts its bounds."""

from dataclasses import replace

from problems import network

from trunkline.core import solve
from trunkline.core.result import Row, Stop, with_bound_lowered
from trunkline.core.running.record import Record


def test_only_the_first_reason_is_told_and_later_rows_have_no_bound():
    record = Record()
    record.discard_bounds("first")
    record.discard_bounds("second")
    row = record.log(Row("classic", 1, 0.0, 9.0, 9.0, 5.0))
    assert record.notes == ["first"]
    assert record.history == [row] == [Row("classic", 1, 0.0, 0.0, 0.0, 5.0)]


def test_a_result_whose_bound_is_lowered_no_longer_says_that_it_is_proved():
    proved = solve(network([("AB", 3)], [("AB", 7)]), method="classic")
    proved = replace(proved, lower_bound=proved.cost, stop_reason=Stop.PROVED)
    lowered = with_bound_lowered(proved, proved.cost, "why")
    assert (lowered.lower_bound, lowered.notes[-1]) == (0, "why")
    assert max(row.lower_bound for row in lowered.history) == 0
    assert "proved" not in lowered.stop_reason
