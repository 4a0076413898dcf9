"""Reads a record of a FASTA file through its .fai index, and its .gzi index if it is compressed. pyfaidx reads both.

An index is only a claim about the file, so all that is read through it is checked against the bytes that are there.
"""

import contextlib
import os
from collections.abc import Iterator

from aligncli import _core
from aligncli.errors import AlignError, printable, quoted
from aligncli.sequences.lazy import lazy_letters
from aligncli.sequences.record import Origin, Record, check_length

_BLOCK_BYTES = 1 << 20
_MOST_BLANKS = 4096  # bytes of blank lines after a record
_RAW = "\n"  # no record has this id


class UnusableIndex(AlignError):
    """The file may still be read from its start."""


def has_index(path: str) -> bool:
    return path != "-" and os.path.isfile(path) and os.path.isfile(path + ".fai")


class IndexedFasta:
    """A FASTA file with an index. Nothing is ever written beside it. Every method may raise `UnusableIndex`."""

    def __init__(self, path: str) -> None:
        self._path, self._name = path, printable(path)
        indexes = [".fai", ".gzi"] if path.lower().endswith((".gz", ".bgz")) else [".fai"]
        with self._checking():
            for ending in indexes:
                if not os.path.isfile(path + ending):
                    raise UnusableIndex(f"{self._name}{ending} is missing.")
                if os.path.getmtime(path + ending) < os.path.getmtime(path):
                    raise UnusableIndex(f"{self._name}{ending} is older than {self._name}.")

    def record(self, record_id: str) -> Record | None:
        """Return the record with lazy letters, or None if the index lacks it."""
        with self._checking():
            self._open(_lines_around(self._path + ".fai", record_id))
            if not (entry := self._entries.get(record_id)):
                self._require(not self._after(next(reversed(self._entries))))  # or records have been appended
                return None
            header = self._raw(entry.prev_bend, entry.offset).removesuffix("\n").rpartition("\n")[2]
            record = Origin(self._name).clean_record(1, header[1:], "")
            self._require(header.startswith(">") and record.id == record_id)
            self._require(self._raw(entry.offset - 1, entry.offset) == "\n")
            self._require(self._after(record_id) in ("", ">"))
            self._letters(record_id, 0, min(entry.rlen, entry.lenc + 1))
        check_length(entry.rlen, f"{self._name}, record {quoted(record_id)}")

        def read(start: int, end: int) -> str:
            with self._checking():
                return self._letters(record_id, start, end)

        return record._replace(letters=lazy_letters(entry.rlen, read))

    def ids(self) -> list[str]:
        with self._checking(), open(self._path + ".fai", "rb") as index:
            self._open(index.read())
        return list(self._entries)

    def _open(self, lines: bytes) -> None:
        """Open the file with these lines of its index."""
        import tempfile

        import pyfaidx

        with tempfile.TemporaryDirectory() as folder:
            with open(index := os.path.join(folder, "index.fai"), "wb") as file:
                file.write(lines)
            self._reader = pyfaidx.Faidx(self._path, index, duplicate_action="first", rebuild=False, build_index=False)
        self._entries = dict(self._reader.index)
        # A record of one endless line gives the bytes at any offset, also in a compressed file.
        self._reader.index[_RAW] = pyfaidx.IndexRecord(1 << 62, 0, 0, 0, 1 << 62, 0)

    def _raw(self, start: int, end: int) -> str:
        return str(self._reader.from_file(_RAW, start + 1, end, internals=True)[0])

    def _letters(self, record_id: str, start: int, end: int) -> str:
        """Return a range of a record, if it has only letters, and its lines end just where the index says."""
        entry = self._entries[record_id]
        first, stop = start - start % entry.lenc, min(end + -end % entry.lenc, entry.rlen)  # whole lines
        if entry.lenc > _BLOCK_BYTES:
            first, stop = start, end
        text = self._reader.from_file(record_id, first + 1, stop, internals=True)[0].strip("\r\n")
        letters = text.replace("\n", "").replace("\r", "")
        line_ends = text[entry.lenb - 1 - first % entry.lenc :: entry.lenb]
        self._require(len(letters) == stop - first and _core.plain_letters(letters) and not line_ends.strip("\n"))
        return str(letters[start - first : end - first])

    def _after(self, record_id: str) -> str:
        """Check that a record ends where the index says. Return the next character that is not blank, if any."""
        entry = self._entries[record_id]
        lines, column = divmod(entry.rlen - 1, entry.lenc)
        last = entry.offset + lines * entry.lenb + column
        text = self._raw(last, last + _MOST_BLANKS)
        self._require(text[:1].isalpha() and text[1:2] in "\r\n")
        return text[1:].lstrip()[:1]

    def _require(self, holds: object) -> None:
        if not holds:
            raise ValueError

    @contextlib.contextmanager
    def _checking(self) -> Iterator[None]:
        try:
            yield
        except (AlignError, ImportError, MemoryError):
            raise
        except Exception as error:  # pyfaidx and the decompressor have many kinds
            if isinstance(error, OSError) and error.strerror:
                raise UnusableIndex(f"the index of {self._name} cannot be read: {error.strerror.lower()}.") from None
            raise UnusableIndex(
                f"the index of {self._name} does not fit the file, or the record holds more than letters."
            ) from None


def _lines_around(index: str, record_id: str) -> bytes:
    """Return the line of an index that starts with this id, or else its last, with the line before that.

    pyfaidx takes seconds over a million lines, and needs only these two.
    """
    start, lines = f"\n{record_id}\t".encode(errors="replace"), b""
    with open(index, "rb") as file:
        while block := file.read(_BLOCK_BYTES) + file.readline():
            text = b"\n" + lines + block
            if (found := text.find(start)) >= 0:
                text = text[: text.find(b"\n", found + 1) + 1 or None]
            lines = b"\n".join(text.rstrip().rsplit(b"\n", 2)[-2:]).lstrip(b"\n") + b"\n"
            if found >= 0:
                break
    return lines
