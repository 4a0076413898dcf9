"""The probability of each pair of letters, where an alignment weighs exp(score / T). See docs/methods/sums.md."""

import math
from collections.abc import Iterator
from typing import TypeVar

from aligncli import _core
from aligncli.engines import estimates, gap_weights, pruning
from aligncli.engines.problem import Problem
from aligncli.engines.table_part import TablePart
from aligncli.errors import OptionError
from aligncli.result import pricing
from aligncli.result.path import DELETION, DIFFERENT, INSERTION, SAME, Cell, Path
from aligncli.scheme.compiled.integers import IntegerCosts

WHOLE_CELLS = 4_000_000  # a table of up to so many cells is summed whole
RIVAL_NATS = 16  # in a larger one, every alignment whose weight is within this of the optimum's is summed
RADIUS = 20  # of the first corridor around those
MARGIN = 256  # the letters of a free end that are summed beyond them, at first
_STRAY = 1e-6  # the greatest probability with which a letter in the outer half of that margin may be paired
_CELL_SECONDS, _STEP_SECONDS = 1e-8, 3e-10
_MOST_NATS = 1e10  # beyond this, a double no longer holds the logarithm of a weight to six places

_Value = TypeVar("_Value")


class Posterior:
    def __init__(
        self, problem: Problem, costs: IntegerCosts, part: TablePart, pairs: _core.PairProbabilities | None
    ) -> None:
        """`pairs` are those of a `part` of the table, outside which they have no weight. An empty sequence has None."""
        self._problem, self._costs, self.part, self.pairs = problem, costs, part, pairs

    def of_columns(self, path: Path) -> list[float]:
        """Return for each column its pair's probability, or that of its one letter being paired with nothing."""
        if not self.pairs:
            return [1.0] * path.size()
        return self.pairs.of_columns(path.a_start - self.part.top, path.b_start - self.part.left, path.cigar)

    def likely_pairs(self, least: float) -> list[tuple[int, int, float]]:
        """Return the pairs of at least this probability, in order, with their indexes from 0."""
        return self._moved(self.pairs.at_least(least)) if self.pairs else []

    def most_accurate(self) -> Path:
        """Return the alignment with the greatest sum of its pairs' probabilities, with its own score.

        In a tie, and read from the end, it takes a pair, or else leaves out a letter of A, or else one of B. Between
        two pairs, an insertion comes before a deletion. At each end, the two gaps take the order that scores more.
        """
        problem, ends = self._problem, self._problem.models.ends
        chain = self._moved(self.pairs.best_chain(problem.work.job())) if self.pairs else []
        if not chain and ends.stop_anywhere:
            return Path(0)
        if not chain:
            return self._finished(max(self._unpaired((0, 0), problem.lengths), key=self._score))
        (a, b), (i, j, _) = problem.codes, chain[0]
        first, columns = (i, j), []
        for next_i, next_j, size in chain:
            columns.append(INSERTION * (next_j - j) + DELETION * (next_i - i))
            i, j = next_i + size, next_j + size
            columns += [SAME if x == y else DIFFERENT for x, y in zip(a[next_i:i], b[next_j:j], strict=True)]
        head = Path(0, first[0], first[0], first[1], first[1])
        if not ends.local:
            head = max(self._unpaired((0, 0), first), key=self._score)
        tail = "" if ends.stop_anywhere else max(self._unpaired((i, j), problem.lengths), key=self._score).columns()
        return self._finished(Path.of_columns(0, (head.a_start, head.b_start), [head.columns(), *columns, tail]))

    def _moved(self, found: list[tuple[int, int, _Value]]) -> list[tuple[int, int, _Value]]:
        top, _, left, _ = self.part
        return [(i + top, j + left, value) for i, j, value in found] if top or left else found

    def _unpaired(self, start: Cell, end: Cell) -> Iterator[Path]:
        """Yield the two orders of the gaps between two cells, without those that overhang at a free end."""
        ends, (rows, columns) = self._problem.models.ends, self._problem.lengths
        sizes = {DELETION: end[0] - start[0], INSERTION: end[1] - start[1]}
        for order in ((INSERTION, DELETION), (DELETION, INSERTION)):
            (i, j), kept, begins = start, "", start
            for kind in order:
                size, deletion = sizes[kind], kind == DELETION
                leads = (ends.a_start and j == 0) if deletion else (ends.b_start and i == 0)
                trails = (ends.a_end and j == columns) if deletion else (ends.b_end and i == rows)
                i, j = (i + size, j) if deletion else (i, j + size)
                if leads:
                    begins = i, j
                elif not trails:
                    kept += kind * size
            yield Path.of_columns(0, begins, kept)

    def _score(self, path: Path) -> int:
        return pricing.total(path, self._costs, *self._problem.codes)

    def _finished(self, path: Path) -> Path:
        return pricing.with_introns(path._replace(score=self._score(path)), self._costs)


def posterior(problem: Problem, temperature: float, optimum: Path) -> Posterior:
    """Sum over the alignments of a problem, on the splice strand of its scheme. `optimum` is an optimal path."""
    work, (rows, columns) = problem.work, problem.lengths
    if work.scheme.translation:
        raise OptionError("--confidence and --mea do not apply where DNA is aligned to a protein.")
    models, whole = problem.priced(work.scheme), TablePart(0, rows, 0, columns)
    if not (rows and columns):
        return Posterior(problem, models.costs, whole, None)
    nats = 1 / (temperature * models.costs.unit)
    if (abs(optimum.score) + models.costs.unit * (rows + columns)) * nats > _MOST_NATS:
        raise OptionError(f"--temperature {temperature:g} is too low for scores as large as these.")
    least = optimum.score - math.ceil(RIVAL_NATS / nats)
    with work.guarded(rows, columns):
        if rows * columns <= WHOLE_CELLS or min(rows, columns) == 1 or (models.ends.stop_anywhere and least <= 0):
            pairs = _sum(problem, models.costs, nats, whole, _core.Corridor(rows, columns))
            return Posterior(problem, models.costs, whole, pairs)
        rivals = pruning.within(models, *problem.codes, least, optimum.gap_sizes(), work.job())
        return _sum_around(problem, models.costs, nats, optimum, rivals)


def _sum_around(problem: Problem, costs: IntegerCosts, nats: float, optimum: Path, rivals: _core.Band) -> Posterior:
    """Sum over a corridor around the optimum and its rivals, and widen it until its margins hold no weight."""
    margin, (top, bottom, left, right) = MARGIN, _core.extent_of(rivals)
    # An empty optimum may lie at either corner, and the band need have only one.
    extent = (
        min(top, optimum.a_start),
        max(bottom, optimum.a_end),
        min(left, optimum.b_start),
        max(right, optimum.b_end),
    )
    while True:
        part = TablePart.around(extent, margin, problem.lengths, problem.models.ends)
        path = optimum.moved(-part.top, -part.left)
        corridor = _core.Corridor(*part.lengths, path.a_start, path.b_start, path.cigar, RADIUS)
        corridor.include(rivals, part.top, part.left)
        while strained := (pairs := _sum(problem, costs, nats, part, corridor)).strained_rows:
            del pairs  # so that two tables are never held at once
            corridor.widen(strained)
        outskirts = part.outskirts(margin // 2, problem.lengths)
        if all(min(pairs.of_columns(each.a_start, each.b_start, each.cigar)) > 1 - _STRAY for each in outskirts):
            return Posterior(problem, costs, part, pairs)
        del pairs
        margin *= 4


def _sum(
    problem: Problem, costs: IntegerCosts, nats: float, part: TablePart, corridor: _core.Corridor
) -> _core.PairProbabilities:
    models, (a, b) = problem.models, problem.codes
    sides = part.sides(gap_weights.sides_of(costs), problem.lengths)
    weights = gap_weights.of_inner_gaps(models.costs, sides, nats, corridor.longest_gaps())
    steps = sum(each.listed + 2 * each.terms for each in weights)
    estimates.announce(corridor.cells * (_CELL_SECONDS + steps * _STEP_SECONDS), "It is faster without --confidence.")
    problem.count(2 * corridor.cells)
    return _core.PairProbabilities(
        costs.matrix,
        part.ends(models.ends, problem.lengths),
        nats,
        sides,
        weights,
        models.bans.within(*part) if models.bans else None,
        a[part.top : part.bottom],
        b[part.left : part.right],
        corridor,
        models.simd,
        problem.work.job(),
    )
