"""An alignment's path through the dynamic-programming table, held as a CIGAR. Only this module parses one."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import compress, groupby
from typing import NamedTuple

from aligncli import _core

# The kinds of column. A deletion is a residue of A over a gap, and so is an intron.
SAME, DIFFERENT, DELETION, INSERTION, INTRON, WILD = "=XDINM"
FRAMESHIFT, FRAMESHIFT_WITH_RESIDUE = "FG"  # these occur only where DNA is translated
_A_ONLY = DELETION + INTRON

_RUN, _DIGITS = re.compile(r"(\d+)(\D)"), re.compile(r"\d+")
_GAP = re.compile(r"(\d+)[DIN]")
_IS_PAIR = bytes(chr(byte) in (SAME, DIFFERENT, WILD) for byte in range(256))

Cell = tuple[int, int]  # the numbers of residues of A and of B that are used up


class Run(NamedTuple):
    """Consecutive columns of one kind, after `i` residues of A and `j` of B."""

    kind: str
    size: int
    i: int
    j: int

    @property
    def is_gap(self) -> bool:
        return self.kind in (DELETION, INSERTION, INTRON)

    @property
    def in_a(self) -> slice:
        return slice(self.i, self.i + self.size * (self.kind != INSERTION))

    @property
    def in_b(self) -> slice:
        return slice(self.j, self.j + self.size * (self.kind not in _A_ONLY))


class Tally(NamedTuple):
    identities: int
    mismatches: int
    gap_opens: int
    gap_columns: int

    @property
    def length(self) -> int:
        return self.identities + self.mismatches + self.gap_columns


class Path(NamedTuple):
    """An alignment of a[a_start:a_end] and b[b_start:b_end], with its score in the engine's units."""

    score: int
    a_start: int = 0
    a_end: int = 0
    b_start: int = 0
    b_end: int = 0
    cigar: str = ""

    @classmethod
    def of_columns(cls, score: int, start: Cell, kinds: Iterable[str]) -> "Path":
        columns = "".join(kinds)
        cigar = "".join(f"{sum(1 for _ in run)}{kind}" for kind, run in groupby(columns))
        (i, j), length = start, len(columns)
        return cls(
            score, i, i + length - columns.count(INSERTION), j, j + length - sum(map(columns.count, _A_ONLY)), cigar
        )

    @property
    def printed_cigar(self) -> str:
        return self.cigar or "*"

    def clipped_cigar(self, b_length: int, clip: str = "S") -> str:
        """Return the CIGAR for SAM, in which the residues of B outside the alignment are clipped."""
        before, after = self.b_start, b_length - self.b_end
        return f"{f'{before}{clip}' if before else ''}{self.cigar}{f'{after}{clip}' if after else ''}"

    def outline(self) -> "Path":
        """Return a path with the same ends and at most one gap, and with `M` for its pairs."""
        surplus = (self.a_end - self.a_start) - (self.b_end - self.b_start)
        gap = f"{abs(surplus)}{DELETION if surplus > 0 else INSERTION}" if surplus else ""
        return self._replace(cigar=f"{min(self.a_end - self.a_start, self.b_end - self.b_start)}M{gap}")

    def tally(self) -> Tally:
        return tuple.__new__(Tally, _core.tally(self.cigar))

    def moved(self, i: int, j: int) -> "Path":
        if not (i or j):
            return self
        return Path(self.score, self.a_start + i, self.a_end + i, self.b_start + j, self.b_end + j, self.cigar)

    def joined(self, kinds: str, later: "Path") -> "Path":
        """Go on through columns of these kinds, and then through a later path. The result has no score."""
        between = Path.of_columns(0, (0, 0), kinds).cigar
        return Path(0, self.a_start, later.a_end, self.b_start, later.b_end, self.cigar + between + later.cigar)

    def size(self) -> int:
        """Count the columns, those of introns included."""
        return sum(map(int, _DIGITS.findall(self.cigar)))

    def has_pairs(self) -> bool:
        return any(kind in self.cigar for kind in (SAME, DIFFERENT, WILD))

    def wildcards(self) -> int:
        return sum(run.size for run in self.runs() if run.kind == WILD) if WILD in self.cigar else 0

    def part(self, first: int, last: int) -> "Path":
        """Return the columns from `first` up to `last`, counted from 0. The part has no score."""
        kept, column = [], 0
        for kind, size, i, j in self.runs():
            skipped = max(first - column, 0)
            if (inside := min(last - column, size) - skipped) > 0:
                kept.append(Run(kind, inside, i + skipped * (kind != INSERTION), j + skipped * (kind not in _A_ONLY)))
            if (column := column + size) >= last:
                break
        return _of_runs(kept) if kept else Path(0, self.a_start, self.a_start, self.b_start, self.b_start)

    def between(self, start: Cell, end: Cell) -> "Path":
        """Return the part from one of its cells to another."""
        return self.part(self._columns_before(*start), self._columns_before(*end))

    def _columns_before(self, i: int, j: int) -> int:
        """Count the columns that it takes to use up `i` residues of A and `j` of B."""
        count = 0
        for run in self.runs():
            if run.in_a.stop >= i and run.in_b.stop >= j:
                return count + max(i - run.i, j - run.j, 0)
            count += run.size
        return count

    def sizes(self) -> list[tuple[str, int]]:
        """Return the kind and the size of each run."""
        return [(kind, int(digits)) for digits, kind in _RUN.findall(self.cigar)]

    def runs(self) -> Iterator[Run]:
        i, j = self.a_start, self.b_start
        for digits, kind in _RUN.findall(self.cigar):
            size = int(digits)
            yield tuple.__new__(Run, (kind, size, i, j))
            if kind != INSERTION:
                i += size
            if kind not in _A_ONLY:
                j += size

    def rows(self, a: str, b: str) -> tuple[str, str]:
        """Return the aligned residues of each sequence, with a `-` in each column where it has none."""
        tops, bottoms, a_done, b_done = [], [], self.a_start, self.b_start
        for kind, size, i, j in self.runs():
            if kind == INSERTION:
                tops += [a[a_done:i], "-" * size]
                a_done = i
            elif kind in _A_ONLY:
                bottoms += [b[b_done:j], "-" * size]
                b_done = j
        return "".join(tops) + a[a_done : self.a_end], "".join(bottoms) + b[b_done : self.b_end]

    def listed(self) -> "Path":
        """Return an equal path that keeps its runs, for a reader that goes through them many times."""
        return _ListedPath(*self)

    def with_introns(self, is_intron: Callable[[int, int, int], bool]) -> "Path":
        """Label each run of A's residues over a gap as an intron if `is_intron(size, i, j)`, and else as a deletion."""
        runs = (
            (size, kind if kind not in _A_ONLY else INTRON if is_intron(size, i, j) else DELETION)
            for kind, size, i, j in self.runs()
        )
        return self._replace(cigar="".join(f"{size}{kind}" for size, kind in runs))

    def introns(self) -> list[Run]:
        return [run for run in self.runs() if run.kind == INTRON] if INTRON in self.cigar else []

    def exons(self) -> Iterator["Path"]:
        """Yield the parts between the introns. They have no score."""
        groups = groupby(self.runs(), lambda run: run.kind == INTRON)
        return (_of_runs(list(runs)) for is_intron, runs in groups if not is_intron)

    def columns(self) -> str:
        """Return the CIGAR with one character for each column."""
        return "".join(kind * int(digits) for digits, kind in _RUN.findall(self.cigar))

    def pairs(self, a: str, b: str) -> tuple[str, str, str]:
        """Return the columns that have no gap, as their kinds, their residues of A and their residues of B."""
        columns = self.columns()
        of_a, of_b = columns.replace(INSERTION, ""), columns.replace(DELETION, "").replace(INTRON, "")
        return (
            of_b.replace(INSERTION, ""),
            "".join(compress(a[self.a_start : self.a_end], of_a.encode().translate(_IS_PAIR))),
            "".join(compress(b[self.b_start : self.b_end], of_b.encode().translate(_IS_PAIR))),
        )

    def at_pairs(self, by_column: Iterable[float]) -> list[float]:
        """Return those of the columns' values that belong to columns with no gap."""
        return list(compress(by_column, self.columns().encode().translate(_IS_PAIR)))

    def gap_sizes(self) -> list[int]:
        return list(map(int, _GAP.findall(self.cigar)))

    def cells(self) -> Iterator[Cell]:
        """Yield the cell at which the path starts, and then the cell after each column."""
        i, j = self.a_start, self.b_start
        yield i, j
        for kind in self.columns():
            i, j = i + (kind != INSERTION), j + (kind not in _A_ONLY)
            yield i, j

    def corners(self) -> list[Cell]:
        """Return the cells at which the path starts, turns and ends. An empty path has none."""
        turns = [next(runs)[2:] for _, runs in groupby(self.runs(), lambda run: run.is_gap and run.kind)]
        return [*turns, (self.a_end, self.b_end)] if turns else []


class _ListedPath(Path):
    @cached_property
    def _runs(self) -> list[Run]:
        return list(super().runs())

    def runs(self) -> Iterator[Run]:
        return iter(self._runs)


def _of_runs(runs: list[Run]) -> Path:
    cigar = "".join(f"{run.size}{run.kind}" for run in runs)
    return Path(0, runs[0].i, runs[-1].in_a.stop, runs[0].j, runs[-1].in_b.stop, cigar)
