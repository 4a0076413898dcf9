"""Comparing the optimal alignments of one pair under several gap models."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from aligncli.result.aligned import Aligned, Notes, Priced
from aligncli.result.window import on_strand


class DifferingRegion(NamedTuple):
    """A region in which alignments differ. Positions count from 1 in the sequences as given, and include both ends."""

    a_start: int
    a_end: int
    b_start: int
    b_end: int

    def in_words(self) -> str:
        def span(name: str, start: int, end: int) -> str:
            return f"{name} after {end}" if end < start else f"{name} {start}" + f"-{end}" * (end > start)

        return f"{span('A', *self[:2])} with {span('B', *self[2:])}"


class Comparison(NamedTuple):
    optima: Sequence[Aligned]
    prices: list[tuple[Aligned, ...]]  # each optimum, scored again under each model
    differences: list[DifferingRegion]

    def priced(self) -> Iterator[Aligned]:
        """Yield each optimum, with its scores under all the models in its notes."""
        for optimum, prices in zip(self.optima, self.prices, strict=True):
            under = tuple(Priced(rows, best.score) for rows, best in zip(prices, self.optima, strict=True))
            yield optimum.with_notes(Notes(prices=under))


def compare(optima: Sequence[Aligned]) -> Comparison:
    prices = [tuple(optimum.repriced(other.scheme) for other in optima) for optimum in optima]
    return Comparison(optima, prices, differences(optima))


def departures(aligned: Aligned, first: Aligned) -> list[int]:
    """Return the indexes of the columns of `aligned` that `first` does not have."""
    shared = set(pairwise(first.path.cells()))
    return [column for column, step in enumerate(pairwise(aligned.path.cells())) if step not in shared]


def differences(optima: Sequence[Aligned]) -> list[DifferingRegion]:
    """Return the regions that lie between the columns which all these alignments share."""
    first, paths = optima[0], [optimum.path for optimum in optima if optimum.path.cigar]
    if len({optimum.strand for optimum in optima}) > 1:
        return [DifferingRegion(1, first.a_length, 1, first.b_length)]
    if not paths:
        return []
    shared = sorted(set.intersection(*(set(pairwise(optimum.path.cells())) for optimum in optima)))
    start = min(path.a_start for path in paths), min(path.b_start for path in paths)
    end = max(path.a_end for path in paths), max(path.b_end for path in paths)
    regions = []
    starts, ends = [start, *(after for _, after in shared)], [*(before for before, _ in shared), end]
    for (i, j), (i_end, j_end) in zip(starts, ends, strict=True):
        if (i, j) != (i_end, j_end):
            b_start, b_end = on_strand(j, j_end, first.b_length, first.strand)
            regions.append(DifferingRegion(i + 1, i_end, b_start + 1, b_end))
    return regions
