"""Puts the results of a search into groups, orders each group, and keeps its best."""

import dataclasses
import math
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, groupby, islice
from typing import TypeVar

from aligncli.batches.best import EITHER, BestN
from aligncli.batches.results import Hit, same_letters
from aligncli.io.pairing import Pairing
from aligncli.result.aligned import NoHit
from aligncli.runtime.workers import until_fault
from aligncli.scheme.scheme import Scheme

MANY = 10  # so many records of B, against one protein, are a database

_T = TypeVar("_T")


def default_group(pairing: Pairing, scheme: Scheme) -> tuple[Pairing, str]:
    """Choose the group where --top-per is not given: `a` if B is plainly the database, and otherwise `b`.

    That may read the first records of B, so the pairing that is returned must be used from then on.
    """
    if scheme.alphabet != "protein" or pairing.zipped or len(pairing.references) != 1:
        return pairing, "b"
    faults: list[Exception] = []
    rows = until_fault(pairing.rows, faults)
    first = list(islice(rows, MANY))
    group = "a" if len(first) == MANY else "b"
    return dataclasses.replace(pairing, rows=_then_raise(chain(first, rows), faults)), group


def group_in(pairing: Pairing, group: str, *, limited: bool) -> str:
    """Return the group that ranks this pairing's results. `limited` says that only the best of each are kept."""
    if group != "run" and pairing.zipped:
        return "b"  # a record of A meets only one of B
    return EITHER if group != "run" and pairing.all_against_all and limited else group


def best(hits: Iterable[Hit | NoHit], top: int, group: str) -> Iterator[Hit | NoHit]:
    """Yield the `top` best of each group, or all if `top` is 0.

    Groups come in the order of the input. In each the best is first, and ties are in the order of the input.
    """
    if group == "b":
        if top:
            return _best_of_each_query(hits, top)
        faults: list[Exception] = []  # the last query before a bad record keeps its results
        return _then_raise(_best_of_each_query(until_fault(hits, faults), sys.maxsize), faults)
    return _best_at_the_end(hits, top or sys.maxsize, group)


def _best_of_each_query(hits: Iterable[Hit | NoHit], top: int) -> Iterator[Hit | NoHit]:
    for _, own in groupby(hits, key=lambda hit: hit.query):
        best = BestN[Hit | NoHit](top)
        for hit in own:
            best.add(_rank(hit), hit)
        found = best.items()
        yield from [hit for hit in found if isinstance(hit, Hit)] or found[:1]


def _best_at_the_end(hits: Iterable[Hit | NoHit], top: int, group: str) -> Iterator[Hit]:
    groups: dict[int, BestN[Hit]] = defaultdict(lambda: BestN(top))
    for hit in (hit for hit in hits if isinstance(hit, Hit)):
        for key in {"a": (hit.reference,), "run": (0,), EITHER: (hit.reference, hit.query)}[group]:
            groups[key].add((_rank(hit), -hit.query, -hit.reference), hit)
    yield from {(hit.query, hit.reference): hit for key in sorted(groups) for hit in groups[key].items()}.values()


def _rank(hit: Hit | NoHit) -> tuple[float, ...]:
    """Higher is better. At equal E-values, a record that equals the query is first, and then the score decides."""
    if isinstance(hit, NoHit):
        return (-math.inf,)
    if not hit.aligned.notes.chance:
        return (hit.merit,)
    return hit.merit, same_letters(hit.aligned.a, hit.b), hit.aligned.merit


def _then_raise(items: Iterable[_T], faults: list[Exception]) -> Iterator[_T]:
    yield from items
    if faults:
        raise faults[0]
