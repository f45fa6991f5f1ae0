"""The counters table, which gives the links their measured loads."""

from collections import defaultdict
from dataclasses import replace
from functools import partial
from statistics import fmean, median
from typing import NamedTuple

from trunkline.core.analysis.estimate import disagree
from trunkline.core.errors import InputError
from trunkline.core.formats.tables.cells.values import name_key
from trunkline.core.formats.tables.parts.links import LinkList
from trunkline.core.formats.tables.parts.records import Records
from trunkline.core.formats.tables.series.aliases import Aliases
from trunkline.core.formats.tables.series.counted import row_times, settle_intervals
from trunkline.core.formats.tables.table import Table
from trunkline.core.formats.tables.units.amounts import Amounts
from trunkline.core.routing.metrics import capacity_today
from trunkline.core.support.text import amount, counted

_MOST_NAMED = 5
_OTHER_UNIT = 3.0  # times its link's capacity, which no typical counter is


class _Way(NamedTuple):
    """A link by its position, from site `a` to site `b`."""

    link: int
    a: int
    b: int


def add_counters(table: Table, links: LinkList, aliases: Aliases | None) -> None:
    """Each way gets its peak. Where both its ends measured it, that is the mean of their peaks."""
    settle_intervals(table)
    peaks = _peaks(table, links, aliases)
    _note_ends_that_differ(table, peaks, links)
    loads = {way: fmean(by_end) for way, by_end in peaks.items()}
    _check_against_capacity(table, loads, links)
    for way, load in loads.items():
        link = links.links[way.link]
        links.links[way.link] = (
            replace(link, measured_load=load)
            if way.a == link.a
            else replace(link, measured_reverse_load=load)
        )


def _peaks(table: Table, links: LinkList, aliases: Aliases | None) -> dict[_Way, list[float]]:
    """For each way, its peak by each of the ends that measured it."""
    records, samples = Records(table), defaultdict[tuple[_Way, str], dict[object, float]](dict)
    sources, targets = records.ends(links.sites, _sites_of(table, links, aliases))
    names, times = records.values("link"), row_times(table)
    in_service = _in_service(links)
    for column in ("traffic", "reverse_traffic"):
        rows = zip(sources, targets, names, times, _loads(records, column), strict=True)
        for index, (a, b, name, time, load) in enumerate(rows):
            if load is None or records.is_faulty(index) or None in (a, b):
                continue
            a, b = (a, b) if column == "traffic" else (b, a)
            try:
                way = _Way(_link_for(links, in_service[a, b], a, b, name), a, b)
            except InputError as error:
                if load:  # a port that is down counts nothing
                    records.fault(index, str(error))
                continue
            if time in samples[way, column]:
                records.fault(
                    index,
                    f"{_named(way, links)} is listed twice. Give samples a 'time' column, and "
                    "parallel links a 'link' column; add up the members of a bundle",
                )
            samples[way, column][time] = load
    records.sound()
    if any(len(by_time) > 1 for by_time in samples.values()):
        table.note(f"rows are samples by '{table.heading('time')}'; each counter's peak is taken.")
    peaks = defaultdict(list)
    for (way, _), by_time in samples.items():
        peaks[way].append(max(by_time.values()))
    return peaks


def _sites_of(table: Table, links: LinkList, aliases: Aliases | None) -> list[list[str | None]]:
    """The sites at each row's ends, where those are routers. A link within a site has none."""
    if aliases is None:
        return []
    known = {name_key(site.name) for site in links.sites.sites}
    sources, targets = (
        [name if name_key(name) in known else aliases.site_of(name) or name for name in names]
        for names in (table.texts("from"), table.texts("to"))
    )
    is_inner = [
        bool(a) and name_key(a) == name_key(b) for a, b in zip(sources, targets, strict=True)
    ]
    if any(is_inner):
        table.note(f"left out, as within one site: {counted(sum(is_inner), 'row')}.")
    return [
        [None if inner else name for name, inner in zip(names, is_inner, strict=True)]
        for names in (sources, targets)
    ]


def _loads(records: Records, name: str) -> list[float | None]:
    """A blank is a reading that was missed, and so is a poller's NaN."""
    table = records.table
    if name not in table.columns:
        return [None] * records.count
    column = replace(table.kind[name], required=False)
    texts = ["" if text.casefold() in ("nan", "-nan") else text for text in table.texts(name)]
    return records.each(texts, partial(table.reader.value, column))


def _in_service(links: LinkList) -> dict[tuple[int, int], list[int]]:
    """The links that carry traffic from one site to another."""
    found = defaultdict(list)
    for index, link in enumerate(links.links):
        if capacity_today(link) and link.allowed:
            found[link.a, link.b].append(index)
            if not links.directed:
                found[link.b, link.a].append(index)
    return found


def _link_for(links: LinkList, found: list[int], a: int, b: int, name: str) -> int:
    if len(found) == 1:
        return found[0]
    if not found:
        source, target = (links.sites.sites[end].name for end in (a, b))
        raise InputError(
            f"no link in service leads from '{source}' to '{target}'. Counters are the loads of "
            "links that have installed capacity or circuits in service"
        )
    for index in (index for index in found if links.links[index].id == name):
        return index
    raise InputError(f"these links are parallel; give {links.ids(found, 'or')} in a 'link' column")


def _named(way: _Way, links: LinkList) -> str:
    return f"{links.sites.sites[way.a].name} to {links.sites.sites[way.b].name}"


def _note_ends_that_differ(table: Table, peaks: dict[_Way, list[float]], links: LinkList) -> None:
    mean = fmean([max(by_end) for by_end in peaks.values()] or [0])
    found = [
        f"{_named(way, links)} ({amount(by_end[0])} out, {amount(by_end[-1])} in)"
        for way, by_end in peaks.items()
        if disagree(by_end[0], by_end[-1], mean)
    ]
    if found:
        table.note(
            f"the two ends contradict each other for {counted(len(found), 'counter')}, and the "
            f"mean is taken: {'; '.join(found[:_MOST_NAMED])}."
        )


def _check_against_capacity(table: Table, loads: dict[_Way, float], links: LinkList) -> None:
    uses = {
        way: load / capacity_today(links.links[way.link]) for way, load in loads.items() if load
    }
    if uses and (usual := median(uses.values())) > _OTHER_UNIT:
        table.reading.fault(
            table.place,
            f"a typical counter is {amount(usual)} times its link's capacity. Counters must be "
            f"rates; give their unit with {Amounts(table, 'traffic').flag}=UNIT, or the "
            "capacities' unit in their heading",
        )
    elif over := [_named(way, links) for way, use in uses.items() if use > 1]:
        table.note(f"above its link's capacity: {'; '.join(over[:_MOST_NAMED])}.")
