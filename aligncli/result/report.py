"""What a writer is handed: the results of a run in batches, with what it must know before the first."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from itertools import chain, groupby, islice
from typing import NamedTuple

from aligncli.errors import AlignError, counted, warn
from aligncli.result.aligned import PRIMARY, Aligned, NoHit
from aligncli.result.clone import Clone
from aligncli.result.fields import options_of
from aligncli.result.genomes import Genomes
from aligncli.result.in_core import CoreResults
from aligncli.result.template import Template
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.features import Features
from aligncli.sequences.record import Record

ResultBatch = Iterable[Aligned | NoHit]  # a NoHit comes only for a format that groups results by query
Group = list[Aligned] | NoHit  # the results of one query


class Sample(NamedTuple):
    name: str
    query: int
    results: list[Aligned]

    @classmethod
    def of(cls, group: Group) -> "Sample":
        if isinstance(group, NoHit):
            return cls(group.b.id, group.query, [])
        return cls(group[0].b.id, group[0].query or 0, group)


class Report(NamedTuple):
    """The batches are made as they are read, so they can be read only once."""

    batches: Iterable[ResultBatch]
    scheme: Scheme | None = None
    score_only: bool = False
    several_models: bool = False
    options: Collection[str] = ()  # those that add fields
    references: Iterable[Record] | None = None  # all records of A, if they are known
    grouped: bool = False  # the results of each query come together, and in one batch
    priced: bool = False  # the alignments were given, and each has the optimum beside it
    placed: bool = False  # the rules of a format that places B on A have been applied
    features: Mapping[str, Features] = {}  # of the references, by id
    partners: Callable[[int], range] | None = None  # the indexes of the references that a query meets, if known
    genomes: Genomes | None = None  # if the results are their blocks, so that all of B is one sample
    clone: Clone | None = None  # if the results are its reads, which are one sample too

    @classmethod
    def of(cls, results: Iterable[Aligned]) -> "Report":
        """Return the report of results from anywhere. The first of them tells what they have in common."""
        rest = _alike(results)
        if not (first := list(islice(rest, 1))):
            return cls([])
        notes = first[0].notes
        known = first[0].scheme, notes.score_only, len(notes.prices) > 1, options_of(first[0])
        genomes = notes.block and notes.block.genomes
        return cls([chain(first, rest)], *known, priced=bool(notes.prices), genomes=genomes, clone=notes.clone)

    def results(self) -> Iterator[Aligned]:
        return (each for batch in self.batches for each in aligned_in(batch))

    def annotated(self) -> "Report":
        """Return the report with its features in the notes of each result. The core cannot print those."""
        if not (features := self.features):
            return self
        batches = (
            (each.with_features(features.get(each.a.id)) if isinstance(each, Aligned) else each for each in batch)
            for batch in self.batches
        )
        return self._replace(batches=batches)

    def in_query_order(self) -> "Report":
        """Return the report with its references, and with each query's results together. That may read all of it."""
        if self.grouped:
            return self
        kept = list(self.results())
        if all(each.query is not None for each in kept):
            kept.sort(key=lambda each: each.query or 0)
        named = list({each.a[:2]: each.a for each in kept}.values()) if self.references is None else self.references
        features = {each.a.id: each.notes.features for each in kept if each.notes.features} | dict(self.features)
        return self._replace(batches=[kept], references=named, grouped=True, features=features)

    def by_query(self) -> tuple[Iterable[Record], Iterator[Group]]:
        """Return the references, and the results of each query."""
        report = self.in_query_order()
        return report.references or (), (group for batch in report.batches for group in in_groups(batch))

    def by_sample(self) -> tuple[Iterable[Record], Iterator[Sample]]:
        """Return the references and the samples. A sample is a query, or else all of a genome or a clone."""
        references, groups = self.by_query()
        if self.genomes or self.clone:
            results = [each for group in groups if not isinstance(group, NoHit) for each in group]
            return references, iter([Sample(self.genomes.b.name if self.genomes else "clone", 0, results)])
        return references, map(Sample.of, groups)

    def lines(self, template: Template | None, in_python: Callable[[ResultBatch], Iterable[str]]) -> Iterator[str]:
        """Yield the text of all results. `in_python` gives that of any batch which the core cannot print."""
        for batch in self.batches:
            text = template.print_results(batch) if template and isinstance(batch, CoreResults) else None
            yield from in_python(batch) if text is None else filter(None, [text])


def aligned_in(batch: ResultBatch) -> Iterator[Aligned]:
    return (each for each in batch if isinstance(each, Aligned))


def parts_in(batch: ResultBatch) -> Iterator[Aligned]:
    """Yield the results of a batch. One that crosses the origin of a circle comes as two parts."""
    return (part for each in aligned_in(batch) for part in each.unrolled())


def in_groups(batch: ResultBatch) -> Iterator[Group]:
    """Yield the results of each query, which must be neighbours."""
    for _, run in groupby(batch, lambda each: object() if each.query is None else (each.query, each.b.id)):
        group = list(run)
        yield _with_primary(list(aligned_in(group))) or next(each for each in group if isinstance(each, NoHit))


def warn_of_unplaced(count: int) -> None:
    if count:
        records, verb = counted(count, "record"), "aligns" if count == 1 else "align"
        warn(f"{records} of B {verb} no better than unrelated sequences would, and got no place on A.")


def _alike(results: Iterable[Aligned]) -> Iterator[Aligned]:
    """Pass the results on. The first settles whether a writer reads their paths, so later ones must have paths too."""
    traced = kind = None
    for each in results:
        own = (translation := each.scheme.translation) and translation.of_both
        if traced is None:
            traced, kind = not each.notes.score_only, own
        elif own != kind:
            raise AlignError("results with --codon, with a translated side and with neither must be written apart.")
        elif traced and each.notes.score_only:
            raise AlignError("a result that has only a score cannot follow alignments. Write the two kinds apart.")
        yield each


def _with_primary(results: Sequence[Aligned]) -> list[Aligned]:
    """Where ranking across queries has dropped a query's primary result, give its role to the best that is left."""
    if not results or any(each.placement.role == PRIMARY for each in results):
        return list(results)
    best = max(results, key=lambda each: each.merit)
    primary = best.with_notes(best.notes._replace(placement=best.placement._replace(role=PRIMARY)))
    return [primary if each is best else each for each in results]
