"""Keeping keys in order when they arrive together, as they do over a slow connection.

Textual hands each key to the focused widget at once, but runs a key's binding only after the key
has bubbled up to the app. So a later letter can overtake an earlier Backspace, arrow or Enter.
"""

from collections import deque
from collections.abc import Awaitable, Callable
from typing import Any

from textual.app import App
from textual.events import Key
from textual.message_pump import MessagePump

_GIVE_UP_SECONDS = 0.5  # a widget that closes drops the messages that it still had


class KeyOrder:
    """Holds each key back until the one before it has had its effect."""

    def __init__(self, app: App[Any], deliver: Callable[[Key], Awaitable[None]]) -> None:
        self._app, self._deliver = app, deliver
        self._held: deque[Key] = deque()
        self._current: Key | None = None

    @property
    def busy(self) -> bool:
        """Whether a key has yet to have its effect."""
        return self._current is not None

    async def take(self, key: Key) -> None:
        """Deliver the key now, or in its turn."""
        self._held.append(key)
        await self._release(None)

    async def _release(self, done: Key | None) -> None:
        if done is not self._current:
            return
        self._current = key = self._held.popleft() if self._held else None
        if key:
            await self._deliver(key)
            timer = self._app.set_timer(_GIVE_UP_SECONDS, lambda: self._release(key))

            async def settled() -> None:
                timer.stop()
                await self._release(key)

            # Once for the key to bubble up, and once more for the screen or focus that it changed.
            self._follow(self._chain(), lambda: self._follow(self._chain(), settled))

    def _chain(self) -> list[MessagePump]:
        if not self._app.screen_stack:
            return [self._app]
        return list((self._app.focused or self._app.screen).ancestors_with_self)

    def _follow(self, nodes: list[MessagePump], then: Callable[[], object]) -> None:
        """Call `then` once each node in turn has dealt with the messages that it has now."""
        first, *rest = nodes
        step = (lambda: self._follow(rest, then)) if rest else then
        if not first.call_later(step) and rest:
            step()
