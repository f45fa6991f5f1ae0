"""The built-in price lists."""

from functools import lru_cache
from itertools import product

from trunkline.core.errors import InputError
from trunkline.core.tariff import Circuit, Tariff

_THESIS_PARTS = {"T3": 672, "T1": 24, "FT1-6": 6, "FT1-12": 12, "FT1-18": 18}
_ILLUSTRATIVE = "Illustrative prices, not a carrier's quote."


def thesis_tariff(name: str, t3_rate: float, *other_rates: float) -> Tariff:
    """The thesis's 119 types. Type 40i + 4j + k is i T3s, j T1s and k quarters of a T1.

    `other_rates` replace those of a T1 and of one, two and three quarters.
    """
    rates = (t3_rate, *(other_rates or (21, 10, 15, 19)))
    t3, t1, *fractions = (
        Circuit(part, capacity, distance_cost=rate)
        for (part, capacity), rate in zip(_THESIS_PARTS.items(), rates, strict=True)
    )
    types = []
    for i, j, fraction in product(range(3), range(10), (None, *fractions)):
        parts = tuple((c, n) for c, n in ((t3, i), (t1, j), (fraction, 1)) if c and n)
        if parts:
            types.append(
                Circuit(
                    " + ".join(f"{n} {c.name}" for c, n in parts),
                    sum(n * c.capacity for c, n in parts),
                    distance_cost=sum(n * c.distance_cost for c, n in parts),
                    parts=parts,
                )
            )
    return Tariff(name, tuple(types), mix=False, unit="channels")


@lru_cache(maxsize=64)
def thesis_parts(tariff: Tariff) -> dict[Circuit, int]:
    """If `tariff` has the thesis's form: the circuits in its bundles, and the most of each."""
    parts = {part.name: part for circuit in tariff.circuits for part, _ in circuit.parts}
    if parts.keys() != _THESIS_PARTS.keys():
        return {}
    rates = (parts[name].distance_cost for name in _THESIS_PARTS)
    if tariff != thesis_tariff(tariff.name, *rates):
        return {}
    return {parts[name]: {"T3": 2, "T1": 9}.get(name, 1) for name in _THESIS_PARTS}


TARIFFS: dict[str, Tariff] = {
    tariff.name: tariff
    for tariff in (
        thesis_tariff("listing", 219),
        thesis_tariff("case-a", 189),
        thesis_tariff("case-b", 105),
        Tariff(
            "sonet",
            (
                Circuit("T1", 24, 250, 2),
                Circuit("T3", 672, 2200, 16),
                Circuit("OC-3", 2016, 4800, 34),
                Circuit("OC-12", 8064, 12000, 85),
                Circuit("OC-48", 32256, 30000, 210),
            ),
            note=f"T1, T3 and SONET, in channels. {_ILLUSTRATIVE}",
            unit="channels",
        ),
        Tariff(
            "ethernet",
            (
                Circuit("1G", 1, 300, 0.5),
                Circuit("10G", 10, 900, 1.4),
                Circuit("100G", 100, 3200, 4.5),
                Circuit("400G", 400, 8000, 11),
            ),
            note=f"1, 10, 100 and 400G, in Gbit/s. {_ILLUSTRATIVE}",
            unit="Gbit/s",
        ),
    )
}


def builtin_tariff(name: str) -> Tariff:
    """The built-in tariff called `name`."""
    if name not in TARIFFS:
        raise InputError(f"unknown tariff '{name}': choose from {', '.join(TARIFFS)}")
    return TARIFFS[name]
