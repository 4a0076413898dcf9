"""Batches of records in the core's memory. The core parses the FASTA and FASTQ records that need no cleaning."""

from collections.abc import Generator, Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from aligncli import _core
from aligncli.errors import AlignError
from aligncli.io.formats import fasta
from aligncli.io.textfile import TextFile
from aligncli.sequences.record import Origin, Record

READ_BYTES, _READS_PER_BATCH = 1 << 16, 8
_LONGEST_RECORD = 1 << 20  # in bytes; Python reads a longer one as fast as the core does
_MOST_RECORDS, _MOST_LETTERS = 1024, 1 << 20
_BLANK = Record("", "")


class Batch(NamedTuple):
    records: _core.Records
    text: memoryview = memoryview(b"")  # what the core parsed them from, if it did
    offset: int = 0  # where that text starts in the file


def parse(text: bytes, *, last: bool = True) -> tuple[_core.Records, int, int, bool]:
    return _core.Records.parse(text, text.startswith(b"@"), last, _BLANK)


def read(file: TextFile, blocks: Iterator[bytes], origin: Origin) -> Generator[Batch | Record, None, tuple[bytes, int]]:
    """Have the core parse FASTA or FASTQ from the start of `blocks`, as far as it can.

    Returns the bytes that were taken from `blocks` but not parsed, and the number of the line that they start on.
    """
    rest, line, count, offset = b"", 1, 0, 0
    while True:
        parts, fault = [rest], None
        try:
            parts.extend(islice(blocks, _READS_PER_BATCH))
        except AlignError as error:  # the records before a truncation still count
            fault = error
        data, last = b"".join(parts), len(parts) <= _READS_PER_BATCH and not fault
        records, size, lines, unusual = parse(data, last=last)
        if size:
            yield Batch(records, memoryview(data)[:size], offset)
        rest, line, count, offset = data[size:], line + lines, count + len(records), offset + size
        # Python reads the FASTA records that need cleaning, and the core goes on after them.
        if unusual and count and rest.startswith(b">") and (size := rest.rfind(b"\n>") + 1):
            chunk = "".join(file.chunks([rest[:size]]))
            for record in fasta.read([chunk], origin, line, count):
                count += 1
                yield record
            rest, line, offset, unusual = rest[size:], line + chunk.count("\n"), offset + size, False
        if fault:
            raise fault
        if unusual or last or len(rest) > _LONGEST_RECORD:
            return rest, line


def in_batches(pieces: Iterable[Batch | Record]) -> Iterator[Batch]:
    """Gather single records into batches. If the input fails, the records before the fault still make a batch."""
    loose: list[Record] = []
    letters = 0
    try:
        for piece in pieces:
            if isinstance(piece, Record):
                loose.append(piece)
                letters += len(piece.letters)
                if len(loose) < _MOST_RECORDS and letters < _MOST_LETTERS:
                    continue
            if loose:
                full, loose, letters = Batch(_core.Records(loose)), [], 0
                yield full
            if isinstance(piece, Batch):
                yield piece
    except Exception:
        if loose:
            yield Batch(_core.Records(loose))
        raise
    if loose:
        yield Batch(_core.Records(loose))


def flattened(pieces: Iterable[Batch | Record]) -> Iterator[Record]:
    return chain.from_iterable(piece.records if isinstance(piece, Batch) else [piece] for piece in pieces)
