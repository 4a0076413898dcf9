"""The results of a block of pairs."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from aligncli.errors import AlignError
from aligncli.numbers import Number, rounded
from aligncli.result.aligned import Aligned, NoHit
from aligncli.result.in_core import CoreResults
from aligncli.result.report import ResultBatch
from aligncli.sequences.record import Record


class Hit(NamedTuple):
    """The results of one pair, with what ranks them."""

    merit: Number  # the higher the better
    query: int
    reference: int  # its place among the references of the block
    b: Record  # as given
    aligned: Aligned
    further: tuple[Aligned, ...] = ()  # the pair's other hits

    def results(self) -> tuple[Aligned, ...]:
        return self.aligned, *self.further


def same_letters(a: Record, b: Record) -> bool:
    return len(a.letters) == len(b.letters) and a.letters.upper() == b.letters.upper()


def hits_of(found: CoreResults | Sequence[Hit]) -> Iterator[Hit]:
    if not isinstance(found, CoreResults):
        yield from found
        return
    sign, inexact = found.scheme.sign, found.costs.tolerance
    for (row, number, reference), each in zip(found.native.places(), found, strict=True):
        merit = sign * (rounded(each.score) if inexact else each.score)
        yield Hit(merit, number, reference, each.b if each.strand == "+" else found.queries[row], each)


class BlockResults(NamedTuple):
    """A block's results, in the order of its pairs. Those that the core found stay there until they are asked for."""

    parts: Sequence[CoreResults | Sequence[Hit] | NoHit]
    fault: AlignError | None = None  # of the pair at which the block ended
    unplaced: int = 0  # the queries that were left without a result because chance explains it

    def found(self) -> Iterator[CoreResults | Sequence[Hit]]:
        return (part for part in self.parts if not isinstance(part, NoHit))

    def hits(self) -> Iterator[Hit]:
        return (hit for part in self.found() for hit in hits_of(part))

    def batches(self) -> Iterator[ResultBatch]:
        for part in self.parts:
            if isinstance(part, NoHit):
                yield [part]
            else:
                yield part if isinstance(part, CoreResults) else [each for hit in part for each in hit.results()]

    def aligned(self) -> Iterator[Aligned]:
        for part in self.found():
            yield from part if isinstance(part, CoreResults) else (each for hit in part for each in hit.results())

    def scores(self) -> Iterator[Number]:
        for part in self.found():
            yield from part.scores() if isinstance(part, CoreResults) else (hit.aligned.score for hit in part)

    def engines(self) -> Iterator[str]:
        for part in self.found():
            yield from part.engines() if isinstance(part, CoreResults) else (hit.aligned.engine for hit in part)

    def checked(self) -> "BlockResults":
        """Return itself, or raise the fault at which the block ended."""
        if self.fault:
            raise self.fault
        return self
