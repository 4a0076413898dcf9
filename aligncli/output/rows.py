"""An alignment's rows with its free overhangs, as the formats that show letters need them."""

from typing import NamedTuple

from aligncli.result.aligned import Aligned
from aligncli.result.path import DIFFERENT, SAME


class Rows(NamedTuple):
    a: str
    b: str
    lead: int  # columns of overhang before the alignment
    trail: int  # and after it
    a_before: int  # letters of a local flank, which the rows leave out
    b_before: int


def with_overhangs(alignment: Aligned) -> Rows:
    path, a, b = alignment.path, alignment.a.letters, alignment.b.letters
    if alignment.scheme.ends.stop_anywhere:
        return Rows(alignment.a_row(), alignment.b_row(), 0, 0, path.a_start, path.b_start)
    a_start, a_end, b_start, b_end = path[1:5]
    a_after, b_after = len(a) - a_end, len(b) - b_end
    return Rows(
        a[:a_start] + "-" * b_start + alignment.a_row() + a[a_end:] + "-" * b_after,
        "-" * a_start + b[:b_start] + alignment.b_row() + "-" * a_after + b[b_end:],
        a_start + b_start,
        a_after + b_after,
        0,
        0,
    )


def match_line(alignment: Aligned, rows: Rows, overhang: str = " ") -> str:
    """`|` for the same letter, `:` for another that scores above 0, `.` for the rest, and a space at a gap."""
    similarity = alignment.scheme.objective == "similarity"
    marks = "".join(
        "|" if kind == SAME else " " if kind != DIFFERENT else ":" if similarity and score > 0 else "."
        for kind, score in zip(alignment.path.columns(), alignment.pair_scores(), strict=True)
    )
    return overhang * rows.lead + marks + overhang * rows.trail


def positions(alignment: Aligned, side: str, before: int, letters: int) -> tuple[int, int]:
    """Of the first and last of some letters, in the sequence as given. With none, both name the one before."""
    first, last = before + min(letters, 1), before + letters
    if side == "b" and alignment.strand == "-":
        return alignment.b_length + 1 - first, alignment.b_length + 1 - last
    return first, last
