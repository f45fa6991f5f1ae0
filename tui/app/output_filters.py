"""Filters on all that the app draws: no control characters, and if need be only ASCII."""

import re
import unicodedata
from functools import lru_cache

from rich.cells import cell_len
from rich.segment import Segment
from textual.color import Color
from textual.filter import LineFilter

_STAND_INS = {
    "-": "─━═╌▔▁▀▄╸╺╴╶\u2013\u2014\u2212",
    "|": "│┃║▏▕▎▊▌▐",
    "#": "█▉",
    " ": "▂▃▅▆▇▋▍\u00a0",
    ".": "·",
    "~": "…",  # a full stop would read as part of the name or the number
    "x": "\u00d7",
    "<": "←◀",
    ">": "→▶❯⏎",  # noqa: RUF001
    "^": "↑▲⬆",
    "v": "↓▼",
    "*": "•●",
    "o": "ø",
    "l": "ł",
    "s": "ß",
}
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_TABLE = {char: plain for plain, chars in _STAND_INS.items() for char in chars}


@lru_cache(maxsize=4096)
def _plain(char: str) -> str:
    if char in _TABLE:
        return _TABLE[char]
    if "\u2500" <= char <= "\u259f":  # corners and the other box and block characters
        return "+"
    base = unicodedata.normalize("NFKD", char)[0]
    return (base if base.isascii() else "?").ljust(2)[: cell_len(char)]


class AsciiOnly(LineFilter):
    """Replaces each other character by a look-alike of the same width."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [
            s
            if s.text.isascii()
            else s._replace(text="".join(c if c.isascii() else _plain(c) for c in s.text))
            for s in segments
        ]


class NoControls(LineFilter):
    """Drops control characters, for the text that library widgets show, such as file names."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [
            s if s.text.isprintable() else s._replace(text=_CONTROLS.sub("", s.text))
            for s in segments
        ]
