"""The questions that a buyer asks: each is a few variants of a problem, itself the first."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from trunkline.core.analysis.renewal import is_renewal
from trunkline.core.analysis.variants import Variant
from trunkline.core.carriers import carrier_key
from trunkline.core.editing.closing import circuits_at, closing
from trunkline.core.editing.edits import site_named
from trunkline.core.errors import InputError
from trunkline.core.formats.reports.wording import traffic
from trunkline.core.problem import Problem, is_timed
from trunkline.core.routing.rules import link_latencies
from trunkline.core.support.text import counted

By = Literal["carrier", "term"]

USUAL_TERMS = (12.0, 36.0, 60.0)
_EVERY_CARRIER = "all carriers"


@dataclass(frozen=True)
class Question:
    """`notes` say how to read its answers."""

    kind: Literal["carrier", "term", "close"]
    title: str
    variants: tuple[Variant, ...]
    notes: tuple[str, ...]


def question_for(
    problem: Problem,
    by: By | None = None,
    of: Sequence[str | float] = (),
    close: str | None = None,
    move_to: str | None = None,
) -> Question:
    """The question that the library's arguments, or the command's flags, ask."""
    if (by is None) == (close is None):
        raise InputError("ask one question: by carrier, by term, or which site to close")
    if close is not None:
        if of:
            raise InputError("a list of carriers or terms has no place in closing a site")
        heir = None if move_to is None else site_named(problem, move_to)
        return of_closing(problem, site_named(problem, close), heir)
    if move_to is not None:
        raise InputError("traffic moves only from a site that is to close; name that too")
    if by == "carrier":
        return of_carriers(problem, list(map(str, of)))
    if by == "term":
        return of_terms(problem, list(map(_months, of)))
    raise InputError(f"answers are compared by carrier or by term, not by '{by}'")


def _months(given: str | float) -> float:
    try:
        return float(given)
    except ValueError:
        raise InputError(f"a term is a number of months, not '{given}'") from None


def bidders(problem: Problem) -> list[str]:
    """The carriers from which something may be ordered."""
    links = (link for link in problem.links if link.quotes and link.allowed)
    keys = {carrier_key(quote.carrier) for link in links for quote in problem.quotes_on_offer(link)}
    return [name for name in problem.carrier_names if carrier_key(name) in keys]


def _bidder_named(name: str, known: Sequence[str]) -> str:
    for each in known:
        if carrier_key(each) == carrier_key(name):
            return each
    raise InputError(f"'{name}' has no quote on offer; those who have are {', '.join(known)}")


def of_carriers(problem: Problem, names: Sequence[str] = ()) -> Question:
    """Ordering from each of these carriers alone, and from all but it. By default, every bidder."""
    known = bidders(problem)
    if not known:
        raise InputError("no quote on offer names its carrier, so there are none to compare")
    chosen = list(dict.fromkeys(_bidder_named(name, known) for name in names)) or known
    variants = [Variant(_EVERY_CARRIER, problem)]
    for name in chosen:
        wider = (_EVERY_CARRIER, *(f"without {other}" for other in chosen if other != name))
        variants.append(Variant(f"only {name}", replace(problem, only_carriers=(name,)), wider))
    for name in chosen:
        barred = replace(problem, without_carriers=(*problem.without_carriers, name))
        variants.append(Variant(f"without {name}", barred, (_EVERY_CARRIER,)))
    notes = []
    if is_renewal(problem):
        notes.append("This limits new orders. Any carrier's circuits in service may be kept.")
    if any(link.tariff.circuits and problem.is_listed(link) for link in problem.links):
        notes.append("The price list names no carrier: 'only' leaves it out, and 'without' in.")
    return _with_latency_heeded(Question("carrier", "Each carrier", tuple(variants), tuple(notes)))


def _with_latency_heeded(question: Question) -> Question:
    """A link is as slow as the worst quote on offer, so a wider choice may rule out a route."""
    if not is_timed(question.variants[0].problem.demands):
        return question
    latencies = {each.name: link_latencies(each.problem) for each in question.variants}

    def heeded(variant: Variant) -> Variant:
        own = latencies[variant.name]
        return replace(variant, wider=tuple(w for w in variant.wider if all(latencies[w] <= own)))

    variants = tuple(map(heeded, question.variants))
    if variants == question.variants:
        return question
    note = (
        "A link is as slow as the worst quote on offer, so with fewer quotes a route may keep a "
        "latency limit that it otherwise breaks, and the design may cost less."
    )
    return replace(question, variants=variants, notes=(*question.notes, note))


def quoted_terms(problem: Problem) -> list[float]:
    """The terms for which there are prices, or else the usual ones."""
    tariffs = {link.tariff for link in problem.links}
    terms = {quote.term for link in problem.links for quote in link.quotes if quote.term}
    terms |= {circuit.term for tariff in tariffs for circuit in tariff.circuits if circuit.term}
    return sorted(terms if terms - {problem.term_months} else USUAL_TERMS)


def of_terms(problem: Problem, terms: Iterable[float] = ()) -> Question:
    """Planning for each of these terms, beside the problem's own."""
    if problem.is_calendar:
        raise InputError(
            "calendars cannot be compared by term, since each term would have other traffic and "
            "prices. A calendar already chooses among all contracts that fit its term"
        )
    others = sorted(set(terms or quoted_terms(problem)) - {problem.term_months})
    if not others:
        raise InputError(f"the term is {_term_words(problem.term_months)} already; name another")
    every = (problem.term_months, *others)
    variants = (
        Variant(
            _term_words(term),
            replace(problem, term_months=term),
            wider=tuple(_term_words(longer) for longer in every if longer > term),
        )
        for term in every
    )
    note = (
        "A longer term costs less a month because it spreads one-off charges further and opens "
        "longer contracts, but it binds you for longer."
    )
    return _with_latency_heeded(Question("term", "Each term", tuple(variants), (note,)))


def _term_words(months: float) -> str:
    return f"{months:g} month{'s' * (months != 1)}"


def of_closing(problem: Problem, site: int, heir: int | None) -> Question:
    """Keeping a site, and closing it. Its traffic moves to `heir`, or ends."""
    closed, name = closing(problem, site, heir), problem.sites[site].name
    variants = (Variant(f"keep {name}", problem), Variant(f"close {name}", closed))
    title = f"Close {name}"
    if heir is not None:
        title += f" and move its traffic to {problem.sites[heir].name}"
    return Question("close", title, variants, closing_notes(problem, site, heir))


def closing_notes(problem: Problem, site: int, heir: int | None) -> tuple[str, ...]:
    """What becomes of a site's traffic and circuits when it closes."""
    name, held, notes = problem.sites[site].name, circuits_at(problem, site), []
    ends = [(demand, {demand.a, demand.b}) for demand in problem.demands]
    if ended := sum(d.volume for d, at in ends if site in at and (heir is None or heir in at)):
        if heir is None:
            notes.append(f"The traffic of {name} ends: {traffic(problem, ended)}.")
        else:
            pair = f"{name} and {problem.sites[heir].name}"
            notes.append(f"Traffic between {pair} needs no circuit: {traffic(problem, ended)}.")
    if held:
        notes.append(
            f"Today's bill still has the circuits at {name}, and the cost has their fees. One is "
            "kept, unused, if its fee is no less than its rent over the term."
        )
    if pinned := sum(each.quantity for each in held if each.keep):
        notes.append(f"Pinned there, and so still paid for: {counted(pinned, 'circuit')}.")
    return tuple(notes)
