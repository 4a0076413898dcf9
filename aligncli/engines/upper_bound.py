"""Proves that a pair is below the cutoff without aligning it, as the wrong strand of a read usually is.

It first counts the k-mers of B that A lacks (the q-gram lemma of Jokinen and Ukkonen 1991), and then makes one pass
without a traceback under an affine cost. It is in every plan for nucleotides, and gives up at once without a cutoff.
"""

import math
from collections.abc import Sequence

from aligncli import _core
from aligncli.engines import pruning
from aligncli.engines.models import QUICK
from aligncli.engines.problem import BelowCutoff, Engine, GaveUp, Goal, Outcome, Problem, Task

_LETTERS_PER_LACKING = 24  # a B with fewer letters than this for each k-mer that A lacks is far from A
_WORTH_A_PASS = 2e4  # cells


def find_ceilings(problems: Sequence[Problem]) -> None:
    """Give each problem its `ceiling`: a score that it cannot pass, and the number of k-mers of B that A lacks.

    The problems share their A, which is indexed once.
    """
    first = problems[0]
    with first.work.guarded(*first.lengths):
        reads = [bytes(problem.codes[1]) for problem in problems]
        ceilings = first.models.kmers.ceilings(bytes(first.codes[0]), reads, first.work.job())
    for problem, ceiling in zip(problems, ceilings, strict=True):
        problem.ceiling = ceiling


def is_distant(problem: Problem) -> bool:
    """Return whether B is known to lack many k-mers. A close pair is solved sooner than a pass could dismiss it."""
    return problem.ceiling is not None and problem.ceiling[1] * _LETTERS_PER_LACKING > len(problem.b)


class UpperBound(Engine):
    name = "bound"

    def refusal(self, task: Task) -> str | None:
        if task.every or not (task.rows and task.columns):
            return "there is nothing to dismiss"
        return None if task.costs.alphabet == "dna" else "k-mers tell little of other sequences than nucleotides"

    def seconds(self, task: Task) -> float:
        return 0  # without a cutoff

    def run(self, problem: Problem, goal: Goal) -> Outcome:
        if goal.cutoff is None:
            return GaveUp()
        if not problem.ceiling:
            find_ceilings([problem])
        assert problem.ceiling
        needed = problem.least_score(goal.cutoff)
        below = problem.ceiling[0] < needed or (is_distant(problem) and _falls_short(problem, needed))
        return BelowCutoff() if below else GaveUp()


def _falls_short(problem: Problem, needed: int) -> bool:
    """Return whether a pass without a traceback shows that no alignment scores `needed`."""
    models = problem.models
    if models.profile.affine and math.prod(problem.lengths) >= _WORTH_A_PASS:
        model = models.gotoh
    elif not (models.profile.affine or models.profile.spliced) and pruning.pays(models, *problem.lengths):
        bound, model = models.bound(QUICK)
        needed = math.floor(needed * bound.scale)
    else:
        return False
    try:
        return abs(needed) < -_core.UNREACHABLE // 4 and not model.reaches(*problem.codes, needed, problem.work.job())
    except _core.MemoryLimit:  # the next engine may need less, or else says what it needs
        return False
