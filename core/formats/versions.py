"""The numbers of the stored formats."""

from trunkline.core.problem import Problem

NEWEST_FORMAT = 2


def format_of(problem: Problem) -> int:
    """2 for a problem that a release which knows only format 1 would misprice, and otherwise 1."""
    return 2 if problem.has_planning else 1
