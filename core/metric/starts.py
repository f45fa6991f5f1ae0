"""Networks to begin from. Good designs differ in kind, and a cycle seldom changes its kind."""

from collections.abc import Collection, Iterable, Mapping
from random import Random
from statistics import median

from trunkline.core.metric.candidates import Candidates, Chosen
from trunkline.core.metric.draft import LARGEST_COARSE
from trunkline.core.metric.paths import Joiner
from trunkline.core.metric.rings import rings_from
from trunkline.core.problem import Problem, is_timed
from trunkline.core.routing.metrics import LARGEST_CHOSEN, whole_metric
from trunkline.core.routing.rules import link_latencies
from trunkline.core.routing.shortest import Metrics

_LONGEST = 8000  # the metric of the longest link, where metrics follow latency or hops


def first_metrics(problem: Problem) -> Metrics:
    """A quick start, in which every demand has its paths; empty if no choice of links gives them.

    Its loads may not fit, and it may break a limit.
    """
    if not problem.traffic:
        return {}
    candidates = Candidates(problem)
    return candidates.metrics(joined(candidates))


def joined(candidates: Candidates, links: Iterable[int] = ()) -> Chosen:
    """These links, and the cheapest that they lack. Where there are limits, metrics favour them."""
    joiner, problem = Joiner(candidates, links), candidates.problem
    if not joiner.join():
        return {}
    joiner.shorten()
    links = list(joiner.links)
    if is_timed(problem.demands):
        lengths = link_latencies(problem)[links].tolist()
    elif any(demand.max_hops for demand in problem.demands):
        lengths = [1 + (link * 0.618 % 1) / len(problem.sites) for link in links]  # without ties
    else:
        return natural(candidates, dict.fromkeys(links, candidates.typical))
    unit = max(lengths) / _LONGEST or 1.0
    return {link: whole_metric(length / unit) for link, length in zip(links, lengths, strict=True)}


def natural(candidates: Candidates, needs: Mapping[int, float]) -> Chosen:
    """The natural metrics for these needs. Links of one price get slightly different ones."""
    return {
        link: whole_metric(candidates.natural_metric(link, need) * (1 + (link * 0.618 % 1) / 20))
        for link, need in needs.items()
    }


def completed(candidates: Candidates, given: Chosen) -> Chosen:
    """The given links and metrics, and the links that they lack. Empty if that cannot be done."""
    joiner = Joiner(candidates, given)
    if not joiner.join():
        return {}
    return natural(candidates, dict.fromkeys(joiner.links, candidates.typical)) | given


def stretched(candidates: Candidates, given: Chosen) -> Chosen:
    """Metrics with the same paths, but on the scale of those that new links will get."""
    if candidates.kept or not given:
        return given
    usual = median(candidates.natural_metric(k, candidates.typical) / m for k, m in given.items())
    factor = max(1, min(int(usual), LARGEST_CHOSEN // max(given.values())))
    return {link: metric * factor for link, metric in given.items()}


def from_tree(candidates: Candidates, tree: Collection[int]) -> Chosen:
    """The tree itself, or where demands are protected, rings in its shape."""
    needs = dict.fromkeys(tree, candidates.typical)
    if candidates.problem.protected:
        needs = rings_from(candidates, tree)
    return completed(candidates, natural(candidates, needs))


def meshed(candidates: Candidates, rng: Random) -> Chosen:
    """Direct links for the largest demands, so that no link need be large."""
    between, wanted = candidates.between, dict[int, float]()
    for demand in candidates.problem.demands:
        if demand.volume and (link := between[demand.a][demand.b]) >= 0:
            wanted[link] = wanted.get(link, 0.0) + demand.volume * rng.lognormvariate(0, 0.3)
    links = sorted(wanted, key=wanted.__getitem__)[-int(rng.uniform(1, 2) * len(between)) :]
    links += [link for near in candidates.near for link in near[:2]]
    return completed(candidates, natural(candidates, dict.fromkeys(links, candidates.typical)))


def stars(candidates: Candidates, count: int) -> Chosen:
    """Short paths: the busiest sites as hubs, all joined, and every other on its nearest."""
    problem, traffic = candidates.problem, candidates.traffic
    transit = (site for site in range(len(traffic)) if problem.sites[site].transit)
    hubs = sorted(transit, key=lambda site: -traffic[site])[:count]
    needs: dict[int, float] = {}
    for site in (site for site, amount in enumerate(traffic) if amount):
        links = [link for hub in hubs if (link := candidates.between[site][hub]) >= 0]
        links.sort(key=candidates.entry.__getitem__)
        if site in hubs:
            needs |= dict.fromkeys(links, problem.traffic / count)
        else:
            needs |= dict.fromkeys(links[: 1 + problem.protected], traffic[site])
    return completed(candidates, natural(candidates, needs))


def coarse(candidates: Candidates, rng: Random) -> Chosen:
    """Each site's cheapest links, with small metrics at random."""
    links = [link for near in candidates.near for link in near[:4]]
    most = rng.randint(1, LARGEST_COARSE)
    return {link: rng.randint(1, most) for link in completed(candidates, dict.fromkeys(links, 1))}
