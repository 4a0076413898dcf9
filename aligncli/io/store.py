"""Records that are read once to be checked and counted, and again to be used, in bounded memory."""

import contextlib
import marshal
import os
import weakref
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from aligncli import _core
from aligncli.errors import AlignError
from aligncli.io import batches
from aligncli.io.batches import Batch
from aligncli.io.reader import SequenceFile
from aligncli.io.textfile import TextFile
from aligncli.sequences.alphabet import first_of_other_kind
from aligncli.sequences.record import Record

HELD_BYTES = 1 << 23  # the first records stay in memory
_RECORD_BYTES = 100  # what a record takes in memory besides its sequence


class _Extent(NamedTuple):
    """Where a batch lies on disk."""

    descriptor: int
    offset: int
    size: int
    is_text: bool  # FASTA or FASTQ for the core to parse, and otherwise marshalled records


class RecordStore:
    """Keeps the first records in memory, and reads later ones again from their file or from a temporary one.

    Records that come from no file all stay in memory.
    """

    def __init__(self, source: Iterable[Record], name: str) -> None:
        self._name, self.count = name, 0
        self._parts: list[_core.Records | _Extent] = []
        self._files = contextlib.ExitStack()
        weakref.finalize(self, self._files.close)
        self._source = self._spool = -1  # the descriptors of the input file and the temporary one, once they are open
        self._stamp = (0, 0)
        self.other_kind: dict[str, Record] = {}  # for each alphabet, the first record that is plainly not of it

        file, held = source if isinstance(source, SequenceFile) else None, 0
        for batch in batches.in_batches(file.pieces() if file else source):
            for alphabet in {"dna", "protein"} - self.other_kind.keys():
                if record := first_of_other_kind(batch.records, alphabet):
                    self.other_kind[alphabet] = record
            self.count += len(batch.records)
            self._parts.append(self._on_disk(batch, file.file) if file and held >= HELD_BYTES else batch.records)
            held += (len(batch.text) or batch.records.letters) + _RECORD_BYTES * len(batch.records)

    def batches(self) -> Iterator[_core.Records]:
        return (self._fetch(part) if isinstance(part, _Extent) else part for part in self._parts)

    def _on_disk(self, batch: Batch, file: TextFile) -> _Extent:
        """Return the batch's place in the input file or, if it cannot be read there again, in the temporary one."""
        if batch.text and file.start is not None:
            if self._source < 0:
                self._source = os.dup(file.raw.fileno())
                self._files.callback(os.close, self._source)
                self._stamp = _stamp(self._source)
            return _Extent(self._source, file.start + batch.offset, len(batch.text), True)

        data = batch.text or memoryview(marshal.dumps(list(map(tuple, batch.records))))
        with _os_errors_as(f"cannot keep {self._name} in a temporary file", " TMPDIR chooses its folder."):
            if self._spool < 0:
                import tempfile

                self._spool = self._files.enter_context(tempfile.TemporaryFile()).fileno()  # noqa: SIM115
            extent = _Extent(self._spool, os.path.getsize(self._spool), len(data), bool(batch.text))
            while data:
                data = data[os.write(self._spool, data) :]
        return extent

    def _fetch(self, extent: _Extent) -> _core.Records:
        with _os_errors_as(f"cannot read {self._name} again"):
            data = os.pread(extent.descriptor, extent.size, extent.offset)
            changed = extent.descriptor == self._source and _stamp(self._source) != self._stamp
        if not extent.is_text:
            return _core.Records(map(Record._make, marshal.loads(data)))
        records, size, _, _ = batches.parse(data)
        if changed or size != extent.size:
            raise AlignError(f"{self._name} changed while it was being read.")
        return records


class StoredRecords:
    """Every `step`-th record of a store, from the one at `first`. They can be iterated over any number of times."""

    def __init__(self, store: RecordStore, first: int = 0, step: int = 1) -> None:
        self.store, self._first, self._step = store, first, step

    def __len__(self) -> int:
        return len(range(self._first, self.store.count, self._step))

    def __iter__(self) -> Iterator[Record]:
        return chain.from_iterable(self.batches())

    def batches(self) -> Iterator[_core.Records]:
        before = 0
        for records in self.store.batches():
            yield records if self._step == 1 else records[(self._first - before) % self._step :: self._step]
            before += len(records)


def batches_of(records: Iterable[Record]) -> Iterator[_core.Records]:
    if isinstance(records, StoredRecords):
        return records.batches()
    return (each.records for each in batches.in_batches(records))


def _stamp(descriptor: int) -> tuple[int, int]:
    status = os.fstat(descriptor)
    return status.st_size, status.st_mtime_ns


@contextlib.contextmanager
def _os_errors_as(failure: str, advice: str = "") -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise AlignError(f"{failure}: {str(error.strerror or error).lower()}.{advice}") from None
