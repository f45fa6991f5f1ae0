import csv
import json
import re
import zipfile
from dataclasses import replace
from datetime import datetime
from html import unescape
from pathlib import Path

import openpyxl
import pytest
from calendars import DIRECT, TOTAL, YEARS, growing, planned
from renewals import made

from trunkline.core import InputError, load, save
from trunkline.core.formats.reports import calendar_listings
from trunkline.core.formats.reports.calendar_tables import calendar_tables
from trunkline.core.formats.reports.calendar_words import commitments, late_warning
from trunkline.core.formats.reports.svg_timeline import draw_timeline
from trunkline.core.routing.feasibility import Routing

AWKWARD = "=1+1;<b>é,\\\r\nEND:VEVENT" + "日本" * 30


def text_of(result, name):
    return save(result, name)[0].read_bytes().decode("utf-8-sig")


def events_of(result):
    unfolded = text_of(result, "dates.ics").replace("\r\n ", "")
    found = re.findall(r"^BEGIN:VEVENT\r\n(.*?)^END:VEVENT\r\n", unfolded, re.DOTALL | re.MULTILINE)
    return [dict(line.split(":", 1) for line in event.splitlines()) for event in found]


def test_the_page():
    page = text_of(planned(), "plan.html")
    words = " ".join(unescape(re.sub(r"<[^>]*>", " ", page.split("<body>")[1])).split())
    order = [
        "Order 3 circuits and cancel 1, on 2 dates: 55,250 EUR over 36 months, 20.0 % less than",
        "Late: 1 circuit should have been ordered before 2027-01-01",
        "Year 1 2027-01-01 2027-12-31 13,200 50 13,250",
        "Total 2027-01-01 2029-12-31 54,000 1,250 55,250",
        "which run until 2031-01-01 at most. Their rent after it comes to 19,200 EUR",
        "Keeping today's network 36,000 1,000 -19,250 falls short by 2028-04-01",
        "North 2 0 0 20,400 19,200 39,600 Old 0 1 12,000 0 0 12,000",
        "Total 3 1 13,250 21,600 20,400 55,250",
        "order 2026-11-01 LATE South B - C 1 x 10G 36 mo assumed 100 50",
        "order 2027-11-01 North A - B 2 x 10G 36 mo 1,600 1,200",
        "cancel Old A - B 1 x 10G X-1 -1,000",
        "Timeline of the circuits",
        "Period 2 of 3 (2028-01-01 to 2028-12-31)",
        "A - B: cancel 1 x 10G, order 2 x 10G",
        "This is period 3 of 3",
    ]
    assert sorted(order, key=words.index) == order
    assert page.count('aria-label="Network map"') == 2  # nothing changes in the third
    bars = re.findall(r'<title>([^<]*)</title><rect x="([\d.]+)" y="(\d+)" width="([\d.]+)"', page)
    (old, start, row, length), (new, then, same_row, longer) = bars[1:]
    assert (old, new, row) == ("1 x 10G, Old X-1", "2 x 10G, North", same_row)
    assert float(then) == pytest.approx(float(start) + float(length), abs=0.2)
    assert float(longer) == pytest.approx(2 * float(length), abs=0.2)


def test_the_workbook_has_true_dates_and_a_chart():
    book = openpyxl.load_workbook(save(planned(), "plan.xlsx")[0])
    assert [row[5] for row in book["spend"].values][1:] == YEARS
    assert list(book["actions"].values)[1][1:5] == (
        *(datetime(2027, 1, 1), datetime(2026, 11, 1)),
        *("late", "order"),
    )
    assert ("spend over the term", TOTAL, "EUR") in book["summary"].values
    assert [row[-3:] for row in book["circuits"].values][1:3] == [(1, None, None), (None, 2, 2)]
    chart = zipfile.ZipFile("plan.xlsx").read("xl/charts/chart1.xml").decode()
    assert {"$D$2:$D$4", "$E$2:$E$4"} < set(re.findall(r"'spend'!([^<]*)", chart))


def test_an_order_with_no_term_binds_for_the_plans():
    first, *others = growing().links
    first = replace(first, quotes=(replace(first.quotes[0], term=None),))
    words = commitments(planned(replace(growing(), links=(first, *others))))
    assert "19,200 EUR, and is not counted. For 2 of them no term is given, so 36 months" in words


def test_one_circuit_is_spoken_of_as_one():
    result = planned(growing(yearly_growth=0))
    assert "it arrives on 2027-03-01" in late_warning(result)
    assert "depends on it until it is in service" in late_warning(result)
    assert "1 new circuit, which runs until 2031-01-01. Its rent" in commitments(result)


@pytest.mark.parametrize(
    ("term", "periods", "dates"),
    [
        (30, 6, ["2027-01", "2027-11", "2028-09"]),
        (36, 36, ["2027-01", "2028-01", "2029-01"]),
        (24, 8, ["2027-01", "2027-07", "2028-01", "2028-07"]),
    ],
)
def test_the_timeline_is_dated_where_periods_begin(term, periods, dates):
    (figure,) = draw_timeline(planned(growing(term_months=term, periods=periods, yearly_growth=0)))
    assert re.findall(r">(\d{4}-\d\d)-01<", figure) == dates


def test_the_chart_says_that_its_last_year_is_short():
    page = text_of(planned(growing(term_months=30, yearly_growth=0)), "plan.html")
    assert re.findall(r">(Year [^<]*)</text>", page) == ["Year 1", "Year 2", "Year 3 (6 mo)"]


def test_a_year_may_end_inside_a_period():
    grid = calendar_listings.spend_grid(planned(growing(term_months=40, periods=5)))
    assert [row[1] for row in grid[1:5]] == [f"{year}-01-01" for year in range(2027, 2031)]
    assert grid[4][2:5] == ("2030-04-30", 4 * 1700, 0)


def test_later_periods_list_only_the_routes_and_metrics_that_change():
    moved = planned(routes=[DIRECT, DIRECT, Routing([(2, 1), (1,)], [(), ()])])
    rows = [(row[0], row[4], row[5]) for row in calendar_tables(moved)["routes"][1:]]
    assert rows == [(1, 9.6, "A > B"), (1, 1.2, "B > C"), (3, 13.824, "A > C > B")]
    metrics = [{0: (n, None), 1: (5, 7)} for n in (3, 3, 2)]
    grid = calendar_listings.metrics_grid(planned(growing(routing="metric"), metrics))
    assert [row[:2] for row in grid[1:]] == [
        ("2027-01-01", "A - B"),
        ("2027-01-01", "B - C"),
        ("2029-01-01", "A - B"),
    ]
    assert grid[-1][2:] == ("3", "2")


def test_its_csv_files_do_not_change_the_problem_beside_them():
    save(growing(), "folder")
    before = load("folder")
    assert len(save(planned(), "folder/plan.csv")) == 8
    assert load("folder") == before


def test_geojson_has_each_periods_links():
    features = json.loads(text_of(planned(), "plan.geojson"))["features"]
    own = [f["properties"] for f in features if f["properties"].get("id") == "1"]
    assert [(k["period"], k["last_day"], k["circuits"], k["change"]) for k in own] == [
        (1, "2027-12-31", "1 x 10G", "kept"),
        (2, "2028-12-31", "2 x 10G", "changed"),
        (3, "2029-12-31", "2 x 10G", "kept"),
    ]


def test_the_dates_to_act_on():
    events = events_of(planned())
    assert [(event["DTSTART;VALUE=DATE"], event["SUMMARY"]) for event in events] == [
        ("20270101", "LATE: Order 1 circuit from South (problem)"),
        ("20270101", "Set the routes of 2 demands (problem)"),
        ("20271101", "Order 2 circuits from North (problem)"),
        ("20280101", "Cancel 1 circuit with Old (problem)"),
        ("20291231", "The network plan ends (problem)"),
    ]
    assert events[3]["DESCRIPTION"].endswith(r"\nA - B: 1 x 10G\, X-1\, 1\,000 EUR a month")
    uids = [event["UID"] for event in events]
    assert uids == [event["UID"] for event in events_of(planned(growing(yearly_growth=0.21)))]
    others = {event["UID"] for event in events_of(planned(replace(growing(), name="other")))}
    assert len({*uids, *others}) == 10
    with pytest.raises(InputError, match="--periods makes one"):
        save(made(), "dates.ics")


def test_names_stay_text():
    result = planned(replace(growing(AWKWARD, AWKWARD + "2"), name=AWKWARD, currency=AWKWARD))
    page = text_of(result, "plan.html")
    assert "<b>é" not in page
    assert "&lt;b&gt;é" in page
    assert len(events := events_of(result)) == 5
    assert r"from =1+1\;<b>é\,\\\\r\\nEND:VEVENT日本" in events[2]["SUMMARY"]
    lines = Path("dates.ics").read_bytes().split(b"\r\n")
    assert max(len(line.decode().encode()) for line in lines) == 75
    cells = [
        cell for row in csv.reader(text_of(result, "plan.csv").splitlines(True)) for cell in row
    ]
    assert f"'{AWKWARD}" in cells
    book = openpyxl.load_workbook(save(result, "plan.xlsx")[0])
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)
