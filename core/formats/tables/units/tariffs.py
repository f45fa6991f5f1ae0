"""Converting a price list to the unit of a problem's traffic."""

from dataclasses import replace

from trunkline.core.errors import InputError
from trunkline.core.formats.tables.cells.quantities import CHANNELS, SPEEDS, speed_name
from trunkline.core.problem import Problem
from trunkline.core.tariff import Circuit, Tariff


def in_unit(tariff: Tariff, unit: str) -> Tariff:
    """The same prices with capacities counted in `unit`, if both units are known."""
    if unit == tariff.unit or not (unit and tariff.unit):
        return tariff
    if not SPEEDS.keys() >= {unit, tariff.unit}:
        raise InputError(f"the traffic is in {unit}, but tariff {tariff.name} is in {tariff.unit}")

    def converted(circuit: Circuit) -> Circuit:
        capacity = float(f"{circuit.capacity * SPEEDS[tariff.unit] / SPEEDS[unit]:.12g}")
        parts = tuple((converted(part), count) for part, count in circuit.parts)
        return replace(circuit, capacity=capacity, parts=parts)

    return replace(tariff, circuits=tuple(map(converted, tariff.circuits)), unit=unit)


def stated_unit(problem: Problem) -> str:
    """The unit of a problem's traffic. Channels that only its tariff implies are just numbers."""
    unit = speed_name(problem.unit)
    return "" if unit == CHANNELS and not problem.traffic_unit else unit


def repriced(problem: Problem, tariff: Tariff) -> Problem:
    """The problem with another price list, converted to the unit of its traffic."""
    return problem.with_tariff(in_unit(tariff, stated_unit(problem)))
