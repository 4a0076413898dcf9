"""Opens a file or a pipe as text, however it was compressed, encoded or broken into lines."""

import codecs
import contextlib
import io
import os
import sys
from collections.abc import Iterator
from typing import IO, Any, TextIO

from aligncli.errors import AlignError, did_you_mean, printable

_HEAD_BYTES = 4096
_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"BZh": "bzip2", b"\xfd7zXZ\x00": "xz"}
_SAVE_AS_TEXT = "Save it as plain text"
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": ("a Word or Excel document", _SAVE_AS_TEXT),
    b"{\\rtf": ("a rich text (RTF) document", _SAVE_AS_TEXT),
    b"%PDF-": ("a PDF document", _SAVE_AS_TEXT),
    b"\x28\xb5\x2f\xfd": ("compressed with zstd", "Pipe it through zstd -dc"),
    b"BAM\x01": ("a BAM file", "Convert it with samtools fastq"),
    b"ABIF\x00": ("an ABI trace file", "Export it as FASTA"),
}
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LINE_ENDS = "\v\f\x85\u2028\u2029"  # besides CR and LF; word processors write them


def _as_windows_latin(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("aligncli.latin", _as_windows_latin)


class _Rewound(io.RawIOBase):
    """A stream with its first bytes put back, whose read errors name the file."""

    def __init__(self, stream: IO[bytes] | io.BufferedIOBase, failure: str) -> None:
        self._stream, self._failure = stream, failure
        self._fault: AlignError | None = None  # every later read has it too
        self._pending = self.head = self._read(_HEAD_BYTES)

    def _read(self, size: int) -> bytes:
        if self._fault is None:
            try:
                return self._stream.read(size)
            except AlignError as fault:
                self._fault = fault
            except Exception as error:  # each decompressor has its own kinds
                ended = isinstance(error, EOFError)
                reason = "it ends too early" if ended else getattr(error, "strerror", None) or error
                self._fault = AlignError(f"{self._failure}: {reason}.")
        raise self._fault

    def take(self, size: int) -> bytes:
        data, self._pending = self._pending or self._read(size), b""
        return data

    def put_back(self, data: bytes) -> None:
        self._pending = data + self._pending

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._pending or self._read(len(buffer))
        data, self._pending = data[: len(buffer)], data[len(buffer) :]
        buffer[: len(data)] = data
        return len(data)


class Text(io.TextIOWrapper):
    """In what `read` gives, every kind of line end is a newline."""

    def __init__(self, stream: _Rewound, encoding: str, compressed: bool) -> None:
        super().__init__(io.BufferedReader(stream, 1 << 16), encoding, _errors(encoding))
        self.compressed = compressed
        self.head = stream.head if encoding == "utf-8-sig" else b""  # the first bytes, if it is UTF-8
        self.take, self.put_back = stream.take, stream.put_back  # for bytes, until the first text is read

    def read(self, size: int | None = -1, /) -> str:
        return _with_newlines(super().read(size))

    def finish_line(self, longest: int) -> str:
        """On to the next CR or LF, but at most `longest` characters."""
        return _with_newlines(self.readline(longest))


def _with_newlines(text: str) -> str:
    for end in _LINE_ENDS:
        if end in text:
            text = text.replace(end, "\n")
    return text


def display_name(path: str) -> str:
    return "standard input" if path == "-" else printable(path)


def share_read(file: IO[bytes]) -> float | None:
    """How much of a file has been read, unless it is a pipe."""
    try:
        return min(file.tell() / os.fstat(file.fileno()).st_size, 1)
    except (OSError, ZeroDivisionError):
        return None


@contextlib.contextmanager
def open_text(path: str) -> Iterator[TextIO]:
    """`-` is standard input. Lines end in a newline, whatever the file used."""
    with open_bytes(path) as file:
        yield decode(*unpacked(file, display_name(path)), display_name(path))


def read_verbatim(path: str, most: int) -> str:
    """Up to `most` characters, with line ends and control characters as they are."""
    name = display_name(path)
    with open_bytes(path) as file:
        stream, _ = unpacked(file, name)
        # A few bytes are too few to tell UTF-16 without its mark from text that holds a NUL.
        plain = _is_utf8(stream.head) and (len(stream.head) < 8 or not _wide_encoding(stream.head))
        encoding = "utf-8-sig" if plain else _encoding(stream.head, name)
        return io.TextIOWrapper(io.BufferedReader(stream), encoding, _errors(encoding), newline="").read(most)


def decode(stream: _Rewound, compressed: bool, name: str) -> Text:
    return Text(stream, _encoding(stream.head, name), compressed)


def decode_lines(data: bytes) -> str:
    """Whole lines from the middle of a UTF-8 file, as `Text` would read them."""
    return _with_newlines(data.decode("utf-8", "aligncli.latin").replace("\r\n", "\n").replace("\r", "\n"))


def _errors(encoding: str) -> str:
    return "aligncli.latin" if encoding == "utf-8-sig" else "replace"


def _is_utf8(head: bytes) -> bool:
    try:
        codecs.utf_8_decode(head, "strict", len(head) < _HEAD_BYTES)
    except UnicodeDecodeError:
        return False
    return True


def unpacked(file: IO[bytes], name: str) -> tuple[_Rewound, bool]:
    """And whether it was compressed."""
    stream = plain = _Rewound(file, f"cannot read {name}")
    for _ in range(2):  # a download is sometimes compressed twice
        if method := next((how for magic, how in _COMPRESSIONS.items() if stream.head.startswith(magic)), None):
            stream = _Rewound(_decompress(stream, method), f"{name} is a truncated or damaged {method} file")
    return stream, stream is not plain


def open_bytes(path: str) -> contextlib.AbstractContextManager[IO[bytes]]:
    if path == "-":
        if sys.stdin is None:
            raise AlignError("standard input is closed.")
        return contextlib.nullcontext(sys.stdin.buffer)
    try:
        return open(path, "rb")
    except (OSError, ValueError) as error:
        reason = str(getattr(error, "strerror", error)).lower()
        shown = display_name(path if len(path) < 200 else path[:40] + "...")
        raise AlignError(f"cannot read {shown}: {reason}.{_missing_file_hint(path)}") from None


def _missing_file_hint(path: str) -> str:
    if os.path.lexists(path):
        return ""
    folder = os.path.dirname(path)
    with contextlib.suppress(OSError, ValueError):
        if hint := did_you_mean(os.path.basename(path), os.listdir(folder or ".")):
            return hint.replace("'", "'" + printable(os.path.join(folder, "")), 1)
    return ""


def _decompress(stream: _Rewound, method: str) -> io.BufferedIOBase:
    buffered = io.BufferedReader(stream)
    if method == "gzip":
        import gzip

        return gzip.GzipFile(fileobj=buffered)
    if method == "bzip2":
        import bz2

        return bz2.BZ2File(buffered)
    import lzma

    return lzma.LZMAFile(buffered)


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return encoding
    for high, low, encoding in ((head[1::2], head[::2], "utf-16-le"), (head[::2], head[1::2], "utf-16-be")):
        if high.count(0) > 0.8 * len(high) and 0 not in low:
            return encoding
    return None


def _encoding(head: bytes, name: str) -> str:
    """The encoding of text that starts like this. Anything that is not text is an error."""
    for magic, (kind, advice) in _FOREIGN.items():
        if head.startswith(magic):
            raise AlignError(f"{name} is {kind}. {advice}.")
    if head.startswith(b"PK\x03\x04"):
        if any(part in head for part in (b"[Content_Types]", b"word/", b"xl/", b"opendocument")):
            raise AlignError(f"{name} is a Word, Excel or other office document. {_SAVE_AS_TEXT}.")
        raise AlignError(f"{name} is a zip archive. Unpack it first.")
    if head[257:263] in (b"ustar\0", b"ustar "):
        raise AlignError(f"{name} is a tar archive. Unpack it first.")
    if encoding := _wide_encoding(head):
        return encoding
    body = b"".join(line for line in head.splitlines(keepends=True) if not line.startswith((b">", b"@")))
    controls = len(body) - len(body.translate(None, bytes([*range(9), *range(14, 26), *range(28, 32)])))
    if controls > max(4, len(body) // 25) or 0 in body:  # those in a header are spelled out instead
        raise AlignError(f"{name} is a binary file, not text.")
    return "utf-8-sig"
