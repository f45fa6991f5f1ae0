"""Series that are named for their two sites, as in `Ash -> Elm`, made into a list of pairs."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache, partial
from itertools import chain

from trunkline.core.formats.tables.cells.quantities import read_unit
from trunkline.core.formats.tables.cells.times import is_deadline, is_time, is_time_heading
from trunkline.core.formats.tables.cells.volumes import volume_in
from trunkline.core.formats.tables.layout.samples import WIDEST, cells_below, mostly
from trunkline.core.formats.tables.sheet import BATCH, FIRST_ROWS, Batch, Rows, Sheet
from trunkline.core.formats.tables.vocabulary import A_SUMMARY, THE_REST, phrase

_HEADER_SEARCH = 30
_ARROW = re.compile(r"\s*(?:<?[-=]+>|[\u2192\u21d2\u2194\u27f6]|(?P<back><-+|\u2190)|>>?)\s*")
_WORD = re.compile(r"(?i) (?:to|-|\u2013) ")
_LAST = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]$|:? +(\S+)$")


@lru_cache(maxsize=8192)
def _taken_apart(name: str) -> tuple[str, str, str] | None:
    """A series' two sites, and any unit after them."""
    unit = ""
    if (last := _LAST.search(name[:300])) and _is_unit(text := last[1] or last[2] or ""):
        name, unit = name[: last.start()], text
    elif _is_unit(first := name.partition(": ")[0]):
        name, unit = name.partition(": ")[2], first
    if THE_REST.fullmatch(phrase(name)):
        return name, name, unit
    marks = list(_ARROW.finditer(name)) or list(_WORD.finditer(name))
    if len(marks) != 1:
        return None
    near, far = name[: marks[0].start()].strip(), name[marks[0].end() :].strip()
    if marks[0].groupdict().get("back"):
        near, far = far, near
    return (near, far, unit) if near and far else None


def _is_unit(text: str) -> bool:
    unit = read_unit(text, "traffic")
    return len(text) > 1 and bool(volume_in(text) or (unit.speed and not unit.unknown))


def _is_series(name: str) -> bool:
    return _taken_apart(name) is not None and not THE_REST.fullmatch(phrase(name))


def as_pairs(sheet: Sheet, *, sure: bool) -> Sheet | None:
    """The sheet with columns `from` and `to`, if its series are its columns or its rows.

    Prices are listed by route too, so it must have times, or be `sure` to hold traffic.
    """
    for header, (_, row) in enumerate(sheet.rows[:_HEADER_SEARCH]):
        below = [cells_below(sheet, header, at) for at in range(min(len(row), WIDEST))]
        named = [at for at, cells in enumerate(below) if mostly(_is_series, _but_the_rest(cells))]
        times = [
            at
            for at, cells in enumerate(below)
            if is_time_heading(row[at]) or (mostly(is_time, cells) and not is_deadline(row[at]))
        ]
        if times and not named and any(map(_is_series, row)):
            return _from_columns(sheet, header, times)
        is_timed = bool(times) or sum(map(is_time, row)) > 1
        has_headings = len(set(row) - {""}) > 1 and not any(map(_is_series, row))
        for at in named if has_headings else ():
            if (sure and is_timed) or (any(map(_ARROW.search, below[at])) and (sure or is_timed)):
                return _from_rows(sheet, header, at)
    return None


def _but_the_rest(names: list[str]) -> list[str]:
    return [name for name in names if not THE_REST.fullmatch(phrase(name))]


def _from_rows(sheet: Sheet, header: int, at: int) -> Sheet:
    """A series' name stays in its column as `from`, and `to` is added after the last column."""
    number, row = sheet.rows[header]
    width, body = len(row), sheet.rows[header + 1 :]
    names = {cells[at] for _, cells in body if at < len(cells)}
    has_units = any(found[2] for found in map(_taken_apart, names) if found)

    def split(rows: Rows) -> Rows:
        made = []
        for number, cells in rows:
            own = cells[:width] + [""] * (width - len(cells))
            own[at], far, unit = _taken_apart(own[at]) or (own[at], "", "")
            made.append((number, [*own, *[unit] * has_units, far, *cells[width:]]))
        return made

    headings = [*row[:at], "from", *row[at + 1 :], *["unit"] * has_units, "to"]
    top = [*sheet.rows[:header], (number, headings)]
    more = partial(_each_batch, split, sheet.more) if sheet.more else None
    return replace(sheet, rows=top + split(body), more=more)


def _each_batch(
    change: Callable[[Rows], Rows], more: Callable[[], Iterator[Batch]]
) -> Iterator[Batch]:
    return (Batch(change(rows), done) for rows, done in more())


def _from_columns(sheet: Sheet, header: int, times: list[int]) -> Sheet:
    """A row for each cell of a series. Other columns keep their headings, and are not used."""
    number, row = sheet.rows[header]
    series = {at: found for at, name in enumerate(row) if (found := _taken_apart(name))}
    body = sheet.rows[header + 1 :]
    under = {at: cells[at] for _, cells in body[:1] for at in series if at < len(cells)}
    if under and all(_is_unit(cell) and not re.match(r"[\d.]", cell) for cell in under.values()):
        series |= {at: (*series[at][:2], unit) for at, unit in under.items()}
        body = body[1:]
    units = {unit for _, _, unit in series.values()}
    shared = min(units) if len(units) == 1 else ""
    labels = {at: [a, b, *[unit] * (len(units) > 1)] for at, (a, b, unit) in series.items()}
    others = [f"the column {name}" for at, name in enumerate(row) if at not in (*series, *times)]
    headings = [*(row[at] or "time" for at in times), "from", "to"]
    headings += [f"traffic ({shared})" if shared else "traffic", *["unit"] * (len(units) > 1)]

    def unfolded(rows: Rows) -> Rows:
        made: Rows = []
        for number, cells in rows:
            when = [cells[at] if at < len(cells) else "" for at in times]
            if cells == row or _is_summary(when):
                continue
            extra = [""] * len(others) + cells[len(row) :] if any(cells[len(row) :]) else []
            cells = cells + [""] * (len(row) - len(cells))
            made += (
                (number, [*when, a, b, cells[at], *unit, *extra])
                for at, (a, b, *unit) in labels.items()
            )
        return made

    held, size = (max(rows // len(series), 1) for rows in (FIRST_ROWS, BATCH))

    def more() -> Iterator[Batch]:
        for rows, done in chain([(body[held:], 0.0)], sheet.more() if sheet.more else ()):
            for start in range(0, len(rows), size):
                share = done if sheet.more else min((start + size) / len(rows), 1.0)
                yield Batch(unfolded(rows[start : start + size]), share)

    top = [*sheet.rows[:header], (number, headings + others)]
    is_long = sheet.more or len(body) > held
    return replace(sheet, rows=top + unfolded(body[:held]), more=more if is_long else None)


def _is_summary(when: list[str]) -> bool:
    """Whether a row has a word such as "Average" in place of its time."""
    return bool(A_SUMMARY.match(phrase(" ".join(when))))
