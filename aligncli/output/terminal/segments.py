"""Cutting an alignment into segments for display: single columns, stretches of columns, and folded runs."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

from aligncli.numbers import Number, show
from aligncli.output.rows import GappedRows, match_line, positions, with_overhangs
from aligncli.output.terminal.confidence import digits
from aligncli.output.terminal.symbols import symbol_label
from aligncli.result.aligned import Aligned
from aligncli.result.path import INTRON, SAME, Run
from aligncli.sequences.text import symbols

FREE = "~"  # marks a column of overhang
BROKEN = "!"  # marks a frameshift or a stop codon
ROLES = {"|": "identical", ":": "similar", ".": "different", " ": "gap", "?": "quiet", FREE: "quiet", BROKEN: "broken"}

# The longest gap that is shown in full, and how many columns of a longer one stay visible at its start and its end.
_FOLDED_WITH_COSTS, _FOLDED_WITHOUT = (30, 4, 2), (100, 20, 20)
SHOWN_OF_AN_INTRON = 6  # bases at each end
_SUMMED = 64  # columns between two of the totals that are kept


class RunningScore:
    """The scores of stretches of columns, in hundredths. They are differences of rounded totals, so they add up."""

    def __init__(self, scores: list[Number], total: Number, lead: int = 0) -> None:
        self._scores, self._total, self._lead = scores, total, lead
        sums = (sum(self._scores[k : k + _SUMMED]) for k in range(0, len(self._scores), _SUMMED))
        self._totals = list(accumulate(sums, initial=0))
        self._last = 0, 0  # a column and the total before it, since one stretch mostly follows another

    def between(self, start: int, end: int) -> int:
        before = self._last[1] if start == self._last[0] else self._before(start - self._lead)
        self._last = end, self._before(end - self._lead)
        return self._last[1] - before

    def each(self, edges: list[int]) -> list[int]:
        """Return the score between each of these columns and the next, which pays if there are many."""
        inner = list(map(_hundredths, accumulate(self._scores, initial=0)))
        inner[-1], lead, last = _hundredths(self._total), self._lead, len(self._scores)
        totals = [0 if edge < lead else inner[edge - lead if edge - lead < last else last] for edge in edges]
        return [after - before for before, after in pairwise(totals)]

    def _before(self, column: int) -> int:
        if not 0 <= column < len(self._scores):
            return _hundredths(self._total) * (column >= 0)
        return _hundredths(self._totals[column // _SUMMED] + sum(self._scores[column - column % _SUMMED : column]))


def _hundredths(number: float) -> int:
    return 100 * number if isinstance(number, int) else round(round(100 * number, 5) + 1e-6)


@lru_cache(maxsize=1024)
def show_hundredths(hundredths: int) -> str:
    return show(hundredths / 100) if hundredths % 100 else str(hundredths // 100)


class _Fold(NamedTuple):
    """What is shown in place of the columns [start, end)."""

    top: str
    mark: str
    bottom: str
    role: str
    start: int
    end: int
    prices: tuple[int, ...] = ()  # scores in hundredths, if they are not the sums of the columns' scores


class Segments:
    """The segments of an alignment. A fold keeps `context` matches on each side. `single` makes one per column.

    Each list has an item for each segment. Unless a segment is `atomic`, each of its columns takes one character and
    has a key of ROLES of its own, and a line may break within it.
    """

    numbered, mark_row = (0, 2), 1  # the indexes in `texts` of the rows of A and B, and of the match line

    def __init__(self, alignment: Aligned, priced: Sequence[Aligned], *, single: bool, context: int | None) -> None:
        self._alignment, self._context, self._text = alignment, context, alignment.scheme.is_text
        self._single, self._spaced = single or self._text, single
        self.rows = rows = with_overhangs(_masked(alignment) if self._text else alignment)
        self.scores = [RunningScore(price.column_scores(), price.score, rows.lead) for price in priced]
        self._priced, self._before = priced, {0: (rows.a_before, rows.b_before)}
        self._roles = match_line(alignment, rows, FREE, "?")
        self._marks = self._roles.replace(FREE, " ")
        self._top: Sequence[str] = _blank_in_overhangs(rows.a, rows)
        self._bottom: Sequence[str] = _blank_in_overhangs(rows.b, rows)
        if self._text:
            self._top = _unmasked(self._top, alignment.a.letters, rows.a_before)
            self._bottom = _unmasked(self._bottom, alignment.b.letters, rows.b_before)
        self.tops: list[str] = []
        self.marks: list[str] = []
        self.bottoms: list[str] = []
        self.texts = [self.tops, self.marks, self.bottoms]
        self.roles: list[str] = []
        self.atomic: list[bool] = []
        self.edges = [0]  # the first column of each, and the end of the last
        self._given: dict[int, tuple[int, ...]] = {}
        for fold in self._folds():
            self._add_columns(fold.start)
            if fold.prices:
                self._given[len(self.tops)] = fold.prices
            self._add(fold.top, fold.mark, fold.bottom, fold.role, fold.end, atomic=True)
        self._add_columns(len(rows.a))
        if confidence := alignment.notes.confidence:  # a fold shows the least of its columns
            tenths = " " * rows.lead + digits(confidence) + " " * rows.trail
            parts = zip((tenths[start:end] for start, end in pairwise(self.edges)), self.atomic, strict=True)
            self.texts.append([min(part, default="") if atomic else part for part, atomic in parts])

    def prices(self, model: int) -> list[str]:
        """Return each segment's score under one of the gap models. An overhang has none."""
        scores = self.scores[model].each(self.edges)
        for k, prices in self._given.items():
            scores[k] = prices[model]
        return ["" if role == FREE else show_hundredths(x) for x, role in zip(scores, self.roles, strict=True)]

    def ranges(self, start: int, end: int) -> list[tuple[int, int]]:
        """Return the first and the last position of these columns in A, and in B. Ask from left to right."""
        (a_before, b_before), alignment = self._before[start], self._alignment
        a, b = (end - start - row.count("-", start, end) for row in self.rows[:2])
        self._before[end] = a_before + a, b_before + b
        return [positions(alignment, "a", a_before, a), positions(alignment, "b", b_before, b)]

    def a_before(self, start: int, end: int) -> int:
        """Count the letters of A that precede these columns."""
        return self._before[start][0]

    def notes(self) -> dict[int, str]:
        """Map each gap's first column to its length and score, unless the columns' scores make them plain."""
        notes = {}
        for start, run in self._runs() if self.scores else ():
            if run.is_gap and not (self._spaced and run.kind == INTRON):
                prices = [scores.between(start, start + run.size) for scores in self.scores]
                if not self._spaced or run.size > 2 or (run.size == 2 and any(price % 100 for price in prices)):
                    notes[start] = f"{run.size} for {' / '.join(map(show_hundredths, prices))}"
        return notes

    def _runs(self) -> Iterator[tuple[int, Run]]:
        """Yield the first column of each run of the path, and the run."""
        runs = list(self._alignment.path.runs())
        return zip(accumulate([run.size for run in runs], initial=self.rows.lead), runs, strict=False)

    def _add(self, top: str, mark: str, bottom: str, roles: str, end: int, *, atomic: bool) -> None:
        self.tops.append(top)
        self.marks.append(mark)
        self.bottoms.append(bottom)
        self.roles.append(roles)
        self.atomic.append(atomic)
        self.edges.append(end)

    def _add_columns(self, end: int) -> None:
        part = slice(start := self.edges[-1], end)
        top, marks, bottom, roles = self._top[part], self._marks[part], self._bottom[part], self._roles[part]
        if self._single:
            self.tops += top
            self.marks += marks
            self.bottoms += bottom
            self.roles += roles
            self.atomic += [True] * (end - start)
            self.edges += range(start + 1, end + 1)
        elif start < end:
            self._add(str(top), marks, str(bottom), roles, end, atomic=False)

    def _folds(self) -> Iterator[_Fold]:
        rows, context = self.rows, self._context
        yield from self._overhang(0, rows.lead)
        for start, run in self._runs():
            kind, size, _, _ = run
            if kind == INTRON:
                yield from self._intron(start, run)
            elif kind == SAME and context is not None and (hidden := size - 2 * context) > 0:
                label = f"[{hidden} equal]"
                if hidden * (1 + self._spaced) >= len(label):
                    yield _Fold(label, "", label, "?", start + context, start + size - context)
            elif size > _FOLDED_WITH_COSTS[0] and run.is_gap:
                yield from self._gap(start, start + size)
        yield from self._overhang(len(rows.a) - rows.trail, len(rows.a))

    def _overhang(self, start: int, end: int) -> Iterator[_Fold]:
        for run in re.finditer("-+|[^-]+", self.rows.a[start:end]):
            yield from self._gap(start + run.start(), start + run.end())

    def _gap(self, start: int, end: int) -> Iterator[_Fold]:
        longest, head, tail = _FOLDED_WITH_COSTS if self._spaced else _FOLDED_WITHOUT
        if end - start > longest:
            label, free = f"[{end - start - head - tail} more]", self._roles[start] == FREE
            top, bottom = (label if row[start] != "-" else "- "[free] * len(label) for row in self.rows[:2])
            yield _Fold(top, "", bottom, self._roles[start], start + head, end - tail)

    def _intron(self, start: int, run: Run) -> Iterator[_Fold]:
        """Yield three segments, each with its part of the score: an intron's first bases, length and last bases."""
        letters, kept = self._alignment.a_letters[run.in_a], min(SHOWN_OF_AN_INTRON, run.size // 2)
        parts = []
        for price, scores in zip(self._priced, self.scores, strict=True):
            first = last = 0  # these stay 0 if this model scores the intron as a deletion
            if run in price.path.introns():
                signals = price.intron_price(run)[1:]
                first, last = (_hundredths(-price.scheme.sign * float(signal.cost)) for signal in signals)
            parts.append((first, scores.between(start, start + run.size) - first - last, last))
        tops = letters[:kept], f"[intron of {run.size}]", letters[run.size - kept :]
        edges = start, start + kept, start + run.size - kept, start + run.size
        arrow = ">" if self._alignment.splice_strand == "+" else "<"
        for k, top in enumerate(tops):
            prices = tuple(part[k] for part in parts)
            yield _Fold(top, arrow * len(top), "." * len(top), " ", edges[k], edges[k + 1], prices=prices)


def _masked(alignment: Aligned) -> Aligned:
    """Replace every symbol by `x`, since text may contain `-`, which in a gapped row must mean a gap."""
    a, b = (record._replace(letters="x" * len(record.letters)) for record in (alignment.a, alignment.b))
    return alignment._replace(a=a, b=b)


def _blank_in_overhangs(row: str, rows: GappedRows) -> str:
    end = len(row) - rows.trail
    return row[: rows.lead].replace("-", " ") + row[rows.lead : end] + row[end:].replace("-", " ")


def _unmasked(row: Sequence[str], letters: str, before: int) -> list[str]:
    own, places = symbols(letters), iter(range(before, before + len(row)))
    return [symbol_label(own[next(places) % len(own)]) if mask == "x" else mask for mask in row]
