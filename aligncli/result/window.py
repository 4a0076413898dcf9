"""Maps positions between the sequences as given and the parts of them that an engine aligns.

B is taken on the strand that is aligned, and a circular A goes round again past its end. A window is a range of each.
"""

from typing import NamedTuple

from aligncli.io.one_record import check_range
from aligncli.result.path import Path
from aligncli.scheme.regions import Offsets, Region
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.record import Record
from aligncli.sequences.text import Items


class Window(NamedTuple):
    """A range of A and one of B, half-open and from 0. Only on a circle may it start before A or end after it."""

    a_start: int
    a_end: int
    b_start: int
    b_end: int

    @classmethod
    def of(cls, scheme: Scheme, a: Record, b: Record, strand: str) -> "Window":
        """Return the window of the scheme's regions, with a circle not rotated. Raises if a region is out of range."""
        a_range, b_range = _checked("--a-region", scheme.a_region, a), _checked("--b-region", scheme.b_region, b)
        return cls(*a_range, *on_strand(*b_range, len(b.letters), strand))

    @property
    def lengths(self) -> tuple[int, int]:
        return self.a_end - self.a_start, self.b_end - self.b_start

    def along_a(self, start: int, end: int) -> "Window":
        return Window(start, end, self.b_start, self.b_end)

    def parts(self, a: Record, b: Record) -> tuple[Record, Record]:
        """Cut this window out of both records. `b` must already be on the strand that is aligned."""
        top, bottom = cut(a.letters, self.a_start, self.a_end), cut(b.letters, self.b_start, self.b_end)
        return Record(a.id, top, a.description), Record(b.id, bottom, b.description)

    def origin(self, a: Record, b: Record, circular: bool) -> Offsets:
        return Offsets(self.a_start, self.b_start, len(a.letters), len(b.letters), circular)

    def to_whole(self, path: Path) -> Path:
        return path.moved(self.a_start, self.b_start)


def on_strand(start: int, end: int, length: int, strand: str) -> tuple[int, int]:
    """Convert a range of B as given to the same range on `strand`, or back."""
    return (length - end, length - start) if strand == "-" else (start, end)


def cut(letters: str, start: int, end: int) -> str:
    """Return letters[start:end], going round as on a circle where the range passes either end."""
    size = len(letters)
    if (start, end) == (0, size) or not size:
        return letters
    start, end = start % size, start % size + end - start
    if isinstance(letters, Items):
        return Items((letters.items * 3)[start:end])
    return letters[start:end] if end <= size else letters[start:] + (letters * 2)[: end - size]


def _checked(option: str, region: Region | None, record: Record) -> Region:
    if region:
        check_range(option, region, record)
    return region or (0, len(record.letters))
