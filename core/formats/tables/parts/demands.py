"""The demands of a problem: from a list, samples over time, a matrix, or the sites' weights."""

import math
from dataclasses import replace
from itertools import combinations, permutations
from typing import Any

from trunkline.core.errors import InputError
from trunkline.core.formats.source import Reading
from trunkline.core.formats.tables.parts.matrix import larger_way, read_matrix, subject_of
from trunkline.core.formats.tables.parts.records import Records, like, numbered_pairs
from trunkline.core.formats.tables.parts.sites import SiteList
from trunkline.core.formats.tables.series.aliases import Aliases
from trunkline.core.formats.tables.series.ends import Ends
from trunkline.core.formats.tables.series.gathering import RULES, gather
from trunkline.core.formats.tables.series.rates import interval_needed, note_interval, samples_of
from trunkline.core.formats.tables.sheet import too_large
from trunkline.core.formats.tables.table import Table
from trunkline.core.problem import MOST_DEMANDS, Demand
from trunkline.core.routing.geometry import distance_between
from trunkline.core.support.text import counted

_USUAL = Demand("", 0, 0, 0.0)


def read_demands(
    table: Table, sites: SiteList, each_way: bool, aliases: Aliases | None
) -> list[Demand]:
    """Every row of a list counts. A matrix gives a demand `each_way`, or one for the larger."""
    is_timed = "time" in table.columns or "traffic" in table.repeats
    aliases = None if table.sheet.saved else aliases
    is_gathered = table.corner is None and (is_timed or aliases)
    demands = _from_samples(table, sites, aliases) if is_gathered else None
    if demands is None:
        if table.corner is not None:
            if aliases:
                table.note(f"{aliases.place} is not used, since this is a matrix.")
            return _from_matrix(table, sites, each_way)
        demands = _from_list(table, sites, is_timed)
    _note_repeats(table, demands, sites, each_way)
    return demands


def refuse_too_long(table: Table) -> None:
    """Only traffic by time is read in batches, so nothing else may be in a sheet that has more."""
    is_timed = table.role == "demands" and table.corner is None and "time" in table.columns
    if table.sheet.more and not is_timed:
        raise too_large(table.place)


def at_percentile(demands: list[Demand], place: str, reading: Reading) -> list[Demand]:
    """The demands with the --percentile of their samples as their volumes, if that is given."""
    if (percentile := reading.options.percentile) is None:
        return demands
    if not (times := next((d.samples.times for d in demands if d.samples), ())):
        raise InputError(
            f"{place}: --percentile needs each pair's traffic at several times, and there are no "
            "such samples. If a column has the times, name it with --column demands.time=HEADING"
        )
    reading.note(
        f"{place}: by --percentile {percentile:g}, each pair's traffic is what {percentile:g} % of "
        f"its samples do not exceed, of {len(times):,} times. Links are not sized for more."
    )
    return [demand.at_percentile(percentile) for demand in demands]


def _from_list(table: Table, sites: SiteList, is_timed: bool) -> list[Demand]:
    if table.units["traffic"].bits and not table.units["traffic"].seconds:
        raise interval_needed(table, "there are no times to show it")
    records, ends = Records(table), Ends(table, sites, None)
    volumes = records.values("traffic")
    a, b, aside = ends.of(records, volumes)
    names = [name for name in RULES if name in table.columns]
    rules = [records.values(name) for name in names]
    local = [index for index in range(records.count) if a[index] == b[index] is not None]
    # A matrix that is written out as a list has every site's traffic to itself.
    is_diagonal = is_timed or len({a[index] for index in local}) == len({*a, *b} - {None})
    for index in (index for index in local if volumes[index]):
        if is_diagonal:
            _note_local_traffic(table)
        else:
            records.fault(index, f"traffic from '{sites.sites[a[index]].name}' to itself")
    columns: tuple[list[Any], ...] = (records.ids(), a, b, volumes, *rules)
    ids, a, b, volumes, *rules = records.sound(*columns, skipped=local + aside)
    ends.note()
    if seconds := table.units["traffic"].seconds:
        note_interval(table, seconds, "its unit")
    return like(
        _USUAL, len(ids), id=ids, a=a, b=b, volume=volumes, **dict(zip(names, rules, strict=True))
    )


def _from_samples(table: Table, sites: SiteList, aliases: Aliases | None) -> list[Demand] | None:
    """Each pair with its samples. None if the table turns out to be a list with dates."""
    ends, reading = Ends(table, sites, aliases), table.reading
    found = gather(table, ends)
    if reading.faults or not found.keys:
        ends.note()
        return []
    if not (found.has_two_times or found.counts or table.sheet.more or aliases):
        table.note("no pair has two times, so each row is its peak.")
        return None
    ends.note()
    samples = samples_of(table, found)
    _note_sizing(table, times := samples[0].times)
    volumes = (each.level for each in samples)
    names = ["a", "b", *(name for name in RULES if name in table.columns)]
    columns = dict(zip(names, zip(*found.keys, strict=True), strict=True))
    ids = found.ids or [""] * len(found.keys)
    kept = samples if times[1:] and (found.has_two_times or found.counts) else [None] * len(ids)
    rows = like(_USUAL, len(ids), id=ids, volume=volumes, samples=kept, **columns)
    if any(demand.a == demand.b and demand.volume for demand in rows):
        _note_local_traffic(table)
    demands = [demand for demand in rows if demand.a != demand.b]
    if found.ids and len({demand.id for demand in demands}) == len(demands):
        return demands
    return [replace(demand, id=str(number)) for number, demand in enumerate(demands, 1)]


def _note_sizing(table: Table, times: tuple[str, ...]) -> None:
    if table.reading.options.percentile is not None:
        return
    if "traffic" in table.repeats:
        table.note(f"each row's peak over its {len(times)} samples is taken.")
    elif times[1:]:
        table.note(
            f"rows are samples by '{table.heading('time')}', so each pair's peak is its "
            "traffic, and --sizing samples sizes links by the samples themselves. "
            "To add them up instead, give --column demands.time= with no heading."
        )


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
