"""The rule that changes rings, for networks with backups."""

import math

from trunkline.core.search.kernel.data import (
    INF,
    WORK,
    Net,
    Prices,
    State,
)
from trunkline.core.search.kernel.links import step_for
from trunkline.core.search.kernel.picking import (
    end_of,
    used_link_at,
)
from trunkline.core.search.kernel.removing import give_up, promise
from trunkline.core.support.chance import uniform

REWIRED_LEGS = 16  # links with more legs than this take long to rewire, so are tried less often


def price_instead(pr: Prices, st: State, link: int, load: float) -> float:
    """What it would add for the link to carry `load`; a great deal if there is no such link."""
    if link < 0 or st.barred[link]:
        return INF / 8
    return max(step_for(pr, link, load)[0] - st.paid[link], 0.0)


def rewire(net: Net, pr: Prices, st: State, link: int, allowance: float) -> bool:
    """Change a ring as a tour is changed: cross two links over, or move a site onto another link.

    With backups, links change well only in twos and threes. Returns whether a change was found
    whose new links cost at most `allowance` more than the old.
    """
    site, sites = end_of(net, st, link), net.sites
    far = net.a[link] + net.b[link] - site
    count = net.start[site + 1] - net.start[site]
    new = net.near[net.start[site] + int(-3.0 * math.log(uniform(st))) % count]
    near = net.a[new] + net.b[new] - site
    second = used_link_at(net, st, near)
    st.tally[WORK] += 15
    if second < 0 or net.owner[second] == net.owner[link]:
        return False
    beyond, third = net.a[second] + net.b[second] - near, -1
    if beyond == site or (st.users[link] + st.users[second]) * uniform(st) > REWIRED_LEGS:
        return False
    load, other_load, freed = st.load[link], st.load[second], st.paid[link] + st.paid[second]
    joining = closing = net.between[far * sites + beyond]
    if st.open_count[site] == 2 and uniform(st) < 0.6:
        at = net.start[site] + int(st.open_site[net.start[site]] == far)
        third, closing = st.open_link[at], net.between[far * sites + st.open_site[at]]
        joining, freed = net.between[site * sites + beyond], freed + st.paid[third]
        other_load += net.own_traffic[site] * uniform(st) * 1.5  # more or less of it is shared
        if closing == second or joining in (link, third) or new in (link, third):
            return False
    elif near == far:
        return False
    elif uniform(st) < 0.5:
        load, other_load = other_load, load
    price = price_instead(pr, st, new, other_load) + price_instead(pr, st, closing, load)
    if third >= 0:
        price += price_instead(pr, st, joining, other_load)
    if price > freed + allowance:
        return False
    give_up(net, st, link)
    give_up(net, st, second)
    promise(net, st, new, other_load)
    promise(net, st, closing, load)
    if third >= 0:
        give_up(net, st, third)
        promise(net, st, joining, other_load)
    return True
