from pathlib import Path

import pytest
from workbooks import ods_cell, ods_number, ods_parts, xlsx_parts, zipped

from trunkline.core import InputError, load
from trunkline.core.formats.source import Reading
from trunkline.core.formats.tables.sheet import Broken
from trunkline.core.formats.tables.workbook import read_workbook

BY_SIZE = '[>=1000]0.0," Gbps";0" Mbps"'


def cells_of(parts):
    return read_workbook(zipped(parts), "plan", Reading())[0].rows[0][1]


def styled(value, style=1):
    return f'<c s="{style}"><v>{value}</v></c>'


def plan(formats, *, traffic=4, monthly=200, dearer=900, heading="monthly", cap=None):
    sheets = {
        "demands": [["from", "to", "traffic (Mbps)"], ["A", "B", traffic]],
        "quotes": [
            ["from", "to", "capacity", heading],
            ["A", "B", "10G", monthly],
            ["A", "B", "40G", dearer],
        ],
        "links": [["from", "to", "max utilisation (%)"], ["A", "B", cap]],
    }
    Path("plan.xlsx").write_bytes(zipped(xlsx_parts(sheets, formats=formats)))
    return load("plan.xlsx")


@pytest.mark.parametrize(
    ("code", "shown", "value", "unit"),
    [
        ('#,##0 "km"', "2,500,000 km", 2_500_000, "km"),
        ('0.0,,\\ "Mbit/s"', "2,5 Mbit/s", 2.5, "Mbit/s"),
        ("0,\\k\\b\\p\\s_)", "2 500kbps", 2500, "kbps"),
        ("[$€-407] #,##0.00", "€ 2.500.000,00", 2_500_000, "€"),
        ('"$"#,##0" per year";[Red]("$"#,##0)', "$2,500,000 per year", 2_500_000, "$ per year"),
        ('_-* #,##0\\ "zł"_-;-* #,##0_-;_-* "-"_-;_-@_-', " 2 500 000 zł ", 2_500_000, "PLN"),
        ('#,##0\\ "Ft"', "2 500 000 Ft", 2_500_000, "HUF"),
        ("[$$-1009]#,##0", "C$2,500,000", 2_500_000, "CAD"),
        ('£0.0,,"M"', "£2.5M", 2_500_000, "£"),
        ('0" a;b"', "2500000 a;b", 2_500_000, "a;b"),
        ("0%", "250000000%", 250_000_000, "%"),
        ('0"%"', "2500000%", 2_500_000, "%"),
        (BY_SIZE, "2500.0 Gbps", 2500, "Gbps"),
        ('[<1000]0" M";[<1e7]0," G";0,," T"', "2500 G", 2500, "G"),
        ("0.00E+00", "2.50E+06", 2_500_000, ""),
    ],
)
def test_a_unit_that_a_format_shows_belongs_to_the_number(code, shown, value, unit):
    (xlsx,) = cells_of(xlsx_parts({"s": [[styled(2_500_000)]]}, formats=[code]))
    (ods,) = cells_of(ods_parts({"s": [[ods_number(2_500_000, shown)]]}))
    assert (xlsx.value, xlsx.unit) == (ods.value, ods.unit) == (value, unit)


@pytest.mark.parametrize(
    ("code", "stored", "traffic"),
    [(BY_SIZE, 2500, 2500), (BY_SIZE, 400, 400), ('0.0,"K"', 8000, 8000)],
)
def test_traffic_is_what_its_format_shows(code, stored, traffic):
    problem = plan([code], traffic=styled(stored))
    assert problem.traffic / problem.links[0].quotes[0].capacity == pytest.approx(traffic / 10_000)


@pytest.mark.parametrize(
    ("code", "heading", "monthly"),
    [
        ('#,##0 "€/year"', "monthly", 100),
        ('#,##0 "Ft"', "monthly", 1200),
        ('0.0,"k€"', "monthly", 1200),
        ('"$"0.0,"K"', "monthly", 1200),
        ("0.0,", "monthly (k EUR)", 1200),
        ('0.0,"K"', "monthly (k EUR)", 1200),
    ],
)
def test_a_price_is_what_its_format_shows(code, heading, monthly):
    problem = plan([code], monthly=styled(1200), dearer=styled(9000), heading=heading)
    assert problem.links[0].quotes[0].monthly == monthly


@pytest.mark.parametrize(("code", "stored"), [("0%", 0.7), ('0"%"', 70), ("0.00", 0.7)])
def test_a_share_is_what_its_format_shows(code, stored):
    assert plan([code], cap=styled(stored)).links[0].max_utilisation == 0.7


@pytest.mark.parametrize(
    ("formats", "cells", "words"),
    [
        (["0 [$EUR]", "0 [$PLN]"], {"monthly": styled(1), "dearer": styled(2, 2)}, "EUR and PLN"),
        (["0.0,"], {"traffic": styled(2500)}, "stored as 2500 but shown as 2.5"),
        (["0%"], {"traffic": styled(0.4)}, "traffic '40%'"),
        (["0%"], {"cap": styled(1.1)}, "not 110 %"),
    ],
)
def test_a_format_that_is_wrong_or_in_doubt_is_refused(formats, cells, words):
    with pytest.raises(InputError, match=words):
        plan(formats, **cells)


def test_built_in_formats_give_dates_in_iso_order_and_no_currency():
    cells = [*(styled(46082, style) for style in (1, 2, 3)), styled(46082.5)]
    cells.append('<c t="d"><v>2026-03-01T00:00:00Z</v></c>')
    parts = xlsx_parts({"s": [cells]})
    styles = "".join(f'<xf numFmtId="{number}"/>' for number in (14, 31, 7))
    parts["xl/styles.xml"] = parts["xl/styles.xml"].replace("<xf/>", f"<xf/>{styles}")
    found = cells_of(parts)
    assert found == ["2026-03-01", "2026-03-01", "46082", "2026-03-01 12:00:00", "2026-03-01"]
    assert found[2].unit == ""
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace("Pr/>", 'Pr date1904="1"/>', 1)
    assert cells_of(parts)[0] == "2030-03-02"
    date = ods_cell('office:value-type="date" office:date-value="2026-03-01T00:00:00"', "1/3/26")
    assert cells_of(ods_parts({"s": [[date]]})) == ["2026-03-01"]


ODS_STYLES = """
<number:number-style style:name="big"><number:number number:display-factor="1000"/>
 <number:text> Gbps</number:text></number:number-style>
<number:number-style style:name="speed"><number:number/><number:text> Mbps</number:text>
 <style:map style:condition="value()&gt;=1000" style:apply-style-name="big"/></number:number-style>
<number:currency-style style:name="price"><number:currency-symbol>€</number:currency-symbol>
 <number:number number:grouping="true"/><number:text>/year</number:text></number:currency-style>
<number:percentage-style style:name="share"><number:number/><number:text> %</number:text>
</number:percentage-style>
<style:style style:family="table-cell" style:name="heir" style:parent-style-name="speed"/>
""" + "".join(
    f'<style:style style:family="table-cell" style:name="{name}" style:data-style-name="{name}"/>'
    for name in ("speed", "price", "share")
)


def test_an_ods_number_has_the_data_style_of_its_cell_or_column():
    given = [(2500, "heir"), (400, "speed"), (0.07, "share")]
    cells = [ods_number(value, None, f'table:style-name="{style}"') for value, style in given]
    parts = ods_parts({"s": [[ods_number(1200, "1.200"), *cells, 5]]}, styles=ODS_STYLES)
    column = '<table:table-column table:default-cell-style-name="price"/><table:table-row'
    parts["content.xml"] = parts["content.xml"].replace("<table:table-row", column, 1)
    assert [(cell.value, cell.unit) for cell in cells_of(parts)] == [
        (1200, "€ /year"),
        (2.5, "Gbps"),
        (400, "Mbps"),
        (7, "%"),
        (5, ""),
    ]


def test_without_a_style_a_point_before_three_digits_needs_another_cell_to_settle_it():
    doubtful, telling = ods_number(2500, "2.500 Gbps"), ods_number(400, "0.400 Gbps")
    assert [cell.value for cell in cells_of(ods_parts({"s": [[doubtful, telling]]}))] == [2.5, 0.4]
    assert isinstance(cells_of(ods_parts({"s": [[doubtful]]}))[0], Broken)
