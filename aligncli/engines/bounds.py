"""Cheap gap costs that lie below a tabulated one, for bound and prune."""

import math
import operator
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from aligncli.scheme.integers import IntegerCosts

Line = tuple[int, int]  # open and extend


class Bound(NamedTuple):
    """No alignment scores more under the true costs, times `scale`, than under these."""

    scale: Fraction
    matrix: list[list[int]]
    pieces: list[Line]
    error: float  # how far below the truth a typical gap's cost is, in true units


def lower_bound(costs: IntegerCosts, most_pieces: int, room: float) -> Bound:
    """Costs of at most `most_pieces` affine pieces, scaled so that the dearest opening is about `room`.

    Each piece lies below g on one stretch of lengths, so their minimum does everywhere. Scores are
    rounded up and costs down, in exact arithmetic.
    """
    table = costs.gaps
    counts = [most_pieces] if costs.concave else sorted({1, 2, most_pieces})
    fits = [[_fit(table, *stretch, costs.concave) for stretch in _stretches(len(table) - 1, count)] for count in counts]
    errors = [_error(table, [(fit.open, fit.extend) for fit in lines]) for lines in fits]
    best = next(lines for lines, error in zip(fits, errors, strict=True) if error <= 1.2 * min(errors))

    gain = max(map(max, costs.matrix))
    largest = max(gain, 1, *(float(fit.open + fit.extend) for fit in best))
    scale = Fraction(2) ** math.floor(math.log2(room * costs.unit / largest)) / costs.unit
    if costs.tolerance == 0 and scale > 1 and all(fit.extend.denominator == 1 for fit in best):
        scale = Fraction(1)  # exact as it is, and small numbers get narrower lanes

    up, down = scale.numerator, scale.denominator
    pieces = [_rounded_down(table, fit, up, down) for fit in best]
    lowest = -4 * math.ceil(room)  # raising a score keeps the bound, and keeps it in range
    matrix = [[max(-(-score * up // down), lowest) for score in row] for row in costs.matrix]
    return Bound(scale, matrix, pieces, _error(table, [(o / scale, e / scale) for o, e in pieces]))


class _Fit(NamedTuple):
    first: int
    last: int
    open: Fraction
    extend: Fraction


def _stretches(longest: int, count: int) -> list[tuple[int, int]]:
    """Short gaps are the most common, so each stretch is a larger multiple of the one before."""
    corners = [1]
    for step in range(1, count + 1):
        corners.append(min(longest, max(corners[-1] + 1, round(longest ** ((step / count) ** 1.4)))))
    return [(first, last) for first, last in pairwise(corners) if first < last] or [(1, 1)]


def _fit(table: Sequence[int], first: int, last: int, concave: bool) -> _Fit:
    """The line below g on a stretch that is highest at a typical length, with no negative part."""
    corners = sorted({first, last}) if concave else _lower_hull(table, first, last)
    typical = math.log((last + 0.5) / (first - 0.5)) / (1 / (first - 0.5) - 1 / (last + 0.5))
    slope = Fraction(0)
    for left, right in pairwise(corners):
        slope = Fraction(table[right] - table[left], right - left)
        if right >= typical:
            break
    cheapest_rate = min(corners, key=lambda k: table[k] / k)
    slope = max(Fraction(0), min(slope, Fraction(table[cheapest_rate], cheapest_rate)))
    touching = min(corners, key=lambda k: table[k] * slope.denominator - slope.numerator * k)
    return _Fit(first, last, max(Fraction(0), table[touching] - slope * touching), slope)


def _lower_hull(table: Sequence[int], first: int, last: int) -> list[int]:
    hull = [first]
    for k in range(first + 1, last + 1):
        while len(hull) > 1:
            before, middle = hull[-2], hull[-1]
            if (table[middle] - table[before]) * (k - before) < (table[k] - table[before]) * (middle - before):
                break
            hull.pop()
        hull.append(k)
    return hull


def _rounded_down(table: Sequence[int], fit: _Fit, up: int, down: int) -> Line:
    """The fit in the bound's units, checked against g at every length of its stretch."""
    costs = table[fit.first : fit.last + 1]
    scaled = costs if up == 1 else [cost * up for cost in costs]
    extend = math.floor(fit.extend * up / down)
    while extend > 0:
        step = extend * down
        opening = min(map(operator.sub, scaled, range(step * fit.first, step * fit.last + 1, step))) // down
        if opening >= 0:
            return opening, extend
        extend -= 1
    return min(scaled) // down, 0


def _error(table: Sequence[int], pieces: Sequence[tuple[Fraction, Fraction]]) -> float:
    lines = [(float(opening), float(extend)) for opening, extend in pieces]
    lengths = {min(round(1.4**step), len(table) - 1) for step in range(24)}
    shortfall = sum(min(table[k] - min(o + e * k for o, e in lines), 10 * table[1]) / k for k in lengths)
    return max(shortfall, 0) / sum(1 / k for k in lengths)
