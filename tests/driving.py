"""Helpers for driving the app with Pilot."""

import asyncio
import os
import time

from textual.events import Key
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
