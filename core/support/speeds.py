"""The units of traffic, and how people spell them."""

import re

CHANNELS = "channels"
_PREFIXES = {"": 1.0, "k": 1e3, "M": 1e6, "G": 1e9, "T": 1e12}
SPEEDS = {f"{prefix}bit/s": size for prefix, size in _PREFIXES.items()}
SPEEDS |= {f"{prefix}B/s": 8 * size for prefix, size in _PREFIXES.items()} | {CHANNELS: 64e3}
"""Each unit in bit/s."""

SPEED_WORDS = {
    word: unit
    for unit, words in {
        CHANNELS: "channel channels ds0 ds0s ch timeslots",
        "kbit/s": "k",
        "Mbit/s": "m meg megs",
        "Gbit/s": "g ge gig gigs gige gbe",
        "Tbit/s": "t",
    }.items()
    for word in words.split()
}
SPEED_PATTERN = (
    r"(?P<prefix>kilo|mega|giga|tera|[kmgt])?[ -]?(?P<base>bits?|bytes?|b)"
    r"(?P<rate> ?(?:/|per|p) ?(?:second|sec|s)| s|s)?"
)


def matched_speed(match: re.Match[str]) -> str:
    """The usual name of what SPEED_PATTERN found, or the bare word if that is no speed."""
    prefix, base, rate = match["prefix"] or "", match["base"], match["rate"] or ""
    if not prefix and not (len(rate) > 1 or base.casefold().startswith("bit")):
        return match[0].strip(" -").casefold()
    # "MB/s" is bytes, but "MBPS" is only shouted.
    in_bytes = base.casefold().startswith("byte") or (base == "B" and not rate.isupper())
    if in_bytes and not rate:
        return "bytes"
    letter = next((known for known in _PREFIXES if known.lower() == prefix[:1].lower()), "")
    return f"{letter}{'B' if in_bytes else 'bit'}/s"


def bits_in(unit: str) -> float | None:
    """How many bit/s a unit such as "Mbps" is, or None if it is no speed."""
    match = re.fullmatch(SPEED_PATTERN, unit.strip(), re.I)
    name = matched_speed(match) if match else SPEED_WORDS.get(unit.strip().casefold(), "")
    return SPEEDS.get(name)
