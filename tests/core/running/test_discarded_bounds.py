"""What a record does once it no longer trusts its bounds."""

from trunkline.core.result import Row
from trunkline.core.running.record import Record


def test_only_the_first_reason_is_told_and_later_rows_have_no_bound():
    record = Record()
    record.discard_bounds("first")
    record.discard_bounds("second")
    row = record.log(Row("classic", 1, 0.0, 9.0, 9.0, 5.0))
    assert record.notes == ["first"]
    assert record.history == [row] == [Row("classic", 1, 0.0, 0.0, 0.0, 5.0)]
