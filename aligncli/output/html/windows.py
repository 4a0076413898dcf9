"""The differences of two genomes, counted in windows along A and drawn as tracks."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from aligncli.errors import counted
from aligncli.explain.genomes import gaps_between, stretch_of
from aligncli.output.svg.contigs import ContigAxis, GenomeLayout
from aligncli.output.svg.genomes import axis_label, in_units, marks_along_a
from aligncli.output.svg.plots import Axis, Picture, as_text
from aligncli.result.aligned import Aligned
from aligncli.result.path import DIFFERENT

_MOST_WINDOWS, _SMALLEST = 500, 100
_LEFT, _RIGHT, _TOP = 150, 1180, 32
_STRIP, _TRACK, _SPACE = 18, 64, 16  # heights
_INDEFINITE = re.compile("[^ACGTUacgtu]")


@dataclass
class Changes:
    pairs: int = 0  # of two definite bases
    substitutions: int = 0
    indels: int = 0

    @property
    def identity(self) -> float:
        return 100 - 100 * self.substitutions / self.pairs


class ChangesAlongA:
    """The changes in each of the `windows`, which have `size` bases of the axis, and in each of the `blocks`."""

    def __init__(self, a: ContigAxis, blocks: Sequence[Aligned]) -> None:
        sizes = (factor * _SMALLEST * 10**power for power in range(12) for factor in (1, 2, 5))
        self._a, self.size = a, next(size for size in sizes if size * _MOST_WINDOWS >= a.length)
        self.windows = [Changes() for _ in range(0, a.length, self.size)]
        self.blocks = [self._add(block) for block in blocks]
        for before, _ in gaps_between(blocks):
            self._window(stretch_of(before).a_contig, before.path.a_end - 1)[0].indels += 1

    def _window(self, contig: int, i: int) -> tuple[Changes, int]:
        """Return the window of a base, and how many of the contig's bases from there on can be in it."""
        turned = contig in self._a.turned
        index, offset = divmod(self._a.place(contig, i) - turned, self.size)
        return self.windows[index], offset + 1 if turned else self.size - offset

    def _add(self, block: Aligned) -> Changes:
        total, contig, a, b = Changes(), stretch_of(block).a_contig, block.a.letters, block.b.letters
        for run in block.path.runs():
            kind, left, i, j = run
            if run.is_gap:
                self._window(contig, max(i - 1, 0))[0].indels += 1
                total.indels += 1
                continue
            while left:
                window, room = self._window(contig, i)
                size = pairs = min(left, room)
                if _INDEFINITE.search(a, i, i + size) or _INDEFINITE.search(b, j, j + size):
                    rows = a[i : i + size], b[j : j + size]
                    pairs -= len({found.start() for row in rows for found in _INDEFINITE.finditer(row)})
                for each in (window, total):
                    each.pairs += pairs
                    each.substitutions += pairs * (kind == DIFFERENT)
                left, i, j = left - size, i + size, j + size
        return total


def tracks(layout: GenomeLayout, blocks: Sequence[Aligned], changes: ChangesAlongA) -> Picture:
    a, size, windows = layout.a, changes.size, changes.windows
    across, bottom = Axis("", 0, a.length), _TOP + _STRIP + 3 * (_SPACE + _TRACK)
    edges = [across.place(min(k * size, a.length), _LEFT, _RIGHT) for k in range(len(windows) + 1)]
    parts = [*marks_along_a(a, _LEFT, _RIGHT, _TOP, bottom), _name("Blocks", _TOP + _STRIP // 2)]
    for number, stretch in enumerate(map(stretch_of, blocks), 1):
        start, end = (across.place(place, _LEFT, _RIGHT) for place in layout.span_in_a(stretch))
        inverted = layout.is_inverted(stretch)
        parts.append(
            f'<rect class="bar b{int(inverted)}" data-block="{number}" x="{start}" y="{_TOP + inverted * _STRIP // 2}" '
            f'width="{max(end - start, 1):.1f}" height="{_STRIP // 2}"/>'
        )

    # The identity of a window with few pairs is mostly chance.
    known = {k: each.identity for k, each in enumerate(windows) if each.pairs * 5 >= min(size, a.length)}
    lowest = min(known.values(), default=100)
    floor = next((each for each in (99.9, 99.5, 99, 98, 95, 90, 80, 70, 50) if each <= lowest), 0)
    top = _TOP + _STRIP + _SPACE
    scale = Axis("", floor, 100)
    steps = (f"M{edges[k]} {scale.place(value, top + _TRACK, top)}H{edges[k + 1]}" for k, value in known.items())
    parts += [*_frame("Identity", f"{floor}%", "100%", top), f'<path class="curve c0" d="{"".join(steps)}"/>']
    for name in ("substitutions", "indels"):
        top += _TRACK + _SPACE
        counts = [getattr(each, name) for each in windows]
        most, base = max([1, *counts]), top + _TRACK
        bars = (
            f"M{edges[k]} {base}v-{max(_TRACK * count / most, 1.5):.1f}H{edges[k + 1]}V{base}z"
            for k, count in enumerate(counts)
            if count
        )
        parts += [*_frame(name.title(), "0", f"{most:,}", top), f'<path class="bar {name}" d="{"".join(bars)}"/>']

    top = _TOP + _STRIP + _SPACE
    for k, each in enumerate(windows):
        outline, note = f"M{edges[k]} {top}H{edges[k + 1]}V{bottom}H{edges[k]}z", _note(a, k * size, size, each)
        parts.append(f'<path class="window" d="{outline}"><title>{as_text(note)}</title></path>')
    label = f"{axis_label('A', a)}; in windows of {in_units(size)}"
    parts.append(f'<text x="{(_LEFT + _RIGHT) // 2}" y="{bottom + 38}">{as_text(label)}</text>')
    return Picture(_RIGHT + 30, bottom + 46, "Identity and differences along A", "\n".join(parts))


def _name(name: str, y: int) -> str:
    return f'<text class="key letter" x="0" y="{y + 5}">{name}</text>'


def _frame(name: str, low: str, high: str, top: int) -> Iterator[str]:
    yield _name(name, top + _TRACK // 2)
    for label, y in ((high, top), (low, top + _TRACK)):
        yield f'<path class="rule" d="M{_LEFT} {y}H{_RIGHT}"/>'
        yield f'<text class="side" x="{_LEFT - 5}" y="{y + 4}">{label}</text>'


def _note(a: ContigAxis, start: int, size: int, window: Changes) -> str:
    (contig, first), (last_contig, last) = a.base_at(start), a.base_at(min(start + size, a.length) - 1)
    names = [f"{a.genome.contigs[k].id} " * (len(a.genome.contigs) > 1) for k in (contig, last_contig)]
    place = f"{names[0]}{first + 1:,} to {names[1] * (contig != last_contig)}{last + 1:,}"
    if not window.pairs:
        return f"{place}: not aligned"
    found = f"{counted(window.substitutions, 'substitution')}, {counted(window.indels, 'indel')}"
    return f"{place}: {window.identity:.2f}%, {found}"
