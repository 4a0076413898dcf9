"""Spliced alignment: bound and prune, under a bound that knows the splice signals of introns.

The planner picks it for one optimum with introns, if all other gaps are affine. intron_bound.py has the bound.
"""

from collections.abc import Sequence

from aligncli import _core
from aligncli.engines import memory, pruning
from aligncli.engines.intron_bound import CrowdedError, Descent, LiveSearch, Spliceform, announce, upper_bound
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
        signals = _SIGNAL_BYTES * len(a) * len(models)
        job = problem.work.job().without(signals)
        floor = max(problem.least_score(goal.cutoff) - TIED_STEPS * models[0].costs.tolerance, _core.UNREACHABLE)
        try:
            best = _best(problem, models, floor, goal, job)
        except _core.MemoryLimit as limit:
            least = signals + limit.args[0]
            raise _core.MemoryLimit(least, least + memory.whole_lattice(*problem.lengths)) from None
        if not best:
            return BelowCutoff()
        k, score, traced = best
        path = pricing.with_introns(Path(*traced.describe(a, b)), models[k].costs) if traced else Path(score)
        return problem.solved(path, pruning.engine_name(models[k]), schemes[k].splice_strand)


def _best(problem: Problem, models: Sequence[Models], floor: int, goal: Goal, job: _core.Job) -> Spliceform | None:
    """Return the optimum on the best splice strand, or None if it is below `floor`."""
    a, b = map(bytes, problem.codes)
    search = LiveSearch(models, a, b, job)
    if search.upper < floor or (
        goal.cutoff is not None and is_distant(problem) and _dismissed(models, a, b, floor, job)
    ):
        return None
    try:
        return search.optimum(floor)
    except (CrowdedError, _core.MemoryLimit):  # without the seeds' chains there is more room
        pass
    finally:
        problem.count(search.visited)
    del search  # with its bound
    return _best_by_strand(problem, models, floor, goal.trace, job)


def _dismissed(models: Sequence[Models], a: bytes, b: bytes, floor: int, job: _core.Job) -> bool:
    """Return whether a pass over the first letters of B shows that no local alignment reaches `floor`."""
    gain = max(1, *map(max, models[0].costs.matrix))
    rest = max(floor // gain - _CHANCE_PAIRS, 0) if models[0].ends.local else 0
    if not len(b) > rest > len(b) // 8:
        return False
    announce(models[0], a, b[:-rest])
    return upper_bound(models, a, b[:-rest], job).upper + gain * rest < floor


def _best_by_strand(
    problem: Problem, models: Sequence[Models], floor: int, trace: bool, job: _core.Job
) -> Spliceform | None:
    """Bound each splice strand on its own, which is tighter. The one with the higher bound is solved first."""
    (a, b), tied = map(bytes, problem.codes), TIED_STEPS * models[0].costs.tolerance
    waiting: dict[int, _core.SpliceBound] = {}
    best: Spliceform | None = None
    announce(models[0], a, b)

    def spare() -> _core.Job:
        return job.without(sum(bound.bytes for bound in waiting.values()))

    try:
        for k, each in enumerate(models):
            waiting[k] = upper_bound([each], a, b, spare())
        while waiting:
            k = max(waiting, key=lambda k: waiting[k].upper)
            if best:  # of two that tie, the earlier wins
                floor = best.score - tied if k < best.strand else best.score + tied + 1
            descent = Descent(models[k], waiting.pop(k), a, b, spare())
            if optimum := descent.optimum(floor, trace=trace):
                best = Spliceform(k, optimum.score, optimum.path)
            problem.count(descent.visited)
    except _core.MemoryLimit as limit:
        raise _core.MemoryLimit(*(need + job.memory - spare().memory for need in limit.args)) from None
    return best
