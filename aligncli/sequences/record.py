"""A named sequence, and the one place where its letters are cleaned."""

import re
from typing import NamedTuple

from aligncli import limits
from aligncli.errors import AlignError, printable, quoted, warn

_IGNORED = re.compile(r"[\s0-9\ufeff\u200b\x1a]+")
_GAPS = str.maketrans("", "", "-.")
_NO_LETTER = re.compile(r"[^A-Za-z*.-]")


class Record(NamedTuple):
    id: str
    letters: str  # as typed: A to Z in either case, and `*`
    description: str = ""
    quality: str = ""


class Origin(NamedTuple):
    """Where records come from, and whether `-` and `.` are gaps to keep."""

    name: str = ""
    gapped: bool = False

    def record(self, number: int, header: str, text: str, quality: str = "") -> Record:
        """The `number`-th record, from its header line and its letters as they stand in the file."""
        if len(header) > limits.HEADER_CHARACTERS:
            limit = f"{limits.HEADER_CHARACTERS:,} characters"
            raise AlignError(f"{self.name}, record {number}: the header is past the limit of {limit}.")
        words = (header if header.isprintable() else printable(" ".join(header.replace("\x01", " ").split()))).strip()
        name, _, description = words.partition(" ")
        name = name or f"unnamed_{number}"
        if not is_clean(text):
            text = self.clean(text, f"{self.name}, record {number} ({quoted(name)})")
        return Record(name, text, description.lstrip(), quality)

    def clean(self, text: str, place: str) -> str:
        letters = _IGNORED.sub("", text).removeprefix("/")
        if bad := _NO_LETTER.search(letters):
            position = len(letters[: bad.start()].translate(_GAPS)) + 1
            hint = " A header must start its own line." if bad[0] == ">" else ""
            raise AlignError(f"{place}, position {position}: {quoted(bad[0])} is not a letter.{hint}")
        if self.gapped:
            return letters.replace(".", "-")
        if "-" in letters or "." in letters:
            warn(
                "the gap characters '-' and '.' in the input were dropped. 'align score' prices an alignment as given."
            )
            letters = letters.translate(_GAPS)
        check_length(len(letters), place)
        return letters.removesuffix("*")


def is_clean(text: str) -> bool:
    return text.isascii() and text.encode().isalpha() and len(text) <= limits.SEQUENCE_LETTERS


def check_length(letters: int, place: str) -> None:
    if letters > limits.SEQUENCE_LETTERS:
        raise AlignError(f"{place} is past the limit of {limits.SEQUENCE_LETTERS:,} letters.")


def from_text(name: str, text: str, *, gapped: bool = False) -> Record:
    return Record(name, text if is_clean(text) else Origin(gapped=gapped).clean(text, f"sequence {quoted(name)}"))
