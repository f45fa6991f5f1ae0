"""Traffic as monitoring tools and flow collectors export it."""

import numpy as np
import pytest
from three_sites import CLEAN, folder, read, refusal, said

from trunkline.core import InputError, load, save
from trunkline.core.formats.options import ReadOptions
from trunkline.core.formats.reading import open_with
from trunkline.core.formats.tables import csv_file, sheet
from trunkline.core.formats.tables.series import named, rates
from trunkline.core.samples import Samples

PRICES = {"circuits": "name,capacity (Gbps),fixed_cost,distance_cost\n10G,10,100,1\n"}
DAY = "2026-03-02"


def tables(text):
    """Lines are parted by |, @ is the day, and * is the pair."""
    lines = text.replace("|", "\n").replace("@", DAY).replace("*", "Ash,Elm")
    return PRICES | {"demands": lines}


def gbits(problem):
    scale = {"Gbit/s": 1, "Mbit/s": 1000}[problem.unit]
    names = [site.name for site in problem.sites]
    return {f"{names[d.a]}>{names[d.b]}": d.volume / scale for d in problem.demands}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("time,from,to,Bytes|@ 10:00,*,150e9|@ 10:05,*,3e9", "over 5 minutes"),
        ("hour,from,to,Octets|9,*,1800e9|10,*,5", "over 1 hour"),
        ("Date,Hour,from,to,GB|@,23,*,1800|2026-03-03,0,*,5", "over 1 hour"),
        ("date,from,to,Volume (TB)|@,*,43.2|2026-03-03,*,1", "over 1 day"),
        ("month,from,to,TB|2026-01,*,1300|2026-02,*,1209.6", "by the month"),
        ("time,from,to,traffic|10:00,*,150 GB|10:05,*,900 MB|10:10,*,0", "5 minutes"),
        ("time,from,to,value,unit|10:00,*,150,GB|10:05,*,900,MB", "5 minutes"),
        ("time,from,to,traffic (KiB)|23:55,*,146484375|00:00,*,1", "5 minutes"),
        ("Traffic in bytes|time,from,to,value|10:00,*,150e9|10:05,*,1", "5 minutes"),
        ("time,from,to,bytes|10:00,*,150 G|10:05,*,9 M", "5 minutes"),
        ("ts,src,dst,octetDeltaCount|1772445600,*,30e9|1772445660,*,1", "over 1 minute"),
        ("Timestamp,SRC_HOST,DST_HOST,sum(bytes)|1772445600000,*,30e9|1772445660000,*,1", "1 min"),
        ("time,from,to,bytes|02/03/2026 11:45 PM,*,450e9|03/03/2026 12:00 AM,*,1", "15 minutes"),
        ("time,from,to,bytes|202603021005,*,150e9|202603021000,*,1", "5 minutes"),
        ("time,from,to,bytes|10:00:00,*,150e9|10:05:02,*,1|10:09:59,*,2", "5 minutes"),
        ("time,from,to,bytes|10:00,*,1|10:05,*,2|10:20,*,150e9", "1 gap, the first after 10:05"),
        ("time,from,to,bytes|@T10:00Z,*,150e9|@T11:05+01:00,*,1", "several zones"),
        ("time,from,to,bytes|@ 10:00 CET,*,150e9|@ 09:05 UTC,*,1", "5 minutes"),
        ("Start time,End time,from,to,bytes|@ 10:00,@ 10:05,*,150e9", "5 minutes"),
        ("from,to,time,Interval (s),bytes|*,10:00,60,30e9|*,10:05,60,1", "1 minute"),
        ("from,to,Bytes per 5 min|*,150e9", "5 minutes"),
        ("from,to,traffic (GB/h)|*,1800", "1 hour"),
        ("from,to,traffic|*,1200 Gbit/5min", "converted"),
        ("time,from,to,TOTALKBYTES|10:00,*,150e6|10:05,*,1", "5 minutes"),
        ("time,from,to,dOctets|10:00,*,150e9|10:05,*,1", "5 minutes"),
        ("time,tz,from,to,bytes|@ 10:00,UTC,*,150e9|@ 11:05,CET,*,1", "several zones"),
        ("time,from,to,bytes|@T10:00-05:00,*,150e9|@T11:05-04:00,*,1", "several zones"),
        ("time,from,to,bytes|@ 1:00 PM - 1:05 PM,*,150e9|@ 1:05 PM - 1:10 PM,*,1", "5 minutes"),
        ("_time,_value,_field,src,dst|10:00,150e9,bytes,*|10:05,1,bytes,*", "5 minutes"),
        ("Time,bytes: Ash>Elm,Others (12) [bytes]|10:00,150e9,0|10:05,1,0", "5 minutes"),
        ("Time,Ash -> Elm|,Mbps|10:00,4000|10:05,1", "peak"),
        ("Time,Ash -> Elm (bytes)|10:00,150e9|10:05,|10:10,1", "1 of the pairs' 3 samples"),
        ("Start date,End date,from,to,TB|@,@,*,43.2|2026-03-03,2026-03-03,*,1", "1 day"),
        (
            "time,shift,from,to,Gbps|08:00,a,*,4|08:07,b,*,3|09:00,a,*,1|09:07,b,*,1",
            "peak",
        ),
        ("time,from,to,Gbps|@T10:00Z,*,4|@T11:00,*,2", "written alike are simultaneous"),
        ("time,from,to,GB|@ 12:55 p.m.,*,150|@ 1:00 p.m.,*,1", "5 minutes"),
        ("time,from,to,GB|@ 12:55\u202fPM,*,150|@ 1:00\u202fPM,*,1", "5 minutes"),
        (
            "time,from,to,GB|Mon Mar  2 10:00:00 CET 2026,*,150|Mon Mar  2 10:05:00 CET 2026,*,1",
            "5",
        ),
        ("time,from,to,GB|02/Mar/2026:10:00:00 +0000,*,150|02/Mar/2026:10:05:00 +0000,*,1", "5 m"),
        ("time,from,to,GB|@T02:55+02:00[Europe/Rome],*,150|@T02:00+01:00[Europe/Rome],*,1", "5 m"),
        ("time,from,to,GB|@ 01:55 BST,*,150|@ 01:00 GMT,*,1", "5 minutes"),
        ("time,from,to,TB|@T00:00+01:00,*,43.2|2026-03-03T00:00+02:00,*,1", "4 % out"),
        ("time,from,to,GB|9:00,*,150|9:05,*,0|9:10,*,1|9:15,*,0|9:20,*,9", "longer intervals"),
        ("time,from,to,Octets/s|10:00,*,5e8|10:05,*,1", "peak"),
        ("time,from,to,Bytes/s|10:00,*,5e8|10:05,*,1", "peak"),
        ("time,from,to,bytes,bps|10:00,*,1,4e9|10:05,*,1,1", "not used: bytes"),
        ("Bytes|from,to,10:00,10:05|*,150e9,1", "5 minutes"),
        ("time,from,to,Gbps|10:00,*,4|10:00,*,4|10:05,*,1", "counts once"),
        ("time,from,to,app,Gbps|10:00,*,web,2|10:00,*,mail,2|10:05,*,web,1", "added up"),
        ("time,from,to,Gbps|2026-10-25 02:30,*,3|2026-10-25 02:30,*,4|@ 03:00,*,1", "clocks"),
        ("time,from,to,Gbps|10:00,*,4|10:05,*,null|10:10,*,", "2 of the pairs' 3 samples"),
        ("Time,Ash -> Elm|10:00,4 Gb/s|10:05,900 Mb/s", "peak"),
        ("Time,Ash\u2192Elm (Mbps),Total|10:00,4000,4000|10:05,,0|Average,2,2", "not used"),
        ("Time,Elm <- Ash [bytes],Other [bytes]|10:00,150e9,50e9|10:05,0,0", "25 %"),
        ("Time,Ash to Elm (Gbps),Others (Mbps)|10:00,4,1000|10:05,0,0", "20 %"),
        ("Series,Time,Value (Gbps)|Ash => Elm,10:00,4|Ash => Elm,10:05,1", "peak"),
        ("Time,Metric,Value|10:00,Ash - Elm (Gbps),4|10:05,Ash - Elm (Gbps),1", "peak"),
        ("Conversation,Peak (Gbps)|Ash -> Elm,4|All others,1", "20 %"),
        ("Series (Gbps),10:00,10:05|Ash -> Elm,4 Gbps,1 Gbps", "peak"),
        ("from,to,Gbps|*,4|Other,,12", "'Other' (first in row 3)"),
        ("time,from,to,Gbps|10:00,*,4|10:00,Total,,4|10:05,*,1", "peak"),
    ],
)
def test_exports_give_the_true_rate(text, words):
    problem = read(tables(text))
    assert gbits(problem) == {"Ash>Elm": 4}
    assert words in said(problem)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("from,to,Bytes|*,150e9", "--unit demands.traffic=B/5min"),
        ("from,to,traffic|*,150 GB", "row 2: traffic '150 GB' is an amount of data"),
        ("time,from,to,Bytes|10:00,*,1", "one time does not show it"),
        ("sample,from,to,Bytes|1,*,1|2,*,2", "such as '1'"),
        ("date,from,to,Bytes|01/02/2026,*,1|02/02/2026,*,2", "does not show it"),
        ("time,from,to,Bytes|10:00,*,1|10:05,*,9|10:12,*,1", "not evenly spaced"),
        ("time,from,to,Bytes|9:00,*,1|9:30,*,9|10:00,*,1|10:05,*,1|10:10,*,1", "not evenly"),
        ("time,from,to,Bytes|10:00,*,1|10:05,Ash,Oak,1|10:10,*,1|10:15,Ash,Oak,1", "not evenly"),
        ("time,from,to,GB/h|10:00,*,1|10:05,*,1", "but the times are 5 minutes apart"),
        ("time,from,to,GB|@T10:00Z,*,1|@T11:00,*,2", "cannot be compared"),
        ("time,from,to,GB|2026-03-29 01:55,*,1|2026-03-29 03:00,*,2", "not evenly spaced"),
        ("time,from,to,GB|@ 12:55 午後,*,1|@ 1:00 午後,*,2", "does not show it"),
        ("time,from,to,Gbps|10:00,*,4|10:00,*,5|10:05,*,1", "rows 2 and 3 give different"),
        ("time,from,to,ifHCInOctets|10:00,*,7e12|10:05,*,8e12", "running total"),
        ("time,from,to,bytes|" + "|".join(f"1{n}:00,*,{n}" for n in range(6)), "running total"),
        ("time,from,to,bytes|10:00,*,1|10:05,*,4 Gbps", "row 3: traffic '4 Gbps' is a rate"),
        ("time,from,to,traffic|10:00,*,1 GB|10:05,*,4", "row 3: traffic '4' has no unit"),
        ("time,from,to,bytes,sampling_rate|10:00,*,9,1000|10:05,*,4,1000", "only some packets"),
        ("time,from,to,Bytes In,Bytes Out|10:00,*,1,2|10:05,*,4,5", "Bytes Out"),
        ("time,from,to,bits|10:00,*,9|10:05,*,4", "for each second or for each interval"),
        ("time,duration,from,to,bytes|10:00,60,*,9|10:05,60,*,4", "'duration' has no unit"),
        ("time,from,to,metric,Gbps|10:00,*,avg,2|10:00,*,max,4|10:05,*,max,1", "different things"),
        ("from,to,traffic|*,4 GB/h|Ash,Oak,5", "'5' has no unit"),
        ("time,from,to,Gbps|10:00,*,4|10:05,*,1|Sum,*,5", "row 4: 'Sum' is no time"),
        ("Time,Ash -> Elk|10:00,4|10:05,1", "row 2: unknown site 'Elk'"),
        ("Time,Ash -> Elm|10:00,4|10:05,1,5", "row 3: more cells than headings"),
    ],
)
def test_a_rate_that_could_be_wrong_is_refused(text, words):
    assert words in refusal(tables(text))


@pytest.mark.parametrize(
    ("unit", "cell"), [("B/5min", 150e9), ("MB per 15 minutes", 450e3), ("octets/300s", 150e9)]
)
def test_a_unit_gives_the_interval(unit, cell):
    problem = read(tables(f"from,to,x|*,{cell}"), **chosen("x", unit))
    assert gbits(problem) == {"Ash>Elm": 4}


def chosen(heading, unit):
    return {"columns": {"demands.traffic": heading}, "units": {"demands.traffic": unit}}


def test_a_month_of_data_is_its_mean_rate():
    problem = read(tables("from,to,traffic (TB/month)|*,1314"))
    assert gbits(problem) == {"Ash>Elm": 4}
    assert "Bursts within that time do not show" in said(problem)


def test_a_capacity_is_no_amount_of_data():
    assert "'B/5min' is not known" in refusal(units={"circuits.capacity": "B/5min"})


def test_a_site_may_be_called_other():
    texts = {name: text.replace("Oak", "Other") for name, text in CLEAN.items()}
    assert read(texts).traffic == 9


def test_pairs_that_are_polled_in_turn_share_their_times():
    rows = "10:00:01,*,150e9|10:00:21,Ash,Oak,3e9|10:05:01,*,1|10:05:22,Ash,Oak,75e9"
    problem = read(tables(f"time,from,to,bytes|{rows}"), percentile=100)
    assert gbits(problem) == {"Ash>Elm": 4, "Ash>Oak": 2}
    assert "of 2 times" in said(problem)


@pytest.mark.parametrize("minutes", [("02:30", "07:30", "12:30"), ("00:09", "06:20", "10:12")])
def test_rates_at_times_of_their_own_are_simultaneous_by_rounds(minutes):
    own = "".join(f"|10:{at},Ash,Oak,{rate}" for at, rate in zip(minutes, (5, 6, 1), strict=True))
    export = tables(f"time,from,to,Gbps|10:00,*,4|10:05,*,3|10:10,*,2{own}")
    assert [d.samples.rates.tolist() for d in read(export).demands] == [[4, 3, 2], [5, 6, 1]]
    assert "taken to be simultaneous" in " ".join(read(export).notes)


def test_rates_at_too_many_times_keep_their_peaks(monkeypatch):
    monkeypatch.setattr(rates, "MOST_SAMPLES", 8)
    own = "|1:00,*,4|2:17,*,9|5:03,*,2|1:40,Ash,Oak,1|7:21,Ash,Oak,5|9:09,Ash,Oak,3"
    problem = read(tables(f"time,from,to,Gbps{own}"))
    assert (gbits(problem), len(problem.times)) == ({"Ash>Elm": 9, "Ash>Oak": 5}, 3)


def test_flows_are_spread_over_their_time():
    flows = "@ 10:02:30,@ 10:17:30,*,450e9|@ 10:06:07,@ 10:06:07,*,37.5e9"
    export = tables(f"ts,te,sa,da,ibyt|{flows}")
    by_rank = [gbits(read(export, percentile=n))["Ash>Elm"] for n in (25, 50, 75, 100)]
    assert by_rank == [2, 2, 4, 5]


def test_flows_with_no_end_are_added_up_by_their_unit():
    export = tables("time,from,to,x|10:00:03,*,100e9|10:00:04,*,50e9|10:07:11,*,1")
    assert gbits(read(export, **chosen("x", "B/5min"))) == {"Ash>Elm": 4}


def test_a_percentile_is_the_nearest_rank_of_what_was_measured():
    rows = np.array([range(20, 0, -1), [np.nan] * 18 + [3, 1], [np.nan] * 20])
    levels = [[Samples(("",) * 20, row, n).level for row in rows] for n in (100, 95, 50)]
    assert levels == [[20, 3, 0], [19, 3, 0], [10, 1, 0]]


def test_a_pair_without_a_row_of_bytes_was_idle():
    export = tables("time,from,to,GB|10:00,*,150|10:05,*,150|10:05,Ash,Oak,75")
    assert gbits(read(export, percentile=50)) == {"Ash>Elm": 4, "Ash>Oak": 0}


def test_a_percentile_is_noted_and_may_be_a_saved_choice(tmp_path):
    plan = folder(tables("time,from,to,Gbps|10:00,*,9|10:05,*,4"))
    (tmp_path / plan / "trunkline.toml").write_text("format = 1\npercentile = 50")
    assert load(plan).traffic == 4
    assert "by --percentile 50" in said(load(plan))
    assert load(plan, percentile=100).traffic == 9


def test_a_percentile_needs_samples():
    matrix, dated = ",Ash,Elm\nAsh,0,4\nElm,4,0", f"date,from,to,traffic\n{DAY},Ash,Elm,4"
    for given in ({}, {"demands": matrix}, {"demands": dated}):
        assert "--percentile needs" in refusal(given, percentile=95)
    assert "--percentile needs" in refusal(percentile=95, gravity=5)
    with pytest.raises(InputError, match="--percentile needs"):
        load(save(read(), "plan.json")[0], percentile=95)
    for number in (0, 0.95, 101, float("nan")):
        assert "from 1 to 100" in refusal(percentile=number)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("time,from,to,Gbps", "{},*,{}"),
        ("time,series,Gbps", "{},Ash -> Elm,{}"),
        ("time,Ash -> Elm (Gbps)", "{},{}"),
    ],
)
def test_a_long_export_is_read_in_batches(header, row, monkeypatch):
    monkeypatch.setattr(sheet, "MOST_ROWS", 10)
    for module in (csv_file, named):
        monkeypatch.setattr(module, "FIRST_ROWS", 7)
        monkeypatch.setattr(module, "BATCH", 5)
    rows = "|".join(row.format(f"10:{n:02}", n) for n in range(1, 41))
    export = tables(f"{header}|{rows}")
    assert [read(export, percentile=n).traffic for n in (100, 50, 1)] == [40, 20, 1]
    assert "row 42: " in refusal(tables(f"{header}|{rows}|{row.format('10:41', -1)}"))
    assert "over the limit" in refusal(tables("from,to,Gbps" + "|*,1" * 20))


ALIASES = "Prefix,Site\n10.0.0.0/8,Ash\n10.2.0.0/16,Elm\n10.2.3.4,Oak\n2001:db8::/32,Elm\nr1,Ash"


@pytest.mark.parametrize("name", ["aliases", "ip to site", "Sheet2"])
def test_addresses_are_at_the_site_of_their_longest_prefix(name):
    flows = "SRC_IP,DST_IP,Gbps|10.1.1.1,10.2.9.9,1|R1,2001:DB8::7,2|::ffff:10.0.0.1,10.2.0.0/24,1"
    flows += "|Ash,10.2.3.4:443,5|10.1.1.1,10.3.3.3,8|10.1.1.1,192.0.2.1,3"
    problem = read(tables(flows) | {name: ALIASES})
    assert gbits(problem) == {"Ash>Elm": 4, "Ash>Oak": 5}
    assert "'192.0.2.1' (first in row 7)" in said(problem)
    assert "15 % of the total" in said(problem)


def test_a_collectors_flows_go_with_quotes():
    flows = "ts,te,td,sa,da,ibyt,obyt|@ 10:00:03,@ 10:00:09,6.0,10.1.1.1,10.2.1.1,100e9,0"
    flows += "|@ 10:01:03,@ 10:01:04,1.0,10.1.1.2,10.2.1.1,50e9,0|Summary|flows,bytes|2,150e9"
    quotes = {"quotes": "from,to,speed,MRC\nAsh,Elm,10G,5", "links": None, "circuits": None}
    assert gbits(read(tables(flows) | quotes | {"aliases": ALIASES})) == {"Ash>Elm": 4}


@pytest.mark.parametrize(
    ("row", "aliases", "words"),
    [
        ("10.1.1.1,Elm", None, "aliases.csv"),
        ("192.0.2.1,Elm", ALIASES, "no traffic has a site at both ends"),
        ("r2,Elm", ALIASES, "row 2: unknown site 'r2'"),
        ("*", f"{ALIASES}\n10.2.0.1/16,Oak", "row 7: '10.2.0.1/16' is at 'Oak', but at 'Elm'"),
        ("*", f"{ALIASES}\n10.2.0.0/33,Oak", "row 7: '10.2.0.0/33' is no address"),
    ],
)
def test_faulty_aliases_are_refused(row, aliases, words):
    assert words in refusal(tables(f"from,to,Gbps|{row},4") | {"aliases": aliases})


def test_aliases_may_come_with_the_demands():
    flows = dict.fromkeys(CLEAN) | {"demands": "from,to,traffic\nr1,Elm,4", "aliases": ALIASES}
    assert read(demands=folder(flows, "flows")).traffic == 4


def test_a_series_with_no_values_is_noted():
    problem = read(tables("Time,Ash -> Elm,Ash -> Oak|10:00,4G,|10:05,1G,"))
    assert "nothing was measured for 1 pair" in said(problem)


def test_postal_addresses_are_no_aliases():
    assert "is not used" in said(read({"addresses": "site,address\nAsh,1 High St\nElm,1 High St"}))


def matrix(time, unit="MBITPERSEC", **targets):
    demands = "".join(f"  d{to} ( Ash {to} ) 1 {size} UNLIMITED\n" for to, size in targets.items())
    return (
        "?SNDlib native format; type: network; version: 1.0\n"
        f"META (\n  time = {time}\n  unit = {unit}\n)\nLINKS (\n# none\n)\nDEMANDS (\n{demands})\n"
    )


def test_a_folder_of_matrices_is_one_series(tmp_path):
    files = {
        "a.txt": matrix("20260302-1000", Elm=4000),
        "b.txt": matrix("20260302-1005", Elm=1000, Oak=5000),
        "c.txt": matrix("20260302-1010"),
        "d.xml": '<network xmlns="http://sndlib.zib.de/network"><meta><time>20260302-1015</time>'
        '<unit>MBITPERSEC</unit></meta><demands><demand id="d"><source>Ash</source>'
        "<target>Elm</target><demandValue>2000</demandValue></demand></demands></network>",
    }
    (series := tmp_path / "series").mkdir()
    for name, text in files.items():
        (series / name).write_text(text)
    problem = read(PRICES, demands=series)
    assert gbits(problem) == {"Ash>Elm": 4, "Ash>Oak": 5}
    assert "1 gap" in said(problem)
    assert gbits(read(PRICES, demands=series, percentile=50)) == {"Ash>Elm": 2, "Ash>Oak": 0}
    (series / "e.txt").write_text(matrix("20260302-1020", "GBITPERSEC", Elm=1))
    assert "e.txt is in Gbit/s" in refusal(PRICES, demands=series)


def test_a_long_reading_tells_how_far_it_is(monkeypatch):
    monkeypatch.setattr(named, "FIRST_ROWS", 2)
    monkeypatch.setattr(named, "BATCH", 2)
    plan, told = folder(tables("time,Ash -> Elm" + "".join(f"|1{n}:00,4" for n in range(6)))), []
    open_with(plan, ReadOptions(), lambda doing, done: told.append(done))
    assert told == [0.5, 1]
