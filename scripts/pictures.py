"""Make the pictures in docs/pictures by driving the real app."""

import asyncio
import os
import re
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parent.parent
sys.path.append(str(ROOT / "tests"))

from driving import press, see  # noqa: E402

from trunkline.core import load  # noqa: E402
from trunkline.tui.app.application import TrunklineApp  # noqa: E402
from trunkline.tui.samples import sample_path  # noqa: E402

SIZE = (142, 42)


def keep(app: TrunklineApp, name: str) -> None:
    """Save the screen, in the viewer's own monospace font and not one from the web."""
    svg = re.sub(r"@font-face \{.*?\}", "", app.export_screenshot(), flags=re.DOTALL)
    svg = svg.replace("<svg ", '<svg xml:space="preserve" ', 1)  # or viewers drop leading blanks
    svg = svg.replace("Fira Code", "DejaVu Sans Mono, Menlo, Consolas")
    (ROOT / "docs" / "pictures" / f"{name}.svg").write_text(svg)


async def planning() -> None:
    """A run on the renewal sample, its answer, and a what-if."""
    app = TrunklineApp(load(sample_path("renewal")))
    async with app.run_test(size=SIZE) as pilot:
        await press(pilot, "enter", "enter")
        await see(pilot, "Stopped:")
        keep(app, "run")
        await press(pilot, "b", "enter")
        await see(pilot, "Today's bill")
        keep(app, "result")
        await press(pilot, "right", "/", *"Frankfurt - Nur", "enter", "d")
        await see(pilot, "Against run 1")
        keep(app, "what-if")


async def teaching() -> None:
    """The step of the demo's fortieth iteration."""
    app = TrunklineApp(demo=True)
    async with app.run_test(size=SIZE) as pilot:
        await see(pilot, "The problem")
        await press(pilot, *["n"] * 41, "left")
        await see(pilot, "Iteration 40", "Take the step")
        keep(app, "demo")


if __name__ == "__main__":
    for scene in (planning, teaching):
        with tempfile.TemporaryDirectory() as state:
            os.environ.update(XDG_STATE_HOME=state, HOME=state, TERM="xterm-256color")
            asyncio.run(scene())
