"""Aligned FASTA: two gapped records for each alignment."""

from aligncli.output.page import Page
from aligncli.output.rows import with_overhangs
from aligncli.result.report import Report

_LINE = 60


def write(report: Report, page: Page) -> None:
    for alignment in report.results():
        rows = with_overhangs(alignment)
        for record, row in ((alignment.a, rows.a), (alignment.b, rows.b)):
            page.write(f">{record.id} {record.description}".rstrip() + "\n")
            page.write("".join(row[start : start + _LINE] + "\n" for start in range(0, len(row), _LINE)))
