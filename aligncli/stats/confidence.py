"""Gives finished results the probabilities of their columns and, under --mea, the most accurate alignment."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from aligncli.engines import executor
from aligncli.engines.posterior import Posterior, posterior
from aligncli.engines.problem import Goal, Problem
from aligncli.engines.workspace import Workspace
from aligncli.errors import AlignError
from aligncli.result import pricing
from aligncli.result.aligned import Aligned, Confidence, NoHit
from aligncli.result.path import Path
from aligncli.runtime.resources import Resources
from aligncli.runtime.workers import in_order, until_fault
from aligncli.scheme.weighing import Weighing
from aligncli.strategies.mirrors import without_mirror_image

_LEAST_LIKELY = 0.01  # a heat map leaves out the pairs below it
_LONGEST_MAPPED = 50_000  # letters of the shorter sequence. Past it, likely pairs take much memory and cannot be seen
_DIGITS = 4
_CHUNK_CELLS, _CHUNK_RESULTS = 10**6, 64  # what a thread takes at a time


class _Weighed(NamedTuple):
    results: list[Aligned | NoHit]
    fault: AlignError | None = None


class Weigher:
    """Weighs all alignments of each result's pair, on its strand and in its window. Threads may share one."""

    def __init__(self, work: Workspace, weighing: Weighing, *, heat_map: bool) -> None:
        """With `heat_map`, results also get their likely pairs. Raises `OptionError` if there is no temperature."""
        self._work, self._mea, self._heat_map = work, weighing.mea, heat_map
        self._temperature = weighing.temperature_for(work.scheme)

    def each(self, optima: Iterable[Aligned | NoHit]) -> Iterator[Aligned | NoHit]:
        """Weigh the results on all threads, and yield them in order. A fault is raised after all that precede it."""
        for _, done in in_order(self._chunk, _chunks(optima), self._work.resources):
            yield from done.results

    def one(self, optimum: Aligned) -> Aligned:
        return self._weighed(self._work, optimum)

    def given(self, rows: Aligned) -> Aligned:
        """Return an alignment that need not be optimal with its probabilities. --mea does not replace it."""
        problem, _ = _problem_of(self._work, rows)
        best = executor.solve(problem, Goal())
        assert best
        return self._noted(rows, posterior(problem, self._temperature, best.path), mea=False)

    def _chunk(self, resources: Resources, optima: list[Aligned | NoHit]) -> _Weighed:
        work, results = self._work.with_resources(resources), list[Aligned | NoHit]()
        try:
            for each in optima:
                results.append(self._weighed(work, each) if isinstance(each, Aligned) else each)
                resources.check()
        except AlignError as fault:
            return _Weighed(results, fault)
        return _Weighed(results)

    def _weighed(self, work: Workspace, optimum: Aligned) -> Aligned:
        problem, path = _problem_of(work, optimum)
        found = posterior(problem, self._temperature, path)
        result = _with_path(optimum, problem, found.most_accurate()) if self._mea else optimum
        return self._noted(result, found, mea=self._mea)

    def _noted(self, aligned: Aligned, found: Posterior, *, mea: bool) -> Aligned:
        window = aligned.bounds
        path = aligned.path.moved(-window.a_start, -window.b_start)
        columns = tuple([round(each, _DIGITS) for each in found.of_columns(path)])
        of_pairs = path.at_pairs(columns)
        likely = found.likely_pairs(_LEAST_LIKELY) if self._heat_map and min(window.lengths) <= _LONGEST_MAPPED else []
        if window.a_start or window.b_start:
            likely = [(i + window.a_start, j + window.b_start, probability) for i, j, probability in likely]
        mean = sum(of_pairs) / len(of_pairs) if of_pairs else 0.0
        confidence = Confidence(self._temperature, columns, mean, tuple(likely), mea)
        return aligned.with_notes(aligned.notes._replace(confidence=confidence))


def _problem_of(work: Workspace, aligned: Aligned) -> tuple[Problem, Path]:
    """Return the problem of a result's window, and its path there."""
    part = aligned.inside()
    if aligned.scheme.itself:  # the mirror image would take half of each probability
        work = work.banning(without_mirror_image(aligned))
    problem, path = Problem(work.under(part.scheme), part.a.letters, part.b.letters), part.path
    if aligned.scheme.circular:  # the path may be from the circle written twice, whose costs can have another unit
        path = path._replace(score=pricing.total(path, problem.priced(part.scheme).costs, *problem.codes))
    return problem, path


def _with_path(optimum: Aligned, problem: Problem, path: Path) -> Aligned:
    """Return the result with another path through its window, and with the score of that path."""
    result = optimum.with_path(path)._replace(score=problem.solved(path, optimum.engine).score)
    if optimum.scheme.circular and result.window and result.a_length:  # a path starts in the first turn of a circle
        shift = result.path.a_start % result.a_length - result.path.a_start
        window = result.window.along_a(result.window.a_start + shift, result.window.a_end + shift)
        result = result._replace(path=result.path.moved(shift, 0), window=window)
    return result


def _chunks(results: Iterable[Aligned | NoHit]) -> Iterator[list[Aligned | NoHit]]:
    """Gather short pairs, for which a turn on a thread would cost more than their sums."""
    faults: list[Exception] = []
    chunk, cells = list[Aligned | NoHit](), 0
    for each in until_fault(results, faults):
        chunk.append(each)
        cells += each.a_length * each.b_length if isinstance(each, Aligned) else 0
        if cells >= _CHUNK_CELLS or len(chunk) == _CHUNK_RESULTS:
            yield chunk
            chunk, cells = [], 0
    if chunk:
        yield chunk
    if faults:
        raise faults[0]
