"""A table of names and sequences, as a spreadsheet saves it."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import accumulate, islice
from typing import NamedTuple

from aligncli import limits
from aligncli.errors import AlignError, quoted
from aligncli.sequences.fasta import checked_body
from aligncli.sequences.recognition import evenly_grouped, only_bases, passes_as_sequence
from aligncli.sequences.record import Origin, Record, is_clean, unwrapped

_SAMPLE = 50  # rows that settle the layout
_ABOVE = 10  # the most rows of title and header
_HEADING = re.compile(r"[^./:=]{1,40}")
_SEQUENCE = re.compile(r"seq(?:s|uen[cz]\w*)?(?![a-z])|séquence|secuencia", re.IGNORECASE)
_MOLECULE = re.compile(r"\b(?:primer|oligo|probe|peptide|protein|[dr]na|barcode|letters|bases)s?\b", re.IGNORECASE)
_NAME = re.compile(r"name|(?<![a-z])id\b|seqid|identifier|accession|entry|label", re.IGNORECASE)
_MISSING = ("", "NA", "N/A", "#N/A", "n/a", "NULL", "null", "None", "NaN", "nan", "-")

Rows = list[tuple[int, list[str]]]


class Layout(NamedTuple):
    delimiter: str
    name: int  # the columns
    letters: int
    start: int  # the line of the first record
    heading: str  # of the letters' column


def find_layout(head: str, origin: Origin) -> Layout | None:
    """From the start of a file, if that is a table."""
    for delimiter in "\t;,":
        if delimiter not in head:
            continue
        try:
            sample = list(islice(_rows([head], delimiter, origin), _SAMPLE))
        except AlignError:
            continue
        rows = [(at, cells) for at, cells in sample if sum(map(bool, cells)) > 1]
        if not rows or (delimiter == "\t" and _one_sequence([cells for _, cells in rows])):
            continue
        if rows[0] not in sample[:_ABOVE]:
            continue
        layout = _headed(rows, delimiter) or _unheaded(
            [row for row in rows if not _is_comment(row[1])], delimiter, origin
        )
        if layout and _most(len(cells) > 1 for at, cells in sample if at >= layout.start):
            return layout
    first = head.lstrip().partition("\n")[0]
    if re.match(r'"?(?:[Nn]ame|[Ii]d|[Ss]equence)"?(?:[,;\t]|\s*$)', first):
        raise AlignError(
            f"{origin.name} starts like a table, with {quoted(first)}, but lacks a column of names or of sequences."
        )
    return None


def read(chunks: Iterable[str], origin: Origin, layout: Layout) -> Iterator[Record]:
    number, doubted = 0, {layout.name, layout.letters}
    for at, cells in _rows(chunks, layout.delimiter, origin):
        name, letters, line = _cell(cells, layout.name), _cell(cells, layout.letters), layout.delimiter.join(cells)
        if (
            at < layout.start
            or (letters and letters == layout.heading)
            or (_is_comment(cells) and not _could_be(letters))
        ):
            if not (layout.heading and letters == layout.heading):
                origin.skip(at, line)
        elif letters in _MISSING:
            origin.doubt(at, line, f"was skipped, as it has no sequence in column {layout.letters + 1}")
        else:
            for column, cell in enumerate(cells):
                if column not in doubted and passes_as_sequence(cell, 8 if only_bases(cell) else 20):
                    doubted.add(column)
                    origin.doubt(at, cell, f"may be a sequence, but only column {layout.letters + 1} is read")
            number += 1
            body = letters if is_clean(letters) else checked_body(letters, origin, at)
            yield origin.record(number, "_".join(name.split()), body)


def _rows(chunks: Iterable[str], delimiter: str, origin: Origin) -> Iterator[tuple[int, list[str]]]:
    """Those that hold something, each with its first line."""
    csv.field_size_limit(max(csv.field_size_limit(), 2 * limits.SEQUENCE_LETTERS))
    lines = (line.strip("\ufeff\x1a") + "\n" for chunk in chunks for line in chunk.removesuffix("\n").split("\n"))
    reader, at = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            if any(cells):
                yield at, cells
            at = reader.line_num + 1
    except csv.Error as error:
        raise AlignError(f"{origin.name}, line {at}: {error}.") from None


def _headed(rows: Rows, delimiter: str) -> Layout | None:
    """By a row that names the column of the sequences."""
    for k, (at, cells) in enumerate(rows[:-1][:_ABOVE]):
        if any(_surely(cell) for cell in cells):
            break
        for pattern in (_SEQUENCE, _MOLECULE):
            named = [
                c
                for c, cell in enumerate(cells)
                if pattern.search(cell) and _HEADING.fullmatch(cell) and not _NAME.search(cell)
            ]
            fitting = [c for c in named if _most(_could_be(_cell(row, c)) for _, row in rows[k + 1 :])]
            if fitting and not _SEQUENCE.fullmatch(_cell(rows[k + 1][1], fitting[0])):
                letters = max(fitting, key=lambda c: sum(_surely(_cell(row, c)) for _, row in rows[k + 1 :]))
                if pattern is _MOLECULE and not _most(_likely(_cell(row, letters)) for _, row in rows[k + 1 :]):
                    continue
                return Layout(delimiter, _name_column(cells, rows[k + 1][1], letters), letters, at + 1, cells[letters])
    return None


def _unheaded(rows: Rows, delimiter: str, origin: Origin) -> Layout | None:
    """By the cells alone. The first row may still be a header, in words that are not known."""
    columns = range(max((len(cells) for _, cells in rows), default=0))
    for test in (_surely, _likely):
        if found := [c for c in columns if _most(test(_cell(cells, c)) for _, cells in rows)]:
            break
    else:
        return None
    letters = found[-1]
    first = next(
        k for k, (_, cells) in enumerate(rows) if test(_cell(cells, letters)) or _likely(_cell(cells, letters))
    )
    at, cells = rows[first]
    below = [row for _, row in rows[first:]]
    if test is _likely and not all(sum(map(bool, row)) == 2 and _likely(_cell(row, letters)) for row in below):
        return None  # short words in capitals are sequences only in the plainest of tables
    if len(found) > 1 and (test is _surely or all(only_bases(_cell(cells, c)) for c in found)):
        raise AlignError(
            f"{origin.name}, line {at}: columns {found[0] + 1} and {found[1] + 1} both hold sequences. "
            "Add a header row that calls one of them 'sequence'."
        )
    if first and _could_be(above := _cell(rows[first - 1][1], letters)) and not above.istitle():
        origin.doubt(
            rows[first - 1][0], delimiter.join(rows[first - 1][1]), "was skipped as a header row, but may be a record"
        )
    return Layout(delimiter, _name_column(rows[first - 1][1] if first else [], cells, letters), letters, at, "")


def _name_column(headings: list[str], cells: list[str], letters: int) -> int:
    others = [c for c in range(max(len(headings), len(cells))) if c != letters]
    named = [c for c in others if _NAME.search(_cell(headings, c))]
    return (named or [c for c in others if _cell(headings, c)] or [c for c in others if _cell(cells, c)])[0]


def _one_sequence(rows: list[list[str]]) -> bool:
    """Tabs may also part the groups of one sequence's letters, or these from their positions."""
    groups = [[word for cell in cells for word in cell.split() if not word.isdecimal()] for cells in rows]
    first = groups[0]
    if len(first) > 1 and evenly_grouped(first) and (only_bases("".join(first)) or passes_as_sequence(" ".join(first))):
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
        return cell[3:-3]


def _could_be(cell: str) -> bool:
    return bool(re.fullmatch(r"[A-Za-z][A-Za-z\s*.~?-]*", _letters(cell).strip(" .~?-")))


def _likely(cell: str) -> bool:
    letters = _letters(cell)
    return passes_as_sequence(letters, 3 if only_bases(letters) else 5)


def _surely(cell: str) -> bool:
    letters = _letters(cell)
    return passes_as_sequence(letters, 8 if only_bases(letters) else 20)
