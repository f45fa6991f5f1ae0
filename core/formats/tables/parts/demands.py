"""The demands of a problem: from a list, samples over time, a matrix, or the sites' weights."""

import math
from collections import defaultdict
from dataclasses import replace
from itertools import combinations, permutations
from operator import attrgetter, itemgetter
from typing import Any

from trunkline.core.columns import TABLES
from trunkline.core.errors import InputError
from trunkline.core.formats.source import Reading
from trunkline.core.formats.tables.parts.matrix import larger_way, read_matrix, subject_of
from trunkline.core.formats.tables.parts.records import Records, like, numbered_pairs
from trunkline.core.formats.tables.parts.sites import SiteList
from trunkline.core.formats.tables.table import Table
from trunkline.core.problem import MOST_DEMANDS, Demand
from trunkline.core.routing.geometry import distance_between
from trunkline.core.support.text import counted

_USUAL = Demand("", 0, 0, 0.0)
_RULES = TABLES["demands"].optional("id")
_pair_and_rules = attrgetter("a", "b", *_RULES)


def read_demands(table: Table, sites: SiteList, each_way: bool) -> list[Demand]:
    """Every row of a list counts. A matrix gives a demand `each_way`, or one for the larger."""
    if table.corner is not None:
        return _from_matrix(table, sites, each_way)
    records = Records(table)
    (a, b), volumes = records.ends(sites), _traffic(records)
    names = [name for name in _RULES if name in table.columns]
    rules = [records.values(name) for name in names]
    when = (
        [table.columns["time"], *table.repeats.get("time", ())] if "time" in table.columns else []
    )
    local = [index for index in range(records.count) if a[index] == b[index] is not None]
    # A matrix that is written out as a list has every site's traffic to itself.
    is_diagonal = when or len({a[index] for index in local}) == len({*a, *b})
    for index in (index for index in local if volumes[index]):
        if is_diagonal:
            _note_local_traffic(table)
        else:
            records.fault(index, f"traffic from '{sites.sites[a[index]].name}' to itself")
    columns: tuple[list[Any], ...] = (table.rows, records.ids(), a, b, volumes, *rules)
    rows, ids, a, b, volumes, *rules = records.sound(*columns, skipped=local)
    demands = like(
        _USUAL, len(ids), id=ids, a=a, b=b, volume=volumes, **dict(zip(names, rules, strict=True))
    )
    if when:
        demands = _peaks(table, demands, [itemgetter(*when)(cells) for _, cells in rows])
    _note_repeats(table, demands, sites, each_way)
    return demands


def _traffic(records: Records) -> list[float]:
    """Each row's traffic, or the peak of its samples where those are columns."""
    table = records.table
    if "traffic" not in table.repeats:
        return records.values("traffic")
    spots = (table.columns["traffic"], *table.repeats["traffic"])
    table.reading.note(f"{table.place}: each row's peak over its {len(spots)} samples is taken.")
    samples = (records.values("traffic", [row[at] or "0" for _, row in table.rows]) for at in spots)
    return [max(filter(None, row), default=0.0) for row in zip(*samples, strict=True)]


def _peaks(table: Table, demands: list[Demand], times: list[tuple[str, ...]]) -> list[Demand]:
    """A pair's rows of one time add up, and its largest such sum is its demand."""
    first: dict[tuple[object, ...], Demand] = {}
    sums: dict[tuple[object, ...], dict[tuple[str, ...], float]] = defaultdict(dict)
    for demand, time in zip(demands, times, strict=True):
        key = _pair_and_rules(demand)
        first.setdefault(key, demand)
        sums[key][time] = sums[key].get(time, 0.0) + demand.volume
    if all(len(by_time) == 1 for by_time in sums.values()):
        table.reading.note(f"{table.place}: no pair has two times, so each row is its peak.")
        return demands
    table.reading.note(
        f"{table.place}: rows are samples by '{table.heading('time')}', so each pair's peak is "
        "taken. To add them up instead, give --column demands.time= with no heading."
    )
    peaks = [replace(demand, volume=max(sums[key].values())) for key, demand in first.items()]
    if "id" in table.columns and len({demand.id for demand in peaks}) == len(peaks):
        return peaks
    return [replace(demand, id=str(number)) for number, demand in enumerate(peaks, 1)]


def _note_repeats(table: Table, demands: list[Demand], sites: SiteList, each_way: bool) -> None:
    pairs = [(demand.a, demand.b) for demand in demands if demand.volume]
    if not each_way:
        effect = ", and add up. If circuits carry their speed each way, use --direction duplex"
        note_both_directions(table, set(pairs), sites, effect)
    if (repeats := len(pairs) - len(set(pairs))) and 2 * repeats >= len(pairs) > 3:
        table.reading.note(
            f"{table.place}: pairs are listed several times, and all their rows count. If the rows "
            "are samples, name their column with --column demands.time=HEADING."
        )


def note_both_directions(
    table: Table, pairs: set[tuple[int, int]], sites: SiteList, effect: str = ""
) -> None:
    """Someone who lists A to B and B to A may mean one thing and not two."""
    if both := [(a, b) for a, b in pairs if a < b and (b, a) in pairs]:
        first = " - ".join(sites.sites[end].name for end in min(both))
        table.reading.note(
            f"{table.place}: {counted(len(both), 'pair')} listed in both directions "
            f"(first: {first}). Both rows count{effect}."
        )


def _note_local_traffic(table: Table) -> None:
    table.reading.note(f"{table.place}: traffic within a site needs no link and is left out.")


def _read_for(each_way: bool) -> Demand:
    """The model for demands that would be others under another direction."""
    return replace(_USUAL, read_for="duplex" if each_way else "sum")


def _from_matrix(table: Table, sites: SiteList, each_way: bool) -> list[Demand]:
    cells = read_matrix(table, sites)
    if any(volume for (a, b), volume in cells.items() if a == b):
        _note_local_traffic(table)
    volumes, uneven = larger_way(cells)
    _check_not_distances(table, volumes, sites)
    ways = {(a, b): volume for (a, b), volume in cells.items() if volume and a != b}
    usual = _USUAL if ways == volumes else _read_for(each_way)
    if each_way:
        volumes = dict(sorted(ways.items()))
        table.reading.note(f"{table.place}: each cell is a demand from its row to its column.")
    elif uneven:
        table.reading.note(
            f"{table.place}: the two directions differ for {counted(uneven, 'pair')}. "
            "Circuits are duplex, so the larger counts."
        )
    return like(usual, len(volumes), **numbered_pairs(volumes), volume=volumes.values())


def _check_not_distances(
    table: Table, cells: dict[tuple[int, int], float], sites: SiteList
) -> None:
    """A matrix that does not say what it holds is not traffic if it follows the map."""
    options = table.reading.options
    if subject_of(table) or options.demands or "demands" in options.tables or len(cells) < 3:
        return
    ratios = []
    for (a, b), value in cells.items():
        if not (far := distance_between(sites.sites[a], sites.sites[b], sites.geographic)):
            return
        ratios.append(value / far)
    if any(all(0.95 < ratio / unit < 1.7 for ratio in ratios) for unit in (1, 1000, 0.62)):
        name = table.sheet.name
        raise InputError(
            f"{table.place}: its cells follow the distances between the sites, so they are not "
            f"taken for traffic. Say which they are: --table 'links={name}' or 'demands={name}'"
        )


def gravity_demands(
    total: float, sites: SiteList, each_way: bool, reading: Reading
) -> list[Demand]:
    """`total` traffic shared among all pairs by the product of their sites' weights."""
    reading.stop_on_faults()  # a faulty row has no weight, and its fault is the thing to say
    places = [index for index, site in enumerate(sites.sites) if not site.network]
    weights = sites.weights
    if not weights:
        reading.note(
            "--gravity: the sites have no weight or population, so all pairs get the same."
        )
        weights = dict.fromkeys(places, 1.0)
    for index in (index for index in places if index not in weights):
        reading.fault(
            sites.places[index], f"--gravity needs a weight for '{sites.sites[index].name}'"
        )
    reading.stop_on_faults()
    ends = [index for index in places if weights[index]]
    if len(ends) < 2 or len(ends) * (len(ends) - 1) > MOST_DEMANDS * (1 if each_way else 2):
        raise InputError(
            f"--gravity needs two sites with a weight above 0, and at most {MOST_DEMANDS:,} pairs"
        )
    pairs = list(permutations(ends, 2) if each_way else combinations(ends, 2))
    heaviest = max(weights.values())
    pulls = [weights[a] / heaviest * (weights[b] / heaviest) for a, b in pairs]
    share = total / (math.fsum(pulls) or 1.0)
    reading.note(
        f"--gravity: the traffic of {counted(len(pairs), 'pair')} is made up, not measured."
    )
    volumes = (pull * share for pull in pulls)
    return like(_read_for(each_way), len(pairs), **numbered_pairs(pairs), volume=volumes)
