"""The line of keys at the foot of a screen.

Textual's Footer mounts a widget for each key whenever the focus moves, which is slow, and lets
keys run off a narrow screen. This one is a line of text that leaves out what does not fit.
"""

from rich.text import Text
from textual import events
from textual.binding import Binding
from textual.widget import Widget

_ALWAYS = ("back", "app.quit", "help")
_MOST = 6  # of a screen's own keys; help has the rest
_GAP = 3


class KeyLine(Widget):
    """The screen's first keys as it declares them and, on the right, back, quit and help.

    A click presses one.
    """

    ALLOW_SELECT = False
    COMPONENT_CLASSES = {"key-line--key"}  # noqa: RUF012

    def on_mount(self) -> None:
        self.screen.bindings_updated_signal.subscribe(self, lambda screen: self.refresh())

    def _entry(self, binding: Binding) -> Text:
        style = self.get_component_rich_style("key-line--key", partial=True)
        return Text.assemble((self.app.get_key_display(binding), style), f" {binding.description}")

    def _width(self, bindings: list[Binding]) -> int:
        return sum(self._entry(binding).cell_len + _GAP for binding in bindings) - _GAP

    def _entries(self) -> list[tuple[Binding, Text]]:
        """The keys that fit, each with the space before it."""
        bindings: dict[str, Binding] = {}
        for _, binding, enabled, _ in self.screen.active_bindings.values():
            if binding.show and enabled:
                bindings.setdefault(binding.action, binding)
        last = [bindings.pop(action) for action in _ALWAYS if action in bindings]
        own = [binding.action for binding in Binding.make_bindings(self.screen.BINDINGS)]
        first = sorted(
            bindings.values(), key=lambda b: own.index(b.action) if b.action in own else -1
        )
        del first[_MOST:]
        room = self.size.width
        if self._width(first + last) > room and len(last) == len(_ALWAYS):
            del last[_ALWAYS.index("app.quit")]
        while first and self._width(first + last) > room:
            first.pop()
        spaces = [_GAP * bool(at) for at in range(len(first + last))]
        if last:
            spaces[len(first)] += max(room - self._width(first + last), 0)
        return [
            (binding, Text(" " * space) + self._entry(binding))
            for binding, space in zip(first + last, spaces, strict=True)
        ]

    def render(self) -> Text:
        return Text("", no_wrap=True).join(text for _, text in self._entries())

    def on_click(self, event: events.Click) -> None:
        end = 0
        for binding, text in self._entries():
            end += text.cell_len
            if event.x < end:
                self.app.simulate_key(binding.key)
                return
