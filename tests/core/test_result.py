from dataclasses import replace

import pytest
from renewals import made

from trunkline.core import Settings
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


@pytest.mark.parametrize(("method", "gap"), [("auto", "12.35 %"), ("classic", "12.3401 %")])
def test_the_guarantee_has_the_same_figure(method, gap):
    result = replace(made(), lower_bound=876.5988, settings=Settings(method=method))
    assert f"more than {gap} of" in result.guarantee
