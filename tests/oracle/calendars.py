"""What a calendar costs, by counting out every circuit's every span."""

import math
from dataclasses import replace
from functools import lru_cache
from itertools import combinations, product

from oracle.loads import capacities_needed, volumes_carried
from oracle.prices import port_charges, terms_of
from oracle.routes import SLACK, is_lawful, is_offered, ways
from oracle.search import needs_by_metrics, routing_of


def grown(problem, period):
    """The problem with the traffic of the period's last day."""
    years = (period + 1) * problem.term_months / problem.periods / 12

    def then(demand):
        growth = problem.yearly_growth if demand.yearly_growth is None else demand.yearly_growth
        return replace(demand, volume=demand.volume * (1 + growth) ** years)

    return replace(problem, demands=tuple(map(then, problem.demands)))


def schedule_price(problem, link, needed):
    """The least cost of having the capacity `needed` in each period; infinite if it is not had."""
    return _schedule_price(
        link, terms_of(problem, link), problem.yearly_price_change, tuple(needed)
    )


@lru_cache(maxsize=100_000)
def _schedule_price(link, terms, price_change, needed):
    count, needed = len(needed), [max(each, link.min_capacity) for each in needed]
    lacking = [max(each - link.installed, 0.0) for each in needed]
    decisions = [*_to_keep(link, terms, count), *_to_order(link, terms, price_change, lacking)]
    speeds = [None]
    if terms.bundles == "same-speed":
        speeds = sorted({size for d in decisions for had in d for sizes in had for size in sizes})

    def after(lacks, sizes):
        """A period's state is what each speed lacks, and whether there is any circuit."""
        held = [sum(size for size in sizes if speed in (None, size)) for speed in speeds or [None]]
        return *(max(a - b, 0.0) for a, b in zip(lacks, held, strict=False)), lacks[-1] or bool(
            sizes
        )

    is_open = [bool(each or link.installed) for each in needed]
    costs = {
        tuple((*[a] * (len(speeds) or 1), b) for a, b in zip(lacking, is_open, strict=True)): 0
    }
    for decision in decisions:
        costs = _cheapest(
            (tuple(map(after, state, had)), so_far + cost)
            for state, so_far in costs.items()
            for had, cost in decision.items()
        )
    totals = (
        cost / terms.term_months + link.setup_cost * sum(own[-1] for own in state) / count
        for state, cost in costs.items()
        if all(min(own[:-1]) <= SLACK for own in state)
    )
    return link.installed_cost + min(totals, default=math.inf)


def _cheapest(pairs):
    least = {}
    for key, cost in pairs:
        least[key] = min(least.get(key, math.inf), cost)
    return least


def _to_keep(link, terms, count):
    """A decision for each circuit. Each option is the sizes had in each period, and a cost."""
    months = terms.term_months / count
    for held in link.existing:
        rent, options = held.monthly + port_charges(terms, held.capacity)[0], {}
        share = terms.cancel_share if held.cancel_share is None else held.cancel_share
        for end in [count] if held.keep else range(count + 1):
            left = math.inf if held.months_left is None else held.months_left - end * months
            fee = held.cancel_fee or (share * held.monthly * left if left < math.inf else 0)
            had = tuple((held.capacity,) * (period < end) for period in range(count))
            options[had] = rent * end * months + fee * (left > 0 and end < count)
        yield from [options] * held.quantity


def _to_order(link, terms, price_change, lacking):
    """A decision for each quote or line of the price list, or one for a list that does not mix."""
    if link.quotes or link.split_from or len(terms.ends) < 2:
        groups = [([(q, q.monthly)], q.available, q.carrier) for q in link.quotes]
    else:
        listed = [
            (c, c.fixed_cost + c.distance_cost * link.distance)
            for c in link.tariff.circuits
            if c.min_distance <= link.distance < (c.max_distance or math.inf)
        ]
        groups = [([each], None, "") for each in listed] if link.tariff.mix else [(listed, 1, "")]
    for rows, most, carrier in groups if link.allowed else ():
        options = {((),) * len(lacking): 0.0}
        for (row, monthly), span in product(rows, combinations(range(len(lacking) + 1), 2)):
            if is_offered(terms, row.term, carrier):
                cost = _span_cost(terms, price_change, len(lacking), (row, monthly), span)
                enough = [math.ceil(each / row.capacity) for each in lacking]
                options = _cheapest(_with_more(options, row.capacity, span, cost, enough, most))
        yield options


def _with_more(options, size, span, cost, enough, most):
    """Where there is no limit, it need not be known by how many a period has more than enough."""
    for (had, so_far), n in product(options.items(), range(max(enough[slice(*span)]) + 1)):
        more = tuple(own + (size,) * n * (span[0] <= k < span[1]) for k, own in enumerate(had))
        if most is None:
            yield (
                tuple(own[: k or 1] for own, k in zip(more, enough, strict=True)),
                so_far + n * cost,
            )
        elif max(map(len, more)) <= most:
            yield more, so_far + n * cost


def _span_cost(terms, price_change, count, priced, span):
    (row, monthly), (first, end), months = priced, span, terms.term_months / count
    monthly *= (1 + price_change) ** (first * months / 12)
    kept, (port, port_once) = (end - first) * months, port_charges(terms, row.capacity)
    left = max((terms.term_months if row.term is None else row.term) - kept, 0) * (end < count)
    return (monthly + port) * kept + row.one_off + port_once + terms.cancel_share * monthly * left


def _cost(problem, uses):
    """`uses` has, for each period, each link's need and what it carries."""
    return sum(
        schedule_price(problem, link, [needed[index] for needed, _ in uses])
        + link.unit_cost * sum(carried[index] for _, carried in uses) / len(uses)
        for index, link in enumerate(problem.links)
    )


def _use(problem, routing):
    return tuple(capacities_needed(problem, routing)), tuple(volumes_carried(problem, routing))


def true_cost(problem, design):
    """What one of the product's calendars costs, from nothing but its routes or metrics."""
    uses = []
    for number, period in enumerate(design.calendar.periods):
        then = grown(problem, number)
        if problem.routing == "metric":
            uses.append(needs_by_metrics(then, period.design.metrics))
            continue
        routing = routing_of(then, period.design)
        is_kept = all(map(is_lawful, [then] * len(routing), then.demands, routing))
        uses.append(_use(then, routing) if is_kept else None)
    return _cost(problem, uses) if all(uses) else math.inf


def optimum(problem, most=3000):
    """The least cost over all routes in all periods; None if there are over `most` to try."""
    options = []
    for then in (grown(problem, period) for period in range(problem.periods)):
        options.append((then, [ways(then, demand) for demand in then.demands]))
    if math.prod(len(each) for _, own in options for each in own) > most:
        return None
    uses = [{_use(then, routing) for routing in product(*own)} for then, own in options]
    return min((_cost(problem, each) for each in product(*uses)), default=math.inf)
