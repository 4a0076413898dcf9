"""The one mapping of positions: between the sequences as given, and the parts that an engine aligns.

B is turned to its strand, and a circular A is read on past its end. A window is a range of each, and a path in it is
moved there as a whole.
"""

from typing import NamedTuple

from aligncli.errors import AlignError, counted, quoted
from aligncli.result.path import Path
from aligncli.scheme.regions import Offsets, Region
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.record import Record
from aligncli.sequences.text import Items


class Window(NamedTuple):
    """Half-open and from 0. Where it starts before A or ends after it, A is a circle."""

    a_start: int
    a_end: int
    b_start: int
    b_end: int

    @classmethod
    def of(cls, scheme: Scheme, a: Record, b: Record, strand: str) -> "Window":
        """The scheme's regions. A circle is not rotated."""
        a_range, b_range = _checked("--a-region", scheme.a_region, a), _checked("--b-region", scheme.b_region, b)
        return cls(*a_range, *turned(*b_range, len(b.letters), strand))

    @property
    def lengths(self) -> tuple[int, int]:
        return self.a_end - self.a_start, self.b_end - self.b_start

    def along_a(self, start: int, end: int) -> "Window":
        return Window(start, end, self.b_start, self.b_end)

    def parts(self, a: Record, b: Record) -> tuple[Record, Record]:
        """`b` is on its strand."""
        top, bottom = cut(a.letters, self.a_start, self.a_end), cut(b.letters, self.b_start, self.b_end)
        return Record(a.id, top, a.description), Record(b.id, bottom, b.description)

    def origin(self, a: Record, b: Record, circular: bool) -> Offsets:
        return Offsets(self.a_start, self.b_start, len(a.letters), len(b.letters), circular)

    def outwards(self, path: Path) -> Path:
        return path.moved(self.a_start, self.b_start)

    def inwards(self, path: Path) -> Path:
        return path.moved(-self.a_start, -self.b_start)


def turned(start: int, end: int, length: int, strand: str) -> tuple[int, int]:
    """A range of B as given on its strand, or the reverse."""
    return (length - end, length - start) if strand == "-" else (start, end)


def cut(letters: str, start: int, end: int) -> str:
    """Beyond either end, the letters come round again."""
    size = len(letters)
    if (start, end) == (0, size) or not size:
        return letters
    start, end = start % size, start % size + end - start
    if isinstance(letters, Items):
        return Items((letters.items * 3)[start:end])
    return letters[start:end] if end <= size else letters[start:] + (letters * 2)[: end - size]


def _checked(option: str, region: Region | None, record: Record) -> Region:
    length = len(record.letters)
    if region and region[1] > length:
        raise AlignError(f"{option} ends at {region[1]:,}, but {quoted(record.id)} has {counted(length, 'letter')}.")
    return region or (0, length)
