"""Numbers as people type them: decimal commas, thousands separators and currency signs."""

import re
from collections.abc import Iterable

from trunkline.core.errors import InputError
from trunkline.core.formats.source import strict_number

_CURRENCY = re.compile(r"^(-?)[$€£¥]\s*|\s*[$€£¥]$")
_SPACER = re.compile(r"(?<=\d)(?<!\d{4})[\s'\u2019](?=\d{3}(\D|$))")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_SIGNS = str.maketrans("\u2212\uff0e", "-.")
_OTHER = {".": ",", ",": "."}
_WRITTEN_WITH = {
    mark: re.compile(rf"[+-]?(\d*|[1-9]\d{{0,2}}(\{other}\d{{2,3}})*\{other}\d{{3}})(\{mark}\d*)?")
    for mark, other in _OTHER.items()
}


def _bare(text: str) -> str:
    if text.isascii() and text.replace(".", "").replace(",", "").isdigit():
        return text
    text = "".join(str(int(c)) if c.isdecimal() else c for c in text).translate(_SIGNS)
    return _SPACER.sub("", _CURRENCY.sub(r"\1", text)).strip()


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """The decimal marks that these numbers prove: "1,5" proves a comma, and "1,500" nothing."""
    marks = set()
    for text in texts:
        if "," in text or "." in text:
            digits, *exponent = re.split("[eE]", _bare(text))
            fitting = [mark for mark, form in _WRITTEN_WITH.items() if form.fullmatch(digits)]
            if exponent:  # which never comes with thousands
                fitting = [mark for mark in fitting if mark in digits]
            if len(fitting) == 1:
                marks.add(fitting[0])
    return marks


def is_ambiguous(text: str) -> bool:
    """Whether `text`, like "1,234", has two readings."""
    return bool(_EITHER.fullmatch(_bare(text)))


def read_number(text: str, what: str, mark: str | None, *, signed: bool = False) -> float:
    """The value of `text`. `mark` is the file's decimal mark, or None if it is not known."""
    if mark == "." and text.isascii() and text.replace(".", "", 1).isdigit():
        return strict_number(text, what)
    bare = _bare(text)
    if "," not in text and "." not in text:
        return strict_number(bare, what, signed=signed)
    if mark is None and is_ambiguous(bare):
        grouped, decimal = re.sub("[.,]", "", bare), float(bare.replace(",", "."))
        raise InputError(
            f"{what} '{text}' could be {grouped} or {decimal:g}; "
            "say which mark is the decimal one with --decimal point or --decimal comma"
        )
    own = decimal_marks([bare])
    if own and mark and mark not in own:
        raise InputError(f"{what} '{text}' does not have '{mark}' as its decimal mark")
    if not own and not is_ambiguous(bare):
        raise InputError(f"{what} '{text[:40]}' is not a finite number")
    mark = mark or own.pop()
    return strict_number(bare.replace(_OTHER[mark], "").replace(mark, "."), what, signed=signed)
