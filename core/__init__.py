"""Trunkline's library. The names listed here are its whole public API."""

from importlib import import_module
from typing import TYPE_CHECKING

from trunkline.core.analysis.audit import Audit, audit, loads_over_time
from trunkline.core.analysis.comparison import Change, changes
from trunkline.core.analysis.failures import Failure, failures
from trunkline.core.analysis.over_time import actions, spend
from trunkline.core.analysis.protection import compare_protection
from trunkline.core.analysis.renewal import Bill, bill
from trunkline.core.analysis.variants import Answer
from trunkline.core.calendar.actions import Action, Spend
from trunkline.core.design import Design, Lease, Line, Part
from trunkline.core.errors import InputError, NoDesignError, TrunklineError
from trunkline.core.generate import generate
from trunkline.core.periods import Calendar, Period, Span, Unchanged
from trunkline.core.problem import Demand, Link, Problem, Site
from trunkline.core.result import Progress, Result, Row
from trunkline.core.samples import Samples
from trunkline.core.settings import Settings
from trunkline.core.solve import Run, solve
from trunkline.core.tariff import Circuit, InService, Port, Quote, Tariff
from trunkline.core.tuning.result import MetricChange, Tuning, TuningProgress
from trunkline.core.tuning.run import Tuner, tune

if TYPE_CHECKING:
    from trunkline.core.formats.reading import load, load_result, verify
    from trunkline.core.formats.writing import save
    from trunkline.core.study.api import compare, run_experiment, run_study
    from trunkline.core.study.grid import Scenario, Trial
else:
    # Loaded on first use: they are a third of the time that a worker process would take to start.
    _LATER = {
        "formats.reading": ("load", "load_result", "verify"),
        "formats.writing": ("save",),
        "study.api": ("compare", "run_experiment", "run_study"),
        "study.grid": ("Scenario", "Trial"),
    }

    def __getattr__(name):
        for module, names in _LATER.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return sorted({*globals(), *__all__})


__all__ = [
    "Action",
    "Answer",
    "Audit",
    "Bill",
    "Calendar",
    "Change",
    "Circuit",
    "Demand",
    "Design",
    "Failure",
    "InService",
    "InputError",
    "Lease",
    "Line",
    "Link",
    "MetricChange",
    "NoDesignError",
    "Part",
    "Period",
    "Port",
    "Problem",
    "Progress",
    "Quote",
    "Result",
    "Row",
    "Run",
    "Samples",
    "Scenario",
    "Settings",
    "Site",
    "Span",
    "Spend",
    "Tariff",
    "Trial",
    "TrunklineError",
    "Tuner",
    "Tuning",
    "TuningProgress",
    "Unchanged",
    "actions",
    "audit",
    "bill",
    "changes",
    "compare",
    "compare_protection",
    "failures",
    "generate",
    "load",
    "load_result",
    "loads_over_time",
    "run_experiment",
    "run_study",
    "save",
    "solve",
    "spend",
    "tune",
    "verify",
]
