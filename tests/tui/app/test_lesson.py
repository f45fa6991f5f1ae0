from driving import screen_text, see

from trunkline.core import Settings, load
from trunkline.tui.app import lesson
from trunkline.tui.app.application import TrunklineApp
from trunkline.tui.app.lesson import PARTS, Lesson
from trunkline.tui.samples import sample_path

TITLES = ["Route each pair", "Choose circuits", "Find the overloads", "Repair.", "Take the step"]


async def test_stepping_back_and_forth_shows_the_same_slides():
    app = TrunklineApp(demo=True)
    async with app.run_test() as pilot:
        slides = [await see(pilot, "Iteration 1 of 100", "Price the links", "paused")]
        for title in [*TITLES, "Iteration 2 of 100"]:
            await pilot.press("space")
            slides.append(await see(pilot, title))
        assert "0.5 x (332936 - 0)" in slides[5]
        for title, slide in zip([*TITLES[::-1], "Price the links"], slides[-2::-1], strict=True):
            await pilot.press("left")
            assert await see(pilot, title) == slide
        await pilot.press("left")
        await pilot.pause()
        assert screen_text(app) == slides[0]


async def test_jumping_playing_and_the_saving_at_the_end():
    async with TrunklineApp(demo=True).run_test() as pilot:
        await see(pilot, "Iteration 1 of")
        await pilot.press("j", "end", "up", "enter", "space", "space")
        await see(pilot, "Iteration 99 of", "= 100152.66")
        await pilot.press("plus", "plus", "plus", "p")
        await see(pilot, "The published result", "63.5411 %", "paused")
        await pilot.press("enter")
        await see(pilot, "Stopped:")
        await pilot.press("enter")
        await see(pilot, "Saves 6159 (2.2 %) on the classic run's 274700")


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
