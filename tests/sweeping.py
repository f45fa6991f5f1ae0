"""How many examples a property test tries: a few, always the same, or many under `make sweep`."""

import os

from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

SWEEP = int(os.environ.get("TRUNKLINE_SWEEP", 0))
"""In a sweep, how many times as many examples each test tries. Otherwise 0."""


def examples(count):
    """Decorates a property test that needs other than the usual number of examples."""
    return settings(max_examples=count * (SWEEP or 1))


def load_profile():
    """Choose the settings of all property tests. Call it before any of them is imported."""
    settings.register_profile(
        "seeded",
        max_examples=25,
        derandomize=True,
        database=None,
        deadline=None,
        print_blob=True,
        # The examples of one test share its working folder, and a busy machine is no failure.
        suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
    )
    seeded = settings.get_profile("seeded")
    settings.register_profile(
        "wide", seeded, max_examples=seeded.max_examples * (SWEEP or 1), derandomize=False
    )
    settings.load_profile("wide" if SWEEP else "seeded")
    # Hypothesis also draws the literals of whichever modules are loaded. The examples of a seed
    # would then depend on which tests ran before, and it has no setting to turn that off.
    providers.is_local_module_file = lambda path: False
