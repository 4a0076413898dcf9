"""Sequences of the alphabet `text`: any characters, or any hashable items. Nothing is cleaned or dropped."""

from array import array
from collections.abc import Hashable, Iterable, Sequence
from typing import TypeAlias

from aligncli.errors import AlignError, quoted
from aligncli.sequences.alphabet import LETTERS
from aligncli.sequences.record import Record, check_length

# A sequence as the engines take it: a byte for each letter, or 32 bits if the pair shares too many distinct letters.
Codes: TypeAlias = "bytes | array[int]"

_ONLY_A, _ONLY_B, _FIRST_SHARED = range(3)


class Items(str):
    """A list of items that passes for a string. It has a placeholder character for each item, so positions agree."""

    items: tuple[Hashable, ...]

    def __new__(cls, items: Iterable[Hashable]) -> "Items":
        items = tuple(items)
        letters = super().__new__(cls, "\ufffc" * len(items))
        letters.items = items
        return letters

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Items) and self.items == other.items

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self.items)


def symbols(letters: str) -> Sequence[Hashable]:
    return letters.items if isinstance(letters, Items) else letters


def number_pair(a: str, b: str) -> tuple[Codes, Codes]:
    """Encode two texts as numbers that are equal where their symbols are. Symbols on one side only share a number."""
    in_a, in_b = dict.fromkeys(symbols(a), _ONLY_A), dict.fromkeys(symbols(b), _ONLY_B)
    shared = {symbol: number for number, symbol in enumerate(filter(in_b.__contains__, in_a), _FIRST_SHARED)}
    rows, columns = map((in_a | shared).__getitem__, symbols(a)), map((in_b | shared).__getitem__, symbols(b))
    if _FIRST_SHARED + len(shared) <= len(LETTERS):
        return bytes(rows), bytes(columns)
    return array("I", rows), array("I", columns)


def from_string(name: str, text: str) -> Record:
    check_length(len(text), f"sequence {quoted(name)}")
    return Record(name, text)


def from_items(name: str, items: Sequence[Hashable], *, gapped: bool = False) -> Record:
    """Return the record for a list of items. `None` stands for a gap, so only a `gapped` row may hold it."""
    place = f"sequence {quoted(name)}"
    check_length(len(items), place)
    for position, item in enumerate(items, 1):
        if item is None and not gapped:
            raise AlignError(f"{place}, position {position}: None cannot be an item, since it stands for a gap.")
        try:
            hash(item)
        except TypeError:
            raise AlignError(f"{place}, position {position}: this {type(item).__name__} is not hashable.") from None
    return Record(name, Items(items))
