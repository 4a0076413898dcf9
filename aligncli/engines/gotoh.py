"""Gotoh's algorithm (1982), which extends Needleman-Wunsch and Smith-Waterman to affine gap costs, in vectors.

The planner picks it for one optimum under a cost of a few affine pieces. Within it, the core takes wavefronts for
nearly equal sequences, single bits for an edit distance, and otherwise the narrowest lanes that hold the scores.
"""

from aligncli.engines import estimates
from aligncli.engines.problem import Engine, Goal, Outcome, Problem, Task
from aligncli.result.path import Path

# In the order of `Method` in native/engines/batch/block.hpp.
_KERNELS = ("wavefront", "8-bit", "16-bit", "32-bit", "64-bit", "lanes", "band", "1-bit")


def kernel_names(simd: str) -> list[str]:
    """Return the `engine` field for each kernel that the core may report."""
    return [f"gotoh/{simd}/{kernel}" for kernel in _KERNELS]


class Gotoh(Engine):
    name, complete = "gotoh", True

    def refusal(self, task: Task) -> str | None:
        if task.every:
            return "it keeps no table"
        return None if task.costs.affine else "the gap cost is not made of affine pieces"

    def seconds(self, task: Task) -> float:
        return estimates.gotoh_seconds(task.rows * task.columns, task.costs.pieces or 1, 1, task.simd)

    def run(self, problem: Problem, goal: Goal) -> Outcome:
        work, models = problem.work, problem.models
        cheaper = "Similar sequences take far less. For others, align shorter regions."
        estimates.announce(self.seconds(problem.task()) / work.resources.threads, cheaper, at_most=True)
        path, (kernel, cells) = models.gotoh.align(*problem.codes, goal.trace, work.job())
        problem.count(cells)
        return problem.solved(Path(*path), f"gotoh/{models.simd}/{_KERNELS[kernel]}")
