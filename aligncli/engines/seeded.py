"""Places a short read in a long reference by exact k-mer seeds, and visits only the cells around them.

The planner tries it first where the ends of A are free and A is far longer than B. It gives up once it has used a
part of the time that the next engine would take. docs/methods/reads.md says why its result is exact.
"""

from fractions import Fraction

from aligncli.engines import estimates
from aligncli.engines.problem import BelowCutoff, Engine, GaveUp, Goal, Outcome, Problem, Task
from aligncli.errors import AlignError
from aligncli.result.path import Path

_LONG_REFERENCE, _LONG_REFERENCE_UNLESS_AFFINE = 1 << 17, 1 << 14  # letters
_LEAST_RATIO = 16  # of a reference's length to a read's
_SHARE = 0.08  # of the time that the next engine would take
_SHORT_READ = 1000  # letters. A shorter read gets as much time, since the next engine can prune little of its table
_LEAST_SECONDS = 3e-3  # which is enough to sweep the surroundings of one place
_LEAST_MARGIN = 1024  # letters


class Seeded(Engine):
    name, screens = "seeded", True
    _by_seeds = True

    def __init__(self, patience: int = 1) -> None:
        """`patience` multiplies the time after which it gives up."""
        self._patience = patience

    def refusal(self, task: Task) -> str | None:
        shortest = _LONG_REFERENCE if task.costs.pieces else _LONG_REFERENCE_UNLESS_AFFINE
        if task.rows < max(shortest, _LEAST_RATIO * task.columns):
            return "the reference is short"
        if task.every or task.banned or task.costs.ends.mode not in ("fit", "semiglobal", "local"):
            return "it finds the one best place for B"
        return None if task.costs.by_length_alone else "more than a gap's length matters"

    def seconds(self, task: Task) -> float:
        return _SHARE * estimates.gotoh_seconds(task.rows * task.columns, 1, 1, task.simd)

    def run(self, problem: Problem, goal: Goal) -> Outcome:
        work, (rows, columns) = problem.work, problem.lengths
        # Blanks at both ends of A let a fit stand for a semiglobal alignment.
        local = work.scheme.ends.local
        margin = _margin_for(columns) if work.scheme.ends.b_start and not local else 0
        try:
            models = work.models(rows + 2 * margin, columns)
        except AlignError:  # a cost may have no value beyond the length of A
            return GaveUp()
        if models.costs.unit != problem.models.costs.unit:
            return GaveUp()
        reference, read = work.references.get(problem.a, margin, work.resources.memory), work.scheme.encode(problem.b)
        unseeded = estimates.read_seconds(rows * max(columns, _SHORT_READ), models.profile.pieces, models.simd)
        seconds = self._patience * max(_SHARE * unseeded, _LEAST_SECONDS)
        request = local, self._by_seeds, problem.least_score(goal.cutoff), 1e9 * seconds
        settled, fields, cells = models.fitting.fit(reference, read, *request, work.job())
        problem.count(cells)
        if not fields:
            return BelowCutoff() if settled else GaveUp()
        path = Path(*fields).moved(-margin, 0)
        if margin and not 0 < path.a_start <= path.a_end < rows:
            return GaveUp()  # the read hangs over an end of A, or may tie with one that does
        return problem.solved(path, self.name) if settled else GaveUp(Fraction(path.score, models.costs.unit))


class Swept(Seeded):
    """Sweeps the whole reference for a read that its seeds leave open. It waits until every strand has tried those."""

    name, screens = "swept", False
    _by_seeds = False

    def refusal(self, task: Task) -> str | None:
        if task.columns > _SHORT_READ:
            return "a long read is split or pruned sooner"
        return "Gotoh's algorithm takes only one pass too" if task.costs.pieces else super().refusal(task)


def _margin_for(read_length: int) -> int:
    """Return a margin that holds a whole read. There are few sizes, so that reads share a reference's index."""
    margin = _LEAST_MARGIN
    while margin < read_length:
        margin *= 8
    return margin
