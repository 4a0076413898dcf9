"""A scheme's costs as integers, so that a sum does not depend on the order of its terms.

Decimals are scaled exactly where 64 bits allow it. Other costs are rounded once, here, to a fixed
point, and scores within `tolerance` of each other then count as tied: ln 2 + ln 3 is still ln 6.
"""

import math
from array import array
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import takewhile
from typing import NamedTuple

from aligncli import _core
from aligncli.errors import AlignError
from aligncli.numbers import Number
from aligncli.scheme.compiled.prices import CompiledPositional, Prices
from aligncli.scheme.gaps.costs import MOST_PIECES, GapCost
from aligncli.scheme.gaps.positional import PositionalCosts
from aligncli.sequences.text import Codes

SUBADDITIVITY_SEARCH = 2048  # the longest gap that is tested, unless the cost's shape settles it
LONGEST_PROTEIN = 2**20  # residues, against DNA
_CODES = 32
_RANGE = 2**58  # the greatest magnitude of a score, in units
_FINEST_UNIT = 2**40
_COARSEST_UNIT = 2**24
_TOLERANCE = 64  # units
_PROHIBITIVE = 2**26  # precision is not given up for gaps that cost more than this


@dataclass(frozen=True, eq=False)
class IntegerCosts:
    """Costs for an engine, which maximises. A gap costs the least of `pieces` or, without any, what `table` says."""

    unit: int  # how many of these integers make a score of 1
    longest: int
    matrix: list[list[int]]  # each pair's score plus both residues' letter costs, which `value` takes out again
    letters: list[int]  # what each gapped residue costs besides g(k), by its code
    pieces: tuple[tuple[int, int], ...] = ()
    table: "array[int]" = field(default_factory=lambda: _zeros(0))  # the cost of each gap length, from 0
    fault: str = ""  # why the table ends early, if it does
    tolerance: int = 0  # scores that differ by no more than this are tied
    exact: bool = False  # nothing was rounded
    concave: bool = True
    last_parts: Sequence[int] = ()  # with split gaps, the last part of each length
    b_letters: Sequence[int] = ()  # where B's letters cost other than `letters`
    not_subadditive: Sequence[tuple[GapCost, tuple[int, int]]] = ()  # such costs, each with a cheaper split

    # Where a gap's place matters, `table` is only a lower bound, which holds everywhere but at the cheap ends.
    placed: CompiledPositional | None = None
    prices: Prices | None = None  # the costs of one pair's gaps

    @cached_property
    def gaps(self) -> "array[int]":
        """The cost of each gap length, computed from the affine pieces if there is no table."""
        if self.table:
            return self.table
        table = _zeros(self.longest + 1)
        _core.tabulate_pieces(self.pieces, table)
        return table

    @property
    def uncapped_gaps(self) -> list[int]:
        return list(takewhile(lambda cost: cost < _RANGE, self.gaps))

    def pair_score(self, codes: Codes) -> Callable[[int, int], int]:
        """Return the function that scores two residues, for a pair that is encoded as `codes` is."""
        matrix = self.matrix
        return (lambda x, y: matrix[x][y]) if isinstance(codes, bytes) else (lambda x, y: matrix[0][x != y])

    @cached_property
    def uncapped(self) -> bool:
        """Whether every gap length has a cost, and none is so high that a score could leave the range."""
        return (
            not self.fault
            and (self.gaps[-1] if self.concave and self.gaps[-1] >= self.gaps[-2] else max(self.gaps)) < _RANGE // 4
        )

    @cached_property
    def table_bytes(self) -> int:
        """The memory that the tables of gap costs take."""
        kinds = [each.kind for each in self.placed.kinds.values()] if self.placed else []
        tables = [self.table, *(table for kind in kinds for table in (kind.table, kind.opening, kind.across) if table)]
        return 8 * sum(map(len, tables))

    @cached_property
    def all_concave(self) -> bool:
        """Whether every inner gap's cost is concave, so that candidate lists can find the best gap of each cell."""
        if not self.placed:
            return self.concave
        return all(
            each.kind.concave for name, each in self.placed.kinds.items() if name not in self.placed.positional.ends
        )

    @cached_property
    def periodic_terms(self) -> int:
        """How many gap lengths a cell must try if the cost's steps soon repeat with a period, and otherwise 0."""
        return 0 if self.placed else _core.periodic_terms(self.gaps)

    def gap(self, deletion: bool, size: int, i: int, j: int) -> float:
        """Return the cost of a gap after `i` residues of A and `j` of B."""
        return self.prices.cost(deletion, size, i, j) if self.prices else self.gaps[size]

    def value(self, score: int, a: Codes, b: Codes) -> Number:
        """Convert an engine's score for this pair to the user's units."""
        if self._has_letter_costs:
            for codes, costs in ((a, self.letters), (b, self.b_letters or self.letters)):
                score -= sum(cost * codes.count(code) for code, cost in enumerate(costs) if cost)
        return self.unscaled(score)

    def unscaled(self, score: int) -> Number:
        return score / self.unit if score % self.unit else score // self.unit

    def check(self, score: int) -> None:
        """Raise if a score is out of range. Gap costs are capped at twice the range, so no capped one is within it."""
        if score <= -_RANGE:
            raise AlignError(f"the score is beyond {_RANGE / self.unit:.3g}, too large to compute exactly.")

    @cached_property
    def _has_letter_costs(self) -> bool:
        return any(self.letters) or any(self.b_letters)


def split(length: int, last_parts: Sequence[int]) -> list[int]:
    """Return the lengths of the gaps that a run of `length` gap columns is priced as."""
    parts = []
    while length:
        parts.append(last_parts[length] if last_parts else length)
        length -= parts[-1]
    return parts


@lru_cache(maxsize=256)
def size_class(longest: int) -> int:
    """Round a length up by at most a quarter, so that pairs of similar length share their compiled costs."""
    step = max(16, 1 << max(longest.bit_length() - 3, 0))
    return max(step, -(-longest // step) * step)


def to_integers(
    pairs: list[list[Fraction]],
    sign: int,
    letters: list[Fraction],
    gap: GapCost,
    longest: int,
    *,
    split: bool,
    b_letters: Sequence[Fraction] = (),
    positional: PositionalCosts | None = None,
    others: Sequence[Fraction] = (),
    in_codons: bool = False,
) -> IntegerCosts:
    """Compile the scores of pairs, the letter costs and the gap costs, for sequences of up to `longest` residues.

    The unit suits the `others` too, which are further costs that each residue may bring. With `in_codons`, the
    longer sequence is DNA whose gaps count codons, so that only introns need a cost for all of its length.
    """
    ratios = [[score.as_integer_ratio() for score in row] for row in pairs]  # hashing a Fraction is slow
    distinct = {ratio: Fraction(*ratio) for ratio in set().union(*ratios)}
    numbers = [*distinct.values(), *filter(None, [*letters, *b_letters, *others])]
    denominator = math.lcm(*(number.denominator for number in numbers))
    span = float(3 * max(map(abs, numbers)) + 1) * longest
    longest_intron = longest
    if in_codons:
        longest = max(longest // 3, min(longest, LONGEST_PROTEIN))

    def build(unit: int, **gap_fields: object) -> IntegerCosts:
        scaled = {key: sign * round(score * unit) for key, score in distinct.items()}
        own, b_own = ([round(cost * unit) if cost else 0 for cost in side] for side in (letters, b_letters))
        matrix = [
            [scaled[ratio] + x + y for ratio, y in zip(row, b_own or own, strict=True)] + [0] * (_CODES - len(row))
            for row, x in zip(ratios, own, strict=True)
        ] + [[0] * _CODES] * (_CODES - len(pairs))
        if parts := gap_fields.pop("cheaper_split", None):
            gap_fields["not_subadditive"] = [(gap, parts)]
        exact = unit % denominator == 0 and not gap_fields.get("tolerance")
        return IntegerCosts(unit, longest, matrix, own, exact=exact, b_letters=b_own, **gap_fields)  # type: ignore[arg-type]

    if positional:
        from aligncli.scheme.compiled.positional import tabulate

        placed, floor, splits = tabulate(positional, gap, (longest, longest_intron), denominator, span, split)
        concave = _shape(floor, placed.tolerance)[0]
        fields = {"tolerance": placed.tolerance, "concave": concave, "not_subadditive": splits}
        return build(placed.unit, table=floor, placed=placed, **fields)

    if not gap.pieces:
        values, dearest, fault = gap.tabulate(longest)
        unit, tolerance = unit_for([values], dearest, denominator, span)
        table = scaled(values, unit)
        unit //= 1 if tolerance else _core.cancel(table, unit // denominator)
        return build(unit, table=table, fault=fault, tolerance=tolerance, **classify(table, tolerance, split)._asdict())

    span += 2 * float(max(abs(piece.open) + piece.extend for piece in gap.pieces)) * longest
    unit = denominator = math.lcm(denominator, *(number.denominator for piece in gap.pieces for number in piece))
    if unit > _RANGE / span:
        unit = _rounding_unit(1, span)
    pieces = tuple((round(piece.open * unit), round(piece.extend * unit)) for piece in gap.pieces)
    if pieces[0][0] >= 0:
        return build(unit, pieces=pieces)
    if split:
        return build(
            unit, pieces=((0, sum(pieces[0])),), cheaper_split=(1, 1), last_parts=array("b", [1]) * (longest + 1)
        )
    return build(unit, pieces=pieces, cheaper_split=(1, 1))


def _rounding_unit(denominator: int, span: float) -> int:
    """Choose the finest unit that keeps a score of `span` in range and, if possible, pair scores exact."""
    most = min(_FINEST_UNIT, int(_RANGE / span))
    if most < _COARSEST_UNIT:
        raise AlignError("these scores are too large to sum exactly over sequences this long. Scale them down.")
    base = denominator if denominator <= _COARSEST_UNIT else 1
    return base << (most // base).bit_length() - 1


def _zeros(length: int) -> "array[int]":
    return array("q", [0]) * length


def unit_for(tables: Sequence["array[float]"], dearest: float, denominator: int, span: float) -> tuple[int, int]:
    """Choose the unit for these tables of costs. Returns it, with the tolerance that their rounding calls for."""
    span = max(2 * span, min(dearest, _PROHIBITIVE))
    for decimals in (0, 2, 4, 6):
        unit = math.lcm(denominator, 10**decimals)
        if unit <= _RANGE / span and all(_core.all_whole(table, unit, _RANGE) for table in tables):
            return unit, 0
    return _rounding_unit(denominator, span), _TOLERANCE


def scaled(values: "array[float]", unit: int) -> "array[int]":
    table = _zeros(len(values))
    _core.scale_costs(values, unit, 2 * _RANGE / unit, table)
    return table


class CostShape(NamedTuple):
    concave: bool
    pieces: tuple[tuple[int, int], ...]
    cheaper_split: tuple[int, int] | None = None  # two gaps that cost less than one as long as both
    last_parts: Sequence[int] = ()


def classify(table: "array[int] | memoryview", tolerance: int, split: bool, *, tested: bool = True) -> CostShape:
    """Find whether a table of gap costs is concave or made of affine pieces and, if `tested`, whether subadditive.

    With `split`, each cost in the table is lowered to that of its cheapest split into several gaps.
    """
    shape = CostShape(*_shape(table, tolerance))
    if not tested or (shape.concave and (len(table) < 3 or table[2] <= 2 * table[1] + tolerance)):
        return shape
    last = _core.cheapest_splits(
        table if split else table[: SUBADDITIVITY_SEARCH + 1], tolerance, _core.Job(0, 1, lambda share: None)
    )
    broken = next((length for length, part in enumerate(last) if part != length), 0)
    if broken and split:
        for length, part in enumerate(last):
            table[length] = table[part] + table[length - part]
        shape = CostShape(*_shape(table, tolerance), last_parts=array("i", last))
    return shape._replace(cheaper_split=(last[broken], broken - last[broken])) if broken else shape


def _shape(table: "array[int] | memoryview", tolerance: int) -> tuple[bool, tuple[tuple[int, int], ...]]:
    """Return whether the cost is concave, and the affine pieces, if any, that the vector kernels could run instead."""
    rise = _core.greatest_rise(table)
    if tolerance:  # rounding moves each step by less than two units, and that does not add up along the table
        return rise <= 2, ()
    if rise or not (pieces := _core.pieces_of(table, MOST_PIECES)):
        return not rise, ()
    runnable = (pieces[0][0] >= 0 or len(pieces) == 1) and 2 * max(pieces[0][1], sum(pieces[-1])) * len(table) < _RANGE
    return True, tuple(pieces) if runnable else ()
