"""The command `tune`."""

import json

import pytest
from routed import ring

from trunkline.core import Tuner, audit, load, save
from trunkline.core.tariff import NO_PRICES
from trunkline.core.tuning.annealer import Annealer
from trunkline.core.tuning.parameters import Parameters

QUICK = ("--budget", 1, "--engine", "python")


@pytest.fixture(autouse=True)
def network(monkeypatch):
    monkeypatch.setattr(Tuner, "parameters", Parameters(slice_work=300, budget_work=9000))
    save(ring().with_tariff(NO_PRICES), "ring.json")


@pytest.mark.parametrize("target", ["out.json", "out.xlsx", "out", "out.graph"])
def test_the_saved_problem_has_the_new_metrics(command, target):
    status, out, _ = command("tune", "ring.json", "--json", "-o", target, *QUICK)
    data = json.loads(out)
    assert status == 0
    assert [data[n] for n in ("before", "max_utilisation", "lower_bound")] == [0.9, 0.8, 0.65]
    assert [list(change) for change in data["changes"]] == [["link", "from", "to", "old", "new"]]
    assert audit(load(target)).max_utilisation == pytest.approx(0.8)


def test_growth_and_failures_bear_on_the_tuning_and_not_on_the_file(command):
    _, out, _ = command("tune", "ring.json", "--protect", "--growth", 2, "-o", "out.json", *QUICK)
    assert "in any single failure stays at 260.0 %" in out
    assert "it needs more capacity" in out
    assert load("out.json") == load("ring.json")


def test_an_interruption_keeps_the_best(command, monkeypatch):
    anneal = Annealer.anneal

    def interrupted(self, *schedule):
        if self.best[0] < 0.85:
            raise KeyboardInterrupt
        anneal(self, *schedule)

    monkeypatch.setattr(Annealer, "anneal", interrupted)
    status, out, _ = command("tune", "ring.json", "-o", "out.json", *QUICK)
    assert status == 130
    assert "Changing 1 metric takes the highest utilisation from 90.0 % to 80.0 %" in out
    assert audit(load("out.json")).max_utilisation == pytest.approx(0.8)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["-o", "ring.json"], "this is an input"),
        (["-o", "out.html"], "a problem is saved as"),
        (["--changes", "-1"], "changes must be a whole number"),
        (["--split"], "unrecognized"),
    ],
)
def test_refusals(command, flags, message):
    status, _, err = command("tune", "ring.json", *flags)
    assert (status, message in err) == (2, True)
