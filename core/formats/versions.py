"""The numbers of the stored formats, which follow from the declarations of the fields."""

from trunkline.core.columns import FIELDS
from trunkline.core.problem import Problem

NEWEST_FORMAT = max(column.since for fields in FIELDS.values() for column in fields.values())


def format_of(problem: Problem) -> int:
    """The first format that has all that the problem uses. An older release would misprice it."""
    return max((column.since for column in problem.later_fields), default=1)


def report_format(problem: Problem) -> int:
    """The format in which its results are laid out. Samples that size no link leave it as it is."""
    return max((c.since for c in problem.later_fields if c.kind != "series"), default=1)


def is_detailed(problem: Problem) -> bool:
    """Whether its results are written with the bills, lines and latencies that came in format 2."""
    return report_format(problem) > 1


def has_contracts(problem: Problem) -> bool:
    """Whether its results are written with the references, terms and ports of format 3."""
    return report_format(problem) > 2
