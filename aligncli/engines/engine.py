"""Aligns two records: on each strand, and by the read's pieces where those serve."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from aligncli import _core
from aligncli.engines.plan import SEEDED, seeding_work
from aligncli.engines.reads import Attempt, fit_strands, floor_of, margin_for
from aligncli.engines.solver import Solution, Solver
from aligncli.errors import AlignError, MemoryShortage
from aligncli.result.aligned import TRACED, UNTRACED, Aligned
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.alphabet import reverse_complement
from aligncli.sequences.record import Record
from aligncli.strategies import tails
from aligncli.strategies.splicing import solve_placed
from aligncli.strategies.strands import solve_strands

_LAST_RESORT = 20  # times the usual work, for a read that no other engine has the memory for


class Outcome(NamedTuple):
    aligned: Aligned
    visited: float  # cells of the table


class Probe(NamedTuple):
    settled: bool  # no other engine is needed
    merit: Fraction | None  # of an alignment that was found


class Engine(Solver):
    def align(self, a: Record, b: Record, *, trace: bool = True) -> Outcome:
        """On the better strand. Without `trace`, only the score and the strand have a meaning."""
        outcome = self.align_unless_below(None, a, b, trace=trace)
        assert outcome
        return outcome

    def align_unless_below(self, merit: Fraction | None, a: Record, b: Record, *, trace: bool) -> Outcome | None:
        """None if it is quickly proved that the pair falls short of this merit. A result may fall short too."""
        engine, scored = self.for_reference(a), self.scheme.as_reference(a)
        if self.scheme.introns and tails.may_have_tail(b.letters):
            outcome = engine._without_tails(merit, scored, b, trace)
        else:
            outcome = engine.optimum(merit, scored, b, trace=trace)
        return outcome._replace(aligned=outcome.aligned._replace(a=a)) if outcome and scored is not a else outcome

    def for_reference(self, a: Record) -> "Engine":
        """Return the engine for one reference, where only some are circles."""
        circles = self.scheme.circles
        return self.varied(circles=frozenset(), circular=a.id in circles) if circles else self

    def optimum(self, merit: Fraction | None, a: Record, b: Record, *, trace: bool) -> Outcome | None:
        """Like `align_unless_below`, but a poly-A tail is aligned as any other bases are."""
        if self.scheme.has_windows:
            return self._in_windows(merit, a, b, trace)
        scheme, reads = self.scheme, self._strands(b)
        if scheme.placing:
            k, scheme, found = solve_placed(
                self, [scheme.encode_pair(a.letters, read.letters) for read in reads], trace
            )
            return _outcome(found, scheme, k, a, reads[k], trace)
        solutions: Sequence[Solution | None]
        if work := self._seeding_work(a, b):
            solutions = self._fit(a, reads, merit, work, trace)
        else:
            pairs = [scheme.encode_pair(a.letters, read.letters) for read in reads]
            solutions = solve_strands(self, pairs, merit, lambda k: self.solve(*pairs[k], trace))
        best, k = solutions[0], 0
        if len(solutions) > 1 and (other := solutions[1]) and (not best or scheme.beats(other.score, best.score)):
            best, k = other, 1
        return best and _outcome(best, scheme, k, a, reads[k], trace)

    def probe(self, a: Record, b: Record, merit: Fraction | None) -> Probe:
        """What the read's pieces alone tell of a pair, which need not reach this merit."""
        if not (work := self._seeding_work(a, b)):
            return Probe(False, None)
        attempts = self._attempt(self.scheme.as_reference(a), self._strands(b), merit, work)
        unit = self.models(len(a.letters), len(b.letters)).costs.unit
        merits = [Fraction(attempt.path.score, unit) for attempt in attempts if attempt.path]
        return Probe(all(attempt.settled for attempt in attempts), max(merits, default=None))

    def may_seed(self, a_length: int, b_length: int) -> bool:
        return bool(seeding_work(self.scheme, a_length, b_length, self._name, self.resources.simd))

    def _without_tails(self, merit: Fraction | None, a: Record, b: Record, trace: bool) -> Outcome | None:
        """While an outer exon of the optimum is a poly-A tail, align again without that tail."""
        from aligncli.strategies.circles import best_window
        from aligncli.strategies.strand_view import StrandView

        if not (outcome := self.optimum(merit, a, b, trace=True)):
            return None
        found, visited = outcome
        view = StrandView(self, a, b, found.strand)
        while view.drop_tail(found):
            again = best_window(view)
            assert again
            found = again
        return Outcome(found if trace else found.noted(UNTRACED), visited + view.visited)

    def _in_windows(self, merit: Fraction | None, a: Record, b: Record, trace: bool) -> Outcome | None:
        from aligncli.strategies.circles import best_window
        from aligncli.strategies.strand_view import StrandView

        views = [StrandView(self, a, b, strand) for strand in self.scheme.strands]
        if len(views) > 1:  # the score of the right strand soon dismisses the other
            encode = self.scheme.encode
            views.sort(
                key=lambda each: -_core.shared_words(*(encode(part.letters) for part in each.whole.parts(a, each.b)))
            )
        results = []
        for view in views:
            if found := best_window(view, trace=trace, floor=merit):
                results.append(found)
                reached = Fraction(found.merit) - Fraction(1, 10**6)
                merit = reached if merit is None else max(merit, reached)
        best = min(results, key=lambda each: (-each.merit, each.strand), default=None)
        return best and Outcome(best, sum(view.visited for view in views))

    def _strands(self, b: Record) -> list[Record]:
        return [b if strand == "+" else reverse_complement(b) for strand in self.scheme.strands]

    def _seeding_work(self, a: Record, b: Record) -> float:
        return seeding_work(self.scheme, len(a.letters), len(b.letters), self._name, self.resources.simd)

    def _margin(self, read: Record) -> int:
        """Return the number of blanks at each end of A, with which a fit stands for a semiglobal alignment."""
        return margin_for(len(read.letters)) if self.scheme.ends.b_start else 0

    def _attempt(self, a: Record, reads: list[Record], merit: Fraction | None, work: float) -> list[Attempt]:
        lengths = len(a.letters), len(reads[0].letters)
        unit, margin = self.models(*lengths).costs.unit, self._margin(reads[0])
        try:
            models = self.models(lengths[0] + 2 * margin, lengths[1])
        except AlignError:  # a cost may have no value beyond the length of A
            models = None
        if not models or models.costs.unit != unit:
            return [Attempt(False, None, 0.0)] * len(reads)
        with self.guarded(*lengths):
            reference = self._references.get(a.letters, margin, len(reads), self.resources.memory)
            codes = [self.scheme.encode(read.letters) for read in reads]
            return fit_strands(models, reference, codes, floor_of(merit, models), work, self.job())

    def _fit(
        self, a: Record, reads: list[Record], merit: Fraction | None, work: float, trace: bool
    ) -> Sequence[Solution | None]:
        """By the read's pieces, and by the usual plan on a strand that those do not settle."""
        costs = self.models(len(a.letters), len(reads[0].letters)).costs

        def finish(attempts: list[Attempt]) -> list[Solution | None]:
            solutions = [
                path and Solution(self.scheme.sign * costs.unscaled(path.score), path, SEEDED, visited)
                for _, path, visited in attempts
            ]
            if unsettled := [k for k, attempt in enumerate(attempts) if not attempt.settled]:
                codes = self._references.get(a.letters, self._margin(reads[0]), 0, self.resources.memory).codes
                pairs = [(codes, self.scheme.encode(reads[k].letters)) for k in unsettled]
                reached = [Fraction(attempt.path.score, costs.unit) for attempt in attempts if attempt.path]
                rest = solve_strands(self, pairs, max(reached, default=merit), lambda k: self.solve(*pairs[k], trace))
                for k, solution in zip(unsettled, rest, strict=True):
                    solutions[k] = solution
            return solutions

        try:
            return finish(self._attempt(a, reads, merit, work))
        except MemoryShortage:
            attempts = self._attempt(a, reads, merit, _LAST_RESORT * work)
        if all(attempt.settled for attempt in attempts):
            return finish(attempts)
        self._references.clear()
        return [self.solve(*self.scheme.encode_pair(a.letters, read.letters), trace) for read in reads]


def _outcome(found: Solution, scheme: Scheme, strand: int, a: Record, read: Record, trace: bool) -> Outcome:
    notes = TRACED if trace else UNTRACED
    aligned = Aligned(found.score, scheme.strands[strand], found.engine, a, read, found.path, scheme, None, notes)
    return Outcome(aligned.renamed() if scheme.renames_pairs else aligned, found.visited)
