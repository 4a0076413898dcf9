"""Cheap gap costs that lie below a tabulated one, for bound and prune."""

import math
from array import array
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from aligncli import _core
from aligncli.scheme.compiled.integers import IntegerCosts

IntegerPiece = tuple[int, int]  # open and extend

_UNSEEN = 0.25  # of a gap


class Bound(NamedTuple):
    """No alignment scores more under the true costs, times `scale`, than under these."""

    scale: Fraction
    matrix: list[list[int]]
    pieces: list[IntegerPiece]  # none if each side has its own
    error: float  # how far below the truth a typical gap's cost is, in true units


def lower_bound(costs: IntegerCosts, most_pieces: int, room: int, seen: Sequence[int] = ()) -> Bound:
    """Costs of at most `most_pieces` affine pieces, scaled so that the kernels' differences stay within `room`.

    Each piece lies below g on one stretch of lengths, so their minimum does everywhere. Scores are
    rounded up and costs down, in exact arithmetic. A concave cost is followed most closely at the lengths `seen`.
    """
    table, scores = costs.gaps, set[int]().union(*costs.matrix)
    gain = max(1, *scores)
    longest = len(table) - 1
    sloped = longest
    if costs.concave:  # past the length at which the slope rounds to 0, more pieces would not help
        finest = (gain + 3 * table[1] + max(table[-1], table[1])) / room
        sloped = bisect_left(range(1, longest), True, key=lambda k: table[k + 1] - table[k] < finest / 4) + 1

    if seen and costs.concave and longest > 1:
        cuts = [_stretches_for(table, seen, most_pieces)]
    else:
        counts = [most_pieces] if costs.concave else sorted({1, 2, most_pieces})
        cuts = [_stretches(sloped, longest, count) for count in counts]
    fits = [
        [_fit(table, sorted(set(ends)) if costs.concave else _lower_hull(table, *ends)) for ends in stretches]
        for stretches in cuts
    ]
    best = fits[0]
    if len(fits) > 1:
        errors = [_error(table, [(fit.open, fit.extend) for fit in lines]) for lines in fits]
        best = next(lines for lines, error in zip(fits, errors, strict=True) if error <= 1.2 * min(errors))

    firsts = [fit.open + fit.extend for fit in best]
    steps = room * costs.unit / (gain + 2 * min(firsts) + max(firsts) + 2 * max(fit.extend for fit in best))
    whole = steps // 2 * 2  # even, so that scores in halves stay exact
    scale = (Fraction(whole) if whole else Fraction(2) ** math.floor(math.log2(steps))) / costs.unit
    if scale > 1:
        scale = Fraction(math.floor(scale))
    if costs.tolerance == 0 and scale > 1:  # it may be exact with less, and small numbers get narrower lanes
        scale = min(scale, Fraction(math.lcm(*(fit.extend.denominator for fit in best))))

    up, down = scale.numerator, scale.denominator
    pieces = [_rounded_down(table, fit, up, down) for fit in best]
    rounded = {score: max(-(-score * up // down), -room) for score in scores}
    matrix = [list(map(rounded.__getitem__, row)) for row in costs.matrix]
    return Bound(scale, matrix, pieces, _error(table, [(o / scale, e / scale) for o, e in pieces]))


def longest_gap(costs: IntegerCosts, bound: Bound, slack: int) -> int:
    """Every longer gap costs more than `slack`, in the bound's units, above what the bound charges for it."""
    opening, extend = min(bound.pieces, key=lambda piece: piece[1])  # no less than the least of the pieces
    return _core.last_within(costs.gaps, bound.scale.numerator, bound.scale.denominator, opening + slack, extend)


class _Fit(NamedTuple):
    first: int
    last: int
    open: Fraction
    extend: Fraction


def _stretches(sloped: int, longest: int, count: int) -> list[tuple[int, int]]:
    """Short gaps are the most common, so each stretch is a larger multiple of the one before."""
    corners = [1]
    for step in range(1, count):
        corners.append(min(longest, max(corners[-1] + 1, round(sloped ** ((step / count) ** 1.25)))))
    return [(first, last) for first, last in pairwise([*corners, longest]) if first < last] or [(1, 1)]


def _stretches_for(table: Sequence[int], seen: Sequence[int], count: int) -> list[tuple[int, int]]:
    """Those whose chords undercharge these gaps the least. Other lengths count a little, for the rivals' sake."""
    longest, weights = len(table) - 1, Counter[int](seen)
    corners = sorted({min(round(1.5**step), longest) for step in range(20)} | {longest})
    lengths = [(k, weights[k] + _UNSEEN * (k in corners)) for k in sorted({*weights, *corners}) if k < longest]

    @cache
    def shortfall(first: int, last: int) -> float:
        slope = (table[last] - table[first]) / (last - first)
        return sum(n * (table[k] - table[first] - slope * (k - first)) for k, n in lengths if first < k < last)

    best: dict[int, tuple[float, list[int]]] = {1: (0.0, [1])}  # the way to each corner
    for _ in range(count):
        best |= {
            last: min((lost + shortfall(k, last), [*way, last]) for k, (lost, way) in best.items() if k < last)
            for last in corners[1:]
        }
    return list(pairwise(best[longest][1]))


def _fit(table: Sequence[int], corners: Sequence[int]) -> _Fit:
    """The line below a stretch's lower hull that is highest at a typical length, with no negative part."""
    first, last = corners[0], corners[-1]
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


def _lower_hull(table: "array[int]", first: int, last: int) -> Sequence[int]:
    return memoryview(_core.lower_hull(table, first, last)).cast("i")


def _rounded_down(table: "array[int]", fit: _Fit, up: int, down: int) -> IntegerPiece:
    """The fit in the bound's units, checked against g at every length of its stretch."""
    extend = math.floor(fit.extend * up / down)
    while (opening := _core.highest_open(table, up, down, extend, fit.first, fit.last)) < 0:
        extend -= 1
    return opening, extend


def _error(table: Sequence[int], pieces: Sequence[tuple[Fraction, Fraction]]) -> float:
    lines = [(float(opening), float(extend)) for opening, extend in pieces]
    lengths = {min(round(1.4**step), len(table) - 1) for step in range(24)}
    shortfall = sum(min(table[k] - min(o + e * k for o, e in lines), 10 * table[1]) / k for k in lengths)
    return max(shortfall, 0) / sum(1 / k for k in lengths)
