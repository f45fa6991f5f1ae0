"""The integer programme in the LP and free MPS formats, for other solvers."""

from trunkline.core.exact.formulation import Formulation
from trunkline.core.exact.programme import Programme, Terms
from trunkline.core.problem import Problem
from trunkline.core.routing.feasibility import first_routes
from trunkline.core.support.text import plain


def _programme(problem: Problem) -> Programme:
    first_routes(problem)  # a demand with no way to go would leave rows out, so refuse it here
    programme = Formulation(problem).programme
    # Solvers disagree on how to write a constant, so a column fixed at 1 carries it.
    one = programme.column("one", programme.offset)
    programme.require("constant", [(one, 1.0)], "=", 1)
    return programme


def write_lp(problem: Problem) -> str:
    """CPLEX LP format."""
    programme = _programme(problem)

    def summed(terms: Terms) -> str:
        words = [f"{'+-'[v < 0]} {plain(abs(v))} {programme.names[c]}" for c, v in terms]
        return "\n   ".join(" ".join(words[i : i + 5]) for i in range(0, len(words), 5))

    costs = [term for term in enumerate(programme.costs) if term[1]] or [(0, 0.0)]
    lines = ["Minimize", f" cost: {summed(costs)}", "Subject To"]
    lines += [f" {r.name}: {summed(r.terms)} {r.sense} {plain(r.bound)}" for r in programme.rows]
    lines.append("Bounds")
    lines += [
        f" 0 <= {n} <= {plain(u)}" for n, u in zip(programme.names, programme.upper, strict=True)
    ]
    return "\n".join([*lines, "General", *(f" {name}" for name in programme.names), "End", ""])


def write_mps(problem: Problem) -> str:
    """Free MPS format."""
    programme = _programme(problem)
    entries = [[("cost", cost)] for cost in programme.costs]
    for row in programme.rows:
        for column, value in row.terms:
            entries[column].append((row.name, value))
    kinds = {"<=": "L", ">=": "G", "=": "E"}
    lines = ["NAME trunkline", "ROWS", " N cost"]
    lines += [f" {kinds[row.sense]} {row.name}" for row in programme.rows]
    lines += ["COLUMNS", " MARKER 'MARKER' 'INTORG'"]
    for name, column_entries in zip(programme.names, entries, strict=True):
        lines += [f" {name} {row} {plain(value)}" for row, value in column_entries]
    lines += [" MARKER 'MARKER' 'INTEND'", "RHS"]
    lines += [f" RHS {row.name} {plain(row.bound)}" for row in programme.rows if row.bound]
    lines.append("BOUNDS")
    lines += [
        f" UP BOUND {n} {plain(u)}" for n, u in zip(programme.names, programme.upper, strict=True)
    ]
    return "\n".join([*lines, "ENDATA", ""])
