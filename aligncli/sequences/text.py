"""Sequences of the alphabet `text`: any characters, or any hashable items. Nothing is cleaned or dropped."""

import os
from array import array
from collections.abc import Hashable, Iterable, Sequence
from typing import TypeAlias

from aligncli import limits
from aligncli.errors import AlignError, printable, quoted
from aligncli.io.textfile import display_name, read_verbatim
from aligncli.sequences.alphabet import LETTERS
from aligncli.sequences.record import Record, check_length

# What the engines take: a code for each letter or, for a pair that shares too many, wide symbols.
Codes: TypeAlias = "bytes | array[int]"

_ONLY_A, _ONLY_B, _FIRST_SHARED = range(3)


class Items(str):
    """A list as a record's letters. It has a stand-in character for each item, so lengths and positions hold."""

    items: tuple[Hashable, ...]

    def __new__(cls, items: Iterable[Hashable]) -> "Items":
        items = tuple(items)
        letters = super().__new__(cls, "\ufffc" * len(items))
        letters.items = items
        return letters

    def __reduce__(self) -> tuple[type["Items"], tuple[tuple[Hashable, ...]]]:
        return Items, (self.items,)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Items) and self.items == other.items

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self.items)


def symbols(letters: str) -> Sequence[Hashable]:
    return letters.items if isinstance(letters, Items) else letters


def number_pair(a: str, b: str) -> tuple[Codes, Codes]:
    """Only equality between the two matters, so all symbols that the other side lacks share one number."""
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
    """`None` is a gap, which only a `gapped` row may hold."""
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


def from_file(path: str) -> Record:
    """All of it but its last line end, under the file's name."""
    text = read_verbatim(path, limits.SEQUENCE_LETTERS + 3).removesuffix("\n").removesuffix("\r")
    check_length(len(text), display_name(path))
    name = os.path.basename(path).partition(".")[0] if os.path.isfile(path) else ""
    return Record(printable("_".join(name.split())) or "unnamed_1", text)
