"""All that belongs to one problem, and so stays with it when the user turns to another."""

from dataclasses import dataclass, field
from functools import cached_property

from trunkline.core.problem import Problem
from trunkline.core.result import Result
from trunkline.tui.app.estimates import misfit_of
from trunkline.tui.app.source import Origin, Source


@dataclass
class NamedRun:
    """A result, and what set it apart from the run that it came from."""

    result: Result
    name: str


@dataclass
class Trials:
    """The runs on one network, and its forms' fields as they were left.

    A file that is read again with other prices is the same network, so its runs can be compared.
    """

    typed: dict[str, str] = field(default_factory=dict)
    study_form: dict[str, str] = field(default_factory=dict)
    runs: list[NamedRun] = field(default_factory=list)


@dataclass(eq=False)
class Desk:
    """A problem's `versions`, from the one that was opened to the current one.

    `saved` is the result that it came in, if it did.
    """

    versions: list[Problem]
    trials: Trials = field(default_factory=Trials)
    origin: Origin | None = None
    saved: Result | None = None

    @property
    def edited(self) -> bool:
        """Whether the problem differs from the one that was opened."""
        return not same(self.versions[0], self.versions[-1])

    @cached_property
    def misfit(self) -> float | None:
        """How far the demands that were opened are from their counters. Slow the first time."""
        return misfit_of(self.versions[0])

    @property
    def is_read_as_of_a_day(self) -> bool:
        """Whether another day means reading the file again, and so cannot be an edit."""
        return isinstance(self.origin, Source) and self.origin.depends_on_the_day(self.versions[0])

    def holds_more_than(self, other: "Desk") -> bool:
        """Whether anything would be lost if only the `other` were kept."""
        remembered = self.versions[0].thesis and not self.trials.runs  # among the preferences
        return self.edited or not (remembered or self.trials is other.trials)

    def began_with(self, problem: Problem) -> bool:
        """Whether this is the problem that was opened."""
        return self.versions[0].name == problem.name and same(self.versions[0], problem)

    def has_network_of(self, problem: Problem) -> bool:
        """Whether some version has that name and those sites."""
        sites = [site.name for site in problem.sites]
        named = (version for version in self.versions if version.name == problem.name)
        return any([site.name for site in version.sites] == sites for version in named)

    def has_run_on(self, problem: Problem) -> bool:
        """Whether one of the runs solved this very problem."""
        return any(run.result.problem is problem for run in self.trials.runs)


def same(one: Problem, other: Problem) -> bool:
    """Equality, without comparing a large problem with itself."""
    return one is other or one == other
