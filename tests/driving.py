"""Helpers for driving the app with Pilot."""

import asyncio
import time


def screen_text(app):
    """What the terminal shows."""
    return "\n".join(strip.text for strip in app.screen._compositor.render_strips())


async def see(pilot, *texts, timeout=40):
    """Wait until all of the texts are on the screen, and return the screen."""
    end = time.monotonic() + timeout
    while True:
        await pilot.pause()
        shown = screen_text(pilot.app)
        if all(text in shown for text in texts):
            return shown
        assert time.monotonic() < end, f"{texts} did not appear in:\n{shown}"
        await asyncio.sleep(0.02)
