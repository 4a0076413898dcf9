"""Which records are aligned with which, and in what order."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import NamedTuple

from aligncli.errors import AlignError, OptionError, counted, warn
from aligncli.sequences.alphabet import guess
from aligncli.sequences.reader import SequenceFile
from aligncli.sequences.record import Record, from_text
from aligncli.sequences.text import from_file, from_string
from aligncli.textfile import display_name

PAIRS = ("all", "zip")

Source = str | Iterable[Record]  # a path, or the records themselves


class Row(NamedTuple):
    """A record of B, and the records of A that it meets."""

    number: int  # from 0; where one file meets itself, its place among the references
    query: Record
    partners: range


@dataclass(frozen=True)
class Pairing:
    references: list[Record]
    rows: Iterator[Row]
    guess_alphabet: Callable[[], str]
    total_pairs: Callable[[], float | None]  # an estimate while B streams, and None for a pipe
    zipped: bool = False
    mutual: bool = False  # one file, whose records all meet each other

    def pairs(self) -> Iterator[tuple[int, Record, Record]]:
        """The rows one pair at a time: the query's number, the reference and the query."""
        return ((number, self.references[i], query) for number, query, partners in self.rows for i in partners)


class Inputs(NamedTuple):
    """As the command has them: `a` and `b` are paths or, with `strings`, the letters themselves."""

    a: str
    b: str | None = None
    strings: bool = False
    pairs: str = "all"

    def pair_up(self, *, gapped: bool = False, text: bool = False) -> Pairing:
        if not self.strings:
            return pair_up(self.a, self.b, zipped=self.pairs == "zip", gapped=gapped, text=text)
        if self.b is None:
            raise OptionError("--strings needs two sequences, A and B.")
        sides = ("a", self.a), ("b", self.b)
        records = [from_string(*side) if text else from_text(*side, gapped=gapped) for side in sides]
        return _one_file("", records, zipped=True)


def pair_up(a: Source, b: Source | None, *, zipped: bool = False, gapped: bool = False, text: bool = False) -> Pairing:
    if a == b == "-":
        raise OptionError("standard input can be A or B, but not both. Give '-' once to pair its records.")
    if text and b is None and isinstance(a, str):
        raise OptionError("under --alphabet text a file is one sequence. Name a second file to align it with.")
    file = a if not isinstance(a, str) else [from_file(a)] if text else SequenceFile(a, gapped=gapped)
    references, name = list(file), _name(a, "references")
    if not references:
        raise AlignError(f"{name} holds no sequence.")
    if b is None:
        return _one_file(name, references, zipped=zipped or (isinstance(file, SequenceFile) and file.paired))
    queries = b
    if isinstance(queries, str):
        queries = [from_file(queries)] if text else SequenceFile(queries, gapped=gapped, may_be_empty=True)
    return _two_files(name, _name(b, "queries"), references, queries, zipped=zipped)


def _name(source: Source, side: str) -> str:
    return display_name(source) if isinstance(source, str) else f"the iterable of {side}"


def _one_file(name: str, records: list[Record], *, zipped: bool) -> Pairing:
    count = len(records)
    if count == 1:
        raise AlignError(f"{name} holds only one record. Name a second file to align it with.")
    if not zipped:
        rows = (Row(j, records[j], range(j)) for j in range(1, count))
        return Pairing(
            records, rows, lambda: guess(records[:1], records[1:]), lambda: count * (count - 1) / 2, mutual=True
        )
    if count % 2:
        raise AlignError(f"{name} holds {count:,} records, so the last has no partner.")
    references, queries = records[::2], records[1::2]
    rows = (Row(j, query, range(j, j + 1)) for j, query in enumerate(queries))
    return Pairing(references, rows, lambda: guess(references, queries), lambda: count / 2, zipped=True)


def _two_files(a_name: str, b_name: str, references: list[Record], file: Iterable[Record], *, zipped: bool) -> Pairing:
    stream = iter(file)
    first = list(islice(stream, 1))
    if not first:
        warn(f"{b_name} is empty, so there are no results.")
        return Pairing(references, iter(()), lambda: guess(references, []), lambda: None)

    def rows() -> Iterator[Row]:
        everyone = range(len(references))
        for seen, query in enumerate(chain(first, stream), 1):
            if zipped and seen > len(references):
                raise unequal(f"{seen + sum(1 for _ in stream):,}")
            yield Row(seen - 1, query, range(seen - 1, seen) if zipped else everyone)
        if zipped and seen < len(references):
            raise unequal(f"{seen:,}")

    def unequal(count: str) -> AlignError:
        return AlignError(
            f"records are paired in turn, but {a_name} has {counted(len(references), 'record')} "
            f"and {b_name} has {count}."
        )

    def total_pairs() -> float | None:
        if zipped:
            return len(references)
        queries = file.expected_records() if isinstance(file, SequenceFile) else None
        return queries and queries * len(references)

    return Pairing(references, rows(), lambda: guess(references, first), total_pairs, zipped=zipped)
