"""Sums for the lesson, printed so that they come out the same on a calculator."""

import math
from collections.abc import Callable

import numpy as np


def _rounded(value: float, decimals: int) -> str:
    """With that many decimals, counted from its first digit if it is below 1."""
    zeros = max(-math.floor(math.log10(abs(value))), 0) if value else 0
    text = np.format_float_positional(value + 0.0, decimals + zeros, unique=False, trim="-")
    return text.removesuffix(".")


def worked(pattern: str, calculate: Callable[..., float], *operands: float) -> str:
    """Such as "0.1234 x 672 = 82.92". The operands get the digits that the result needs."""
    exact = calculate(*operands)
    noise = 1e-12 * max(map(abs, operands), default=0.0)
    result = _rounded(exact if abs(exact) > noise else 0.0, 2)
    for decimals in range(2, 14):
        texts = [_rounded(operand, decimals) for operand in operands]
        if _rounded(calculate(*map(float, texts)), 2) == result:
            break
    sum_ = pattern.format(*(f"({text})" if text[0] == "-" else text for text in texts))
    return f"{sum_} = {result}"
