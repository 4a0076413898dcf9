"""The values that the planner, the executor and every engine share."""

import math
from abc import ABC, abstractmethod
from fractions import Fraction
from typing import NamedTuple

from aligncli import _core
from aligncli.engines.models import Models
from aligncli.engines.paths import Graph
from aligncli.engines.profile import CostProfile
from aligncli.engines.workspace import Workspace
from aligncli.numbers import Number
from aligncli.result.path import Path
from aligncli.scheme.compiled.integers import IntegerCosts
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.text import Codes


class Goal(NamedTuple):
    """What is wanted of a problem. A merit is a score with its sign set so that higher is better."""

    trace: bool = True  # an alignment, and not only its score
    cutoff: Fraction | None = None  # the merit below which the optimum is of no interest
    every: bool = False  # the filled table, from which all optimal alignments can be read

    def at_least(self, merit: Fraction) -> "Goal":
        """Return the goal with its cutoff raised to `merit`, unless it is higher already."""
        return self if self.cutoff is not None and self.cutoff >= merit else self._replace(cutoff=merit)


class Task(NamedTuple):
    """All that the planner knows of a problem. It has the lengths of A and B, but none of their letters."""

    costs: CostProfile
    rows: int
    columns: int
    every: bool
    simd: str
    forced: str  # the value of --engine
    banned: bool = False  # some pairs of letters are taken by earlier hits

    @classmethod
    def of(cls, work: Workspace, rows: int, columns: int, *, every: bool = False) -> "Task":
        models = work.models(rows, columns)
        return cls(models.profile, rows, columns, every, models.simd, work.forced, models.bans is not None)


class FilledTable(NamedTuple):
    graph: Graph
    costs: IntegerCosts


class Solution(NamedTuple):
    score: Number
    path: Path  # it has a meaning only if the goal was to trace
    engine: str
    splice_strand: str = "+"
    table: FilledTable | None = None  # if the goal was every optimal alignment


class BelowCutoff:
    """An engine has proved that no alignment reaches the goal's cutoff."""


class GaveUp(NamedTuple):
    """An engine has not settled the problem, so the next in the plan must try."""

    reached: Fraction | None = None  # the merit of some alignment that it found on the way


Outcome = Solution | BelowCutoff | GaveUp


class Problem:
    """Two sequences, as they are to be aligned, under the costs and the free ends of a workspace."""

    def __init__(self, work: Workspace, a: str, b: str) -> None:
        self.work, self.a, self.b, self.lengths = work, a, b, (len(a), len(b))
        self.models = work.models(*self.lengths)
        self.ceiling: tuple[int, int] | None = None  # see upper_bound.py
        self.codon_bound: _core.CodonBound | None = None  # see codons.py
        self._codes: tuple[Codes, Codes] | None = None

    @property
    def codes(self) -> tuple[Codes, Codes]:
        """A and B, encoded. That waits until an engine needs it, since A may be a genome that is encoded already."""
        self._codes = self._codes or self.work.scheme.encode_pair(self.a, self.b)
        return self._codes

    def task(self, *, every: bool = False) -> Task:
        return Task.of(self.work, *self.lengths, every=every)

    def priced(self, scheme: Scheme) -> Models:
        """Return the models with the price of each gap of this pair, on the splice strand of `scheme`."""
        return self.models.for_pair(scheme.costs_for(*self.codes)) if scheme.positional else self.models

    def least_score(self, cutoff: Fraction | None) -> int:
        """Return the score, in the engines' units, below which no alignment can be printed as reaching `cutoff`."""
        if cutoff is None:
            return _core.UNREACHABLE
        costs = self.models.costs
        if self.models.profile.letter_costs:  # an engine's scores leave these out
            cutoff -= Fraction(costs.value(0, *self.codes))
        slack = Fraction(1, 10**6 if costs.exact else 10**4) + abs(cutoff) / 10**9
        return min(max(math.ceil((cutoff - slack) * costs.unit), _core.UNREACHABLE), -_core.UNREACHABLE // 8)

    def solved(self, path: Path, engine: str, splice_strand: str = "+") -> Solution:
        """Return the solution for an optimal path, with its score in the user's units."""
        costs = self.models.costs
        costs.check(path.score)
        merit = costs.value(path.score, *self.codes) if self.models.profile.letter_costs else costs.unscaled(path.score)
        return Solution(self.work.scheme.sign * merit, path, engine, splice_strand)

    def count(self, cells: float) -> None:
        """Add to the cells that were visited, which -v reports."""
        self.work.resources.effort.cells += cells


class Engine(ABC):
    """One exact method. It has no state, and never chooses or calls another engine."""

    name: str
    complete = False  # it never gives up, so it ends a plan
    screens = False  # it is so quick that it is tried on all strands before any is aligned in full
    translates = False  # it aligns DNA with a protein, and no other pair

    @abstractmethod
    def refusal(self, task: Task) -> str | None:
        """Say why it cannot take the task, or return None if it can."""

    @abstractmethod
    def seconds(self, task: Task) -> float:
        """Estimate how long it takes. An engine that may give up gives its time on a pair that suits it."""

    @abstractmethod
    def run(self, problem: Problem, goal: Goal) -> Outcome:
        """Find the optimum that the tie rule prefers, prove that it is below the cutoff, or give up."""
