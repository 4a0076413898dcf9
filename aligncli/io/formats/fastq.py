"""Reads FASTQ, with each record on four lines or wrapped over more."""

from collections.abc import Iterable, Iterator
from operator import itemgetter

from aligncli.errors import AlignError, quoted
from aligncli.io.textfile import lines_of
from aligncli.sequences.record import Origin, Record, check_length, is_clean

_QUALITIES = bytes(range(33, 127))


def read(chunks: Iterable[str], origin: Origin, line: int = 1, before: int = 0) -> Iterator[Record]:
    """Yield the records in chunks of whole lines. The first header is on `line`, after `before` records."""
    numbered = filter(itemgetter(1), enumerate(map(str.strip, lines_of(chunks)), line))
    lines = map(itemgetter(1), numbered)
    number = before
    for at, text in numbered:
        if text[0] in ";#\x1a":
            origin.skip(at, text)
            continue
        header, number = text.lstrip("\ufeff"), number + 1
        if not header.startswith("@"):
            raise AlignError(f"{origin.name}, record {number}: FASTQ needs '@' here, not {quoted(header)}.")
        try:
            letters, quality = _body(lines)
        except ValueError as problem:
            name = quoted(header[1:].partition(" ")[0])
            raise AlignError(f"{origin.name}, record {number} ({name}): {problem}") from None
        if is_clean(letters) or (letters.isascii() and letters.isalpha()):  # a read has no sugar marks
            yield origin.clean_record(number, header[1:], letters, quality)
            continue
        record = origin.record(number, header[1:], letters, quality)
        if len(record.letters) != len(letters):
            marks = "*?" if "*" in record.letters else "?"
            kept = [
                score for letter, score in zip(letters, quality, strict=True) if is_clean(letter) or letter in marks
            ]
            record = record._replace(quality="".join(kept[: len(record.letters)]))
        yield record


def _body(lines: Iterator[str]) -> tuple[str, str]:
    """Take the bases and the qualities of one record from `lines`. Raises ValueError if they do not agree."""
    letters = quality = ""
    for line in lines:
        if line[0] == "+":
            break
        if line[0] == "@":
            raise ValueError("the '+' line and the qualities are missing.")
        letters += line
        check_length(len(letters), "it")
    else:
        raise ValueError("the file ends before the '+' line. It may be truncated.")
    if " " in letters:
        letters = letters.replace(" ", "")
    while len(quality) < len(letters):
        line = next(lines, "")
        if not line or len(quality) + len(line) > len(letters):
            found = len(quality) or len(line)
            raise ValueError(f"{len(letters):,} letters have {found:,} qualities. The file may be truncated.")
        quality += line
    if quality.encode().translate(None, _QUALITIES):
        raise ValueError("a quality is outside the range '!' to '~'.")
    return letters, quality
