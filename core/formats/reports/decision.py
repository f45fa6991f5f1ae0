"""The top of the report: the decision in one sentence, one figure and one chart."""

from collections import Counter, defaultdict

from trunkline.core.analysis.exposure import exposed_today
from trunkline.core.analysis.renewal import Bill, plan_steps
from trunkline.core.design import Design
from trunkline.core.formats.reports import charts, html, listings, wording
from trunkline.core.formats.reports.speeds import Speed, speed_classes
from trunkline.core.problem import Problem
from trunkline.core.result import Result
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.support.text import counted, grouped, percent

_MOST_BARS = 5


def is_billed(problem: Problem, bill: Bill) -> bool:
    """Whether its prices are known to be monthly. A benchmark's are just costs."""
    return bool(problem.currency or bill.one_off or bill.today is not None)


def sentence(problem: Problem, design: Design, bill: Bill) -> str:
    """What to do, and what that does to the money."""
    actions, monthly = _actions(design), wording.grouped_money(problem, bill.monthly)
    once = wording.grouped_money(problem, bill.one_off)
    if bill.today is None:
        name = "a monthly bill" if is_billed(problem, bill) else "a cost"
        return (
            f"{actions}, for {name} of {monthly}" + f" and {once} once" * bool(bill.one_off) + "."
        )
    if not bill.saving:
        change = f"stays at {monthly}"
    else:
        change = (
            f"{'falls' if bill.saving > 0 else 'rises'} from {grouped(bill.today)} to {monthly}"
        )
    if not bill.one_off:
        return f"{actions}: the monthly bill {change}."
    if bill.payback_months is None:
        return f"{actions}: the monthly bill {change}, and there is {once} to pay once."
    repaid = f"which repays the one-off cost of {once} in {wording.payback(bill)}"
    return f"{actions}: the monthly bill {change}, {repaid}."


def _actions(design: Design) -> str:
    """Such as "Order 9 circuits, cancel 7 and keep 4"."""
    counts: Counter[str] = Counter()
    for _, line in plan_steps(design):
        counts[line.action] += line.count
    actions = [action for action in ("order", "cancel", "keep") if counts[action]]
    if not actions:
        return "Order nothing"
    if actions == ["keep"]:
        return "Keep today's network as it is"
    first, *others = (f"{action} {counts[action]:,}" for action in actions)
    *parts, last = (f"{first} circuit{'s' * (counts[actions[0]] != 1)}", *others)
    return " and ".join(filter(None, (", ".join(parts), last))).capitalize()


def lead(problem: Problem, design: Design, bill: Bill) -> str:
    """The headline figure beside the chart."""
    name = "Monthly bill" if is_billed(problem, bill) else "Cost"
    remarks = []
    if bill.today is not None:
        name = "New monthly bill"
        change = wording.change_of_bill(bill, grouped)
        remarks.append(f"{change} than today" if bill.saving else "the same as today")
    if bill.port_monthly:
        remarks.append(f"of which ports {grouped(bill.port_monthly)}")
    chart = _chart(problem, design, bill)
    return headline(name, grouped(bill.monthly), problem.currency, "; ".join(remarks), chart)


def headline(name: str, figure: str, currency: str, remark: str, chart: str) -> str:
    """A figure in large type, between its name and a remark, beside a chart."""
    large = f"{figure} {html.element('span', currency)}".rstrip()
    words = f"<div>{name}<strong>{large}</strong>{html.element('small', remark)}</div>"
    return f'<div class="lead">{words}{chart}</div>'


def _chart(problem: Problem, design: Design, bill: Bill) -> str:
    """The payback if there is one; or else today's bill and the new; or else the bill's parts."""
    unit = f" ({problem.currency})" * bool(problem.currency)
    if bill.one_off and bill.saving and (bill.term_saving or 0) > 0:
        caption = f"Saved on today's bill, less the one-off cost{unit}"
        return charts.payback(bill.one_off, bill.saving, bill.term_months, caption)
    if bill.today is not None:
        both = [("Today", bill.today, html.GREY), ("With this plan", bill.monthly, html.BLUE)]
        return charts.bars(both, f"Monthly bill{unit}")
    by, amounts = _parts_of_the_bill(problem, design)
    shown = sorted(amounts.items(), key=lambda item: -item[1])[:_MOST_BARS]
    rest = bill.monthly - sum(value for _, value in shown)
    parts = [(name, value, html.BLUE) for name, value in shown]
    if rest > 1e-9 * bill.monthly or not parts:
        parts.append(("All else", rest, html.GREY))
    name = "Monthly bill" if is_billed(problem, bill) else "Cost"
    return charts.bars(parts, f"{name} by {by}{unit}")


def _parts_of_the_bill(problem: Problem, design: Design) -> tuple[str, dict[str, float]]:
    """The circuits' rent by carrier if there are several, and otherwise by speed."""
    lines = [line for _, line in plan_steps(design)]
    by_carrier = len({line.carrier for line in lines}) > 1
    speeds = speed_classes((Speed(k.capacity, k.circuit) for k in lines), problem.unit, _MOST_BARS)
    amounts: defaultdict[str, float] = defaultdict(float)
    for line in lines:
        speed = speeds[Speed(line.capacity, line.circuit)].name
        name = (line.carrier or "At list prices") if by_carrier else speed
        amounts[name] += listings.line_money(line)[1]
    return "carrier" if by_carrier else "speed", amounts


def protection_bought(result: Result, bill: Bill) -> str:
    """That the two bills do not buy the same, if the new one has backups that today's lacks."""
    problem = result.problem
    protected = sum(demand.protect and demand.volume > 0 for demand in problem.demands)
    if bill.today is None or not protected:
        return ""
    by_metrics = scheme_of(problem).by_metrics
    backups = wording.protection_words(problem) if by_metrics else "backup routes"
    backups += f" for {counted(protected, 'demand')}"
    if exposed := exposed_today(problem):
        share = percent(sum(demand.volume for demand in exposed) / problem.traffic, 0)
        return (
            f"The new bill buys protection that today's lacks: {backups}. In today's network "
            f"at least {len(exposed):,} of them, with {share} of all traffic, can be left without "
            "a route by a single failure."
        )
    if result.shortfall and not by_metrics:  # where the shortfall names the failure itself
        return (
            f"The new bill includes {backups}. No way was found to carry both the traffic and "
            "those backups on today's circuits, so the two bills do not buy the same."
        )
    return ""
