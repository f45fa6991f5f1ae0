from pathlib import Path

import pytest
from workbooks import xlsx_parts, zipped

from trunkline.core import InputError, load, save

QUOTES = [["from", "to", "capacity", "monthly", "carrier"], ["Ash", "Elm", "10G", 200, "North"]]


@pytest.fixture(autouse=True)
def plan():
    Path("plan").mkdir()
    Path("plan/demands.csv").write_text("from,to,traffic (Gbps)\nAsh,Elm,4\n")
    Path("plan/north quotes.xlsx").write_bytes(zipped(xlsx_parts({"Sheet1": QUOTES})))


def test_a_carriers_workbook_is_read_with_the_tables_and_is_never_replaced(command):
    assert [quote.monthly for quote in load("plan").links[0].quotes] == [200]
    assert "is an input" in command("solve", "plan", "-o", "plan/north quotes.xlsx")[2]


def test_a_whole_problem_or_a_result_in_the_folder_is_no_part_of_it(command, short_rounds):
    problem = load("plan")
    save(problem, "plan/whole.xlsx")
    for _ in range(2):
        quick = ("--budget", 1, "--engine", "python", "--workers", 1)
        assert command("solve", "plan", *quick, "-o", "plan/answer.xlsx")[0] == 0
    again = load("plan")
    assert again == problem
    assert any("whole.xlsx is not used" in note for note in again.notes)


def test_a_workbook_that_cannot_be_read_stops_the_reading_unless_it_is_ignored():
    Path("plan/south.xlsx").write_bytes(zipped({"encrypted-package": ""}))
    with pytest.raises(InputError, match=r"password.*--ignore south\.xlsx"):
        load("plan")
    assert load("plan", ignore=["south.xlsx"]).traffic == 4


def test_a_failed_export_is_never_passed_over_in_silence():
    Path("plan/South.csv").touch()
    assert "plan/South.csv is empty." in load("plan").notes
    Path("plan/old inventory.csv").touch()
    with pytest.raises(InputError, match=r"inventory\.csv: the file is empty"):
        load("plan")
    assert load("plan", ignore=["old inventory"]).traffic == 4
