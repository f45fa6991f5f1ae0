"""The app: its look and its life cycle."""

import asyncio
import os
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from textual import work
from textual.app import SystemCommand
from textual.binding import Binding
from textual.events import Event, Key
from textual.filter import LineFilter, NoColor
from textual.screen import Screen

from trunkline.core.errors import InputError
from trunkline.core.formats.reading import open_file
from trunkline.core.problem import Problem
from trunkline.core.result import Result
from trunkline.core.support.text import amount
from trunkline.tui.app import store, terminal, theme
from trunkline.tui.app.key_order import KeyOrder
from trunkline.tui.app.navigation import Navigation
from trunkline.tui.app.output_filters import AsciiOnly, NoControls
from trunkline.tui.app.screens.dialogs import Confirm
from trunkline.tui.app.screens.help import described_keys
from trunkline.tui.app.screens.saving import UnsavedDialog
from trunkline.tui.app.source import Source
from trunkline.tui.app.store import problem_of
from trunkline.tui.app.widgets.drawn import Drawn
from trunkline.tui.listings import shown

_KEY_WORDS = ("enter", "space", "left", "right", "up", "down")


class TrunklineApp(Navigation):
    """It exits with the files that the user saved on quitting, if the state folder would not do."""

    TITLE = "Trunkline"
    CSS_PATH = ["app.tcss", "forms.tcss", "run.tcss"]  # noqa: RUF012

    def __init__(
        self,
        opened: Problem | Result | None = None,
        source: Source | None = None,
        *,
        ascii_only: bool = False,
        demo: bool = False,
    ) -> None:
        self._own_filters: list[LineFilter] = [NoControls(), *[AsciiOnly()] * ascii_only]
        if os.environ.get("NO_COLOR"):  # Textual's own filter would still send greys
            self._own_filters.append(NoColor())
        super().__init__()
        theme.install(self)
        self.key_order = KeyOrder(self, super().on_event)
        self.animation_level = "none"
        self.workspace.inputs.update(source.paths if source else ())
        self._opened, self._source, self._demo = opened, source, demo
        self._can_braille = not ascii_only and terminal.has_braille()

    async def on_event(self, event: Event) -> None:
        if isinstance(event, Key) and not event.is_forwarded:
            await self.key_order.take(event)
        else:
            await super().on_event(event)

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), *self._own_filters]

    def get_key_display(self, binding: Binding) -> str:
        is_word = binding.key in _KEY_WORDS and not binding.key_display
        return binding.key if is_word else super().get_key_display(binding)

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        for node, binding in described_keys(screen):
            if node is screen and "palette" not in binding.action:
                words = (
                    f"{binding.tooltip or binding.description} ({self.get_key_display(binding)})"
                )
                yield SystemCommand(
                    binding.description, words, partial(screen.run_action, binding.action)
                )
        yield SystemCommand("Choose a theme", "From all of the themes", self.action_change_theme)

    def on_mount(self) -> None:
        preferences = self.workspace.preferences
        chosen = self.available_themes.get(preferences.theme) or self.current_theme
        if terminal.has_few_colours() or chosen.name.startswith(("ansi-", "textual-")):
            self.theme = theme.name_for(chosen.dark)
        else:
            self.theme = chosen.name
        self.theme_changed_signal.subscribe(
            self, lambda new: setattr(preferences, "theme", new.name)
        )
        self.set_class(preferences.braille and self._can_braille, "-braille")
        self.workspace.autosave.on_fault = self._warn_unsaved
        store.tidy(self.workspace.inputs)
        if self._opened is not None:
            self.open_work(self._opened, self._source)
        elif self._source:
            self.open_origin(self._source)
        else:
            self.show_start()
        if self._demo:
            self.action_demo()
        elif not isinstance(self._opened, Result) and (path := store.unfinished_work()):
            self._offer_to_resume(path)

    def _warn_unsaved(self, fault: str) -> None:
        words = f"{fault}. Save it elsewhere: s on a result or in the editor."
        self.notify(words, title="Your work is not being saved", severity="error", timeout=30)

    async def action_quit(self) -> None:
        def leave(files: list[Path] | None) -> None:
            if files is not None:
                self.exit(files)

        if isinstance(self.screen, UnsavedDialog):
            self.screen.action_abandon()
        elif unsaved := self.workspace.put_away():
            self.clear_notifications()  # they would cover the question
            self.push_screen(UnsavedDialog(unsaved, self.workspace), leave)
        else:
            self.exit()

    def notify(self, message: str, **options: Any) -> None:
        """Show a passing notice. It may hold users' text, and any thread may call this."""
        options["markup"] = False
        super().notify(shown(message), **options)

    def action_toggle_dark(self) -> None:
        self.theme = theme.name_for(not self.current_theme.dark)

    def action_braille(self) -> None:
        if not self._can_braille:
            self.notify("This terminal has no Braille characters.")
            return
        self.toggle_class("-braille")
        self.workspace.preferences.braille = self.has_class("-braille")
        for drawing in self.screen.query(Drawn):
            drawing.redraw()

    @work
    async def _offer_to_resume(self, path: Path) -> None:
        try:
            found = await asyncio.to_thread(open_file, path)
        except InputError as error:
            self.notify(f"Unfinished work could not be read: {error}")
            store.shelve(path)
            return
        name = problem_of(found).name
        if (self._opened or self._source) and not (
            self._opened and problem_of(self._opened).name == name
        ):
            self.notify(f"To resume the work on {name}, start without a file.")
            return
        what = name + (f", at a cost of {amount(found.cost)}" if isinstance(found, Result) else "")
        question = (
            f"Trunkline was cut off while working on {what}. Either way it stays among the recent "
            "files."
        )
        resume = await self.push_screen_wait(Confirm("Resume?", question, "Resume", "Not now"))
        path = store.shelve(path) or path
        self.workspace.preferences.remember(path, store.Contents.of(found))
        if resume:
            self.workspace.autosave.offer(found)
            self.open_work(found, Source(path))
