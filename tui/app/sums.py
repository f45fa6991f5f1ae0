"""Sums for the lesson, printed so that they come out the same on a calculator."""

import math
from collections.abc import Callable, Sequence
from typing import Self

from trunkline.core.support.text import grouped

_DECIMALS = range(2, 14)


def _places(value: float, decimals: int) -> int:
    """That many decimals, counted from its first digit if it is below 1."""
    return decimals + (max(-math.floor(math.log10(abs(value))), 0) if value else 0)


def _rounded(value: float, decimals: int = 2) -> float:
    return round(float(value), _places(value, decimals))


def _text(value: float, decimals: int = 2) -> str:
    text = grouped(value, _places(value, decimals))
    is_cents = decimals == 2 and abs(value) >= 1000  # as money is shown everywhere else
    return text.removesuffix(".00") if is_cents else text.rstrip("0").removesuffix(".")


class Pinned(float):
    """A figure that one line works out and another uses. Both print it with the same digits."""

    decimals: int

    def __new__(cls, value: float, decimals: int = 2) -> Self:
        pinned = super().__new__(cls, _rounded(value, decimals))
        pinned.decimals = decimals
        return pinned

    @property
    def text(self) -> str:
        """As it is printed."""
        return _text(self, self.decimals)


def pinned_for(value: float, uses: Sequence[Callable[[float], float]]) -> Pinned:
    """The value with as few digits as give each of its uses the right result."""
    for decimals in _DECIMALS:
        pinned = Pinned(value, decimals)
        if all(_rounded(use(pinned)) == _rounded(use(value)) for use in uses):
            break
    return pinned


def worked(
    pattern: str, calculate: Callable[..., float], *operands: float, decimals: int = 2
) -> str:
    """Such as "0.1234 x 672 = 82.92". The operands get the digits that the result needs."""
    exact = calculate(*operands)
    noise = 1e-12 * max(map(abs, operands), default=0.0)
    result = Pinned(exact if abs(exact) > noise else 0.0, decimals)
    for digits in _DECIMALS:
        printed = [each if isinstance(each, Pinned) else Pinned(each, digits) for each in operands]
        if _rounded(calculate(*printed), decimals) == result:
            break
    texts = (f"({each.text})" if each < 0 else each.text for each in printed)
    return f"{pattern.format(*texts)} = {result.text}"
