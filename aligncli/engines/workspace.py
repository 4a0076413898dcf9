"""A scheme with its resources, and with all that the engines have prepared for it."""

import contextlib
import copy
import threading
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

from aligncli import _core
from aligncli.engines import memory
from aligncli.engines.models import Models
from aligncli.engines.profile import CostProfile
from aligncli.engines.reference_cache import ReferenceCache
from aligncli.errors import InternalError, MemoryShortage
from aligncli.result.window import cut
from aligncli.runtime.resources import Resources
from aligncli.scheme.compiled.integers import size_class
from aligncli.scheme.scheme import Scheme

LONGEST_SHARING = 4096  # letters, up to which pairs may share a table of gap costs


class Workspace:
    """Engines have no state, so whatever outlasts one pair is kept here. Threads may share one."""

    def __init__(self, scheme: Scheme, resources: Resources, forced: str = "auto") -> None:
        """`forced` is the value of --engine."""
        self.scheme, self.resources, self.forced = scheme, resources, forced
        self.references = ReferenceCache(scheme.encode)
        self.cut = lru_cache(maxsize=2)(cut)  # many reads then meet one object, whose hash and index are known
        self._models: dict[int, Models] = {}
        self._tabulating = threading.Lock()
        self._variants: dict[object, Workspace] = {}
        self._bans: _core.Bans | None = None
        self.genetic_codes: Mapping[str, int] = {}  # by id, of the records of DNA that name their own

    def with_resources(self, resources: Resources) -> "Workspace":
        """Return a workspace that shares what this one has prepared. The instruction set must be the same."""
        return self if resources is self.resources else self._with(resources=resources)

    def under(self, scheme: Scheme) -> "Workspace":
        """Return the workspace for this one's scheme on another splice strand, or for other parts of the sequences."""
        return self if scheme is self.scheme else self._with(scheme=scheme)

    def with_genetic_codes(self, codes: Mapping[str, int]) -> "Workspace":
        """Return the workspace for records that may name their own code. `codes` may fill up as they are read."""
        return self._with(genetic_codes=codes) if self.scheme.translation else self

    def banning(self, bans: _core.Bans) -> "Workspace":
        """Return the workspace for one pair, in local mode, in which these letters may not be paired again."""
        return self._with(_bans=bans)

    def varied(self, **changes: Any) -> "Workspace":
        """Return the workspace for a scheme with other values in these fields. It is kept for the next call."""
        changes = {name: value for name, value in changes.items() if getattr(self.scheme, name) != value}
        if not changes:
            return self
        if (key := frozenset(changes.items())) not in self._variants:
            self._variants[key] = Workspace(self.scheme.varied(**changes), self.resources, self.forced)
        return self._variants[key].with_resources(self.resources).with_genetic_codes(self.genetic_codes)

    def models(self, a_length: int, b_length: int) -> Models:
        """Return the compiled costs for a pair of these lengths. Raises `AlignError` if some gap has no cost."""
        longest = self.scheme.longest(a_length, b_length)
        size = size_class(longest)
        if not (models := self._models.get(size)):
            with self._tabulating:  # so that threads do not each make the table
                models = self._models.get(size) or self._compile(a_length, b_length, longest)
                self._models[size] = models
        if models.costs.fault:
            self.scheme.integers(longest)  # which raises if the fault lies within this length
        return models.banning(self._bans) if self._bans else models

    def job(self) -> _core.Job:
        """Return a job with the memory that the tables of gap costs and the prepared references leave."""
        job, held = self.resources.job(), self.references.bytes + (0 if self.scheme.is_affine else self._table_bytes())
        return job.without(held) if held else job

    @contextlib.contextmanager
    def guarded(self, a_length: int, b_length: int, *, before_lattice: bool = False) -> Iterator[None]:
        """Put the core's failures into words. `before_lattice` says that a table of unknown size is still to come."""
        job = "aligning {:,} letters with {:,}".format
        try:
            yield
        except _core.MemoryLimit as limit:
            least, most = limit.args
            if before_lattice:
                least = max(least, memory.least_lattice(a_length, b_length, self.scheme.ends))
                most = max(most, memory.whole_lattice(a_length, b_length))
            affine = self.scheme.is_affine
            held = 0 if affine else max(self._table_bytes(), memory.gap_table(max(a_length, b_length)))
            raise memory.shortage(
                job(a_length, b_length), least and least + held, most + held, self.resources.memory, affine=affine
            ) from None
        except MemoryError:
            raise MemoryShortage(f"memory ran out in {job(a_length, b_length)}. Lower --max-memory.") from None
        except _core.Fault as fault:
            raise InternalError(f"in {job(a_length, b_length)}, {fault}") from None

    def _with(self, **attributes: object) -> "Workspace":
        other = copy.copy(self)
        vars(other).update(attributes)
        return other

    def _compile(self, a_length: int, b_length: int, longest: int) -> Models:
        scheme = self.scheme
        if not scheme.is_affine:
            self._make_room(a_length, b_length)
        costs, shared = scheme.integers(longest), False
        if not (scheme.positional or costs.pieces) and longest <= LONGEST_SHARING:
            shortest = scheme.integers(0)
            shared = (costs.unit, costs.tolerance) == (shortest.unit, shortest.tolerance)
        profile = CostProfile.of(costs, scheme.ends, scheme.alphabet, shared)._replace(translation=scheme.translation)
        return Models(costs, profile, self.resources.simd)

    def _make_room(self, a_length: int, b_length: int) -> None:
        """Make room for a table of gap costs. Those for other lengths are dropped if they take much of the memory."""
        table, limit = memory.gap_table(max(a_length, b_length)), self.resources.memory
        if self._table_bytes() + table > limit // 4:
            self._models.clear()
            self.scheme.forget_integers()
        if 2 * table + self.references.bytes > limit:
            self.references.clear()
        if 2 * table > limit:
            with self.guarded(a_length, b_length, before_lattice=True):
                raise _core.MemoryLimit(table, table)

    def _table_bytes(self) -> int:
        return sum(models.costs.table_bytes for models in list(self._models.values()))
