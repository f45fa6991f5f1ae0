"""Getting text out of users' files, and collecting what is wrong with them."""

import codecs
import math
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from trunkline.core.errors import InputError
from trunkline.core.formats.options import ReadOptions
from trunkline.core.problem import MOST_SITES

MOST_BYTES = 256 * 2**20
MOST_DEPTH = 100
SCREENFUL = 20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


Watcher = Callable[[str, float], object]
"""Is told what a long reading is doing, and the share of that which is done."""


@dataclass
class Reading:
    """One reading of a problem: the user's options, and the notes and faults that come up."""

    options: ReadOptions = field(default_factory=ReadOptions)
    notes: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    watcher: Watcher | None = None

    def tell(self, doing: str, done: float) -> None:
        """Say how far a long piece of work has come."""
        if self.watcher:
            self.watcher(doing, done)

    def note(self, text: str) -> None:
        """Tell the user something once."""
        if text not in self.notes:
            self.notes.append(text)

    def fault(self, place: str, text: str) -> None:
        """Record a fault and read on, unless the screen is already full of them."""
        if len(self.faults) >= SCREENFUL:
            raise InputError(*self.faults, "... and more; fix these first")
        if (message := f"{place}: {text}") not in self.faults:  # a table may be read twice
            self.faults.append(message)

    def at(self, place: str) -> "_At":
        """A block in which any InputError is recorded as a fault at `place`."""
        return _At((self, place))

    def stop_on_faults(self) -> None:
        """Raise all the faults so far, if there are any."""
        if self.faults:
            raise InputError(*self.faults)


class _At(tuple[Reading, str]):
    """Entered for every row, where a generator's context manager would double the time."""

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> bool:
        if not isinstance(error, InputError) or len(error.messages) > SCREENFUL:
            return False
        for message in error.messages:
            self[0].fault(self[1], message)
        return True


@contextmanager
def blaming(place: object) -> Iterator[None]:
    """Put `place` in front of the messages of any InputError raised in the block."""
    try:
        yield
    except InputError as error:
        raise InputError(*(f"{place}: {message}" for message in error.messages)) from None


def too_deep(place: str) -> InputError:
    """The error for brackets or elements within one another, past the limit."""
    return InputError(f"{place}: nested deeper than the limit of {MOST_DEPTH} levels")


def check_site_count(count: int, place: str = "") -> None:
    """Refuse more sites than a problem may have."""
    if count > MOST_SITES:
        raise InputError(f"{place}{': ' * bool(place)}more sites than the limit of {MOST_SITES:,}")


def read_bytes(path: Path) -> bytes:
    """The file's content, unless it is missing, unreadable or too large."""
    try:
        too_large = path.stat().st_size > MOST_BYTES
        with path.open("rb") as file:
            data = b"" if too_large else file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if too_large or len(data) > MOST_BYTES:
        raise InputError(f"{path}: larger than the limit of {MOST_BYTES // 2**20} MiB")
    return data


def decode(data: bytes, name: str, reading: Reading) -> str:
    """Text with plain line ends, from whichever encoding the file is in."""
    encoding = _marked_encoding(data) or reading.options.encoding
    encoding = encoding or _likely_encoding(data, name, reading)
    if encoding.startswith("utf-16") and len(data) % 2:
        data = data.removesuffix(b"\x1a")
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"{name}: unknown encoding '{encoding}'") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"{name}, line {line}: not {encoding} text; see --encoding") from None
    text = text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    text = text.rstrip("\n\x00").rstrip("\x1a")
    if "\x00" in text:
        line = text.count("\n", 0, text.index("\x00")) + 1
        raise InputError(
            f"{name}: not a text file, and not a workbook; line {line} has a zero byte"
        )
    if not text.strip():
        raise InputError(f"{name}: the file is empty")
    return text


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) / 8 and min(even, odd) < 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _likely_encoding(data: bytes, name: str, reading: Reading) -> str:
    if _decodes(data, "utf-8"):
        return "utf-8"
    if declared := _DECLARED.match(data):
        return declared[1].decode()
    lenient = data[:100_000].decode("utf-8", "replace")
    broken = lenient.count("\ufffd")
    if len(re.findall("[^\x00-\x7f]", lenient)) > 3 * broken > 0:
        return "utf-8"  # with a stray byte, which is better named than read as something else
    # Western words have an accent here and there. Whole words of high bytes are Cyrillic.
    words = re.findall(rb"[\xc0-\xff]+", data[:100_000])
    cyrillic = sum(map(len, words)) > 3 * len(words)
    pages = ("cp1251",) * cyrillic + ("cp1252", "cp1250", "latin-1")
    encoding = next(page for page in pages if _decodes(data, page))
    reading.note(f"{name} is not UTF-8: read as {encoding}. If names look wrong, give --encoding.")
    return encoding


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True


def strict_number(text: str, what: str, *, signed: bool = False) -> float:
    """A finite number written with a decimal point, not negative unless `signed`."""
    if not (_NUMBER.fullmatch(text) and math.isfinite(value := float(text))):
        raise InputError(f"{what} '{text[:40]}' is not a finite number")
    if value < 0 and not signed:
        raise InputError(f"{what} {text} is negative")
    return value + 0.0
