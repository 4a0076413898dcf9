"""Lays an alignment out in wrapped blocks: two rows, the match line, and a score under each column."""

import functools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from aligncli.alignment import Alignment
from aligncli.numbers import Number, show
from aligncli.output.page import Line, padded, text_width
from aligncli.output.rows import match_line, positions, with_overhangs

_ROLES = {"|": "identical", ":": "similar", ".": "different", " ": "gap"}
_LONGEST_LABEL = 20

# A run of more columns than the first number is folded, and the others stay at its start and end.
_FOLDS = {True: (30, 4, 2), False: (100, 20, 20)}


class Cell(NamedTuple):
    """One column, or a fold that stands for many."""

    a: str
    mark: str
    b: str
    role: str
    scores: tuple[str, ...]
    a_letters: int
    b_letters: int


class Block(NamedTuple):
    lines: list[Line]
    a_before: int  # letters of A that precede it


def blocks(
    prices: Sequence[Alignment], width: int, *, costs: bool = True, numbers: Sequence[int] = ()
) -> Iterator[Block]:
    """`prices` are one alignment under one or more gap models, each with a numbered row if `costs`."""
    alignment = prices[0]
    priced = prices if costs else ()
    word = "cost" if alignment.objective == "distance" else "score"
    labels = [f"{word} {number}" for number in numbers or range(1, len(prices) + 1)][: len(priced)]
    if len(priced) == 1 and not numbers:
        labels = [word]
    names = _names(alignment, min(_LONGEST_LABEL, width // 6))
    label_width = max(map(text_width, [*names, *labels]))
    digits = len(str(max(alignment.a_length, alignment.b_length)))
    totals = [f"= {show(price.score)}" for price in priced]

    rows = with_overhangs(alignment)
    cells = _cells(alignment, [price.column_scores for price in priced])
    usual = max((len(text) for cell in cells if cell.mark != " " for text in cell.scores), default=1)
    usual = usual if usual <= 5 else 1  # long decimals widen only their own columns
    sizes = [costs + max(usual, len(cell.a), len(cell.b), *map(len, cell.scores)) for cell in cells]
    room = width - label_width - 2 * digits - 5 + costs
    if not costs and room > 10:
        room -= room % 10

    a_before, b_before = rows.a_before, rows.b_before
    for start, end in _wrap(sizes, room, max([0, *(len(total) - digits for total in totals)])):
        part = list(zip(cells[start:end], sizes[start:end], strict=True))
        a_letters, b_letters = sum(cell.a_letters for cell, _ in part), sum(cell.b_letters for cell, _ in part)
        a_first, a_last = positions(alignment, "a", a_before, a_letters)
        b_first, b_last = positions(alignment, "b", b_before, b_letters)

        def line(label: str, first: object, texts: list[str], last: str, part: list[tuple[Cell, int]] = part) -> Line:
            margin = [(padded(label, label_width), "strong" if first != "" else "quiet")]
            margin.append((f" {first:>{digits}} " + " " * (not costs), "quiet"))
            body = [(text.rjust(size), cell.role) for text, (cell, size) in zip(texts, part, strict=True)]
            return [*margin, *body, (f"  {last}", "strong" if last.startswith("=") else "quiet")]

        lines = [
            line(names[0], a_first, [cell.a for cell, _ in part], f"{a_last:>{digits}}"),
            line("", "", [cell.mark for cell, _ in part], ""),
            line(names[1], b_first, [cell.b for cell, _ in part], f"{b_last:>{digits}}"),
        ]
        for row, (label, total) in enumerate(zip(labels, totals, strict=True)):
            lines.append(line(label, "", [cell.scores[row] for cell, _ in part], total if end == len(cells) else ""))
        yield Block(lines, a_before)
        a_before, b_before = a_before + a_letters, b_before + b_letters


def _names(alignment: Alignment, room: int) -> list[str]:
    """The ids if they fit, or their last parts as in sp|P69905|HBA_HUMAN, or else the header's A and B."""
    ids = [alignment.a_id, alignment.b_id]
    tails = [name.rstrip("|").rpartition("|")[2] for name in ids]
    choices = [ids, tails] if tails[0] != tails[1] else [ids]
    return next((names for names in choices if max(map(text_width, names)) <= room), ["A", "B"])


def _wrap(sizes: list[int], room: int, after_last: int) -> Iterator[tuple[int, int]]:
    start = used = 0
    for index, size in enumerate(sizes):
        if used and used + size + after_last * (index == len(sizes) - 1) > room:
            yield start, index
            start, used = index, 0
        used += size
    if sizes:
        yield start, len(sizes)


def _cells(alignment: Alignment, scores: list[list[Number]]) -> list[Cell]:
    rows = with_overhangs(alignment)
    marks = " " * rows.lead + match_line(alignment) + " " * rows.trail
    inside = range(rows.lead, len(marks) - rows.trail)
    text = functools.cache(show)

    def cell(start: int, end: int) -> Cell:
        size, free = end - start, start not in inside
        a, b = rows.a[start], rows.b[start]
        a_letters, b_letters = size * (a != "-"), size * (b != "-")
        if size > 1:
            fold = f"[{size} more]"
            a, b = (fold if letters else "-" * len(fold) for letters in (a_letters, b_letters))
        if free:
            return Cell(a.strip("-"), " ", b.strip("-"), "quiet", ("",) * len(scores), a_letters, b_letters)
        sums = tuple(text(sum(row[start - rows.lead : end - rows.lead])) for row in scores)
        return Cell(a, marks[start], b, _ROLES[marks[start]], sums, a_letters, b_letters)

    longest, head, tail = _FOLDS[bool(scores)]
    runs = [run.span() for row in (rows.a, rows.b) for run in re.finditer("-+", row) if len(run[0]) > longest]
    folds = {start + head: end - tail for start, end in runs}
    cells, start = [], 0
    while start < len(marks):
        end = folds.get(start, start + 1)
        cells.append(cell(start, end))
        start = end
    return cells
