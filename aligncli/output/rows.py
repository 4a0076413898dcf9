"""An alignment's gapped rows with their free overhangs, and its match line, for formats that show sequences."""

from functools import cache
from typing import NamedTuple

from aligncli.result.aligned import Aligned
from aligncli.result.path import DIFFERENT, SAME, WILD
from aligncli.result.window import cut
from aligncli.sequences.alphabet import encode


class GappedRows(NamedTuple):
    a: str
    b: str
    lead: int  # columns of overhang before the alignment
    trail: int  # columns of overhang after the alignment
    a_before: int  # letters of A before the rows begin, as in a local alignment or with --a-region
    b_before: int


def with_overhangs(alignment: Aligned) -> GappedRows:
    path, (a_first, a_stop, b_first, b_stop) = alignment.path, alignment.bounds
    a_row, b_row = alignment.rows()
    if alignment.scheme.ends.stop_anywhere:
        return GappedRows(a_row, b_row, 0, 0, path.a_start, path.b_start)
    a, b = alignment.a.letters, alignment.b.letters
    a_lead, a_trail = cut(a, a_first, path.a_start), cut(a, path.a_end, a_stop)
    b_lead, b_trail = b[b_first : path.b_start], b[path.b_end : b_stop]
    return GappedRows(
        a_lead + "-" * len(b_lead) + a_row + a_trail + "-" * len(b_trail),
        "-" * len(a_lead) + b_lead + b_row + "-" * len(a_trail) + b_trail,
        len(a_lead) + len(b_lead),
        len(a_trail) + len(b_trail),
        a_first,
        b_first,
    )


def match_line(alignment: Aligned, rows: GappedRows, overhang: str = " ", wild: str = ".") -> str:
    """Mark each column: `|` for a match, `:` for a mismatch that scores above 0, `.` for others, ` ` for a gap."""
    similarity = alignment.scheme.objective == "similarity"
    scheme, a, b = alignment.scheme, alignment.a_letters, alignment.b.letters

    @cache
    def mark(x: str, y: str) -> str:
        row, column = (0, 1) if scheme.is_text else encode(x + y, scheme.alphabet)
        return ":" if similarity and scheme.pair_scores[row][column] > 0 else "."

    plain = {SAME: "|", WILD: wild}
    marks = "".join(
        [
            "".join(map(mark, a[i : i + size], b[j : j + size])) if kind == DIFFERENT else plain.get(kind, " ") * size
            for kind, size, i, j in alignment.path.runs()
        ]
    )
    return overhang * rows.lead + marks + overhang * rows.trail


def positions(alignment: Aligned, side: str, before: int, letters: int) -> tuple[int, int]:
    """Return the first and last position, from 1 in the sequence as given, of `letters` letters after `before`.

    With no letters, both are the position of the preceding letter.
    """
    first, last = before + min(letters, 1), before + letters
    if side == "b" and alignment.strand == "-":
        return alignment.b_length + 1 - first, alignment.b_length + 1 - last
    if side == "a" and alignment.scheme.circular and alignment.a_length and last:
        return (first - 1) % alignment.a_length + 1, (last - 1) % alignment.a_length + 1
    return first, last
