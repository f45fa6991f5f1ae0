"""Taking legs off their links, and buying capacity in advance."""

from trunkline.core.search.kernel.data import (
    REMOVED,
    WORK,
    Net,
    State,
)
from trunkline.core.search.kernel.links import touch
from trunkline.core.search.kernel.sharing import spread


def take_off(net: Net, st: State, leg: int) -> None:
    """Take the leg off its links, which are repriced later."""
    st.place[leg] = st.tally[REMOVED]
    st.removed[st.tally[REMOVED]] = leg
    st.tally[REMOVED] += 1
    st.trial_length[leg] = 0
    st.tally[WORK] += 8 * st.length[leg]
    volume = net.volume[leg]
    for slot in range(leg * net.stride, leg * net.stride + st.length[leg]):
        link = st.route[slot]
        if not st.is_touched[link]:
            touch(net, st, link)
        st.load[link] -= volume
        st.users[link] -= 1


def remove(net: Net, st: State, leg: int) -> None:
    """Remove the leg, unless it is removed already. A shared backup goes with its route."""
    if st.place[leg] >= 0:
        return
    if net.row:
        other = net.partner[leg]
        if other >= 0 and net.is_spare[other] and st.place[other] < 0:
            spread(net, st, other, st.route, st.length[other], -net.volume[leg])
            take_off(net, st, other)
        spread(net, st, leg, st.route, st.length[leg], -net.volume[leg])
    take_off(net, st, leg)


def remove_all(net: Net, st: State, link: int) -> None:
    """Remove every leg on the link."""
    slot = st.head[link]
    while slot >= 0:
        remove(net, st, slot // net.stride)
        slot = st.after[slot]


def give_up(net: Net, st: State, link: int) -> None:
    """Remove every leg on the link, both ways."""
    remove_all(net, st, link)
    if net.two_way:
        remove_all(net, st, net.twin[link])


def promise(net: Net, st: State, link: int, load: float) -> None:
    """Have the link's circuits bought for `load` in advance: no single demand could justify it."""
    if not st.is_touched[link]:
        touch(net, st, link)
    st.promised[net.owner[link]] = load
