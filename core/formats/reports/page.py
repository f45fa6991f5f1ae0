"""A result as one HTML page, for whoever signs the order."""

from collections.abc import Iterator

from trunkline.core.analysis.renewal import Bill, bill_of
from trunkline.core.design import Design
from trunkline.core.formats.reports import assurance, decision, html, listings, wording
from trunkline.core.formats.reports.order_list import by_carrier, order_list
from trunkline.core.formats.reports.pinning import pinning_line
from trunkline.core.formats.reports.svg_map import draw_map
from trunkline.core.problem import Problem
from trunkline.core.result import Result
from trunkline.core.version import VERSION


def write_report(result: Result) -> str:
    """The decision, the grounds for it, the order list, and the engineers' tables folded away."""
    problem, design = result.problem, result.design
    bill = bill_of(problem, design)
    return html.page(
        f"Network plan: {problem.name}",
        [
            html.heading(decision.sentence(problem, design, bill), 1),
            decision.lead(problem, design, bill),
            *(html.element("p", words, "notice") for words in _notices(result, bill)),
            *by_carrier(problem, design, bill),
            *assurance.failure_section(problem, design),
            *assurance.bound_section(result, bill),
            html.heading("The network" if bill.today is None else "What changes"),
            draw_map(problem, design),
            *assurance.assumption_section(result, bill),
            *order_list(problem, design),
            *_appendices(problem, design),
            html.element("footer", f"Planned with Trunkline {VERSION}."),
        ],
    )


def _notices(result: Result, bill: Bill) -> Iterator[str]:
    """What would make the headline mislead, if it went unsaid."""
    yield from assurance.faults(result)
    yield decision.protection_bought(result, bill)
    yield result.shortfall
    yield pinning_line(result)
    if bill.payback_months and bill.payback_months > bill.term_months:
        term = wording.months(bill.term_months)
        yield f"The one-off cost is not repaid within the term of {term}."
    yield assurance.illustrative_prices(result.problem)


def _appendices(problem: Problem, design: Design) -> Iterator[str]:
    links, routes = listings.links_grid(problem, design), listings.routes_grid(problem, design)
    basis = html.paragraph(
        f"Each link has its {wording.SPREAD_COST}." * wording.has_one_offs(design)
    )
    yield html.folded(wording.titled(problem, "Link loads", links), basis + html.table(links))
    yield html.folded(wording.titled(problem, "Routes", routes), html.table(routes))
