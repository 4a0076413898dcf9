"""Laying an alignment out in wrapped blocks: its rows, the match line, and the scores of columns or gaps."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from aligncli.output.page import Line, StyledText, pad_right, text_width
from aligncli.output.terminal import confidence
from aligncli.output.terminal.codons import CodonSegments
from aligncli.output.terminal.segments import Segments, show_hundredths
from aligncli.output.terminal.unwrapped import Unwrapped
from aligncli.output.view import View
from aligncli.result.aligned import Aligned
from aligncli.result.translated import Translated
from aligncli.sequences.text import Items

_LONGEST_LABEL = 20
_FEWEST_LETTERS = 50  # names are shortened to fit this many columns in a line without scores


class WrappedBlock(NamedTuple):
    lines: list[Line]
    a_before: int  # letters of A that precede it


def shown_columns(alignment: Aligned) -> int:
    """Count the columns, which decide how compact the view is. A codon has three, and an intron among codons none."""
    return 3 * alignment.path.tally().length if isinstance(alignment, Translated) else alignment.path.size()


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
        alignment = max(prices, key=lambda price: len(price.path.introns()))
        columns = shown_columns(alignment)
        self._per_column, priced = view.shows_each_cost(columns), () if view.no_costs else prices
        segments: Segments | CodonSegments
        if isinstance(alignment, Translated):
            context = view.kept_context(columns)
            segments = CodonSegments(alignment, priced=bool(priced), single=self._per_column, context=context)
        else:
            segments = Segments(alignment, priced, single=self._per_column, context=view.kept_context(columns))
        has_items = any(isinstance(record.letters, Items) for record in (alignment.a, alignment.b))
        self._segments, self._styled = segments, styled
        self._unwrapped = Unwrapped(segments, spaced=self._per_column or has_items, priced=self._per_column)
        lead = segments.rows.lead if isinstance(segments, Segments) else 0
        self._trusted = bool(alignment.notes.confidence)  # the last of the segments' rows is then that of confidence
        marked = marked or confidence.doubtful_columns(alignment)
        self._marks = self._unwrapped.marks({lead + column for column in marked}) if marked else ""
        self._notes = {self._unwrapped.place(column): note for column, note in segments.notes().items()}

        word = "cost" if alignment.scheme.distance else "score"
        several = len(priced) > 1 or numbers
        labels = [f"{word} {n}" if several else word for n in numbers or range(1, len(prices) + 1)]
        totals = [show_hundredths(scores.between(0, segments.edges[-1])) for scores in segments.scores]
        self._labels, self._totals = labels[: len(priced)], [f"= {total}" for total in totals]
        self._digits = digits = len(str(max(alignment.a_length, alignment.b_length)))

        # The right margin holds the last position and, without a score under each column, the block's subtotals.
        subtotals = min(sum(len(total) + 4 for total in totals), 11 * len(priced) - 3)
        self._after = digits if self._per_column or not priced else max(digits, subtotals)
        room = width - digits - self._after - 5 + self._per_column
        longest = _LONGEST_LABEL if self._per_column else min(_LONGEST_LABEL, max(room - _FEWEST_LETTERS, 1))
        names = _short_names(alignment, min(longest, width // 6))
        self._label_width = max(map(text_width, [*names, *self._labels, confidence.LABEL * self._trusted]))
        self._names = [pad_right(name, self._label_width) for name in names]
        room -= self._label_width
        self._room = max(room - room % 10 if not self._per_column and room > 10 else room, 1)

    def __iter__(self) -> Iterator[WrappedBlock]:
        segments, unwrapped, digits, per_column = self._segments, self._unwrapped, self._digits, self._per_column
        noted, texts = list(self._notes), len(segments.texts)
        after_last = max([0, *(len(total) - digits for total in self._totals)]) if per_column else 0
        space, blank = " " * (1 + (not per_column)), self._unnumbered("")
        for left, right, start, end in unwrapped.wrap(self._room, after_last):
            spans = unwrapped.spans(left, right, self._styled)
            lines, costs = [[blank, *row] for row in spans[:texts]], spans[texts:]
            for k, name, (first, final) in zip(
                segments.numbered, self._names, segments.ranges(start, end), strict=True
            ):
                before, after = (f" {first:>{digits}}{space}", "quiet"), (f"  {final:>{digits}}", "quiet")
                lines[k] = [(name, "strong"), before, *spans[k], after]
            if self._trusted:
                lines[-1] = [self._unnumbered(confidence.LABEL), ("".join(text for text, _ in lines[-1][1:]), "")]
            subtotals = (
                "" if per_column else " / ".join([_signed(each.between(start, end)) for each in segments.scores])
            )
            lines[segments.mark_row].append((f"  {subtotals}", "strong"))
            last = end == segments.edges[-1]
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
            yield WrappedBlock(lines, segments.a_before(start, end))

    def _unnumbered(self, label: str) -> StyledText:
        """Return the margin of a line that has no position."""
        return label.ljust(self._label_width + self._digits + 2 + (not self._per_column)), "quiet"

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
