"""The cost of a gap by its length, from a named model, a typed formula or a Python function."""

import contextlib
import math
from array import array
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple

from aligncli import _core
from aligncli.errors import OptionError, quoted, unfitting_parameters
from aligncli.numbers import exact, plain
from aligncli.scheme.gaps import formula
from aligncli.scheme.gaps.formula import Node, evaluate

MODELS = ("linear", "constant", "affine", "log", "convex")
MOST_PIECES = 8
_UNDEFINED = (ArithmeticError, ValueError, LookupError, TypeError)
_CHUNK = 1 << 12  # lengths that are evaluated at a time
_NOISE = 1e-12  # a cost this far below 0 is the rounding of a true 0
_Series = Callable[[range], Iterable[float]]


class AffinePiece(NamedTuple):
    """The affine cost open + extend * k."""

    open: Fraction
    extend: Fraction


@dataclass(frozen=True)
class GapCost:
    """The cost g(k) of a gap of k columns. One of `pieces`, `in_k`, `function` and `table` defines it."""

    formula: str  # as it is printed
    pieces: tuple[AffinePiece, ...] = ()  # g is the least of these, which lets the vector kernels run it
    in_k: Node | None = None
    in_i: Node | None = None  # added terms in the number of residues of A before the gap
    in_j: Node | None = None  # the same for B
    function: Callable[[int], float] | None = None  # the user's own, in Python
    table: Sequence[float] = ()  # a function's values from length 0, which stand for it in a saved result

    @property
    def has_places(self) -> bool:
        return bool(self.in_i or self.in_j)

    def same_as(self, other: "GapCost") -> bool:
        """Return whether two costs are sure to charge the same for every gap, however they were spelled."""
        return self._definition == other._definition

    @property
    def _definition(self) -> tuple[object, ...]:
        trees = (tree and formula.canonical(tree) for tree in (self.in_k, self.in_i, self.in_j))
        return self.pieces, self.function, self.table, *trees

    def series(self, lengths: range) -> Iterable[float]:
        """Return g at each of these lengths, without the terms in i and j."""
        if self.pieces:
            return (min(opening + extend * k for opening, extend in self._plain_pieces) for k in lengths)
        if self.in_k:
            return evaluate(self.in_k, lengths)
        return map(self.table.__getitem__ if self.function is None else self.function, lengths)

    @cached_property
    def _plain_pieces(self) -> list[tuple[float, float]]:
        return [(plain(piece.open), plain(piece.extend)) for piece in self.pieces]

    def at(self, length: int) -> float:
        return next(iter(self.series(range(length, length + 1))))

    def at_place(self, i: int, j: int) -> float:
        """Return what the terms in i and j add for a gap after `i` residues of A and `j` of B."""
        return sum(sum(evaluate(node, [place])) for node, place in ((self.in_i, i), (self.in_j, j)) if node)

    def as_table(self, shortest: int, longest: int) -> "GapCost":
        """Return this cost as a table of its values between these lengths. The table ends where g is undefined."""
        return GapCost(self.formula, table=[0] * shortest + self.values(range(shortest, longest + 1))[0].tolist())

    def complaint(self, fault: str, length: int) -> str:
        """Word the error message for a fault that `tabulate` found at this length."""
        message = f"the gap cost {quoted(self.formula)} is {fault} at length {length}."
        if fault.startswith("negative") and all(cost <= 0 for cost in self.series(range(1, length))):
            message += f" Costs are positive here, and a similarity has them subtracted: {_negated(self.formula)}."
        return message

    def values(self, lengths: range) -> tuple["array[float]", dict[int, float]]:
        """Compute g at these lengths, as `values_at` does. The values end where g is undefined or infinite."""
        return values_at(self.series, lengths, stop=True, tree=self.in_k)

    def tabulate(self, longest: int) -> tuple["array[float]", float, str]:
        """Compute g from 0 up to `longest`, or up to the first length at which it is undefined, infinite or negative.

        Returns the values, the highest of them and, if they end early, what is wrong at the next length.
        """
        values, faults = self.values(range(1, longest + 1))
        values.insert(0, 0.0)
        values.extend(faults.values())
        fault = ""
        length, dearest = _core.settle_costs(values, _NOISE)
        if length < len(values):
            value = values[length]
            fault = "undefined" if math.isnan(value) else "infinite" if value > 0 else f"negative ({value:g})"
            del values[length:]
        return values, dearest, fault


def values_at(
    series: _Series, points: range, *, stop: bool = False, most: float = math.inf, tree: Node | None = None
) -> tuple["array[float]", dict[int, float]]:
    """Evaluate `series` at `points`. Returns the values and, by point, those that are NaN, infinite or past `most`.

    Such a point gets the value 0. With `stop`, the values end before it. The core evaluates `tree`, the formula of
    `series`, wherever it can.
    """
    values, faults = array("d"), {}
    for first in range(points.start, points.stop, _CHUNK):
        chunk = range(first, min(first + _CHUNK, points.stop))
        if tree and (computed := _core.evaluate(tree, chunk.start, chunk.stop)):
            values.frombytes(computed)
            continue
        with contextlib.suppress(*_UNDEFINED):
            found = list(map(float, series(chunk)))
            if math.isfinite(sum(found)) and max(map(abs, found)) <= most:
                values.fromlist(found)
                continue
        for point in chunk:
            try:
                value = float(*series(range(point, point + 1)))
            except _UNDEFINED as error:
                value = math.inf if isinstance(error, OverflowError) else math.nan
            if not (math.isfinite(value) and abs(value) <= most):
                faults[point] = value
                if stop:
                    return values, faults
            values.append(0 if point in faults else value)
    return values, faults


def read(cost: object) -> GapCost:
    """Read a cost that is given as a formula, or as a Python function of the gap's length."""
    return from_function(cost) if callable(cost) else from_formula(str(cost))


def _negated(text: str) -> str:
    """Return advice for a cost that was written with the sign of a score."""
    try:
        opposite = from_formula(f"-({text})")
    except OptionError:
        return "change its sign"
    if len(opposite.pieces) == 1 and opposite.pieces[0].open >= 0:
        opposite = named("affine" if opposite.pieces[0].extend else "constant", *opposite.pieces[0])
    return f"write {quoted(opposite.formula)}"


def named(model: str, opening: Fraction, extend: Fraction, *, emboss: bool = False) -> GapCost:
    """Return the cost of a named model. With `emboss`, an affine opening cost also pays for the first gap column."""
    symbol = " ln(k)" if model == "log" else "(k - 1)" if model == "affine" and emboss else "k"
    fixed, growing = repr(plain(opening)), symbol.lstrip() if extend == 1 else f"{plain(extend)!r}{symbol}"
    if model == "constant":
        return from_formula(fixed)
    is_linear = model == "linear" or (symbol == "k" and not opening)
    return from_formula(growing if is_linear else f"{fixed} + {growing}")


def from_function(function: Callable[[int], float]) -> GapCost:
    if (names := unfitting_parameters(function, 1)) is not None:
        hint = (
            " Biopython's f(position, length) gives a score: for it, pass lambda k: -f(0, k). If the position matters,"
            " give formulas: insertion='5 + k + (9 if i < 30 else 0)' by the place in A, and deletion with j for B."
        )
        raise OptionError(
            "a gap function takes one argument, the gap's length, and returns a positive cost, "
            f"but this one takes ({', '.join(names)}).{hint * (len(names) == 2)}"
        )
    name = getattr(function, "__name__", "")
    return GapCost(f"{name if name.isidentifier() else 'g'}(k)", function=function)


@lru_cache(maxsize=64)
def from_formula(text: str) -> GapCost:
    if text.strip().lower() == "arbitrary":
        raise OptionError(
            'type an arbitrary cost as a formula in the gap length k, such as --gap "2 + ln(k)", '
            '--gap "min(4+2*k, 24+k)" or --gap "10 + k + (0 if k % 3 == 0 else 20)".'
        )
    tree, in_i, in_j = formula.parse(text, MODELS)
    text = " ".join(text.split())
    if in_i or in_j:
        return GapCost(text, (), tree, in_i, in_j)
    pieces = _useful(_pieces(tree))
    runnable = pieces and pieces[-1].extend >= 0 and (pieces[0].open >= 0 or len(pieces) == 1) and sum(pieces[0]) >= 0
    return GapCost(text, pieces) if runnable else GapCost(text, in_k=tree)


def _useful(pieces: list[AffinePiece]) -> tuple[AffinePiece, ...]:
    """Drop the affine pieces that another beats at every length, and put the steepest first."""
    kept: list[AffinePiece] = []
    for piece in sorted(pieces, key=lambda piece: (sum(piece), piece.extend)):
        if not kept or piece.extend < kept[-1].extend:
            kept.append(piece)
    return tuple(kept) if len(kept) <= MOST_PIECES else ()


def _pieces(node: formula.Node) -> list[AffinePiece]:
    """Return the affine pieces whose minimum is the formula, or none if it is not built that way."""
    if node.operation == "k":
        return [AffinePiece(Fraction(0), Fraction(1))]
    parts = [_pieces(operand) for operand in node.operands]
    if not all(parts):
        return []
    numbers = [part[0].open if len(part) == 1 and not part[0].extend else None for part in parts]
    if None not in numbers:
        try:
            return [AffinePiece(exact(*formula.evaluate(node, [1])), Fraction(0))]
        except (ArithmeticError, ValueError):
            return []
    if node.operation == "min":
        return list(_useful([piece for part in parts for piece in part]))
    if node.operation in ("+", "-"):
        others = _scaled(parts[1], Fraction(1 if node.operation == "+" else -1))
        return list(_useful([AffinePiece(x.open + y.open, x.extend + y.extend) for x in parts[0] for y in others]))
    if node.operation == "*" and numbers[0] is not None:
        return _scaled(parts[1], numbers[0])
    if node.operation in ("*", "/") and numbers[1]:
        return _scaled(parts[0], numbers[1] if node.operation == "*" else 1 / numbers[1])
    return []


def _scaled(pieces: list[AffinePiece], factor: Fraction) -> list[AffinePiece]:
    if factor < 0 and len(pieces) > 1:  # that is a maximum
        return []
    return [AffinePiece(piece.open * factor, piece.extend * factor) for piece in pieces]
