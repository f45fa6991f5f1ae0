"""Trunkline's library. The names listed here are its whole public API."""

from trunkline.core.design import Design, Lease, Line, Part
from trunkline.core.errors import InputError, NoDesignError, TrunklineError
from trunkline.core.formats.reading import load, load_result, verify
from trunkline.core.formats.writing import save
from trunkline.core.generate import generate
from trunkline.core.problem import Demand, Link, Problem, Site
from trunkline.core.result import Progress, Result, Row
from trunkline.core.settings import Settings
from trunkline.core.solve import Run, solve
from trunkline.core.tariff import Circuit, InService, Quote, Tariff

__all__ = [
    "Circuit",
    "Demand",
    "Design",
    "InService",
    "InputError",
    "Lease",
    "Line",
    "Link",
    "NoDesignError",
    "Part",
    "Problem",
    "Progress",
    "Quote",
    "Result",
    "Row",
    "Run",
    "Settings",
    "Site",
    "Tariff",
    "TrunklineError",
    "generate",
    "load",
    "load_result",
    "save",
    "solve",
    "verify",
]
