from dataclasses import replace

import pytest
from problems import network
from renewals import falling, made

from trunkline.core import Run, Settings, save
from trunkline.core.result import Stop
from trunkline.core.running.unfinished import NOT_BEGUN, late_saving, unsettled_price


@pytest.mark.parametrize(
    ("costs", "saving"),
    [((3, 1, 1), 0), ((3, 2, 1), 0.5), ((None,) * 4 + (1.25, 1), 0.2), ((None, None), 0)],
)
def test_the_saving_is_that_of_the_last_third(costs, saving):
    assert late_saving(falling(made(), *costs)) == pytest.approx(saving)


def ended(result):
    """What a run makes of the same record."""
    run = Run(result.problem, result.settings)
    record = run._record
    record.design, record.history, record._banked = result.design, result.history, result.seconds
    record.stop_reason = result.stop_reason
    record.raise_bound(result.lower_bound)
    return run.result()


def test_only_a_run_that_was_cut_short_while_it_gained_says_so():
    cut = falling(made(), 2, 1.25, 1)
    assert ended(cut).notes[-1] == (
        "The search was not finished: the cost fell by 20.0 % in the last third of the run. "
        "Try a time limit of 36 s."
    )
    for settled in (
        falling(made(), 2, 1.005, 1),
        replace(cut, stop_reason=Stop.STALLED),
        replace(cut, lower_bound=0.995 * cut.cost),
        replace(cut, settings=Settings(method="classic")),
    ):
        assert "not finished" not in " ".join(ended(settled).notes)


def test_a_run_that_never_searched_gives_no_price():
    assert not unsettled_price({"none": made(), "shared": made()})
    assert unsettled_price({"none": made(), "shared": replace(made(), notes=(NOT_BEGUN,))}) == (
        "This is not yet the price of protection: time ran out with shared backups."
    )


def test_protection_does_not_call_unfinished_runs_its_price(command, monkeypatch, one_process):
    def cut_short(run, interrupted):
        return falling(replace(run.result(), lower_bound=0.0), 2, 1.25, 1)

    monkeypatch.setattr("trunkline.tui.cli.solving.best_of", cut_short)
    save(network(["AB", "BC", "AC"], [("AB", 5)]), "ring.json")
    status, out, _ = command("protection", "ring.json", "--budget", "1", "--engine", "python")
    assert status == 0
    assert "The price of protection" not in out
    assert "time ran out with no, shared and dedicated backups" in " ".join(out.split())
    assert "Try --time-limit 36." in out
