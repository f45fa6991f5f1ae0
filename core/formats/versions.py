"""The numbers of the stored formats, which follow from the declarations of the fields."""

from trunkline.core.columns import FIELDS
from trunkline.core.problem import Problem

NEWEST_FORMAT = max(column.since for fields in FIELDS.values() for column in fields.values())


def format_of(problem: Problem) -> int:
    """The first format that has all that the problem uses. An older release would misprice it."""
    return max((column.since for column in problem.later_fields), default=1)


def is_detailed(problem: Problem) -> bool:
    """Whether its results are written with the bills, lines and latencies that came in format 2."""
    return format_of(problem) > 1


def has_contracts(problem: Problem) -> bool:
    """Whether its results are written with the references, terms and ports of format 3."""
    return format_of(problem) > 2
