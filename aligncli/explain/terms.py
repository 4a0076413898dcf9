"""The terms of each cell's recurrence, as a lecture writes them. output/html/tables.js computes the same terms."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate, product
from typing import NamedTuple

from aligncli.result.tables import STATES, Tables

TIED = 1e-9  # scores that differ by less are equal


class Term(NamedTuple):
    """One candidate for a cell: the cell that it reads, and what it adds. Without a table, it starts an alignment."""

    table: str
    i: int
    j: int
    label: str  # what is added, as it is written: " - g(2)"
    change: float
    value: float


class CellStep(NamedTuple):
    table: str
    i: int
    j: int
    value: float
    terms: list[Term]  # terms that read an unreachable cell are left out

    def wins(self, term: Term) -> bool:
        return abs(term.value - self.value) < TIED


class Recurrence:
    def __init__(self, tables: Tables, letters: tuple[Sequence[str], Sequence[str]]) -> None:
        """Explain `tables`, where `letters` has the labels that are shown for the letters of A and of B."""
        self._tables, self._letters, self._sign = tables, letters, tables.scheme.sign
        self._pairs = tables.pair_scores_by_place()
        sides = ("delete", tables.a), ("insert", tables.b)
        self._letter_totals = [[0, *accumulate(tables.letter_costs[name][x] for x in side)] for name, side in sides]

    def steps(self, *, live_only: bool = True) -> Iterator[CellStep]:
        """Yield a step for each reachable cell of each table that is shown, row by row."""
        tables = self._tables
        order = [*tables.shown[1:], "best"]
        for i, j, name in product(range(len(tables.a) + 1), range(len(tables.b) + 1), order):
            if (value := tables.values[name][i][j]) is not None:
                lengths = self.live.get((name, i, j)) if live_only else None
                yield CellStep(name, i, j, value, [each for each in self._terms(name, i, j, lengths) if each])

    def effort(self) -> tuple[int, int]:
        """Count the gap terms that the steps try, and those that the cubic recurrence would try."""
        n, m = len(self._tables.a), len(self._tables.b)
        cubic, kind = (n + 1) * (m + 1) * (n + m) // 2, self._tables.recurrence
        opened, extended = n * (m + 1) + m * (n + 1), max(n - 1, 0) * (m + 1) + max(m - 1, 0) * (n + 1)
        tried = {"linear": opened, "affine": opened + extended}.get(kind, cubic)
        return sum(map(len, self.live.values())) if self.live else tried, cubic

    @cached_property
    def live(self) -> dict[tuple[str, int, int], list[int]]:
        """Map each cell to the gap lengths that can still win there or later. Only a concave cost has these."""
        tables = self._tables
        found: dict[tuple[str, int, int], list[int]] = {}
        if tables.recurrence == "general" and tables.concave:
            for j in range(len(tables.b) + 1):
                found |= {("delete", i, j): each for i, each in self._candidates(True, j, len(tables.a))}
            for i in range(len(tables.a) + 1):
                found |= {("insert", i, j): each for j, each in self._candidates(False, i, len(tables.b))}
        return found

    def _candidates(self, down: bool, across: int, last: int) -> Iterator[tuple[int, list[int]]]:
        """Yield each position of one row or column, with its live gap lengths (Miller and Myers 1988).

        Under a concave cost, a gap that starts later wins nearby, if at all, and an earlier one wins further on.
        """
        values, own, gaps = self._tables.values, self._letter_totals[not down], self._tables.gaps
        sources: dict[int, float] = {}
        stack: list[tuple[int, int]] = []  # a start, and the last place at which it wins

        def beats(start: int, other: int, place: int) -> bool:
            return sources[start] - gaps[place - start] >= sources[other] - gaps[place - other] - TIED

        for start in range(last):
            i, j = (start, across) if down else (across, start)
            stack = [entry for entry in stack if entry[1] > start]
            before = [values[name][i][j] for name in ("pair", "insert" if down else "delete")]
            if reachable := [self._sign * value for value in before if value is not None]:
                sources[start] = max(reachable) + own[start]
                end = start
                while stack and beats(start, *stack[-1]):
                    end = stack.pop()[1]
                while stack and beats(start, stack[-1][0], end + 1):
                    end += 1
                if end > start or not stack:
                    stack.append((start, end if stack else last))
            yield start + 1, [start + 1 - each for each, _ in reversed(stack)]

    def _terms(self, name: str, i: int, j: int, lengths: Sequence[int] | None) -> Iterator[Term | None]:
        tables, start = self._tables, Term("", i, j, "start here", 0, 0)
        border, kind = i == 0 or j == 0, tables.recurrence
        if border and tables.values["pair"][i][j] is not None:
            yield start
        elif name == "pair":
            yield self._paired(i, j)
        elif name == "best":
            if kind in ("affine", "general"):
                yield from (self._term(state, i, j, "", 0) for state in STATES)
            else:
                yield None if border else self._paired(i, j)
                for down, most in ((True, i), (False, j)):
                    longest = min(most, 1) if kind == "linear" else most
                    yield from (self._gap("best", down, k, i, j) for k in range(1, longest + 1))
            yield start if tables.scheme.ends.local else None
        else:
            down = name == "delete"
            if kind == "affine":
                yield self._gap(name, down, 1, i, j, "extend", tables.gaps[2] - tables.gaps[1])
            for k in [1] if kind == "affine" else range(1, (i if down else j) + 1) if lengths is None else lengths:
                yield from (self._gap(table, down, k, i, j) for table in ("pair", "insert" if down else "delete"))

    def _term(self, table: str, i: int, j: int, label: str, change: float) -> Term | None:
        source = self._tables.values[table][i][j]
        if source is None or math.isinf(change):
            return None
        return Term(table, i, j, label, change, source + change)

    def _paired(self, i: int, j: int) -> Term | None:
        label = f" + {'s' if self._sign > 0 else 'c'}({self._letters[0][i - 1]}, {self._letters[1][j - 1]})"
        return self._term("best", i - 1, j - 1, label, self._pairs[i - 1][j - 1])

    def _gap(self, table: str, down: bool, k: int, i: int, j: int, name: str = "", cost: float = 0) -> Term | None:
        tables, end = self._tables, i if down else j
        x, y = (i - k, j) if down else (i, j - k)
        if not name:
            name, cost = f"g({k})", tables.prices.cost(down, k, x, y) / tables.unit if tables.prices else tables.gaps[k]
        totals, minus = self._letter_totals[not down], " - " if self._sign > 0 else " + "
        own = totals[end] - totals[end - k]
        return self._term(table, x, y, minus + name + f"{minus}letters" * bool(own), -self._sign * (cost + own))
