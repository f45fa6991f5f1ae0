"""A problem to and from plain data. It loses nothing, and is part of every result file."""

import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import fields
from functools import cache
from typing import Any

from trunkline.core.pricing.builtin import TARIFFS
from trunkline.core.problem import Demand, Link, Problem, Site
from trunkline.core.support.text import plain
from trunkline.core.tariff import Circuit, InService, Quote, Tariff

Data = dict[str, Any]
_Readers = Mapping[str, Callable[[Any], Any]]


def text(value: object) -> str:
    """`value`, which must be a string that can be written out again."""
    if not isinstance(value, str):
        raise TypeError(f"expected text, found {value!r:.40}")
    return value.encode("utf-8", "replace").decode()


def whole(value: object) -> int:
    """`value`, which must be a whole number."""
    if not isinstance(value, int | float) or value % 1:
        raise TypeError(f"expected a whole number, found {value!r:.40}")
    return int(value)


def _flag(value: object) -> bool:
    if value not in (True, False):
        raise TypeError(f"expected true or false, found {value!r:.40}")
    return bool(value)


def _texts(values: object) -> tuple[str, ...]:
    if not isinstance(values, list):
        raise TypeError(f"expected a list, found {values!r:.40}")
    return tuple(map(text, values))


def _priced(kind: type[Quote | InService], readers: _Readers) -> Callable[[Any], Any]:
    """Reads a link's quotes, or its circuits in service."""
    return lambda rows: tuple(
        kind(text(r["circuit"]), float(r["capacity"]), float(r["monthly"]), **_given(r, readers))
        for r in rows
    )


# The fields that are written only where they are not the default, each with its reader.
_QUOTE: _Readers = {"one_off": float, "available": whole, "carrier": text}
_IN_SERVICE: _Readers = {"quantity": whole, "cancel_fee": float, "keep": _flag, "carrier": text}
_CIRCUIT: _Readers = dict.fromkeys(("one_off", "min_distance", "max_distance"), float)
_SITE: _Readers = {"transit": _flag}
_LINK: _Readers = dict.fromkeys(("installed", "installed_cost", "setup_cost", "unit_cost"), float)
_PLANNED_LINK: _Readers = {
    **_LINK,
    "quotes": _priced(Quote, _QUOTE),
    "existing": _priced(InService, _IN_SERVICE),
    "allowed": _flag,
    **dict.fromkeys(("latency", "max_utilisation", "min_capacity"), float),
    "risks": _texts,
}
_DEMAND: _Readers = {"protect": bool, "routing_unit": float}
_PLANNED_DEMAND: _Readers = {**_DEMAND, "max_latency": float, "max_backup_hops": whole}
_RULES: _Readers = {
    **dict.fromkeys(("term_months", "max_utilisation", "latency_per_km"), float),
    "failure_utilisation": float,
    **dict.fromkeys(("direction", "backup", "routing", "currency", "traffic_unit"), text),
}


def _given(data: Data, readers: _Readers) -> Data:
    return {name: read(data[name]) for name, read in readers.items() if data.get(name) is not None}


@cache
def _defaults(kind: Any) -> Data:
    return {field.name: field.default for field in fields(kind)}


def _unusual(item: object, readers: _Readers) -> Data:
    """Those of the fields that do not have their default."""
    kind: type = type(item)
    usual = _defaults(kind)
    return {k: _as_data(value) for k in readers if (value := getattr(item, k)) != usual[k]}


def _as_data(value: Any) -> object:
    if isinstance(value, Quote | InService):
        figures = {"capacity": plain(value.capacity), "monthly": plain(value.monthly)}
        rest = _unusual(value, _QUOTE if isinstance(value, Quote) else _IN_SERVICE)
        return {"circuit": value.circuit} | figures | rest
    if isinstance(value, tuple):
        return list(map(_as_data, value))
    return value if isinstance(value, str | bool) else plain(value)


def problem_to_data(problem: Problem) -> Data:
    """Sites and links are named by their ids; a value that is the default is left out."""
    names, planned = [site.name for site in problem.sites], problem.has_planning
    tariffs: dict[Tariff, int] = {}
    links = [
        {"id": k.id, "a": names[k.a], "b": names[k.b], "distance": plain(k.distance)}
        | {"tariff": tariffs.setdefault(k.tariff, len(tariffs))}
        | _unusual(k, _PLANNED_LINK if planned else _LINK)
        for k in problem.links
    ]
    return {
        "name": problem.name,
        "geographic": problem.geographic,
        "disjoint": problem.disjoint,
        "thesis": problem.thesis,
        **_unusual(problem, _RULES),
        "sites": [
            {"name": s.name}
            | ({} if s.x is None or s.y is None else {"x": plain(s.x), "y": plain(s.y)})
            | _unusual(s, _SITE)
            for s in problem.sites
        ],
        "tariffs": [
            {"name": t.name, "mix": t.mix, "note": t.note}
            | ({"unit": t.unit} if planned and t.unit else {})
            | {"circuits": [_circuit_to_data(circuit) for circuit in t.circuits]}
            for t in tariffs
        ],
        "links": links,
        "demands": [_demand_to_data(problem, names, demand) for demand in problem.demands],
    }


def _circuit_to_data(circuit: Circuit) -> Data:
    data: Data = {"name": circuit.name}
    data |= {k: plain(getattr(circuit, k)) for k in ("capacity", "fixed_cost", "distance_cost")}
    if circuit.parts:
        data["parts"] = [_circuit_to_data(part) | {"count": n} for part, n in circuit.parts]
    return data | _unusual(circuit, _CIRCUIT)


def _demand_to_data(problem: Problem, names: list[str], d: Demand) -> Data:
    data: Data = {"id": d.id, "a": names[d.a], "b": names[d.b], "volume": plain(d.volume)}
    if d.max_hops:
        data["max_hops"] = d.max_hops
    if d.routes:
        data["routes"] = [[problem.links[i].id for i in route] for route in d.routes]
    return data | _unusual(d, _PLANNED_DEMAND if problem.has_planning else _DEMAND)


def problem_from_data(data: Data) -> Problem:
    """The reverse of `problem_to_data`. Broken data raises LookupError, TypeError or ValueError."""
    sites = tuple(
        Site(text(s["name"]), s.get("x"), s.get("y"), **_given(s, _SITE)) for s in data["sites"]
    )
    site = {s.name: index for index, s in enumerate(sites)}
    tariffs = dict(enumerate(map(_tariff, data["tariffs"])))
    links = tuple(
        Link(
            text(k["id"]),
            site[k["a"]],
            site[k["b"]],
            float(k["distance"]),
            tariffs[k["tariff"]],
            **(_given(k, _PLANNED_LINK) if len(k) > 5 else {}),
        )
        for k in data["links"]
    )
    link = {k.id: index for index, k in enumerate(links)}
    demands = tuple(
        Demand(
            text(d["id"]),
            site[d["a"]],
            site[d["b"]],
            float(d["volume"]),
            max_hops=None if d.get("max_hops") is None else int(d["max_hops"]),
            routes=tuple(tuple(link[name] for name in route) for route in d.get("routes", ())),
            **_given(d, _PLANNED_DEMAND),
        )
        for d in data["demands"]
    )
    return Problem(
        sites,
        links,
        demands,
        name=text(data["name"]),
        geographic=bool(data["geographic"]),
        disjoint=data["disjoint"],
        thesis=bool(data["thesis"]),
        **_given(data, _RULES),
    )


def _tariff(data: Data) -> Tariff:
    """Format 1 has no `unit`, but a built-in tariff is known by its name and prices."""
    name, circuits = text(data["name"]), tuple(map(_circuit, data["circuits"]))
    mix, note = bool(data["mix"]), text(data["note"])
    unit = TARIFFS[name].unit if TARIFFS.get(name) == Tariff(name, circuits, mix) else ""
    return Tariff(name, circuits, mix, note, unit=text(data.get("unit", unit)))


def _circuit(data: Data) -> Circuit:
    parts = tuple((_circuit(part), int(part["count"])) for part in data.get("parts", ()))
    amounts = (float(data[key]) for key in ("capacity", "fixed_cost", "distance_cost"))
    capacity, fixed_cost, distance_cost = amounts
    name = text(data["name"])
    return Circuit(name, capacity, fixed_cost, distance_cost, parts, **_given(data, _CIRCUIT))


def fingerprint(*parts: object) -> str:
    """A digest of plain data, to tell whether it has changed."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:32]
