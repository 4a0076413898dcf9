"""Reads a sequence file, whose format is recognised by its content."""

import os
import re
import stat
from collections.abc import Iterator
from functools import partial
from itertools import chain, pairwise
from typing import IO

from aligncli import limits
from aligncli.errors import AlignError, quoted
from aligncli.io import batches
from aligncli.io.batches import Batch
from aligncli.io.formats import fasta
from aligncli.io.textfile import Text, decode, display_name, open_bytes, open_text, share_read, unpacked
from aligncli.sequences.recognition import only_bases, passes_as_sequence
from aligncli.sequences.record import Record, Source, check_length

_CHUNK = 1 << 16
_USUAL_START = rb">[!-~][\0-\x7f][^;]|@(?!HD\t|SQ\t)"  # of FASTA that cannot be PIR, or of FASTQ

# The first line that fits one of these decides. What stands above it is a title.
_FIRST_LINES = {
    "fasta": r"[ \t]*>",
    "sam": r"@(?:HD|SQ)\t",
    "fastq": r"@",
    "entries": r"LOCUS(?:  |\t| .*\d ?(?:bp|aa)\b)|ID   ",
    "stockholm": r"# STOCKHOLM",
    "clustal": r"(?:CLUSTAL|MUSCLE)\b.*\n(?!\s*>)",
    "msf": r".{0,200} MSF: .*\.\.",
    "nexus": r"[ \t]*#(?i:NEXUS)\b",
    "gcg": r".{0,200} Length: .{0,200} Check: .{0,20}\.\.",
}
_FIRST_LINE = "|".join(f"^(?P<{form}>{pattern})" for form, pattern in _FIRST_LINES.items())
# These count only where none of those is found, since a title or a comment may say the same.
_HEADINGS = {
    "report": r"# Aligned_sequences:",
    "clustal": r"(?i:(?:PROBCONS|MSAPROBS|Kalign|T-COFFEE|MAFFT|PRANK|Biopython)\b.* .*|[^#;\n].{0,200}"
    r"(?:multiple (?:sequence )?alignment|clustal ?w? format).{0,200})\n",
}
_HEADING = "|".join(f"^(?P<{form}>{pattern})" for form, pattern in _HEADINGS.items())
_PIR = r">(?:P1|F1|D1|DL|DC|R1|RL|RC|N1|N3|XX);[^=\s]*(?: .*)?\n(.*)([^>]*)"
_MAY_BE_EMPTY = (".fq", ".fastq", ".gz", ".bgz", ".bz2", ".xz")
_PHYLIP = r"\s*[1-9]\d{0,8}[ \t]+[1-9]\d{0,8}(?:[ \t]+[A-Z])*[ \t]*\n\s*[^\s>]"
_BINARY = {b"ABIF\x00": "abi", b"\x09\0\0\0\x0eSnapGene": "snapgene"}
_OWN = ("fasta", "fastq")  # Biopython would read these no better, and far more slowly


class SequenceFile:
    """Streams its records. `gapped` keeps `-` in the letters.

    There is at least one, unless `may_be_empty` is given and the file is what a filter leaves of a set of reads.
    """

    def __init__(self, path: str, form: str | None = None, *, gapped: bool = False, may_be_empty: bool = False) -> None:
        self._path, self._origin = path, Source(display_name(path), gapped)
        self._may_be_empty, self.circular = may_be_empty, self._origin.circular
        self._form = None if form is None else _checked_form(form)
        self.paired = False  # its records belong together two by two; known once it is read
        self.place: tuple[int, int] | None = None  # while a plain file is read: its descriptor, and where it starts
        self._share: float | None = None  # of the file's bytes, up to the end of the latest chunk
        self._characters = 0  # up to there
        self._used = self._records = 0  # roughly the characters of the records so far, and their number

    def __iter__(self) -> Iterator[Record]:
        return batches.flattened(self.pieces())

    def pieces(self) -> Iterator[Batch | Record]:
        """The same records, with those that the core parsed still in its batches."""
        with open_bytes(self._path) as file:
            place = _place(file)
            stream, compressed = unpacked(file, self._origin.name)
            if form := self._form or next(
                (name for magic, name in _BINARY.items() if stream.head.startswith(magic)), None
            ):
                yield from _by_biopython(stream.readall(), form, self._origin, self._path)
                return
            text = decode(stream, compressed, self._origin.name)
            self.place = None if text.compressed else place
            lines = count = 0
            if not self._origin.gapped and re.match(_USUAL_START, text.head):
                lines, count = yield from batches.read(text, self._origin, partial(self._advance, file))
            self._records = count
            chunks = self._chunks(text, file)
            head = _head(chunks)
            if count:
                records = _resume(head, chunks, self._origin, lines + 1, count) if head else iter(())
            elif (
                self._may_be_empty
                and not head.strip()
                and (text.compressed or self._path.lower().endswith(_MAY_BE_EMPTY))
            ):
                return
            else:
                form, start = _recognise(head)
                self.paired = form == "report"
                records = _parse(form, start, head, chunks, self._origin, self._path)
            for record in records:
                self._records += 1
                self._used += len(record.id) + len(record.description) + len(record.letters) + len(record.quality) + 4
                yield record
        if not self._records:
            raise AlignError(f"{self._origin.name} holds no sequence record.")
        self._share, self._characters = 1, self._used

    def expected_records(self) -> float | None:
        """An estimate from those read so far, which a pipe does not allow."""
        return self._records * self._characters / (self._used * self._share) if self._share and self._used else None

    def _advance(self, file: IO[bytes], size: int, records: int) -> None:
        self._share, self._records = share_read(file), records
        self._characters = self._used = size

    def _chunks(self, text: Text, file: IO[bytes]) -> Iterator[str]:
        """Whole lines, many at a time."""
        longest = 2 * limits.SEQUENCE_LETTERS
        while chunk := text.read(_CHUNK):
            rest = text.finish_line(longest)
            if len(rest) == longest:
                check_length(longest, f"a line of {self._origin.name}")
            self._share = share_read(file)
            self._characters += len(chunk) + len(rest)
            yield chunk + rest


def read_alignments(path: str) -> Iterator[list[Record]]:
    """The rows of each multiple alignment in a file."""
    origin = Source(display_name(path), gapped=True)
    with open_text(path) as file:
        text = file.read()
    starts = [
        found.start() for found in re.finditer(r"^(?:# STOCKHOLM|CLUSTAL|# Aligned_sequences)\b", text, re.MULTILINE)
    ]
    for start, end in pairwise([0, *starts[1:], len(text)]):
        part = "\n" * text.count("\n", 0, start) + text[start:end]  # so that lines keep their numbers
        rows = list(_parse(*_recognise(part), part, iter(()), origin, path))
        if len(rows) < 2:
            raise AlignError(f"{origin.name} holds no alignment: that takes two rows or more.")
        if odd := next((row for row in rows if len(row.letters) != len(rows[0].letters)), None):
            sizes = " and ".join(f"{quoted(row.id)} has {len(row.letters):,}" for row in (rows[0], odd))
            raise AlignError(f"{origin.name} is not aligned: of its rows, {sizes} columns.")
        yield rows


def _checked_form(form: str) -> str | None:
    from aligncli.io.formats import biopython

    return None if (name := biopython.checked_format(form)) in _OWN else name


def _by_biopython(data: bytes, form: str, origin: Source, path: str) -> list[Record]:
    from aligncli.io.formats import biopython

    return biopython.read(data, form, origin, _stem(path))


def _stem(path: str) -> str:
    """A name for a record that has none."""
    return "_".join(os.path.basename(path).partition(".")[0].split()) if os.path.isfile(path) else ""


def _place(file: IO[bytes]) -> tuple[int, int] | None:
    try:
        return (file.fileno(), file.tell()) if stat.S_ISREG(os.fstat(file.fileno()).st_mode) else None
    except OSError:
        return None


def _resume(head: str, rest: Iterator[str], origin: Source, line: int, before: int) -> Iterator[Record]:
    """From the record at which the core stopped."""
    from aligncli.io.formats import fastq

    read = fastq.read if head.startswith("@") else fasta.read
    return read(chain([head], rest), origin, line, before)


def _head(chunks: Iterator[str]) -> str:
    """The first chunk, and on to one that is not blank."""
    parts = []
    for chunk in chunks:
        parts.append(chunk)
        if not chunk.isspace():
            break
    return "".join(parts)


def _recognise(head: str) -> tuple[str, int]:
    """The format of a file that starts like this, if it has one, and where its first record starts."""
    if re.match(r">[^;]{3}", head):  # the usual case needs no search
        return "fasta", 0
    found = re.search(_FIRST_LINE, head, re.MULTILINE) or re.search(_HEADING, head, re.MULTILINE)
    if not found:
        return "phylip" if re.match(_PHYLIP, head) else "", 0
    return "pir" if _is_pir(head[found.start() :]) else str(found.lastgroup), found.start()


def _is_pir(text: str) -> bool:
    """A FASTA id may start like a type code, as in `>F1;size=12;`. PIR also has a title, and `*` after the letters."""
    found = re.match(_PIR, text)
    if not found:
        return False
    title, rest = found.groups()
    return "*" in rest or not (only_bases(title) or passes_as_sequence(title, 1) or not (title + rest).strip())


def _parse(form: str, start: int, head: str, rest: Iterator[str], origin: Source, path: str) -> Iterator[Record]:
    chunks, line = chain([head[start:]], rest), head.count("\n", 0, start) + 1
    if form == "sam":
        raise AlignError(f"{origin.name} is a SAM file. Convert it with samtools fastq.")
    if form in ("msf", "nexus", "phylip"):
        from aligncli.io.formats import biopython

        return biopython.read_alignment("".join(chunks), form, origin)
    if start and form not in ("gcg", "report"):
        fasta.check_title(head[:start], origin)
    if form == "fasta":
        return fasta.read(chunks, origin, line)
    if form == "fastq":
        from aligncli.io.formats import fastq

        return fastq.read(chunks, origin, line)

    from aligncli.io.formats import alignments, bare, flatfiles, table

    if form:
        readers = {
            "entries": flatfiles.read_entries,
            "pir": flatfiles.read_pir,
            "gcg": flatfiles.read_gcg,
            "clustal": alignments.read_clustal,
            "stockholm": alignments.read_stockholm,
            "report": alignments.read_report,
        }
        return readers[form](chunks, origin, line)
    if layout := table.find_layout(head, origin):
        return table.read(chunks, origin, layout)
    return bare.read(chunks, origin, _stem(path))
