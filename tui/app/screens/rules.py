"""The rules of a problem that a planner sets just before solving, such as protection and caps."""

from collections.abc import Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import replace
from typing import Any

from trunkline.core.columns import RULES, SETTINGS
from trunkline.core.errors import InputError
from trunkline.core.formats.options import read_percentile
from trunkline.core.problem import Problem, is_whole
from trunkline.core.routing.scheme import scheme_of
from trunkline.core.support.text import counted
from trunkline.tui.app.form_guide import CALENDAR, CAPACITY, CONTRACTS, FAILURES, ROUTING
from trunkline.tui.app.widgets.fields import (
    change_field,
    date_field,
    names_field,
    number_field,
    share_field,
    whole,
)
from trunkline.tui.app.widgets.form import Field, Form
from trunkline.tui.listings import shown

OFF, _AS_MARKED = "off", "as marked"
NAMES = ("protection", "percentile", *RULES)  # of the fields that change the problem
_OF_FAILURES = ("backup", "failure_utilisation")
_OF_CAPACITY = ("max_utilisation", "direction")
_OF_METRICS = ("keep_metrics", "metric_rule")
_OF_CALENDARS = ("periods", "yearly_growth", "yearly_price_change", "lead_time")
_LABELS = {"yearly_growth": "Traffic growth", "yearly_price_change": "Price change"}
_OF_CARRIERS = {"only_carriers": "all", "without_carriers": "none"}  # and what a blank means
_BRIEFLY = {  # where the flag's help is too long for one line of a narrow screen
    "backup": "each backup's own, or shared by failures",
    "failure_utilisation": "in a failure; by default the normal cap",
    "direction": "a link needs both ways' sum, or the larger",
    "routing": "pinned routes, or metric for OSPF or IS-IS",
    "carriers": "share a link, one each, or fail as one",
    "only_carriers": "order only from these; split names by ;",
    "without_carriers": "order nothing from these",
    "sizing": "for peaks, or the busiest time",
    "periods": "circuits may change between them",
    "yearly_growth": "a year, such as 30 %",
    "yearly_price_change": "a year, for new orders, such as -8 %",
}
_MATRIX = "a matrix is read for one direction; change it on the Problem screen (esc)"


def protection_field(problem: Problem) -> Field:
    """Backups for every demand or for none. Where only some have one, that is a choice too."""
    some = problem.protected and not all(demand.protect for demand in problem.demands)
    now = _AS_MARKED if some else problem.disjoint if problem.protected else OFF
    choices = [_AS_MARKED] * some + [OFF, "link", "site"]
    help = "backups that share no link, or no site"
    return Field("protection", "Protection", help, now, choices=choices)


def rule_field(name: str, value: Any) -> Field:
    """The field for one of the rules, holding `value`."""
    setting, rule = SETTINGS[name], RULES[name]
    words = name, _LABELS.get(name, rule.label), _BRIEFLY.get(name, rule.help)
    optional = setting.default is None
    if setting.choices:
        choices = dict.fromkeys((*(rule.offered or setting.choices), value))
        return Field(*words, value, choices=list(choices))
    if setting.kind == "flag":
        return Field(*words, setting.shown(value), "yes".__eq__, ("no", "yes"))
    if setting.kind == "count":
        return Field(
            *words, "" if value is None else str(value), whole(0, 10**9, optional=optional)
        )
    if setting.kind == "date":
        return date_field(*words, value)
    if setting.kind == "change":
        return change_field(*words, value, blank=setting.default)
    if setting.kind == "names":
        return names_field(*words, value)
    typed = share_field if setting.kind == "share" else number_field
    return replace(typed(*words, value, optional=optional), placeholder="default" * optional)


def sample_fields(problem: Problem) -> list[Field]:
    """What a link is sized for, where the traffic has samples."""
    help = "of each pair; 100 is its peak"
    field = number_field("percentile", "Percentile", help, _percentile(problem))
    return [rule_field("sizing", problem.sizing), replace(field, read=read_percentile)]


def _percentile(problem: Problem) -> float:
    return next((d.samples.percentile for d in problem.demands if d.samples), 100.0)


def grouped_rules(problem: Problem) -> list[Field | str]:
    """A form's parts: every rule's field, holding what the problem says, under titles."""
    fields = {name: rule_field(name, getattr(problem, name)) for name in RULES}
    parts: list[Field | str] = [FAILURES, protection_field(problem)]
    parts += map(fields.pop, _OF_FAILURES)
    parts += [CAPACITY, *map(fields.pop, _OF_CAPACITY), *sample_fields(problem)]
    del fields["sizing"]
    parts += [ROUTING, *map(fields.pop, ("routing", *_OF_METRICS))]
    carriers = [shown(name) for name in problem.carrier_names]
    for name, blank in _OF_CARRIERS.items():
        fields[name] = replace(fields[name], completions=carriers, placeholder=blank)
    choices = list(period_choices(problem.term_months, problem.periods))
    fields["periods"] = replace(fields["periods"], choices=choices)
    calendar: list[Field | str] = [CALENDAR, *map(fields.pop, _OF_CALENDARS)]
    return [*parts, CONTRACTS, *fields.values(), *calendar]


def period_choices(term: float, chosen: int) -> dict[str, str]:
    """The counts of periods that the term divides into, in words, with the one `chosen`."""
    most = min(int(term), SETTINGS["periods"].most or 0)
    lengths = {n: round(term / n) for n in range(2, most + 1) if is_whole(term / n)}
    words = {n: f"{n} of {counted(months, 'month')}" for n, months in lengths.items()}
    words = {chosen: f"{chosen}, which do not fit"} | words | {1: "1: all on day one"}
    return {str(count): words[count] for count in sorted(words)}


def offer_periods(form: Form) -> None:
    """Have the choice of periods follow the term."""
    with suppress(InputError):
        term, chosen = (form.fields[name].read() for name in ("term_months", "periods"))
        form.offer("periods", period_choices(term, chosen))


def idle_rules(problem: Problem) -> set[str]:
    """The rules of contracts that are not set, and that this problem gives nothing to act on."""
    links = problem.links
    quoted, held = any(k.quotes for k in links), [c for k in links for c in k.existing]
    lists = {id(link.tariff): link.tariff for link in links}.values()
    spread = any(c.one_off or c.term for tariff in lists for c in tariff.circuits)
    matters = {
        "term_months": bool(quoted or held or spread or problem.ports),
        "today": any(circuit.ends for circuit in held),
        "bundles": quoted,
        "sizing": bool(problem.times),
        "carriers": bool(problem.carrier_names),
        **dict.fromkeys(_OF_CARRIERS, quoted and len(problem.carrier_names) > 1),
    }
    unset = (name for name in matters if getattr(problem, name) == SETTINGS[name].default)
    return {name for name in unset if not matters[name]} | {*["percentile"] * (not problem.times)}


def idle_by_answers(form: Form) -> set[str]:
    """The rules of backups and metrics that can change no design, by what the form now says."""
    by_metrics = form.text("routing") == "metric"
    idle = {"backup"} if by_metrics else set(_OF_METRICS)
    if form.text("sizing") == "samples":
        idle.add("percentile")
    if form.text("protection") == OFF:
        return idle.union(_OF_FAILURES)
    if not by_metrics and form.text("backup") != "shared":
        idle.add("failure_utilisation")
    return idle


def idle_in_time(form: Form, problem: Problem, idle: Set[str]) -> set[str]:
    """Those rules that are still `idle` once the form has said whether this is a calendar."""
    if form.text("periods") != "1":
        return {*idle} - {"term_months", "today"}
    growth = form.fields["yearly_growth"]
    if (not growth.fault and growth.read()) or any(d.yearly_growth for d in problem.demands):
        return {*idle, "yearly_price_change"} - {"term_months", "today"}
    return {*idle, "yearly_price_change", "lead_time"}


def method_refusal(problem: Problem, method: str) -> str:
    """Why the method will not do for the rules that the user chose; nothing if it will."""
    if scheme_of(problem).by_metrics and method != "auto":
        return "only auto routes by metrics"
    if problem.is_calendar and method != "auto":
        return "only auto plans a calendar"
    if problem.by_samples and method != "auto":
        return "only auto sizes by samples"
    return "classic does not design backups; choose auto" * (
        problem.protected and method == "classic"
    )


def refill(form: Form, parts: Sequence[Field | str], typed: Mapping[str, str]) -> None:
    """Make the form say what `parts` do, but for what was `typed` since the problem changed."""
    for field in parts:
        if isinstance(field, Field):
            if field.choices:
                form.offer(field.name, {choice: choice for choice in field.choices})
            form.put(field.name, typed.get(field.name, field.text))


def ruled_by(form: Form, problem: Problem, values: Mapping[str, Any]) -> Problem | None:
    """The problem under the rules among a form's `values`.

    If they do not go together it is None, and the field to change says why.
    """
    chosen = {name: value for name, value in values.items() if name in NAMES}
    try:
        return with_rules(problem, chosen)
    except InputError as error:
        name = _at_fault(problem, chosen)
        is_matrix = name == "direction" and any(d.read_for != "any" for d in problem.demands)
        form.complain(name, _MATRIX if is_matrix else str(error))
        return None


def _at_fault(problem: Problem, chosen: Mapping[str, Any]) -> str:
    """The first of the rules that does not go with the problem and the rules before it."""
    *earlier, last = chosen
    for count, name in enumerate(earlier, 1):
        try:
            with_rules(problem, {key: chosen[key] for key in earlier[:count]})
        except InputError:
            return name
    return last


def with_rules(problem: Problem, values: Mapping[str, Any]) -> Problem:
    """The problem under the values of some of the fields in `NAMES`. Raises InputError."""
    changes, now = dict(values), protection_field(problem).text
    if (wanted := changes.pop("protection", now)) != now:
        # Split routing and backups exclude each other, so neither may be set before the other goes.
        single = replace(problem, routing="single")
        changes.setdefault("routing", problem.routing)
        problem = single.with_protection(None if wanted == OFF else wanted)
    percentile = changes.pop("percentile", 100.0 if changes.get("sizing") == "samples" else None)
    if percentile not in (None, _percentile(problem)):
        changes["demands"] = tuple(d.at_percentile(percentile) for d in problem.demands)
    if changes.get("routing", "metric") != "metric":
        changes["keep_metrics"] = False  # its field is hidden
    return replace(problem, **changes)
