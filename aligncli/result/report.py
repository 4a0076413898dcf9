"""The results of a run, with what a writer must know before the first."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, groupby, islice
from typing import NamedTuple

from aligncli.errors import AlignError
from aligncli.result.aligned import Aligned, NoHit
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.record import Record


class Report(NamedTuple):
    """Its results are made as they are read, so only one of the two functions may be called, and once."""

    results: Callable[[], Iterator[Aligned]]
    by_query: Callable[[], tuple[Sequence[Record], Iterator[list[Aligned] | NoHit]]]  # with all the references
    scheme: Scheme | None = None
    score_only: bool = False
    several_models: bool = False

    @classmethod
    def of(cls, results: Iterable[Aligned], references: Sequence[Record] | None = None) -> "Report":
        """For results from anywhere. Unless they are given, the references are those that the results name."""
        rest = _alike(results)
        first = list(islice(rest, 1))

        def by_query() -> tuple[Sequence[Record], Iterator[list[Aligned] | NoHit]]:
            if references is not None:
                return references, in_groups(chain(first, rest))
            kept = [*first, *rest]
            if all(each.query is not None for each in kept):
                kept.sort(key=lambda each: each.query or 0)
            return list({each.a[:2]: each.a for each in kept}.values()), in_groups(kept)

        if not first:
            return cls(lambda: rest, by_query)
        notes = first[0].notes
        return cls(lambda: chain(first, rest), by_query, first[0].scheme, notes.score_only, len(notes.prices) > 1)


def _alike(results: Iterable[Aligned]) -> Iterator[Aligned]:
    """The first result settles what a writer reads of all."""
    traced = None
    for each in results:
        if traced is None:
            traced = not each.notes.score_only
        elif traced and each.notes.score_only:
            raise AlignError("a result that has only a score cannot follow alignments. Write the two kinds apart.")
        yield each


def in_groups(results: Iterable[Aligned | NoHit]) -> Iterator[list[Aligned] | NoHit]:
    """Neighbours with the same query."""
    for _, run in groupby(results, lambda each: object() if each.query is None else (each.query, each.b.id)):
        group = list(run)
        hits = [each for each in group if isinstance(each, Aligned)]
        yield hits or next(each for each in group if isinstance(each, NoHit))
