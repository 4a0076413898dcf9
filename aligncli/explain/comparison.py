"""One pair under several gap models."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from aligncli.result.aligned import Aligned, Notes, Priced


class Region(NamedTuple):
    """Positions from 1, with both ends included, on the sequences as given."""

    a_start: int
    a_end: int
    b_start: int
    b_end: int


class Comparison(NamedTuple):
    optima: Sequence[Aligned]
    prices: list[tuple[Aligned, ...]]  # of each optimum under each model
    differences: list[Region]

    def priced(self) -> Iterator[Aligned]:
        """Each optimum, with its prices as notes."""
        for optimum, prices in zip(self.optima, self.prices, strict=True):
            under = tuple(Priced(rows, best.score) for rows, best in zip(prices, self.optima, strict=True))
            yield optimum.noted(Notes(prices=under))


def compare(optima: Sequence[Aligned]) -> Comparison:
    prices = [tuple(optimum.repriced(other.scheme) for other in optima) for optimum in optima]
    return Comparison(optima, prices, _differences(optima))


def _differences(optima: Sequence[Aligned]) -> list[Region]:
    """The stretches between the columns that all alignments share."""
    first, paths = optima[0], [optimum.path for optimum in optima if optimum.path.cigar]
    if len({optimum.strand for optimum in optima}) > 1:
        return [Region(1, first.a_length, 1, first.b_length)]
    if not paths:
        return []
    shared = sorted(set.intersection(*(set(pairwise(optimum.path.cells())) for optimum in optima)))
    start = min(path.a_start for path in paths), min(path.b_start for path in paths)
    end = max(path.a_end for path in paths), max(path.b_end for path in paths)
    regions = []
    for (i, j), (i_end, j_end) in zip(
        [start, *(step[1] for step in shared)], [*(step[0] for step in shared), end], strict=True
    ):
        if (i, j) != (i_end, j_end):
            b_range = (first.b_length - j_end + 1, first.b_length - j) if first.strand == "-" else (j + 1, j_end)
            regions.append(Region(i + 1, i_end, *b_range))
    return regions
