"""Reads FASTA, and checks the lines of a sequence for the other formats too."""

import re
from collections.abc import Iterable, Iterator

from aligncli.errors import AlignError, quoted
from aligncli.sequences import recognition
from aligncli.sequences.recognition import evenly_grouped, only_bases, passes_as_sequence, sequence_within, words_of
from aligncli.sequences.record import (
    Origin,
    Record,
    check_length,
    is_clean,
    letters_within,
    refuse_accessions,
    unwrapped,
)

_HEADER = re.compile(r"\n[ \t\ufeff]*>")
COMMENT = re.compile(r"^[ \t]*[;#!].*", re.MULTILINE)
_WORD = 20  # a first line that is shorter than this may be the end of a header


def read(chunks: Iterable[str], origin: Origin, line: int = 1, before: int = 0) -> Iterator[Record]:
    """Yield the records in chunks of whole lines. The first header is on `line`, after `before` records."""
    for number, text in enumerate(_record_texts(chunks, origin, before), before + 1):
        header, newline, body = text.partition("\n")
        letters = body.replace("\n", "")
        breaks = len(body) - len(letters)
        if breaks and "\n" in body[:_WORD] and _starts_with_a_word(body):
            letters = ""
        if is_clean(letters := letters if origin.gapped else letters.removesuffix("*")):
            record = origin.clean_record(number, header, letters)
        else:
            record = origin.record(number, header, checked_body(body, origin, line + 1))
        if not record.letters and (passes_as_sequence(record.description) or sequence_within(header)):
            raise AlignError(
                f"{origin.name}, line {line}: the letters of {quoted(record.id)} stand in its header, so the record "
                "is empty. Start them on a line of their own."
            )
        yield record
        line += breaks + (2 if newline else 1)


def check_title(text: str, origin: Origin) -> None:
    """Raise if the text above the first record, which is skipped as a title, could be a sequence."""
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
                origin.warn_of_line(number, line, "stands above the first header, so it was taken as a title")
                continue
        origin.skip(number, line)


def checked_body(body: str, origin: Origin, line: int, *, headed: bool = True) -> str:
    """Return a record's sequence lines, which start on `line`, without comments. Raises for prose or a name."""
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


def _record_texts(chunks: Iterable[str], origin: Origin, number: int) -> Iterator[str]:
    """Yield the text of each record, without its `>` and its last line end. `number` records came before the first."""
    pending: list[str] = []
    size = 0
    for chunk in chunks:
        rest, *starts = _HEADER.split("\n" + chunk.removesuffix("\n"))
        if pending:
            pending.append(rest)
            size += letters_within(rest)
        if starts:
            yield from ["".join(pending), *starts[:-1]] if pending else starts[:-1]
            pending, size, number = [starts[-1]], 0, number + len(starts)
        check_length(size, f"{origin.name}, record {number}")
    yield "".join(pending)


def _starts_with_a_word(body: str) -> bool:
    end = body.find("\n", 0, _WORD)
    return end > 0 and len(body) > end + _WORD


def _without_comments(body: str, origin: Origin, line: int, headed: bool) -> str:
    """Blank the comment lines of a record. Raises if one may be the header of another record."""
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
