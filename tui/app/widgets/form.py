"""Forms: one field to a line, each with a line of help, and checked as it is typed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from rich.text import Text
from textual import events, on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, VerticalGroup
from textual.message import Message
from textual.widgets import Input, Label, Static

from trunkline.core.errors import InputError
from trunkline.tui.listings import shown


@dataclass(frozen=True)
class Field:
    """`read` turns the text into a value or raises InputError. With `choices` it is not typed.

    A `wordy` field takes letters; in the others, letters work as the screen's keys.
    """

    name: str
    label: str
    help: str
    text: str = ""
    read: Callable[[str], Any] = str
    choices: Sequence[str] = ()
    wordy: bool = False
    placeholder: str = ""


class Entry(Input):
    """A line of text with a steady cursor, since a blinking one never lets the screen rest."""

    def __init__(self, text: str, *, wordy: bool, placeholder: str = "") -> None:
        super().__init__(text, placeholder=placeholder, compact=True)
        self.cursor_blink = False
        self._wordy = wordy

    def check_consume_key(self, key: str, character: str | None) -> bool:
        is_key = key in getattr(self.screen, "letter_keys", ()) and not self._wordy
        return super().check_consume_key(key, character) and not is_key

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        return action != "submit"  # Enter is the screen's

    def on_key(self, event: events.Key) -> None:
        if event.is_printable and not self.check_consume_key(event.key, event.character):
            event.prevent_default()


class Choice(Static, can_focus=True):
    """One of a few values, changed with the arrow keys, the space bar or a click."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "turn(-1)", "Previous choice", show=False),
        Binding("right,space", "turn(1)", "Next choice", show=False),
    ]

    class Changed(Message):
        """The value has changed."""

    def __init__(self, choices: Sequence[str], value: str) -> None:
        super().__init__()
        self.choices = list(choices)
        self.value = value if value in choices else choices[0]

    def render(self) -> Text:
        room, text = max(self.size.width - 4, 1), Text(shown(self.value))
        if text.cell_len > room:  # paths differ at their ends
            text = Text("…" + text.plain[1 - room :])
        text.truncate(room, pad=True)
        return Text.assemble("< ", text, " >", no_wrap=True)

    def action_turn(self, step: int) -> None:
        self.value = self.choices[(self.choices.index(self.value) + step) % len(self.choices)]
        self.refresh()
        self.post_message(self.Changed())

    def on_click(self, event: events.Click) -> None:
        self.action_turn(-1 if event.x < 2 else 1)


class FieldRow(Horizontal):
    """A label, an entry or choice, and the help or what is wrong."""

    def __init__(self, field: Field) -> None:
        super().__init__(id=field.name)
        self.field = field
        self.editor: Entry | Choice = (
            Choice(field.choices, field.text)
            if field.choices
            else Entry(field.text, wordy=field.wordy, placeholder=field.placeholder)
        )
        self._hint = Label(field.help, classes="hint", markup=False)

    def compose(self) -> ComposeResult:
        yield Label(self.field.label, classes="name", markup=False)
        yield self.editor
        yield self._hint

    def on_descendant_focus(self) -> None:
        self.add_class("-current")

    def on_descendant_blur(self) -> None:
        self.remove_class("-current")

    def check(self) -> bool:
        """Whether the text will do. If not, the hint says why."""
        try:
            self.field.read(self.editor.value)
            fault = ""
        except InputError as error:
            fault = f"! {shown(str(error))}"
        self._hint.update(fault or self.field.help, layout=False)
        self.set_class(bool(fault), "-wrong")
        return not fault


class Form(VerticalGroup):
    """Fields, with headings among them. `memory` gives and keeps their text by name."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "app.focus_previous", "Previous field", show=False),
        Binding("down", "app.focus_next", "Next field", show=False),
    ]

    @dataclass
    class Changed(Message):
        """The user changed the field called `name`."""

        name: str

    def __init__(self, *parts: Field | str, memory: dict[str, str] | None = None) -> None:
        super().__init__()
        self._memory = {} if memory is None else memory
        self._parts = [
            Label(part, classes="heading")
            if isinstance(part, str)
            else FieldRow(replace(part, text=self._memory.get(part.name, part.text)))
            for part in parts
        ]
        self.fields = {row.field.name: row for row in self._parts if isinstance(row, FieldRow)}
        self._last = {name: self.text(name) for name in self.fields}

    def compose(self) -> ComposeResult:
        yield from self._parts

    def on_mount(self) -> None:
        for row in self.fields.values():
            row.check()

    def text(self, name: str) -> str:
        """What the field holds."""
        return self.fields[name].editor.value

    def put(self, name: str, text: str) -> None:
        """Set a field, adding `text` to its choices if need be. This posts no Changed."""
        editor = self.fields[name].editor
        if isinstance(editor, Choice) and text not in editor.choices:
            editor.choices.insert(0, text)
        editor.value = self._last[name] = self._memory[name] = text
        editor.refresh()

    def reveal(self, *names: str) -> None:
        """Show only these fields."""
        for name, row in self.fields.items():
            row.display = name in names

    def values(self, *, insist: bool = False) -> dict[str, Any] | None:
        """The values on show, or None if one is wrong, in which case `insist` focuses it."""
        rows = [row for row in self.fields.values() if row.display]
        if wrong := [row for row in rows if not row.check()]:
            if insist:
                wrong[0].editor.focus()
            return None
        return {row.field.name: row.field.read(row.editor.value) for row in rows}

    @on(Input.Changed)
    @on(Choice.Changed)
    def _note_changes(self, event: Message) -> None:
        event.stop()
        for name, row in self.fields.items():
            if self.text(name) != self._last[name]:
                self._last[name] = self._memory[name] = self.text(name)
                row.check()
                self.post_message(self.Changed(name))
