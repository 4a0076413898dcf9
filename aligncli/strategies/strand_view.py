"""One strand of a pair. It turns windows of the two records into problems, and solutions back into results."""

from typing import Any

from aligncli import _core
from aligncli.engines import executor
from aligncli.engines.problem import Goal, Problem, Solution
from aligncli.engines.workspace import Workspace
from aligncli.result.aligned import TRACED, UNTRACED, Aligned
from aligncli.result.window import Window, cut
from aligncli.sequences.alphabet import reverse_complement
from aligncli.sequences.record import Record
from aligncli.strategies import mirrors, tails

_TRACE = Goal()


class StrandView:
    def __init__(self, work: Workspace, a: Record, b: Record, strand: str) -> None:
        """`a` and `b` are as given. Raises `AlignError` if a region of the scheme lies outside them."""
        if circles := work.scheme.circles:
            work = work.varied(circles=frozenset(), circular=a.id in circles)
        self.work, self.scheme, self.strand, self._given = work, work.scheme, strand, a
        self.a, self.b = work.scheme.as_reference(a), b if strand == "+" else reverse_complement(b)
        self.whole = Window.of(work.scheme, a, b, strand)
        self.bans: _core.Bans | None = None  # the pairs of letters that earlier hits have taken
        if work.scheme.itself:
            self.bans = mirrors.trivial_pairs(len(a.letters), strand, circular=work.scheme.circular)

    def problem(self, window: Window, **changes: Any) -> Problem:
        """Return the problem of aligning this window, with these changes to the scheme."""
        work = self.work.varied(**changes) if changes else self.work
        if work.scheme.positional:
            work = work.under(work.scheme.at(window.origin(self.a, self.b, self.scheme.circular)))
        if bans := self.bans and self.bans.within(*window):
            work = work.banning(bans)
        a, recurs = self.a.letters, self.scheme.a_region or window.lengths[0] == 2 * len(self.a.letters) - 1
        part = self.work.cut if recurs else cut  # every read meets the same region, or the same circle written twice
        return Problem(work, part(a, window.a_start, window.a_end), cut(self.b.letters, window.b_start, window.b_end))

    def result(self, solution: Solution, window: Window, goal: Goal) -> Aligned:
        """Return the solution of a window's problem as an alignment of the two records."""
        score, path, engine, splice_strand, _ = solution
        scheme = next(each for each in self.scheme.by_splice_strand if each.splice_strand == splice_strand)
        own = window if scheme.has_windows or window.lengths != (len(self.a.letters), len(self.b.letters)) else None
        path, notes = window.to_whole(path) if own else path, TRACED if goal.trace else UNTRACED
        aligned = Aligned(score, self.strand, engine, self._given, self.b, path, scheme, None, notes, own)
        return aligned.renamed() if scheme.renames_pairs else aligned

    def solve(self, window: Window, goal: Goal = _TRACE, **changes: Any) -> Aligned | None:
        """Align a window. Returns None if a bound shows that its optimum is below the goal's cutoff."""
        solution = executor.solve(self.problem(window, **changes), goal)
        self.work.resources.check()
        return solution and self.result(solution, window, goal)

    @property
    def a_range(self) -> tuple[int, int]:
        """The range of A that is aligned, in the units of `along_a`."""
        return self.whole[:2]

    def along_a(self, start: int, end: int) -> Window:
        """Return the window that has only this range of A."""
        return self.whole.along_a(start, end)

    def range_in_a(self, found: Aligned) -> tuple[int, int]:
        """Return the range of A that a result covers, in the units of `along_a`."""
        return found.path.a_start, found.path.a_end

    def as_result(self, window: Window) -> Window:
        """Return a window as a result holds it: with A first, and in each side's own letters."""
        return window

    def diagonals(self, found: Aligned) -> list[tuple[int, int, int]]:
        """Return the runs of pairs that a result holds, as bans take them. Under --self, its mirror image's too."""
        runs = [(run.i, run.j, run.size) for run in found.path.runs() if not run.is_gap]
        return runs + mirrors.mirrored(runs, len(self.a.letters), self.strand) if self.scheme.itself else runs

    def reach(self) -> int | None:
        """Return the most rows that a local alignment can span if it scores above 0, where a limit is known."""
        return None

    def drop_tail(self, found: Aligned) -> bool:
        """If an outer exon of `found` is a poly-A tail, leave that tail out of `whole` from now on, and return True."""
        if window := tails.without_tail(found):
            self.whole = window.along_a(self.whole.a_start, self.whole.a_end)
        return window is not None
