"""Write an SVG of every screen: python scripts/screens.py FOLDER [--size 80x24] [--look light]."""

import argparse
import asyncio
import os
import sys
import tempfile
from pathlib import Path

sys.path.append(str(Path(__file__).parent.parent / "tests"))

from driving import picture, press, resize
from tour import tour

from trunkline.tui.app.application import TrunklineApp

LOOKS = ("dark", "light", "ascii")


async def write(folder: Path, look: str, sizes: list[str], only: list[str] | None) -> None:
    """Take the tour in one look, and save each stop at each size."""
    app = TrunklineApp(ascii_only=look == "ascii")
    async with app.run_test() as pilot:
        await press(pilot, *["f2"] * (look == "light"))
        async for name in tour(pilot):
            for size in sizes if not only or name in only else ():
                await resize(pilot, *map(int, size.split("x")))
                (folder / f"{name}-{size}-{look}.svg").write_text(picture(app), encoding="utf-8")


def main() -> None:
    """Each look has a state folder and a working folder of its own."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--size", action="append", help="by default 80x24 and 120x40")
    parser.add_argument("--look", action="append", choices=LOOKS, help="by default all")
    parser.add_argument("--only", action="append", help="a stop of tests/tour.py")
    given = parser.parse_args()
    folder = given.folder.absolute()
    folder.mkdir(parents=True, exist_ok=True)
    os.environ.pop("NO_COLOR", None)
    for look in given.look or LOOKS:
        with tempfile.TemporaryDirectory() as state:
            os.environ.update(XDG_STATE_HOME=state, HOME=state, TERM="xterm-256color")
            os.chdir(state)
            asyncio.run(write(folder, look, given.size or ["80x24", "120x40"], given.only))
            os.chdir(folder)


if __name__ == "__main__":
    main()
