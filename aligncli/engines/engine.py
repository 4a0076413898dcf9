"""Chooses the method from the shape of the gap cost, and runs it on one pair."""

import contextlib
import copy
import math
from collections.abc import Iterator
from typing import NamedTuple

from aligncli import _core
from aligncli.engines import estimates
from aligncli.engines.models import Models
from aligncli.engines.paths import Graph, Path, walk
from aligncli.engines.resources import Resources, show_size
from aligncli.errors import MemoryShortage, OptionError, quoted
from aligncli.numbers import Number
from aligncli.scheme.scheme import Scheme

ENGINES = ("auto", "reference", "gotoh", "pruned", "candidates", "wsb")
_REFERENCE_BYTES_PER_CELL = 128


class Solution(NamedTuple):
    score: Number
    path: Path
    engine: str
    visited: float  # cells


class Solved(NamedTuple):
    """A filled table, from which all optimal alignments can be read."""

    graph: Graph
    engine: str
    visited: float


class Engine:
    """Threads may share one."""

    def __init__(self, scheme: Scheme, resources: Resources, name: str = "auto") -> None:
        self.scheme, self.resources, self.name = scheme, resources, name
        self._models: dict[int, Models] = {}

    def with_resources(self, resources: Resources) -> "Engine":
        """It shares what this one has prepared, so the instruction set must be the same."""
        other = copy.copy(self)
        other.resources = resources
        return other

    def models(self, longest: int) -> Models:
        costs = self.scheme.integers(longest)
        if costs.longest not in self._models:
            self._models[costs.longest] = Models(costs, self.scheme.ends, self.resources.simd)
        return self._models[costs.longest]

    def solve(self, a: bytes, b: bytes, *, trace: bool = True) -> Solution:
        """Without `trace`, the path may hold nothing but its score."""
        models = self.models(max(len(a), len(b)))
        if models.costs.pieces and self.name in ("auto", "gotoh"):
            with self.within_memory(len(a), len(b)):
                path, engine, visited = self._gotoh(models, a, b, trace)
        else:
            graph, engine, visited = self.fill(a, b)
            if not trace:
                path = Path(graph.score)
            elif isinstance(graph, _core.Lattice):
                path = Path(*graph.path(self.resources.job()).describe(a, b))
            else:
                path = next(walk(graph, a, b))
        return Solution(self.scheme.sign * models.costs.value(path.score, a, b), path, engine, visited)

    def fill(self, a: bytes, b: bytes) -> Solved:
        models = self.models(max(len(a), len(b)))
        with self.within_memory(len(a), len(b)):
            solved = self._reference(models, a, b) if self.name == "reference" else self._lattice(models, a, b)
        models.costs.check(solved.graph.score)
        return solved

    @contextlib.contextmanager
    def within_memory(self, a_length: int, b_length: int) -> Iterator[None]:
        job = "aligning {:,} letters with {:,}".format
        try:
            yield
        except _core.MemoryLimit as limit:
            affine = self.scheme.integers(max(a_length, b_length)).pieces
            raise MemoryShortage(
                f"{job(a_length, b_length)} needs at least {show_size(limit.args[0])} of memory, "
                f"but the limit is {show_size(self.resources.memory, math.floor)}. Raise --max-memory"
                f"{'' if affine else ', or choose an affine gap cost'}."
            ) from None
        except MemoryError:
            raise MemoryShortage(f"memory ran out in {job(a_length, b_length)}. Lower --max-memory.") from None

    def _gotoh(self, models: Models, a: bytes, b: bytes, trace: bool) -> tuple[Path, str, float]:
        resources = self.resources
        seconds = estimates.gotoh_seconds(len(a) * len(b), len(models.costs.pieces), 1, resources.simd)
        cheaper = "Similar sequences take far less. For others, align shorter regions."
        estimates.announce(seconds / resources.threads, cheaper, at_most=True)
        path, (bits, visited) = models.gotoh.align(a, b, trace, resources.job())
        return Path(*path), gotoh_name(resources.simd, bits), visited

    def _reference(self, models: Models, a: bytes, b: bytes) -> Solved:
        from aligncli.engines.reference import Tables

        cells = (len(a) + 1) * (len(b) + 1)
        if cells * _REFERENCE_BYTES_PER_CELL > self.resources.memory:
            raise _core.MemoryLimit(cells * _REFERENCE_BYTES_PER_CELL)
        estimates.announce(estimates.reference_seconds(len(a), len(b)), "--engine auto gives the same result.")
        return Solved(Tables(models.costs, models.ends, a, b), "reference", cells)

    def _lattice(self, models: Models, a: bytes, b: bytes) -> Solved:
        from aligncli.engines.pruning import optimal_corridor

        costs, resources, job = models.costs, self.resources, self.resources.job()
        if (self.name == "gotoh" and not costs.pieces) or (self.name == "candidates" and not costs.concave):
            shape = "concave" if self.name == "candidates" else "made of a few affine pieces"
            raise OptionError(
                f"--engine {self.name} needs a cost that is {shape}; {quoted(self.scheme.gap.formula)} is not."
            )

        concave = costs.concave and self.name != "wsb"
        model = models.general if concave == costs.concave else models.scanning
        engine = "candidates" if concave else f"wsb/{resources.simd}"
        corridor = None
        if self.name not in ("candidates", "wsb"):
            corridor = optimal_corridor(models, a, b, job, always=self.name == "pruned")
        if corridor is None:
            corridor = _core.Corridor.whole(len(a), len(b))
        else:
            engine = f"pruned-{'candidates' if concave else 'wsb'}/{resources.simd}"

        needed, lane_bytes = model.needs(a, b, corridor)
        if needed <= resources.memory:
            cheaper = "--gap affine is far faster." if concave else "A concave cost, such as --gap log, is far faster."
            estimates.announce(estimates.lattice_seconds(corridor, concave, lane_bytes, resources.simd), cheaper)
        return Solved(model.fill(a, b, corridor, job), engine, corridor.cells)


def gotoh_name(simd: str, bits: int) -> str:
    return f"gotoh/{simd}/{'lanes' if bits < 0 else f'{bits}-bit' if bits else 'wavefront'}"
