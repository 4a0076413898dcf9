"""The engines that fill the whole table under a gap cost of any shape.

Candidate lists (Miller and Myers 1988) serve for a concave cost, and the algorithm of Waterman, Smith and Beyer (1976)
for any other. The planner ends with one of them wherever Gotoh's algorithm does not apply.
"""

from abc import abstractmethod

from aligncli import _core
from aligncli.engines import estimates, memory, pruning
from aligncli.engines.models import Models
from aligncli.engines.paths import Graph, walk
from aligncli.engines.problem import Engine, FilledTable, Goal, Outcome, Problem, Solution, Task
from aligncli.result import pricing
from aligncli.result.path import Path
from aligncli.scheme.scheme import Scheme


class TableEngine(Engine):
    """An engine that fills a table of all three states, once for each splice strand."""

    @abstractmethod
    def fill(self, problem: Problem, models: Models) -> tuple[Graph, str]:
        """Return the filled table, and the `engine` field of its results."""

    def fill_for_one(self, problem: Problem, models: Models) -> tuple[Graph | _core.Traceback, str]:
        """Do as `fill`, if only the preferred alignment is wanted. That alignment may stand in for the table."""
        return self.fill(problem, models)

    def run(self, problem: Problem, goal: Goal) -> Outcome:
        scheme = problem.work.scheme
        best, *others = (
            self._solve(problem, goal, each) for each in ([scheme] if goal.every else scheme.by_splice_strand)
        )
        return others[0] if others and scheme.beats(others[0].score, best.score) else best

    def _solve(self, problem: Problem, goal: Goal, scheme: Scheme) -> Solution:
        models = problem.priced(scheme)
        graph, name = (self.fill if goal.every else self.fill_for_one)(problem, models)
        if isinstance(graph, _core.Traceback):
            path = Path(*graph.describe(*problem.codes))
            models.costs.check(path.score)
            return problem.solved(path, name, scheme.splice_strand)
        models.costs.check(graph.score)
        if goal.every or not goal.trace:
            path = Path(graph.score)
        elif isinstance(graph, _core.Lattice):
            path = pricing.with_introns(Path(*graph.path(problem.work.job()).describe(*problem.codes)), models.costs)
        else:
            path = next(walk(graph, models.costs, *problem.codes))
        solution = problem.solved(path, name, scheme.splice_strand)
        return solution._replace(table=FilledTable(graph, models.costs)) if goal.every else solution


class WatermanSmithBeyer(TableEngine):
    name, complete = "wsb", True

    def refusal(self, task: Task) -> str | None:
        return None

    def seconds(self, task: Task) -> float:
        return estimates.table_seconds(task.costs, task.rows, task.columns, task.simd)

    def fill(self, problem: Problem, models: Models) -> tuple[Graph, str]:
        # --engine asks for the plain recurrence, without the shortcuts that an affine or a periodic cost allows.
        concave, plain = self.name == "candidates", problem.work.forced == self.name
        whole = memory.whole_lattice(*problem.lengths)
        if not plain and pruning.pays(models, *problem.lengths) and whole > problem.work.job().memory:
            raise _core.MemoryLimit(whole, whole)  # pruning has failed, and even setting up would pass the limit
        return fill_band(problem, models, concave, plain=plain), self.name + f"/{models.simd}" * (not concave)


class CandidateLists(WatermanSmithBeyer):
    name = "candidates"

    def refusal(self, task: Task) -> str | None:
        return None if task.costs.concave else "the gap cost is not concave"


def fill_band(
    problem: Problem, models: Models, concave: bool, pruned: pruning.PrunedTable | None = None, *, plain: bool = False
) -> _core.Lattice:
    """Fill the band that pruning has left, or else the whole table. A warning comes first if that will take long."""
    job, band = problem.work.job(), pruned.band if pruned else _core.Band.whole(*problem.lengths)
    model = models.plainly(concave) if plain else models.general
    needed, lane_bytes = model.needs(*problem.codes, band)
    if needed <= job.memory:
        terms = 0 if plain else models.profile.periodic_terms
        seconds = estimates.lattice_seconds(band.cells, band.gaps, concave, terms, lane_bytes, models.simd)
        cheaper = "--gap affine is" if concave else "A concave cost, such as --gap log, is"
        estimates.announce(seconds, f"{cheaper} far faster.")
    lattice = pruning.fill(model, *problem.codes, pruned, job)
    problem.count(band.cells)
    return lattice
