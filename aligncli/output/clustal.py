"""Clustal: each alignment under a header of its own."""

from collections.abc import Iterable

from aligncli.errors import warn
from aligncli.output.page import Page
from aligncli.output.rows import match_line, with_overhangs
from aligncli.results import Result

_LINE = 60
_CONSERVATION = str.maketrans("|.", "* ")


def write(results: Iterable[Result], page: Page) -> None:
    for alignment, *_ in results:
        rows = with_overhangs(alignment)
        if not rows.a:
            warn("Clustal cannot hold an alignment of no columns, so those are left out.")
            continue
        marks = match_line(alignment, rows).translate(_CONSERVATION)
        margin = max(len(alignment.a_id), len(alignment.b_id), 10) + 6
        page.write("CLUSTAL multiple sequence alignment by align\n\n")
        for start in range(0, len(marks), _LINE):
            lines = ((alignment.a_id, rows.a), (alignment.b_id, rows.b), ("", marks))
            page.write("\n" + "".join(f"{name:<{margin}}{row[start : start + _LINE]}\n" for name, row in lines))
        page.write("\n")
