"""The built-in price lists."""

from itertools import product

from trunkline.core.errors import InputError
from trunkline.core.tariff import Circuit, Tariff

_T1 = Circuit("T1", 24, distance_cost=21)
_FRACTIONS = tuple(
    Circuit(f"FT1-{channels}", channels, distance_cost=rate)
    for channels, rate in ((6, 10), (12, 15), (18, 19))
)
_ILLUSTRATIVE = "Illustrative prices, not a carrier's quote."


def thesis_tariff(name: str, t3_rate: float) -> Tariff:
    """The thesis's 119 types. Type 40i + 4j + k is i T3s, j T1s and k quarters of a T1."""
    t3 = Circuit("T3", 672, distance_cost=t3_rate)
    types = []
    for i, j, fraction in product(range(3), range(10), (None, *_FRACTIONS)):
        parts = tuple((c, n) for c, n in ((t3, i), (_T1, j), (fraction, 1)) if c and n)
        if parts:
            types.append(
                Circuit(
                    " + ".join(f"{n} {c.name}" for c, n in parts),
                    sum(n * c.capacity for c, n in parts),
                    distance_cost=sum(n * c.distance_cost for c, n in parts),
                    parts=parts,
                )
            )
    return Tariff(name, tuple(types), mix=False, note=f"The thesis's, with a T3 at {t3_rate:g}.")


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
        ),
    )
}


def builtin_tariff(name: str) -> Tariff:
    """The built-in tariff called `name`."""
    if name not in TARIFFS:
        raise InputError(f"unknown tariff '{name}': choose from {', '.join(TARIFFS)}")
    return TARIFFS[name]
