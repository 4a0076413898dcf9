"""Compiles gap costs by side, end and place to integer tables that share one unit."""

import math
from array import array
from collections.abc import Iterable, Mapping
from functools import partial
from itertools import repeat
from operator import add, lt
from typing import NamedTuple

from aligncli import _core, limits
from aligncli.scheme.compiled import integers
from aligncli.scheme.compiled.prices import FORBIDDEN, CompiledPositional, GapKindCosts, TabulatedKind
from aligncli.scheme.gaps import formula
from aligncli.scheme.gaps.costs import GapCost, values_at
from aligncli.scheme.gaps.positional import PositionalCosts

_WHOLE_FLOATS = 2**53  # whole numbers below this add up exactly


class _Values(NamedTuple):
    """A formula's values as floats: by a gap's length, by its start, and by its place in the other sequence."""

    lengths: "array[float]"
    starts: "array[float] | None"
    places: "array[float] | None"
    faults: tuple[Mapping[int, str], ...]  # what is wrong at each point of the three that has no value
    shortest: int


def tabulate(
    positional: PositionalCosts, default: GapCost, reach: tuple[int, int], denominator: int, span: float, split: bool
) -> tuple[CompiledPositional, "array[int]", list[tuple[GapCost, tuple[int, int]]]]:
    """Compile each cost. Returns them, a lower bound for inner gaps by length, and those that are not subadditive.

    `reach` has the longest gap and the longest intron that need a cost.
    """
    costs, introns = positional.costs(default), positional.introns
    longest = {name: reach[name == "intron"] for name in costs}
    values: dict[str, _Values] = {}
    for name, cost in costs.items():
        if name == "insertion" and cost is costs["deletion"] and not cost.has_places:
            values[name] = values["deletion"]
        else:
            shortest = introns.shortest if introns and name == "intron" else 1
            values[name] = _values(cost, longest[name], shortest, name in ("insertion", "b-start", "b-end"))
    signals = [
        [float(signal.cost) for signal in side] for side in ((introns.donors, introns.acceptors) if introns else ())
    ]
    terms = [part for each in values.values() for part in (each.starts, each.places) if part]
    terms += [array("d", side) for side in signals]
    span += 4 * max((max(max(part), -min(part)) for part in terms), default=0)
    dearest = max(_core.settle_costs(each.lengths, 0)[1] for each in values.values())
    unit, tolerance = integers.unit_for(
        [*(each.lengths for each in values.values()), *terms], dearest, denominator, span
    )

    tables = {}
    for name in reversed(values):  # one by one, since for a genome each is large
        tables[name] = [integers.scaled(x, unit) if x else None for x in values[name][:3]]
        values[name] = values[name]._replace(lengths=array("d"))
    if not tolerance:  # smaller integers fit narrower vector lanes
        parts = [part for each in tables.values() for part in each if part]
        common = unit // denominator
        for part in [*parts, *(integers.scaled(array("d", side), unit) for side in signals)]:
            common = _core.cancel(part[:], common)
        for part in parts:
            _core.cancel(part, common)
        unit //= common

    kinds, splits = {}, []
    for name, each in values.items():
        table, opening, across = tables[name]
        assert table is not None
        last = min(each.faults[0], default=longest[name] + 1) - 1
        with memoryview(table)[each.shortest - 1 : last + 1] as priced:
            shape = integers.classify(priced, tolerance, split, tested=name != "intron" and not costs[name].has_places)
        table[last + 1 :] = array("q", [FORBIDDEN]) * (longest[name] - last)
        splits += [(costs[name], shape.cheaper_split)] if shape.cheaper_split else []
        least = sum(min(part) for part in (opening, across) if part)
        kind = GapKindCosts(table, opening, None, across, each.shortest, shape.concave)
        by_length, by_start, by_place = each.faults
        fault = by_length.get(last + 1, "")
        kinds[name] = TabulatedKind(costs[name], kind, least, last, fault, by_start, by_place, shape.last_parts)

    floor = _floor(kinds, sum(round(min(side) * unit) for side in signals))
    cheap = frozenset(end for end in positional.ends if any(map(lt, _lowest(kinds[end]), floor)))
    return CompiledPositional(positional, kinds, unit, tolerance, cheap), floor, splits


def _values(cost: GapCost, longest: int, shortest: int, along_b: bool) -> _Values:
    """Evaluate a cost. If a length costs less than 0, a constant is moved from the starts to the lengths."""
    lengths, faults = _lengths(cost, range(min(shortest, longest + 1), longest + 1))
    lengths[:0] = array("d", [0.0]) * min(shortest, longest + 1)
    lengths += array("d", [0.0]) * (longest + 1 - len(lengths))
    terms = [_terms(node, longest) for node in ((cost.in_j, cost.in_i) if along_b else (cost.in_i, cost.in_j))]
    (starts, faulty_starts), (places, faulty_places) = terms
    if _core.settle_costs(lengths, 0)[0] < len(lengths):  # one of them is negative
        lowest = min(lengths)
        lengths[shortest:] = array("d", map(add, lengths[shortest:], repeat(-lowest)))
        starts = array("d", map(add, starts or repeat(0.0, longest + 1), repeat(lowest)))
    worded = ({point: _fault(x) for point, x in each.items()} for each in (faults, faulty_starts, faulty_places))
    return _Values(lengths, starts, places, tuple(worded), shortest)


def _fault(value: float) -> str:
    if math.isfinite(value):
        return f"past the limit of {limits.SCORE_MAGNITUDE:,}"
    return "undefined" if math.isnan(value) else "infinite"


def _lengths(cost: GapCost, lengths: range) -> tuple["array[float]", dict[int, float]]:
    if len(cost.pieces) == 1 and lengths:
        opening, extend = cost.pieces[0]
        if opening.denominator == extend.denominator == 1 and abs(opening) + extend * lengths.stop < _WHOLE_FLOATS:
            line = formula.parse(f"{opening} + {extend} * k")[0]  # the core evaluates a formula, but not pieces
            return values_at(partial(formula.evaluate, line), lengths, tree=line)
    return cost.values(lengths)


def _terms(node: formula.Node | None, longest: int) -> tuple["array[float] | None", dict[int, float]]:
    if node is None:
        return None, {}
    return values_at(partial(formula.evaluate, node), range(longest + 1), most=limits.SCORE_MAGNITUDE)


def _lowest(each: TabulatedKind) -> Iterable[int]:
    """Return the least that a gap of each length costs at any place."""
    table, shortest, least = each.kind.table, each.kind.shortest, each.least_terms
    lifted = map(add, table[shortest:], repeat(least)) if least else table[shortest:]
    return [0, *[FORBIDDEN] * (min(shortest, len(table)) - 1), *(map(max, lifted, repeat(0)) if least < 0 else lifted)]


def _floor(kinds: Mapping[str, TabulatedKind], signals: int) -> "array[int]":
    floor = array("q", [FORBIDDEN]) * len(kinds["deletion"].kind.table)
    floor[0] = 0
    for name in ("deletion", "insertion", "intron"):
        if each := kinds.get(name):  # an intron's cost is extended to shorter gaps, so that the bound stays concave
            extra = each.least_terms + signals * (name == "intron")
            _core.lower_costs(
                floor, memoryview(each.kind.table)[: len(floor)], each.kind.shortest, extra, name == "intron"
            )
    return floor
