"""The sample tender is read as its cells say. They are reckoned here without the reader."""

from collections import Counter
from pathlib import Path

import openpyxl
import pytest

from trunkline.core import load
from trunkline.core.pricing.contracts import exit_fee
from trunkline.tui.samples import sample_path


@pytest.fixture(scope="module")
def tender():
    return load(sample_path("tender.xlsx"))


def rows(sheet, first):
    book = openpyxl.load_workbook(sample_path("tender.xlsx"))
    return book[sheet].iter_rows(min_row=first, values_only=True)


def megabits(speed):
    return int(speed[:-1]) * {"M": 1, "G": 1000}[speed[-1]]


def ends(problem, link):
    return frozenset(
        problem.sites[i].name for i in (link.a, link.b) if not problem.sites[i].network
    )


def bids():
    for a, b, speed, *prices, once in rows("Example Telecom", 4):
        for price, term in zip(prices, (12, 36, 60), strict=True):
            yield frozenset((a, b)), "Example Telecom", megabits(speed), price, once, term
    for a, b, *prices, term, once, building in rows("Sample Fibre", 4):
        for price, size in zip(prices, (1000, 10_000), strict=True):
            if price != "No bid":
                yield frozenset((a, b)), "Sample Fibre", size, price, once + building, term
    for site, _, speed, price, once, term in rows("Demo Networks", 4):
        yield frozenset((site,)), "Demo Networks", megabits(speed), price, once, term


def test_every_bid_is_a_quote(tender):
    quotes = Counter(
        (ends(tender, link), q.carrier, q.capacity, q.monthly, q.one_off, q.term)
        for link in tender.links
        for q in link.quotes
    )
    assert quotes == Counter(bids())


def test_every_active_circuit_has_its_committed_rate_and_its_fee(tender):
    wanted = {}
    for name, _, a, b, _, committed, rent, status, end, share in rows("Inventory", 2):
        months = max(12 * (end.year - 2027) + end.month - 1, 0)
        if status == "Active":
            wanted[name] = frozenset((a, b)), megabits(committed), rent, share * rent * months
    assert wanted == {
        held.reference: (ends(tender, link), held.capacity, held.monthly, exit_fee(tender, held))
        for link in tender.links
        for held in link.existing
    }


def test_inspect_keeps_a_sheets_notes_together(command):
    shown = command("inspect", str(sample_path("tender.xlsx")))[1]
    assert "Inventory is taken to hold circuits in service.\n  - 1 row left out" in shown
    assert shown.count("note: ") == 5
    assert "status          'Status'" in shown
    assert "cancel_share    'Early termination'" in shown
    assert "'Port speed'\n" in shown


def test_what_was_left_out_reaches_a_study_and_its_failures(command, one_process):
    quick = ("--budget", "1", "--engine", "python", "--workers", "1", "-o", "plans")
    flags = ("--growth", "1", "--carriers", "separate", *quick)
    assert command("study", str(sample_path("tender.xlsx")), *flags)[0] == 0
    for name in ("study.html", "tables.csv"):
        assert "1 Ceased" in Path("plans", name).read_text()
    _, shown, notes = command("failures", str(next(Path("plans/cells").iterdir())), "--all")
    assert "1 Ceased" in notes
    assert "link Paris - Lyon (1/" in shown
