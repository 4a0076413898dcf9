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
from aligncli.sequences.alphabet import first_of_other_kind
from aligncli.sequences.record import Record

HELD_BYTES = 1 << 23  # the first records stay in memory
_RECORD_BYTES = 100  # besides the letters


class _Extent(NamedTuple):
    descriptor: int
    offset: int
    size: int
    parsed: bool  # it is text that the core parses, and otherwise marshalled records


class Store:
    """A file's later records are read from it again or, if that is slow or impossible, from a temporary one.

    Records are dealt out in turn to `sides`. Those that come from no file all stay in memory.
    """

    def __init__(self, source: Iterable[Record], name: str, sides: int = 1) -> None:
        self._name, self.sides, self.count = name, sides, 0
        self._parts: list[_core.Records | _Extent] = []
        self._descriptors: dict[str, int] = {}
        self._stamp, self._spooled = (0, 0), 0
        self.other_kind: dict[str, Record] = {}  # for each alphabet, the first record that is plainly not of it
        weakref.finalize(self, _close, self._descriptors)

        file, held = source if isinstance(source, SequenceFile) else None, 0
        for batch in batches.in_batches(file.pieces() if file else source):
            for alphabet in {"dna", "protein"} - self.other_kind.keys():
                if record := first_of_other_kind(batch.records, alphabet):
                    self.other_kind[alphabet] = record
            self.count += len(batch.records)
            self._parts.append(self._put_away(batch, file) if file and held >= HELD_BYTES else batch.records)
            held += (len(batch.text) or batch.records.letters) + _RECORD_BYTES * len(batch.records)

    def batches(self, side: int) -> Iterator[_core.Records]:
        before = 0
        for part in self._parts:
            records = self._fetch(part) if isinstance(part, _Extent) else part
            yield self._share(records, before, side)
            before += len(records)

    def _share(self, records: _core.Records, before: int, side: int) -> _core.Records:
        return records if self.sides == 1 else records[(side - before) % self.sides :: self.sides]

    def _put_away(self, batch: Batch, file: SequenceFile) -> _Extent:
        if batch.size and file.place:
            descriptor, start = file.place
            if "source" not in self._descriptors:
                self._descriptors["source"], self._stamp = os.dup(descriptor), _stamp(descriptor)
            return _Extent(self._descriptors["source"], start + batch.offset, batch.size, True)

        data = memoryview(batch.text)[: batch.size] or memoryview(marshal.dumps(list(map(tuple, batch.records))))
        with self._in_words(f"cannot keep {self._name} in a temporary file", " TMPDIR chooses its folder."):
            if "spool" not in self._descriptors:
                import tempfile

                with tempfile.TemporaryFile() as spool:
                    self._descriptors["spool"] = os.dup(spool.fileno())
            extent = _Extent(self._descriptors["spool"], self._spooled, len(data), bool(batch.size))
            while data:
                data = data[os.write(extent.descriptor, data) :]
        self._spooled += extent.size
        return extent

    def _fetch(self, extent: _Extent) -> _core.Records:
        with self._in_words(f"cannot read {self._name} again"):
            data = os.pread(extent.descriptor, extent.size, extent.offset)
            changed = extent.descriptor == self._descriptors.get("source") and _stamp(extent.descriptor) != self._stamp
        if not extent.parsed:
            return _core.Records(map(Record._make, marshal.loads(data)))
        records, size, _, _ = batches.parse(data)
        if changed or size != extent.size:
            raise AlignError(f"{self._name} changed while it was being read.")
        return records

    @staticmethod
    @contextlib.contextmanager
    def _in_words(failure: str, advice: str = "") -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise AlignError(f"{failure}: {str(error.strerror or error).lower()}.{advice}") from None


class StoredRecords:
    """The records of one side of a store. They can be gone through any number of times."""

    def __init__(self, store: Store, side: int = 0) -> None:
        self._store, self._side = store, side

    def __len__(self) -> int:
        return len(range(self._side, self._store.count, self._store.sides))

    def __iter__(self) -> Iterator[Record]:
        return chain.from_iterable(self.batches())

    def batches(self) -> Iterator[_core.Records]:
        return self._store.batches(self._side)

    def first_of_other_kind(self, alphabet: str) -> Record | None:
        """Return the first record of either side that is plainly not of `alphabet`, without reading them again."""
        return self._store.other_kind.get(alphabet)


def batches_of(records: Iterable[Record]) -> Iterator[_core.Records]:
    return (
        records.batches()
        if isinstance(records, StoredRecords)
        else (each.records for each in batches.in_batches(records))
    )


def _stamp(descriptor: int) -> tuple[int, int]:
    status = os.fstat(descriptor)
    return status.st_size, status.st_mtime_ns


def _close(descriptors: dict[str, int]) -> None:
    for descriptor in descriptors.values():
        os.close(descriptor)
