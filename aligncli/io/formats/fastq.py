"""FASTQ, with each record on four lines or wrapped over more."""

from collections.abc import Iterable, Iterator
from itertools import chain
from operator import length_hint

from aligncli.errors import AlignError, quoted
from aligncli.sequences.record import Record, Source, check_length, is_clean

_QUALITIES = bytes(range(33, 127))


def read(chunks: Iterable[str], origin: Source, line: int = 1, before: int = 0) -> Iterator[Record]:
    """The first chunk starts on `line`, after `before` records."""
    rest: Iterator[str] = iter(())  # of the latest chunk, whose end is all that the lines are counted to

    def batches() -> Iterator[Iterator[str]]:
        nonlocal rest, line
        for chunk in chunks:
            batch = chunk.removesuffix("\n").split("\n")
            rest, line = iter(batch), line + len(batch)
            yield rest

    lines = filter(None, map(str.strip, chain.from_iterable(batches())))
    number = before
    for text in lines:
        if text[0] in ";#\x1a":
            origin.skip(line - length_hint(rest) - 1, text)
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
            yield origin.named(number, header[1:], letters, quality)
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
