"""The probability of each pair of letters, where an alignment weighs exp(score / T). See docs/methods/sums.md."""

from collections.abc import Iterator

from aligncli import _core
from aligncli.engines import gap_weights
from aligncli.engines.problem import Problem
from aligncli.errors import OptionError
from aligncli.result import pricing
from aligncli.result.path import DELETION, DIFFERENT, INSERTION, SAME, Cell, Path
from aligncli.scheme.compiled.integers import IntegerCosts

WHOLE_CELLS = 4_000_000  # a table of up to so many cells is summed whole
RADIUS = 24  # of the first corridor in a larger one
_MOST_NATS = 1e10  # beyond this, a double no longer holds the logarithm of a weight to six places


class Posterior:
    def __init__(self, problem: Problem, costs: IntegerCosts, pairs: _core.PairProbabilities | None) -> None:
        """`pairs` is None if a sequence is empty."""
        self._problem, self._costs, self.pairs = problem, costs, pairs

    def of_columns(self, path: Path) -> list[float]:
        """Return for each column its pair's probability, or that of its one letter being paired with nothing."""
        return self.pairs.of_columns(path.a_start, path.b_start, path.cigar) if self.pairs else [1.0] * path.size()

    def likely_pairs(self, least: float) -> list[tuple[int, int, float]]:
        """Return the pairs of at least this probability, in order, with their indexes from 0."""
        return self.pairs.at_least(least) if self.pairs else []

    def most_accurate(self) -> Path:
        """Return the alignment with the greatest sum of its pairs' probabilities, with its own score.

        In a tie, and read from the end, it takes a pair, or else leaves out a letter of A, or else one of B. Between
        two pairs, an insertion comes before a deletion. At each end, the two gaps take the order that scores more.
        """
        problem, ends = self._problem, self._problem.models.ends
        chain = self.pairs.best_chain(problem.work.job()) if self.pairs else []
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
    costs = problem.priced(work.scheme).costs
    if not (rows and columns):
        return Posterior(problem, costs, None)
    nats = 1 / (temperature * costs.unit)
    if (abs(optimum.score) + costs.unit * (rows + columns)) * nats > _MOST_NATS:
        raise OptionError(f"--temperature {temperature:g} is too low for scores as large as these.")
    with work.guarded(rows, columns):
        corridor = _first_corridor(problem, optimum)
        while True:
            pairs = _sum(problem, costs, nats, corridor)
            if not (strained := pairs.strained_rows):
                return Posterior(problem, costs, pairs)
            del pairs  # so that two tables are never held at once
            corridor.widen(strained)


def _first_corridor(problem: Problem, optimum: Path) -> _core.Corridor:
    rows, columns = problem.lengths
    if rows * columns <= WHOLE_CELLS:
        return _core.Corridor(rows, columns)
    return _core.Corridor(rows, columns, optimum.a_start, optimum.b_start, optimum.cigar, RADIUS)


def _sum(problem: Problem, costs: IntegerCosts, nats: float, corridor: _core.Corridor) -> _core.PairProbabilities:
    models, sides = problem.models, gap_weights.sides_of(costs)
    weights = gap_weights.of_inner_gaps(models.costs, sides, nats, corridor.longest_gaps())
    problem.count(2 * corridor.cells)
    return _core.PairProbabilities(
        costs.matrix,
        models.ends,
        nats,
        sides,
        weights,
        models.bans,
        *problem.codes,
        corridor,
        models.simd,
        problem.work.job(),
    )
