"""Opens a file or a pipe as text. xopen decompresses it, and chardet finds its encoding.

Each takes longer to import than a short pair takes to align, so neither is loaded for a file that is plain ASCII.
"""

import codecs
import contextlib
import io
import os
import sys
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain
from typing import cast

from aligncli.errors import AlignError, did_you_mean, printable
from aligncli.sequences.record import check_length, letters_within

_BLOCK_BYTES = 1 << 16
# Among all the encodings that it knows, chardet would take a lone accent for Cyrillic or Greek.
_ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
_LINE_ENDS = "\v\f\x85\u2028\u2029"  # word processors write these, besides CR and LF
_NOT_TEXT = {  # by a part of the media type
    "application/pdf": "a PDF document. Save it as plain text",
    "document": "a Word, Excel or other office document. Save it as plain text",
    "application/zip": "a zip archive. Unpack it first",
    "application/x-tar": "a tar archive. Unpack it first",
}


class TextFile:
    """An open file or pipe, which is decompressed and decoded as it is read. Read errors become AlignErrors."""

    def __init__(self, file: io.BufferedReader, name: str) -> None:
        self.name, self.raw = name, file
        self.compressed = False
        # Where the text starts in `raw`. It is None if the text cannot be read again from there as it stands.
        self.start = file.tell() if file.seekable() else None
        self._stream, self._media_type = file, "text/plain"
        with self._naming_errors():
            for _ in range(2):  # a download is sometimes compressed twice
                if not _is_ascii(self._stream.peek(_BLOCK_BYTES)):
                    from xopen import xopen

                    self._stream = xopen(self._stream, "rb", threads=0)  # type: ignore[assignment]
                if self._stream is not file:
                    self.compressed, self.start = True, None
            self.head = self._stream.peek(_BLOCK_BYTES)  # the first bytes, decompressed

    def read_bytes(self, size: int = -1) -> bytes:
        with self._naming_errors():
            return self._stream.read(size)

    def utf8_blocks(self, size: int = _BLOCK_BYTES) -> Iterator[bytes]:
        """Yield the text as UTF-8, in blocks of about `size` bytes that end between characters.

        The first block that is not ASCII settles the encoding, however far into the file it is.
        """
        blocks = iter(partial(self.read_bytes, size), b"")
        for block in blocks:
            if _is_ascii(block):
                yield block
                continue
            import chardet

            sample = block + self.read_bytes(_BLOCK_BYTES)  # the block may end inside its only accented character
            # DOS ends a file with Ctrl-Z, which is enough for chardet to call a short one binary.
            found = chardet.detect(sample.replace(b"\x1a", b" "), include_encodings=_ENCODINGS, compat_names=False)
            self.start, self._media_type = None, found["mime_type"] or ""
            text = codecs.iterdecode(chain([sample], blocks), found["encoding"] or "utf-8", "replace")
            yield from map(str.encode, text)

    def chunks(self, blocks: Iterable[bytes]) -> Iterator[str]:
        """Regroup blocks of UTF-8 into chunks of whole lines, with a newline for every kind of line end."""
        newlines, line, length = io.IncrementalNewlineDecoder(None, translate=True), [""], 0
        for block in blocks:
            text = newlines.decode(block.decode())
            for end in _LINE_ENDS:
                text = text.replace(end, "\n")
            lines, newline, rest = text.rpartition("\n")
            if newline:
                yield "".join([*line, lines, newline])
                line, length = [], 0
            line.append(rest)
            length += letters_within(rest)
            check_length(length, f"a line of {self.name}")
        if last := "".join(line) + newlines.decode("", final=True):
            yield last

    def read(self, size: int = sys.maxsize) -> str:
        """Return up to `size` characters, with a newline for every kind of line end. Raises if they are not text."""
        text = joined(self.chunks(self.utf8_blocks()), size)[:size]
        self.refuse_binary(text)
        return text

    def refuse_binary(self, text: str) -> None:
        """Raise if the file, which starts with `text`, is a document, an archive or other binary data."""
        if text.startswith("{\\rtf"):
            raise AlignError(f"{self.name} is a rich text (RTF) document. Save it as plain text.")
        # A header may hold control characters, for which chardet calls a short file binary.
        if not self._media_type.startswith("text/") and not text.startswith((">", "@")):
            kind = "document" if self.name.lower().endswith((".doc", ".xls")) else self._media_type
            problem = next((said for part, said in _NOT_TEXT.items() if part in kind), "a binary file, not text")
            raise AlignError(f"{self.name} is {problem}.")

    @contextlib.contextmanager
    def _naming_errors(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # each decompressor has its own kinds
            reason = "it ends too early" if isinstance(error, EOFError) else getattr(error, "strerror", None) or error
            damaged = f"{self.name} is a truncated or damaged compressed file"
            raise AlignError(f"{damaged if self.compressed else f'cannot read {self.name}'}: {reason}.") from None


@contextlib.contextmanager
def open_text(path: str) -> Iterator[TextFile]:
    """Open a file for reading, or standard input if `path` is `-`."""
    if path == "-" and sys.stdin is None:
        raise AlignError("standard input is closed.")
    with contextlib.nullcontext(sys.stdin.buffer) if path == "-" else _open_file(path) as file:
        # Unlike a pipe's own buffer, this one is full when it is peeked at, however slowly the bytes arrive.
        buffered: io.BufferedReader = io.BufferedReader(cast(io.RawIOBase, file))
        try:
            yield TextFile(buffered, display_name(path))
        finally:
            with contextlib.suppress(ValueError):  # the garbage collector may have closed it first
                buffered.detach()


def _open_file(path: str) -> io.BufferedReader:
    try:
        file = io.FileIO(path)
    except (OSError, ValueError) as error:
        reason = str(getattr(error, "strerror", error)).lower()
        shown = display_name(path if len(path) < 200 else path[:40] + "...")
        raise AlignError(f"cannot read {shown}: {reason}.{_missing_file_hint(path)}") from None
    file.name = ""  # or xopen would go by the name's ending, and not by the content
    return io.BufferedReader(file)


def display_name(path: str) -> str:
    return "standard input" if path == "-" else printable(path)


def joined(parts: Iterator[str], size: int) -> str:
    """Join as many of `parts` as it takes to reach `size` characters, and leave the rest unread."""
    taken = []
    while size > 0 and (part := next(parts, "")):
        taken.append(part)
        size -= len(part)
    return "".join(taken)


def lines_of(chunks: Iterable[str]) -> Iterator[str]:
    return chain.from_iterable(chunk.removesuffix("\n").split("\n") for chunk in chunks)


def numbered_lines(chunks: Iterable[str], start: int) -> Iterator[tuple[int, str]]:
    """Yield each line that is not blank, without trailing white space, after its number."""
    lines = enumerate(lines_of(chunks), start)
    return ((number, text) for number, line in lines if (text := line.lstrip("\ufeff\x1a").rstrip()))


def _is_ascii(data: bytes) -> bool:
    return data.isascii() and b"\0" not in data


def _missing_file_hint(path: str) -> str:
    folder, name = os.path.split(path)
    with contextlib.suppress(OSError, ValueError):
        if not os.path.lexists(path) and (hint := did_you_mean(name, os.listdir(folder or "."))):
            return hint.replace("'", "'" + printable(os.path.join(folder, "")), 1)
    return ""
