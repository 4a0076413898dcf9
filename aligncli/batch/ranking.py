"""Keeps the best results of each group."""

import heapq
from collections.abc import Iterable, Iterator
from itertools import groupby

from aligncli import _core
from aligncli.batch.aligning import Hit

GROUPS = ("a", "b", "run")
EITHER = "either"  # where one file meets itself, a pair competes for both its records

_Entry = tuple[float, int, int, Hit]


def sieve(top: int, group: str) -> _core.Sieve:
    return _core.Sieve(top, (*GROUPS, EITHER).index(group))


def best(hits: Iterable[Hit], top: int, group: str) -> Iterator[Hit]:
    """Group by group in the order of the input; in each the best first, and ties in the order of the input."""
    if group == "b":
        for _, own in groupby(hits, key=lambda hit: hit.number):
            yield from heapq.nlargest(top, own, key=lambda hit: hit.merit)
        return

    heaps: dict[int, list[_Entry]] = {}
    for hit in hits:
        reference = hit.reference or 0
        for key in {"a": (reference,), "run": (0,), EITHER: (reference, hit.number)}[group]:
            heap = heaps.setdefault(key, [])
            (heapq.heappush if len(heap) < top else heapq.heappushpop)(heap, (hit.merit, -hit.number, -reference, hit))
    ranked = (entry[-1] for key in sorted(heaps) for entry in sorted(heaps[key], reverse=True))
    yield from {(hit.number, hit.reference): hit for hit in ranked}.values()
