"""Reading a file with the choices that are saved beside it, and telling when they do not fit."""

import os
import shlex
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from trunkline.core.errors import InputError
from trunkline.core.formats.choices_file import (
    PATHS,
    SAVED,
    Choices,
    find_choices,
    own_path,
    patterns_in,
    read_choices,
)
from trunkline.core.formats.options import SEPARATE_TABLES, PathLike, ReadOptions
from trunkline.core.formats.tables.layout.choices import is_called
from trunkline.core.formats.tables.problem_in import Draft, IncompleteError

_WAY_OUT = "Mend or delete that file, or leave it aside with --no-choices"
_NOTHING = ReadOptions()


def saved_for(source: PathLike, given: ReadOptions) -> Choices | None:
    """The saved choices for a file or folder, but for those that the `given` ones overrule."""
    if given.no_choices or (path := find_choices(Path(source))) is None:
        return None
    saved = read_choices(path)
    kept = _not_overruled(saved.options, given)
    chosen = (kept.columns.keys() | kept.units.keys()) - given.columns.keys()
    headings = {key: heading for key, heading in saved.headings.items() if key in chosen}
    return replace(saved, options=kept, headings=headings)


def spelt_out(source: PathLike, given: ReadOptions) -> ReadOptions:
    """Options that read a file as the given ones do, but need no choices file, sound or not."""
    try:
        saved = saved_for(source, given)
    except InputError:
        return replace(given, no_choices=True)
    return replace(_joined(saved.options, given), no_choices=True) if saved else given


def without_choices(options: ReadOptions) -> ReadOptions:
    """Only those of the options that belong to one run."""
    return replace(options, **{name: getattr(_NOTHING, name) for name in SAVED})


def _not_overruled(saved: ReadOptions, given: ReadOptions) -> ReadOptions:
    kept: dict[str, Any] = {}
    for name in SAVED:
        old, new = getattr(saved, name), getattr(given, name)
        if isinstance(old, Mapping):
            kept[name] = {key: value for key, value in old.items() if key not in new}
        elif isinstance(old, tuple):
            kept[name] = tuple(item for item in old if item not in new)
        elif new == getattr(_NOTHING, name):
            kept[name] = old
    replaced = _replaced_tables(saved, given)
    if "demands" in replaced:
        kept |= {"demands": None, "gravity": None, "percentile": None}
    for name in ("tables", "columns", "units"):
        kept[name] = {k: v for k, v in kept[name].items() if k.split(".")[0] not in replaced}
    return _without_contradictions(ReadOptions(**kept), given)


def _replaced_tables(saved: ReadOptions, given: ReadOptions) -> set[str]:
    """The tables that now come from elsewhere, so that what was chosen for them is void."""
    sources = {name: name for name in SEPARATE_TABLES} | {
        "gravity": "demands",
        "tariff": "circuits",
    }
    return {
        table
        for name, table in sources.items()
        if (new := getattr(given, name)) is not None
        and os.path.realpath(str(new)) != os.path.realpath(str(getattr(saved, name)))
    }


def _without_contradictions(saved: ReadOptions, given: ReadOptions) -> ReadOptions:
    """A sheet or a heading has one use: a table or a column, or none if it is ignored."""

    def taken(options: ReadOptions, sheet_or_heading: str) -> bool:
        word = sheet_or_heading.casefold()
        used = {text.casefold() for text in options.tables.values()}
        headings = (f".{text.casefold()}" for text in options.columns.values() if text)
        return word in used or word.endswith(tuple(headings))

    def is_ignored(**choice: Any) -> bool:
        return any(taken(ReadOptions(**choice), text) for text in given.ignore)

    return replace(
        saved,
        ignore=tuple(text for text in saved.ignore if not taken(given, text)),
        tables={
            role: sheet
            for role, sheet in saved.tables.items()
            if not (taken(given, sheet) or is_ignored(tables={role: sheet}))
        },
        columns={k: v for k, v in saved.columns.items() if not is_ignored(columns={k: v})},
    )


def _joined(saved: ReadOptions, given: ReadOptions) -> ReadOptions:
    joined: dict[str, Any] = {}
    for name in SAVED:
        old, new = getattr(saved, name), getattr(given, name)
        if isinstance(old, Mapping):
            joined[name] = {**old, **new}
        elif isinstance(old, tuple):
            joined[name] = (*old, *new)
        elif old != getattr(_NOTHING, name):
            joined[name] = old
    return replace(given, **joined)


def files_read(source: PathLike, given: ReadOptions) -> list[Path]:
    """The other files that the saved choices bring in, which no output may replace."""
    try:
        saved = saved_for(source, given)
    except InputError:  # reading the source says what is wrong
        return []
    named = (getattr(saved.options, name) for name in PATHS if saved)
    return [Path(path) for path in named if path and os.path.exists(path)]


@contextmanager
def saved_choices(draft: Draft) -> Iterator[str]:
    """A block that reads the draft's file with its saved choices. It gets the note of that."""
    reading = draft.reading
    try:
        saved = saved_for(draft.place, reading.options)
    except InputError as error:
        raise InputError(*error.messages[:-1], f"{error.messages[-1]}. {_WAY_OUT}") from None
    if saved is None or not (flags := shlex.join(saved.options.arguments())):
        yield ""
        return
    reading.options = _joined(saved.options, reading.options)
    reading.note(note := f"Read with the choices saved in {saved.path}: {flags}")
    try:
        yield note
    except IncompleteError:
        _check_fit(saved, draft)
        raise
    except InputError as error:
        used = f"{saved.path}: its choices were used, and may no longer fit: {flags}. {_WAY_OUT}"
        raise InputError(*error.messages, used) from None
    _check_fit(saved, draft)


def _check_fit(saved: Choices, draft: Draft) -> None:
    """A column's number or a unit fits any column, so see that they meet the same one as before."""
    now = choices_in(draft)
    faults = [
        f"{key} was chosen under the heading '{was}', which is now '{now.headings[key]}'"
        for key, was in saved.headings.items()
        if now.headings.get(key, was).casefold() != was.casefold()
    ]
    if saved.made_for and saved.made_for != now.made_for:
        faults = [f"made for a {saved.made_for}, but {draft.place} is a {now.made_for}"]
    if faults:
        raise InputError(*(f"{saved.path}: {fault}. {_WAY_OUT}" for fault in faults))


def choices_in(draft: Draft) -> Choices:
    """The choices that a draft was read with, as they would be saved."""
    source, options = Path(draft.place), draft.reading.options
    path = own_path(source)
    with suppress(InputError):  # several neighbours claim it, so it needs a file of its own
        path = find_choices(source) or path
    is_own = any(seen.sheet.saved for seen in draft.seen)
    made_for = draft.kind + " that Trunkline wrote" * is_own
    return Choices(path, options, made_for, _chosen_headings(draft), patterns_in(path))


def _chosen_headings(draft: Draft) -> dict[str, str]:
    """The headings over the columns that were chosen by number, or given a unit."""
    options, headings = draft.reading.options, {}
    numbered = (key for key, choice in options.columns.items() if choice.isdecimal())
    for key in (*numbered, *options.units):
        owner, _, column = key.rpartition(".")
        tables = (seen.table for seen in draft.seen if seen.table and column in seen.table.columns)
        found = [
            t.heading(column) for t in tables if owner == t.role or is_called(t.sheet.name, owner)
        ]
        if found:
            headings[key] = " | ".join(sorted(set(map(str, found))))
    return headings
