"""What whoever signs will ask: what if something fails, could it cost less, what was assumed."""

import re
from collections.abc import Iterator

from trunkline.core.analysis.failures import Failure, single_failures
from trunkline.core.analysis.renewal import Bill
from trunkline.core.design import Design
from trunkline.core.formats.reports import calendar_words, html, listings, wording
from trunkline.core.formats.reports.decision import is_billed
from trunkline.core.formats.summary import (
    counted_sites,
    has_illustrative_prices,
    price_lists,
    whose_prices,
)
from trunkline.core.problem import Problem
from trunkline.core.result import Result, gap_text
from trunkline.core.routing.rules import risk_groups
from trunkline.core.routing.shortest import Routers
from trunkline.core.support.text import counted, grouped, percent

_MOST_HOPS = 100_000  # over all routes, past which trying every failure would hold up the saving
_FAILS = {
    "link": "a link",
    "risk": "a risk group",
    "network": "a carrier's network",
    "site": "a site",
}

# A stored result holds its notes only as sentences.
_OF_A_FAULT = re.compile(r"bug in Trunkline|bound (was discarded|is lowered)")
_OF_THE_MACHINERY = re.compile(r"numba|HiGHS|worker process|' extra|\bengine\b")


def faults(result: Result) -> list[str]:
    """The run's notes of a bug, or of a bound that did not hold."""
    return [note for note in dict.fromkeys(result.notes) if _OF_A_FAULT.search(note)]


def illustrative_prices(problem: Problem) -> str:
    """A warning, if the prices are no real offer."""
    words = "The price list is illustrative. Get a carrier's quote before ordering from it."
    return words * has_illustrative_prices(problem)


def _traffic(problem: Problem, value: float) -> str:
    return f"{grouped(value)} {wording.unit_words(problem, value)}".rstrip()


def _hops(problem: Problem, design: Design) -> float:
    if design.metrics:
        return float(Routers(problem, design.metrics).longest().hops.sum())
    return sum(map(len, design.routes))


def failure_section(problem: Problem, design: Design) -> Iterator[str]:
    """The worst failure of each kind."""
    yield html.heading("What a failure would do")
    if _hops(problem, design) > _MOST_HOPS:
        yield html.paragraph(
            "This network is too large to try every failure here. "
            "The command 'trunkline failures' does that for a saved result."
        )
        return
    by_kind: dict[str, list[Failure]] = {kind: [] for kind in _FAILS}
    for failure in (each for each in single_failures(problem, design) if each.outcomes):
        is_network = failure.kind == "site" and problem.sites[failure.index].network
        by_kind["network" if is_network else failure.kind].append(failure)
    if not by_kind["link"]:
        yield html.paragraph("No link carries traffic.")
        return
    yield html.paragraph(*_link_failures(problem, by_kind["link"]))
    rows = [_worst_row(problem, kind, failures) for kind, failures in by_kind.items() if failures]
    columns = dict.fromkeys(("what fails", "with a loss", "worst case"), True)
    columns |= {"on backup": any(design.backups), "on spare": True}
    columns |= {"lost: no path": True, "lost: no room": True}
    yield html.table(listings.only(columns, rows))
    unit = wording.unit_words(problem)
    spare = "takes its new shortest paths, which have room"
    if not design.metrics:
        spare = "has no backup, but could be moved to free capacity"
    yield html.element(
        "small",
        f"Traffic is in {unit}. " * bool(unit) + f"What is on spare {spare}. What has no path "
        "is cut off, and needs another link. What has no room needs more capacity. "
        "A failed site's own traffic is not counted, since no plan could keep it.",
    )


def _link_failures(problem: Problem, failures: list[Failure]) -> Iterator[str]:
    worst = failures[0]
    if worst.lost_traffic:
        lost, share = _traffic(problem, worst.lost_traffic), worst.lost_traffic / problem.traffic
        yield (
            f"The worst link to lose is {worst.name(problem)}: {lost}, or {percent(share)} of all "
            f"traffic, would be lost until it was repaired, {_why_lost(worst)}."
        )
    elif worst.rerouted_traffic:
        yield "If any one link fails, there is room to carry all of its traffic another way."
    else:
        yield "If any one link fails, all of its traffic goes to backup routes."
    if not problem.protected:
        yield "No backups were asked for."


def _why_lost(failure: Failure) -> str:
    if not failure.no_room:
        return "since it has no other path"
    if not failure.no_path:
        return "since its other paths have no room"
    return "for lack of another path or of room on one"


def _worst_row(problem: Problem, kind: str, failures: list[Failure]) -> tuple[str | float, ...]:
    worst, losing = failures[0], sum(bool(each.lost_traffic) for each in failures)
    fates = (worst.saved_traffic, worst.rerouted_traffic)
    return (
        _FAILS[kind],
        f"{losing:,} of {len(failures):,}",
        worst.name(problem),
        *fates,
        worst.no_path_traffic,
        worst.no_room_traffic,
    )


def bound_section(result: Result, bill: Bill) -> Iterator[str]:
    """What the lower bound proves, and of which cost."""
    problem = result.problem
    a_month = " a month" * is_billed(problem, bill)
    cost = wording.grouped_money(problem, result.cost) + a_month
    term = wording.months(problem.term_months)
    if problem.is_calendar:
        basis = (
            f"Plans are compared by their spend a month over {term}. For this one that is {cost}."
        )
    elif bill.one_off:
        basis = f"Plans are compared by their {wording.SPREAD_COST} over {term}. For this one that"
        basis += f" is {cost}."
    else:
        basis = f"This plan costs {cost}."
    yield html.heading("Could it cost less?")
    yield html.paragraph(basis, *_proof(result, a_month))


def _proof(result: Result, a_month: str) -> Iterator[str]:
    if result.status == "optimal":
        yield "It is proved that no plan costs less, with these prices, links and rules."
        return
    if result.lower_bound <= 0:
        yield "Nothing is proved about how much less another plan could cost."
        return
    bound = wording.grouped_money(result.problem, result.shown_bound) + a_month
    gap = gap_text(result.gap, result.method)
    is_general = result.bound_scope == "all-routes"
    plan = "no plan" if is_general else "no plan on the candidate routes that were tried"
    yield (
        f"It is proved that, with these prices, links and rules, {plan} costs less than {bound}. "
        f"So the gap, the most that such a plan could save, is {gap}."
    )
    if not is_general:
        yield "A plan on other routes may save more."
    if result.gap >= wording.WIDE_GAP:
        yield wording.WIDE_GAP_MEANS


def assumption_section(result: Result, bill: Bill) -> Iterator[str]:
    """The data, the rules, what the reader of the files noted, and what no plan counts."""
    problem = result.problem
    rules = [*wording.unusual_rules(problem), *_particular_rules(problem)]
    said = {result.shortfall, *faults(result)}
    run = (n for n in result.notes if n not in said and not _OF_THE_MACHINERY.search(n))
    items = [
        f"Traffic: {_traffic(problem, problem.traffic)} in {_many(problem.demands, 'demand')} "
        f"among {counted_sites(problem)}. "
        + ("That is today's." if problem.is_calendar else "It stays at that level."),
        *(calendar_words.assumptions(problem) if problem.is_calendar else ()),
        f"Prices: {whose_prices(problem, 'the price list given')}.",
        f"Links: only the {_many(problem.links, 'candidate')} could be chosen.",
        *(tariff.note for tariff in price_lists(problem)),
        f"Rules: {'; '.join(rules)}." * bool(rules),
        "Links may be filled to their whole capacity." * (problem.max_utilisation == 1),
        f"Contracts are counted from {html.day(problem.today)}." if problem.today else "",
        *problem.notes,
        *run,
        "Left out: any charge that is not in the prices given"
        + ", and any time in which old and new circuits are both paid for" * bool(bill.today)
        + ".",
    ]
    yield html.heading("What was assumed, and what is left out")
    yield html.bullets(dict.fromkeys(items))


def _many(items: tuple[object, ...], noun: str) -> str:
    return f"{len(items):,} {noun}{'s' * (len(items) != 1)}"


def _particular_rules(problem: Problem) -> list[str]:
    """The rules that hold for only some sites, links or demands."""
    demands, links = problem.demands, problem.links
    standing = [links[index] for index in problem.standing_links]
    counts = {
        ("a latency limit on", "demand"): sum(d.max_latency is not None for d in demands),
        ("a hop limit on", "demand"): sum(d.max_hops is not None for d in demands),
        ("only listed routes for", "demand"): sum(bool(d.routes) for d in demands),
        ("no traffic through", "site"): sum(not site.transit for site in problem.sites),
        ("no use of", "link"): sum(not link.allowed for link in links),
        ("a cap of its own on", "link"): sum(link.max_utilisation is not None for link in links),
        ("a least capacity on", "link"): sum(bool(link.min_capacity) for link in standing),
        ("no cancelling of", "circuit"): sum(
            held.quantity for link in standing for held in link.existing if held.keep
        ),
        ("links that fail together in", "risk group"): len(risk_groups(problem)),
    }
    return [f"{words} {counted(count, noun)}" for (words, noun), count in counts.items() if count]
