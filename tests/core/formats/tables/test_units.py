import pytest
from three_sites import CLEAN, GIST, SITES, folder, gist, read, refusal, said, written

from trunkline.core import load, save
from trunkline.core.formats.reading import with_prices

GIGA = "name,capacity (Gbps),fixed_cost,distance_cost\n10G,10,100,1\n"


def traffic(heading, first, second):
    return f"from,to,{heading}\nAsh,Elm,{first}\nAsh,Oak,{second}\n"


def lengths(heading, *values):
    return "from,to,{}\nAsh,Elm,{}\nElm,Oak,{}\nAsh,Oak,{}\n".format(heading, *values)


@pytest.mark.parametrize(
    "demands",
    [
        traffic("Traffic (Mbps)", 4000, 5000),
        traffic("traffic_mbps", 4000, 5000),
        traffic("trafficMbps", 4000, 5000),
        traffic("TRAFFIC [MBPS]", 4000, 5000),
        traffic("Traffic in Mbit/s", 4000, 5000),
        traffic("Traffic/Mbps", 4000, 5000),
        traffic("95th percentile (Mbps)", 4000, 5000),
        traffic("Required capacity (Mbps)", 4000, 5000),
        traffic("Mb/s", 4000, 5000),
        traffic("Peak traffic (megabits per second)", 4000, 5000),
        traffic("Busy hour (Mbps)", 4000, 5000),
        traffic("Bedarf (Mbit/s)", 4000, 5000),
        traffic("rate_kbps", "4e6", "5e6"),
        traffic("Demand (bit/s)", "4e9", "5e9"),
        traffic("traffic (b/s)", "4e9", "5e9"),
        traffic("bits_per_second", "4e9", "5e9"),
        traffic("Traffic (MB/s)", 500, 625),
        traffic("traffic (bytes/sec)", "5e8", "6.25e8"),
        traffic("Bandwidth (Tbps)", 0.004, 0.005),
        traffic("Traffic 2027 (Gb/s, peak)", 4, 5),
        traffic("traffic", "4G", "5000M"),
        traffic("traffic", '"4,000 Mbit/s"', "5 Gbit/s"),
        traffic("traffic (Mbps)", "4 Gbps", 5000),
        traffic("traffic", "4000 Mbps", 5000),
        traffic("traffic", "4 x 1GbE", "2x2.5G"),
        traffic("traffic,unit", "4,Gbps", "5000,Mbps"),
        traffic("traffic\n,,Mbit/s", 4000, 5000),
        "All traffic in Mbit/s\n\n" + traffic("traffic", 4000, 5000),
        "from;to;traffic\nAsh;Elm;4,0 Gbit/s\nAsh;Oak;5.000 Mbit/s\n",
        "Mbps,Ash,Elm,Oak\nAsh,,4000,5000\nElm,,,\nOak,,,\n",
        "Traffic matrix (kbit/s)\n,Ash,Elm,Oak\nAsh,,4e6,5e6\nElm,,,\nOak,,,\n",
        ",Ash,Elm,Oak\nAsh,,4G,5000 Mbps\nElm,,,\nOak,,,\n",
    ],
)
def test_traffic_in_any_unit(demands):
    assert gist(read({"demands": demands, "circuits": GIGA})) == GIST
    assert gist(read({"demands": demands})) == GIST  # "10G" shows what its capacity of 10 is
    built_in = read({"demands": demands, "circuits": None}, tariff="ethernet")
    assert (built_in.traffic, built_in.unit) == (9, "Gbit/s")
    assert gist(read({"demands": demands}, tariff=written("rates.csv", GIGA))) == GIST


@pytest.mark.parametrize(
    "links",
    [
        lengths("Length (m)", 100000, 200000, 400000),
        lengths("length_m", 100000, 200000, 400000),
        lengths("Distance in metres", 100000, 200000, 400000),
        lengths("meters", 100000, 200000, 400000),
        lengths("Fibre route length [km]", 100, 200, 400),
        lengths("Strecke (km)", 100, 200, 400),
        lengths("distance", "100 km", "200000 m", "400km"),
        lengths("Distance (miles)", *(km / 1.609344 for km in (100, 200, 400))),
        "m,Ash,Elm,Oak\nAsh,0,100000,400000\nElm,,0,200000\nOak,,,0\n",
    ],
)
def test_lengths_in_any_unit(links):
    circuits = "name,capacity,fixed_cost,Price per kilometre\n10G,10,100,1\n"
    assert gist(read({"links": links, "circuits": circuits})) == GIST
    assert read({"links": links}, tariff="ethernet").links[0].distance == pytest.approx(100)


@pytest.mark.parametrize(
    "circuits",
    [
        "Speed,MRC,Per km\n10G,$100,$1\n",
        "Bandwidth,Monthly price (EUR),EUR/km\n10 Gbps,100,1\n",
        "Port speed (Mbps),Monthly recurring charge,Monthly cost per km\n10000,100,1\n",
        "Product,Rate (Gbps),Rental,Rental per km\nWave,10,100,1\n",
        "name,capacity (Gbps),Annual cost,Cost per km per year\nW,10,1200,12\n",
        "name,capacity (Gbps),Price p.a.,distance_cost\nW,10,1200,1\n",
        "name,capacity (Gbps),price (quarterly),price (USD/km/month)\nW,10,300,1\n",
        "name,capacity (Gbps),fixed_cost,distance_cost\nW,10,1200/year,€1 per km\n",
        "name,capacity (Gbps),Price per Mbps,distance_cost\nW,10,0.01,1\n",
        "name,capacity (Gbps),$/Gbps,distance_cost\nW,10,10,1\n",
        "name,capacity (Gbps),price,distance_cost\nW,10,$0.01/Mbps,1\n",
        "name,capacity (Gbps),MRC,cost_per_mbps,cost per Gbps per km\nW,10,50,0.005,0.1\n",
        "name,capacity (Gbps),fixed cost (k$),cost per 100 km\nW,10,0.1,100\n",
        "name,capacity (Gbps),price,billing period,currency,per km\nW,10,100,monthly,EUR,1\n",
        "Prices in EUR per year\nSpeed,Base price,Price/km\n10G,1200,12\n",
        "Speed,Price,Per km\n10G,1200,12\nNote: all prices are annual\n",
        "Annual price review, for the 100 Mbps sites\nSpeed,Price,Per km\n10G,100,1\n",
        "Speed,Port charge (36 months),Mileage charge (per km),Activation fee\n10G,100,1,0\n",
        "Speed,Unit price (USD/Mbps),Per-km rate\n10G,0.01,1\n",
        "3 year term\nSpeed,Price,Per km\n10G,100,1\n",
        "name,size,unit,price (ex VAT),per km\nW,10000,Mbps,100,1\n",
    ],
)
def test_prices_in_any_unit(circuits):
    tables = {"demands": traffic("traffic (Gbps)", 4, 5), "links": lengths("km", 100, 200, 400)}
    assert gist(read(tables | {"circuits": circuits})) == GIST
    assert gist(read(tables, tariff=written("rates.csv", circuits))) == GIST


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"demands": traffic("traffic (Erlangs)", 4, 5)}, "--unit demands.traffic="),
        ({"demands": traffic("traffic (GB)", 4, 5)}, "interval is needed"),
        ({"demands": traffic("Traffic per day", 4, 5)}, "traffic"),
        ({"demands": traffic("traffic (km)", 4, 5)}, "'km'"),
        ({"demands": traffic("traffic", "4 pps", 5)}, "row 2: traffic '4 pps'"),
        ({"demands": traffic("traffic", "4 GB", 5)}, "row 2"),
        ({"demands": traffic("traffic", "40%", 5)}, "row 2"),
        ({"demands": traffic("traffic,unit", "4,calls", "5,calls")}, "'calls' is not known"),
        ({"demands": traffic("traffic\n,,pps", 4, 5)}, "'pps'"),
        ({"demands": traffic("traffic", "4G", "5M") + "Elm,Oak,3\n"}, "'3' has no unit"),
        ({"links": lengths("Length (furlongs)", 1, 2, 4)}, "--unit links.distance="),
        ({"links": lengths("length_ms", 1, 2, 4)}, "'ms'"),
        ({"circuits": "name,capacity,price\nE,10,5 per km\n"}, "cannot be a price per km"),
        ({"circuits": "name,capacity,price (EUR),per km ($)\nE,10,5,1\n"}, "use one currency"),
        ({"circuits": "name,capacity,price,cost per m\nE,10,5,1\n"}, "'per m'"),
        ({"circuits": "name,capacity,price (3 years)\nE,10,5\n"}, "or the whole term"),
        ({"demands": traffic("traffic (100 kbps)", 4, 5)}, "not known"),
        ({"circuits": "speed,price\n100M,1\n10G,9\n"}, "traffic has no unit"),
        (
            {"circuits": "speed,price\n10G,9\n", "demands": traffic("traffic", 4000, 5000)},
            "traffic has no unit",
        ),
        ({"sites": SITES, "links": lengths("distance", 3e5, 2e5, 5e5)}, "links.distance=m"),
    ],
)
def test_a_unit_that_is_not_understood_or_not_given_is_refused(tables, words):
    assert words in refusal(tables)


def test_the_user_settles_a_unit():
    tables = {"demands": traffic("traffic (Erlangs)", 4000, 5000), "circuits": "speed,price\n10G,9"}
    assert read(tables, units={"demands.traffic": "Mbit/s"}).links[0].tariff.circuits[
        0
    ].capacity == pytest.approx(10_000)
    assert "'lots' is not known" in refusal(units={"demands.traffic": "lots"})
    assert "no links table has a column 'latency'" in refusal(units={"links.latency": "ms"})


def test_a_unit_of_the_users_own_is_kept_if_capacities_share_it():
    circuits = CLEAN["circuits"].replace("capacity", "capacity (calls)")
    problem = read({"demands": traffic("traffic (calls)", 4, 5), "circuits": circuits})
    assert (gist(problem), problem.unit) == (GIST, "calls")


def test_every_conversion_is_said_and_none_is_made_up():
    assert read().notes == ()
    problem = read({"demands": traffic("Mbps", 4000, 5000), "circuits": GIGA})
    assert "capacity is converted from Gbit/s to Mbit/s" in said(problem)
    assert not problem.later_fields


def test_the_setting_gives_the_unit_of_bare_numbers():
    tables = {
        "about": "setting,value\ntraffic_unit,Mbps\n",
        "demands": traffic("traffic", 4e3, "5G"),
    }
    problem = read(tables, tariff="ethernet")
    assert problem.links[0].tariff.circuits[0].capacity == 1000
    assert load(save(problem, "again")[0].parent).traffic == problem.traffic


def test_channels_are_64_kbit_s():
    problem = read({"demands": traffic("traffic (Mbps)", 1.536, "1 x T3")}, tariff="sonet")
    assert [demand.volume for demand in problem.demands] == [24, 672]
    assert with_prices(problem, "ethernet").links[0].tariff.circuits[0].capacity == 15_625


def test_another_tariff_is_converted_to_the_problems_unit(thesis7):
    problem = read({"demands": traffic("Mbps", 4000, 5000), "circuits": GIGA})
    assert with_prices(problem, "ethernet").links[0].tariff.circuits[0].capacity == 1000
    assert with_prices(thesis7, "ethernet").links[0].tariff.circuits[0].capacity == 1


def test_a_replaced_price_list_still_says_what_traffic_counts():
    tables = {"demands": traffic("traffic", 4000, 5000), "circuits": "Mbps,price\n10000,1\n"}
    assert load(folder(tables), tariff="ethernet").traffic == 9


def test_miles_become_km_where_latency_depends_on_them():
    tables = {"links": lengths("miles", 100, 200, 400)}
    assert read(tables).links[0].distance == 100
    timed = read(tables | {"demands": traffic("traffic,max_latency", "4,0.02 s", "5,")})
    assert (timed.links[0].distance, timed.demands[0].max_latency) == (160.9344, 20)
    assert gist(timed) == GIST


def test_traffic_that_dwarfs_every_circuit_is_remarked():
    assert "--unit demands.traffic" in said(read({"demands": traffic("traffic", 4000, 5000)}))


def test_a_price_per_mbit_needs_the_capacitys_unit():
    by_name = read({"circuits": "name,capacity,price per Mbps\n10G,10,0.02\n"})
    assumed = read({"circuits": "name,capacity,price per Mbps\nWave,10000,0.02\n"})
    assert [p.links[0].tariff.circuits[0].fixed_cost for p in (by_name, assumed)] == [200, 200]
    assert "capacity has no unit, and is taken to be in Mbit/s" in said(assumed)


def test_a_table_from_a_file_of_several_has_its_notes():
    text = traffic("Mbps", 4000, 5000) + "\n" + CLEAN["links"]
    problem = read(demands=written("two.csv", text), tariff="ethernet")
    assert "traffic is converted from Mbit/s to Gbit/s" in said(problem)
