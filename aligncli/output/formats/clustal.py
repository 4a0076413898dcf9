"""The Clustal format, with a header of its own for each alignment."""

from aligncli.errors import warn
from aligncli.output.page import Page
from aligncli.output.rows import match_line, with_overhangs
from aligncli.result.report import Report

_LINE = 60
_CONSERVATION = str.maketrans("|.", "* ")


def write(report: Report, page: Page) -> None:
    for alignment in report.results():
        rows = with_overhangs(alignment)
        if not rows.a:
            warn("Clustal cannot hold an alignment of no columns, so those are left out.")
            continue
        marks = match_line(alignment, rows).translate(_CONSERVATION)
        margin = max(len(alignment.a.id), len(alignment.b.id), 10) + 6
        page.write("CLUSTAL multiple sequence alignment by align\n\n")
        for start in range(0, len(marks), _LINE):
            lines = ((alignment.a.id, rows.a), (alignment.b.id, rows.b), ("", marks))
            page.write("\n" + "".join(f"{name:<{margin}}{row[start : start + _LINE]}\n" for name, row in lines))
        page.write("\n")
