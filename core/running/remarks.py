"""What contracts and samples do to an answer that a planner might not expect, in words."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from trunkline.core.carriers import carriers_on
from trunkline.core.design import Design, period_designs
from trunkline.core.errors import NoDesignError
from trunkline.core.problem import Link, Problem
from trunkline.core.routing.feasibility import first_routes
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.running.calendar_hint import calendar_hint
from trunkline.core.support.text import counted, percent
from trunkline.core.tariff import Circuit

_MOST_NAMED = 3
_MUCH_MISSING = 0.05


def explained(refusal: NoDesignError, problem: Problem) -> NoDesignError:
    """The refusal, with the rules of contracts that may be its cause."""
    causes = [*_withheld_prices(problem), *_pooled_carriers(problem), *_one_speed(problem)]
    return NoDesignError(". ".join([refusal.reason, *causes]), refusal.proved)


def _withheld_prices(problem: Problem) -> Iterator[str]:
    """Nothing is said if the problem would plainly be refused with every price on offer."""
    quoted = (quote.term for link in problem.links for quote in link.quotes)
    terms = {*quoted, *(circuit.term for circuit in _list_prices(problem))}
    longer = sorted(term for term in terms if term and term > problem.term_months)
    if not (longer or _filter_words(problem)):
        return
    longest = max([problem.term_months, *longer])
    try:
        first_routes(replace(problem, term_months=longest, only_carriers=(), without_carriers=()))
    except NoDesignError:
        return
    if longer:
        yield (
            f"Prices for {' or '.join(f'{term:g}' for term in longer[:_MOST_NAMED])} months are "
            f"not on offer, since the plan's term is {problem.term_months:g} (--term)"
        )
    yield from _filter_words(problem)


def _filter_words(problem: Problem) -> list[str]:
    only, without = (" or ".join(n) for n in (problem.only_carriers, problem.without_carriers))
    words = [f"Only prices from {only} are on offer (--only-carrier)"] * bool(only)
    return words + [f"No price from {without} is on offer (--without-carrier)"] * bool(without)


def _pooled_carriers(problem: Problem) -> Iterator[str]:
    is_pooled = problem.protected and problem.carriers == "pooled"
    for link in problem.links if is_pooled else ():
        if len(names := list(carriers_on([link]).values())) > 1:
            yield (
                f"The carriers on a pair, such as {names[0]} and {names[1]} on "
                f"{problem.pair(link)}, count as one link. With --carriers separate each has its "
                "own, and can back another up"
            )
            return


def _one_speed(problem: Problem) -> Iterator[str]:
    def is_limited(link: Link) -> bool:
        return bool(link.existing) or any(quote.available for quote in link.quotes)

    if problem.bundles == "same-speed" and any(map(is_limited, problem.links)):
        yield "Only circuits of one speed count on a link (--bundles)"


def _list_prices(problem: Problem) -> list[Circuit]:
    tariffs = {k.tariff for k in problem.links if k.allowed and problem.is_listed(k)}
    return [circuit for tariff in tariffs for circuit in tariff.circuits]


def _uneven_bundles(problem: Problem, design: Design) -> Iterator[str]:
    leases = ((index, design.leases[index]) for index in design.metrics)
    mixed = [(i, k) for i, k in leases if len({circuit.capacity for circuit, _ in k.circuits}) > 1]
    for index, lease in mixed[:1]:
        yield (
            f"Speeds are mixed on {counted(len(mixed), 'link')}, such as "
            f"{problem.pair(problem.links[index])} with {lease.description}. Routers that split "
            "evenly over a link's circuits fill the slowest first. Use weighted load sharing "
            "there, or plan with --bundles same-speed."
        )


def sample_notes(problem: Problem) -> Iterator[str]:
    """Notes on sizing by samples where there are none, or many are missing."""
    if problem.sizing == "samples" and not problem.times:
        yield "No demand has samples over time, so sizing by samples changes nothing."
    if problem.by_samples and problem.traffic:
        missing = (
            d.volume * np.isnan(d.samples.rates).mean() for d in problem.demands if d.samples
        )
        if (share := float(sum(missing)) / problem.traffic) >= _MUCH_MISSING:
            yield (
                f"{percent(share, 0)} of the samples, weighted by traffic, are missing and count "
                "as no traffic. If those pairs were busy then, the links are too small."
            )


def contract_notes(problem: Problem, design: Design) -> Iterator[str]:
    """Notes for a result."""
    if hint := calendar_hint(problem, design):
        yield hint.note
    if design.calendar and (unproved := design.calendar.unproved):
        links, example = counted(len(unproved), "link"), problem.pair(problem.links[unproved[0]])
        yield (
            f"On {links}, such as {example}, there are too many schedules to prove this one the "
            "cheapest for its loads. Its cost and the bound hold."
        )
    yield from max(
        (list(_circuit_notes(problem, each)) for each in period_designs(design)), key=len
    )


def _circuit_notes(problem: Problem, design: Design) -> Iterator[str]:
    if problem.only_carriers and _list_prices(problem):
        yield "The price list names no carrier, so --only-carrier orders nothing from it."
    elif problem.without_carriers and _list_prices(problem):
        yield "The price list names no carrier, so --without-carrier leaves all of it on offer."
    if problem.carriers != "pooled" and problem.protected:
        leased = (lease.taken for lease in design.leases.values())
        if any(count and not offer.carrier for taken in leased for offer, count in taken):
            yield "Circuits that name no carrier are taken to fail apart from every carrier's."
    if problem.bundles == "mixed" and scheme_of(problem).by_metrics:
        yield from _uneven_bundles(problem, design)
    if problem.bundles == "same-speed":
        mixed = [
            problem.pair(problem.links[index])
            for index, lease in design.leases.items()
            if len({offer.speed for offer, count in lease.taken if count}) > 1
        ]
        if mixed:
            yield (
                f"On {counted(len(mixed), 'link')}, such as {mixed[0]}, circuits of another speed "
                "stay but carry nothing: they are pinned, or cost no less to cancel."
            )
