"""The lines at the top of a result: the answer, what is proved, and what a what-if cost."""

from rich.text import Text

from trunkline.core.analysis.renewal import bill_of
from trunkline.core.design import design_if_feasible
from trunkline.core.formats.reports import wording
from trunkline.core.result import Result
from trunkline.core.support.text import amount, percent
from trunkline.tui.app.workspace import Workspace
from trunkline.tui.drawing.canvas import flowed
from trunkline.tui.listings import describe_saving, shown


def answer(result: Result, width: int) -> Text:
    """Today's bill, the new bill, the one-off cost and the payback, on as few lines as fit."""
    lines, today = wording.answer_lines(result), bill_of(result.problem, result.design).today
    if today is not None:  # the new bill beside it says "a month" for both
        lines[0] = lines[0][0], wording.money(result.problem, today)
    parts = (Text.assemble(f"{label} ", (shown(words), "bold")) for label, words in lines)
    return Text("\n").join(flowed(parts, width))


def brief_answer(result: Result) -> str:
    """The same in one line."""
    if not wording.answer_lines(result):
        return ""
    bill = bill_of(result.problem, result.design)
    was = "" if bill.today is None else f", was {amount(bill.today)}"
    payback = f"; payback {wording.payback(bill)}" if bill.payback_months is not None else ""
    monthly = wording.money(result.problem, bill.monthly)
    return f"Bill {monthly}{was}; one-off {amount(bill.one_off)}{payback}"


def proof(result: Result, base: Result | None, *, full: bool) -> str:
    """What the bound proves, and what the run saved. In `full`, the solver's notes too."""
    saving = describe_saving(result, base) if base or result.problem.thesis else ""
    notes = (note for note in result.notes if note != result.shortfall)
    sentences = [result.shortfall, result.guarantee, saving, wording.gap_advice(result)]
    sentences += [wording.cost_basis(result), *notes] * full
    return " ".join(filter(None, sentences))


def difference(before: Result, after: Result) -> str:
    """Such as "+320 EUR (0.8 %)"."""
    more = after.cost - before.cost
    more *= abs(more) > 1e-9 * before.cost
    share = f" ({percent(abs(more) / before.cost)})" if before.cost else ""
    return f"{'+' * (more > 0)}{wording.money(after.problem, more)}{share}"


def against(result: Result, base: Result, workspace: Workspace) -> str:
    """What was changed since the `base` run, and what that cost."""
    number = (workspace.position(base) or 0) + 1
    name = workspace.name_for(result.problem, base.settings, base)
    words = f"Against run {number}, {name}: {difference(base, result)} a month."
    new = result.design
    unchanged = design_if_feasible(base.problem, new.routes, new.backups, new.splits)
    if unchanged and unchanged.cost < base.cost * (1 - 1e-9):
        saved = wording.money(base.problem, base.cost - unchanged.cost)
        words += f" The search found {saved} that run {number} could have saved too."
    return words
