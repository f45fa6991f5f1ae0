"""One sitting with the app in a real terminal: nothing is lost, however it ends."""

import gc
import sys
import threading

from trunkline.core.problem import Problem
from trunkline.core.result import Result
from trunkline.tui.app.application import TrunklineApp
from trunkline.tui.app.hangup import on_hang_up
from trunkline.tui.app.source import Source
from trunkline.tui.cli.output import note, note_saved


def run_app(
    opened: Problem | Result | None, source: Source | None, *, ascii_only: bool, demo: bool
) -> int:
    """Run the app in this terminal, and return the exit status."""
    app = TrunklineApp(opened, source, ascii_only=ascii_only, demo=demo)
    autosave, preferences = app.workspace.autosave, app.workspace.preferences
    cut_off = threading.Event()

    def keep() -> None:
        autosave.flush()
        preferences.save()

    def rescue() -> None:
        cut_off.set()
        keep()

    # Keys come first: threads hand over sooner, and garbage collections are few and short.
    sys.setswitchinterval(0.001)
    gc.freeze()
    gc.set_threshold(20_000, 10, 100)
    on_hang_up(rescue, lambda: app.call_later(app.exit))
    try:
        saved_elsewhere = app.run()
    finally:
        keep()
    if cut_off.is_set() or app.return_code:
        return app.return_code or 130
    lost = app.workspace.close()
    if saved_elsewhere:
        note_saved(saved_elsewhere)
    elif lost:
        note(f"Your last work was not kept: {autosave.fault}")
    elif shelves := [path for path in app.workspace.shelves if path not in autosave.faults]:
        more = f", with {len(shelves) - 1} more beside it" * (len(shelves) > 1)
        note(f"Your last work is among the recent files, as {shelves[-1]}{more}")
    return 0
