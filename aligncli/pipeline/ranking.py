"""Puts the results of a search into groups, orders each group, and keeps its best."""

import dataclasses
import heapq
import math
import sys
from collections.abc import Iterable, Iterator
from itertools import chain, groupby, islice
from typing import TypeVar

from aligncli import _core
from aligncli.io.pairing import Pairing
from aligncli.pipeline.found import Hit
from aligncli.result.aligned import NoHit
from aligncli.sequences.record import Record

GROUPS = ("a", "b", "run")
EITHER = "either"  # where one file meets itself, a pair competes for both its records
MANY = 10  # so many proteins in B, against one record of A, are a database

_Rank = tuple[float, ...]
_Entry = tuple[_Rank, int, int, Hit]
_T = TypeVar("_T")


def default_group(pairing: Pairing, alphabet: str) -> tuple[Pairing, str]:
    """Choose the group where --top-per is not given: `a` if B is plainly the database, and otherwise `b`.

    That may read the first records of B, so the pairing that is returned must be used from then on.
    """
    if alphabet != "protein" or pairing.zipped or len(pairing.references) != 1:
        return pairing, "b"
    faults: list[Exception] = []
    rows = _until_fault(pairing.rows, faults)
    first = list(islice(rows, MANY))
    return dataclasses.replace(pairing, rows=_then_raise(chain(first, rows), faults)), "a" if len(
        first
    ) == MANY else "b"


def group_in(pairing: Pairing, group: str, *, limited: bool) -> str:
    """Return the group that ranks this pairing's results. `limited` says that only the best of each are kept."""
    if group != "run" and pairing.zipped:
        return "b"  # a record of A meets only one of B
    return EITHER if group != "run" and pairing.mutual and limited else group


def sieve(top: int, group: str) -> _core.BestN:
    return _core.BestN(top, (*GROUPS, EITHER).index(group))


def best(hits: Iterable[Hit | NoHit], top: int, group: str) -> Iterator[Hit | NoHit]:
    """Yield the `top` best of each group, or all if `top` is 0.

    Groups come in the order of the input. In each the best is first, and ties are in the order of the input.
    """
    if group == "b":
        if top:
            return _best_of_each_query(hits, top)
        faults: list[Exception] = []  # the last query before a bad record keeps its results
        return _then_raise(_best_of_each_query(_until_fault(hits, faults), sys.maxsize), faults)
    return _best_at_the_end(hits, top or sys.maxsize, group)


def _best_of_each_query(hits: Iterable[Hit | NoHit], top: int) -> Iterator[Hit | NoHit]:
    for _, own in groupby(hits, key=lambda hit: hit.query):
        found = heapq.nlargest(top, own, key=_rank)
        yield from [hit for hit in found if isinstance(hit, Hit)] or found[:1]


def _best_at_the_end(hits: Iterable[Hit | NoHit], top: int, group: str) -> Iterator[Hit]:
    heaps: dict[int, list[_Entry]] = {}
    for hit in (hit for hit in hits if isinstance(hit, Hit)):
        for key in {"a": (hit.reference,), "run": (0,), EITHER: (hit.reference, hit.query)}[group]:
            heap = heaps.setdefault(key, [])
            entry = _rank(hit), -hit.query, -hit.reference, hit
            (heapq.heappush if len(heap) < top else heapq.heappushpop)(heap, entry)
    ranked = (entry[-1] for key in sorted(heaps) for entry in sorted(heaps[key], reverse=True))
    yield from {(hit.query, hit.reference): hit for hit in ranked}.values()


def _rank(hit: Hit | NoHit) -> _Rank:
    """Higher is better. At equal E-values, a record that equals the query is first, and then the score decides."""
    if isinstance(hit, NoHit):
        return (-math.inf,)
    if not hit.aligned.notes.chance:
        return (hit.merit,)
    return hit.merit, same_letters(hit.aligned.a, hit.b), hit.aligned.merit


def same_letters(a: Record, b: Record) -> bool:
    return len(a.letters) == len(b.letters) and a.letters.upper() == b.letters.upper()


def _until_fault(items: Iterable[_T], faults: list[Exception]) -> Iterator[_T]:
    try:
        yield from items
    except Exception as fault:
        faults.append(fault)


def _then_raise(items: Iterable[_T], faults: list[Exception]) -> Iterator[_T]:
    yield from items
    if faults:
        raise faults[0]
