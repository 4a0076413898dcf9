"""The overview above a long alignment: a strip of its identity and gaps, and a list of its first differences."""

import math
from collections.abc import Iterator
from itertools import accumulate, pairwise

from aligncli.errors import counted
from aligncli.output.page import Line, wrapped
from aligncli.output.rows import positions
from aligncli.output.terminal.grid import grid_lines
from aligncli.result.aligned import Aligned
from aligncli.result.path import DELETION, DIFFERENT, INSERTION, INTRON, SAME, WILD, Run

_BARS = "▁▂▃▄▅▆▇█"
_GAPS = {DELETION: "-", INSERTION: "+", INTRON: ">"}
_LABEL, _MOST_DIFFERENCES, _MOST_LETTERS = 10, 30, 12


def overview(alignment: Aligned, width: int) -> Iterator[Line]:
    yield []
    yield from _strip(alignment, max(width - _LABEL, 10))
    differences = [run for run in alignment.path.runs() if run.kind not in (SAME, INTRON)]
    if differences:
        yield []
        rows = [_difference(alignment, run) for run in differences[:_MOST_DIFFERENCES]]
        yield from grid_lines(["in A", "in B", counted(len(differences), "difference")], rows, left=[2])
        if more := len(differences) - len(rows):
            listed = " --format vcf lists the variants." * (alignment.scheme.alphabet == "dna")
            yield from wrapped(f"And {more:,} more.{listed}", width)


def _strip(alignment: Aligned, bins: int) -> Iterator[Line]:
    columns = alignment.path.columns()
    edges = [-(-k * len(columns) // bins) for k in range(bins + 1)]
    parts = [columns[first:stop] for first, stop in pairwise(edges)]
    same = [part.count(SAME) for part in parts]
    counts = [len(part) - part.count(INTRON) - part.count(WILD) for part in parts]
    gaps = [{mark for kind, mark in _GAPS.items() if kind in part} for part in parts]
    starts = list(accumulate((len(part) - part.count(INSERTION) for part in parts), initial=alignment.path.a_start))

    shares = [equal / count if count else None for equal, count in zip(same, counts, strict=True)]
    lowest = min(math.floor(100 * min((each for each in shares if each is not None), default=1)), 99) / 100
    top = len(_BARS) - 1
    levels = [None if each is None else int((each - lowest) / (1 - lowest) * top + 1e-9) for each in shares]
    bars = [(" ", "") if k is None else (_BARS[k], "identical" if k == top else "similar") for k in levels]
    yield [("Identity".ljust(_LABEL), "quiet"), *bars]
    marks = "".join("*" if len(kinds) > 1 else min(kinds, default=" ") for kinds in gaps)
    if marks.strip():
        yield [("Gaps".ljust(_LABEL), "quiet"), (marks, "gap")]
    axis = ""
    for k in range(0, bins, 14):
        label = f"└{positions(alignment, 'a', starts[k], 1)[0]}"
        axis = axis.ljust(k) + label * (k + len(label) <= bins)
    yield [("In A".ljust(_LABEL) + axis, "quiet")]
    words = {"-": "missing in B", "+": "added in B", ">": "an intron", "*": "several"}
    scale = f"{_BARS[0]} {lowest:.0%} to {_BARS[-1]} 100%"
    legend = ", ".join([scale, *(f"{mark} {meaning}" for mark, meaning in words.items() if mark in marks)])
    yield from ([(" " * _LABEL, ""), *line] for line in wrapped(legend, bins))


def _difference(alignment: Aligned, run: Run) -> Line:
    def place(side: str, before: int, letters: int) -> tuple[str, str]:
        first, last = positions(alignment, side, before, letters)
        return f"after {last}" if not letters else str(first) + f"-{last}" * (letters > 1), ""

    def abridged(letters: str) -> str:
        if alignment.scheme.is_text:
            return counted(len(letters), "letter")
        return letters if len(letters) <= _MOST_LETTERS else f"{letters[: _MOST_LETTERS - 3]}... ({len(letters):,})"

    a, b = alignment.a_letters[run.in_a], alignment.b.letters[run.in_b]
    change = (
        f"{abridged(a)} deleted" if not b else f"{abridged(b)} inserted" if not a else f"{abridged(a)} > {abridged(b)}"
    )
    role = "gap" if run.is_gap else "different" if run.kind == DIFFERENT else "quiet"
    return [place("a", run.i, len(a)), place("b", run.j, len(b)), (change, role)]
