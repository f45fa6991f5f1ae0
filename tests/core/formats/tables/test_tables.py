import io
import zipfile
from pathlib import Path

import openpyxl
import pytest

from trunkline.core import InputError, load, solve
from trunkline.core.formats.tables.workbook import opening

pytestmark = pytest.mark.usefixtures("one_process")

CLEAN = {
    "sites": "name,latitude,longitude\nZürich,47.38,8.54\nLyon,45.76,4.84\nNantes,47.22,-1.55\n",
    "demands": "from,to,traffic\nZürich,Lyon,1200.5\nLyon,Nantes,30\n",
    "circuits": "name,capacity,fixed_cost,distance_cost\nT1,24,250,2.5\nT3,672,2200,16\n",
}


def folder(name="plan", encoding="utf-8", change=str, **tables):
    Path(name).mkdir(exist_ok=True)
    for table, text in (CLEAN | tables).items():
        if text is not None:
            Path(name, f"{table}.csv").write_bytes(change(text).encode(encoding))
    return name


def book(**sheets):
    made = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = made.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return made


def faults(path, **hints):
    with pytest.raises(InputError) as caught:
        load(path, **hints)
    return caught.value.messages


def european(text):
    return (
        text.replace(",", ";").replace(".", ",").replace("1200", "1.200").replace("2200", "2.200")
    )


@pytest.mark.parametrize(
    ("encoding", "change"),
    [
        ("utf-8-sig", str),
        ("utf-16", lambda text: text.replace(",", "\t")),
        ("utf-16-le", str),
        ("utf-8", lambda text: text.replace("2200", "2.200E+03").replace(",30", ",\uff13\uff10")),
        ("utf-8", lambda text: text.replace("traffic\n", "traffic\n,,channels\n")),
        ("utf-8", lambda text: text.replace(",16\n", ",16\nTotal,696,2450,18.5\n")),
        ("cp1252", european),
        ("utf-8", lambda text: text.replace("1200.5", '"1,200.5"').replace("2200", '"$2,200"')),
        ("utf-8", lambda text: european(text).replace("2.200", "2\u202f200 €")),
        ("utf-8", lambda text: text.replace("\n", "\r\n") + "\x1a"),
        ("utf-8", lambda text: "Network plan, 2027\n\n" + text.replace("\n", "\n,,\n\n")),
        ("utf-8", lambda text: "sep=;\n" + text.replace(",", " ; ")),
        ("utf-8", lambda text: text.replace("\n", ",remark\n")),
        ("utf-8", lambda text: text.replace("from,to,traffic", "Source, DEST ,Volume (DS0)")),
        (
            "utf-8",
            lambda text: text.replace("fixed_cost,distance_cost", "Fixed Cost,Cost (EUR/km)"),
        ),
        ("utf-8", lambda text: text.replace("Nantes,30\n", "NANTES ,30\nTotal,,1230.5\n")),
        ("utf-8", lambda text: text.replace("47.22,-1.55", "47.22° N,1.55 W")),
    ],
)
def test_files_as_people_save_them(encoding, change):
    assert load(folder("messy", encoding, change)) == load(folder())


@pytest.mark.parametrize(
    "matrix",
    [
        ",Zürich,Lyon,Nantes,Remarks\nZürich,0,1200.5,0,peak "
        "hour\nLyon,1200.5,0,30\nNantes,0,30,0\n",
        "Traffic in 2027\nfrom/to,Zürich,Lyon,Nantes\nZürich,-,1200.5\nLyon,,-,30\nNantes,,,-\n",
        ",Zürich,Lyon\nLyon,1200.5\nNantes,,30\n",
        ",Zürich,Lyon,Nantes,Total\nZürich,,1200.5,,1200.5\nLyon,7,,30,37\nTotal,7,1200.5,30,\n",
    ],
    ids=["full", "upper", "lower", "uneven with totals"],
)
def test_a_matrix_is_duplex(matrix):
    problem = load(folder("matrix", demands=matrix))
    assert problem == load(folder())
    assert any("directions differ for 1 pair" in note for note in problem.notes) == (
        ",7," in matrix
    )


def test_an_ambiguous_number_names_the_flag_that_settles_it():
    Path("one.csv").write_text("source;destination;distance;traffic\nA;B;1,250;7\n")
    assert "row 2: distance '1,250' could be 1250" in faults("one.csv")[0]
    assert "--decimal" in faults("one.csv")[0]
    assert load("one.csv", decimal="comma").links[0].distance == 1.25
    assert load("one.csv", decimal="point").links[0].distance == 1250


def test_a_code_page_is_noted_and_can_be_named():
    folder("czech", "cp1250", lambda text: text.replace("Lyon", "Plzeň"))
    assert "--encoding" in load("czech").notes[0]
    assert load("czech", encoding="cp1250").sites[1].name == "Plzeň"


def test_parallel_links_and_repeated_pairs_all_count():
    links = "from,to,distance,installed\nZürich,Lyon,400,20\nLyon,Zürich,450,20\n"
    problem = load(folder(links=links, demands="from,to,traffic\nZürich,Lyon,15\nLyon,Zürich,15\n"))
    assert (len(problem.links), problem.traffic) == (2, 30)
    assert "both directions" in problem.notes[0]
    assert solve(problem, budget=1).cost == 0


def test_awkward_names_in_a_workbook():
    names = [1, "007", "NA", "Washington, D.C.", "São Paulo", "=1+1", 8]
    made = book(
        Nodes=[("Site", "X", "Y"), *((name, 10 * n, 0) for n, name in enumerate(names))],
        Traffic=[("From", "To", "Traffic"), *((1.0, name, 5) for name in [*names[1:-1], "008"])],
    )
    made["Nodes"]["A8"].number_format = "000"
    made["Nodes"]["A7"].data_type = made["Traffic"]["B6"].data_type = "s"
    made.save("workbook.dat")
    problem = load("workbook.dat")
    assert [site.name for site in problem.sites] == [*map(str, names[:-1]), "008"]
    assert [demand.b for demand in problem.demands] == [1, 2, 3, 4, 5, 6]


def test_a_formula_without_a_value_is_not_a_blank():
    matrix = [(None, "A", "B"), ("A", None, "=2*3"), ("B", None, None)]
    book(sites=[("name", "x", "y"), ("A", 0, 0), ("B", 1, 1)], demands=matrix).save("plan.xlsx")
    assert "sheet demands, row 2, column B: traffic is a formula" in faults("plan.xlsx")[0]


def test_all_faults_come_at_once_with_their_places():
    demands = (
        "from,to,traffic\nZürich,Lyons,5\nLyon,Nantes,NaN\nLyon,Nantes,-3\nLyon,Nantes,1e999\n"
    )
    found = faults(folder(demands=demands + "Lyon,Nantes,\nLyon,Nantes,1,200\n"))
    assert (
        found[0] == f"{Path('plan/demands.csv')}, row 2: unknown site 'Lyons'; did you mean 'Lyon'?"
    )
    words = ["'NaN' is not a finite", "-3 is negative", "not a finite", "is missing", "more cells"]
    for row, (fault, expected) in enumerate(zip(found[1:], words, strict=True), 3):
        assert f"row {row}: " in fault
        assert expected in fault


def test_faults_stop_at_a_screenful():
    assert len(faults(folder(links="from,to\n" + "Lyon,Oslo\n" * 5000))) == 21


def test_coordinates_may_be_missing_where_links_give_the_distance():
    sites = CLEAN["sites"].replace("47.22,-1.55", ",")
    assert "sites.csv, row 4: site 'Nantes' has no coordinates" in faults(folder(sites=sites))[0]
    problem = load(folder(sites=sites, links="from,to,distance\nZürich,Lyon,\nLyon,Nantes,520\n"))
    assert [round(link.distance) for link in problem.links] == [335, 520]
    assert solve(problem, method="classic").cost > 0


def test_one_table_is_a_problem_whatever_its_extension(thesis7):
    rows = (
        f"{k.a + 1}\t{k.b + 1}\t{k.distance}\t{d.volume}"
        for k, d in zip(thesis7.links, thesis7.demands, strict=True)
    )
    Path("pairs.dat").write_text("\n".join(["source\tdestination\tdistance\ttraffic", *rows]))
    problem = load("pairs.dat")
    assert (problem.links, problem.demands) == (thesis7.links, thesis7.demands)
    priced = load("pairs.dat", tariff=Path(folder(), "circuits.csv"))
    assert [circuit.name for circuit in priced.links[0].tariff.circuits] == ["T1", "T3"]


def test_tables_are_told_by_their_headings_when_their_names_say_nothing():
    renamed = {
        "a": CLEAN["demands"],
        "b": CLEAN["circuits"],
        "c": CLEAN["sites"],
        "d": "just,words\n",
    }
    assert load(folder("odd", **dict.fromkeys(CLEAN), **renamed)) == load(folder())


def test_a_missing_column_is_named():
    assert (
        "row 1: no column called 'traffic'" in faults(folder(demands="from,to,trafic\nA,B,1\n"))[0]
    )


def test_too_many_sites_are_refused():
    sites = "name,x,y\n" + "".join(f"s{n},{n},0\n" for n in range(1001))
    assert "limit of 1,000" in faults(folder(sites=sites))[0]


def test_a_workbook_that_unpacks_too_large_is_refused(monkeypatch):
    monkeypatch.setattr(opening, "MOST_UNPACKED_BYTES", 2**20)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 2**21)
    Path("bomb.xlsx").write_bytes(packed.getvalue())
    assert "unpacks to more than the limit of 1 MiB" in faults("bomb.xlsx")[0]


def test_a_table_that_an_export_left_empty_is_not_passed_over():
    assert "circuits.csv: the file is empty" in faults(folder(circuits=""))[0]
    assert "every pair is a candidate" in load(folder("cleared", links="from,to\n")).notes[0]


def test_a_stray_byte_in_utf_8_is_placed():
    Path("one.csv").write_bytes(
        "from,to,distance,traffic\nZürich,Genève,1,1\nÅre,Évry".encode() + b"\xff,1,1"
    )
    assert "one.csv, line 3: not utf-8" in faults("one.csv")[0]


def test_units_in_headings_are_reconciled():
    demands = CLEAN["demands"].replace("traffic", "traffic (Gbps)")
    circuits = "name,capacity (Mbps),MRC,cost per mile\nE,100,50,1.609344\n"
    problem = load(folder(demands=demands, circuits=circuits))
    (circuit,) = problem.links[0].tariff.circuits
    assert (circuit.capacity, circuit.fixed_cost, circuit.distance_cost) == (0.1, 50, 1)
    assert sum("converted" in note for note in problem.notes) == 2
    in_miles = load(
        folder(
            "miles",
            circuits=circuits,
            links="from,to,miles\nLyon,Zürich,10\nLyon,Nantes,9\n",
            sites=None,
        )
    )
    assert (in_miles.links[0].distance, in_miles.notes) == (10, ())


@pytest.mark.parametrize(
    ("circuits", "words"),
    [
        ("name,capacity,fixed_cost,distnace_cost\nE,1,1,1\n", "did you mean 'distance_cost'"),
        ("name,capacity,fixed cost (per fortnight)\nE,1,1\n", "is not known"),
        ("name,capacity,fixed_cost\nE,1,$1\nF,2,€2\n", "use one currency"),
        ("name,capacity,fixed_cost\nE,10 Gbps,1\n", "--unit demands.traffic="),
    ],
)
def test_prices_that_would_be_misread_are_refused(circuits, words):
    assert words in faults(folder(circuits=circuits))[0]
