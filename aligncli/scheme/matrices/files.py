"""Reads a matrix in NCBI layout, also as a spreadsheet saves it: a line of letters, then a row for each.

A symmetric one may be given as a triangle.
"""

import re
from fractions import Fraction

from aligncli import limits
from aligncli.errors import AlignError, counted, quoted
from aligncli.io.textfile import display_name, open_text
from aligncli.numbers import PLAIN_MINUS, exact, show
from aligncli.sequences.alphabet import LETTERS

GAP = "-"
LABELS = frozenset(LETTERS + GAP + ".")

Cells = dict[str, dict[str, Fraction]]  # by row and column; GAP may be a row, a column or both
_Lines = list[tuple[int, list[str]]]  # the number of each, and its cells
_FIGURE = re.compile(r"[-+]?[\d.,]*\d[\d.,]*")


def read_matrix(path: str) -> Cells:
    name = display_name(path)
    with open_text(path) as file:
        text = file.read(limits.MATRIX_FILE_CHARACTERS + 1)
    if len(text) > limits.MATRIX_FILE_CHARACTERS:
        raise AlignError(
            f"{name} is too large for a matrix: the limit is {limits.MATRIX_FILE_CHARACTERS:,} characters."
        )
    text = text.translate(PLAIN_MINUS)
    lines = [(number, cells) for number, line in enumerate(text.split("\n"), 1) if (cells := _cells(line))]
    columns, body = _find_header(lines, name)
    rows = _label_rows(body, columns, name)
    spans = _spans(rows, columns)

    scores: Cells = {}
    numbers: dict[str, Fraction] = {}  # a matrix has few distinct values, and making one is slow
    for letter, (number, cells) in rows.items():
        place, span = f"{name}, line {number}", spans[letter]
        if len(cells) != len(span):
            wanted = f"there are {len(span)} columns" if span == columns else f"a triangle has {len(span)} there"
            raise AlignError(f"{place}: row {letter} has {counted(len(cells), 'value')}, but {wanted}.")
        used = {column: cell for column, cell in zip(span, cells, strict=True) if (letter + column).strip("-.")}
        for column, cell in used.items():
            if cell not in numbers:
                numbers[cell] = _number(cell, f"{place}, column {column}")
        scores[letter] = {column: numbers[cell] for column, cell in used.items()}
    if missing := [column for column in columns if column not in rows and column not in "-."]:
        raise AlignError(f"{name}, line {lines[-1][0]}: the file ends with no row for {', '.join(missing)}.")
    order = [letter for letter in dict.fromkeys([*columns, *rows]) if letter in rows]
    for x in order:  # the other half of a triangle
        scores[x] = {y: scores[y][x] for y in order if y in columns and x in scores[y]} | scores[x]
    return fold_case({x: scores[x] for x in order}, name)


def fold_case(cells: Cells, name: str) -> Cells:
    """Turn the labels to upper case, and raise if the two cases disagree. `.` is the gap, unless `-` is there."""
    dashed = GAP in cells or any(GAP in row for row in cells.values())
    folded: Cells = {}
    for x, row in cells.items():
        upper_x = x.upper().replace(".", GAP)
        for y, score in row.items():
            if dashed and "." in (x, y):
                continue
            other = folded.setdefault(upper_x, {}).setdefault(y.upper().replace(".", GAP), score)
            if other is not score and other != score:  # comparing fractions is slow
                raise AlignError(
                    f"{name} has letters in both cases, and they disagree: {x} over {y} scores {show(score)}, and "
                    f"{show(other)} in another case. Case never changes a score here, so keep one of the two."
                )
    return folded


def _label_rows(body: _Lines, columns: list[str], name: str) -> dict[str, tuple[int, list[str]]]:
    """Return the line number and the values of each row, by its letter."""
    rows: dict[str, tuple[int, list[str]]] = {}
    for number, cells in body:
        if not cells[0][0].isalpha() and cells[0] not in LABELS and len(rows) < len(columns):
            cells = [columns[len(rows)], *cells]  # rows without labels follow the columns
        letter = cells[0] if cells[0] in columns else cells[0].upper()
        if letter not in columns and letter != GAP:
            raise AlignError(
                f"{name}, line {number}: the row {quoted(cells[0])} is not among the columns, {' '.join(columns)}."
            )
        if letter in rows:
            raise AlignError(f"{name}, line {number}: a second row for {letter}.")
        rows[letter] = number, cells[1:]
    return rows


def _spans(rows: dict[str, tuple[int, list[str]]], columns: list[str]) -> dict[str, list[str]]:
    """Return the columns that each row fills, in the shape that fits most rows: a square, or a triangle."""
    full = dict.fromkeys(rows, columns)
    lower = full | {x: columns[: place + 1] for place, x in enumerate(columns)}
    upper = full | {x: columns[place:] for place, x in enumerate(columns)}
    shapes = [full, lower, upper] if rows.keys() >= set(columns) else [full, lower]
    return max(shapes, key=lambda shape: sum(len(shape[x]) == len(cells) for x, (_, cells) in rows.items()))


def _cells(line: str) -> list[str]:
    """Split a line into cells. A comma between digits is a decimal mark if something else separates the cells."""
    line = line.partition("#")[0].strip("\ufeff\x1a")
    if line.startswith("```"):  # pasted with its Markdown fence
        return []
    if '"' in line:
        line = re.sub(r'"([^"]*)"', lambda cell: cell[1].replace(",", "\0"), line).replace('"', "")
    words = re.split(r"[\s;|]+", line.strip())
    if (len(words) > 2 or re.search(r"[\w*][;\t][-+\d]", line)) and not any(word.endswith(",") for word in words):
        line = re.sub(r"(?<=\d),(?=\d)", "\0", line)
    return [cell.replace("\0", ",") for cell in re.split(r"[\s;|,]+", line) if cell]


def _find_header(lines: _Lines, name: str) -> tuple[list[str], _Lines]:
    """Return the column labels and the lines below. Titles may come first, and a label may stand in the corner."""
    for index, (number, cells) in enumerate(lines):
        letters = cells[1:] if len(cells[0]) > 1 else cells
        if _are_labels(letters):
            return _columns(letters, f"{name}, line {number}"), lines[index + 1 :]
        if len(cells) == 2 and (triangle := _headless_triangle(lines[index:])):
            return _columns([row[0] for _, row in triangle], name), triangle
        if len(cells) > 2 and all(map(_FIGURE.fullmatch, cells[1:])):
            raise AlignError(
                f"{name}, line {number}: scores come before any line of single letters to head the columns."
            )
    raise AlignError(f"{name} is not a matrix: no line lists single letters to head the columns, such as 'A C G T'.")


def _are_labels(cells: list[str]) -> bool:
    letters = {cell.upper() for cell in cells}
    return letters <= LABELS and not letters.isdisjoint(LETTERS)


def _columns(letters: list[str], place: str) -> list[str]:
    """Check the column labels, and return them in upper case unless a letter is there in both cases."""
    if repeated := [letter for letter in letters if letters.count(letter) > 1]:
        raise AlignError(f"{place}: the column {repeated[0]} appears twice.")
    upper = [letter.upper() for letter in letters]
    return upper if len(set(upper)) == len(upper) else letters


def _headless_triangle(lines: _Lines) -> _Lines:
    """Return the rows of a lower triangle whose letters stand at its foot, as in print, or only at its side."""
    if len(lines) < 2 or len(lines) > 2 * len(LABELS) or not _FIGURE.fullmatch(lines[0][1][1]):
        return []
    labels = [cells[0] for _, cells in lines]
    rows = lines[:-1] if lines[-1][1] == labels[:-1] else lines
    return rows if _are_labels(labels) and all(len(cells) == n for n, (_, cells) in enumerate(rows, 2)) else []


def _number(cell: str, place: str) -> Fraction:
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", cell):
        raise AlignError(f"{place}: {quoted(cell)} could be a decimal or thousands. Write it with a point, or no mark.")
    try:
        return exact(cell.replace(",", "."))
    except ValueError as problem:
        raise AlignError(f"{place}: {quoted(cell)} {problem}.") from None
