import math

import pytest

from trunkline.core import generate
from trunkline.core.exact.formulation import Formulation
from trunkline.core.exact.highs import Highs, Verdict

highspy = pytest.importorskip("highspy")


def test_it_works_in_a_program_that_has_run_highs_with_more_threads():
    highspy.Highs.resetGlobalScheduler(True)
    own = highspy.Highs()
    own.setOptionValue("output_flag", False)
    own.setOptionValue("threads", 2)
    own.addVar(0, 1)
    assert own.run() == highspy.HighsStatus.kOk
    try:
        outcome = Highs(Formulation(generate(4), "full").programme, math.inf).relax()
    finally:
        highspy.Highs.resetGlobalScheduler(True)
    assert outcome.status == Verdict.OPTIMAL
