"""A problem to and from plain data. It loses nothing, and is part of every result file."""

import hashlib
import json
from typing import Any

from trunkline.core.problem import Demand, Link, Problem, Site
from trunkline.core.support.text import plain
from trunkline.core.tariff import Circuit, Tariff

Data = dict[str, Any]

_LINK_EXTRAS = ("installed", "installed_cost", "setup_cost", "unit_cost")


def problem_to_data(problem: Problem) -> Data:
    """Sites and links are named by their ids; a value that is the default is left out."""
    names = [site.name for site in problem.sites]
    tariffs: dict[Tariff, int] = {}
    links = [
        {"id": k.id, "a": names[k.a], "b": names[k.b], "distance": plain(k.distance)}
        | {"tariff": tariffs.setdefault(k.tariff, len(tariffs))}
        | {name: plain(getattr(k, name)) for name in _LINK_EXTRAS if getattr(k, name)}
        for k in problem.links
    ]
    return {
        "name": problem.name,
        "geographic": problem.geographic,
        "disjoint": problem.disjoint,
        "thesis": problem.thesis,
        "sites": [
            {"name": s.name}
            | ({} if s.x is None or s.y is None else {"x": plain(s.x), "y": plain(s.y)})
            for s in problem.sites
        ],
        "tariffs": [
            {"name": t.name, "mix": t.mix, "note": t.note}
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
    return data


def _demand_to_data(problem: Problem, names: list[str], d: Demand) -> Data:
    data: Data = {"id": d.id, "a": names[d.a], "b": names[d.b], "volume": plain(d.volume)}
    if d.max_hops:
        data["max_hops"] = d.max_hops
    if d.routes:
        data["routes"] = [[problem.links[i].id for i in route] for route in d.routes]
    if d.protect:
        data["protect"] = True
    if d.routing_unit != 1:
        data["routing_unit"] = plain(d.routing_unit)
    return data


def problem_from_data(data: Data) -> Problem:
    """The reverse of `problem_to_data`. Broken data raises LookupError, TypeError or ValueError."""
    sites = tuple(Site(text(s["name"]), s.get("x"), s.get("y")) for s in data["sites"])
    site = {s.name: index for index, s in enumerate(sites)}
    tariffs = {
        index: Tariff(
            text(t["name"]), tuple(map(_circuit, t["circuits"])), bool(t["mix"]), text(t["note"])
        )
        for index, t in enumerate(data["tariffs"])
    }
    links = tuple(
        Link(
            text(k["id"]),
            site[k["a"]],
            site[k["b"]],
            float(k["distance"]),
            tariffs[k["tariff"]],
            **{name: float(k[name]) for name in _LINK_EXTRAS if name in k},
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
            protect=bool(d.get("protect")),
            routing_unit=float(d.get("routing_unit", 1)),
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
    )


def _circuit(data: Data) -> Circuit:
    parts = tuple((_circuit(part), int(part["count"])) for part in data.get("parts", ()))
    amounts = (float(data[key]) for key in ("capacity", "fixed_cost", "distance_cost"))
    capacity, fixed_cost, distance_cost = amounts
    return Circuit(text(data["name"]), capacity, fixed_cost, distance_cost, parts)


def text(value: object) -> str:
    """`value`, which must be a string that can be written out again."""
    if not isinstance(value, str):
        raise TypeError(f"expected text, found {value!r:.40}")
    return value.encode("utf-8", "replace").decode()


def fingerprint(*parts: object) -> str:
    """A digest of plain data, to tell whether it has changed."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:32]
