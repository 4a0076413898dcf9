"""Cuts a long pair of similar sequences at pairs of letters that every optimum must have, and aligns the short parts.

The planner tries it first on long pairs. It gives up if shared k-mers prove no such pair.
docs/methods/long-pairs.md has the proof.
"""

import contextlib

from aligncli import _core
from aligncli.engines import pruning
from aligncli.engines.gotoh import kernel_names
from aligncli.engines.problem import Engine, GaveUp, Goal, Outcome, Problem, Task
from aligncli.result.path import Path

_SHORTEST, _SHORTEST_UNLESS_AFFINE = 4097, 90  # letters
_SECONDS_PER_LETTER = 2e-8


class Split(Engine):
    name = "split"

    def refusal(self, task: Task) -> str | None:
        costs = task.costs
        if task.every or task.banned or costs.ends.extend:
            return "its proof holds only for one optimum of the whole pair"
        if costs.positional or costs.alphabet == "text" or not costs.uncapped:
            return "a part could not be priced on its own"
        shortest = 0 if task.forced == self.name else _SHORTEST if costs.pieces else _SHORTEST_UNLESS_AFFINE
        return "the pair is short" if min(task.rows, task.columns) < shortest else None

    def seconds(self, task: Task) -> float:
        return _SECONDS_PER_LETTER * min(task.rows, task.columns)

    def run(self, problem: Problem, goal: Goal) -> Outcome:
        work, models, found = problem.work, problem.models, None
        affine, general = (models.gotoh, []) if models.costs.pieces else pruning.for_parts(models)
        a, b = map(bytes, problem.codes)
        # What one part lacks says little of the pair. If the next engine fails too, it names a limit that serves.
        with contextlib.suppress(_core.MemoryLimit):
            found = _core.align_split(affine, general, a, b, work.forced == self.name, work.job())
        if not found:
            return GaveUp()
        path, cells, by_wavefronts = found
        problem.count(cells)
        return problem.solved(Path(*path), kernel_names(models.simd)[0] if by_wavefronts else f"split/{models.simd}")
