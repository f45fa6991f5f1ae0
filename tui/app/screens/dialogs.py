"""Small screens that ask one thing."""

from collections.abc import Callable
from typing import Any, ClassVar, TypeVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import HorizontalGroup, VerticalGroup
from textual.screen import ModalScreen
from textual.widgets import Button, Label
from textual.widgets.button import ButtonVariant

from trunkline.core.errors import InputError
from trunkline.tui.app.widgets.form import Entry, Field, Form
from trunkline.tui.listings import shown

Answer = TypeVar("Answer")


class Dialog(ModalScreen[Answer | None]):
    """A box with a title and buttons. Escape dismisses it with None."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "accept", "OK"),
        Binding("escape", "dismiss", "Cancel"),
    ]

    def __init__(self, title: str, yes: str = "OK", no: str = "Cancel") -> None:
        super().__init__()
        self._title, self._yes, self._no = title, yes, no

    def body(self) -> ComposeResult:
        """What is above the buttons."""
        raise NotImplementedError

    def action_accept(self) -> None:
        """Dismiss with the answer."""
        raise NotImplementedError

    def compose(self) -> ComposeResult:
        with VerticalGroup(classes="box") as box:
            box.border_title = Text(shown(self._title))
            yield from self.body()
            with HorizontalGroup(classes="buttons"):
                for label, action in self.buttons().items():
                    variant: ButtonVariant = "primary" if action == "accept" else "default"
                    yield Button(label, variant, action=f"screen.{action}", compact=True)

    def buttons(self) -> dict[str, str]:
        """Each button's label and action."""
        return {f"{self._yes} (enter)": "accept", f"{self._no} (esc)": "dismiss"}


class Confirm(Dialog[bool]):
    """A question."""

    def __init__(self, title: str, question: str, yes: str, no: str = "Cancel") -> None:
        super().__init__(title, yes, no)
        self._question = question

    def body(self) -> ComposeResult:
        yield Label(shown(self._question), markup=False)

    def action_accept(self) -> None:
        self.dismiss(True)


class TextDialog(Dialog[str]):
    """One line of text."""

    def __init__(self, title: str, text: str) -> None:
        super().__init__(title)
        self._entry = Entry(text)

    def body(self) -> ComposeResult:
        yield self._entry

    def action_accept(self) -> None:
        self.dismiss(self._entry.value)


class FormDialog(Dialog[Answer]):
    """A form whose values `make` turns into the answer. If it raises, the dialog stays open.

    The field called `first` has the focus at the start.
    """

    def __init__(
        self,
        title: str,
        make: Callable[..., Answer],
        *fields: Field,
        yes: str = "OK",
        first: str = "",
    ) -> None:
        super().__init__(title, yes)
        self._make = make
        self.form = Form(*fields)
        self._first = first
        self._fault = Label(classes="fault", markup=False)

    def body(self) -> ComposeResult:
        yield self.form
        yield self._fault

    def on_mount(self) -> None:
        if self._first:
            self.set_focus(self.form.fields[self._first].editor)

    def complain(self, error: Exception) -> None:
        """Show why the values will not do."""
        self._fault.update(f"! {shown(str(error))}")

    def action_accept(self) -> None:
        values: dict[str, Any] | None = self.form.values(insist=True)
        if values is None:
            wrong = next(row for row in self.form.fields.values() if row.display and row.fault)
            self._fault.update(f"! {wrong.field.label}: {wrong.fault}")
            return
        try:
            self.dismiss(self._make(**values))
        except InputError as error:
            self.complain(error)
