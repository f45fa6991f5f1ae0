"""The tuning of the whole method: one object for each of its components."""

from dataclasses import dataclass, field

from trunkline.core.backups.parameters import BackupParameters
from trunkline.core.bounds.parameters import BoundParameters
from trunkline.core.metric.parameters import Parameters as MetricParameters
from trunkline.core.sampled.parameters import Parameters as SampledParameters
from trunkline.core.search.parameters import SearchParameters
from trunkline.core.split.parameters import SplitParameters
from trunkline.core.support.tunable import Count, Positive, Share, Tunable


@dataclass(frozen=True)
class ScheduleParameters(Tunable):
    """How a run's time and cores are shared. Times are in seconds."""

    classic_share: Share = 0.1
    classic_per_route: float = 3e-5  # to list one candidate and take it through 100 iterations
    most_untimed_routes: int = 30_000  # for classic to open a run with a budget
    tidying_share: Share = 0.02  # for putting back metrics
    most_tidying_tries: int = 60

    slice: Positive = 0.15  # what a worker is asked for at a time
    chunk: Positive = 0.02  # and what it does between looks at the clock
    writing: float = 1e-5  # the result, for each link and demand
    loading_numba: float = 1.5  # from a full cache
    worth_compiling: float = 30.0  # with less time left, the run itself would gain nothing
    most_workers: Count = 16
    most_links_in_all_workers: Count = 1_000_000
    most_guided_links: int = 20_000  # for the bound to tell the searches of its capacities

    bound_share: Share = 0.35  # of a worker that has to search as well
    # Where a second search gains more than the bound would, that has only the start of the run.
    bound_share_by_metrics: Share = 0.2
    bound_share_when_split: Share = 0.2
    # The bound is rising if it has closed a share of the gap in the last seconds of its own time.
    # It keeps its core while it rises briskly, and keeps a stalled run going while that is useful.
    brisk_share: Share = 0.01
    brisk_seconds: float = 2.0
    useful_share: Share = 0.005
    useful_seconds: float = 10.0


@dataclass(frozen=True)
class Parameters(Tunable):
    """It reaches the workers in their `Task`, and each component is handed its own part."""

    schedule: ScheduleParameters = field(default_factory=ScheduleParameters)
    split: SplitParameters = field(default_factory=SplitParameters)
    search: SearchParameters = field(default_factory=SearchParameters)
    backups: BackupParameters = field(default_factory=BackupParameters)
    bound: BoundParameters = field(default_factory=BoundParameters)
    metric: MetricParameters = field(default_factory=MetricParameters)
    sampled: SampledParameters = field(default_factory=SampledParameters)


USUAL = Parameters()
