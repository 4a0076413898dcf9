"""Where the optima of several gap models differ, one above the other; and the curves that explain it."""

from collections.abc import Iterator
from itertools import pairwise

from aligncli.errors import counted
from aligncli.explain.comparison import Comparison, Region
from aligncli.output.page import Line, text_width
from aligncli.output.rows import match_line, with_overhangs
from aligncli.output.terminal.cells import ROLES
from aligncli.output.terminal.symbols import labels
from aligncli.result.aligned import Aligned
from aligncli.result.window import turned

MOST_REGIONS = 12
_CONTEXT = 5  # columns that all share, on each side
_SHORTEST_CURVE, _LONGEST_CURVE = 10, 30  # beyond, a steep cost would flatten the others

Curve = list[tuple[float, float]]


def alike(comparison: Comparison) -> list[list[int]]:
    """The models, from 0, in groups that have one optimum."""
    groups: dict[object, list[int]] = {}
    for index, optimum in enumerate(comparison.optima):
        groups.setdefault((optimum.strand, optimum.splice_strand, optimum.ranges, optimum.path.cigar), []).append(index)
    return list(groups.values())


def describe(regions: list[Region]) -> str:
    if not regions:
        return "nowhere: every model gives the same alignment"
    more = f"; the first {MOST_REGIONS} follow, and --format json lists all" * (len(regions) > MOST_REGIONS)
    return f"in {counted(len(regions), 'place')}{more}"


def stacks(comparison: Comparison, width: int) -> Iterator[list[Line]]:
    """For each region a title, and under it each model's columns there."""
    regions = comparison.differences[:MOST_REGIONS]
    excerpts = [_Excerpts(optimum) for optimum in comparison.optima] if regions else []
    for region in regions:
        groups: dict[tuple[tuple[str, str, str], ...], list[str]] = {}
        for number, each in enumerate(excerpts, 1):
            groups.setdefault(each.around(region), []).append(str(number))
        names = [f"model{'s' * (len(numbers) > 1)} {','.join(numbers)}" for numbers in groups.values()]
        margin = max(map(len, names)) + 2
        lines: list[Line] = [[(region.in_words(), "strong")]]
        for name, columns in zip(names, groups, strict=True):
            shown = _within(list(columns), max(width - margin - 2, 20))
            for k, label in enumerate((f"{name:<{margin}}A ", " " * (margin + 2), f"{'':{margin}}B ")):
                cells = ((each[k].rjust(max(map(len, each))), ROLES.get(each[1], "quiet")) for each in shown)
                lines.append([(label, "quiet"), *cells])
        yield lines


def _within(columns: list[tuple[str, str, str]], room: int) -> list[tuple[str, str, str]]:
    """With the middle folded, if they need more room."""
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
        spell = labels if optimum.scheme.is_text else list
        self._a, self._b = spell(optimum.a_letters), spell(optimum.b.letters)

    def around(self, region: Region) -> tuple[tuple[str, str, str], ...]:
        """Each column's letter of A, mark and letter of B."""
        optimum, steps = self._optimum, list(pairwise(self._cells))
        j, j_end = turned(region.b_start - 1, region.b_end, optimum.b_length, optimum.strand)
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


def cost_curves(comparison: Comparison) -> list[Curve]:
    """g(k) of each model, as far as the gaps that any optimum has."""
    optima = comparison.optima
    longest = max([_SHORTEST_CURVE, *(run.size for each in optima for run in each.path.runs() if run.is_gap)])
    longest = min(longest, _LONGEST_CURVE, max(*optima[0].bounds.lengths, 1))  # a cost may have no value beyond
    return [list(enumerate(each.scheme.spelling.gap.series(range(1, longest + 1)), 1)) for each in optima]
