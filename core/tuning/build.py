"""Laying a network out for the kernel."""

from collections import defaultdict

import numpy as np

from trunkline.core.routing.metrics import LARGEST_CHOSEN
from trunkline.core.tuning.kernel.data import BEST, MOST_AT_ONCE, MOVES, Net, State
from trunkline.core.tuning.network import ArcNetwork

_DUST = 1e-13
"""The share of the largest target's traffic that rounding may leave behind."""


def kernel_net(network: ArcNetwork, most_changes: int) -> Net:
    """What never changes."""
    tail, head = network.tail.tolist(), network.head.tolist()
    most_hops, most_latency = map(network.by_cell, network.limits)
    is_limited = (np.isfinite(most_hops) | np.isfinite(most_latency)).any(axis=1)
    return Net(
        network.nodes,
        len(tail),
        len(network.targets),
        tail,
        head,
        *_chains(tail, network.nodes),
        *_chains(head, network.nodes),
        sibling=_siblings(tail, head),
        capacity=network.capacity.tolist(),
        latency=network.latency.tolist(),
        today=network.today.tolist(),
        is_drained=network.is_drained.astype(int).tolist(),
        target=network.targets.tolist(),
        is_limited=is_limited.astype(int).tolist(),
        most_hops=most_hops.tolist(),
        most_latency=most_latency.tolist(),
        most_changes=most_changes,
        largest=LARGEST_CHOSEN,
        dust=_DUST * float(network.sent(None).sum(axis=1).max()),
    )


def _chains(ends: list[int], nodes: int) -> tuple[list[int], list[int]]:
    first, following = [-1] * nodes, []
    for arc, node in enumerate(ends):
        following.append(first[node])
        first[node] = arc
    return first, following


def _siblings(tail: list[int], head: list[int]) -> list[int]:
    parallel, sibling = defaultdict(list), [0] * len(tail)
    for arc, ends in enumerate(zip(tail, head, strict=True)):
        parallel[ends].append(arc)
    for arcs in parallel.values():
        for arc, other in zip(arcs, [*arcs[1:], arcs[0]], strict=True):
            sibling[arc] = other
    return sibling


def blank_state(net: Net, cases: int) -> State:
    """Room for that many cases, none of which is routed yet."""
    nodes, arcs, rows = net.nodes, net.arcs, cases * net.targets
    return State(
        tally=[0] * (MOVES + 1),
        value=[0.0] * (BEST + 1),
        best=list(net.today),
        metric=[list(net.today) for _ in range(cases)],
        load=[[0.0] * arcs for _ in range(cases)],
        trial=[[0.0] * arcs for _ in range(cases)],
        strain=[[0.0] * arcs for _ in range(cases)],
        cost=[0.0] * cases,
        slot=list(range(0, 2 * rows, 2)),
        far=[[0] * nodes for _ in range(2 * rows)],
        held=[[0.0] * nodes for _ in range(2 * rows)],
        flow=[[0.0] * arcs for _ in range(2 * rows)],
        pending=[0] * MOST_AT_ONCE,
        wanted=[0] * MOST_AT_ONCE,
        was=[0] * MOST_AT_ONCE,
        tried=[0] * rows,
        is_tried=[0] * rows,
        mark=[0] * nodes,
        is_queued=[0] * nodes,
        queue=[0] * nodes,
        behind=[0] * (arcs + 1),
        doubtful=[0] * nodes,
        nearest=[],
        farthest=[],
        users=[0] * net.targets,
        old_path=[0] * (2 * nodes),
        new_path=[0] * (2 * nodes),
        hops=[0.0] * nodes,
        delay=[0.0] * nodes,
    )
