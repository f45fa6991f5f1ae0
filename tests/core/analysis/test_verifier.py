import json

import pytest
from problems import network
from renewals import result_of

from trunkline.core import InputError, load_result, save


def saved_with(link, cause):
    """A-C is the worse for losing A-B or B-C alike; C-D is never above its normal load."""
    problem = network(
        ["AB", "BC", "AC", "CD"], [("AC", 6, {"protect": True}), ("CD", 1)], backup="shared"
    )
    (path,) = save(result_of(problem, [(0, 1), (3,)], [(2,), ()]), "plan.json")
    data = json.loads(path.read_text())
    data["links"][link]["worst_failure"] = cause
    path.write_text(json.dumps(data))
    return path


@pytest.mark.parametrize("failed", ["1", "2"])
def test_any_failure_that_causes_the_worst_load_may_be_named(failed):
    result = load_result(saved_with(2, {"kind": "link", "id": failed}))
    assert result.design.leases[2].worst_load == 6


@pytest.mark.parametrize(
    ("link", "cause", "words"),
    [
        (2, {"kind": "link", "id": "4"}, "worst failure is link '1'"),
        (2, {"kind": "risk", "id": "1"}, "worst failure is link '1'"),
        (2, None, "worst failure is link '1'"),
        (3, {"kind": "link", "id": "1"}, "worst failure is none"),
        (2, "link 1", "worst_failure: must be an object"),
    ],
)
def test_another_failure_is_refused(link, cause, words):
    with pytest.raises(InputError, match=words):
        load_result(saved_with(link, cause))
