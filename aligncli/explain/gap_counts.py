"""Counts the gaps of trusted alignments, for `align gap fit`.

The rows of a multiple alignment are related, so one indel shows in many pairs of them. Lengths are therefore counted
along a minimum spanning tree of the rows, and each distinct gap once. How often a gap opens is taken from all pairs,
as the counts of `align matrix build` are, with the position-based weights of Henikoff and Henikoff (1994).
"""

import random
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy
from numpy.typing import NDArray

from aligncli.errors import warn
from aligncli.sequences.record import Record

MOST_ROWS = 1000  # of one alignment, since the tree takes quadratic time
_MOST_COLUMNS = 2000  # by which rows are compared and weighted
_MOST_PAIRS = 1000  # of one alignment, from which the rate of gaps is taken
_UNSEEN = 3  # mismatches added to each pair of rows, so that two fragments that barely overlap are not close

_Letters = NDArray[numpy.uint8]  # in upper case, with 0 for a gap
_Pair = tuple[int, int]


class GapCounts(NamedTuple):
    alignments: int
    rows: int
    lengths: dict[int, int]  # the number of distinct gaps of each length, shortest first
    opened: float  # the gaps of both rows, in a weighted sum over pairs of rows
    continued: float  # in the same sum, the pairs of residues that another pair follows at once
    longest_row: int  # in residues. No gap can be longer

    @property
    def gaps(self) -> int:
        return sum(self.lengths.values())


class _InnerGap(NamedTuple):
    first_column: int
    last_column: int
    length: int


def count_gaps(alignments: Sequence[Sequence[Record]]) -> GapCounts:
    """Count the inner gaps of these alignments, each of which is independent of the others."""
    lengths = Counter[int]()
    opened, continued, longest_row = 0.0, 0.0, 0
    for rows in alignments:
        letters = _distinct_rows(rows)
        present = letters > 0
        longest_row = max(longest_row, int(present.sum(axis=1).max()))
        sample = _varying_columns(letters)
        distinct = {gap for x, y in _spanning_tree(sample) for gap in _inner_gaps(present[x], present[y])}
        lengths.update(gap.length for gap in distinct)
        for (x, y), share in _weighted_pairs(sample):
            gaps, steps = _transitions(present[x], present[y])
            opened += gaps * share * (len(letters) - 1)
            continued += steps * share * (len(letters) - 1)
    total = sum(map(len, alignments))
    return GapCounts(len(alignments), total, dict(sorted(lengths.items())), opened, continued, longest_row)


def _distinct_rows(rows: Iterable[Record]) -> _Letters:
    """Encode the rows without their exact copies. Of too many rows, take an even sample."""
    texts = list(dict.fromkeys(row.letters.upper() for row in rows))
    if len(texts) > MOST_ROWS:
        warn(f"an alignment has {len(texts):,} different rows, of which an even sample of {MOST_ROWS:,} is used.")
        texts = [texts[k * len(texts) // MOST_ROWS] for k in range(MOST_ROWS)]
    letters = numpy.array([numpy.frombuffer(text.encode(), numpy.uint8) for text in texts])
    letters[letters == ord("-")] = 0
    return letters


def _varying_columns(letters: _Letters) -> _Letters:
    """Return the columns in which the rows differ, or an even sample of them."""
    varying = numpy.flatnonzero((letters != letters[0]).any(axis=0))
    return numpy.ascontiguousarray(letters[:, varying[:: len(varying) // _MOST_COLUMNS + 1]])


def _spanning_tree(letters: _Letters) -> Iterator[_Pair]:
    """Yield the pairs of rows that join all rows by the least share of mismatches, by Prim's algorithm."""
    waiting, newest = numpy.arange(1, len(letters)), 0
    least, nearest = numpy.full(len(waiting), numpy.inf), numpy.zeros(len(waiting), int)
    while len(waiting):
        others = letters[waiting]
        shared = (others > 0) & (letters[newest] > 0)
        mismatches = (shared & (others != letters[newest])).sum(axis=1)
        distance = (mismatches + _UNSEEN) / (shared.sum(axis=1) + _UNSEEN)
        nearest[distance < least] = newest
        least = numpy.minimum(least, distance)
        chosen = int(least.argmin())
        newest = int(waiting[chosen])
        yield int(nearest[chosen]), newest
        kept = waiting != newest
        waiting, least, nearest = waiting[kept], least[kept], nearest[kept]


def _weighted_pairs(letters: _Letters) -> list[tuple[_Pair, float]]:
    """Return all pairs of rows, or a sample, with shares that add up to 1. Rows that are alike share one weight."""
    if len(letters) <= 2:
        return [((0, 1), 1.0)] * (len(letters) - 1)
    weights = numpy.zeros(len(letters))
    for column in letters.T:
        counts = numpy.bincount(column)
        weights += 1 / (counts[column] * numpy.count_nonzero(counts))
    pairs = list(combinations(range(len(letters)), 2))
    products = numpy.outer(weights, weights)[numpy.triu_indices(len(letters), 1)]
    shares = (products / products.sum()).tolist()
    if len(pairs) <= _MOST_PAIRS:
        return list(zip(pairs, shares, strict=True))
    return [(pair, 1 / _MOST_PAIRS) for pair in random.Random(0).choices(pairs, shares, k=_MOST_PAIRS)]


def _residues(x: NDArray[numpy.bool_], y: NDArray[numpy.bool_]) -> Iterator[tuple[NDArray[numpy.intp], ...]]:
    """Yield for each of two rows the columns of its residues, and the places among those of the paired ones."""
    for own, other in ((x, y), (y, x)):
        columns = numpy.flatnonzero(own)
        yield columns, numpy.flatnonzero(other[columns])


def _inner_gaps(x: NDArray[numpy.bool_], y: NDArray[numpy.bool_]) -> Iterator[_InnerGap]:
    """Yield the gaps of two rows. All residues of one row between two paired columns make one gap."""
    for columns, paired in _residues(x, y):
        before = numpy.flatnonzero(numpy.diff(paired) > 1)
        first, last = paired[before] + 1, paired[before + 1] - 1
        yield from map(_InnerGap, columns[first].tolist(), columns[last].tolist(), (last - first + 1).tolist())


def _transitions(x: NDArray[numpy.bool_], y: NDArray[numpy.bool_]) -> tuple[int, int]:
    """Count the inner gaps of two rows, and the paired columns that another follows with no gap between."""
    in_x, in_y = (numpy.diff(paired) > 1 for _, paired in _residues(x, y))
    return int(in_x.sum() + in_y.sum()), int((~in_x & ~in_y).sum())
