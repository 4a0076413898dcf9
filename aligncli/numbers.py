"""Scores as users type them, as the engines need them, and as they are printed."""

import math
from decimal import Decimal
from fractions import Fraction
from typing import Any

from aligncli import limits

Number = int | float


def exact(value: Any) -> Fraction:
    """The number that was meant: 0.1 is a tenth, and the float 1/3 is a third.

    Raises ValueError, with a phrase that can follow the value in a message.
    """
    if type(value) is int and abs(value) <= limits.SCORE_MAGNITUDE:
        return Fraction(value)
    try:
        number = float(value.replace("\N{MINUS SIGN}", "-") if isinstance(value, str) else value)
    except (TypeError, ValueError):
        number = math.nan
    except OverflowError:
        number = math.inf
    if math.isnan(number):
        raise ValueError("is not a number")
    if abs(number) > limits.SCORE_MAGNITUDE:
        raise ValueError(f"is past the limit of {limits.SCORE_MAGNITUDE:,} for a score")
    if number.is_integer():
        return Fraction(int(number))
    simple = Fraction(number).limit_denominator(10**6)
    return simple if abs(simple - number) <= abs(number) * 1e-15 else Fraction(repr(number))


def plain(value: Fraction | float) -> Number:
    """An int if the value is whole, and otherwise a float."""
    whole = int(value)
    return whole if whole == value else float(value)


def rounded(value: Fraction | float) -> Number:
    return value if isinstance(value, int) else plain(round(float(value), 6))


def show(value: Fraction | float) -> str:
    """At most six decimals, with no trailing zeros and no exponent."""
    number = rounded(value)
    return str(number) if isinstance(number, int) else f"{number:.6f}".rstrip("0")


def in_full(number: int) -> str:
    """Every digit, even past the length at which `str` gives up."""
    return str(number) if number.bit_length() < 2000 else format(Decimal(number), "f")
