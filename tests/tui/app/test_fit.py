"""Nothing that matters is cut, on any screen at any usual size."""

from cuts import cuts
from driving import come_to_rest, resize, see
from tour import renewal, tour

from trunkline.tui.app.application import TrunklineApp
from trunkline.tui.app.screens.base import Page
from trunkline.tui.app.screens.dialogs import Dialog

SIZES = [(80, 24), (120, 40), (200, 50)]


def pages(kind=Page):
    """Every page of the app. One without a name of its own is only a base for others."""
    is_page = "NAME" in vars(kind) and kind.__module__.startswith("trunkline")
    return set([kind] * is_page).union(*map(pages, kind.__subclasses__()))


async def test_no_screen_cuts_a_number_or_a_name_that_has_room(one_process):
    app, sizes, seen, found = TrunklineApp(), list(SIZES), set(), []
    async with app.run_test(size=sizes[0]) as pilot:
        async for name in tour(pilot):
            seen.add(type(app.screen))
            for size in SIZES[:1] if isinstance(app.screen, Dialog) else sizes:  # it has one width
                await resize(pilot, *size)
                found += [f"{name} at {size}: {fault}" for fault in cuts(app)]
            sizes.reverse()  # the next stop begins at the size where this one ended
    assert not found, "\n".join(found)
    assert not pages() - seen, "a page has no stop in tour.py"


async def test_planted_cuts_are_found(one_process, monkeypatch):
    app = TrunklineApp(renewal())
    async with app.run_test(size=(120, 40)) as pilot:
        await see(pilot, "Order list")
        await come_to_rest(pilot)
        assert cuts(app) == []
        screen = app.screen
        screen.query_one("#proof").styles.max_height = 1
        screen.query_one("#proof").styles.width = 45
        screen.panes.tables.styles.width = 70
        monkeypatch.setattr("trunkline.tui.app.widgets.key_line._GAP", 1)
        monkeypatch.setattr(
            "trunkline.tui.app.widgets.table.fit",
            lambda text, width, right: (text[:-1] if right else text)[:width].ljust(width),
        )
        screen.query_one("KeyLine").refresh()
        await come_to_rest(pilot)
        found = "\n".join(cuts(app))
    for fault in ("'Cost, with one-off", "2,900 shows as '2,90'", "there is room", "one whole key"):
        assert fault in found
