"""A question's answers side by side: as a table, in words, and as JSON."""

import re
from collections.abc import Callable, Sequence

from trunkline.core.analysis.renewal import BILL_FIGURES, bill_for_the_term
from trunkline.core.analysis.variants import Answer
from trunkline.core.formats.json_calendar import spend_data
from trunkline.core.formats.json_values import Data, dumps
from trunkline.core.formats.reports.wording import SPREAD_COST, monthly_bill
from trunkline.core.formats.tables.sheet import Grid, Value
from trunkline.core.result import gap_text
from trunkline.core.study.questions import Question
from trunkline.core.support.text import amount, plain, rounded_down

_FORMAT = 1

Figure = Callable[[float], str]


def answers_grid(answers: Sequence[Answer]) -> Grid:
    """A row for each answer. One with no design has only its name."""

    def figures(answer: Answer) -> tuple[Value, ...]:
        if (result := answer.result) is None:
            return (None,) * 5
        money, gap = bill_for_the_term(result), gap_text(result.gap, result.method)
        return money.monthly, money.one_off, result.cost, gap, answer.difference

    bill = next((monthly_bill(answer.problem) for answer in answers), "monthly bill")
    header = ("answer", bill, "one-off", SPREAD_COST, "gap", "difference")
    return [header, *((answer.name, *figures(answer)) for answer in answers)]


def verdict(answer: Answer, first: Answer, figure: Figure = amount) -> str:
    """How an answer stands against the first, and whether that is proved; or why it has none."""
    own, other, difference = answer.result, first.result, answer.difference
    if own is None or other is None or difference is None:
        return answer.reason and f"{answer.reason.rstrip('.')}."

    def money(value: float) -> str:
        return f"{figure(abs(value))} {answer.problem.currency}".rstrip()

    more = f"{money(difference)} a month {'more' if difference > 0 else 'less'} than"
    spread = (
        "With one-off charges spread, it"
        if bill_for_the_term(own).one_off or bill_for_the_term(other).one_off
        else "It"
    )
    words = f"{spread} costs {more if difference else 'the same as'} '{first.name}'."
    if answer.within_gaps:
        return f"{words} That is within the gaps, so it is not proved."
    if own.status == other.status == "optimal":
        return f"{words} Both are proved optimal."
    cheaper, dearer = sorted((own, other), key=lambda result: result.cost)
    proved = rounded_down(abs(dearer.lower_bound - cheaper.cost))
    return f"{words} At least {money(proved)} of that is proved."


def reading_notes(
    question: Question, answers: Sequence[Answer], figure: Figure = amount
) -> list[str]:
    """The question's notes; for terms, also what each plan comes to over one and the same time."""
    bills = {answer.name: bill_for_the_term(answer.result) for answer in answers if answer.result}
    if question.kind != "term" or len(bills) < 2:
        return list(question.notes)
    months = max(each.term_months for each in bills.values())
    totals = (
        f"{figure(round(each.monthly * months + each.one_off))} ({name})"
        for name, each in bills.items()
    )
    alike = f"To compare like with like, let each plan run on at its prices for {months:g} months."
    return [*question.notes, f"{alike} In all you then pay {', '.join(totals)}."]


def file_names(names: Sequence[str]) -> list[str]:
    """A file for each answer's result, such as "only-north.json", and no two alike."""
    stems = [re.sub(r"\W+", "-", name.casefold()).strip("-")[:50] for name in names]
    if len(set(stems)) < len(stems):
        stems = [f"{number}-{stem}" for number, stem in enumerate(stems, 1)]
    return [f"{stem}.json" for stem in stems]


def write_answers(question: Question, answers: Sequence[Answer]) -> str:
    """The answers as JSON, without their designs. The notes begin with what was assumed."""
    data: Data = {"format": _FORMAT, "question": question.kind, "title": question.title}
    problem = answers[0].problem
    notes = [*problem.notes, *reading_notes(question, answers)]
    data |= {"currency": problem.currency, "notes": notes}
    return dumps(data | {"answers": list(map(_answer_data, answers))})


def _answer_data(answer: Answer) -> Data:
    data: Data = {"name": answer.name, "term_months": plain(answer.problem.term_months)}
    if (result := answer.result) is None:
        return data | {"status": "none", "reason": answer.reason}
    money = bill_for_the_term(result)
    paid: Data
    if result.design.calendar:  # whose bill changes, and so has no one saving or payback
        paid = {"spend": spend_data(result.problem, result.design.calendar)}
    else:
        paid = {"bill": {name: getattr(money, name) for name in BILL_FIGURES}}
    return data | {
        "status": result.status,
        "cost": result.cost,
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        **paid,
        "difference": answer.difference,
        "within_gaps": answer.within_gaps,
        "notes": list(result.notes),
    }
