"""Fresh problems in the shape of today's networks, with invented Ethernet prices.

`mesh` has gravity traffic between all pairs. In `branches` each site talks to two of three data
centres. `renewal` adds circuits in service, quotes, a load cap and latency limits. `calendar`
adds contracts, ports and growth to that.

    python benchmarks/wans.py KIND SITES SEED FOLDER
"""

import argparse
import csv
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
from numpy.random import Generator

from trunkline.core import Problem, Samples, load
from trunkline.core.support.arrays import Floats

Row = dict[str, object]
Tables = dict[str, list[Row]]
Flow = tuple[int, int, float]

CIRCUITS = {  # Gbit/s, the price a month, and that for each km
    "100M": (0.1, 150, 0.2),
    "1G": (1, 420, 0.55),
    "10G": (10, 1300, 1.7),
    "100G": (100, 4800, 6.0),
}
CENTRES = 3
BETWEEN_CENTRES = [(0, 1, 30.0), (0, 2, 22.0), (1, 2, 14.0)]
LOAD_CAP = 0.7


def wan(kind: str, sites: int, seed: int) -> Problem:
    """The problem, as it is read from the folder that `write` makes."""
    with tempfile.TemporaryDirectory() as parent:
        write(kind, sites, seed, folder := Path(parent, f"{kind}-{sites}-{seed}"))
        return load(folder)


def write(kind: str, sites: int, seed: int, folder: Path) -> None:
    """Write the problem's tables as CSV files."""
    rng = np.random.default_rng([seed, sites])
    places = _places(sites, rng)
    apart = np.linalg.norm(places[:, None] - places, axis=2).round().clip(1)
    tables: Tables = {
        "sites": [{"name": f"S{at + 1}", "x": x, "y": y} for at, (x, y) in enumerate(places)],
        "circuits": [
            {"name": name, "capacity": size, "fixed_cost": fixed, "distance_cost": per_km}
            for name, (size, fixed, per_km) in CIRCUITS.items()
        ],
    }
    KINDS[kind](tables, apart, rng)
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            writer.writerows(rows)


def with_samples(problem: Problem, times: int, seed: int) -> Problem:
    """The problem with each demand's volume as the peak of samples, taken evenly over some days.

    Office traffic follows its first site's time zone, a fifth of the demands run at night, and all
    are noisy: the smaller ones more so.
    """
    rng = np.random.default_rng([seed, times])
    hours = np.arange(times) * max(24 / times, 1 / 12)
    labels = tuple(f"day {int(h // 24) + 1} {int(h % 24):02}:{round(h % 1 * 60):02}" for h in hours)
    usual, demands = np.median([demand.volume for demand in problem.demands]), []
    for demand in problem.demands:
        busiest = 2 if rng.random() < 0.2 else 14 - (problem.sites[demand.a].x or 0) / 800
        daily = 0.25 + ((1 + np.cos((hours - busiest) * np.pi / 12)) / 2) ** 2
        rates = daily * rng.lognormal(0, 0.2 * (usual / demand.volume) ** 0.15, times)
        samples = Samples(labels, np.round(rates / rates.max() * demand.volume, 6))
        demands.append(replace(demand, volume=samples.level, samples=samples))
    return replace(problem, demands=tuple(demands))


def _places(sites: int, rng: Generator) -> Floats:
    """In km, around a few cities."""
    cities = rng.uniform((0, 0), (2500, 1600), (max(3, round(sites**0.5)), 2))
    return (cities[rng.integers(len(cities), size=sites)] + rng.normal(0, 120, (sites, 2))).round()


def _ends(a: int, b: int) -> Row:
    return {"from": f"S{a + 1}", "to": f"S{b + 1}"}


def _demand(a: int, b: int, traffic: float) -> Row:
    return _ends(a, b) | {"traffic": max(round(traffic, 3), 0.001)}


def _mesh(tables: Tables, apart: Floats, rng: Generator) -> None:
    mass = rng.lognormal(0, 0.95, len(apart))
    traffic = np.outer(mass, mass) * 16 * len(mass) / mass.sum() ** 2
    tables["demands"] = [_demand(b, a, traffic[a, b]) for a, b in combinations(range(len(mass)), 2)]


def _branch_flows(apart: Floats, rng: Generator) -> Iterator[Flow]:
    """Each branch with its nearest data centre, and a third as much with the next."""
    for site in range(CENTRES, len(apart)):
        nearest, second = apart[site, :CENTRES].argsort()[:2].tolist()
        traffic = rng.lognormal(np.log(0.25), 1.0)
        yield from ((site, nearest, traffic), (site, second, 0.32 * traffic))
    yield from BETWEEN_CENTRES


def _branches(tables: Tables, apart: Floats, rng: Generator) -> None:
    tables["demands"] = [_demand(*flow) for flow in _branch_flows(apart, rng)]


def _renewal(tables: Tables, apart: Floats, rng: Generator) -> None:
    about = {"term_months": 36, "max_utilisation": LOAD_CAP, "direction": "duplex"}
    tables["about"] = [{"setting": name, "value": value} for name, value in about.items()]
    for at, site in enumerate(tables["sites"]):
        site["transit"] = "yes" if at < CENTRES or rng.random() > 0.2 else "no"
    flows = list(_branch_flows(apart, rng))
    tables["demands"] = []
    for a, b, traffic in flows:
        limit = {"max_latency": round(2 + 0.01125 * apart[a, b], 1) if rng.random() < 0.5 else ""}
        back = _demand(a, b, traffic * rng.uniform(0.25, 0.85))
        tables["demands"] += [_demand(b, a, traffic) | limit, back | limit]
    tables["existing"] = [_in_service(*flow, apart, rng) for flow in flows]
    links = _candidate_links(apart)
    tables["links"] = [_ends(a, b) | {"distance": apart[a, b]} for a, b in links]
    quoted = [link for link in links if rng.random() < 0.57]
    tables["quotes"] = [quote for link in quoted for quote in _quotes(*link, apart, rng)]


def _candidate_links(apart: Floats) -> list[tuple[int, int]]:
    """From each site to the data centres, and to its four nearest."""
    near = apart.argsort(axis=1, kind="stable")[:, :5].tolist()
    pairs = ((a, b) for a, others in enumerate(near) for b in (*range(CENTRES), *others))
    return sorted({(min(pair), max(pair)) for pair in pairs if pair[0] != pair[1]})


def _priced(circuit: str, km: float, factor: float) -> Row:
    size, fixed, per_km = CIRCUITS[circuit]
    return {"circuit": circuit, "capacity": size, "monthly": round(factor * (fixed + per_km * km))}


def _in_service(a: int, b: int, traffic: float, apart: Floats, rng: Generator) -> Row:
    """A direct link of one or two of the smallest circuits that will do, at an old price."""
    counts = {name: -(-traffic / LOAD_CAP // size) for name, (size, _, _) in CIRCUITS.items()}
    circuit = next(name for name, count in counts.items() if count <= 2)
    priced = _priced(circuit, apart[a, b], rng.uniform(0.9, 1.6))
    contract = {
        "quantity": int(counts[circuit]),
        "cancel_fee": priced["monthly"] * rng.choice([0, 0, 6, 18]),
        "keep": "yes" if rng.random() < 0.08 else "",
    }
    return _ends(a, b) | priced | contract


def _quotes(a: int, b: int, apart: Floats, rng: Generator) -> Iterator[Row]:
    for carrier in ("North", "South"):
        for circuit in (name for name in list(CIRCUITS)[1:] if rng.random() < 0.8):
            terms = {"one_off": rng.choice([0, 500, 2500]), "carrier": carrier}
            yield _ends(a, b) | _priced(circuit, apart[a, b], rng.uniform(0.7, 1.3)) | terms


def _calendar(tables: Tables, apart: Floats, rng: Generator) -> None:
    _renewal(tables, apart, rng)
    about = {
        "periods": 3,
        "yearly_growth": 0.3,
        "yearly_price_change": -0.08,
        "today": "2027-01-01",
    }
    tables["about"] += [{"setting": name, "value": value} for name, value in about.items()]
    for row in tables["existing"]:
        row |= {"cancel_fee": "", "keep": "", "months_left": rng.integers(0, 31)}
    tables["quotes"] = [
        quote | {"term": term, "monthly": round(float(str(quote["monthly"])) * dearer)}
        for quote in tables["quotes"]
        for term, dearer in ((12, 1.2), (36, 1))
    ]
    ports = (1, 15, 0), (10, 60, 900), (100, 250, 4500)
    tables["ports"] = [
        dict(zip(("capacity", "monthly", "one_off"), row, strict=True)) for row in ports
    ]


KINDS = {"mesh": _mesh, "branches": _branches, "renewal": _renewal, "calendar": _calendar}


def main() -> None:
    """Write one problem."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("kind", choices=KINDS)
    parser.add_argument("sites", type=int)
    parser.add_argument("seed", type=int)
    parser.add_argument("folder", type=Path)
    arguments = parser.parse_args()
    if arguments.sites <= CENTRES or arguments.seed < 0:
        parser.error(f"there must be more than {CENTRES} sites, and the seed must be 0 or more")
    write(arguments.kind, arguments.sites, arguments.seed, arguments.folder)


if __name__ == "__main__":
    main()
