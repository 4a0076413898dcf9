"""Formats with annotation or several rows, which Biopython parses, and GCG."""

import io
import re
import warnings
from collections.abc import Iterable, Iterator
from typing import Any

from aligncli.errors import AlignError, printable
from aligncli.sequences.record import Origin, Record, check_length

TITLES = {
    "genbank": "GenBank",
    "embl": "EMBL",
    "swiss": "UniProt",
    "clustal": "Clustal",
    "stockholm": "Stockholm",
    "pir": "PIR",
}
_FIRST_LINE = re.compile(r"(?:LOCUS|ID) {2}")
_DECLARED_LENGTH = re.compile(r"(\d+) (?:bp|aa)\b", re.IGNORECASE)


def read_entries(chunks: Iterable[str], origin: Origin, form: str) -> Iterator[Record]:
    """GenBank, EMBL or UniProt. Each entry is parsed apart, so that an error can name it."""
    for number, lines in enumerate(_entries(chunks, origin), 1):
        place = f"{origin.name}, record {number}"
        start = next((k for k, line in enumerate(lines) if line.startswith(("ORIGIN", "SQ  "))), None)
        if start is None:
            raise AlignError(f"{place}: this {TITLES[form]} entry holds no sequence. Download the full entry.")
        # Biopython wants letters in fixed columns, and only warns if some are missing.
        stub = f"{'1':>9} n" if form == "genbank" else "     N"
        (entry,) = _parse("\n".join([*lines[: start + 1], stub, "//\n"]), form, place)
        name = entry.id if entry.id and "<unknown" not in entry.id else entry.name
        record = origin.record(number, f"{name} {entry.description}", "".join(lines[start + 1 :]))
        declared = _DECLARED_LENGTH.search(lines[0])
        if declared and not origin.gapped and declared[1].lstrip("0") != str(len(record.letters)).lstrip("0"):
            raise AlignError(f"{place}: it should have {declared[1]} letters, but has {len(record.letters)}.")
        yield record


def read_whole(chunks: Iterable[str], origin: Origin, form: str) -> Iterator[Record]:
    """Clustal, Stockholm or PIR."""
    text = "".join(chunks)
    if form == "stockholm" and not text.rstrip().endswith("//"):
        raise AlignError(f"{origin.name}: the Stockholm file does not end with '//'. It may be truncated.")
    if form == "clustal":
        text = _tidy_clustal(text)
    for number, entry in enumerate(_parse(text, form, origin.name), 1):
        yield origin.record(number, entry.id, str(entry.seq))


def read_gcg(chunks: Iterable[str], origin: Origin) -> Iterator[Record]:
    """From the line that ends in two dots."""
    header, _, letters = "".join(chunks).partition("\n")
    yield origin.record(1, header.partition("Length:")[0], letters)


def _tidy_clustal(text: str) -> str:
    """With one blank line before each block, and none within."""
    header, *lines = (line.rstrip() for line in text.split("\n") if line[:1].strip())
    first = lines[0].split()[0] if lines else ""
    return f"{header}\n" + "".join("\n" * (line.split()[0] == first) + f"{line}\n" for line in lines)


class _Finite(io.StringIO):
    """Biopython's Clustal parser waits for ever at the end of some truncated files."""

    _reads_past_the_end = 0

    def readline(self, size: int = -1, /) -> str:  # type: ignore[override]
        line = super().readline(size)
        self._reads_past_the_end += not line
        if self._reads_past_the_end > 100:
            raise ValueError("it ends too early")
        return line


def _entries(chunks: Iterable[str], origin: Origin) -> Iterator[list[str]]:
    lines: list[str] = []
    number, size = 1, 0
    for line in (line.rstrip().lstrip("\ufeff\x1a") for chunk in chunks for line in chunk.split("\n")):
        if not line or line[0] in "#;":
            continue
        if bool(_FIRST_LINE.match(line)) == bool(lines):
            problem = "does not end with '//'" if lines else "does not start with a LOCUS or ID line"
            raise AlignError(f"{origin.name}, record {number}: it {problem}.")
        if line == "//":
            yield lines
            lines, number, size = [], number + 1, 0
        else:
            lines.append(line)
            size += len(line)
            check_length(size // 4, origin.name)
    if lines:
        raise AlignError(f"{origin.name}, record {number}: it does not end with '//'. The file may be truncated.")


def _parse(text: str, form: str, place: str) -> list[Any]:
    from Bio import SeqIO

    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="Bio")  # these concern annotation, which is not used
            entries = list(SeqIO.parse(_Finite(text), form))
    except Exception as error:  # its parsers raise many kinds, assertions among them
        reason = printable(" ".join(str(error).split())[:200]) or "it is malformed"
        raise AlignError(f"{place} is not valid {TITLES[form]}: {reason.rstrip('.')}.") from None
    if not entries:
        raise AlignError(f"{place} is not valid {TITLES[form]}: it holds no sequence.")
    return entries
