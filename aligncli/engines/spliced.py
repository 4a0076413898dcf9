"""Spliced alignment: bound and prune, under a bound that knows the splice signals of introns.

The planner picks it for one optimum with introns, if all other gaps are affine. intron_bound.py has the bound.
"""

from collections.abc import Sequence

from aligncli import _core
from aligncli.engines import memory, pruning
from aligncli.engines.intron_bound import Descent, Optimum, announce, upper_bound
from aligncli.engines.models import TIED_STEPS, Models
from aligncli.engines.problem import BelowCutoff, Engine, Goal, Outcome, Problem, Task
from aligncli.engines.upper_bound import is_distant
from aligncli.result import pricing
from aligncli.result.path import Path

_CHANCE_PAIRS = 48  # unrelated sequences seldom score as much as so many matches
_SIGNAL_BYTES = 16  # for each letter of A and each splice strand


class Spliced(Engine):
    name = "pruned"

    def refusal(self, task: Task) -> str | None:
        if not task.costs.spliced:
            return "there are no introns, or other gaps are not affine"
        return "it keeps no table" if task.every else None if task.rows and task.columns else "a sequence is empty"

    def seconds(self, task: Task) -> float:
        return pruning.LEAST_SECONDS

    def run(self, problem: Problem, goal: Goal) -> Outcome:
        schemes, (a, b) = problem.work.scheme.by_splice_strand, map(bytes, problem.codes)
        models = [problem.priced(scheme) for scheme in schemes]
        job = problem.work.job().without(_SIGNAL_BYTES * len(a) * len(models))
        floor = max(problem.least_score(goal.cutoff) - TIED_STEPS * models[0].costs.tolerance, _core.UNREACHABLE)
        announce(models[0], a, b)
        try:
            dismissed = goal.cutoff is not None and is_distant(problem) and _dismissed(models, a, b, floor, job)
            best = None if dismissed else _best(problem, models, floor, goal.trace, job)
        except _core.MemoryLimit as limit:
            raise _core.MemoryLimit(limit.args[0], memory.whole_lattice(*problem.lengths)) from None
        if not best:
            return BelowCutoff()
        k, (score, _, traced) = best
        path = pricing.with_introns(Path(*traced.describe(a, b)), models[k].costs) if traced else Path(score)
        return problem.solved(path, pruning.engine_name(models[k]), schemes[k].splice_strand)


def _dismissed(models: Sequence[Models], a: bytes, b: bytes, floor: int, job: _core.Job) -> bool:
    """Return whether one pass shows that no splice strand reaches `floor`. The first letters of B often suffice."""
    gain = max(1, *map(max, models[0].costs.matrix))
    rest = max(floor // gain - _CHANCE_PAIRS, 0) if models[0].ends.local else 0
    if len(b) > rest > len(b) // 8 and upper_bound(models, a, b[:-rest], job).upper + gain * rest < floor:
        return True
    return len(models) > 1 and upper_bound(models, a, b, job).upper < floor


def _best(
    problem: Problem, models: Sequence[Models], floor: int, trace: bool, job: _core.Job
) -> tuple[int, Optimum] | None:
    """Return the number of the best splice strand with its optimum. The one with the higher bound is solved first."""
    (a, b), tied = map(bytes, problem.codes), TIED_STEPS * models[0].costs.tolerance
    waiting: dict[int, _core.SpliceBound] = {}
    best: tuple[int, Optimum] | None = None

    def spare() -> _core.Job:
        return job.without(sum(bound.bytes for bound in waiting.values()))

    for k, each in enumerate(models):
        waiting[k] = upper_bound([each], a, b, spare())
    while waiting:
        k = max(waiting, key=lambda k: waiting[k].upper)
        if best:  # of two that tie, the earlier wins
            floor = best[1].score - tied if k < best[0] else best[1].score + tied + 1
        descent = Descent(models[k], waiting.pop(k), a, b, spare())
        if optimum := descent.optimum(floor, trace=trace):
            best = k, optimum
        problem.count(descent.visited)
    return best
