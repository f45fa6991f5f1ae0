from pathlib import Path

import pytest
from damage import assert_refusals_are_clear, damaged
from workbooks import ods_cell, ods_number, ods_parts, xlsx_parts, zipped

from trunkline.core import InputError, load
from trunkline.core.formats.source import Reading
from trunkline.core.formats.tables.sheet import Broken
from trunkline.core.formats.tables.workbook import read_workbook

DATA = Path(__file__).parents[3] / "data"
HEADER = ["from", "to", "traffic"]
LINKS = [["from", "to", "distance"], ["Alder", "Birch", 100], ["Birch", "Cedar", 200]]
DEMANDS = [HEADER, ["Alder", "Birch", 4], ["Alder", "Cedar", 5]]
PLAN = {"demands": DEMANDS, "links": LINKS}
BOTH = pytest.mark.parametrize("parts", [xlsx_parts, ods_parts])


def opened(parts):
    Path("plan").write_bytes(zipped(parts))
    return load("plan")


def volumes(problem):
    return [(problem.pair(demand), demand.volume) for demand in problem.demands]


def rows_of(parts):
    return [cells for _, cells in read_workbook(zipped(parts), "plan", Reading())[0].rows]


def cell_in(parts, cell, **options):
    return [*rows_of(parts({"s": [["-", cell]]}, **options))[0], ""][1]


def test_every_format_gives_the_same_problem():
    problem = opened(xlsx_parts(PLAN))
    assert volumes(problem) == [("Alder - Birch", 4), ("Alder - Cedar", 5)]
    assert opened(xlsx_parts(PLAN, strict=True)) == opened(ods_parts(PLAN)) == problem


def test_an_old_excel_file():
    """Saved by LibreOffice, with one of each awkward thing."""
    reading = Reading()
    demands, odd = read_workbook((DATA / "awkward.xls").read_bytes(), "plan", reading)
    assert [row for _, row in demands.rows] == [
        HEADER,
        ["Alder", "Birch", "4"],
        ["Alder", "Cedar", "5"],
    ]
    error, padded, date, flag, speed = odd.rows[0][1][:5]
    assert (type(error), error, padded, date, flag) == (
        Broken,
        "#N/A",
        "007",
        "2026-03-01",
        "True",
    )
    assert (speed.value, speed.unit) == (2.5, "Mbps")
    assert "plan, sheet old is hidden, and is not used." in reading.notes


@pytest.mark.parametrize(
    ("rows", "merges", "seen"),
    [
        ([["A", "B", 5], [None, "C"]], ["A2:A3", "C2:C3"], ["A B 5", "A C 5"]),
        ([["A", "B", 5], [], ["A", "C", 6]], ["A2:A3", "B2:B3", "C2:C3"], ["A B 5", "A C 6"]),
        ([[None, None, "Mbit/s"]], ["A1:A2", "B1:B2"], ["  Mbit/s"]),
        ([["Total", None, 9]], ["A2:B2"], ["Total  9"]),
        ([["A", 5]], ["B2:C2"], ["A 5 5"]),
        ([["A", "B", 5]], ["C1:D1", "C2:D2"], ["A B 5"]),
        ([["A", "B", 5], [None, "C", 6]], ["A2:A1048576"], ["A B 5", "A C 6"]),
    ],
    ids=["down", "tall-row", "heading", "label", "across", "wide-column", "to-the-edge"],
)
def test_a_merged_cell_counts_where_it_covers_unless_it_is_only_layout(rows, merges, seen):
    found = rows_of(xlsx_parts({"s": [HEADER, *rows]}, merges=merges))
    assert [" ".join(cells) for cells in found[1:]] == seen


def test_the_names_of_parts_have_no_case():
    parts = {name.title(): content for name, content in xlsx_parts(PLAN).items()}
    assert opened(parts) == opened(xlsx_parts(PLAN))


def test_hidden_columns_are_noted():
    xlsx, ods = xlsx_parts(PLAN), ods_parts(PLAN)
    columns = '<cols><col min="3" max="16384" hidden="1"/></cols><sheetData>'
    xlsx["xl/s1.xml"] = xlsx["xl/s1.xml"].replace("<sheetData>", columns)
    columns = '<table:table-column table:number-columns-repeated="2"/>'
    columns += '<table:table-column table:visibility="collapse"/><table:table-row'
    ods["content.xml"] = ods["content.xml"].replace("<table:table-row", columns, 1)
    note = "plan, sheet demands: 1 hidden column read like the others: 'traffic'."
    assert note in opened(xlsx).notes
    assert note in opened(ods).notes


def test_blank_cells_may_be_left_out():
    cells = ['<c r="B1"><v>1</v></c>', 2, '<c r="E1"><v>3</v></c>', '<c r="XFD1" s="0"/>']
    assert rows_of(xlsx_parts({"s": [cells]})) == [["", "1", "2", "", "3"]]


def test_merged_cells_are_noted():
    alder = ods_cell('office:value-type="string" table:number-rows-spanned="2"', "Alder")
    rows = [HEADER, [alder, "Birch", 4], ["<table:covered-table-cell/>", "Cedar", 5]]
    problem = opened(ods_parts(PLAN | {"demands": rows}))
    assert problem == opened(ods_parts(PLAN))
    assert any("merged cell" in note and "row 2" in note for note in problem.notes)


@BOTH
def test_a_hidden_sheet_gives_way_to_one_that_is_shown(parts):
    sheets = {"demands": [HEADER, ["Alder", "Birch", 40]], "links": LINKS, "This year": DEMANDS}
    problem = opened(parts(sheets, hidden=["demands", "links"]))
    assert problem.traffic == 9
    assert "plan, sheet demands is hidden, and is not used." in problem.notes
    assert "plan, sheet links is hidden, but is used: no other sheet has links." in problem.notes


@pytest.mark.parametrize(
    ("cell", "calc", "text"),
    [
        ("<c><f>2*2</f><v>4</v></c>", 'fullCalcOnLoad="1"', "4"),
        ("<c><f>2-2</f><v>0</v></c>", "", "0"),
        ('<c t="str"><f>""</f><v/></c>', "", ""),
        ("<c><f>2*2</f><v>0</v></c>", 'fullCalcOnLoad="1"', Broken("=2*2")),
        ('<c t="str"><f>A1</f><v/></c>', 'fullCalcOnLoad="1"', Broken("=A1")),
        ("<c><f>2*2</f><v/></c>", "", Broken("=2*2")),
        ('<c><f t="shared" si="0"/></c>', "", Broken("=...")),
        ('<c t="e"><f>1/0</f><v>#DIV/0!</v></c>', "", Broken("#DIV/0!")),
        ("<c><v>1e999</v></c>", "", Broken("#NUM!")),
        ('<c t="b"><v>1</v></c>', "", "True"),
        ('<c t="s"><v>0</v></c>', "", "Ky\rōto"),
    ],
)
def test_an_xlsx_cell(cell, calc, text):
    runs = "<si><r><t>Ky_x000D_</t></r><r><t>ōto</t></r><rPh><t>きょうと</t></rPh></si>"
    found = cell_in(xlsx_parts, cell, calc=calc, strings=runs)
    assert (found, isinstance(found, Broken)) == (text, isinstance(text, Broken))


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        (ods_number(0, 0, 'table:formula="of:=2-2"'), "0"),
        (ods_cell('table:formula="of:=T(1)"', ""), ""),
        (ods_number(0, None, 'table:formula="of:=2*2"'), Broken("=2*2")),
        (ods_cell('table:formula="of:=2*2"'), Broken("=2*2")),
        (ods_number(0, "Err:502", 'table:formula="of:=SQRT(-1)"'), Broken("Err:502")),
        (ods_number(7, "007"), "007"),
        (ods_cell('office:value-type="percentage" office:value="0.7"', "70%"), "70%"),
        (ods_cell("", "New<text:s/><text:span>York</text:span>"), "New York"),
    ],
)
def test_an_ods_cell(cell, text):
    found = cell_in(ods_parts, cell)
    assert (found, isinstance(found, Broken)) == (text, isinstance(text, Broken))


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (["Alder", '<c t="e"><v>#N/A</v></c>', 1], "row 4: .*#N/A"),
        (["Alder", "Cedar", "<c><f>2*2</f><v>0</v></c>"], "row 4: .*formula"),
    ],
)
def test_a_broken_cell_is_refused_only_where_it_is_used(row, words):
    def with_rows(rows):
        return opened(xlsx_parts(PLAN | {"demands": rows}, calc='fullCalcOnLoad="1"'))

    with pytest.raises(InputError, match=words):
        with_rows([*DEMANDS, row])
    remarks = [[*HEADER, "remark", "more"], ["Alder", "Birch", 4, *row[1:]]]
    assert with_rows(remarks).traffic == 4


@BOTH
def test_no_part_may_have_entities_or_nest_without_end(parts):
    whole = parts(PLAN)
    for name in (name for name in whole if name != "mimetype"):
        with pytest.raises(InputError, match="entities"):
            opened(whole | {name: '<!DOCTYPE a [<!ENTITY b "c">]>' + whole[name]})
        with pytest.raises(InputError, match="nested deeper than the limit"):
            opened(whole | {name: whole[name].replace(">", ">" + "<a>" * 20_000, 1)})


def test_repeats_and_unpacking_keep_to_the_limits(monkeypatch):
    assert opened(ods_parts(PLAN, repeats=3)).traffic == 19
    wide = ods_number(1, 1, 'table:number-columns-repeated="999999999999"')
    with pytest.raises(InputError, match="over the limit"):
        opened(ods_parts({"s": [[wide]]}))
    monkeypatch.setattr("trunkline.core.formats.tables.sheet.MOST_ROWS", 50)
    with pytest.raises(InputError, match="over the limit"):
        opened(ods_parts(PLAN, repeats=10**12))
    monkeypatch.setattr("trunkline.core.formats.tables.workbook.opening.MOST_UNPACKED_BYTES", 999)
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        opened(xlsx_parts(PLAN))


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"word/document.xml": "", "[Content_Types].xml": ""}, "a Word document"),
        ({"xl/workbook.bin": ""}, r"\.xlsb"),
        ({"sites.csv": ""}, "a zip archive"),
        ({"content.xml": "", "META-INF/manifest.xml": "<encryption-data/>"}, "password"),
    ],
)
def test_another_kind_of_file_is_named(parts, words):
    with pytest.raises(InputError, match=words):
        opened(parts)


@BOTH
def test_a_workbook_with_a_damaged_part_is_read_or_clearly_refused(parts):
    def damage(whole, rng):
        name = rng.choice(list(whole))
        return zipped(whole | {name: damaged(whole[name].encode(), rng)})

    assert_refusals_are_clear(parts(PLAN), load, damage)


def test_an_old_excel_file_whose_sectors_form_a_loop_is_refused():
    data = bytearray((DATA / "awkward.xls").read_bytes())
    short_table = 512 * (1 + int.from_bytes(data[60:64], "little"))
    data[short_table + 8 : short_table + 12] = bytes(4)
    with pytest.raises(InputError, match="sectors form a loop"):
        read_workbook(bytes(data), "plan", Reading())


def test_a_damaged_container_is_read_or_clearly_refused():
    assert_refusals_are_clear(zipped(xlsx_parts(PLAN)), load)
    assert_refusals_are_clear((DATA / "awkward.xls").read_bytes(), load)
