"""The dynamic-programming tables of a pair, in the user's units, with the optimal paths marked."""

from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from aligncli.errors import AlignError
from aligncli.numbers import Number, rounded
from aligncli.result.path import Cell
from aligncli.scheme.compiled.prices import Prices
from aligncli.scheme.scheme import Scheme

STATES = ("pair", "delete", "insert")
TITLES = {
    "best": "best (D; V)",
    "pair": "pair (G): ends in two letters",
    "delete": "delete (P; F): ends in a letter of A over a gap",
    "insert": "insert (Q; E): ends in a letter of B under a gap",
}
MOST_LETTERS, MOST_ON_A_TERMINAL = 250, 40


class Tables(NamedTuple):
    a: str
    b: str
    scheme: Scheme
    recurrence: str  # linear, split, affine or general
    values: dict[str, list[list[Number | None]]]
    marked: dict[str, set[Cell]]  # the cells on an optimal path
    gaps: list[float]  # g(k), from 0
    letter_costs: dict[str, dict[str, Number]]  # for delete and for insert, by the residue as typed
    prices: Prices | None = None  # in place of `gaps`, where more than the length matters
    unit: int = 1  # how many of the integers in `prices` make a score of 1
    concave: bool = False  # the cost depends on the length alone, and is concave

    @property
    def shown(self) -> tuple[str, ...]:
        """The names of the tables that a textbook's recurrence has for this kind of gap cost."""
        return ("best",) if self.recurrence in ("linear", "split") else tuple(TITLES)

    def printed(self) -> dict[str, list[list[Number | None]]]:
        return {name: [[x and rounded(x) for x in row] for row in table] for name, table in self.values.items()}

    def pair_scores_by_place(self) -> list[list[Number]]:
        (a, b), scores = self.scheme.encode_pair(self.a, self.b), self.scheme.pair_scores
        return [[scores[0][x != y] if self.scheme.is_text else scores[x][y] for y in b] for x in a]

    @property
    def split_gaps(self) -> list[float]:
        """The cost of each gap length, if it may be split into several gaps in the cheapest way."""
        costs: list[float] = [0]
        for length in range(1, len(self.gaps)):
            costs.append(min(self.gaps[k] + costs[length - k] for k in range(1, length + 1)))
        return costs

    def gap_terms(self, name: str, i: int, j: int) -> Iterator[tuple[int, float]]:
        """Yield each length of gap that can end in a cell of "delete" or "insert", with its best value."""
        down, sign = name == "delete", self.scheme.sign
        letters = reversed(self.a[:i] if down else self.b[:j])
        for k, own in enumerate(accumulate(map(self.letter_costs[name].__getitem__, letters)), 1):
            x, y = (i - k, j) if down else (i, j - k)
            sources = [self.values[state][x][y] for state in STATES if state != name]
            if reachable := [sign * value for value in sources if value is not None]:
                cost = self.prices.cost(down, k, x, y) / self.unit if self.prices else self.gaps[k]
                yield k, sign * (max(reachable) - cost - own)


def check_size(a_length: int, b_length: int, most: int = MOST_LETTERS) -> None:
    if max(a_length, b_length) > most:
        limit = (
            f"{MOST_ON_A_TERMINAL} letters a side on a terminal or in SVG, {MOST_LETTERS} with --format html or json"
        )
        raise AlignError(
            f"--table shows up to {limit}, and these are {a_length:,} and {b_length:,}. "
            "Without --table, --format html plots the path at any length."
        )
