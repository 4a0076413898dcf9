"""Runs the plan for one pair of encoded sequences."""

import contextlib
import copy
import threading
from collections.abc import Iterator
from typing import Any, NamedTuple, TypeVar

from aligncli import _core
from aligncli.engines import estimates, memory
from aligncli.engines.models import Models
from aligncli.engines.paths import Graph, walk
from aligncli.engines.plan import Plan, Question, choose, name_of, tries_split
from aligncli.engines.reads import ReferenceCache
from aligncli.errors import InternalError, MemoryShortage
from aligncli.numbers import Number
from aligncli.result import pricing
from aligncli.result.path import Path
from aligncli.runtime.resources import Resources
from aligncli.scheme.compiled.integers import IntegerCosts, size_class
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.text import Codes

_REFERENCE_BYTES_PER_CELL = 128

_Self = TypeVar("_Self", bound="Solver")


class Solution(NamedTuple):
    score: Number
    path: Path
    engine: str
    visited: float  # cells


class Solved(NamedTuple):
    """A filled table, from which all optimal alignments can be read."""

    graph: Graph
    costs: IntegerCosts
    engine: str
    visited: float


class Solver:
    """Threads may share one."""

    def __init__(self, scheme: Scheme, resources: Resources, name: str = "auto") -> None:
        self.scheme, self.resources, self._name = scheme, resources, name
        self._models: dict[int, Models] = {}
        self._tabulating = threading.Lock()
        self._references = ReferenceCache(scheme.encode)
        self._variants: dict[object, Any] = {}
        self._bans: _core.Bans | None = None

    def with_resources(self: _Self, resources: Resources) -> _Self:
        """It shares what this one has prepared, so the instruction set must be the same."""
        other = copy.copy(self)
        other.resources = resources
        return other

    def under(self: _Self, scheme: Scheme) -> _Self:
        """The scheme is this one's, on either splice strand and at any origin."""
        other = copy.copy(self)
        other.scheme = scheme
        return other

    def varied(self: _Self, **changes: Any) -> _Self:
        """For a scheme with other values in these fields. What it prepares is kept for the next call."""
        changes = {name: value for name, value in changes.items() if getattr(self.scheme, name) != value}
        if not changes:
            return self
        if (key := frozenset(changes.items())) not in self._variants:
            self._variants[key] = type(self)(self.scheme.varied(**changes), self.resources, self._name)
        variant: _Self = self._variants[key]
        return variant.with_resources(self.resources)

    def banning(self: _Self, bans: _core.Bans) -> _Self:
        """For one pair, in local mode."""
        other = copy.copy(self)
        other._bans = bans
        return other

    @property
    def is_forced(self) -> bool:
        return self._name != "auto"

    def models(self, a_length: int, b_length: int) -> Models:
        models = self._shared_models(a_length, b_length)
        return models.banning(self._bans) if self._bans else models

    def _shared_models(self, a_length: int, b_length: int) -> Models:
        longest = self.scheme.longest(a_length, b_length)
        size = size_class(longest)
        if size not in self._models and not self.scheme.is_affine:
            with self._tabulating:  # so that threads do not each make the table
                if size not in self._models:
                    self._make_room(a_length, b_length)
                return self._models_up_to(longest, size)
        return self._models_up_to(longest, size)

    def pair_models(self, a: Codes, b: Codes) -> Models:
        models = self.models(len(a), len(b))
        return models.for_pair(self.scheme.costs_for(a, b)) if self.scheme.placing else models

    def _models_up_to(self, longest: int, size: int) -> Models:
        costs = self.scheme.integers(longest)
        models = self._models.get(size)
        return models or self._models.setdefault(size, Models(costs, self.scheme.ends, self.resources.simd))

    def _make_room(self, a_length: int, b_length: int) -> None:
        """For a table of gap costs. Those for other lengths are dropped if they take much of the memory."""
        table, limit = memory.gap_table(max(a_length, b_length)), self.resources.memory
        if self._table_bytes() + table > limit // 4:
            self._models.clear()
            self.scheme.forget_integers()
        if 2 * table + self._references.bytes > limit:
            self._references.clear()
        if 2 * table > limit:
            with self.guarded(a_length, b_length, before_lattice=True):
                raise _core.MemoryLimit(table, table)

    def _table_bytes(self) -> int:
        return sum(models.costs.table_bytes for models in list(self._models.values()))

    def job(self) -> _core.Job:
        """With the memory that the tables of gap costs and the prepared references leave."""
        job, held = self.resources.job(), self._references.bytes + (0 if self.scheme.is_affine else self._table_bytes())
        return job.without(held) if held else job

    def plan(self, a_length: int, b_length: int, question: Question = Question.ONE) -> Plan:
        costs = self.models(a_length, b_length).costs
        return choose(self.scheme, costs, a_length, b_length, question, self._name, self.resources.simd)

    def for_blocks(self, models: Models) -> tuple[_core.AffineModel, _core.BoundedModel | None]:
        if models.costs.pieces:
            return models.gotoh, None
        from aligncli.engines.pruning import for_blocks

        return for_blocks(models)

    def _for_pieces(self, models: Models) -> tuple[_core.AffineModel, list[_core.BoundedModel]]:
        if models.costs.pieces:
            return models.gotoh, []
        from aligncli.engines.pruning import for_pieces

        return for_pieces(models)

    def fill(self, a: Codes, b: Codes) -> Solved:
        return self._fill(self.plan(len(a), len(b), Question.EVERY), a, b)

    def solve(self, a: Codes, b: Codes, trace: bool) -> Solution:
        plan, models = self.plan(len(a), len(b)), self.models(len(a), len(b))
        splits = not self._bans and tries_split(self.scheme, models.costs, len(a), len(b), self._name)
        if splits and (found := self._split(models, a, b)):
            path, engine, visited = found
        elif plan.method == "gotoh":
            with self.guarded(len(a), len(b)):
                path, engine, visited = self._gotoh(models, a, b, trace)
        else:
            graph, costs, engine, visited = self._fill(plan, a, b)
            if not trace:
                path = Path(graph.score)
            elif isinstance(graph, _core.Lattice):
                with self.guarded(len(a), len(b)):
                    path = pricing.with_introns(Path(*graph.path(self.job()).describe(a, b)), costs)
            else:
                path = next(walk(graph, costs, a, b))
        return Solution(self.scheme.sign * models.costs.value(path.score, a, b), path, engine, visited)

    def _fill(self, plan: Plan, a: Codes, b: Codes) -> Solved:
        models = self.pair_models(a, b)
        solved = self._reference(models, a, b) if plan.method == "reference" else self._lattice(plan, models, a, b)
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
            affine = bool(self.scheme.is_affine)
            held = 0 if affine else max(self._table_bytes(), memory.gap_table(max(a_length, b_length)))
            limit_bytes = self.resources.memory
            raise memory.shortage(
                job(a_length, b_length), least + held, most + held, limit_bytes, affine=affine
            ) from None
        except MemoryError:
            raise MemoryShortage(f"memory ran out in {job(a_length, b_length)}. Lower --max-memory.") from None
        except _core.Fault as fault:
            raise InternalError(f"in {job(a_length, b_length)}, {fault}") from None

    def _gotoh(self, models: Models, a: Codes, b: Codes, trace: bool) -> tuple[Path, str, float]:
        resources = self.resources
        seconds = estimates.gotoh_seconds(len(a) * len(b), len(models.costs.pieces) or 1, 1, resources.simd)
        cheaper = "Similar sequences take far less. For others, align shorter regions."
        estimates.announce(seconds / resources.threads, cheaper, at_most=True)
        path, (method, visited) = models.gotoh.align(a, b, trace, self.job())
        return Path(*path), name_of(method, models.costs, resources.simd), visited

    def _split(self, models: Models, a: Codes, b: Codes) -> tuple[Path, str, float] | None:
        found = None
        # What one piece lacks says little of the pair. If the plan cannot run either, it names a limit that serves.
        with self.guarded(len(a), len(b)), contextlib.suppress(_core.MemoryLimit):
            found = _core.align_split(*self._for_pieces(models), bytes(a), bytes(b), self._name == "split", self.job())
        if not found:
            return None
        fields, visited, by_wavefronts = found
        models.costs.check(fields[0])
        simd = self.resources.simd
        return Path(*fields), name_of(0, models.costs, simd) if by_wavefronts else f"split/{simd}", visited

    def _reference(self, models: Models, a: Codes, b: Codes) -> Solved:
        from aligncli.engines.reference import ReferenceTables

        cells = (len(a) + 1) * (len(b) + 1)
        if (needed := cells * _REFERENCE_BYTES_PER_CELL) > self.job().memory:
            with self.guarded(len(a), len(b)):
                raise _core.MemoryLimit(needed, needed)
        estimates.announce(estimates.reference_seconds(len(a), len(b)), "--engine auto gives the same result.")
        return Solved(ReferenceTables(models.costs, models.ends, a, b, models.bans), models.costs, "reference", cells)

    def _lattice(self, plan: Plan, models: Models, a: Codes, b: Codes) -> Solved:
        from aligncli.engines.pruning import fill, prune

        job, simd, concave, pruned = self.job(), self.resources.simd, plan.method == "candidates", None
        with self.guarded(len(a), len(b), before_lattice=True):
            try:
                pruned = prune(models, a, b, job) if plan.pruned else None
            except _core.MemoryLimit:  # a thin table may take less whole
                if plan.forced or memory.whole_lattice(len(a), len(b)) > job.memory:
                    raise
                plan = plan._replace(pruned=False)
        band = pruned.band if pruned else _core.Band.whole(len(a), len(b))

        model = models.plainly(concave) if plan.plain else models.general
        with self.guarded(len(a), len(b)):
            needed, lane_bytes = model.needs(a, b, band)
            if needed <= job.memory:
                cheaper = "--gap affine is" if concave else "A concave cost, such as --gap log, is"
                terms = 0 if plan.plain else models.costs.periodic_terms
                seconds = estimates.lattice_seconds(band.cells, band.gaps, concave, terms, lane_bytes, simd)
                estimates.announce(seconds, f"{cheaper} far faster.")
            lattice = fill(model, a, b, pruned, job)
        return Solved(lattice, models.costs, plan.name(simd), band.cells)
