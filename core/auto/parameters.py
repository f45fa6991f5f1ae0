"""The tuning of the whole method: one object for each of its components."""

from dataclasses import dataclass, field

from trunkline.core.metric.parameters import Parameters as MetricParameters
from trunkline.core.sampled.parameters import Parameters as SampledParameters
from trunkline.core.search.parameters import SearchParameters
from trunkline.core.support.tunable import Tunable


@dataclass(frozen=True)
class Parameters(Tunable):
    """It reaches the workers in their `Task`, and each component is handed its own part."""

    search: SearchParameters = field(default_factory=SearchParameters)
    metric: MetricParameters = field(default_factory=MetricParameters)
    sampled: SampledParameters = field(default_factory=SampledParameters)
