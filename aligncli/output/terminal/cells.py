"""Cuts an alignment into the cells that a view shows: single columns, stretches of them, and folds."""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from aligncli.numbers import show
from aligncli.output.page import text_width
from aligncli.output.rows import GappedRows, match_line, with_overhangs
from aligncli.output.terminal.symbols import shown
from aligncli.result.aligned import Aligned
from aligncli.result.path import INTRON, SAME, Run
from aligncli.sequences.text import symbols

ROLES = {"|": "identical", ":": "similar", ".": "different", " ": "gap", "?": "quiet"}
_FREE = "~"  # marks a column of overhang
_ALIKE = re.compile(r"(.)\1*")

# A run of more columns than the first number is folded, and the others stay at its start and end.
_FOLDED_WITH_COSTS, _FOLDED_WITHOUT = (30, 4, 2), (100, 20, 20)
_SHOWN_OF_AN_INTRON = 6  # letters at each end


class Sums:
    """Scores in hundredths. Each is the step between two rounded totals, so that any row of them adds up."""

    def __init__(self, price: Aligned, lead: int, trail: int) -> None:
        self.price = price
        totals = [0] * lead + list(accumulate(price.column_scores(), initial=0))
        self._totals = [*totals[:-1], *[price.score] * (trail + 1)]

    def between(self, start: int, end: int) -> int:
        return _hundredths(self._totals[end]) - _hundredths(self._totals[start])


def _hundredths(number: float) -> int:
    return 100 * number if isinstance(number, int) else round(round(100 * number, 5) + 1e-6)


def spelled(hundredths: int) -> str:
    return show(hundredths / 100) if hundredths % 100 else str(hundredths // 100)


class Cell(NamedTuple):
    """The columns [start, end). Unless it is `whole`, each has one character, and a line may end between them."""

    top: str
    mark: str
    bottom: str
    role: str
    start: int
    end: int
    whole: bool = True
    prices: tuple[int, ...] | None = None  # in hundredths, where they are not those of its columns

    def cut(self, count: int) -> tuple["Cell", "Cell"]:
        texts, middle = self[:3], self.start + count
        before, after = [text[:count] for text in texts], [text[count:] for text in texts]
        return (
            Cell(before[0], before[1], before[2], self.role, self.start, middle, False),
            Cell(after[0], after[1], after[2], self.role, middle, self.end, False),
        )


class Cells:
    """`context` is how many equal letters stay on each side of a fold. With `single`, each column is a cell."""

    def __init__(self, alignment: Aligned, priced: Sequence[Aligned], *, single: bool, context: int | None) -> None:
        self._alignment, self._context, self._text = alignment, context, alignment.scheme.is_text
        self._single, self._spaced = single or self._text, single
        self.rows = rows = with_overhangs(_masked(alignment) if self._text else alignment)
        self.sums = [Sums(price, rows.lead, rows.trail) for price in priced]
        self._marks = match_line(alignment, rows, _FREE, "?")
        self._top: Sequence[str] = _unmasked(rows.a, alignment.a.letters, rows.a_before) if self._text else rows.a
        self._bottom: Sequence[str] = _unmasked(rows.b, alignment.b.letters, rows.b_before) if self._text else rows.b

    def runs(self) -> Iterator[tuple[int, Run]]:
        """Those of the path, each with its first column."""
        runs = list(self._alignment.path.runs())
        return zip(accumulate((run.size for run in runs), initial=self.rows.lead), runs, strict=False)

    def __iter__(self) -> Iterator[Cell]:
        rows = self.rows
        yield from self._overhang(rows, 0, rows.lead)
        for start, run in self.runs():
            if run.kind == INTRON:
                yield from self._intron(start, run)
            elif run.is_gap:
                yield from self._gap(start, start + run.size)
            elif run.kind == SAME and self._context is not None:
                yield from self._equal(start, start + run.size, self._context)
            else:
                yield from self._plain(start, start + run.size)
        yield from self._overhang(rows, len(rows.a) - rows.trail, len(rows.a))

    def _plain(self, start: int, end: int) -> Iterator[Cell]:
        for alike in _ALIKE.finditer(self._marks, start, end):
            free, (first, stop) = alike[1] == _FREE, alike.span()
            role, mark = ROLES.get(alike[1], "quiet"), " " if free else alike[1]
            if self._single:
                for k in range(first, stop):
                    top, bottom = self._top[k], self._bottom[k]
                    if free:
                        top, bottom = (" ", bottom) if self.rows.a[k] == "-" else (top, " ")
                    yield Cell(top, mark, bottom, role, k, k + 1, prices=() if free else None)
            else:
                top, bottom = (row[first:stop].replace("-", " " if free else "-") for row in self.rows[:2])
                yield Cell(top, mark * (stop - first), bottom, role, first, stop, False)

    def _overhang(self, rows: GappedRows, start: int, end: int) -> Iterator[Cell]:
        for run in re.finditer("-+|[^-]+", rows.a[start:end]):
            yield from self._gap(start + run.start(), start + run.end())

    def _gap(self, start: int, end: int) -> Iterator[Cell]:
        longest, head, tail = _FOLDED_WITH_COSTS if self._spaced else _FOLDED_WITHOUT
        if end - start <= longest:
            yield from self._plain(start, end)
            return
        label, free = f"[{end - start - head - tail} more]", self._marks[start] == _FREE
        top, bottom = (label if row[start] != "-" else "- "[free] * len(label) for row in self.rows[:2])
        yield from self._plain(start, start + head)
        yield Cell(top, "", bottom, "quiet" if free else "gap", start + head, end - tail, prices=() if free else None)
        yield from self._plain(end - tail, end)

    def _equal(self, start: int, end: int, context: int) -> Iterator[Cell]:
        hidden = end - start - 2 * context
        label = f"[{hidden} equal]"
        if hidden * (1 + self._spaced) < len(label):
            yield from self._plain(start, end)
            return
        yield from self._plain(start, start + context)
        yield Cell(label, "", label, "quiet", start + context, end - context)
        yield from self._plain(end - context, end)

    def _intron(self, start: int, run: Run) -> Iterator[Cell]:
        """Its first letters, its length and its last letters, each over its part of the price."""
        letters, kept = self._alignment.a_letters[run.in_a], min(_SHOWN_OF_AN_INTRON, run.size // 2)
        parts = []
        for sums in self.sums:
            first = last = 0  # this model may price it as a deletion
            if run in sums.price.path.introns():
                signals = sums.price.intron_price(run)[1:]
                first, last = (_hundredths(-sums.price.scheme.sign * float(signal.cost)) for signal in signals)
            parts.append((first, sums.between(start, start + run.size) - first - last, last))
        tops = letters[:kept], f"[intron of {run.size}]", letters[run.size - kept :]
        edges = start, start + kept, start + run.size - kept, start + run.size
        arrow = ">" if self._alignment.splice_strand == "+" else "<"
        for k, top in enumerate(tops):
            prices = tuple(part[k] for part in parts)
            yield Cell(top, arrow * len(top), "." * len(top), "gap", edges[k], edges[k + 1], prices=prices)

    def prices(self, cell: Cell) -> tuple[int, ...]:
        """Under each model. An overhang has none."""
        return tuple(sums.between(cell.start, cell.end) for sums in self.sums) if cell.prices is None else cell.prices


def width_of(cell: Cell) -> int:
    return max(text_width(cell.top), text_width(cell.bottom), 1)


def _masked(alignment: Aligned) -> Aligned:
    """Text may hold `-` itself. In these rows it is always a gap."""
    a, b = (record._replace(letters="x" * len(record.letters)) for record in (alignment.a, alignment.b))
    return alignment._replace(a=a, b=b)


def _unmasked(row: str, letters: str, before: int) -> list[str]:
    own, places = symbols(letters), iter(range(before, before + len(row)))
    return [mask if mask == "-" else shown(own[next(places) % len(own)]) for mask in row]
