"""Aligned FASTA: two gapped records for each alignment."""

from collections.abc import Iterable

from aligncli.output.page import Page
from aligncli.output.rows import with_overhangs
from aligncli.results import Result

_LINE = 60


def write(results: Iterable[Result], page: Page) -> None:
    for alignment, *_ in results:
        rows = with_overhangs(alignment)
        for record, row in ((alignment._a, rows.a), (alignment._b, rows.b)):
            page.write(f">{record.id} {record.description}".rstrip() + "\n")
            page.write("".join(row[start : start + _LINE] + "\n" for start in range(0, len(row), _LINE)))
