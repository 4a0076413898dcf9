"""FASTA, and a bare sequence with no header."""

import re
from collections.abc import Iterable, Iterator

from aligncli import limits
from aligncli.errors import AlignError, quoted
from aligncli.sequences.record import Origin, Record, check_length

_HEADER = re.compile(r"\n[ \t\ufeff]*>")
_COMMENT = re.compile(r"^[ \t]*[;#!].*", re.MULTILINE)
_NUMBERS = re.compile(r"(?<!\S)\d+(?!\S)")


def read(chunks: Iterable[str], origin: Origin) -> Iterator[Record]:
    """`chunks` are whole lines, and the first starts with a header."""
    pending: list[str] = []
    number = size = 0
    for chunk in chunks:
        rest, *starts = _HEADER.split("\n" + chunk)
        pending.append(rest)
        size += len(rest)
        for start in starts:
            if number:
                yield _record(number, "".join(pending), origin)
            pending, size, number = [start], 0, number + 1
        if size > 2 * limits.SEQUENCE_LETTERS:
            check_length(size, f"{origin.name}, record {number}")
    yield _record(number, "".join(pending), origin)


def read_bare(chunks: Iterable[str], origin: Origin, name: str) -> Iterator[Record]:
    parts, size = [], 0
    for chunk in chunks:
        parts.append(_COMMENT.sub("", chunk))
        size += len(chunk)
        check_length(size // 2, origin.name)
    text = "".join(parts)
    lines = re.findall(r"\S.*", text[:100_000])[:2]
    if not lines:
        return
    words = [_words(line) for line in lines]
    shorter = len(lines) > 1 and len("".join(words[0])) < len("".join(words[1]))
    if not _nucleotides(lines[0]) and (shorter or not _evenly_grouped(words[0])):
        raise AlignError(
            f"{origin.name} is in no known sequence format: it starts with {quoted(lines[0].strip())}. "
            "If that is a FASTA header, put '>' before it."
        )
    yield origin.record(1, name, text.replace("\n", ""))


def check_title(text: str, origin: Origin) -> None:
    """What stands above the first record is skipped, so it must not be a sequence."""
    for number, line in enumerate(_COMMENT.sub("", text).split("\n"), 1):
        words = _words(line)
        letters = "".join(words)
        if not letters.strip("-") or not re.fullmatch(r"[A-Za-z*-]+", letters) or not _evenly_grouped(words):
            continue
        if _nucleotides(line) or len(letters) >= 20 or (letters.isupper() and len(words) == 1):
            raise AlignError(
                f"{origin.name}, line {number}: {quoted(line.strip())} stands above the first header, and may be a "
                "sequence. Give it a header or, if it is a title, put ';' before it."
            )


def _record(number: int, text: str, origin: Origin) -> Record:
    header, _, body = text.partition("\n")
    if ";" in body or "#" in body or "!" in body:
        body = _COMMENT.sub("", body)
    return origin.record(number, header, body.replace("\n", ""))


def _words(line: str) -> list[str]:
    return _NUMBERS.sub("", line).split()


def _evenly_grouped(words: list[str]) -> bool:
    """As letters are in a sequence, and words are not in prose."""
    return len({len(word) for word in words[:-1]}) <= 1 and all(len(word) <= len(words[0]) for word in words)


def _nucleotides(line: str) -> bool:
    return bool(re.fullmatch(r"[ACGTUN.-]+", "".join(_words(line)).upper()))
