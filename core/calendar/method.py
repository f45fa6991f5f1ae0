"""A calendar's run, as a stream of progress events."""

from collections.abc import Iterator
from dataclasses import replace

from trunkline.core.auto.method import run_auto
from trunkline.core.calendar.costing import Costing, own_routes
from trunkline.core.calendar.timeline import Timeline
from trunkline.core.calendar.unchanged import cost_unchanged, lifetime
from trunkline.core.problem import Problem
from trunkline.core.result import Progress
from trunkline.core.routing.feasibility import first_routes
from trunkline.core.routing.metrics import has_network_today
from trunkline.core.running.record import Record
from trunkline.core.settings import Settings


def run_calendar(
    problem: Problem, settings: Settings, record: Record, deadline: float
) -> Iterator[Progress]:
    """Plan for day one, and give each link its best schedule for those routes."""
    timeline, unchanged = Timeline(problem), None
    costing, peak, inner = Costing(timeline), timeline.sized(0, timeline.count), Record()
    if has_network_today(problem):
        tries = lifetime(problem)
        try:
            while True:
                next(tries)
        except StopIteration as ended:
            unchanged = ended.value
    inner.resume()
    seen = None
    for event in run_auto(peak, settings, inner, first_routes(peak), deadline - record.seconds):
        if event.design and event.design is not seen:
            seen = event.design
            record.offer(costing.design([own_routes(seen)] * timeline.count))
            assert record.design
            assert record.design.calendar
            kept = unchanged and replace(unchanged, cost=cost_unchanged(problem, record.design))
            calendar = replace(record.design.calendar, day_one=seen.cost, unchanged=kept)
            record.design = replace(record.design, calendar=calendar)
        record.fraction = event.fraction
        yield record.progress(event.activity, record.add_row("search", 0.0))
    record.stop_reason = "the search has stalled"
