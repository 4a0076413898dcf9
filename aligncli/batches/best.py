"""Keeps the best N of something."""

import heapq
from typing import Any, Generic, NamedTuple, TypeVar

from aligncli import _core

GROUPS = ("a", "b", "run")  # results compete within a record of A, a record of B, or the whole run
EITHER = "either"  # where one file meets itself, a pair competes for both its records

_Item = TypeVar("_Item")


class BestN(Generic[_Item]):
    """The items of highest rank. Of two with equal ranks, the one that was added first is the better."""

    def __init__(self, count: int) -> None:
        self._count, self._added = count, 0
        self._heap: list[tuple[Any, int, _Item]] = []

    def add(self, rank: Any, item: _Item) -> None:
        self._added += 1
        (heapq.heappush if len(self._heap) < self._count else heapq.heappushpop)(self._heap, (rank, -self._added, item))

    @property
    def needed(self) -> Any:
        """The rank below which an item cannot get in, or None while there is room."""
        return self._heap[0][0] if self._heap and len(self._heap) == self._count else None

    def items(self) -> list[_Item]:
        """Return the items, the best first."""
        return [item for *_, item in sorted(self._heap, reverse=True)]


class Top(NamedTuple):
    """A promise that only the best few results of each group will be kept, so that a block may skip the others."""

    size: int
    group: str
    filter: _core.TopKFilter  # drops pairs in the core, before Python would have to make an object for each

    @classmethod
    def of(cls, size: int, group: str) -> "Top":
        return cls(size, group, _core.TopKFilter(size, (*GROUPS, EITHER).index(group)))
