import re
from dataclasses import replace
from itertools import pairwise, product

from brief import set_rounds
from driving import finish_work, press, see

from trunkline.core import Run, Settings, load
from trunkline.core.result import Progress
from trunkline.tui.app import background_run, conjecture, lesson
from trunkline.tui.app.application import TrunklineApp
from trunkline.tui.app.lesson import PARTS, Lesson
from trunkline.tui.app.method_pages import Findings, conjecture_sheet
from trunkline.tui.samples import sample_path

TITLES = ["Route each pair", "Choose circuits", "Find the overloads", "Repair.", "Take the step"]


async def page(pilot, *texts):
    """The screen once it has these texts and has stopped changing."""
    await finish_work(pilot)
    last, now = None, await see(pilot, *texts)
    while now != last:
        last, now = now, await see(pilot, *texts)
    return now


async def test_the_demo_opens_with_the_problem_and_steps_back_and_forth():
    app = TrunklineApp(demo=True)
    async with app.run_test() as pilot:
        slides = [await page(pilot, "The problem (1 of 4)", "paused")]
        titles = ["Why it is hard", "What a bound is", "RELAXED", "Price the links", *TITLES]
        for title in titles:
            await press(pilot, "space")
            slides.append(await page(pilot, title))
        assert "Upper bound 332,936" in slides[2]
        assert "make it highest." in " ".join(slides[3].split())  # all of the page fits
        assert "0.5 x (332,936 - 0)" in slides[-1]
        for title, slide in zip(titles[-2::-1], slides[-2::-1], strict=False):
            await press(pilot, "left")
            await see(pilot, title, slide)
        await press(pilot, "left", "left")
        await see(pilot, slides[0])
        await press(pilot, *["n"] * 10, "g")
        await see(pilot, "Iteration 10 of", "Cost by iteration")
        await press(pilot, "down", "down")
        link = app.screen.query_one("#figures-table").rows[1][0]
        await see(pilot, f"{link}: U = ")
        await press(pilot, "space", "space")
        await see(pilot, "Iteration 10 of", "routing + all values")


def test_every_printed_sum_comes_out_on_a_calculator(published):
    replay, checked = Lesson(published.problem, published.settings), 0
    for number, part in product(range(1, 101, 3), range(len(PARTS))):
        slide = replay.slide(number, part)
        for line in {line for row in range(len(slide.rows)) for line in slide.lines(row)}:
            for sum_, printed in re.findall(
                r"= ([\d(][-+x/(). \d]*) = (-?[\d.]+)", line.replace(",", "")
            ):
                decimals = max(len(printed.partition(".")[2]), 2)
                assert round(eval(sum_.replace("x", "*")), decimals) == float(printed), line
                checked += 1
    assert checked > 2000


def test_each_bound_moves_in_the_part_that_works_it_out(published):
    replay = Lesson(published.problem, published.settings)
    bounds = [replay.slide(n, part).bounds for n in range(1, 101) for part in range(len(PARTS))]
    for at, (was, now) in enumerate(pairwise(bounds), 1):
        assert now[0] == was[0] or (now[0] > was[0] and PARTS[at % len(PARTS)] == "Circuits")
        assert now[1] == was[1] or (now[1] < was[1] and PARTS[at % len(PARTS)] == "Repair")
    assert bounds[-1] == (published.lower_bound, published.cost)
    assert "a row later" in replay.slide(10, PARTS.index("Repair")).lines(0)[-1]


def test_a_value_is_printed_as_the_next_line_uses_it(published):
    replay = Lesson(published.problem, published.settings)
    for number in range(1, 100, 3):
        slide = replay.slide(number, PARTS.index("Step"))
        for row, (*_, new) in enumerate(slide.rows):
            _, step, link = slide.lines(row)
            assert f" + {step.split(' = ')[-1]} x " in link
            if new >= 1:
                assert float(link.split(" = ")[-1].replace(",", "")) == round(new, 2)
        routing = replay.slide(number, PARTS.index("Route")).formula[0].split(" = ")[-1]
        assert f"= {routing} + " in replay.slide(number, PARTS.index("Circuits")).formula[0]


async def test_jumping_hides_the_future_and_the_place_is_kept():
    app = TrunklineApp(demo=True)
    async with app.run_test(size=(120, 40)) as pilot:
        await see(pilot, "The problem")
        await press(pilot, "j", *"101", "enter", *"67", "backspace", "0", "enter")
        shown = await page(pilot, "Iteration 60 of", "68,610.75")
        assert "91,143.71" not in shown  # its dual is two parts away
        assert len(app.screen.query_one("#iterations").rows) == 59
        await press(pilot, "space", "space", "escape")
        app.action_demo()
        await see(pilot, "Iteration 60 of", "Choose circuits", "91,143.71")
        await press(pilot, "j", "end", "up", "enter")
        await see(pilot, "Iteration 59 of")
        await press(pilot, "a")
        await see(pilot, "The problem")


def long_enough(problem, settings, start):
    """One round finds the sample's optimum only by luck."""
    return Run(problem, replace(settings, budget=3, workers=1, engine="python"), start=start)


async def test_playing_to_the_end_the_conjecture_and_the_saving(monkeypatch):
    monkeypatch.setattr(conjecture, "_strongest_method", lambda: "auto")
    monkeypatch.setattr(background_run, "Run", long_enough)
    set_rounds(monkeypatch, short=False)
    async with TrunklineApp(demo=True, ascii_only=True).run_test() as pilot:
        await see(pilot, "The problem")
        await press(pilot, "j", *"100", "enter", "space", "space", "space", "p", "+", "+", "+")
        await see(pilot, "The published result", "63.5411 %", "paused")
        await press(pilot, "space")
        shown = await see(pilot, "worked out just now", "holds here", "branching.")
        figures = re.findall(r"(?:relaxation|at least|at most|design) +([\d,]{7})", shown)
        first, second, bound, best, thesis = (int(f.replace(",", "")) for f in figures)
        assert (first, best, thesis) == (100152, 268541, 274700)
        assert 2 * first < second < bound < best
        await press(pilot, "enter")
        await see(pilot, "Stopped:")
        await press(pilot, "enter")
        await see(pilot, "auto, going on from run 1", "274,700")


def test_the_optimum_is_named_only_when_it_is_proved(published):
    def comparison(bound):
        best = Progress("", 1, 1, published.design, bound, "all-routes")
        (panel,) = conjecture_sheet(published, Findings(200_000, best), 80).below
        return "".join(line.plain for line in panel.lines)

    assert "The optimum" in comparison(published.cost)
    assert "The optimum" not in comparison(published.cost - 1)


def test_a_long_run_is_replayed_when_it_cannot_all_be_kept(published, monkeypatch):
    monkeypatch.setattr(lesson, "_MOST_NUMBERS_KEPT", 0)
    replay = Lesson(published.problem, published.settings)
    for number in (50, 3, 100, 49):
        assert replay.iteration(number).relaxed.dual == published.history[number - 1].dual


def test_every_part_can_be_explained_on_a_real_network():
    replay = Lesson(load(sample_path("europe.xlsx")), Settings(iteration_limit=4))
    for number in range(1, 5):
        for part in range(len(PARTS)):
            slide = replay.slide(number, part)
            assert {len(row) for row in slide.rows} == {len(slide.header)}
    assert "No step is taken" in slide.sentence
