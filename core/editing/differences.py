"""What sets two versions of a problem, or two sets of settings, apart: in a few words each."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from operator import attrgetter
from typing import TypeVar

from trunkline.core.columns import SETTINGS, TABLES, Column
from trunkline.core.editing.closing import closed_sites
from trunkline.core.errors import InputError
from trunkline.core.problem import Demand, Link, Problem
from trunkline.core.settings import Settings
from trunkline.core.support.text import amount, counted

Between = TypeVar("Between", Link, Demand)

_SETTING_WORDS = {
    "method": "{}",
    "time_limit": "{} s",
    "routes": "{} routes",
    "initial_lambda": "lambda {}",
    "iteration_limit": "{} iterations",
}
_NO_NAMES = {"only_carriers": "any carrier", "without_carriers": "no carrier barred"}
_OF_PROTECTION = ("backup", "disjoint")
_limits = attrgetter(*TABLES["demands"].optional("id", "protect", "read_for", "from_counters"))


def differences(before: Problem, after: Problem) -> list[str]:
    """Such as "forbid Lyon - Paris", "traffic x 1.2" or "cap 70 %"."""
    closed = _closed(after) - _closed(before)
    sites = list(_of_sites(before, after, closed))
    kept = ({site.name for site in before.sites} & {site.name for site in after.sites}) - closed
    rules = [
        _rule(setting, getattr(after, name))
        for name, setting in SETTINGS.items()
        if setting.stored
        and name not in _OF_PROTECTION
        and getattr(before, name) != getattr(after, name)
    ]
    links = _of_links(_with_carriers_of(after, before), after, kept)
    demands, ports = _of_demands(before, after, kept), _of_ports(before, after, kept)
    return [*sites, *links, *demands, *ports, *_of_protection(before, after), *rules]


def setting_differences(before: Settings, after: Settings) -> list[str]:
    """Such as "classic" or "8 routes"."""
    return [
        _setting(field.name, getattr(after, field.name))
        for field in fields(after)
        if getattr(before, field.name) != getattr(after, field.name)
    ]


def _rule(setting: Column, value: object) -> str:
    words = setting.rule.words if setting.rule else setting.name.replace("_", " ") + " {}"
    if value is None:
        return f"default {words.format('')}".strip()
    if value == ():
        return _NO_NAMES[setting.name]
    return words.format(setting.shown(value))


def _setting(name: str, value: object) -> str:
    words = name.replace("_", " ")
    if value is None:
        return f"default {words}"
    text = f"{value:g}" if isinstance(value, float) else value
    return _SETTING_WORDS.get(name, words + " {}").format(text)


def _grouped(changes: list[tuple[str, str]], noun: str) -> Iterator[str]:
    """Each verb with the name that it applies to, or with a count if there are several."""
    for verb in dict.fromkeys(verb for verb, _ in changes):
        names = [name for each, name in changes if each == verb]
        yield f"{verb} {counted(len(names), noun) if names[1:] else names[0]}"


def _closed(problem: Problem) -> set[str]:
    return {problem.sites[index].name for index in closed_sites(problem)}


def _heir_words(before: Problem, after: Problem, closed: str) -> str:
    """Where the traffic of a site that has closed went, if it did not end."""
    ends = {d.id: (after.sites[d.a].name, after.sites[d.b].name) for d in after.demands}
    for demand in before.demands:
        for site, name in zip((demand.a, demand.b), ends.get(demand.id, ()), strict=False):
            if before.sites[site].name == closed:
                return f" into {name}"
    return ""


def _of_sites(before: Problem, after: Problem, closed: set[str]) -> Iterator[str]:
    old, new = ({site.name: site for site in problem.sites} for problem in (before, after))
    changes = [("remove", name) for name in old if name not in new]
    for name, site in new.items():
        if name not in old:
            changes.append(("add", name))
        elif name in closed:
            changes.append(("close", name + _heir_words(before, after, name)))
        elif site.transit != old[name].transit:
            changes.append(("transit at" if site.transit else "no transit at", name))
        elif site.network != old[name].network:
            changes.append(("network at" if site.network else "no network at", name))
        elif site != old[name]:
            changes.append(("move", name))
    return _grouped(changes, "site")


def _keyed(problem: Problem, items: Sequence[Between], sites: set[str]) -> dict[str, Between]:
    """By id, those between `sites`. The others come and go with their sites."""
    names = [site.name for site in problem.sites]
    return {item.id: item for item in items if names[item.a] in sites and names[item.b] in sites}


def _with_carriers_of(other: Problem, problem: Problem) -> Problem:
    """Links that only part or join as carriers do have not changed."""
    try:
        is_alike = problem.carriers == other.carriers
        return problem if is_alike else replace(problem, carriers=other.carriers)
    except InputError:
        return problem


def _of_ports(before: Problem, after: Problem, sites: set[str]) -> list[str]:
    was, now = (
        {p for p in each.ports if not p.site or p.site in sites} for each in (before, after)
    )
    return ["port prices" if now else "no port prices"] * (was != now)


def _of_links(before: Problem, after: Problem, sites: set[str]) -> Iterator[str]:
    if before.links is after.links:
        return iter(())
    old, new = _keyed(before, before.links, sites), _keyed(after, after.links, sites)
    changes = [("remove", f"link {before.pair(k)}") for name, k in old.items() if name not in new]
    for name, link in new.items():
        if name not in old:
            changes.append(("add", f"link {after.pair(link)}"))
        elif verb := _link_change(old[name], link):
            changes.append((verb, after.pair(link)))
    return _grouped(changes, "link")


def _link_change(old: Link, new: Link) -> str:
    if old is new or old == replace(new, a=old.a, b=old.b):
        return ""
    if old.allowed != new.allowed:
        return "allow" if new.allowed else "forbid"
    was, now = ((k.min_capacity, sum(held.keep for held in k.existing)) for k in (old, new))
    if was != now:
        return "pin" if now > was else "unpin"
    if old == replace(new, metric=old.metric, reverse_metric=old.reverse_metric):
        return "metric of"
    if old.existing != new.existing and _rents(old) == _rents(new):
        return "contract of"
    prices = {"tariff": new.tariff, "quotes": new.quotes, "existing": new.existing}
    return "reprice" if any(getattr(old, name) != prices[name] for name in prices) else "change"


def _rents(link: Link) -> list[float]:
    return [held.monthly for held in link.existing]


def _of_demands(before: Problem, after: Problem, sites: set[str]) -> Iterator[str]:
    if before.demands is after.demands:
        return
    old, new = _keyed(before, before.demands, sites), _keyed(after, after.demands, sites)
    both = [(old[name], demand) for name, demand in new.items() if name in old]
    growth = [now.volume / was.volume for was, now in both if was.volume]
    grown = len(growth) > 1 and growth[0] != 1 and math.isclose(min(growth), max(growth))
    taken = {now.samples.percentile for _, now in both if now.samples}
    if len(taken) == 1 and taken != {was.samples.percentile for was, _ in both if was.samples}:
        yield f"percentile {taken.pop():g}"
        grown = True
    elif grown:
        yield f"traffic x {amount(growth[0])}"
    changes = [("drop traffic of", before.pair(d)) for name, d in old.items() if name not in new]
    known = {demand.id for demand in before.demands}  # also those that moved from a closed site
    changes += [("add traffic of", after.pair(d)) for name, d in new.items() if name not in known]
    for was, now in both:
        if was.volume != now.volume and not grown:
            changes.append(
                (f"{'more' if now.volume > was.volume else 'less'} traffic on", after.pair(now))
            )
        elif _limits(was) != _limits(now):
            changes.append(("limits of", after.pair(now)))
        elif after.by_samples and was.samples is not now.samples and was.samples != now.samples:
            changes.append(("samples of", after.pair(now)))
    yield from _grouped(changes, "demand")


def _of_protection(before: Problem, after: Problem) -> list[str]:
    was, now = map(_protection, (before, after))
    return [now] * (was != now)


def _protection(problem: Problem) -> str:
    count = sum(demand.protect for demand in problem.demands)
    if not count:
        return "no backups"
    some = f" for {counted(count, 'demand')}" * (count < len(problem.demands))
    return f"{problem.backup}{' site-disjoint' * (problem.disjoint == 'site')} backups{some}"
