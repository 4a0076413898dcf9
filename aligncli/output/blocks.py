"""Lays an alignment out in wrapped blocks: two rows, the match line, and a score under each column."""

import functools
import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, groupby, islice
from typing import NamedTuple

from aligncli.numbers import Number, show
from aligncli.output.page import Line, padded, set_right, text_width
from aligncli.output.rows import Rows, match_line, positions, with_overhangs
from aligncli.output.symbols import shown
from aligncli.result.aligned import Aligned
from aligncli.result.path import INTRON, Run
from aligncli.sequences.text import Items, symbols

_ROLES = {"|": "identical", ":": "similar", ".": "different", " ": "gap"}
_FREE = "~"  # marks a column of overhang
_LONGEST_LABEL = 20
_WIDEST_USUAL = 5  # a longer score widens only its own column

# A run of more columns than the first number is folded, and the others stay at its start and end.
_FOLDED_WITH_COSTS, _FOLDED_WITHOUT = (30, 4, 2), (100, 20, 20)
_SHOWN_OF_AN_INTRON = 6  # letters at each end


class Block(NamedTuple):
    lines: list[Line]
    a_before: int  # letters of A that precede it


class _Cell(NamedTuple):
    """One column, or a fold that stands for many."""

    texts: tuple[str, ...]  # one for each line, all of one width
    role: str
    a_letters: int
    b_letters: int


def blocks(
    prices: Sequence[Aligned], width: int, *, costs: bool = True, numbers: Sequence[int] = ()
) -> Iterator[Block]:
    """`prices` are one alignment under one or more gap models, each with a numbered row if `costs`."""
    alignment, priced = max(prices, key=lambda price: len(price.path.introns())), prices if costs else ()
    word = "cost" if alignment.scheme.objective == "distance" else "score"
    labels = [f"{word} {number}" for number in numbers or range(1, len(prices) + 1)][: len(priced)]
    if len(priced) == 1 and not numbers:
        labels = [word]
    a_name, b_name = _names(alignment, min(_LONGEST_LABEL, width // 6))
    names = [a_name, "", b_name, *labels]
    label_width = max(map(text_width, names))
    digits = len(str(max(alignment.a_length, alignment.b_length)))
    totals = [f"= {show(price.score)}" for price in priced]

    rows = with_overhangs(_masked(alignment) if alignment.scheme.is_text else alignment)
    cells = _cells(alignment, rows, priced)
    room = width - label_width - 2 * digits - 5 + costs
    if not costs and room > 10:
        room -= room % 10

    a_before, b_before = rows.a_before, rows.b_before
    for start, end in _wrap(cells, room, max([0, *(len(total) - digits for total in totals)])):
        texts, roles, a_letters, b_letters = zip(*cells[start:end], strict=True)
        runs = [(role, len(list(run))) for role, run in groupby(roles)]
        a_first, a_last = positions(alignment, "a", a_before, sum(a_letters))
        b_first, b_last = positions(alignment, "b", b_before, sum(b_letters))
        firsts = [a_first, "", b_first, *("" for _ in totals)]
        lasts = [f"{a_last:>{digits}}", "", f"{b_last:>{digits}}", *(total * (end == len(cells)) for total in totals)]
        lines = [
            [
                (padded(name, label_width), "quiet" if first == "" else "strong"),
                (f" {first:>{digits}} " + " " * (not costs), "quiet"),
                *(("".join(islice(row, size)), role) for role, size in runs),
                (f"  {last}", "strong" if first == "" else "quiet"),
            ]
            for name, first, row, last in zip(names, firsts, map(iter, zip(*texts, strict=True)), lasts, strict=True)
        ]
        yield Block(lines, a_before)
        a_before, b_before = a_before + sum(a_letters), b_before + sum(b_letters)


def _names(alignment: Aligned, room: int) -> list[str]:
    """The ids if they fit, or their last parts as in sp|P69905|HBA_HUMAN, or else the header's A and B."""
    ids = [alignment.a.id, alignment.b.id]
    tails = [name.rstrip("|").rpartition("|")[2] for name in ids]
    choices = [ids, tails] if tails[0] != tails[1] else [ids]
    return next((names for names in choices if max(map(text_width, names)) <= room), ["A", "B"])


def _wrap(cells: list[_Cell], room: int, after_last: int) -> Iterator[tuple[int, int]]:
    start = used = 0
    for index, cell in enumerate(cells):
        size = len(cell.texts[1])  # the match line is as long as it is wide
        if used and used + size + after_last * (index == len(cells) - 1) > room:
            yield start, index
            start, used = index, 0
        used += size
    if cells:
        yield start, len(cells)


def _masked(alignment: Aligned) -> Aligned:
    """Text may hold `-` itself. In these rows it is always a gap."""
    a, b = (record._replace(letters="x" * len(record.letters)) for record in (alignment.a, alignment.b))
    return alignment._replace(a=a, b=b)


def _unmasked(row: str, letters: str, before: int) -> list[str]:
    rest = iter(symbols(letters)[before:])
    return [mask if mask == "-" else shown(next(rest)) for mask in row]


def _cells(alignment: Aligned, rows: Rows, priced: Sequence[Aligned]) -> list[_Cell]:
    scores = [price.column_scores() for price in priced]
    marks = match_line(alignment, rows, _FREE)
    top: Sequence[str] = rows.a
    bottom: Sequence[str] = rows.b
    if alignment.scheme.is_text:
        top = _unmasked(rows.a, alignment.a.letters, rows.a_before)
        bottom = _unmasked(rows.b, alignment.b.letters, rows.b_before)
    spaced = bool(scores) or isinstance(alignment.a.letters, Items) or isinstance(alignment.b.letters, Items)
    columns = [top, marks, bottom, *([0] * rows.lead + row + [0] * rows.trail for row in scores)]
    usual = max((len(show(score)) for score in set(alignment.pair_scores())), default=1) if scores else 1
    usual = usual if usual <= _WIDEST_USUAL else 1

    @functools.cache
    def cell(size: int, a: str, mark: str, b: str, *sums: Number) -> _Cell:
        a_letters, b_letters = size * (a != "-"), size * (b != "-")
        if size > 1:
            fold = f"[{size} more]"
            a, b = (fold if letters else "-" * len(fold) for letters in (a_letters, b_letters))
        texts = [a, mark, b, *map(show, sums)]
        if mark == _FREE:
            texts = [a * bool(a_letters), "", b * bool(b_letters), *("" for _ in sums)]
        width = spaced + max(usual, *map(text_width, texts))
        return _Cell(tuple(set_right(text, width) for text in texts), _ROLES.get(mark, "quiet"), a_letters, b_letters)

    cells = list(map(functools.partial(cell, 1), *columns))
    longest, head, tail = _FOLDED_WITH_COSTS if scores else _FOLDED_WITHOUT
    introns = _introns_by_column(alignment, rows.lead)
    runs = [run.span() for row in (rows.a, rows.b) for run in re.finditer("-+", row) if len(run[0]) > longest]
    folds = [(start + head, end - tail) for start, end in runs if start not in introns]
    for start, end in sorted([*folds, *((start, start + run.size) for start, run in introns.items())], reverse=True):
        parts = [row[start - rows.lead : end - rows.lead] for row in scores]
        if start in introns:
            cells[start:end] = _intron_cells(alignment, introns[start], list(zip(priced, parts, strict=True)))
        else:
            cells[start:end] = [cell(end - start, rows.a[start], marks[start], rows.b[start], *map(sum, parts))]
    return cells


def _introns_by_column(alignment: Aligned, lead: int) -> dict[int, Run]:
    if not alignment.splice_strand:
        return {}
    runs = list(alignment.path.runs())
    columns = accumulate((run.size for run in runs), initial=lead)
    return {column: run for column, run in zip(columns, runs, strict=False) if run.kind == INTRON}


def _intron_cells(alignment: Aligned, run: Run, priced: list[tuple[Aligned, list[Number]]]) -> list[_Cell]:
    """Its first letters, its length and its last letters, each over its part of the price."""
    letters, kept = alignment.a.letters[run.in_a], min(_SHOWN_OF_AN_INTRON, run.size // 2)
    tops = letters[:kept], f"[intron of {run.size}]", letters[run.size - kept :]
    rows = []
    for price, scores in priced:
        parts: Sequence[float | Fraction] = (0, sum(scores), 0)  # this model may price it as a deletion
        if run in price.path.introns():
            length, first, last = price.intron_price(run)
            parts = [-price.scheme.sign * cost for cost in (first.cost, length, last.cost)]
        rows.append(list(map(show, parts)))
    arrow, cells = ">" if alignment.splice_strand == "+" else "<", []
    for size, top, *sums in zip((kept, run.size - 2 * kept, kept), tops, *rows, strict=True):
        texts = [top, arrow * len(top), "." * len(top), *sums]
        width = bool(priced) + max(map(len, texts))
        cells.append(_Cell(tuple(text.rjust(width) for text in texts), "gap", size, 0))
    return cells
