"""The line of keys at the foot of a screen.

Textual's Footer mounts a widget for each key whenever the focus moves, which is slow, and lets
keys run off a narrow screen. This one is a line of text that leaves out what does not fit.
"""

from rich.text import Text
from textual import events
from textual.binding import Binding
from textual.widget import Widget

_ALWAYS = ("help", "app.quit", "back")


class KeyLine(Widget):
    """The screen's own keys as it declares them, then help, quit and back. A click presses one."""

    ALLOW_SELECT = False
    COMPONENT_CLASSES = {"key-line--key"}  # noqa: RUF012

    def on_mount(self) -> None:
        self.screen.bindings_updated_signal.subscribe(self, lambda screen: self.refresh())

    def _entries(self) -> list[tuple[Binding, Text]]:
        style = self.get_component_rich_style("key-line--key", partial=True)
        bindings: dict[str, Binding] = {}
        for _, binding, enabled, _ in self.screen.active_bindings.values():
            if binding.show and enabled:
                bindings.setdefault(binding.action, binding)
        last = [bindings.pop(action) for action in _ALWAYS if action in bindings]
        own = [binding.action for binding in Binding.make_bindings(self.screen.BINDINGS)]
        first = sorted(
            bindings.values(), key=lambda b: own.index(b.action) if b.action in own else -1
        )
        entries = [
            (b, Text.assemble((self.app.get_key_display(b), style), f" {b.description} "))
            for b in (*first, *last)
        ]
        room = self.size.width + 1  # the last entry's space may fall off
        while sum(text.cell_len for _, text in entries) > room and entries[len(last) :]:
            del entries[-len(last) - 1]
        if sum(text.cell_len + 1 for _, text in entries) <= room:
            return [(binding, text.append(" ")) for binding, text in entries]
        return entries

    def render(self) -> Text:
        return Text("", no_wrap=True).join(text for _, text in self._entries())

    def on_click(self, event: events.Click) -> None:
        end = 0
        for binding, text in self._entries():
            end += text.cell_len
            if event.x < end:
                self.app.simulate_key(binding.key)
                return
