"""Which sites are cut off from the rest of a network."""

from collections import Counter
from collections.abc import Iterable

from trunkline.core.problem import Demand, Problem


def sites_apart(problem: Problem, up: Iterable[int], demands: Iterable[Demand]) -> tuple[int, ...]:
    """The ends of these demands that lie outside the largest piece that the links `up` join."""
    leader = list(range(len(problem.sites)))

    def piece_of(site: int) -> int:
        while leader[site] != site:
            leader[site] = leader[leader[site]]
            site = leader[site]
        return site

    for link in map(problem.links.__getitem__, up):
        leader[piece_of(link.a)] = piece_of(link.b)
    pieces = list(map(piece_of, range(len(leader))))
    ((largest, _),) = Counter(pieces).most_common(1)
    ends = {site for d in demands if pieces[d.a] != pieces[d.b] for site in (d.a, d.b)}
    return tuple(sorted(site for site in ends if pieces[site] != largest))
