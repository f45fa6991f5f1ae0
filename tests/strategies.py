"""Hypothesis strategies for problems small enough for the oracle.

Each choice lists its plainest value first, so a failing problem shrinks to the few rules that
matter. Combinations that chance would seldom bring together are drawn on purpose.
"""

import math
from dataclasses import fields, is_dataclass, replace
from itertools import combinations, permutations

from hypothesis import assume, note
from hypothesis import strategies as st
from oracle.loads import capacities_needed
from oracle.routes import all_routes, ways
from oracle.search import cost_of
from problems import SIMPLE
from tiny_plans import BANDED, design_of

from trunkline.core import Circuit, Demand, InService, Link, Problem, Quote, Site, Tariff
from trunkline.core.tariff import Port

WHOLE_KINDS = ("single", "dedicated", "shared")
ALL_KINDS = (*WHOLE_KINDS, "units", "split")
NO_PRICES = Tariff("none", ())
_MOST_ROUTINGS = 3000

seeds = st.integers(0, 2**32)
"""For generators such as `random_problem`, whose problems may be larger but cannot shrink."""


def among(*values):
    return st.sampled_from(values)


def seldom(*values, usually=0, one_in=5):
    """One of `values` about once in so many draws."""
    return among(*[usually] * (len(values) * (one_in - 1)), *values)


def as_code(value):
    """A problem as Python that leaves out the defaults, to paste into a test when it fails."""
    if isinstance(value, tuple):
        return f"({''.join(f'{as_code(each)}, ' for each in value)})"
    if not is_dataclass(value):
        return repr(value)
    given = [(f.name, held) for f in fields(value) if (held := getattr(value, f.name)) != f.default]
    arguments = ", ".join(f"{name}={as_code(held)}" for name, held in given)
    return f"{type(value).__name__}({arguments})"


@st.composite
def tariffs(draw):
    """Price lists, with free circuits and with only one circuit to a link."""
    circuits = tuple(
        Circuit(
            f"C{n}",
            draw(among(10, 2, 2.5, 4, 7, 16)),
            draw(among(3, 0, 8.5)),
            draw(among(0, 1, 2, 5)),
            one_off=draw(seldom(36)),
        )
        for n in range(draw(among(1, 2, 3)))
    )
    return Tariff("drawn", circuits, mix=draw(among(True, True, False)))


_quotes = st.builds(
    Quote,
    st.just("Q"),
    among(12, 1, 3, 5),
    among(2, 0, 5, 11),
    one_off=seldom(24, one_in=3),
    available=among(None, None, 1, 2, 0),
)
# Over 12 or 36 months, these fees come to less than some rents, the same, and more.
_in_service = st.builds(
    InService,
    st.just("E"),
    among(5, 2, 12),
    among(1, 3, 9, 0),
    quantity=among(1, 1, 2),
    cancel_fee=among(0, 36, 108, 120),
    keep=seldom(True, usually=False),
)


@st.composite
def links(draw, name, a, b, tariff):
    """A link with a price list or quotes, circuits in service, and now and then each rule."""
    link = Link(name, a, b, draw(among(1, 0, 2, 3, 3.5, 9)), tariff)
    if draw(st.booleans()):
        link = replace(link, setup_cost=draw(among(4, 15, 0)))
        link = replace(link, existing=tuple(draw(_in_service) for _ in range(draw(among(0, 1, 2)))))
    if draw(seldom(True, one_in=4)):
        link = replace(link, quotes=tuple(draw(_quotes) for _ in range(draw(among(1, 2)))))
    rules = among(
        {"installed": 3},
        {"installed": 6.5, "installed_cost": 2},
        {"unit_cost": 0.5},
        {"unit_cost": 2},
        {"allowed": False},
        {"latency": 0},
        {"latency": 4},
        {"max_utilisation": 0.6},
        {"min_capacity": 3},
        {"risks": ("x",)},
        {"risks": ("x", "y")},
        {"risks": ("y",)},
        {"tariff": BANDED},
    )
    for _ in range(draw(among(0, 0, 1, 1, 2))):
        link = replace(link, **draw(rules))
    return link


@st.composite
def networks(draw, direction="sum", protect=False):
    """Sites and links: a ring, and some more links, which are often parallel to others."""
    size = draw(among(3, 4, 2, 4, 5))
    ends = [(site, (site + 1) % size) for site in range(size)]
    if direction == "directed" and size < 5 and draw(among(False, True, True)):
        ends += [(b, a) for a, b in ends]
    else:
        pairs = among(*permutations(range(size), 2))
        ends += [draw(pairs) for _ in range(draw(among(0, 1, 2, 3, 3, 4 if protect else 1)))]
    tariff = draw(st.one_of(among(SIMPLE, BANDED), tariffs()))
    unpriced = draw(seldom(*range(size), usually=None, one_in=8))
    no_transit = draw(seldom(*range(size), usually=None, one_in=8))
    return (
        tuple(Site(f"S{n}", transit=n != no_transit) for n in range(size)),
        tuple(
            draw(links(f"L{n}", a, b, NO_PRICES if unpriced in (a, b) else tariff))
            for n, (a, b) in enumerate(ends)
        ),
    )


def trails(links, here, end, used=()):
    """Every route of up to five links that uses none twice. It may visit a site twice."""
    found = [used] if here == end else []
    for index, link in enumerate(links) if len(used) < 5 else ():
        if here in (link.a, link.b) and index not in used:
            found += trails(links, link.a + link.b - here, end, (*used, index))
    return found


@st.composite
def demands(draw, name, network, kind):
    """A demand on a problem that has none yet, now and then with a limit or listed routes."""
    a, b = draw(among(*permutations(range(len(network.sites)), 2)))
    if kind == "units":
        unit = draw(among(1, 2.5, 4))
        demand = Demand(name, a, b, unit * draw(among(2, 1, 3, 0)), routing_unit=unit)
    else:
        demand = Demand(name, a, b, draw(among(1, 2, 3, 5, 7, 1.5, 0.1, 0.2, 0)))
    if kind in ("dedicated", "shared"):
        demand = replace(demand, protect=draw(among(True, True, True, False)))
    limits = [{"max_hops": hops} for hops in (1, 2, 3)]
    limits += [{"max_latency": ms} for ms in (0, 4, 7, 12)]
    limits += [{"max_backup_hops": 2}]
    demand = replace(demand, **draw(seldom(*limits, usually={}, one_in=3)))
    if draw(seldom(True)):
        routes = among(*all_routes(network.links, a, b)) | among(*trails(network.links, a, b))
        listed = [draw(routes) for _ in range(draw(among(2, 1, 3, 4)))]
        demand = replace(demand, routes=tuple(dict.fromkeys(listed)))
    return demand


@st.composite
def routings(draw, problem):
    """One of the routings that keep the rules on routes, if each demand has a way at all."""
    return [draw(among(*ways(problem, demand) or [()])) for demand in problem.demands]


@st.composite
def _only_just_enough(draw, problem):
    """The problem with links that can hold one routing and little more.

    Here a backup fits only under `failure_utilisation`, and today's network only just does.
    """
    needed = capacities_needed(problem, draw(routings(problem)))
    is_in_service, may_order_more = draw(among((True, False), (True, True), (False, False)))
    sized = []
    for link, need in zip(problem.links, needed, strict=True):
        size = math.ceil(4 * (max(need, link.min_capacity) - link.installed)) / 4
        if not may_order_more:
            link = replace(link, tariff=NO_PRICES, quotes=())
        if size > 0 and is_in_service:
            link = replace(link, existing=(replace(draw(_in_service), capacity=size, quantity=1),))
        elif size > 0:
            link = replace(link, existing=(), quotes=(Quote("Q", size, 2, available=1),))
        sized.append(link)
    return replace(problem, links=tuple(sized))


_CARRIERS = among("North", "South", "")
_TERMS = among(0, 12, 36, 24, 60)


@st.composite
def _contracted_link(draw, link):
    """The link with carriers, terms and ends on its offers, and often one more quote."""
    quotes = (*link.quotes, draw(_quotes)) if draw(st.booleans()) else link.quotes
    return replace(
        link,
        quotes=tuple(
            replace(
                q, carrier=draw(_CARRIERS), term=draw(_TERMS), latency=draw(among(None, None, 5, 1))
            )
            for q in quotes
        ),
        existing=tuple(
            replace(
                held,
                carrier=draw(_CARRIERS),
                months_left=draw(among(None, 0, 6, 48)),
                cancel_share=draw(among(None, 0.5, 0)),
                reference=draw(among("", "R-1")),
            )
            for held in link.existing
        ),
    )


@st.composite
def _with_contracts(draw, problem):
    """A problem that has no demands yet, with some of all that contracts add."""
    links = tuple(draw(_contracted_link(link)) for link in problem.links)
    if draw(seldom(True, one_in=3)):
        tariff = links[0].tariff
        circuits = tuple(replace(c, term=draw(_TERMS)) for c in tariff.circuits)
        termed = replace(tariff, circuits=circuits)
        links = tuple(replace(k, tariff=termed) if k.tariff == tariff else k for k in links)
    places = among(("", None), ("", 10), ("", 5), ("S0", None), ("S1", 10), ("S1", 12))
    ports = tuple(
        Port(draw(among(1, 0, 2.5)), one_off=draw(seldom(18, one_in=3)), site=site, capacity=size)
        for site, size in draw(st.lists(places, max_size=3, unique=True))
    )
    network = draw(seldom(*problem.sites, usually=None, one_in=4))
    problem = replace(
        problem,
        sites=tuple(replace(site, network=site == network) for site in problem.sites),
        links=links,
        ports=ports,
        bundles=draw(among("same-speed", "mixed")),
        cancel_share=draw(among(1, 0.25)),
    )
    if problem.carrier_names and (rule := draw(seldom("only_carriers", "without_carriers"))):
        problem = replace(problem, **{rule: (draw(among(*problem.carrier_names)),)})
    if len(links) < 7 and not any(link.min_capacity for link in links):
        problem = replace(problem, carriers=draw(among("pooled", "separate", "risk")))
    return problem


@st.composite
def _just_above_a_circuit(draw, problem):
    """Links that have some capacity for nothing, and demands that one circuit just fails to hold.

    A bound that rounds such a demand up to two circuits on one link is too high for split routes.
    """
    links = tuple(replace(k, installed=draw(among(k.installed, 1, 3))) for k in problem.links)
    offers = (offer for k in links for offer in (*k.tariff.circuits, *k.quotes))
    sizes = sorted({offer.capacity * problem.max_utilisation for offer in offers}) or [1]
    demands = tuple(
        replace(demand, volume=draw(among(*sizes)) + draw(among(1, 0.25, 2)))
        for demand in problem.demands
    )
    return replace(problem, links=links, demands=demands)


@st.composite
def plans(draw, *kinds, routable=False, contracts=(False, False, True)):
    """A problem of one of these kinds, from `ALL_KINDS`. It may have no design.

    If `routable`, every demand has some way within its rules, though the links may be too small.
    Whether it has `contracts` is drawn from those values.
    """
    kind = draw(among(*kinds))
    direction = draw(among("sum", "duplex", "sum", "duplex", "directed"))
    protect = kind in ("dedicated", "shared")
    problem = Problem(
        *draw(networks(direction, protect)),
        (),
        direction=direction,
        latency_per_km=1,
        term_months=draw(among(36, 12)),
        max_utilisation=draw(among(1, 0.5, 0.7)),
        routing=kind if kind in ("split", "units") else "single",
    )
    if protect:
        problem = replace(problem, backup=kind, disjoint=draw(among("link", "site")))
        if draw(among(False, True, True)):
            problem = replace(problem, failure_utilisation=1)
    if draw(among(*contracts)):
        problem = draw(_with_contracts(problem))
    # One demand with no way is enough to leave no design, so most problems are spared them.
    routable = routable or draw(among(True, True, True, False))
    wanted, count = [], 1
    for n in range(draw(among(1, 2, 3, 3, 4))):
        demand = draw(demands(f"D{n}", problem, kind))
        choices = len(ways(problem, demand))
        if (choices or not routable) and count * choices <= _MOST_ROUTINGS:
            wanted.append(demand)
            count *= choices or 1
    assume(wanted)
    problem = replace(problem, demands=tuple(wanted))
    is_plain = problem.carriers == "pooled" and not problem.carrier_names
    if kind == "split" and is_plain and draw(st.booleans()):
        problem = draw(_just_above_a_circuit(problem))
    elif is_plain and draw(seldom(True, one_in=3)):
        problem = draw(_only_just_enough(problem))
    note(as_code(problem))
    return problem


@st.composite
def designed_plans(draw, *kinds, count=1):
    """A problem with traffic, and up to `count` of its designs, at least one."""
    problem = draw(plans(*kinds, routable=True))
    drawn = [draw(routings(problem)) for _ in range(count + 2)]
    fitting = [routing for routing in drawn if cost_of(problem, routing) < math.inf]
    assume(problem.traffic and fitting)
    return problem, [design_of(problem, routing) for routing in fitting[:count]]


@st.composite
def crowded_splits(draw):
    """Split routing among four sites, with free capacity and many demands just above a circuit.

    These have too many routings for the oracle, so a bound is held against a design that is found.
    """
    tariff, pairs = Tariff("one size", (Circuit("four", 4, 3),)), list(combinations(range(4), 2))
    links = tuple(
        Link(f"L{a}{b}", a, b, 1, tariff, installed=draw(among(0, 4, 5, 0, 4)))
        for a, b in draw(st.permutations(pairs))[: draw(among(5, 6))]
    )
    demands = tuple(Demand(f"D{a}{b}", a, b, draw(among(4.25, 4.25, 2.5, 0))) for a, b in pairs)
    problem = Problem(tuple(Site(f"S{n}") for n in range(4)), links, demands, routing="split")
    note(as_code(problem))
    return problem
