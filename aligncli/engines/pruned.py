"""Bound and prune: fills only the band of the table that an affine lower bound on the gap cost leaves.

The planner tries it before the whole table, unless that is small. pruning.py finds the band.
"""

from aligncli.engines import pruning
from aligncli.engines.models import Models
from aligncli.engines.paths import Graph
from aligncli.engines.problem import Problem, Task
from aligncli.engines.whole_table import TableEngine, fill_band


class Pruned(TableEngine):
    name = "pruned"

    def refusal(self, task: Task) -> str | None:
        if task.costs.spliced and not task.every:
            return "the engine for introns has a better bound"
        return None if task.rows and task.columns else "a sequence is empty"

    def seconds(self, task: Task) -> float:
        return pruning.LEAST_SECONDS

    def fill(self, problem: Problem, models: Models) -> tuple[Graph, str]:
        with problem.work.guarded(*problem.lengths, before_lattice=True):
            pruned = pruning.prune(models, *problem.codes, problem.work.job())
        return fill_band(problem, models, models.profile.concave, pruned), pruning.engine_name(models)
