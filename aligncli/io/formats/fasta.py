"""FASTA, and the checks on the lines of a record that other formats share with it."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain

from aligncli import limits
from aligncli.errors import AlignError, quoted
from aligncli.sequences import recognition
from aligncli.sequences.recognition import evenly_grouped, only_bases, passes_as_sequence, sequence_within, words_of
from aligncli.sequences.record import Record, Source, check_length, is_clean, refuse_accessions, unwrapped

_HEADER = re.compile(r"\n[ \t\ufeff]*>")
COMMENT = re.compile(r"^[ \t]*[;#!].*", re.MULTILINE)
_WORD = 20  # a first line that is shorter than this may be the end of a header


def read(chunks: Iterable[str], origin: Source, line: int = 1, before: int = 0) -> Iterator[Record]:
    """`chunks` are whole lines, and the first starts with a header, which is on `line`, after `before` records."""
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
        if not record.letters and (passes_as_sequence(record.description) or sequence_within(header)):
            raise AlignError(
                f"{origin.name}, line {line}: the letters of {quoted(record.id)} stand in its header, so the record "
                "is empty. Start them on a line of their own."
            )
        yield record
        line += breaks + (2 if newline else 1)


def check_title(text: str, origin: Source) -> None:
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
                origin.report(number, line, "stands above the first header, so it was taken as a title")
                continue
        origin.skip(number, line)


def checked_body(body: str, origin: Source, line: int, *, headed: bool = True) -> str:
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
    numbered = all(re.search("[0-9]", text) for text in lines if len(text) >= _WORD)
    for number, text in enumerate(map(str.strip, lines), line):
        if len(text) < 40 and recognition.is_label(text) and not (numbered and text[0].isdigit()):
            raise AlignError(
                f"{origin.name}, line {number}: {quoted(text)} is a name, not a sequence. "
                "If it is a header, put '>' before it."
            )
    return body


def _texts(chunks: Iterable[str], origin: Source, before: int) -> Iterator[str]:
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


def _without_comments(body: str, origin: Source, line: int, headed: bool) -> str:
    """A comment's line stays, empty."""
    lines = body.split("\n")
    kept = ["" if COMMENT.match(text) else text for text in lines]
    filled = [index for index, text in enumerate(kept) if text.strip()] or [0]
    for index, text in enumerate(lines):
        if text == kept[index]:
            continue
        comment = text.strip()
        origin.skip(line + index, comment)
        # Skipping a header would join two records.
        is_header = re.match(r"[;#!]\s*>", comment) and "".join(kept[index + 1 : index + 2]).strip()
        is_name = re.fullmatch(r"[#!]\w\S*", comment)
        if filled[0] < index < filled[-1] and (is_header or is_name or not headed):
            raise AlignError(
                f"{origin.name}, line {line + index}: {quoted(comment)} stands between lines of letters, and may "
                "start another record. If it does, start each header with '>'. If not, remove it."
            )
    return "\n".join(kept)
