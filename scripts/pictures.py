"""Make the pictures in docs/pictures by driving the real app."""

import asyncio
import os
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

ROOT = Path(__file__).parent.parent
sys.path.append(str(ROOT / "tests"))

from driving import picture, press, see  # noqa: E402

from trunkline.core import load  # noqa: E402
from trunkline.tui.app.application import TrunklineApp  # noqa: E402
from trunkline.tui.samples import sample_path  # noqa: E402


def keep(app: TrunklineApp, name: str) -> None:
    """Save the screen."""
    (ROOT / "docs" / "pictures" / f"{name}.svg").write_text(picture(app), encoding="utf-8")


async def planning() -> None:
    """The answer to the sample tender."""
    app = TrunklineApp(load(sample_path("tender.xlsx")))
    async with app.run_test(size=(160, 38)) as pilot:
        await press(pilot, "enter", "enter")
        await see(pilot, "Stopped:")
        await press(pilot, "enter")
        await see(pilot, "Order list", "traffic engineering")
        keep(app, "result")


async def timing() -> None:
    """The same tender as a calendar, in its second year."""
    time = {"periods": 6, "yearly_growth": 0.25, "yearly_price_change": -0.05}
    app = TrunklineApp(replace(load(sample_path("tender.xlsx")), **time))
    async with app.run_test(size=(132, 44)) as pilot:
        await press(pilot, "enter", "enter")
        await see(pilot, "Stopped:")
        await press(pilot, "enter", "right", "right")
        await see(pilot, "Period 3 of 6", "traffic engineering")
        keep(app, "calendar")


async def watching() -> None:
    """A run on the first screen's random network."""
    app = TrunklineApp()
    async with app.run_test(size=(120, 40)) as pilot:
        await see(pilot, "A first design")
        await press(pilot, "enter", "enter", "enter")
        await see(pilot, "Stopped:", timeout=90)
        keep(app, "run")


async def teaching() -> None:
    """The step of the demo's fortieth iteration."""
    app = TrunklineApp(demo=True)
    async with app.run_test(size=(120, 34)) as pilot:
        await see(pilot, "The problem")
        await press(pilot, *["n"] * 41, "left")
        await see(pilot, "Iteration 40", "Take the step")
        keep(app, "demo")


if __name__ == "__main__":
    for scene in (planning, timing, watching, teaching):
        with tempfile.TemporaryDirectory() as state:
            os.environ.update(XDG_STATE_HOME=state, HOME=state, TERM="xterm-256color")
            asyncio.run(scene())
