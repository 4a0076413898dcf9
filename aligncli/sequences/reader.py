"""Reads a sequence file, whose format is recognised by its content."""

import os
import re
from collections.abc import Iterator
from itertools import chain, pairwise
from typing import IO

from aligncli import limits
from aligncli.errors import AlignError, quoted
from aligncli.sequences import fasta
from aligncli.sequences.record import Origin, Record, check_length
from aligncli.textfile import decode, display_name, open_bytes, open_text, share_read

_CHUNK = 1 << 16

# The first line that fits one of these decides. What stands above it is a title.
_FIRST_LINES = {
    "pir": r">(?:P1|F1|DL|DC|RL|RC|N1|N3|XX);",
    "fasta": r"[ \t]*>",
    "sam": r"@(?:HD|SQ)\t",
    "fastq": r"@",
    "genbank": r"LOCUS  ",
    "swiss": r"ID   .* AA\.",
    "embl": r"ID   ",
    "stockholm": r"# STOCKHOLM",
    "clustal": r"(?:CLUSTAL|MUSCLE)\b.*\n(?!\s*>)",
    "msf": r".{0,200} MSF: .*\.\.",
    "gcg": r".{0,200} Length: .{0,200} Check: .{0,20}\.\.",
}
_FIRST_LINE = "|".join(f"^(?P<{form}>{pattern})" for form, pattern in _FIRST_LINES.items())
_REFUSED = {
    "sam": "a SAM file. Convert it with samtools fastq",
    "msf": "an MSF alignment. Save it as FASTA, Clustal or Stockholm",
}


class SequenceFile:
    """Streams its records, of which there is at least one. `gapped` keeps `-` in the letters."""

    def __init__(self, path: str, *, gapped: bool = False) -> None:
        self._path, self._origin = path, Origin(display_name(path), gapped)
        self._share: float | None = None  # of the file's bytes, up to the end of the latest chunk
        self._characters = 0  # up to there
        self._used = self._records = 0  # roughly the characters of the records so far, and their number

    def __iter__(self) -> Iterator[Record]:
        with open_bytes(self._path) as file:
            for record in _parse(self._chunks(file), self._origin, self._path):
                self._records += 1
                self._used += len(record.id) + len(record.description) + len(record.letters) + len(record.quality) + 4
                yield record
        if not self._records:
            raise AlignError(f"{self._origin.name} holds no sequence record.")
        self._share, self._characters = 1, self._used

    def expected_records(self) -> float | None:
        """An estimate from those read so far, which a pipe does not allow."""
        return self._records * self._characters / (self._used * self._share) if self._share and self._used else None

    def _chunks(self, file: IO[bytes]) -> Iterator[str]:
        """Whole lines, many at a time."""
        text, longest = decode(file, self._origin.name), 2 * limits.SEQUENCE_LETTERS
        while chunk := text.read(_CHUNK):
            rest = text.readline(longest)
            if len(rest) == longest:
                check_length(longest, f"a line of {self._origin.name}")
            self._share = share_read(file)
            self._characters += len(chunk) + len(rest)
            yield chunk + rest


def read_alignments(path: str) -> Iterator[list[Record]]:
    """The rows of each multiple alignment in a file."""
    origin = Origin(display_name(path), gapped=True)
    with open_text(path) as file:
        text = file.read()
    starts = [found.start() for found in re.finditer(r"^(?:# STOCKHOLM|CLUSTAL)\b", text, re.MULTILINE)]
    for start, end in pairwise([0, *starts[1:], len(text)]):
        rows = list(_parse(iter([text[start:end]]), origin, path))
        if len(rows) < 2:
            raise AlignError(f"{origin.name} holds no alignment: that takes two rows or more.")
        if odd := next((row for row in rows if len(row.letters) != len(rows[0].letters)), None):
            sizes = " and ".join(f"{quoted(row.id)} has {len(row.letters):,}" for row in (rows[0], odd))
            raise AlignError(f"{origin.name} is not aligned: of its rows, {sizes} columns.")
        yield rows


def _parse(chunks: Iterator[str], origin: Origin, path: str) -> Iterator[Record]:
    head = next(chunks, "")
    if re.match(r">[^;]{3}", head):  # the usual case needs no search
        return fasta.read(chain([head], chunks), origin)
    found = re.search(_FIRST_LINE, head, re.MULTILINE)
    if not found:
        name = os.path.basename(path).partition(".")[0] if os.path.isfile(path) else ""
        return fasta.read_bare(chain([head], chunks), origin, "_".join(name.split()))

    form, body = str(found.lastgroup), chain([head[found.start() :]], chunks)
    if form in _REFUSED:
        raise AlignError(f"{origin.name} is {_REFUSED[form]}.")
    if form != "gcg":
        fasta.check_title(head[: found.start()], origin)
    if form == "fasta":
        return fasta.read(body, origin)
    if form == "fastq":
        from aligncli.sequences import fastq

        return fastq.read(body, origin)

    from aligncli.sequences import flatfiles

    if form == "gcg":
        return flatfiles.read_gcg(body, origin)
    annotated = form in ("genbank", "embl", "swiss")
    return (flatfiles.read_entries if annotated else flatfiles.read_whole)(body, origin, form)
