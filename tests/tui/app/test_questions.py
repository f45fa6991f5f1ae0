from driving import finish_work, press, see
from renewals import made

from trunkline.core.editing.closing import closed_sites
from trunkline.tui.app.application import TrunklineApp


async def test_a_buyers_questions_are_answered_side_by_side_and_open_as_results():
    app = TrunklineApp(made())
    async with app.run_test(size=(120, 40)) as pilot:
        await press(pilot, "a")
        await finish_work(pilot)
        await press(pilot, "down", "down")
        await see(pilot, "cost, with one-off charges spread", "without North", "+50.00")
        await see(pilot, "costs 50 EUR a month more than 'all carriers'")
        await press(pilot, "left", "enter", "c", "down", "b", "enter")
        await finish_work(pilot)
        await see(pilot, "Close C and move its traffic to B", "Today's bill", "1,400")
        await press(pilot, "enter")
        assert app.screen.result.cost == 600
    assert closed_sites(app.workspace.problem) == {2}
