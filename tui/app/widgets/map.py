"""The network map as a widget, with zoom, pan, a filter by speed, and a renewal's views."""

import asyncio
from dataclasses import dataclass, replace
from typing import ClassVar

from rich.text import Text
from textual import events
from textual.binding import Binding, BindingType
from textual.message import Message

from trunkline.tui.app.widgets.drawn import Drawn
from trunkline.tui.drawing.network import Scene, View, centre_of
from trunkline.tui.drawing.panel import map_panel

_MOST_ZOOM = 40.0


class MapView(Drawn, can_focus=True):
    """Shows a Scene. Clicking a site or a link posts Picked."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("plus,equals_sign", "zoom(1.5)", "Zoom in", key_display="+"),
        Binding("minus", "zoom(0.6666)", "Out", tooltip="Zoom out"),
        Binding("left", "pan(-1, 0)", "Pan", key_display="arrows", tooltip="Pan the map"),
        Binding("right", "pan(1, 0)", show=False),
        Binding("up", "pan(0, -1)", show=False),
        Binding("down", "pan(0, 1)", show=False),
        Binding("0", "reset", "Fit", tooltip="Show the whole map"),
        Binding("v", "view", "View", tooltip="The changes, today's network or the new one"),
        Binding("c", "filter", "Speed", tooltip="Show one entry of the legend at a time"),
        Binding("escape", "show_all", "Show every link", show=False),
    ]

    @dataclass
    class Picked(Message):
        """A "site" or a "link" was clicked."""

        kind: str
        index: int

    def __init__(self, scene: Scene | None = None) -> None:
        super().__init__()
        self.scene = scene
        self.view = View()
        self.twin: MapView | None = None  # a full-screen copy, which follows this one
        self._owners: dict[tuple[int, int], tuple[str, int]] = {}
        self._dragged = False

    def show(self, scene: Scene | None) -> None:
        """Draw this scene, keeping the zoom and following its marked sites."""
        self.scene = scene
        self._look(replace(self.view, centre=self._marked_centre()))
        if self.twin:
            self.twin.show(scene)

    async def show_when_drawn(self, scene: Scene) -> None:
        """The same, but drawn on a thread, so that a large map holds up no key."""
        if self._painted is None or self.view != View():
            self.show(scene)
            return
        key = width, height, braille = self._painted[0]
        picture = await asyncio.to_thread(map_panel, scene, width, height, View(braille=braille))
        self.show(scene)
        if self.view == View():
            self._painted, self._owners = (key, picture.lines), picture.owners

    def paint(self, width: int, height: int, braille: bool) -> list[Text]:
        if self.scene is None:
            return []
        if self.view.only not in self._pen_names():
            self.view = replace(self.view, only=None)
        picture = map_panel(self.scene, width, height, replace(self.view, braille=braille))
        self._owners = picture.owners
        return picture.lines

    def _pen_names(self) -> list[str]:
        pens = self.scene.pens_in(self.view).values() if self.scene else ()
        return list(dict.fromkeys(pen.name for pen in reversed(list(pens))))

    def _marked_centre(self) -> tuple[float, float]:
        """Where the marked sites are, or the view's own centre if there are none."""
        if self.scene is None or not self.scene.marked_sites:
            return self.view.centre
        return centre_of(self.scene, self.scene.marked_sites)

    def _look(self, view: View) -> None:
        x, y = (min(max(share, 0.0), 1.0) for share in view.centre)
        self.view = replace(view, centre=(x, y) if view.zoom > 1 else (0.5, 0.5))
        self.redraw()

    def action_zoom(self, factor: float) -> None:
        centre = self._marked_centre() if self.view.zoom == 1 else self.view.centre
        zoom = min(max(round(self.view.zoom * factor, 2), 1), _MOST_ZOOM)
        self._look(replace(self.view, zoom=zoom, centre=centre))

    def action_pan(self, across: float, down: float) -> None:
        (x, y), step = self.view.centre, 0.15 / self.view.zoom
        self._look(replace(self.view, centre=(x + across * step, y + down * step)))

    def action_reset(self) -> None:
        self._look(View(name=self.view.name))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action == "view":
            return bool(self.scene and self.scene.views)
        return action != "show_all" or self.view.only is not None

    def action_view(self) -> None:
        if self.scene and (names := list(self.scene.views)):
            after = names.index(self.scene.view_name(self.view)) + 1
            self._look(replace(self.view, name=names[after % len(names)]))

    def action_show_all(self) -> None:
        self._look(replace(self.view, only=None))

    def action_filter(self) -> None:
        names = [None, *self._pen_names()]
        after = names.index(self.view.only) + 1 if self.view.only in names else 0
        self._look(replace(self.view, only=names[after % len(names)]))

    def on_mouse_scroll_up(self) -> None:
        self.action_zoom(1.25)

    def on_mouse_scroll_down(self) -> None:
        self.action_zoom(0.8)

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if event.button == 1 and (event.delta_x or event.delta_y):
            self._dragged = True
            self.action_pan(
                -7 * event.delta_x / self.size.width, -7 * event.delta_y / self.size.height
            )

    def on_mouse_down(self) -> None:
        self._dragged = False

    def on_click(self, event: events.Click) -> None:
        offset = event.get_content_offset(self)
        if offset is not None and not self._dragged and (offset.x, offset.y) in self._owners:
            self.post_message(self.Picked(*self._owners[offset.x, offset.y]))
