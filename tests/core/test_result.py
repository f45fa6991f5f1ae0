import pytest

from trunkline.core.result import gap_text


@pytest.mark.parametrize(
    ("gap", "shown", "printed"),
    [
        (0, "0.00 %", "0.0000 %"),
        (1e-10, "0.00 %", "0.0000 %"),
        (2e-9, "0.01 %", "0.0001 %"),
        (0.07, "7.00 %", "7.0000 %"),
        (0.1234012, "12.35 %", "12.3401 %"),
        (1, "100.00 %", "100.0000 %"),
    ],
)
def test_only_a_proved_gap_shows_as_zero(gap, shown, printed):
    assert (gap_text(gap, "auto"), gap_text(gap, "classic")) == (shown, printed)
