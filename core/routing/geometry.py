"""Distances between sites, and where to draw them."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import combinations, starmap

import numpy as np

from trunkline.core.problem import Problem, Site
from trunkline.core.routing.distances import all_distances
from trunkline.core.support.arrays import Bools, Floats

EARTH_RADIUS_KM = 6371.0


def distance_between(a: Site, b: Site, geographic: bool) -> float | None:
    """Great-circle km or straight-line distance; None if a site has no coordinates."""
    if a.x is None or a.y is None or b.x is None or b.y is None:
        return None
    if not geographic:
        return math.hypot(a.x - b.x, a.y - b.y)
    return _great_circle(_on_sphere(a.x, a.y), _on_sphere(b.x, b.y))


def pair_distances(sites: Sequence[Site], geographic: bool) -> list[float]:
    """`distance_between` each site and each later one. All must have coordinates."""
    spots = [(site.x or 0.0, site.y or 0.0) for site in sites]
    if geographic:
        return list(starmap(_great_circle, combinations(starmap(_on_sphere, spots), 2)))
    return [math.hypot(ax - bx, ay - by) for (ax, ay), (bx, by) in combinations(spots, 2)]


def _on_sphere(longitude: float, latitude: float) -> tuple[float, float, float]:
    return math.radians(longitude), math.radians(latitude), math.cos(math.radians(latitude))


def _great_circle(a: tuple[float, float, float], b: tuple[float, float, float]) -> float:
    (lon_a, lat_a, cos_a), (lon_b, lat_b, cos_b) = a, b
    haversine = math.sin((lat_b - lat_a) / 2) ** 2
    haversine += cos_a * cos_b * math.sin((lon_b - lon_a) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * math.asin(math.sqrt(haversine) if haversine < 1 else 1.0)


def network_letters(problem: Problem) -> dict[int, str]:
    """What maps call each carrier's network, by its position among the sites: A, B and so on."""
    networks = (at for at, site in enumerate(problem.sites) if site.network)
    return {at: chr(ord("A") + n % 26) * (n // 26 + 1) for n, at in enumerate(networks)}


def attachments(problem: Problem, links: Iterable[int]) -> dict[int, list[tuple[int, int]]]:
    """For each site that any of these links joins to a network: each such link, and the network."""
    networks, found = network_letters(problem), defaultdict(list)
    for index in sorted(links) if networks else ():
        link = problem.links[index]
        for site, other in ((link.a, link.b), (link.b, link.a)):
            if other in networks and site not in networks:
                found[site].append((index, other))
    return dict(found)


def layout(problem: Problem) -> Floats:
    """A point for each site on a flat map with equal scales, y upwards.

    Sites without coordinates are placed so that their distances are as true as they can be. A
    carrier's network has no place: it is put in the middle, and says nothing of its sites' places.
    """
    spots = np.array([(site.x, site.y) for site in problem.sites], dtype=float).reshape(-1, 2)
    is_network = np.array([site.network for site in problem.sites], dtype=bool)
    known = ~np.isnan(spots[:, 0]) & ~is_network
    if problem.geographic and known.any():
        spots[known] = _project(spots[known])
    placed = known
    if not (known | is_network).all():
        placed = _place_by_links(problem, spots, known, is_network)
    middle = spots[placed].mean(axis=0) if placed.any() else np.zeros(2)
    if (loose := ~placed & ~is_network).any():
        reach = np.hypot(*(spots[placed] - middle).T).max(initial=0.0)
        angles = np.linspace(0, 2 * math.pi, loose.sum(), endpoint=False)
        spots[loose] = middle + (1.2 * reach or 1.0) * np.c_[np.sin(angles), np.cos(angles)]
    spots[is_network] = middle
    return spots


def _place_by_links(problem: Problem, spots: Floats, known: Bools, is_network: Bools) -> Bools:
    """Fill in `spots`, but for sites that reach only networks. Returns which now have a place."""
    a, b = problem.ends
    direct = ~(is_network[a] | is_network[b])
    placed = ~is_network
    placed[np.r_[a[~direct], b[~direct]]] = False
    placed[np.r_[a[direct], b[direct]]] = True
    placed |= known
    if (placed & ~known).any():
        distance = all_distances(len(spots), a[direct], b[direct], problem.distances[direct])
        fitted = _classical_scaling(_all_finite(distance[np.ix_(placed, placed)]))
        if known.sum() < 2:
            spots[placed] = fitted
        else:
            spots[placed & ~known] = _align(fitted, known[placed], spots[known])[~known[placed]]
    return placed


def _project(degrees: Floats) -> Floats:
    """Equirectangular, cut at the widest empty band of longitude so the date line is no edge."""
    longitude = np.sort(degrees[:, 0] % 360)
    west = longitude[(np.diff(longitude, append=longitude[0] + 360).argmax() + 1) % len(longitude)]
    squeeze = max(math.cos(math.radians(degrees[:, 1].mean())), 0.1)
    return np.column_stack([(degrees[:, 0] % 360 - west) % 360 * squeeze, degrees[:, 1]])


def _all_finite(distance: Floats) -> Floats:
    joined = np.isfinite(distance)
    return np.where(joined, distance, 1.2 * distance[joined].max() or 1.0)


def _classical_scaling(distance: Floats) -> Floats:
    """Torgerson's method: the two main axes of the centred squared distances."""
    squared = distance**2
    centred = squared - squared.mean(axis=0) - squared.mean(axis=1)[:, None] + squared.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    spots = np.zeros((len(distance), 2))
    axes = (vectors * np.sqrt(values.clip(0)))[:, ::-1][:, :2]
    spots[:, : axes.shape[1]] = axes
    spots *= np.where(spots[0] > 0, -1, 1)  # an eigenvector's sign is arbitrary
    return spots


def _align(spots: Floats, known: np.ndarray, target: Floats) -> Floats:
    """Turn, flip and scale `spots` so that the known ones land nearest to `target`."""
    centre, target_centre = spots[known].mean(axis=0), target.mean(axis=0)
    source = spots[known] - centre
    left, stretch, right = np.linalg.svd(source.T @ (target - target_centre))
    scale = stretch.sum() / (source**2).sum() if source.any() else 1.0
    aligned: Floats = (spots - centre) @ left @ right * scale + target_centre
    return aligned
