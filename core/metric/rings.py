"""From a good tree to a network that survives a cut.

A branch of the tree whose links are of about one size becomes a chain, with both ends on larger
links. Cut anywhere, the chain carries no more than the branch did.
"""

from collections.abc import Collection
from itertools import pairwise

from trunkline.core.metric.candidates import Candidates
from trunkline.core.search.kernel.links import step_for

_LIKE_SIZE = 4.0  # links whose capacities are within this factor belong to one branch
_NEAREST = 40  # links of a chain's last site, among which its second home is looked for


def rings_from(candidates: Candidates, tree: Collection[int]) -> dict[int, float]:
    """Links, with about what each will need. Where candidates are few, some rings stay open."""
    order, above, uplink = _hang(candidates, tree)
    load = list(candidates.traffic)
    for site in reversed(order[1:]):
        load[above[site]] += load[site]
    load = [min(each, load[order[0]] - each) for each in load]
    size = {s: max(step_for(candidates.prices, uplink[s], load[s])[1], load[s]) for s in order[1:]}
    size[order[0]] = largest = max(size.values(), default=0.0)
    branches: dict[int, list[int]] = {order[0]: []}
    top = {order[0]: order[0]}  # the first site of each site's branch
    transit = {site for site in order if candidates.problem.sites[site].transit}
    for site in order[1:]:
        is_like = site in transit and size[site] * _LIKE_SIZE > size[top[above[site]]]
        top[site] = top[above[site]] if is_like else site
        branches.setdefault(top[site], []).append(site)
    needs: dict[int, float] = {}
    for first, sites in branches.items():
        home, need = above.get(first, first), load[first] or largest
        homes = {site for site in transit if size[site] >= size[first] * _LIKE_SIZE}
        links = _chain(candidates, home, sites, homes, need)
        needs |= dict.fromkeys(links or [uplink[site] for site in sites], need)
    return needs


def _hang(
    candidates: Candidates, tree: Collection[int]
) -> tuple[list[int], dict[int, int], dict[int, int]]:
    """The sites from the busiest down, and for each the site and the link above it."""
    at: list[list[int]] = [[] for _ in candidates.near]
    for link in tree:
        at[candidates.a[link]].append(link)
        at[candidates.b[link]].append(link)
    order = [max(range(len(at)), key=candidates.traffic.__getitem__)]
    above, uplink = dict[int, int](), dict[int, int]()
    for site in order:
        for link in (link for link in at[site] if link != uplink.get(site)):
            order.append(below := candidates.other_end(link, site))
            above[below], uplink[below] = site, link
    return order, above, uplink


def _chain(
    candidates: Candidates, home: int, sites: list[int], homes: set[int], need: float
) -> list[int]:
    """Links from `home` through the sites, to one of `homes` or back. Empty if one is missing."""
    between = candidates.between

    def price(a: int, b: int) -> float:
        return candidates.entry[between[a][b]] if between[a][b] >= 0 else 1e100

    ring = [home, home]
    for site in sorted(sites, key=lambda site: -price(home, site)):
        detours = [
            price(a, site) + price(site, b) - price(a, b) * (a != b) for a, b in pairwise(ring)
        ]
        ring.insert(1 + detours.index(min(detours)), site)
    links = [between[a][b] for a, b in pairwise(ring[:-1])]
    if not links or min(links) < 0:
        return []
    last = ring[-2]
    onward = [k for k in candidates.near[last][:_NEAREST] if candidates.other_end(k, last) in homes]
    closing = [k for k in (*onward, between[last][home]) if k >= 0 and k not in links]
    return links + sorted(closing, key=lambda link: candidates.price(link, need))[:1]
