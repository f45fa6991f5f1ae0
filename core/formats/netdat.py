"""The thesis's own files: net.dat, a problem, and out.dat, its result."""

import re
from collections.abc import Sequence
from dataclasses import MISSING, fields
from typing import Any

from trunkline.core.design import Lease
from trunkline.core.errors import InputError
from trunkline.core.formats.source import Reading, blaming, strict_number
from trunkline.core.pricing.builtin import TARIFFS, thesis_tariff
from trunkline.core.problem import MOST_LINKS, MOST_SITES, Demand, Link, Problem, Site
from trunkline.core.result import Result, gap_text
from trunkline.core.support.text import plain
from trunkline.core.tariff import Circuit, Tariff

_PAIR = ("source", "destination", "distance", "traffic")
_TYPE = ("capacity", "rate")
_PAIR_ROW = re.compile(r"^\s*\d+[\s,;]+\d+[\s,;]+[\d.]+[\s,;]+-?[\d.]+\s*$", re.MULTILINE)


def looks_like_netdat(text: str) -> bool:
    """Whether the file has rows of four bare numbers near its top."""
    return bool(_PAIR_ROW.search(text[:2000]))


def read_netdat(text: str, name: str, tariff: Tariff | None, reading: Reading) -> Problem:
    """The problem in a net.dat. A `tariff` replaces its circuit types."""
    if text.count("\n") > 2 * MOST_LINKS:
        raise InputError(f"{name}: more pairs than the limit of {MOST_LINKS:,}")
    pairs: list[tuple[int, int, float, float]] = []
    types: list[Circuit] = []
    for number, line in enumerate(text.split("\n"), 1):
        values = _values(line.partition("#")[0])
        is_title = not pairs and 2 * sum(field[0].isdigit() for field in values) < len(values)
        if not values or is_title:
            continue
        with reading.at(f"{name}, line {number}"):
            if len(values) == 4 and not types:
                pairs.append(_pair(values))
            elif len(values) == 2:
                capacity, rate = map(strict_number, values, _TYPE)
                types.append(Circuit(f"M{plain(capacity)}", capacity, distance_cost=rate))
            else:
                wanted = _TYPE if types else _PAIR
                raise InputError(f"expected {', '.join(wanted)}; found {len(values)} values")
    reading.stop_on_faults()
    if not pairs:
        raise InputError(f"{name}: no rows of {', '.join(_PAIR)}")
    if not types and tariff is None:
        raise InputError(f"{name}: no circuit types (capacity, rate) after the last pair")
    size = 1 + max(max(pair[:2]) for pair in pairs)
    if missing := size * (size - 1) // 2 - len({frozenset(pair[:2]) for pair in pairs}):
        reading.note(f"{name} has no row for {missing} of the pairs of its {size} sites.")
    prices = tariff or _recognise(types)
    with blaming(name):
        return Problem(
            tuple(Site(str(number)) for number in range(1, size + 1)),
            tuple(Link(str(n), a, b, far, prices) for n, (a, b, far, _) in enumerate(pairs, 1)),
            tuple(Demand(str(n), a, b, much) for n, (a, b, _, much) in enumerate(pairs, 1)),
            thesis=True,
        )


def _values(line: str) -> list[str]:
    spaced = line.replace(";", " ").split()
    if len(spaced) in (2, 4) and not spaced[0].endswith(","):
        return [re.sub(r",(?=\d\d?$)", ".", field) for field in spaced]
    return line.replace(",", " ").replace(";", " ").split()


def _pair(values: list[str]) -> tuple[int, int, float, float]:
    a, b, distance, traffic = map(strict_number, values, _PAIR)
    for site in (a, b):
        if not (site.is_integer() and 1 <= site <= MOST_SITES):
            raise InputError(f"site {site:g} is not a whole number from 1 to {MOST_SITES}")
    if a == b:
        raise InputError(f"site {a:g} is paired with itself")
    return int(a) - 1, int(b) - 1, distance, traffic


def _recognise(types: list[Circuit]) -> Tariff:
    """The thesis's types get their names, such as "1 T3 + 2 T1"."""
    rates = dict(_rates(tuple(types)))
    repriced = thesis_tariff("net.dat", *(rates.get(size, 0.0) for size in (672, 24, 6, 12, 18)))
    for tariff in (*TARIFFS.values(), repriced):
        if not tariff.mix and _rates(tariff.circuits) == _rates(tuple(types)):
            return tariff
    return Tariff("net.dat", tuple(types), mix=False)


def _rates(circuits: tuple[Circuit, ...]) -> list[tuple[float, float]]:
    return [(circuit.capacity, circuit.distance_cost) for circuit in circuits]


def _beyond_netdat(problem: Problem) -> list[str]:
    """What the problem says, besides names and coordinates, that net.dat cannot."""
    tariffs = {link.tariff for link in problem.links}
    circuits = [circuit for tariff in tariffs for circuit in tariff.circuits]
    found = [
        *_fields_set([problem], "name", "notes", "geographic", "thesis", "disjoint", "graph_text"),
        *_fields_set(problem.sites, "x", "y"),
        *_fields_set(problem.links),
        *_fields_set(problem.demands),
        *_fields_set(circuits, "distance_cost", "parts"),
    ]
    if len(tariffs) != 1 or any(tariff.mix for tariff in tariffs):
        found.append("prices other than one list of bundles")
    if [(k.a, k.b) for k in problem.links] != [(d.a, d.b) for d in problem.demands]:
        found.append("links and demands on different pairs")
    return list(dict.fromkeys(found))


def _fields_set(items: Sequence[Any], *but: str) -> list[str]:
    """The optional fields that any of the items has set."""
    optional = (f for f in fields(items[0]) if f.default is not MISSING) if items else ()
    return [
        f.name
        for f in optional
        if f.name not in but and any(getattr(item, f.name) != f.default for item in items)
    ]


def write_netdat(problem: Problem) -> str:
    """The problem in the listing's columns."""
    beyond = _beyond_netdat(problem)
    if any(site.name != str(number) for number, site in enumerate(problem.sites, 1)):
        beyond.append("site names")
    if beyond:
        raise InputError(
            f"net.dat cannot hold this problem ({', '.join(beyond)}); "
            "save it as .xlsx, .json or a folder"
        )
    lines = [
        f"{link.a + 1:5}{link.b + 1:5} {plain(link.distance):9} {plain(demand.volume):9}"
        for link, demand in zip(problem.links, problem.demands, strict=True)
    ]
    lines += [
        f"{plain(q):6} {plain(rate):4}" for q, rate in _rates(problem.links[0].tariff.circuits)
    ]
    return "\n".join(lines) + "\n"


def check_outdat(problem: Problem) -> None:
    """Refuse a problem whose results out.dat cannot describe."""
    if beyond := [name for name in _beyond_netdat(problem) if name != "protect"]:
        raise InputError(
            f"out.dat is for problems in the thesis's form, without {', '.join(beyond)}; "
            "choose another format"
        )


def type_number(link: Link, lease: Lease) -> int:
    """The thesis's number for the one circuit type that the link leases; 0 for none."""
    return 1 + link.tariff.circuits.index(lease.leased[0][0]) if lease.leased else 0


def write_outdat(result: Result) -> str:
    """The result as the listing printed it. A backup follows its route, after a slash."""
    problem, design = result.problem, result.design
    check_outdat(problem)
    lambdas = [row.lambda_ for row in result.history if row.lambda_ is not None]
    lines = [
        "",
        f"relative error bound: {gap_text(result.gap, 'classic')}",
        f"LAMBDA: {lambdas[-1] if lambdas else result.settings.initial_lambda:g}",
        "",
        f"The best feasible solution: {result.cost:.2f}",
    ]
    routed = zip(problem.demands, design.routes, design.backups, strict=True)
    for number, (demand, *paths) in enumerate(routed, 1):
        links = "   /".join("".join(f" {i + 1:3}" for i in path) for path in paths if path)
        lines.append(f"{number:2} [{demand.a + 1:2}-{demand.b + 1:2}] : {links}")
    types = [0] * len(problem.links)
    for index, lease in design.leases.items():
        types[index] = type_number(problem.links[index], lease)
    cells = [f"[{number:3}] {kind:4}" for number, kind in enumerate(types, 1)]
    lines += ["   ".join(cells[i : i + 5]) for i in range(0, len(cells), 5)]
    return "\n".join(lines) + "\n"
