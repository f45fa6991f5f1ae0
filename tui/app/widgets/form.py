"""Forms: one field to a line, each with its hint, and checked as it is typed."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from rich.cells import cell_len
from rich.text import Text
from textual import events, on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import HorizontalGroup, VerticalGroup
from textual.geometry import Size
from textual.message import Message
from textual.suggester import SuggestFromList
from textual.widgets import Input, Label, Static

from trunkline.core.errors import InputError
from trunkline.tui import palette
from trunkline.tui.listings import shown

_BESIDE_CHOICE = 28  # cells that the widest choice leaves to its label and its hint


@dataclass(frozen=True)
class Field:
    """`read` turns the text into a value or raises InputError. With `choices` it is not typed.

    `completions` are offered as the user types, and the one on offer is what is read.
    """

    name: str
    label: str
    help: str
    text: str = ""
    read: Callable[[str], Any] = str
    choices: Sequence[str] = ()
    placeholder: str = ""
    completions: Sequence[str] = ()


class Entry(Input):
    """A line of text with a steady cursor, since a blinking one never lets the screen rest.

    It takes every letter, so that a slip of the finger never works as one of the screen's keys.
    """

    def __init__(self, text: str, placeholder: str = "", completions: Sequence[str] = ()) -> None:
        self._completions = sorted(completions, key=len)  # a whole name before those it begins
        suggester = SuggestFromList(self._completions, case_sensitive=False)
        super().__init__(
            text,
            placeholder=placeholder,
            suggester=suggester if completions else None,
            compact=True,
        )
        self.cursor_blink = False

    @property
    def completed(self) -> str:
        """The text with the completion that is on offer."""
        if not self.value or self.value in self._completions:
            return self.value
        typed = self.value.casefold()
        return next((c for c in self._completions if c.casefold().startswith(typed)), self.value)

    def on_blur(self) -> None:
        self.value = self.completed

    def check_consume_key(self, key: str, character: str | None) -> bool:
        asks_for_help = character == "?" and hasattr(self.screen, "action_help")
        return super().check_consume_key(key, character) and not asks_for_help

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
        self.labels: Mapping[str, str] = {}
        self.value = value if value in choices else choices[0]

    def get_content_width(self, container: Size, viewport: Size) -> int:
        longest = max(cell_len(shown(self.labels.get(each, each))) for each in self.choices)
        return min(longest + 4, container.width - _BESIDE_CHOICE)

    def _lines(self, width: int) -> list[Text]:
        """The value between its arrows. A long one wraps, but a path keeps only its end."""
        room = max(width - 4, 1)
        text = Text(shown(self.labels.get(self.value, self.value)))
        if text.cell_len > room and os.path.isabs(text.plain):
            text = Text("…" + text.plain[1 - room :])
        first, *rest = text.wrap(self.app.console, room)
        first.truncate(room, pad=True)
        arrows = "" if self.has_focus else palette.DIM
        return [
            Text.assemble(("< ", arrows), first, (" >", arrows)),
            *(Text("  ") + r for r in rest),
        ]

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(self._lines(width))

    def render(self) -> Text:
        return Text("\n", no_wrap=True).join(self._lines(self.size.width))

    def show_value(self) -> None:
        """Draw it again, and lay the screen out again only if it takes other rows."""
        self.refresh(
            layout=self.is_mounted and len(self._lines(self.size.width)) != self.size.height
        )

    def action_turn(self, step: int) -> None:
        self.value = self.choices[(self.choices.index(self.value) + step) % len(self.choices)]
        self.show_value()
        self.post_message(self.Changed())

    def on_click(self, event: events.Click) -> None:
        self.action_turn(-1 if event.x < 2 else 1)


class Hint(Static):
    """Never cut. One that is too long for its line shows only while it is `open`, and wraps."""

    def __init__(self, text: str) -> None:
        super().__init__(classes="hint")
        self.text, self._open = text, False

    def show(self, text: str, *, open: bool) -> None:
        """Change the words, or whether they may take more lines."""
        wraps = max(cell_len(self.text), cell_len(text)) > self.size.width
        self.text, self._open = text, open
        self.refresh(layout=wraps)

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(Text(self.text).wrap(self.app.console, max(width, 1))) if self._open else 1

    def render(self) -> Text:
        return Text(self.text if self._open or cell_len(self.text) <= self.size.width else "")


class FieldRow(HorizontalGroup):
    """A label, an entry or choice, and the hint or what is wrong."""

    def __init__(self, field: Field) -> None:
        super().__init__(id=field.name)
        self.fault = ""
        self.field = field
        self.editor: Entry | Choice = (
            Choice(field.choices, field.text)
            if field.choices
            else Entry(field.text, field.placeholder, field.completions)
        )
        self._hint = Hint(field.help)

    def compose(self) -> ComposeResult:
        yield Label(self.field.label, classes="name", markup=False)
        yield self.editor
        yield self._hint

    @on(events.DescendantFocus)
    @on(events.DescendantBlur)
    def _follow_focus(self, event: Message) -> None:
        self.set_class(isinstance(event, events.DescendantFocus), "-current")
        self._show_hint()

    @property
    def is_current(self) -> bool:
        """Whether it has the focus."""
        return self.has_class("-current")

    def _show_hint(self) -> None:
        text = f"! {self.fault}" if self.fault else self.field.help
        self._hint.show(text, open=bool(self.fault) or self.is_current)

    def complain(self, fault: str) -> None:
        """Say what is wrong in place of the hint, or that nothing is."""
        if shown(fault) != self.fault:
            self.fault = shown(fault)
            self.set_class(bool(fault), "-wrong")
            self._show_hint()

    def read(self) -> Any:
        """What the field stands for. Raises InputError if that will not do."""
        editor = self.editor
        return self.field.read(editor.completed if isinstance(editor, Entry) else editor.value)

    def check(self) -> bool:
        """Whether the text will do. If not, the hint says why."""
        try:
            self.read()
            self.complain("")
        except InputError as error:
            self.complain(str(error))
        return not self.fault


class FieldGroup(VerticalGroup):
    """Fields under a title."""

    def __init__(self, title: str, rows: Sequence[FieldRow]) -> None:
        super().__init__(*rows)
        self.rows = rows
        self.border_title = Text(shown(title))


class Form(VerticalGroup):
    """Fields. A title among them begins a group. `memory` gives and keeps their text by name."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move(-1)", "Previous field", show=False),
        Binding("down", "move(1)", "Next field", show=False),
    ]

    @dataclass
    class Changed(Message):
        """The user changed the field called `name`."""

        name: str

    def __init__(self, *parts: Field | str, memory: dict[str, str] | None = None) -> None:
        super().__init__()
        self._memory = {} if memory is None else memory
        self.fields: dict[str, FieldRow] = {}
        titled: dict[str, list[FieldRow]] = {"": []}
        rows = titled[""]
        for part in parts:
            if isinstance(part, str):
                rows = titled.setdefault(part, [])
            else:
                rows.append(FieldRow(replace(part, text=self._memory.get(part.name, part.text))))
                self.fields[part.name] = rows[-1]
        self._loose = titled.pop("")
        self.groups = {title: FieldGroup(title, rows) for title, rows in titled.items()}
        self._last = {name: self.text(name) for name in self.fields}

    def compose(self) -> ComposeResult:
        yield from self._loose
        yield from self.groups.values()

    def on_mount(self) -> None:
        for row in self.fields.values():
            if row.editor.value:  # a blank is no fault until the form is sent
                row.check()

    def text(self, name: str) -> str:
        """What the field holds."""
        return self.fields[name].editor.value

    def put(self, name: str, text: str) -> None:
        """Set a field, adding `text` to its choices if need be. This posts no Changed."""
        editor = self.fields[name].editor
        if isinstance(editor, Choice) and text not in editor.choices:
            editor.choices.insert(0, text)
            editor.refresh(layout=True)
        editor.value = self._last[name] = self._memory[name] = text
        if isinstance(editor, Choice):
            editor.show_value()
        self.fields[name].check()

    def offer(self, name: str, labels: Mapping[str, str]) -> None:
        """Replace a field's choices, each with its label. It keeps its value if that is there."""
        editor = self.fields[name].editor
        assert isinstance(editor, Choice)
        editor.choices, editor.labels = list(labels), labels
        editor.refresh(layout=True)
        self.put(name, editor.value if editor.value in labels else editor.choices[0])

    def recall(self, texts: Mapping[str, str]) -> None:
        """Set those fields that `texts` has."""
        for name in self.fields.keys() & texts.keys():
            editor, differs = self.fields[name].editor, texts[name] != self.text(name)
            self.put(name, texts[name])
            if differs and isinstance(editor, Entry):
                editor.select_all()  # so that typing replaces it, as when it takes the focus

    def reveal(self, *names: str) -> None:
        """Show only these fields, and the groups that they are in."""
        for name, row in self.fields.items():
            row.display = name in names
        for group in self.groups.values():
            group.display = any(row.display for row in group.rows)

    def put_after(self, title: str, other: str) -> None:
        """Have one group follow another."""
        group, before = self.groups[title], self.groups[other]
        if self.children.index(group) != self.children.index(before) + 1:
            self.move_child(group, after=before)

    def complain(self, name: str, fault: str) -> None:
        """Go to a field that does not go with the others, and say why until any is changed."""
        self.fields[name].complain(fault)
        self.fields[name].editor.focus()

    def action_move(self, step: int) -> None:
        # Textual orders the focus by the last layout, which a key just before may have outdated.
        editors = [row.editor for row in self.query(FieldRow) if row.display]
        at = next((at for at, editor in enumerate(editors) if editor is self.screen.focused), 0)
        if 0 <= at + step < len(editors):
            self.screen.set_focus(editors[at + step])
        elif step > 0:
            self.screen.focus_next()
        else:
            self.screen.focus_previous()

    def values(self, *, insist: bool = False) -> dict[str, Any] | None:
        """The values on show, or None if one is wrong, in which case `insist` focuses it."""
        rows = [row for row in self.fields.values() if row.display]
        if wrong := [row for row in rows if not row.check()]:
            if insist:
                wrong[0].editor.focus()
            return None
        return {row.field.name: row.read() for row in rows}

    @on(Input.Changed)
    @on(Choice.Changed)
    def _note_changes(self, event: Message) -> None:
        event.stop()
        for name, row in self.fields.items():
            if self.text(name) != self._last[name]:
                self._last[name] = self._memory[name] = self.text(name)
                for each in self.fields.values():
                    if each is row or each.fault:
                        each.check()
                # From its own queue the message would fall behind the next key.
                (self.parent or self).post_message(self.Changed(name))
