import re
from itertools import pairwise, product

from driving import finish_work, press, see

from trunkline.core import Settings, load
from trunkline.tui.app import lesson
from trunkline.tui.app.application import TrunklineApp
from trunkline.tui.app.lesson import PARTS, Lesson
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
        slides = [await page(pilot, "The problem (1 of 3)", "paused")]
        titles = ["Why it is hard", "What a bound is", "Price the links", *TITLES]
        for title in titles:
            await press(pilot, "space")
            slides.append(await page(pilot, title))
        assert "upper 332936" in slides[2]
        assert "0.5 x (332936 - 0)" in slides[-1]
        for title, slide in zip(titles[-2::-1], slides[-2::-1], strict=False):
            await press(pilot, "left")
            await see(pilot, title, slide)
        await press(pilot, "left", "left")
        await see(pilot, slides[0])
        await press(pilot, *["n"] * 10, "g")
        await see(pilot, "Iteration 10 of", "Bounds so far")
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
            for sum_, printed in re.findall(r"= ([\d(][-+x/(). \d]*) = (-?[\d.]+)", line):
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


async def test_jumping_playing_and_the_saving_at_the_end():
    async with TrunklineApp(demo=True).run_test() as pilot:
        await see(pilot, "The problem")
        await press(pilot, "j", "end", "up", "enter", "space", "space")
        await see(pilot, "Iteration 99 of", "= 100152.66")
        await press(pilot, "+", "+", "+", "p")
        await see(pilot, "The published result", "63.5411 %", "paused")
        await press(pilot, "enter")
        await see(pilot, "Stopped:")
        await press(pilot, "enter")
        await see(pilot, "auto, going on from run 1", "274700  63.55 %")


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
