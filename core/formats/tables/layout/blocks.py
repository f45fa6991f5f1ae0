"""Cutting a sheet that holds several tables, one under another or side by side."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice, pairwise

from trunkline.core.columns import TABLES
from trunkline.core.formats.source import Reading
from trunkline.core.formats.tables.layout.finding import find_table, role_by_headings
from trunkline.core.formats.tables.layout.headers import (
    is_exactly_known,
    is_surely_a_heading,
    known_words,
    role_hinted,
    role_named,
)
from trunkline.core.formats.tables.parts.matrix import is_title
from trunkline.core.formats.tables.sheet import Rows, Sheet

_MOST_TRIES = 200
_TOP = 40
_DIGIT = re.compile(r"\d")


def split_sheet(sheet: Sheet) -> list[Sheet]:
    """Each table of `sheet` as a sheet of its own, named by its title."""
    if sheet.more:
        return [sheet]
    if sheet.saved and sheet.rows[-1][0] == len(sheet.rows) and all(sheet.rows[0][1]):
        return [sheet]  # no blank row or column has been put in, to set another table apart
    blocks = [b for part in _side_by_side(sheet) for b in _stacked(part)]
    if len(blocks) == 1:
        return [sheet]
    role = role_hinted(sheet.name)
    if role in TABLES and not any(role_hinted(block.name) == role for block in blocks):
        untitled = [n for n, block in enumerate(blocks) if not role_hinted(block.name)]
        fitting = [
            n for n in untitled if role_by_headings(replace(blocks[n], name=sheet.name)) == role
        ]
        for n in (fitting or untitled)[:1]:
            blocks[n] = replace(blocks[n], name=sheet.name)
    places = (f"{sheet.place} ({block.name or f'table {n}'})" for n, block in enumerate(blocks, 1))
    return [
        replace(block, name=block.name or f"table {n}", place=next(places))
        for n, block in enumerate(blocks, 1)
    ]


def _side_by_side(sheet: Sheet) -> list[Sheet]:
    """The parts between empty columns, if they are different tables."""
    filled = {at for _, cells in sheet.rows[:_TOP] for at, cell in enumerate(cells) if cell}
    starts = sorted(at for at in filled if at - 1 not in filled)
    if not 1 < len(starts) < 10:
        return [sheet]
    spans = list(pairwise([0, *starts[1:], None]))

    def part(rows: Rows, start: int | None, end: int | None) -> Sheet:
        rows = [(number, cells[start:end]) for number, cells in rows if any(cells[start:end])]
        return replace(sheet, name=_title(rows, 0), rows=rows)

    tops = [part(sheet.rows[:_TOP], *span) for span in spans]
    roles = {role_by_headings(top) or role_named(top.name) for top in tops} - {None}
    return [part(sheet.rows, *span) for span in spans] if len(roles) > 1 else [sheet]


def _title(rows: Rows, at: int) -> str:
    return next(filter(None, rows[at][1])) if at < len(rows) and is_title(rows[at][1]) else ""


def _stacked(sheet: Sheet) -> list[Sheet]:
    """The tables that each start after a blank row, or with a title that names them."""
    rows, starts, tries = sheet.rows, list[tuple[int, int, str]](), 0
    possible = _possible_starts(rows)
    if (first := list(islice(possible, 2))) == [0]:
        return [sheet]  # as most are, and there is no need to judge what its one table is
    for at in chain(first, possible):
        if not (starts and at <= starts[-1][1]):
            if (tries := tries + 1) > _MOST_TRIES:
                break
            start = _table_at(sheet, at)
            if start and not (starts and _continues(rows, starts[-1], start)):
                starts.append(start)
    if starts and sum(len(set(cells) - {""}) > 2 for _, cells in rows[: starts[0][0]]) > 1:
        starts.insert(0, (0, 0, _title(rows, 0)))  # a table whose headings are not known
    if len(starts) < 2:
        return [sheet]
    cuts = pairwise([0, *(at for at, _, _ in starts[1:]), len(rows)])
    return [
        replace(sheet, name=title, rows=rows[first:last])
        for (first, last), (_, _, title) in zip(cuts, starts, strict=True)
    ]


def _possible_starts(rows: Rows) -> Iterator[int]:
    """The rows that may be a table's title or header.

    Judging a loose heading is slow, so far down a row that looks like the one above is passed over.
    """
    above = None
    for at, (number, cells) in enumerate(rows):
        after_gap = at == 0 or number > rows[at - 1][0] + 1
        label = cells[0] or next(filter(None, cells))
        is_wide = len(cells) > 1 and cells[1] not in ("", label)
        look = after_gap, is_wide, bool(_DIGIT.search("".join(cells)))
        is_alike, above = look == above, look
        if is_alike and at > _MOST_TRIES and (_DIGIT.search(label) or not is_exactly_known(label)):
            continue
        if not is_wide:
            if after_gap or (is_title(cells) and role_hinted(label)):
                yield at
        elif (after_gap and not cells[0]) or (
            (after_gap or is_surely_a_heading(label)) and known_words(cells) > 1
        ):
            yield at


def _table_at(sheet: Sheet, at: int) -> tuple[int, int, str] | None:
    """If a table starts at this row: the row, its header's row and its title."""
    rows, header = sheet.rows, at
    while header < min(at + 4, len(rows) - 1) and _title(rows, header):
        header += 1
    titles = [_title(rows, row) for row in range(at, header)]
    title = next(filter(role_named, titles), "") or next(filter(role_hinted, titles[::-1]), "")
    end = next(
        (
            row
            for row in range(header + 2, min(header + _TOP, len(rows)))
            if rows[row][0] > rows[row - 1][0] + 1
            or role_named(_title(rows, row))
            or sum(map(is_surely_a_heading, rows[row][1][:10])) > 1
        ),
        header + _TOP,
    )
    if role_named(title) == "sites":
        listed = find_table(replace(sheet, rows=rows[at + 1 : end]), "sites", Reading())
        if listed and listed.header == 0:
            return at, at + 1, title
    role = role_by_headings(replace(sheet, name=title, rows=rows[header:end]))
    # Without its first row, a table that starts here is no table.
    starts_here = role and not role_by_headings(
        replace(sheet, name=title, rows=rows[header + 1 : end])
    )
    words = all(not cell[:1].isdigit() for cell in rows[header][1]) and not _title(rows, header)
    is_settings = role_hinted(title) == "about" and header < len(rows)
    if starts_here or (role_named(title) and words) or is_settings:
        return at, header, title or next(iter(titles), "")
    return None


def _continues(rows: Rows, before: tuple[int, int, str], start: tuple[int, int, str]) -> bool:
    """Whether a header only repeats the one before, as on a new page."""
    same_role = role_hinted(start[2]) in (None, role_hinted(before[2]))
    return rows[before[1]][1] == rows[start[1]][1] and same_role
