"""The results of a block. Those that the core found stay there until they are asked for."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from aligncli import _core
from aligncli.errors import AlignError
from aligncli.numbers import Number, rounded
from aligncli.result.aligned import Aligned, NoHit, blank
from aligncli.scheme.compiled.integers import IntegerCosts
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.alphabet import reverse_complement
from aligncli.sequences.record import Record


class Hit(NamedTuple):
    merit: Number  # the higher the better
    query: int
    reference: int  # among those of its block
    b: Record  # as given
    aligned: Aligned
    further: tuple[Aligned, ...] = ()  # the pair's other hits

    def results(self) -> tuple[Aligned, ...]:
        return self.aligned, *self.further


def result_maker(scheme: Scheme, costs: IntegerCosts, *, trace: bool) -> _core.ResultMaker:
    return _core.ResultMaker(blank(scheme, traced=trace), reverse_complement, costs.unit, scheme.sign)


class InCore(NamedTuple):
    native: _core.Hits
    maker: _core.ResultMaker
    queries: _core.Records
    names: list[str]  # of the methods
    numbered: bool
    unit: int  # of the core's scores
    inexact: bool

    def aligned(self) -> Iterator[Aligned]:
        return self.native.results(self.maker, self.numbered)

    def hits(self) -> Iterator[Hit]:
        for (row, number, reference), each in zip(self.native.places(), self.aligned(), strict=True):
            merit = each.scheme.sign * (rounded(each.score) if self.inexact else each.score)
            yield Hit(merit, number, reference, each.b if each.strand == "+" else self.queries[row], each)


class Outcome(NamedTuple):
    found: list[Hit] | InCore
    visited: float  # cells
    fault: AlignError | None = None  # of the pair after the hits, at which the block ended
    printed: list[str | Aligned | NoHit] | None = (
        None  # all of it, with the lines of a template where that could be used
    )
    unplaced: int = 0  # the queries that were left without a result because chance explains it

    def hits(self) -> Iterable[Hit]:
        return self.found.hits() if isinstance(self.found, InCore) else self.found

    def aligned(self) -> Iterable[Aligned]:
        if isinstance(self.found, InCore):
            return self.found.aligned()
        return [each for hit in self.found for each in hit.results()]

    def scores(self) -> list[Number]:
        if isinstance(self.found, InCore):
            return self.found.native.scores(self.found.maker)
        return [hit.aligned.score for hit in self.found]

    def engines(self) -> list[str]:
        if isinstance(self.found, InCore):
            return [self.found.names[method] for method in self.found.native.methods]
        return [hit.aligned.engine for hit in self.found]
