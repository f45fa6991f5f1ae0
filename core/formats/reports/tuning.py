"""A tuning in words, as a list of changes, and as JSON."""

from trunkline.core.analysis.failures import hazard_name
from trunkline.core.formats.json_values import Data, dumps
from trunkline.core.formats.tables.sheet import Grid
from trunkline.core.formats.versions import NEWEST_FORMAT
from trunkline.core.result import bound_to_show
from trunkline.core.support.text import counted, percent
from trunkline.core.tuning.result import MetricChange, Tuning, TuningProgress

_CHANGE = ("link", "from", "to", "old", "new")


def tuning_lines(tuning: Tuning) -> list[str]:
    """The answer, and then what it leaves to be said."""
    before, now = map(percent, (tuning.before, tuning.max_utilisation))
    what = "the highest utilisation" + " in any single failure" * tuning.protected
    if tuning.changes:
        changing = f"Changing {counted(len(tuning.changes), 'metric')}"
        lines = [f"{changing} takes {what} from {before} to {now}."]
    else:
        lines = [f"No change: {what} stays at {before}."]
    if tuning.protected:
        failure, normal = tuning.worst_failure, percent(tuning.normal_utilisation)
        worst = f"The worst failure is {hazard_name(tuning.problem, failure)}. " if failure else ""
        lines.append(f"{worst}With nothing failed it is {normal}.")
    if percent(tuning.lower_bound) == now:
        lines.append("No routing of any kind does better.")
    else:
        lines.append(f"No routing of any kind gets below {bound_words(tuning)}.")
    if tuning.lower_bound > 1:
        lines.append("So metrics alone cannot make the traffic fit: it needs more capacity.")
    if tuning.problem.is_estimated:
        lines.append("These figures are for demands that are estimated from counters.")
    return lines


def bound_words(found: Tuning | TuningProgress) -> str:
    """The lower bound as a percentage, which claims no more than is proved."""
    return percent(bound_to_show(found.lower_bound, found.max_utilisation, 3))


def changes_in_order(tuning: Tuning) -> list[MetricChange]:
    """As the rows of `changes_grid`."""
    return sorted(tuning.changes, key=lambda change: change.source)


def changes_grid(tuning: Tuning) -> Grid:
    """A row for each metric to change, by the site at which it is configured."""
    sites, links = tuning.problem.sites, tuning.problem.links
    rows = (
        (links[link].id, sites[source].name, sites[target].name, old, new)
        for link, source, target, old, new in changes_in_order(tuning)
    )
    return [_CHANGE, *rows]


def write_tuning(tuning: Tuning) -> str:
    """Its figures and changes."""
    problem, failure = tuning.problem, tuning.worst_failure
    figures = ("before", "max_utilisation", "lower_bound", "protected", "normal_utilisation")
    data: Data = {"format": NEWEST_FORMAT, "name": problem.name}
    data |= {name: getattr(tuning, name) for name in figures}
    data["worst_failure"] = hazard_name(problem, failure) if failure else None
    data["changes"] = [dict(zip(_CHANGE, row, strict=True)) for row in changes_grid(tuning)[1:]]
    data |= {name: getattr(tuning, name) for name in ("seconds", "stop_reason", "engine")}
    return dumps(data | {"notes": [*problem.notes, *tuning.notes]})
