import pytest
from three_sites import CLEAN, GIST, SITES, gist, read, refusal, said, written

from trunkline.core import load
from trunkline.core.routing.geometry import distance_between

SPOTS = [(-1.25, 50.5), (2.5, 51.5), (4.75, 52.25)]


def placed(heading, *cells):
    rows = "".join(
        f"{name},{cell}\n" for name, cell in zip(("Ash", "Elm", "Oak"), cells, strict=True)
    )
    return {"sites": f"name,{heading}\n{rows}", "links": None}


def spelt(heading, form):
    return placed(heading, *(form.format(x=x, y=y) for x, y in SPOTS))


@pytest.mark.parametrize(
    "tables",
    [
        spelt("x (longitude),y (latitude)", "{x},{y}"),
        spelt("X (lat),Y (lon)", "{y},{x}"),
        spelt("x_lon,y_lat", "{x},{y}"),
        spelt("x (deg),y (deg)", "{x},{y}"),
        spelt("X [°],Y [°]", "{x},{y}"),
        spelt("x,y", "{x}°,{y}°"),
        spelt("site_lat,site_lng", "{y},{x}"),
        spelt("Latitude (decimal degrees),Longitude (WGS84)", "{y},{x}"),
        spelt("coordinates", '"{y}, {x}"'),
        spelt("Lat/Long", "{y}/{x}"),
        spelt('"Position (lon, lat)"', '"({x},{y})"'),
        spelt("location", "{y} {x}"),
        spelt("Standort", '"{y},{x}"'),
        spelt("geometry", "POINT ({x} {y})"),
        placed("GPS", "1.25W 50.5N", '"N51.5, E2.5"', "52°15'N 4°45'E"),
        placed("lat,lon", "50°30\u2032N,1°15\u203200\u2033W", "51:30,2:30", "N 52.25,E 4.75"),
    ],
)
def test_degrees_however_they_are_written(tables):
    problem = read(tables)
    assert ([(site.x, site.y) for site in problem.sites], problem.geographic) == (SPOTS, True)
    for link in problem.links:
        assert link.distance == distance_between(problem.sites[link.a], problem.sites[link.b], True)


def test_x_and_y_that_only_look_like_degrees_are_remarked():
    problem = read(spelt("x,y", "{x},{y}"))
    assert not problem.geographic
    assert "look like degrees" in said(problem)
    columns = {"sites.longitude": "x", "sites.latitude": "y"}
    assert read(spelt("x,y", "{x},{y}"), columns=columns).geographic
    assert read(placed("x,y", "0,0", "100,0", "300,0")).notes == ()


def test_a_position_beyond_a_latitude_is_a_longitude_or_a_flat_map():
    west = read(placed("coords", "-122.5 37.5", "-74.5 40.5", "-87.5 41.5"))
    assert (west.sites[0].x, west.geographic) == (-122.5, True)
    assert not read(placed("position", "(0; 0)", "(100; 0)", "(300; 0)")).geographic


@pytest.mark.parametrize("heading", ["x (m),y (m)", "Easting,Northing"])
def test_a_map_grid_is_in_metres(heading):
    problem = read(placed(heading, "0,0", "100000,0", "300000,0"))
    assert [link.distance for link in problem.links] == [100, 300, 200]


@pytest.mark.parametrize(
    ("sites", "heading", "names"),
    [
        ("id,name\n11,Ash\n12,Elm\n13,Oak", "from,to", ("11", "12.0", "13")),
        ("Site code,Site name\nASH1,Ash\nELM1,Elm\nOAK1,Oak", "from,to", ("ash1", "ELM1", "Oak")),
        (",name,CLLI\n0,Ash,x\n1,Elm,y\n2,Oak,z", "source,target", ("0", "1", "2")),
        ("node_id,city,code\n3,Ash,1\n1,Elm,2\n2,Oak,3", "from_id,to_id", ("3", "1", "2")),
        ("node_id,city,code\n3,Ash,1\n1,Elm,2\n2,Oak,3", "from_code,to_code", ("1", "2", "3")),
    ],
)
def test_sites_by_id_code_or_name(sites, heading, names):
    links = "{3},distance\n{0},{1},100\n{1},{2},200\n{0},{2},400\n".format(*names, heading)
    assert gist(read({"sites": sites, "links": links})) == GIST


def test_sites_of_one_name_are_told_apart_by_their_ids():
    tables = {"sites": "id,name,x,y\n1,Ash,0,0\n2,Ash,1,0\n3,Oak,2,0\n", "links": None}
    problem = read(tables | {"demands": "from,to,traffic\n2,Oak,1\n"})
    assert problem.pair(problem.demands[0]) == "Ash (2) - Oak"
    assert "could be Ash (1) or Ash (2)" in refusal(tables | {"demands": "a,b,traffic\nAsh,Oak,1"})


@pytest.mark.parametrize(
    ("name", "slip", "is_near"),
    [
        *(
            ("Lyon", slip, True)
            for slip in ("Lyon.", "Lyon*", "Ly-on", "Lyón", "Lyonn", "Lyon\u200b")
        ),
        *(("Berlin", slip, True) for slip in ("Berln", "Berlim", "Belrin")),
        ("St Denis", "St. Denis", True),
        ("Hub A", "Hub B", False),
        ("Branch1", "Branch11", False),
        ("1.10", "11.0", False),
        ("Bonn", "Bern", False),
    ],
)
def test_a_name_with_a_stray_character_is_remarked(name, slip, is_near):
    rows = f"from,to,distance,traffic\n{name},Oak,1,1\n{slip},Oak,1,1\n"
    assert (f"row 3: '{slip}' is nearly" in said(load(written("pairs.csv", rows)))) == is_near


@pytest.mark.parametrize("value", ["#N/A", "#REF!"])
def test_an_error_value_is_no_name(value):
    assert f"row 5: a site's name is the spreadsheet error {value}" in refusal(
        {"links": CLEAN["links"] + f"{value},Oak,5\n"}
    )
    assert value in refusal({"sites": SITES + f"{value},,\n"})


def test_gravity_shares_the_total_by_weight():
    tables = placed("x,y,Population", "0,0,1000", "1,0,2k", "2,0,3000") | {"demands": None}
    assert [d.volume for d in read(tables, gravity=22).demands] == pytest.approx([4, 6, 12])
    duplex = read(tables | {"about": "direction,duplex"}, gravity="22000 Mbps", tariff="ethernet")
    assert [d.volume for d in duplex.demands] == pytest.approx([2, 3, 2, 6, 3, 6])
    assert "row 3: --gravity needs a weight" in refusal(
        placed("x,y,weight", "0,0,1", "1,0,", "2,0,3"), gravity=1
    )
    assert "all pairs get the same" in said(read(gravity=3))
    for total in (0, -1, "lots", float("nan")):
        assert "--gravity" in refusal(gravity=total)


@pytest.mark.parametrize("as_matrix", [False, True])
def test_far_too_many_sites_are_refused_as_that_and_not_one_by_one(as_matrix):
    names = [f"Site {number}" for number in range(5001)]
    rows = "".join(f"{name},{'1' if as_matrix else 'Ash'},1\n" for name in names)
    header = ",".join(["", *names]) if as_matrix else "from,to,traffic"
    message = refusal({"demands": f"{header}\n{rows}"})
    assert message == "plan/demands.csv: more sites than the limit of 1,000"
