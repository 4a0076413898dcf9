"""Counts and lists the alignments that share the optimal score."""

from collections.abc import Iterator

from aligncli import _core
from aligncli.engines import executor
from aligncli.engines.paths import count_paths, walk
from aligncli.engines.problem import Goal, Problem
from aligncli.engines.workspace import Workspace
from aligncli.errors import InternalError
from aligncli.result.aligned import Aligned


class Cooptimal:
    """The optimal alignments of one pair, on the strand of the alignment that is given."""

    def __init__(self, work: Workspace, alignment: Aligned) -> None:
        self._work, self._alignment = work, alignment
        part = alignment.inside()
        problem = Problem(work.under(part.scheme), part.a.letters, part.b.letters)
        solution = executor.solve(problem, Goal(every=True))
        assert solution and solution.table
        self._codes, (self._graph, self._costs) = problem.codes, solution.table
        if abs(solution.score - alignment.score) > 1e-6:
            raise InternalError("two engines disagree on the optimal score")

    def count(self) -> int:
        if isinstance(self._graph, _core.Lattice):
            with self._work.guarded(*map(len, self._codes)):
                digits = self._graph.count(self._work.job())
            total = int.from_bytes(b"".join(digit.to_bytes(8, "little") for digit in digits), "little")
        else:
            ways = count_paths(self._graph)
            total = sum(ways[end] for end in self._graph.ends())
        if not total:
            raise InternalError("the optimal alignments were counted as 0")
        return total

    def __iter__(self) -> Iterator[Aligned]:
        """Yield them in the order of the tie rule."""
        paths = walk(self._graph, self._costs, *self._codes)
        return map(self._alignment.with_path, paths)
