"""Solves the likelier strand of B first, and dismisses the other by an upper bound. docs/method.md has the argument."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

from aligncli import _core
from aligncli.engines.models import QUICK
from aligncli.engines.reads import floor_of
from aligncli.engines.solver import Solution, Solver
from aligncli.sequences.text import Codes

_LETTERS_PER_LACKING = 24  # a B with fewer letters than this for each k-mer that A lacks is far from A
_WORTH_A_PASS = 2e4  # cells


def solve_strands(
    solver: Solver,
    pairs: Sequence[tuple[Codes, Codes]],
    merit: Fraction | None,
    solve: Callable[[int], Solution],
) -> list[Solution | None]:
    """Call `solve` with the number of each strand that may matter. `pairs` has A and B for each strand.

    A strand gets None if a bound shows that it falls short of `merit`, or of the other strand's score.
    """
    (a, b), scheme = pairs[0], solver.scheme
    if (len(pairs) == 1 and merit is None) or solver.is_forced or scheme.alphabet != "dna" or not (a and b):
        return [solve(k) for k in range(len(pairs))]
    models = solver.models(len(a), len(b))
    with solver.guarded(len(a), len(b)):
        ceilings = models.kmers.ceilings(bytes(a), [bytes(read) for _, read in pairs], solver.job())

    solutions: list[Solution | None] = [None] * len(pairs)
    for k in sorted(range(len(pairs)), key=lambda k: ceilings[k][1]):
        if merit is not None:
            ceiling, lacking = ceilings[k]
            letter_costs = Fraction(models.costs.value(0, *pairs[k]))  # an engine's scores leave these out
            needed = floor_of(merit - letter_costs - Fraction(1, 10**6) - abs(merit) / 10**9, models)
            # A close pair is solved sooner than a pass could show that it reaches a low floor.
            doubtful = any(solutions) or lacking * _LETTERS_PER_LACKING > len(b)
            if ceiling < needed or (doubtful and _falls_short(solver, *pairs[k], needed)):
                continue
        solutions[k] = found = solve(k)
        reached = Fraction(scheme.sign * found.score)
        merit = reached if merit is None else max(merit, reached)
    return solutions


def _falls_short(solver: Solver, a: Codes, b: Codes, needed: int) -> bool:
    """Return whether a pass without a traceback shows that no alignment scores `needed`."""
    plan, models = solver.plan(len(a), len(b)), solver.models(len(a), len(b))
    if plan.method == "gotoh" and len(a) * len(b) >= _WORTH_A_PASS:
        model = models.gotoh
    elif plan.pruned:
        bound, model = models.bound(QUICK)
        needed = math.floor(needed * bound.scale)
    else:
        return False
    with solver.guarded(len(a), len(b)):
        try:
            return abs(needed) < -_core.UNREACHABLE // 4 and not model.reaches(a, b, needed, solver.job())
        except _core.MemoryLimit:  # the strand's own engine may need less, or else says what it needs
            return False
