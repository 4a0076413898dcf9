"""The plain recurrence for DNA against a protein. The fast engine is tested against it.

    best(i, j, k) = max over the steps s of kind k that end at (i, j) of  before(s) + score(s)

Here before(s) is the best score at the cell where s starts. If s is a gap or an intron, its own kind is left out there.
"""

import math
from collections.abc import Iterator

from aligncli import _core
from aligncli.engines import estimates
from aligncli.engines.problem import Engine, Goal, Outcome, Problem, Solution, Task
from aligncli.errors import InternalError
from aligncli.result.path import DELETION, DIFFERENT, INSERTION, INTRON, SAME, Cell
from aligncli.result.steps import FRAMESHIFTS, PAIRS, CodonPath, Step
from aligncli.scheme.compiled.translated import StepCosts
from aligncli.scheme.ends import Ends
from aligncli.sequences.alphabet import LETTERS
from aligncli.sequences.genetic_code import STOP

_NEVER_TWICE = (DELETION, INSERTION, INTRON)
_BYTES_PER_CELL = 400


class CodonEngine(Engine):
    """An engine for a problem whose A is DNA, on the strand that is translated, and whose B is a protein."""

    complete = translates = True

    def refusal(self, task: Task) -> str | None:
        return None

    def solved(self, problem: Problem, path: CodonPath, name: str, goal: Goal) -> Solution:
        """Return the solution for an optimal path, after scoring it again from its steps."""
        if goal.trace:
            costs, steps = problem.models.steps, list(path.steps())
            total = sum(step_score(costs, step, *map(bytes, problem.codes)) for step in steps)
            end = steps[-1].end if steps else (path.a_start, path.b_start)
            if abs(total - path.score) > 2 * len(steps) * costs.costs.tolerance or end != (path.a_end, path.b_end):
                raise InternalError("the steps of a translated alignment do not add up to its score")
        return problem.solved(path, name)


class CodonReference(CodonEngine):
    """The planner picks it only for --engine reference."""

    name = "reference"

    def seconds(self, task: Task) -> float:
        return 3 * estimates.reference_seconds(task.rows, task.columns)

    def run(self, problem: Problem, goal: Goal) -> Outcome:
        models, cells = problem.models, (len(problem.a) + 1) * (len(problem.b) + 1)
        if (needed := cells * _BYTES_PER_CELL) > problem.work.job().memory:
            raise _core.MemoryLimit(needed, needed)
        estimates.announce(self.seconds(problem.task()), "--engine auto gives the same result.")
        problem.count(cells)
        dna, protein = map(bytes, problem.codes)
        table = _Table(models.steps, models.steps.translation.ends(models.ends), dna, protein, models.bans)
        return self.solved(problem, table.path(), self.name, goal)


def step_score(costs: StepCosts, step: Step, dna: bytes, protein: bytes) -> int:
    score = -costs.intron(dna[intron]) if (intron := step.intron) else 0
    if step.kind in PAIRS:
        return score + costs.matrix[costs.amino_acid([dna[i] for i in step.codon])][protein[step.j]]
    if step.kind in FRAMESHIFTS:
        return -costs.frameshift
    return score if step.kind == INTRON else -costs.gaps[step.kind == INSERTION][step.gap_size]


class _Table:
    def __init__(self, costs: StepCosts, ends: Ends, dna: bytes, protein: bytes, bans: "_core.Bans | None") -> None:
        self._costs, self._ends, self._dna, self._protein, self._bans = costs, ends, dna, protein, bans
        self._best: dict[Cell, dict[str, float]] = {}  # by the kind of the last step, or "" for a start
        for i in range(len(dna) + 1):
            for j in range(len(protein) + 1):
                starts = ends.local or (i, j) == (0, 0) or (j == 0 and ends.a_start) or (i == 0 and ends.b_start)
                best = self._best[i, j] = {"": 0 if starts else -math.inf}
                for step in self._steps_into(i, j):
                    best[step.kind] = max(best.get(step.kind, -math.inf), self._score_with(step))

    def path(self) -> CodonPath:
        """Trace back the optimum that the tie rule prefers."""
        ends, n, m, tolerance = self._ends, len(self._dna), len(self._protein), self._costs.costs.tolerance
        last = [
            (i, j)
            for i, j in self._best
            if ends.stop_anywhere or (j == m and (i == n or ends.a_end)) or (i == n and ends.b_end)
        ]
        score = max(self._before(cell, "") for cell in last)
        cell = next(cell for cell in last if self._before(cell, "") >= score - tolerance)
        steps: list[Step] = []
        following = ""
        while self._best[cell][""] < (least := self._before(cell, following) - tolerance):
            allowed = (
                step for step in self._steps_into(*cell) if step.kind != following or following not in _NEVER_TWICE
            )
            steps.append(step := next(step for step in allowed if self._score_with(step) >= least))
            cell, following = (step.i, step.j), step.kind
        return CodonPath.of_steps(int(score), cell, reversed(steps))

    def _before(self, cell: Cell, following: str) -> float:
        return max(x for kind, x in self._best[cell].items() if kind != following or kind not in _NEVER_TWICE)

    def _score_with(self, step: Step) -> float:
        return self._before((step.i, step.j), step.kind) + step_score(self._costs, step, self._dna, self._protein)

    def _steps_into(self, i: int, j: int) -> Iterator[Step]:
        """Yield each step that ends at this cell, in the order of the tie rule."""
        introns = range(self._costs.introns.shortest, i + 1) if self._costs.introns else range(0)
        if i >= 3 and j and not (self._bans and self._bans.has(i - 1, j - 1)):
            yield self._pair(i, j, 0, 0)
            yield from (self._pair(i, j, size, phase) for size in introns if size <= i - 3 for phase in (1, 2))
        yield from (Step(DELETION, i - 3 * k, j, 3 * k, 0) for k in range(1, i // 3 + 1))
        yield from (Step(INSERTION, i, j - k, 0, k) for k in range(1, j + 1))
        yield from (Step(INTRON, i - size, j, size, 0) for size in introns if 0 < j < len(self._protein))
        for residues, kind in enumerate(FRAMESHIFTS):
            yield from (Step(kind, i - k, j - residues, k, residues) for k in (1, 2) if k <= i and residues <= j)

    def _pair(self, i: int, j: int, intron: int, phase: int) -> Step:
        step = Step(DIFFERENT, i - 3 - intron, j - 1, 3 + intron, 1, phase)
        amino_acid = self._costs.amino_acid([self._dna[base] for base in step.codon])
        return step._replace(kind=SAME) if amino_acid == self._protein[j - 1] != LETTERS.index(STOP) else step
