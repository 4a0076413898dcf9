"""The recurrence as a textbook has it, in O(nm(n + m)) time. Every other engine is tested against it.

    pair(i, j)   = best(i-1, j-1) + s(a_i, b_j)
    delete(i, j) = max over k of  max(pair, insert)(i-k, j) - g(k)
    insert(i, j) = max over k of  max(pair, delete)(i, j-k) - g(k)
    best(i, j)   = max(pair, delete, insert)(i, j)

A gap is a maximal run, so it never follows a gap of its own kind. Its cost g may depend on its side and place too.
"""

import math

from aligncli import _core
from aligncli.engines import estimates
from aligncli.engines.models import Models
from aligncli.engines.paths import DELETE, INSERT, PAIR, START, Graph, TableNode
from aligncli.engines.problem import Problem, Task
from aligncli.engines.whole_table import TableEngine
from aligncli.scheme.compiled.integers import IntegerCosts
from aligncli.scheme.ends import Ends
from aligncli.sequences.text import Codes

NEVER = -math.inf
_BYTES_PER_CELL = 128


class ReferenceRecurrence(TableEngine):
    """The planner picks it only for --engine reference."""

    name, complete = "reference", True

    def refusal(self, task: Task) -> str | None:
        return None

    def seconds(self, task: Task) -> float:
        return estimates.reference_seconds(task.rows, task.columns)

    def fill(self, problem: Problem, models: Models) -> tuple[Graph, str]:
        cells = (len(problem.a) + 1) * (len(problem.b) + 1)
        if (needed := cells * _BYTES_PER_CELL) > problem.work.job().memory:
            raise _core.MemoryLimit(needed, needed)
        estimates.announce(self.seconds(problem.task()), "--engine auto gives the same result.")
        problem.count(cells)
        return ReferenceTables(models.costs, models.ends, *problem.codes, models.bans), self.name


class ReferenceTables:
    """The three tables of a pair, and the graph of their optimal steps."""

    def __init__(self, costs: IntegerCosts, ends: Ends, a: Codes, b: Codes, bans: "_core.Bans | None" = None) -> None:
        self._costs, self._ends, self._n, self._m = costs, ends, len(a), len(b)
        self.states = pair, delete, insert = [[[NEVER] * (len(b) + 1) for _ in range(len(a) + 1)] for _ in range(3)]
        s, g = costs.pair_score(a), costs.gap

        for i in range(len(a) + 1):
            for j in range(len(b) + 1):
                if i > 0 and j > 0:
                    banned = bans and bans.has(i - 1, j - 1)
                    pair[i][j] = NEVER if banned else self.best(i - 1, j - 1) + s(a[i - 1], b[j - 1])
                elif self._may_start(i, j):
                    pair[i][j] = 0
                    continue
                if i > 0:
                    delete[i][j] = max(
                        max(pair[i - k][j], insert[i - k][j]) - g(True, k, i - k, j) for k in range(1, i + 1)
                    )
                if j > 0:
                    insert[i][j] = max(
                        max(pair[i][j - k], delete[i][j - k]) - g(False, k, i, j - k) for k in range(1, j + 1)
                    )

        self.score = int(max(map(self._value, self._possible_ends())))

    def best(self, i: int, j: int) -> float:
        """In local mode, starting afresh is always an option."""
        return max(0 if self._ends.local else NEVER, *(table[i][j] for table in self.states))

    def ends(self) -> list[TableNode]:
        optimal = [self._node(*node) for node in self._possible_ends() if self._ties(self._value(node), self.score)]
        empty = [node for node in optimal if node[2] == START]
        if self._ends.stop_anywhere and empty:
            return empty
        return [node for node in optimal if node not in empty[1:]]

    def sources(self, node: TableNode, /) -> list[TableNode]:
        i, j, state = node
        g = self._costs.gap
        if state == PAIR:
            if self._ends.local and self._ties(0, self.best(i - 1, j - 1)):
                return [(i - 1, j - 1, START)]
            steps: list[tuple[TableNode, float]] = [((i - 1, j - 1, before), 0) for before in (PAIR, DELETE, INSERT)]
        elif state == DELETE:
            steps = [((i - k, j, PAIR), g(True, k, i - k, j)) for k in range(1, i + 1)]
            steps += [((i - k, j, INSERT), g(True, k, i - k, j)) for k in range(i, 0, -1)]
        else:
            steps = [((i, j - k, before), g(False, k, i, j - k)) for k in range(1, j + 1) for before in (PAIR, DELETE)]
        target = max(self._value(source) - cost for source, cost in steps)
        return [
            self._node(*source)
            for source, cost in steps
            if self._ties(self._value(source) - cost, target)
            and not (self._ends.stop_anywhere and self._ties(self._value(source), self.score))
        ]

    def _may_start(self, i: int, j: int) -> bool:
        ends = self._ends
        return ends.local or ((i == 0 or ends.a_start) and (j == 0 or ends.b_start))

    def _possible_ends(self) -> list[TableNode]:
        """A gap along a free end is an overhang, and no part of the alignment."""
        ends, n, m = self._ends, self._n, self._m
        if ends.stop_anywhere:
            return [(0, 0, PAIR)] + [(i, j, PAIR) for i in range(1, n + 1) for j in range(1, m + 1)]
        cells = [(i, m) for i in range(n) if ends.a_end] + [(n, j) for j in range(m) if ends.b_end] + [(n, m)]
        return [
            (i, j, state)
            for i, j in cells
            for state in (PAIR, DELETE, INSERT)
            if not (state == DELETE and ends.a_end and j == m) and not (state == INSERT and ends.b_end and i == n)
        ]

    def _value(self, node: TableNode) -> float:
        i, j, state = node
        return self.states[state][i][j]

    def _ties(self, score: float, target: float) -> bool:
        return score >= target - self._costs.tolerance

    @staticmethod
    def _node(i: int, j: int, state: int) -> TableNode:
        return i, j, START if state == PAIR and (i == 0 or j == 0) else state
