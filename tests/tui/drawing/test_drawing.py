import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from problems import network
from renewals import made, result_of
from rich.cells import cell_len
from rich.segment import Segment
from strategies import seeds
from sweeping import examples

from trunkline.core import Circuit, InService, Quote, Site, Tariff, generate, load, solve
from trunkline.core.design import build_design
from trunkline.core.routing.geometry import layout
from trunkline.tui.app.output_filters import AsciiOnly
from trunkline.tui.drawing.canvas import Canvas, Pen
from trunkline.tui.drawing.network import (
    CANDIDATE,
    CHOSEN,
    MEDIUM,
    Scene,
    View,
    design_pens,
    draw,
    legend,
    renewal_views,
    service_pens,
)
from trunkline.tui.drawing.panel import map_panel
from trunkline.tui.drawing.strokes import strokes
from trunkline.tui.samples import sample_path


def text_of(lines):
    return "\n".join(line.plain for line in lines)


def scene_of(problem, design=None):
    return Scene(problem, layout(problem), design_pens(design))


def test_classes_differ_by_character_and_can_be_shown_alone(published):
    scene = scene_of(published.problem, published.design)
    assert text_of(legend(scene, View(), 60)) == "== T3  -- T1  .. fractional"
    assert set("=/.1234567") <= set(text_of(draw(scene, 60, 18, View()).lines))
    assert not set("_.") & set(text_of(draw(scene, 60, 18, View(only="T3")).lines))
    assert re.search("[\u2801-\u28ff]", text_of(draw(scene, 60, 18, View(braille=True)).lines))


@examples(10)
@given(seeds)
def test_all_25_labels_are_whole_and_apart(seed):
    picture = draw(scene_of(generate(25, seed=seed)), 78, 19, View())
    assert sorted(map(int, re.findall(r"\d+", text_of(picture.lines)))) == list(range(1, 26))


def test_a_square_is_drawn_twice_as_wide_as_tall():
    corners = tuple(
        Site(name, x, y) for name, x, y in [("A", 0, 0), ("B", 9, 0), ("C", 0, 9), ("D", 9, 9)]
    )
    owners = draw(scene_of(replace(generate(4), sites=corners)), 100, 21, View()).owners
    cell = {owner[1]: at for at, owner in owners.items()}
    assert cell[1][0] - cell[0][0] == pytest.approx(2 * (cell[0][1] - cell[2][1]), abs=2)
    assert cell[0][1] > cell[2][1]


def test_zooming_in_shows_fewer_sites_and_names_them_all():
    scene = scene_of(generate(100))
    whole, close = (draw(scene, 78, 19, View(zoom=zoom)) for zoom in (1, 4))
    assert 0 < len(set(close.owners.values())) < len(set(whole.owners.values())) / 2
    assert whole.unlabelled == 100 - len(re.findall(r"\d+", text_of(whole.lines))) > 50
    assert close.unlabelled == 0


@pytest.mark.parametrize("size", [(1, 1), (5, 2), (30, 8)])
def test_wide_names_and_one_spot_stay_inside_any_size(size):
    sites = tuple(Site(name, 1, 1) for name in ("東京", "大阪市中央区", "e\u0301", "\x1b"))
    lines = draw(scene_of(replace(generate(4), sites=sites)), *size, View()).lines
    assert len(lines) == size[1]
    assert max(line.cell_len for line in lines) <= size[0]


def test_the_ascii_filter_keeps_every_cell_in_place():
    text = "╭─ Zürich 東京 e\u0301 ⣿ … ▊"
    (segment,) = AsciiOnly().apply([Segment(text)], None)
    assert segment.text.isascii()
    assert segment.text.startswith("+- Zurich")
    assert len(segment.text) == cell_len(text)


@pytest.mark.parametrize("size", [(36, 12), (36, 15), (78, 19)])
@pytest.mark.parametrize("sample", ["us-cities", "europe.xlsx"])
def test_every_link_shows_or_is_counted(sample, size):
    problem = load(sample_path(sample))
    short = sorted(range(len(problem.links)), key=lambda i: problem.links[i].distance)[:22]
    letters = dict(zip(short, "αβγδεζηθικλμνξοπρστυφχ", strict=True))
    pens = {index: Pen(letter, letter, "") for index, letter in letters.items()}
    picture = draw(Scene(problem, layout(problem), pens), *size, View())
    shown = {letter for letter in letters.values() if letter in text_of(picture.lines)}
    # A link that runs wholly along others shows in their ink, so it is not hidden.
    assert picture.hidden <= len(pens) - len(shown) <= picture.hidden + 6
    assert picture.hidden <= (4 if size[0] < 40 else 1)


def test_a_link_with_no_cell_of_its_own_is_counted_and_cut_names_say_so():
    sites = (Site("Alexandroupoli", 0, 0), Site("Bergisch-Gladbach", 0, 1))
    scene = Scene(replace(generate(2), sites=sites), np.array([[0, 0], [0, 1.0]]), {0: CANDIDATE})
    assert draw(scene, 1, 2, View()).omissions == ["1 link and 2 names left out"]
    assert "Bergisch-…" in text_of(draw(scene, 20, 8, View()).lines)
    assert "Bergisch-Gladbach" in text_of(draw(scene, 40, 8, View()).lines)


def test_maps_side_by_side_give_a_class_one_pen_and_none_is_red():
    small, large = (build_design(network(["AB"], [("AB", x)]), [(0,)]) for x in (5, 35))
    assert design_pens(small)[0].char == design_pens(large)[0].char
    assert design_pens(small, [large])[0].char != design_pens(large, [small])[0].char
    tariff = Tariff("many", tuple(Circuit(f"C{n}", n, n) for n in range(1, 9)), mix=False)
    star = network([f"A{n}" for n in range(1, 9)], [(f"A{n}", n) for n in range(1, 9)], tariff)
    pens = design_pens(build_design(star, [(n,) for n in range(8)]))
    assert {(p.name, p.char) for p in pens.values()} == {
        ("7 to 8", "="),
        ("4 to 6", "-"),
        ("1 to 3", "."),
    }
    assert not any("red" in pen.style for pen in pens.values())


def test_a_dense_map_has_the_largest_links_and_the_chosen_sites_and_counts_the_rest():
    problem = generate(25)
    pens = {i: MEDIUM._replace(size=i) for i in range(300)}
    scene = Scene(problem, layout(problem), pens)

    def links_in(picture):
        return {index for kind, index in picture.owners.values() if kind == "link"}

    picture = draw(scene, 118, 34, View())
    assert links_in(picture) >= {298, 299}
    assert 200 < picture.hidden <= 300 - len(links_in(picture))
    assert picture.omissions == [f"{picture.hidden} links left out"]
    assert len(text_of(picture.lines).replace(" ", "")) < 118 * 34 / 4
    first_sites = set(range(24))  # the smallest of all
    chosen = draw(replace(scene, marked_sites=frozenset({0})), 118, 34, View())
    assert len(links_in(picture) & first_sites) <= 1
    assert len(links_in(chosen) & first_sites) > 15
    assert 0 in links_in(draw(replace(scene, marked={0: CHOSEN}), 118, 34, View()))


@pytest.mark.parametrize(
    ("char", "end", "rows"),
    [
        ("-", (7, 3), ["", "", "", " ------"]),
        ("-", (0, 0), ["", "|", "|", ""]),
        ("-", (3, 0), ["", "  /", " /", ""]),
        ("-", (7, 1), ["", "     __", "  __/", " /"]),
        ("=", (3, 0), ["", "  //", " //", ""]),
        ("=", (7, 2), ["", "", "    ===", " ==="]),
        (".", (0, 0), ["", ":", ":", ""]),
        ("*", (3, 0), ["", "  *", " *", ""]),
    ],
)
def test_strokes_follow_their_direction(char, end, rows):
    canvas = Canvas(8, 4, False)
    found = strokes((0, 3), end, char, canvas)
    assert found == strokes(end, (0, 3), char, canvas)
    canvas.cells = {cell: (stroke, "") for cell, stroke in found}
    assert [line.plain for line in canvas.lines()] == rows


def test_a_renewal_has_three_views_with_one_pen_for_a_speed():
    problem, design = made().problem, made().design
    scene = Scene(problem, layout(problem), views=renewal_views(problem, design))
    captions = [map_panel(scene, 50, 14, View(name=name)).lines[-2:] for name in scene.views]
    assert list(map(text_of, captions)) == [
        "== new or changed  -- kept  .. cancelled\nv [changes] today new",
        "== 10 Gbit/s  -- 1 Gbit/s\nv changes [today] new",
        "== 10 Gbit/s\nv changes today [new]",
    ]
    assert [set(pens) for pens in scene.views.values()] == [{0, 1, 2}, {0, 1, 2}, {0, 1}]


def test_the_legend_has_speeds_and_no_circuit_ids():
    star = network([f"A{n}" for n in range(5)], [("A0", 1)], traffic_unit="Mbit/s")
    held = (InService(f"CKT-{n}", size, 1) for n, size in enumerate((10, 100, 100, 2500, 10_000)))
    links = tuple(replace(k, existing=(c,)) for k, c in zip(star.links, held, strict=True))
    problem = replace(star, links=links)
    key = legend(Scene(problem, layout(problem), service_pens(problem)), View(), 80)
    assert text_of(key) == "== 10 Gbit/s  -- 2.5 Gbit/s  .. 10 to 100 Mbit/s"


@pytest.mark.parametrize("spot", [(), (0, 0)])
def test_a_carriers_network_has_no_place_but_marks_its_sites(spot):
    problem = network(["AV", "BV", "CV", "CD"], [("AB", 1), ("CD", 1)])
    sites = (Site(s.name * 4, *spot, network=s.name == "V") for s in problem.sites)
    sites = tuple(replace(s, x=n, y=n % 2) if spot else s for n, s in enumerate(sites))
    links = tuple(replace(k, quotes=(Quote("Q", 5, 1),)) for k in problem.links)
    problem = replace(problem, sites=sites, links=links)
    scene = scene_of(problem, result_of(problem, [(0, 1), (3,)]).design)
    picture = draw(scene, 60, 15, View())
    text = text_of(picture.lines)
    assert (text.count("^"), text.count("@"), "V" in text) == (2, 2, False)
    assert all(name in text for name in ("AAAA", "BBBB", "CCCC", "DDDD"))
    assert {index for kind, index in picture.owners.values() if kind == "link"} == {3}
    assert picture.omissions == []
    assert text_of(legend(scene, View(), 60)) == "== 5  ^ joined to VVVV"


def test_a_sparse_map_has_room_for_a_link_between_near_neighbours():
    problem = generate(10)
    pens = design_pens(solve(problem, method="classic", iteration_limit=30).design)
    assert draw(Scene(problem, layout(problem), pens), 66, 18, View()).omissions == []


def test_the_legend_has_a_carriers_network_only_where_a_site_is_on_it():
    problem = load(sample_path("tender.xlsx"))
    today = Scene(problem, layout(problem), service_pens(problem))
    port = next(i for i, link in enumerate(problem.links) if link.reaches_network(problem.sites))
    assert "joined to" not in text_of(legend(today, View(), 80))
    assert "joined to" in text_of(legend(replace(today, marked={port: CHOSEN}), View(), 80))
