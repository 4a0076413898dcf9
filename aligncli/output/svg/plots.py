"""SVG plots of curves on two labelled axes: alignment paths, hits, running scores and gap costs."""

import math
from collections.abc import Iterator, Sequence
from html import escape
from itertools import accumulate
from typing import NamedTuple

from aligncli.errors import counted, printable
from aligncli.numbers import show
from aligncli.output.page import shortened
from aligncli.output.terminal.charts import Point
from aligncli.result.aligned import Aligned

_LEFT, _RIGHT, _TOP, _BOTTOM, _KEY = 76, 26, 30, 44, 18  # margins, and the height of a line of the key
_STYLES = 4
_SPECK = 8  # a curve of fewer pixels is drawn solid, since dashes would hide it


class Picture(NamedTuple):
    width: int
    height: int
    title: str
    body: str

    def in_page(self, kind: str = "") -> str:
        size = f'viewBox="0 0 {self.width} {self.height}"'
        return f'<svg class="{kind}" {size} role="group" aria-label="{escape(self.title)}">{self.body}</svg>'


class Axis(NamedTuple):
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


class Curve(NamedTuple):
    points: Sequence[Point]
    style: int = 0
    note: str = ""  # the tooltip
    link: str = ""


def plot(
    title: str, x: Axis, y: Axis, curves: Sequence[Curve], key: Sequence[str] = (), size: tuple[int, int] = (480, 300)
) -> Picture:
    """Draw the curves over a grid. `key` has the legend of each curve style, in order."""
    (width, height), parts = size, []
    right, bottom = width - _RIGHT, height - _BOTTOM
    for tick in x.ticks():
        at = x.place(tick, _LEFT, right)
        label = f'<text x="{at}" y="{bottom + 16}">{_tick_label(tick)}</text>'
        parts.append(f'<path class="rule" d="M{at} {_TOP}V{bottom}"/>{label}')
    for tick in y.ticks():
        at = y.place(tick, bottom, _TOP)
        parts.append(f'<path class="rule" d="M{_LEFT} {at}H{right}"/>')
        parts.append(f'<text class="side" x="{_LEFT - 5}" y="{at + 4}">{_tick_label(tick)}</text>')
    parts += [
        f'<text class="title" x="{(_LEFT + right) // 2}" y="18">{_text(title)}</text>',
        f'<text x="{(_LEFT + right) // 2}" y="{height - 8}">{_text(x.label)}</text>',
        f'<text transform="translate(13 {(_TOP + bottom) // 2}) rotate(-90)">{_text(y.label)}</text>',
        f'<rect class="frame" x="{_LEFT}" y="{_TOP}" width="{right - _LEFT}" height="{bottom - _TOP}" '
        f'data-letters="{x.high}"/>',
    ]
    for curve in curves:
        pixels = [(x.place(across, _LEFT, right), y.place(up, bottom, _TOP)) for across, up in curve.points]
        parts.append(_curve(curve, list(dict.fromkeys(pixels))))
    for k, name in enumerate(key):
        at = height + _KEY * k + 8
        parts.append(f'<path class="curve c{k % _STYLES}" d="M{_LEFT} {at}h32"/>')
        parts.append(f'<text class="key" x="{_LEFT + 40}" y="{at + 4}">{_text(shortened(name, 52))}</text>')
    return Picture(width, height + _KEY * len(key), title, "\n".join(parts))


def _curve(curve: Curve, pixels: list[Point]) -> str:
    if not pixels:
        return ""
    points = " ".join(f"{x},{y}" for x, y in (pixels if len(pixels) > 1 else pixels * 2))
    kind = f"curve c{curve.style % _STYLES}" + " speck" * (math.dist(pixels[0], pixels[-1]) < _SPECK)
    note = f"<title>{_text(curve.note)}</title>" * bool(curve.note)
    if not curve.link:
        return f'<polyline class="{kind}" points="{points}">{note}</polyline>'
    lines = "".join(f'<polyline class="{each}" points="{points}"/>' for each in ("reach", kind))
    return f'<a href="{curve.link}">{note}{lines}</a>'


def _text(text: str) -> str:
    return escape(printable(text))


def _tick_label(number: float) -> str:
    return f"{number:,.0f}" if abs(number) >= 10_000 else show(number)


def _paths(alignment: Aligned) -> Iterator[list[Point]]:
    """Yield the path's corners in the sequences as given. A path across a circle's origin has two parts."""
    for part in alignment.unrolled():
        yield [(i, part.b_length - j if part.strand == "-" else j) for i, j in part.path.corners()]


def _axes(alignment: Aligned) -> tuple[Axis, Axis]:
    a, b = (shortened(record.id, 28) for record in (alignment.a, alignment.b))
    return Axis(f"position in A, {a}", 0, alignment.a_length), Axis(f"position in B, {b}", 0, alignment.b_length)


def dot_plot(results: Sequence[Aligned], first_link: int | None = None) -> Picture:
    """Plot the hits of one pair. With `first_link`, each hit links to its result, counting from that number."""
    curves = []
    for number, each in enumerate(results):
        a_start, a_end, b_start, b_end = each.ranges
        places = f"A {a_start + 1}-{a_end}, B {b_start + 1}-{b_end}"
        note = f"hit {each.notes.hit or number + 1}: score {show(each.score)}, {places}"
        link = "" if first_link is None else f"#r{first_link + number}"
        curves += [Curve(points, each.strand == "-", note, link) for points in _paths(each)]
    key = ["plus strand", "minus strand"] if results[0].scheme.alphabet == "dna" else []
    return plot(counted(len(results), "hit"), *_axes(results[0]), curves[::-1], key, (640, 620))


def paths(alignments: Sequence[Aligned], key: Sequence[str] = ()) -> Picture:
    curves = [Curve(points, k) for k, each in enumerate(alignments) for points in _paths(each)]
    return plot(f"Path{'s' * bool(key)} through the table", *_axes(alignments[0]), curves, key)


def running_score(alignment: Aligned) -> Picture:
    places = (i for i, _ in alignment.path.cells())
    totals = list(accumulate(alignment.column_scores(), initial=0))
    word = "cost" if alignment.scheme.distance else "score"
    x = _axes(alignment)[0]._replace(high=max(alignment.a_length, alignment.path.a_end))
    curve = Curve(list(zip(places, totals, strict=True)))
    return plot(f"Running {word}", x, Axis(word, min(totals), max(totals)), [curve])


def costs(curves: Sequence[Sequence[Point]], key: Sequence[str]) -> Picture:
    x = Axis("length of the gap, k", 1, curves[0][-1][0])
    y = Axis("g(k)", 0, max(cost for each in curves for _, cost in each))
    return plot("Cost of a gap", x, y, [Curve(points, k) for k, points in enumerate(curves)], key)
