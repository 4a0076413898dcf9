"""The regions in which the optima of several gap models differ, and the cost curves that explain why."""

from collections.abc import Iterator
from itertools import pairwise

from aligncli.errors import counted
from aligncli.explain.comparison import Comparison, DifferingRegion
from aligncli.output.page import Line, text_width
from aligncli.output.rows import match_line, with_overhangs
from aligncli.output.terminal.charts import Point
from aligncli.output.terminal.segments import ROLES
from aligncli.output.terminal.symbols import symbol_labels
from aligncli.result.aligned import Aligned
from aligncli.result.window import on_strand

MOST_REGIONS = 12
_CONTEXT = 5  # shared columns that are shown on each side of a region
_SHORTEST_CURVE, _LONGEST_CURVE = 10, 30  # over longer gaps, a steep cost would flatten the other curves

_Column = tuple[str, str, str]  # the letter of A, the mark, and the letter of B


def group_by_optimum(comparison: Comparison) -> list[list[int]]:
    """Group the indexes of the models that give the same alignment."""
    groups: dict[object, list[int]] = {}
    for index, optimum in enumerate(comparison.optima):
        groups.setdefault((optimum.strand, optimum.splice_strand, optimum.ranges, optimum.path.cigar), []).append(index)
    return list(groups.values())


def describe(regions: list[DifferingRegion]) -> str:
    if not regions:
        return "nowhere: every model gives the same alignment"
    more = f"; the first {MOST_REGIONS} follow, and --format json lists all" * (len(regions) > MOST_REGIONS)
    return f"in {counted(len(regions), 'place')}{more}"


def region_blocks(comparison: Comparison, width: int) -> Iterator[list[Line]]:
    """Yield a block for each region: its title, and each model's alignment there."""
    regions = comparison.differences[:MOST_REGIONS]
    excerpts = [_Excerpts(optimum) for optimum in comparison.optima] if regions else []
    for region in regions:
        groups: dict[tuple[_Column, ...], list[str]] = {}
        for number, each in enumerate(excerpts, 1):
            groups.setdefault(each.around(region), []).append(str(number))
        names = [f"model{'s' * (len(numbers) > 1)} {','.join(numbers)}" for numbers in groups.values()]
        margin = max(map(len, names)) + 2
        lines: list[Line] = [[(region.in_words(), "strong")]]
        for name, columns in zip(names, groups, strict=True):
            shown = _folded(list(columns), max(width - margin - 2, 20))
            for k, label in enumerate((f"{name:<{margin}}A ", " " * (margin + 2), f"{'':{margin}}B ")):
                cells = ((each[k].rjust(max(map(len, each))), ROLES.get(each[1], "quiet")) for each in shown)
                lines.append([(label, "quiet"), *cells])
        yield lines


def _folded(columns: list[_Column], room: int) -> list[_Column]:
    """Return the columns, with the middle ones replaced by a count if they do not fit in `room`."""
    widest = max((max(map(text_width, each)) for each in columns), default=1)
    if len(columns) * widest <= room:
        return columns
    kept = max((room - len(f"[{len(columns)} more]")) // widest // 2, 1)
    label = f"[{len(columns) - 2 * kept} more]"
    return [*columns[:kept], (label, "", label), *columns[-kept:]]


class _Excerpts:
    def __init__(self, optimum: Aligned) -> None:
        self._optimum, self._cells = optimum, list(optimum.path.cells())
        self._marks = match_line(optimum, with_overhangs(optimum)._replace(lead=0, trail=0), wild="?")
        spell = symbol_labels if optimum.scheme.is_text else list
        self._a, self._b = spell(optimum.a_letters), spell(optimum.b.letters)

    def around(self, region: DifferingRegion) -> tuple[_Column, ...]:
        """Return the columns of this optimum that lie in the region, with a few more on each side."""
        optimum, steps = self._optimum, list(pairwise(self._cells))
        j, j_end = on_strand(region.b_start - 1, region.b_end, optimum.b_length, optimum.strand)
        inside = [
            k for k, (start, end) in enumerate(steps)
            if start[0] >= region.a_start - 1 and start[1] >= j and end[0] <= region.a_end and end[1] <= j_end
        ]  # fmt: skip
        if not inside:
            return (("(not aligned)", "", ""),)
        wanted = range(max(inside[0] - _CONTEXT, 0), min(inside[-1] + 1 + _CONTEXT, len(steps)))
        return tuple(
            (self._a[i] if i_end > i else "-", self._marks[k], self._b[j] if j_end > j else "-")
            for k in wanted
            for (i, j), (i_end, j_end) in [steps[k]]
        )


def cost_curves(comparison: Comparison) -> list[list[Point]]:
    """Return each model's gap cost g(k), up to about the longest gap in any optimum."""
    optima = comparison.optima
    longest = max([_SHORTEST_CURVE, *(run.size for each in optima for run in each.path.runs() if run.is_gap)])
    longest = min(longest, _LONGEST_CURVE, max(*optima[0].bounds.lengths, 1))  # a cost may have no value beyond
    return [list(enumerate(each.scheme.spelling.gap.series(range(1, longest + 1)), 1)) for each in optima]
