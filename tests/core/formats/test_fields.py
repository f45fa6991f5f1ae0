"""Every field of the model is declared, and all that follows from a declaration holds for it."""

import json
from dataclasses import MISSING, fields, replace
from datetime import date
from pathlib import Path
from typing import get_args, get_type_hints

import pytest
from problems import network

from trunkline.core import Circuit, InputError, InService, Quote, Samples, Tariff, load, save
from trunkline.core.columns import FIELDS, RULES, SETTINGS, TABLES
from trunkline.core.editing.differences import differences
from trunkline.core.formats.json_problem import RECORDS
from trunkline.core.formats.versions import format_of
from trunkline.core.tariff import Port

RELEASES = Path(__file__).parents[2] / "release"
# These hold other records, or are not stored.
STRUCTURE = {"sites", "links", "demands", "tariff", "parts", "routes", "notes", "graph_text"}
OPTIONAL = [
    (role, field.name)
    for role, kind in RECORDS.items()
    for field in fields(kind)
    if field.default is not MISSING and field.name not in STRUCTURE
]
QUOTE, HELD = Quote("Q", 10, 50), InService("H", 10, 60)
# What else must be so for a field to count.
ALONG = {
    "x": {"y": 2.0},
    "y": {"x": 2.0},
    "max_backup_hops": {"protect": True},
}


def unusual(column):
    """A value other than the default."""
    if column.kind == "rows":
        return ({"quotes": QUOTE, "existing": HELD, "ports": Port(5)}[column.name],)
    if column.kind == "choice":
        return next(choice for choice in column.choices if choice != column.default)
    by_kind = {"flag": not column.default, "count": 3, "share": 0.75, "names": ("a", "b")}
    by_kind["change"] = -0.25
    by_kind["date"] = date(2027, 1, 31)
    by_kind["series"] = Samples(("02:00", "14:00"), [15, 0.5])
    special = {"traffic_unit": "Mbit/s", "failure_utilisation": 1.0, "site": "B"}
    special |= dict.fromkeys(("only_carriers", "without_carriers"), ("a",))
    return special.get(column.name) or (by_kind | {"text": "EUR"}).get(column.kind, 7.5)


def problem_with(role, name):
    """A problem of format 1, but for one field. Also gives a way to find that field again."""
    tariff = Tariff("circuits", (Circuit("C", 10, 100),))
    problem = network([("AB", 20), ("BC", 30)], [("AC", 15)], tariff)
    change = {name: unusual(FIELDS[role][name]), **ALONG.get(name, {})}
    if name.endswith("_carriers"):
        quoted = replace(problem.links[0], quotes=(replace(QUOTE, carrier="a"),))
        problem = replace(problem, links=(quoted, problem.links[1]))
    if name == "split_from":
        problem = replace(problem, carriers="separate")
    if role == "ports":
        return replace(problem, ports=(Port(5, **change),)), lambda p: p.ports[0]
    if role == "about":
        return replace(problem, **change), lambda p: p
    if role == "circuits":
        priced = replace(tariff, circuits=(replace(tariff.circuits[0], **change),))
        return problem.with_tariff(priced), lambda p: p.links[0].tariff.circuits[0]
    if role in ("quotes", "existing"):
        offer = replace(QUOTE if role == "quotes" else HELD, **change)
        links = (replace(problem.links[0], **{role: (offer,)}), problem.links[1])
        return replace(problem, links=links), lambda p: getattr(p.links[0], role)[0]
    first, *others = getattr(problem, role)
    changed = replace(problem, **{role: (replace(first, **change), *others)})
    return changed, lambda p: getattr(p, role)[0]


@pytest.mark.parametrize("role", RECORDS)
def test_the_model_and_the_declarations_have_the_same_fields(role):
    own = {field.name for field in fields(RECORDS[role])} - STRUCTURE
    of_its_link = {"a", "b", "link"} if role in ("quotes", "existing") else set()
    assert own == FIELDS[role].keys() - of_its_link


@pytest.mark.parametrize(("role", "name"), OPTIONAL)
def test_a_field_is_declared_as_the_model_has_it(role, name):
    column, kind = FIELDS[role][name], RECORDS[role]
    assert column.default == next(field.default for field in fields(kind) if field.name == name)
    if column.kind == "choice":
        assert column.choices == get_args(get_type_hints(kind)[name])


@pytest.mark.parametrize(("role", "name"), OPTIONAL)
def test_a_field_needs_the_format_of_the_first_release_that_had_it(role, name):
    def had(release):
        known = json.loads((RELEASES / release / "interface.json").read_bytes())["parameters"]
        return name in (words.split()[0] for words in known.get(RECORDS[role].__name__, ()))

    first = 1 if had("1.0.0") or FIELDS[role][name].hint else 2 if had("2.0.0") else 3
    assert min(format_of(problem_with(role, name)[0]), 3) == first


@pytest.mark.parametrize("target", ["plan.json", "plan"])
@pytest.mark.parametrize(("role", "name"), OPTIONAL)
def test_a_field_survives(role, name, target):
    problem, holder = problem_with(role, name)
    in_tables = any(c.field == name for c in (*TABLES[role].columns, *SETTINGS.values()))
    if target == "plan" and not (in_tables or name in (*TABLES, "samples")):
        assert name in {"name", "geographic", "thesis", "routing_unit", "max_backup_hops"}
        return
    save(problem, target)
    assert load(target) == problem
    assert getattr(holder(load(target)), name) == getattr(holder(problem), name)


@pytest.mark.parametrize(
    ("role", "name"),
    [(r, n) for r, n in OPTIONAL if FIELDS[r][n].kind in ("amount", "count", "share")],
)
def test_the_model_refuses_a_negative_number(role, name):
    problem, holder = problem_with(role, name)
    with pytest.raises(InputError, match="must be"):
        replace(holder(problem), **{name: -1})


@pytest.mark.parametrize("name", RULES)
def test_a_rule_has_its_flag_and_its_words(command, name):
    changed = problem_with("about", name)[0]
    plain, value = replace(changed, **{name: SETTINGS[name].default}), getattr(changed, name)
    words = value if isinstance(value, tuple) else [value] * (value is not True)
    flag = [RULES[name].flag, *words]
    assert command("export", save(plain, "a.json")[0], *flag, "-o", "b.json")[0] == 0
    assert load("b.json") == changed
    if name == "backup":
        plain, changed = plain.with_protection(), changed.with_protection()
    assert differences(plain, changed) == [RULES[name].words.format(SETTINGS[name].shown(value))]
