"""Scores a given path, as a whole and column by column."""

from collections.abc import Callable
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

from aligncli.numbers import Number, plain
from aligncli.result.path import INSERTION, INTRON, Path, Run
from aligncli.scheme.compiled.integers import IntegerCosts
from aligncli.scheme.gaps.costs import GapCost
from aligncli.scheme.gaps.positional import Gap
from aligncli.scheme.gaps.splice_signals import Signal
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.text import Codes


def total(path: Path, costs: IntegerCosts, a: Codes, b: Codes) -> int:
    """Score a path in the engines' integers. A deletion is priced as an intron if that is cheaper, and the reverse."""
    pair = costs.pair_score(a)
    return sum(
        -int(costs.gap(run.kind != INSERTION, *run[1:])) if run.is_gap else sum(map(pair, a[run.in_a], b[run.in_b]))
        for run in path.runs()
    )


def with_introns(path: Path, costs: IntegerCosts) -> Path:
    """Label as introns those deletions that cost less as introns, and no others."""
    if costs.prices and costs.prices.deletions.intron:
        return path.with_introns(costs.prices.is_intron)
    return path.with_introns(lambda *_: False) if path.introns() else path


class IntronPrice(NamedTuple):
    length: float  # the cost of its length, with any terms in i and j
    first: Signal  # at its start along A: the donor or, on the minus strand, the acceptor's reverse complement
    last: Signal


def intron_price(scheme: Scheme, gap: Gap, codes: bytes) -> IntronPrice:
    """Split an intron's cost into that of its length and those of its two signals. `codes` are its own bases."""
    assert scheme.introns
    cost = scheme.introns.cost
    return IntronPrice(
        cost.at(gap.size) + cost.at_place(*scheme.place_of(gap)),
        *scheme.introns.signals_of(codes, scheme.splice_strand),
    )


def pair_scores(path: Path, scheme: Scheme, a: bytes, b: bytes) -> list[Number]:
    """Return the matrix's score for each column, with 0 for a gap column."""
    return _column_scores(path, scheme, a, b, lambda run: [0] * run.size)


def column_scores(path: Path, scheme: Scheme, a: bytes, b: bytes, origin: Gap) -> list[Number]:
    """Return each column's share of the score. Gap columns cost g(1), g(2) - g(1) and so on.

    `a` and `b` may be excerpts. `origin` tells where those begin, and the lengths of the whole sequences.
    """
    known: dict[tuple[str, bytes], list[Number]] = {}

    def of_gap(run: Run) -> list[Number]:
        deletion = run.kind != INSERTION
        codes, own = (a[run.in_a], scheme.letter_scores) if deletion else (b[run.in_b], scheme.b_letter_scores)
        if scheme.positional or (run.kind, codes) not in known:
            gap = origin._replace(deletion=deletion, size=run.size, i=origin.i + run.i, j=origin.j + run.j)
            steps = _intron_steps(scheme, gap, codes) if run.kind == INTRON else _steps(scheme, gap)
            known[run.kind, codes] = [_as_score(scheme, x + own[y]) for x, y in zip(steps, codes, strict=True)]
        return known[run.kind, codes]

    return _column_scores(path, scheme, a, b, of_gap)


def _column_scores(
    path: Path, scheme: Scheme, a: bytes, b: bytes, of_gap: Callable[[Run], list[Number]]
) -> list[Number]:
    pairs = scheme.pair_scores
    equal = [row[code] for code, row in enumerate(pairs)]
    scores: list[Number] = []
    for run in path.runs():
        _, size, i, j = run
        if run.is_gap:
            scores += of_gap(run)
        elif size == 1:
            scores.append(pairs[a[i]][b[j]])
        elif (codes := a[i : i + size]) == b[j : j + size]:
            scores += itemgetter(*codes)(equal)
        else:
            scores += [pairs[x][y] for x, y in zip(codes, b[j : j + size], strict=True)]
    return scores


def gap_scores(scheme: Scheme, length: int) -> list[Number]:
    """Return the scores of a gap's columns, if only its length matters. A shorter gap has the first few of them."""
    return [_as_score(scheme, step) for step in _increments(scheme.gap, length)]


def scores_of_gap(scheme: Scheme, gap: Gap) -> list[Number]:
    """Return the scores of this gap's columns, without any letter costs."""
    return [_as_score(scheme, step) for step in _steps(scheme, gap)]


def _increments(cost: GapCost, length: int) -> list[float]:
    return [longer - shorter for shorter, longer in pairwise([0, *cost.series(range(1, length + 1))])]


def _as_score(scheme: Scheme, cost: float) -> Number:
    return plain(round(-scheme.sign * cost, 12))


def _steps(scheme: Scheme, gap: Gap) -> list[float]:
    """Return the cost of each column of a gap. The first also carries the terms in i and j."""
    cost = scheme.positional.costs(scheme.gap)[scheme.positional.key(gap)] if scheme.positional else scheme.gap
    steps = [step for part in scheme.parts(gap) for step in _increments(cost, part)]
    steps[0] += cost.at_place(*scheme.place_of(gap))
    return steps


def _intron_steps(scheme: Scheme, gap: Gap, codes: bytes) -> list[float]:
    """Return the cost of each column of an intron.

    The first carries the cost of the shortest intron allowed. The first and the last carry the splice signals.
    """
    assert scheme.introns
    cost, shortest, price = scheme.introns.cost, scheme.introns.shortest, intron_price(scheme, gap, codes)
    totals = [cost.at(shortest)] * (shortest - 1) + list(cost.series(range(shortest, gap.size + 1)))
    steps = [longer - shorter for shorter, longer in pairwise([0, *totals])]
    steps[0] += cost.at_place(*scheme.place_of(gap)) + price.first.cost
    steps[-1] += price.last.cost
    return steps
