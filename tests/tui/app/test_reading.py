from pathlib import Path

import pytest
from driving import finish_work, press, resize, see

from trunkline.core.formats.inspection import inspect
from trunkline.core.formats.options import ReadOptions
from trunkline.core.formats.reading import open_with
from trunkline.tui.app.application import TrunklineApp
from trunkline.tui.app.reading_form import answered, questions_of
from trunkline.tui.app.source import Source

ENDS = "A end,B end,Speed"
FILES = {
    "demands": "from,to,traffic (Gbps)\nAsh,Elm,4\n",
    "quotes north": f"{ENDS},MRC,Zuschlag EUR\nAsh,Elm,10G,200,40\nAsh,Elm,40G,No bid,\n",
    "quotes south": f"{ENDS},MRC,Zuschlag EUR\nAsh,Elm,10G,300,50\n",
    "list": f"{ENDS},Price\nAsh,Elm,10G,190\n",
    "sheet": f"{ENDS},Price\nAsh,Elm,10G,180\n",
}


@pytest.fixture(autouse=True)
def plan():
    Path("plan").mkdir()
    for name, text in FILES.items():
        Path("plan", f"{name}.csv").write_text(text)


def prices(options):
    return sorted(quote.monthly for quote in open_with("plan", options).links[0].quotes)


def answering(*answers):
    options = ReadOptions()
    for sheet, field, answer in answers:
        (table,) = (table for table in inspect("plan", options).tables if table.name == sheet)
        assert answer in questions_of(table)[field]
        options = answered(options, table, field, answer)
    return options


def test_each_sheet_of_quotes_is_settled_on_its_own():
    options = answering(
        ("list", "role", "quotes"),
        ("sheet", "role", "quotes"),
        ("quotes north", "column-4", "add to monthly"),
        ("quotes south", "column-4", "ignored"),
        ("quotes south", "unit-3", "per year"),
    )
    assert prices(options) == [25, 180, 190, 240]


def test_the_order_of_a_date_is_its_unit():
    held = "from,to,speed,MRC,Contract end\nAsh,Elm,1G,90,01/07/2099\n"
    Path("plan/existing.csv").write_text(held)
    options = answering(
        *((name, "role", "ignored") for name in FILES if name != "demands"),
        ("existing", "unit-4", "dmy"),
    )
    assert open_with("plan", options).links[0].existing[0].ends.month == 7


@pytest.mark.parametrize(
    ("sheet", "field", "answer"),
    [
        ("list", "role", "ignored"),
        ("list", "role", "existing"),
        ("quotes north", "column-4", "ignored"),
        ("quotes north", "column-4", "one_off"),
    ],
)
def test_an_answer_can_be_taken_back(sheet, field, answer):
    assert answering((sheet, field, answer)) != ReadOptions()
    assert answering((sheet, field, answer), (sheet, field, "as found")) == ReadOptions()


async def test_a_footnote_is_settled_in_the_app():
    for name in ("list", "sheet", "quotes south"):
        Path("plan", f"{name}.csv").unlink()
    Path("plan/quotes north.csv").write_text(f"{FILES['list']}A 10% discount applies\n")
    async with TrunklineApp(None, Source(Path("plan"))).run_test() as pilot:
        await see(pilot, "1 question", "row 3", "left ignores it")
        await press(pilot, "left")
        await see(pilot, "< ignored", "Ready to open")


async def test_a_percentile_is_chosen_in_the_app():
    for name in ("list", "sheet", "quotes north", "quotes south"):
        Path("plan", f"{name}.csv").unlink()
    Path("plan/demands.csv").write_text("time,from,to,traffic\n1:00,Ash,Elm,987\n2:00,Ash,Elm,6\n")
    async with TrunklineApp(None, Source(Path("plan"))).run_test() as pilot:
        await see(pilot, "987")
        await press(pilot, "c", "5", "0", "enter")
        await finish_work(pilot)
        await press(pilot, "a")
        await see(pilot, "--percentile 50")


async def test_questions_are_settled_in_the_app_and_the_choices_saved():
    for name in ("sheet", "quotes south"):
        Path("plan", f"{name}.csv").unlink()
    async with TrunklineApp(None, Source(Path("plan"))).run_test() as pilot:
        await see(pilot, "1 question", "list ?", "left ignores it")
        await press(pilot, "left")
        await see(pilot, "< ignored", "quotes north ?")
        await press(pilot, "shift+tab")
        await see(pilot, "'Zuschlag EUR' speaks of money", "< ?")
        await press(pilot, "tab", "shift+tab", "left")
        await see(pilot, "Ready to open", "200")
        await press(pilot, "right", "right")
        await finish_work(pilot)
        above = await see(pilot, "add to monthly", "Ready to open", "240", "left out")
        await resize(pilot, 160, 40)
        beside = await see(pilot, "As understood")
        for screen, together in ((above, False), (beside, True)):
            title = next(line for line in screen.splitlines() if "In the file" in line)
            assert ("As understood" in title) == together
        await press(pilot, "w")
        await see(pilot, "Read with the choices saved in")
        assert prices(ReadOptions()) == [240]
        await press(pilot, "r")
        await see(pilot, "1 question", "--no-choices")
