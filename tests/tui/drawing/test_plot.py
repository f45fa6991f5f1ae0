import pytest

from trunkline.core.result import Row
from trunkline.core.study.summary import Chart
from trunkline.tui.drawing.plot import Axis, chart_plot, iterations_plot, search_plot


def drawn(lines):
    """Each row of the plot itself, as its label and its marks."""
    return [line.plain.split("|") for line in lines if "|" in line.plain]


def search(*bounds):
    return [Row("search", at, at, low, low, high) for at, (low, high) in enumerate(bounds, 1)]


def test_negative_duals_do_not_flatten_the_plot(published):
    lines = iterations_plot(published.history, 100, 60, 12, False)
    labels = [label.strip() for label, _ in drawn(lines)]
    assert labels == ["400,000", "", "300,000", "", "200,000", "", "100,000", "", "0"]
    assert lines[-2].plain.split() == ["0", "20", "40", "60", "80", "100"]
    assert lines[-1].plain.endswith("iteration")


@pytest.mark.parametrize("size", [(28, 9), (28, 17), (68, 14)])
@pytest.mark.parametrize("gap", [0.6, 0.06, 0.005, 0.00002])
@pytest.mark.parametrize("cost", [0.37, 268541])
def test_the_two_bounds_are_apart_at_any_gap(size, gap, cost):
    rows = search((0.1 * cost, 3 * cost), ((1 - gap) * cost, cost))
    plot = drawn(search_plot(rows, 5, *size, False))
    ends = [marks[-1:] if len(label + marks) == size[0] - 1 else "" for label, marks in plot]
    assert ends.index("+") - ends.index("#") >= 2
    labels = [label for label, _ in plot if label.strip()]
    assert len(set(labels)) == len(labels) >= 2


@pytest.mark.parametrize("bounds", [[(0, 0)], [(5, 5)], [(1, 9), (5, 5)], [(0, None)]])
def test_a_closed_gap_or_no_design_can_be_drawn(bounds):
    assert any(marks for _, marks in drawn(search_plot(search(*bounds), 3, 40, 12, False)))


def test_ticks_are_round_and_within_the_axis():
    assert list(Axis(267_300, 269_200).ticks(3).values()) == [
        "267,500",
        "268,000",
        "268,500",
        "269,000",
    ]
    assert list(Axis(0, 0.3).ticks(2).values()) == ["0.0", "0.1", "0.2", "0.3"]


def test_a_chart_of_one_point_is_plain_ascii():
    lines = chart_plot(Chart("", {"a": [(6, 0.5)]}), 40, 12, False)
    assert all(line.plain.isascii() for line in lines)
    assert lines[-2].plain.strip() == "6"
