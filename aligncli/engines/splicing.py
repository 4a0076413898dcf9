"""Finds the best of B's strands and A's splice strands, where a gap's place matters."""

import math
from collections.abc import Sequence

from aligncli.engines.models import COARSE
from aligncli.engines.solver import Solution, Solver
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.text import Codes


def solve_placed(solver: Solver, pairs: Sequence[tuple[Codes, Codes]], trace: bool) -> tuple[int, Scheme, Solution]:
    """There is a pair for each strand of B. The likeliest comes first, and its score may dismiss the other."""
    scheme = solver.scheme
    ceilings = [_ceiling(solver, *pair) if len(pairs) > 1 else math.inf for pair in pairs]
    found: dict[tuple[int, int], Solution] = {}
    for k in sorted(range(len(pairs)), key=lambda k: -ceilings[k]):
        if all(scheme.sign * each.score <= ceilings[k] + 1e-6 for each in found.values()):
            for s, variant in enumerate(scheme.by_splice_strand):
                found[k, s] = solver.under(variant).solve(*pairs[k], trace)
    k, s = min(found)
    for other in sorted(found):
        k, s = other if scheme.beats(found[other].score, found[k, s].score) else (k, s)
    return k, scheme.by_splice_strand[s], found[k, s]._replace(visited=sum(each.visited for each in found.values()))


def _ceiling(solver: Solver, a: Codes, b: Codes) -> float:
    """No alignment has a higher merit."""
    if not solver.plan(len(a), len(b)).pruned:
        return math.inf
    models = solver.models(len(a), len(b))
    bound, model = models.bound(COARSE)
    with solver.guarded(len(a), len(b), before_lattice=True):
        upper = model.align(a, b, False, solver.job())[0][0]
    return models.costs.value(math.ceil(upper / bound.scale), a, b)
