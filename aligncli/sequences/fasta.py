"""FASTA, and a bare sequence with no header."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain

from aligncli import limits
from aligncli.errors import AlignError, quoted
from aligncli.sequences import recognition
from aligncli.sequences.recognition import evenly_grouped, holds_sequence, only_bases, passes_as_sequence, words_of
from aligncli.sequences.record import Origin, Record, check_length, is_clean, refuse_accessions, unwrapped

_HEADER = re.compile(r"\n[ \t\ufeff]*>")
_COMMENT = re.compile(r"^[ \t]*[;#!].*", re.MULTILINE)
_WORD = 20  # a first line that is shorter than this may be the end of a header


def read(chunks: Iterable[str], origin: Origin, line: int = 1, before: int = 0) -> Iterator[Record]:
    """`chunks` are whole lines, and the first starts with a header, which is on `line`.

    If records came `before`, the first of them had letters.
    """
    # Empty records, until one with letters shows what they mean.
    held: list[tuple[int, Record]] | None = None if before else []
    for number, text in enumerate(_texts(chunks, origin, before), before + 1):
        header, newline, body = text.partition("\n")
        letters = body.replace("\n", "")
        breaks = len(body) - len(letters)
        if breaks and "\n" in body[:_WORD] and _starts_with_a_word(body):
            letters = ""
        if is_clean(letters):
            record = origin.named(number, header, letters)
        elif letters.endswith("*") and not origin.gapped and is_clean(letters[:-1]):
            record = origin.named(number, header, letters[:-1])
        else:
            record = origin.record(number, header, checked_body(body, origin, line + 1))
        if held is None:
            if not record.letters:
                _check_empty(record, origin, line)
            yield record
        elif record.letters:
            yield from _released(held, origin)
            held = None
            yield record
        else:
            held.append((line, record))
        line += breaks + (2 if newline else 1)
    for line, record in held or ():
        if passes_as_sequence(record.description):
            raise AlignError(
                f"{origin.name}, line {line}: the letters of {quoted(record.id)} stand in its header, so the record "
                "is empty. Start them on a line of their own."
            )
    yield from _released(held or [], origin)


def read_bare(chunks: Iterable[str], origin: Origin, name: str) -> Iterator[Record]:
    parts, size = [], 0
    for chunk in chunks:
        parts.append(chunk)
        size += len(chunk)
        check_length(size // 2, origin.name)
    text = "".join(parts)
    plain = unwrapped(_COMMENT.sub("", text), origin.name)
    lines = re.findall(r"\S.*", plain[:100_000])[:2]
    if lines:
        refuse_accessions(plain, origin.name)
        words = [words_of(line) for line in lines]
        shorter = len(lines) > 1 and len("".join(words[0])) < len("".join(words[1]))
        if not only_bases(lines[0]) and (shorter or not evenly_grouped(words[0])):
            raise AlignError(
                f"{origin.name} is in no known sequence format: it starts with {quoted(lines[0].strip())}. "
                "If that is a FASTA header, put '>' before it."
            )
    body = checked_body(text, origin, 1, headed=False)
    if lines:
        yield origin.record(1, name, body)


def check_title(text: str, origin: Origin) -> None:
    """What stands above the first record is skipped, so it must not be a sequence."""
    for number, line in enumerate(text.split("\n"), 1):
        words = words_of(line)
        letters = "".join(words)
        if letters.strip("-") and re.fullmatch(r"[A-Za-z*-]+", letters) and evenly_grouped(words):
            if only_bases(line) or len(letters) >= 20 or (letters.isupper() and len(words) == 1):
                raise AlignError(
                    f"{origin.name}, line {number}: {quoted(line.strip())} stands above the first header, and may be "
                    "a sequence. Give it a header or, if it is a title, put ';' before it."
                )
            if len(words) == 1 and letters.islower():
                origin.doubt(number, line, "was skipped as a title, but may be a sequence")
                continue
        origin.skip(number, line)


def checked_body(body: str, origin: Origin, line: int, *, headed: bool = True) -> str:
    """The lines of a record, from `line` on, without comments. Other text that is no sequence does not pass unseen."""
    if ";" in body or "#" in body or "!" in body:
        body = _without_comments(body, origin, line, headed)
    if not (re.search(r"[ \t\xa0]\S|[0-9]", body) or _starts_with_a_word(body)):
        return body
    place = f"{origin.name}, line {line}"
    refuse_accessions(body, place)
    if recognition.in_three_letter_code(body):
        raise AlignError(f"{place}: these amino acids are in the three-letter code. Give one letter for each.")
    lines = unwrapped(body, place).split("\n")
    if (index := recognition.first_prose(lines)) is not None:
        raise AlignError(
            f"{origin.name}, line {line + index}: {quoted(lines[index].strip())} is text, not a sequence. "
            "A header is one line that starts with '>', and a comment starts with ';'."
        )
    for number, text in enumerate(lines, line):
        if len(text) < 40 and recognition.is_label(text.strip()):
            origin.doubt(number, text, "was read as letters without its digits, but may be a header that lacks its '>'")
    return body


def _texts(chunks: Iterable[str], origin: Origin, before: int) -> Iterator[str]:
    """Each record, without its `>` and its last line end."""

    def batches() -> Iterator[list[str]]:
        pending: list[str] = []
        number = size = 0
        for chunk in chunks:
            rest, *starts = _HEADER.split("\n" + chunk.removesuffix("\n"))
            pending.append(rest)
            size += len(rest)
            if starts:
                yield ["".join(pending), *starts[:-1]] if number else starts[:-1]
                pending, size, number = [starts[-1]], 0, number + len(starts)
            if size > 2 * limits.SEQUENCE_LETTERS:
                check_length(size, f"{origin.name}, record {before + number}")
        yield ["".join(pending)]

    return chain.from_iterable(batches())


def _starts_with_a_word(body: str) -> bool:
    end = body.find("\n", 0, _WORD)
    return end > 0 and len(body) > end + _WORD


def _without_comments(body: str, origin: Origin, line: int, headed: bool) -> str:
    """A comment's line stays, empty."""
    lines = body.split("\n")
    kept = ["" if _COMMENT.match(text) else text for text in lines]
    filled = [index for index, text in enumerate(kept) if text.strip()] or [0]
    for index, text in enumerate(lines):
        if text == kept[index]:
            continue
        remark = text.strip()[1:]
        names = bool(re.match(r"\s*\w\S*$|[A-Za-z]+[\d_|]", remark))
        within = filled[0] < index < filled[-1]
        if not holds_sequence(remark) and (
            (within and (names or not headed)) or (not headed and names and index < filled[0])
        ):
            origin.doubt(line + index, text, "was skipped as a comment, but may be a header, which starts with '>'")
        else:
            origin.skip(line + index, text)
    return "\n".join(kept)


def _released(held: list[tuple[int, Record]], origin: Origin) -> Iterator[Record]:
    for line, record in held:
        _check_empty(record, origin, line)
        yield record


def _check_empty(record: Record, origin: Origin, line: int) -> None:
    header = f">{record.id} {record.description}"
    if passes_as_sequence(record.description) or holds_sequence(header):
        origin.doubt(line, header, "heads an empty record, and may hold its letters")
