"""Records many at a time, in the core's memory. It parses those of FASTA and FASTQ that need no cleaning."""

from collections.abc import Callable, Generator, Iterable, Iterator
from typing import NamedTuple

from aligncli import _core
from aligncli.errors import AlignError
from aligncli.io.formats import fasta
from aligncli.io.textfile import Text, decode_lines
from aligncli.sequences.record import Record, Source

READ_BYTES, READS = 1 << 16, 4  # at a time, and for a batch
_LONGEST = 1 << 20  # bytes of a record. Python reads a longer one as fast
_MOST_RECORDS, _MOST_LETTERS = 1024, 1 << 20
_BLANK = Record("", "")


class Batch(NamedTuple):
    records: _core.Records
    text: bytes = b""  # they were parsed from `size` bytes at its start
    size: int = 0
    offset: int = 0  # of those, among the file's


def parse(text: bytes, *, last: bool = True) -> tuple[_core.Records, int, int, bool]:
    return _core.Records.parse(text, text.startswith(b"@"), last, _BLANK)


def read(
    text: Text, origin: Source, advance: Callable[[int, int], None]
) -> Generator[Batch | Record, None, tuple[int, int]]:
    """As far as it can: what is left stays in `text`. Returns the lines and the records that were read.

    `text` is UTF-8, and starts with a record. `advance` hears of the bytes and the records so far.
    """
    rest, lines, count, offset = b"", 0, 0, 0
    while True:
        data, last, failed = _more(text, rest)
        records, size, own_lines, unusual = parse(data, last=last)
        if size:
            advance(offset + size, count + len(records))
            yield Batch(records, data, size, offset)
            lines, count, offset = lines + own_lines, count + len(records), offset + size
        rest = data[size:]
        if unusual and count and rest.startswith(b">") and (size := rest.rfind(b"\n>") + 1):
            chunk = decode_lines(rest[:size])
            for record in fasta.read([chunk], origin, lines + 1, count):
                count += 1
                yield record
            rest, lines, offset, unusual = rest[size:], lines + chunk.count("\n"), offset + size, False
        if unusual or last or failed or len(rest) > _LONGEST:
            text.put_back(rest)
            return lines, count


def _more(text: Text, rest: bytes) -> tuple[bytes, bool, bool]:
    """And whether the file ends there, and whether it fails there, as it will again for the next reader."""
    parts = [rest]
    try:
        for _ in range(READS):
            parts.append(text.take(READ_BYTES))
            if not parts[-1]:
                break
    except AlignError:
        return b"".join(parts), False, True
    return b"".join(parts), not parts[-1], False


def in_batches(pieces: Iterable[Batch | Record]) -> Iterator[Batch]:
    """If the input fails, the records before the fault still make a batch."""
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
    for piece in pieces:
        if isinstance(piece, Batch):
            yield from piece.records
        else:
            yield piece


def side_by_side(
    a: Iterator[_core.Records], b: Iterator[_core.Records]
) -> Iterator[tuple[_core.Records, _core.Records]]:
    """Equally many of each, until one side ends."""
    top = _core.Records([])
    for bottom in b:
        while bottom:
            if not top and not (top := next(filter(None, a), top)):
                return
            count = min(len(top), len(bottom))
            yield top[:count], bottom[:count]
            top, bottom = _after(top, count), _after(bottom, count)


def _after(records: _core.Records, count: int) -> _core.Records:
    return records[count:] if count < len(records) else _core.Records([])
