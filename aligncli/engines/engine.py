"""Chooses the method from the shape of the gap cost, and runs it on one pair."""

import contextlib
import copy
from collections.abc import Iterator
from typing import NamedTuple

from aligncli import _core
from aligncli.engines import estimates, memory
from aligncli.engines.models import Models
from aligncli.engines.paths import Graph, Path, walk
from aligncli.engines.resources import Resources
from aligncli.errors import InternalError, MemoryShortage, OptionError, quoted
from aligncli.numbers import Number
from aligncli.scheme.integers import size_class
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

    def models(self, a_length: int, b_length: int) -> Models:
        longest = max(a_length, b_length)
        size = size_class(longest)
        if size not in self._models and not self.scheme.gap.pieces:
            self._make_room(a_length, b_length)
        costs = self.scheme.integers(longest)
        models = self._models.get(size)
        return models or self._models.setdefault(size, Models(costs, self.scheme.ends, self.resources.simd))

    def _make_room(self, a_length: int, b_length: int) -> None:
        """For a table of gap costs. Those for other lengths are dropped if they take much of the memory."""
        table, limit = memory.gap_table(max(a_length, b_length)), self.resources.memory
        if self._table_bytes() + table > limit // 4:
            self._models.clear()
            self.scheme.forget_integers()
        if 2 * table > limit:
            with self.guarded(a_length, b_length, before_lattice=True):
                raise _core.MemoryLimit(table, table)

    def _table_bytes(self) -> int:
        return sum(8 * len(models.costs.table) for models in list(self._models.values()))

    def job(self) -> _core.Job:
        """With the memory that the tables of gap costs leave."""
        job = self.resources.job()
        return job if self.scheme.gap.pieces else job.without(self._table_bytes())

    def solve(self, a: bytes, b: bytes, *, trace: bool = True) -> Solution:
        """Without `trace`, the path may hold nothing but its score."""
        models = self.models(len(a), len(b))
        if models.costs.pieces and self.name in ("auto", "gotoh"):
            with self.guarded(len(a), len(b)):
                path, engine, visited = self._gotoh(models, a, b, trace)
        else:
            graph, engine, visited = self.fill(a, b)
            if not trace:
                path = Path(graph.score)
            elif isinstance(graph, _core.Lattice):
                with self.guarded(len(a), len(b)):
                    path = Path(*graph.path(self.job()).describe(a, b))
            else:
                path = next(walk(graph, models.costs, a, b))
        return Solution(self.scheme.sign * models.costs.value(path.score, a, b), path, engine, visited)

    def fill(self, a: bytes, b: bytes) -> Solved:
        models = self.models(len(a), len(b))
        solved = self._reference(models, a, b) if self.name == "reference" else self._lattice(models, a, b)
        models.costs.check(solved.graph.score)
        return solved

    @contextlib.contextmanager
    def guarded(self, a_length: int, b_length: int, *, before_lattice: bool = False) -> Iterator[None]:
        """Puts the core's failures into words. `before_lattice` says that one of unknown size is still to come."""
        job = "aligning {:,} letters with {:,}".format
        try:
            yield
        except _core.MemoryLimit as limit:
            least, most = limit.args
            if before_lattice:
                least = max(least, memory.least_lattice(a_length, b_length, self.scheme.ends))
                most = max(most, memory.whole_lattice(a_length, b_length))
            affine = bool(self.scheme.gap.pieces)
            held = 0 if affine else max(self._table_bytes(), memory.gap_table(max(a_length, b_length)))
            limit_bytes = self.resources.memory
            raise memory.shortage(
                job(a_length, b_length), least + held, most + held, limit_bytes, affine=affine
            ) from None
        except MemoryError:
            raise MemoryShortage(f"memory ran out in {job(a_length, b_length)}. Lower --max-memory.") from None
        except _core.Fault as fault:
            raise InternalError(f"in {job(a_length, b_length)}, {fault}") from None

    def _gotoh(self, models: Models, a: bytes, b: bytes, trace: bool) -> tuple[Path, str, float]:
        resources = self.resources
        seconds = estimates.gotoh_seconds(len(a) * len(b), len(models.costs.pieces), 1, resources.simd)
        cheaper = "Similar sequences take far less. For others, align shorter regions."
        estimates.announce(seconds / resources.threads, cheaper, at_most=True)
        path, (bits, visited) = models.gotoh.align(a, b, trace, self.job())
        return Path(*path), gotoh_name(resources.simd, bits), visited

    def _reference(self, models: Models, a: bytes, b: bytes) -> Solved:
        from aligncli.engines.reference import Tables

        cells = (len(a) + 1) * (len(b) + 1)
        if (needed := cells * _REFERENCE_BYTES_PER_CELL) > self.job().memory:
            with self.guarded(len(a), len(b)):
                raise _core.MemoryLimit(needed, needed)
        estimates.announce(estimates.reference_seconds(len(a), len(b)), "--engine auto gives the same result.")
        return Solved(Tables(models.costs, models.ends, a, b), "reference", cells)

    def _lattice(self, models: Models, a: bytes, b: bytes) -> Solved:
        from aligncli.engines.pruning import prune

        costs, resources, job = models.costs, self.resources, self.job()
        if (self.name == "gotoh" and not costs.pieces) or (self.name == "candidates" and not costs.concave):
            shape = "concave" if self.name == "candidates" else "made of a few affine pieces"
            raise OptionError(
                f"--engine {self.name} needs a cost that is {shape}; {quoted(self.scheme.gap.formula)} is not."
            )

        concave = costs.concave and self.name != "wsb"
        model = models.general if concave == costs.concave else models.scanning
        engine = "candidates" if concave else f"wsb/{resources.simd}"
        pruned = None
        if self.name not in ("candidates", "wsb"):
            with self.guarded(len(a), len(b), before_lattice=True):
                pruned = prune(models, a, b, job, always=self.name == "pruned")
        if pruned:
            engine = f"pruned-{'candidates' if concave else 'wsb'}/{resources.simd}"
        corridor = pruned.corridor if pruned else _core.Corridor.whole(len(a), len(b))

        with self.guarded(len(a), len(b)):
            needed, lane_bytes = model.needs(a, b, corridor)
            if needed <= job.memory:
                cheaper = "--gap affine is" if concave else "A concave cost, such as --gap log, is"
                seconds = estimates.lattice_seconds(corridor, concave, lane_bytes, resources.simd)
                estimates.announce(seconds, f"{cheaper} far faster.")
            lattice = model.fill(a, b, corridor, job)
            if pruned and lattice.score < pruned.lowest:
                raise _core.Fault("a pruned table scores below its own lower bound")
        return Solved(lattice, engine, corridor.cells)


def gotoh_name(simd: str, bits: int) -> str:
    return f"gotoh/{simd}/{'lanes' if bits < 0 else f'{bits}-bit' if bits else 'wavefront'}"
