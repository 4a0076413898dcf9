"""The dynamic-programming tables of a pair, in the user's units, with the optimal paths marked."""

import math
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from aligncli.alignment import Alignment
from aligncli.engines import reference
from aligncli.engines.paths import DELETE, INSERT, PAIR, START, count_paths
from aligncli.errors import AlignError
from aligncli.numbers import Number
from aligncli.scheme.scheme import Scheme

STATES = ("pair", "delete", "insert")
TITLES = {
    "best": "best (D; V)",
    "pair": "pair (G): ends in two letters",
    "delete": "delete (P; F): ends in a letter of A over a gap",
    "insert": "insert (Q; E): ends in a letter of B under a gap",
}
MOST_LETTERS = {"pretty": 40, "json": 250, "html": 250}

Cell = tuple[int, int]


class Tables(NamedTuple):
    a: str
    b: str
    scheme: Scheme
    recurrence: str  # linear, split, affine or general
    values: dict[str, list[list[Number | None]]]
    marked: dict[str, set[Cell]]  # on an optimal path
    gaps: list[float]  # g(k), from 0
    letter_costs: dict[str, dict[str, Number]]  # in delete and in insert, of each letter as typed

    @property
    def shown(self) -> tuple[str, ...]:
        """The tables that a textbook's recurrence for this cost has."""
        return ("best",) if self.recurrence in ("linear", "split") else tuple(TITLES)

    def pair_scores(self) -> dict[str, Number]:
        """By the two letters as typed."""
        scheme, pairs = self.scheme, [x + y for x in sorted(set(self.a)) for y in sorted(set(self.b))]
        return {pair: scheme.pair_scores[x][y] for pair in pairs for x, y in [scheme.encode(pair)]}

    def gap_terms(self, name: str, i: int, j: int) -> Iterator[tuple[int, float]]:
        """For a cell of delete or insert, each length of gap with the best value that it gives."""
        down, sign = name == "delete", self.scheme.sign
        letters = reversed(self.a[:i] if down else self.b[:j])
        for k, own in enumerate(accumulate(map(self.letter_costs[name].__getitem__, letters)), 1):
            x, y = (i - k, j) if down else (i, j - k)
            sources = [self.values[state][x][y] for state in STATES if state != name]
            if reachable := [sign * value for value in sources if value is not None]:
                yield k, sign * (max(reachable) - self.gaps[k] - own)


def check_size(a_length: int, b_length: int, form: str) -> None:
    if max(a_length, b_length) > MOST_LETTERS[form]:
        larger = f"--format html shows up to {MOST_LETTERS['html']}, and without --table, the path at any length."
        raise AlignError(
            f"--table shows up to {MOST_LETTERS[form]} letters a side, and these are {a_length:,} and {b_length:,}. "
            + (larger if form == "pretty" else "Without --table, --format html plots the path at any length.")
        )


def tables_of(alignment: Alignment) -> Tables:
    scheme = alignment._scheme
    a, b = scheme.encode(alignment._a.letters), scheme.encode(alignment._b.letters)
    costs = scheme.integers(max(len(a), len(b)))
    filled = reference.Tables(costs, scheme.ends, a, b)

    def in_user_units(table: list[list[float]]) -> list[list[Number | None]]:
        return [
            [scheme.sign * costs.value(int(x), a[:i], b[:j]) if math.isfinite(x) else None for j, x in enumerate(row)]
            for i, row in enumerate(table)
        ]

    best = [[filled.best(i, j) for j in range(len(b) + 1)] for i in range(len(a) + 1)]
    values = dict(zip(TITLES, map(in_user_units, [best, *filled.states]), strict=True))
    affine = len(costs.pieces) == 1
    recurrence = (
        "linear"
        if affine and not costs.pieces[0][0]
        else "split"
        if scheme.split_gaps
        else "affine"
        if affine
        else "general"
    )

    marked: dict[str, set[Cell]] = {name: set() for name in TITLES}
    ways = count_paths(filled)
    for node in (node for node, count in ways.items() if count):
        i, j, state = node
        if state == START:
            marked["best"].add((i, j))
            marked["pair"].update([(i, j)] * (i == 0 or j == 0))
            continue
        cells = {(i, j)}
        for source in filled.sources(node) if state != PAIR else ():
            if ways[source]:
                length = i + j - source[0] - source[1]
                parts = [1] * length if affine else costs.parts(length)
                stops = [sum(parts[:count]) for count in range(len(parts))]
                cells.update((i - k * (state == DELETE), j - k * (state == INSERT)) for k in stops)
        marked[STATES[state]] |= cells
        marked["best"].update((x, y) for x, y in cells if filled.states[state][x][y] >= best[x][y] - costs.tolerance)
    typed = alignment._a.letters, alignment._b.letters
    own = {
        "delete": {letter: scheme.letter_scores[code] for letter, code in zip(typed[0], a, strict=True)},
        "insert": {letter: scheme.b_letter_scores[code] for letter, code in zip(typed[1], b, strict=True)},
    }
    gaps = [0, *scheme.gap.series(range(1, max(len(a), len(b), 2 * affine) + 1))]
    return Tables(*typed, scheme, recurrence, values, marked, gaps, own)
