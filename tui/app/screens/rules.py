"""The rules of a problem that a planner sets just before solving: protection, cap and term."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from trunkline.core.columns import RULES, SETTINGS
from trunkline.core.problem import Problem
from trunkline.tui.app.widgets.fields import number_field, share_field, whole
from trunkline.tui.app.widgets.form import Field, Form

_OFF, _AS_MARKED = "off", "as marked"


def protection_field(problem: Problem) -> Field:
    """Backups for every demand or for none. Where only some have one, that is a choice too."""
    some = problem.protected and not all(demand.protect for demand in problem.demands)
    now = _AS_MARKED if some else problem.disjoint if problem.protected else _OFF
    choices = [_AS_MARKED] * some + [_OFF, "link", "site"]
    help = "backups that share no link, or no site"
    return Field("protection", "Protection", help, now, choices=choices)


def rule_field(name: str, value: Any) -> Field:
    """The field for one of the rules, holding `value`."""
    setting, rule = SETTINGS[name], RULES[name]
    words, optional = (name, rule.label, rule.help), setting.default is None
    if setting.choices:
        choices = dict.fromkeys((*(rule.offered or setting.choices), value))
        return Field(*words, value, choices=list(choices))
    if setting.kind == "count":
        return Field(
            *words, "" if value is None else str(value), whole(0, 10**9, optional=optional)
        )
    typed = share_field if setting.kind == "share" else number_field
    return typed(*words, value, optional=optional)


def rule_fields(problem: Problem) -> list[Field]:
    """The fields, holding what the problem says."""
    asked = sorted((rule.asked, name) for name, rule in RULES.items() if rule.asked)
    return [protection_field(problem), *(rule_field(k, getattr(problem, k)) for _, k in asked)]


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
