"""What the columns of a path are worth."""

from itertools import pairwise

from aligncli.numbers import Number, plain
from aligncli.result.path import DELETION, Path
from aligncli.scheme.integers import IntegerCosts
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.text import Codes


def total(path: Path, costs: IntegerCosts, a: Codes, b: Codes) -> int:
    """In the integers that the engines use."""
    score = costs.pair_score(a)
    return sum(
        -costs.gaps[run.size] if run.is_gap else sum(map(score, a[run.in_a], b[run.in_b])) for run in path.runs()
    )


def pair_scores(path: Path, scheme: Scheme, a: bytes, b: bytes) -> list[Number]:
    """For each column; 0 at a gap."""
    pairs = scheme.pair_scores
    scores: list[Number] = []
    for run in path.runs():
        scores += [0] * run.size if run.is_gap else [pairs[x][y] for x, y in zip(a[run.in_a], b[run.in_b], strict=True)]
    return scores


def column_scores(path: Path, scheme: Scheme, a: bytes, b: bytes) -> list[Number]:
    """They sum to the score. A gap's columns carry g(1), g(2) - g(1) and so on, negated under similarity."""
    scores, column = pair_scores(path, scheme, a, b), 0
    for run in path.runs():
        if run.is_gap:
            steps = (step for part in scheme.parts(run.size) for step in _steps(scheme, part))
            deletion = run.kind == DELETION
            codes, own = (a[run.in_a], scheme.letter_scores) if deletion else (b[run.in_b], scheme.b_letter_scores)
            gapped = zip(steps, codes, strict=True)
            scores[column : column + run.size] = [_as_score(scheme, x + own[y]) for x, y in gapped]
        column += run.size
    return scores


def gap_scores(scheme: Scheme, length: int) -> list[Number]:
    """Those of one gap's columns, if its letters cost nothing more. A shorter gap has the first of them."""
    return [_as_score(scheme, step) for step in _steps(scheme, length)]


def _steps(scheme: Scheme, length: int) -> list[float]:
    return [longer - shorter for shorter, longer in pairwise([0, *scheme.gap.series(range(1, length + 1))])]


def _as_score(scheme: Scheme, cost: float) -> Number:
    return plain(round(-scheme.sign * cost, 12))
