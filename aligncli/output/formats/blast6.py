"""BLAST's tabular format (-outfmt 6), with B as the query and A as the subject.

With a translated side it is as from tblastn or blastx: the DNA's positions count down on the minus strand.
"""

from aligncli.errors import OptionError
from aligncli.numbers import ThreeDigits
from aligncli.output.formats.spreadsheet import as_cell
from aligncli.output.page import Page
from aligncli.result.report import Report


def write(report: Report, page: Page) -> None:
    for alignment in report.results():
        if not (chance := alignment.notes.chance):
            raise OptionError("blast6 needs E-values, which only a search gives: aligner.search(..., evalue=10).")
        if not alignment.path.cigar:
            continue
        (a_start, a_end, b_start, b_end), tally = alignment.ranges, alignment.path.tally()
        query, subject, translation = (b_start + 1, b_end), (a_start + 1, a_end), alignment.scheme.translation
        if alignment.strand == "-":
            query, subject = (
                (query[::-1], subject) if translation and translation.side == "b" else (query, subject[::-1])
            )
        ids = as_cell(alignment.b.id), as_cell(alignment.a.id)
        identity = f"{100 * tally.identities / (tally.length or 1):.3f}"
        counts = tally.length, tally.mismatches, tally.gap_opens
        line = *ids, identity, *counts, *query, *subject, ThreeDigits(chance.evalue), f"{chance.bits:.1f}"
        page.write("\t".join(map(str, line)) + "\n")
