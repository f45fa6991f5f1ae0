"""How many examples a property test tries: a few, always the same, or many under `make sweep`."""

import os
from collections import Counter
from functools import wraps

from hypothesis import HealthCheck, Phase, settings
from hypothesis.internal.conjecture import engine, providers

SWEEP = int(os.environ.get("TRUNKLINE_SWEEP", 0))
"""In a sweep, how many times as many examples each test tries. Otherwise 0."""


_tallies = Counter()


def examples(count):
    """Decorates a property test that needs other than the usual number of examples."""
    return settings(max_examples=count * (SWEEP or 1))


def exercises(**least):
    """Decorates a property test, above `given`: its examples must `tally` at least so many.

    A property that holds only because no example came near it is then a failure. Leave a wide
    margin, since another version of Hypothesis draws other examples.
    """

    def decorate(test):
        @wraps(test)
        def guarded(*arguments, **fixtures):
            _tallies.clear()
            test(*arguments, **fixtures)
            too_few = {name: _tallies[name] for name in least if _tallies[name] < least[name]}
            assert not too_few, f"the examples had only {too_few}, of {least}"

        return guarded

    return decorate


def tally(**counts):
    """Count what this example exercised."""
    _tallies.update({name: int(count) for name, count in counts.items()})


def load_profile():
    """Choose the settings of all property tests. Call it before any of them is imported."""
    settings.register_profile(
        "seeded",
        max_examples=25,
        derandomize=True,
        database=None,
        deadline=None,
        print_blob=True,
        report_multiple_bugs=False,
        phases=[Phase.explicit, Phase.generate, Phase.shrink],
        # The examples of one test share its working folder, and a busy machine is no failure.
        suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
    )
    seeded = settings.get_profile("seeded")
    settings.register_profile(
        "wide", seeded, max_examples=seeded.max_examples * (SWEEP or 1), derandomize=False
    )
    settings.load_profile("wide" if SWEEP else "seeded")
    # By default one failing test may shrink for five minutes, which is all the time that CI has.
    engine.MAX_SHRINKING_SECONDS = int(os.environ.get("TRUNKLINE_SHRINK_SECONDS", 15))
    # Hypothesis also draws the literals of whichever modules are loaded. The examples of a seed
    # would then depend on which tests ran before, and it has no setting to turn that off.
    providers.is_local_module_file = lambda path: False
