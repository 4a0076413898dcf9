"""Decides which records of A are aligned with which of B, and in what order."""

import os
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

from aligncli import _core
from aligncli.errors import AlignError, OptionError, counted, printable, quoted, warn
from aligncli.io.batches import Batch, flattened, in_batches
from aligncli.io.objects import ObjectRecords, record_of, refuse_table
from aligncli.io.one_alphabet import AlphabetCheck
from aligncli.io.reader import SequenceFile, read_whole_text
from aligncli.io.store import RecordStore, StoredRecords
from aligncli.io.textfile import display_name, open_text
from aligncli.sequences.alphabet import guess
from aligncli.sequences.features import Annotation
from aligncli.sequences.record import Record

PAIRS = ("all", "zip")


class Paths(tuple[str, ...]):
    """Several files, which are read as one."""


Source = str | Paths | Iterable[Record]  # one or more paths, or the records themselves


class QueryPairs(NamedTuple):
    """A query, and the indices of the references that it is aligned with."""

    number: int  # the query's index in B or, if there is only one file, in that file
    query: Record
    partners: range


ZippedBatches = tuple[
    _core.Records, _core.Records
]  # the n-th record of the first batch is aligned with the n-th of the second


@dataclass(frozen=True)
class Pairing:
    """The pairs of a run. They come from `in_turn` if the inputs are zipped, and otherwise from `rows`."""

    references: list[Record] | StoredRecords
    first_query: list[Record]  # empty if B is
    guess_alphabet: Callable[[], str]
    total_pairs: Callable[[], float | None]  # an estimate while B streams, and None for a pipe
    rows: Iterable[QueryPairs] = ()
    in_turn: Iterable[ZippedBatches] = ()
    zipped: bool = False
    all_against_all: bool = False  # there is one file, and every two of its records are aligned
    circular: Collection[str] = ()  # the ids of the references that their file marks as circular
    annotation: Annotation = field(default_factory=Annotation)  # the features and genetic codes of the references
    query_annotation: Annotation = field(default_factory=Annotation)  # the genetic codes of the queries read so far
    name: str = ""  # of the references' file
    stems: tuple[str, str] = ("a", "b")  # the names of the two files without their endings
    alphabet_check: AlphabetCheck = field(default_factory=AlphabetCheck)  # checks the queries as they are read

    def require_alphabet(self, alphabet: str) -> None:
        """Refuse records that are plainly not of `alphabet`: those of A now, and those of B when they are read."""
        self.alphabet_check.start(alphabet, self.references, self.first_query)
        self.alphabet_check.check(self.references, self.name)

    def partners(self, query: int) -> range:
        """Return the indices of the references that the query of this number is aligned with."""
        return (
            range(query, query + 1) if self.zipped else range(query if self.all_against_all else len(self.references))
        )

    def pairs(self) -> Iterator[tuple[int, Record, Record]]:
        """Yield each pair as the query's number, the reference and the query."""
        if isinstance(references := self.references, list):
            return ((number, references[i], query) for number, query, partners in self.rows for i in partners)
        pairs = chain.from_iterable(zip(*sides, strict=True) for sides in self.in_turn)
        return ((number, a, b) for number, (a, b) in enumerate(pairs))


class Inputs(NamedTuple):
    """The inputs on the command line. `a` and `b` are paths or, with `strings`, the sequences themselves."""

    a: str
    b: str | None = None
    strings: bool = False
    pairs: str = "all"
    query: Sequence[str] = ()  # sequences typed in place of `b`
    input_format: str | None = None
    more_b: Sequence[str] = ()  # the files of queries after the first
    itself: bool = False  # --self

    @property
    def paths(self) -> list[str]:
        return [] if self.strings else [self.a, *filter(None, [self.b]), *self.more_b]

    def pair_up(self, *, gapped: bool = False, text: bool = False) -> Pairing:
        typed = typed_queries(self.query, self.b is not None or self.strings, text=text)
        if self.itself:
            if not self.strings and self.b is None and _could_be_letters(self.a):
                raise AlignError(f"no file is named {quoted(self.a)}. To align these letters, add --strings.")
            a = [record_of("a", self.a, text=text)] if self.strings else self.a
            return with_itself(a, typed or self.b, zipped=self.pairs == "zip", text=text, form=self.input_format)
        if not self.strings:
            self._refuse_typed_letters(has_query=not gapped)
            zipped, form = self.pairs == "zip", self.input_format
            b = Paths(self.paths[1:]) if self.more_b else self.b
            return pair_up(self.a, typed or b, zipped=zipped, gapped=gapped, text=text, form=form)
        if self.input_format:
            raise OptionError("--input-format is for files, so it cannot go with --strings.")
        if self.b is None or self.more_b:
            raise OptionError("--strings needs two sequences, A and B.")
        sides = ("a", self.a), ("b", self.b)
        return _alternating("", [record_of(*side, gapped=gapped, text=text) for side in sides])

    def _refuse_typed_letters(self, *, has_query: bool) -> None:
        """If A or B is no file but could be a sequence, say how to type one. `align score` has no --query."""
        a_typed, b_typed = _could_be_letters(self.a), _could_be_letters(self.b)
        if a_typed and b_typed:
            advice = "To align the letters themselves, add --strings."
        elif (a_typed or b_typed) and (self.b is None or not has_query):
            advice = "To align typed letters, give two sequences after --strings."
        elif a_typed:
            advice = "To align these letters with a file, name only the file, and give them after --query."
        elif b_typed:
            advice = "To align these letters with A, put --query before them."
        else:
            return
        try:
            with open_text(self.a if a_typed else str(self.b)):
                pass
        except AlignError as error:
            raise AlignError(f"{error} {advice}") from None


def _could_be_letters(path: str | None) -> bool:
    pattern = r"(?:5'-?)?(?:/[53i][\w-]+/|[A-Za-z*? ])(?:/[53i][\w-]+/|[A-Za-z*? -])*(?:3')?"
    return path is not None and not os.path.lexists(path) and bool(re.fullmatch(pattern, path))


def typed_queries(queries: str | Iterable[str] | None, has_b: bool, *, text: bool) -> list[Record]:
    """Return a record for each query, which is typed as [NAME=]LETTERS. The keys of a mapping are names."""
    refuse_table(queries, "query", 'one of its columns, such as table["sequence"]')
    if isinstance(queries, Mapping):
        queries = [f"{'_'.join(str(name).replace('=', ' ').split())}={letters}" for name, letters in queries.items()]
    records, given = [], [queries] if isinstance(queries, str) else [] if queries is None else list(queries)
    for number, typed in enumerate(given, 1):
        if has_b:
            raise OptionError("--query is B itself, so it goes with one file, A.")
        if not isinstance(typed, str):
            raise OptionError(f"query {number} must be a str, not {type(typed).__name__}.")
        named = re.fullmatch(r"([^\s=]+)=(.*)", typed, re.DOTALL)
        name, letters = named.groups() if named else (f"query{number if len(given) > 1 else ''}", typed)
        if not text and ("." in letters or "/" in letters) and os.path.lexists(letters):
            raise OptionError(
                f"--query takes letters, and {quoted(letters)} is a file. Name it after A, without --query."
            )
        records.append(record_of(printable(name), letters, text=text))
        if not records[-1].letters:
            raise OptionError(f"--query {quoted(typed)} has no letters.")
    return records


def pair_up(
    a: Source,
    b: Source | None,
    *,
    zipped: bool = False,
    gapped: bool = False,
    text: bool = False,
    form: str | None = None,
) -> Pairing:
    """Pair the records of A with those of B or, without B, with each other. `form` is a format of Biopython's."""
    if form is not None and text:
        raise OptionError("--input-format cannot go with --alphabet text, under which a file is one sequence.")
    paths = [*_paths_in(a), *_paths_in(b)]
    if paths.count("-") > 1:
        raise OptionError("standard input can be A or B, but not both. Give '-' once to pair its records.")
    for path in paths[2:]:  # so that a wrong name is an error before any result
        if path != "-" and not os.path.exists(path):
            with open_text(path):
                pass
    if text and b is None and isinstance(a, str):
        raise OptionError("under --alphabet text a file is one sequence. Name a second file to align it with.")

    def opened(path: str, annotation: Annotation, *, may_be_empty: bool = False) -> Iterable[Record]:
        if text:
            return [read_whole_text(path)]
        return SequenceFile(path, form, gapped=gapped, may_be_empty=may_be_empty, annotation=annotation)

    if isinstance(a, Paths):
        raise OptionError("A is one file. Several files can be given only as B.")
    annotation, name = _annotation(a), _name(a, "references")
    file = opened(a, annotation) if isinstance(a, str) else a
    annotation.keeps_features = True
    annotated = partial(replace, annotation=annotation, query_annotation=annotation)
    if zipped and b is None:
        return annotated(_alternating(name, file))
    references = StoredRecords(RecordStore(file, name)) if zipped else list(file)
    _check_count(name, len(references), alone=b is None)
    circular = file.circular if isinstance(file, SequenceFile) else ()
    if b is None:
        if isinstance(file, SequenceFile) and file.paired:
            return _alternating(name, references)
        return annotated(_mutual(name, list(references)), circular=circular)
    of_queries, files = _annotation(b), list[tuple[str, Iterable[Record]]]()
    if isinstance(b, str | Paths):
        files += [(display_name(path), opened(path, of_queries, may_be_empty=True)) for path in _paths_in(b)]
    else:
        files += [(_name(b, "queries"), b)]
    pairing = _two_sides(name, references, files)
    stems = _stem(file) or "a", _stem(files[0][1]) or "b"
    return annotated(pairing, circular=circular, query_annotation=of_queries, stems=stems)


def with_itself(a: Source, b: Source | None, *, zipped: bool, text: bool, form: str | None) -> Pairing:
    """Pair each record of A with itself. The arguments are those of `pair_up`."""
    if b is not None or zipped or isinstance(a, Paths):
        clash = "--pairs zip" if zipped else "a second file or query"
        raise OptionError(f"--self cannot go with {clash}: each record of one file is aligned with itself.")
    annotation, name = _annotation(a), _name(a, "references")
    annotation.keeps_features = True
    if isinstance(a, str):
        a = [read_whole_text(a)] if text else SequenceFile(a, form, annotation=annotation)
    records = StoredRecords(RecordStore(a, name))
    _check_count(name, len(records), alone=False)
    in_turn = ((batch, batch) for batch in records.batches() if batch)
    first, alphabet = list(islice(records, 1)), partial(guess, records, records)
    pairing = Pairing(records, first, alphabet, records.__len__, in_turn=in_turn, zipped=True, name=name)
    return replace(pairing, circular=a.circular if isinstance(a, SequenceFile) else (), annotation=annotation)


def _paths_in(source: Source | None) -> Sequence[str]:
    return [source] if isinstance(source, str) else source if isinstance(source, Paths) else []


def _annotation(source: Source) -> Annotation:
    return source.annotation if isinstance(source, ObjectRecords) else Annotation()


def _stem(records: Iterable[Record]) -> str:
    return records.stem if isinstance(records, SequenceFile) else ""


def _name(source: Source, side: str) -> str:
    return display_name(source) if isinstance(source, str) else f"the iterable of {side}"


def _check_count(name: str, count: int, *, alone: bool) -> None:
    if not count:
        raise AlignError(f"{name} holds no sequence.")
    if count == 1 and alone:
        raise AlignError(f"{name} holds only one record. Name a second file to align it with.")


def _mutual(name: str, records: list[Record]) -> Pairing:
    """Pair each record of one file with every earlier one."""
    count = len(records)
    rows = (QueryPairs(j, records[j], range(j)) for j in range(1, count))
    alphabet, total = partial(guess, records[:1], records[1:]), count * (count - 1) / 2
    return Pairing(records, records[1:2], alphabet, lambda: total, rows, all_against_all=True, name=name)


def _alternating(name: str, records: Iterable[Record]) -> Pairing:
    """Pair the first record with the second, the third with the fourth, and so on."""
    store = RecordStore(records, name)
    _check_count(name, store.count, alone=True)
    if store.count % 2:
        raise AlignError(f"{name} holds {store.count:,} records, so the last has no partner.")
    a, b = StoredRecords(store, 0, 2), StoredRecords(store, 1, 2)
    in_turn = _zipped(name, name, a, map(Batch, b.batches()))
    return Pairing(a, list(islice(b, 1)), partial(guess, a, b), a.__len__, in_turn=in_turn, zipped=True, name=name)


def _two_sides(
    a_name: str, references: list[Record] | StoredRecords, files: Sequence[tuple[str, Iterable[Record]]]
) -> Pairing:
    """Pair each query with every reference or, if the references are stored, with the one at its own position."""
    b_name = files[0][0] if len(files) == 1 else "B"
    stream = ((name, piece) for name, file in files for piece in _pieces(file))
    start = list(islice(stream, 1))
    first, check = list(islice(flattened(piece for _, piece in start), 1)), AlphabetCheck()
    pieces = check.checked(chain(start, stream))

    def total_pairs() -> float | None:
        """A file that is still to be read is taken to be like the others."""
        counts = [count for _, file in files if isinstance(file, SequenceFile) and (count := file.expected_records())]
        return sum(counts) / len(counts) * len(files) * len(references) if counts else None

    alphabet = partial(guess, references, first)
    pairing = Pairing(references, first, alphabet, total_pairs, name=a_name, alphabet_check=check)
    if not first:
        warn(f"{b_name} is empty, so there are no results.")
        return replace(pairing, zipped=isinstance(references, StoredRecords))
    if isinstance(references, StoredRecords):
        in_turn = _zipped(a_name, b_name, references, pieces)
        return replace(pairing, total_pairs=references.__len__, in_turn=in_turn, zipped=True)
    everyone = range(len(references))
    return replace(
        pairing, rows=(QueryPairs(number, query, everyone) for number, query in enumerate(flattened(pieces)))
    )


def _pieces(file: Iterable[Record]) -> Iterable[Batch | Record]:
    return file.pieces() if isinstance(file, SequenceFile) else file


def _zipped(
    a_name: str, b_name: str, references: StoredRecords, queries: Iterable[Batch | Record]
) -> Iterator[ZippedBatches]:
    """Pair the n-th reference with the n-th query, and raise at the end if their numbers differ."""
    a, top, seen = filter(None, references.batches()), _core.Records([]), 0
    for batch in in_batches(queries):
        bottom, seen = batch.records, seen + len(batch.records)
        while bottom and (top := top or next(a, top)):
            count = min(len(top), len(bottom))
            yield top[:count], bottom[:count]
            top, bottom = top[count:], bottom[count:]
    if seen != len(references):
        sizes = f"{a_name} has {counted(len(references), 'record')} and {b_name} has {seen:,}"
        raise AlignError(f"records are paired in turn, but {sizes}.")
