"""What the tabs of a result show: each one's table, and the details of a row."""

import math
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import ClassVar

from trunkline.core.analysis.audit import loads_over_time
from trunkline.core.analysis.comparison import changes
from trunkline.core.analysis.metric_changes import metric_steps
from trunkline.core.analysis.renewal import bill_for_the_term, plan_steps
from trunkline.core.design import parts_of, shares_of
from trunkline.core.editing.edits import price_lines
from trunkline.core.editing.what_if import monthly_price, priced_on
from trunkline.core.formats.reports import listings
from trunkline.core.formats.reports.wording import SPREAD_COST, monthly_bill, unit_words
from trunkline.core.formats.tables.sheet import Grid, Value
from trunkline.core.problem import Demand, Problem
from trunkline.core.result import Result, gap_text
from trunkline.core.routing.rules import Hazard
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.support.text import counted, grouped, percent
from trunkline.core.tariff import Circuit, InService
from trunkline.tui import palette
from trunkline.tui.app.desk import same
from trunkline.tui.app.money import change, has_one_offs, monthly_unit
from trunkline.tui.app.screens import over_time
from trunkline.tui.app.screens.explorer import Focus
from trunkline.tui.app.workspace import Workspace
from trunkline.tui.drawing.network import BACKUP, CHANGES, CHOSEN, FAILED, ROUTE
from trunkline.tui.listings import changes_grid, sites_grid

WHAT_IF_KEYS = "d forbid   k pin   $ price"
_AFTER_MONEY = ("reference", "term")  # a narrow screen leaves out the last columns


class ResultTab(ABC):
    """One tab of one result."""

    NAME: ClassVar[str]

    def __init__(self, result: Result, workspace: Workspace) -> None:
        self.result, self.problem, self.design = result, result.problem, result.design
        self.workspace = workspace

    @abstractmethod
    def grid(self) -> Grid:
        """Its table."""

    @abstractmethod
    def title(self) -> str:
        """What its table holds, and in what units."""

    @abstractmethod
    def focus(self, row: int) -> Focus:
        """What to show for a row."""

    @cached_property
    def links(self) -> Sequence[int | None]:
        """The link of each row that has one, if its rows are about links."""
        return []

    def in_service(self, row: int) -> InService | None:
        """The circuits in service that a row is about, if it is about those and not a link."""
        return None

    def _in_traffic(self, words: str) -> str:
        return _with_unit(words, unit_words(self.problem))

    def _in_money(self, words: str) -> str:
        return _with_unit(words, monthly_unit(self.problem))

    def _traffic(self, volume: float) -> str:
        return f"{grouped(volume)} {unit_words(self.problem, volume)}".rstrip()

    def _link_focus(self, index: int, title: str, details: Grid) -> Focus:
        link = self.problem.links[index]
        state = ", forbidden" * (not link.allowed) + ", pinned" * bool(link.min_capacity)
        title = f"{self.problem.pair(link)}{state}: {title}"
        return Focus({index: CHOSEN}, (link.a, link.b), title, details, WHAT_IF_KEYS)

    def _offers(self, index: int) -> Grid:
        """Everything that the link could have, with its prices."""
        link, rows = self.problem.links[index], list[tuple[Value, ...]]()
        one_of = (
            price_lines(link.tariff) if self.problem.is_listed(link) and not link.tariff.mix else ()
        )
        for each in (*priced_on(self.problem, index), *one_of):
            name = each.name if isinstance(each, Circuit) else each.circuit
            source = "list" if isinstance(each, Circuit) else each.carrier or "quote"
            if isinstance(each, InService):
                source, once = f"{each.carrier} in service".strip(), None
                source += ", pinned" * each.keep
            else:
                once = each.one_off
            term = "" if isinstance(each, InService) or not each.term else f"{each.term:g} mo"
            rows.append((name, each.capacity, source, monthly_price(link, each), once, term))
        columns = {
            "offer": True,
            "capacity": len({row[:2] for row in rows}) > len({row[0] for row in rows}),
            "from": True,
            "monthly": True,
            "one-off": any(row[4] for row in rows),
            "term": any(row[5] for row in rows),
        }
        return listings.only(columns, rows)


class PlanTab(ResultTab):
    """What to keep, cancel and order."""

    NAME = "Plan"

    @cached_property
    def links(self) -> list[int]:
        return [step.link for step in plan_steps(self.design)]

    def in_service(self, row: int) -> InService | None:
        index, line = plan_steps(self.design)[row]
        for held in self.problem.links[index].existing if line.action != "order" else ():
            names = (held.circuit, held.carrier, held.reference)
            if (
                names == (line.circuit, line.carrier, line.reference)
                and held.monthly == line.monthly
            ):
                return held
        return None

    def grid(self) -> Grid:
        grid = listings.plan_grid(self.problem, self.design)
        order = sorted(range(len(grid[0])), key=lambda at: grid[0][at] in _AFTER_MONEY)
        return [tuple(row[at] for at in order) for row in grid]

    def title(self) -> str:
        return self._in_money("Order list")

    def focus(self, row: int) -> Focus:
        lease = self.design.leases[index := self.links[row]]
        title = f"{lease.description} at {percent(lease.use, 0)}" if lease.capacity else "cancelled"
        return self._link_focus(index, title, self._offers(index))


class LinksTab(ResultTab):
    """The links of the design, and the demands on each."""

    NAME = "Links"

    @cached_property
    def links(self) -> list[int]:
        return list(self.design.leases)

    def grid(self) -> Grid:
        grid = listings.links_grid(self.problem, self.design)
        if not has_one_offs(self.result):
            return grid
        at = list(grid[0]).index("cost")  # the bill is what an invoice can be held against
        bills: list[Value] = ["monthly bill", *(k.monthly for k in self.design.leases.values())]
        return [(*row[:at], paid, *row[at + 1 :]) for row, paid in zip(grid, bills, strict=True)]

    @cached_property
    def _users(self) -> dict[int, list[tuple[Demand, float, str]]]:
        """For each link, the demands on it, each with its traffic there and its role."""
        users = defaultdict(list)
        for k, demand in enumerate(self.problem.demands):
            for index, volume in shares_of(self.problem, self.design, k).items():
                is_whole = math.isclose(volume, demand.volume)
                users[index].append((demand, volume, "" if is_whole else "part"))
            for index in self.design.backups[k] if demand.volume else ():
                users[index].append((demand, demand.volume, "backup"))
        return users

    def title(self) -> str:
        units = (unit_words(self.problem), monthly_unit(self.problem))
        return _with_unit("Links", " and ".join(filter(None, units)))

    def focus(self, row: int) -> Focus:
        problem, design, index = self.problem, self.design, self.links[row]
        rows = [(problem.pair(d), volume, role) for d, volume, role in self._users[index]]
        lease, title = design.leases[index], self._in_traffic(counted(len(rows), "demand"))
        if lease.worst_failure:
            cause_words = listings.worst_failure_words(problem, lease)
            title = f"{self._traffic(lease.worst_load)} if {cause_words} fails"
        focus = self._link_focus(index, title, [("demand", "traffic", ""), *rows])
        if cause := lease.worst_failure:  # show the failure that sizes it
            down = (i for i in design.leases if cause in _hazards_at(problem, i))
            focus.links.update({i: FAILED._replace(name="worst failure") for i in down})
        return focus


class OverTimeTab(ResultTab):
    """When each link is busiest, and the chosen one's load at each time."""

    NAME = over_time.NAME

    @cached_property
    def _loads(self) -> over_time.OverTime:
        capacities = {i: k.capacity for i, k in self.design.leases.items() if k.capacity}
        return over_time.OverTime(self.problem, loads_over_time(self.result), capacities)

    @cached_property
    def links(self) -> list[int]:
        return self._loads.links

    def grid(self) -> Grid:
        return self._loads.grid

    def title(self) -> str:
        return self._loads.title

    def focus(self, row: int) -> Focus:
        return self._loads.focus(row, CHOSEN)


class MetricsTab(ResultTab):
    """The metrics that make routers keep to the design."""

    NAME = "Metrics"

    @cached_property
    def links(self) -> list[int]:
        return [step.link for step in metric_steps(self.problem, self.design)]

    def grid(self) -> Grid:
        return listings.metrics_grid(self.problem, self.design)

    def title(self) -> str:
        return "Metrics to configure"

    def focus(self, row: int) -> Focus:
        link = self.problem.links[index := self.links[row]]
        return Focus({index: CHOSEN}, (link.a, link.b))


class RoutesTab(ResultTab):
    """Each demand's route, or each of its parts."""

    NAME = "Routes"

    @cached_property
    def _parts(self) -> list[tuple[int, tuple[int, ...]]]:
        return [(k, part.route) for k, part in listings.routed_parts(self.problem, self.design)]

    def grid(self) -> Grid:
        return listings.routes_grid(self.problem, self.design)

    def title(self) -> str:
        return self._in_traffic("Routes and their traffic")

    def focus(self, row: int) -> Focus:
        problem, leases, (k, route) = self.problem, self.design.leases, self._parts[row]
        demand, parts = problem.demands[k], parts_of(problem, self.design, k)
        other = BACKUP._replace(name="other part")
        marked = dict.fromkeys(route, ROUTE) | dict.fromkeys(self.design.backups[k], BACKUP)
        marked |= {i: other for part in parts for i in part.route if i not in route}
        rows = [
            (
                problem.pair(problem.links[i]),
                leases[i].description if i in leases else "none",
                percent(leases[i].use, 0) if i in leases else "",
                pen.name,
            )
            for i, pen in marked.items()
        ]
        title = f"{problem.pair(demand)}: traffic {self._traffic(demand.volume)}"
        title += f" in {len(parts)} parts" * (len(parts) > 1)
        return Focus(marked, (demand.a, demand.b), title, [("link", "circuits", "use", ""), *rows])


class SitesTab(ResultTab):
    """Each site's links."""

    NAME = "Sites"

    def grid(self) -> Grid:
        return sites_grid(self.problem, self.design)

    def title(self) -> str:
        return self._in_traffic("Sites and their traffic")

    def focus(self, row: int) -> Focus:
        problem, leases = self.problem, self.design.leases
        links = {i: problem.links[i] for i, lease in leases.items() if lease.capacity}
        at = {i: link.other_end(row) for i, link in links.items() if row in (link.a, link.b)}
        rows = [
            (problem.sites[to].name, leases[i].description, leases[i].load) for i, to in at.items()
        ]
        title = self._in_traffic(f"{problem.sites[row].name}: {counted(len(at), 'link')}")
        return Focus(dict.fromkeys(at, CHOSEN), (row,), title, [("to", "circuits", "load"), *rows])


class UnleasedTab(ResultTab):
    """The candidate links that the design does without: forbidden, quoted, then the shortest."""

    NAME = "Not leased"

    @cached_property
    def links(self) -> list[int]:
        links, leases = self.problem.links, self.design.leases
        unused = (i for i in range(len(links)) if i not in leases or not leases[i].capacity)
        return sorted(
            unused, key=lambda i: (links[i].allowed, not links[i].quotes, links[i].distance)
        )

    def grid(self) -> Grid:
        rows = (
            (
                self.problem.pair(k),
                None if k.reaches_network(self.problem.sites) else k.distance,
                "quoted" * bool(k.quotes) if k.allowed else "forbidden",
            )
            for k in map(self.problem.links.__getitem__, self.links)
        )
        return [("link", "distance", ""), *rows]

    def title(self) -> str:
        return "Links that are not leased"

    def focus(self, row: int) -> Focus:
        return self._link_focus(self.links[row], "not leased", self._offers(self.links[row]))


class RunsTab(ResultTab):
    """Every run, and what changes from the chosen one to the one on show."""

    NAME = "Runs"

    def grid(self) -> Grid:
        runs = self.workspace.runs
        rivals = [run for run in runs if same(run.result.problem, self.problem)]
        best = self.workspace.best(self.problem) if rivals[1:] else None
        several = len({run.result.problem.name for run in runs}) > 1
        rows = (
            (
                f"{'>' if run.result.design is self.design else ' '} {number}",
                run.result.problem.name,
                run.name,
                bill_for_the_term(run.result).monthly,
                run.result.cost,
                gap_text(run.result.gap, run.result.method),
                "best" * (run.result is best),
                run.result.method,
            )
            for number, run in enumerate(runs, 1)
        )
        columns = {"run": True, "problem": several, "what differs": True}
        columns |= {self._bill: self._has_one_offs, "cost": True, "gap": True}
        return listings.only(columns | {"": best is not None, "method": True}, rows)

    @property
    def _bill(self) -> str:
        problems = (run.result.problem for run in self.workspace.runs)
        return monthly_bill(max(problems, key=lambda k: k.is_calendar, default=self.problem))

    @property
    def _has_one_offs(self) -> bool:
        return has_one_offs(*(run.result for run in self.workspace.runs))

    def title(self) -> str:
        alike = all(r.result.problem.currency == self.problem.currency for r in self.workspace.runs)
        return (
            self._in_money("Runs") if alike else "Runs"
        ) + f"; {SPREAD_COST}" * self._has_one_offs

    def focus(self, row: int) -> Focus:
        other, hint = self.workspace.runs[row].result, "enter shows it   n renames it"
        if other.design is self.design:
            return Focus()
        found = changes(other, self.result)
        old, new = (bill_for_the_term(each).monthly for each in (other, self.result))
        bills = f"{self._bill} {change(old, new)}, "
        title = f"From run {row + 1}: {counted(len(found), 'link')} changed, "
        title += bills * has_one_offs(other, self.result)
        title += f"cost {change(other.cost, self.result.cost)}"
        marked = {
            c.index: CHANGES[c.kind] for c in found if c.index is not None and c.kind in CHANGES
        }
        over_time = bool(other.design.calendar or self.design.calendar)
        return Focus(
            marked, (), title, changes_grid(found, bills=not over_time), hint, palette.CHANGES
        )


def _with_unit(words: str, unit: str) -> str:
    return f"{words}, {unit}" if unit else words


def _hazards_at(problem: Problem, index: int) -> list[Hazard]:
    link = problem.links[index]
    risks = (Hazard("risk", name) for name in problem.risks_of(link))
    return [Hazard("link", index), Hazard("site", link.a), Hazard("site", link.b), *risks]


def tabs_for(result: Result, workspace: Workspace) -> dict[str, ResultTab]:
    """The tabs by name. The plan leads where there are quotes or circuits in service."""
    planned = any(link.quotes or link.existing for link in result.problem.links)
    kinds: list[type[ResultTab]] = [PlanTab] * planned
    kinds += [LinksTab, *[MetricsTab] * scheme_of(result.problem).by_metrics]
    kinds += [OverTimeTab] * bool(result.problem.times)
    kinds += [RoutesTab, SitesTab, UnleasedTab, RunsTab]
    return {kind.NAME: kind(result, workspace) for kind in kinds}
