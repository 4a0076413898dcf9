"""Turns the objects of a Python program into records: strings, bytes, Biopython's types, mappings and Series."""

import os
from collections.abc import Hashable, Iterable, Iterator, Mapping, Set
from typing import TYPE_CHECKING, Any, TypeAlias

from aligncli.errors import AlignError, quoted
from aligncli.io.features import features_of, note_entry
from aligncli.io.one_alphabet import AlphabetCheck
from aligncli.sequences.features import Annotation, Features
from aligncli.sequences.record import Record, from_text, is_clean
from aligncli.sequences.text import from_items, from_string
from aligncli.sequences.trace import Trace, TracedQuality

if TYPE_CHECKING:
    from Bio.Seq import MutableSeq, Seq
    from Bio.SeqRecord import SeqRecord

SequenceLike: TypeAlias = "str | bytes | Seq | MutableSeq | SeqRecord | list[Any] | tuple[Hashable, ...]"

EMPTY_RECORDS = Record("a", ""), Record("b", "")  # the records of two strings, before their sequences are filled in
_CACHED_SEQUENCES = 1 << 16


def record_of(name: str, sequence: Any, *, gapped: bool = False, text: bool = False) -> Record:
    """Return the record for one sequence, named `name` unless it has its own id. With `text`, nothing is cleaned."""
    if isinstance(sequence, str):
        if is_clean(sequence):
            return tuple.__new__(Record, (name, sequence, "", ""))  # faster than Record(), for millions of reads
        return from_string(name, sequence) if text else from_text(name, sequence, gapped=gapped)
    if isinstance(sequence, bytes | bytearray):
        return record_of(name, sequence.decode("latin-1" if text else "utf-8", "replace"), gapped=gapped, text=text)
    if text and isinstance(sequence, list | tuple):
        return from_items(name, sequence, gapped=gapped)
    if hasattr(sequence, "iloc") or isinstance(sequence, Mapping):
        raise AlignError(
            f"sequence {quoted(name)} must be one sequence, not a {type(sequence).__name__}. Give one of its values, "
            "or use Aligner.search for many."
        )
    if hasattr(sequence, "seq") and hasattr(sequence, "description"):
        record = record_of(sequence.id or name, sequence.seq, gapped=gapped, text=text)
        description = sequence.description.removeprefix(record.id).strip()
        description = "" if description == "<unknown description>" else description
        return Record(record.id, record.letters, description, quality_of(sequence, len(record.letters)))
    if not hasattr(sequence, "defined"):
        hint = " Aligner.search reads files." if isinstance(sequence, os.PathLike) else ""
        if isinstance(sequence, list | tuple):
            hint = ' To align its items, give alphabet="text".'
        kind, lists = type(sequence).__name__, "list, tuple, " * text
        raise AlignError(f"sequence {quoted(name)} must be a str, bytes, {lists}Seq or SeqRecord, not {kind}.{hint}")
    if not sequence.defined:
        raise AlignError(f"sequence {quoted(name)} has a length, but its letters are not defined.")
    return record_of(name, str(sequence), gapped=gapped, text=text)


def quality_of(entry: Any, length: int) -> str:
    """Return the Phred qualities of a SeqRecord as FASTQ spells them, or "" unless there are `length` of them.

    Those of a Sanger trace carry its peaks.
    """
    scores = getattr(entry, "letter_annotations", {}).get("phred_quality", ())
    quality = "".join(chr(33 + min(max(round(score or 0), 0), 93)) for score in scores) if len(scores) == length else ""
    tags = getattr(entry, "annotations", {}).get("abif_raw")
    trace = tags and Trace.of_tags(tags, length)
    return TracedQuality(quality, trace) if trace else quality


class ObjectRecords(Iterator[Record]):
    """The records of a program's sequences, made as they are read. `annotation` gets the features of SeqRecords."""

    def __init__(self, named: Iterable[tuple[str, Any]], *, renames: bool, text: bool) -> None:
        self._named, self._renames, self._text = iter(named), renames, text
        self.annotation = Annotation()

    def __next__(self) -> Record:
        name, sequence = next(self._named)
        record = record_of(name, sequence, text=self._text)
        if self._renames:
            record = record._replace(id=name)
        if type(sequence) is not str:
            note_entry(self.annotation, record.id, sequence)
        return record


def records_of(side: str, sequences: Any, *, text: bool = False) -> ObjectRecords:
    """Yield a record for each of many sequences, or for one. A mapping's keys are names, or else a1, a2 and so on."""
    refuse_table(sequences, side.upper(), 'one of its columns, such as table.set_index("name")["sequence"]')
    # The labels of a pandas Series are names too, unless they only number its rows.
    labelled = hasattr(sequences, "iloc") and all(isinstance(label, str) for label in sequences.index)
    if labelled or isinstance(sequences, Mapping):
        named = ((str(key) or f"{side}{number}", each) for number, (key, each) in enumerate(sequences.items(), 1))
        return ObjectRecords(named, renames=True, text=text)
    from_biopython = hasattr(sequences, "defined") or hasattr(sequences, "letter_annotations")
    if from_biopython or isinstance(sequences, bytes | bytearray):
        sequences = [sequences]
    if not isinstance(sequences, Iterable):
        raise AlignError(f"{side.upper()} must be a path or an iterable of sequences, not {type(sequences).__name__}.")
    numbered = ((f"{side}{number}", each) for number, each in enumerate(sequences, 1))
    return ObjectRecords(numbered, renames=False, text=text)


def refuse_table(given: object, role: str, instead: str) -> None:
    """Raise for a DataFrame. Iterating over one gives the names of its columns, which would pass for letters."""
    if hasattr(type(given), "columns"):
        raise AlignError(f"{role} cannot be a {type(given).__name__}. Give {instead}.")


def each_pair(pairs: Iterable[Any]) -> Iterator[Any]:
    """Iterate over pairs of sequences. Those of a mapping are its values."""
    refuse_table(pairs, "pairs", 'two of its columns, such as zip(table["a"], table["b"])')
    if isinstance(pairs, Mapping):
        if not all(isinstance(pair, tuple) for pair in pairs.values()):  # lists could be the columns of a table
            raise AlignError(
                "the values of a dict of pairs must be tuples of two sequences. If they are columns, zip them."
            )
        return iter(pairs.values())
    if not isinstance(pairs, Iterable) and not hasattr(pairs, "__getitem__"):
        raise AlignError(f"pairs must be an iterable, not {type(pairs).__name__}.")
    return iter(pairs)


class PairReader:
    """Turns pairs of objects into records, and gives the same record for a sequence that comes again.

    `lasting` promises that no object changes while the pairs are read, so that each can be known by its identity.
    `annotation` gets the genetic codes that SeqRecords name, and `features` those of each reference that has any.
    """

    def __init__(self, *, lasting: bool, text: bool = False, features: dict[Record, Features] | None = None) -> None:
        self._lasting, self._text, self._features = lasting, text, features
        self.annotation = Annotation()
        self.translated = True  # until it is known that no genetic code matters
        self._known: tuple[dict[object, Record], dict[object, Record]] = {}, {}
        self._alive: tuple[list[object], list[object]] = [], []  # so that no other object gets a remembered id
        self.count = 0  # of the pairs so far
        self.alphabet_check = AlphabetCheck()

    def sequences(self, pair: Any) -> tuple[Any, Any]:
        """Count the next pair and return its two sequences. Raises if it is not two sequences in order."""
        self.count += 1
        if type(pair) is not tuple:
            if isinstance(pair, str | bytes | Set) or hasattr(pair, "defined") or hasattr(type(pair), "columns"):
                raise AlignError(f"pair {self.count} is not two sequences in order, but a {type(pair).__name__}.")
            pair = pair.values() if isinstance(pair, Mapping) else pair
        try:
            a, b = pair
        except (TypeError, ValueError) as problem:
            raise AlignError(f"pair {self.count} is not two sequences: {problem}.") from problem
        return a, b

    def records(self, a: Any, b: Any) -> tuple[Record, Record]:
        return self._record(0, a), self._record(1, b)

    def _record(self, side: int, sequence: Any) -> Record:
        known, alive = self._known[side], self._alive[side]
        key = sequence if type(sequence) is str else id(sequence) if self._lasting else None
        if key is None or (found := known.get(key)) is None:
            if len(known) == _CACHED_SEQUENCES:
                known.clear()
                alive.clear()
            if self._lasting:
                alive.append(sequence)
            found = known[key] = record_of("ab"[side], sequence, text=self._text)
            self.alphabet_check.check([found], f"pair {self.count}")
            if self.translated:
                note_entry(self.annotation, found.id, sequence)
            if not side and self._features is not None and (features := features_of(sequence)):
                self._features[found] = features  # not by its id, which the records of many pairs may share
        return found
