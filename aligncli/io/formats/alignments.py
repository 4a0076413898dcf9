"""Reads the formats that hold aligned rows in blocks: Clustal, Stockholm, and the reports of needle and water."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from aligncli.errors import AlignError, printable, quoted
from aligncli.io.textfile import numbered_lines
from aligncli.sequences.record import Origin, Record

_REPORT_ROW = re.compile(r"\S.*?\d +([A-Za-z*.~?-]+) +\d+")


class _ClustalLine(NamedTuple):
    number: int
    name: str
    letters: str


def read_clustal(chunks: Iterable[str], origin: Origin, line: int) -> Iterator[Record]:
    """Yield the rows of a Clustal file from any program. A line's residues may be in groups, with a count after."""
    lines = numbered_lines(chunks, line)
    program = next(lines)[1].split()[:2]
    alignments: list[list[_ClustalLine]] = [[]]
    for at, text in lines:
        name, *groups = text.split()
        if [name, *groups[:1]] == program:
            alignments.append([])
        elif text[0].isspace() or (name[0] in "#;" and (len(name) == 1 or not groups)):
            origin.skip(at, text)
        else:
            alignments[-1].append(_ClustalLine(at, name, " ".join(groups)))
    rows = (row for each in alignments for row in _clustal_rows(each, origin))
    for number, (name, letters) in enumerate(rows, 1):
        yield origin.record(number, name, letters)


def read_stockholm(chunks: Iterable[str], origin: Origin, line: int) -> Iterator[Record]:
    from aligncli.io.formats import biopython

    text = "".join(chunks)
    if not text.rstrip().endswith("//"):
        raise AlignError(f"{origin.name}: the Stockholm file does not end with '//'. It may be truncated.")
    for at, remark in numbered_lines([text], line):
        if remark[0] == "#" and not remark.startswith(("#=", "# STOCKHOLM")):
            origin.skip(at, remark)
    for number, entry in enumerate(biopython.parse(text, "stockholm", origin, "is not valid Stockholm"), 1):
        yield origin.record(number, entry.id, str(entry.seq))


def read_report(chunks: Iterable[str], origin: Origin, line: int) -> Iterator[Record]:
    """Yield two rows for each alignment in EMBOSS's pair or srspair format, from its `Aligned_sequences` line."""
    sections: list[list[tuple[int, str]]] = []
    for at, text in numbered_lines(chunks, line):
        if text.startswith("# Aligned_sequences:"):
            sections.append([])
        sections[-1].append((at, text))
    rows = (row for section in sections for row in _report_rows(section, origin))
    for number, (name, letters) in enumerate(rows, 1):
        yield origin.record(number, name, letters)


def _clustal_rows(lines: list[_ClustalLine], origin: Origin) -> list[tuple[str, str]]:
    if not lines:
        raise AlignError(f"{origin.name} is not valid Clustal: it holds no sequence.")
    names = [line.name for line in lines]
    # Blank lines may be missing or doubled, and names may repeat, so neither alone shows where a block ends.
    adjacent = next((k for k, line in enumerate(lines) if line.number != lines[0].number + k), len(lines))
    height = next((k for k in range(adjacent, len(names)) if names[k] == names[0]), len(names))
    if adjacent == len(names) and len(set(names)) > 1 and names.count(names[0]) > 1:
        period = len(set(names))
        height = period if names == names[:period] * (len(names) // period) else height
    for k, line in enumerate(lines):
        if line.name != names[k % height]:
            raise AlignError(
                f"{origin.name}, line {line.number}: Clustal needs the row {quoted(names[k % height])} here, "
                f"not {quoted(line.name)}."
            )
    rows = [(names[k], " ".join(line.letters for line in lines[k::height])) for k in range(height)]
    widths = [len(re.sub(r"[\s\d]+", "", letters)) for _, letters in rows]
    for (name, _), width in zip(rows, widths, strict=True):
        if width != widths[0]:
            raise AlignError(
                f"{origin.name} is not valid Clustal: {quoted(names[0])} has {widths[0]:,} columns, and "
                f"{quoted(name)} has {width:,}. It may be truncated."
            )
    return rows


def _report_rows(lines: list[tuple[int, str]], origin: Origin) -> list[tuple[str, str]]:
    place = f"{origin.name}, line {lines[0][0]}"
    fields: dict[str, str] = {}
    parts: list[str] = []
    for at, text in lines:
        if row := _REPORT_ROW.fullmatch(text) if not text.startswith("# ") else None:
            parts.append(row[1])
        elif text[0] == "#":
            key, _, value = text[1:].partition(":")
            fields.setdefault(key.strip(), value.strip())
        elif text.strip(" |:.") and not re.fullmatch(r"\S+ +\d+ +\d+", text):
            raise AlignError(
                f"{origin.name}, line {at}: {quoted(text.strip())} is no row of a pair. "
                "Have EMBOSS write -aformat srspair, pair or fasta."
            )
    if fields["Aligned_sequences"] != "2" or not {"1", "2", "Length"} <= fields.keys():
        raise AlignError(f"{place}: this report does not describe an alignment of two sequences.")
    rows = [(fields[str(k + 1)], "".join(parts[k::2])) for k in range(2)]
    for name, letters in rows:
        if str(len(letters)) != fields["Length"]:
            raise AlignError(
                f"{place}: the alignment should have {printable(fields['Length'])} columns, but {quoted(name)} has "
                f"{len(letters)}. The file may be truncated."
            )
    return rows
