"""Laying an alignment out in wrapped blocks: two rows, the match line, and the scores of columns or gaps."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from aligncli.output.page import Line, pad_left, pad_right, text_width
from aligncli.output.rows import positions
from aligncli.output.terminal.segments import Segment, Segments, show_hundredths
from aligncli.output.view import View
from aligncli.result.aligned import Aligned
from aligncli.result.path import INTRON
from aligncli.sequences.text import Items

_LONGEST_LABEL = 20
_WIDEST_SCORE = 4  # a longer score widens only its own column
_FEWEST_LETTERS = 50  # names are shortened to fit this many columns in a line without scores


class WrappedBlock(NamedTuple):
    lines: list[Line]
    a_before: int  # letters of A that precede it


class _Sized(NamedTuple):
    segment: Segment
    width: int
    prices: tuple[str, ...] = ()


def _short_names(alignment: Aligned, room: int) -> list[str]:
    """Return the two ids if they fit, or else their last parts (HBA_HUMAN of sp|P69905|HBA_HUMAN), or A and B."""
    ids = [alignment.a.id, alignment.b.id]
    tails = [name.rstrip("|").rpartition("|")[2] for name in ids]
    choices = [ids, tails] if tails[0] != tails[1] else [ids]
    return next((names for names in choices if max(map(text_width, names)) <= room), ["A", "B"])


class Blocks:
    """The blocks of one alignment. `prices` has it under each gap model, and the columns `marked` get a `^`."""

    def __init__(
        self, prices: list[Aligned], width: int, view: View, numbers: Sequence[int] = (), marked: Collection[int] = ()
    ) -> None:
        self._alignment = alignment = max(prices, key=lambda price: len(price.path.introns()))
        columns = alignment.path.size()
        self._per_column, priced = view.shows_each_cost(columns), () if view.no_costs else prices
        segments = Segments(alignment, priced, single=self._per_column, context=view.kept_context(columns))
        self._segments, self._marked = segments, {segments.rows.lead + column for column in marked}
        has_items = any(isinstance(record.letters, Items) for record in (alignment.a, alignment.b))
        self._spaced = self._per_column or has_items
        self._notes = self._gap_notes() if priced else {}

        word = "cost" if alignment.scheme.distance else "score"
        several = len(priced) > 1 or numbers
        labels = [f"{word} {n}" if several else word for n in numbers or range(1, len(prices) + 1)]
        totals = [show_hundredths(scores.between(0, len(segments.rows.a))) for scores in segments.scores]
        self._labels, self._totals = labels[: len(priced)], [f"= {total}" for total in totals]
        self._digits = digits = len(str(max(alignment.a_length, alignment.b_length)))

        # The right margin holds the last position and, without a score under each column, the block's subtotals.
        subtotals = min(sum(len(total) + 4 for total in totals), 11 * len(priced) - 3)
        self._after = digits if self._per_column or not priced else max(digits, subtotals)
        room = width - digits - self._after - 5 + self._per_column
        longest = _LONGEST_LABEL if self._per_column else min(_LONGEST_LABEL, max(room - _FEWEST_LETTERS, 1))
        self._names = _short_names(alignment, min(longest, width // 6))
        self._label_width = max(map(text_width, [*self._names, *self._labels]))
        room -= self._label_width
        self._room = max(room - room % 10 if not self._per_column and room > 10 else room, 1)

    def __iter__(self) -> Iterator[WrappedBlock]:
        rows, before = self._segments.rows, [self._segments.rows.a_before, self._segments.rows.b_before]
        for sized in self._wrap():
            start, end = sized[0].segment.start, sized[-1].segment.end
            letters = [end - start - row.count("-", start, end) for row in rows[:2]]
            ends = [positions(self._alignment, *each) for each in zip("ab", before, letters, strict=True)]
            yield WrappedBlock(list(self._lines(sized, ends, last=end == len(rows.a))), before[0])
            before = [before[0] + letters[0], before[1] + letters[1]]

    def _gap_notes(self) -> dict[int, str]:
        """Map each gap's first column to a note of its length and score, unless the columns' scores make it plain."""
        notes = {}
        for start, run in self._segments.runs():
            if run.is_gap and not (self._per_column and run.kind == INTRON):
                prices = [scores.between(start, start + run.size) for scores in self._segments.scores]
                if not self._per_column or run.size > 2 or (run.size == 2 and any(price % 100 for price in prices)):
                    notes[start] = f"{run.size} for {' / '.join(map(show_hundredths, prices))}"
        return notes

    def _sized_segments(self) -> Iterator[_Sized]:
        segments = self._segments
        if not self._per_column:
            return (_Sized(segment, self._spaced + segment.width) for segment in segments)
        priced = [(segment, tuple(map(show_hundredths, segments.prices(segment)))) for segment in segments]
        pairs = (texts for segment, texts in priced if segment.end - segment.start == 1 and segment.role != "gap")
        usual = max((len(text) for texts in pairs for text in texts), default=1)
        usual = usual if usual <= _WIDEST_SCORE else 1
        return (_Sized(segment, 1 + max(usual, segment.width, *map(len, texts)), texts) for segment, texts in priced)

    def _wrap(self) -> Iterator[list[_Sized]]:
        line: list[_Sized] = []
        used, columns = 0, len(self._segments.rows.a)
        after_last = max([0, *(len(total) - self._digits for total in self._totals)]) if self._per_column else 0
        for segment, width, prices in self._sized_segments():
            while used + width + after_last * (segment.end == columns) > self._room and (line or not segment.atomic):
                if not segment.atomic and (count := self._room - used) > 0:
                    part, segment = segment.cut(count)
                    line.append(_Sized(part, count))
                    width -= count
                yield line
                line, used = [], 0
            line.append(_Sized(segment, width, prices))
            used += width
        if line:
            yield line

    def _lines(self, sized: list[_Sized], ends: list[tuple[int, int]], *, last: bool) -> Iterator[Line]:
        digits, scores = self._digits, self._segments.scores
        start, end = sized[0].segment.start, sized[-1].segment.end

        def line(name: str, first: object, spans: Line, after: str = "") -> Line:
            label = pad_right(name, self._label_width), "quiet" if first == "" else "strong"
            place = f" {first:>{digits}} " + " " * (not self._per_column), "quiet"
            return [label, place, *spans, (f"  {after}", "strong" if first == "" else "quiet")]

        def row(k: int) -> Line:
            return [(pad_left(segment[:3][k], width), segment.role) for segment, width, _ in sized]

        subtotals = " / ".join(_signed(each.between(start, end)) for each in scores) * (not self._per_column)
        yield line(self._names[0], ends[0][0], row(0), f"{ends[0][1]:>{digits}}")
        yield line("", "", row(1), subtotals)
        yield line(self._names[1], ends[1][0], row(2), f"{ends[1][1]:>{digits}}")
        for k, label in enumerate(self._labels) if self._per_column else ():
            costs = [((prices[k] if prices else "").rjust(width), segment.role) for segment, width, prices in sized]
            yield line(label, "", costs, self._totals[k] * last)
        if marks := "".join(map(self._marks, sized)).rstrip() if self._marked else "":
            yield line("", "", [(marks, "path")])
        for lane in self._note_lines(sized):
            yield line("", "", [(lane, "gap")])
        for label, total in zip(self._labels, self._totals, strict=True) if last and not self._per_column else ():
            yield line(label, "", [(total, "strong")])

    def _marks(self, sized: _Sized) -> str:
        segment, width, _ = sized
        if not segment.atomic:
            return "".join("^" if column in self._marked else " " for column in range(segment.start, segment.end))
        return " ^"[not self._marked.isdisjoint(range(segment.start, segment.end))].rjust(width)

    def _note_lines(self, sized: list[_Sized]) -> list[str]:
        """Return the lines of gap notes. Each note starts at its gap's first column, in the first line with room."""
        lanes: list[str] = []
        at = 0
        for segment, width, _ in sized:
            if note := self._notes.get(segment.start):
                column = at + (width - 1) * (segment.atomic and segment.end - segment.start == 1)
                fits = column + 1 + len(note) <= self._room + self._after + 2 or column < len(note)
                first, text = (column, f"└{note}") if fits else (column - len(note), f"{note}┘")
                k = next((k for k, lane in enumerate(lanes) if len(lane) < first), len(lanes))
                lanes[k : k + 1] = [(lanes[k] if k < len(lanes) else "").ljust(first) + text]
            at += width
        return lanes


def _signed(hundredths: int) -> str:
    return "+" * (hundredths >= 0) + show_hundredths(hundredths)
