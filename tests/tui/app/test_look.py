"""The widgets and themes that every screen shares."""

import pytest
from driving import press, resize, see
from rich.segment import Segment
from rich.text import Text
from textual.color import Color
from textual.widgets import Label

from trunkline.core.result import bound_to_show
from trunkline.core.support.text import grouped
from trunkline.tui import palette
from trunkline.tui.app import theme
from trunkline.tui.app.application import TrunklineApp
from trunkline.tui.app.output_filters import AsciiOnly
from trunkline.tui.app.screens.base import Page
from trunkline.tui.app.widgets.cells import Column, fit, fitted
from trunkline.tui.app.widgets.headline import Figure, Headline
from trunkline.tui.app.widgets.table import Table
from trunkline.tui.listings import sort_key


class Sample(Page):
    NAME = ABOUT = "Sample"

    def body(self):
        yield Headline()
        yield Label(id="words")
        yield Table("sample")


def test_amounts_have_separators_and_still_sort_by_size():
    amounts = [-1234.5, 0.00123, 999.999, 13880, 10242.92]
    assert list(map(grouped, amounts)) == ["-1,234.50", "0.00123", "1,000", "13,880", "10,242.92"]
    assert (grouped(10242.92, 0), grouped(-0.2, 0)) == ("10,243", "0")
    assert sorted(["1,200", "999", "13,880"], key=sort_key) == ["999", "1,200", "13,880"]


def test_a_cut_is_marked_and_never_falls_within_a_number():
    assert fit("Amsterdam - Frankfurt", 11, right=False) == "Amst…-Fran…"
    assert fit("2 x 1G + 1 x 100G", 16, right=False) == "2 x 1G + 1 x…   "
    assert fit("site 1234", 8, right=False) == "site…   "
    assert AsciiOnly().apply([Segment("Amst…")], Color(0, 0, 0))[0].text == "Amst~"


@pytest.mark.parametrize(
    ("room", "widths", "gap"),
    [(54, [30, 10, 10], 2), (52, [30, 10, 10], 1), (38, [16, 10, 10], 1), (37, [26, 10], 1)],
)
def test_gaps_give_way_then_names_then_whole_columns(room, widths, gap):
    found = fitted([Column(30, False), Column(10, True), Column(10, True)], room)
    assert (list(found.widths.values()), found.gap) == (widths, gap)


async def test_a_label_in_one_colour_has_the_themes_shade():
    async with TrunklineApp().run_test() as pilot:
        await pilot.app.push_screen(screen := Sample())
        screen.say("words", Text("saved", palette.GOOD))
        await see(pilot, "saved")
        strips = screen._compositor.render_strips()
        (style,) = (part.style for strip in strips for part in strip if "saved" in part.text)
        assert style.color.triplet.hex == theme._DARK.green


async def test_a_narrow_table_scrolls_by_columns_and_a_headline_wraps():
    async with TrunklineApp().run_test(size=(40, 24)) as pilot:
        await pilot.app.push_screen(screen := Sample())
        figures = (Figure(label, "1,234,567", "EUR") for label in ("Lead", "Second", "Third"))
        screen.query_one(Headline).show(*figures)
        table = screen.query_one(Table)
        table.show([("name", "a", "b", "c"), *[("x", 1, 2, 3)] * 999])
        table.append([("y", 1234567.5, -7654321, 1e9)])
        await press(pilot, "end")
        shown = await see(pilot, "1,234,567.50", "-7,654,321", "] 1 more column")
        assert shown.count("1,234,567 EUR") == 3
        await press(pilot, "]", "/", *"7654321", "enter")
        await see(pilot, "1,000,000,000", "[ 1 more column")
        await resize(pilot, 100, 40)
        await see(pilot, "1,234,567.50", "1,000,000,000", "1 of 1000", "┗━┫")


@pytest.mark.parametrize("shades", [theme._DARK, theme._LIGHT], ids=["dark", "light"])
def test_every_colour_of_text_can_be_read_on_its_background(shades):
    def luminance(colour):
        linear = (((part + 0.055) / 1.055) ** 2.4 for part in Color.parse(colour).normalized)
        return sum(map(float.__mul__, (0.2126, 0.7152, 0.0722), linear)) + 0.05

    for name in ("foreground", "muted", "red", "green", "yellow", "blue", "magenta", "cyan"):
        darker, lighter = sorted(map(luminance, (getattr(shades, name), shades.background)))
        assert lighter / darker >= 4.5, name  # the web's accessibility guidelines ask for this


@pytest.mark.parametrize(
    ("bound", "cost", "decimals", "text"),
    [
        (76027.75, 9e4, 0, "76,027"),
        (10908.079, 2e4, None, "10,908.07"),
        (0.1 + 0.7, None, 2, "0.80"),
        (0.012399, 1, None, "0.0123"),
        (10908.079, 10908.079, None, "10,908.08"),
    ],
)
def test_a_bound_is_rounded_down_unless_it_is_the_cost(bound, cost, decimals, text):
    assert grouped(bound_to_show(bound, cost, decimals), decimals) == text
