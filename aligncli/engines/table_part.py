"""The part of a table that is left when the far stretches of free ends are cut off, as a problem of its own."""

from array import array
from typing import NamedTuple

from aligncli.result.path import DELETION, INSERTION, Path
from aligncli.scheme.compiled.prices import GapKindCosts, SideCosts
from aligncli.scheme.ends import Ends

Lengths = tuple[int, int]  # of the whole of A and of B


class TablePart(NamedTuple):
    """The letters a[top:bottom] and b[left:right]."""

    top: int
    bottom: int
    left: int
    right: int

    @classmethod
    def around(cls, extent: tuple[int, int, int, int], margin: int, whole: Lengths, ends: Ends) -> "TablePart":
        """Return the part that reaches `margin` letters beyond `extent` at each free end, and has all of any other."""
        (top, bottom, left, right), (rows, columns) = extent, whole
        return cls(
            max(top - margin, 0) if ends.local or ends.a_start else 0,
            min(bottom + margin, rows) if ends.stop_anywhere or ends.a_end else rows,
            max(left - margin, 0) if ends.local or ends.b_start else 0,
            min(right + margin, columns) if ends.stop_anywhere or ends.b_end else columns,
        )

    @property
    def lengths(self) -> Lengths:
        return self.bottom - self.top, self.right - self.left

    def outskirts(self, size: int, whole: Lengths) -> list[Path]:
        """Return the `size` letters next to each cut, as gaps in the part's own table."""
        (rows, columns), cuts = self.lengths, self._cuts(whole)
        places = (0, 0, DELETION), (rows - size, 0, DELETION), (0, 0, INSERTION), (0, columns - size, INSERTION)
        return [Path.of_columns(0, (i, j), kind * size) for (i, j, kind), cut in zip(places, cuts, strict=True) if cut]

    def ends(self, ends: Ends, whole: Lengths) -> Ends:
        """Where one sequence is cut it overhangs, so the other cannot."""
        top, bottom, left, right = self._cuts(whole)
        return ends._replace(
            a_start=ends.a_start and not left,
            a_end=ends.a_end and not right,
            b_start=ends.b_start and not top,
            b_end=ends.b_end and not bottom,
        )

    def sides(self, sides: tuple[SideCosts, SideCosts], whole: Lengths) -> tuple[SideCosts, SideCosts]:
        """Return the costs of its deletions and insertions. A gap along a cut is no end gap."""
        top, bottom, left, right = cuts = self._cuts(whole)
        if not any(cuts):
            return sides
        in_a, in_b = slice(self.top, self.bottom + 1), slice(self.left, self.right + 1)
        return _cut_side(sides[0], in_a, in_b, left, right), _cut_side(sides[1], in_b, in_a, top, bottom)

    def _cuts(self, whole: Lengths) -> tuple[bool, bool, bool, bool]:
        return self.top > 0, self.bottom < whole[0], self.left > 0, self.right < whole[1]


def _cut_side(side: SideCosts, along: slice, across: slice, cut_start: bool, cut_end: bool) -> SideCosts:
    def terms(values: "array[int] | None", kept: slice) -> "array[int] | None":
        return values[kept] if values else None

    def cut(kind: GapKindCosts) -> GapKindCosts:
        opening, closing = terms(kind.opening, along), terms(kind.closing, along)
        return kind._replace(opening=opening, closing=closing, across=terms(kind.across, across))

    return SideCosts(
        cut(side.inner),
        cut(side.start) if side.start and not cut_start else None,
        cut(side.end) if side.end and not cut_end else None,
        cut(side.intron) if side.intron else None,
    )
