"""The path and the running score as SVG, both along A."""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from aligncli.numbers import show
from aligncli.result.aligned import Aligned

_WIDTH, _HEIGHT = 480, 280
_LEFT, _RIGHT, _TOP, _BOTTOM = 64, 462, 12, 240

Point = tuple[float, float]


class _Axis(NamedTuple):
    label: str
    low: float
    high: float

    def place(self, value: float, start: float, end: float) -> float:
        return round(start + (end - start) * (value - self.low) / (self.high - self.low or 1), 1)

    def ticks(self) -> list[float]:
        rough = max(self.high - self.low, 5) / 6
        power = 10 ** math.floor(math.log10(rough))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
        return [k * step for k in range(math.ceil(self.low / step), math.floor(self.high / step) + 1)]


def path(alignment: Aligned) -> str:
    corners = [(i, j) for _, _, i, j in alignment.path.runs()] + [(alignment.path.a_end, alignment.path.b_end)]
    points = [(i, alignment.b_length - j if alignment.strand == "-" else j) for i, j in corners]
    return _figure("Path through the table", points, alignment, _Axis("position in B", 0, alignment.b_length))


def running_score(alignment: Aligned) -> str:
    places = (i for i, _ in alignment.path.cells())
    totals = list(accumulate(alignment.column_scores(), initial=0))
    word = "cost" if alignment.scheme.objective == "distance" else "score"
    axis = _Axis(word, min(totals), max(totals))
    return _figure(f"Running {word}", list(zip(places, totals, strict=True)), alignment, axis)


def _figure(title: str, points: Sequence[Point], alignment: Aligned, y: _Axis) -> str:
    x = _Axis("position in A", 0, alignment.a_length)
    parts = []
    for tick in x.ticks():
        at = x.place(tick, _LEFT, _RIGHT)
        parts.append(
            f'<path class="rule" d="M{at} {_TOP}V{_BOTTOM}"/><text x="{at}" y="{_BOTTOM + 15}">{show(tick)}</text>'
        )
    for tick in y.ticks():
        at = y.place(tick, _BOTTOM, _TOP)
        parts.append(f'<path class="rule" d="M{_LEFT} {at}H{_RIGHT}"/>')
        parts.append(f'<text class="side" x="{_LEFT - 5}" y="{at}">{show(tick)}</text>')
    pixels = dict.fromkeys(f"{x.place(across, _LEFT, _RIGHT)},{y.place(up, _BOTTOM, _TOP)}" for across, up in points)
    return (
        f'<figure><figcaption>{title} <span class="quiet">(click to go there)</span></figcaption>'
        f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="{title}">{"".join(parts)}'
        f'<text x="{(_LEFT + _RIGHT) // 2}" y="{_HEIGHT - 6}">{x.label}</text>'
        f'<text transform="translate(11 {(_TOP + _BOTTOM) // 2}) rotate(-90)">{y.label}</text>'
        f'<polyline points="{" ".join(pixels)}"/>'
        f'<rect x="{_LEFT}" y="{_TOP}" width="{_RIGHT - _LEFT}" height="{_BOTTOM - _TOP}" data-letters="{x.high}"/>'
        "</svg></figure>"
    )
