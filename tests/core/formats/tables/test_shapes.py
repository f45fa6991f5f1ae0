import pytest
from three_sites import CLEAN, GIST, SITES, folder, gist, read, refusal, said, written

from trunkline.core import InputError, load, save

ROWS = "\nAsh,Elm,100\nElm,Oak,200\nAsh,Oak,400\n"
DISTANCES = ",Ash,Elm,Oak\nAsh,0,100,400\nElm,100,0,200\nOak,400,200,0\n"
LINKS, DEMANDS, CIRCUITS = CLEAN.values()


def renamed(text, names):
    for old, new in zip(("Ash", "Elm", "Oak"), names, strict=True):
        text = text.replace(old, new)
    return text


@pytest.mark.parametrize(
    "header",
    [
        "Node A,Node Z,Length",
        "A,B,km",
        "A End Site,Z End Site,Route km",
        "source_id,target_id,length_km",
        "Endpoint 1,Endpoint 2,Dist.",
        "Origin City,Destination City,Distance",
        "Start Node,End Node,Span length",
        "srcNode,dstNode,lengthKm",
        "Links in service,,\nsurveyed,2027,4\n\nfrom,to,distance",
    ],
)
@pytest.mark.parametrize(
    "names", [("Ash", "Elm", "Oak"), ("A", "B", "Z"), ("Site A", "Site B", "End"), ("1", "2", "3")]
)
def test_a_header_is_told_from_its_rows(header, names):
    tables = {"links": header + renamed(ROWS, names), "demands": renamed(DEMANDS, names)}
    problem = read(tables)
    assert [(k.a, k.b, k.distance) for k in problem.links] == [
        (0, 1, 100),
        (1, 2, 200),
        (0, 2, 400),
    ]
    assert tuple(site.name for site in problem.sites) == names


@pytest.mark.parametrize(
    "names", [("A", "B", "C"), ("Node 1", "Node 2", "Hub"), ("Start", "End", "X")]
)
@pytest.mark.parametrize("header", ["", "Von,Nach,Länge"])
def test_a_row_of_data_is_never_a_header(names, header):
    tables = {"links": header + renamed(ROWS, names), "demands": renamed(DEMANDS, names)}
    assert "--column links.from=" in refusal(tables)
    chosen = header.split(",") if header else "123"
    columns = dict(zip(("links.from", "links.to", "links.distance"), chosen, strict=True))
    assert [link.distance for link in read(tables, columns=columns).links] == [100, 200, 400]


def test_the_user_chooses_among_columns():
    years = {"demands": "from,to,2026,2027,Traffic A,Traffic\nAsh,Elm,1,4,1,1\nAsh,Oak,1,5,1,1\n"}
    assert gist(read(years, columns={"demands.traffic": "2027"})) == GIST
    assert gist(read({"demands": "a,b,avg_gbps,peak_gbps\nAsh,Elm,1,4\nAsh,Oak,1,5\n"})) == GIST
    two = {"demands": "from,to,Traffic 2026,Traffic 2027\nAsh,Elm,1,4\nAsh,Oak,1,5\n"}
    assert "--column demands.traffic=" in refusal(two)
    assert gist(read(two, columns={"demands.traffic": "traffic 2027"})) == GIST
    assert "no column called 'Pk'" in refusal(two, columns={"demands.traffic": "Pk"})
    assert "has a column 'Ist'" in refusal(columns={"links.installed": "Ist"})
    assert "did you mean 'traffic'" in refusal(columns={"demands.trafic": "x"})


def test_chosen_columns_and_sheets_find_a_table_of_any_name():
    tables = {"demands": None, "bedarf": "Von,Nach,Menge\nAsh,Elm,4\nAsh,Oak,5\n"}
    columns = {"demands.from": "Von", "demands.to": "Nach", "demands.traffic": "Menge"}
    assert gist(read(tables, columns=columns)) == GIST
    twice = {"demands": DEMANDS.replace("4", "9"), "next year": DEMANDS}
    assert gist(read(twice, tables={"demands": "next year"})) == GIST
    assert "no sheet is called" in refusal(tables={"demands": "next year"})


@pytest.mark.parametrize(
    "tables",
    [
        {"links": DISTANCES},
        {"links": None, "distances": DISTANCES},
        {"links": None, "Distance Matrix (km)": DISTANCES.replace("Elm,100,0", "Elm,,-")},
        {"links": None, "Sheet2": "km" + DISTANCES},
        {"links": None, "matrix": "Road distances\n" + DISTANCES},
        {"links": None, "distances": "from,to,value" + ROWS},
        {"links": "from,to\nAsh,Elm\nElm,Oak\nOak,Ash\n", "distances": DISTANCES},
        {"links": "from,to\nAsh,Elm\nElm,Oak\nOak,Ash\n", "distances": LINKS},
        {"latency": DISTANCES, "costs": DISTANCES},
        {"links": ",u,v,length\n0,Ash,Elm,100\n1,Elm,Oak,200\n2,Ash,Oak,400\n"},
        {"links": LINKS.replace(",", "   "), "circuits": CIRCUITS + "* without VAT\n"},
        {"links": "|from|to|km|\n|---|---|--:|" + ROWS.replace(",", "|").replace("\n", "\n|")},
        {"demands": ",Ash,Elm,Oak,Row total\nAsh,,4,5,9\nElm,,,,0\nColumn total,0,4,5,\n"},
        {"sites": "osmid,y,x\nAsh,0,0\nElm,0,1\nOak,0,2\n"},
        {"demands": None, "wan links": DEMANDS.replace("traffic", "bandwidth")},
        {"links": None, "fibre": LINKS.replace("\n", ",0\n").replace("ce,0", "ce,bandwidth")},
        {"demands": "from,to,traffic,Unit\nAsh,Elm,4,Sales\nAsh,Oak,5,IT\n"},
        {"demands": "from/to,Elm,Oak\nAsh,4,5\n"},
        {"demands": None, "traffic_2027": DEMANDS, "links": None, "fibre spans": LINKS},
    ],
)
def test_matrices_and_loose_names(tables):
    assert gist(read(tables)) == GIST


@pytest.mark.parametrize("name", ["distances", "dist_km", "latency", "Sheet1", "matrix"])
def test_distances_are_not_traffic(name):
    sites = "name,x,y\nAsh,0,0\nElm,100,0\nOak,300,0\n"
    assert "traffic" in refusal({"demands": None, "links": None, "sites": sites, name: DISTANCES})


def test_a_matrix_may_give_each_links_latency():
    problem = read({"Delay (ms)": DISTANCES.replace("00", "")})
    assert [link.latency for link in problem.links] == [1, 2, 4]


def beside(*tables):
    blocks = [table.splitlines() for table in tables]
    rows = [
        [block[n] if n < len(block) else "," * block[-1].count(",") for block in blocks]
        for n in range(max(map(len, blocks)))
    ]
    return "\n".join(",,".join(row) for row in rows)


@pytest.mark.parametrize(
    "text",
    [
        f"LINKS\n{LINKS}\nDEMANDS\n{DEMANDS}\nCIRCUITS\n{CIRCUITS}",
        f"{CIRCUITS}\n\n{DEMANDS}\n{LINKS}",
        f"[links]\n{LINKS}[demands]\n{DEMANDS}[prices]\n{CIRCUITS}",
        f"# Links\n{LINKS}# Traffic\n{DEMANDS}# Tariff\n{CIRCUITS}",
        f"Plan for 2027\n\nTable 1: fibre links,,\n\n{LINKS},,\n"
        f"Table 2: peak traffic\n{DEMANDS}\n{CIRCUITS}",
        f"Sites\nname\nAsh\nElm\nOak\n\nDistances\n{DISTANCES}\n"
        f"Traffic\n,Ash,Elm,Oak\nAsh,,4,5\nElm,,,\n\n{CIRCUITS}",
        f"{LINKS}\nfrom,to,traffic\nAsh,Elm,4\n\nfrom,to,traffic\nAsh,Oak,5\n\n{CIRCUITS}",
        f"{LINKS}{DEMANDS}{CIRCUITS}",
        f"Settings\nterm_months,36\n\n{LINKS}\n{DEMANDS}\n{CIRCUITS}".replace(",", ";"),
        beside(LINKS, DEMANDS, CIRCUITS),
    ],
)
def test_several_tables_in_one_sheet(text):
    assert gist(load(written("model.csv", text))) == GIST


@pytest.mark.parametrize(
    "demands",
    [
        "Timestamp,from,to,traffic\n1,Ash,Elm,4\n1,Ash,Oak,2\n2,Ash,Elm,3\n2,Ash,Oak,5\n",
        "from,to,Hour of day,traffic\nAsh,Elm,9,4\nAsh,Elm,10,1\nAsh,Oak,9,5\n",
        "Date,Hour,from,to,traffic\n1 May,9,Ash,Elm,4\n1 May,10,Ash,Elm,3\n"
        "2 May,9,Ash,Elm,3\n2 May,9,Ash,Oak,5",
        "Zeit,from,to,traffic\n2027-01-01T09:00Z,Ash,Elm,4\n"
        "2027-01-01T10:00Z,Ash,Elm,3\n2027-01-01T10:00Z,Ash,Oak,5",
        "month,class,from,to,traffic\nJan,voice,Ash,Elm,1\nJan,data,Ash,Elm,3\n"
        "Feb,data,Ash,Elm,2\nFeb,data,Ash,Oak,5",
        "from,to,09:00,10:00,11:00\nAsh,Elm,4,3,\nAsh,Oak,,1,5\n",
        "from,to,Jan,Feb\nAsh,Elm,4,3\nAsh,Oak,2,5\n",
    ],
)
def test_samples_give_each_pairs_peak(demands):
    problem = read({"demands": demands})
    assert gist(problem) == GIST
    assert "peak" in said(problem)


def test_samples_can_be_added_up_and_other_times_are_not_samples():
    rows = ",from,to,traffic\n1,Ash,Elm,4\n2,Ash,Elm,3\n"
    assert read({"demands": "day" + rows}, columns={"demands.time": ""}).traffic == 7
    assert read({"demands": "Lead time" + rows}).traffic == 7
    assert read({"demands": "Lauf" + rows}, columns={"demands.time": "Lauf"}).traffic == 4


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("capacity", 10), ("Link capacity (Gbps)", 10), ("Bandwidth", "10G"), ("speed_mbps", 10_000)],
)
def test_a_links_capacity_is_installed(heading, cell):
    problem = read({"links": f"from,to,km,{heading}\nAsh,Elm,100,{cell}\nElm,Oak,200,\n"})
    assert problem.links[0].installed == problem.links[0].tariff.circuits[0].capacity
    assert gist(problem)[1] == GIST[1]
    assert "installed" in said(problem)


def test_a_single_table_keeps_its_links_columns():
    text = "from,to,km,traffic,capacity,latency\nAsh,Elm,100,4,10,2\n"
    problem = load(written("pairs.csv", text))
    assert (problem.links[0].installed, problem.links[0].latency) == (10, 2)
    assert problem.demands[0].max_latency is None


@pytest.mark.parametrize(
    ("heading", "yes", "no"),
    [
        ("Protection Type", "1+1", "None"),
        ("protection_level", "Dedicated", "Unprotected"),
        ("Resilience", "1:1", "1+0"),
        ("Protected?", "TRUE", "FALSE"),
        ("Backup required", "Y", ""),
        ("Protection scheme", "Path protection", "No protection"),
    ],
)
def test_a_protection_type_is_protect(heading, yes, no):
    demands = f"from,to,traffic,{heading}\nAsh,Elm,4,{yes}\nAsh,Oak,5,{no}\n"
    assert [demand.protect for demand in read({"demands": demands}).demands] == [True, False]
    assert "must be yes or no" in refusal({"demands": demands.replace(yes, "Gold")})


def test_links_that_are_all_listed_both_ways_are_one_for_each_pair():
    back = "Elm,Ash,100\nOak,Elm,199\nOak,Ash,400\n"
    problem = read({"links": LINKS + back})
    assert gist(problem) == GIST
    assert "both ways" in said(problem)
    assert len(read({"links": LINKS + "Elm,Ash,100\n"}).links) == 4
    assert len(read({"links": LINKS + back, "about": "direction,directed"}).links) == 6
    kept = read({"links": LINKS + back, "about": "reverse_links,separate"})
    assert len(kept.links) == 6
    assert load(save(kept, "kept.xlsx")[0]) == kept


def test_a_table_that_cannot_be_read_is_not_passed_over():
    prices = {"circuits": None, "price list 2027": "Produkt,Tempo,Preis\nW,10,100\n"}
    assert "--column circuits.capacity=" in refusal(prices)


def test_tables_from_other_files():
    written("a.csv", LINKS), written("b.csv", DEMANDS), written("c.csv", CIRCUITS)
    written("d.csv", DISTANCES), written("s.csv", SITES)
    assert gist(load("a.csv", demands="b.csv", tariff="c.csv")) == GIST
    assert gist(load("b.csv", links="a.csv", tariff="c.csv")) == GIST
    assert gist(load("b.csv", links="d.csv", tariff="c.csv")) == GIST
    assert gist(load("d.csv", demands="b.csv", tariff="c.csv")) == GIST
    assert gist(load("c.csv", links="a.csv", demands="b.csv")) == GIST
    assert gist(load("s.csv", links="a.csv", demands="b.csv", tariff="c.csv")) == GIST
    assert load("b.csv", sites="s.csv").geographic
    assert gist(read({"demands": "rubbish"}, demands="b.csv")) == GIST
    whole = save(read(), "whole.xlsx")[0], save(read(), "whole.json")[0]
    for other in (*whole, folder(name="other")):
        assert gist(load("s.csv", links=other, demands=other, tariff=other)) == GIST


def test_a_workbook_in_a_folder_is_read_for_a_table_that_the_folder_lacks():
    import openpyxl

    book, name = openpyxl.Workbook(), folder({"demands": None})
    for line in DEMANDS.splitlines():
        book.active.append(line.split(","))
    book.save(f"{name}/traffic.xlsx")
    book.save(f"{name}/links.xlsx")
    assert gist(load(name)) == GIST


@pytest.mark.parametrize(
    ("one", "other"),
    [("In (Mbps)", "Out (Mbps)"), ("Traffic in", "Traffic out"), ("Rx Gbps", "Tx Gbps")],
)
def test_one_direction_is_not_taken_for_the_traffic(one, other):
    tables = {"demands": f"from,to,{one},{other}\nAsh,Elm,1,4\n"}
    assert "--column demands.traffic=" in refusal(tables)
    assert read(tables, columns={"demands.traffic": other}).demands[0].volume == 4


def test_links_that_say_they_have_no_risk_do_not_share_one():
    links = "from,to,distance,srlg\nAsh,Elm,1,-\nElm,Oak,1,None\nAsh,Oak,1,n/a;duct\n"
    assert [link.risks for link in read({"links": links}).links] == [(), (), ("duct",)]


def test_words_and_signs_that_carriers_put_for_numbers():
    quotes = (
        "from,to,capacity,MRC,NRC,available,currency\n"
        "Ash,Elm,10,5,Waived,yes,EUR\nAsh,Elm,10,4,7,No,EUR\n"
    )
    demands = "from,to,traffic,max latency\nAsh,Elm,4,<10ms\nAsh,Oak,5,\u2264 0.02 s\n"
    problem = read({"quotes": quotes, "demands": demands})
    assert [(q.one_off, q.available) for q in problem.links[0].quotes] == [(0, None), (7, 0)]
    assert [demand.max_latency for demand in problem.demands] == [10, 20]


def test_a_position_of_zeros_is_noted():
    assert "'Elm' is at latitude 0" in said(read({"sites": SITES.replace("51.5,2.5", "0,0")}))


def test_json_under_a_comment_is_not_taken_for_a_table():
    with pytest.raises(InputError, match="line 1: broken JSON"):
        load(written("plan.json", '// mine\n{"format": 1}'))


def test_a_table_is_found_right_under_a_long_one():
    demands = "from,to,traffic\n" + "Ash,Elm,1\n" * 300
    problem = read({"demands": demands + "Source site,Target site,km\nAsh,Elm,7\n", "links": None})
    assert (problem.traffic, [link.distance for link in problem.links]) == (300, [7])
