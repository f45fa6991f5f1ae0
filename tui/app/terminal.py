"""What the terminal can show."""

import locale
import os
import sys

_OLD_TERMINALS = ("vt", "ansi", "dumb")


def is_utf8() -> bool:
    """Whether the terminal takes UTF-8.

    Python turns its own UTF-8 mode on in the C locale, so its streams cannot be asked.
    """
    if os.environ.get("TERM", "").startswith(_OLD_TERMINALS):
        return False
    if sys.platform == "win32":
        return True
    chosen = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_CTYPE", "LANG"))), "")
    if (
        sys.flags.utf8_mode
        and os.environ.get("LANG") in ("C", "POSIX")
        and not os.environ.get("LC_ALL")
    ):
        return False  # Python has put its own LC_CTYPE over the user's C locale
    return "utf8" in (chosen + locale.getencoding()).lower().replace("-", "")


def has_braille() -> bool:
    """Whether Braille patterns are likely to be in the font. The Linux console has none."""
    return is_utf8() and os.environ.get("TERM") != "linux"


def has_few_colours() -> bool:
    """Whether to keep to the terminal's own 16 colours."""
    many = (
        "256" in os.environ.get("TERM", "")
        or os.environ.get("COLORTERM")
        or sys.platform == "win32"
    )
    return bool(os.environ.get("NO_COLOR")) or not many
