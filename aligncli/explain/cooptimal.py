"""Counts and lists the alignments that share the optimal score."""

from collections.abc import Iterator

from aligncli import _core
from aligncli.engines.engine import Engine
from aligncli.engines.paths import count_paths, walk
from aligncli.errors import InternalError
from aligncli.result.aligned import Aligned


class Cooptimal:
    """Those of one pair, on the strand of the alignment given."""

    def __init__(self, engine: Engine, alignment: Aligned) -> None:
        self._engine, self._alignment = engine, alignment
        part = alignment.inside()
        self._codes = engine.scheme.encode_pair(part.a.letters, part.b.letters)
        self._graph, self._costs, *_ = engine.under(part.scheme).fill(*self._codes)
        score = engine.scheme.sign * self._costs.value(self._graph.score, *self._codes)
        if abs(score - alignment.score) > 1e-6:
            raise InternalError("two engines disagree on the optimal score")

    def count(self) -> int:
        if isinstance(self._graph, _core.Lattice):
            with self._engine.guarded(*map(len, self._codes)):
                digits = self._graph.count(self._engine.job())
            total = int.from_bytes(b"".join(digit.to_bytes(8, "little") for digit in digits), "little")
        else:
            ways = count_paths(self._graph)
            total = sum(ways[end] for end in self._graph.ends())
        if not total:
            raise InternalError("the optimal alignments were counted as 0")
        return total

    def __iter__(self) -> Iterator[Aligned]:
        """Lazily, in the order of the tie rule."""
        paths = walk(self._graph, self._costs, *self._codes)
        return map(self._alignment.with_path, paths)
