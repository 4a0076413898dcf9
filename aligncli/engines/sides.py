"""Costs by side and end that the vector strips can run: one affine piece for each kind of gap."""

from typing import NamedTuple

from aligncli.scheme.compiled.integers import IntegerCosts
from aligncli.scheme.compiled.prices import GapKindCosts, TabulatedKind

_RANGE = 2**56  # of any piece's parts, times the longest gap
_SIDES = {"deletion": ("a-start", "a-end"), "insertion": ("b-start", "b-end")}


class Sides(NamedTuple):
    pieces: list[tuple[int, int]]  # of deletions inside, at the start and at the end, and then of insertions
    exact: bool  # or else each has the least of its terms in i and j, which makes it a bound


def affine_sides(costs: IntegerCosts) -> Sides | None:
    if not costs.placed or costs.tolerance or "intron" in (kinds := costs.placed.kinds):
        return None
    pieces = {name: piece for name, each in kinds.items() if (piece := _piece(each))}
    if len(pieces) < len(kinds):
        return None
    return Sides(
        [pieces.get(name, pieces[side]) for side, ends in _SIDES.items() for name in (side, *ends)],
        not any(each.kind.opening or each.kind.across for each in kinds.values()),
    )


def dearest_terms(costs: IntegerCosts) -> int:
    """Return the most by which a gap can cost more than its piece."""
    kinds = costs.placed.kinds.values() if costs.placed else ()
    return max(_most_terms(each.kind) - each.least_terms for each in kinds)


def _most_terms(kind: GapKindCosts) -> int:
    return sum(max(terms) for terms in (kind.opening, kind.across) if terms)


def _piece(each: TabulatedKind) -> tuple[int, int] | None:
    """Return a cost's opening and extension if it is affine. A concave one is if its first step is its mean step."""
    table = each.kind.table
    extend = table[2] - table[1]
    opening = table[1] - extend + each.least_terms
    affine = each.kind.concave and not each.fault and table[-1] == table[1] + extend * (len(table) - 2)
    runnable = min(opening, extend) >= 0 and (opening + extend) * len(table) < _RANGE
    return (opening, extend) if affine and runnable else None
