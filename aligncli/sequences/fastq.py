"""FASTQ, with each record on four lines or wrapped over more."""

from collections.abc import Iterable, Iterator

from aligncli.errors import AlignError, quoted
from aligncli.sequences.record import Origin, Record, check_length, is_clean

_QUALITIES = bytes(range(33, 127))


def read(chunks: Iterable[str], origin: Origin) -> Iterator[Record]:
    lines = (text for chunk in chunks for line in chunk.split("\n") if (text := line.strip()))
    headers = (line.lstrip("\ufeff") for line in lines if line[0] not in ";#\x1a")
    for number, header in enumerate(headers, 1):
        if not header.startswith("@"):
            raise AlignError(f"{origin.name}, record {number}: FASTQ needs '@' here, not {quoted(header)}.")
        try:
            letters, quality = _body(lines)
        except ValueError as problem:
            name = quoted(header[1:].partition(" ")[0])
            raise AlignError(f"{origin.name}, record {number} ({name}): {problem}") from None
        record = origin.record(number, header[1:], letters, quality)
        if len(record.letters) != len(letters):
            kept = [score for letter, score in zip(letters, quality, strict=True) if is_clean(letter) or letter == "*"]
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
