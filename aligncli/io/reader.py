"""Reads a sequence file, whose format is recognised by its content."""

import os
import re
from collections.abc import Iterator
from itertools import chain, pairwise

from aligncli import limits
from aligncli.errors import AlignError, printable, quoted
from aligncli.io import batches
from aligncli.io.batches import Batch
from aligncli.io.formats import fasta, fastq
from aligncli.io.textfile import TextFile, display_name, joined, open_text
from aligncli.sequences.features import Annotation
from aligncli.sequences.recognition import only_bases, passes_as_sequence
from aligncli.sequences.record import Origin, Record, check_length

_HEAD_CHARACTERS = 1 << 16  # the format is recognised from this much of a file
_USUAL_START = rb">[!-~][\0-\x7f][^;]|@(?!HD\t|SQ\t)"  # of FASTA that cannot be PIR, or of FASTQ

# The first line that fits one of these patterns decides the format. What stands above it is a title.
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
# These patterns count only if no line fits those above, since a title or a comment may say the same.
_HEADINGS = {
    "report": r"# Aligned_sequences:",
    "clustal": r"(?i:(?:PROBCONS|MSAPROBS|Kalign|T-COFFEE|MAFFT|PRANK|Biopython)\b.* .*|[^#;\n].{0,200}"
    r"(?:multiple (?:sequence )?alignment|clustal ?w? format).{0,200})\n",
}
_HEADING = "|".join(f"^(?P<{form}>{pattern})" for form, pattern in _HEADINGS.items())
_PIR = r">(?:P1|F1|D1|DL|DC|R1|RL|RC|N1|N3|XX);[^=\s]*(?: .*)?\n(.*)([^>]*)"
_MAY_BE_EMPTY = (".fq", ".fastq", ".gz", ".bgz", ".bz2", ".xz", ".zst")
_PHYLIP = r"\s*[1-9]\d{0,8}[ \t]+[1-9]\d{0,8}(?:[ \t]+[A-Z])*[ \t]*\n\s*[^\s>]"
_BINARY = {b"ABIF\x00": "abi", b"\x09\0\0\0\x0eSnapGene": "snapgene"}


class SequenceFile:
    """A file of sequences, whose records are read as they are iterated over.

    `form` names a format for Biopython to read, and `gapped` keeps the gaps of aligned rows. A file with no record is
    an error, unless `may_be_empty` is given and it is compressed or named as FASTQ, as the output of a read filter is.
    """

    def __init__(
        self,
        path: str,
        form: str | None = None,
        *,
        gapped: bool = False,
        may_be_empty: bool = False,
        annotation: Annotation | None = None,
    ) -> None:
        self._origin = Origin(display_name(path), gapped, _stem(path))
        self._may_be_empty, self.circular = may_be_empty, self._origin.circular
        self.annotation = self._origin.annotation = annotation or Annotation()
        self.stem = _without_endings(path)
        if form is not None:
            from aligncli.io.formats import biopython

            form = biopython.checked_format(form)
        self._form = None if form in ("fasta", "fastq") else form  # Biopython reads these no better, and more slowly
        self.path, self.may_be_fasta = path, form in (None, "fasta") and not gapped
        self.paired = False  # whether its records belong together two by two, which is known once it is read
        self.file: TextFile  # while it is read
        self._records = self._used = 0  # the records so far, and roughly the bytes of text that they take
        self._total = 0.0  # an estimate of all the bytes of text, or 0 for a pipe

    def __iter__(self) -> Iterator[Record]:
        return batches.flattened(self.pieces())

    def pieces(self) -> Iterator[Batch | Record]:
        """Yield the records, with those that the core parsed still in its batches."""
        self._records = self._used = 0
        with open_text(self.path) as self.file:
            for piece in self._read(self.file):
                self._records += len(piece.records) if isinstance(piece, Batch) else 1
                self._used += len(piece.text) if isinstance(piece, Batch) else sum(map(len, piece)) + 4
                yield piece
        self._total = self._used

    def expected_records(self) -> float | None:
        """Estimate the file's number of records from those read so far. Returns None for a pipe."""
        return self._records * self._total / self._used if self._total and self._used else None

    def _read(self, file: TextFile) -> Iterator[Batch | Record]:
        origin = self._origin
        if form := self._form or next((name for start, name in _BINARY.items() if file.head.startswith(start)), None):
            from aligncli.io.formats import biopython

            yield from biopython.read(file, form, origin)
            return
        if file.head.startswith(b"BAM\x01"):
            raise AlignError(f"{origin.name} is a BAM file. Convert it with samtools fastq.")
        blocks, line = self._measured_blocks(file), 1
        rest = next(blocks, b"")
        if not origin.gapped and re.match(_USUAL_START, rest):
            rest, line = yield from batches.read(file, chain([rest], blocks), origin)
        chunks = file.chunks(chain([rest], blocks))
        if not self._records:
            head, chunks = _split_head(chunks)
            file.refuse_binary(head)
            filtered = file.compressed or self.path.lower().endswith(_MAY_BE_EMPTY)
            if self._may_be_empty and filtered and not head.strip():
                return
            form, start = _recognise(head)
            self.paired = form == "report"
            yield from _parse(form, start, head, chunks, origin)
        elif rest:
            yield from (fastq if rest.startswith(b"@") else fasta).read(chunks, origin, line, self._records)
        if not self._records:
            raise AlignError(f"{origin.name} holds no sequence record.")

    def _measured_blocks(self, file: TextFile) -> Iterator[bytes]:
        """Yield the file's blocks, and estimate the size of its whole text from the share that they take."""
        size, read = os.path.getsize(file.raw.fileno()) if file.raw.seekable() else 0, 0
        for block in file.utf8_blocks(batches.READ_BYTES):
            read += len(block)
            self._total = size and read * size / file.raw.tell()
            yield block


def read_whole_text(path: str) -> Record:
    """Read a file as one sequence of the alphabet `text`: every character but its last line end."""
    with open_text(path) as file:
        text = joined(map(bytes.decode, file.utf8_blocks()), limits.SEQUENCE_LETTERS + 3)
    if "\ufffd" in text:  # any control character may be aligned, but not bytes that are no characters
        file.refuse_binary(text)
    text = text.removesuffix("\n").removesuffix("\r")
    check_length(len(text), file.name)
    return Record(printable(_stem(path)) or "unnamed_1", text)


def read_alignments(path: str) -> Iterator[list[Record]]:
    """Yield the rows of each multiple alignment in a file."""
    origin = Origin(display_name(path), gapped=True, stem=_stem(path))
    with open_text(path) as file:
        text = file.read()
    starts = [
        found.start() for found in re.finditer(r"^(?:# STOCKHOLM|CLUSTAL|# Aligned_sequences)\b", text, re.MULTILINE)
    ]
    for start, end in pairwise([0, *starts[1:], len(text)]):
        part = "\n" * text.count("\n", 0, start) + text[start:end]  # so that lines keep their numbers
        rows = list(_parse(*_recognise(part), part, iter(()), origin))
        if len(rows) < 2:
            raise AlignError(f"{origin.name} holds no alignment: that takes two rows or more.")
        if odd := next((row for row in rows if len(row.letters) != len(rows[0].letters)), None):
            sizes = " and ".join(f"{quoted(row.id)} has {len(row.letters):,}" for row in (rows[0], odd))
            raise AlignError(f"{origin.name} is not aligned: of its rows, {sizes} columns.")
        yield rows


def _stem(path: str) -> str:
    """Return a file's name without its endings, to name a record that has no id."""
    return "_".join(os.path.basename(path).partition(".")[0].split()) if os.path.isfile(path) else ""


def _without_endings(path: str) -> str:
    """Return a file's name without the endings of its format and its compression, to name a genome."""
    name = re.sub(r"(?i)\.(?:b?gz|bz2|xz|zst)$", "", os.path.basename(path))
    return "_".join(os.path.splitext(name)[0].split()) if os.path.isfile(path) else ""


def _split_head(chunks: Iterator[str]) -> tuple[str, Iterator[str]]:
    """Return the first lines of a file, not all blank, by which its format is recognised, and the chunks after them."""
    parts = [joined(chunks, _HEAD_CHARACTERS)]
    while parts[-1].isspace():
        parts.append(joined(chunks, _HEAD_CHARACTERS))
    text = "".join(parts)
    end = text.find("\n", len(text) - len(text.lstrip()) + _HEAD_CHARACTERS) + 1 or len(text)
    return text[:end], chain(filter(None, [text[end:]]), chunks)


def _recognise(head: str) -> tuple[str, int]:
    """Return the format of a file that starts with `head`, or "" if none fits, and where its first record starts."""
    if re.match(r">[^;]{3}", head):  # the usual case needs no search
        return "fasta", 0
    found = re.search(_FIRST_LINE, head, re.MULTILINE) or re.search(_HEADING, head, re.MULTILINE)
    if not found:
        return "phylip" if re.match(_PHYLIP, head) else "", 0
    return "pir" if _is_pir(head[found.start() :]) else str(found.lastgroup), found.start()


def _is_pir(text: str) -> bool:
    """Tell PIR from FASTA with an id such as `>F1;size=12;`. PIR also has a title, and `*` after the sequence."""
    found = re.match(_PIR, text)
    if not found:
        return False
    title, rest = found.groups()
    return "*" in rest or not (only_bases(title) or passes_as_sequence(title, 1) or not (title + rest).strip())


def _parse(form: str, start: int, head: str, rest: Iterator[str], origin: Origin) -> Iterator[Record]:
    """Read the records of a file in the format `form`. The first of them is at `start` in `head`."""
    chunks, line = chain([head[start:]], rest), head.count("\n", 0, start) + 1
    if form == "sam":
        raise AlignError(f"{origin.name} is a SAM file. Convert it with samtools fastq.")
    if form in ("msf", "nexus", "phylip"):
        from aligncli.io.formats import biopython

        return biopython.read_alignment("".join(chunks), form, origin)
    if start and form not in ("gcg", "report"):
        fasta.check_title(head[:start], origin)
    if form in ("fasta", "fastq"):
        return (fasta.read if form == "fasta" else fastq.read)(chunks, origin, line)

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
    return bare.read(chunks, origin)
