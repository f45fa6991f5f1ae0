"""From a routing that fits to one in whole routing units, or one with fewer parts.

Both pin a little traffic at a time and route the rest anew. They yield after each try.
"""

import math
from collections.abc import Generator, Iterator

import numpy as np

from trunkline.core.problem import is_whole
from trunkline.core.split.lanes import Shares
from trunkline.core.split.region import Region
from trunkline.core.split.router import Router
from trunkline.core.support.arrays import Floats

_DEPTH = 1e-30  # no cut is wanted, so the first sign of overflow will do


def in_whole_units(
    region: Region, router: Router, size: Floats, rng: np.random.Generator
) -> Iterator[None]:
    """Round parts up, those nearest first. If nothing fits, it goes on and lets links overflow."""
    units, fitting = [demand.routing_unit for demand in region.problem.demands], True
    while True:
        broken = [
            (amount / units[flow] % 1 + 0.3 * rng.random(), flow, path, amount / units[flow])
            for flow, shares in enumerate(router.free_shares())
            for path, amount in (shares.items() if len(shares) > 1 else ())
            if not is_whole(amount / units[flow])
        ]
        if not broken:
            return
        pins = [
            (flow, {path: math.ceil(count) * units[flow]})
            for _, flow, path, count in sorted(broken, reverse=True)[:4]
        ]
        if not (fitting and (yield from _pin_first_that_fits(router, size, pins))):
            fitting, (flow, shares) = False, pins[0]
            router.pin(flow, *shares.popitem())
            router.fits(size)
            yield


def in_fewer_parts(region: Region, router: Router, size: Floats) -> Iterator[None]:
    """Try each flow that splits a demand with all its demands whole, the easiest first."""
    tried: set[int] = set()
    while True:
        choices = [
            (*_whole_ways(region, flow, shares), flow)
            for flow, shares in enumerate(router.free_shares())
            if len(shares) > 1 and flow not in tried
        ]
        choices = [choice for choice in choices if choice[1]]
        if not choices:
            return
        _, ways, flow = min(choices, key=lambda choice: choice[0])
        tried.add(flow)
        if not (yield from _pin_first_that_fits(router, size, [(flow, way) for way in ways])):
            router.fits(size)


def _whole_ways(region: Region, flow: int, shares: Shares) -> tuple[float, list[Shares]]:
    """The least traffic that must move for no demand to be split, and two ways to do it."""
    moved, ways = 0.0, [Shares(), Shares()]
    for _, taken in region.hand_out(flow, shares):
        paths, volume = sorted(taken, key=taken.__getitem__, reverse=True), sum(taken.values())
        moved += volume - taken[paths[0]]
        for way, path in zip(ways, paths * 2, strict=False):
            way[path] = way.get(path, 0.0) + volume
    return moved, ways if moved else []


def _pin_first_that_fits(
    router: Router, size: Floats, pins: list[tuple[int, Shares]]
) -> Generator[None, None, bool]:
    for flow, shares in pins:
        for path, amount in shares.items():
            router.pin(flow, path, amount)
        fits = router.fits(size, depth=_DEPTH)
        yield
        if fits:
            return True
        for path, amount in shares.items():
            router.pin(flow, path, -amount)
    return False
