"""Counts and lists the alignments that share the optimal score."""

import dataclasses
from collections.abc import Iterator

from aligncli import _core
from aligncli.alignment import Alignment
from aligncli.engines.engine import Engine
from aligncli.engines.paths import count_paths, walk


class Cooptimal:
    """Those of one pair, on the strand of the alignment given."""

    def __init__(self, engine: Engine, alignment: Alignment) -> None:
        self._engine, self._alignment = engine, alignment
        self._codes = engine.scheme.encode(alignment._a.letters), engine.scheme.encode(alignment._b.letters)
        self._graph = engine.fill(*self._codes).graph

    def count(self) -> int:
        if not isinstance(self._graph, _core.Lattice):
            ways = count_paths(self._graph)
            return sum(ways[end] for end in self._graph.ends())
        with self._engine.within_memory(*map(len, self._codes)):
            digits = self._graph.count(self._engine.resources.job())
        return int.from_bytes(b"".join(digit.to_bytes(8, "little") for digit in digits), "little")

    def __iter__(self) -> Iterator[Alignment]:
        """Lazily, in the order of the tie rule."""
        return (dataclasses.replace(self._alignment, _path=path) for path in walk(self._graph, *self._codes))
