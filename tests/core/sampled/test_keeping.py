"""Samples survive saving, growth and editing, and are shown wherever links are."""

import json
import math
import pickle
from dataclasses import replace
from pathlib import Path

import pytest

from trunkline.core import (
    InputError,
    Samples,
    audit,
    load,
    load_result,
    loads_over_time,
    save,
    solve,
    tune,
    verify,
)
from trunkline.core.editing import edits
from trunkline.core.editing.closing import closing
from trunkline.core.formats.tables.series import stored
from trunkline.core.formats.writing import saving_notes
from trunkline.core.routing.rules import Hazard

TABLES = {
    "demands": "time,from,to,traffic\n"
    + "".join(f"{hour}:00,A,B,{9 if hour == 2 else 0.5}\n" for hour in range(20))
    + "".join(f"{hour}:00,A,C,{9 if hour == 14 else 1}\n" for hour in range(1, 20)),
    "links": "from,to,distance,installed\nA,B,200,10\nB,C,300,10\n",
    "circuits": "name,capacity,fixed_cost\n10,10,100\n",
}


@pytest.fixture
def peaks():
    Path("in").mkdir()
    for name, text in TABLES.items():
        Path("in", f"{name}.csv").write_text(text)
    return load("in")


@pytest.fixture
def problem(peaks):
    return replace(peaks, sizing="samples")


def samples(problem):
    return [demand.scaled_samples for demand in problem.demands]


@pytest.mark.parametrize("target", ["plan.json", "plan", "plan.xlsx"])
def test_samples_survive_growth_edits_and_saving(problem, target):
    steady = replace(problem.demands[0], id="x", volume=2, samples=None)
    twin = replace(problem.demands[1], id="y", volume=3)
    changed = edits.with_demand(edits.with_demand(problem, None, steady), None, twin).scaled(1.1)
    save(changed, target)
    again = load(target)
    assert (again, samples(again)) == (changed, samples(changed))
    assert again.demands[3].scaled_samples.rates[13:15] == pytest.approx([1.1 / 3, 3.3])
    assert math.isnan(again.demands[1].samples.rates[0])
    assert samples(load("in", demands=target)) == samples(changed)


def test_samples_follow_their_demands(problem):
    assert samples(edits.without_demands(problem, {0})) == samples(problem)[1:]
    assert samples(edits.without_sites(problem, {2})) == samples(problem)[:1]
    assert samples(closing(problem, 2, 1)) == samples(problem)
    again = pickle.loads(pickle.dumps(problem))
    assert again == problem
    assert again.demands[0].samples.times is again.demands[1].samples.times


def test_samples_tell_problems_apart_only_if_they_size_links(problem):
    first, second = problem.demands
    other = replace(problem, demands=(replace(first, samples=second.samples), second))
    assert other != problem
    assert replace(other, sizing="peaks") == problem.without_samples()
    with pytest.raises(InputError, match="other times"):
        replace(problem, demands=(replace(first, samples=Samples(("noon",), [9])), second))


def test_a_saved_problem_takes_another_percentile(peaks):
    save(load("in", percentile=95).scaled(2), "low.json")
    assert [d.volume for d in load("low.json").demands] == [1, 18]
    assert samples(load("low.json", percentile=100)) == samples(peaks.scaled(2))
    with pytest.raises(InputError, match="cannot go with --percentile"):
        replace(load("low.json"), sizing="samples")


def test_saved_tables_may_be_edited(problem):
    save(problem, "plan")
    demands, table = Path("plan/demands.csv"), Path("plan/samples.csv")
    header, _, second = demands.read_text().splitlines()
    demands.write_text(f"{header}\n{second.replace(',9,', ',18,')}\n")
    table.write_text(table.read_text().replace(",", ";").replace(".", ","))
    assert samples(again := load("plan")) == samples(problem.scaled(2))[1:]
    assert all(words in " ".join(again.notes) for words in ("are not used", "are scaled"))
    table.write_text(table.read_text().replace("0,5", "half"))
    with pytest.raises(InputError, match="row 2: the sample 'half' is no number"):
        load("plan")


def test_a_format_without_room_says_so(peaks, problem, monkeypatch):
    monkeypatch.setattr(stored, "_MOST_IN_A_WORKBOOK", 10)
    assert not load(save(peaks, "plan.xlsx")[0]).times
    assert "not its samples" in saving_notes(peaks, Path("plan.xlsx"))[0]
    for target in ("plan.xlsx", "plan.csv", "plan.dat", "plan.graph", "plan.lp", "plan.mps"):
        with pytest.raises(InputError, match="samples"):
            save(problem, target)


def test_what_cannot_size_by_samples_says_so(problem):
    for method in ("exact", "classic"):
        with pytest.raises(InputError, match=f"the {method} method does not size by samples"):
            solve(problem, method=method)
    with pytest.raises(InputError, match="not by samples"):
        tune(problem)
    with pytest.raises(InputError, match="split routing cannot be sized by samples"):
        replace(problem, routing="split")


def test_sized_for_the_peaks_a_result_is_laid_out_as_without_samples(peaks):
    result = solve(peaks, method="classic")
    bare = replace(result, problem=peaks.without_samples())
    files = zip(save(result, "one.csv"), save(bare, "other.csv"), strict=True)
    assert all(one.read_bytes() == other.read_bytes() for one, other in files)


def test_a_result_warns_where_much_was_not_measured(problem):
    first, second = problem.demands
    rare = Samples(problem.times, [9] * 10 + [math.nan] * 10)
    result = solve(
        replace(problem, demands=(replace(first, samples=rare), second)), budget=1, engine="python"
    )
    assert any(note.startswith("28 % of the samples") for note in result.notes)


def test_a_result_says_when_each_link_is_busiest(problem):
    result = solve(problem, budget=1, engine="python")
    for file in (*save(result, "plan.html"), save(result, "plan.csv")[1]):
        assert "14:00" in file.read_text()
    (file,) = save(result, "plan.json")
    assert load_result(file).design == result.design
    assert [link["busiest"] for link in json.loads(file.read_text())["links"]] == ["2:00", "14:00"]
    file.write_text(file.read_text().replace('"busiest": "14:00"', '"busiest": "3:00"'))
    with pytest.raises(InputError, match="it is busiest at 14:00, not 3:00"):
        verify(problem, file)


@pytest.mark.parametrize(
    ("flags", "load_"), [("", 18), ("--sizing samples", 10), ("--percentile 50", 1.5)]
)
@pytest.mark.usefixtures("peaks")
def test_an_audit_has_each_links_peak_and_percentile(flags, load_, command):
    _, text, _ = command("audit", "in", *flags.split(), "-o", "audit.json", "-o", "audit.html")
    link = json.loads(Path("audit.json").read_text())["links"][0]
    figures = [link[name] for name in ("load", "peak", "peak_time", "percentile_95")]
    assert figures == [load_, 10, "2:00", 9.5]
    assert all("95th percentile" in shown for shown in (text, Path("audit.html").read_text()))


def test_loads_over_time_in_a_failure(problem):
    for item in (audit(problem), solve(problem, budget=1, engine="python")):
        assert loads_over_time(item)[0].load[:3].tolist() == [0.5, 1.5, 10]
        assert loads_over_time(item, Hazard("link", 1))[0].load[:3].tolist() == [0.5, 0.5, 9]
