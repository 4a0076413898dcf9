"""An alignment's gapped rows with their free overhangs, and its match line, for formats that show sequences."""

from functools import cache
from typing import NamedTuple

from aligncli.result.aligned import Aligned
from aligncli.result.path import DIFFERENT, INTRON, SAME, WILD
from aligncli.result.translated import FRAMESHIFT_MARK, Column, Translated
from aligncli.result.window import cut
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.alphabet import encode
from aligncli.sequences.genetic_code import UNKNOWN


class GappedRows(NamedTuple):
    a: str
    b: str
    lead: int  # columns of overhang before the alignment
    trail: int  # columns of overhang after the alignment
    a_before: int  # letters of A before the rows begin, as in a local alignment or with --a-region
    b_before: int


def with_overhangs(alignment: Aligned) -> GappedRows:
    if isinstance(alignment, Translated):
        return _translated_rows(alignment)
    path, (a_first, a_stop, b_first, b_stop) = alignment.path, alignment.bounds
    a_row, b_row = alignment.rows()
    if alignment.scheme.ends.stop_anywhere:
        return GappedRows(a_row, b_row, 0, 0, path.a_start, path.b_start)
    a, b = alignment.a.letters, alignment.b.letters
    a_lead, a_trail = cut(a, a_first, path.a_start), cut(a, path.a_end, a_stop)
    b_lead, b_trail = b[b_first : path.b_start], b[path.b_end : b_stop]
    return _joined((a_lead, a_row, a_trail), (b_lead, b_row, b_trail), a_first, b_first)


def _joined(a: tuple[str, str, str], b: tuple[str, str, str], a_before: int, b_before: int) -> GappedRows:
    """Join each side's leading overhang, aligned row and trailing overhang."""
    (a_lead, a_row, a_trail), (b_lead, b_row, b_trail) = a, b
    return GappedRows(
        a_lead + "-" * len(b_lead) + a_row + a_trail + "-" * len(b_trail),
        "-" * len(a_lead) + b_lead + b_row + "-" * len(a_trail) + b_trail,
        len(a_lead) + len(b_lead),
        len(a_trail) + len(b_trail),
        a_before,
        b_before,
    )


def _translated_rows(result: Translated) -> GappedRows:
    """Return the translation and the protein or, under --codon, bases with three columns to a codon.

    Introns are left out. A translation has X for a frameshift, and no overhang, since that has no frame.
    """
    (lead, trail), translation, path = result.overhangs(), result.translation, result.path
    a_before, b_before = path.a_start - len(lead[0]), path.b_start - len(lead[1])
    if translation.of_both:
        a_row, b_row = result.rows()
        a_lead, b_lead = ("-" * (-len(each) % 3) + each for each in lead)
        a_trail, b_trail = (each + "-" * (-len(each) % 3) for each in trail)
    else:
        columns = [each for each in result.columns() if each.kind != INTRON]
        amino_acids = "".join(each.amino_acid for each in columns).replace(FRAMESHIFT_MARK, UNKNOWN)
        a_row, b_row = translation.dna_first(amino_acids, "".join(each.residue for each in columns))
        (a_lead, b_lead), (a_trail, b_trail) = (
            translation.dna_first("", translation.dna_first(*each)[1]) for each in (lead, trail)
        )
    return _joined((a_lead, a_row, a_trail), (b_lead, b_row, b_trail), a_before, b_before)


def derived_side(alignment: Aligned) -> str | None:
    """Return the side whose row is not a stretch of its record, but translated or spliced, if there is one."""
    translation = alignment.scheme.translation
    return translation.side if translation and (not translation.of_both or alignment.splice_strand) else None


def source_of_row(alignment: Aligned, side: str) -> str:
    """Return the aligned range of a translated side. It counts down on the minus strand."""
    start, end = alignment.ranges[:2] if side == "a" else alignment.ranges[2:]
    return f"{start + 1}-{end}" if alignment.strand == "+" else f"{end}-{start + 1}"


def residue_mark(column: Column, scheme: Scheme) -> str:
    """Return the mark of one column of a translated alignment, as `match_line` has it."""
    if column.kind == SAME:
        return "|"
    if "-" in (column.amino_acid, column.residue):
        return " "
    return ":" if column.score > 0 and not scheme.distance else "."


def _translated_marks(result: Translated, rows: GappedRows) -> str:
    if not result.translation.of_both:
        return "".join(residue_mark(each, result.scheme) for each in result.columns() if each.kind != INTRON)
    top, bottom = (row[rows.lead : len(row) - rows.trail].upper().replace("U", "T") for row in rows[:2])
    return "".join(" " if "-" in (x, y) else "|" if x == y else "." for x, y in zip(top, bottom, strict=True))


def match_line(alignment: Aligned, rows: GappedRows, overhang: str = " ", wild: str = ".") -> str:
    """Mark each column: `|` for a match, `:` for a mismatch that scores above 0, `.` for others, ` ` for a gap."""
    if isinstance(alignment, Translated):
        return overhang * rows.lead + _translated_marks(alignment, rows) + overhang * rows.trail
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
    translation = alignment.scheme.translation
    if alignment.strand == "-" and side == (translation.side if translation else "b"):
        length = alignment.a_length if side == "a" else alignment.b_length
        first, last = length + 1 - first, length + 1 - last
    if side == "a" and alignment.scheme.circular and alignment.a_length and (last or letters):
        return (first - 1) % alignment.a_length + 1, (last - 1) % alignment.a_length + 1
    return first, last


def place(alignment: Aligned, side: str, before: int, letters: int) -> str:
    """Return the same positions in words, such as `7`, `7-9` or `after 6`."""
    first, last = positions(alignment, side, before, letters)
    return f"after {last}" if not letters else str(first) + f"-{last}" * (letters > 1)
