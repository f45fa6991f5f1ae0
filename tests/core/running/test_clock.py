import pytest

from trunkline.core.running.clock import Clock


class Stopwatch(Clock):
    seconds = 0.0

    def taking(self, lengths):
        for length in lengths:
            self.seconds += length
            yield length


@pytest.mark.parametrize(("deadline", "made"), [(0, [1]), (2.5, [1, 3]), (7.5, [1, 3, 1, 2])])
def test_no_try_is_begun_that_would_end_late_at_the_pace_of_the_last(deadline, made):
    clock = Stopwatch()
    assert list(clock.in_time(clock.taking([1, 3, 1, 2, 1]), deadline)) == made
    assert clock.seconds == sum(made)
