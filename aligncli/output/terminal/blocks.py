"""Lays an alignment out in wrapped blocks: two rows, the match line, and what its columns or its gaps score."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from aligncli.output.page import Line, padded, set_right, text_width
from aligncli.output.rows import positions
from aligncli.output.terminal.cells import Cell, Cells, spelled, width_of
from aligncli.output.view import View
from aligncli.result.aligned import Aligned
from aligncli.result.path import INTRON
from aligncli.sequences.text import Items

_LONGEST_LABEL = 20
_WIDEST_USUAL = 4  # a longer score widens only its own column
_FEWEST_LETTERS = 50  # in a line of one character for each, if shorter names make the room


class WrappedBlock(NamedTuple):
    lines: list[Line]
    a_before: int  # letters of A that precede it


class _Placed(NamedTuple):
    cell: Cell
    width: int
    prices: tuple[str, ...] = ()


def blocks(
    prices: Sequence[Aligned], width: int, view: View, *, numbers: Sequence[int] = (), marked: Collection[int] = ()
) -> Iterator[WrappedBlock]:
    """`prices` are one alignment under one or more gap models. `marked` are columns of its path, from 0."""
    return iter(_Blocks(prices, width, view, numbers, marked))


def short_names(alignment: Aligned, room: int) -> list[str]:
    """The ids if they fit, or their last parts as in sp|P69905|HBA_HUMAN, or else the header's A and B."""
    ids = [alignment.a.id, alignment.b.id]
    tails = [name.rstrip("|").rpartition("|")[2] for name in ids]
    choices = [ids, tails] if tails[0] != tails[1] else [ids]
    return next((names for names in choices if max(map(text_width, names)) <= room), ["A", "B"])


class _Blocks:
    def __init__(
        self, prices: Sequence[Aligned], width: int, view: View, numbers: Sequence[int], marked: Collection[int]
    ) -> None:
        self._alignment = alignment = max(prices, key=lambda price: len(price.path.introns()))
        columns = alignment.path.size()
        self._each, priced = view.shows_each_cost(columns), () if view.no_costs else prices
        self._cells = cells = Cells(alignment, priced, single=self._each, context=view.kept_context(columns))
        self._marked = {cells.rows.lead + column for column in marked}
        self._spaced = self._each or any(isinstance(record.letters, Items) for record in (alignment.a, alignment.b))
        self._notes = self._gap_notes() if priced else {}

        word = "cost" if alignment.scheme.distance else "score"
        several = len(priced) > 1 or numbers
        self._labels = [f"{word} {n}" if several else word for n in numbers or range(1, len(prices) + 1)][: len(priced)]
        self._totals = [f"= {spelled(sums.between(0, len(cells.rows.a)))}" for sums in cells.sums]
        self._digits = digits = len(str(max(alignment.a_length, alignment.b_length)))

        # After the letters stand the last position and, without a cost under each column, the subtotals.
        subtotals = sum(len(spelled(sums.between(0, len(cells.rows.a)))) + 4 for sums in cells.sums) - 3
        self._after = digits if self._each or not priced else max(digits, min(subtotals + 3, 11 * len(priced) - 3))
        room = width - digits - self._after - 5 + self._each
        longest = _LONGEST_LABEL if self._each else min(_LONGEST_LABEL, max(room - _FEWEST_LETTERS, 1))
        self._names = short_names(alignment, min(longest, width // 6))
        self._label_width = max(map(text_width, [*self._names, *self._labels]))
        room -= self._label_width
        self._room = max(room - room % 10 if not self._each and room > 10 else room, 1)

    def __iter__(self) -> Iterator[WrappedBlock]:
        rows, before = self._cells.rows, [self._cells.rows.a_before, self._cells.rows.b_before]
        for placed in self._wrap():
            start, end = placed[0].cell.start, placed[-1].cell.end
            letters = [end - start - row.count("-", start, end) for row in rows[:2]]
            ends = [positions(self._alignment, *each) for each in zip("ab", before, letters, strict=True)]
            yield WrappedBlock(list(self._lines(placed, ends, last=end == len(rows.a))), before[0])
            before = [before[0] + letters[0], before[1] + letters[1]]

    def _gap_notes(self) -> dict[int, str]:
        """By its first column, each gap's length and price. A cost under each column can tell those of a short one."""
        notes = {}
        for start, run in self._cells.runs():
            if run.is_gap and not (self._each and run.kind == INTRON):
                prices = [sums.between(start, start + run.size) for sums in self._cells.sums]
                if not self._each or run.size > 2 or (run.size == 2 and any(price % 100 for price in prices)):
                    notes[start] = f"{run.size} for {' / '.join(map(spelled, prices))}"
        return notes

    def _measured(self) -> Iterator[_Placed]:
        cells = self._cells
        if not self._each:
            return (_Placed(cell, self._spaced + width_of(cell)) for cell in cells)
        priced = [(cell, tuple(map(spelled, cells.prices(cell)))) for cell in cells]
        pairs = (texts for cell, texts in priced if cell.end - cell.start == 1 and cell.role != "gap")
        usual = max((len(text) for texts in pairs for text in texts), default=1)
        usual = usual if usual <= _WIDEST_USUAL else 1
        return (_Placed(cell, 1 + max(usual, width_of(cell), *map(len, texts)), texts) for cell, texts in priced)

    def _wrap(self) -> Iterator[list[_Placed]]:
        line: list[_Placed] = []
        used, columns = 0, len(self._cells.rows.a)
        after_last = max([0, *(len(total) - self._digits for total in self._totals)]) if self._each else 0
        for cell, width, prices in self._measured():
            while used + width + after_last * (cell.end == columns) > self._room and (line or not cell.whole):
                if not cell.whole and (count := self._room - used) > 0:
                    part, cell = cell.cut(count)
                    line.append(_Placed(part, count))
                    width -= count
                yield line
                line, used = [], 0
            line.append(_Placed(cell, width, prices))
            used += width
        if line:
            yield line

    def _lines(self, placed: list[_Placed], ends: list[tuple[int, int]], *, last: bool) -> Iterator[Line]:
        digits, sums = self._digits, self._cells.sums
        start, end = placed[0].cell.start, placed[-1].cell.end

        def line(name: str, first: object, spans: Line, after: str = "") -> Line:
            label = padded(name, self._label_width), "quiet" if first == "" else "strong"
            place = f" {first:>{digits}} " + " " * (not self._each), "quiet"
            return [label, place, *spans, (f"  {after}", "strong" if first == "" else "quiet")]

        def row(k: int) -> Line:
            return [(set_right(cell[:3][k], width), cell.role) for cell, width, _ in placed]

        subtotals = " / ".join(_signed(each.between(start, end)) for each in sums) * (not self._each)
        yield line(self._names[0], ends[0][0], row(0), f"{ends[0][1]:>{digits}}")
        yield line("", "", row(1), subtotals)
        yield line(self._names[1], ends[1][0], row(2), f"{ends[1][1]:>{digits}}")
        for k, label in enumerate(self._labels) if self._each else ():
            costs = [((prices[k] if prices else "").rjust(width), cell.role) for cell, width, prices in placed]
            yield line(label, "", costs, self._totals[k] * last)
        if marks := "".join(map(self._marks, placed)).rstrip() if self._marked else "":
            yield line("", "", [(marks, "path")])
        for lane in self._lanes(placed):
            yield line("", "", [(lane, "gap")])
        for label, total in zip(self._labels, self._totals, strict=True) if last and not self._each else ():
            yield line(label, "", [(total, "strong")])

    def _marks(self, placed: _Placed) -> str:
        cell, width, _ = placed
        if not cell.whole:
            return "".join("^" if column in self._marked else " " for column in range(cell.start, cell.end))
        return " ^"[not self._marked.isdisjoint(range(cell.start, cell.end))].rjust(width)

    def _lanes(self, placed: list[_Placed]) -> list[str]:
        """Each note hangs from its gap's first column, in the first line that has the room."""
        lanes: list[str] = []
        at = 0
        for cell, width, _ in placed:
            if note := self._notes.get(cell.start):
                column = at + (width - 1) * (cell.whole and cell.end - cell.start == 1)
                fits = column + 1 + len(note) <= self._room + self._after + 2 or column < len(note)
                first, text = (column, f"└{note}") if fits else (column - len(note), f"{note}┘")
                k = next((k for k, lane in enumerate(lanes) if len(lane) < first), len(lanes))
                lanes[k : k + 1] = [(lanes[k] if k < len(lanes) else "").ljust(first) + text]
            at += width
        return lanes


def _signed(hundredths: int) -> str:
    return "+" * (hundredths >= 0) + spelled(hundredths)
