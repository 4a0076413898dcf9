"""Decides which records of A are aligned with which of B, and in what order."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

from aligncli import _core
from aligncli.errors import AlignError, counted, warn
from aligncli.io.batches import Batch, flattened, in_batches
from aligncli.io.one_alphabet import AlphabetCheck
from aligncli.io.reader import SequenceFile
from aligncli.io.store import RecordStore, StoredRecords
from aligncli.sequences.alphabet import guess
from aligncli.sequences.features import Annotation
from aligncli.sequences.lazy import Excerpt, in_full
from aligncli.sequences.record import Record


class QueryPairs(NamedTuple):
    """A query, and the indices of the references that it is aligned with."""

    number: int  # the query's index in B or, if there is only one file, in that file
    query: Record
    partners: range


# The n-th record of the first batch is aligned with the n-th of the second.
ZippedBatches = tuple[_core.Records, _core.Records]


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
    stems: Sequence[str] = ("a", "b")  # the names of the files, that of A first, without their endings
    alphabet_check: AlphabetCheck = field(default_factory=AlphabetCheck)  # checks the queries as they are read
    excerpt: Excerpt | None = None  # if A is a region of a long record, `references` has only this stretch of it

    @property
    def whole_references(self) -> list[Record] | StoredRecords:
        return [self.excerpt.whole] if self.excerpt else self.references

    def without_excerpt(self) -> "Pairing":
        """Return the pairing with the whole record in the place of its excerpt."""
        return replace(self, references=[in_full(self.excerpt.whole)], excerpt=None) if self.excerpt else self

    def require_alphabet(self, alphabet: str) -> None:
        """Refuse records that are plainly not of `alphabet`: those of A now, and those of B when they are read."""
        self.alphabet_check.start(alphabet, self.references, self.first_query)
        start = f", counting from position {self.excerpt.start + 1:,}" if self.excerpt else ""
        self.alphabet_check.check(self.references, self.name + start)

    def with_one_reference(self) -> "Pairing":
        """Return the pairing with the first record of a single file as A. Raises if A is a file of several records."""
        count = len(self.references)
        if self.all_against_all:
            rows, first = (row._replace(partners=range(1)) for row in self.rows), list(islice(self.references, 1))
            return replace(self, references=first, rows=rows, total_pairs=lambda: count - 1, all_against_all=False)
        if count > 1:
            raise AlignError(
                f"--format msa needs one record as A, but {self.name} gives {count:,}. Put the reference in a file of "
                "its own, or first in one file with all the others."
            )
        return self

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


def check_count(name: str, count: int, *, alone: bool) -> None:
    if not count:
        raise AlignError(f"{name} holds no sequence.")
    if count == 1 and alone:
        raise AlignError(f"{name} holds only one record. Name a second file to align it with.")


def mutual(name: str, records: list[Record]) -> Pairing:
    """Pair each record of one file with every earlier one."""
    count = len(records)
    rows = (QueryPairs(j, records[j], range(j)) for j in range(1, count))
    alphabet, total = partial(guess, records[:1], records[1:]), count * (count - 1) / 2
    return Pairing(records, records[1:2], alphabet, lambda: total, rows, all_against_all=True, name=name)


def with_itself(name: str, records: StoredRecords) -> Pairing:
    in_turn = ((batch, batch) for batch in records.batches() if batch)
    first, alphabet = list(islice(records, 1)), partial(guess, records, records)
    return Pairing(records, first, alphabet, records.__len__, in_turn=in_turn, zipped=True, name=name)


def alternating(name: str, records: Iterable[Record]) -> Pairing:
    """Pair the first record with the second, the third with the fourth, and so on."""
    store = RecordStore(records, name)
    check_count(name, store.count, alone=True)
    if store.count % 2:
        raise AlignError(f"{name} holds {store.count:,} records, so the last has no partner.")
    a, b = StoredRecords(store, 0, 2), StoredRecords(store, 1, 2)
    in_turn = _zipped(name, name, a, map(Batch, b.batches()))
    return Pairing(a, list(islice(b, 1)), partial(guess, a, b), a.__len__, in_turn=in_turn, zipped=True, name=name)


def two_sides(
    a_name: str, references: list[Record] | StoredRecords, files: Sequence[tuple[str, Iterable[Record]]]
) -> Pairing:
    """Pair each query with every reference or, if the references are stored, with the one at its own position."""
    b_name = files[0][0] if len(files) == 1 else "B"
    stream = ((name, piece) for name, file in files for piece in _pieces(name, file))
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
        return replace(pairing, zipped=isinstance(references, StoredRecords))
    if isinstance(references, StoredRecords):
        in_turn = _zipped(a_name, b_name, references, pieces)
        return replace(pairing, total_pairs=references.__len__, in_turn=in_turn, zipped=True)
    everyone = range(len(references))
    return replace(
        pairing, rows=(QueryPairs(number, query, everyone) for number, query in enumerate(flattened(pieces)))
    )


def _pieces(name: str, file: Iterable[Record]) -> Iterator[Batch | Record]:
    piece = None
    for piece in file.pieces() if isinstance(file, SequenceFile) else file:
        yield piece
    if piece is None:
        warn(f"{name} is empty, so it gives no results.")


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
