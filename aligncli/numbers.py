"""Converts scores between what users type, exact fractions, and what is printed."""

import math
import sys
from decimal import Decimal
from fractions import Fraction
from typing import Any

from aligncli import limits
from aligncli.errors import OptionError, quoted

Number = int | float

_INSTEAD_OF_INFINITY = {
    "--open": " To forbid gaps, give a cost that no score repays, such as --open 1000000.",
    "--extend": " To forbid gaps, give a cost that no score repays, such as --extend 1000000.",
    "--mismatch": " To forbid mismatches, give a score such as -1000000, or 1000000 under --distance.",
}

# What word processors and PDF files put for a minus sign: the sign itself, hyphens and dashes.
PLAIN_MINUS = str.maketrans(dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\u2015\u02d7\ufe63\uff0d", "-"))


class ThreeDigits(float):
    """A number that may be very small, and prints with three significant digits."""

    def __str__(self) -> str:
        return f"{self:.3g}"


def exact(value: Any) -> Fraction:
    """Return the fraction that a number was meant to be: 0.1 is a tenth, and the float 1/3 is a third.

    Raises ValueError, with a phrase that can follow the value in a message.
    """
    if type(value) is int and abs(value) <= limits.SCORE_MAGNITUDE:
        return Fraction(value)
    try:
        number = float(value.translate(PLAIN_MINUS) if isinstance(value, str) else value)
    except (TypeError, ValueError):
        number = math.nan
    except OverflowError:
        number = sys.float_info.max
    if math.isnan(number):
        raise ValueError("is not a number")
    if math.isinf(number):
        raise ValueError("is infinite")
    if abs(number) > limits.SCORE_MAGNITUDE:
        raise ValueError(f"is past the limit of {limits.SCORE_MAGNITUDE:,} for a score")
    if number.is_integer():
        return Fraction(int(number))
    simple = Fraction(number).limit_denominator(10**6)
    return simple if abs(simple - number) <= abs(number) * 1e-15 else Fraction(repr(number))


def plain(value: Fraction | float) -> Number:
    """Convert to an int if the value is whole, and otherwise to a float."""
    whole = int(value)
    return whole if whole == value else float(value)


def rounded(value: Fraction | float) -> Number:
    return value if isinstance(value, int) else plain(round(float(value), 6))


def show(value: Fraction | float) -> str:
    """Format a number with at most six decimals, no trailing zeros and no exponent."""
    number = rounded(value)
    return str(number) if isinstance(number, int) else f"{number:.6f}".rstrip("0")


def in_full(number: int) -> str:
    """Format an integer with every digit, even past the length at which `str` gives up."""
    return str(number) if number.bit_length() < 2000 else format(Decimal(number), "f")


def read_number(option: str, value: object) -> Fraction:
    try:
        return exact(value)
    except ValueError as problem:
        hint = " Write decimals with a point." if "," in str(value) else ""
        if "infinite" in str(problem):
            hint = _INSTEAD_OF_INFINITY.get(option, "")
        raise OptionError(f"{option}: {quoted(str(value))} {problem}.{hint}") from None
