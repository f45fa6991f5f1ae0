"""The demo's two pages of mathematics: the thesis's relaxation, and the one that it proposed."""

from dataclasses import dataclass
from typing import NamedTuple

from rich.text import Text

from trunkline.core.result import PROOF_TOLERANCE, Progress, Result, gap_text, relative_gap
from trunkline.core.support.text import grouped, rounded_down
from trunkline.tui import palette
from trunkline.tui.drawing.canvas import Pen
from trunkline.tui.drawing.plot import LOWER, UPPER

_RELAXED = f"bold {palette.CAUTION}"
_BESIDE_BARS = 68  # cells of a line of the comparison, with its frame


class Panel(NamedTuple):
    """Lines in a frame."""

    title: str
    lines: list[Text]


@dataclass(frozen=True)
class FormulaPage:
    """A page with no map: one panel `above`, one or two side by side `below`, and words between."""

    title: str
    sentence: str
    above: Panel
    between: str
    below: tuple[Panel, ...]
    conclusion: str


@dataclass
class Findings:
    """What has been worked out so far for the conjecture's page."""

    second_bound: float | None = None
    best: Progress | None = None
    is_complete: bool = False


def _line(lead: str, formula: str, remark: str = "", style: str = "") -> Text:
    return Text.assemble(
        (f"{lead:<12}", palette.DIM),
        (f"{formula:<40}" if remark else formula, style or "bold"),
        (remark, style or palette.DIM),
    )


def relaxation_sheet() -> FormulaPage:
    """The integer programme, the constraint that is relaxed, and the two subproblems."""
    programme = [
        _line("minimise", "sum(l,t) cost[l,t] y[l,t]", "the monthly bill"),
        _line("subject to", "sum(r) x[p,r] = 1", "one route a pair"),
        _line("", "sum(t) y[l,t] <= 1", "one type, or none"),
        _line("", "load[l] <= sum(t) Q[t] y[l,t]", "capacity: RELAXED", _RELAXED),
        _line("where", "load[l] = sum(p, r over l) a[p] x[p,r]", "x and y are 0 or 1"),
    ]
    routing = [Text("Take the route r with the least"), Text("a[p] sum(l on r) U[l]", "bold")]
    circuits = [Text("Take none, or the t with the least"), Text("cost[l,t] - U[l] Q[t]", "bold")]
    return FormulaPage(
        "The method: Lagrangian relaxation",
        "x[p,r] is 1 if pair p sends its a[p] channels on candidate route r. y[l,t] is 1 if link l "
        "leases circuit type t, which holds Q[t] channels.",
        Panel("The integer programme", programme),
        "Only capacity ties x to y. Drop it, and add U[l] (load - capacity) to the bill, at a "
        "price U[l] of 0 or more. That leaves two easy subproblems:",
        (Panel("Routing: each pair alone", routing), Panel("Circuits: each link alone", circuits)),
        "The sum of all their minima is the dual. For a design that fits, the added term is at "
        "most 0, so every dual is a lower bound on the candidate routes. The iterations look for "
        "the prices U that make it highest.",
    )


def conjecture_sheet(result: Result, findings: Findings, width: int) -> FormulaPage:
    """The second relaxation, and its bound beside those of the thesis's `result`."""
    relaxation = [
        _line("drop", "flow in = flow out, wherever p passes", "routing: RELAXED", _RELAXED),
        _line("link i-j", "picks a type t, or none, and a set S of pairs to carry:"),
        _line("minimise", "cost[l,t] - sum(p in S) a[p] |V[p,i] - V[p,j]|"),
        _line("subject to", "sum(p in S) a[p] <= Q[t]", "capacity is kept"),
        _line("dual", "sum(p) a[p] (V[p,end] - V[p,start]) + the links' minima"),
    ]
    title = f"On this problem, {'worked out just now' if findings.is_complete else 'working...'}"
    return FormulaPage(
        "The thesis's conjecture",
        "The thesis expected a better bound from relaxing the routing, but did not try it. Let "
        "pair p's traffic appear or vanish at site i, at a price V[p,i].",
        Panel("The second relaxation: a knapsack problem for each link", relaxation),
        "",
        (Panel(title, _comparison(result, findings, width - _BESIDE_BARS)),),
        _verdict(result, findings),
    )


def _comparison(result: Result, findings: Findings, room: int) -> list[Text]:
    def line(name: str, value: float | None, pen: Pen, covers: str) -> Text:
        bar = pen.char * round(room * (value or 0) / result.cost)
        whole = rounded_down(value, 0) if value and pen is LOWER else value
        figure = "..." if whole is None else grouped(whole, 0)
        return Text.assemble(
            f"{name:<20}",
            (f"{figure:>8}  ", "bold"),
            (bar.ljust(room), pen.style),
            (f"  {covers}", palette.DIM),
        )

    best = findings.best
    if best is None or best.design is None:
        optimum = [line("The optimum", None, UPPER, "")]
    elif _is_proved(best):
        optimum = [line("The optimum", best.design.cost, UPPER, "proved least, on all routes")]
    else:
        bound = max(best.lower_bound, findings.second_bound or 0)
        optimum = [
            line("Optimum, at least", bound, LOWER, "the best bound, on all routes"),
            line("Optimum, at most", best.design.cost, UPPER, "the best design found"),
        ]
    return [
        line("First relaxation", result.lower_bound, LOWER, "bound, on the candidate routes"),
        line("Second relaxation", findings.second_bound, LOWER, "bound, on all routes"),
        *optimum,
        line("The thesis's design", result.cost, UPPER, "the cost of one design"),
    ]


def _is_proved(best: Progress) -> bool:
    return best.gap is not None and best.gap <= PROOF_TOLERANCE


def _verdict(result: Result, findings: Findings) -> str:
    if findings.second_bound is None:
        return ""
    first = gap_text(result.gap, result.method)
    second = gap_text(relative_gap(result.cost, findings.second_bound), result.method)
    holds = "holds" if findings.second_bound > result.lower_bound else "fails"
    return (
        f"The conjecture {holds} here: the same design's gap goes from {first} to {second}. "
        "Trunkline's own bound begins with this relaxation, and adds cuts and branching."
    )
