import pytest

from trunkline.core import Settings, generate
from trunkline.core.auto.scheduler import Scheduler, is_rising
from trunkline.core.auto.solver_worker import Proved, Task
from trunkline.core.routing.feasibility import first_routes
from trunkline.core.running.record import Record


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


@pytest.mark.parametrize("is_starting", [True, False])
def test_a_bound_keeps_its_core_through_its_first_rounds_though_they_gain_nothing(
    one_process, is_starting
):
    problem, record = generate(5), Record()
    record.offer_routes(problem, *(first := first_routes(problem)))
    scheduler = Scheduler(Task(problem, first), record, settings=Settings(workers=2), numba=False)
    for _ in range(40):
        scheduler._take_bound(Proved(1.0, finished=False, is_starting=is_starting))
    scheduler._slots[-1].proving_seconds = 6
    assert scheduler._should_prove(scheduler._slots[-1], 4) is is_starting
