"""Helpers for driving the app with Pilot."""

import asyncio
import os
import re
import time

from textual.events import Key, Resize
from textual.geometry import Size
from textual.keys import _character_to_key

TIMEOUT = float(os.environ.get("TRUNKLINE_TEST_PATIENCE", 40))


def screen_text(app):
    """What the terminal shows."""
    return "\n".join(strip.text for strip in app.screen._compositor.render_strips())


async def settle(pilot):
    """Wait until every key has had its effect. Pilot's own pause sleeps, and is far slower."""
    await pilot._wait_for_screen()
    while pilot.app.key_order.busy and pilot.app.is_running:
        await asyncio.sleep(0)
    await pilot._wait_for_screen()


async def press(pilot, *keys):
    """Press named keys or characters, all at once, as over a slow connection."""
    for key in keys:
        character = key if len(key) == 1 else " " if key == "space" else None
        name = _character_to_key(key) if len(key) == 1 else key
        pilot.app.post_message(Key(name, character))
    await settle(pilot)


async def see(pilot, *texts, timeout=TIMEOUT):
    """Wait until all of the texts are on the screen, and return the screen."""
    end = time.monotonic() + timeout
    while True:
        await settle(pilot)
        pilot.app.screen._on_timer_update()  # lay out now, not at the next frame
        await pilot._wait_for_screen()
        shown = screen_text(pilot.app)
        if all(text in shown for text in texts):
            return shown
        assert time.monotonic() < end, f"{texts} did not appear in:\n{shown}"
        await asyncio.sleep(0.03)


async def finish_work(pilot):
    """Wait for what the screen on top is doing in the background, such as saving or solving."""
    await settle(pilot)
    screen = pilot.app.screen
    while any(worker.node is screen and not worker.is_finished for worker in pilot.app.workers):
        await asyncio.sleep(0.005)
    await settle(pilot)


async def resize(pilot, width, height):
    """Change the terminal's size, and wait until the screen has followed."""
    size = pilot.app._driver._size = Size(width, height)
    pilot.app.post_message(Resize(size, size))
    while pilot.app.screen.size != size or pilot.app.screen.outer_size != size:
        await settle(pilot)
        pilot.app._check_resize()  # now, not after its timer
    await come_to_rest(pilot)


async def come_to_rest(pilot):
    """Lay the screen out until no widget asks for that again."""
    screen, before = pilot.app.screen, None
    while before != (before := [widget.region for widget in screen.query("*")]):
        await settle(pilot)
        screen._on_timer_update()
        await pilot._wait_for_screen()


def picture(app):
    """The screen as SVG, in the viewer's own monospace font and not one from the web."""
    svg = re.sub(r"@font-face \{.*?\}", "", app.export_screenshot(), flags=re.DOTALL)
    svg = svg.replace("<svg ", '<svg xml:space="preserve" ', 1)  # or viewers drop leading blanks
    return svg.replace("Fira Code", "DejaVu Sans Mono, Menlo, Consolas")
