"""The dot plot of two whole genomes, with a line for each block."""

import math
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from aligncli.errors import counted, printable
from aligncli.explain.genomes import stretch_of
from aligncli.output.page import shortened, text_width
from aligncli.output.svg.contigs import ContigAxis, GenomeLayout
from aligncli.output.svg.plots import Axis, Picture, as_text
from aligncli.output.terminal.charts import Point
from aligncli.result.aligned import Aligned
from aligncli.result.genomes import Genomes

_LEFT, _TOP, _SIDE = 76, 50, 560  # the corner and the side of the square
_RIGHT, _BOTTOM = _LEFT + _SIDE, _TOP + _SIDE
_LETTER, _LINE = 7, 16  # about the pixels that a character and a line of text take
_NAME = 22  # the most characters of a contig's name beside the plot
_BORDERED = 7  # the fewest pixels of a contig that has borders
_SPECK = 6  # an inversion of fewer pixels shows neither its slope nor its dashes
_NEAR = 4  # the most pixels between two ends that seem to meet


class _Stroke(NamedTuple):
    """A block as it is drawn."""

    number: int
    points: list[Point]  # from left to right
    inverted: bool
    note: str

    @property
    def pixels(self) -> float:
        return math.dist(self.points[0], self.points[-1])


def laid_out(genomes: Genomes, results: Iterable[Aligned]) -> tuple[GenomeLayout, list[Aligned]]:
    """Return the layout of the contigs, and the blocks in their order along its axis of A."""
    blocks = list(results)
    layout = GenomeLayout.of(genomes, map(stretch_of, blocks))
    return layout, sorted(blocks, key=lambda each: layout.span_in_a(stretch_of(each)))


def genome_plot(layout: GenomeLayout, blocks: Sequence[Aligned]) -> Picture:
    """Draw the blocks, which are numbered in the order that `laid_out` gives them."""
    a, b = (shortened(printable(axis.genome.name), 24) for axis in (layout.a, layout.b))
    title, middle = f"{a} and {b}: {counted(len(blocks), 'block') if blocks else 'no block'}", _LEFT + _SIDE // 2
    names = list(_names_of_b(layout.b))
    parts = [
        f'<text class="title" x="{middle}" y="20">{as_text(title)}</text>',
        *marks_along_a(layout.a, _LEFT, _RIGHT, _TOP, _BOTTOM),
        *_marks_along_b(layout.b),
        *(f'<text class="key name" x="{_RIGHT + 6}" y="{y + 4:.1f}">{as_text(name)}</text>' for name, y in names),
        f'<text x="{middle}" y="{_BOTTOM + 38}">{as_text(axis_label("A", layout.a))}</text>',
        f'<text transform="translate(14 {_TOP + _SIDE // 2}) rotate(-90)">{as_text(axis_label("B", layout.b))}</text>',
        f'<rect class="frame" x="{_LEFT}" y="{_TOP}" width="{_SIDE}" height="{_SIDE}"/>',
    ]
    strokes = [_stroke(layout, block, number) for number, block in enumerate(blocks, 1)]
    specks = set(_short_inversions(strokes))
    # Small and inverted blocks are drawn last, so that nothing hides them.
    for stroke in sorted(strokes, key=lambda each: (each.inverted, -each.pixels)):
        parts.append(_drawn(stroke, as_diamond=stroke.number in specks))
    y = _BOTTOM + 62
    parts += _key(y) if blocks else ()
    for line in textwrap.wrap(" ".join(_caption(layout, strokes)), _SIDE // 6):
        y += _LINE
        parts.append(f'<text class="key" x="{_LEFT}" y="{y + 10}">{line}</text>')
    margin = max([30, *(12 + _LETTER * text_width(name) for name, _ in names)])
    return Picture(_RIGHT + margin, y + 22, title, "\n".join(parts))


def in_units(bases: float, largest: float | None = None) -> str:
    """Return a length in bp, kb or Mb, whichever suits it or else the `largest` of its kind."""
    size = bases if largest is None else largest
    unit, name = (10**6, "Mb") if size >= 10**6 else (1000, "kb") if size >= 1000 else (1, "bp")
    return f"{bases / unit:.3g} {name}".replace("1e+03", "1,000") if bases else "0"


def axis_label(side: str, axis: ContigAxis) -> str:
    name, contigs = shortened(printable(axis.genome.name), 36), len(axis.genome.contigs)
    if contigs > 1:
        return f"{side}, {name}: {in_units(axis.length)} in {counted(contigs, 'contig')}, end to end"
    return f"{side}, {name}: {in_units(axis.length)}" + ", reverse complement" * bool(axis.turned)


def marks_along_a(a: ContigAxis, left: int, right: int, top: int, bottom: int) -> Iterator[str]:
    """Yield the ticks, the contigs' borders and names, and the band of those without a block."""

    def x(place: float) -> float:
        return Axis("", 0, a.length).place(place, left, right)

    if a.unplaced and (start := x(a.placed_length)) < right:
        yield _band(a, f"M{start} {top}H{right}V{bottom}H{start}z")
    for place, label in _ticks(a):
        yield f'<path class="tick" d="M{x(place)} {bottom}v5"/><text x="{x(place)}" y="{bottom + 19}">{label}</text>'
    yield _rules(f"M{x(place)} {top}V{bottom}" for place in _borders(a, right - left))
    for name, start, end in _named_spans(a):
        room = int((x(end) - x(start)) / _LETTER)
        if room >= (len(name) if start == a.placed_length else min(text_width(name), 10)):
            yield f'<text class="name" x="{x((start + end) / 2)}" y="{top - 6}">{as_text(shortened(name, room))}</text>'
        elif start == a.placed_length:  # the band always says what it is
            yield f'<text class="name side" x="{right}" y="{top - 18}">{name} ↓</text>'


def _marks_along_b(b: ContigAxis) -> Iterator[str]:
    if b.unplaced and (start := _y(b, b.placed_length)) > _TOP:
        yield _band(b, f"M{_LEFT} {start}V{_TOP}H{_RIGHT}V{start}z")
    for place, label in _ticks(b):
        y = _y(b, place)
        yield f'<path class="tick" d="M{_LEFT} {y}h-5"/>'
        yield f'<text class="side" x="{_LEFT - 8}" y="{y + 4:.1f}">{label}</text>'
    yield _rules(f"M{_LEFT} {_y(b, place)}H{_RIGHT}" for place in _borders(b, _SIDE))


def _names_of_b(b: ContigAxis) -> Iterator[tuple[str, float]]:
    for name, start, end in _named_spans(b):
        y = _y(b, (start + end) / 2)
        if _SIDE * (end - start) >= 11 * b.length:
            yield shortened(name, _NAME), y
        elif start == b.placed_length:
            yield name, y - 6


def _y(b: ContigAxis, place: float) -> float:
    return Axis("", 0, b.length).place(place, _BOTTOM, _TOP)


def _ticks(axis: ContigAxis) -> Iterator[tuple[float, str]]:
    """Yield the place and the label of each tick. Those of a single record give its own positions, turned or not."""
    backwards = len(axis.genome.contigs) == 1 and axis.turned
    for tick in Axis("", 0, axis.length).ticks():
        yield axis.length - tick if backwards else tick, in_units(tick, axis.length)


def _spans(axis: ContigAxis) -> Iterator[tuple[str, int, int]]:
    for k in axis.placed:
        contig = axis.genome.contigs[k]
        yield printable(contig.id), axis.starts[k], axis.starts[k] + contig.length


def _named_spans(axis: ContigAxis) -> Iterator[tuple[str, int, int]]:
    if len(axis.genome.contigs) > 1:
        yield from _spans(axis)
        if axis.placed_length < axis.length:
            yield f"{len(axis.unplaced):,} without a block", axis.placed_length, axis.length


def _borders(axis: ContigAxis, pixels: int) -> list[int]:
    wide = [ends for _, *ends in _spans(axis) if pixels * (ends[1] - ends[0]) >= _BORDERED * axis.length]
    kept = [0]
    for place in sorted({place for ends in wide for place in ends} - {axis.length}):
        kept += [place] * (pixels * (place - kept[-1]) >= 3 * axis.length)  # closer lines would merge to a thick one
    return kept[1:]


def _rules(lines: Iterable[str]) -> str:
    path = "".join(lines)
    return f'<path class="rule" d="{path}"/>' if path else ""


def _band(axis: ContigAxis, outline: str) -> str:
    note = f"{counted(len(axis.unplaced), 'contig')} without a block: {in_units(axis.length - axis.placed_length)}"
    return f'<path class="unplaced" d="{outline}"><title>{note}</title></path>'


def _stroke(layout: GenomeLayout, block: Aligned, number: int) -> _Stroke:
    stretch, path, across = stretch_of(block), block.path, Axis("", 0, layout.a.length)
    corners = [(path.a_start, path.b_start), (path.a_end, path.b_end)]
    if max(path.gap_sizes(), default=0) * _SIDE > min(layout.a.length, layout.b.length):  # a gap is large enough to see
        corners = path.corners()
    points: list[Point] = []
    for k, (i, j) in enumerate(corners):
        in_b = layout.b.place(stretch.b_contig, block.b_length - j if block.strand == "-" else j)
        point = across.place(layout.a.place(stretch.a_contig, i), _LEFT, _RIGHT), _y(layout.b, in_b)
        points += [point] * (k in (0, len(corners) - 1) or math.dist(point, points[-1]) >= 1)
    inverted = layout.is_inverted(stretch)
    points = points[::-1] if stretch.a_contig in layout.a.turned else points
    return _Stroke(number, points, inverted, _note(block, number, inverted))


def _short_inversions(strokes: Iterable[_Stroke]) -> Iterator[int]:
    """Yield the numbers of the inverted blocks that are too short for a line, even with those that they meet."""
    chains: list[list[_Stroke]] = []
    for stroke in (each for each in strokes if each.inverted):
        if not chains or math.dist(chains[-1][-1].points[-1], stroke.points[0]) > _NEAR:
            chains.append([])
        chains[-1].append(stroke)
    for chain in chains:
        if sum(each.pixels for each in chain) < _SPECK:
            yield from (each.number for each in chain)


def _drawn(stroke: _Stroke, *, as_diamond: bool) -> str:
    number, points, inverted, note = stroke
    line = " ".join(f"{x},{y}" for x, y in points)
    if as_diamond:
        mark = _diamond(*((start + end) / 2 for start, end in zip(points[0], points[-1], strict=True)))
    else:
        speck = " speck" * (inverted and stroke.pixels < _SPECK)
        mark = f'<polyline class="curve c{int(inverted)}{speck}" points="{line}"/>'
    reach = f'<polyline class="reach" points="{line}"/>'
    return f'<g class="block" data-block="{number}"><title>{as_text(note)}</title>{reach}{mark}</g>'


def _diamond(x: float, y: float) -> str:
    return f'<path class="curve c1 diamond" d="M{x - 3:.1f} {y:.1f}l3-3 3 3-3 3z"/>'


def _note(block: Aligned, number: int, inverted: bool) -> str:
    a_start, a_end, b_start, b_end = block.ranges
    return (
        f"block {number}: {in_units(a_end - a_start)}{', inverted' * inverted}; "
        f"A {block.a.id} {a_start + 1:,}-{a_end:,}; "
        f"B {block.b.id} {b_start + 1:,}-{b_end:,}, {'minus' if block.strand == '-' else 'plus'} strand"
    )


def _key(y: int) -> Iterator[str]:
    yield f'<path class="curve c0" d="M{_LEFT} {y + 6}l18-12"/>'
    yield f'<path class="curve c1" d="M{_LEFT + 150} {y - 6}l22 14"/>'
    yield _diamond(_LEFT + 276, y)
    for x, name in ((26, "same direction"), (180, "inverted"), (288, "inverted, and too short to show a slope")):
        yield f'<text class="key" x="{_LEFT + x}" y="{y + 4}">{name}</text>'


def _caption(layout: GenomeLayout, strokes: Sequence[_Stroke]) -> Iterator[str]:
    """Yield a sentence for each way in which the axes differ from the files, or could mislead."""
    moved = [
        (side, other, axis)
        for side, other, axis in (("A", "B", layout.a), ("B", "A", layout.b))
        if axis.turned or list(axis.placed) != sorted(axis.placed)
    ]
    for side, other, axis in moved:
        if len(axis.genome.contigs) == 1:
            yield f"{side} is mostly on the other strand, so it is drawn as its reverse complement."
        else:
            turned = f"{len(axis.turned):,} {'is' if len(axis.turned) == 1 else 'are'} turned to the strand of {other}"
            yield f"{side}'s contigs are ordered along {other}" + f", and {turned}" * bool(axis.turned) + "."
    if len(moved) == 2:
        yield "Both are drafts, so a piece off the diagonal may come from this order, and not from a rearrangement."
    elif any(len(axis.genome.contigs) > 1 for _, _, axis in moved):
        yield "So a block off the diagonal is a rearrangement inside a contig, or a repeat."
    ends = ((one.points[-1], other.points[0]) for one, other in pairwise(each for each in strokes if each.pixels > 1))
    wraps = any(math.dist((x, y + _SIDE), start) < _NEAR for (x, y), start in ends)
    if wraps and len(layout.b.genome.contigs) == 1:
        yield "The line leaves at the top and goes on at the bottom, as when two circles start at different places."
