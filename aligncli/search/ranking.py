"""Keeps the best results of each group."""

import heapq
import math
from collections.abc import Iterable, Iterator
from itertools import groupby

from aligncli import _core
from aligncli.result.aligned import NoHit
from aligncli.search.found import Hit

GROUPS = ("a", "b", "run")
EITHER = "either"  # where one file meets itself, a pair competes for both its records

_Entry = tuple[float, int, int, Hit]


def sieve(top: int, group: str) -> _core.Sieve:
    return _core.Sieve(top, (*GROUPS, EITHER).index(group))


def best(hits: Iterable[Hit | NoHit], top: int, group: str) -> Iterator[Hit | NoHit]:
    """Group by group in the order of the input; in each the best first, and ties in the order of the input."""
    if group == "b":
        for _, own in groupby(hits, key=lambda hit: hit.query):
            found = heapq.nlargest(top, own, key=lambda hit: hit.merit if isinstance(hit, Hit) else -math.inf)
            yield from [hit for hit in found if isinstance(hit, Hit)] or found[:1]
        return

    heaps: dict[int, list[_Entry]] = {}
    for hit in (hit for hit in hits if isinstance(hit, Hit)):
        for key in {"a": (hit.reference,), "run": (0,), EITHER: (hit.reference, hit.query)}[group]:
            heap = heaps.setdefault(key, [])
            entry = hit.merit, -hit.query, -hit.reference, hit
            (heapq.heappush if len(heap) < top else heapq.heappushpop)(heap, entry)
    ranked = (entry[-1] for key in sorted(heaps) for entry in sorted(heaps[key], reverse=True))
    yield from {(hit.query, hit.reference): hit for hit in ranked}.values()
