"""Numbers and names as people read them."""

import difflib
import math
import unicodedata
from collections.abc import Iterable, Sequence


def amount(value: float) -> str:
    """A cost, load or distance: no exponent, and no more decimals than matter."""
    if 0 < abs(value) < 1:
        return f"{value:.3g}" if abs(value) >= 1e-4 else f"{value:.1e}"
    text = f"{value + 0.0:.2f}".removesuffix(".00")
    return text.removesuffix("0") if "." in text and abs(value) < 1000 else text


def grouped(value: float, decimals: int | None = None) -> str:
    """An amount with thousands separators, for screens and pages: "10,242.92" or "13,880"."""
    if decimals is not None:
        return f"{round(value, decimals) + 0.0:,.{decimals}f}"
    if abs(round(value, 2)) < 1000:
        return amount(value)
    return f"{value:,.2f}".removesuffix(".00")


def rounded_down(value: float, decimals: int | None = None) -> float:
    """An amount that is not negative, cut to those decimals or else to what `amount` shows."""
    if decimals is None:
        digits = 3 if value >= 1e-4 else 2
        decimals = digits - 1 - math.floor(math.log10(value)) if 0 < value < 1 else 2
    nearest = round(value, decimals)
    is_above = nearest > value and not math.isclose(nearest, value, rel_tol=1e-14)
    return round(nearest - 10.0**-decimals * is_above, decimals)


def percent(fraction: float, decimals: int = 1) -> str:
    """A fraction as a percentage."""
    return f"{100 * fraction:.{decimals}f} %"


def plain(value: float) -> int | float:
    """A whole number as an int, so that files show 72 and not 72.0."""
    return int(value) if float(value).is_integer() and abs(value) < 2**53 else float(value)


def counted(count: int, noun: str) -> str:
    """Such as "1 site" or "7 sites"."""
    return f"{count} {noun}{'' if count == 1 else 's'}"


def series(words: Sequence[str], last: str = "and") -> str:
    """Such as "red, green and blue"."""
    return f" {last} ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def printable(text: str) -> str:
    """`text` with control and direction characters spelled out, so that it cannot act."""
    if text.isprintable():
        return text
    hidden = ("Cc", "Cf", "Cs", "Zl", "Zp")
    return "".join(ascii(c)[1:-1] if unicodedata.category(c) in hidden else c for c in text)


def nearest(name: str, known: Iterable[str]) -> str:
    """A hint such as "; did you mean 'Lyon'?", or nothing if no name is close."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    close = difflib.get_close_matches(name.casefold()[:200], by_folded, n=1, cutoff=0.4)
    return f"; did you mean '{by_folded[close[0]]}'?" if close else ""


def short(value: float) -> str:
    """Three digits and a suffix, such as "2.75M", for the axis of a plot."""
    value = float(f"{value:.3g}")
    for size, suffix in ((1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")):
        if abs(value) >= size:
            return f"{value / size:.3g}{suffix}"
    return f"{value:.3g}"


def duration(seconds: float) -> str:
    """Such as "40 s" or "3 min 05 s"."""
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes} min {rest:02} s" if minutes else f"{rest} s"
