"""The two tables of a run: the relaxation's iterations, and what the search gains after them."""

from collections.abc import Sequence

from trunkline.core.result import Row, bound_to_show, gap_text, relative_gap
from trunkline.core.settings import Method
from trunkline.core.support.text import grouped
from trunkline.tui.app.widgets.table import Table
from trunkline.tui.drawing.plot import LOWER, UPPER

_NONE = "none"
_NOTABLE = 0.2  # of the gap, which a bound must close to keep its line


def decimals_of(cost: float) -> int:
    """How many decimals it takes to follow a cost of this size, and its bound."""
    return 0 if cost >= 1000 else 2 if cost >= 1 or not cost else 6


class IterationsTable(Table):
    """The thesis's own table. A figure is bold where it is the best so far."""

    TITLE = "Lagrangian relaxation"
    HEADER = ("iteration", "dual", "upper bound", "lambda")

    def __init__(self) -> None:
        super().__init__("iterations")
        self.history: list[Row] = []
        self.border_title, self.hint = self.TITLE, "bold: the best so far"
        self.style_of = self._emphasis

    def on_mount(self) -> None:
        self.show([self.HEADER])

    def add(self, rows: Sequence[Row]) -> None:
        """List more iterations."""
        if rows:
            self.history += rows
            self.append(list(map(self._cells, rows)))

    def show_only(self, rows: Sequence[Row]) -> None:
        """List these iterations, with the cursor on the last."""
        self.history = list(rows)
        self.show([self.HEADER, *map(self._cells, rows)], len(rows) - 1)

    def _cells(self, row: Row) -> tuple[str, ...]:
        upper, lambda_ = row.upper_bound, row.lambda_ or 0.0
        decimals = decimals_of(self.history[0].upper_bound or 1)
        return (
            grouped(row.iteration),
            grouped(row.dual, max(decimals, 2)),
            _NONE if upper is None else grouped(upper, decimals),
            f"{lambda_:.4f}" if lambda_ >= 1e-4 else f"{lambda_:.1e}",
        )

    def _emphasis(self, at: int, column: int) -> str:
        before, row = self.history[max(at - 1, 0)], self.history[at]
        if self.HEADER[column] == "dual" and row.lower_bound > before.lower_bound:
            return f"bold {LOWER.style}"
        if self.HEADER[column] == "upper bound" and row.upper_bound != before.upper_bound:
            return f"bold {UPPER.style}"
        return ""


class SearchTable(Table):
    """A line for each row of the search in which the design or the bound is visibly better.

    A slight gain in the bound alone shows only until the next line takes its place.
    """

    HEADER = ("seconds", "cost", "lower bound", "gap", "better")

    def __init__(self, method: Method) -> None:
        super().__init__("search")
        self.history: list[Row] = []
        self._method = method
        self._settled: Row | None = None  # the last whose line stays
        self.border_title, self.hint = "Search, on all routes", "a line for each gain"
        self.empty = "Looking for a first design"
        self.style_of = self._emphasis

    def on_mount(self) -> None:
        self.show([self.HEADER])

    def add(self, rows: Sequence[Row]) -> None:
        """List those of the rows that gain something."""
        for row in rows:
            if (cost := row.upper_bound) is None:
                continue
            decimals = decimals_of((self.history or [row])[0].upper_bound or 0)
            if self.history and not _gain(self.history[-1], row, decimals):
                continue
            gain = _gain(self._settled, row, decimals) if self._settled else "start"
            gap = gap_text(relative_gap(cost, row.lower_bound), self._method)
            figures = grouped(cost, decimals), grouped(_bound(row, decimals), decimals)
            is_passing = bool(self.history) and self.history[-1] is not self._settled
            self.append([(grouped(row.seconds, 1), *figures, gap, gain)], dropping=is_passing)
            self.history.append(row)
            if gain != "bound" or _is_notable(self._settled or row, row):
                self._settled = row

    def _emphasis(self, at: int, column: int) -> str:
        pen = {"cost": UPPER, "lower bound": LOWER}.get(self.HEADER[column])
        has_changed = self.rows[at][column] != self.rows[max(at - 1, 0)][column]
        return f"bold {pen.style}" if pen and has_changed else ""


def _bound(row: Row, decimals: int) -> float:
    return bound_to_show(row.lower_bound, row.upper_bound, decimals)


def _is_notable(before: Row, row: Row) -> bool:
    gap = (before.upper_bound or 0) - before.lower_bound
    return row.lower_bound - before.lower_bound >= _NOTABLE * gap


def _gain(before: Row, row: Row, decimals: int) -> str:
    design = round(row.upper_bound or 0, decimals) < round(before.upper_bound or 0, decimals)
    bound = _bound(row, decimals) > _bound(before, decimals)
    return "both" if design and bound else "design" if design else "bound" if bound else ""
