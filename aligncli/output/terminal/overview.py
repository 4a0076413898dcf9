"""The overview above a long alignment: a strip of its identity and gaps, and a list of its first differences."""

import math
from collections.abc import Iterator
from itertools import accumulate, pairwise

from aligncli.errors import counted
from aligncli.output.differences import first_differences, has_genes
from aligncli.output.page import Line, wrapped
from aligncli.output.rows import positions
from aligncli.output.terminal.grid import grid_lines
from aligncli.result.aligned import Aligned
from aligncli.result.path import DELETION, INSERTION, INTRON, SAME, WILD

_BARS = "▁▂▃▄▅▆▇█"
_GAPS = {DELETION: "-", INSERTION: "+", INTRON: ">"}
_LABEL, _MOST_DIFFERENCES = 10, 30


def overview(alignment: Aligned, width: int, least_quality: int) -> Iterator[Line]:
    yield []
    yield from _strip(alignment, max(width - _LABEL, 10))
    yield from difference_lines(alignment, width, least_quality)


def difference_lines(alignment: Aligned, width: int, least_quality: int) -> Iterator[Line]:
    listed, count = first_differences(alignment, _MOST_DIFFERENCES, least_quality)
    if listed:
        yield []
        columns = 4 if any(each.in_genes for each in listed) else 3
        rows = [[(each.in_a, ""), (each.in_b, ""), (each.change, each.role), (each.in_genes, "")] for each in listed]
        heads = ["in A", "in B", counted(count, "difference"), "in genes"]
        yield from grid_lines(heads[:columns], [row[:columns] for row in rows], left=[2, 3])
    if more := count - len(listed):
        form = "mutations" if has_genes(alignment) else "vcf"
        advice = f" --format {form} lists the variants." * (alignment.scheme.alphabet == "dna")
        yield from wrapped(f"And {more:,} more.{advice}", width)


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
