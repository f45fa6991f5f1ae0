"""A table, the details of its chosen row, and a map in the room that those two leave."""

from textual import on
from textual.containers import Horizontal, Vertical
from textual.events import Resize

from trunkline.tui.app.widgets.map import MapView
from trunkline.tui.app.widgets.table import Table

_LEAST_MAP_WIDTH, _LEAST_MAP_HEIGHT = 28, 12
_LEAST_HEIGHT_BESIDE = 9  # rows; in fewer, the legend would leave a map one or two
_LEAST_OVERVIEW, _LEAST_DETAILS = 6, 10  # rows, while no row is chosen and while one is


class Panes(Horizontal):
    """The map goes beside both tables, or else beside the details, or else nowhere."""

    def __init__(self, table: Table, details: Table, view: MapView) -> None:
        self.tables = Vertical(table, details)
        super().__init__(self.tables, view)
        self._table, self._details, self._map = table, details, view
        self._has_details = self.is_overruled = False
        self._details_width = 0  # the widest of this table's so far, so that the map stays put

    def begin(self) -> None:
        """The table has other rows."""
        self._details_width = 0

    def show_details(self, shown: bool) -> None:
        """The details have changed, or there are none."""
        self._has_details = shown
        self._details_width = max(self._details_width, self._details.natural_width * shown)
        self._arrange()

    def toggle_map(self) -> None:
        """Hide the map, or show it though there is no room."""
        self.is_overruled = not self.is_overruled
        self._arrange()

    @on(Resize)
    def _arrange(self) -> None:
        width, height = self.size
        wanted = max(self._table.natural_width, self._details_width)
        fits_beside = width - wanted >= _LEAST_MAP_WIDTH and height >= _LEAST_HEIGHT_BESIDE
        fits_below = (
            self._has_details
            and self._table.current is not None
            and width - self._details_width >= _LEAST_MAP_WIDTH
            and height // 2 >= _LEAST_MAP_HEIGHT
        )
        self._map.display = (fits_beside or fits_below) != self.is_overruled
        if self._map.display and fits_below and not fits_beside:
            self._put_map_below(max(self._details_width, width * 2 // 5), height // 2)
        else:
            self._put_map_beside(max(wanted, width * 2 // 5) if fits_beside else width // 2)

    def _put_map_below(self, left: int, top: int) -> None:
        self._details.display = True
        self.tables.styles.width, self._details.styles.width = "100%", left
        self._table.styles.height = top
        place = self._map.styles
        place.position, place.offset = "absolute", (left, top)
        place.width, place.height = self.size.width - left, self.size.height - top

    def _put_map_beside(self, left: int) -> None:
        self.tables.styles.width = left if self._map.display else "1fr"
        place = self._map.styles
        place.position, place.offset = "relative", (0, 0)
        place.width = place.height = self._details.styles.width = "1fr"
        self._share_height()

    def _share_height(self) -> None:
        """The table is whole if that leaves the details a few rows. An overview gives way to it."""
        whole, room = self._table.natural_height, self.size.height
        is_overview = self._table.current is None
        both_fit = whole <= room - (_LEAST_OVERVIEW if is_overview else _LEAST_DETAILS)
        self._details.display = self._has_details and (both_fit or not is_overview or whole > room)
        height = max(whole, room // 3) if both_fit else room * 3 // 5
        self._table.styles.height = height if self._details.display else "1fr"
