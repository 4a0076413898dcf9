"""The functions and classes that programs call."""

import dataclasses
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any, TextIO, TypeAlias

from aligncli import output
from aligncli.api.listed import align_listed
from aligncli.api.pipeline import Pipeline
from aligncli.api.writing import write_report
from aligncli.batches.results import BlockResults
from aligncli.errors import AlignError, choose, quoted, whole_number
from aligncli.io.features import features_of, note_entry
from aligncli.io.inputs import PAIRS, Paths, Source, pair_up, typed_queries
from aligncli.io.objects import PairReader, SequenceLike, each_pair, record_of, records_of
from aligncli.output.destination import open_page
from aligncli.output.filenames import format_of
from aligncli.output.formats import WITH_HEAT_MAP
from aligncli.request import Limits, Questions, Scoring, Selection, View, check_together, for_format, gather, purpose_of
from aligncli.result import saving
from aligncli.result.aligned import Aligned
from aligncli.result.alignment import Alignment, inner_of, wrap
from aligncli.result.report import Report, aligned_in
from aligncli.sequences.features import Annotation, Features
from aligncli.sequences.record import Record
from aligncli.strategies.strands import align_pair

if TYPE_CHECKING:
    from Bio.Align.substitution_matrices import Array

PathLike: TypeAlias = str | os.PathLike[str]
SequenceSource: TypeAlias = "PathLike | Sequence[PathLike] | Iterable[SequenceLike] | Mapping[str, SequenceLike]"
Cost: TypeAlias = str | float | Callable[[int], float]
Pairs: TypeAlias = Iterable[tuple[SequenceLike, SequenceLike]]


class _Default(str):
    """A default that can be told from the same value when that is given."""


_UNLESS_NAMED = _Default("tsv")
_FOR_PYTHON = View()  # the results go to the program, which may show them in any format


class Aligner:
    """Aligns sequences under one scheme, which it prepares once. Threads may share it, and it can be pickled.

    A sequence is a `str`, `bytes`, or a Biopython `Seq` or `SeqRecord`. Every method raises `AlignError` for a sequence
    that cannot be read, and for a pair that needs more than `max_memory`.

    Args:
        matrix: A name, a path, a Biopython matrix, a dict of pairs, or a function of two letters.
        gap: A named model, a formula in k, or a function of the gap's length.
        mode, open, extend and the other keywords: The command's options of these names, with `_` for `-`.

    Raises:
        AlignError: If an option has a bad value, or cannot go with another.
    """

    def __init__(
        self,
        *,
        mode: str | None = None,
        free_ends: str | Iterable[str] | None = None,
        strand: str | None = None,
        distance: bool = False,
        alphabet: str | None = None,
        matrix: "PathLike | Array | Mapping[Any, float] | Callable[[str, str], float] | None" = None,
        match: float | None = None,
        mismatch: float | None = None,
        gap: str | Callable[[int], float] | None = None,
        open: float | None = None,
        extend: float | None = None,
        convention: str | None = None,
        letter_costs: str | Mapping[str, float] | None = None,
        split_gaps: bool = False,
        preset: str | None = None,
        engine: str = "auto",
        threads: int | None = None,
        max_memory: int | str | None = None,
        deletion: Cost | None = None,
        insertion: Cost | None = None,
        end_gap: Cost | Sequence[Cost] | Mapping[str, Cost] | None = None,
        intron: Cost | None = None,
        min_intron: int | None = None,
        donor: str | Mapping[str, float] | None = None,
        acceptor: str | Mapping[str, float] | None = None,
        splice_strand: str | None = None,
        circular: bool = False,
        a_region: str | tuple[int, int] | None = None,
        b_region: str | tuple[int, int] | None = None,
        iupac: bool = False,
        wildcard: str | None = None,
        linear: bool = False,
        translate: str | None = None,
        codon: bool = False,
        genetic_code: int | None = None,
        stop: float | None = None,
        frameshift: float | None = None,
        confidence: bool = False,
        temperature: float | None = None,
        mea: bool = False,
    ) -> None:
        self._scoring = gather(Scoring, locals())
        self._text = self._scoring.is_text
        self._limits = gather(Limits, locals())
        self._pipeline = Pipeline([self._scoring], self._limits)

    def align(self, a: SequenceLike, b: SequenceLike) -> Alignment:
        """Return the optimal alignment of the reference `a` with the query `b`, or with `mea` the most accurate."""
        return wrap(self._pipeline.short_pairs.align(a, b) or self._align(a, b, trace=True))

    def score(self, a: SequenceLike, b: SequenceLike) -> int | float:
        """Return the score that `align` gives. Except with `mea` it needs no traceback, so it is a little faster."""
        score = self._pipeline.short_pairs.score(a, b)
        return self._align(a, b, trace=False).score if score is None else score

    def align_many(self, pairs: Pairs, *, batch: int | None = None) -> Iterator[Alignment]:
        """Align many pairs. The first pair settles the alphabet for all.

        Args:
            pairs: Each is a reference and a query. A list or a tuple is read ahead in batches, which is much faster.
            batch: The most pairs to read at a time. Without it, any other iterable is read one pair at a time.

        Yields:
            The optimal alignment of each pair, in order. A bad pair raises `AlignError` when its turn comes.
        """
        features: dict[Record, Features] = {}
        return _alignments(self._many(pairs, _batch_size(batch), trace=True, features=features), features)

    def score_many(self, pairs: Pairs, *, batch: int | None = None) -> Iterator[int | float]:
        """Yield the optimal score of each pair, without a traceback. The arguments are those of `align_many`."""
        found = self._many(pairs, _batch_size(batch), trace=False)
        return (each for some in found for each in (some.scores() if isinstance(some, BlockResults) else [some.score]))

    def search(
        aligner,  # `self` is the name of an option
        /,
        references: SequenceSource,
        queries: "SequenceSource | None" = None,
        *,
        pairs: str = "all",
        top: int | None = None,
        top_per: str | None = None,
        min_score: float | None = None,
        max_score: float | None = None,
        shard: str | None = None,
        score_only: bool = False,
        count: bool = False,
        all: bool = False,
        limit: int | None = None,
        table: bool = False,
        hits: int | str | None = None,
        evalue: float | None = None,
        shuffles: int | None = None,
        min_identity: float | None = None,
        min_coverage: float | None = None,
        query: str | Iterable[str] | None = None,
        input_format: str | None = None,
        self: bool = False,
    ) -> Iterator[Alignment]:
        """Align references with queries, and filter and rank the results, as the command does.

        Args:
            references, queries: Each is a path, an iterable of sequences, or a dict of them by id. `queries` may also
                be a list of paths. Without `queries` or `query`, the references are aligned with each other.
            self: Align each reference with itself, without the trivial alignment. With `hits`, this finds repeats.
            pairs, top and the other keywords: The command's options of these names, with `_` for `-`.

        Yields:
            The results, in the command's order. Each is found only when it is asked for.

        Raises:
            AlignError: At once for a bad option, and for a bad file or record when its turn comes.
        """
        selection, questions = gather(Selection, locals()), gather(Questions, locals())
        scoring = dataclasses.replace(aligner._scoring, itself=True) if self else aligner._scoring
        check_together(scoring, selection, questions)
        prepared = Pipeline([scoring], aligner._limits) if self else aligner._pipeline
        zipped = choose("--pairs", pairs, PAIRS) == "zip"

        for side in (references, queries):
            if isinstance(side, str) and side.isalpha() and not os.path.lexists(side):
                raise AlignError(f"no file is named {quoted(side)}. To search with these letters, put them in a list.")

        typed = typed_queries(query, queries is not None, text=aligner._text)

        def begin(view: View) -> Report:
            a = aligner._source("a", references)
            b = typed or (None if queries is None else aligner._source("b", queries))
            check_together(scoring, wanted := for_format(selection, view), questions)
            text, only = aligner._text, prepared.only
            pairing = pair_up(a, b, zipped=zipped, text=text, form=input_format, only=only, itself=self)
            pipeline = prepared.for_purpose(purpose_of(scoring, view))
            heat_map = view is _FOR_PYTHON or view.format in WITH_HEAT_MAP
            return pipeline.search(pairing, wanted, questions, heat_map=heat_map).report

        return _Results(begin, filtered=selection.filters)

    def count(self, a: SequenceLike, b: SequenceLike) -> int:
        """Return the number of alignments of `a` with `b` that have the optimal score."""
        return self._ask(a, b, Questions(count=True), trace=False)[0].notes.total or 0

    def all(self, a: SequenceLike, b: SequenceLike, limit: int = 100) -> list[Alignment]:
        """Return up to `limit` optimal alignments of `a` with `b`, that of `align` first. Warns if there are more."""
        questions = Questions(all=True, limit=whole_number("limit", limit))
        return [Alignment(each) for each in self._ask(a, b, questions, trace=True)]

    def tables(self, a: SequenceLike, b: SequenceLike) -> dict[str, list[list[int | float | None]]]:
        """Return the dynamic-programming tables `best`, `pair`, `delete` and `insert` of `a` with `b`.

        Each is a list of rows, with None in a cell that no alignment reaches. Raises `AlignError` for a long pair.
        """
        tables = self._ask(a, b, Questions(table=True), trace=False)[0].notes.tables
        return tables.printed() if tables else {}

    def price(self, a_row: SequenceLike, b_row: SequenceLike) -> Alignment:
        """Score an alignment that is given as two rows, with `-` for a gap.

        Returns that alignment. Its `to_dict` also has the optimal score of the two sequences. Raises `AlignError` if
        the rows differ in length, or both have a gap in one column.
        """
        from aligncli.explain.given import price_rows

        rows = record_of("a", a_row, gapped=True, text=self._text), record_of("b", b_row, gapped=True, text=self._text)
        (work,) = self._pipeline.workspaces(*rows)
        priced, weigher = price_rows([work], *rows, None), self._pipeline.weigher(work)
        return Alignment(weigher.given(priced) if weigher else priced)

    def __reduce__(self) -> tuple[Any, ...]:
        """Save only the options, and whatever a subclass has added."""
        saved = self._scoring.to_save() | self._limits._asdict()
        if type(self) is not Aligner:
            own = vars(self).keys() - {"_scoring", "_text", "_limits", "_pipeline"}
            saved |= {"subclass": type(self), "attributes": {name: vars(self)[name] for name in own}}
        return saving.restore, ("aligner", saving.VERSION, saved)

    def _source(self, name: str, side: SequenceSource) -> Source:
        if isinstance(side, list | tuple) and side and all(map(self._is_path, side)):
            return Paths(map(os.fspath, side)) if side[1:] else os.fspath(side[0])
        return os.fspath(side) if isinstance(side, str | os.PathLike) else records_of(name, side, text=self._text)

    def _is_path(self, item: object) -> bool:
        """In a list, a string is letters unless it has a dot and names a file, which no sequence does."""
        is_name = isinstance(item, str) and not self._text and "." in item and os.path.isfile(item)
        return is_name or isinstance(item, os.PathLike)

    def _align(self, a: SequenceLike, b: SequenceLike, *, trace: bool) -> Aligned:
        pair = record_of("a", a, text=self._text), record_of("b", b, text=self._text)
        work = self._pipeline.workspaces(*pair)[0]
        if work.scheme.translation:
            work = work.with_genetic_codes((annotation := Annotation()).genetic_codes)
            for record, entry in zip(pair, (a, b), strict=True):
                note_entry(annotation, record.id, entry)
        return self._pipeline.align(work, *pair, trace=trace).with_features(features_of(a))

    def _ask(self, a: SequenceLike, b: SequenceLike, questions: Questions, *, trace: bool) -> list[Aligned]:
        pair = record_of("a", a, text=self._text), record_of("b", b, text=self._text)
        check_together(self._scoring, Selection(), questions)
        (work,) = self._pipeline.workspaces(*pair)
        questions.check_scheme(work.scheme)
        weigher = self._pipeline.weigher(work, trace=trace)
        answers = questions.answer_one(align_pair(work, *pair, trace=trace)._replace(query=0), work)
        return list(map(weigher.one, answers) if weigher else answers)

    def _many(
        self, pairs: Pairs, batch: int | None, *, trace: bool, features: dict[Record, Features] | None = None
    ) -> Iterator[Aligned | BlockResults]:
        """Yield the result of each pair or, where pairs may be read ahead, the results of each block."""
        listed, pipeline = isinstance(pairs, list | tuple), self._pipeline
        if any(pipeline.only):
            raise AlignError("a region that names a record picks it out of many. Use Aligner.search, or drop the id.")
        reader, rest = PairReader(lasting=listed, text=self._text, features=features), each_pair(pairs)
        work = None
        for pair in rest:  # the first of a batch
            a, b = reader.sequences(pair)
            quick = None if batch or listed or not work else pipeline.short_pairs.align(a, b)
            if work and quick and quick.scheme is work.scheme:
                yield quick
                continue
            if features and not listed:  # the results so far have got theirs
                features.clear()
            first = reader.records(a, b)
            if not work:
                work = pipeline.workspaces(*first)[0].with_genetic_codes(reader.annotation.genetic_codes)
                reader.translated = bool(work.scheme.translation)
                if self._scoring.alphabet is None and not reader.translated:
                    reader.alphabet_check.start(work.scheme.alphabet, first[:1], first[1:])
            if batch or listed:
                weigher, later = pipeline.weigher(work, trace=trace), islice(rest, batch and batch - 1)
                blocks = align_listed(work, first, later, reader, trace=trace or bool(weigher))
                optima = (each for block in blocks for each in block.aligned())
                yield from aligned_in(weigher.each(optima)) if weigher else blocks
            else:
                yield pipeline.align(work, *first, trace=trace)


def _restored(
    subclass: type[Aligner] = Aligner, attributes: Mapping[str, Any] | None = None, **options: Any
) -> Aligner:
    aligner = subclass.__new__(subclass)
    Aligner.__init__(aligner, **options)
    vars(aligner).update(attributes or {})
    return aligner


saving.BUILDERS["aligner"] = _restored


class _Results(Iterator[Alignment]):
    """The results of a search. It starts at the first read, so `write` can still give it its format's defaults."""

    def __init__(self, begin: Callable[[View], Report], *, filtered: bool) -> None:
        self._begin, self._filtered = begin, filtered

    @cached_property
    def _rest(self) -> Iterator[Aligned]:
        results = self._begin(_FOR_PYTHON).annotated().results()
        return (each.with_notes(each.notes._replace(filtered=True)) for each in results) if self._filtered else results

    def __next__(self) -> Alignment:
        return wrap(next(self._rest))

    def report(self, view: View) -> Report:
        if "_rest" in vars(self):
            return Report.of(self._rest)
        self._rest = iter(())
        return self._begin(view)


def align(a: SequenceLike, b: SequenceLike, **options: Any) -> Alignment:
    """Return the optimal alignment of the reference `a` with the query `b`.

    The `options`, the kinds of sequence and the errors are those of `Aligner`, which is faster for many pairs.
    """
    return Aligner(**options).align(a, b)


def write(
    results: Iterable[Alignment] | Alignment,
    file: PathLike | TextIO,
    format: str = _UNLESS_NAMED,
    *,
    fields: str | Iterable[str] | None = None,
    color: str = "auto",
    width: int | None = None,
    no_costs: bool = False,
    no_header: bool = False,
    costs: bool = False,
    context: int | str | None = None,
    summary: bool = False,
    no_summary: bool = False,
    steps: bool = False,
    min_quality: int | None = None,
    annotation: PathLike | None = None,
    drop_insertions: bool = False,
) -> None:
    """Write results as the command does.

    Args:
        results: One alignment, or any number of them, such as those of `Aligner.search`.
        file: An open text file, or a path. A file appears only when it is whole. An ending such as .gz compresses it.
        format: One of the command's formats. By default the ending of a path chooses it, and otherwise it is tsv.
        fields, color and the other keywords: The command's options of these names, with `_` for `-`.

    Raises:
        AlignError: If the format cannot hold the results, or the file cannot be written.
    """
    if format is _UNLESS_NAMED and isinstance(file, str | os.PathLike):
        format = format_of(os.fspath(file), output.FORMATS) or format
    view = gather(View, locals()).checked()
    with open_page(file, view) as page:
        if isinstance(results, _Results):
            report = results.report(view)
        else:
            report = Report.of(map(_inner, results if isinstance(results, Iterable) else [results]))
        write_report(report, page)


def _alignments(found: Iterable[Aligned | BlockResults], features: Mapping[Record, Features]) -> Iterator[Alignment]:
    for some in found:
        results = some.aligned() if isinstance(some, BlockResults) else [some]
        yield from map(wrap, (each.with_features(features.get(each.a)) for each in results) if features else results)


def _batch_size(batch: int | None) -> int | None:
    return None if batch is None else whole_number("batch", batch)


def _inner(result: object) -> Aligned:
    if not isinstance(result, Alignment):
        raise AlignError(f"write takes alignments, not {type(result).__name__}.")
    return inner_of(result)
