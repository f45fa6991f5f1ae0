"""What the audit screen shows: its figures, each tab's table, and the details of a row."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar

from trunkline.core.analysis.audit import Audit, Finding, Snapshot
from trunkline.core.analysis.estimate import misfit, unmet
from trunkline.core.formats.reports import audit_words
from trunkline.core.formats.reports.audit_words import Fullness
from trunkline.core.formats.reports.listings import only
from trunkline.core.formats.reports.wording import unit_words
from trunkline.core.formats.tables.sheet import Grid, Value
from trunkline.core.routing.shortest import ROUNDING
from trunkline.core.support.text import counted, grouped, percent, rounded_down
from trunkline.tui import palette
from trunkline.tui.app.screens import over_time
from trunkline.tui.app.screens.explorer import Focus, fitting_in, with_columns
from trunkline.tui.app.widgets.headline import Figure
from trunkline.tui.drawing.fullness import DOWN, OVER, PICKED, TAKES_MORE, fullness_pens
from trunkline.tui.drawing.network import Pens

_OVER, _NO_PATH = "over", "no path"
_COLOURS = {_OVER: palette.OVER, _NO_PATH: palette.OVER}
_MAP_WIDTH = 40  # cells
_WHOLE_FROM = 10_000  # loads, beside which no fraction matters


def figures(audit: Audit) -> list[Figure]:
    """How full it is, with and without failures; what they cut off; and the growth left."""
    problem, normal = audit.problem, audit.normal
    found = [use_figure("Highest use", normal.utilisation, is_over=bool(normal.overloaded))]
    if audit.failures:
        is_over = any(each.overloaded for each in audit.failures)
        found.append(use_figure("In a failure", audit.worst_utilisation, is_over=is_over))
    if cut_off := max(each.no_path for each in (normal, *audit.failures)):
        label = "Most cut off" if audit.failures else "Cut off"
        found.append(Figure(label, grouped(cut_off), unit_words(problem, cut_off), palette.CAUTION))
    if audit.normal_headroom < math.inf:
        usual, worst = map(_growth, (audit.normal_headroom, audit.headroom))
        found.append(Figure("Growth left", usual, f"({worst} in a failure)" * (worst != usual)))
    if (counters := audit.counters) and not problem.is_estimated:
        style = palette.CAUTION if unmet(counters) else palette.GOOD
        found.append(Figure("Off the counters", percent(misfit(counters)), style=style))
    return found


def _growth(headroom: float) -> str:
    growth = rounded_down(headroom, 3) - 1
    return percent(growth) if growth >= 0 else "none"


def use_figure(label: str, use: float, *, is_over: bool) -> Figure:
    """A utilisation, for a headline."""
    return Figure(label, f"{100 * use:.1f}", "%", palette.OVER if is_over else palette.GOOD)


def pens_of(audit: Audit) -> Pens:
    """Each link by how near its cap it ever comes."""
    return fullness_pens(audit_words.fullness(audit), {k.link: k.pressure for k in audit.links})


class AuditTab(ABC):
    """One tab of one audit. Its table is made at once, which may be on another thread."""

    NAME: ClassVar[str]
    NARROW: ClassVar[tuple[str, ...]]  # the columns that always show
    WIDE: ClassVar[tuple[str, ...]]

    def __init__(self, audit: Audit) -> None:
        self.audit, self.problem = audit, audit.problem
        self._names = audit_words.link_names(audit)
        self._grid = _without_fractions(self._whole_grid())

    @abstractmethod
    def _whole_grid(self) -> Grid: ...

    @abstractmethod
    def title(self) -> str:
        """What its table holds, and in what unit."""

    @abstractmethod
    def focus(self, row: int) -> Focus:
        """What to show for a row."""

    @abstractmethod
    def sentence(self, row: int) -> str:
        """What there is to say of a row."""

    def style_of(self, row: int, heading: Value) -> str:
        """The colour of a cell."""
        return ""

    def grid(self, width: int) -> Grid:
        """Its table, with as many columns as leave a screen of that width room for the map."""
        fitting = fitting_in(self._grid, width - _MAP_WIDTH, self.WIDE, self.NARROW)
        return fitting or with_columns(self._grid, self.NARROW)

    def _in_traffic(self, words: str) -> str:
        return f"{words}, {unit_words(self.problem)}".removesuffix(", ")

    def _failure(self, finding: Finding) -> str:
        return audit_words.failure_name(self.audit, finding.failure, self._names)


class LinksTab(AuditTab):
    """Each link's loads, and its worst failure."""

    NAME = "Links"
    NARROW = ("link", "use", "worst use")
    WIDE = (*NARROW, "capacity", "load", "load back")

    def _whole_grid(self) -> Grid:
        self.uses = audit_words.fullest_first(self.audit)
        self._classes = audit_words.fullness(self.audit)
        return audit_words.links_grid(self.audit)

    def title(self) -> str:
        return self._in_traffic("The fullest first")

    def style_of(self, row: int, heading: Value) -> str:
        kind = self._classes[self.uses[row].link]
        if heading == "use" and kind is Fullness.OVER:
            return palette.OVER
        if heading == "worst use" and kind is not Fullness.FINE:
            return palette.CAUTION if kind is Fullness.BUSY else palette.OVER
        return ""

    def focus(self, row: int) -> Focus:
        use = self.uses[row]
        link, sites = self.problem.links[use.link], self.problem.sites
        ways = [(f"to {sites[link.b].name}", use.metric, use.load)]
        if use.reverse_metric is not None:
            ways.append((f"to {sites[link.a].name}", use.reverse_metric, use.reverse_load))
        rows: list[Sequence[Value]] = [(*way, percent(way[2] / use.capacity)) for way in ways]
        marked = {use.link: PICKED}
        if use.worst_failure:
            rows.append(("at worst", None, use.worst_load, percent(use.worst_utilisation)))
            down = self.audit.at(use.worst_failure).down
            marked |= dict.fromkeys(down, DOWN._replace(name="worst failure"))
        title = f"Capacity {grouped(use.capacity)} {unit_words(self.problem)}".rstrip()
        title += f", cap {100 * use.cap:g} %"
        details = _without_fractions([("way", "metric", "load", "use"), *rows])
        return Focus(marked, (link.a, link.b), title, details)

    def sentence(self, row: int) -> str:
        use = self.uses[row]
        words = f"{self._names[use.link]} is {self._classes[use.link]}."
        if not use.worst_failure:
            return words + " No failure adds to its load." * bool(self.audit.failures)
        cause = audit_words.failure_name(self.audit, use.worst_failure, self._names)
        return f"{words} It is fullest if {cause} fails; Enter shows that."


class FailuresTab(AuditTab):
    """What each failure cuts off, and where the rest of the traffic goes."""

    NAME = "Failures"
    NARROW = ("failure", "no path", "use")
    WIDE = (*NARROW, "no room", "links over")

    def _whole_grid(self) -> Grid:
        self._normal = self.audit.at()
        header, *rows = audit_words.failures_grid(self.audit, self.audit.failures)
        return [["use" if name == "highest use" else name for name in header], *rows]

    def title(self) -> str:
        return self._in_traffic("The worst first")

    def style_of(self, row: int, heading: Value) -> str:
        finding = self.audit.failures[row]
        is_bad = finding.no_path if heading == "no path" else finding.overloaded
        return palette.OVER * bool(is_bad and heading not in ("failure", "on", "sites cut off"))

    def focus(self, row: int) -> Focus:
        finding = self.audit.failures[row]
        state = self.audit.at(finding.failure)
        over, gains = set(finding.overloaded), self._gains(state)
        marked = dict.fromkeys(gains, TAKES_MORE) | dict.fromkeys(over, OVER)
        marked |= dict.fromkeys(state.down, DOWN)
        fullest = sorted({*gains, *over}, key=lambda i: (i not in over, -state.utilisation[i]))
        rows: list[Sequence[Value]] = [
            (self._names[i], gains.get(i), percent(state.utilisation[i]), _OVER * (i in over))
            for i in fullest
        ]
        demands = sorted((self.problem.demands[k] for k in state.cut_off), key=lambda d: -d.volume)
        lost = [(self.problem.pair(d), d.volume, None, _NO_PATH) for d in demands]
        pens = fullness_pens(audit_words.fullness_in(self.audit, state), state.utilisation)
        title = self._in_traffic("Where the traffic goes" if rows else "What is cut off")
        what = " or ".join(["demand"] * bool(lost) + ["link"] * bool(rows or not lost))
        details = only({what: True, "traffic": True, "use": bool(rows), "": True}, [*lost, *rows])
        details = _without_fractions(details)
        return Focus(marked, finding.isolated, title, details, colours=_COLOURS, pens=pens)

    def _gains(self, state: Snapshot) -> dict[int, float]:
        """The links that take more than usual, each with the most that one of its ways gains."""
        noise, usual = ROUNDING * self.problem.traffic, self._normal.loads
        more = {i: max(x - usual[i][0], y - usual[i][1]) for i, (x, y) in state.loads.items()}
        return {index: gain for index, gain in more.items() if gain > noise}

    def sentence(self, row: int) -> str:
        finding, problem = self.audit.failures[row], self.problem
        effects = []
        if lost := finding.no_path:
            amount = f"{grouped(lost)} {unit_words(problem, lost)}".rstrip()
            effects.append(f"{amount} of traffic has no path")
        if over := len(finding.overloaded):
            effects.append(f"{counted(over, 'link')} {'have' if over > 1 else 'has'} no room")
        return f"If {self._failure(finding)} fails, {' and '.join(effects) or 'all else holds'}."


class LimitsTab(AuditTab):
    """The demands whose shortest paths are too long."""

    NAME = "Limits"
    NARROW = WIDE = ("demand", "traffic", "its longest path")

    def _whole_grid(self) -> Grid:
        return audit_words.detours_grid(self.audit)

    def title(self) -> str:
        return self._in_traffic("Demands over their limits")

    def focus(self, row: int) -> Focus:
        demand = self.problem.demands[self.audit.detours[row].demand]
        return Focus(sites=(demand.a, demand.b))

    def sentence(self, row: int) -> str:
        return "Routers take the shortest paths, whatever a demand's limits on hops and latency."


class OverTimeTab(AuditTab):
    """Each link's peak and 95th percentile, and the chosen one's load at each time."""

    NAME = over_time.NAME

    def _whole_grid(self) -> Grid:
        capacities = audit_words.capacities_of(self.audit)
        self._loads = over_time.OverTime(self.problem, self.audit.over_time, capacities)
        return self._loads.grid

    def grid(self, width: int) -> Grid:
        return self._grid

    def title(self) -> str:
        return self._loads.title

    def focus(self, row: int) -> Focus:
        return self._loads.focus(row, PICKED)

    def sentence(self, row: int) -> str:
        return ""


class CountersTab(AuditTab):
    """Each way of a link that was measured, beside what the demands put there."""

    NAME = "Counters"
    NARROW = ("from", "to", "measured", "computed")
    WIDE = (*NARROW, "difference")

    def _whole_grid(self) -> Grid:
        self._counters = audit_words.furthest_first(self.audit)
        self._unmet = set(unmet(self.audit.counters))
        return [(*row[1:], row[0]) for row in audit_words.counters_grid(self.audit)]

    def title(self) -> str:
        return self._in_traffic("The furthest apart first")

    def style_of(self, row: int, heading: Value) -> str:
        is_unmet = self._counters[row] in self._unmet
        return palette.CAUTION * (is_unmet and heading in ("computed", "difference"))

    def focus(self, row: int) -> Focus:
        index = self._counters[row].link
        assert index is not None
        link = self.problem.links[index]
        return Focus({index: PICKED}, (link.a, link.b))

    def sentence(self, row: int) -> str:
        if self._counters[row] in self._unmet:
            return "These disagree: check the counter, the metrics and the demands."
        return "These agree, as far as counters do."


def _without_fractions(grid: Grid) -> Grid:
    """The same in whole numbers, if some of them are large."""
    if not any(isinstance(x, int | float) and x >= _WHOLE_FROM for row in grid for x in row[1:]):
        return grid
    return [[round(x) if isinstance(x, float) else x for x in row] for row in grid]


def tabs_for(audit: Audit) -> dict[str, AuditTab]:
    """The tabs that have any rows, by name."""
    kinds: list[type[AuditTab]] = [LinksTab]
    kinds += [FailuresTab] * bool(audit.failures)
    kinds += [OverTimeTab] * bool(audit.problem.times)
    kinds += [LimitsTab] * bool(audit.detours)
    kinds += [CountersTab] * bool(audit.counters)
    return {kind.NAME: kind(audit) for kind in kinds}
