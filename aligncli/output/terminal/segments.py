"""Cutting an alignment into segments for display: single columns, stretches of columns, and folded runs."""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from aligncli.numbers import show
from aligncli.output.page import text_width
from aligncli.output.rows import match_line, with_overhangs
from aligncli.output.terminal.symbols import symbol_label
from aligncli.result.aligned import Aligned
from aligncli.result.path import INTRON, SAME, Run
from aligncli.sequences.text import symbols

ROLES = {"|": "identical", ":": "similar", ".": "different", " ": "gap", "?": "quiet"}
_FREE = "~"  # marks a column of overhang
_EQUAL_MARKS = re.compile(r"(.)\1*")

# The longest gap that is shown in full, and how many columns of a longer one stay visible at its start and its end.
_FOLDED_WITH_COSTS, _FOLDED_WITHOUT = (30, 4, 2), (100, 20, 20)
_SHOWN_OF_AN_INTRON = 6  # bases at each end


class RunningScore:
    """The scores of stretches of columns, in hundredths. They are differences of rounded totals, so they add up."""

    def __init__(self, price: Aligned, lead: int, trail: int) -> None:
        self.price = price
        totals = [0] * lead + list(accumulate(price.column_scores(), initial=0))
        self._totals = [*totals[:-1], *[price.score] * (trail + 1)]

    def between(self, start: int, end: int) -> int:
        return _hundredths(self._totals[end]) - _hundredths(self._totals[start])


def _hundredths(number: float) -> int:
    return 100 * number if isinstance(number, int) else round(round(100 * number, 5) + 1e-6)


def show_hundredths(hundredths: int) -> str:
    return show(hundredths / 100) if hundredths % 100 else str(hundredths // 100)


class Segment(NamedTuple):
    """The columns [start, end). Unless it is `atomic`, each takes one character, and a line may break within it."""

    top: str
    mark: str
    bottom: str
    role: str
    start: int
    end: int
    atomic: bool = True
    prices: tuple[int, ...] | None = None  # scores in hundredths, if they are not the sums of the columns' scores

    def cut(self, count: int) -> tuple["Segment", "Segment"]:
        middle = self.start + count
        head = self._replace(top=self.top[:count], mark=self.mark[:count], bottom=self.bottom[:count], end=middle)
        tail = self._replace(top=self.top[count:], mark=self.mark[count:], bottom=self.bottom[count:], start=middle)
        return head, tail

    @property
    def width(self) -> int:
        return max(text_width(self.top), text_width(self.bottom), 1)


class Segments:
    """The segments of an alignment. A fold keeps `context` matches on each side. `single` makes one per column."""

    def __init__(self, alignment: Aligned, priced: Sequence[Aligned], *, single: bool, context: int | None) -> None:
        self._alignment, self._context, self._text = alignment, context, alignment.scheme.is_text
        self._single, self._spaced = single or self._text, single
        self.rows = rows = with_overhangs(_masked(alignment) if self._text else alignment)
        self.scores = [RunningScore(price, rows.lead, rows.trail) for price in priced]
        self._marks = match_line(alignment, rows, _FREE, "?")
        self._top: Sequence[str] = _unmasked(rows.a, alignment.a.letters, rows.a_before) if self._text else rows.a
        self._bottom: Sequence[str] = _unmasked(rows.b, alignment.b.letters, rows.b_before) if self._text else rows.b

    def runs(self) -> Iterator[tuple[int, Run]]:
        """Yield the first column of each run of the path, and the run."""
        runs = list(self._alignment.path.runs())
        return zip(accumulate((run.size for run in runs), initial=self.rows.lead), runs, strict=False)

    def __iter__(self) -> Iterator[Segment]:
        rows = self.rows
        yield from self._overhang(0, rows.lead)
        for start, run in self.runs():
            if run.kind == INTRON:
                yield from self._intron(start, run)
            elif run.is_gap:
                yield from self._gap(start, start + run.size)
            elif run.kind == SAME and self._context is not None:
                yield from self._matches(start, start + run.size, self._context)
            else:
                yield from self._unfolded(start, start + run.size)
        yield from self._overhang(len(rows.a) - rows.trail, len(rows.a))

    def _unfolded(self, start: int, end: int) -> Iterator[Segment]:
        for stretch in _EQUAL_MARKS.finditer(self._marks, start, end):
            free, (first, stop) = stretch[1] == _FREE, stretch.span()
            role, mark = ROLES.get(stretch[1], "quiet"), " " if free else stretch[1]
            if self._single:
                for k in range(first, stop):
                    top, bottom = self._top[k], self._bottom[k]
                    if free:
                        top, bottom = (" ", bottom) if self.rows.a[k] == "-" else (top, " ")
                    yield Segment(top, mark, bottom, role, k, k + 1, prices=() if free else None)
            else:
                top, bottom = (row[first:stop].replace("-", " " if free else "-") for row in self.rows[:2])
                yield Segment(top, mark * (stop - first), bottom, role, first, stop, False)

    def _overhang(self, start: int, end: int) -> Iterator[Segment]:
        for run in re.finditer("-+|[^-]+", self.rows.a[start:end]):
            yield from self._gap(start + run.start(), start + run.end())

    def _gap(self, start: int, end: int) -> Iterator[Segment]:
        longest, head, tail = _FOLDED_WITH_COSTS if self._spaced else _FOLDED_WITHOUT
        if end - start <= longest:
            yield from self._unfolded(start, end)
            return
        label, free = f"[{end - start - head - tail} more]", self._marks[start] == _FREE
        top, bottom = (label if row[start] != "-" else "- "[free] * len(label) for row in self.rows[:2])
        yield from self._unfolded(start, start + head)
        role, prices = ("quiet", ()) if free else ("gap", None)
        yield Segment(top, "", bottom, role, start + head, end - tail, prices=prices)
        yield from self._unfolded(end - tail, end)

    def _matches(self, start: int, end: int, context: int) -> Iterator[Segment]:
        hidden = end - start - 2 * context
        label = f"[{hidden} equal]"
        if hidden * (1 + self._spaced) < len(label):
            yield from self._unfolded(start, end)
            return
        yield from self._unfolded(start, start + context)
        yield Segment(label, "", label, "quiet", start + context, end - context)
        yield from self._unfolded(end - context, end)

    def _intron(self, start: int, run: Run) -> Iterator[Segment]:
        """Yield three segments, each with its part of the score: an intron's first bases, length and last bases."""
        letters, kept = self._alignment.a_letters[run.in_a], min(_SHOWN_OF_AN_INTRON, run.size // 2)
        parts = []
        for scores in self.scores:
            first = last = 0  # these stay 0 if this model scores the intron as a deletion
            if run in scores.price.path.introns():
                signals = scores.price.intron_price(run)[1:]
                first, last = (_hundredths(-scores.price.scheme.sign * float(signal.cost)) for signal in signals)
            parts.append((first, scores.between(start, start + run.size) - first - last, last))
        tops = letters[:kept], f"[intron of {run.size}]", letters[run.size - kept :]
        edges = start, start + kept, start + run.size - kept, start + run.size
        arrow = ">" if self._alignment.splice_strand == "+" else "<"
        for k, top in enumerate(tops):
            prices = tuple(part[k] for part in parts)
            yield Segment(top, arrow * len(top), "." * len(top), "gap", edges[k], edges[k + 1], prices=prices)

    def prices(self, segment: Segment) -> tuple[int, ...]:
        """Return the segment's score in hundredths under each gap model, or none for an overhang."""
        summed = (scores.between(segment.start, segment.end) for scores in self.scores)
        return tuple(summed) if segment.prices is None else segment.prices


def _masked(alignment: Aligned) -> Aligned:
    """Replace every symbol by `x`, since text may contain `-`, which in a gapped row must mean a gap."""
    a, b = (record._replace(letters="x" * len(record.letters)) for record in (alignment.a, alignment.b))
    return alignment._replace(a=a, b=b)


def _unmasked(row: str, letters: str, before: int) -> list[str]:
    own, places = symbols(letters), iter(range(before, before + len(row)))
    return [mask if mask == "-" else symbol_label(own[next(places) % len(own)]) for mask in row]
