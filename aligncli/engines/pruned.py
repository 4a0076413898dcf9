"""Bound and prune: fills only the band of the table that an affine lower bound on the gap cost leaves.

The planner tries it before the whole table, unless that is small. pruning.py finds the band.
"""

from aligncli import _core
from aligncli.engines import pruning
from aligncli.engines.models import Models
from aligncli.engines.paths import Graph
from aligncli.engines.problem import Problem, Task
from aligncli.engines.whole_table import TableEngine, fill_band
from aligncli.scheme.ends import Ends


class Pruned(TableEngine):
    name = "pruned"

    def refusal(self, task: Task) -> str | None:
        if task.costs.spliced and not task.every:
            return "the engine for introns has a better bound"
        return None if min(task.rows, task.columns) > 1 else "a sequence is too short for any gap to lie inside it"

    def seconds(self, task: Task) -> float:
        return pruning.LEAST_SECONDS

    def fill(self, problem: Problem, models: Models) -> tuple[Graph, str]:
        pruned = _prune(problem, models, every=True)
        return fill_band(problem, models, models.profile.concave, pruned), pruning.engine_name(models)

    def fill_for_one(self, problem: Problem, models: Models) -> tuple[Graph | _core.Traceback, str]:
        pruned = _prune(problem, models, every=False)
        if pruned.path:
            problem.count(pruned.band.cells)
            return pruned.path, pruning.engine_name(models)
        try:
            return fill_band(problem, models, models.profile.concave, pruned), pruning.engine_name(models)
        except _core.MemoryLimit as limit:  # with somewhat more memory, the search might have needed no lattice
            raise _core.MemoryLimit(0 if models.bound_ends == Ends() else limit.args[0], limit.args[1]) from None


def _prune(problem: Problem, models: Models, *, every: bool) -> pruning.PrunedTable:
    with problem.work.guarded(*problem.lengths, before_lattice=True):
        return pruning.prune(models, *problem.codes, problem.work.job(), every=every)
