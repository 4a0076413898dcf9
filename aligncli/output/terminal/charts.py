"""Plots of several curves in characters. Each curve is drawn with its own digit, so that colour is not needed."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from aligncli.numbers import show
from aligncli.output.page import Line

_ROLES = ("similar", "different", "identical", "gap")
_MARKS = "123456789abcdefghijklmnopqrstuvwxyz"
_WIDEST, _HEIGHT = 72, 10

Point = tuple[float, float]


def chart(title: str, x_label: str, curves: Sequence[Sequence[Point]], width: int) -> Iterator[Line]:
    """Plot each curve as straight lines between its points."""
    xs, ys = ([point[k] for curve in curves for point in curve] or [0] for k in (0, 1))
    left, right, low, high = min(xs), max(xs), min(ys), max(ys)
    ends = [show(round(each, 2)) for each in (high, low)]
    margin = max(map(len, ends))
    room = max(min(width - margin - 2, _WIDEST), 2)
    height = min(_HEIGHT, int(high - low) + 1) if all(y == int(y) for y in ys) else _HEIGHT
    grid = [[set[int]() for _ in range(room)] for _ in range(height)]
    for number, curve in enumerate(curves):
        points = [
            ((x - left) / (right - left or 1) * (room - 1), (high - y) / (high - low or 1) * (height - 1))
            for x, y in curve
        ]
        for (x, y), (x_end, y_end) in pairwise([*points[:1], *points]):
            steps = int(max(abs(x_end - x), abs(y_end - y))) + 1
            for k in range(steps + 1):
                grid[round(y + (y_end - y) * k / steps)][round(x + (x_end - x) * k / steps)].add(number)

    def cell(numbers: set[int]) -> tuple[str, str]:
        if len(numbers) != 1:
            return ("*", "quiet") if numbers else (" ", "")
        return _MARKS[min(numbers) % len(_MARKS)], _ROLES[min(numbers) % len(_ROLES)]

    yield [(title, "strong"), (" (* is several)" * any(len(each) > 1 for row in grid for each in row), "quiet")]
    for k, row in enumerate(grid):
        label = ends[0] if k == 0 else ends[1] if k == height - 1 else ""
        yield [(f"{label:>{margin}} │", "quiet"), *map(cell, row)]
    yield [(f"{'':{margin}} └{'─' * room}", "quiet")]
    first, last = show(left), show(right)
    yield [(f"{'':{margin}}  {first}{x_label:^{max(room - len(first) - len(last), 0)}}{last}", "quiet")]
