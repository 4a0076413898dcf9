"""Reads a matrix in NCBI layout, also as a spreadsheet saves it: a line of letters, then a row for each."""

import re
from fractions import Fraction

from aligncli import limits
from aligncli.errors import AlignError, quoted
from aligncli.numbers import exact
from aligncli.sequences.alphabet import LETTERS
from aligncli.textfile import display_name, open_text

_LABELS = frozenset(LETTERS + "-.")  # some matrices have a gap column, which the gap cost replaces


def read_scores(path: str) -> dict[str, dict[str, Fraction]]:
    name = display_name(path)
    with open_text(path) as file:
        text = file.read(limits.MATRIX_FILE_CHARACTERS + 1)
    if len(text) > limits.MATRIX_FILE_CHARACTERS:
        raise AlignError(
            f"{name} is too large for a matrix: the limit is {limits.MATRIX_FILE_CHARACTERS:,} characters."
        )
    lines = [(number, cells) for number, line in enumerate(text.split("\n"), 1) if (cells := _cells(line))]
    start, columns = _find_header(lines, name)

    rows: dict[str, dict[str, Fraction]] = {}
    numbers: dict[str, Fraction] = {}  # a matrix has few distinct values, and making one is slow
    for number, cells in lines[start + 1 :]:
        place = f"{name}, line {number}"
        if not cells[0][0].isalpha() and cells[0] not in _LABELS and len(rows) < len(columns):
            cells = [columns[len(rows)], *cells]  # rows without labels follow the columns
        letter = cells[0].upper()
        if letter not in columns:
            raise AlignError(f"{place}: the row {quoted(cells[0])} is not among the columns, {' '.join(columns)}.")
        if letter in rows:
            raise AlignError(f"{place}: a second row for {letter}.")
        if len(cells) - 1 != len(columns):
            raise AlignError(
                f"{place}: row {letter} has {len(cells) - 1} values, but there are {len(columns)} columns."
            )
        for column, cell in zip(columns, cells[1:], strict=True):
            if cell not in numbers:
                numbers[cell] = _number(cell, f"{place}, column {column}")
        rows[letter] = {column: numbers[cell] for column, cell in zip(columns, cells[1:], strict=True)}
    if missing := [column for column in columns if column not in rows]:
        raise AlignError(f"{name}, line {lines[-1][0]}: the file ends with no row for {', '.join(missing)}.")
    letters = [column for column in columns if column in LETTERS]
    return {x: {y: rows[x][y] for y in letters} for x in letters}


def _cells(line: str) -> list[str]:
    """A comma separates cells unless something else does, and it stands between digits."""
    line = line.partition("#")[0].strip("\ufeff\x1a")
    if '"' in line:
        line = re.sub(r'"([^"]*)"', lambda cell: cell[1].replace(",", "\0"), line).replace('"', "")
    words = re.split(r"[\s;|]+", line.strip())
    if len(words) > 2 and not any(word.endswith(",") for word in words):
        line = re.sub(r"(?<=\d),(?=\d)", "\0", line)
    return [cell.replace("\0", ",") for cell in re.split(r"[\s;|,]+", line) if cell]


def _find_header(lines: list[tuple[int, list[str]]], name: str) -> tuple[int, list[str]]:
    """Title lines may come before it, and a label may stand in its corner."""
    for index, (number, cells) in enumerate(lines):
        letters = [cell.upper() for cell in (cells[1:] if len(cells[0]) > 1 else cells)]
        if letters and _LABELS.issuperset(letters) and set(letters) & set(LETTERS):
            if repeated := [letter for letter in letters if letters.count(letter) > 1]:
                raise AlignError(f"{name}, line {number}: the column {repeated[0]} appears twice.")
            return index, letters
        if len(cells) > 2 and all(re.fullmatch(r"[-+]?[\d.,]+", cell) for cell in cells[1:]):
            raise AlignError(
                f"{name}, line {number}: scores come before any line of single letters to head the columns."
            )
    raise AlignError(f"{name} is not a matrix: no line lists single letters to head the columns, such as 'A C G T'.")


def _number(cell: str, place: str) -> Fraction:
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", cell):
        raise AlignError(f"{place}: {quoted(cell)} could be a decimal or thousands. Write it with a point, or no mark.")
    try:
        return exact(cell.replace(",", "."))
    except ValueError as problem:
        raise AlignError(f"{place}: {quoted(cell)} {problem}.") from None
