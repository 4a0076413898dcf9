"""Bound and prune for DNA against a protein: one vector pass backwards, and the exact recurrence on what it leaves.

The planner picks it for every translated pair. docs/methods/codons.md has the argument.
"""

from aligncli import _core
from aligncli.engines import estimates
from aligncli.engines.codon_reference import CodonEngine
from aligncli.engines.models import TIED_STEPS
from aligncli.engines.problem import BelowCutoff, GaveUp, Goal, Outcome, Problem, Task
from aligncli.errors import AlignError
from aligncli.result.steps import CodonPath
from aligncli.scheme.compiled.integers import LONGEST_PROTEIN

_SCREENED_CELLS = 2**18  # in a smaller table, the search on a losing strand costs less than a second engine


class CodonPruned(CodonEngine):
    name = "pruned"

    def seconds(self, task: Task) -> float:
        return estimates.codon_seconds(task.costs, task.rows * task.columns, task.simd)

    def run(self, problem: Problem, goal: Goal) -> Outcome:
        bound, problem.codon_bound = problem.codon_bound or self._bound(problem, goal), None
        job = problem.work.job().without(bound.bytes)
        found, cells = bound.align(problem.least_score(goal.cutoff), goal.trace, job)
        problem.count(cells)
        if not found:
            return BelowCutoff()
        return problem.solved(CodonPath(*found), f"pruned-codons/{problem.models.simd}")

    def _bound(self, problem: Problem, goal: Goal) -> _core.CodonBound:
        models, (dna, protein) = problem.models, map(bytes, problem.codes)
        if len(protein) > LONGEST_PROTEIN:
            raise AlignError(f"a protein of over {LONGEST_PROTEIN:,} residues cannot be aligned with DNA.")
        if len(dna) * len(protein) > estimates.BRIEF_CELLS:
            estimates.announce(self.seconds(problem.task()), "Align a shorter region.")
        model = models.steps.model(models.ends, models.simd)
        return _core.CodonBound(model, dna, protein, models.bans, goal.trace, problem.work.job())


class CodonCeiling(CodonPruned):
    """The vector pass alone. It runs on both strands first, so that only the one with the higher bound is searched."""

    name, complete, screens = "bound", False, True

    def refusal(self, task: Task) -> str | None:
        return "the table is small" if task.rows * task.columns < _SCREENED_CELLS else None

    def run(self, problem: Problem, goal: Goal) -> Outcome:
        bound = problem.codon_bound = problem.codon_bound or self._bound(problem, goal)
        problem.ceiling = bound.upper, -bound.upper
        below = bound.upper + TIED_STEPS * problem.models.costs.tolerance < problem.least_score(goal.cutoff)
        return super().run(problem, goal) if below or (bound.exact and not goal.trace) else GaveUp()
