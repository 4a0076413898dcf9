"""Reads a matrix that a program gives: Biopython's, a dict of pairs, or a function of two letters."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from itertools import product
from typing import Any

from aligncli.errors import AlignError, OptionError, printable, unfitting_parameters
from aligncli.numbers import exact, show
from aligncli.scheme.matrices.files import GAP, LABELS, Cells, fold_case
from aligncli.sequences.alphabet import LETTERS

_DICT, _FUNCTION = "the matrix dict", "the matrix function"


def read_biopython(array: Any) -> Cells:
    labels = [label for label in array.alphabet if _is_label(label)]
    if not any(label.upper() in LETTERS for label in labels) or getattr(array, "ndim", 0) != 2:
        raise AlignError("a Biopython matrix must be two-dimensional, with single letters as its alphabet.")
    try:
        cells = {x: {y: exact(array[x, y]) for y in labels if (x + y).strip("-.")} for x in labels}
    except ValueError as problem:
        raise AlignError(f"a value of the Biopython matrix {problem}.") from None
    return fold_case(cells, "the Biopython matrix")


def read_dict(pairs: Mapping[Any, Any]) -> Cells:
    cells: Cells = {}
    for key, value in pairs.items():
        if not (isinstance(key, str | tuple) and len(key) == 2 and all(map(_is_label, key))):
            raise AlignError(f"{_DICT} has the key {_shown(key)}. Each must be two letters: ('A', 'C') or 'AC'.")
        x, y = key[0], key[1]
        if (x + y).strip("-."):
            score = _score(value, x, y, _DICT)
            if (other := cells.setdefault(x, {}).setdefault(y, score)) != score:
                raise AlignError(f"{_DICT} scores {x} over {y} twice: {show(other)} and {show(score)}.")
    return _completed(fold_case(cells, _DICT), _DICT)


def read_function(function: Callable[[str, str], Any]) -> Cells:
    """Call the function once for each pair of letters.

    A letter is left out if the function raises a LookupError for it with itself, or with all other letters.
    """
    if (names := unfitting_parameters(function, 2)) is not None:
        raise OptionError(f"a matrix function takes two letters, A's and B's, but this one takes ({', '.join(names)}).")
    scores: dict[tuple[str, str], Fraction] = {}
    for x, y in product(LETTERS, repeat=2):
        try:
            value = function(x, y)
        except LookupError:
            continue
        except Exception as problem:
            raise AlignError(
                f"{_FUNCTION} raised {_shown(problem)} for {x} over {y}. It is asked for all pairs of A to Z and *, "
                "and should raise KeyError for a letter that it lacks."
            ) from problem
        scores[x, y] = _score(value, x, y, _FUNCTION)
    paired = {letter for pair in scores if pair[0] != pair[1] for letter in pair}
    known = [x for x in LETTERS if (x, x) in scores and x in paired]
    return _completed({x: {y: scores[x, y] for y in known if (x, y) in scores} for x in known}, _FUNCTION)


def _completed(cells: Cells, name: str) -> Cells:
    """Give each pair that is scored in one order only the same score in the other. Raises if a pair has none."""
    labels = list(dict.fromkeys([*cells, *(y for row in cells.values() for y in row)]))
    if not set(labels) - {GAP}:
        raise AlignError(f"{name} scores no pair of letters.")
    full = {x: {y: row[x] for y, row in cells.items() if x in row} | cells.get(x, {}) for x in labels}
    for x, y in product(labels, repeat=2):
        if y not in full[x] and (x, y) != (GAP, GAP):
            raise AlignError(f"{name} has no score for {x} over {y}{f', or for {y} over {x}' * (x != y)}.")
    return full


def _is_label(label: object) -> bool:
    return isinstance(label, str) and label.isascii() and label.upper() in LABELS


def _score(value: object, x: str, y: str, name: str) -> Fraction:
    try:
        return exact(value)
    except ValueError as problem:
        raise AlignError(f"{name}, {x} over {y}: {_shown(value)} {problem}.") from None


def _shown(value: object) -> str:
    text = repr(value)
    return printable(text[:60]) + "..." * (len(text) > 60)
