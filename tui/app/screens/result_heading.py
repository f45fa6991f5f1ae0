"""The top of a result: the answer, what is proved, and what changed since another run."""

from rich.text import Text

from trunkline.core.analysis.metric_changes import metric_steps
from trunkline.core.analysis.renewal import Bill, bill, is_renewal
from trunkline.core.design import recosted
from trunkline.core.formats.reports import wording
from trunkline.core.formats.reports.calendar_words import total_of
from trunkline.core.formats.reports.wording import SPREAD_COST, grouped_money
from trunkline.core.formats.summary import what_was_read
from trunkline.core.problem import Problem
from trunkline.core.result import Result, gap_text
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.running.calendar_hint import calendar_hint
from trunkline.core.running.unfinished import longer_limit, unfinished_notes, unfinished_words
from trunkline.core.support.text import counted, grouped, percent
from trunkline.tui import palette
from trunkline.tui.app.desk import same
from trunkline.tui.app.money import change, cost_name, has_one_offs, monthly_unit
from trunkline.tui.app.widgets.headline import Figure
from trunkline.tui.app.workspace import Workspace
from trunkline.tui.listings import describe_saving, shown

EDITED = "! The problem has been edited since this run. e shows it, and t solves it."


def answer(result: Result) -> list[Figure]:
    """The monthly bill and what it saves; or, if the cost says it all, the cost and its bound."""
    problem, paid = result.problem, bill(result)
    if paid.today is not None:
        return _renewal(problem, paid, paid.today)
    if has_one_offs(result):
        return [
            Figure("Monthly bill", grouped(paid.monthly), problem.currency),
            Figure("One-off charges", grouped(paid.one_off), problem.currency),
        ]
    proved = result.status == "optimal"
    return [
        Figure("Cost", grouped(result.cost), monthly_unit(problem)),
        Figure(f"Lower bound{_scope(result)}", grouped(result.shown_bound)),
        Figure("Gap", gap_text(result.gap, result.method), style=palette.GOOD * proved),
        Figure("Method", result.method),
    ]


def _renewal(problem: Problem, paid: Bill, today: float) -> list[Figure]:
    saving = paid.saving or 0.0
    share = f" ({percent(abs(saving) / today)})" if today and saving else ""
    figures = [
        Figure("New monthly bill", grouped(paid.monthly), problem.currency),
        Figure("Today's bill", grouped(today)),
        Figure(
            "More a month" if saving < 0 else "Saves a month",
            grouped(abs(saving)) + share,
            style=palette.CAUTION if saving < 0 else palette.GOOD * bool(saving),
        ),
        Figure("One-off", grouped(paid.one_off)),
    ]
    if paid.payback_months is not None:
        figures.append(Figure("Payback", wording.payback(paid)))
    return figures


def _scope(result: Result) -> str:
    return ", on the candidate routes" * (result.bound_scope != "all-routes")


def proof(result: Result, *, roomy: bool) -> Text:
    """What the bound proves, after the cost that it is about if the headline does not have that."""
    words = Text()
    if roomy if result.design.calendar else has_one_offs(result) or is_renewal(result.problem):
        name = cost_name(result)
        cost = f"{grouped(result.cost)} {shown(monthly_unit(result.problem))}".rstrip()
        bound = f"Lower bound{_scope(result)}: {grouped(result.shown_bound)}.\n"
        words = Text.assemble(f"{name}: ", (cost, "bold"), ". ", (bound * roomy, palette.DIM))
    return words.append(result.guarantee, palette.GOOD * (result.status == "optimal"))


def remarks(result: Result, *, roomy: bool) -> Text:
    """Where today's network falls short, what the search saved, the rules, and any notes."""
    problem = result.problem
    hint = calendar_hint(problem, result.design)
    told = (result.shortfall, hint and hint.note, *unfinished_notes(result))
    notes = sum(note not in told for note in result.notes)
    unfinished = unfinished_words(result)
    ports = bill(result).port_monthly
    is_wide = bool(wording.gap_advice(result))
    parts = [
        (result.shortfall, palette.CAUTION),
        (
            unfinished and f"{unfinished} g gives it {longer_limit(result):g} s more.",
            palette.CAUTION,
        ),
        (f"{hint.words} y plans a calendar." if hint else "", palette.CAUTION),
        (describe_saving(result, grouped) if problem.thesis else "", ""),
        (
            f"Ports are {grouped_money(problem, ports)} of the monthly bill." * bool(ports),
            palette.DIM,
        ),
        (_metrics_to_configure(result), ""),
        (wording.rules_in_force(problem) * roomy, palette.DIM),
        ("The gap is wide: i says what would narrow it." * is_wide, palette.DIM),
        (f"i shows {counted(notes, 'note')}." * bool(notes), palette.CAUTION),
    ]
    return Text(" ").join(Text(shown(words), style) for words, style in parts if words)


def _metrics_to_configure(result: Result) -> str:
    if not scheme_of(result.problem).by_metrics:
        return ""
    steps = sum(step.action != "leave" for step in metric_steps(result.problem, result.design))
    return (
        f"The Metrics tab has {counted(steps, 'link')} to configure."
        if steps
        else "Every metric stays."
    )


def particulars(result: Result) -> dict[str, str]:
    """All that is known of the run, by heading."""
    problem = result.problem
    found = {
        "Problem": f"{what_was_read(problem)}. {wording.rules_in_force(problem)}",
        "Money": "" if result.design.calendar else _money(result),
        "Proof": f"Lower bound{_scope(result)}: {grouped_money(problem, result.shown_bound)}. "
        f"{result.guarantee} {wording.gap_advice(result)}",
        "Run": f"The {result.method} method ran for {result.seconds:.1f} s. "
        f"Stopped: {result.stop_reason}.",
        "Notes": " ".join(result.notes),
    }
    return {heading: words.strip() for heading, words in found.items()}


def _money(result: Result) -> str:
    over_the_term = wording.over_the_term(result.problem, bill(result), grouped)
    after = f" After one-off charges, the plan {over_the_term}." * bool(over_the_term)
    return wording.cost_basis(result) + after


def difference(before: Result, after: Result) -> str:
    """Such as "cost +320 EUR (0.8 %)"; with one-off charges, the monthly bill and those too."""
    currency = f" {after.problem.currency}".rstrip()
    share = f" ({percent(abs(after.cost / before.cost - 1))})" if before.cost else ""
    cost = f"{change(before.cost, after.cost)}{currency}{share}"
    if before.design.calendar or after.design.calendar:
        if before.problem.term_months != after.problem.term_months:
            return f"average cost a month {cost}"
        whole = change(*(round(total_of(each), 2) for each in (before, after)))
        return f"spend in {wording.months(after.problem.term_months)} {whole}{currency}{share}"
    if not has_one_offs(before, after):
        return f"cost {cost}"
    old, new = bill(before), bill(after)
    return (
        f"monthly bill {change(old.monthly, new.monthly)}{currency}; "
        f"one-off {change(old.one_off, new.one_off)}; {SPREAD_COST}, {cost}"
    )


def against(result: Result, base: Result, workspace: Workspace) -> list[Text]:
    """What sets the result apart from the `base` run, and then what that costs."""
    run = f"run {(workspace.position(base) or 0) + 1}"
    if same(base.problem, result.problem):
        which = "the best" if base.cost <= result.cost else "the best before it"
        opening, aside = f"Against {run}, {which}:", ""
    else:
        what = workspace.name_for(result.problem, base.settings, base)
        opening = f"{what[:1].upper()}{what[1:]}, against {run}:"
        aside = _missed_saving(result, base, run)
    style = palette.CAUTION if result.cost > base.cost * (1 + 1e-9) else palette.GOOD
    price = Text.assemble((shown(f"{difference(base, result)}."), style), shown(aside))
    return [Text(shown(opening), "bold"), price]


def _missed_saving(result: Result, base: Result, run: str) -> str:
    is_alike = scheme_of(result.problem).by_metrics == scheme_of(base.problem).by_metrics
    is_alike &= not (result.design.calendar or base.design.calendar)
    unchanged = recosted(base.problem, result.design) if is_alike else None
    if not unchanged or unchanged.cost >= base.cost * (1 - 1e-9):
        return ""
    saved = grouped_money(base.problem, base.cost - unchanged.cost)
    return f" The search found {saved} that {run} could have saved too."
