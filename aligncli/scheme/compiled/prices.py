"""Compiled gap costs by side, end and place: those for all pairs up to some length, and those of one pair."""

import math
from array import array
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import accumulate, repeat
from operator import add
from typing import NamedTuple

from aligncli import _core
from aligncli.errors import AlignError, quoted
from aligncli.scheme.ends import Ends
from aligncli.scheme.gaps.costs import GapCost
from aligncli.scheme.gaps.positional import Gap, PositionalCosts
from aligncli.scheme.gaps.splice_signals import Signals, matching_codes
from aligncli.scheme.regions import Offsets

FORBIDDEN = 2**59  # the cost of a gap that may not occur, as in native/core/costs.hpp
_INSERTIONS = ("insertion", "b-start", "b-end")


class GapKindCosts(NamedTuple):
    """The costs of one kind of gap, such as an inner deletion. It runs along one sequence, at a place in the other."""

    table: "array[int]"  # the cost by the gap's length
    opening: "array[int] | None"  # added by where the gap starts
    closing: "array[int] | None"  # added by where it ends
    across: "array[int] | None"  # added by its position in the other sequence
    shortest: int
    concave: bool

    def cost(self, start: int, end: int, place: int) -> float:
        opening, closing = self.opening[start] if self.opening else 0, self.closing[end] if self.closing else 0
        if end - start < self.shortest or max(opening, closing) >= FORBIDDEN:
            return math.inf
        return self.table[end - start] + opening + closing + (self.across[place] if self.across else 0)


class SideCosts(NamedTuple):
    """The costs of each kind of deletion, or of each kind of insertion."""

    inner: GapKindCosts
    start: GapKindCosts | None
    end: GapKindCosts | None
    intron: GapKindCosts | None


class TabulatedKind(NamedTuple):
    """The costs of one kind of gap for all pairs up to some length, and where its formula has no value."""

    formula: GapCost
    kind: GapKindCosts
    least_terms: int  # the least that the terms in i and j add
    longest: int  # the greatest length that has a cost
    fault: str  # what is wrong at the next length
    faulty_starts: Mapping[int, str]
    faulty_places: Mapping[int, str]
    last_parts: Sequence[int]  # with split gaps, the last part of each length


class Prices(NamedTuple):
    """The cost of every gap that one pair can have, on one splice strand."""

    deletions: SideCosts
    insertions: SideCosts
    a_length: int
    b_length: int
    tolerance: int

    def cost(self, deletion: bool, size: int, i: int, j: int) -> float:
        """Return the cost of a gap after `i` residues of A and `j` of B. One that cannot occur costs at least 0."""
        cost = min(self._both(deletion, size, i, j))
        return 0 if cost < -self.tolerance else cost

    def is_intron(self, size: int, i: int, j: int) -> bool:
        plain, intron = self._both(True, size, i, j)
        return intron < plain - self.tolerance

    def _both(self, deletion: bool, size: int, i: int, j: int) -> tuple[float, float]:
        side, start, place = (self.deletions, i, j) if deletion else (self.insertions, j, i)
        end = Gap(deletion, size, i, j, self.a_length, self.b_length).end
        kind = (side.start if end.endswith("start") else side.end if end else None) or side.inner
        intron = side.intron.cost(start, start + size, place) if side.intron and not end else math.inf
        return kind.cost(start, start + size, place), intron


class CompiledPositional(NamedTuple):
    positional: PositionalCosts
    kinds: Mapping[str, TabulatedKind]  # by the names that PositionalCosts gives them
    unit: int
    tolerance: int
    cheap_ends: frozenset[str]  # the ends at which a gap can cost less than any inner gap of its length

    def for_pair(
        self, a: "bytes | array[int]", b_length: int, ends: Ends, splice_strand: str, origin: Offsets | None
    ) -> Prices:
        lengths = len(a), b_length
        whole = (origin.a_length, origin.b_length) if origin else lengths
        for name in self.kinds:
            self._check(name, *(whole[::-1] if name in _INSERTIONS else whole), ends)
        kinds = {name: each.kind for name, each in self.kinds.items()}
        if origin:
            kinds = {name: _moved(kind, name not in _INSERTIONS, origin, len(a)) for name, kind in kinds.items()}
        if introns := self.positional.introns:
            first, last = introns.signals(splice_strand)
            opening, closing = self._signal_costs(bytes(a), first, False), self._signal_costs(bytes(a), last, True)
            if terms := kinds["intron"].opening:
                opening = array("q", (x if x == FORBIDDEN else x + y for x, y in zip(opening, terms, strict=False)))
            kinds["intron"] = kinds["intron"]._replace(opening=opening, closing=closing)
        deletions = SideCosts(kinds["deletion"], kinds.get("a-start"), kinds.get("a-end"), kinds.get("intron"))
        insertions = SideCosts(kinds["insertion"], kinds.get("b-start"), kinds.get("b-end"), None)
        return Prices(deletions, insertions, *lengths, self.tolerance)

    def _signal_costs(self, codes: bytes, signals: Signals, closing: bool) -> "array[int]":
        """Return the signal's cost for an intron that starts or, if `closing`, ends at each position of A."""
        costs = array("q", [0]) * (len(codes) + 1)
        _core.price_signals(codes, priced_signals(signals, self.unit), closing, costs)
        return costs

    def _check(self, name: str, along: int, across: int, ends: Ends) -> None:
        """Raise unless each gap of this kind that the pair can have has a cost, and none has a negative one."""
        each, side = self.kinds[name], "b" if name in _INSERTIONS else "a"
        starts = range(1 if ends.local else 0, along - each.kind.shortest + 1)
        at_start = range(min(len(starts), 1)), range(1)
        if name == f"{side}-start":
            regions = [at_start]
        elif name == f"{side}-end":
            regions = [(starts, range(max(across, 1), across + 1))]
        else:
            own = [
                name != "intron" and end not in (*ends.free, *self.kinds) for end in (f"{side}-start", f"{side}-end")
            ]
            regions = [(starts, range(1, across + own[1])), *[at_start] * (own[0] and not ends.local)]
        for starts, places in regions:
            if starts and places:
                self._check_region(each, along, starts, places, "ij" if side == "a" else "ji")

    def _check_region(self, each: TabulatedKind, along: int, starts: range, places: range, letters: str) -> None:
        kind, formula = each.kind, each.formula
        if along - starts[0] > each.longest:
            raise AlignError(formula.complaint(each.fault, each.longest + 1))
        for letter, faults, region in zip(
            letters, (each.faulty_starts, each.faulty_places), (starts, places), strict=True
        ):
            if (place := next((place for place in faults if place in region), None)) is not None:
                raise AlignError(f"the gap cost {quoted(formula.formula)} is {faults[place]} at {letter} = {place}.")
        if each.least_terms >= 0:
            return
        place = min(places, key=kind.across.__getitem__) if kind.across else places[0]
        cheapest = list(accumulate(kind.table[kind.shortest : along + 1], min))  # up to each length
        openings = kind.opening[starts.start : starts.stop] if kind.opening else repeat(0)
        totals = list(map(add, openings, (cheapest[along - start - kind.shortest] for start in starts)))
        if (total := min(totals) + (kind.across[place] if kind.across else 0)) < -self.tolerance:
            start = starts[totals.index(min(totals))]
            length = kind.table.index(cheapest[along - start - kind.shortest], kind.shortest)
            where = dict(zip(letters, (start, place), strict=True))
            raise AlignError(
                f"the gap cost {quoted(formula.formula)} is negative ({total / self.unit:g}) "
                f"at length {length}, i = {where['i']} and j = {where['j']}."
            )


def _moved(kind: GapKindCosts, deletion: bool, origin: Offsets, a_length: int) -> GapKindCosts:
    """Shift the terms in i and j, so that they are indexed from the starts of the aligned parts."""
    in_i, in_j = (kind.opening, kind.across) if deletion else (kind.across, kind.opening)
    if in_i and not origin.circular:
        in_i = in_i[origin.a_start : origin.a_start + a_length + 1]
    elif in_i:
        in_i = array("q", [in_i[origin.i(before, deletion)] for before in range(a_length + 1)])
    in_j = in_j and in_j[origin.b_start :]
    return kind._replace(opening=in_i, across=in_j) if deletion else kind._replace(opening=in_j, across=in_i)


@lru_cache(maxsize=64)
def priced_signals(signals: Signals, unit: int) -> list[tuple[list[int], int]]:
    return [(list(map(matching_codes, signal.pattern)), round(signal.cost * unit)) for signal in signals]
