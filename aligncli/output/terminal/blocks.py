"""Laying an alignment out in wrapped blocks: two rows, the match line, and the scores of columns or gaps."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from aligncli.output.page import Line, StyledText, pad_right, text_width
from aligncli.output.rows import positions
from aligncli.output.terminal.segments import Segments, show_hundredths
from aligncli.output.terminal.unwrapped import Unwrapped
from aligncli.output.view import View
from aligncli.result.aligned import Aligned
from aligncli.result.path import INTRON
from aligncli.sequences.text import Items

_LONGEST_LABEL = 20
_FEWEST_LETTERS = 50  # names are shortened to fit this many columns in a line without scores


class WrappedBlock(NamedTuple):
    lines: list[Line]
    a_before: int  # letters of A that precede it


def _short_names(alignment: Aligned, room: int) -> list[str]:
    """Return the two ids if they fit, or else their last parts (HBA_HUMAN of sp|P69905|HBA_HUMAN), or A and B."""
    ids = [alignment.a.id, alignment.b.id]
    tails = [name.rstrip("|").rpartition("|")[2] for name in ids]
    choices = [ids, tails] if tails[0] != tails[1] else [ids]
    return next((names for names in choices if max(map(text_width, names)) <= room), ["A", "B"])


class Blocks:
    """The blocks of one alignment. `prices` has it under each gap model, and the columns `marked` get a `^`.

    Unless they are `styled`, the rows are not cut into spans by colour, which saves time.
    """

    def __init__(
        self,
        prices: list[Aligned],
        width: int,
        view: View,
        numbers: Sequence[int] = (),
        marked: Collection[int] = (),
        styled: bool = True,
    ) -> None:
        self._alignment = alignment = max(prices, key=lambda price: len(price.path.introns()))
        columns = alignment.path.size()
        self._per_column, priced = view.shows_each_cost(columns), () if view.no_costs else prices
        segments = Segments(alignment, priced, single=self._per_column, context=view.kept_context(columns))
        has_items = any(isinstance(record.letters, Items) for record in (alignment.a, alignment.b))
        self._segments, self._styled = segments, styled
        self._unwrapped = Unwrapped(segments, spaced=self._per_column or has_items, priced=self._per_column)
        self._marks = self._unwrapped.marks({segments.rows.lead + column for column in marked}) if marked else ""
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
        names = _short_names(alignment, min(longest, width // 6))
        self._label_width = max(map(text_width, [*names, *self._labels]))
        self._names = [pad_right(name, self._label_width) for name in names]
        room -= self._label_width
        self._room = max(room - room % 10 if not self._per_column and room > 10 else room, 1)

    def __iter__(self) -> Iterator[WrappedBlock]:
        rows, scores, unwrapped = self._segments.rows, self._segments.scores, self._unwrapped
        digits, per_column, (a_name, b_name) = self._digits, self._per_column, self._names
        a_before, b_before, noted = rows.a_before, rows.b_before, list(self._notes)
        after_last = max([0, *(len(total) - digits for total in self._totals)]) if per_column else 0
        space, blank = " " * (1 + (not per_column)), self._unnumbered("")
        for left, right, start, end in unwrapped.wrap(self._room, after_last):
            a_letters = end - start - rows.a.count("-", start, end)
            b_letters = end - start - rows.b.count("-", start, end)
            a_first, a_last = positions(self._alignment, "a", a_before, a_letters)
            b_first, b_last = positions(self._alignment, "b", b_before, b_letters)
            top, marks, bottom, *costs = unwrapped.spans(left, right, self._styled)
            subtotals = "" if per_column else " / ".join([_signed(each.between(start, end)) for each in scores])
            lines = [
                [
                    (a_name, "strong"),
                    (f" {a_first:>{digits}}{space}", "quiet"),
                    *top,
                    (f"  {a_last:>{digits}}", "quiet"),
                ],
                [blank, *marks, (f"  {subtotals}", "strong")],
                [
                    (b_name, "strong"),
                    (f" {b_first:>{digits}}{space}", "quiet"),
                    *bottom,
                    (f"  {b_last:>{digits}}", "quiet"),
                ],
            ]
            last = end == len(rows.a)
            if per_column:
                for label, row, total in zip(self._labels, costs, self._totals, strict=True):
                    lines.append([self._unnumbered(label), *row, (f"  {total * last}", "strong")])
            if marked := self._marks[left:right].rstrip():
                lines.append([blank, (marked, "path")])
            if places := noted[bisect_left(noted, left) : bisect_right(noted, right - 1)]:
                lines += [[blank, (lane, "gap")] for lane in self._note_lines(places, left)]
            if last and not per_column:
                totals = zip(self._labels, self._totals, strict=True)
                lines += [[self._unnumbered(label), (total, "strong")] for label, total in totals]
            yield WrappedBlock(lines, a_before)
            a_before, b_before = a_before + a_letters, b_before + b_letters

    def _unnumbered(self, label: str) -> StyledText:
        """Return the margin of a line that has no position."""
        return label.ljust(self._label_width + self._digits + 2 + (not self._per_column)), "quiet"

    def _gap_notes(self) -> dict[int, str]:
        """Map each gap's place to a note of its length and score, unless the columns' scores make it plain."""
        notes = {}
        for start, run in self._segments.runs():
            if run.is_gap and not (self._per_column and run.kind == INTRON):
                prices = [scores.between(start, start + run.size) for scores in self._segments.scores]
                if not self._per_column or run.size > 2 or (run.size == 2 and any(price % 100 for price in prices)):
                    notes[self._unwrapped.place(start)] = f"{run.size} for {' / '.join(map(show_hundredths, prices))}"
        return notes

    def _note_lines(self, places: list[int], left: int) -> list[str]:
        """Return the lines of gap notes. Each note starts at its gap's first column, in the first line with room."""
        lanes: list[str] = []
        for place in places:
            column, note = place - left, self._notes[place]
            fits = column + 1 + len(note) <= self._room + self._after + 2 or column < len(note)
            first, text = (column, f"└{note}") if fits else (column - len(note), f"{note}┘")
            k = next((k for k, lane in enumerate(lanes) if len(lane) < first), len(lanes))
            lanes[k : k + 1] = [(lanes[k] if k < len(lanes) else "").ljust(first) + text]
        return lanes


def _signed(hundredths: int) -> str:
    return "+" * (hundredths >= 0) + show_hundredths(hundredths)
