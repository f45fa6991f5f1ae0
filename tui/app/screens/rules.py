"""The rules of a problem that a planner sets just before solving: protection, cap and term."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, get_args

from trunkline.core.problem import Backup, Problem
from trunkline.tui.app.widgets.fields import number_field, share_field
from trunkline.tui.app.widgets.form import Field, Form

_OFF, _AS_MARKED = "off", "as marked"


def protection_field(problem: Problem) -> Field:
    """Backups for every demand or for none. Where only some have one, that is a choice too."""
    some = problem.protected and not all(demand.protect for demand in problem.demands)
    now = _AS_MARKED if some else problem.disjoint if problem.protected else _OFF
    choices = [_AS_MARKED] * some + [_OFF, "link", "site"]
    help = "backups that share no link, or no site"
    return Field("protection", "Protection", help, now, choices=choices)


def rule_fields(problem: Problem) -> list[Field]:
    """The fields, holding what the problem says."""
    routings = list(dict.fromkeys(("single", "split", problem.routing)))
    return [
        protection_field(problem),
        Field(
            "backup",
            "Backup capacity",
            "if protected: their own, or shared by failures",
            problem.backup,
            choices=get_args(Backup),
        ),
        share_field(
            "max_utilisation",
            "Utilisation cap",
            "no link is loaded above this",
            problem.max_utilisation,
        ),
        number_field(
            "term_months", "Term", "months over which one-off charges count", problem.term_months
        ),
        Field(
            "routing",
            "Routing",
            "one route for a demand, or several",
            problem.routing,
            choices=routings,
        ),
    ]


def refill(form: Form, fields: Sequence[Field], typed: Mapping[str, str]) -> None:
    """Make the form say what `fields` do, but for what was `typed` since the problem changed."""
    for field in fields:
        if field.choices:
            form.offer(field.name, {choice: choice for choice in field.choices})
        form.put(field.name, typed.get(field.name, field.text))


def with_rules(problem: Problem, values: Mapping[str, Any]) -> Problem:
    """The problem under the rules in a form. Raises InputError if they do not go together."""
    changes = dict(values)
    wanted = changes.pop("protection")
    if wanted != protection_field(problem).text:
        # Split routing and backups exclude each other, so neither may be set before the other goes.
        single = replace(problem, routing="single")
        changes.setdefault("routing", problem.routing)
        problem = single.with_protection(None if wanted == _OFF else wanted)
    return replace(problem, **changes)
