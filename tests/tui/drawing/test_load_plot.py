from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pytest
from problems import network

from trunkline.core.samples import Samples
from trunkline.tui.drawing.load_plot import Clock, load_plot


def drawn(times, rates, capacity=10, cap=0.7, braille=False):
    problem = network(["AB"], [("AB", 1)])
    samples = Samples(tuple(times), rates)
    clock = Clock.of(replace(problem, demands=(replace(problem.demands[0], samples=samples),)))
    return [line.plain for line in load_plot(clock, samples.filled, capacity, cap, 70, 14, braille)]


def every_five_minutes(count):
    return [str(datetime(2026, 4, 1) + timedelta(minutes=5 * n))[:16] for n in range(count)]


@pytest.mark.parametrize("count", [24, 8640])
def test_one_sample_over_the_cap_shows_among_any_number(count):
    rates, times = np.full(count, 4.0), every_five_minutes(count)
    assert "!" not in "".join(drawn(times, rates))
    rates[count // 2] = 9
    lines = drawn(times, rates)
    assert 34 <= lines[1].index("!") <= 38
    assert lines[0].endswith("=" * 60)
    assert lines[-2].split()[:2] + lines[-2].split()[-2:] == f"{times[0]} {times[-1]}".split()


def test_a_gap_is_blank_whether_its_rows_are_missing_or_empty_and_in_any_order():
    times, rates = every_five_minutes(30), [5.0] * 30
    missing = drawn(times[:10] + times[20:], rates[:20])
    assert missing[-4].split("|")[1].count(" ") in (21, 22, 23)
    assert drawn(times, rates[:10] + [np.nan] * 10 + rates[20:])[:-3] == missing[:-3]
    assert drawn(times[20:] + times[:10], rates[:20]) == missing


def test_a_low_load_fills_the_plot_and_names_the_capacity():
    lines = drawn(["night", "day"], [1, 2], capacity=1000)
    assert "capacity of 1,000" in lines[-1]
    assert "#" in lines[0]


@pytest.mark.parametrize("rates", [[0], [np.nan, np.nan], [np.nan, 3], [0, 0]])
def test_few_or_idle_samples_are_drawn(rates):
    assert len(drawn(every_five_minutes(len(rates)), rates, braille=True)) == 14
