"""Reads a table of names and sequences, as a spreadsheet saves it."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import accumulate, islice
from typing import NamedTuple

from aligncli import limits
from aligncli.errors import AlignError, quoted
from aligncli.io.formats.fasta import checked_body
from aligncli.io.textfile import lines_of
from aligncli.sequences.recognition import evenly_grouped, is_sequence, only_bases, only_codes, passes_as_sequence
from aligncli.sequences.record import Origin, Record, is_clean, unwrapped

_SAMPLE = 50  # rows that settle the layout
_ABOVE = 10  # the most rows of title and header
_BED_NAME_COLUMN = 3
_HEADING = re.compile(r"[^./:=]{1,40}")
_SEQUENCE = re.compile(r"seq(?:s|uen[cz]\w*)?(?![a-z])|séquence|secuencia", re.IGNORECASE)
_MOLECULE = re.compile(
    r"(?<![a-z])(?:primer|oligo|probe|peptide|protein|[dr]na|barcode|letters|bases|forward|reverse|fwd|rev)s?(?![a-z])",
    re.IGNORECASE,
)
_NAME = re.compile(r"name|(?<![a-z])id\b|seqid|identifier|accession|entry|label", re.IGNORECASE)
_MISSING = ("", "NA", "N/A", "#N/A", "n/a", "NULL", "null", "None", "NaN", "nan", "-")

_NumberedRows = list[tuple[int, list[str]]]  # the line on which each row starts, and its cells


class TableColumns(NamedTuple):
    delimiter: str
    name: int | None  # the column of the names, if there is one
    letters: list[int]  # the columns of the sequences
    start: int  # the line of the first record
    headings: list[str]  # the header row, if there is one


def find_layout(head: str, origin: Origin) -> TableColumns | None:
    """Find the columns of a table from the start of its file. Returns None if the file is no table."""
    for delimiter in "\t;,":
        if delimiter not in head:
            continue
        try:
            sample = list(islice(_rows([head], delimiter, origin), _SAMPLE))
        except AlignError:
            continue
        rows = [(at, cells) for at, cells in sample if sum(map(bool, cells)) > 1]
        if not rows or rows[0] not in sample[:_ABOVE]:
            continue
        if delimiter == "\t" and _is_one_sequence([cells for _, cells in rows]):
            continue
        uncommented = [row for row in rows if not _is_comment(row[1])]
        layout = _layout_by_header(rows, delimiter) or _layout_by_cells(uncommented, delimiter, origin)
        if layout and _most(len(cells) > 1 for at, cells in sample if at >= layout.start):
            return layout
    first = head.lstrip().partition("\n")[0]
    if _is_bed(first.split("\t")):
        raise AlignError(f"{origin.name} is a BED file with no column of sequences. Get them with bedtools getfasta.")
    if re.match(r'"?(?:[Nn]ame|[Ii]d|[Ss]equence)"?(?:[,;\t]|\s*$)', first):
        raise AlignError(
            f"{origin.name} starts like a table, with {quoted(first)}, but lacks a column of names or of sequences."
        )
    return None


def read(chunks: Iterable[str], origin: Origin, layout: TableColumns) -> Iterator[Record]:
    """Yield a record for each cell that holds a sequence. With several such columns, it is named ROW_COLUMN."""
    number = row = 0
    headings = [_cell(layout.headings, column) for column in layout.letters]
    for at, cells in _rows(chunks, layout.delimiter, origin):
        sequences = [_cell(cells, column) for column in layout.letters]
        if any(headings) and sequences == headings:
            continue
        if at < layout.start or (_is_comment(cells) and not any(map(_could_be_sequence, sequences))):
            origin.skip(at, " ".join(cells))
            continue
        row += 1
        missing = all(letters in _MISSING for letters in sequences)
        for column, cell in enumerate(cells):
            if column not in layout.letters and (missing or column != layout.name) and _surely_sequence(cell):
                raise AlignError(
                    f"{origin.name}, line {at}: column {column + 1} holds the sequence {quoted(cell)}, but is not a "
                    "column of sequences in the other rows. Move it or remove it."
                )
        if missing:
            origin.warn_of_line(at, layout.delimiter.join(cells), "was skipped, as it has no sequence")
        name = "" if layout.name is None else _cell(cells, layout.name)
        for column, heading, letters in zip(layout.letters, headings, sequences, strict=True):
            if letters not in _MISSING:
                number += 1
                label = f"{name or row} {heading or column + 1}" if len(sequences) > 1 else name
                body = letters if is_clean(letters) else checked_body(letters, origin, at)
                yield origin.record(number, "_".join(label.split()), body)


def _rows(chunks: Iterable[str], delimiter: str, origin: Origin) -> Iterator[tuple[int, list[str]]]:
    """Yield the cells of each row that is not empty, after the number of its first line."""
    csv.field_size_limit(max(csv.field_size_limit(), 2 * limits.SEQUENCE_LETTERS))
    lines = (line.strip("\ufeff\x1a") + "\n" for line in lines_of(chunks))
    reader, at = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            if any(cells):
                yield at, cells
            at = reader.line_num + 1
    except csv.Error as error:
        raise AlignError(f"{origin.name}, line {at}: {error}.") from None


def _layout_by_header(rows: _NumberedRows, delimiter: str) -> TableColumns | None:
    """Find the columns by a header row that has a heading such as `sequence` or `primer`."""
    for k, (at, cells) in enumerate(rows[:-1][:_ABOVE]):
        if any(_surely_sequence(cell) for cell in cells):
            break
        below = [row for _, row in rows[k + 1 :]]
        headings = {c: cell for c, cell in enumerate(cells) if _HEADING.fullmatch(cell) and not _NAME.search(cell)}
        for pattern in (_SEQUENCE, _MOLECULE):
            named = [c for c, heading in headings.items() if pattern.search(heading)]
            fitting = [c for c in named if _most(_could_be_sequence(_cell(row, c)) for row in below)]
            if fitting and not _SEQUENCE.fullmatch(_cell(below[0], fitting[0])):
                letters = max(fitting, key=lambda c: sum(_surely_sequence(_cell(row, c)) for row in below))
                if pattern is _MOLECULE and not _most(_likely_sequence(_cell(row, letters)) for row in below):
                    continue
                return _layout(delimiter, cells, below, letters, at + 1)
    return None


def _layout_by_cells(rows: _NumberedRows, delimiter: str, origin: Origin) -> TableColumns | None:
    """Find the columns by what their cells hold. The first row may still be a header, in words that are not known."""
    columns = range(max((len(cells) for _, cells in rows), default=0))
    for test in (_surely_sequence, _likely_sequence):
        if found := [c for c in columns if _most(test(_cell(cells, c)) for _, cells in rows)]:
            break
    else:
        return None
    letters = found[-1]
    first = next((k for k, (_, cells) in enumerate(rows) if _is_record(cells, letters, rows[k + 1 :])), None)
    if first is None:
        return None
    below = [row for _, row in rows[first:]]
    plain = all(sum(map(bool, row)) == 2 and _likely_sequence(_cell(row, letters)) for row in below)
    if test is _likely_sequence and not plain:
        return None  # short words in capitals are sequences only in the plainest of tables
    headings = rows[first - 1][1] if first else []
    above = _cell(headings, letters)
    if above.isalpha() and above.isupper() and not _is_header(headings, letters, rows[first:]):
        raise AlignError(
            f"{origin.name}, line {rows[first - 1][0]}: {quoted(above)} could be a heading or a sequence. "
            "Start the table with a header row that calls this column 'sequence'."
        )
    return _layout(delimiter, headings, below, letters, rows[first][0])


def _is_record(cells: list[str], letters: int, below: _NumberedRows) -> bool:
    """Check that a row at the top of a table has a sequence in the column `letters`, and not a heading."""
    cell = _cell(cells, letters)
    possible = _likely_sequence(cell) or only_bases(cell)
    return _surely_sequence(cell) or (possible and not _is_header(cells, letters, below))


def _is_header(cells: list[str], letters: int, below: _NumberedRows) -> bool:
    """Check whether a row calls a column `name` or the like, or has a word above a column of nucleotides."""
    column = [cell for _, row in below if _surely_sequence(cell := _cell(row, letters))]
    above_bases = bool(column) and all(only_codes("".join(_letters(cell).split())) for cell in column)
    named = bool(below) and any(_NAME.fullmatch(cell) for cell in cells)
    return named or (above_bases and not only_codes(_letters(_cell(cells, letters))))


def _layout(delimiter: str, headings: list[str], rows: list[list[str]], letters: int, start: int) -> TableColumns:
    """Find the names, and any further sequences, given that the column `letters` holds sequences."""

    def holds_sequences(column: int) -> bool:
        heading = _cell(headings, column)
        cells = [cell for row in rows if (cell := _cell(row, column)) not in _MISSING]
        if heading and heading.rstrip("0123456789") == _cell(headings, letters).rstrip("0123456789"):
            return True  # as peptide1 and peptide2
        barcodes = heading and _most(len(cell) >= 6 and only_bases(cell) for cell in cells)
        return not _NAME.search(heading) and bool(barcodes or _most(map(_surely_sequence, cells)))

    columns = range(max(map(len, [headings, *rows])))
    sequences = [c for c in columns if c == letters or holds_sequences(c)]
    others = [c for c in columns if c not in sequences]
    names = (
        [c for c in others if _NAME.search(_cell(headings, c))]
        or [c for c in others if c == _BED_NAME_COLUMN and _is_bed(rows[0])]
        or [c for c in others if _cell(headings, c)]
        or [c for c in others if _cell(rows[0], c)]
    )
    return TableColumns(delimiter, names[0] if names else None, sequences, start, headings)


def _is_bed(cells: list[str]) -> bool:
    """Check whether a row starts with a chromosome and a range on it, as those of a primer scheme do."""
    return len(cells) >= 6 and cells[1].isdecimal() and cells[2].isdecimal() and cells[5].strip() in ("+", "-", ".")


def _is_one_sequence(rows: list[list[str]]) -> bool:
    """Check whether the tabs only separate the groups of one sequence, or those from their positions."""
    groups = [[word for cell in cells for word in cell.split() if not word.isdecimal()] for cells in rows]
    first = groups[0]
    grouped = len(first) > 1 and len(first[0]) <= 10 and evenly_grouped(first)
    if grouped and (only_bases("".join(first)) or passes_as_sequence(" ".join(first))):
        return True
    numbers = [next((int(cell) for cell in cells if cell.isdecimal() and len(cell) < 12), None) for cells in rows]
    if numbers[0] is None or not all(passes_as_sequence(" ".join(words), 1) for words in groups):
        return False
    ends = list(accumulate(len("".join(words)) for words in groups))
    return numbers[:-1] == ends[:-1] != [] or numbers in (ends, [numbers[0] + end for end in [0, *ends[:-1]]])


def _cell(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith(("#", ";", "!"))


def _most(answers: Iterable[bool]) -> bool:
    given = list(answers)
    return any(given) and 2 * sum(given) >= len(given)


def _letters(cell: str) -> str:
    try:
        return unwrapped(cell[:1000] if cell.isalpha() else cell, "")
    except AlignError:  # reading the row will say why
        return re.sub(r"/[^/]*/|[^A-Za-z]", "", cell)


def _could_be_sequence(cell: str) -> bool:
    return bool(re.fullmatch(r"[A-Za-z][A-Za-z\s*.~?-]*", _letters(cell).strip(" .~?-")))


def _likely_sequence(cell: str) -> bool:
    letters = _letters(cell)
    return passes_as_sequence(letters, 3 if only_bases(letters) else 5)


def _surely_sequence(cell: str) -> bool:
    return len(cell) >= 8 and is_sequence(_letters(cell))
