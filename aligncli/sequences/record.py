"""The record of a named sequence, and the cleaning of sequences as people type and paste them."""

import os
import re
from typing import NamedTuple

from aligncli import _core, limits
from aligncli.errors import AlignError, printable, quoted, warn
from aligncli.sequences import oligos
from aligncli.sequences.features import Annotation
from aligncli.sequences.recognition import accession_in_list, is_sequence, sequence_within

_IGNORED = re.compile(r"[\s0-9\ufeff\u200b\x1a]+")
_GAPS = str.maketrans("", "", "-.~")
_NO_LETTER = re.compile(r"[^A-Za-z*?.~-]")
_PRIME, _DASH = r"['`\u00b4\u2019\u2032]", r"[-\u2010-\u2015\u2212]"
_FILE_NAME = r"(?i).*\w\.(?:fa|fas|fasta|fna|faa|fq|fastq|gb|gbk|embl|seq|txt|csv|tsv|ab1|dna)(?:\.gz)?"
_MOST_WARNINGS = 10  # about the lines of one file
_NOT_LETTERS = bytes(byte for byte in range(256) if not bytes([byte]).isalpha())


class Record(NamedTuple):
    id: str
    letters: str  # as typed: A to Z in either case, `*`, and `?` for an unknown letter
    description: str = ""
    quality: str = ""


class Origin:
    """A file that is being read. It makes the file's records, and names the file in errors and warnings.

    `gapped` keeps `-`, `.` and `~` as gaps, and `stem` names a record that has no id.
    """

    def __init__(self, name: str = "", gapped: bool = False, stem: str = "") -> None:
        self.name, self.gapped, self.stem = name, gapped, stem
        self.circular: set[str] = set()  # the ids of the records that the file marks as circular
        self.annotation = Annotation()
        self._warnings = 0
        self._disabled_line = -1  # the latest line of a record that is commented out as a whole

    def record(self, number: int, header: str, text: str, quality: str = "") -> Record:
        """Make the `number`-th record from its header line and its sequence as they stand in the file."""
        record = self.clean_record(number, header, text, quality)
        if is_clean(text):
            return record
        return record._replace(letters=self.clean(text, f"{self.name}, record {number} ({quoted(record.id)})"))

    def clean_record(self, number: int, header: str, letters: str, quality: str = "") -> Record:
        """Make the `number`-th record from its header line and a sequence that needs no cleaning."""
        if len(header) > limits.HEADER_CHARACTERS:
            limit = f"{limits.HEADER_CHARACTERS:,} characters"
            raise AlignError(f"{self.name}, record {number}: the header is past the limit of {limit}.")
        words = (header if header.isprintable() else printable(" ".join(header.replace("\x01", " ").split()))).strip()
        name, _, description = words.partition(" ")
        fields = name or f"unnamed_{number}", letters, description.lstrip(), quality
        return tuple.__new__(Record, fields)  # faster than Record(*fields), which shows on a million reads

    def skip(self, line: int, text: str) -> None:
        """Skip a title or a comment. Raises if it is a sequence, which would be lost."""
        text = text.strip()
        remark = text.lstrip(";#!").lstrip()
        if remark == text:
            if is_sequence(text) or 10 * len(sequence_within(text)) > 6 * len(text):
                raise AlignError(
                    f"{self.name}, line {line}: {quoted(text)} holds a sequence, but belongs to no record. "
                    "Make it a record or, if it is a remark, put ';' before it."
                )
        elif remark.startswith(">") or (line == self._disabled_line + 1 and is_sequence(remark)):
            self._disabled_line = line
        elif is_sequence(remark):
            if text[0] != ";":
                raise AlignError(
                    f"{self.name}, line {line}: {quoted(text)} is a sequence after a comment's mark. "
                    "Remove the mark or, if the letters are to be left out, change it to ';'."
                )
            self.warn_of_line(line, text, "is a comment, so its letters were left out")

    def warn_of_line(self, line: int, text: str, fate: str) -> None:
        """Warn of what became of a line. Only the first few such lines of a file are listed."""
        self._warnings += 1
        if self._warnings <= _MOST_WARNINGS:
            warn(f"{self.name}, line {line}: {quoted(text.strip())} {fate}.")
        elif self._warnings == _MOST_WARNINGS + 1:
            warn(f"{self.name}, line {line}: more such lines follow from here, and are not listed.")

    def clean(self, text: str, place: str) -> str:
        """Return the bases or residues in `text`, without white space, positions and the marks of an oligo."""
        if len(text) > limits.SEQUENCE_LETTERS:  # cleaning so much would take long
            check_length(letters_within(text), place)
        text = _without_ends(text, place)
        if not self.gapped and (bases := oligos.bases_of(text, place)) != text:
            if bases.rstrip() != text.rstrip().removesuffix("*").rstrip():
                warn("the bond marks and labels of oligos were dropped, and modified bases are read as plain ones.")
            text = bases
        letters = _IGNORED.sub("", text).removeprefix("/")
        if re.search("[0-9]", text):
            refuse_accessions(text, place)
            if not letters.strip("*.~-"):
                raise AlignError(
                    f"{place} holds digits and no letter. Digits are read as positions, not as a sequence."
                )
        if bad := _NO_LETTER.search(letters):
            position = len(letters[: bad.start()].translate(_GAPS)) + 1
            hint = " A header must start its own line." if bad[0] == ">" else ""
            raise AlignError(f"{place}, position {position}: {quoted(bad[0])} is not a letter.{hint}")
        if self.gapped:
            return letters.replace(".", "-").replace("~", "-")
        if "-" in letters or "." in letters or "~" in letters:
            warn(
                "the gap characters ('-', '.', '~') in the input were dropped. "
                "'align score' prices an alignment as given."
            )
            letters = letters.translate(_GAPS)
        check_length(len(letters), place)
        return letters.removesuffix("*")


def unwrapped(text: str, place: str) -> str:
    """Return `text` without what is written around and between the letters of a pasted block or an oligo."""
    return oligos.bases_of(_without_ends(text, place), place)


def _without_ends(text: str, place: str) -> str:
    """Remove GenBank's `ORIGIN` and `//`, or an oligo's `5'-` and `-3'`. Line ends are kept."""
    if "ORIGIN" in text:
        text = re.sub(r"\A(\s*)ORIGIN(?=[ \t]*\n\s*\S|[ \t]+\d)", r"\1", text)
    if "//" in text:
        text = text.rstrip().removesuffix("//")
    if re.search(_PRIME, text):
        if re.match(rf"\s*3{_PRIME}", text):
            raise AlignError(f"{place} is written from 3' to 5'. Write it from 5' to 3'.")
        text = re.sub(rf"\A(\s*)5{_PRIME} ?{_DASH}?", r"\1", text)
        text = re.sub(rf"{_DASH}? ?3{_PRIME}\s*\Z", "", text)
    return text


def refuse_accessions(text: str, place: str) -> None:
    if accession := accession_in_list(text):
        raise AlignError(
            f"{place} holds accessions or names, such as {quoted(accession)}, and no sequence. "
            "Download the sequences first."
        )


def is_clean(text: str) -> bool:
    return _core.plain_letters(text) and 0 < len(text) <= limits.SEQUENCE_LETTERS


def check_length(letters: int, place: str) -> None:
    if letters > limits.SEQUENCE_LETTERS:
        raise AlignError(f"{place} is past the limit of {limits.SEQUENCE_LETTERS:,} letters.")


def letters_within(text: str) -> int:
    """Count the letters of raw text toward the limit. So that an endless text ends too, half of any text counts."""
    return max(len(text.encode(errors="replace").translate(None, _NOT_LETTERS)), len(text) // 2)


def from_text(name: str, text: str, *, gapped: bool = False) -> Record:
    """Return the record for typed letters. Raises for a file's name, whose letters would pass for a protein."""
    if is_clean(text):
        return Record(name, text)
    place = f"sequence {quoted(name)}"
    if "." in text and len(text) < 4096 and (os.path.isfile(text) or (not gapped and re.fullmatch(_FILE_NAME, text))):
        raise AlignError(
            f"{place} is {quoted(text)}, which is the name of a file, not letters. "
            "To read files, name them without --strings or --query, or use Aligner.search in Python."
        )
    return Record(name, Origin(gapped=gapped).clean(text, place))
