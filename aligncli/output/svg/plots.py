"""SVG plots of curves on two labelled axes: alignment paths, hits, running scores and gap costs."""

import math
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from itertools import accumulate
from typing import NamedTuple

from aligncli.errors import counted, printable
from aligncli.numbers import show
from aligncli.output.page import shortened
from aligncli.output.terminal.charts import Point
from aligncli.result.aligned import Aligned
from aligncli.result.steps import FRAMESHIFTS
from aligncli.result.translated import Translated

_LEFT, _RIGHT, _TOP, _BOTTOM, _KEY = 76, 26, 30, 44, 18  # margins, and the height of a line of the key
_STYLES = 4
_SPECK = 8  # a curve of fewer pixels is drawn solid, since dashes would hide it
_CELL = 1.5  # the fewest pixels along a cell of a heat map

Shade = tuple[int, int, float]  # the indexes of a letter of A and one of B, and a share from 0 to 1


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
    sign: str = ""  # written at its one point, in place of a line
    thin: bool = False  # so that it hides little of a heat map


def plot(
    title: str,
    x: Axis,
    y: Axis,
    curves: Sequence[Curve],
    key: Sequence[str] = (),
    size: tuple[int, int] = (480, 300),
    shades: Iterable[Shade] = (),
) -> Picture:
    """Draw the curves over a grid and any `shades`. `key` has the legend of each curve style, in order."""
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
    start = f'data-from="{x.low}" ' * bool(x.low)
    parts += [
        f'<text class="title" x="{(_LEFT + right) // 2}" y="18">{as_text(title)}</text>',
        f'<text x="{(_LEFT + right) // 2}" y="{height - 8}">{as_text(x.label)}</text>',
        f'<text transform="translate(13 {(_TOP + bottom) // 2}) rotate(-90)">{as_text(y.label)}</text>',
        f'<rect class="frame" x="{_LEFT}" y="{_TOP}" width="{right - _LEFT}" height="{bottom - _TOP}" '
        f'{start}data-letters="{x.high}"/>',
    ]
    parts += _squares(shades, x, y, right, bottom)
    for curve in curves:
        pixels = [(x.place(across, _LEFT, right), y.place(up, bottom, _TOP)) for across, up in curve.points]
        parts.append(_curve(curve, list(dict.fromkeys(pixels))))
    for k, name in enumerate(key):
        at = height + _KEY * k + 8
        parts.append(f'<path class="curve c{k % _STYLES}" d="M{_LEFT} {at}h32"/>')
        parts.append(f'<text class="key" x="{_LEFT + 40}" y="{at + 4}">{as_text(shortened(name, 52))}</text>')
    return Picture(width, height + _KEY * len(key), title, "\n".join(parts))


def _squares(shades: Iterable[Shade], x: Axis, y: Axis, right: int, bottom: int) -> list[str]:
    """Draw each shade as a cell. Where cells would be too small to see, the darkest of several stands for them all."""
    across, up = (
        max(1, math.ceil(_CELL * axis.high / room)) for axis, room in ((x, right - _LEFT), (y, bottom - _TOP))
    )
    darkest: dict[tuple[int, int], float] = {}
    for i, j, share in shades:
        cell = i - i % across, j - j % up
        darkest[cell] = max(darkest.get(cell, 0), share)
    squares = []
    for (i, j), share in darkest.items():
        left, end = (x.place(min(edge, x.high), _LEFT, right) for edge in (i, i + across))
        low, high = (y.place(min(edge, y.high), bottom, _TOP) for edge in (j, j + up))
        # The root keeps a pair visible that has only a few per cent.
        squares.append(f'<path class="shade" d="M{left} {low}H{end}V{high}H{left}z" opacity="{math.sqrt(share):.2f}"/>')
    return squares


def _curve(curve: Curve, pixels: list[Point]) -> str:
    if not pixels:
        return ""
    if curve.sign:
        x, y = pixels[0]
        dot, note = f'<circle cx="{x}" cy="{y}" r="7" fill="#c81e1e"/>', f"<title>{as_text(curve.note)}</title>"
        return f'<g>{note}{dot}<text x="{x}" y="{y + 4.5}" style="fill:#fff;font-weight:bold">{curve.sign}</text></g>'
    points = " ".join(f"{x},{y}" for x, y in (pixels if len(pixels) > 1 else pixels * 2))
    kind = f"curve c{curve.style % _STYLES}" + " speck" * (math.dist(pixels[0], pixels[-1]) < _SPECK)
    kind = "curve thin" if curve.thin else kind
    note = f"<title>{as_text(curve.note)}</title>" * bool(curve.note)
    if not curve.link:
        return f'<polyline class="{kind}" points="{points}">{note}</polyline>'
    lines = "".join(f'<polyline class="{each}" points="{points}"/>' for each in ("reach", kind))
    return f'<a href="{curve.link}">{note}{lines}</a>'


def as_text(text: str) -> str:
    return escape(printable(text))


def _tick_label(number: float) -> str:
    return f"{number:,.0f}" if abs(number) >= 10_000 else show(number)


def _paths(alignment: Aligned) -> Iterator[Sequence[Point]]:
    """Yield the path's corners in the sequences as given. A path across a circle's origin has two parts."""
    for part in alignment.unrolled():
        yield part.corners()


def _signs(alignment: Aligned) -> Iterator[Curve]:
    """Yield a sign for each frameshift and each stop codon of a translated alignment."""
    if not isinstance(alignment, Translated):
        return
    translation = alignment.translation
    for column in alignment.columns():
        if column.kind in FRAMESHIFTS or alignment.is_inner_stop(column):
            i, j = alignment.dna_range(column.step.i, column.step.i + 1)[1], column.step.j
            note = f"{'frameshift' if column.kind in FRAMESHIFTS else 'stop codon'} at {translation.side.upper()} {i}"
            point = translation.dna_first(i, 3 * j if translation.of_both else j)
            yield Curve([point], note=note, sign=column.amino_acid)


def _axes(results: Sequence[Aligned]) -> tuple[Axis, Axis]:
    """Return the axes of A and B. That of translated DNA spans only the results, so that their exons show."""
    first = results[0]
    a, b = (shortened(record.id, 28) for record in (first.a, first.b))
    axes = Axis(f"position in A, {a}", 0, first.a_length), Axis(f"position in B, {b}", 0, first.b_length)
    if not (translation := first.scheme.translation):
        return axes
    dna, protein = translation.dna_first(*axes)
    spans = [translation.dna_first(each.ranges[:2], each.ranges[2:])[0] for each in results]
    low, high = min(start for start, _ in spans), max(end for _, end in spans)
    if low < high <= dna.high:
        margin = (high - low) // 20
        dna = dna._replace(low=max(low - margin, 0), high=min(high + margin, dna.high))
    return translation.dna_first(dna, protein)


def dot_plot(results: Sequence[Aligned], first_link: int | None = None) -> Picture:
    """Plot the hits of one pair. With `first_link`, each hit links to its result, counting from that number."""
    curves, width, height = [], 640, 620
    for number, each in enumerate(results):
        a_start, a_end, b_start, b_end = each.ranges
        places = f"A {a_start + 1}-{a_end}, B {b_start + 1}-{b_end}"
        note = f"hit {each.notes.hit or number + 1}: score {show(each.score)}, {places}"
        link = "" if first_link is None else f"#r{first_link + number}"
        curves += [Curve(points, each.strand == "-", note, link) for points in _paths(each)]
        if each.scheme.itself:
            curves += [Curve([(j, i) for i, j in points], each.strand == "-", note, link) for points in _paths(each)]
    scheme, signs = results[0].scheme, [sign for each in results for sign in _signs(each)]
    key = ["plus strand", "minus strand"] if scheme.alphabet == "dna" or scheme.translation else []
    title = counted(len(results), "hit") + "; ! is a frameshift, and * a stop codon" * bool(signs)
    if scheme.itself:
        title, key = f"{counted(len(results), 'repeat')}, mirrored in the diagonal", key and ["direct", "inverted"]
    picture = plot(title, *_axes(results), [*curves[::-1], *signs], key, (width, height))
    diagonal = f'\n<path class="edge" d="M{_LEFT} {height - _BOTTOM}L{width - _RIGHT} {_TOP}"/>'
    return picture._replace(body=picture.body + diagonal * scheme.itself)


def heat_map(results: Sequence[Aligned], size: tuple[int, int] = (640, 620)) -> Picture:
    """Plot the probability of each pair of positions, under the paths of one pair's results."""
    shades = (
        (i % each.a_length, j if each.strand == "+" else each.b_length - 1 - j, share)
        for each in results
        for i, j, share in (each.notes.confidence.likely_pairs if each.notes.confidence else ())
    )
    curves = [Curve(points, thin=True) for each in results for points in _paths(each)]
    return plot("Darker pairs are likelier; the line is the alignment", *_axes(results), curves, (), size, shades)


def paths(alignments: Sequence[Aligned], key: Sequence[str] = ()) -> Picture:
    curves = [Curve(points, k) for k, each in enumerate(alignments) for points in _paths(each)]
    signs = [sign for each in alignments for sign in _signs(each)]
    return plot(f"Path{'s' * bool(key)} through the table", *_axes(alignments), [*curves, *signs], key)


def _places_in_a(result: Translated) -> Iterator[int]:
    """Return the position in A, as given, at which the path starts and at which each column ends."""
    if result.translation.side == "a":
        places = accumulate((len(each.bases) for each in result.columns()), initial=result.path.a_start)
        return (result.given_range(i, i)[0] for i in places)
    return accumulate(
        (len(each.codon) or each.residue != "-" for each in result.columns()), initial=result.path.a_start
    )


def running_score(alignment: Aligned) -> Picture:
    places = _places_in_a(alignment) if isinstance(alignment, Translated) else (i for i, _ in alignment.path.cells())
    totals = list(accumulate(alignment.column_scores(), initial=0))
    word = "cost" if alignment.scheme.distance else "score"
    x = _axes([alignment])[0]
    x = x._replace(high=max(x.high, alignment.ranges.a_end))
    curve = Curve(list(zip(places, totals, strict=True)))
    return plot(f"Running {word}", x, Axis(word, min(totals), max(totals)), [curve])


def costs(curves: Sequence[Sequence[Point]], key: Sequence[str]) -> Picture:
    x = Axis("length of the gap, k", 1, curves[0][-1][0])
    y = Axis("g(k)", 0, max(cost for each in curves for _, cost in each))
    return plot("Cost of a gap", x, y, [Curve(points, k) for k, points in enumerate(curves)], key)
