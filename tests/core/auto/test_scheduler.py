import pytest

from trunkline.core.auto.scheduler import is_rising


@pytest.mark.parametrize(
    ("bounds", "expected"),
    [
        ([10, 20, 30, 40], True),
        ([10, 20, 30, 30, 30, 30], False),
        ([0] * 4 + [20] * 4 + [40] * 6, True),
        ([0] * 4 + [20] * 4 + [40] * 9, False),
    ],
)
def test_a_bound_that_leaps_once_in_a_long_round_is_given_time_for_the_next(bounds, expected):
    assert is_rising(bounds, 100, 0.01, 2) is expected
