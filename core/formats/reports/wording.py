"""What every report says of a result in the same words: amounts, the answer, and a wide gap."""

from collections.abc import Callable, Iterable

from trunkline.core.analysis.renewal import Bill, bill_of
from trunkline.core.design import Design
from trunkline.core.formats.tables.sheet import Grid, Value
from trunkline.core.problem import Problem
from trunkline.core.result import Result
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.routing.ways import ways_of
from trunkline.core.support.text import amount, counted, grouped, percent, series

SPREAD_COST = "cost, with one-off charges spread"
WIDE_GAP = 0.10
WIDE_GAP_MEANS = "A wide gap is what is still unproved, not a saving that is known to exist."
_MOST_FOR_EXACT = 20_000  # links times demands, past which the integer programme seldom helps

_MONEY_COLUMNS = frozenset(("cost", "today", "new", "monthly", "one-off", "ports", "ports one-off"))
_MONEY_COLUMNS |= {"total"}
_TRAFFIC_COLUMNS = frozenset(
    ("traffic", "transit", "load", "worst load", "capacity", "least", "most", "peak")
) | {"lost", "no path", "no room", "load back", "on spare", "on backup", "ends there", "measured"}


def money(problem: Problem, value: float) -> str:
    """Such as "1400 EUR"; the bare figure if the problem names no currency."""
    return f"{amount(value)} {problem.currency}".rstrip()


def grouped_money(problem: Problem, value: float) -> str:
    """The same for screens and pages, such as "1,400 EUR"."""
    return f"{grouped(value)} {problem.currency}".rstrip()


def traffic(problem: Problem, value: float) -> str:
    """Such as "2.5 Gbit/s"; the bare figure if the unit is not known."""
    return f"{amount(value)} {unit_words(problem, value)}".rstrip()


def unit_words(problem: Problem, value: float = 2) -> str:
    """The unit of traffic as it follows a figure."""
    return "channels" if problem.unit == "channel" and value != 1 else problem.unit


def units_of(problem: Problem, grid: Grid) -> str:
    """What a table's amounts count, such as "Gbit/s, EUR", to stand beside its title."""
    units = (
        unit_words(problem) * (name in _TRAFFIC_COLUMNS)
        + problem.currency * (name in _MONEY_COLUMNS)
        for name in grid[0]
    )
    return ", ".join(dict.fromkeys(filter(None, units)))


def titled(problem: Problem, title: str, grid: Grid) -> str:
    """Such as "Links (Gbit/s, EUR)"."""
    return f"{title} ({units})" if (units := units_of(problem, grid)) else title


def decimals_for(column: Iterable[Value]) -> int:
    """The decimals that a column's figures need. The larger they are, the fewer they may have."""
    figures = {value for value in column if isinstance(value, int | float)}
    largest = max(map(abs, figures), default=0)
    most = 2 if largest >= 100 else 3 if largest >= 0.1 else 6
    tried = (0, 2) if largest >= 1000 else range(most + 1)  # likely money, which has cents or none
    return next(d for d in tried if all(round(v, d) == round(v, most) for v in figures))


def in_column(value: float, decimals: int, thousands: str = "") -> str:
    """A figure with its column's decimals. One too small for those keeps digits of its own."""
    if value and not round(value, decimals):
        return amount(value)
    return f"{value + 0.0:{thousands}.{decimals}f}"


def rules_in_force(problem: Problem) -> str:
    """The rules that are not the usual ones, in a sentence; nothing if all are."""
    said = "; ".join(unusual_rules(problem))
    return said and f"Rules: {said}."


def unusual_rules(problem: Problem) -> list[str]:
    """The same, one by one."""
    protected = sum(demand.protect for demand in problem.demands)
    scheme = scheme_of(problem)
    failure_cap = problem.failure_utilisation if scheme.sized_by_failures else None
    rules = {
        f"links at most {100 * problem.max_utilisation:g} % full": problem.max_utilisation < 1,
        f"up to {100 * (failure_cap or 0):g} % full in a failure": failure_cap,
        f"{problem.direction} links": not ways_of(problem).pooled,
        "demands may be split": scheme.splits and not scheme.by_metrics,
        "routed by metrics, split evenly over the shortest paths": scheme.by_metrics,
        "links keep their metrics": scheme.by_metrics and problem.keep_metrics,
        f"each link sized for its busiest of {len(problem.times):,} samples": problem.by_samples,
        "one speed on each link": problem.bundles == "same-speed",
        "each carrier has links of its own": problem.carriers == "separate",
        "each carrier may fail as a whole": problem.carriers == "risk",
        f"orders only from {', '.join(problem.only_carriers)}": problem.only_carriers,
        f"no orders from {', '.join(problem.without_carriers)}": problem.without_carriers,
        f"{protection_words(problem)} for {counted(protected, 'demand')}": protected,
    }
    return [*passing_of_time(problem), *(words for words, holds in rules.items() if holds)]


def passing_of_time(problem: Problem) -> list[str]:
    """What makes it a calendar, such as "3 periods of 12 months"; nothing if it is none."""
    if not problem.is_calendar:
        return []

    def yearly(change: float) -> str:
        return f"{'up' if change > 0 else 'down'} {100 * abs(change):g} % a year"

    length, prices = months(problem.term_months / problem.periods), problem.yearly_price_change
    own = sum(demand.yearly_growth is not None for demand in problem.demands)
    rules = {
        f"{counted(problem.periods, 'period')} of {length}": True,
        f"traffic {yearly(problem.yearly_growth)}": problem.yearly_growth,
        f"growth of its own for {counted(own, 'demand')}": own,
        f"new orders' prices {yearly(prices)}": prices and problem.periods > 1,
        f"orders take {months(problem.lead_time)}": problem.lead_time,
    }
    return [words for words, holds in rules.items() if holds]


def protection_words(problem: Problem) -> str:
    """What a protected demand gets, such as "shared link-disjoint backups"."""
    if not scheme_of(problem).by_metrics:
        return f"{problem.backup} {problem.disjoint}-disjoint backups"
    failing = "link or site" if problem.disjoint == "site" else "link"
    return f"room to reroute round any one {failing}"


def answer_lines(result: Result) -> list[tuple[str, str]]:
    """Today's bill, the new monthly bill, the one-off cost and the payback, with labels.

    With nothing in service there is only the monthly bill and the one-off cost, and with no one-off
    cost or ports either, nothing that the result's cost does not say.
    """
    problem, bill = result.problem, bill_of(result.problem, result.design)

    def ports(part: float) -> str:
        return f"; of which ports {amount(part)}" * bool(part)

    one_off = ("One-off cost", money(problem, bill.one_off) + ports(bill.port_one_off))
    monthly, of_it = money(problem, bill.monthly), ports(bill.port_monthly)
    if bill.today is None:
        lines = [("Monthly bill", monthly + of_it), one_off]
        return lines if bill.one_off or bill.port_monthly else []
    return [
        ("Today's bill", f"{money(problem, bill.today)} a month{ports(bill.port_today)}"),
        ("Monthly bill", f"{monthly} with this plan, {change_of_bill(bill)}{of_it}"),
        one_off,
        ("Payback", "; ".join(filter(None, (payback(bill), over_the_term(problem, bill))))),
    ]


def monthly_bill(problem: Problem) -> str:
    """What tables call the monthly bill of `bill_for_the_term`."""
    return "average bill" if problem.is_calendar else "monthly bill"


def change_of_bill(bill: Bill, figure: Callable[[float], str] = amount) -> str:
    """Such as "600 less (42.9 %)"."""
    if not bill.saving:
        return "the same"
    share = f" ({percent(abs(bill.saving) / bill.today)})" if bill.today else ""
    return f"{figure(abs(bill.saving))} {'less' if bill.saving > 0 else 'more'}{share}"


def payback(bill: Bill) -> str:
    """Such as "4.0 months"."""
    if bill.payback_months is None:
        return (
            "none, as the bill does not fall" if bill.one_off or bill.saving else "nothing to repay"
        )
    if not bill.one_off:
        return "at once"
    return f"{bill.payback_months:.1f} months" if bill.payback_months >= 0.1 else "under 0.1 months"


def over_the_term(problem: Problem, bill: Bill, figure: Callable[[float], str] = amount) -> str:
    """Such as "saves 4800 EUR over 12 months"; nothing if it comes to nothing."""
    if not bill.term_saving:
        return ""
    total = f"{figure(abs(bill.term_saving))} {problem.currency}".rstrip()
    words = f"saves {total}" if bill.term_saving > 0 else f"costs {total} more"
    return f"{words} over {months(bill.term_months)}"


def months(count: float) -> str:
    """Such as "36 months"."""
    return f"{count:g} month{'s' * (count != 1)}"


def has_one_offs(design: Design) -> bool:
    """Whether its cost is more than its monthly bill."""
    return any(lease.one_off for lease in design.leases.values())


def cost_basis(result: Result) -> str:
    """Why the cost is not the monthly bill, where it is not."""
    if not has_one_offs(result.design):
        return ""
    term = months(result.problem.term_months)
    return f"The {SPREAD_COST}, is the monthly bill plus the one-off cost divided by {term}."


def gap_advice(result: Result) -> str:
    """What a wide gap does and does not mean, and what would narrow it; nothing if it is narrow."""
    if result.gap < WIDE_GAP:
        return ""
    if scheme_of(result.problem).by_metrics:
        return f"{WIDE_GAP_MEANS} The bound allows routes that no metrics give, so some gap stays."
    if result.problem.by_samples:
        return f"{WIDE_GAP_MEANS} The bound is for a mean of busy samples, so some gap stays."
    return f"{WIDE_GAP_MEANS} {_remedy(result)} would narrow it."


def _remedy(result: Result) -> str:
    problem = result.problem
    if result.method == "classic":
        return "The auto method"
    ways = ["A larger budget" if result.settings.budget else "A longer time limit"]
    if result.engine == "python":
        ways.append("the 'fast' extra")
    if len(problem.links) * len(problem.demands) > _MOST_FOR_EXACT:
        ways.append("fewer candidate links")
    elif result.method == "auto" and not problem.is_calendar:
        ways.append("the exact method")
    return series(ways, "or")
