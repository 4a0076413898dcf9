"""The results of a run, with what a writer must know before the first."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import chain, groupby, islice
from typing import NamedTuple

from aligncli.errors import AlignError, counted, warn
from aligncli.result.aligned import PRIMARY, Aligned, NoHit
from aligncli.result.fields import options_of
from aligncli.result.template import Template
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.record import Record

Group = list[Aligned] | NoHit | str  # a query's results, or the lines of many queries


class Report(NamedTuple):
    """Its results are made as they are read, so only one of the functions may be called, and once.

    Those that take a template may give some results as its lines.
    """

    results: Callable[[], Iterator[Aligned]]
    by_query: Callable[[Template | None], tuple[Iterable[Record], Iterator[Group]]]  # with all the references
    scheme: Scheme | None = None
    score_only: bool = False
    several_models: bool = False
    printed: Callable[[Template], Iterator[Aligned | str]] | None = None
    options: Collection[str] = ()  # those that add fields
    placed: bool = False  # the rules of a format that places B on A have been applied

    def lines(self, template: Callable[[Scheme], Template | None]) -> Iterator[Aligned | str]:
        """`results`, of which the core prints what it can."""
        if self.printed and self.scheme and (made := template(self.scheme)):
            return self.printed(made)
        return self.results()

    @classmethod
    def of(cls, results: Iterable[Aligned], references: Sequence[Record] | None = None) -> "Report":
        """For results from anywhere. Unless they are given, the references are those that the results name."""
        rest = _alike(results)
        first = list(islice(rest, 1))

        def by_query(_: Template | None) -> tuple[Iterable[Record], Iterator[Group]]:
            if references is not None:
                return references, in_groups(chain(first, rest))
            kept = [*first, *rest]
            if all(each.query is not None for each in kept):
                kept.sort(key=lambda each: each.query or 0)
            return list({each.a[:2]: each.a for each in kept}.values()), in_groups(kept)

        if not first:
            return cls(lambda: rest, by_query)
        notes = first[0].notes
        known = first[0].scheme, notes.score_only, len(notes.prices) > 1
        return cls(lambda: chain(first, rest), by_query, *known, options=options_of(first[0]))


def _alike(results: Iterable[Aligned]) -> Iterator[Aligned]:
    """The first result settles what a writer reads of all."""
    traced = None
    for each in results:
        if traced is None:
            traced = not each.notes.score_only
        elif traced and each.notes.score_only:
            raise AlignError("a result that has only a score cannot follow alignments. Write the two kinds apart.")
        yield each


def in_groups(results: Iterable[Aligned | NoHit | str]) -> Iterator[Group]:
    """Neighbours with the same query."""

    def query(each: Aligned | NoHit | str) -> object:
        return object() if isinstance(each, str) or each.query is None else (each.query, each.b.id)

    for _, run in groupby(results, query):
        group = list(run)
        hits = [each for each in group if isinstance(each, Aligned)]
        yield _with_primary(hits) or next(each for each in group if not isinstance(each, Aligned))


def _with_primary(results: list[Aligned]) -> list[Aligned]:
    """Where ranking across queries has dropped a query's primary result, the best that is left takes its role."""
    if not results or any(each.placement.role == PRIMARY for each in results):
        return results
    best = max(results, key=lambda each: each.merit)
    primary = best.noted(best.notes._replace(placement=best.placement._replace(role=PRIMARY)))
    return [primary if each is best else each for each in results]


def warn_of_unplaced(count: int) -> None:
    if count:
        records, verb = counted(count, "record"), "aligns" if count == 1 else "align"
        warn(f"{records} of B {verb} no better than unrelated sequences would, and got no place on A.")
