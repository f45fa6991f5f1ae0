"""The integer programme in the LP and free MPS formats, for other solvers."""

from itertools import compress, groupby

from trunkline.core.errors import InputError
from trunkline.core.exact.divisible import DivisibleDemands
from trunkline.core.exact.formulation import Formulation, routes_if_found
from trunkline.core.exact.programme import Programme, Terms
from trunkline.core.problem import ESTIMATED, Problem
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.support.text import plain


def check_programme(problem: Problem) -> None:
    """Refuse a problem that the integer programme does not describe."""
    if problem.is_calendar:
        raise InputError("an LP or MPS file cannot hold a calendar")
    if scheme_of(problem).by_metrics:
        raise InputError("an LP or MPS file cannot hold routing by metrics")
    if problem.by_samples:
        raise InputError("an LP or MPS file cannot hold sizing by samples")


def _programme(problem: Problem) -> Programme:
    check_programme(problem)
    routes_if_found(problem)  # says why there is no design, as another solver would not
    formulation = Formulation(problem)
    if isinstance(demands := formulation.demands, DivisibleDemands) and demands.loose:
        raise InputError(
            f"{problem.describe(demands.loose[0])} has too many routes within its limits to list, "
            "which a programme for split routing needs; tighten or drop its hop or latency limit"
        )
    programme = formulation.programme
    # Solvers disagree on how to write a constant, so a column fixed at 1 carries it.
    one = programme.column("one", programme.offset)
    programme.require("constant", [(one, 1.0)], "=", 1)
    return programme


def _remarks(problem: Problem, mark: str) -> list[str]:
    return [f"{mark} {ESTIMATED}"] * problem.is_estimated


def write_lp(problem: Problem) -> str:
    """CPLEX LP format."""
    programme = _programme(problem)

    def summed(terms: Terms) -> str:
        words = [f"{'+-'[v < 0]} {plain(abs(v))} {programme.names[c]}" for c, v in terms]
        return "\n   ".join(" ".join(words[i : i + 5]) for i in range(0, len(words), 5))

    costs = [term for term in enumerate(programme.costs) if term[1]] or [(0, 0.0)]
    lines = [*_remarks(problem, "\\"), "Minimize", f" cost: {summed(costs)}", "Subject To"]
    lines += [f" {r.name}: {summed(r.terms)} {r.sense} {plain(r.bound)}" for r in programme.rows]
    lines.append("Bounds")
    lines += [
        f" 0 <= {n} <= {plain(u)}" for n, u in zip(programme.names, programme.upper, strict=True)
    ]
    whole = compress(programme.names, programme.whole)
    return "\n".join([*lines, "General", *(f" {name}" for name in whole), "End", ""])


def write_mps(problem: Problem) -> str:
    """Free MPS format."""
    programme = _programme(problem)
    entries = [[("cost", cost)] for cost in programme.costs]
    for row in programme.rows:
        for column, value in row.terms:
            entries[column].append((row.name, value))
    kinds = {"<=": "L", ">=": "G", "=": "E"}
    # Without the word FREE, some readers look for the fields in fixed columns.
    lines = [*_remarks(problem, "*"), "NAME trunkline FREE", "ROWS", " N cost"]
    lines += [f" {kinds[row.sense]} {row.name}" for row in programme.rows]
    lines.append("COLUMNS")
    for whole, columns in groupby(range(len(entries)), programme.whole.__getitem__):
        lines += [" MARKER 'MARKER' 'INTORG'"] * whole
        for c in columns:
            lines += [f" {programme.names[c]} {row} {plain(value)}" for row, value in entries[c]]
        lines += [" MARKER 'MARKER' 'INTEND'"] * whole
    lines.append("RHS")
    lines += [f" RHS {row.name} {plain(row.bound)}" for row in programme.rows if row.bound]
    lines.append("BOUNDS")
    lines += [
        f" UP BOUND {n} {plain(u)}" for n, u in zip(programme.names, programme.upper, strict=True)
    ]
    return "\n".join([*lines, "ENDATA", ""])
