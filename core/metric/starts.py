"""Networks to begin from."""

from trunkline.core.metric.candidates import Candidates, Chosen, whole_metric
from trunkline.core.metric.paths import Joiner
from trunkline.core.problem import Problem, is_timed
from trunkline.core.routing.rules import link_latencies
from trunkline.core.routing.shortest import Metrics


def first_metrics(problem: Problem) -> Metrics:
    """A quick start, in which every demand has its paths if any choice of links gives it them.

    Its loads may not fit, and it may break a limit.
    """
    if not problem.traffic:
        return {}
    candidates = Candidates(problem)
    return candidates.metrics(completed(candidates, {}) or {})


def completed(candidates: Candidates, given: Chosen) -> Chosen | None:
    """The given links, and those that they lack. None if some demand can have no path."""
    joiner, problem = Joiner(candidates, given), candidates.problem
    if not joiner.join():
        return None
    if given:
        return {
            link: given.get(link)
            or whole_metric(candidates.natural_metric(link, candidates.typical))
            for link in joiner.links
        }
    joiner.shorten()
    links = list(joiner.links)
    if is_timed(problem.demands):
        lengths = link_latencies(problem)[links].tolist()
    elif any(demand.max_hops for demand in problem.demands):
        lengths = [1 + (link * 0.618 % 1) / len(problem.sites) for link in links]
    else:
        lengths = [candidates.natural_metric(link, candidates.typical) for link in links]
    unit = max(lengths) / 8000 or 1.0
    return {link: whole_metric(length / unit) for link, length in zip(links, lengths, strict=True)}
