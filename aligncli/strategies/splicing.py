"""Finds the best of B's strands and A's splice strands, where a gap's place matters."""

from collections.abc import Sequence

from aligncli import _core
from aligncli.engines import introns, memory
from aligncli.engines.solver import Solution, Solver
from aligncli.result import pricing
from aligncli.result.path import Path
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.text import Codes
from aligncli.strategies.strands import solve_strands

_CHANCE_PAIRS = 48  # unrelated sequences seldom score as much as so many matches
_SIGNAL_BYTES = 16  # for each letter of A and each splice strand


def solve_placed(solver: Solver, pairs: Sequence[tuple[Codes, Codes]], trace: bool) -> tuple[int, Scheme, Solution]:
    """There is a pair for each strand of B. The likeliest comes first, and its score may dismiss the other."""
    scheme, lengths = solver.scheme, (len(pairs[0][0]), len(pairs[0][1]))
    plan = solver.plan(*lengths)
    if plan.pruned and introns.bounds_introns(solver.models(*lengths).costs):
        with solver.guarded(*lengths):
            try:
                return _Strands(solver, bytes(pairs[0][0]), [bytes(b) for _, b in pairs], trace).best()
            except _core.MemoryLimit as limit:  # a thin table may take less whole
                if plan.forced or memory.whole_lattice(*lengths) > solver.job().memory:
                    raise _core.MemoryLimit(limit.args[0], memory.whole_lattice(*lengths)) from None
    found: dict[tuple[int, int], Solution] = {}

    def solve(k: int) -> Solution:
        solutions = [solver.under(variant).solve(*pairs[k], trace) for variant in scheme.by_splice_strand]
        found.update({(k, s): solution for s, solution in enumerate(solutions)})
        return max(solutions, key=lambda solution: scheme.sign * solution.score)

    solve_strands(solver, pairs, None, solve)
    k, s = min(found)
    for other in sorted(found):
        k, s = other if scheme.beats(found[other].score, found[k, s].score) else (k, s)
    return k, scheme.by_splice_strand[s], found[k, s]._replace(visited=sum(each.visited for each in found.values()))


class _Strands:
    """The same under the bound for introns. A combination is a strand of B and a splice strand, by their numbers."""

    def __init__(self, solver: Solver, a: bytes, reads: Sequence[bytes], trace: bool) -> None:
        self._solver, self._a, self._reads, self._trace = solver, a, reads, trace
        self._schemes = solver.scheme.by_splice_strand
        self._models = [solver.under(scheme).pair_models(a, reads[0]) for scheme in self._schemes]
        self._job = solver.job().without(_SIGNAL_BYTES * len(a) * len(self._models))
        self._best: tuple[tuple[int, int], introns.Optimum] | None = None
        self._visited = 0.0

    def best(self) -> tuple[int, Scheme, Solution]:
        solver, a, reads = self._solver, self._a, self._reads
        introns.announce(self._models[0], a, reads[0])
        for k in sorted(range(len(reads)), key=lambda k: -_core.shared_words(a, reads[k])):
            if not (self._best and self._dismissed(k)):
                self._solve(k)
        assert self._best
        (k, s), (score, _, traced) = self._best
        costs, b = self._models[s].costs, reads[k]
        costs.check(score)
        path = pricing.with_introns(Path(*traced.describe(a, b)), costs) if traced else Path(score)
        engine = solver.plan(len(a), len(b)).name(solver.resources.simd)
        return k, self._schemes[s], Solution(solver.scheme.sign * costs.value(score, a, b), path, engine, self._visited)

    def _dismissed(self, k: int) -> bool:
        """On every splice strand at once. If it can, by the first letters of B, were all the others to match."""
        a, b, models, floor = self._a, self._reads[k], self._models, self._floor((k, 0))
        gain = max(1, *map(max, models[0].costs.matrix))
        rest = max(floor // gain - _CHANCE_PAIRS, 0) if models[0].ends.local else 0
        if rest > len(b) // 8 and introns.upper_bound(models, a, b[:-rest], self._job).upper + gain * rest < floor:
            return True
        return len(models) > 1 and introns.upper_bound(models, a, b, self._job).upper < floor

    def _solve(self, k: int) -> None:
        """Each splice strand, the one with the higher bound first."""
        a, b = self._a, self._reads[k]
        waiting: dict[int, _core.SpliceBound] = {}

        def job() -> _core.Job:
            return self._job.without(sum(bound.bytes for bound in waiting.values()))

        for s, models in enumerate(self._models):
            waiting[s] = introns.upper_bound([models], a, b, job())
        while waiting:
            s = max(waiting, key=lambda s: waiting[s].upper)
            descent = introns.Descent(self._models[s], waiting.pop(s), a, b, job())
            if optimum := descent.optimum(self._floor((k, s)), trace=self._trace):
                self._best = (k, s), optimum
            self._visited += descent.visited

    def _floor(self, combination: tuple[int, int]) -> int:
        """The score with which it would take the lead. Of two that tie, the earlier wins."""
        if not self._best:
            return _core.UNREACHABLE
        (k, _), score = self._best[0], self._best[1].score
        costs = self._models[0].costs
        for code, cost in enumerate(costs.b_letters or costs.letters):  # a table's scores leave these out
            score += cost and cost * (self._reads[combination[0]].count(code) - self._reads[k].count(code))
        tied = introns.TIED_STEPS * costs.tolerance
        return score - tied if combination < self._best[0] else score + tied + 1
