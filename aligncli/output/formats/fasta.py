"""Aligned FASTA: two gapped records for each alignment."""

from aligncli.output.page import Page
from aligncli.output.rows import derived_side, source_of_row, with_overhangs
from aligncli.result.report import Report

_LINE = 60


def write(report: Report, page: Page) -> None:
    for alignment in report.results():
        rows = with_overhangs(alignment)
        for side, record, row in (("a", alignment.a, rows.a), ("b", alignment.b, rows.b)):
            source = f"[from bases {source_of_row(alignment, side)}] " if side == derived_side(alignment) else ""
            page.write(f">{record.id} {source}{record.description}".rstrip() + "\n")
            page.write("".join(row[start : start + _LINE] + "\n" for start in range(0, len(row), _LINE)))
