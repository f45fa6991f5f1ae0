"""The iterations so far, from which one is chosen by its row or by typing its number."""

from textual import events

from trunkline.tui.app.widgets.live_tables import IterationsTable

_MOST_DIGITS = 9


class JumpList(IterationsTable):
    """It takes digits while it `is_asking`, also for iterations that it does not show yet."""

    def __init__(self, count: int) -> None:
        super().__init__()
        self._count, self._typed = count, ""
        self.is_asking = False
        self.empty = "None so far"

    @property
    def wanted(self) -> int | None:
        """The row that was typed, which may not exist, or else the one under the cursor."""
        return int(self._typed) - 1 if self._typed else self.current

    def set_asking(self, asking: bool) -> None:
        """Begin afresh, or end."""
        self.is_asking = asking
        self._type("")

    def _type(self, typed: str) -> None:
        self._typed = typed[:_MOST_DIGITS]
        prompt = f"Go to iteration (1 to {self._count}): {self._typed}_"
        self.border_title = prompt if self.is_asking else self.TITLE

    def on_key(self, event: events.Key) -> None:
        if self.is_asking and event.key == "backspace":
            self._type(self._typed[:-1])
        elif self.is_asking and event.key.isdecimal():
            self._type(self._typed + event.key)

    def on_table_moved(self) -> None:
        self._type("")
