"""Numbers and names as people read them."""

import difflib
import unicodedata
from collections.abc import Iterable


def amount(value: float) -> str:
    """A cost, load or distance: no exponent, and no more decimals than matter."""
    if 0 < abs(value) < 1:
        return f"{value:.3g}" if abs(value) >= 1e-4 else f"{value:.1e}"
    return f"{value:.2f}".rstrip("0").rstrip(".") if value else "0"


def percent(fraction: float, decimals: int = 1) -> str:
    """A fraction as a percentage."""
    return f"{100 * fraction:.{decimals}f} %"


def plain(value: float) -> int | float:
    """A whole number as an int, so that files show 72 and not 72.0."""
    return int(value) if float(value).is_integer() and abs(value) < 2**53 else float(value)


def counted(count: int, noun: str) -> str:
    """Such as "1 site" or "7 sites"."""
    return f"{count} {noun}{'' if count == 1 else 's'}"


def printable(text: str) -> str:
    """`text` with control and direction characters spelled out, so that it cannot act."""
    if text.isprintable():
        return text
    hidden = ("Cc", "Cf", "Cs", "Zl", "Zp")
    return "".join(ascii(c)[1:-1] if unicodedata.category(c) in hidden else c for c in text)


def nearest(name: str, known: Iterable[str]) -> str:
    """A hint such as "; did you mean 'Lyon'?", or nothing if no name is close."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    close = difflib.get_close_matches(name.casefold()[:200], by_folded, n=1, cutoff=0.3)
    return f"; did you mean '{by_folded[close[0]]}'?" if close else ""
